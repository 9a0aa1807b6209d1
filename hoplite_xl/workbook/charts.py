"""Native Excel charts. The VBA in `vba/HopliteSheets.bas` draws the same ones in an open workbook."""

from typing import Any

from openpyxl.chart import BarChart, LineChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.series import Series as ChartSeries
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from ..analyses.result import Value
from ..sheets.layout import Chart, Layout, Look, Series, Span
from ..sheets.styles import GREY, INK, NAVY, STYLES
from .cells import stored_text

# Six points, between a chart and what stands to its left.
_GAP = 76_200
_FAINT = "DDE3E8"
_MARKERS = ("circle", "square", "diamond", "triangle")
_DASHES = {"marked": "solid", "line": "solid", "dashed": "dash", "dotted": "sysDot"}


def add_chart(sheet: Any, layout: Layout, chart: Chart) -> None:
    bars = BarChart(barDir="bar" if chart.kind == "bar" else "col", gapWidth=45)
    bars.overlap = chart.overlap
    lines = LineChart()
    bars.varyColors = lines.varyColors = False
    for index, each in enumerate(chart.series):
        series = _series(layout, chart, index, each)
        look, colour = chart.look_of(each), chart.colour_of(each)
        if look in _DASHES:
            lines.series.append(_as_line(series, look, colour))
        else:
            bars.series.append(_as_bars(series, look, colour))
    drawn = bars if bars.series else lines
    drawn.title, drawn.roundedCorners = _title(chart.title, 12, NAVY), False
    drawn.graphical_properties = _outline(_FAINT)
    _set_axes(drawn, chart)
    if bars.series and lines.series:
        lines.x_axis, lines.y_axis = bars.x_axis, bars.y_axis
        bars += lines
    if len(chart.series) > 1:
        drawn.legend.position, drawn.legend.txPr, drawn.legend.overlay = "t", _font(9), False
    else:
        drawn.legend = None
    top, left, bottom, right = chart.place
    drawn.anchor = TwoCellAnchor(
        _from=AnchorMarker(left - 1, _GAP, top - 1), to=AnchorMarker(right, 0, bottom)
    )
    sheet.add_chart(drawn)


def _set_axes(drawn: Any, chart: Chart) -> None:
    for axis in (drawn.x_axis, drawn.y_axis):
        axis.delete, axis.txPr, axis.majorTickMark = False, _font(9), "none"
        axis.graphicalProperties = _outline(_FAINT)
    drawn.y_axis.majorGridlines.spPr = _outline(_FAINT)
    drawn.y_axis.scaling.min = 0 if chart.from_zero else None
    drawn.y_axis.numFmt = NumFmt("General", sourceLinked=False)
    drawn.x_axis.tickLblSkip, drawn.x_axis.tickLblPos = chart.label_every, "low"
    if chart.kind == "bar":
        drawn.x_axis.scaling.orientation = "maxMin"
        # LibreOffice skips labels, whatever their spacing says, unless their angle is given.
        drawn.x_axis.txPr.bodyPr.rot = 0
    else:
        drawn.x_axis.title = _title(chart.category_title, 9, GREY)


def _series(layout: Layout, chart: Chart, index: int, drawn: Series) -> Any:
    if any(isinstance(cell, str) for cell in _column(layout, chart.categories)):
        categories = AxDataSource(strRef=_texts(layout, chart.categories))
    else:
        categories = AxDataSource(_numbers(layout, chart.categories))
    return ChartSeries(
        idx=index,
        order=index,
        tx=SeriesLabel(_texts(layout, drawn.heading)),
        cat=categories,
        val=NumDataSource(_numbers(layout, drawn.values)),
    )


def _as_bars(series: Any, look: Look, colour: str) -> Any:
    series.invertIfNegative = False
    if look == "frame":
        series.graphicalProperties = GraphicalProperties(noFill=True, ln=_outline(colour).ln)
    else:
        series.graphicalProperties = GraphicalProperties(solidFill=colour)
    if look in ("labelled", "inside"):
        series.dLbls = DataLabelList(
            txPr=_font(8, INK),
            dLblPos="inBase" if look == "inside" else "outEnd",
            showVal=True,
            **dict.fromkeys(("showLegendKey", "showCatName", "showSerName", "showPercent"), False),
        )
    return series


def _as_line(series: Any, look: Look, colour: str) -> Any:
    series.graphicalProperties, series.smooth = _outline(colour, 25_400), False
    series.graphicalProperties.ln.prstDash = _DASHES[look]
    series.marker.symbol = "none"
    if look == "marked":
        series.marker.symbol, series.marker.size = _MARKERS[series.idx % len(_MARKERS)], 6
        series.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=_outline(colour).ln)
    return series


def _column(layout: Layout, span: Span) -> list[Value]:
    rows = layout.cells[span.top - 1 : span.bottom]
    return [row[span.left - 1] if len(row) >= span.left else None for row in rows]


def _texts(layout: Layout, span: Span) -> Any:
    """A reference with a copy of its values, from which Protected View and previews draw."""
    cells = _column(layout, span)
    points = [StrVal(at, stored_text(str(cell))) for at, cell in enumerate(cells) if cell is not None]
    return StrRef(span.on(layout.name), strCache=StrData(len(cells), points))


def _numbers(layout: Layout, span: Span) -> Any:
    cells = _column(layout, span)
    points = [
        NumVal(at, v=repr(float(cell))) for at, cell in enumerate(cells) if isinstance(cell, int | float)
    ]
    code = STYLES[next(name for styled, name in reversed(layout.styles) if styled == span)].number_format
    return NumRef(span.on(layout.name), NumData(code, len(cells), points))


def _outline(colour: str, width: int = 9_525) -> Any:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=width))


def _font(size: int, colour: str = GREY) -> Any:
    letters = CharacterProperties(sz=100 * size, solidFill=colour)
    # Unless it is given no runs of text, openpyxl adds an empty one, which Excel never writes here.
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=letters), letters, r=[])])


def _title(text: str, size: int, colour: str) -> Any:
    letters = CharacterProperties(sz=100 * size, b=True, solidFill=colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=letters), r=[RegularTextRun(letters, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
