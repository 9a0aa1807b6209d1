"""Reading a file that another program has open."""

import os
import sys
from pathlib import Path
from typing import BinaryIO

from ..scenario import InputError

_TO_READ, _SHARING_ALL, _IF_IT_EXISTS = 0x80000000, 7, 3


class FileRefused(InputError):
    """The system would not let a file be read. It may, once another program has closed it."""


def open_shared(path: Path) -> BinaryIO:
    """Excel holds a file on OneDrive with the right to delete it. Python's own `open` will not share that."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create.argtypes, create.restype = (LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE), HANDLE
        handle = create(str(path), _TO_READ, _SHARING_ALL, None, _IF_IT_EXISTS, 0, None)
        if handle == HANDLE(-1).value:
            code = ctypes.get_last_error()
            raise ctypes.WinError(code, ctypes.FormatError(code).rstrip(". "))
        return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")
    return path.open("rb")
