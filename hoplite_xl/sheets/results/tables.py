"""A table on the grid: its columns, its styles, its shading and its headings on each page."""

import math
import textwrap
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, groupby

from ...analyses.result import Column, Table, Value
from ...scenario.findings import is_flagged
from ...scenario.words import figure
from ..layout import ROW_HEIGHT, Layout, Span, text_width
from .grid import NAMES, UNIT
from .pages import Pages

TITLE_HEIGHT = 24
# A page holds so many whatever else stands on it, so the repeated headings never move a row.
ROWS_A_PAGE = 30
# In columns of the grid.
_STATUS_SPAN, _MOST_TEXT_SPAN = 3, 3
_BESIDE_A_CHART = 9
_MOST_LINES = 27
# In characters. Letters are narrower than the digits in which columns are measured.
_WIDEST_NUMBERS, _LETTER = 17, 0.9


def spans_of(table: Table) -> list[range]:
    """The grid's columns for each of the table's. Text runs on over those that it needs.

    A status, or a last column's text, may depend on the answer, so its room does not.
    """
    counts = []
    for at, column in enumerate(table.columns):
        if not at:
            long = sum(text_width(str(row[0])) > NAMES - 2 for row in table.rows)
            counts.append(1 + (4 * long > len(table.rows)))
        elif not column.is_text:
            counts.append(1)
        elif at == len(table.columns) - 1:
            is_status = column.kind == "flag" or column.key == "within_limits"
            is_wide = sum(counts) + _STATUS_SPAN > _BESIDE_A_CHART and is_status
            counts.append(1 if column.key.endswith("_margin") else _STATUS_SPAN - is_wide)
        elif column.kind == "flag":
            counts.append(_STATUS_SPAN - 1)
        else:
            longest = max((text_width(str(row[at] or "")) for row in table.rows), default=0)
            counts.append(min(_MOST_TEXT_SPAN, math.ceil((longest * _LETTER + 1.5) / UNIT)))
    return [
        range(after - count, after)
        for after, count in zip(list(accumulate(counts, initial=1))[1:], counts, strict=True)
    ]


def right_of(table: Table) -> int:
    return spans_of(table)[-1][-1]


def widen_for(layout: Layout, table: Table) -> None:
    """A number that is too wide for its column shows as ###, and a heading's word must not be broken."""
    rows = [*table.rows, table.total] if table.total else table.rows
    for at, (column, span) in enumerate(zip(table.columns, spans_of(table), strict=True)):
        layout.widths |= {each: UNIT for each in span if each not in layout.widths}
        cells = [row[at] for row in rows]
        if len(span) == 1 and at:
            words = [*column.label.split(), *(w for c in cells if isinstance(c, str) for w in c.split())]
            largest = max((abs(cell) for cell in cells if isinstance(cell, int | float)), default=0)
            digits = f"{largest:,.{2 if column.kind in ('number', 'value') else 1}f}"
            needed = max(min(max(map(text_width, words)) + 2.5, _WIDEST_NUMBERS), len(digits) + 2.5)
            while needed < _WIDEST_NUMBERS and len(textwrap.wrap(column.label, int(needed) - 1)) > 3:
                needed += 1
            layout.widths[span[0]] = max(layout.widths[span[0]], needed)


def header_row(layout: Layout, row: int, columns: Sequence[Column], spans: Sequence[range] = ()) -> None:
    lines = 1
    for column, span in zip(
        columns, spans or [range(at, at + 1) for at in range(1, len(columns) + 1)], strict=True
    ):
        place, style = (
            Span(row, span[0], row, span[-1]),
            "header" if column.is_text or span[0] == 1 else "header right",
        )
        layout.merged(place, column.label, style)
        # A narrow column loses much of each line to the breaks between words.
        lines = max(lines, len(textwrap.wrap(column.label, int(layout.width_of(span[0], span[-1])) - 1)))
    layout.heights[row] = 14.5 * lines + 4


def add_table(
    layout: Layout,
    pages: Pages | None,
    top: int,
    table: Table,
    levels: Sequence[float] = (),
    spans: Sequence[range] = (),
) -> int:
    """With `levels`, its percentages are a heat map. Returns the table's last row.

    Without `pages`, the caller sees to it that the table fits on one.
    """
    spans, rows = spans or spans_of(table), table.rows or [["None"]]
    layout.write(top, 1, table.title, "section")
    layout.heights[top], row = TITLE_HEIGHT, top
    if levels:
        layout.write(row := row + 1, 1, _key_to(levels), "caption")
    for start in range(0, len(rows), ROWS_A_PAGE):
        header_row(layout, header := row + 1, table.columns, spans)
        part = rows[start : start + ROWS_A_PAGE]
        _add_rows(layout, header + 1, table, spans, part, levels)
        row = header + len(part)
        if pages:
            first = header if start else top
            pages.keep_together(first, layout.height_of(first, row + bool(table.total)))
    for column, span, value in zip(table.columns, spans, table.total or (), strict=False):
        layout.put(row + 1, span[0], [[value]])
        layout.style(Span(row + 1, span[0], row + 1, span[-1]), f"total {column.kind}")
    return row + bool(table.total)


def _key_to(levels: Sequence[float]) -> str:
    pale, amber, red = (figure(level, 1) for level in levels)
    return f"Shaded from {pale}%, marked ! from {amber}%, and marked !! from {red}%."


def _add_rows(
    layout: Layout,
    top: int,
    table: Table,
    spans: Sequence[range],
    rows: Sequence[Sequence[Value]],
    levels: Sequence[float],
) -> None:
    for at, (column, span) in enumerate(zip(table.columns, spans, strict=True)):
        cells = [row[at] if at < len(row) else None for row in rows]
        layout.put(top, span[0], [[cell] for cell in cells])
        # Inputs set side by side hold text and numbers of any precision.
        kind = "mixed" if table.key == "inputs" and at else column.kind if at or column.is_text else "index"
        if len(span) > 1:
            layout.style(Span(top, span[0], top + len(rows) - 1, span[-1]), "index")
        else:
            style_each(layout, top, span[0], [_style_of(cell, kind, levels) for cell in cells])
        room = int((layout.width_of(span[0], span[-1]) - 1.5) / _LETTER)
        for row, cell in enumerate(cells, top):
            if isinstance(cell, str) and (text_width(cell) > room or (len(span) > 1 and is_flagged(cell))):
                layout.merged(Span(row, span[0], row, span[-1]), cell, _style_of(cell, kind, ()))
                lines = max(len(textwrap.wrap(cell, room)), math.ceil(text_width(cell) / room))
                layout.heights[row] = max(layout.height_of(row, row), min(lines, _MOST_LINES) * ROW_HEIGHT)


def _style_of(cell: Value, kind: str, levels: Sequence[float]) -> str:
    if kind in ("text", "flag"):
        return flag_style(cell)
    if isinstance(cell, str):
        return "mixed"
    if cell is not None and levels and kind == "percent":
        return f"heat {level}" if (level := bisect_right(levels, round(cell, 1))) else kind
    # It is rounded already, but thousands need their separators.
    if cell is not None and kind == "value" and abs(cell) >= 1_000:
        return "whole" if float(cell).is_integer() else "count"
    return kind


def flag_style(cell: Value) -> str:
    """Red is for what needs action, which says so with a mark as well."""
    return "flag" if is_flagged(cell) else "text"


def style_each(layout: Layout, top: int, column: int, styles: Sequence[str]) -> None:
    for style, alike in groupby(styles):
        count = len(list(alike))
        layout.style(Span(top, column, top + count - 1, column), style)
        top += count
