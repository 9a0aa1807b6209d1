"""What has a plain meaning is kept, what has none is dropped, and the hours at stake are said."""

import pytest

from tests.answers import verdict_of
from tests.records.extracts import (
    episode,
    hours,
    import_episodes,
    import_lines,
    import_stays,
    noted,
    rejected,
)

DAYS = {"stay": "stay", "stay_in": "days"}


@pytest.mark.parametrize(
    "text", ["120 +", "120+", ">120", ">= 120", "≥120", "120 or more", "Over 120", "120+ days"]
)
def test_a_capped_stay_counts_as_its_cap(tmp_path, text):
    imported = import_lines(tmp_path, ["type,stay", f"A,{text}", "A,2"], **DAYS)
    assert hours(imported) == (0, 0, 61 * 24)
    assert "capped" in verdict_of(imported)


def test_a_bound_that_weighs_little_is_only_noted(tmp_path):
    imported = import_lines(tmp_path, ["type,stay", "A,<1", "A,99.5"], **DAYS)
    assert hours(imported) == (0, 0, 50 * 24)
    assert "capped" not in verdict_of(imported) and noted(imported, "capped")


def test_a_stay_in_whole_days_may_be_passed_by_its_rounding(tmp_path):
    lines = ["type,stay,theatre,icu", "A,20,4,20", "A,3,2,4", "A,3,2,5", "A,2,3,0"]
    columns = {
        "theatre_time": "theatre",
        "theatre_time_in": "hours",
        "icu_time": "icu",
        "icu_time_in": "days",
    }
    imported = import_lines(tmp_path, lines, **DAYS, **columns)
    assert (hours(imported), rejected(imported)) == ((3, 8 * 24, 15), {"ICU time beyond the stay": [4]})
    assert import_lines(tmp_path, lines, **DAYS, **columns, whole_days=False).rows_used == 1


def test_rounding_that_the_form_does_not_show_needs_saying(tmp_path):
    rows = [episode(), episode("P2", icu=48)]
    assert noted(import_episodes(tmp_path, *rows), "set whole_days to use 1 row")
    assert hours(import_episodes(tmp_path, *rows, whole_days=True)) == (2, 24, 23)


def test_clocks_that_differ_by_seconds_do_not_overlap(tmp_path):
    rows = [
        "A,Eyes,ICU,2025-03-01 08:00,2025-03-01 10:00:36",
        "A,Eyes,East,2025-03-01 10:00,2025-03-01 12:00",
    ]
    assert hours(import_stays(tmp_path, *rows)) == (0, 2.01, 2)


def test_day_cases_among_stays(tmp_path):
    rows = [
        "A,Eyes,East,2025-03-01 08:00,2025-03-01",
        "A,Eyes,East,2025-03-01,2025-03-01",
        "B,Eyes,East,2025-03-01,2025-03-02",
    ]
    assert hours(import_stays(tmp_path, *rows, same_day_hours=6)) == (0, 0, 15)


@pytest.mark.parametrize(
    "day", ["1900-01-01", "1899-12-30", "1800-01-01", "1970-01-01", "9999-12-31", "2099-12-31"]
)
def test_placeholder_dates_are_no_day_case(tmp_path, day):
    imported = import_episodes(tmp_path, episode(), episode("P2", start=day, end=day), same_day_hours=6)
    assert rejected(imported) == {"A placeholder date, such as 1900-01-01": [3]}


def test_a_placeholder_for_no_icu_stay_is_a_blank(tmp_path):
    lines = [
        "type,in,out,a,b",
        "A,2025-03-01,2025-03-03,2025-03-01,2025-03-02",
        "A,2025-03-01,2025-03-03,1900-01-01,1900-01-01",
    ]
    assert hours(import_lines(tmp_path, lines, start="in", end="out", icu_start="a", icu_end="b")) == (
        0,
        12,
        36,
    )


def test_few_rows_with_many_hours_are_in_the_headline(tmp_path):
    rows = [episode(n, end=10) for n in range(60)]
    imported = import_episodes(tmp_path, *rows, episode("long", specialty="", end=400), rows[0])
    assert imported.to_dict()["hours_lost_percent"] == pytest.approx(40)
    assert "40% of the bed hours" in verdict_of(imported) and "% faulty" not in verdict_of(imported)


@pytest.mark.parametrize("end", ["", "9999-12-31"])
def test_a_patient_who_has_not_left_counts_for_the_time_so_far(tmp_path, end):
    rows = [episode(n, start=400, end=410) for n in range(60)]
    assert "40% of the bed hours" in verdict_of(import_episodes(tmp_path, *rows, episode("in", end=end)))
