"""`hoplite setup` and `hoplite doctor`: what they print, ask and exit with."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from hoplite_xl import solving
from hoplite_xl.chance.simulation import engine
from hoplite_xl.cli import machine_commands
from hoplite_xl.excel import import_xlwings
from hoplite_xl.machine import computer as computer_module
from hoplite_xl.machine.compiler import COMPILING
from hoplite_xl.scenario import HopliteError
from tests.chance.uncompiled import without_numba


@pytest.fixture
def run(monkeypatch):
    app = typer.Typer()
    app.command()(machine_commands.setup)
    app.command()(machine_commands.doctor)

    def run_on(computer, *arguments: str, typed: str | None = None):
        def pretend(folder):
            return computer and replace(computer, chosen_startup_folder=folder)

        monkeypatch.setattr(computer_module, "this_computer", pretend)
        monkeypatch.setattr(machine_commands, "_on_a_terminal", lambda: typed is not None)
        return CliRunner().invoke(app, arguments, input=typed)

    return run_on


@pytest.mark.parametrize("command", ["setup", "doctor"])
def test_without_excel_both_try_the_solvers_and_say_what_works(run, command):
    result = run(None, command)
    assert result.exit_code == 0
    assert "HiGHS: solved a test model" in result.output
    assert "hoplite workbook" in result.output


@pytest.mark.parametrize(("failing", "status"), [("CBC", 0), ("Clarabel", 1)])
def test_a_failing_solver_is_named(run, monkeypatch, failing, status):
    problems = dict.fromkeys(["CBC", "HiGHS", "Clarabel"]) | {failing: "will not start"}
    monkeypatch.setattr(solving, "solver_problems", lambda: problems)
    result = run(None, "doctor")
    assert result.exit_code == status
    assert f"{failing}: will not start" in result.output


def test_set_up_says_that_it_compiles_and_the_doctor_compiles_nothing(run, monkeypatch):
    loaded = []
    monkeypatch.setattr(engine, "_loaded", loaded)
    assert "Numba: loads" in run(None, "doctor").output and not loaded
    assert run(None, "setup").output.startswith(COMPILING)
    assert [each.why_slow for each in loaded] == [""]


@pytest.mark.parametrize("command", ["setup", "doctor"])
def test_without_numba_both_warn_and_succeed(run, windows, monkeypatch, command):
    run(windows, "setup")
    without_numba(monkeypatch)
    result = run(windows, command)
    assert result.exit_code == 0
    assert "Numba: cannot load" in result.output and "see the 1 warning above" in result.output


def test_the_doctor_fails_until_set_up_has_run(run, windows):
    before = run(windows, "doctor")
    assert before.exit_code == 1
    assert "2 problems" in before.output
    assert "Restart Excel" in run(windows, "setup").output
    assert run(windows, "doctor").exit_code == 0


@pytest.mark.parametrize("command", ["setup", "doctor"])
def test_both_name_the_stores_python_and_do_not_end_as_if_all_were_well(run, windows, command):
    run(windows, "setup")
    said = run(replace(windows, base_python=r"C:\Program Files\WindowsApps\Python"), command).output
    assert "Python: is from the Microsoft Store" in said and "see the 1 warning above" in said


def test_a_mac_is_told_that_it_has_no_formulas(run, mac):
    assert "no HOPLITE formulas" in run(mac, "setup").output


def test_another_startup_folder(run, windows, tmp_path):
    option = ("--startup-folder", str(tmp_path / "XLSTART"))
    assert run(windows, "setup", *option).exit_code == 0
    assert (tmp_path / "XLSTART/xlwings.xlam").is_file()
    assert (run(windows, "doctor", *option).exit_code, run(windows, "doctor").exit_code) == (0, 1)


@pytest.mark.parametrize(
    ("options", "typed", "switched"),
    [([], None, False), ([], "\n", False), ([], "y\n", True), (["--force"], None, True)],
)
def test_another_python_needs_a_yes_or_force(
    run, windows, other_python, write_settings, options, typed, switched
):
    written = write_settings(windows, f'"INTERPRETER_WIN","{other_python}"')
    result = run(windows, "setup", *options, typed=typed)
    assert (windows.settings_file.read_bytes() != written) == switched
    assert isinstance(result.exception, HopliteError) != switched


@pytest.mark.parametrize(("platform", "system"), [("win32", "Windows"), ("darwin", "macOS")])
def test_this_computer_has_this_python_and_its_xlwings(monkeypatch, platform, system):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        found = computer_module.this_computer()
        patch.setattr(sys, "platform", "linux")
        assert computer_module.this_computer() is None
    assert (found.system, found.interpreter) == (system, Path(sys.executable))
    assert found.xlwings_version == import_xlwings().__version__
    assert all(copy.source.is_file() for copy in found.copies)


def test_the_doctors_findings_as_json(run, windows):
    result = run(windows, "doctor", "--json")
    levels = {each["subject"]: each["level"] for each in json.loads(result.stdout)["findings"]}
    assert (result.exit_code, levels["HiGHS"], levels["Add-in"]) == (1, "ok", "problem")
