"""Stays that are bare dates, beside operations that have their times."""

from dataclasses import replace

import pytest

from hoplite_xl import InputError, import_records
from tests.records.extracts import EPISODES, write

MAPPING = replace(EPISODES, theatre_time=None, theatre_time_in=None, theatre_start="in", theatre_end="out")
HEADER = "id,specialty,drg,ward,admitted,discharged,in,out,icu"


@pytest.mark.parametrize(("day", "hours"), [(3, None), (4, 24)])
def test_a_date_of_admission_is_no_arrival_at_midnight(tmp_path, day, hours):
    rows = [
        f"{n},Ortho,Hip,East,2025-03-03,2025-03-07,2025-03-0{day} 11:00,2025-03-0{day} 13:00,0"
        for n in range(30)
    ]
    [sub] = import_records(write(tmp_path, [HEADER, *rows]), MAPPING).scenario.types[0].sub_types
    assert (sub.before_hours or None) == hours


def test_a_ward_all_of_whose_rows_were_rejected_says_why(tmp_path):
    rows = "1,Ortho,Hip,East,2025-03-03,2025-03-07,,,0", "2,Ortho,Hand,Day unit,2025-03-03,2025-03-03,,,0"
    with pytest.raises(InputError, match="none of its rows was used.*same_day_hours"):
        import_records(write(tmp_path, [HEADER, *rows]), MAPPING, beds={"Day unit": 8})
