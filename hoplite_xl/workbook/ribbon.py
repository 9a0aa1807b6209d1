"""The HOPLITE tab. A button's id is the key of a question, or of an action in `excel/buttons.py`."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..catalogue.questions import QUESTIONS


class Button(NamedTuple):
    key: str
    image: str
    label: str
    tip: str
    large: bool = False


class Menu(NamedTuple):
    image: str
    label: str
    tip: str
    buttons: tuple[Button, ...]


def _ask(key: str, image: str, *, large: bool = False, label: str = "") -> Button:
    return Button(key, image, label or QUESTIONS[key].sheet, QUESTIONS[key].tip, large)


_PROJECT = (
    Button(
        "new", "FileNewDefault", "New", "Empty the input sheets, to describe another hospital. Asks first."
    ),
    Button(
        "open", "FileOpen", "Open", "Replace the inputs with a .project file's or a workbook's. Asks first."
    ),
    Button("recent", "FileOpen", "Recent", "Open one of the projects that you used last."),
    Button(
        "save",
        "FileSave",
        "Save as Text",
        "Save the inputs as a .project file and the files that it names.",
    ),
    Button(
        "load-part",
        "GetExternalDataFromText",
        "Load One File",
        "Read a .mix, .session, .target or .alloc file.",
    ),
    Button("save-part", "FileSave", "Save One File", "Write a .mix, .session, .target or .alloc file."),
)
_FILL = (
    Button("even-mix", "PercentStyle", "Even Mix", "Give every patient type the same share of the case mix."),
    Button(
        "only-type",
        "Filter",
        "100% for Selected Type",
        "Give the type in the selected row the whole case mix.",
    ),
    Button(
        "even-sessions", "AutoSum", "Even Sessions", "Share all theatre sessions equally among the types."
    ),
    Button(
        "derive-targets",
        "FillDown",
        "Derive Sub Targets",
        "Set each sub type's target from its type's and the sub mix.",
    ),
    Button(
        "keep-allocation",
        "Copy",
        "Keep Allocation",
        "Copy the allocation of the result that you are looking at to the Allocation sheet.",
    ),
)
_BASIC = (_ask("basic-theatre", "FormulaEvaluate"), _ask("basic-beds", "FormulaEvaluate"))

GROUPS: dict[str, tuple[Button | Menu, ...]] = {
    "Inputs": (
        Menu("FileOpen", "Project", "Start, open or save a project as the paper's text files.", _PROJECT),
        _ask("import", "GetExternalDataFromText", large=True, label="Import Records"),
        Button(
            "fix-mix",
            "PercentStyle",
            "Fix Mix",
            "Rescale each mix that does not add up to 100%, and show by how much it was off.",
        ),
        Menu("FillDown", "Fill In", "Fill in a mix, sessions, targets or the allocation for you.", _FILL),
        Button(
            "more-inputs",
            "TableInsertExcel",
            "More Inputs",
            "Show the sheets for pathways and further resources.",
        ),
    ),
    "How Many": (
        _ask("capacity-1", "CalculateNow", large=True),
        _ask("capacity-2", "CalculateSheet", large=True),
        _ask("both-views", "ChartTypeColumnInsertGallery"),
        _ask("bounds", "SortDescendingExcel"),
        Menu(
            "FormulaEvaluate",
            "Basic",
            "A quick assessment in which only theatres or only beds count.",
            _BASIC,
        ),
    ),
    "Does It Fit": (
        _ask("check", "DataValidation", large=True),
        _ask("fit", "GoalSeek", large=True),
        _ask("sessions", "AutoSum"),
        _ask("weekly", "ChartTypeLineInsertGallery"),
        _ask("risk", "ErrorChecking"),
    ),
    "What to Change": (
        _ask("bottlenecks", "Filter", large=True),
        _ask("expand", "CellsInsertDialog"),
        _ask("rebalance", "ChartSwitchRowColumn"),
        _ask("share-sessions", "ChartTypePieInsertGallery"),
        _ask("sweep", "ChartTypeLineInsertGallery"),
        _ask("adjust", "WhatIfAnalysisMenu"),
        _ask("compare", "ScenarioManager"),
    ),
    "Workbook": (
        Button(
            "refresh",
            "RefreshAll",
            "Refresh All",
            "Check the inputs, and bring every result sheet up to date.",
            True,
        ),
        Button(
            "self-test", "Help", "Self-test", "Run the paper's case and report. Your inputs and results stay."
        ),
    ),
}


def ribbon_xml() -> bytes:
    # The 2006 namespace is the one that tools such as openpyxl keep when they save a workbook again.
    root = Element("customUI", xmlns="http://schemas.microsoft.com/office/2006/01/customui")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="hoplite", label="HOPLITE")
    for label, controls in GROUPS.items():
        group = SubElement(tab, "group", id=_id("group", label), label=label)
        for control in controls:
            _add(group, control)
    indent(root)
    return bytes(tostring(root, encoding="utf-8"))


def _id(kind: str, label: str) -> str:
    return f"{kind}-{label.lower().replace(' ', '-')}"


def _add(parent: Element, control: Button | Menu) -> None:
    shown = {
        "label": control.label,
        "imageMso": control.image,
        "screentip": control.label,
        "supertip": control.tip,
    }
    if isinstance(control, Menu):
        size = {"size": "large"} if control.buttons is _PROJECT else {}
        menu = SubElement(parent, "menu", {"id": _id("menu", control.label)} | shown | size)
        for button in control.buttons:
            _add(menu, button)
    else:
        size = {"size": "large"} if control.large else {}
        SubElement(parent, "button", {"id": control.key, "onAction": "HopliteOnButton"} | shown | size)
