"""A result as text on a terminal. Users' text is never read as markup."""

from collections.abc import Iterable, Sequence
from typing import Literal

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table as RichTable
from rich.text import Text

from ..analyses.brief import Brief
from ..analyses.result import Column, Result, Table, Value
from ..catalogue.questions import QUESTIONS
from ..scenario.findings import flagged, is_flagged
from ..scenario.words import figure

_WIDEST = 72
_DECIMALS = {"whole": 0, "money": 0, "percent": 1, "count": 1}


def print_result(result: Result) -> None:
    question = QUESTIONS[result.report.question]
    print_report(result.report.brief, question.shown_tables(result, with_details=False))


def print_report(brief: Brief, tables: Iterable[Table]) -> None:
    console = Console(highlight=False)

    def say(lines: Sequence[str], style: str = "") -> None:
        for line in ["", *lines] if lines else ():
            console.print(Text(line, style=style), soft_wrap=True)

    console.print(Text(brief.headline, style="bold"), soft_wrap=True)
    if ". " in brief.about:  # the name alone is in the notes
        console.print(Text(brief.about, style="dim"), soft_wrap=True)
    say([str(each) for each in brief.key_figures])
    say([flagged(each) for each in brief.first_warnings], "red")
    say(brief.first_context)
    for table in tables:
        if table.rows and not table.detail:
            drawn = _drawn(table.shown())
            # Better that a narrow window wraps a line than that a figure is cut short.
            console.width = Measurement.get(console, console.options.update_width(10_000), drawn).maximum
            say([table.title], "bold")
            console.print(drawn)
    if brief.last_notes:
        say(["Notes", *brief.last_notes])


def _drawn(table: Table) -> RichTable:
    drawn = RichTable(box=box.SIMPLE, show_edge=False, pad_edge=False, show_footer=bool(table.total))
    drawn.collapse_padding = True
    for position, column in enumerate(table.columns):
        footer = _cell(table.total[position], column) if table.total else ""
        heading = column.label if column.is_text else _in_two_lines(column.label)
        justify: Literal["left", "right"] = "left" if column.is_text else "right"
        drawn.add_column(Text(heading), footer, justify=justify, max_width=_WIDEST, overflow="fold")
    for row in table.rows:
        drawn.add_row(*map(_cell, row, table.columns))
    return drawn


def _in_two_lines(label: str) -> str:
    spaces = [position for position, character in enumerate(label) if character == " "]
    if len(label) < 10 or not spaces:
        return label
    middle = min(spaces, key=lambda position: abs(position - len(label) / 2))
    return f"{label[:middle]}\n{label[middle + 1 :]}"


def _cell(value: Value, column: Column) -> Text:
    if value is None or isinstance(value, str):
        return Text(value or "", style="red" if column.kind == "flag" and is_flagged(value) else "")
    if column.kind == "value":  # it is rounded already
        return Text(figure(value, 9))
    return Text(f"{value:z,.{_DECIMALS.get(column.kind, 2)}f}")
