"""Charts, page set-up, tabs and AutoFit, which the interpreter lacks. They keep settings, and draw nothing.

A member that Excel's type library does not have is error 438, as it would be in Excel.
"""

import re
from pathlib import Path
from typing import Any

import openpyxl
from pyopenvba.apps.excel._dimensions import SheetDimensions
from pyopenvba.apps.excel._model import Range, RowsOf, Worksheet
from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAInt, error

BAR, COLUMN, LINE, MARKED_LINE = 57, 51, 4, 65
_DASHES = {"dash": 4, "sysDot": 11}
_LABELS = {"inBase": 4, "outEnd": 2}

# The type of each member that is an object.
_CHILDREN = {
    "ChartObject": {"chart": "Chart"},
    "Chart": {"charttitle": "ChartTitle", "legend": "Legend", "axes": "Axis", "chartgroups": "ChartGroup"},
    "Series": {"format": "ChartFormat", "datalabels": "DataLabels"},
    "Axis": {"axistitle": "AxisTitle", "ticklabels": "TickLabels", "majorgridlines": "Gridlines"},
    "Gridlines": {"format": "ChartFormat"},
    "ChartFormat": {"fill": "FillFormat", "line": "LineFormat"},
    "FillFormat": {"forecolor": "ColorFormat"},
    "LineFormat": {"forecolor": "ColorFormat"},
    **{name: {"font": "Font"} for name in ("ChartTitle", "DataLabels", "TickLabels")},
}
# pyOpenVBA's copy of the type library has neither Office's classes nor the members that Excel hides.
_UNLISTED = {"FillFormat": {"forecolor", "visible"}, "ColorFormat": {"rgb"}}
_UNLISTED |= {"LineFormat": {"forecolor", "visible", "weight", "dashstyle"}}
_UNLISTED |= {"ChartTitle": {"font"}, "DataLabels": {"font"}}
# Excel refuses each of these until its switch is on.
_SWITCHES = {"charttitle": "hastitle", "axistitle": "hastitle", "legend": "haslegend"}
_SWITCHES["datalabels"] = "hasdatalabels"


class Part(VBAObject):
    def __init__(self, type_name: str, siblings: list["Part"] | None = None, **held: Any) -> None:
        self.vba_type_name, self.siblings, self.held = type_name, siblings, held
        if type_name == "Chart":
            held["seriescollection"] = Parts("SeriesCollection", "Series")

    def _known(self, name: str) -> str:
        members = members_of(self.vba_type_name, "excel") | _UNLISTED.get(self.vba_type_name, set())
        if name.lower() not in members:
            raise error(438, f"{self.vba_type_name} has no member named {name}")
        return name.lower()

    def vba_get(self, name: str, args: Any = (), named: Any = None) -> Any:
        key = self._known(name)
        if key == "delete":
            self.siblings.remove(self)
            return EMPTY
        if key in _SWITCHES and not self.held.get(_SWITCHES[key]):
            raise error(1004, f"this {self.vba_type_name} has no {name}")
        if child := _CHILDREN.get(self.vba_type_name, {}).get(key):
            return self.held.setdefault(key + "".join(str(int(each)) for each in args), Part(child))
        return self.held[key].vba_get("Item", args) if args else self.held[key]

    def vba_set(
        self, name: str, value: Any, args: Any = (), named: Any = None, *, by_ref: bool = False
    ) -> None:
        self.held[self._known(name)] = value


class Parts(Part):
    def __init__(self, type_name: str, item_type: str) -> None:
        super().__init__(type_name)
        self.item_type, self.items = item_type, []

    def add(self, **held: Any) -> Part:
        self.items.append(Part(self.item_type, self.items, **held))
        return self.items[-1]

    def vba_get(self, name: str, args: Any = (), named: Any = None) -> Any:
        match self._known(name):
            case "count":
                return VBAInt(len(self.items), "Long")
            case "item" if 1 <= args[0] <= len(self.items):
                return self.items[int(args[0]) - 1]
            case "newseries":
                return self.add()
            case "add":
                return self.add(
                    name="Chart 1", **dict(zip(("left", "top", "width", "height"), args, strict=True))
                )
        raise error(1004, f"{self.vba_type_name}.{name} failed")


def charts_of(sheet: Worksheet) -> Parts:
    return vars(sheet).setdefault("chart_objects", Parts("ChartObjects", "ChartObject"))


def _chart_objects(sheet: Worksheet, index: Any) -> Any:
    return charts_of(sheet) if index is MISSING else charts_of(sheet).vba_get("Item", [index])


class PageBreaks(Part):
    def __init__(self) -> None:
        super().__init__("HPageBreaks")
        self.rows: list[int] = []

    def vba_get(self, name: str, args: Any = (), named: Any = None) -> Any:
        if self._known(name) != "add":
            raise error(1004, f"HPageBreaks.{name} failed")
        self.rows.append(args[0].first.top)
        return EMPTY


def breaks_of(sheet: Worksheet) -> PageBreaks:
    return vars(sheet).setdefault("page_breaks", PageBreaks())


class PageSetup(Part):
    """Each setting waits for the printer, unless PrintCommunication is off."""

    def __init__(self, sheet: Worksheet) -> None:
        super().__init__("PageSetup", printarea="")
        self.sheet = sheet

    def vba_set(self, name: str, value: Any, *others: Any, **named: Any) -> None:
        application = self.sheet.book.application
        application.printer_waits += application.talks_to_printer
        self.sheet.shows_breaks = True
        super().vba_set(name, value, *others, **named)


def page_setup_of(sheet: Worksheet) -> Part:
    return vars(sheet).setdefault("PageSetup", PageSetup(sheet))


def _show_breaks(sheet: Worksheet, value: bool) -> None:
    sheet.shows_breaks = value


def _one_for_each_sheet(type_name: str) -> MemberSpec:
    return MemberSpec(type_name, "property", lambda sheet: vars(sheet).setdefault(type_name, Part(type_name)))


Worksheet.vba_add_member(MemberSpec("ChartObjects", "method", _chart_objects, parameters=("Index",)))
Worksheet.vba_add_member(MemberSpec("PageSetup", "property", page_setup_of))
Worksheet.vba_add_member(MemberSpec("DisplayPageBreaks", "property", setter=_show_breaks))
Worksheet.vba_add_member(_one_for_each_sheet("Tab"))
Worksheet.vba_add_member(MemberSpec("HPageBreaks", "property", breaks_of))
Worksheet.vba_add_member(
    MemberSpec("ResetAllPageBreaks", "method", lambda sheet: breaks_of(sheet).rows.clear())
)
RowsOf.vba_add_member(MemberSpec("AutoFit", "method", lambda rows: rows.target.EntireRow().AutoFit()))
# The interpreter will not guess how tall wrapped text is, so here no row grows to fit its text.
SheetDimensions._settle = lambda dimensions: None


def load_looks(path: Path, sheets: list[Worksheet]) -> None:
    """The charts, the pages, and which sheets are hidden."""
    saved = openpyxl.load_workbook(path)
    for sheet in sheets:
        sheet.visible = -1 if saved[sheet.name].sheet_state == "visible" else 0
        _load_pages(sheet, saved[sheet.name])
        names = re.findall(r'cNvPr [^>]*name="([^"]*)"', sheet.drawing_xml)
        for name, chart in zip(names, saved[sheet.name]._charts, strict=True):
            first, after = chart.anchor._from, chart.anchor.to
            corners = ([first.row + 1, first.col + 1], [after.row, after.col])
            place = sheet.vba_get("Range", [sheet.vba_get("Cells", corner) for corner in corners])
            frame = charts_of(sheet).add(name=name, anchor=place)
            _load_chart(sheet, chart, frame.vba_get("Chart"))


def _load_pages(sheet: Worksheet, saved: Any) -> None:
    breaks_of(sheet).rows[:] = [each.id + 1 for each in saved.row_breaks.brk]
    page_setup_of(sheet).held |= {
        "printarea": saved.print_area.rpartition("!")[2],
        "printtitlerows": saved.print_title_rows or "",
        "orientation": 1 if saved.page_setup.orientation == "portrait" else 2,
        "fittopagestall": saved.page_setup.fitToHeight,
    }


def _load_chart(sheet: Worksheet, saved: Any, chart: Part) -> None:
    def cells(source: Any) -> Range:
        reference = (getattr(source, "strRef", None) or source.numRef).f
        return sheet.vba_get("Range", [reference.rpartition("!")[2]])

    chart.held |= {"hastitle": True, "haslegend": saved.legend is not None}
    chart.vba_get("ChartTitle").held["text"] = saved.title.tx.rich.p[0].r[0].t
    chart.vba_get("Axes", [1]).held["ticklabelspacing"] = saved.x_axis.tickLblSkip
    if saved.tagname == "barChart":
        chart.vba_get("ChartGroups", [1]).held["overlap"] = int(saved.overlap or 0)
    for group in saved._charts:
        for each in group.series:
            held = {"name": f"={each.tx.strRef.f}", "xvalues": cells(each.cat), "values": cells(each.val)}
            _load_look(group, each, chart.held["seriescollection"].add(**held))


def _load_look(group: Any, saved: Any, series: Part) -> None:
    if group.tagname == "barChart":
        series.held["charttype"] = BAR if group.barDir == "bar" else COLUMN
    else:
        series.held["charttype"] = MARKED_LINE if saved.marker.symbol else LINE
    if saved.dLbls:
        series.held["hasdatalabels"] = True
        series.vba_get("DataLabels").held["position"] = _LABELS[saved.dLbls.dLblPos]
    fill, line = (series.vba_get("Format").vba_get(name) for name in ("Fill", "Line"))
    colour = saved.spPr.solidFill or saved.spPr.ln.solidFill
    painted = fill if saved.spPr.solidFill else line
    painted.vba_get("ForeColor").held["rgb"] = int.from_bytes(bytes.fromhex(colour.srgbClr), "little")
    if saved.spPr.ln.prstDash in _DASHES:
        line.held["dashstyle"] = _DASHES[saved.spPr.ln.prstDash]
