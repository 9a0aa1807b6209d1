"""Opens a file of records by what it holds, whatever its name ends in."""

from pathlib import Path

from ...reading.open_files import FileRefused, open_shared
from ...reading.text import unreadable
from .cells import Source
from .csv_file import SAMPLE_BYTES, CsvFile

_SPREADSHEET_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_source(path: Path, sheet: str | None, code_page: str | None) -> Source:
    try:
        with open_shared(path) as file:
            start = file.read(SAMPLE_BYTES)
    except PermissionError as error:
        raise FileRefused(unreadable(path, error).problems) from None
    except OSError as error:
        raise unreadable(path, error) from None
    if start.startswith(_SPREADSHEET_STARTS):
        from .spreadsheet import Spreadsheet

        return Spreadsheet(path, sheet)
    return CsvFile(path, start, code_page)
