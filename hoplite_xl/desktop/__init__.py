"""Run HOPLITE: the program to double-click, or to drop a workbook on. It needs no macros and no console."""

import os
import sys


def main() -> int:
    # pythonw.exe has no streams, and libraries expect some.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    if sys.platform == "win32":
        from ..machine.shell import forgo_shell

        forgo_shell()
        from .windows import WindowsScreen as Screen
    else:
        from .terminal import TerminalScreen as Screen
    from .program import run

    return run(Screen(), sys.argv[1:])
