"""Records and waits dropped on Run HOPLITE, with a person at a pretend screen."""

import shutil
import zipfile

import openpyxl
import pandas as pd
import pytest

import hoplite_xl
from tests.desktop.test_program import drop
from tests.records.extracts import MAPPINGS, write


def fill_in(path, **settings):
    book = openpyxl.load_workbook(path)
    for name, value, *_ in book["Import Mapping"].iter_rows():
        if name.value in settings:
            value.value = settings[name.value]
    book.save(path)


def holds(path, text):
    with zipfile.ZipFile(path) as archive:
        return any(text.encode() in archive.read(name) for name in archive.namelist())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_records_give_a_mapping_and_that_gives_the_hospital(tmp_path, suffix):
    records, frame = tmp_path / f"Été{suffix}", pd.read_csv(MAPPINGS / "synthetic_episodes.csv", dtype=str)
    (frame.to_csv if suffix == ".csv" else frame.to_excel)(records, index=False)
    (mapping,) = drop(records).opened
    fill_in(mapping, theatres=5, icu_beds=6, beds="Ward 1=24; Ward 2=16; Ward 3=24", merge_drgs="yes")
    fill_in(mapping, first_day="2025-03-03", last_day="2025-03-30")
    person = drop(mapping)
    (hospital,) = person.opened
    assert (mapping.name, hospital.name) == ("Été mapping.xlsx", "Été hospital.xlsx")
    assert "Rows used: 338 (of 341" in person.told[0]
    expected = hoplite_xl.import_records(*(MAPPINGS / f"synthetic_episodes.{end}" for end in ("csv", "toml")))
    found = hoplite_xl.load(hospital)
    assert hoplite_xl.capacity(found).patients == pytest.approx(
        hoplite_xl.capacity(expected.scenario).patients
    )
    assert frame.iloc[0, 0].startswith("SYN0") and not (holds(mapping, "SYN0") or holds(hospital, "SYN0"))
    book = openpyxl.load_workbook(hospital)
    assert book.active.title == "Import Report"
    endless = [
        c
        for row in book["Sub Types"].iter_rows()
        for c in row
        if len(str(c.value)) > 12 and c.data_type == "n"
    ]
    assert endless and {cell.number_format for cell in endless} == {"0.00"}
    assert drop(hospital).opened == [tmp_path / "Été hospital results.xlsx"]


def test_a_mapping_asks_for_what_it_lacks_and_serves_other_records(tmp_path):
    lines = ["Specialty,Admitted,LOS", "Eyes,01/02/2025,2", "Eyes,03/02/2025,4"]
    (mapping,) = drop(write(tmp_path, lines)).opened
    assert "Import Mapping!B10: stay_in is blank" in drop(mapping, status=1).told[0]
    fill_in(mapping, stay_in="days")
    later = write(tmp_path, [*lines, "Eyes,04/02/2025,9"], "later.csv")
    for person in (
        drop(later, mapping, answers=["day-first"]),
        drop(mapping.rename(tmp_path / "Ours.xlsx"), answers=[later, "day-first"]),
    ):
        assert "Mean stay in days: 5" in person.told[0] and person.opened == [
            tmp_path / "later hospital.xlsx"
        ]


@pytest.mark.parametrize(("answer", "waiting"), [("Only North", 18), ("All of them, added up", 24)])
def test_waits_go_into_a_copy_of_the_hospital(tmp_path, answer, waiting):
    hospital = tmp_path / "District.xlsx"
    hoplite_xl.write_workbook(hoplite_xl.load(MAPPINGS.parent / "district_hospital"), hospital, results=[])
    saved = hospital.read_bytes()
    waits = write(tmp_path, ["Type,Site,0-18,18+", "Orthopaedics,North,9,9", "Orthopaedics,South,5,1"])
    for person in (drop(waits, answers=[hospital, answer]), drop(hospital, waits, answers=[answer])):
        found = hoplite_xl.load(*person.opened)
        assert found.types[found.find_type("Orthopaedics")].waiting == waiting
        assert person.opened == [tmp_path / "District with waits.xlsx"] and '"Site"' in person.asked[-1]
    assert hospital.read_bytes() == saved


def test_files_that_do_not_go_together(tmp_path):
    files = [shutil.copy(MAPPINGS / "synthetic_episodes.csv", tmp_path / name) for name in ("a.csv", "b.csv")]
    assert "do not go together" in drop(*files, status=1).told[0]
    assert len([*tmp_path.iterdir()]) == 2
