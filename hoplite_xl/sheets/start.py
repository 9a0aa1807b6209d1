"""The Start sheet: what this is, the three steps, the headline results and any problems."""

from collections.abc import Sequence

from ..analyses.result import Result
from ..catalogue.answers import Answers
from ..catalogue.questions import QUESTIONS
from ..scenario import HopliteError, InputError
from .freshness import add_status
from .layout import Layout, Span

START = "Start"
_MOST_PROBLEMS = 50

_ABOUT = (
    "How many patients can your theatres, ICU and wards treat? Does a plan fit? What should you change? "
    "HOPLITE works from averages, so its figures are limits to plan within, not a schedule."
)
_STEPS = (
    (
        "1  Your hospital",
        "On Hospital and Wards, type your theatres, ICU beds and ward beds in the yellow cells.",
    ),
    (
        "2  Your patients",
        "On Patient Types and Sub Types, type the case mix, and each sub type's hours and wards.",
    ),
)
_ASK = {
    True: "On the HOPLITE tab of the ribbon, press Capacity 1. Each computer needs 'hoplite setup' once.",
    False: "This copy has no buttons. Save it, then run: hoplite workbook THIS.xlsx -o RESULTS.xlsx",
}
_MORE = {
    True: "Rest the pointer on a button to see what it does. Options holds every choice. Import Records "
    "builds the inputs from an extract of episodes, and More Inputs shows pathways and further resources.",
    False: "Options holds every choice. For pathways and further resources, right-click a tab and Unhide.",
}


def problem_lines(error: HopliteError) -> list[str]:
    lines = [str(each) for each in error.problems] if isinstance(error, InputError) else [str(error)]
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = [f"... and {len(lines) - _MOST_PROBLEMS:,} more."]
    return lines


def start_layout(answers: Answers | None, *, macros: bool, problems: Sequence[str] = ()) -> Layout:
    """Without `answers` there is no hospital yet, or `problems` says why it cannot be read."""
    layout = Layout(START, widths={1: 24, 2: 96})
    layout.paragraph(Span(1, 1, 1, 2), "HOPLITE   Hospital capacity planning", "banner", padding=22)
    layout.paragraph(Span(2, 1, 2, 2), _ABOUT, "prose", padding=14)
    row = _section(layout, 3, "Three steps to a first answer")
    for label, text in (*_STEPS, ("3  Ask", _ASK[macros])):
        row = _labelled(layout, row, label, text, "total text", "text")
    layout.paragraph(Span(row, 1, row, 2), _MORE[macros], "note", padding=8)
    row += 1
    found = {key: answers.attempt(key) for key, each in QUESTIONS.items() if each.leads} if answers else {}
    results = {key: each for key, each in found.items() if isinstance(each, Result)}
    if answers and results:
        row = _headlines(layout, row, answers, results, macros)
    errors = (each for each in found.values() if isinstance(each, HopliteError))
    lines = list(dict.fromkeys([*problems, *(line for error in errors for line in problem_lines(error))]))
    row = _section(layout, row, "Problems")
    for number, line in enumerate(lines, row):
        layout.paragraph(Span(number, 1, number, 2), f"[!] {line}", "warning")
    if not lines:
        none = "None when the inputs were last read." if answers else "None yet: start with step 1."
        layout.paragraph(Span(row, 1, row, 2), none, "prose")
    return layout


def _headlines(layout: Layout, row: int, answers: Answers, results: dict[str, Result], macros: bool) -> int:
    row = _section(layout, row, "Headline results")
    for key, result in results.items():
        row = _labelled(layout, row, QUESTIONS[key].sheet, result.headline, "finding", "finding")
    remedy = "Press Refresh All." if macros else "Run hoplite workbook again."
    add_status(layout, Span(row, 1, row, 2), answers.fingerprint, remedy)
    first = next(iter(results.values()))
    urgent = [note for note in first.notes if note.startswith(("Capacity is zero", "[!]"))]
    for remark in filter(None, (first.report.basis, answers.scenario.notes, *urgent)):
        row += 1
        layout.paragraph(Span(row, 1, row, 2), remark, "note")
    return row + 1


def _section(layout: Layout, row: int, heading: str) -> int:
    layout.write(row, 1, heading, "section")
    layout.heights[row] = 30
    return row + 1


def _labelled(layout: Layout, row: int, label: str, text: str, label_style: str, style: str) -> int:
    layout.write(row, 1, label, label_style)
    layout.paragraph(Span.cell(row, 2), text, style, padding=12)
    return row + 1
