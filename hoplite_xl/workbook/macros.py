"""What turns a workbook into a .xlsm: the ribbon, the VBA project and xlwings' settings."""

import tempfile
from importlib import resources
from pathlib import Path

from pyopenvba import ExcelFile

from ..catalogue.formulas import ARGUMENTS, FORMULAS, WorksheetFormula
from ..sheets.inputs.input_sheets import INPUT_SHEETS, MAPPING
from ..sheets.layout import CHART_PREFIX, RESULT_MARK, Layout
from ..sheets.styles import STYLES
from .package import Parts, packed, unpacked
from .ribbon import ribbon_xml

_PLAIN_TYPE = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_TYPE = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_SETTINGS_SHEET = "xlwings.conf"
# As an argument's name, one of these would stop every macro from compiling.
_KEYWORDS = {"Case", "Date", "End", "Input", "Next", "Option", "Select", "Set", "Single", "To", "Type"}
_RIBBON = "customUI/customUI.xml"
_RIBBON_LINK = (
    f'<Relationship Id="rIdRibbon" Target="{_RIBBON}" '
    'Type="http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"/></Relationships>'
)


def settings_layout() -> Layout:
    """No interpreter is named here, so the workbook runs on any machine that has been set up."""
    # Text, as a French Excel fails on a real FALSE. OneDrive paths break the default of true.
    return Layout(_SETTINGS_SHEET, "guide", hidden=True, cells=[["ADD_WORKBOOK_TO_PYTHONPATH", "false"]])


def with_macros(parts: Parts) -> Parts:
    parts = parts | {
        "[Content_Types].xml": parts["[Content_Types].xml"].replace(_PLAIN_TYPE, _MACRO_TYPE),
        "_rels/.rels": parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_LINK.encode()),
        _RIBBON: ribbon_xml(),
    }
    with tempfile.TemporaryDirectory(prefix="hoplite-") as folder:
        path = Path(folder, "book.xlsm")
        path.write_bytes(packed(parts))
        with ExcelFile(path) as book:
            project = book.add_vba_project()
            for name, source in modules().items():
                put = book.set_module if name == "ThisWorkbook" else project.add_module
                put(name, "\r\n".join([*source.splitlines(), ""]))
            book.save()
        return unpacked(path.read_bytes())


def modules() -> dict[str, str]:
    """The VBA sources by module name: those in `vba/`, and the two that the Python lists give."""
    files = sorted(resources.files(__package__).joinpath("vba").iterdir(), key=lambda each: each.name)
    written = {
        each.name.removesuffix(".bas"): each.read_text("ascii")
        for each in files
        if each.name.endswith(".bas")
    }
    return written | {"HopliteNames": _names_module(), "HopliteFormulas": _formulas_module()}


def _literal(text: str) -> str:
    """In pieces, as a line of VBA holds at most 1,023 characters."""
    pieces = [text[at : at + 300] for at in range(0, len(text), 300)] or [""]
    return " & _\n    ".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def _names_module() -> str:
    constants = {
        "INPUT_SHEETS": "|".join(sheet.name for sheet in (*INPUT_SHEETS, MAPPING)),
        "CELL_STYLES": "|".join(STYLES),
        "SETTINGS_SHEET": _SETTINGS_SHEET,
        "RESULT_MARK": RESULT_MARK,
        "CHART_PREFIX": CHART_PREFIX,
    }
    lines = [f"Public Const {name} As String = {_literal(value)}" for name, value in constants.items()]
    return "\n".join(
        ['Attribute VB_Name = "HopliteNames"', "Option Explicit", "Option Private Module", "", *lines]
    )


def _formulas_module() -> str:
    lines = ['Attribute VB_Name = "HopliteFormulas"', "Option Explicit", ""]
    for formula in FORMULAS.values():
        lines += _wrapper(formula)
    lines += [
        "Public Function HOPLITE_WHY(Optional Cell As Variant) As Variant",
        "    Application.Volatile",
        "    HOPLITE_WHY = ReasonFor(Cell)",
        "End Function",
        "",
        "Public Sub Auto_Open()",
        "#If Mac Then",
        "    ' Formulas need Windows.",
        "#Else",
        "    MendStamp",
        "    CatchUpInFront",
    ]
    for formula in FORMULAS.values():
        helps = "|".join(ARGUMENTS[key][1] for key in formula.arguments)
        lines.append(
            f"    DescribeFormula {', '.join(map(_literal, (formula.name, formula.description, helps)))}"
        )
    why = (
        "HOPLITE_WHY",
        "Why a HOPLITE formula shows an error.",
        "The formula's cell. Without it: the inputs' problems.",
    )
    return "\n".join([*lines, f"    DescribeFormula {', '.join(map(_literal, why))}", "#End If", "End Sub"])


def _wrapper(formula: WorksheetFormula) -> list[str]:
    names = [key.title().replace("_", "") for key in formula.arguments]
    names = [f"Which{name}" if name in _KEYWORDS else name for name in names]
    declared = (
        f"{'' if at < formula.required else 'Optional '}{name} As Variant" for at, name in enumerate(names)
    )
    passed = ", ".join(f"PlainValue({name})" for name in names)
    return [
        f"Public Function {formula.name}({', '.join(declared)}) As Variant",
        # Its inputs are not among its arguments, so Excel cannot know when they change.
        "    Application.Volatile",
        f'    {formula.name} = FormulaValue("{formula.name}", Array({passed}))',
        "End Function",
        "",
    ]
