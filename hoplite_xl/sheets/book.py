"""All of the sheets of a new workbook."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import KEPT_FOR_OVERVIEW, OVERVIEW, QUESTIONS, find_question
from ..files.writer import fingerprint
from ..planning.targets import disagreements
from ..scenario import HopliteError, MissingInputError, Scenario
from .freshness import state_layout
from .inputs.grids import Grid
from .inputs.layouts import input_layouts
from .inputs.reader import find_tables, read_scenario
from .layout import Layout
from .order import opening_sheet, result_titles
from .results.choice import layout_of
from .start import problem_lines, start_layout


class Book(NamedTuple):
    layouts: list[Layout]
    left_out: list[str]
    answers: Answers | None
    opens_on: str


def book_of(scenario: Scenario | None, results: Iterable[str | Result] | None, *, macros: bool) -> Book:
    """`results` holds results, questions' names, or "all" (the default) for every one that can be had."""
    inputs = input_layouts(scenario)
    tables = find_tables({sheet: Grid.of(layout.name, layout.cells) for sheet, layout in inputs.items()})
    if scenario and disagreements(scenario):  # the warning names cells, which must be this workbook's
        places = read_scenario(tables, scenario.origin.source).origin.places
        scenario = replace(scenario, origin=replace(scenario.origin, places=places))
    answers = Answers(scenario) if scenario else None
    wanted = ["all"] if results is None else [results] if isinstance(results, str | Result) else list(results)
    result_sheets, left_out = _result_sheets(answers, wanted, macros) if answers else ([], [])
    titles, order = [each.name for each in result_sheets], result_titles()
    start = start_layout(answers, titles, "all" if macros else "none")
    layouts = [*sorted([start, *result_sheets], key=lambda each: order.index(each.name)), *inputs.values()]
    if macros:
        from .formula_examples import examples_layout

        layouts.append(examples_layout(answers))
    layouts.append(state_layout(tables, answers.fingerprint if answers else fingerprint(None)))
    named = [_title_of(each) for each in wanted if answers and each != "all"]
    return Book(layouts, left_out, answers, opening_sheet(named, titles))


def _title_of(wanted: str | Result) -> str:
    return (QUESTIONS[wanted.report.question] if isinstance(wanted, Result) else find_question(wanted)).sheet


def _result_sheets(
    answers: Answers, wanted: Sequence[str | Result], macros: bool
) -> tuple[list[Layout], list[str]]:
    results: dict[str, Result] = {}
    for each in wanted:
        if isinstance(each, Result):
            results[each.report.question] = each
        elif each != "all":
            key = find_question(each).key
            results[key] = answers.result(key)
    failures: dict[str, list[str]] = {}
    for key, question in QUESTIONS.items() if "all" in wanted else ():
        if key in results or question.ask is None or not question.is_usual(answers.scenario):
            continue
        found = answers.attempt(key)
        if isinstance(found, HopliteError):
            failures.setdefault(_reason(found), []).append(question.sheet)
        else:
            results[key] = found
    given = {key: results[key] for key in KEPT_FOR_OVERVIEW if key in results}
    answers.simulated |= {
        key: each for key, each in given.items() if each.report.asked_of == answers.scenario
    }
    if OVERVIEW in results and answers.simulated:
        results[OVERVIEW] = answers.result(OVERVIEW)
    layouts = [layout_of(each, answers.fingerprint, has_buttons=macros) for each in results.values()]
    return layouts, [f"{', '.join(names)}: {reason}" for reason, names in failures.items()]


def _reason(error: HopliteError) -> str:
    if isinstance(error, MissingInputError):
        return error.problems[0].message
    first, *others = problem_lines(error)
    return f"{first} Start lists the other problems." if others else first
