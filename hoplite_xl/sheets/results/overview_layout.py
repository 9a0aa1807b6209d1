"""The Overview as one page: how the hospital stands and its best options, beside two charts."""

from ...analyses.result import Result
from ...catalogue.questions import Question
from ..layout import Layout, Printing, Span
from .charts import add_charts, drawings_of
from .grid import FIRST_TABLE_ROW, RIGHT, add_top, new_sheet
from .tables import add_table, widen_for

_LEFT = 9
_FINDINGS = (range(1, 2), range(2, 8), range(8, _LEFT + 1))
# The findings have so many rows at most, the options three, and the patients treated one.
_OPTIONS_ROW = FIRST_TABLE_ROW + 2 + 6
_BOTTOM = _OPTIONS_ROW + 4 + 3
_CHART_HEIGHT = 165


def overview_layout(question: Question, result: Result) -> Layout:
    layout, brief = new_sheet(question.sheet), result.report.brief
    findings, options, *treated = question.shown_tables(result, with_details=True)
    # The topics are short, so the findings get their room.
    layout.widths |= {1: 24, 2: 20}
    widen_for(layout, options)
    add_top(layout, brief)
    last = add_table(layout, None, FIRST_TABLE_ROW, findings, spans=_FINDINGS)
    layout.style(Span(FIRST_TABLE_ROW + 2, 1, last, 1), "topic")
    for row in range(FIRST_TABLE_ROW + 2, _OPTIONS_ROW):
        layout.heights[row] = layout.height_of(row, row) + 5 if row <= last else 1.5
    add_table(layout, None, _OPTIONS_ROW, options)
    for table in treated:
        add_table(layout, None, _BOTTOM - 2, table)
    layout.heights |= {} if treated else dict.fromkeys(range(_BOTTOM - 2, _BOTTOM + 1), 1.5)
    drawings = drawings_of(question.plots, result.report.tables, result)
    # One tall row, so that the charts have their room whatever the findings take.
    lacking = _CHART_HEIGHT * max(1.3, len(drawings)) - layout.height_of(FIRST_TABLE_ROW, _BOTTOM)
    layout.heights[_BOTTOM + 1] = max(1.5, lacking)
    rows = range(FIRST_TABLE_ROW, _BOTTOM + 1)
    half = layout.height_of(rows[0], _BOTTOM + 1) / 2
    middle = min(rows, key=lambda row: abs(layout.height_of(rows[0], row) - half))
    places = [(rows[0], middle), (middle + 1, _BOTTOM + 1)] if drawings[1:] else [(rows[0], _BOTTOM + 1)]
    placed = [
        (each, Span(top, _LEFT + 1, bottom, RIGHT))
        for each, (top, bottom) in zip(drawings, places, strict=False)
    ]
    notes = "\n".join([*brief.left_over, f"Notes. {' '.join(brief.notes)}"])
    layout.paragraph(Span(_BOTTOM + 2, 1, _BOTTOM + 2, RIGHT), notes, "note", padding=8)
    layout.printing = Printing(Span(1, 1, _BOTTOM + 2, RIGHT), is_one_page=True)
    add_charts(layout, placed, FIRST_TABLE_ROW)
    return layout
