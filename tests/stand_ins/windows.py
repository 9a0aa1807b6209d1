"""xlwings' own Windows code, on any platform: pywin32 is stubbed, and the caller supplies the COM objects."""

import ctypes
import datetime
import importlib
import sys
from functools import cache
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

from hoplite_xl.excel import import_xlwings

xlwings = import_xlwings()

_STUBBED = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com"
_UNDER_WIN32COM = ("client", "server", "server.dispatcher", "server.policy", "server.util")
_REAL = ("_win32patch", "_xlwindows", "udfs", "com_server")


class ComError(Exception):
    """What pywin32 raises when Excel refuses a call."""


def _pywin32() -> dict[str, MagicMock]:
    stubs = {name: MagicMock(name=name) for name in _STUBBED.split()}
    for name in _UNDER_WIN32COM:
        parent, _, last = f"win32com.{name}".rpartition(".")
        stubs[f"win32com.{name}"] = getattr(stubs[parent], last)
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    stubs["pywintypes"].configure_mock(TimeType=datetime.datetime, com_error=ComError)
    stubs["win32com.client"].Dispatch = lambda com_object: com_object
    stubs["win32com.server.util"].unwrap.side_effect = ValueError("not a wrapped Python object")
    stubs["win32process"].GetWindowThreadProcessId = lambda window: (0, window)
    return stubs


def windows_modules() -> SimpleNamespace:
    """As Windows loads them, with the exit handler that ends other Excels."""
    stubs = _pywin32()
    hidden = {name: sys.modules.pop(name) for name in stubs if name in sys.modules}
    sys.modules.update(stubs)
    try:
        with patch.multiple(ctypes, oledll=MagicMock(), windll=MagicMock(), PyDLL=MagicMock(), create=True):
            for name in _REAL:
                sys.modules.pop(f"xlwings.{name}", None)
            loaded = SimpleNamespace(**{name: importlib.import_module(f"xlwings.{name}") for name in _REAL})
    finally:
        for name in stubs:
            del sys.modules[name]
        sys.modules.update(hidden)
    xlwings.engines.add(xlwings.Engine(impl=loaded._xlwindows.engine))
    return loaded


@cache
def _modules() -> SimpleNamespace:
    loaded = windows_modules()
    import_xlwings()
    return loaded


def xlwings_book(com_book: object) -> xlwings.Book:
    return xlwings.Book(impl=_modules()._xlwindows.Book(com_book))


@cache
def udf_server() -> object:
    """What the add-in's XLPy stands for. Our formulas get the real decorators, which only Windows has."""
    modules = _modules()
    with patch.multiple(xlwings, func=modules.udfs.xlfunc, arg=modules.udfs.xlarg, ret=modules.udfs.xlret):
        importlib.reload(importlib.import_module("hoplite_xl.excel.formulas"))
    return modules.com_server.XLPython()
