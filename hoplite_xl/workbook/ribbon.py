"""The HOPLITE tab. A button's id is the key of a question, or of an action in `excel/buttons/`."""

from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..catalogue.questions import QUESTIONS, Question, questions_in
from ..catalogue.steps import DESCRIBE, STEPS, Step
from ..files.examples import EXAMPLES


class Button(NamedTuple):
    """A menu shows the `description` under the label."""

    key: str
    image: str
    label: str
    tip: str
    large: bool = False
    description: str = ""


class Menu(NamedTuple):
    image: str
    label: str
    tip: str
    buttons: tuple[Button, ...]
    large: bool = False


_PROJECT = (
    Button(
        "new",
        "FileNewDefault",
        "New",
        "Empty the input sheets, so that you can describe another hospital. You are asked first.",
    ),
    Button(
        "open",
        "FileOpen",
        "Open",
        "Replace the inputs with those of another workbook or a .project file. You are asked first.",
    ),
    Button("recent", "FileOpen", "Recent", "Open one of the projects that you used last."),
    Button(
        "save",
        "FileSave",
        "Save as Text",
        "Save the inputs as text files, with a .project file that lists them.",
    ),
    Button(
        "load-part",
        "GetExternalDataFromText",
        "Load One File",
        "Load a table of waiting times, or one .mix, .session, .target or .alloc file, into this hospital.",
    ),
    Button(
        "save-part",
        "FileSave",
        "Save One File",
        "Save only the case mix, the sessions, the targets or the allocation as a text file.",
    ),
)
_FILL = (
    Button(
        "fix-mix",
        "PercentStyle",
        "Fix Mix",
        "Rescale any mix that does not add up to 100%, and see how far off it was.",
    ),
    Button("even-mix", "PercentStyle", "Even Mix", "Give every patient type the same share of the case mix."),
    Button(
        "only-type",
        "Filter",
        "100% for Selected Type",
        "Give the whole case mix to the patient type in the selected row.",
    ),
    Button(
        "even-sessions",
        "AutoSum",
        "Even Sessions",
        "Share the theatre sessions equally among the patient types.",
    ),
    Button(
        "derive-targets",
        "FillDown",
        "Derive Sub Targets",
        "Share each patient type's target among its sub types, according to its sub mix.",
    ),
    Button(
        "keep-allocation",
        "Copy",
        "Keep Allocation",
        "Copy the patients in each ward from the result that you are looking at to the Allocation sheet.",
    ),
    Button(
        "fill-timetable",
        "FillDown",
        "Fill Timetable",
        "Fill in the Timetable sheet by spreading the sessions that Share Sessions recommends over the days.",
    ),
    Button(
        "keep-timetable",
        "Copy",
        "Keep Timetable",
        "Copy the timetable that Level Timetable recommends to the Timetable sheet.",
    ),
    Button(
        "apply-package",
        "Copy",
        "Apply Package",
        "Change the inputs as Cheapest Package recommends. You are asked first.",
    ),
)
_EXAMPLES = tuple(
    Button(f"example-{key}", "FileOpen", each.label, f"{each.about} It replaces your inputs, if you agree.")
    for key, each in EXAMPLES.items()
)
_DESCRIBING = (
    Menu(
        "FileOpen",
        "Examples",
        "Load an example hospital, to try the questions or to type over.",
        _EXAMPLES,
        True,
    ),
    Menu("FileOpen", "Project", "Start a new hospital, open one, or save this one as text files.", _PROJECT),
    Menu(
        "FillDown",
        "Fill In",
        "Have HOPLITE fill in a mix, sessions or targets, or adopt what a result recommends.",
        _FILL,
    ),
    Button("more-inputs", "TableInsertExcel", "More Inputs", "Show every optional column and sheet."),
)
_WORKBOOK = (
    Button(
        "refresh", "RefreshAll", "Refresh All", "Check the inputs, and bring every result sheet up to date."
    ),
    Button(
        "self-test",
        "Help",
        "Self-test",
        "Check that HOPLITE works on this computer. Your inputs and results stay as they are.",
    ),
)


def _buttons(questions: Iterable[Question], *, in_view: bool) -> tuple[Button, ...]:
    return tuple(
        Button(each.key, own.image, each.label, own.tip, in_view, "" if in_view else own.summary)
        for each in questions
        if (own := each.button)
    )


def _controls(step: Step) -> list[Button | Menu]:
    """The main questions as large buttons, and then one column of menus."""
    menus = [
        Menu(each.image, each.label, each.tip, _buttons(questions_in(each), in_view=False))
        for each in step.menus
    ]
    main = _buttons((QUESTIONS[key] for key in step.in_view), in_view=True)
    return [*main, *menus, *(_DESCRIBING if step is DESCRIBE else ())]


def ribbon_xml() -> bytes:
    # The 2006 namespace is the one that tools such as openpyxl keep when they save a workbook again.
    root = Element("customUI", xmlns="http://schemas.microsoft.com/office/2006/01/customui")
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="hoplite", label="HOPLITE")
    groups = {step.label: _controls(step) for step in STEPS} | {"Workbook": list(_WORKBOOK)}
    for label, controls in groups.items():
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
    } | ({"size": "large"} if control.large else {})
    if isinstance(control, Menu):
        # Only a menu of large items shows their descriptions.
        shown |= {"itemSize": "large"} if any(each.description for each in control.buttons) else {}
        menu = SubElement(parent, "menu", {"id": _id("menu", control.label)} | shown)
        for button in control.buttons:
            _add(menu, button)
    else:
        shown |= {"description": control.description} if control.description else {}
        SubElement(parent, "button", {"id": control.key, "onAction": "HopliteOnButton"} | shown)
