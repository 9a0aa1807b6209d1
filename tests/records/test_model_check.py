"""The check of the model, against beds that are counted apart from it in synthetic records."""

from datetime import date

import numpy as np
import pytest

import hoplite_xl
from tests.answers import verdict_of
from tests.records.extracts import noted
from tests.records.seeded import DAY, MONDAY, admitted, beds_at_midnight, imported, patients

YEAR = {"first_day": MONDAY.date(), "last_day": date(2024, 12, 29)}
HOSPITAL = {"theatres": 0, "icu_beds": 0, "beds": {"Ward 0": 200, "Ward 1": 200}}


@pytest.mark.parametrize("planned", [0, 1])
@pytest.mark.parametrize(
    "cut", ["start >= @MONDAY", "@MONDAY <= end < @end", "start >= @MONDAY and end < @end"]
)
def test_the_mean_is_that_of_the_year_however_its_ends_are_cut(tmp_path, cut, planned):
    """Stays that are cut off would take 2.4% from it, and planned nights counted at midnight 3%."""
    frame = patients(3, planned=planned)
    kept = frame.query(cut, local_dict={"MONDAY": MONDAY, "end": MONDAY + 364 * DAY})
    report = imported(tmp_path, kept, **YEAR, **HOSPITAL, same_day_hours=0.1)
    beds = beds_at_midnight(frame).mean()
    assert report.to_dict()["beds_in_use"] == pytest.approx(beds, rel=0.008)
    assert hoplite_xl.beds_by_day(report.scenario).table("days")["mean"].mean() == pytest.approx(
        beds, rel=0.008
    )


def test_a_five_day_ward_that_ends_empty_lacks_nobody(tmp_path):
    frame = admitted(1, days=28, daily=40).query("start.dt.day_of_week < 3")
    frame = frame.assign(end=frame["start"] + (4 - frame["start"].dt.day_of_week) * DAY)
    report = imported(tmp_path, frame, first_day=MONDAY.date(), last_day=date(2024, 1, 28))
    assert report.to_dict()["admissions_a_week"] == len(frame) / 4


def test_the_simple_forecast_is_the_fitted_weeks_own(tmp_path):
    frame = patients(1)
    report = imported(tmp_path, frame[frame["start"] >= MONDAY])
    assert noted(report, "first 26 weeks") and noted(report, "The simple forecast")
    weeks, table = beds_at_midnight(frame).reshape(-1, 7), report.table("model_check")
    assert table["simple_mean"].values == pytest.approx(weeks[1:26].mean(axis=0), abs=1)
    assert table["occupied_mean"].values == pytest.approx(weeks[26:].mean(axis=0), abs=0.1)
    busy = np.percentile(weeks[26:], 95, axis=0, method="median_unbiased")
    assert table["occupied_95"].values == pytest.approx(busy, abs=0.1)
    miss = np.abs(table["simple_mean"] - table["occupied_mean"]).mean()
    assert report.table("unit_check")["simple_mean_miss"][0] == pytest.approx(miss)


@pytest.mark.parametrize("seed", range(10))
def test_a_steady_hospital_fails_nowhere(tmp_path, seed):
    frame = admitted(seed, days=[70, 364][seed % 2], daily=30, is_timed=seed % 4 < 2, wards=5)
    report = imported(tmp_path, frame)
    assert len(report.table("unit_check")) == 6 and report.to_dict()["check_passed"] is not False


@pytest.mark.parametrize("shape", ["episode", "stay"])
def test_one_ward_or_the_icu_can_fail_while_all_wards_pass(tmp_path, shape):
    frame = admitted(1, daily=40, wards=4, is_timed=True)
    is_late = frame["start"] > MONDAY + 182 * DAY
    moves = is_late & (frame["ward"] == "Ward 0") & (frame["episode"] % 2 == 0)
    frame.loc[moves, ["type", "ward"]] = "Type 1", "Ward 1"
    frame = frame[~(is_late & (frame["ward"] == "Ward 3") & (frame["episode"] % 2 == 0))]
    report = imported(tmp_path, frame, one_row_per=shape, icu_units=["Ward 3"])
    units = report.table("unit_check").set_index("name")
    assert units["passed"].to_dict() == {
        "All wards": True,
        "ICU": False,
        "Ward 0": False,
        "Ward 1": False,
        "Ward 2": True,
    }
    assert "in ICU, Ward 0 and Ward 1" in verdict_of(report)
    in_icu = beds_at_midnight(frame[frame["ward"] == "Ward 3"])[182:].mean()
    assert units["occupied_mean"]["ICU"] == pytest.approx(in_icu, abs=0.3)


def test_on_average_it_is_no_worse_than_the_simple_forecast(tmp_path):
    """Two years of dates alone, with a third planned from Monday to Saturday. A tenth is left to chance."""
    reports = (imported(tmp_path, admitted(seed, days=728, wards=1)) for seed in range(10))
    misses = sum(each.table("unit_check").filter(like="miss").iloc[0] for each in reports)
    assert misses["mean_miss"] < 1.1 * misses["simple_mean_miss"]
    assert misses["miss_95"] < 1.1 * misses["simple_miss_95"]
