"""Keeps Python from cmd.exe, which waits for a key in a hidden window where policy forbids it.

Libraries ask `platform` about the system as they load. On Windows that runs `cmd /c ver`, and does without
if there is no such program. The Pythons that this one starts inherit the variable.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

_USUAL = os.environ.get("COMSPEC", "")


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
