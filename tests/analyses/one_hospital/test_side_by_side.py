"""Answers that were each right, and misled when read beside the others."""

import re
from dataclasses import replace

import pytest

import hoplite_xl as hop
from hoplite_xl import PatientType, Scenario, SubType, Ward
from tests.answers import first_screen, verdict_of

WARDS = (Ward("Main", 60), Ward("Trolleys", 10))


def kind(name, ward_hours=48, ward="Main", **more):
    return PatientType(name, (SubType(name, 2, 0, ward_hours, (ward,)),), **more)


def hospital(*types, theatres=1):
    """A theatre treats 20 of these patients a week."""
    return Scenario("Synthetic", theatres, 1, WARDS, types)


def test_lists_stand_where_one_sub_type_cannot_reach_its_part_of_a_minimum():
    subs = (SubType("Major", 2, 48, 48, ("Main",), mix=50), SubType("Minor", 1, 0, 24, ("Main",), mix=50))
    found = hop.waiting_lists(
        hospital(PatientType("Cancer", subs, target=10, minimum=9, waiting=90, referrals=10))
    )
    assert found.soonest_week is None and "needs 1 more bed in the ICU" in first_screen(found)


def test_targets_that_fit_do_not_reassure_where_other_referrals_do_not():
    scenario = hospital(kind("A", mix=50, target=15), kind("B", mix=50, referrals=9))
    for ask in (hop.check, hop.expand, hop.overview):
        assert (
            "no target for B. To treat those referrals as well, the hospital needs 2 more theatre sessions"
            in first_screen(ask(scenario))
        )
    assert "those referrals" not in first_screen(hop.check(scenario.with_changes(theatres=2)))


def test_an_assumed_volume_buys_no_theatre():
    types = kind("A", mix=50, target=10, growth=5), kind("B", mix=50, growth=5)
    few, many = (hop.years_ahead(hospital(*types, theatres=count)) for count in (1, 3))
    assert few.first_short_year is many.first_short_year is None
    assert few.headline.endswith("; some demand is left out.")
    assert "No planned patients are counted for B." in first_screen(few)


def test_trolleys_are_no_spare_beds_in_the_years():
    found = hop.years_ahead(hospital(kind("A", mix=50, target=7), kind("B", 4, "Trolleys", mix=50, target=7)))
    assert "3 ward beds (it has 60) on average" in verdict_of(found)


def test_a_minimum_out_of_reach_leaves_the_other_answers_standing():
    scenario = hospital(kind("A", mix=50, minimum=15), kind("B", mix=50))
    swept = verdict_of(hop.sweep(scenario, "theatres", "1 to 3"))
    assert "from 2 to 3, the capacity ranges from 40 to 60" in swept and "At 1, the types' minimums" in swept
    compared = verdict_of(hop.compare({"Two": scenario.with_changes(theatres=2), "One": scenario}))
    assert '"Two" has a capacity, of 40 ' in compared and 'minimums cannot be met in "One"' in compared
    assert "without them, this hospital can treat up to 20" in hop.overview(scenario).headline
    with pytest.raises(hop.ImpossibleError, match="add to theatres"):
        hop.rebalance(scenario)


def test_a_minimum_out_of_reach_drops_no_other_type_from_the_plan():
    scenario = hospital(kind("A", mix=50, target=8, minimum=15), kind("B", mix=50))
    scenario = replace(scenario, options=replace(scenario.options, risk_plan="as-things-are"))
    assert hop.risk(scenario).planned_patients == pytest.approx(18)


def overfull(*types, medical_beds=8, **more):
    """Medicine's emergencies want 10 beds, and those that its ward lacks are found in Main."""
    acute = PatientType("Medicine", (SubType("Acute", 0, 0, 168, ("Medical",), emergencies=10),), growth=10)
    wards = (Ward("Medical", medical_beds), Ward("Main", 9, outliers=True))
    return Scenario("Synthetic", 1, 1, wards, (acute, *types), **more)


def test_the_ward_that_is_too_small_is_named_and_not_only_the_one_that_takes_its_outliers():
    scenario = overfull(kind("Hips", mix=100, target=14, growth=0))
    years = hop.years_ahead(scenario)
    # 10 x 1.1^5 = 16.1 beds, of which 8 are there.
    assert "outliers fill 8.1 beds" in years.headline and "in Main" not in years.headline
    assert "emergencies for Medical fill 8.1 beds in other wards" in first_screen(years)
    assert "its own patients fill 10 beds" in hop.beds_by_day(scenario).to_dict()["worst_days"][1]["status"]
    assert "own patients: Medical on" in str(hop.overview(scenario).to_dict()["summary"])


def test_a_minimum_that_cannot_be_met_is_not_blamed_on_the_emergencies():
    scenario = overfull(kind("A", mix=50, minimum=15), kind("B", mix=50))
    scenario = replace(scenario, wards=(Ward("Medical", 8), Ward("Main", 60)))
    assert "minimums cannot all be met" in hop.overview(scenario).headline
    both = {"Today": scenario, "More": scenario.with_changes(icu_beds=2)}
    assert "No scenario meets the types' minimums" in hop.compare(both).headline


def test_a_change_that_fits_on_average_says_where_busy_days_will_cancel_patients():
    # 28 patients of 50 hours fill 8.3 of the 9 beds, and come on five days of the seven.
    tight = overfull(
        kind("Hips", mix=100, target=28), medical_beds=20, what_ifs=[("Theatre", "theatres", 1, 5, None)]
    )
    for ask in (hop.cheapest_package, hop.expand):
        assert "run out on the busiest weekday in Main" in ask(tight).report.brief.first_warnings[0]
        assert not ask(tight.with_changes(beds={"Main": 40})).report.brief.warnings


def test_a_closure_whose_theatre_time_goes_to_others_says_so():
    types = (
        kind("A", 4, "Trolleys", target=20, waiting=99, referrals=20),
        kind("B", target=20, waiting=99, referrals=20),
    )
    found = hop.waiting_lists(hospital(*types), changes=[(1, 3, "Trolleys", 0)])
    assert "30 fewer patients are treated, before any cancellations on busy days" in first_screen(found)
    assert re.search("[Oo]ther types [^.]*30 more", first_screen(found))


@pytest.mark.parametrize(
    ("minimum", "last_week", "said"),
    [
        (None, 4, "In weeks 1 to 4, Cancer falls from 5 to 0 patients a week."),
        (None, 3, None),
        (2, 1, "In week 1, Cancer falls from 5 to 0 patients a week, which is under its minimum."),
    ],
)
def test_a_type_that_the_calendar_all_but_stops_is_named_on_the_first_screen(minimum, last_week, said):
    types = (
        kind("Cancer", 4, "Trolleys", mix=25, target=5, waiting=99, referrals=5, minimum=minimum),
        kind("Routine", mix=75, target=15, waiting=99, referrals=15),
    )
    scenario = replace(hospital(*types), calendar=[(1, last_week, "Trolleys", 0)])
    for shown in (
        first_screen(hop.waiting_lists(scenario)),
        str(hop.overview(scenario).to_dict()["summary"]),
    ):
        assert said in shown if said else "Cancer falls from" not in shown


def test_a_first_timetable_says_what_its_whole_sessions_cost():
    # Two sessions a day hold 2 patients each. Whole, they are 5 and 5, where 11 and 9 patients need 5.5 and
    # 4.5.
    types = (kind("Long", 70, mix=55, target=11), kind("Short", 20, mix=45, target=9))
    found = hop.timetable(hospital(*types))
    assert found.headline.endswith("but treats 1 fewer patient a week.")
    even = (kind("Long", 70, mix=50, target=10), kind("Short", 20, mix=50, target=10))
    assert "fewer" not in hop.timetable(hospital(*even)).headline


def test_an_option_whose_sessions_the_timetable_leaves_empty_says_so_in_the_headline():
    hips = kind("Hips", mix=100, target=30, waiting=500, referrals=30)
    free = replace(hospital(hips), what_ifs=[("Theatre", "theatres", 1, 5, None)])
    held = replace(free, types=(replace(hips, timetable=(2, 2, 2, 2, 2, 0, 0)),))
    assert hop.compare(held).headline.endswith("once the new sessions are on the timetable.")
    assert 'leaves the new sessions of "Theatre" empty' in hop.compare(held).report.brief.first_warnings[0]
    assert "timetable" not in first_screen(hop.compare(free))


def test_overview_keeps_a_place_for_the_option_that_brings_outliers_home():
    lists = [(f"{n} lists", "extra-sessions", n, 5, None) for n in (1, 2, 3)]
    scenario = overfull(
        kind("Day", 2, mix=100),
        what_ifs=[*lists, ("Dear", "Medical", 9, 99, None), ("Beds", "Medical", 5, 9, None)],
    )
    best = hop.overview(scenario).to_dict()["best"]
    assert [each["name"] for each in best] == ["3 lists", "2 lists", "Beds"]
    assert best[2]["besides"] == "gives emergencies 2 beds in their own wards"


def test_a_ward_is_short_from_the_year_in_which_it_first_sends_outliers():
    # 10 beds grow by a tenth a year, and pass 12 in year 2.
    rows = hop.years_ahead(overfull(kind("Day", 2, mix=100, growth=0), medical_beds=12)).to_dict()[
        "resources"
    ]
    medical = next(each for each in rows if each["name"] == "Medical")
    assert (medical["first_short_year"], medical["status"]) == (2, "[!] too small: 4.1 beds of outliers")


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("order", [1, -1])
def test_an_expansion_puts_its_beds_where_the_outliers_come_from(solver, order):
    # Medical lacks 6 beds. Main has 9, of which 28 patients of 42 hours fill 7, so 4 must be added somewhere.
    scenario = overfull(kind("Hips", 40, mix=100, target=28), medical_beds=4).with_changes(theatres=2)
    found = hop.expand(replace(scenario, wards=scenario.wards[::order]).with_options(solver=solver))
    assert {ward.name: ward.beds for ward in found.scenario.wards} == {"Medical": 8, "Main": 9}


def test_the_beds_that_risk_asks_for_do_bring_a_ward_with_outliers_under_the_share():
    # Erlang's tables: 10 erlangs on 4 servers lose 64.7%, and need 15 for 5%. 2 erlangs need 5.
    scenario = overfull(kind("Hips", 22, mix=100, target=14), medical_beds=4)
    _, medical, main = hop.risk(scenario, plan="targets").to_dict()["refusals"]
    assert (medical["load"], medical["refused_percent"]) == pytest.approx((10, 64.7), abs=0.05)
    assert (medical["beds_needed"], main["beds_needed"], main["load"]) == (15, 5, pytest.approx(8))
    after = hop.risk(scenario.with_changes(beds={"Medical": 15, "Main": 5}), plan="targets")
    assert "no ward would be full for more than 5%" in after.headline
