"""Any result as a sheet: the answer, its main table beside its chart, its other tables, and its notes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...analyses.brief import Brief
from ...analyses.result import Result, Table
from ...catalogue.questions import Question
from ..layout import ROW_HEIGHT, Layout, Span
from .charts import Drawing, add_charts, drawings_of
from .grid import FIRST_TABLE_ROW, RIGHT, UNIT, add_notes, add_top, new_sheet
from .pages import Pages
from .tables import ROWS_A_PAGE, add_table, right_of, widen_for

# A chart's rows, and its least columns.
_CHART_ROWS, _CHART_COLUMNS = 14, 5
# In points.
_LEAST_CHART, _MOST_CHART, _GAP = 180, 420, 8
# How much the first chart may grow, if it can then show all of its bars.
_MOST_GROWTH = 60
_NOTES_BESIDE_A_CHART = 8


def result_layout(question: Question, result: Result) -> Layout:
    tables = [_without_zeros(each) for each in question.shown_tables(result, with_details=True)]
    drawings = drawings_of(question.plots, result.report.tables, result)
    levels = {
        each.table: each.levels(result) if callable(each.levels) else each.levels for each in question.heat
    }
    return report_layout(question.sheet, result.report.brief, tables, drawings, levels)


def report_layout(
    name: str,
    brief: Brief,
    tables: Sequence[Table],
    drawings: Sequence[Drawing],
    levels: Mapping[str, Sequence[float]] | None = None,
) -> Layout:
    """`levels` has those of each heat map, by its table's key.

    The rows that tables take depend on their lengths alone, never on the words or on what is drawn.
    """
    layout, levels = new_sheet(name), levels or {}
    for table in tables:
        widen_for(layout, table)
    left = right_of(tables[0]) + 1 if tables else 1
    right = max(RIGHT, left + _CHART_COLUMNS - 1 if drawings else 0)
    layout.widths |= {column: layout.widths.get(column, UNIT) for column in range(1, right + 1)}
    add_top(layout, brief, right)
    beside, row = _beside_the_chart(layout, tables, left, levels)
    placed = []
    if drawings:
        bottom = max(FIRST_TABLE_ROW + _CHART_ROWS - 1, min(row, FIRST_TABLE_ROW + ROWS_A_PAGE - 4))
        lacking = drawings[0].height - layout.height_of(FIRST_TABLE_ROW, bottom)
        if drawings[0].plot.kind == "bar" and row < bottom and 0 < lacking <= _MOST_GROWTH:
            layout.heights[bottom] = ROW_HEIGHT + math.ceil(lacking)
        height = layout.height_of(FIRST_TABLE_ROW, bottom)
        gap = right - left > _CHART_COLUMNS
        placed.append((drawings[0].within(height), Span(FIRST_TABLE_ROW, left + gap, bottom, right)))
    row = max(row, FIRST_TABLE_ROW + _CHART_ROWS - 1)
    first_page = min(row, FIRST_TABLE_ROW + 2 + ROWS_A_PAGE)
    pages = Pages(layout, len(layout.widths), first_page)
    for header in range(FIRST_TABLE_ROW + 2 + ROWS_A_PAGE, row, ROWS_A_PAGE + 1):
        pages.turn_at(header)
    for table in tables[beside:]:
        row = add_table(layout, pages, row + 1, table, levels.get(table.key, ()))
    further = list(drawings[1:])
    odd = further.pop() if len(further) % 2 and brief.last_notes else None
    for start in range(0, len(further), 2):
        placed += _abreast(pages, row + 2, further[start : start + 2])
        row = placed[-1][1].bottom
    if odd:
        placed.append(_beside_the_notes(layout, row + 1, odd, brief))
        bottom = placed[-1][1].bottom
    else:
        bottom = add_notes(layout, row + 1, brief, RIGHT)
    pages.keep_together(row + 1, layout.height_of(row + 1, bottom))
    pages.draw_in_last_lines(bottom)
    pages.finish(bottom)
    add_charts(layout, placed, FIRST_TABLE_ROW)
    return layout


def _beside_the_chart(
    layout: Layout, tables: Sequence[Table], left: int, levels: Mapping[str, Sequence[float]]
) -> tuple[int, int]:
    """The main table, and any after it that there is room for. Returns how many, and their last row."""
    row, count = FIRST_TABLE_ROW - 1, 0
    for table in tables:
        is_short = row + 3 + min(len(table.rows), ROWS_A_PAGE) <= FIRST_TABLE_ROW + _CHART_ROWS + 6
        if count and not (is_short and right_of(table) < left and table is not tables[-1]):
            break
        row, count = add_table(layout, None, row + 1, table, levels.get(table.key, ())), count + 1
    return count, row


def _without_zeros(table: Table) -> Table:
    """Ward options that nobody goes to would only make the list long, and zeros would hide what changes."""
    if table.key == "allocation":
        return replace(table, rows=[row for row in table.rows if any(row[3:])])
    if table.key not in ("changes", "held_resources"):
        return table
    kept = [each.key in ("now", "after", "unit_cost") for each in table.columns]
    rows = [
        [cell if cell or is_kept else None for cell, is_kept in zip(row, kept, strict=True)]
        for row in table.rows
    ]
    return replace(table, rows=rows)


def _beside_the_notes(layout: Layout, top: int, drawing: Drawing, brief: Brief) -> tuple[Drawing, Span]:
    """The notes, and a chart that would otherwise stand alone with half of the page empty."""
    layout.heights[top] = _GAP  # or the chart's edge would show on the page before
    fitted, bottom = drawing.within(_MOST_CHART), add_notes(layout, top + 1, brief, _NOTES_BESIDE_A_CHART)
    least = fitted.height if fitted.plot.kind == "bar" else _LEAST_CHART
    while layout.height_of(top + 1, bottom) < least:
        bottom += 1
    return fitted, Span(top + 1, _NOTES_BESIDE_A_CHART + 1, bottom, RIGHT)


def _abreast(pages: Pages, top: int, drawings: Sequence[Drawing]) -> list[tuple[Drawing, Span]]:
    fitted = [each.within(_MOST_CHART) for each in drawings]
    rows = round(max(each.height for each in fitted) / ROW_HEIGHT + 0.5)
    # With the empty row above, or the chart's edge would show on the page before.
    pages.keep_together(top - 1, (rows + 1) * ROW_HEIGHT)
    sides = ((1, 6), (7, RIGHT))
    return [(each, Span(top, a, top + rows - 1, b)) for each, (a, b) in zip(fitted, sides, strict=False)]
