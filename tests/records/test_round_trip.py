"""Records written by the simulation give back the inputs that made them, and pass the model's check."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

import hoplite_xl
from hoplite_xl.records import RecordMapping, import_records
from tests.answers import verdict_of
from tests.records.extracts import noted, write
from tests.records.simulated import CHEST, CUTS, HIP, KNEE, KNOWN, MONDAY, PERIOD, WEEKS, imported, simulated


@pytest.fixture(scope="module")
def patients():
    return simulated()


def test_the_inputs_come_back(tmp_path, patients):
    """Each margin is about three standard errors for so many patients."""
    scenario = imported(tmp_path, patients, **PERIOD).scenario
    (hip, knee), (chest,) = (each.sub_types for each in scenario.types)
    for found, known, margins in (
        (hip, HIP, {"theatre_hours": 1e-3, "before_hours": 1e-3, "ward_hours": 0.05, "ward_sd": 0.15}),
        (hip, HIP, {"target": 0.06, "mix": 0.06, "icu_hours": 0.2, "icu_percent": 0.16, "icu_sd": 0.25}),
        (knee, KNEE, {"ward_hours": 0.05, "ward_sd": 0.15}),
        (chest, CHEST, {"emergencies": 0.07, "ward_hours": 0.05, "ward_sd": 0.15}),
    ):
        for key, margin in margins.items():
            assert getattr(found, key) == pytest.approx(getattr(known, key), rel=margin), key
    assert (knee.before_hours, knee.icu_percent, chest.mix, chest.target) == (None,) * 4
    assert scenario.types[0].timetable == pytest.approx(KNOWN.types[0].timetable, rel=0.04)
    assert scenario.weekend_emergencies == pytest.approx(70, abs=7)
    assert scenario.emergency_variation == pytest.approx(12, abs=5)


@pytest.mark.parametrize("cut", CUTS)
def test_the_check_passes_however_the_extract_is_cut(tmp_path, patients, cut):
    report = imported(tmp_path, patients, cut)
    assert report.to_dict()["check_passed"] and report.to_dict()["check_held_back"]
    assert noted(report, "trust it here to about")
    assert report.scenario.types[1].sub_types[0].emergencies == pytest.approx(100, rel=0.07)
    assert not re.search(r"SECRET|202[345]-", json.dumps(report.to_dict()))


def test_a_planted_change_of_level_fails_the_check(tmp_path, patients):
    busier = replace(KNOWN.types[1], sub_types=(replace(CHEST, emergencies=135),))
    later = simulated(replace(KNOWN, types=(KNOWN.types[0], busier)), seed=2)
    change = 168 * WEEKS / 2
    both = [p for p in patients if p.admission < change] + [p for p in later if p.admission >= change]
    report = imported(tmp_path, both)
    assert report.to_dict()["check_passed"] is False
    assert "did not match the beds" in report.scenario.notes
    assert "fails its check" in verdict_of(report) and noted(report, "too low")


def test_with_few_weeks_the_prediction_is_that_of_the_scenario_and_is_called_flattering(tmp_path, patients):
    report = imported(tmp_path, patients, first_day=date(2024, 1, 1), last_day=date(2024, 3, 24))
    assert noted(report, "flatters it")
    census = hoplite_xl.beds_by_day(report.scenario, plan="targets").table("days")
    assert report.table("model_check")["predicted_mean"].values == pytest.approx(
        census["mean"].values, rel=0.02
    )


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("days", [3, 10])
def test_the_beds_of_those_cut_off_at_either_end_are_allowed_for(tmp_path, cut, days):
    """Five arrive daily and stay so many days, so five times as many beds are always occupied."""
    is_in = {"admissions": range(70), "discharges": range(-days, 70 - days), "both": range(70 - days)}[cut]
    starts = [MONDAY + timedelta(day, hours=12) for day in is_in for _ in range(5)]
    lines = ["type,start,end", *(f"A,{start},{start + timedelta(days)}" for start in starts)]
    mapping = RecordMapping(one_row_per="episode", type="type", start="start", end="end")
    table = import_records(write(tmp_path, lines), mapping).table("model_check")
    assert table[["occupied_mean", "occupied_95"]].values == pytest.approx(5 * days, rel=0.015)


def test_a_timetable_is_made_to_fit_the_theatres(tmp_path, patients):
    report = imported(tmp_path, patients, theatres=1, days=4, **PERIOD)
    assert report.scenario.types[0].timetable == pytest.approx((2, 2, 2, 2, 0, 0, 0), abs=0.05)
    assert noted(report, "10% of the planned operating fell outside") and noted(report, "is scaled to")
    assert hoplite_xl.beds_by_day(report.scenario, plan="targets").fullest_day.mean > 50


def test_a_day_that_is_too_busy_loses_no_patient_from_the_plan(tmp_path, patients):
    report = imported(tmp_path, patients, theatres=2, **PERIOD)
    assert noted(report, "keeps all of it") and max(report.scenario.types[0].timetable) == 4
    assert hoplite_xl.beds_by_day(report.scenario).planned_patients == report.scenario.types[0].target
