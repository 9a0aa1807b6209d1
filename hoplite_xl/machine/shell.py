"""Keeps Python from cmd.exe, which waits for a key in a hidden window where policy forbids it.

Libraries ask `platform` about the system as they load. On Windows that runs `cmd /c ver`, and does without
if there is no such program. The Pythons that this one starts inherit the variable.
"""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

_USUAL = os.environ.get("COMSPEC", "")
_TRIAL_SECONDS = 5


@cache
def shell_answers() -> bool:
    """Whether cmd.exe runs a command as the xlwings add-in gives it one."""
    try:
        run = subprocess.run(
            ["cmd.exe", "/C", "exit", "7"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_TRIAL_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return run.returncode == 7


def forgo_shell() -> None:
    os.environ["COMSPEC"] = rf"{__file__}\absent.exe"


@contextmanager
def shell_restored() -> Iterator[None]:
    """For starting a program that is not ours."""
    os.environ["COMSPEC"] = _USUAL
    try:
        yield
    finally:
        forgo_shell()
