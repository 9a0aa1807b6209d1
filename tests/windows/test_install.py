"""What the double-click left behind, and what it says when it cannot go on."""

import os
import runpy
import shutil
import sys
from importlib.metadata import distributions
from pathlib import Path

from packaging.utils import canonicalize_name

from tests.programs import write_program
from tests.windows.running import HOPLITE, ROOT, as_json, run

DOUBLE_CLICKED = ROOT / "Set up HOPLITE.cmd"


def test_the_locked_versions_are_installed_in_a_folder_with_a_space_and_an_accent():
    assert " " in str(ROOT) and not str(ROOT).isascii() and HOPLITE.is_relative_to(ROOT)
    offline = runpy.run_path(str(ROOT / "install" / "offline.py"))
    locked = offline["for_windows"](offline["START"]["TEST_LOCK"], "3.11")
    installed = {f"{canonicalize_name(each.name)}=={each.version}" for each in distributions()}
    others = {each for each in installed if each.partition("==")[0] in ("pip", "setuptools", "hoplite-xl")}
    assert installed - others == {f"{each.name}{each.specifier}" for each, _ in locked}


def test_the_doctor_misses_only_excel_and_spares_another(other_excel):
    found = {each["subject"]: each["level"] for each in as_json("doctor")["findings"]}
    working = ("CBC", "HiGHS", "Clarabel", "Numba", "Python", "Add-in", "Settings", "Formulas", "Route")
    assert found == dict.fromkeys(working, "ok") | {"Excel": "warning"}
    assert other_excel.poll() is None


def test_a_second_double_click_changes_nothing_and_spares_another_excel(other_excel):
    said = run("cmd", "/c", DOUBLE_CLICKED, cwd=Path.home())
    assert "Nothing needed changing" in said and "was left as it is" in said and "Installing" not in said
    assert other_excel.poll() is None


def test_xlwings_left_to_itself_does_end_the_dummy(other_excel):
    """Otherwise the tests that spare it could not fail."""
    assert other_excel.poll() is None
    run(sys.executable, "-c", "import xlwings")
    assert other_excel.wait(60) is not None


def with_only(folder):
    return os.environ | {"PATH": f"{folder};{os.environ['SYSTEMROOT']}\\system32"}


def test_without_python_or_with_only_the_stores_pointer_it_says_what_to_do(tmp_path):
    assert "python.org" in run("cmd", "/c", DOUBLE_CLICKED, env=with_only(tmp_path), status=1)
    write_program(tmp_path / "python.exe", "raise SystemExit(9009)")
    assert "python.org" in run("cmd", "/c", DOUBLE_CLICKED, env=with_only(tmp_path), status=1)


def test_the_launcher_is_used_and_a_failure_is_passed_on(tmp_path):
    write_program(
        tmp_path / "py.exe", "import sys; print(ascii(sys.argv[1:])); sys.exit(7 * (len(sys.argv) == 3))"
    )
    said = run("cmd", "/c", DOUBLE_CLICKED, env=with_only(tmp_path), status=7)
    assert ascii(["-3", str(ROOT / "start.py")]) in said


def test_a_double_click_inside_the_zip(tmp_path):
    assert "Extract All" in run("cmd", "/c", shutil.copy(DOUBLE_CLICKED, tmp_path), status=1)


def test_a_python_that_windows_lists_is_taken_when_this_one_will_not_do(tmp_path, monkeypatch):
    import winreg

    best_python = runpy.run_path(str(ROOT / "start.py"))["best_python"]
    listed, key = str(Path(sys.base_prefix, "python.exe")), r"Software\Python\PythonCore\3.11\InstallPath"
    write_program(tmp_path / "python.exe", "print('3.11 win32 False')")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python.exe"))
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as opened:
        winreg.SetValueEx(opened, "ExecutablePath", 0, winreg.REG_SZ, listed)
    try:
        assert best_python() == listed
    finally:
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)
