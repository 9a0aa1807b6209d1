"""The decisions that start.py takes. Its programs are pretended here; .ci/run runs them for real."""

import ast
import importlib.util
import runpy
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "start.py"


class Checkout:
    """A folder with start.py in it, whose programs leave their files and do nothing else."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        (folder / "pyproject.toml").write_text("first")
        (folder / "install").mkdir()
        for lock in ("requirements.txt", "requirements-test.txt"):
            (folder / "install" / lock).write_text(lock)
        self.main = runpy.run_path(shutil.copy(SCRIPT, folder))["main"]
        self.script = self.main.__globals__
        self.script.update(run=self._run, describe=self._describe)
        self.pythons = {sys.executable: "3.11 win-amd64 False"}
        self.script["registered_pythons"] = lambda: list(self.pythons)[1:]
        self.pointer = folder / ".venv/Lib/site-packages/_editable_impl_hoplite_xl.pth"
        self.workbook = folder / "out" / "scenario_1.xlsm"
        self.failing = ""
        self.commands: dict[str, list[str]] = {}

    def start(self, *arguments: str) -> tuple[int, list[str]]:
        self.commands = {}
        return self.main(*arguments), list(self.commands)

    def _describe(self, python: object) -> list[str]:
        if python == self.script["PYTHON"]:
            return python.read_text().split() if python.exists() else []
        return self.pythons[python].split()

    def _run(self, *command: object, quiet: bool = False) -> int:
        words = [str(each) for each in command]
        if words[1] == "-c":
            return 0 if Path(words[0]).exists() else 1
        step = words[2] if words[1] == "-m" else words[1]
        if "-e" in words:
            self.pointer.parent.mkdir(parents=True, exist_ok=True)
            self.pointer.write_text(str(self.folder), "utf-8")
            return 0
        self.commands[step] = words
        if step == self.failing:
            return 3
        made = {
            "venv": [self.script["PYTHON"], self.folder / ".venv" / "pyvenv.cfg"],
            "pip": [self.script["HOPLITE"]],
            "workbook": [self.workbook],
        }
        for path in made.get(step, []):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(self.pythons.get(words[0], "new"))
        return 0


@pytest.fixture
def checkout(tmp_path: Path) -> Checkout:
    folder = tmp_path / "Hôpital Á"
    folder.mkdir()
    return Checkout(folder)


def test_a_second_run_installs_nothing_and_keeps_an_edited_workbook(checkout, capsys):
    assert checkout.start() == (0, ["venv", "pip", "setup", "workbook"])
    assert "hoplite" in capsys.readouterr().out
    checkout.workbook.write_text("edited")
    assert checkout.start() == (0, ["setup"])
    assert checkout.workbook.read_text() == "edited"


def test_new_dependencies_are_installed_and_a_broken_environment_is_made_again(checkout):
    checkout.start()
    (checkout.folder / "pyproject.toml").write_text("second")
    assert checkout.start() == (0, ["pip", "setup"])
    checkout.script["LOCK"].write_text("renewed")
    assert checkout.start() == (0, ["pip", "setup"])
    checkout.script["PYTHON"].unlink()
    assert checkout.start()[1][0] == "venv"


def test_tests_get_their_packages_and_arguments_and_give_their_status(checkout):
    checkout.start()
    checkout.failing = "pytest"
    assert checkout.start("test", "-k", "ward") == (3, ["pip", "pytest"])
    assert checkout.commands["pip"][-3:] == [
        "--require-hashes",
        "-r",
        str(Path("install/requirements-test.txt")),
    ]
    assert checkout.commands["pytest"][3:] == ["-n", "auto", "-k", "ward"]
    assert checkout.start() == (0, ["setup"])


def test_the_environment_finds_this_folder_in_any_encoding(checkout):
    checkout.start()
    assert (checkout.pointer.parent / checkout.pointer.read_text("ascii").strip()).samefile(checkout.folder)


@pytest.mark.parametrize(
    ("step", "words"),
    [("venv", "could not be made"), ("pip", "internet connection"), ("workbook", "could not be written")],
)
def test_a_failed_step_stops_with_a_remedy_and_is_tried_again(checkout, capsys, step, words):
    checkout.failing = step
    status, steps = checkout.start()
    assert (status, steps[-1]) == (1, step)
    assert words in capsys.readouterr().err
    checkout.failing = ""
    assert step in checkout.start()[1]


def test_the_workbook_is_written_even_when_set_up_fails(checkout, capsys):
    checkout.failing = "setup"
    assert checkout.start() == (1, ["venv", "pip", "setup", "workbook"])
    assert "Set-up is not finished" in capsys.readouterr().err


def test_a_users_own_folder_called_venv_is_not_cleared(checkout, capsys):
    (checkout.folder / ".venv").mkdir()
    assert checkout.start() == (1, [])
    assert "not a virtual environment" in capsys.readouterr().err


def test_a_python_without_venv(checkout, capsys, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert checkout.start() == (1, [])
    assert "python3-venv" in capsys.readouterr().err


def test_an_old_python_can_parse_the_script():
    ast.parse(SCRIPT.read_text(encoding="utf-8"), feature_version=(3, 6))


@pytest.mark.slow
def test_a_real_python_describes_itself(tmp_path):
    describe = runpy.run_path(str(SCRIPT))["describe"]
    assert describe(sys.executable)[:2] == [sysconfig.get_python_version(), sysconfig.get_platform()]
    assert describe(tmp_path / "python") == []


@pytest.mark.parametrize("found", ["3.10 win-amd64", "3.99 win-amd64", "3.13 win32", "3.13 win-arm64"])
def test_a_python_without_locked_packages_is_refused_until_another_is_installed(checkout, capsys, found):
    checkout.script["WINDOWS"] = True
    checkout.pythons[sys.executable] = f"{found} False"
    assert checkout.start() == (1, [])
    said = capsys.readouterr().err
    assert f"this is Python {found}. Install Python" in said and "64-bit" in said
    checkout.pythons["another"] = "3.12 win-amd64 False"
    assert checkout.start()[0] == 0
    assert checkout.commands["venv"][0] == "another"


def test_the_stores_python_serves_only_until_another_is_installed(checkout):
    checkout.pythons[sys.executable] = "3.13 win-amd64 True"
    checkout.start()
    assert checkout.start() == (0, ["setup"])
    checkout.pythons["another"] = "3.12 win-amd64 False"
    checkout.start()
    assert checkout.commands["venv"][0] == "another"


def test_an_offline_copy_asks_no_index_and_names_the_python_that_it_is_for(checkout, capsys):
    checkout.script["WINDOWS"] = True
    checkout.script["WHEELS"].mkdir()
    checkout.script["OFFLINE_PYTHONS"].write_text("3.13")
    assert checkout.start() == (1, [])
    assert "offline copy of HOPLITE needs Python 3.13, and this is Python 3.11" in capsys.readouterr().err
    checkout.pythons[sys.executable] = "3.13 win-amd64 False"
    assert checkout.start()[0] == 0
    assert "--no-index --find-links wheels" in " ".join(checkout.commands["pip"])


def test_an_unknown_word_gets_the_usage(checkout, capsys):
    assert checkout.start("tset") == (2, [])
    assert "start.py test" in capsys.readouterr().out
