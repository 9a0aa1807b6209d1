"""Any result as a sheet: the answer, its main table beside its chart, its other tables, and its notes."""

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
_MOST_CHART = 420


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
    for start in range(1, len(drawings), 2):
        placed += _abreast(pages, row + 2, drawings[start : start + 2])
        row = placed[-1][1].bottom
    pages.finish(add_notes(layout, pages, row + 1, brief))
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
    """Ward options that nobody goes to would only make the list long."""
    return (
        replace(table, rows=[row for row in table.rows if any(row[3:])])
        if table.key == "allocation"
        else table
    )


def _abreast(pages: Pages, top: int, drawings: Sequence[Drawing]) -> list[tuple[Drawing, Span]]:
    fitted = [each.within(_MOST_CHART) for each in drawings]
    rows = round(max(each.height for each in fitted) / ROW_HEIGHT + 0.5)
    # With the empty row above, or the chart's edge would show on the page before.
    pages.keep_together(top - 1, (rows + 1) * ROW_HEIGHT)
    sides = ((1, 6), (7, RIGHT))
    return [(each, Span(top, a, top + rows - 1, b)) for each, (a, b) in zip(fitted, sides, strict=False)]
