"""Gives Excel the xlwings add-in, and tells the add-in which Python has HOPLITE.

`xlwings addin install` is not used: it has to start Excel, and it reports success whatever happened.
"""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from ..output import write_files
from ..scenario import HopliteError, OutputError
from .computer import Computer
from .settings import read_settings


def set_up(computer: Computer, may_replace: Callable[[str], bool]) -> list[str]:
    """Make every change or none, and return a sentence for each.

    `may_replace` is asked, with the reason, before the add-in is turned away from another Python.
    """
    try:
        files, changes = _plan(computer, may_replace)
    except OSError as error:
        raise HopliteError(
            f"{error.filename} could not be read: {error.strerror}. Allow access to it, or install HOPLITE "
            "again if it is missing. Nothing was changed."
        ) from None
    try:
        write_files(files, force=True)
    except OutputError as error:
        raise OutputError(f"{error}\nQuit Excel, then run hoplite setup again.") from None
    return changes


def _plan(computer: Computer, may_replace: Callable[[str], bool]) -> tuple[dict[Path, bytes], list[str]]:
    if not computer.is_windows and not computer.has_excel:
        raise HopliteError(
            "Excel has not yet run on this Mac, so nothing was changed. Open Excel once, quit it, and run "
            "hoplite setup again. The other commands work without Excel."
        )
    settings = read_settings(computer)
    if settings.other_python:
        reason = f"{computer.settings_file} tells Excel to use another Python: {settings.other_python}."
        if not may_replace(reason):
            raise HopliteError(
                f"{reason} Other workbooks may rely on it, so nothing was changed. Install HOPLITE in that "
                "Python, or switch to this one with: hoplite setup --force"
            )
    files: dict[Path, bytes] = {}
    changes = []
    for copy in computer.copies:
        if not copy.is_current:
            files[copy.target] = copy.source.read_bytes()
            changes.append(f"Installed {copy.target}")
    if settings.damaged or not settings.choose_our_python:
        files[computer.settings_file] = settings.for_our_python()
        changes.append(f"Set Excel's Python to {computer.interpreter} in {computer.settings_file}")
    for path in [each for each in files if each.is_file()]:
        backup = _unused_backup(computer, path)
        files[backup] = path.read_bytes()
        changes.append(f"Kept the earlier {path.name} as {backup}")
    return files, changes


def _unused_backup(computer: Computer, path: Path) -> Path:
    # Never beside the add-in, where Excel would open it at every start.
    names = (computer.settings_file.with_name(f"{path.name}.backup{number}") for number in count(1))
    return next(each for each in names if not each.exists())
