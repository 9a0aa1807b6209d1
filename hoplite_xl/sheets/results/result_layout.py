"""Any result as a sheet: the answer, what it rests on, then its tables with charts beside them."""

from collections.abc import Sequence
from dataclasses import replace

from ...analyses.result import Column, Result, Table, Value
from ...catalogue.questions import Plot, Question
from ..freshness import add_status
from ..layout import Layout, Span, text_width, width_for
from .charts import CHART_WIDTH, add_chart

STATUS = Span.cell(2, 1)
_MOST_SERIES = 12


def result_layout(question: Question, result: Result, made_with: str) -> Layout:
    tables = [
        _without_zeros(table).shown()
        for table in result.report.tables.values()
        if not table.detail or table.key in question.details
    ]
    button = question.label if question.button else "Bounds"
    layout = report_layout(question.sheet, result.headline, result.report.remarks, tables, question.plots)
    add_status(layout, STATUS._replace(right=layout.merges[0].right), made_with, f"Press {button} again.")
    return layout


def report_layout(
    name: str, headline: str, notes: Sequence[str], tables: Sequence[Table], plots: Sequence[Plot]
) -> Layout:
    layout = Layout(name)
    _set_widths(layout, tables)
    chart_column = len(layout.widths) + 2
    right = chart_column if plots else len(layout.widths)
    if plots:
        layout.widths |= {chart_column - 1: 2, chart_column: CHART_WIDTH}
    # Sentences stay within about one screen, however wide the tables are.
    text_right = next(
        (at for at in range(2, right) if sum(layout.widths[n] for n in range(1, at + 1)) > 130), right
    )
    layout.style(Span(1, 1, 1, right), "headline")
    layout.paragraph(Span(1, 1, 1, text_right), headline, "headline", padding=18)
    row = STATUS.top
    for remark in notes:
        row += 1
        layout.paragraph(
            Span(row, 1, row, text_right), remark, "warning" if remark.startswith("[!]") else "note"
        )
    chart_row, tops = row + 2, {}
    for table in tables:
        tops[table.key] = row + 3
        row = _add_table(layout, row + 1, table)
    by_key = {table.key: table for table in tables}
    for plot in plots:
        # Of two plots with one title, the second stands in where the first one's table is absent.
        if plot.table in by_key and all(chart.title != plot.title for chart in layout.charts):
            chart_row = _add_plot(layout, chart_row, chart_column, plot, by_key[plot.table], tops[plot.table])
    return layout


def _without_zeros(table: Table) -> Table:
    """Ward options that nobody goes to would only make the list long."""
    return (
        replace(table, rows=[row for row in table.rows if any(row[3:])])
        if table.key == "allocation"
        else table
    )


def _set_widths(layout: Layout, tables: Sequence[Table]) -> None:
    for table in tables:
        rows = [*table.rows, table.total] if table.total else table.rows
        for at, column in enumerate(table.columns):
            texts = (_shown_about(row[at]) for row in rows)
            longest_word = max(column.label.split(), key=text_width)
            width = max(
                width_for(texts, 12), width_for([longest_word, column.label[: len(column.label) // 2]], 12)
            )
            layout.widths[at + 1] = max(layout.widths.get(at + 1, 0), round(width, 1))


def _shown_about(value: Value) -> str:
    return value or "" if value is None or isinstance(value, str) else f"{value:,.2f}"


def header_row(layout: Layout, row: int, columns: Sequence[Column]) -> None:
    layout.put(row, 1, [[column.label for column in columns]])
    lines = 1
    for at, column in enumerate(columns, 1):
        style = "header" if column.kind in ("text", "flag") else "header right"
        layout.style(Span.cell(row, at), style)
        lines = max(lines, layout.lines_of(column.label, Span.cell(row, at), style))
    layout.heights[row] = 15 * lines + 5


def _add_table(layout: Layout, top: int, table: Table) -> int:
    """Returns the table's last row."""
    layout.write(top, 1, table.title, "section")
    layout.heights[top] = 30
    header_row(layout, top + 1, table.columns)
    rows = table.rows or [["None"]]
    layout.put(top + 2, 1, rows)
    bottom = top + 1 + len(rows)
    layout.grow_rows(top + 2, bottom)
    for at, column in enumerate(table.columns, 1):
        # Inputs set side by side hold text and numbers of any precision.
        layout.style(
            Span(top + 2, at, bottom, at), "mixed" if table.key == "inputs" and at > 1 else column.kind
        )
        if table.total:
            layout.write(bottom + 1, at, table.total[at - 1], f"total {column.kind}")
    return bottom + bool(table.total)


def _add_plot(layout: Layout, row: int, column: int, plot: Plot, table: Table, top: int) -> int:
    spans = {
        each.key: Span(top, at, top + len(table.rows) - 1, at) for at, each in enumerate(table.columns, 1)
    }
    labels = {each.key: each.label for each in table.columns}
    wanted = (next((key for key in each.split("|") if key in spans), "") for each in plot.values or spans)
    keys = [key for key in wanted if key and key != plot.category][:_MOST_SERIES]
    series = [spans[key] for key in keys]
    axis = labels[plot.category] if plot.is_line else ""
    return add_chart(layout, row, column, plot.title, spans[plot.category], series, axis)
