"""The computer that HOPLITE runs on, and where Excel and xlwings keep their files on it."""

import importlib.metadata
import importlib.util
import locale
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ..scenario import HopliteError
from .shell import shell_answers

if sys.platform == "win32":
    import winreg

    def _opened(key: str) -> winreg.HKEYType:
        root, _, path = key.partition("\\")
        return winreg.OpenKey(getattr(winreg, root), path)


System = Literal["Windows", "macOS"]

ADDIN = "xlwings.xlam"
START_AGAIN = 'run start.py again (on Windows, double-click "Set up HOPLITE")'
_MAC_OFFICE = "Library/Group Containers/UBF8T346G9.Office"
_MAC_STARTUP = ("User Content.localized/Startup.localized/Excel", "User Content/Startup/Excel")
_IMPORT_SECONDS = 120
_EXCEL_PROGRAM = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_STORE_OFFICE = "Packages/Microsoft.Office.Desktop_8wekyb3d8bbwe"


def registry_value(key: str, name: str) -> object:
    """A value in the Windows registry, or None. The key starts with its root, such as HKEY_CURRENT_USER."""
    if sys.platform == "win32":
        with suppress(OSError), _opened(key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    return None


def registry_subkeys(key: str) -> list[str]:
    if sys.platform == "win32":
        with suppress(OSError), _opened(key) as opened:
            return [winreg.EnumKey(opened, at) for at in range(winreg.QueryInfoKey(opened)[0])]
    return []


def import_problem(interpreter: Path, imports: str) -> str | None:
    """Why a fresh Python, started as Excel starts it, cannot run these statements. None if it can."""
    # Excel does not see the variables of this terminal, hence -E.
    command = [str(interpreter), "-E", "-c", imports]
    try:
        run = subprocess.run(
            command,
            cwd=interpreter.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_IMPORT_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        return f"no answer in {_IMPORT_SECONDS} seconds"
    except OSError as error:
        return error.strerror or str(error)
    if run.returncode == 0:
        return None
    lines = run.stderr.decode(locale.getencoding(), "replace").strip().splitlines()
    return lines[-1] if lines else f"exit status {run.returncode}"


def load_library(path: Path, bits: int) -> None:
    """Raises OSError if it is blocked. A 64-bit Python can only read a DLL of 32 bits."""
    path.read_bytes()
    if sys.platform == "win32" and bits == 64 and sys.maxsize > 2**32:
        import ctypes

        ctypes.WinDLL(str(path))


@dataclass(frozen=True)
class Computer:
    """A computer that Excel runs on. All that is asked of the system goes through here."""

    system: System
    home: Path
    interpreter: Path
    xlwings_folder: Path
    xlwings_version: str
    encoding: str
    environment: Mapping[str, str] = field(default_factory=dict, repr=False)
    chosen_startup_folder: Path | None = None
    registry_value: Callable[[str, str], object] = registry_value
    import_problem: Callable[[Path, str], str | None] = import_problem
    # The installation that the interpreter's virtual environment was made from.
    base_python: str = ""
    load_library: Callable[[Path, int], None] = load_library
    registry_subkeys: Callable[[str], list[str]] = registry_subkeys
    shell_answers: Callable[[], bool] = shell_answers

    @property
    def is_windows(self) -> bool:
        return self.system == "Windows"

    @property
    def settings_file(self) -> Path:
        folder = ".xlwings" if self.is_windows else "Library/Containers/com.microsoft.Excel/Data"
        return self.home / folder / "xlwings.conf"

    @property
    def startup_folder(self) -> Path:
        """Excel opens every file in here when it starts."""
        if self.chosen_startup_folder:
            return self.chosen_startup_folder
        if self.is_windows:
            roaming = self.environment.get("APPDATA") or self.home / "AppData/Roaming"
            return Path(roaming, "Microsoft/Excel/XLSTART")
        folders = [self.home / _MAC_OFFICE / each for each in _MAC_STARTUP]
        return next((each for each in folders if each.is_dir()), folders[0])

    @property
    def has_excel(self) -> bool:
        if self.is_windows:
            registered = self.registry_value(r"HKEY_CLASSES_ROOT\Excel.Application\CLSID", "")
            return registered is not None or self.has_store_excel
        # macOS makes this folder when Excel first runs.
        return self.settings_file.parent.is_dir()

    @property
    def has_store_excel(self) -> bool:
        for root in ("HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"):
            if program := self.registry_value(rf"{root}\{_EXCEL_PROGRAM}", ""):
                return _is_from_the_store(program)
        # This folder can outlast the Store's Office, so it counts only when no other Excel is listed.
        local = self.environment.get("LOCALAPPDATA") or self.home / "AppData/Local"
        return Path(local, _STORE_OFFICE).is_dir()

    @property
    def has_store_python(self) -> bool:
        return _is_from_the_store(self.base_python)

    @property
    def copies(self) -> tuple["Copy", ...]:
        """What `xlwings addin install` and, on macOS, `xlwings runpython install` would copy."""
        addin = Copy("Add-in", self.xlwings_folder / "addin" / ADDIN, self.startup_folder / ADDIN)
        if self.is_windows:
            return (addin,)
        script = f"xlwings-{self.xlwings_version}.applescript"
        scripts = self.home / "Library/Application Scripts/com.microsoft.Excel"
        return addin, Copy("Button script", self.xlwings_folder / script, scripts / script)


def _is_from_the_store(path: object) -> bool:
    return "\\windowsapps\\" in str(path).lower()


@dataclass(frozen=True)
class Copy:
    """A file of the xlwings package that Excel needs a copy of."""

    subject: str
    source: Path
    target: Path

    @property
    def is_current(self) -> bool:
        return self.target.is_file() and self.target.read_bytes() == self.source.read_bytes()


def reinstall(packages: str, interpreter: Path | None = None) -> str:
    """The remedy for a damaged package."""
    python = str(interpreter or sys.executable)
    environment = Path(python).parent.parent
    if any(Path(python).parent.glob("python*._pth")):  # the portable folder, which has no pip
        return f"Quit Excel, and extract HOPLITE's zip again in place of {environment}."
    # start.py leaves this mark. pip alone would stray from its locked versions, and needs the internet.
    if any(environment.glob("installed-*")):
        return f"Quit Excel, delete the folder {environment}, and {START_AGAIN}."
    python = f'"{python}"' if " " in python else python
    return f"Install it again: {python} -m pip install --force-reinstall {packages}"


def this_computer(startup_folder: Path | None = None) -> Computer | None:
    """None where Excel does not run."""
    systems: dict[str, System] = {"win32": "Windows", "darwin": "macOS"}
    if sys.platform not in systems:
        return None
    # Found without being imported: a damaged xlwings must not stop the doctor.
    package = importlib.util.find_spec("xlwings")
    if package is None or package.origin is None:
        raise HopliteError("the xlwings package is missing from this Python. Install HOPLITE again.")
    python = Path(sys.executable)
    return Computer(
        system=systems[sys.platform],
        home=Path.home(),
        # Not resolved: behind a virtual environment's link is a Python without HOPLITE.
        # Run HOPLITE uses pythonw.exe, whose errors the add-in could not show.
        interpreter=python.with_name("python.exe") if python.name.lower() == "pythonw.exe" else python,
        xlwings_folder=Path(package.origin).parent,
        xlwings_version=importlib.metadata.version("xlwings"),
        encoding=locale.getencoding(),
        environment=os.environ,
        chosen_startup_folder=startup_folder,
        base_python=sys.base_prefix,
    )
