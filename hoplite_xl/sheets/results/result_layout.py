"""Any result as a sheet: the answer, what it rests on, its charts, and then its tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...analyses.result import Result, Table
from ...catalogue.questions import Question
from ...scenario.findings import is_flagged
from ..freshness import add_status
from ..layout import ROW_HEIGHT, Layout, Span
from .charts import Drawing, add_chart, drawings_of
from .pages import Pages
from .tables import add_table, set_widths

STATUS = Span.cell(2, 1)
# In characters: what a laptop's screen shows, and the spare columns that make a narrow sheet up to it.
_SCREEN, _SPARE_COLUMN = 170, 10
_LEAST_CHART, _MOST_CHART = 240, 405


def result_layout(question: Question, result: Result, made_with: str) -> Layout:
    report = result.report
    tables = [
        _without_zeros(table).shown()
        for table in report.tables.values()
        if not table.detail or table.key in question.details
    ]
    drawings = drawings_of(question.plots, report.tables, result)
    levels = {
        each.table: each.levels(result) if callable(each.levels) else each.levels for each in question.heat
    }
    layout = report_layout(
        question.sheet, result.headline, list(map(str, report.remarks)), tables, drawings, levels
    )
    button = question.label if question.button else "its button"
    add_status(layout, STATUS._replace(right=layout.merges[0].right), made_with, f"Press {button} again.")
    return layout


def report_layout(
    name: str,
    headline: str,
    notes: Sequence[str],
    tables: Sequence[Table],
    drawings: Sequence[Drawing],
    levels: Mapping[str, Sequence[float]] | None = None,
) -> Layout:
    """`levels` has those of each heat map, by its table's key."""
    layout = Layout(name)
    set_widths(layout, tables)
    while (spare := _SCREEN - sum(layout.widths.values())) > 1:
        layout.widths[len(layout.widths) + 1] = round(min(spare, _SPARE_COLUMN), 1)
    right = len(layout.widths)
    # Sentences and charts stay within one screen, however wide the tables are.
    screen = _column_near(layout, _SCREEN)
    layout.style(Span(1, 1, 1, right), "headline")
    layout.paragraph(Span(1, 1, 1, screen), headline, "headline", padding=18)
    row = STATUS.top
    for row, remark in enumerate(notes, STATUS.top + 1):
        layout.paragraph(Span(row, 1, row, screen), remark, "warning" if is_flagged(remark) else "note")
    pages = Pages(layout, right)
    placed = _place(layout, pages, row + 2, screen, drawings)
    row = max((place.bottom for _, place in placed), default=row)
    for table in tables:
        row = add_table(layout, pages, row + 1, table, (levels or {}).get(table.key, ()), table is tables[-1])
    pages.finish(row)
    row += 3
    for drawing, place in placed:
        row = add_chart(layout, drawing, place, row)
    return layout


def _without_zeros(table: Table) -> Table:
    """Ward options that nobody goes to would only make the list long."""
    return (
        replace(table, rows=[row for row in table.rows if any(row[3:])])
        if table.key == "allocation"
        else table
    )


def _column_near(layout: Layout, width: float) -> int:
    return min(layout.widths, key=lambda column: abs(layout.width_of(1, column) - width))


def _place(
    layout: Layout, pages: Pages, top: int, right: int, drawings: Sequence[Drawing]
) -> list[tuple[Drawing, Span]]:
    """Two abreast, and each pair on one page."""
    middle = _column_near(layout, layout.width_of(1, right) / 2)
    placed: list[tuple[Drawing, Span]] = []
    waiting = list(drawings)
    while waiting:
        room = pages.room_from(top) - ROW_HEIGHT
        most = min(room, _MOST_CHART) if room >= _LEAST_CHART else _MOST_CHART
        abreast, waiting = [each.within(most) for each in waiting[:2]], waiting[2:]
        rows = math.ceil(max(each.height for each in abreast) / ROW_HEIGHT)
        pages.keep_together(top, rows * ROW_HEIGHT)
        sides = [(1, middle), (middle + 1, right)] if abreast[1:] else [(1, right)]
        placed += [
            (each, Span(top, left, top + rows - 1, last))
            for each, (left, last) in zip(abreast, sides, strict=True)
        ]
        top += rows
    return placed
