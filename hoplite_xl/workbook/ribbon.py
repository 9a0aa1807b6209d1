"""The HOPLITE tab. A button's id is the key of a question, or of an action in `excel/buttons/`."""

from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..catalogue.questions import GROUPS, INPUTS, QUESTIONS
from ..files.examples import EXAMPLES
from ..scenario.words import listed

_SMALL_PLACES = 3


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
    large: bool = False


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
        "Read a .mix, .session, .target or .alloc file, or waiting lists by band.",
    ),
    Button("save-part", "FileSave", "Save One File", "Write a .mix, .session, .target or .alloc file."),
)
_FILL = (
    Button(
        "fix-mix",
        "PercentStyle",
        "Fix Mix",
        "Rescale each mix that does not add up to 100%, and show by how much it was off.",
    ),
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
    Button(
        "fill-timetable", "FillDown", "Fill Timetable", "Spread the sessions of Share Sessions over the days."
    ),
    Button(
        "keep-timetable",
        "Copy",
        "Keep Timetable",
        "Copy the answer of Level Timetable to the Timetable sheet.",
    ),
    Button(
        "apply-package",
        "Copy",
        "Apply Package",
        "Put the answer of Cheapest Package in the inputs. Asks first.",
    ),
)
_EXAMPLES = tuple(
    Button(f"example-{key}", "FileOpen", each.label, f"{each.about} It replaces the inputs. Asks first.")
    for key, each in EXAMPLES.items()
)
_BEFORE = {
    INPUTS: (
        Menu(
            "FileOpen", "Project", "Start, open or save a project as the paper's text files.", _PROJECT, True
        ),
    )
}
_AFTER: dict[str, tuple[Button | Menu, ...]] = {
    INPUTS: (
        Menu("FileOpen", "Examples", "Load a hospital to try the questions on.", _EXAMPLES),
        Menu("FillDown", "Fill In", "Fix a mix, or fill in sessions, targets or the allocation.", _FILL),
        Button("more-inputs", "TableInsertExcel", "More Inputs", "Show every optional column and sheet."),
    ),
    "Workbook": (
        Button(
            "refresh",
            "RefreshAll",
            "Refresh All",
            "Check the inputs, and bring every result sheet up to date.",
        ),
        Button(
            "self-test", "Help", "Self-test", "Run the paper's case and report. Your inputs and results stay."
        ),
    ),
}


def _questions(group: str) -> list[Button | Menu]:
    """One large button and a column of small ones, so that the tab fits a laptop however many there are."""
    found = [
        Button(each.key, each.button.image, each.label, each.button.tip, each.button.large)
        for each in QUESTIONS.values()
        if each.group == group and each.button
    ]
    found.sort(key=lambda button: not button.large)
    if len(found) == 2:  # a label on two lines is narrower than a column of one
        return [each._replace(large=True) for each in found]
    small = [each._replace(large=False) for each in found[1:]]
    if len(small) <= _SMALL_PLACES:
        return [*found[:1], *small]
    rest = small[_SMALL_PLACES - 1 :]
    tip = f"{listed([each.label for each in rest], len(rest))}."
    return [found[0], *small[: _SMALL_PLACES - 1], Menu("WhatIfAnalysisMenu", "More", tip, tuple(rest))]


def ribbon_xml() -> bytes:
    # The 2006 namespace is the one that tools such as openpyxl keep when they save a workbook again.
    root = Element("customUI", xmlns="http://schemas.microsoft.com/office/2006/01/customui")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="hoplite", label="HOPLITE")
    for label in (*GROUPS, "Workbook"):
        group = SubElement(tab, "group", id=_id("group", label), label=label)
        for control in (*_BEFORE.get(label, ()), *_questions(label), *_AFTER.get(label, ())):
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
    } | ({"size": "large"} if control.large else {})
    if isinstance(control, Menu):
        menu = SubElement(parent, "menu", {"id": _id(f"{parent.get('id')}-menu", control.label)} | shown)
        for button in control.buttons:
            _add(menu, button)
    else:
        SubElement(parent, "button", {"id": control.key, "onAction": "HopliteOnButton"} | shown)
