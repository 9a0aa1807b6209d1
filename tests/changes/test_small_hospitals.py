"""Hospitals small enough to work out, on which release 3 gave different answers to one change."""

from dataclasses import replace
from itertools import permutations

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import Pathway, PatientType, SubType
from tests.analyses.cases import column, hospital, kind, with_type, with_ward


def taking(today, *rows):
    return hoplite.with_package(replace(today, what_ifs=rows), {row[0] for row in rows})


def beds_used(scenario):
    found = hoplite.simulate(scenario, follow_calendar=True, runs=20, simulated_weeks=52, cores=1)
    return {row["resource"]: row["used_hours"] / 168 for row in found.to_dict()["resources"]}


def beds_by_week(scenario, weeks=12):
    found = hoplite.simulate(scenario, follow_calendar=True, runs=2, simulated_weeks=weeks, cores=1)
    return column(found, "weeks", "ward_beds")


def kinds(result):
    return {each["kind"] for key in ("verdict", "remarks") for each in result.to_dict()[key]}


def test_cutting_delays_leaves_an_assessment_unit_that_has_none():
    steps = [("", "Assessment", 24), ("", "Rehab", 400)]
    frail = SubType("Frail", pathways=[Pathway(steps)], emergencies=70, delayed_percent=50)
    today = hospital(PatientType("Medicine", [frail]), beds={"Assessment": 60, "Rehab": 400})
    for changed in (replace(today, calendar=[(1, 520, "delays", 0)]), taking(today, ("A", "delays", -100))):
        used = beds_used(changed)
        assert (used["Assessment"], used["Rehab"]) == approx((10, 70 * 200 / 168), rel=0.02)


@pytest.mark.parametrize(
    "rows", [[(1, 520, "stay", 150)], [(1, 26, "stay", 150, True), (27, 52, "stay", 150, True)]]
)
def test_a_longer_stay_includes_the_time_before_the_operation(rows):
    urgent = SubType("Urgent", 1, 0, 48, ["A"], emergencies=70, before_hours=24)
    today = hospital(PatientType("Surgery", [urgent]), beds={"A": 100}, emergency_theatre_hours=100)
    assert beds_used(replace(today, calendar=rows))["A"] == approx(30.4, rel=0.02)


def test_a_turnaround_in_the_calendar_takes_time_from_a_timetable():
    listed = kind("X", 2, 0, 48, "A", timetable=[1] * 5, referrals=10, waiting=50)
    today = hospital(listed, beds={"A": 20})
    assert column(hoplite.waiting_lists(today), "weeks", "waiting")[104] <= 50
    found = hoplite.waiting_lists(today, changes=[(1, 520, "turnaround", 30)])
    assert column(found, "weeks", "waiting")[104] == approx(258)
    found = hoplite.waiting_lists(today, changes=[(11, 20, "turnaround", 30)])
    assert column(found, "weeks", "treated")[10:22] == approx([10, *[8] * 10, 10])


WARD_OF_20 = hospital(PatientType("X", [SubType("S", 0, 0, 48, ["A"], emergencies=7)]), beds={"A": 20})


def test_winters_beds_come_on_top_of_an_options_and_a_closure_stays():
    today = replace(WARD_OF_20, calendar=[(1, 4, "A", 24), (9, 10, "A", 0)])
    for changed in (taking(today, ("More", "A", 10)), today.with_changes(beds={"A": 30})):
        assert beds_by_week(changed) == [34] * 4 + [30] * 4 + [0] * 2 + [30] * 2


def test_beds_for_a_season_come_on_top_of_the_calendars_and_of_each_other():
    today = replace(WARD_OF_20, calendar=[(1, 4, "A", 24), (9, 10, "A", 0)])
    rows = [("Winter", "A", 12, None, None, 3, 9), ("Short", "A", -2, None, None, 4, 5), ("More", "A", 10)]
    for each in (rows, rows[::-1]):
        assert beds_by_week(taking(today, *each)) == [34, 34, 46, 44, 40, 42, 42, 42, 0, 0, 30, 30]


def test_two_moves_take_half_each_in_any_order():
    subs = [
        SubType(name, hours, 0, 0, mix=100 * (name == "Hip"))
        for name, hours in (("Hip", 4), ("Short", 2), ("Day", 1))
    ]
    rows = [("A", "move Hip to Short", 50), ("B", "move Hip to Day", 50)]
    for each in permutations(rows):
        moved = taking(hospital(PatientType("Bones", subs)), *each)
        assert [sub.mix for sub in moved.types[0].sub_types] == [0, 50, 50]
        assert hoplite.capacity(moved).patients == approx(40 / 1.5)


def test_shorter_stays_do_not_cancel_leaving_earlier():
    rows = [("Earlier", "leave-earlier", 4, 100), ("Shorter", "stay", -10, 10), ("Beds", "A", 2, 900)]
    today = hospital(kind("X", 1, 0, 12, "A"), theatres=4, beds={"A": 4})
    for each in permutations(rows):
        found = hoplite.cheapest_package(replace(today, what_ifs=each), planned=70)
        assert (found.options, found.yearly_cost, found.is_proven) == (["Earlier"], 100, True)
    assert hoplite.capacity(taking(today, *rows[:2])).patients == approx(4 * 168 / (1 + 10.8 - 4))


def test_a_third_bed_never_lengthens_the_list():
    listed = kind("X", 2, 0, 158, "A", timetable=[1], referrals=2.2, waiting=50)
    for target in (None, 2.2, 3):
        today = with_type(hospital(listed, beds={"A": 2}), 0, target=target)
        two, three = (
            column(hoplite.waiting_lists(today.with_changes(beds={"A": n})), "weeks", "waiting")
            for n in (2, 3)
        )
        # The session holds two operations, with either number of beds.
        assert two[104] == three[104] == approx(50 + 0.2 * 104)


DAY_CASES = hospital(kind("X", 1, 0, 5, "D", target=48), beds={"D": 30}).with_options(
    risk_plan="as-things-are", census_hour=10
)


@pytest.mark.parametrize(
    ("what", "weekend"),
    [("extra-sessions", [8, 0]), ("extra-sessions: Saturday", [8, 0]), ("extra-sessions: Sun", [0, 8])],
)
def test_extra_sessions_put_their_patients_on_their_day(what, weekend):
    """Two sessions on a day hold 8 operations, and all 8 are in a bed at ten in the morning."""
    changed = taking(DAY_CASES, ("Lists", what, 2))
    for found in (
        hoplite.beds_by_day(changed),
        hoplite.simulate(changed, runs=2, simulated_weeks=8, cores=1),
    ):
        census = [row["mean"] for row in found.to_dict()["census"] if row["resource"] == "D"]
        assert census == approx([8] * 5 + weekend, abs=0.05)


def test_saturday_lists_say_that_the_day_unit_is_shut():
    lists = ("Lists", "extra-sessions", 2, 10)
    shut, is_open = (with_ward(DAY_CASES, 0, open_days=days) for days in (5, 6))
    for ask in (hoplite.capacity, hoplite.check):
        assert "shut-ward" in kinds(ask(taking(shut, lists)))
        assert "shut-ward" not in kinds(ask(taking(is_open, lists))) | kinds(ask(shut))
    for ask in (hoplite.compare, hoplite.cheapest_package):
        assert "shut-ward" in kinds(ask(replace(shut, what_ifs=[lists])))
        assert "shut-ward" not in kinds(ask(replace(is_open, what_ifs=[lists])))
    found = hoplite.simulate(taking(shut, lists), runs=2, simulated_weeks=8, cores=1)
    assert (found.planned_treated, found.planned_cancelled) == approx((40, 8))
