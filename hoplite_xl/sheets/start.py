"""The Start sheet: any problems, the hospital in the workbook, and the three steps with their questions."""

from collections.abc import Collection, Iterable, Sequence
from textwrap import shorten
from typing import Literal, NamedTuple

from ..analyses.brief import MOST_WARNINGS
from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import QUESTIONS, Question
from ..catalogue.steps import CHANGE, DESCRIBE, SEE
from ..scenario import HopliteError, InputError
from ..scenario.findings import flagged, is_flagged
from .freshness import add_status
from .layout import Formula, Layout, Span

START = "Start"
# Those that the workbook's ribbon has.
Buttons = Literal["all", "release 2", "release 1", "none"]
_MOST_PROBLEMS = 50
_LONGEST_HEADING = 125

_ABOUT = (
    "HOPLITE tells you how many patients your hospital can treat, whether it copes with busy days, and what "
    "to change."
)
_CEILING = (
    "This capacity is a ceiling, worked out from average stays. Simulate shows what happens on busy days."
)
_TABLE = (
    "Save a table with these headings: Specialty, Admission method, Admissions, Mean stay (days), Mean "
    "theatre time (minutes), Ward. Give each specialty one row for its emergencies and one for its planned "
    "patients."
)
_PERIOD = (
    "fill in first_day and last_day with the dates that your table covers, and set weeks to 1 to plan a "
    "week at a time."
)
_BEDS = "type your theatres and ICU beds on the Hospital sheet, and your ward beds on the Wards sheet."
_OVERTYPE = (
    "Type your own beds, patients and stays over the yellow cells, and delete the rows that you do not need."
)
_OPTIONAL = (
    "At first you need only the Hospital, Wards, Patient Types and Sub Types sheets, without the columns "
    "that have pale headings. If an answer needs more, it tells you."
)
_SETUP = "Before the buttons will work on a computer, run the command 'hoplite setup' there once."
_PRESS = "Press a question's button on the HOPLITE tab. The answer appears on a sheet of the same name."
_OLDER = (
    "This workbook is older than your HOPLITE, so it lacks some of the buttons and sheets below. To get "
    "them, make a copy of the new HOPLITE.xlsm, press Open there, and choose this workbook."
)
_OPTIONS = (
    "On the What-ifs sheet, type each change that you are considering, with its yearly cost. It could be "
    "another theatre, more beds or shorter stays."
)


class _Instructions(NamedTuple):
    importing: str
    example: str
    hidden: str
    asking: str


_BY_BUTTON = _Instructions(
    f"{_TABLE}\nPress Import Records and choose that file. On the sheet that appears, {_PERIOD}\n"
    f"Press Import Records again and choose the same file. Then {_BEDS}",
    f"On the HOPLITE tab, press Examples and choose General Hospital. {_OVERTYPE}",
    "Press More Inputs to show the hidden sheets and columns.",
    _PRESS,
)
_INSTRUCTIONS: dict[Buttons, _Instructions] = {
    "all": _BY_BUTTON,
    "release 2": _BY_BUTTON._replace(asking=f"{_PRESS} {_OLDER}"),
    "release 1": _BY_BUTTON._replace(
        example=f"Press Open, and choose a project in HOPLITE's scenarios folder. {_OVERTYPE}",
        hidden="",
        asking=f"{_PRESS} {_OLDER}",
    ),
    "none": _Instructions(
        f"{_TABLE}\nDrag that file onto Run HOPLITE. In the workbook that opens, {_PERIOD}\n"
        f"Save that workbook and drag it onto Run HOPLITE too. In the next one that opens, {_BEDS}",
        f"Double-click Run HOPLITE, choose Example, and then General Hospital. {_OVERTYPE}",
        "To show hidden columns, press + above the column letters. To show a hidden sheet, right-click any "
        "tab and choose Unhide.",
        "This workbook has no buttons. Save it and drag its file onto Run HOPLITE, which writes the usual "
        "answers in a new workbook. To choose the questions, such as Simulate, type their names beside "
        "Results wanted on the Options sheet.\n"
        "You can also use a terminal: hoplite workbook THIS.xlsx -o RESULTS.xlsx",
    ),
}


def problem_lines(error: HopliteError) -> list[str]:
    lines = [str(each) for each in error.problems] if isinstance(error, InputError) else [str(error)]
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = [f"... and {len(lines) - _MOST_PROBLEMS:,} more."]
    return lines


def start_layout(
    answers: Answers | None, results: Collection[str], buttons: Buttons, problems: Sequence[str] = ()
) -> Layout:
    """`results` are the workbook's result sheets.

    Without `answers` there is no hospital yet, or `problems` says why it cannot be read.
    """
    layout = Layout(START, widths={1: 30, 2: 104}, is_upright=True)
    layout.paragraph(Span(1, 1, 1, 2), "HOPLITE   Hospital capacity planning", "banner", padding=22)
    about = _ABOUT if buttons == "none" else f"{_ABOUT}\n{_SETUP}"
    layout.paragraph(Span(2, 1, 2, 2), about, "prose", padding=8)
    found = _verdict(answers) if answers else {}
    errors = (each for each in found.values() if isinstance(each, HopliteError))
    lines = list(dict.fromkeys([*problems, *(line for error in errors for line in problem_lines(error))]))
    row = _section(layout, 3, "Problems") if lines else 3
    for line in lines:
        layout.paragraph(Span(row, 1, row, 2), flagged(line), "warning")
        row += 1
    verdict = {label: each for label, each in found.items() if isinstance(each, Result)}
    if answers and verdict:
        row = _headlines(layout, row, answers, verdict, buttons != "none")
    row = _steps(layout, row, _INSTRUCTIONS[buttons], results)
    in_view = (*SEE.in_view, *CHANGE.in_view)
    if others := [each for key, each in QUESTIONS.items() if each.sheet in results and key not in in_view]:
        _questions(layout, _section(layout, row, "Other results in this workbook"), others, results)
    return layout


def _steps(layout: Layout, row: int, how: _Instructions, results: Collection[str]) -> int:
    describing = {
        "Adapt an example": how.example,
        "Or import your own figures": how.importing,
        "Leave the rest blank": f"{_OPTIONAL} {how.hidden}".strip(),
    }
    steps = (
        (DESCRIBE, describing, ()),
        (SEE, {"Ask a question": how.asking}, SEE.in_view),
        (CHANGE, {"List your options": _OPTIONS}, CHANGE.in_view),
    )
    for number, (step, instructions, keys) in enumerate(steps, 1):
        row = _section(layout, row, f"{number}  {step.label.capitalize()}")
        for label, text in instructions.items():
            row = _labelled(layout, row, label, text, "total text", "text")
        row = _questions(layout, row, (QUESTIONS[key] for key in keys), results)
    return row


def _verdict(answers: Answers) -> dict[str, Result | HopliteError]:
    """One capacity: that of the view of the case mix which every other question follows."""
    view = "capacity-1" if answers.scenario.options.view == "patients" else "capacity-2"
    found = {"Capacity": answers.attempt(view)}
    # Beside a simulation, the bottleneck of an average day could name theatres where beds are short.
    is_on_average = not answers.scenario.options.judge_by_simulation
    if isinstance(found["Capacity"], Result) and answers.scenario.planned_types and is_on_average:
        found["What limits it"] = answers.attempt("bottlenecks")
    return found


def _headlines(layout: Layout, row: int, answers: Answers, results: dict[str, Result], macros: bool) -> int:
    about = f"The hospital in this workbook: {results['Capacity'].report.brief.about}"
    row = _section(layout, row, shorten(about, _LONGEST_HEADING, placeholder=" ..."))
    for label, result in results.items():
        row = _labelled(layout, row, label, result.headline, "finding", "finding")
    add_status(layout, Span(row, 1, row, 2), answers.fingerprint, "Press Refresh All." * macros)
    notes = [_CEILING] * bool(answers.scenario.planned_types)
    brief = list(results.values())[-1].report.brief
    for remark in (*map(flagged, brief.warnings[:MOST_WARNINGS]), *notes):
        row += 1
        layout.paragraph(Span(row, 1, row, 2), remark, "warning" if is_flagged(remark) else "note")
    return row + 1


def _questions(layout: Layout, row: int, questions: Iterable[Question], results: Collection[str]) -> int:
    """One with a sheet gets a link: a formula, which the macros of every release can write."""
    for each in questions:
        if each.sheet in results:
            layout.write(row, 1, None, "link")
            link = f'=HYPERLINK("#\'{each.sheet}\'!A1","{each.sheet}")'
            layout.formulas.append(Formula(Span.cell(row, 1), link, [each.sheet]))
        else:
            layout.write(row, 1, each.label, "text")
        layout.paragraph(Span.cell(row, 2), each.button.summary if each.button else "", "text", padding=4)
        row += 1
    return row


def _section(layout: Layout, row: int, heading: str) -> int:
    layout.write(row, 1, heading, "section")
    layout.heights[row] = 30
    return row + 1


def _labelled(layout: Layout, row: int, label: str, text: str, label_style: str, style: str) -> int:
    layout.write(row, 1, label, label_style)
    layout.paragraph(Span.cell(row, 2), text, style, padding=6)
    return row + 1
