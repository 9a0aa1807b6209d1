"""Run HOPLITE with its real windows. It is one test, as the person sees every dialog on the desktop."""

import json
import os
import shutil
import sys
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path

import openpyxl
import pytest

import hoplite_xl
from tests.excel.steps import CAPACITY_1, PAPER, WITH_11_THEATRES, about
from tests.programs import write_program
from tests.windows.running import PORTABLE_ZIP, ROOT, run

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="it needs a Wine prefix")

PROGRAM = "Run HOPLITE.exe"
_WITH_NOBODY, _WITH_READERS = 0, 1
_SPREADSHEET = "import os, sys; open(sys.argv[1] + '.opened', 'w').write(os.environ['COMSPEC'])"


@contextmanager
def registered(key, name, value):
    import winreg

    with winreg.CreateKey(winreg.HKEY_CLASSES_ROOT, key) as opened:
        winreg.SetValueEx(opened, name, 0, winreg.REG_SZ, value)
        try:
            yield
        finally:
            winreg.DeleteValue(opened, name)


@pytest.fixture
def opened(tmp_path):
    """Waits until a spreadsheet program has been given this file. Returns the shell that it was given."""
    from tests.windows.person import until

    program = tmp_path / "spreadsheet.exe"
    write_program(program, _SPREADSHEET)
    with (
        registered(".xlsx", "", "Sheet"),
        registered(".xlsm", "", "Sheet"),
        registered(r"Sheet\shell\open\command", "", f'"{program}" "%1"'),
    ):
        yield lambda path: until(lambda: (note := Path(f"{path}.opened")).exists() and note.read_text())


def held_open(path, sharing):
    """For writing and deleting, as Excel holds a workbook on OneDrive."""
    import win32con
    import win32file

    rights = win32con.GENERIC_READ | win32con.GENERIC_WRITE | win32con.DELETE
    handle = win32file.CreateFile(str(path), rights, sharing, None, win32con.OPEN_EXISTING, 0, None)
    with pytest.raises(PermissionError):
        path.read_bytes()
    return closing(handle)


def capacity_in(path):
    return openpyxl.load_workbook(path, data_only=True)["Capacity 1"]["B1"].value


def test_the_portable_folder_and_an_ordinary_install(tmp_path, opened):
    from tests.windows.person import double_click

    home, plans = tmp_path / "Zoë", tmp_path / "Plans d'hôpital & co"
    plans.mkdir()
    shell, shell_was_run = tmp_path / "shell.exe", tmp_path / "shell was run"
    write_program(shell, f"open({ascii(str(shell_was_run))}, 'w').close()")
    bare = {"COMSPEC": str(shell), "PATH": rf"{os.environ['SYSTEMROOT']}\system32", "WINEPATH": ""}
    pc = os.environ | bare | {"USERPROFILE": str(home), "APPDATA": str(home / "Roaming")}
    assert not shutil.which("python", path=pc["PATH"]) and not shutil.which("py", path=pc["PATH"])
    with zipfile.ZipFile(PORTABLE_ZIP) as archive:
        archive.extractall(tmp_path / "Mon hôpital")
    folder = tmp_path / "Mon hôpital" / "HOPLITE"
    assert sorted(each.name for each in folder.iterdir()) == [PROGRAM, "docs", "python"]
    # Windows gives a console to a program of subsystem 3, and none to one of 2.
    for program in (each.joinpath(PROGRAM).read_bytes() for each in (folder, ROOT)):
        assert program[int.from_bytes(program[60:64], "little") + 92] == 2

    # A double-click gives an example, and dropping that gives its results, though it is still open.
    book, results = plans / "Été.xlsx", plans / "Été results.xlsx"
    with double_click(folder / PROGRAM, env=pc) as person:
        person.press("Example")
        person.press("The Paper's Hospital")
        person.name_file("Save", book)
    opened(book)
    saved = book.read_bytes()
    with held_open(book, _WITH_READERS), double_click(folder / PROGRAM, book, env=pc) as person:
        person.sees("Stop")
    assert opened(results) == str(shell)
    assert capacity_in(results) == about(CAPACITY_1) and person.pythons == {folder / "python" / "pythonw.exe"}

    # Again after a move, while the last results are held open.
    folder = folder.rename(tmp_path / "Déplacé ici")
    with results.open("rb"), double_click(folder / PROGRAM, env=pc) as person:
        person.press("Results for a workbook")
        person.name_file("Open", book)
    assert capacity_in(plans / "Été results 2.xlsx") == about(CAPACITY_1) and book.read_bytes() == saved
    assert person.pythons == {folder / "python" / "pythonw.exe"}

    # A workbook that is shared with nobody is read once it has been closed.
    kept = Path(shutil.copy(book, plans / "Kept.xlsx"))
    with held_open(kept, _WITH_NOBODY) as handle, double_click(folder / PROGRAM, kept, env=pc) as person:
        person.sees("Try again", "Close it")
        handle.close()
        person.press("Try again")
    assert capacity_in(plans / "Kept results.xlsx") == about(CAPACITY_1)

    # The same folder sets up the buttons, which the stand-in Excel then uses.
    with_buttons = plans / "Buttons.xlsm"
    with double_click(folder / PROGRAM, env=pc) as person:
        person.press("Set up the buttons")
        person.press("Set up")
        person.press("Make a workbook with buttons", "CBC, HiGHS, Clarabel, Python")
        person.name_file("Save", with_buttons)
    assert str(folder / "python" / "python.exe") in (home / ".xlwings" / "xlwings.conf").read_text("mbcs")
    assert "Route" in run(folder / "python" / "python.exe", "-m", "hoplite_xl", "doctor", env=pc)
    assert not shell_was_run.exists()
    run(folder / "python" / "python.exe", "-c", "import platform; platform.uname()", env=pc)
    assert shell_was_run.exists(), "left to itself, Python does start it"
    pc["COMSPEC"] = os.environ["COMSPEC"]
    said = run(sys.executable, "-m", "tests.windows.real_link", with_buttons, "one_of_each", cwd=ROOT, env=pc)
    seen = json.loads(next(line for line in said.splitlines() if line.startswith("{")))
    assert (seen["button"], seen["formula"]) == ([[], about(WITH_11_THEATRES)], about(WITH_11_THEATRES))

    # An ordinary install has the program too. It shows a problem's cell, and can be stopped.
    paper, before = hoplite_xl.load(PAPER), plans / "Other.xlsx"
    hoplite_xl.write_workbook(paper.with_options(results="Simulat"), before, results=[])
    with double_click(ROOT / PROGRAM, before, status=1) as person:
        person.press("Close", "Options!B")
    hoplite_xl.write_workbook(
        paper.with_options(results="Bookable", runs=200), before, results=[], force=True
    )
    with double_click(ROOT / PROGRAM, before) as person:
        person.sees("Stop", "Working out Bookable")
        person.press("Stop")
    assert not list(plans.glob("Other results*"))
