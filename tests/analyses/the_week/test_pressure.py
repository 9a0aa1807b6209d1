"""Waiting that does not count, swaps and escalation beds."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy
import pytest
from pytest import approx
from scipy import stats

from hoplite_xl import PatientType, Scenario, SubType, Ward
from hoplite_xl.chance.simulation import state as fates
from tests.analyses.cases import column, with_ward
from tests.analyses.test_pathways import way
from tests.analyses.the_week.test_flow import chain, jammed
from tests.analyses.the_week.test_simulate import agrees, run
from tests.analyses.the_week.units import at_targets, booked, one_ward
from tests.chance.in_simpy import SimPyHospital, people_of

WEEKS = 16
END = 168 * WEEKS


def pressed(seed):
    """A jammed hospital in which some waits do not count, and some wards have escalation beds.

    No two pathways leave theatre together, as rounding would then decide who moves first.
    """
    hospital, random = jammed(seed), Random(seed)

    def untied(sub):
        def step(each):
            return each._replace(hours=each.hours * random.uniform(0.9, 1.1))

        return replace(sub, pathways=[replace(e, steps=list(map(step, e.steps))) for e in sub.pathways])

    types = [replace(each, sub_types=list(map(untied, each.sub_types))) for each in hospital.types]
    wards = [
        replace(
            ward,
            beds=random.randint(4, 8),
            waiting_counts=ward.name != "B" and random.choice([None, False, False]),
            escalation_beds=2 if ward.name in "AB" else random.choice([None, None, 1, 3]),
        )
        for ward in hospital.wards
    ]
    hospital = replace(hospital, wards=wards, types=types, calendar=())
    return hospital.with_options(escalate_after_hours=[2, 0, 7, 24][seed % 4])


def replayed(hospital):
    """Asserts that SimPy does the same with one run's patients, and returns it."""
    trial = run(hospital, 2, WEEKS).outcomes.trial
    patients, tally, names = (
        trial.patients_of(0),
        trial.run(0),
        [None, "ICU", *(w.name for w in hospital.wards)],
    )
    people, oracle = people_of(hospital, trial, patients), SimPyHospital(hospital, trial.warm_up_weeks, WEEKS)
    oracle.replay(people)
    for ours, theirs in zip(patients, people, strict=True):
        if ours.arrival < END:
            assert (ours.fate == fates.TREATED) == (theirs.outcome == "treated")
            assert abs(ours.waited - theirs.wait) < 1e-4
        if ours.discharge < END or theirs.discharge < END:
            assert abs(ours.discharge - theirs.discharge) < 1e-4
            assert [names[bed] for bed, _ in ours.moves if bed] == theirs.beds
    for ours, theirs in ((tally.hours, oracle.hours), (tally.escalated_hours, oracle.escalated_hours)):
        assert WEEKS * ours[2:] == approx([theirs[name] for name in names[2:]], abs=1e-2)
    assert tally.periods["escalated_days"].sum() == len(oracle.escalated_days)
    return oracle


def test_simpy_moves_the_same_patients_in_the_same_way():
    oracles = [replayed(pressed(seed)) for seed in range(12)]
    assert all(each.escalated_hours.total() for each in oracles)
    assert sum(each.circles.total() for each in oracles) > 30


def ring(count, beds=3, escalation_beds=None):
    """From each of so many wards, patients go on to the next. They would fill them twice over."""
    names = "ABCDE"[:count]
    subs = [
        SubType(f"From {first}", pathways=[way((first, 30), (then, 30))], emergencies=6 * beds)
        for first, then in pairwise(names + "A")
    ]
    wards = [Ward(name, beds, waiting_counts=False, escalation_beds=escalation_beds) for name in names]
    return Scenario("Ring", 0, 0, wards, [PatientType("All", subs)])


@pytest.mark.parametrize(("count", "escalation_beds"), [(2, None), (3, None), (5, None), (3, 1)])
def test_those_who_wait_for_each_others_beds_swap(count, escalation_beds):
    hospital = ring(count, 2, escalation_beds)
    assert replayed(hospital).circles[count] >= 5
    patients = run(hospital, 2, 100).patient_times()
    assert sum(90 * 168 < each.admission < 100 * 168 for each in patients) > 20
    assert all(len(each.moves) == 2 for each in patients if each.admission < 98 * 168)


@pytest.mark.parametrize(
    "second",
    [{"beds": 0}, {"open_days": 0}, {"beds": 0, "escalation_beds": 2}],
    ids=lambda each: ", ".join(each),
)
def test_nobody_waits_for_ever_for_a_ward_that_never_has_a_bed_for_them(second):
    stay = SubType("Hip", pathways=[way(("A", 24, 0), ("B", 48, 0))])
    wards = [Ward("A", 5), replace(Ward("B", 5, waiting_counts=False), **second)]
    found = run(at_targets(wards, [booked("Hips", 5, stay)]), 2, 10)
    assert found.planned_treated == 5
    assert column(found, "resources", "used_hours")[1:] == approx([5 * 72, 0], abs=1e-3)


def test_a_ring_moves_again_after_the_calendar_has_closed_one_of_its_wards():
    hospital = replace(ring(3), calendar=[(3, 6, "B", 0)])
    found = run(hospital, 4, 20, follow_calendar=True)
    arrived, lost = (numpy.array(column(found, "weeks", key)) for key in ("emergencies", "turned_away"))
    usual = run(ring(3), 4, 100).emergencies_treated
    assert (arrived - lost)[3:6].mean() < usual / 3
    assert (arrived - lost)[8:].mean() == approx(usual, rel=0.15)


def spells_of(patients):
    """Each time in a bed, as the unit, its start, its end, the patient and whether it is their first."""
    for each in (each for each in patients if each.moves):
        left = each.discharge if each.fate == fates.TREATED else each.admission + each.hours[0]
        left -= each.route.theatre * (each.fate != fates.TREATED and not each.route.is_emergency)
        for at, ((bed, since), (_, until)) in enumerate(pairwise([*each.moves, (0, left)])):
            until = since + each.hours[0] if not at and each.route.asks_icu and each.moves[1:] else until
            if bed:
                yield bed, since, math.inf if math.isnan(until) else until, each, not at


def occupancy_of(spells):
    """Tells how many lie in a unit just after some time."""
    times = defaultdict(list)
    for bed, since, until, *_ in spells:
        times[bed].append((since, until))
    ordered = {bed: numpy.sort(own, axis=0).T for bed, own in times.items()}
    return lambda bed, time: int(numpy.subtract(*(each.searchsorted(time + 1e-6) for each in ordered[bed])))


CALENDAR = [
    (2, 5, "B", 1),
    (4, 9, "emergencies", 140),
    (7, 8, "C", 0),
    (6, 12, "escalation: A", 4),
    (10, 13, "stay", 130),
    (11, 14, "D", 16),
]


@pytest.mark.parametrize("calendar", [(), CALENDAR], ids=["usual", "calendar"])
@pytest.mark.parametrize("seed", [0, 1, 4, 7])
def test_no_patient_or_bed_hour_is_lost_or_made(seed, calendar):
    hospital = replace(pressed(seed), calendar=calendar, discharge_days=None, discharge_hours=None)
    trial = run(hospital, 2, WEEKS, follow_calendar=True).outcomes.trial
    patients, tally = trial.patients_of(0), trial.run(0)
    periods = WEEKS if calendar else 1
    assert len(tally.periods) == periods

    came, ends = numpy.zeros((periods, 2, fates.WAITED)), numpy.linspace(0, END, periods + 1)
    for each in (each for each in patients if 0 <= each.arrival < END):
        assert each.fate != fates.CAME
        came[int(each.arrival * periods / END), int(each.route.is_emergency), [fates.CAME, each.fate]] += 1
    assert tally.period_counts[:, :, : fates.WAITED] * WEEKS / periods == approx(came)

    hours = numpy.zeros((len(tally.hours), periods))
    for bed, since, until, *_ in spells_of(patients):
        hours[bed] += numpy.diff(ends.clip(since, until))
    assert tally.hours[1:] * WEEKS == approx(hours[1:].sum(axis=1), abs=1e-2)
    assert tally.periods["ward_hours"] == approx(hours[2:].sum(axis=0), abs=1e-2)
    assert sum(tally.blocked.values()) > 20 and tally.escalated_hours.sum() > 5

    added = [
        each.discharge - each.admission - sum(each.hours)
        for each in patients
        if each.fate == fates.TREATED and each.discharge < END and not each.route.asks_icu
    ]
    assert min(added) == approx(0, abs=1e-5) and max(added) > 1


@pytest.mark.parametrize("counts", [True, False])
def test_a_wait_is_taken_off_the_stay_or_added_to_it(counts):
    found = run(with_ward(chain(22, 78, 22), 2, waiting_counts=counts), 2, 30)
    patients = [each for each in found.patient_times() if len(each.hours) == 3 and each.discharge < 30 * 168]
    arrived = [each for each in patients if each.moves[-1][0] == 4]
    waits = [each.moves[-1][1] - each.admission - sum(each.hours[:2]) for each in arrived]
    assert sum(wait > 12 for wait in waits) > 30
    expected = [each.hours[2] - wait * counts for each, wait in zip(arrived, waits, strict=True)]
    assert [each.discharge - each.moves[-1][1] for each in arrived] == approx(expected)
    assert (len(arrived) < len(patients)) == counts


@pytest.mark.parametrize("calendar", [(), CALENDAR], ids=["usual", "calendar"])
@pytest.mark.parametrize("seed", [0, 1, 2, 7])
def test_an_escalation_bed_opens_only_for_an_emergency_who_has_waited_and_shuts_out_the_planned(
    seed, calendar
):
    hospital = replace(pressed(seed), calendar=calendar)
    trial, seen = run(hospital, 2, WEEKS, follow_calendar=True).outcomes.trial, Counter()
    spells = list(spells_of(trial.patients_of(0)))
    lying = occupancy_of(spells)
    for bed, since, _, patient, is_first in spells:
        if not (is_first and 0 <= since < END):
            continue
        week = trial.by_week[int(since // 168)] if calendar else trial.demand
        beyond = lying(bed, since) - week.beds[bed]
        assert beyond <= week.escalation_beds[bed] * patient.route.is_emergency
        assert beyond <= 0 or since - patient.arrival > hospital.options.escalate_after_hours - 1e-6
        seen["opened"] += beyond > 0
        seen["planned"] += not patient.route.is_emergency and week.escalation_beds[bed] > 0
    assert min(seen["opened"], seen["planned"]) >= 5, seen


def test_escalation_beds_open_in_a_patients_own_ward_before_one_that_takes_outliers():
    wards = [
        Ward("Closed to outliers", 0, escalation_beds=50),
        Ward("Host", 0, outliers=True, escalation_beds=50),
        Ward("Own", 0, escalation_beds=3),
    ]
    kind = PatientType("T", [SubType("S", 0, 0, 48, ["Own"], emergencies=14)])
    found = run(Scenario("H", 0, 0, wards, [kind]).with_options(escalate_after_hours=0), 10, 200).to_dict()
    lost = stats.poisson.pmf(3, 4) / stats.poisson.cdf(3, 4)  # Erlang's, for the 4 beds that they need
    for row, beds in zip(found["resources"][1:], (0, 4 * lost, 4 * (1 - lost)), strict=True):
        assert agrees(row, "escalation_beds_used", beds)


def test_ample_escalation_beds_that_open_at_once_hold_what_poisson_says():
    hospital = one_ward(20, 30, 120, escalation_beds=100).with_options(
        escalate_after_hours=0, escalation_cost=300
    )
    found = run(hospital, 20, 1_000).to_dict()
    assert stats.poisson.expect(lambda n: n - 20, (30 * 120 / 168,), lb=20) == approx(2.621, abs=5e-4)
    assert found["escalation_beds_used"] == approx(2.621, abs=0.06)
    assert found["resources"][1]["escalation_beds_used"] == approx(found["escalation_beds_used"])
    assert found["escalation_yearly_cost"] == approx(2.621 * 300 * 365, rel=0.03)
    assert found["emergencies_waited"] == found["emergencies_turned_away"] == 0


def test_the_days_with_escalation_beds_open_and_their_peak_are_those_of_the_patients():
    trial = run(one_ward(24, 30, 120, escalation_beds=100), 2, 52).outcomes.trial
    spells = list(spells_of(trial.patients_of(0)))
    lying, days = occupancy_of(spells), defaultdict(int)
    for time in [*range(0, 52 * 168, 24), *(since for _, since, *_ in spells if 0 <= since < 52 * 168)]:
        days[time // 24] = max(days[time // 24], lying(2, time) - 24)
    found = trial.run(0).periods[0]
    assert 30 < found["escalated_days"] == sum(map(bool, days.values())) < 300
    assert found["most_escalated"] == max(days.values())


@pytest.mark.parametrize(
    ("counts", "escalation_beds", "blocked", "opened", "waited"),
    [(True, 0, 0.7, 0, (11.0, 3.7)), (False, 0, 2.2, 0, (17.6, 9.8)), (False, 8, 2.4, 0.95, (9.3, 3.5))],
)
@pytest.mark.slow
def test_the_chain_with_22_78_and_26_beds(counts, escalation_beds, blocked, opened, waited):
    """The expected figures are from two separate models, whose shares are good to about 0.5 points."""
    hospital = with_ward(chain(22, 78, 26), 2, waiting_counts=counts)
    found = run(with_ward(hospital, 1, escalation_beds=escalation_beds), 12, 2_000).to_dict()
    assert found["resources"][2]["blocked_beds"] == approx(blocked, abs=0.15)
    assert found["escalation_beds_used"] == approx(opened, abs=0.07)
    assert (found["waited_4_hours_percent"], found["waited_12_hours_percent"]) == approx(waited, abs=0.7)
