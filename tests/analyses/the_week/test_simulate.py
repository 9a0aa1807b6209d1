"""The simulation, against publications, exact results and an independent model."""

import math
from dataclasses import replace

import numpy
import pytest
from scipy import stats

import hoplite_xl
from hoplite_xl import InputError, PatientType, SubType, Ward, beds_by_day, simulate
from hoplite_xl.chance.simulation import state as fates
from tests.analyses.the_week.units import (
    at_targets,
    booked,
    harpers_unit,
    paper,
    stroke_unit,
    varied_hospital,
)
from tests.chance.in_simpy import SimPyHospital, people_of, weekly_planned


def run(scenario, runs=6, weeks=40, **more):
    return simulate(scenario, runs=runs, simulated_weeks=weeks, cores=1, **more)


def agrees(row, key, expected):
    """Twice the interval, as many figures are compared."""
    return abs(row[key] - expected) <= 2 * (row[f"{key}_high"] - row[key]) + 1e-9


@pytest.mark.parametrize(("count", "a_day"), [(30, 5.11), (40, 6.77), (50, 8.07), (60, 9.55), (70, 10.55)])
def test_harpers_unit(count, a_day):
    assert run(harpers_unit(count), 8, 52).planned_treated / 7 == pytest.approx(a_day, abs=0.2)


@pytest.mark.parametrize(("count", "percent"), [(9, 19), (10, 14), (11, 9), (12, 6), (13, 4), (14, 2)])
def test_monks_stroke_unit_from_risk_and_the_simulation_which_agrees_with_erlang(count, percent):
    by_risk = hoplite_xl.risk(stroke_unit(count)).to_dict()["refusals"][1]["refused_percent"]
    found = run(stroke_unit(count), 10, 500).to_dict()
    assert (by_risk, found["turned_away_percent"]) == pytest.approx((percent, percent), abs=1)
    load = 7.036 / 1.2 + 1.8 / 9.3 + 4 / 3.6 + 3.8 / 3.2
    erlang = stats.poisson.pmf(count, load) / stats.poisson.cdf(count, load)
    assert agrees(found, "turned_away_percent", 100 * erlang)


def test_an_icu_without_waiting_agrees_with_erlang():
    sick = PatientType("Sick", [SubType("Sick", 0, 40, 0, emergencies=21)])
    found = run(at_targets([], [sick], icu_beds=5, options={"emergency_wait_hours": 0}), 10, 150).to_dict()
    assert agrees(found, "turned_away_no_icu_bed", 21 * stats.poisson.pmf(5, 5) / stats.poisson.cdf(5, 5))


def test_the_papers_capacity_without_its_icu_has_14_percent_cancelled():
    hospital = paper()
    types = [replace(t, sub_types=[replace(s, icu_hours=0) for s in t.sub_types]) for t in hospital.types]
    assert run(replace(hospital, types=types)).to_dict()["cancelled_percent"] == pytest.approx(14, abs=1)


@pytest.mark.parametrize(("seed", "hour"), [(1, 24), (2, 8), (3, 13.5)])
def test_with_ample_beds_it_agrees_with_beds_by_day_and_the_capacity_models_hours(seed, hour):
    hospital = varied_hospital(seed, beds=200, emergency_variation=15).with_options(census_hour=hour)
    result = run(hospital, 12)
    found, exact = result.to_dict(), beds_by_day(hospital).to_dict()
    assert found["planned_cancelled"] == found["emergencies_waited"] == found["icu_blocked"] == 0
    for simulated, row in zip(found["census"], exact["census"], strict=True):
        assert (simulated["resource"], simulated["day"]) == (row["resource"], row["day"])
        assert agrees(simulated, "mean", row["mean"]) or row["mean"] < 0.02, row
    hours = hoplite_xl.check(hospital).to_dict()["resources"][1:]
    for simulated, row in zip(found["resources"], hours, strict=True):
        assert agrees(simulated, "used_hours", row["used_hours"]), row


def test_with_ample_beds_days_are_short_as_often_as_beds_by_day_says():
    hospital = varied_hospital(4, beds=200)
    patients = run(hospital, 2, 1).outcomes.trial
    patients = replace(patients, least_weeks=600).patients_of(0)
    spells = [(p.admission, p.discharge) for p in patients if not p.icu_hours]
    spells += [
        each
        for p in patients
        if p.icu_hours
        for each in ((p.admission, p.icu_start), (p.icu_end, p.discharge))
    ]
    starts, ends = numpy.sort(numpy.nan_to_num(spells, nan=math.inf), axis=0).T
    nights = 24 * numpy.arange(1, 7 * 600 + 1)
    counts = starts.searchsorted(nights) - ends.searchsorted(nights)
    for day in beds_by_day(hospital).all_wards:
        assert numpy.percentile(counts[day.day :: 14], 95) == pytest.approx(day.beds_95, abs=2)


def crowded(seed):
    hospital = varied_hospital(seed, options_each=2, emergency_variation=20)
    return replace(hospital, wards=(replace(hospital.wards[0], open_days=5), *hospital.wards[1:]))


@pytest.mark.parametrize("seed", range(6))
def test_simpy_gives_the_same_patients_the_same_fates(seed):
    hospital = crowded(seed).with_options(planned_wait_hours=[8, 0, 30][seed % 3])
    trial = run(hospital, 2, 20).outcomes.trial
    patients = trial.patients_of(0)
    people = people_of(hospital, trial, patients)
    SimPyHospital(hospital, trial.warm_up_weeks, trial.weeks).replay(people)
    words = {fates.TREATED: "treated", fates.NO_ICU_BED: "no icu bed"}
    pairs = [(ours, theirs) for ours, theirs in zip(patients, people, strict=True) if ours.arrival < 20 * 168]
    assert len({theirs.outcome for _, theirs in pairs}) > 1
    for ours, theirs in pairs:
        assert words.get(ours.fate, "no ward bed") == theirs.outcome
        assert ours.waited == pytest.approx(theirs.wait, abs=1e-4)
        assert ours.discharge == pytest.approx(theirs.discharge, abs=1e-4, nan_ok=True)


def test_it_agrees_with_simpy_drawing_its_own_patients():
    result = run(crowded(1), 20)
    theirs = [SimPyHospital(result.scenario, 8, 40).draw(weekly_planned(result.plan), n) for n in range(10)]
    keys = theirs[0].keys() & result.outcomes.figures.keys()
    assert len(keys) == 8
    for key in keys:
        ours, runs = result.outcomes.figures[key], [each[key] for each in theirs]
        assert ours.value > 0.2, key
        assert abs(ours.value - numpy.mean(runs)) < 1.5 * math.hypot(ours.margin, 2.26 * stats.sem(runs)), key


@pytest.mark.parametrize("seed", range(8))
def test_every_patient_is_accounted_for_however_few_the_beds(seed):
    beds_each = {"A": seed % 3, "B": seed // 2, "C": seed % 2}
    hospital = crowded(seed).with_changes(beds=beds_each, icu_beds=seed % 4)
    result = run(hospital.with_options(emergency_wait_hours=[24, 0, 400][seed % 3]), 2, 6)
    found = result.to_dict()
    assert found["planned_booked"] == pytest.approx(found["planned_treated"] + found["planned_cancelled"])
    assert found["emergencies_arrived"] == pytest.approx(
        found["emergencies_treated"] + found["emergencies_turned_away"]
    )
    assert sum(row["planned_cancelled"] for row in found["resources"]) == pytest.approx(
        result.planned_cancelled
    )
    assert all(row["occupancy_percent"] <= 100 + 1e-6 for row in found["resources"])
    assert found["holding"] == "no"


def test_the_more_important_get_the_beds_and_one_left_at_8_is_there_at_8():
    night = SubType("Night", 1.2, 0, 22.8, ["A"], ward_sd=0)
    types = [booked("Minor", 10, night), booked("Major", 10, night, weight=2)]
    found = run(at_targets([Ward("A", 3)], types, options={"planned_wait_hours": 0})).to_dict()
    assert [row["treated"] for row in found["types"]] == [5, 10]
    assert (found["planned_cancelled_low"], found["planned_cancelled_high"]) == (5, 5)


def test_a_part_week_ward_admits_nobody_while_closed_and_says_who_stays_on():
    early = SubType("Early", 1, 0, 47, ["A"], ward_sd=0, before_hours=20)
    result = run(at_targets([Ward("A", 9, open_days=5)], [booked("Early", 5, early)]))
    assert result.to_dict()["cancelled_ward_closed"] == 1  # Monday's patient, who comes on Sunday
    assert (
        "A (12 bed hours a week)" in result.report.brief.first_part
    )  # Friday's, who goes at noon on Saturday


def test_what_ifs_meet_the_same_patients():
    def drawn(hospital):
        patients = run(hospital, 2, 8).outcomes.trial.patients_of(1)
        return {(p.arrival, p.icu_hours, p.rest_hours) for p in patients if 0 <= p.arrival < 8 * 168}

    hospital = crowded(2)
    more = [replace(each, target=each.target and each.target * 1.2) for each in reversed(hospital.types)]
    assert drawn(hospital) == drawn(hospital.with_changes(beds={"A": 30}))
    assert drawn(hospital) < drawn(replace(hospital, types=more))
    assert drawn(hospital) < drawn(hoplite_xl.scale_emergencies(hospital, 110))
    assert len(drawn(hospital) & drawn(hospital.with_options(seed=2))) < len(drawn(hospital)) / 3


def test_one_too_large_is_refused_with_its_cell(tmp_path):
    hoplite_xl.write_workbook(
        paper().with_options(runs=10_000, simulated_weeks=5_200), tmp_path / "a.xlsx", results=[]
    )
    with pytest.raises(InputError, match=r"Options!B\d+: this simulation is too large .* Lower the runs"):
        simulate(hoplite_xl.load(tmp_path / "a.xlsx"))
