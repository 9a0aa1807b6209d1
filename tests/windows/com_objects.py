"""The stand-in Excel's objects as real COM objects, behind the windows in which xlwings looks for Excel."""

import ctypes
import re

import pythoncom
import win32con
import win32gui
import winerror
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue
from win32com.client import VARIANT
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.stand_ins.com import to_python, to_vba

_WM_GETOBJECT, _NATIVE_OBJECT_MODEL = 0x3D, -16
_PUT = pythoncom.DISPATCH_PROPERTYPUT | pythoncom.DISPATCH_PROPERTYPUTREF
# pywin32 first tries each name as a property, and takes it for a method when that is refused.
_NEED_ARGUMENTS = ("Range", "Run")
_MEMBERS = ["Item"]  # a member's id is its place here, and 0 is the default member


def to_com(value):
    if isinstance(value, VBAObject):
        return util.wrap(value, usePolicy=_Served)
    if isinstance(value, VBAArray):
        items = [to_com(each) for each in value.items]
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        shaped = items if value.dimensions == 1 else [items[row::height] for row in range(height)]
        return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, shaped)
    if isinstance(value, VBAErrorValue):
        return VARIANT(pythoncom.VT_ERROR, to_python(value))
    return VARIANT(pythoncom.VT_EMPTY, None) if value is EMPTY else to_python(value)


def from_com(value):
    is_object = isinstance(value, pythoncom.TypeIIDs[pythoncom.IID_IDispatch])
    return util.unwrap(value) if is_object else to_vba(value)


class _Served(policy.BasicWrapPolicy):
    def _wrap_(self, target):
        super()._wrap_(None)
        self._obj_ = target

    def _getdispid_(self, name, flags):
        if name.startswith("_"):
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME)
        if name not in _MEMBERS:
            _MEMBERS.append(name)
        return _MEMBERS.index(name)

    def _invokeex_(self, member, locale, flags, arguments, *_):
        if member == pythoncom.DISPID_NEWENUM:
            return util.NewEnum(list(map(to_com, self._obj_.vba_iterate())))
        name, given = _MEMBERS[member], list(map(from_com, arguments))
        if name in _NEED_ARGUMENTS and not given:
            raise COMException(scode=winerror.DISP_E_BADPARAMCOUNT)
        try:
            if flags & _PUT:
                return self._obj_.vba_set(name, given[-1])
            return to_com(self._obj_.vba_get(name, given))
        except VBARuntimeError as refusal:
            raise COMException(str(refusal), winerror.E_FAIL) from None


def open_windows(book):
    """The main window's handle. Two levels below it, the workbook's window hands out its COM object."""
    served = to_com(book)
    address = int(re.search(r"obj at (\w+)", repr(served))[1], 16)  # pywin32 has no other way to it
    hand_over = ctypes.WinDLL("oleacc").LresultFromObject
    hand_over.argtypes, hand_over.restype = (
        (ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p),
        ctypes.c_ssize_t,
    )

    def answer(window, message, first, second, keep_alive=served):
        if (message, ctypes.c_int32(second).value) == (_WM_GETOBJECT, _NATIVE_OBJECT_MODEL):
            return hand_over(bytes(pythoncom.IID_IDispatch), first, address)
        return win32gui.DefWindowProc(window, message, first, second)

    def window(name, parent=0):
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, answer
        style = win32con.WS_CHILD if parent else 0
        return win32gui.CreateWindow(
            win32gui.RegisterClass(kind), name, style, 0, 0, 1, 1, parent, 0, 0, None
        )

    main = window("XLMAIN")
    window("EXCEL7", window("XLDESK", main))
    return main
