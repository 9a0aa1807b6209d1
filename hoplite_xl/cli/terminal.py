"""A result as text on a terminal. Users' text is never read as markup."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table as RichTable
from rich.text import Text

from ..analyses.result import Column, Result, Table, Value
from ..scenario.findings import is_flagged

_DECIMALS = {"whole": 0, "money": 0, "percent": 1, "count": 1}


def print_result(result: Result) -> None:
    print_report(result.headline, map(str, result.report.remarks), result.report.tables.values())


def print_report(headline: str, notes: Iterable[str], tables: Iterable[Table]) -> None:
    console = Console(highlight=False)
    console.print(Text(headline, style="bold"), soft_wrap=True)
    for line in notes:
        console.print(Text(line), soft_wrap=True)
    for table in tables:
        if table.rows and not table.detail:
            drawn = _drawn(table.shown())
            # Better that a narrow window wraps a line than that a figure is cut short.
            console.width = Measurement.get(console, console.options.update_width(10_000), drawn).maximum
            console.print()
            console.print(Text(table.title, style="bold"), soft_wrap=True)
            console.print(drawn)


def _drawn(table: Table) -> RichTable:
    drawn = RichTable(box=box.SIMPLE, show_edge=False, pad_edge=False, show_footer=bool(table.total))
    drawn.collapse_padding = True
    for position, column in enumerate(table.columns):
        footer = _cell(table.total[position], column) if table.total else ""
        heading = column.label if column.is_text else _in_two_lines(column.label)
        drawn.add_column(Text(heading), footer, justify="left" if column.is_text else "right")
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
        return Text(f"{value:z,.10g}")
    return Text(f"{value:z,.{_DECIMALS.get(column.kind, 2)}f}")
