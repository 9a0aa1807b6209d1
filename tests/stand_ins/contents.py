"""What a sheet in the stand-in holds, as plain data that can be compared."""

from typing import Any

from pyopenvba.apps.excel._model import Range, Worksheet
from pyopenvba.interpreter._values import EMPTY

from hoplite_xl.sheets.inputs.input_sheets import INPUT_SHEETS
from hoplite_xl.sheets.layout import Span

from .drawings import Part, breaks_of, charts_of, page_setup_of
from .excel import Excel


def _address(area: Any) -> str:
    return Span(area.top, area.left, area.bottom, area.right).address()


def entries(sheet: Worksheet) -> dict[str, Any]:
    """By address: a value, or a formula in a tuple so that it cannot pass for text."""
    return {
        Span.cell(*at).address(): (cell.formula,) if cell.formula else cell.value
        for at, cell in sheet.cells_.items()
        if cell.formula or cell.value is not EMPTY
    }


def inputs(excel: Excel) -> dict[str, Any]:
    """Each input cell's entry, and the format of each number."""
    found = {}
    for title in {sheet.name for sheet in INPUT_SHEETS} & set(excel.titles):
        for address, entry in entries(excel.sheet(title)).items():
            place = f"{title}!{address}"
            found[place] = entry if isinstance(entry, str) else (entry, excel.range(place).NumberFormat())
    return found


def _box(place: Range) -> tuple[float, ...]:
    return place.Left(), place.Top(), place.Width(), place.Height()


def _chart(frame: Part) -> dict[str, Any]:
    held, chart = frame.held, frame.held["chart"].held
    box = tuple(map(held.get, ("left", "top", "width", "height"))) if "top" in held else _box(held["anchor"])
    return {
        "title": chart["charttitle"].held["text"],
        "kind": (chart["haslegend"], chart["axes1"].held["ticklabelspacing"]),
        "overlap": chart["chartgroups1"].held["overlap"] if "chartgroups1" in chart else None,
        "looks": [_look(each) for each in chart["seriescollection"].items],
        "top and height": box[1::2],
        # A file's column widths count the padding, and VBA's do not.
        "columns": [_column_at(chart, box[0] + 1), _column_at(chart, box[0] + box[2] - 1)],
        "series": [
            (each.held["name"], _address(each.held["xvalues"].first), _address(each.held["values"].first))
            for each in chart["seriescollection"].items
        ],
    }


def _look(series: Part) -> tuple[Any, ...]:
    fill, line = (series.vba_get("Format").vba_get(name) for name in ("Fill", "Line"))
    colours = [each.vba_get("ForeColor").held.get("rgb") for each in (fill, line)]
    labels = series.held["datalabels"].held["position"] if series.held.get("hasdatalabels") else None
    return series.held["charttype"], labels, line.held.get("dashstyle"), *colours


def _pages(sheet: Worksheet) -> list[Any]:
    held = page_setup_of(sheet).held
    settings = ("printarea", "printtitlerows", "orientation", "fittopagestall")
    return [*map(held.get, settings), breaks_of(sheet).rows] if held.get("printarea") else []


def _column_at(chart: dict[str, Any], points: float) -> int:
    sheet = chart["seriescollection"].items[0].held["values"].sheet
    return next(at for at in range(1, 200) if sheet.Cells(1, at + 1).Left() > points)


def contents(sheet: Worksheet) -> dict[str, Any]:
    named = sheet.book.stylesheet.cell_styles
    names = sheet.Names().vba_iterate()
    styles = {at: cell.style for at, cell in sheet.cells_.items() if cell.style and cell.style.base}
    return {
        "entries": entries(sheet),
        "styles": {at: (named[style.base].name, style.number_format) for at, style in styles.items()},
        "merges": sorted(map(_address, sheet.merged_areas)),
        "heights": {row: each.height for row, each in sheet.dims.rows.items() if each.height is not None},
        "charts": {frame.held["name"]: _chart(frame) for frame in charts_of(sheet).items},
        "pages": _pages(sheet),
        "names": {name: each.RefersTo() for each in names if "Print_" not in (name := each.Name())},
        "visible": sheet.visible,
    }
