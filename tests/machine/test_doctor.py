"""Each fault is found, alone, with its remedy."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest
from pyopenvba import ExcelFile

from hoplite_xl.machine.computer import import_problem
from hoplite_xl.machine.doctor import excel_findings, solver_findings
from hoplite_xl.machine.setup import set_up


def faults(computer) -> dict[tuple[str, str], str]:
    found = [each for each in excel_findings(computer) if each.level != "ok"]
    assert all(each.remedy for each in found)
    return {(each.level, each.subject): f"{each.text} {each.remedy}" for each in found}


def only_fault(computer, level: str, subject: str) -> str:
    found = faults(computer)
    assert list(found) == [(level, subject)]
    return found[level, subject]


@pytest.fixture
def ready(windows):
    set_up(windows, lambda _: False)
    return windows


@pytest.mark.parametrize(
    ("system", "subjects"),
    [("windows", ["Add-in", "Settings"]), ("mac", ["Add-in", "Button script", "Settings"])],
)
def test_set_up_mends_what_a_fresh_computer_lacks(system, subjects, request, snapshot):
    computer = request.getfixturevalue(system)
    before = snapshot()
    # The temporary folder's own path may be one that a Mac's buttons could not use.
    assert [key for key in faults(computer) if key[1] != "Folder"] == [("problem", each) for each in subjects]
    assert snapshot() == before
    set_up(computer, lambda _: False)
    assert [key for key in faults(computer) if key[1] != "Folder"] == []


def test_an_addin_of_another_version(ready):
    (ready.startup_folder / "xlwings.xlam").write_bytes(b"older")
    assert f"not the one from xlwings {ready.xlwings_version}" in only_fault(ready, "problem", "Add-in")


def test_settings_for_another_python(ready, other_python, write_settings):
    write_settings(ready, f'"INTERPRETER_WIN","{other_python}"')
    text = only_fault(ready, "problem", "Settings")
    assert str(other_python) in text
    assert "--force" in text


@pytest.mark.parametrize(
    ("lines", "level", "words"),
    [
        (['"INTERPRETER_MAC","{ours}"'], "problem", "names no Python"),
        (['"INTERPRETER_WIN","{ours}"', '"stray"'], "problem", "more than plain"),
        (['"INTERPRETER_WIN","{ours}"', '"DEBUG UDFS","True"'], "warning", "Untick Debug UDFs"),
    ],
)
def test_other_faults_in_the_settings(ready, write_settings, lines, level, words):
    write_settings(ready, *(line.format(ours=ready.interpreter) for line in lines))
    assert words in only_fault(ready, level, "Settings")


def test_settings_that_cannot_be_read(ready):
    ready.settings_file.unlink()
    ready.settings_file.mkdir()
    assert "could not be read" in only_fault(ready, "problem", "Settings")


def test_the_dlls_looked_for_are_the_ones_that_the_addin_loads(ready):
    with ExcelFile(ready.startup_folder / "xlwings.xlam") as addin:
        source = addin.get_module("Main")
    dlls = sorted((ready.home / ".venv").glob("*.dll"))
    assert [f'XLPyDLLName As String = "{each.name}"' in source for each in dlls] == [True, True]
    dlls[0].rename(ready.interpreter.with_name(dlls[0].name))
    assert faults(ready) == {}
    dlls[1].unlink()
    assert f"cannot find {dlls[1].name} in" in only_fault(ready, "problem", "Formulas")


def test_no_excel(ready, registry):
    registry.clear()
    assert "not found" in only_fault(ready, "warning", "Excel")


@pytest.mark.parametrize(
    ("base", "from_the_store"),
    [
        (
            r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.11_3.11.9_x64__qbz5n2kfra8p0",
            1,
        ),
        (r"C:\Users\zoe\AppData\Local\Programs\Python\Python311", 0),
        (r"C:\Users\zoe\AppData\Local\Python\pythoncore-3.14-64", 0),
    ],
)
def test_the_stores_python(ready, base, from_the_store):
    found = faults(replace(ready, base_python=base))
    assert list(found) == from_the_store * [("warning", "Python")]
    assert all("formulas do not work Install Python from python.org" in each for each in found.values())


def test_the_stores_excel_by_its_program_or_else_by_its_folder(ready, registry):
    program = (r"HKEY_LOCAL_MACHINE\Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe", "")
    registry[program] = r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop.Excel_16\Office16\EXCEL.exe"
    assert "Microsoft Store" in only_fault(ready, "warning", "Excel")
    registry.clear()
    (ready.home / "AppData/Local/Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "office.com" in only_fault(ready, "warning", "Excel")
    registry[r"HKEY_CLASSES_ROOT\Excel.Application\CLSID", ""] = "{00024500-0000-0000-C000-000000000046}"
    registry[program] = r"C:\Program Files\Microsoft Office\Root\Office16\EXCEL.EXE"
    assert faults(ready) == {}


def test_an_environment_that_start_made_is_mended_from_its_lock(ready):
    broken = replace(ready, import_problem=lambda *_: "No module named 'win32com'")
    (ready.home / ".venv/installed-0123").touch()
    remedy = only_fault(broken, "problem", "Python")
    assert f"delete the folder {ready.home / '.venv'}" in remedy and "pip install" not in remedy


def test_blocked_macros_and_a_policy_that_overrides_the_user(ready, registry):
    own = (r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0\Excel\Security", "VBAWarnings")
    policy = (r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Office\16.0\Excel\Security", "VBAWarnings")
    registry[own] = 4
    assert "Trust Center" in only_fault(ready, "warning", "Macros")
    registry[policy] = 3
    assert "IT service" in only_fault(ready, "warning", "Macros")
    registry[policy] = 2
    assert faults(ready) == {}


def route(computer) -> str:
    return next(each.text for each in excel_findings(computer) if each.subject == "Route")


USER, MACHINE = (rf"HKEY_{root}\Software\Policies\Microsoft" for root in ("CURRENT_USER", "LOCAL_MACHINE"))
RULES = rf"{MACHINE}\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
NO_CHILDREN = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


@pytest.mark.parametrize(
    ("key", "name", "blocking", "harmless", "subject"),
    [
        (rf"{USER}\Windows\System", "DisableCMD", 1, 2, "Command prompt"),
        (rf"{USER}\Cloud\Office\16.0\Excel\Security", "VBAWarnings", 3, 2, "Macros"),
        (rf"{MACHINE}\Office\16.0\Common", "VBAOff", 1, 0, "Macros"),
        (rf"{USER}\Office\16.0\Excel\Security", "RequireAddinSig", 1, 0, "Signed add-ins"),
        (RULES, NO_CHILDREN, "1", "2", "Defender"),
        (RULES, "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b", 6, 0, "Defender"),
        (
            rf"{MACHINE}\Windows Defender\Policy Manager",
            "ASRRules",
            f"a=2|{NO_CHILDREN.upper()}=1",
            f"a=1|{NO_CHILDREN}=2",
            "Defender",
        ),
        (rf"{MACHINE}\Windows\SrpV2\Exe", "EnforcementMode", 1, 0, "Programs"),
        (rf"{MACHINE}\Windows\Safer\CodeIdentifiers", "DefaultLevel", 0, 0x40000, "Programs"),
        (RULES, "01443614-cd74-433a-b99e-2ecdc07bfc25", "1", "0", "Programs"),
    ],
)
def test_a_policy_changes_the_route(ready, registry, key, name, blocking, harmless, subject):
    registry[key, name] = blocking
    assert "IT service" in only_fault(ready, "warning", subject)
    assert ("if it is let run" if subject == "Programs" else "buttons and formulas are blocked") in route(
        ready
    )
    registry[key, name] = harmless
    assert (faults(ready), route(ready)) == (
        {},
        "use the buttons and formulas, or drop a saved workbook on Run HOPLITE",
    )


def test_a_command_prompt_that_should_allow_scripts_is_tried_and_no_other(ready, registry):
    tried = []
    silent = replace(ready, shell_answers=lambda: bool(tried.append(1)))
    assert faults(silent) == {}
    registry[rf"{USER}\Windows\System", "DisableCMD"] = 1
    assert only_fault(silent, "warning", "Command prompt") and not tried
    registry[rf"{USER}\Windows\System", "DisableCMD"] = 2
    assert "IT service" in only_fault(silent, "warning", "Command prompt") and tried


@pytest.mark.parametrize("kind", ["Exe", "Dll"])
def test_applocker_enforces_its_rules_unless_it_is_told_only_to_audit(ready, registry, kind):
    rules = rf"{MACHINE}\Windows\SrpV2\{kind}"
    registry[rules, "AllowWindows"] = 0
    assert faults(ready) == {}
    registry[rf"{rules}\921cc481-6e17-4653-8f75-050b80acca20", "Value"] = "<FilePathRule/>"
    assert "AppLocker" in only_fault(ready, "warning", "Programs")
    registry[rules, "EnforcementMode"] = 0
    assert faults(ready) == {}


def test_the_route_promises_no_buttons_before_set_up_and_no_formulas_with_a_blocked_dll(windows):
    def refuse(path, bits):
        raise OSError(22, "Access is denied")

    assert route(windows).startswith("drop a saved workbook") and "not complete" in route(windows)
    set_up(windows, lambda _: False)
    blocked = replace(windows, load_library=refuse)
    assert "is blocked or damaged (Access is denied)" in only_fault(blocked, "problem", "Formulas")
    assert route(blocked).endswith("Formulas do not work")
    windows.interpreter.with_name("python311._pth").touch()
    assert "extract HOPLITE's zip again" in only_fault(blocked, "problem", "Formulas")


@pytest.mark.parametrize(("module", "remedy"), [("win32com", "pywin32"), ("hoplite_xl", "start.py")])
def test_a_python_that_cannot_load_what_a_button_needs(ready, module, remedy):
    broken = replace(ready, import_problem=lambda *_: f"No module named '{module}'")
    assert remedy in only_fault(broken, "problem", "Python")


@pytest.mark.slow
def test_imports_are_tried_in_a_real_python(tmp_path):
    python = Path(sys.executable)
    assert import_problem(python, "import json") is None
    assert import_problem(python, "import json, absent") == "ModuleNotFoundError: No module named 'absent'"
    assert import_problem(tmp_path / "python", "import json")


@pytest.mark.skipif(sys.platform == "win32", reason="a Mac's path cannot be spelt on Windows")
@pytest.mark.parametrize(
    ("folder", "levels"), [("hoplite-1.0", []), ("My Plans", ["problem"]), ("hôpital", ["warning"])]
)
def test_a_mac_folder_that_the_button_script_cannot_run(mac, folder, levels):
    moved = replace(mac, interpreter=Path("/Users/planner", folder, ".venv/bin/python"))
    assert [level for level, subject in faults(moved) if subject == "Folder"] == levels


@pytest.mark.parametrize(
    ("failing", "levels"),
    [
        ([], ["ok", "ok", "ok"]),
        (["CBC"], ["warning", "ok", "ok"]),
        (["CBC", "HiGHS"], ["problem", "problem", "ok"]),
        (["Clarabel"], ["ok", "ok", "problem"]),
    ],
)
def test_only_cbc_has_a_stand_in(failing, levels):
    problems = {name: "will not start" if name in failing else None for name in ("CBC", "HiGHS", "Clarabel")}
    assert [each.level for each in solver_findings(problems)] == levels
