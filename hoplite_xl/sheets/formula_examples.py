"""The Formulas sheet: a worked example of each formula on this workbook's own hospital.

They are text and values, not live formulas, so that opening the workbook starts no Python.
"""

from ..analyses.result import Column, Value
from ..catalogue.answers import Answers
from ..catalogue.formulas import FORMULAS, evaluate
from ..scenario import HopliteError
from .layout import Layout, Span, sheet_prefix
from .results.tables import header_row

_INTRODUCTION = (
    "To use one, copy its cell to a sheet of your own, and press F2 and then Enter. There it follows the "
    "inputs as you edit. Formulas need Excel on Windows, set up for HOPLITE, and do not work on an input "
    "sheet. An argument that you leave out follows the Options sheet. If your Excel refuses the commas, copy "
    "from the last column."
)

# A formula, its arguments, and what it shows where its own description does not say. ... is a patient type.
_EXAMPLES: tuple[tuple[str, tuple[object, ...], str], ...] = (
    ("CAPACITY", (), "The most patients that the hospital can treat."),
    ("CAPACITY", ("theatre",), "The same, with the case mix as shares of theatre time."),
    ("CAPACITY", ("patients", None, 4, 11), "What if: 4 weeks and 11 theatres."),
    ("PATIENTS", (...,), "The first patient type's patients at capacity. Any cell with a name will do."),
    ("PLANNED", (), ""),
    ("EMERGENCIES", (), ""),
    ("BOUND", (...,), ""),
    ("UTILISATION", ("intensive care",), ""),
    ("REVENUE", (), ""),
    ("LIMIT", (), ""),
    ("GAIN", ("operating theatres",), ""),
    ("SESSIONS", (), ""),
    ("BEST_FIT", (), ""),
    ("REFUSED", ("intensive care",), ""),
    ("BEDS_NEEDED", ("intensive care", 1), ""),
    ("BEDS_BY_DAY", ("All wards", "Friday", "enough"), "The beds that are enough on 95% of Fridays."),
    ("SUSTAINABLE_LIST", (), ""),
    ("LIST_RATE", (26,), "The patients a week that make every waiting list sustainable by week 26."),
    ("SOONEST_WEEK", (), ""),
    ("WITHIN", (26,), "The percentage of those waiting who are within their standard in week 26."),
    ("LONG_WAITERS", (52, 26), "The patients who have waited over 52 weeks in week 26."),
    ("YEARS_AHEAD", (5, "intensive care"), "The ICU beds that are needed in five years, under the ceiling."),
)
# Too slow to work out for every workbook that is made, or an error in most of them.
_SLOW = "slow: type it to try it"
_EXAMPLES_TO_TYPE = (
    ("SIMULATED", ("cancelled",), _SLOW),
    ("BOOKABLE", (), _SLOW),
    ("LEVELLED_PEAK", (), _SLOW),
    ("CHEAPEST_PACKAGE", (), _SLOW),
    ("NURSES", (), "needs ratios: type it"),
)


def examples_layout(answers: Answers | None) -> Layout:
    layout = Layout("Formulas", "guide", widths={1: 50, 2: 22, 3: 92, 4: 50}, heights={1: 28})
    layout.write(1, 1, "Formulas", "title")
    layout.paragraph(Span(2, 1, 2, 3), _INTRODUCTION, "note")
    if answers:
        fixed = (
            f"The examples below are fixed: they are for {answers.scenario.name} when this workbook was made."
        )
        layout.paragraph(Span(3, 1, 3, 3), fixed, "prose", padding=8)
    headings = [
        Column("", "Formula", "text"),
        Column("", "Example (not live)"),
        Column("", "What it is", "text"),
        Column("", "Where Excel separates with ;", "text"),
    ]
    header_row(layout, 4, headings)
    row = 4
    for short_name, arguments, about in _EXAMPLES:
        name, row = f"HOPLITE_{short_name}", row + 1
        stored = _stored(answers, name, arguments)
        _example(layout, row, name, list(map(_typed, arguments)), about, stored)
    # None is inside a function of Excel's own, whose name would depend on the language.
    about = "A whole table, which spills into the cells below and to the right. This is its first cell."
    _example(layout, row + 1, "HOPLITE_TABLE", ['"Capacity 1"'], about, _stored_table(answers))
    fits: list[Value] = [str(each).upper() for each in _stored(answers, "HOPLITE_FEASIBLE", ())]
    _example(layout, row + 2, "HOPLITE_FEASIBLE", [], "", fits)
    about = "Why the formula in a cell, here B5, shows an error. Blank if it shows none."
    _example(layout, row + 3, "HOPLITE_WHY", ["B5"], about, [])
    for at, (short_name, arguments, why) in enumerate(_EXAMPLES_TO_TYPE, row + 4):
        typed = list(map(_typed, arguments))
        _example(layout, at, f"HOPLITE_{short_name}", typed, "", [why])
    return layout


def _example(layout: Layout, row: int, name: str, typed: list[str], about: str, stored: list[Value]) -> None:
    with_commas, with_semicolons = (f"={name}({between.join(typed)})" for between in ",;")
    value, about = stored[0] if stored else None, about or FORMULAS[name].description
    layout.put(row, 1, [[with_commas, value, about, with_semicolons if typed[1:] else None]])
    is_number = isinstance(value, float) and not any(word in name for word in ("BEDS_NEEDED", "SOONEST"))
    for column, style in enumerate(("text", "number" if is_number else "mixed", "text", "text"), 1):
        layout.style(Span.cell(row, column), style)


def _typed(argument: object) -> str:
    if argument is ...:
        return f"{sheet_prefix('Patient Types')}A5"
    return "" if argument is None else f'"{argument}"' if isinstance(argument, str) else str(argument)


def _stored(answers: Answers | None, name: str, arguments: tuple[object, ...]) -> list[Value]:
    """Nothing, if these inputs allow no answer."""
    if answers is None:
        return []
    cells = [answers.scenario.types[0].name if each is ... else each for each in arguments]
    try:
        return [evaluate(answers, name, cells)]  # type: ignore[list-item,arg-type]
    except HopliteError:
        return []


def _stored_table(answers: Answers | None) -> list[Value]:
    return [table[0][0] for table in _stored(answers, "HOPLITE_TABLE", ("Capacity 1",))]  # type: ignore[index]
