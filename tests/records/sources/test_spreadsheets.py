"""Records in each kind of spreadsheet."""

import shutil
import struct
import subprocess
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from hoplite_xl import storage
from hoplite_xl.records import RecordMapping, import_records
from hoplite_xl.records.sources import spreadsheet
from hoplite_xl.scenario import InputError
from tests.records.extracts import hours, noted, rejected

STAY = {"one_row_per": "episode", "type": "type", "stay": "stay", "stay_in": "days"}
MAPPING = RecordMapping(**STAY, start="in", icu_time="icu", icu_time_in="hours", sheet="R & D")


def saved(book, path):
    book.save(path)
    return path


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A second sheet, a margin, a merged type, lengths in several formats, and an error."""
    book = openpyxl.Workbook()
    book.active["A3"] = "About"
    sheet = book.create_sheet("R & D")
    for row in ([], [], [None, "type", "in", "stay", "icu"]):
        sheet.append(row)
    for days, form in (
        (0.25, "h:mm"),
        (1.25, "h:mm"),
        (2, "[h]:mm"),
        (70.5, "d h:mm"),
        (1, "General"),
        (9, "0"),
    ):
        sheet.append([None, "Eyes", datetime(2025, 3, 1, 8) + timedelta(days), days])
        sheet.cell(sheet.max_row, 4).number_format = form
    sheet["E9"] = "#DIV/0!"
    sheet.merge_cells("B4:B9")
    return saved(book, tmp_path_factory.mktemp("awkward") / "records.xlsx")


def converted(path, suffix):
    if suffix == "xlsx":
        return path
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", suffix, path.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    return path.with_suffix(f".{suffix}")


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_merged_cells_lengths_and_errors(awkward, suffix):
    imported = import_records(converted(awkward, suffix), MAPPING)
    assert hours(imported) == (0, 0, 15 * 24)
    assert list(rejected(imported, f"records.{suffix} (R & D)").values()) == [[9]]


@pytest.mark.slow
def test_an_old_xls_says_that_it_hides_its_errors(awkward):
    imported = import_records(converted(awkward, "xls"), MAPPING)
    assert hours(imported) == (0, 0, 14 * 24)
    assert noted(imported, "errors such as #DIV/0!")


def record(kind, data=b""):
    """As [MS-XLSB] 2.1.4 has it, for fewer than 128 bytes."""
    return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + bytes([len(data)]) + data


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def test_xlsb(tmp_path):
    cells = b""
    for number, row in enumerate([["type", "stay", "icu"], ["Eyes", 1.0, 6.0], [None, 2.0, b"\x07"]]):
        cells += record(0, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<II", column, 0)
            if isinstance(cell, str):
                cells += record(6, place + wide(cell))
            elif cell:
                cells += (
                    record(3, place + cell)
                    if isinstance(cell, bytes)
                    else record(5, place + struct.pack("<d", cell))
                )
    merges = record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", 1, 2, 0, 0)) + record(178)
    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 2)) + record(145) + cells + record(146)
    listing = record(143) + record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Data")) + record(144)
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="rId1" Type="{kinds}/%s" Target="%s"/></Relationships>'
    with zipfile.ZipFile(tmp_path / "records.xlsb", "w") as archive:
        archive.writestr("_rels/.rels", link % ("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/workbook.bin", record(131) + listing + record(157, bytes(26)) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", link % ("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/worksheets/sheet1.bin", sheet + merges + record(130))
    imported = import_records(
        tmp_path / "records.xlsb", RecordMapping(**STAY, icu_time="icu", icu_time_in="hours")
    )
    assert hours(imported) == (0, 3, 33)
    assert noted(imported, "errors such as #DIV/0!")


def test_lengths_in_a_workbook_that_counts_from_1904(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = MAC_EPOCH
    for row in (["type", "stay"], ["A", 1.25], ["A", 0.25]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = "h:mm"
    assert hours(import_records(saved(book, tmp_path / "a.xlsx"), RecordMapping(**STAY))) == (0, 0, 18)


def test_merged_headers_and_a_merged_count_that_counts_once(tmp_path):
    book = openpyxl.Workbook()
    for row in (["type", "n", "stay"], [None, None, "median", "mean"], ["A", 10, 1, 2], ["B", None, 1, 9]):
        book.active.append(row)
    for cells in ("A1:A2", "B1:B2", "C1:D1", "B3:B4"):
        book.active.merge_cells(cells)
    imported = import_records(
        saved(book, tmp_path / "a.xlsx"), RecordMapping(**STAY | {"stay": "stay mean"}, count="n")
    )
    assert (imported.episodes, hours(imported), rejected(imported, "a.xlsx")) == (
        10,
        (0, 0, 48),
        {"No count": [4]},
    )


def test_limits(tmp_path, awkward, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "type"
    with pytest.raises(InputError, match="too large to read"):
        import_records(saved(book, tmp_path / "far.xlsx"), RecordMapping(**STAY))
    monkeypatch.setattr(spreadsheet, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        import_records(awkward, MAPPING)


@pytest.mark.parametrize("name", ["a.xls", "a.XLSB", "a.ods"])
def test_a_scenario_in_another_format_gets_advice(tmp_path, name):
    (tmp_path / name).touch()
    with pytest.raises(InputError, match="save it as .xlsx"):
        storage.load(tmp_path / name)
