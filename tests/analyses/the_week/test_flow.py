"""Blocking, the rhythm of the week and the seasons."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy
import pytest
from pytest import approx
from scipy import stats

import hoplite_xl as hoplite
from hoplite_xl import PatientType, Scenario, SubType, Ward
from hoplite_xl.chance.simulation import state as fates
from tests.analyses.cases import column, said
from tests.analyses.one_hospital.hospitals import mixed_hospital
from tests.analyses.test_pathways import DISTRICT, way
from tests.analyses.the_week.test_simulate import agrees, run
from tests.answers import kinds_of
from tests.chance.in_simpy import SimPyHospital, people_of, weekly_planned

USUAL = replace(DISTRICT, calendar=())
AMPLE = USUAL.with_changes(icu_beds=99, beds={ward.name: 300 for ward in USUAL.wards})


def chain(*beds):
    steps = ("Assessment", 20), ("Base", 150), ("Rehab", 340)
    ways = [way(*steps[:count], weight=weight) for count, weight in ((1, 45), (2, 47), (3, 8))]
    wards = [Ward(name, count) for (name, _), count in zip(steps, beds, strict=True)]
    types = [PatientType("Medicine", [SubType("Acute", pathways=ways, emergencies=140)])]
    return Scenario("Chain", 0, 0, wards, types).with_options(emergency_wait_hours=1_000)


@pytest.mark.parametrize(
    ("beds", "held", "blocked", "waited"),
    [
        ((200, 200, 200), (16.67, 68.75, 22.67), (0, 0, 0), (0, 0)),
        ((22, 78, 24), (17.4, 69.4, 21.4), (0.72, 1.37, 0), (13.0, 5.2)),
        ((22, 78, 30), (17.2, 68.4, 22.6), (0.50, 0.16, 0), (10.1, 3.1)),
    ],
)
@pytest.mark.slow
def test_a_chain_of_three_wards(beds, held, blocked, waited):
    """The expected figures are from a separate model, and good to about 0.2 beds and 0.7 points."""
    found = run(chain(*beds), 4, 600)
    assert numpy.array(column(found, "resources", "used_hours")[1:]) / 168 == approx(held, abs=0.45)
    assert column(found, "resources", "blocked_beds")[1:] == approx(blocked, abs=0.25)
    assert (found.waited_4_hours_percent, found.waited_12_hours_percent) == approx(waited, abs=1.3)
    assert "no-rhythm" in kinds_of(found)
    worst = [(row["held_in"], row["waiting_for"]) for row in found.to_dict()["blocking"][:1]]
    assert (worst == [("Base", "Rehab")]) == (beds[2] == 24)


def test_those_turned_away_count_as_having_waited():
    found = run(chain(12, 78, 30).with_options(emergency_wait_hours=0), 2, 20).to_dict()
    assert (
        found["waited_12_hours_percent"] == approx(found["turned_away_percent"])
        and found["turned_away_percent"] > 20
    )


def jammed(seed):
    return mixed_hospital(1_000 + seed).with_options(
        risk_plan="as-things-are", planned_wait_hours=[8, 0, 30][seed % 3]
    )


@pytest.mark.parametrize("seed", range(6))
def test_simpy_moves_the_same_patients_in_the_same_way(seed):
    hospital = jammed(seed)
    found = run(hospital, 2, 20)
    trial = found.outcomes.trial
    patients = trial.patients_of(0)
    people, oracle = people_of(hospital, trial, patients), SimPyHospital(hospital, trial.warm_up_weeks, 20)
    oracle.replay(people)
    for ours, theirs in zip(patients, people, strict=True):
        if ours.arrival < 20 * 168:
            assert (ours.fate == fates.TREATED) == (theirs.outcome == "treated")
            assert ours.waited == approx(theirs.wait, abs=1e-4)
            assert (
                ours.discharge == approx(theirs.discharge, abs=1e-4, nan_ok=True)
                or ours.stage < ours.route.last
            )
    counts = trial.run(0).counts.sum(axis=(0, 1)) * 20
    # A bed that is left in the very instant that it is wanted may count either way.
    assert counts[fates.HELD] == approx(oracle.counts["ward_blocked"], abs=1.01) and counts[fates.HELD] > 10


@pytest.mark.slow
def test_simpy_drawing_its_own_patients_agrees_on_a_crowded_district():
    hospital = hoplite.scale_emergencies(USUAL, 112)
    result = run(hospital, 6, 26)
    runs = [SimPyHospital(hospital, 10, 14).draw(weekly_planned(result.plan), seed) for seed in range(5)]
    for key in ("planned_cancelled", "emergencies_waited", "outliers", "ward_blocked", "emergencies_treated"):
        ours, theirs = result.outcomes.figures[key], [each[key] for each in runs]
        assert abs(ours.value - numpy.mean(theirs)) < math.hypot(ours.margin, 2.78 * stats.sem(theirs))
        assert ours.value > 1


@pytest.mark.parametrize("seed", range(6))
def test_no_patient_or_bed_hour_is_lost_or_made_under_heavy_blocking(seed):
    hospital = replace(jammed(seed), discharge_days=None, discharge_hours=None)
    hospital = hospital.with_changes(beds={name: 2 + (seed + at) % 4 for at, name in enumerate("ABCDE")})
    trial = run(hospital, 2, 12).outcomes.trial
    patients, tally, end = trial.patients_of(0), trial.run(0), 12 * 168
    counts = tally.counts.sum(axis=(0, 1))
    assert counts[fates.CAME] == approx(counts[fates.TREATED : fates.WAITED].sum())
    hours, changes = Counter(), {unit: [] for unit in range(len(trial.demand.beds))}
    for each in (each for each in patients if each.moves and each.arrival < end):
        if each.fate == fates.TREATED and not each.route.asks_icu and not math.isnan(each.discharge):
            assert each.discharge - each.admission == approx(sum(each.hours))
        left = each.discharge if each.fate == fates.TREATED else each.admission + each.hours[0]
        left -= each.route.theatre * (each.fate != fates.TREATED and not each.route.is_emergency)
        for at, ((bed, since), (_, until)) in enumerate(pairwise([*each.moves, (0, left)])):
            until = since + each.hours[0] if not at and each.route.asks_icu and each.moves[1:] else until
            until = math.inf if math.isnan(until) else until
            hours[bed] += max(0, min(until, end) - max(since, 0))
            changes[bed] += [(since + 1e-6, 1), (until - 1e-6, -1)] * (until - since > 3e-6)
    assert tally.hours[1:] * 12 == approx([hours[unit] for unit in range(1, len(tally.hours))], abs=1e-3)
    for unit, beds in enumerate(trial.demand.beds[1:], 1):
        assert numpy.cumsum([0, *(step for _, step in sorted(changes[unit]))]).max() <= beds
    assert sum(tally.blocked.values()) > 20


def test_children_and_mothers_are_no_outliers_on_adult_wards():
    hospital = USUAL.with_changes(beds={"Maternity": 16, "Children's": 10})
    found = {row["name"]: row for row in run(hospital, 2, 8).to_dict()["emergencies"]}
    assert (
        found["Obstetrics"]["outliers"]
        == found["Paediatrics"]["outliers"]
        == 0
        < found["Obstetrics"]["waited"]
    )
    ungrouped = replace(hospital, wards=[replace(each, group=None) for each in hospital.wards])
    assert column(run(ungrouped, 2, 8), "emergencies", "outliers")[-1] > 5


@pytest.mark.parametrize("hour", [24, 13])
@pytest.mark.slow
def test_with_ample_beds_the_district_has_the_same_census_and_hours_in_every_answer(hour):
    hospital = AMPLE.with_options(census_hour=hour, risk_plan="targets")
    exact, found = hoplite.beds_by_day(hospital).to_dict(), run(hospital, 8, 60).to_dict()
    for row, seen in zip(exact["census"], found["census"], strict=True):
        assert seen["mean"] == approx(row["mean"], abs=0.15 + 2 * (seen["mean_high"] - seen["mean"])), row
    for seen, row in zip(found["resources"], hoplite.check(hospital).to_dict()["resources"][1:], strict=True):
        is_placed_by_preference = row["name"] in (
            "Respiratory",
            "Cardiology",
            "General Medicine",
            "Elderly Care",
        )
        assert is_placed_by_preference or agrees(seen, "used_hours", row["used_hours"]), row


@pytest.mark.slow
def test_arrivals_and_discharges_follow_their_weights_and_the_mean_stay_is_kept():
    patients = [each for each in run(AMPLE, 2, 60).patient_times() if not math.isnan(each.discharge)]
    arrivals = [each.arrival for each in patients if each.route.is_emergency]
    long = [each.discharge for each in patients if sum(each.hours) > 100]
    for times, kind in ((arrivals, "arrival"), (long, "discharge")):
        for length, unit, name in ((7, 24, "days"), (24, 1, "hours")):
            weights = numpy.array(getattr(AMPLE, f"{kind}_{name}"))
            seen = numpy.bincount((numpy.array(times) // unit % length).astype(int), minlength=length)
            assert seen / len(times) == approx(weights / weights.sum(), abs=0.02)
    shifts = {}
    for each in patients:
        shifts.setdefault(each.route.course, []).append(each.discharge - each.admission - sum(each.hours))
        assert sum(each.hours) >= 12 or shifts[each.route.course][-1] == approx(0, abs=1e-6)
    assert all(abs(numpy.mean(own)) < 0.1 + 4 * stats.sem(own) for own in shifts.values())


def test_planned_patients_come_on_their_admission_days():
    kind = PatientType(
        "T", [SubType("S", 0, 0, 20, ["A"], ward_sd=0)], target=12, admission_days=[0, 1, 0, 0, 0, 0, 2]
    )
    found = hoplite.beds_by_day(Scenario("H", 0, 0, [Ward("A", 9)], [kind]), plan="targets")
    assert [day.mean for day in found.all_wards] == approx([0, 4, 0, 0, 0, 0, 8])


def test_simulate_follows_the_calendar_week_by_week():
    rows = [(3, 12, "emergencies", 150), (21, 30, "stay", 200), (41, 50, "A", 0)]
    kind = PatientType("T", [SubType("S", 0, 0, 12, ["A"], emergencies=280)])
    hospital = Scenario("H", 0, 0, [Ward("A", 99)], [kind], calendar=rows).with_options(
        emergency_wait_hours=0
    )
    found = run(hospital, 4, 52, follow_calendar=True)
    arrived, in_use, lost = (
        numpy.array(column(found, "weeks", key)) for key in ("emergencies", "ward_beds_in_use", "turned_away")
    )
    assert [arrived[at].mean() for at in numpy.s_[2:12, 12:]] == approx([420, 280], rel=0.03)
    assert [in_use[at].mean() for at in numpy.s_[3:12, 13:20, 21:30, 42:50]] == approx(
        [30, 20, 40, 0], abs=1.2
    )
    assert list(lost) == approx([n * (40 <= at < 50) for at, n in enumerate(arrived)])
    assert in_use.mean() * 168 == approx(column(found, "resources", "used_hours")[1])
    assert (found.to_dict()["worst_month"], found.to_dict()["worst_12_hours_percent"]) == ("41 to 44", 100)
    assert "worst-weeks" in kinds_of(found)
    assert not run(hospital, 2, 4).to_dict()["weeks"] and "normal week" in said(run(hospital, 2, 4))


@pytest.mark.parametrize(
    ("start", "months", "shares"),
    [
        ("2026-12-14", ["Dec 2026", "Jan 2027", "Feb 2027"], [0, 1, 0]),
        (None, ["1 to 4", "5 to 8", "9 to 9"], [0.25, 0.75, 0]),
    ],
)
def test_long_waits_are_counted_month_by_month(start, months, shares):
    """The only ward is closed in weeks 4 to 7, whose Thursdays are January's, and nobody waits."""
    kind = PatientType("T", [SubType("S", 0, 0, 12, ["A"], emergencies=280)])
    hospital = Scenario("H", 0, 0, [Ward("A", 99)], [kind], calendar=[(4, 7, "A", 0)], start_date=start)
    found = run(hospital.with_options(emergency_wait_hours=0), 8, 9, follow_calendar=True)
    assert column(found, "months", "month") == months
    assert column(found, "months", "waited_12_hours") == approx([280 * each for each in shares], rel=0.08)
