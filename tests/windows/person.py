"""A person at Run HOPLITE's real windows."""

import ctypes
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import win32api
import win32con
import win32gui
import win32process

from tests.windows.running import MOST_SECONDS

_FILE_NAME_BOXES = (0x47C, 0x480)


def until(look):
    deadline = time.monotonic() + MOST_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, "it never came"
        time.sleep(0.1)
    return found


def _text_of(control):
    """GetWindowText cannot read another program's edit box. One that is closing may never answer."""
    text = ctypes.create_unicode_buffer(10_000)
    ctypes.windll.user32.SendMessageTimeoutW(control, win32con.WM_GETTEXT, len(text), text, 0, 2_000, None)
    return text.value


def _listed(enumerate_windows, *parent):
    found = []
    enumerate_windows(*parent, lambda window, _: found.append(window) or True, None)
    return found


class Person:
    """`pythons` has each program that showed a window."""

    def __init__(self, process):
        self.process, self.pythons, self._last = process, set(), None

    def _dialogs(self):
        for window in _listed(win32gui.EnumWindows):
            with suppress(win32api.error):  # it closed meanwhile
                is_dialog = win32gui.GetClassName(window) == "#32770" and win32gui.IsWindowVisible(window)
                if is_dialog and window != self._last:
                    owner = win32process.GetWindowThreadProcessId(window)[1]
                    rights = win32con.PROCESS_QUERY_INFORMATION | win32con.PROCESS_VM_READ
                    self.pythons.add(
                        Path(win32process.GetModuleFileNameEx(win32api.OpenProcess(rights, 0, owner), 0))
                    )
                    controls = _listed(win32gui.EnumChildWindows, window)
                    yield window, {_text_of(each).replace("&", ""): each for each in controls}

    def _dialog_with(self, label, words=""):
        def look():
            assert self.process.poll() is None, f"it ended without offering {label}"
            for window, controls in self._dialogs():
                if label in controls and words in "".join(controls):
                    return window, controls
                assert label == "Close" or "Close" not in controls, list(controls)
            return None

        return until(look)

    def sees(self, label, words=""):
        """Waits for a dialog that has this button and these words."""
        self._dialog_with(label, words)

    def press(self, label, words=""):
        self._last, controls = self._dialog_with(label, words)
        win32gui.PostMessage(self._last, win32con.WM_COMMAND, win32gui.GetDlgCtrlID(controls[label]), 0)

    def name_file(self, label, path):
        self._last, _ = self._dialog_with(label)
        controls = _listed(win32gui.EnumChildWindows, self._last)
        box = next(each for each in controls if win32gui.GetDlgCtrlID(each) in _FILE_NAME_BOXES)
        win32gui.SendMessage(box, win32con.WM_SETTEXT, 0, str(path))
        win32gui.PostMessage(self._last, win32con.WM_COMMAND, win32con.IDOK, 0)

    def wait_for_the_end(self):
        def has_ended():
            for _, controls in self._dialogs():
                assert "Close" not in controls, list(controls)
            return self.process.poll() is not None

        until(has_ended)
        return self.process.returncode


@contextmanager
def double_click(program, *dropped, env=None, status=0):
    with subprocess.Popen([program, *dropped], env=env, cwd=Path.home()) as process:
        try:
            person = Person(process)
            yield person
            assert person.wait_for_the_end() == status
        finally:
            process.kill()
