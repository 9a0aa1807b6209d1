"""What each button does, and what happens when one fails."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ...catalogue.questions import QUESTIONS, Question
from ...files.examples import EXAMPLES
from ...scenario import HopliteError, InputError
from ...scenario.words import listed
from ...sheets.start import START, problem_lines
from ..hospital_book import HospitalBook
from ..long_runs import Stopped, progress_shown
from ..open_book import Cancelled, OpenBook, shortened
from . import inputs, project, records, self_test, timetable


def _refresh(book: HospitalBook) -> None:
    failures = book.refresh()
    book.scenario.require_complete()
    if failures:
        reason = next(iter(failures.values()))
        book.excel.tell(
            f"Not refreshed, and marked as old: {listed(list(failures))}.\n\n{reason}", is_problem=True
        )


ACTIONS: dict[str, Callable[[HospitalBook], None]] = {
    "new": project.new,
    "open": project.open_project,
    "recent": project.recent,
    **{f"example-{key}": partial(project.open_example, key) for key in EXAMPLES},
    "save": project.save,
    "load-part": project.load_part,
    "save-part": project.save_part,
    "compare": project.compare,
    "apply-package": project.apply_package,
    "import": records.import_records,
    "fix-mix": inputs.fix_mix,
    "even-mix": inputs.even_mix,
    "only-type": inputs.only_type,
    "even-sessions": inputs.even_sessions,
    "derive-targets": inputs.derive_targets,
    "keep-allocation": inputs.keep_allocation,
    "fill-timetable": timetable.fill_timetable,
    "keep-timetable": timetable.keep_timetable,
    "more-inputs": inputs.more_inputs,
    "refresh": _refresh,
    "self-test": self_test.self_test,
}


def press_in(excel: OpenBook, button: str) -> None:
    book = HospitalBook(excel)
    question = None if button in ACTIONS else QUESTIONS.get(button)
    try:
        with progress_shown(excel):
            if question:
                book.answer(question)
                book.show(question.sheet)
            elif button in ACTIONS:
                ACTIONS[button](book)
            else:
                raise InputError(
                    "This button is from a newer HOPLITE than the one that is installed. Upgrade HOPLITE."
                )
    except Cancelled:
        pass
    except Stopped:
        outdated = "The inputs were changed as you asked. Press Refresh All to bring the results up to date."
        excel.tell(f"Stopped. {outdated if excel.has_new_inputs else 'Nothing was changed.'}")
    except HopliteError as error:
        _report(book, question, error)
    except Exception as error:
        message = (
            f"HOPLITE could not finish ({type(error).__name__}: {error}). If a cell is being edited or a "
            "sheet is protected, end that and press the button again. Otherwise run `hoplite doctor`."
        )
        _report(book, question, HopliteError(message))


def _report(book: HospitalBook, question: Question | None, error: HopliteError) -> None:
    message = str(error)
    if book.excel.has_new_inputs:
        message = f"The inputs were changed as you asked, but the results are not up to date. {message}"
    if question or book.is_fault_of_inputs(error):
        # Whatever made the button fail may stop these too, and the message matters more.
        with suppress(Exception):
            if question:
                book.mark_old(question)
        with suppress(Exception):
            book.publish([], problem_lines(error))
            if len(problem_lines(error)) > 1 and book.description.has_result(START):
                message = f"{shortened(message, 900)}\n\nThe Start sheet lists them."
    book.excel.tell(message, is_problem=True)
