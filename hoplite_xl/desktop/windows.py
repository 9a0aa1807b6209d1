"""The program's dialogs on Windows, through pywin32: python.org's embeddable Python has no tkinter."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any

import win32con as con
import win32gui as gui

from ..machine.shell import shell_restored
from ..scenario import HopliteError
from ..storage import TABLE_SUFFIXES
from .screen import Cancelled, Outcome, Say

assert sys.platform == "win32"

# Controls' ids. The dialog ends with that of a choice, or with IDCANCEL.
_TEXT, _FIRST_CHOICE, _FINISHED = 100, 200, 300
# In dialog units, of which a character takes about 4 by 8.
_WIDTH, _MARGIN, _BUTTON, _LINE, _MOST_LINES = 340, 8, 16, 9, 20
_READABLE = f"Workbooks, projects and tables\0*.project;*{';*'.join(TABLE_SUFFIXES)}\0"


class WindowsScreen:
    def tell(self, text: str) -> None:
        _dialog(text, [], "Close")

    def choose(self, text: str, choices: Sequence[str]) -> str:
        pressed = _dialog(text, choices, "Cancel")
        if pressed < _FIRST_CHOICE:
            raise Cancelled
        return choices[pressed - _FIRST_CHOICE]

    def file_to_read(self, title: str) -> Path:
        return _file(gui.GetOpenFileNameW, con.OFN_FILEMUSTEXIST, Title=title, Filter=_READABLE)

    def file_to_write(self, title: str, suggested: str) -> Path:
        suffix = Path(suggested).suffix
        kinds = f"Excel workbook\0*{suffix}\0"
        return _file(gui.GetSaveFileNameW, con.OFN_PATHMUSTEXIST, Title=title, Filter=kinds, File=suggested)

    def working(self, work: Callable[[Say], Outcome]) -> Outcome:
        """The work has a thread of its own, so that the window goes on answering."""
        outcome: Future[Outcome] = Future()
        stop = Event()

        def carry_out(window: int) -> None:
            def say(line: str) -> None:
                if stop.is_set():
                    raise Cancelled
                gui.SetDlgItemText(window, _TEXT, line)

            try:
                outcome.set_result(work(say))
            except BaseException as error:
                outcome.set_exception(error)
            gui.PostMessage(window, con.WM_COMMAND, _FINISHED, 0)

        def ask_to_stop(window: int) -> None:
            stop.set()
            gui.SetDlgItemText(window, _TEXT, "Stopping")

        _dialog(
            "Working", [], "Stop", lambda window: Thread(target=carry_out, args=[window]).start(), ask_to_stop
        )
        if stop.is_set():
            raise Cancelled
        return outcome.result()

    def open(self, path: Path) -> None:
        with shell_restored():
            os.startfile(path.absolute())


def _dialog(
    text: str,
    choices: Sequence[str],
    way_out: str,
    on_start: Callable[[int], None] = lambda _: None,
    on_way_out: Callable[[int], None] | None = None,
) -> int:
    def start(window: int, *_: int) -> bool:
        gui.SetDlgItemText(window, _TEXT, text.replace("\n", "\r\n"))
        on_start(window)
        return True

    def command(window: int, _: int, source: int, __: int) -> bool:
        control = source & 0xFFFF
        if control == con.IDCANCEL and on_way_out:
            on_way_out(window)
        elif control == con.IDCANCEL or control >= _FIRST_CHOICE:
            gui.EndDialog(window, control)
        return True

    handlers = {con.WM_INITDIALOG: start, con.WM_COMMAND: command}
    return int(gui.DialogBoxIndirect(0, _template(text, choices, way_out), 0, handlers))


def _template(text: str, choices: Sequence[str], way_out: str) -> list[Any]:
    """Text that scrolls and can be copied, above a column of buttons."""
    inside, shown = _WIDTH - 2 * _MARGIN, con.WS_CHILD | con.WS_VISIBLE | con.WS_TABSTOP
    lines = 1 + sum(1 + len(line) // (inside // 4) for line in text.split("\n"))
    height = _LINE * min(lines, _MOST_LINES)
    style = shown | con.ES_MULTILINE | con.ES_READONLY | (con.WS_VSCROLL if lines > 4 else 0)
    box = ["EDIT", "", _TEXT, (_MARGIN, _MARGIN, inside, height), style]
    buttons, top = [], height + 2 * _MARGIN
    for control, label in (*enumerate(choices, _FIRST_CHOICE), (con.IDCANCEL, way_out)):
        buttons.append(["BUTTON", label, control, (_WIDTH // 4, top, _WIDTH // 2, _BUTTON), shown])
        top += _BUTTON + _MARGIN // 2
    frame = con.WS_POPUP | con.WS_CAPTION | con.WS_SYSMENU | con.WS_MINIMIZEBOX | con.WS_VISIBLE
    frame |= con.DS_MODALFRAME | con.DS_CENTER | con.DS_SETFONT | con.DS_SETFOREGROUND
    head = ["HOPLITE", (0, 0, _WIDTH, top + _MARGIN // 2), frame, con.WS_EX_APPWINDOW, (9, "Segoe UI")]
    return [head, *buttons, box]  # the first control has the focus


def _file(ask: Callable[..., Any], flags: int, **settings: str) -> Path:
    from win32com.shell import shell, shellcon

    with suppress(Exception):  # or it would offer HOPLITE's own folder
        settings["InitialDir"] = shell.SHGetFolderPath(0, shellcon.CSIDL_PERSONAL, None, 0)
    try:
        return Path(
            ask(Flags=flags | con.OFN_EXPLORER | con.OFN_HIDEREADONLY | con.OFN_NOCHANGEDIR, **settings)[0]
        )
    except gui.error as error:
        if error.winerror:
            raise HopliteError(f"Windows could not ask for a file (error {error.winerror}).") from None
        raise Cancelled from None
