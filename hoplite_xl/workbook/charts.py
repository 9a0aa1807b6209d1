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
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from ..analyses.result import Value
from ..sheets.layout import Chart, Layout, Span
from ..sheets.styles import GREY, NAVY, series_colour
from .package import stored_text

_FAINT = "DDE3E8"
_MARKERS = ("circle", "square", "diamond", "triangle")


def add_chart(sheet: Any, layout: Layout, chart: Chart) -> None:
    drawn = BarChart(barDir="bar", gapWidth=45) if chart.kind == "bar" else LineChart()
    drawn.title = _title(chart.title, 12, NAVY)
    drawn.varyColors = drawn.roundedCorners = False
    drawn.graphical_properties = _outline(_FAINT)
    for index, values in enumerate(chart.series):
        drawn.series.append(_series(sheet, layout, chart, index, values))
    for axis in (drawn.x_axis, drawn.y_axis):
        axis.delete, axis.txPr, axis.majorTickMark = False, _font(9), "none"
        axis.graphicalProperties = _outline(_FAINT)
    drawn.y_axis.majorGridlines.spPr = _outline(_FAINT)
    drawn.y_axis.scaling.min = 0
    drawn.y_axis.numFmt = NumFmt("General", sourceLinked=False)
    if chart.kind == "bar":
        drawn.x_axis.scaling.orientation, drawn.x_axis.tickLblSkip = "maxMin", 1
        drawn.dataLabels = DataLabelList(
            txPr=_font(8),
            showVal=True,
            **dict.fromkeys(("showLegendKey", "showCatName", "showSerName", "showPercent"), False),
        )
    else:
        drawn.x_axis.title = _title(chart.category_title, 9, GREY)
    if len(chart.series) > 1:
        drawn.legend.position, drawn.legend.txPr, drawn.legend.overlay = "t", _font(9), False
    else:
        drawn.legend = None
    top, left, bottom, right = chart.place
    drawn.anchor = TwoCellAnchor(_from=AnchorMarker(left - 1, 0, top - 1), to=AnchorMarker(right, 0, bottom))
    sheet.add_chart(drawn)


def _series(sheet: Any, layout: Layout, chart: Chart, index: int, values: Span) -> Any:
    colour = series_colour(index)
    series = Series(
        idx=index,
        order=index,
        tx=SeriesLabel(_texts(layout, Span.cell(values.top - 1, values.left))),
        val=NumDataSource(_numbers(sheet, layout, values)),
    )
    if chart.kind == "bar":
        series.cat = AxDataSource(strRef=_texts(layout, chart.categories))
        series.graphicalProperties, series.invertIfNegative = GraphicalProperties(solidFill=colour), False
        return series
    series.cat = AxDataSource(_numbers(sheet, layout, chart.categories))
    series.graphicalProperties, series.smooth = _outline(colour, 25_400), False
    series.marker.symbol, series.marker.size = _MARKERS[index % len(_MARKERS)], 7
    series.marker.graphicalProperties = GraphicalProperties(
        solidFill=colour, ln=LineProperties(solidFill=colour)
    )
    return series


def _column(layout: Layout, span: Span) -> list[Value]:
    rows = layout.cells[span.top - 1 : span.bottom]
    return [row[span.left - 1] if len(row) >= span.left else None for row in rows]


def _texts(layout: Layout, span: Span) -> Any:
    """A reference with a copy of its values, from which Protected View and previews draw."""
    cells = _column(layout, span)
    points = [StrVal(at, stored_text(str(cell))) for at, cell in enumerate(cells) if cell is not None]
    return StrRef(span.on(layout.name), strCache=StrData(len(cells), points))


def _numbers(sheet: Any, layout: Layout, span: Span) -> Any:
    cells = _column(layout, span)
    points = [
        NumVal(at, v=repr(float(cell))) for at, cell in enumerate(cells) if isinstance(cell, int | float)
    ]
    code = sheet.cell(span.top, span.left).number_format
    return NumRef(span.on(layout.name), NumData(code, len(cells), points))


def _outline(colour: str, width: int = 9_525) -> Any:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=width))


def _font(size: int) -> Any:
    letters = CharacterProperties(sz=100 * size, solidFill=GREY)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=letters), letters)])


def _title(text: str, size: int, colour: str) -> Any:
    letters = CharacterProperties(sz=100 * size, b=True, solidFill=colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=letters), r=[RegularTextRun(letters, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
