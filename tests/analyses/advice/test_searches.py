"""Simulated searches: their advice holds on other patients, and they say when they were cut short."""

import re
from dataclasses import replace

import pytest

import hoplite_xl
from hoplite_xl import Scenario, Ward, progress
from tests.analyses.advice import trial
from tests.analyses.advice.hospitals import chain, overfull, simulated_anew, surgical
from tests.analyses.advice.trial import added, built

pytestmark = pytest.mark.slow

SEARCHES = hoplite_xl.expand, hoplite_xl.rebalance, hoplite_xl.cheapest_package, hoplite_xl.years_ahead


def said(answer) -> dict[str, str]:
    return {each.kind: each.text for each in (*answer.said.findings, *answer.said.verdict)}


def with_types(hospital: Scenario, **inputs) -> Scenario:
    types = [each if each.has_only_emergencies else replace(each, **inputs) for each in hospital.types]
    return replace(hospital, types=types)


@pytest.mark.parametrize(
    ("check", "seed"),
    [(trial.of_expansion, 8), (trial.of_expansion, 7), (trial.of_package, 8), (trial.of_package, 4)],
)
def test_advice_holds_and_is_no_more_than_is_needed(check, seed):
    """`python -m benchmarks advice` tries twenty."""
    assert not simulated_anew(overfull(seed)).holds
    found = check(overfull(seed))
    assert len(found) >= 2 and all(found.values()), found


def test_the_chain_needs_131_to_133_beds():
    more = added(hoplite_xl.expand(chain(20, 72, 24), simulate=True))
    assert 131 <= 20 + 72 + 24 + sum(more.values()) <= 133
    assert simulated_anew(built(chain(20, 72, 24), more)).holds


def test_the_last_year_holds_and_this_years_beds_would_not():
    hospital = with_types(surgical(), growth=20).with_options(years=2)
    answer, later = hoplite_xl.years_ahead(hospital), trial.grown(hospital, 2)
    now, then = (added(answer, "held_resources", f"year_{n}") for n in (0, 2))
    assert simulated_anew(built(later, then)).holds and not simulated_anew(built(later, now)).holds
    assert answer.beds_to_add[::2] == [now["Surgical"], then["Surgical"]]
    assert f"{now['Surgical']} more beds now, rising to {then['Surgical']} by year 2" in answer.headline


def test_beds_move_from_an_empty_ward_until_the_hospital_holds():
    hospital = replace(surgical(), wards=[Ward("Surgical", 14), Ward("Spare", 20)])
    answer = hoplite_xl.rebalance(hospital)
    moves = added(answer, column="change")
    assert moves["Surgical"] == -moves["Spare"] > 0
    assert answer.to_dict()["holds"] and simulated_anew(built(hospital, moves)).holds


def test_moves_keep_to_their_limit_and_say_that_it_is_too_few():
    hospital = replace(surgical(), wards=[Ward("Surgical", 14), Ward("Spare", 20)])
    answer = hoplite_xl.rebalance(hospital, max_moves=2)
    assert added(answer, column="change") == {"Surgical": 2, "Spare": -2}
    assert not answer.to_dict()["holds"] and "helps, but is not enough" in answer.headline


def test_a_hospital_that_holds_needs_nothing():
    roomy = surgical(beds=40)
    assert added(hoplite_xl.expand(roomy)) == {} and hoplite_xl.rebalance(roomy).beds_moved == 0
    assert not hoplite_xl.cheapest_package(roomy, goal="hold").options


def test_a_number_of_patients_is_treated_over_the_year_despite_a_closure():
    hospital = replace(surgical(), calendar=[(30, 33, "theatres", 0, True)])
    answer = hoplite_xl.cheapest_package(hospital, planned=22)
    after, found = answer.with_package(), simulated_anew(answer.with_package())
    assert answer.reaches_goal and found.holds and found.to_dict()["planned_treated"] >= 22
    # 22 in every week of the year, from 48 open ones of which 5% may be cancelled.
    assert after.types[1].target == pytest.approx(22 * 52 / 48 / 0.95, abs=0.15)
    assert f"{after.types[1].target:g} for Hips" in said(answer)["new-targets"]


def test_the_packages_week_is_the_one_that_waiting_lists_then_shows():
    hospital = with_types(surgical(), waiting=300, referrals=20)
    assert hoplite_xl.waiting_lists(hospital).to_dict()["sustainable_week"] is None
    answer = hoplite_xl.cheapest_package(hospital, goal="lists", by_week=40)
    week = hoplite_xl.waiting_lists(answer.with_package()).to_dict()["sustainable_week"]
    assert answer.reaches_goal and 0 < week <= 40 and answer.to_dict()["lists_week"] == week
    assert f"from week {week}." in said(answer)["lists"] and simulated_anew(answer.with_package()).holds


def test_holding_alone_buys_no_theatre_and_the_targets_do():
    hospital = with_types(surgical(), target=24).with_changes(days=2.5)
    to_hold, to_meet = (hoplite_xl.cheapest_package(hospital, goal=goal) for goal in ("hold", "targets"))
    assert to_hold.reaches_goal and "Theatre" not in to_hold.options and "Theatre" in to_meet.options
    found = simulated_anew(to_hold.with_package())
    # Five sessions of four hours, at an hour each.
    assert found.holds and found.to_dict()["planned_booked"] == pytest.approx(20, abs=0.1)


def test_a_package_does_not_hold_by_closing_the_theatre():
    hospital = replace(surgical(), what_ifs=[("Close", "theatres", -1, 1), ("Wing", "Surgical", 12, 900)])
    assert list(hoplite_xl.cheapest_package(hospital, goal="hold").options) == ["Wing"]


def test_the_nearest_package_names_the_beds_that_close_its_gap():
    answer = hoplite_xl.cheapest_package(replace(surgical(), what_ifs=[("Room", "Surgical", 2, 100)]))
    assert not answer.reaches_goal and 'the nearest is "Room"' in answer.headline
    assert "cancelled" in said(answer)["still-over"]
    beds = int(said(answer)["gap"].split()[1])
    assert simulated_anew(built(answer.with_package(), {"Surgical": beds})).holds


@pytest.mark.parametrize("search", SEARCHES)
def test_the_time_limit_marks_the_answer_and_nothing_is_proven(search):
    answer = search(overfull(4).with_options(time_limit=0.05, runs=100, years=1))
    found = answer.to_dict()
    assert found["is_complete"] is False and answer.headline.startswith("Best found in time")
    assert "time-limit" in said(answer) and not found.get("is_proven") and found.get("gap_percent") is None


@pytest.mark.parametrize("search", SEARCHES)
def test_progress_only_rises_and_raising_in_it_stops_the_search(search):
    class Stopped(Exception):
        pass

    def stop_part_way(done):
        if done >= seen[len(seen) // 2]:
            raise Stopped

    hospital, seen = replace(surgical(), wards=[Ward("Surgical", 14), Ward("Spare", 20)]), []
    with progress.shown_by(seen.append):
        search(hospital.with_options(years=1))
    assert len(set(seen)) > 3 and 0 <= min(seen) < max(seen) <= 1
    assert all(after >= before - 1e-9 for before, after in zip(seen, seen[1:], strict=False))
    with progress.shown_by(stop_part_way), pytest.raises(Stopped):
        search(hospital.with_options(years=1))


def test_a_budget_that_is_too_small_is_spent_and_said_to_be():
    answer = hoplite_xl.expand(surgical(), budget=25, bed_cost=10)
    assert added(answer) == {"Surgical": 2} and not answer.to_dict()["holds"]
    assert "within the budget of 25" in answer.headline and "still-over" in said(answer)


def test_a_large_budget_buys_only_what_is_needed():
    assert added(hoplite_xl.expand(surgical(), budget=1_000)) == added(hoplite_xl.expand(surgical()))


@pytest.mark.parametrize("beds", [10, 18])
def test_advice_holds_when_the_calendar_sets_a_wards_beds(beds):
    hospital = replace(surgical(), calendar=[(10, 20, "Surgical", beds, True)])
    answer = hoplite_xl.expand(hospital)
    more = added(answer)["Surgical"]
    # The new beds come on top of the calendar's, as an option's do.
    after = replace(built(hospital, {"Surgical": more}), calendar=[(10, 20, "Surgical", beds + more, True)])
    assert answer.to_dict()["holds"] and simulated_anew(after).holds


def test_a_type_without_a_target_keeps_todays_patients():
    hospital = with_types(surgical(), target=None)
    answer = hoplite_xl.expand(hospital)
    # What the emergencies leave of 14 beds, at 73 hours each.
    today = (14 * 168 - 7 * 96) / 73
    assert f"Hips ({round(today, 1):g})" in said(answer)["no-target"]
    assert simulated_anew(built(with_types(hospital, target=today), added(answer))).holds


def test_a_timetable_that_holds_patients_back_is_set_aside_with_a_warning():
    hospital = with_types(surgical(), timetable=(1, 1, 1))
    answer = hoplite_xl.expand(hospital)
    assert simulated_anew(hospital).to_dict()["planned_booked"] == pytest.approx(12, abs=0.1)
    assert "timetable" in said(answer) and answer.to_dict()["planned_patients"] == pytest.approx(20)
    assert simulated_anew(built(surgical(), added(answer))).holds


def test_the_argument_overrides_the_option_either_way():
    # On average, 20 stays of 73 hours and 7 of 96 fill 12.7 of the 14 beds.
    assert added(hoplite_xl.expand(surgical(), simulate=False)) == {}
    assert added(hoplite_xl.expand(surgical().with_options(judge_by_simulation=False), simulate=True))


def test_beds_for_the_busy_months_are_enough_if_they_are_open_only_then():
    hospital = replace(surgical(), calendar=[(2, 11, "emergencies", 170, True)])
    answer = hoplite_xl.expand(hospital)
    all_year, busy = (added(answer, column=key)["Surgical"] for key in ("all_year", "worst_months"))
    spans = [tuple(map(int, each)) for each in re.findall(r"(\d+) to (\d+)", said(answer)["seasons"])]
    assert 0 < sum(last - first + 1 for first, last in spans) < 52
    rows = [
        ("All year", "Surgical", all_year),
        *(("Winter", "Surgical", busy, None, None, *e) for e in spans),
    ]
    typed = replace(hospital, what_ifs=rows)
    assert simulated_anew(hoplite_xl.with_package(typed, ["All year", "Winter"])).to_dict()["holding"] != "no"
    assert simulated_anew(hoplite_xl.with_package(typed, ["All year"])).to_dict()["holding"] == "no"


def test_a_cheaper_package_that_is_too_close_to_rely_on_is_named():
    hospital = overfull(9)
    answer = hoplite_xl.cheapest_package(hospital)
    assert answer.reaches_goal and answer.near_miss and answer.to_dict()["near_miss"] == answer.near_miss
    cost = sum(row.yearly_cost for row in hospital.what_ifs if row.option in answer.near_miss)
    assert cost < answer.yearly_cost
    remark = said(answer)["near-miss"]
    assert all(f'"{name}"' in remark for name in answer.near_miss) and f"costing {cost:,g} a year" in remark
    assert remark in answer.report.brief.first_part
    cheaper = hoplite_xl.with_package(hospital, answer.near_miss)
    assert trial.books_its_targets(cheaper) and simulated_anew(cheaper).to_dict()["holding"] != "no"


def test_the_lists_new_targets_with_what_expansion_adds_meet_the_standard_in_time():
    hospital = replace(surgical(), calendar=[(2, 11, "emergencies", 130, True), (8, 9, "theatres", 0, True)])
    hips = replace(hospital.types[1], waiting=500, referrals=hospital.types[1].target)
    hospital = replace(hospital, types=[hospital.types[0], hips])
    today = hoplite_xl.waiting_lists(hospital)
    [needed] = today.to_dict()["needed"]
    assert today.sustainable_week is None and "Expansion finds what to add" in today.report.brief.first_part
    booked = replace(hospital, types=[hospital.types[0], replace(hips, target=needed["new_target"])])
    after = built(booked, added(hoplite_xl.expand(booked))).with_options(seed=9_000)
    assert 40 < hoplite_xl.waiting_lists(after).sustainable_week <= 52
    assert simulated_anew(after).holds
