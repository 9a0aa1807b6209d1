"""The stand-in Excel on top of the real link: cmd.exe, xlwings' DLL and server, pywin32 and COM.

A program of its own, so that a test can end it: python -m tests.windows.real_link WORKBOOK TASK
Its last line is what it saw, as JSON.
"""

import csv
import ctypes
import faulthandler
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pythoncom
import win32api
import win32con
import win32event
from pyopenvba.interpreter._objects import member, method
from pyopenvba.interpreter._values import MISSING, VBAErrorValue, VBAInt, error
from win32com.client import Dispatch

from tests.excel.steps import THEATRES
from tests.excel.test_formulas import VALUES
from tests.stand_ins import add_in
from tests.stand_ins import excel as stand_in
from tests.windows.com_objects import from_com, open_windows, to_com
from tests.windows.running import MOST_SECONDS

SETTINGS = dict(csv.reader((Path.home() / ".xlwings/xlwings.conf").read_text("mbcs").splitlines()))
_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint16), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def _serve_until_ended(process):
    """Excel answers COM calls while it waits."""
    while win32event.MsgWaitForMultipleObjects([process], False, 1000, win32event.QS_ALLINPUT):
        pythoncom.PumpWaitingMessages()


def _activate(command, mode):
    """The DLL's entry point, as the add-in declares it."""
    folders = Path(SETTINGS["INTERPRETER_WIN"]).parents[:2]
    (library,) = (path for folder in folders for path in folder.glob("xlwings64-*.dll"))
    answer = _Variant()
    if ctypes.WinDLL(str(library)).XLPyDLLActivateAuto(ctypes.byref(answer), command.encode("mbcs"), mode):
        raise error(1000, ctypes.wstring_at(answer.pointer))
    return answer.pointer


class RealComputer(add_in.Computer):
    started: dict = {}

    def find_file(self, pattern):
        return next((each.name for each in Path(pattern).parent.glob(Path(pattern).name)), "")

    @method
    def HasFile(self, path):
        return Path(path).is_file()

    @method
    def Setting(self, name):
        return SETTINGS.get(name, "")

    @method
    def Run(self, command, style, wait):
        child = subprocess.Popen(command, creationflags=subprocess.CREATE_NO_WINDOW)
        _serve_until_ended(win32api.OpenProcess(win32con.SYNCHRONIZE, False, child.pid))
        if log := re.search(r'2> "([^"]*)"', command):
            self.log = Path(log[1]).read_text(errors="replace")
        return VBAInt(child.wait(), "Long")

    @method
    def StartServer(self, command):
        self.server = pythoncom.ObjectFromAddress(_activate(command, _START), pythoncom.IID_IDispatch)
        if command not in self.started:
            number = self._ask("Var", self._ask("Eval", "__import__('os').getpid()"))
            self.started[command] = win32api.OpenProcess(win32con.SYNCHRONIZE, False, number)
        return self

    def _ask(self, name, *arguments):
        try:
            found = self.server.GetIDsOfNames(name)
            return self.server.Invoke(found, 0, pythoncom.DISPATCH_METHOD, True, *arguments)
        except pythoncom.com_error as failure:
            raise error(failure.hresult, str(failure)) from None

    @method
    def CallUDF(self, module, function, arguments, book=MISSING, caller=MISSING):
        # xlwings asks the calling cell only for its type information, which any of Windows' objects has.
        places = [] if book is MISSING else [to_com(book), Dispatch("Scripting.Dictionary")]
        return from_com(self._ask("CallUDF", module, function, to_com(arguments), *places))

    def stop_servers(self):
        self.server = None
        for command, process in self.started.items():
            _activate(command, _STOP)
            _serve_until_ended(process)


class RealApplication(stand_in._Application):
    vba_type_name = "Application"

    @member
    def Hwnd(self):
        return VBAInt(self.window, "Long")


def buttons(excel):
    excel.computer.disable_cmd = 2  # so that Python tries cmd.exe first
    seen = {"self-test": excel.press("self-test")}
    for theatres in (11, 10):
        excel[THEATRES] = theatres
        seen[theatres] = [excel.press("capacity-1"), excel["Capacity 1!B1"]]
    return seen


def formulas(excel):
    def calculate(name, *arguments):
        cell = excel.enter(f"HOPLITE_{name}", *arguments)
        if isinstance(cell.result, VBAErrorValue):
            return {"error": cell.result.number, "why": excel.why(cell)}
        return stand_in.to_python(cell.result)

    seen = {"values": [calculate(name, *arguments) for name, arguments, _ in VALUES]}
    seen |= {"table": calculate("TABLE", "Bounds"), "unknown": calculate("BOUND", "Hôpital 病院")}
    excel[THEATRES] = 11
    return seen | {"edited": calculate("CAPACITY")}


def one_of_each(excel):
    excel[THEATRES] = 11
    return {
        "button": [excel.press("capacity-1"), excel["Capacity 1!B1"]],
        "formula": excel.formula("HOPLITE_CAPACITY"),
    }


def main(workbook, task):
    # One at a time: xlwings asks every Excel window that it finds, and another stand-in may not answer.
    turn = win32event.CreateMutex(None, False, "HOPLITE stand-in")
    win32event.WaitForSingleObject(turn, 1000 * MOST_SECONDS // 2)
    faulthandler.dump_traceback_later(MOST_SECONDS - 30, exit=True)
    stand_in.Computer, stand_in._Application = RealComputer, RealApplication
    excel = stand_in.Excel(Path(workbook))
    excel.add_in._intrinsics["environ"] = lambda _, given, __: os.environ.get(given[0], "")
    excel.application.window = open_windows(excel.book)
    try:
        seen = {each.__name__: each for each in (buttons, formulas, one_of_each)}[task](excel)
    finally:
        excel.computer.stop_servers()
    print(json.dumps(seen | {"servers": len(excel.computer.started)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
