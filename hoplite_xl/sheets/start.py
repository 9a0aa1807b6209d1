"""The Start sheet: what this is, any problems, the way to a first answer, the verdict and a link to each
result.
"""

from collections.abc import Collection, Sequence
from typing import Literal

from ..analyses.brief import MOST_WARNINGS
from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import GROUPS, QUESTIONS
from ..scenario import HopliteError, InputError
from ..scenario.findings import flagged, is_flagged
from .freshness import add_status
from .layout import Formula, Layout, Span

START = "Start"
# Those that the workbook's ribbon has.
Buttons = Literal["all", "release 1", "none"]
_MOST_PROBLEMS = 50

_ABOUT = "How many patients can your theatres, ICU and wards treat? Does a plan fit? What should you change?"
_CEILING = "That is a ceiling, worked out from average stays. Bookable allows for chance and for busy days."
_SUMMARY = (
    "Save a table with a row for each specialty's emergencies, and one for its planned patients: Specialty, "
    "Admission method, Admissions, Mean stay (days), Mean theatre time (minutes), Ward."
)
_PERIOD = "In what it proposes, fill in first_day and last_day, and 1 for weeks."
_BY_BUTTON = (
    f"{_SUMMARY} Press Import Records. {_PERIOD} Press it again, then type the theatres and beds on Hospital "
    "and Wards."
)
_OVERTYPE = "Type your own beds, patients and stays over it, and delete the rows that you do not have."
_SETUP = "Each computer needs 'hoplite setup' once."
# To import, to start from an example, and to ask.
_STEPS: dict[Buttons, tuple[str, str, str]] = {
    "all": (
        _BY_BUTTON,
        f"Press Examples > General Hospital. {_OVERTYPE}",
        f"Press Overview on the HOPLITE tab. {_SETUP}",
    ),
    "release 1": (
        _BY_BUTTON,
        f"Press Open, and choose a project in HOPLITE's scenarios folder. {_OVERTYPE}",
        f"Press Capacity 1 on the HOPLITE tab. {_SETUP} This workbook is older than your HOPLITE: for "
        "Overview and the other newer buttons, make a copy of the HOPLITE.xlsm that came with it, and there "
        "press Open.",
    ),
    "none": (
        f"{_SUMMARY} Drop its file on Run HOPLITE. {_PERIOD} Save that workbook and drop it on Run HOPLITE "
        "too. In the hospital that opens, type the theatres and beds on Hospital and Wards.",
        f"Double-click Run HOPLITE, and choose Example > General Hospital. {_OVERTYPE}",
        "This copy has no buttons. Save it, and drop its file on Run HOPLITE. Or, in a terminal: hoplite "
        "workbook THIS.xlsx -o RESULTS.xlsx",
    ),
}
_LATER = "Leave the pale columns and other sheets blank. An answer that needs one says which."
_SHOW = {
    "all": "More Inputs shows those that are hidden.",
    "release 1": "",
    "none": "For a hidden column, press + above the letters; for a sheet, right-click a tab and Unhide.",
}
_LABELS = ("1  Import a summary", "    or adapt an example", "2  Ask", "3  Add only what is asked for")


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
    layout.paragraph(Span(2, 1, 2, 2), _ABOUT, "prose", padding=14)
    found = _verdict(answers) if answers else {}
    errors = (each for each in found.values() if isinstance(each, HopliteError))
    lines = list(dict.fromkeys([*problems, *(line for error in errors for line in problem_lines(error))]))
    row = _section(layout, 3, "Problems") if lines else 3
    for line in lines:
        layout.paragraph(Span(row, 1, row, 2), flagged(line), "warning")
        row += 1
    row = _section(layout, row, "The shortest way to a first answer")
    for label, text in zip(_LABELS, (*_STEPS[buttons], f"{_LATER} {_SHOW[buttons]}".strip()), strict=True):
        row = _labelled(layout, row, label, text, "total text", "text")
    verdict = {label: each for label, each in found.items() if isinstance(each, Result)}
    if answers and verdict:
        row = _headlines(layout, row, answers, verdict, buttons != "none")
    _links(layout, row, results)
    return layout


def _verdict(answers: Answers) -> dict[str, Result | HopliteError]:
    """One capacity: that of the view of the case mix which every other question follows."""
    view = "capacity-1" if answers.scenario.options.view == "patients" else "capacity-2"
    found = {"Capacity": answers.attempt(view)}
    if isinstance(found["Capacity"], Result) and answers.scenario.planned_types:
        found["What limits it"] = answers.attempt("bottlenecks")
    return found


def _headlines(layout: Layout, row: int, answers: Answers, results: dict[str, Result], macros: bool) -> int:
    row = _section(layout, row, results["Capacity"].report.brief.about[:110])
    for label, result in results.items():
        row = _labelled(layout, row, label, result.headline, "finding", "finding")
    add_status(layout, Span(row, 1, row, 2), answers.fingerprint, "Press Refresh All." * macros)
    notes = [_CEILING] * bool(answers.scenario.planned_types)
    brief = list(results.values())[-1].report.brief
    for remark in (*map(flagged, brief.warnings[:MOST_WARNINGS]), *notes):
        row += 1
        layout.paragraph(Span(row, 1, row, 2), remark, "warning" if is_flagged(remark) else "note")
    return row + 1


def _links(layout: Layout, row: int, results: Collection[str]) -> None:
    """As formulas, which the macros of every release can write."""
    present = [each for each in QUESTIONS.values() if each.sheet in results]
    if present:
        row = _section(layout, row, "The results in this workbook")
    for at, each in enumerate(sorted(present, key=lambda q: (not q.leads, GROUPS.index(q.group))), row):
        layout.write(at, 1, None, "link")
        link = f'=HYPERLINK("#\'{each.sheet}\'!A1","{each.sheet}")'
        layout.formulas.append(Formula(Span.cell(at, 1), link, [each.sheet]))
        layout.paragraph(Span.cell(at, 2), each.button.tip if each.button else "", "text")


def _section(layout: Layout, row: int, heading: str) -> int:
    layout.write(row, 1, heading, "section")
    layout.heights[row] = 30
    return row + 1


def _labelled(layout: Layout, row: int, label: str, text: str, label_style: str, style: str) -> int:
    layout.write(row, 1, label, label_style)
    layout.paragraph(Span.cell(row, 2), text, style, padding=12)
    return row + 1
