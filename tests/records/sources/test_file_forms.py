"""The forms in which extracts are saved give the same answer, or a message that names the cause."""

from dataclasses import replace
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from hoplite_xl.records import import_records
from hoplite_xl.scenario import InputError
from tests.records.extracts import (
    EPISODE_HEADER,
    EPISODES,
    at,
    episode,
    hours,
    import_episodes,
    noted,
    rejected,
    write,
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_separators_and_a_title(tmp_path, encoding, separator):
    lines = ["Extract for March", "", EPISODE_HEADER.upper(), episode(ward="Süd"), episode("P2", icu=99)]
    path = write(tmp_path, [line.replace(",", separator) + "\r" for line in lines], encoding=encoding)
    imported = import_records(path, EPISODES)
    assert imported.scenario.wards[0].name == "Süd"
    assert list(rejected(imported).values()) == [[5]]


def test_an_accent_far_down_a_windows_file(tmp_path):
    lines = [EPISODE_HEADER, *(episode(n) for n in range(6000)), episode(ward="Süd")]
    imported = import_records(write(tmp_path, lines, encoding="cp1252"), EPISODES)
    assert imported.scenario.types[0].sub_types[0].wards == ("East", "Süd")
    assert noted(imported, "read as Windows-1252")


def test_a_stray_quote_does_not_hide_rows_or_leak_them(tmp_path):
    imported = import_episodes(tmp_path, episode(), episode("A", drg='"Hip'), episode("SECRET", drg='Knee"'))
    assert noted(imported, "stray quote")
    assert "SECRET" not in str(imported.to_dict())


def test_a_workbook_with_real_dates_times_and_errors(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "About"
    sheet = book.create_sheet("Data")
    start = datetime(2025, 3, 1, 8)
    sound = ["Ortho", 470, "East", start, start + timedelta(hours=48)]
    for row in ([], EPISODE_HEADER.split(","), [1, *sound, time(1, 30), timedelta(hours=26)], []):
        sheet.append(row)
    sheet.append([2, *sound, 1.125, None])
    sheet.append([3, *sound, 1, "#DIV/0!"])
    path = tmp_path / "records.xlsx"
    book.save(path)
    imported = import_records(path, replace(EPISODES, sheet="data"))
    assert hours(imported) == (1.3125, 13, 33.6875)
    assert rejected(imported, "records.xlsx (Data)") == {'"icu" cannot be read as a number of hours': [6]}
    with pytest.raises(InputError, match='Did you mean "Data"'):
        import_records(path, replace(EPISODES, sheet="Date"))


def test_a_formula_that_was_never_calculated_is_not_a_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in (EPISODE_HEADER, episode(), episode("P2", icu="=2*12")):
        book.active.append(row.split(","))
    book.save(tmp_path / "records.xlsx")
    with pytest.raises(InputError, match="row 3: .*no stored value"):
        import_records(tmp_path / "records.xlsx", EPISODES)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "none of the columns"),
        (EPISODE_HEADER.encode(), "no rows under its header"),
        (episode("SECRET").encode(), "none of the columns"),
        (b"PK\x03\x04broken", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0", "cannot be read as a workbook"),
        (b"<?xml version='1.0'?><Workbook/>", "XML or a web page"),
        (b"\x89PNG\r\n\x00\x01 and more", "not text"),
        (EPISODE_HEADER.replace("drg", "drgs").encode(), 'no column "drg". Did you mean "drgs"'),
        (f"{EPISODE_HEADER},icu\n{episode()},1".encode(), 'two columns "icu"'),
        (f'{EPISODE_HEADER}\n{episode()}\n"SECRET,{at(0)}\n'.encode(), "row 3: a quote is never closed"),
        (f"{EPISODE_HEADER}\n{episode()}\n{episode()},1,2,3\n".encode(), "row 3: it has more cells"),
    ],
)
def test_a_file_that_cannot_be_read_gets_a_message(tmp_path, content, words):
    (tmp_path / "records.csv").write_bytes(content)
    with pytest.raises(InputError, match=words) as refusal:
        import_records(tmp_path / "records.csv", EPISODES)
    assert "SECRET" not in str(refusal.value)


def test_longer_ids_and_dates_far_down_a_file_are_read_whole(tmp_path):
    late = [episode(f"{'X' * 40}{n}", start=" Saturday 1 March 2025 12:00 AM") for n in range(2)]
    imported = import_episodes(tmp_path, *(episode(n) for n in range(6000)), *late)
    assert imported.rows_used == 6002
    assert hours(imported) == (2, 0, 46)
