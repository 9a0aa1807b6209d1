"""What each button does, and what happens when one fails."""

from collections.abc import Callable
from contextlib import suppress

from ..catalogue.questions import QUESTIONS, Question
from ..scenario import HopliteError, InputError
from ..scenario.words import listed
from ..sheets.start import START, problem_lines
from . import input_buttons, project_buttons, record_buttons
from .desk import Desk
from .open_book import Cancelled, OpenBook, shortened
from .self_test import self_test


def _refresh(desk: Desk) -> None:
    failures = desk.refresh()
    desk.scenario.require_complete()
    if failures:
        reason = next(iter(failures.values()))
        desk.book.tell(
            f"Not refreshed, and marked as old: {listed(list(failures))}.\n\n{reason}", is_problem=True
        )


ACTIONS: dict[str, Callable[[Desk], None]] = {
    "new": project_buttons.new,
    "open": project_buttons.open_project,
    "recent": project_buttons.recent,
    "save": project_buttons.save,
    "load-part": project_buttons.load_part,
    "save-part": project_buttons.save_part,
    "compare": project_buttons.compare,
    "import": record_buttons.import_records,
    "fix-mix": input_buttons.fix_mix,
    "even-mix": input_buttons.even_mix,
    "only-type": input_buttons.only_type,
    "even-sessions": input_buttons.even_sessions,
    "derive-targets": input_buttons.derive_targets,
    "keep-allocation": input_buttons.keep_allocation,
    "more-inputs": input_buttons.more_inputs,
    "refresh": _refresh,
    "self-test": self_test,
}


def press_in(book: OpenBook, button: str) -> None:
    desk = Desk(book)
    question = None if button in ACTIONS else QUESTIONS.get(button)
    try:
        if question:
            desk.publish([desk.layout(desk.answers.result(button))])
            desk.show(question.sheet)
        elif button in ACTIONS:
            ACTIONS[button](desk)
        else:
            raise InputError(
                "This button is from a newer HOPLITE than the one that is installed. Upgrade HOPLITE."
            )
    except Cancelled:
        pass
    except HopliteError as error:
        _report(desk, question, error)
    except Exception as error:
        message = (
            f"HOPLITE could not finish ({type(error).__name__}: {error}). If a cell is being edited or a "
            "sheet is protected, end that and press the button again. Otherwise run `hoplite doctor`."
        )
        _report(desk, question, HopliteError(message))


def _report(desk: Desk, question: Question | None, error: HopliteError) -> None:
    message = str(error)
    if desk.book.has_new_inputs:
        message = f"The inputs were changed as you asked, but the results are not up to date. {message}"
    if question or desk.is_fault_of_inputs(error):
        # Whatever made the button fail may stop these too, and the message matters more.
        with suppress(Exception):
            if question:
                desk.mark_old(question)
        with suppress(Exception):
            desk.publish([], problem_lines(error))
            if len(problem_lines(error)) > 1 and desk.description.has_result(START):
                message = f"{shortened(message, 900)}\n\nThe Start sheet lists them."
    desk.book.tell(message, is_problem=True)
