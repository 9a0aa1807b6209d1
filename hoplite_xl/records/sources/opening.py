"""Opens a file of records by what it holds, whatever its name ends in."""

from pathlib import Path

from ...reading.text import refusal, unreadable
from .cells import Source
from .csv_file import SAMPLE_BYTES, CsvFile
from .spreadsheet import Spreadsheet


def open_source(path: Path, sheet: str | None) -> Source:
    try:
        with path.open("rb") as file:
            start = file.read(SAMPLE_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None
    if start.startswith(b"PK\x03\x04"):
        return Spreadsheet(path, sheet)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(path.name, "it is an old .xls, or has a password. Save it as .xlsx without one.")
    return CsvFile(path, start)
