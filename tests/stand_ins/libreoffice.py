"""LibreOffice as a second stand-in: it has real cells, which call the workbook's VBA and recalculate."""

import json
import shutil
import subprocess
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pyopenvba import ExcelFile, VBAModuleKind

from .excel import modules_of
from .tools import MOST_SECONDS, libreoffice, require_uno
from .windows import udf_server

_REPLACED = {
    # The add-in, and the shell.
    "Then Connect": "Then Set server = New XLPy",
    'Application.Run("xlwings.xlam!XLPy")': "Nothing",
    'Application.Run("xlwings.xlam!GetConfig", key)': "key",
    'Application.Run "xlwings.xlam!RunPython",': "NoRunPython",
    # LibreOffice lets go of a module's private objects when a macro ends.
    "Private answers As": "Global answers As",
    # LibreOffice 7.4 has no Value2, reads a cell's error as 0, and shows VBA's errors as text.
    "cell.Value2": "ValueOrError(cell)",
    ".Value2": ".Value",
    "FormulaValue = CVErr(": "FormulaValue = CellError(",
}
_STAND_IN = """Attribute VB_Name = "StandIn"
Global bridge As Object
Public Sub KeepServer(given)
    Set bridge = given
End Sub
Public Function ValueOrError(cell)
    ValueOrError = cell.Value
    If cell.CellRange.getCellByPosition(0, 0).getError() Then ValueOrError = CVErr(2015)
End Function
Public Function CellError(number)
    CellError = bridge.callFunction("error", Array(number))
End Function
Public Sub NoRunPython(code)
    Err.Raise 1004, , "LibreOffice has no ribbon"
End Sub
"""
_XLPY = """Public Function CallUDF(moduleName, functionName, arguments)
    Dim answer, table(), down, across
    answer = bridge.callFunction(moduleName, Array(functionName, arguments))
    If IsArray(answer) Then
        ReDim table(UBound(answer), UBound(answer(0)))
        For down = 0 To UBound(table, 1)
            For across = 0 To UBound(table, 2)
                table(down, across) = answer(down)(across)
            Next
        Next
        answer = table
    End If
    CallUDF = answer
End Function
"""


def without_add_in(path: Path, folder: Path) -> Path:
    copy = Path(shutil.copy(path, folder))
    with ExcelFile(copy) as book:
        for name, source in modules_of(path).items():
            for ours, replacement in _REPLACED.items():
                source = source.replace(ours, replacement)
            assert "xlwings.xlam" not in source
            book.set_module(name, source)
        book.vba_project().add_module("StandIn", _STAND_IN.replace("\n", "\r\n"))
        book.vba_project().add_module("XLPy", _XLPY.replace("\n", "\r\n"), kind=VBAModuleKind.other)
        book.save()
    return copy


def _as_com(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_as_com, value))
    return float(value) if type(value) is int else value


class Calc:
    """Cells by their place, such as "Wards!B5". One that shows an error gives {"error": its text}."""

    def __init__(self, driver: subprocess.Popen[str]) -> None:
        self._driver = driver
        self.functions_called: list[str] = []

    def _say(self, message: object) -> None:
        print(json.dumps(message), file=self._driver.stdin, flush=True)

    def do(self, *command: object) -> Any:
        self._say(command)
        while line := self._driver.stdout.readline():
            match json.loads(line):
                case {"call": [module, function, arguments]}:
                    self.functions_called.append(function)
                    if function == "calculate_kept":
                        # LibreOffice passes 0 for an argument that is skipped between two commas.
                        arguments[-1] = [None if each == 0 else each for each in arguments[-1]]
                    self._say(udf_server().CallUDF(module, function, _as_com(arguments)))
                case {"answer": answer}:
                    return answer
        raise RuntimeError(f"LibreOffice failed or hung on {command}")

    def open(self, path: Path) -> None:
        """And calculate every formula, so that no stored value can pass for an answer."""
        self.do("open", path.as_uri())

    def __getitem__(self, place: str) -> Any:
        return self.do("get", place)

    def __setitem__(self, place: str, typed: object) -> None:
        self.do("set", place, typed)


@contextmanager
def running_calc() -> Iterator[Calc]:
    pipe = f"hoplite{uuid.uuid4().hex}"
    command = [require_uno(), "-I", str(Path(__file__).with_name("uno_driver.py")), pipe]
    with (
        libreoffice(f"--accept=pipe,name={pipe};urp;"),
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as driver,
    ):
        watchdog = threading.Timer(2 * MOST_SECONDS, driver.kill)
        watchdog.start()
        try:
            yield Calc(driver)
        finally:
            watchdog.cancel()
            driver.kill()
