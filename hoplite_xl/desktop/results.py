"""From a saved workbook to a new one beside it, with the results."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from .. import progress
from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import QUESTIONS, Question
from ..scenario import HopliteError, MissingInputError, Scenario
from ..storage import load
from .saved_files import read_saved, show, write_beside
from .screen import Say, Screen
from .wanted import COMPARE, Wanted, wanted_in


def make_results(screen: Screen, paths: Sequence[Path]) -> None:
    """For the first path. It is compared with any others."""
    scenario, *others = read_saved(screen, paths, load)
    wanted, compare = wanted_in(scenario), QUESTIONS[COMPARE]
    if compare in wanted.questions and not (others or scenario.what_ifs):
        others = read_saved(screen, [screen.file_to_read(f"Compare {paths[0].name} with")], load)
    if others and compare not in wanted.questions:
        wanted.questions.append(compare)
    data, left_out = screen.working(partial(_workbook, scenario, others, wanted))
    inputs = [path for each in (scenario, *others) for path in each.origin.paths]
    written = write_beside(paths[0], "results", data, inputs)
    show(screen, written)
    if left_out:
        screen.tell("\n\n".join([f"These results are missing from {written.name}.", *left_out]))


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
    book, compare = book_of(answers.scenario, results, macros=False), QUESTIONS[COMPARE].sheet
    # To drop several files, and name no result, is to ask for their comparison.
    opens_on = compare if others and wanted.are_usual and compare not in left_out else book.opens_on
    return workbook_bytes(book.layouts, macros=False, opens_on=opens_on), reasons


def _say_done(say: Say, step: str, done: float) -> None:
    say(f"{step}: {done:.0%}")


def _result(answers: Answers, question: Question, others: list[Scenario]) -> Result:
    if question.key == COMPARE and others:
        from ..analyses.what_to_change.compare import compare

        return compare([answers.scenario, *others])
    return answers.result(question.key)
