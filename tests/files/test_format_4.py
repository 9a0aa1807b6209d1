"""Every release must open the files of format 4. They are never regenerated or edited."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from hoplite_xl import export, load, write_workbook
from hoplite_xl.scenario import fields
from hoplite_xl.scenario.options import OPTION
from tests.analyses.cases import with_ward
from tests.files.earlier_releases import capacity_by
from tests.files.test_format_1 import EAST
from tests.files.test_format_3 import EXPECTED as FORMAT_3

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures" / "format_4"

SETTINGS = {
    "extra_session_days": [0, 0, 0, 0, 0, 2, 1.125],
    "observed_4_hours_percent": 31.2,
    "observed_12_hours_percent": 7.4,
    "observed_cancelled_percent": 0.9,
}
OF_A_WARD = {"waiting_counts": False, "escalation_beds": 4}
OPTIONS = {
    "judge_by_simulation": True,
    "long_wait_percent": 3.5,
    "escalate_after_hours": 1.5,
    "escalation_cost": 1_250.5,
}
CALENDAR = [
    ("2027-12-20", "2028-01-02", "extra-sessions", 0, True),
    (49, 8, "delays", 150, True),
    (4, 6, "emergencies", 105, None, True),
    (12, 14, "referrals", 80),
    (12, 14, "targets: Surgery", 112.5),
    (1, 8, f"escalation: {EAST}", 6),
    (9, 12, "outliers: 007", 0),
    (15, 16, "extra-sessions: Sunday", 2),
    (17, 18, "leave-earlier", -1.5),
    (17, 18, "session-hours", 3.5),
]
WHAT_IFS = [
    ("Winter beds", EAST, 12, 300, None, "2027-12-01", "2028-02-29"),
    ("Severe winter", "emergencies", 12.5, None, None, 49, 8),
    ("Higher targets", "targets", 10),
    ("Protected", f"outliers: {EAST}", -100),
    ("Protected", "escalation: 007", 2, 40),
    ("Sunday lists", "extra-sessions: Sunday", 2, 260),
]
EXPECTED = replace(
    with_ward(with_ward(FORMAT_3, 0, **OF_A_WARD), 1, waiting_counts=True),
    **SETTINGS,
    calendar=[*FORMAT_3.calendar, *CALENDAR],
    what_ifs=[*FORMAT_3.what_ifs, *WHAT_IFS],
).with_options(**OPTIONS)


@pytest.mark.parametrize("name", ["text", "full.xlsx"])
def test_format_4_reads_as_it_always_did(name):
    assert load(FIXTURES / name) == EXPECTED


def test_no_input_of_format_4_is_left_out():
    for described, given in ((fields.HOSPITAL, SETTINGS), (fields.WARD, OF_A_WARD), (OPTION, OPTIONS)):
        assert {key for key, each in described.items() if each.since == 4} == set(given)
    for described, rows in ((fields.CALENDAR, EXPECTED.calendar), (fields.WHAT_IF, EXPECTED.what_ifs)):
        assert all(any(getattr(row, key) for row in rows) for key, e in described.items() if e.since == 4)


def test_it_survives_workbook_to_text_to_workbook(tmp_path):
    export(load(FIXTURES / "full.xlsx"), tmp_path / "text")
    write_workbook(load(tmp_path / "text"), tmp_path / "again.xlsx", results=[])
    assert load(tmp_path / "again.xlsx") == EXPECTED


@pytest.mark.parametrize(
    "scenario",
    [
        *(replace(FORMAT_3, **{key: value}) for key, value in SETTINGS.items()),
        *(with_ward(FORMAT_3, 0, **{key: value}) for key, value in OF_A_WARD.items()),
        *(FORMAT_3.with_options(**{key: value}) for key, value in OPTIONS.items()),
        *(replace(FORMAT_3, calendar=[row]) for row in CALENDAR),
        *(replace(FORMAT_3, what_ifs=[row]) for row in WHAT_IFS),
    ],
)
def test_any_one_of_its_inputs_makes_text_of_format_4(scenario, tmp_path):
    export(scenario, tmp_path / "full.project")
    assert b"Format,4\n" in (tmp_path / "full.extra").read_bytes() and load(tmp_path) == scenario


def test_without_them_the_text_is_that_of_release_3(tmp_path):
    once = replace(FORMAT_3, calendar=[(*row, False) for row in FORMAT_3.calendar])
    export(once, tmp_path / "full.project")
    for released in (FIXTURES.parent / "format_3" / "text").iterdir():
        assert (tmp_path / released.name).read_bytes() == released.read_bytes()


def test_rows_without_later_values_are_as_long_as_they_were():
    assert [len(row) for row in EXPECTED.calendar[6:11]] == [4, 5, 5, 6, 4]
    assert [len(row) for row in EXPECTED.what_ifs[2:6]] == [5, 7, 7, 5]


def test_switches_and_seasons_as_people_type_them(tmp_path):
    book = openpyxl.load_workbook(FIXTURES / "full.xlsx")
    calendar, what_ifs = book["Calendar"], book["What-ifs"]
    calendar["E11"], calendar["E12"], calendar["E13"], calendar["F14"] = "No", True, " Y ", "YES"
    what_ifs["F8"], what_ifs["G8"], what_ifs["F9"] = "1 Dec 2027", datetime(2028, 2, 29), "49"
    book.save(tmp_path / "a.xlsx")
    assert load(tmp_path / "a.xlsx") == EXPECTED


@pytest.mark.slow
def test_release_3_refuses_it_cleanly(tmp_path):
    for done in capacity_by(3, "3410d11", [FIXTURES / "text", FIXTURES / "full.xlsx"], tmp_path):
        assert (
            done.returncode == 1 and "from a newer HOPLITE" in done.stderr and "Traceback" not in done.stderr
        )
