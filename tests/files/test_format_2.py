"""Every release must open the files of format 2. They are never regenerated or edited."""

from dataclasses import replace
from pathlib import Path

import pytest

from hoplite_xl import PatientType, SubType, export, load
from tests.files.test_format_1 import EAST
from tests.files.test_format_1 import EXPECTED as FORMAT_1

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format_2"

_SURGERY, _MEDICINE = FORMAT_1.types
_HIP = replace(_SURGERY.sub_types[0], emergencies=1.5, ward_sd=40, before_hours=2, icu_percent=2.5, icu_sd=12)
EXPECTED = replace(
    FORMAT_1,
    emergency_theatre_hours=20,
    weekend_emergencies=80,
    emergency_variation=15,
    wards=[
        replace(FORMAT_1.wards[0], outliers=False),
        FORMAT_1.wards[1],
        replace(FORMAT_1.wards[2], outliers=True),
    ],
    types=[
        replace(
            _SURGERY,
            sub_types=(_HIP, *_SURGERY.sub_types[1:]),
            timetable=[9, 9, 9, 9, 6, 3, 0, 9, 9, 8.5, 9, 9, 0, 0],
            waiting=400,
            referrals=42.5,
            growth=2.5,
            stay_change=-1,
            pinned_days="Mon, Wed",
            barred_days="Sun",
            max_theatres_a_day=3,
        ),
        _MEDICINE,
        PatientType("Trauma", [SubType("Fracture", 2, 0, 120, ["007"], emergencies=3)]),
    ],
    calendar=[
        (1, 8, "emergencies", 112),
        (5, 10, EAST, 0),
        (20, 21, "theatres", 1),
        (3, 4, "stay", 105),
        (2, 2, "icu-beds", 2),
    ],
).with_options(
    currency="£",
    census_hour=12,
    planned_wait_hours=6,
    emergency_wait_hours=12,
    runs=5,
    seed=7,
    cancelled_percent=2,
    simulated_weeks=26,
    max_session_moves=4,
    wait_weeks=12,
    wait_percent=95,
    years=3,
    by_week=30,
    list_weeks=60,
    growth_margin=0.5,
    stay_margin=0.25,
)


@pytest.mark.parametrize("name", ["text", "full.xlsx"])
def test_format_2_reads_as_it_always_did(name):
    assert load(FIXTURES / name) == EXPECTED


def test_text_is_written_in_the_oldest_format_that_holds_it(tmp_path):
    def written(scenario):
        return {
            path.name: path.read_bytes() for path in export(scenario, tmp_path / "full.project", force=True)
        }

    assert b"Format,1\n" in written(FORMAT_1)["full.extra"]
    for later in (EXPECTED, FORMAT_1.with_options(years=2), FORMAT_1.with_changes(emergency_theatre_hours=0)):
        assert b"Format,2\n" in written(later)["full.extra"]
