"""The shipped VBA, read without running it."""

import re
from pathlib import Path

import pytest
from pyopenvba.exceptions import VBACompileError
from pyopenvba.interpreter._preprocess import strip_directives
from pyvbaanalysis import ModuleInput, ModuleSymbolKind, analyze_project, analyze_workbook

import hoplite_xl.excel
from tests.stand_ins.excel import SHIPPED, modules_of, parsed

MODULES = modules_of(SHIPPED)
KINDS = {"ThisWorkbook": ModuleSymbolKind.DOCUMENT}


def complaints(found):
    return [f"{module}: {each.message}" for module, diagnostics in found.items() for each in diagnostics]


def analysed(modules, mac):
    sources = {
        name: strip_directives(source, constants={"Mac": int(mac)}) for name, source in modules.items()
    }
    inputs = [
        ModuleInput(name, KINDS.get(name, ModuleSymbolKind.STANDARD), source)
        for name, source in sources.items()
    ]
    return complaints(analyze_project(inputs))


def test_the_analyser_finds_nothing_in_the_workbook():
    assert complaints(analyze_workbook(SHIPPED)) == []


def test_the_analyser_finds_nothing_in_the_mac_branches():
    only_used_on_windows = ("is never read.", "never used.", "is never called.")
    assert [each for each in analysed(MODULES, mac=True) if not each.endswith(only_used_on_windows)] == []


def test_the_analyser_finds_a_misspelt_call():
    misspelt = MODULES | {"HopliteSheets": MODULES["HopliteSheets"].replace("= FindSheet(", "= FindShet(")}
    assert "FindShet" in "".join(analysed(misspelt, mac=False))


@pytest.mark.parametrize("mac", [False, True])
def test_every_module_parses(mac):
    assert all(parsed(name, source, mac).name == name for name, source in MODULES.items())
    with pytest.raises(VBACompileError):
        parsed("Broken", MODULES["HopliteButtons"].replace("End Sub", "", 1), mac)


def test_every_module_keeps_to_what_the_editor_takes():
    for source in MODULES.values():
        lines = source.split("\r\n")
        assert "Option Explicit" in lines and source.isascii()
        assert all(len(line) <= 1023 and "\n" not in line for line in lines)


def test_every_macro_that_python_calls_is_public():
    python = "".join(path.read_text("utf-8") for path in Path(hoplite_xl.excel.__file__).parent.rglob("*.py"))
    called = set(re.findall(r'\.call\(\s*"(\w+)"', python))
    public = set(re.findall(r"(?m)^Public (?:Sub|Function) (\w+)", "".join(MODULES.values())))
    assert "HopliteArrange" in called and called <= public
