"""Every release must open the files of format 3. They are never regenerated or edited."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from hoplite_xl import InputError, Pathway, PatientType, SubType, export, load, write_workbook
from hoplite_xl.records import read_mapping
from tests.files.earlier_releases import capacity_by
from tests.files.test_format_1 import EAST
from tests.files.test_format_2 import EXPECTED as FORMAT_2

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures" / "format_3"

_STEPS = [("assess", EAST, 18, 9), ("", "Theatre", 1.5), ("", "Ward", 120), ("rest", "007", 480, 0)]
_MOVING = SubType("Frail", wards=[EAST, "007"], pathways=[Pathway(_STEPS)], emergencies=2, delayed_percent=25)
_WAITS = [(0, 300, 30, 1.5), (17.5, 100, 12.5, -0.5)]
EXPECTED = replace(
    FORMAT_2,
    turnaround_minutes=12.5,
    extra_sessions=3,
    arrival_days=[1.1, 1, 1, 1, 1, 0.9, 0.8],
    arrival_hours=range(1, 25),
    discharge_days=[0.83, 1.07, 1.16, 1.18, 1.24, 0.89, 0.63],
    discharge_hours=[0] * 9 + [1.125] * 15,
    start_date="2027-01-06",
    icu_patients_per_nurse=1,
    icu_night_patients_per_nurse=2,
    icu_nurses=20.5,
    wards=[
        replace(
            FORMAT_2.wards[0], group="Site 2", patients_per_nurse=4, night_patients_per_nurse=7, nurses=30
        ),
        *FORMAT_2.wards[1:],
    ],
    types=[
        replace(FORMAT_2.types[0], wait_weeks=4, wait_percent=70, waits=_WAITS),
        replace(FORMAT_2.types[1], admission_days=[2, 1, 1, 1, 1, 0, 0]),
        FORMAT_2.types[2],
        PatientType("Elderly", [_MOVING]),
    ],
    calendar=[
        *FORMAT_2.calendar,
        ("2027-08-02", "2027-08-15", FORMAT_2.resources[0].name, 0),
        (30, 31, "turnaround", 20),
    ],
    what_ifs=[
        ("More, faster", "theatres", 1, 1_400, 250.5),
        ("More, faster", "stay: Frail", -10),
        ("Less", EAST, -2, -90),
    ],
).with_options(
    risk_plan="as-things-are",
    follow_calendar=True,
    longest_first=True,
    day_hours=15,
    night_hours=10,
    leave_percent=20,
    contract_hours=38,
    nurse_cost=52_000,
    package_goal="planned",
    package_patients=50,
    compare_simulates=True,
    results="Overview, Nurses",
)


@pytest.mark.parametrize("name", ["text", "full.xlsx"])
def test_format_3_reads_as_it_always_did(name):
    assert load(FIXTURES / name) == EXPECTED


def test_its_mapping_reads_as_it_always_did():
    found = read_mapping(FIXTURES / "mapping.toml")
    assert (found.shared_type, found.ready_to_leave, found.theatre_room) == ("All patients", "ready", "room")
    assert found.mend_dates is True and found.merge_repeats is False


def test_it_survives_workbook_to_text_to_workbook(tmp_path):
    export(load(FIXTURES / "full.xlsx"), tmp_path / "text")
    write_workbook(load(tmp_path / "text"), tmp_path / "again.xlsx", results=[])
    assert load(tmp_path / "again.xlsx") == EXPECTED


def _with_only(sub):
    return replace(
        FORMAT_2, types=[*FORMAT_2.types, PatientType("Elderly", [replace(sub, delayed_percent=None)])]
    )


@pytest.mark.parametrize(
    "scenario",
    [
        _with_only(replace(_MOVING, pathways=[Pathway([("", EAST, 5)])])),
        _with_only(replace(_MOVING, pathways=[Pathway([("", "Ward", 5, 2)])])),
        replace(FORMAT_2, calendar=[(1, 2, FORMAT_2.resources[0].name, 0)]),
        replace(FORMAT_2, calendar=[(1, 2, "stay: Trauma", 90)]),
        replace(FORMAT_2, what_ifs=[("More", "theatres", 1)]),
        replace(FORMAT_2, types=[replace(FORMAT_2.types[0], waits=_WAITS), *FORMAT_2.types[1:]]),
        FORMAT_2.with_changes(turnaround_minutes=0),
    ],
)
def test_any_one_of_its_inputs_makes_text_of_format_3(scenario, tmp_path):
    export(scenario, tmp_path / "full.project")
    assert b"Format,3\n" in (tmp_path / "full.extra").read_bytes() and load(tmp_path) == scenario


def test_days_dates_and_weights_as_people_type_them(tmp_path):
    book = openpyxl.load_workbook(FIXTURES / "full.xlsx")
    settings = {row[0].value: row[1] for row in book["Hospital"].iter_rows(min_row=5)}
    step = next(row for row in book["Pathways"].iter_rows() if row[6].value == 480)
    step[6].value, settings["Discharges by day"].value = "20 days", "0,83; 1,07; 1,16; 1,18; 1,24; 0,89; 0,63"
    settings["Start date"].value, settings["Start date"].number_format = 46_393, "dd/mm/yyyy"
    book["Calendar"]["A10"] = "2 Aug 2027"
    book.save(tmp_path / "a.xlsx")
    assert load(tmp_path / "a.xlsx") == EXPECTED
    book["Calendar"]["A10"] = "2/8/2027"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="Calendar!A10: .* could mean 8 Feb 2027 or 2 Aug 2027"):
        load(tmp_path / "a.xlsx")


@pytest.mark.slow
def test_release_2_refuses_it_cleanly(tmp_path):
    for done in capacity_by(2, "794efe2", [FIXTURES / "text", FIXTURES / "full.xlsx"], tmp_path):
        assert (
            done.returncode == 1 and "from a newer HOPLITE" in done.stderr and "Traceback" not in done.stderr
        )
