"""The Start sheet: what this is, any problems, the verdict, the three steps and a link to each result."""

from collections.abc import Collection, Sequence
from typing import Literal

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
_STEPS = (
    (
        "1  Your hospital",
        "On Hospital and Wards, type your theatres, ICU beds and ward beds in the yellow cells.",
    ),
    (
        "2  Your patients",
        "On Patient Types and Sub Types, type the case mix and each sub type's hours, wards and emergencies.",
    ),
)
_SETUP = "Each computer needs 'hoplite setup' once."
_REST = "Rest the pointer on a button to see what it does."
# The third step, and what else to know.
_ASK: dict[Buttons, tuple[str, str]] = {
    "all": (
        f"On the HOPLITE tab of the ribbon, press Overview. {_SETUP}",
        f"{_REST} Examples loads a hospital to try, Import Records builds the inputs from your records, and "
        "More Inputs shows every optional column and sheet.",
    ),
    "release 1": (
        f"On the HOPLITE tab of the ribbon, press Capacity 1. {_SETUP}",
        f"{_REST} This workbook is older than your HOPLITE. For Overview, Bookable and the other newer "
        "buttons, make a copy of the HOPLITE.xlsm that came with it, and there press Open.",
    ),
    "none": (
        "This copy has no buttons. Save it, and drop its file on Run HOPLITE. Or, in a terminal: hoplite "
        "workbook THIS.xlsx -o RESULTS.xlsx",
        "Options holds every choice. For the timetable and other sheets, right-click a tab and Unhide.",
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
    layout = Layout(START, widths={1: 24, 2: 110})
    layout.paragraph(Span(1, 1, 1, 2), "HOPLITE   Hospital capacity planning", "banner", padding=22)
    layout.paragraph(Span(2, 1, 2, 2), _ABOUT, "prose", padding=14)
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
    ask, more = _ASK[buttons]
    row = _section(layout, row, "Three steps to a first answer")
    for label, text in (*_STEPS, ("3  Ask", ask)):
        row = _labelled(layout, row, label, text, "total text", "text")
    layout.paragraph(Span(row, 1, row, 2), more, "note", padding=8)
    _links(layout, row + 1, results)
    return layout


def _verdict(answers: Answers) -> dict[str, Result | HopliteError]:
    """One capacity: that of the view of the case mix which every other question follows."""
    view = "capacity-1" if answers.scenario.options.view == "patients" else "capacity-2"
    found = {"Capacity": answers.attempt(view)}
    if isinstance(found["Capacity"], Result) and answers.scenario.planned_types:
        found["What limits it"] = answers.attempt("bottlenecks")
    return found


def _headlines(layout: Layout, row: int, answers: Answers, results: dict[str, Result], macros: bool) -> int:
    row = _section(layout, row, answers.scenario.name)
    for label, result in results.items():
        row = _labelled(layout, row, label, result.headline, "finding", "finding")
    remedy = "Press Refresh All." if macros else "Save, and drop the file on Run HOPLITE."
    add_status(layout, Span(row, 1, row, 2), answers.fingerprint, remedy)
    first = results["Capacity"]
    urgent = map(str, first.said.warnings)
    ceiling = _CEILING if answers.scenario.planned_types else ""
    for remark in filter(None, (ceiling, first.report.basis, answers.scenario.notes, *urgent)):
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
