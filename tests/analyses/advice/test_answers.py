"""The questions that simulate without searching, held against Simulate and against arithmetic."""

import math
import re
from dataclasses import replace

import pytest
from scipy.stats import poisson

import hoplite_xl
from hoplite_xl import PatientType, Scenario, SubType, Ward
from tests.analyses.advice.hospitals import simulated_anew, surgical

CLOSURE, WINTER = (30, 33, "theatres", 0, True), (2, 11, "emergencies", 150, True)


def said(answer) -> str:
    return " ".join(each.text for each in answer.said.verdict)


def listed(beds: int = 14, **hips) -> Scenario:
    trauma, planned = surgical().types
    return replace(
        surgical(beds), types=[trauma, replace(planned, **{"waiting": 300, "referrals": 19} | hips)]
    )


def anew(hospital: Scenario) -> dict:
    return simulated_anew(hospital, runs=60).to_dict()


def by_name(answer, table: str) -> dict[str, dict]:
    return {row["name"]: row for row in answer.to_dict()[table]}


def test_the_cancelled_stay_on_their_list():
    treated = anew(listed())["planned_treated"]
    on_average, simulated = (hoplite_xl.waiting_lists(listed(), simulate=each) for each in (False, True))
    assert on_average.to_dict()["weeks"][52]["waiting"] == pytest.approx(300 - 52)
    assert treated < 18
    assert simulated.to_dict()["weeks"][52]["waiting"] == pytest.approx(300 + 52 * (19 - treated), abs=20)


def test_the_cost_of_winter_is_told_from_that_of_a_closure():
    usual, in_winter = (anew(replace(listed(), calendar=e))["planned_treated"] for e in ([], [WINTER]))
    winter, closure = hoplite_xl.waiting_lists(replace(listed(), calendar=[WINTER, CLOSURE])).to_dict()[
        "calendar"
    ]
    assert closure["patients_lost"] == closure["lost_to_closures"] == pytest.approx(4 * usual, rel=0.05)
    assert winter["lost_to_closures"] == 0
    assert winter["patients_lost"] == pytest.approx(52 * (usual - in_winter), rel=0.4)


@pytest.mark.parametrize("beds", [40, 22])
def test_booking_the_figure_that_is_given_meets_the_standard(beds):
    hospital = replace(listed(beds), calendar=[CLOSURE])
    to_book = float(re.search(r"booking at least (\d+(\.\d+)?)", said(hoplite_xl.waiting_lists(hospital)))[1])
    after = hoplite_xl.waiting_lists(replace(listed(beds, target=to_book), calendar=[CLOSURE])).to_dict()
    assert after["weeks"][52]["waiting"] <= after["sustainable_list"] + 1


def test_no_figure_to_book_is_given_where_too_many_are_cancelled_already():
    assert anew(listed())["cancelled_percent_low"] > 5
    text = said(hoplite_xl.waiting_lists(listed()))
    assert "booking at least" not in text
    assert "which needs more beds" in text and "There is room" not in text


def test_two_options_that_are_the_same_tie():
    options = [("East", "Surgical", 6, 100), ("West", "Surgical", 6, 100), ("Room", "Surgical", 1, 10)]
    headline = hoplite_xl.compare(replace(surgical(), what_ifs=options)).headline
    assert (
        '"East" and "West" treat the most planned patients, about equally' in headline
        and "Room" not in headline
    )


def test_an_option_is_priced_and_paid_by_the_patients_whom_it_treats():
    today, with_bay = anew(surgical()), anew(surgical(20))
    gain = 52 * (with_bay["planned_treated"] - today["planned_treated"])
    rows = by_name(hoplite_xl.compare(surgical()), "scenarios")
    assert rows["Bay"]["more_treated"] == pytest.approx(gain, rel=0.1)
    assert rows["Bay"]["cost_per_patient"] == pytest.approx(280 / gain, rel=0.15)
    assert rows["Bay"]["treated_income"] == pytest.approx(52 * 10 * with_bay["planned_treated"], rel=0.02)
    # Only beds are short.
    assert (rows["Theatre"]["more_treated"], rows["Theatre"]["cost_per_patient"]) == (0, None)


def test_capacity_that_the_targets_leave_unused_is_pointed_out():
    hospital = replace(surgical(60), what_ifs=[("Theatre", "theatres", 1, 300)])
    assert '"Theatre" makes room for' in said(hoplite_xl.compare(hospital))
    trauma, hips = hospital.types
    assert "makes room for" not in said(
        hoplite_xl.compare(replace(hospital, types=[trauma, replace(hips, target=80)]))
    )


def test_a_hospital_that_cancels_too_many_is_not_told_to_raise_its_targets():
    assert anew(surgical(16))["cancelled_percent_low"] > 5
    assert "Raise the targets" not in said(
        hoplite_xl.compare(replace(surgical(), what_ifs=[("Room", "Surgical", 2, 1)]))
    )


def test_a_sweep_shows_the_simulated_figures():
    points = hoplite_xl.sweep(surgical(), "Surgical", [14, 30]).to_dict()["points"]
    assert [each["holding"] for each in points] == ["no", "yes"]
    for point in points:
        found = anew(surgical(point["value"]))
        assert point["treated"] == pytest.approx(found["planned_treated"], abs=0.4)
        assert point["worst_cancelled_percent"] == pytest.approx(found["cancelled_percent"], abs=2)
        assert point["worst_12_hours_percent"] == pytest.approx(found["waited_12_hours_percent"], abs=2)
    assert (
        "holding" not in hoplite_xl.sweep(surgical(), "Surgical", [14], simulate=False).to_dict()["points"][0]
    )


def test_the_overview_leads_from_the_target_to_those_who_are_treated():
    hospital = replace(listed(target=45), calendar=[CLOSURE], wards=[Ward("Surgical", 24)])
    (row,) = hoplite_xl.overview(hospital).to_dict()["treated"]
    # Ten sessions of four hours, in 48 weeks of the 52.
    assert (row["target"], row["theatre_time"], row["closures"]) == (45, -5, round(-40 * 4 / 52, 1))
    assert row["treated"] == pytest.approx(anew(hospital)["planned_treated"], abs=0.5)
    assert row["cancelled"] < -1
    assert math.isclose(45 + row["theatre_time"] + row["closures"] + row["cancelled"], row["treated"])


def test_the_overview_does_not_say_that_a_hospital_with_long_real_waits_holds():
    assert hoplite_xl.overview(surgical(40)).headline.startswith("The hospital has enough beds")
    answer = hoplite_xl.overview(replace(surgical(40), observed_12_hours_percent=13.5))
    assert answer.headline.startswith("The simulated hospital") and "13.5" in said(answer)
    assert any("13.5" in each["caption"] for each in answer.to_dict()["key_figures"])


@pytest.mark.slow
def test_the_overview_quotes_a_package_only_once_it_is_found():
    def to_do(**found) -> list[str]:
        rows = hoplite_xl.overview(surgical(), **found).to_dict()["summary"]
        return [each["finding"] for each in rows if each["topic"] == "What to do"]

    package = hoplite_xl.cheapest_package(surgical())
    [next_step] = to_do()
    assert next_step.startswith("Press Cheapest Package")
    assert not any(row.option in next_step for row in surgical().what_ifs)
    assert to_do(package=package) == [package.headline]


def test_beds_by_day_names_the_ward_whose_own_patients_overflow():
    types = [
        PatientType("Medicine", [SubType("Acute", 0, 0, 168, ["Medical"], emergencies=42)]),
        PatientType("Trauma", [SubType("Trauma", 0, 0, 168, ["Surgical"], emergencies=6)]),
    ]
    hospital = Scenario("Two wards", 0, 0, [Ward("Medical", 40), Ward("Surgical", 10, outliers=True)], types)
    answer = hoplite_xl.beds_by_day(hospital, plan="as-things-are")
    own = {row["resource"]: row["short_percent"] for row in answer.to_dict()["own_patients"]}
    assert "Medical" in answer.headline and "Surgical" not in answer.headline
    assert own["Medical"] == pytest.approx(100 * poisson.sf(40, 42), abs=0.5)
    assert own["Surgical"] == pytest.approx(100 * poisson.sf(10, 6), abs=0.5)


def test_the_overview_does_not_pass_booking_fewer_off_as_coping():
    # Ten sessions of four hours, at an hour each.
    headline = hoplite_xl.overview(listed(60, target=45)).headline
    assert (
        "has enough beds, but only 40 of the target of 45 planned patients a week can be booked" in headline
    )


@pytest.mark.parametrize("calendar", [[], [WINTER]], ids=["usual", "winter"])
def test_the_overviews_options_have_compares_figures(calendar):
    hospital = replace(surgical(), calendar=calendar)
    best, compared = (
        by_name(hoplite_xl.overview(hospital), "best"),
        by_name(hoplite_xl.compare(hospital), "scenarios"),
    )
    # Only beds are short, so the more the better.
    assert list(best) == ["Wing", "Bay", "Room"]
    for name, row in best.items():
        own = compared[name]
        assert (row["gain"], row["yearly_cost"]) == (own["more_treated"], own["yearly_cost"])
        assert (row["cancelled_rounded"], row["holding"]) == (own["cancelled_rounded"], own["holding"])


def test_compare_and_simulate_agree_on_whether_a_promising_option_is_within_the_limits():
    options = [(f"{beds} beds", "Surgical", beds, beds) for beds in (2, 3, 6)]
    hospital = replace(surgical(), what_ifs=options)
    compared = by_name(hoplite_xl.compare(hospital), "scenarios")
    found = {name: simulated_anew(hoplite_xl.with_package(hospital, [name]), seed=0) for name, *_ in options}
    verdicts = {name: each.to_dict()["holding"] for name, each in found.items()}
    assert {name: compared[name]["holding"] for name in verdicts} == verdicts
    assert {"yes", "no"} <= set(verdicts.values())
    assert any(each.outcomes.runs > hospital.options.runs for each in found.values()), "none is a close call"


def test_an_overview_without_options_shows_a_hospital_short_of_beds_where_and_offers_no_theatre():
    tables = hoplite_xl.overview(replace(surgical(), what_ifs=())).report.tables
    assert tables["best"].detail and [row[0] for row in tables["wards"].rows] == ["Surgical"]


def test_a_sweep_simulates_fewer_theatres_than_the_timetable_takes():
    hospital = surgical().with_changes(theatres=2)
    hospital = replace(
        hospital, types=[hospital.types[0], replace(hospital.types[1], timetable=[4, 4, 4, 4, 4, 0, 0])]
    )
    points = hoplite_xl.sweep(hospital, "theatres", [1, 2]).to_dict()["points"]
    assert all(each["holding"] for each in points)


def with_hips(hospital, **inputs):
    return replace(hospital, types=[hospital.types[0], replace(hospital.types[1], **inputs)])


def test_an_option_that_adds_sessions_treats_more_although_todays_timetable_has_none_of_them():
    # The timetable's 10 sessions hold 40 of the 60 who are wanted, and the beds are ample.
    hospital = with_hips(surgical(60), target=60, timetable=[2, 2, 2, 2, 2, 0, 0])
    compared = hoplite_xl.compare(hospital)
    assert by_name(compared, "scenarios")["Theatre"]["more_treated"] == pytest.approx(20 * 52, rel=0.02)
    assert 'With "Theatre", the timetable would have to change' in " ".join(compared.notes)
    assert by_name(hoplite_xl.overview(hospital), "best")["Theatre"]["gain"] == pytest.approx(
        20 * 52, rel=0.02
    )


def test_a_package_says_which_option_fails_only_because_a_ward_is_shut():
    hospital = replace(surgical(40), wards=[Ward("Surgical", 40), Ward("Day Unit", 20, open_days=5)])
    day_cases = [SubType("Eyes", 1, 0, 5, ["Day Unit"], mix=100)]
    options = [("Saturdays", "extra-sessions", 2, 50), ("Theatre", "theatres", 1, 300)]
    hospital = replace(with_hips(hospital, sub_types=day_cases, target=48), what_ifs=options)
    shut = hoplite_xl.cheapest_package(hospital)
    assert (
        shut.options == ["Theatre"] and '"Saturdays" operates when Day Unit' in shut.report.brief.first_part
    )
    opened = hoplite_xl.cheapest_package(
        replace(hospital, wards=[hospital.wards[0], Ward("Day Unit", 20, open_days=6)])
    )
    assert opened.options == ["Saturdays"]


def test_expansion_names_the_calendar_row_to_raise_and_the_sessions_that_would_do():
    hospital = replace(with_hips(surgical(24), target=44), calendar=[(30, 33, "Surgical", 22, True)])
    answer = hoplite_xl.expand(hospital)
    beds = by_name(answer, "changes")["Surgical"]["added"]
    assert beds and f"Calendar sheet: Surgical from 22 to {22 + beds}." in answer.report.brief.first_part
    # Four more patients of an hour each take one session, and a theatre has ten.
    assert "only 1 of the 10 new theatre sessions" in " ".join(answer.notes)


def test_beds_for_a_season_need_nurses_too():
    # At 7 patients a nurse, the 14 beds take 2 a shift, and 21 take 3.
    ward = Ward("Surgical", 14, patients_per_nurse=7, nurses=11)
    hospital = replace(surgical(), wards=[ward], what_ifs=[("Winter", "Surgical", 7, 100, None, 1, 12)])
    rows = by_name(hoplite_xl.compare(hospital), "scenarios")
    assert rows["Winter"]["peak_nurse_posts"] == pytest.approx(1.5 * rows["Today"]["peak_nurse_posts"])
    assert [rows[name]["peak_unstaffed_beds"] for name in ("Today", "Winter")] == [0, 7]
    after = hoplite_xl.with_package(hospital, ["Winter"])
    assert "too few nurses for 7 open beds" in " ".join(hoplite_xl.simulate(after).notes)


def test_a_levelled_timetable_says_whether_the_simulation_treats_more():
    blocks = [5, 0, 0, 0, 0, 0, 0]
    tight, ample = (
        hoplite_xl.timetable(with_hips(surgical(beds).with_changes(theatres=3), timetable=blocks))
        for beds in (18, 80)
    )
    assert tight.moves and "In the simulation, it treats about" in tight.report.brief.first_part
    assert ample.moves and ample.headline.endswith("but in the simulation it treats no more patients.")


def test_no_theatre_is_built_for_a_few_minutes_a_week():
    # One theatre has 40 hours a week, and each patient takes one.
    def theatres(target):
        return by_name(hoplite_xl.expand(with_hips(surgical(70), target=target)), "changes")["Theatres"][
            "added"
        ]

    assert [theatres(40.05), theatres(41)] == [0, 1]


def test_a_closure_that_comes_once_takes_no_beds_in_later_years():
    calendar = [(2, 5, "emergencies", 101, True), (20, 27, "Surgical", 12)]
    answer = hoplite_xl.years_ahead(replace(surgical(24), calendar=calendar), years=1)
    assert answer.beds_to_add[0] > 0 and answer.beds_to_add[1] == 0


def test_the_beds_that_close_a_packages_gap_come_with_their_calendar_row():
    hospital = replace(
        surgical(), what_ifs=[("Room", "Surgical", 1, 10)], calendar=[(30, 33, "Surgical", 13, True)]
    )
    assert "For those beds, also change the Calendar sheet: Surgical from" in hoplite_xl.cheapest_package(
        hospital
    ).said.sentences("gap")
