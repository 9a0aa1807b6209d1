"""From a saved workbook to a new one beside it, with the results."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from .. import progress
from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import QUESTIONS, Question
from ..output import lock_of, write_files
from ..reading.open_files import FileRefused
from ..scenario import HopliteError, MissingInputError, OutputError, Scenario
from ..storage import load
from .screen import PROGRAM, Say, Screen
from .wanted import COMPARE, Wanted, wanted_in


def make_results(screen: Screen, paths: Sequence[Path]) -> None:
    """For the first path. It is compared with any others."""
    scenario, *others = _read(screen, paths)
    wanted, compare = wanted_in(scenario), QUESTIONS[COMPARE]
    if compare in wanted.questions and not (others or scenario.what_ifs):
        others = _read(screen, [screen.file_to_read(f"Compare {paths[0].name} with")])
    if others and compare not in wanted.questions:
        wanted.questions.append(compare)
    data, left_out = screen.working(partial(_workbook, scenario, others, wanted))
    inputs = [path for each in (scenario, *others) for path in each.origin.paths]
    written = _write_beside(paths[0].absolute(), data, inputs)
    show(screen, written)
    if left_out:
        screen.tell("\n\n".join([f"{written.name} lacks these results.", *left_out]))


def show(screen: Screen, path: Path) -> None:
    try:
        screen.open(path)
    except OSError:
        screen.tell(f"HOPLITE wrote {path}, but no program would open it. Open it in Excel yourself.")


def _read(screen: Screen, paths: Sequence[Path]) -> list[Scenario]:
    for path in filter(lock_of, paths):
        screen.choose(
            f"{path.name} is open, and HOPLITE sees only what has been saved. If you have changed it, save "
            "it now.",
            ["It is saved"],
        )

    def read(say: Say, path: Path) -> Scenario:
        say(f"Reading {path.name}")
        return load(path)

    while True:
        try:
            return screen.working(lambda say: [read(say, path) for path in paths])
        except FileRefused as error:
            screen.choose(str(error), ["Try again"])


def _workbook(
    scenario: Scenario, others: list[Scenario], wanted: Wanted, say: Say
) -> tuple[bytes, list[str]]:
    """With why any result was left out."""
    from ..sheets.book import book_of
    from ..workbook.writer import workbook_bytes

    answers, results, left_out = Answers(scenario), [], {}
    for number, question in enumerate(wanted.questions, 1):
        step = f"Working out {question.sheet} ({number} of {len(wanted.questions)})"
        say(step)
        try:
            with progress.shown_by(partial(_say_done, say, step)):
                results.append(_result(answers, question, others))
        except HopliteError as error:
            # Few hospitals have the inputs for all of the usual ones.
            if not (wanted.are_usual and isinstance(error, MissingInputError)):
                left_out[question.sheet] = str(error)
    reasons = [
        f"{', '.join(sheet for sheet in left_out if left_out[sheet] == reason)}: {reason}"
        for reason in dict.fromkeys(left_out.values())
    ]
    if not results:
        raise HopliteError("\n\n".join(["No result could be worked out, so nothing was written.", *reasons]))
    say("Writing the results")
    return workbook_bytes(book_of(answers.scenario, results, macros=False).layouts, macros=False), reasons


def _say_done(say: Say, step: str, done: float) -> None:
    say(f"{step}: {done:.0%}")


def _result(answers: Answers, question: Question, others: list[Scenario]) -> Result:
    if question.key == COMPARE and others:
        from ..analyses.what_to_change.compare import compare

        return compare([answers.scenario, *others])
    return answers.result(question.key)


def _write_beside(source: Path, data: bytes, inputs: list[Path]) -> Path:
    """Over earlier results only if they are closed and nobody has saved them: they hold inputs too."""
    from ..workbook.package import is_as_written

    names = (f"{source.stem} results{f' {number}' if number > 1 else ''}.xlsx" for number in count(1))
    while (path := source.with_name(next(names))).exists():
        with suppress(OutputError):
            if is_as_written(path):
                write_files({path: data}, force=True, inputs=inputs)
                return path
    try:
        write_files({path: data}, force=False)
    except OutputError as error:
        remedy = f"Copy {source.name} to a folder of your own, and drop the copy on {PROGRAM}."
        raise OutputError(f"{error}\n\n{remedy}") from None
    return path
