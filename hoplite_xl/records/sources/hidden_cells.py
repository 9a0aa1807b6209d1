"""What python-calamine passes over. It gives errors and uncalculated formulas as blanks, which would count
as no time, and has no merged cells for .ods and .xlsb."""

import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from posixpath import basename
from typing import BinaryIO

from ...reading.values import UNCALCULATED

ERROR = "#ERROR!"

_BLOCK = 2**22
_WITHOUT_VALUE = re.compile(rb"<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?(?:<v ?/>|<v></v>)?</(?:\w+:)?c>")
_XLSX_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_XLSX_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*?)(?:/>|>(.*?</(?:\w+:)?c>))", re.DOTALL)
_REFERENCE = re.compile(rb'\br="([A-Z]*)(\d+)"')
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell\b([^>]*)>")
_ERROR_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
# The records BrtCellError and BrtFmlaError of [MS-XLSB], and BoolErr and Formula of [MS-XLS].
_XLSB_ERROR = re.compile(rb"(?s)(?:\x03\x09|\x0b[\x13-\x7f]).[\x00-\x03]\0\0..\0\0" + _ERROR_CODE)
_XLS_ERRORS = (
    re.compile(rb"(?s)\x05\x02\x08\x00.{6}" + _ERROR_CODE + rb"\x01"),
    re.compile(rb"(?s)\x06\x00.{8}\x02." + _ERROR_CODE + rb"...\xff\xff"),
)
_XLSB_MERGE = re.compile(rb"(?s)\xb0\x01\x10(.{16})")


@dataclass
class HiddenCells:
    """Rows and columns count from 0. `merged` has the first row, last row and first column of each range."""

    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    has_unplaced_errors: bool = False
    is_ods: bool = False


def hidden_cells(file: BinaryIO, sheet: str) -> HiddenCells:
    file.seek(0)
    if file.read(2) != b"PK":
        data = file.read()
        return HiddenCells(has_unplaced_errors=any(each.search(data) for each in _XLS_ERRORS))
    with zipfile.ZipFile(file) as archive:
        if "content.xml" in archive.namelist():
            return _in_ods(archive, sheet)
        part = _part_of(archive, sheet)
        return _in_xlsb(archive.read(part)) if part.endswith(".bin") else _in_xlsx(archive, part)


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(name + rb"""=(["'])(.*?)\1""", tag)
    return unescape(found[2].decode()) if found else ""


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    parts = {basename(name).lower(): name for name in archive.namelist()}
    if "workbook.bin" in parts:  # BrtBundleSh holds the id and then the name, each after its length
        name = sheet.encode("utf-16-le")
        pattern = rb"(?s)\0\0\0((?:[^\0]\0)+)" + re.escape(struct.pack("<I", len(name) // 2) + name)
        ids = [each.decode("utf-16-le") for each in re.findall(pattern, archive.read(parts["workbook.bin"]))]
        links = archive.read(parts["workbook.bin.rels"])
    else:
        tags = re.findall(rb"""<(?:\w+:)?sheet\s(?:[^>"]|"[^"]*")*>""", archive.read(parts["workbook.xml"]))
        ids = [_attribute(tag, rb":id") for tag in tags if _attribute(tag, rb"\sname") == sheet]
        links = archive.read(parts["workbook.xml.rels"])
    targets = {_attribute(tag, rb"\sId"): _attribute(tag, b"Target") for tag in links.split(b"<")}
    target = next(targets[each] for each in ids if each in targets).lstrip("/").lower()
    return next(name for name in archive.namelist() if name.lower() in (target, f"xl/{target}"))


def _whole_rows(archive: zipfile.ZipFile, part: str, row_end: bytes) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as file:
        while block := file.read(_BLOCK):
            rows, end, rest = (rest + block).rpartition(row_end)
            yield rows + end
    yield rest


def _in_xlsx(archive: zipfile.ZipFile, part: str) -> HiddenCells:
    found, row = HiddenCells(), -1
    for block in _whole_rows(archive, part, b"row>"):
        # One letter is ruled out far faster than a tag.
        has_any = b'"e"' in block or (b"f" in block and _WITHOUT_VALUE.search(block))
        first = _XLSX_ROW.search(block)
        if not has_any and first and _REFERENCE.search(first[1]):  # rows have numbers, so none need counting
            continue
        pieces = _XLSX_ROW.split(block)
        for attributes, cells in zip(pieces[1::2], pieces[2::2], strict=True):
            row = int(number[2]) - 1 if (number := _REFERENCE.search(attributes)) else row + 1
            if has_any and (b't="e"' in cells or _WITHOUT_VALUE.search(cells)):
                found.cells |= {(row, column): text for column, text in _marks_in(cells)}
    return found


def _marks_in(row: bytes) -> Iterator[tuple[int, str]]:
    column = 0
    for attributes, content in _XLSX_CELL.findall(row):
        column += 1
        if reference := _REFERENCE.search(attributes):
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reference[1][::-1]))
        if b't="e"' in attributes:
            yield column - 1, ERROR
        elif b't="str"' not in attributes and _WITHOUT_VALUE.search(content):
            yield column - 1, UNCALCULATED


def _in_xlsb(data: bytes) -> HiddenCells:
    after_cells = data[data.rfind(b"\x92\x01\x00") :]  # BrtEndSheetData
    ranges = (struct.unpack("<4I", each) for each in _XLSB_MERGE.findall(after_cells))
    return HiddenCells({}, [each[:3] for each in ranges], bool(_XLSB_ERROR.search(data)))


def _in_ods(archive: zipfile.ZipFile, sheet: str) -> HiddenCells:
    found = HiddenCells(is_ods=True)
    row, is_wanted = 0, False
    for block in _whole_rows(archive, "content.xml", b"</table:table-row>"):
        for number, text in enumerate(block.split(b"<table:table ")):
            if number:
                row, is_wanted = 0, _attribute(text[:2000], b"table:name") == sheet
            if not is_wanted:
                continue
            if not any(each in text for each in (b"rows-repeated", b"rows-spanned", b'type="error"')):
                row += text.count(b"</table:table-row>")
                continue
            for cells in re.split(rb"<table:table-row(?=[ />])", text)[1:]:
                repeats = _times(cells.partition(b">")[0], b"rows-repeated")
                if b"rows-spanned" in cells or b'type="error"' in cells:
                    _mark_ods_row(found, range(row, row + min(repeats, 2**20)), cells)
                row += repeats
    return found


def _mark_ods_row(found: HiddenCells, rows: range, cells: bytes) -> None:
    column = 0
    for attributes in _ODS_CELL.findall(cells):
        repeats = _times(attributes, b"columns-repeated")
        if b'type="error"' in attributes:
            found.cells |= {(row, column + n): ERROR for row in rows for n in range(min(repeats, 64))}
        if (height := _times(attributes, b"rows-spanned")) > 1:
            found.merged.append((rows[0], rows[0] + height - 1, column))
        column += repeats


def _times(attributes: bytes, name: bytes) -> int:
    return int(_attribute(attributes, name) or 1) if name in attributes else 1
