"""Waiting Lists against published values, the general hospital's, and small cases worked out on paper."""

import math
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import hoplite_xl
from hoplite_xl import MissingInputError, PatientType, Scenario, SubType, Ward, waiting_lists
from tests.answers import first_screen, verdict_of

GENERAL = hoplite_xl.load(Path(__file__).parents[3] / "scenarios" / "general_hospital")
YEAR = [(1, 8, "emergencies", 112), (5, 10, "Joint Ward", 0), (20, 21, "theatres", 2)]
# With these, a list is sustainable at 5 weeks of its referrals.
FIVE_WEEKS = {"wait_weeks": 20, "wait_percent": 100 * (1 - math.exp(-4))}


def operations(name, hours, **inputs):
    return PatientType(name, [SubType(name, hours, 0, 0)], **inputs)


def one_theatre(*types, **inputs):
    """It has 40 hours a week."""
    return Scenario("Small", 1, 0, [Ward("Ward", 1)], types, **inputs).with_options(**FIVE_WEEKS)


def rows(result, table):
    return result.to_dict()[table]


def test_the_walk_through_of_nhsrwaitinglist():
    found = waiting_lists(
        one_theatre(operations("A", 0.5, waiting=1200, referrals=30)), wait_weeks=52, by_week=26
    )
    assert rows(found, "types")[0]["sustainable_list"] == approx(390)
    assert found.patients_needed == approx(61.1538, abs=1e-4)
    assert rows(found, "needed")[0]["sessions"] == approx(61.1538 * 0.5 / 4, abs=1e-4)
    assert found.soonest_week == math.ceil((1200 - 390) / (80 - 30))


@pytest.mark.parametrize(
    ("hospital", "week"),
    [
        (GENERAL, 40),
        (GENERAL.with_changes(theatres=8), 18),
        (replace(GENERAL, calendar=YEAR), 52),
        (GENERAL.with_changes(weeks=4), 40),
    ],
)
def test_the_general_hospitals_soonest_week(hospital, week):
    in_time = waiting_lists(hospital, by_week=week)
    assert in_time.can_meet_by_week and "There is room for that" in verdict_of(in_time)
    too_soon = waiting_lists(hospital, by_week=week - 1)
    assert (too_soon.soonest_week, too_soon.can_meet_by_week) == (week, False)
    assert "There is room for that" not in verdict_of(too_soon)


def test_as_things_are_the_targets_are_treated():
    found = waiting_lists(GENERAL)
    sustainable = 45 * 18 / -math.log(0.08)
    assert found.outlook.totals[10] == approx(2070 - 10 * (192 - 172.8))
    assert found.outlook.sustainable_week == math.ceil((700 - sustainable) / (50 - 45))
    assert rows(found, "waits")[10]["type_5"] == approx(650 / 45)
    assert any(
        "current plan is 192 planned patients a week, from the targets" in note for note in found.notes
    )


def test_without_targets_it_is_the_capacity_whatever_the_period():
    for weeks in (1, 4):
        hospital = one_theatre(operations("A", 2, waiting=200, referrals=15), weeks=weeks)
        found = waiting_lists(hospital)
        assert (found.outlook.totals[4], found.soonest_week) == (approx(180), 25)
        assert found.headline.startswith("At full capacity, the waiting list falls from 200")


def test_targets_are_for_the_period_and_count_only_as_far_as_they_fit():
    for target, treated in ((64, 16), (400, 20)):
        found = waiting_lists(
            one_theatre(operations("A", 2, waiting=200, referrals=15, target=target), weeks=4)
        )
        assert rows(found, "types")[0]["treated"] == approx(treated)


def test_what_is_lacking_for_a_date_is_in_sessions():
    found = waiting_lists(one_theatre(operations("A", 2, waiting=175, referrals=15)), by_week=10)
    assert (
        "at least 25 patients a week. Even on average days, the hospital would need 2.5 more theatre "
        "sessions." in verdict_of(found)
    )
    assert rows(found, "resources")[0]["short"] == approx(2.5)


def test_closing_the_joint_ward_stops_joints_and_not_the_hospital():
    found = waiting_lists(GENERAL, changes=[(5, 10, "Joint Ward", 0)])
    assert [rows(found, "weeks")[week]["treated"] for week in (4, 5, 10, 11)] == approx([192, 172, 172, 192])
    # The ward is the limit: 60 hips and 60 knees, in the hours that 9 of each a week leave.
    both = 72.25 + 72
    assert found.patients_lost == approx(120)
    assert found.weeks_to_recover == math.ceil(60 * both / (14 * 168 * 0.92 - 9 * both))
    assert (
        "Without winter and closures, the earliest week to meet the standard would be 40, and the current "
        "plan would meet it from week 76."
    ) in found.notes
    assert "The patients lost are 60 in Hip and 60 in Knee." in found.notes


def test_weeks_in_which_emergencies_do_not_fit_are_reported_and_the_answer_goes_on():
    found = waiting_lists(GENERAL, changes=[(3, 4, "Children's Ward", 10)])
    short = math.ceil(60 * 32 / (168 * 0.92)) - 10
    assert (
        f"[!] In weeks 3 to 4, the emergencies alone need {short} more beds in Children's Ward."
        in found.notes
    )
    assert (found.patients_lost, found.soonest_week) == (approx(24), 40)
    assert "For 2 weeks of the calendar, the emergencies alone do not fit" in first_screen(found)


def test_if_never_the_shortfall_is_shared_and_those_who_need_none_of_it_get_there():
    medical = PatientType("Medical", [SubType("Medical", 0, 0, 8, "Ward")], waiting=100, referrals=10)
    quick, long = (
        operations("Quick", 0.5, waiting=300, referrals=20),
        operations("Long", 4, waiting=150, referrals=10),
    )
    found = waiting_lists(one_theatre(quick, long, medical), by_week=10)
    assert found.soonest_week is None
    assert "just keeping up with referrals needs 2.5 more theatre sessions" in first_screen(found)
    assert [row["patients"] for row in rows(found, "plan")] == approx([40 * 0.4, 20 * 0.4, 15])
    in_week_10 = [row for row in rows(found, "type_weeks") if row["week"] == 10]
    sustainable = {"Quick": 5 * 20, "Long": 5 * 10, "Medical": 5 * 10}
    assert [e["type"] for e in in_week_10 if e["plan_waiting"] <= sustainable[e["type"]] + 1e-4] == [
        "Medical"
    ]


def test_a_hospital_that_only_just_keeps_up_never_gets_there():
    found = waiting_lists(one_theatre(operations("A", 2, waiting=200, referrals=20)))
    assert (found.soonest_week, found.outlook.sustainable_week) == (None, None)
    assert "no room to spare" in first_screen(found)


def test_lists_that_are_sustainable_now_may_not_stay_so():
    calm, growing = (
        waiting_lists(one_theatre(operations("A", 2, waiting=20, referrals=n))) for n in (15, 22)
    )
    assert (calm.soonest_week, growing.soonest_week) == (0, 0)
    assert calm.headline.endswith("meets the standard throughout.")
    assert "that cannot last: just keeping up with referrals needs 1 more theatre session" in (
        first_screen(growing)
    )


def test_a_closure_after_the_soonest_week_can_rule_out_a_later_date():
    hospital = one_theatre(operations("A", 2, waiting=85, referrals=15), calendar=[(3, 12, "theatres", 0)])
    found = waiting_lists(hospital, by_week=12)
    assert (found.soonest_week, found.can_meet_by_week) == (2, False)


def test_types_without_a_list_keep_their_share_of_the_hospital():
    hospital = one_theatre(
        operations("A", 1, waiting=150, referrals=10, target=12), operations("B", 2, target=10)
    )
    found = waiting_lists(hospital, by_week=10)
    assert (found.soonest_week, found.can_meet_by_week) == (10, True)
    assert [row["name"] for row in rows(found, "types")] == ["A"]
    assert waiting_lists(hospital, changes=[(1, 2, "theatres", 0)]).patients_lost == approx(44)


def test_a_list_without_referrals_must_empty_and_says_so():
    found = waiting_lists(one_theatre(operations("A", 2, waiting=50)))
    assert (found.soonest_week, rows(found, "types")[0]["typical_wait"]) == (3, None)
    assert any(note.startswith("[!] Referrals are blank") for note in found.notes)


def test_without_a_list_only_the_calendar_is_answered():
    hospital = one_theatre(operations("A", 2, target=15))
    with pytest.raises(MissingInputError, match="Fill in Waiting now and Referrals"):
        waiting_lists(hospital)
    assert waiting_lists(hospital, changes=[(1, 2, "theatres", 0)]).headline == (
        "Closures mean 30 fewer patients are treated, before any cancellations on busy days. "
        "Catching up would take 6 weeks of extra bookings, using all spare capacity."
    )


def test_a_hospital_with_only_emergencies_learns_whether_its_winter_fits():
    acute = PatientType("Acute", [SubType("Acute", 0, 0, 168, "Ward", emergencies=9)])
    hospital = Scenario("Acute", 0, 0, [Ward("Ward", 10)], [acute])
    assert waiting_lists(hospital).headline == "The hospital has only emergencies, so it has no waiting list."
    found = waiting_lists(hospital, changes=[(1, 4, "stay", 110), (4, 6, "emergencies", 110)])
    assert [row["emergencies_lack"] for row in rows(found, "calendar")] == ["", "1 bed in Ward", ""]


# Its 175 must fall to 75. That takes 4 a week more than are referred, and it treats 1 more.
BEHIND = operations("Behind", 2, waiting=175, referrals=15, target=16)


def test_the_recommended_plan_brings_a_list_down_to_its_sustainable_size_by_the_chosen_week():
    found = waiting_lists(one_theatre(BEHIND), by_week=25)
    weeks = rows(found, "weeks")[:26]
    assert [row["waiting"] for row in weeks] == approx([175 - week for week in range(26)])
    assert [row["recommended_waiting"] for row in weeks] == approx([175 - 4 * week for week in range(26)])
    assert [row["advice"] for row in rows(found, "needed")] == ["treat 3 more a week"]
    assert "by week 25, treat at least 19 patients a week. There is room for that." in first_screen(found)


def test_a_type_that_is_on_course_keeps_its_current_plan():
    # It falls by 2 a week, and so is under its 50 from week 5. The fewest that would do are 10.4.
    ahead = operations("Ahead", 0.1, waiting=60, referrals=10, target=12)
    found = waiting_lists(one_theatre(BEHIND, ahead), by_week=25)
    assert [row["advice"] for row in rows(found, "needed")] == [
        "treat 3 more a week",
        "keep the current plan",
    ]
    assert rows(found, "weeks")[25]["recommended_waiting"] == approx(75 + 60 - 2 * 25)


@pytest.mark.parametrize(("referrals", "plan"), [(15, "soonest"), (25, "fair")])
def test_the_sheet_shows_two_plans_and_programs_get_the_others(referrals, plan, tmp_path):
    bands = [(0, 100, 10), (18, 60, 4), (52, 15, 2)]
    hospital = one_theatre(operations("A", 2, referrals=referrals, target=16, waits=bands))
    found, others = waiting_lists(hospital), re.compile("soonest|fair|longest first", re.IGNORECASE)
    assert plan in found.report.tables["plan"].title.lower() and rows(found, "plan")
    assert rows(found, "weeks")[1]["plan_waiting"] == approx(175 + referrals - 20)
    assert rows(found, "standards")[0]["within_percent_longest_first"] is not None
    hoplite_xl.write_workbook(hospital, tmp_path / "lists.xlsx", results=[found])
    cells = [
        str(e) for row in openpyxl.load_workbook(tmp_path / "lists.xlsx")["Waiting Lists"].values for e in row
    ]
    assert {"Current plan", "Recommended plan"} <= set(cells)
    assert [each for each in cells if others.search(each)] == []
