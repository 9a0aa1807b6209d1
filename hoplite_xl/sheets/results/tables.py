"""A result's table on a sheet: its widths, its styles, its shading and its headings on every page."""

import textwrap
from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby

from ...analyses.result import Column, Table, Value
from ...scenario.findings import is_flagged
from ...scenario.words import figure
from ..layout import ROW_HEIGHT, Layout, Span, text_width, width_for
from .pages import Pages

_TITLE_HEIGHT = 30
_MANY_COLUMNS = 14


def set_widths(layout: Layout, tables: Sequence[Table]) -> None:
    least = 8 if any(len(table.columns) > _MANY_COLUMNS for table in tables) else 12
    for table in tables:
        rows = [*table.rows, table.total] if table.total else table.rows
        for at, column in enumerate(table.columns):
            headings = [max(column.label.split(), key=text_width), column.label[: len(column.label) // 2]]
            width = width_for([*headings, *_longest([row[at] for row in rows])], least)
            layout.widths[at + 1] = max(layout.widths.get(at + 1, 0), round(width, 1))


def _longest(cells: Sequence[Value]) -> list[str]:
    largest = max((abs(cell) for cell in cells if isinstance(cell, int | float)), default=0)
    return [f"{largest:,.2f}", *{cell for cell in cells if isinstance(cell, str)}]


def header_row(layout: Layout, row: int, columns: Sequence[Column], left: int = 1) -> None:
    layout.put(row, left, [[column.label for column in columns]])
    lines = 1
    for at, column in enumerate(columns, left):
        style = "header" if column.is_text else "header right"
        layout.style(Span.cell(row, at), style)
        # A narrow column loses much of each line to the breaks between words.
        broken = textwrap.wrap(column.label, max(1, int(layout.width_of(at, at)) - 1))
        lines = max(lines, len(broken), layout.lines_of(column.label, Span.cell(row, at), style))
    layout.heights[row] = 15 * lines + 5


def add_table(
    layout: Layout, pages: Pages, top: int, table: Table, levels: Sequence[float] = (), is_last: bool = False
) -> int:
    """With `levels`, its percentages are a heat map. Returns the table's last row."""
    rows = table.rows or [["None"]]
    heights = [layout.height_for(row) for row in rows]
    layout.write(top, 1, table.title, "section")
    layout.heights[top], row = _TITLE_HEIGHT, top + 1
    if levels:
        layout.write(row, 1, _key_to(levels), "caption")
        row += 1
    header_row(layout, row, table.columns)
    total = ROW_HEIGHT * bool(table.total)
    pages.keep_together(top, layout.height_of(top, row) + sum(heights) + total)
    header, done = row, 0
    while True:
        room, start = pages.room_from(row + 1) - total, done
        while done < len(rows) and ((room := room - heights[done]) >= 0 or done == start):
            done += 1
        _add_rows(layout, row + 1, table, rows[start:done], levels)
        layout.heights |= {n: h for n, h in enumerate(heights[start:done], row + 1) if h > ROW_HEIGHT}
        row += done - start
        if done == len(rows):
            break
        pages.turn_at(row + 1)
        # Excel repeats a row on all later pages, where it would be wrong over a later table.
        if is_last:
            pages.repeat(header)
        else:
            header_row(layout, row := row + 1, table.columns)
    for at, (column, value) in enumerate(zip(table.columns, table.total or (), strict=False), 1):
        layout.write(row + 1, at, value, f"total {column.kind}")
    return row + bool(table.total)


def _key_to(levels: Sequence[float]) -> str:
    pale, amber, red = (figure(level, 1) for level in levels)
    return f"Shaded from {pale}%, marked ! from {amber}%, and marked !! from {red}%."


def _add_rows(
    layout: Layout, top: int, table: Table, rows: Sequence[Sequence[Value]], levels: Sequence[float]
) -> None:
    layout.put(top, 1, rows)
    for at, column in enumerate(table.columns):
        cells = [row[at] if at < len(row) else None for row in rows]
        if column.kind == "flag":
            style_each(layout, top, at + 1, [flag_style(cell) for cell in cells])
        elif levels and column.kind == "percent":
            style_each(layout, top, at + 1, [_heat_style(cell, levels) for cell in cells])
        else:
            # Inputs set side by side hold text and numbers of any precision.
            style = "mixed" if table.key == "inputs" and at else column.kind
            layout.style(Span(top, at + 1, top + len(rows) - 1, at + 1), style)


def flag_style(cell: Value) -> str:
    """Red is for what needs action, which says so with a mark as well."""
    return "flag" if is_flagged(cell) else "text"


def _heat_style(cell: Value, levels: Sequence[float]) -> str:
    level = bisect_right(levels, round(cell, 1)) if isinstance(cell, int | float) else 0
    return f"heat {level}" if level else "percent"


def style_each(layout: Layout, top: int, column: int, styles: Sequence[str]) -> None:
    for style, alike in groupby(styles):
        count = len(list(alike))
        layout.style(Span(top, column, top + count - 1, column), style)
        top += count
