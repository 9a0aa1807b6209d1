"""A long run's progress in Excel's status bar, and stopping it. A run ends before its sheet is written."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import monotonic

from .. import progress
from .open_book import OpenBook

_SECONDS_BETWEEN_UPDATES = 1.0
_ESCAPE, _IS_OR_WAS_DOWN = 0x1B, 0x8001


class Stopped(Exception):
    """The user stopped a long run. It is no HopliteError, which would be kept as the question's answer."""


@contextmanager
def progress_shown(excel: OpenBook) -> Iterator[None]:
    """Excel waits for Python on Windows and takes no clicks, so there the keyboard is asked directly."""
    if not excel.on_mac:
        how = " Hold Esc to stop."
    else:
        how = "" if excel.description.is_release_1 else " Press any HOPLITE button to stop."
    last_update, is_shown = monotonic(), False

    def show(done: float) -> None:
        nonlocal last_update, is_shown
        if escape_is_pressed(excel) and is_shown:  # an Esc from before the run was not meant for it
            raise Stopped
        if monotonic() - last_update >= _SECONDS_BETWEEN_UPDATES:
            last_update, is_shown = monotonic(), True
            if excel.show_progress(f"HOPLITE is working: {done:.0%} done.{how}"):
                raise Stopped

    try:
        with progress.shown_by(show):
            yield
    finally:
        if is_shown:
            with suppress(Exception):  # the run's own outcome matters more
                excel.show_progress("")


def escape_is_pressed(excel: OpenBook) -> bool:
    """In this Excel, and not in a program that the user has turned to meanwhile."""
    is_pressed = False
    if sys.platform == "win32":
        import ctypes

        windows = ctypes.windll.user32
        if windows.GetAsyncKeyState(_ESCAPE) & _IS_OR_WAS_DOWN:
            front, process, kind = (
                windows.GetForegroundWindow(),
                ctypes.c_ulong(),
                ctypes.create_unicode_buffer(9),
            )
            windows.GetWindowThreadProcessId(front, ctypes.byref(process))
            windows.GetClassNameW(front, kind, len(kind))
            # Windows puts a window of its own in place of one that is not responding.
            is_pressed = process.value == excel.process_id or kind.value == "Ghost"
    return is_pressed
