"""No answer may mislead, or seem to contradict another."""

from dataclasses import replace

import pytest
from pytest import approx
from scipy.optimize import linprog

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, PatientType, SubType
from tests import reference
from tests.analyses.cases import (
    GENERAL,
    PAPER,
    SCENARIOS,
    column,
    emergency_hospital,
    hospital,
    kind,
    said,
    varied_hospital,
    with_ward,
)
from tests.answers import first_screen, verdict_of
from tests.cli.running import hoplite as command


def with_targets(scenario, total):
    """So many planned patients, in the case mix."""
    types = [
        replace(
            each,
            target=total * share or None,
            sub_types=[replace(sub, target=None) for sub in each.sub_types],
        )
        for each, share in zip(scenario.types, reference.shares(scenario.types), strict=True)
    ]
    return replace(scenario, types=types)


def generated(seed):
    scenario = emergency_hospital(seed, 0.03) if seed % 2 else varied_hospital(seed)
    return scenario.with_options(view="patients", first_ward=False)


@pytest.mark.parametrize("seed", range(8))
def test_what_feasibility_accepts_best_fit_meets(seed):
    scenario = generated(seed)
    most = reference.capacity(scenario)
    for part, fits in ((0.999, True), (1.01, False)):
        plan = with_targets(scenario, part * most)
        assert hoplite.check(plan).feasible == hoplite.fit(plan, keep_sub_mix=True).all_met == fits
        priced = replace(plan, resources=[replace(each, cost=1) for each in plan.resources])
        assert (hoplite.expand(priced).cost == 0) == fits


@pytest.mark.parametrize("seed", range(8))
def test_no_unit_is_unsafe_at_or_under_the_safe_capacity(seed):
    scenario = generated(seed).with_options(refused_percent=(5, 20)[seed % 4 // 2])
    safe = hoplite.risk(scenario).safe_planned_patients
    for part in (0.6, 1):
        assert not any(
            column(hoplite.risk(with_targets(scenario, part * safe), plan="targets"), "refusals", "status")
        )
    if safe * 1.02 < reference.capacity(scenario):
        assert any(
            column(hoplite.risk(with_targets(scenario, 1.02 * safe), plan="targets"), "refusals", "status")
        )


def test_the_large_hospital_is_safe_below_its_safe_capacity():
    large = hoplite.load(SCENARIOS / "large_hospital")
    result = hoplite.risk(with_targets(large, 0.6 * hoplite.risk(large).safe_capacity), plan="targets")
    assert max(column(result, "refusals", "refused_percent")) < 5


def test_risk_spreads_a_plan_but_not_the_users_allocation():
    wards = {"A": 10, "B": 10, "C": 10}
    scenario = hospital(
        kind("X", 0, 0, 168, "AB", target=9), kind("Y", 0, 0, 168, "CB", target=3), beds=wards
    )
    assert column(hoplite.risk(scenario, plan="targets"), "refusals", "load") == approx([0, 4.5, 4.5, 3])
    own = replace(scenario, allocation=[("X", "X case", "A", 9)])
    assert column(hoplite.risk(own, plan="allocation"), "refusals", "load") == approx([0, 9, 0, 0])


def test_the_spread_is_the_most_even_that_there_is():
    loads, options = (7, 5, 9, 2), ("AB", "BC", "CD", "DE")
    types = (kind(wards, 0, 0, 168, wards, target=load) for load, wards in zip(loads, options, strict=True))
    result = hoplite.risk(hospital(*types, beds=dict.fromkeys("ABCDE", 9)), plan="targets")
    # The least greatest load, over each type's patients in its second ward.
    rows = [[-1, 0, 0, 0, -1], [1, -1, 0, 0, -1], [0, 1, -1, 0, -1], [0, 0, 1, -1, -1], [0, 0, 0, 1, -1]]
    least = linprog(
        [0, 0, 0, 0, 1], rows, [-7, -5, -9, -2, 0], bounds=[*((0, n) for n in loads), (0, None)]
    ).fun
    assert column(result, "refusals", "load")[1:] == approx([least] * 4 + [2])


def test_best_fit_gives_both_figures_and_names_who_was_dropped():
    subs = [SubType("Light", 1, 0, 0, mix=50), SubType("Heavy", 3, 0, 0, mix=50)]
    scenario = hospital(PatientType("Surgery", subs, target=40))
    assert not hoplite.check(scenario).feasible
    for result in (hoplite.fit(scenario), hoplite.share_sessions(scenario)):
        assert "if the sub mix may change" in result.headline
        assert "This fit leaves out Heavy" in first_screen(result)
        assert "keeps its sub mix, 20 can be treated, and the targets are not met" in first_screen(result)
    assert "If each type keeps its sub mix, it takes 2 weeks" in first_screen(hoplite.weekly(scenario))
    assert "sub mix" not in hoplite.fit(scenario.with_changes(theatres=2)).headline


def test_a_new_workbook_keeps_the_sub_mix(tmp_path):
    import openpyxl

    hoplite.write_workbook(None, tmp_path / "new.xlsx")
    assert ("Keep the sub mix", "yes") in [
        row[:2] for row in openpyxl.load_workbook(tmp_path / "new.xlsx")["Options"].values
    ]


def test_a_closed_ward_says_what_can_be_treated_without_its_patients():
    result = hoplite.capacity(GENERAL.with_changes(beds={"Joint Ward": 0}))
    # The other 172 of the 192 take 205.5 theatre hours, of 252.
    assert result.to_dict()["planned_without_closed"] == approx(172 * 252 / 205.5)
    assert result.planned_patients == 0
    assert "If Hip and Knee went untreated" in verdict_of(result)


def test_bottlenecks_says_why_theatres_limit_before_they_are_full():
    types = kind("Eyes", 1, mix=28), kind("Medicine", 0, 0, 84, "A", mix=72)
    result = hoplite.bottlenecks(hospital(*types, beds={"A": 5}), view="theatre")
    assert "Adding one more would also help for A (2 patients)" in first_screen(result)
    assert "only 28% of their time is used" in first_screen(result)
    assert "72% of it stands idle with Medicine" in said(result)


def test_totals_for_one_period_are_not_set_against_another_without_a_word():
    year = GENERAL.with_changes(weeks=52)
    for ask in (hoplite.check, hoplite.fit, hoplite.sessions, hoplite.expand):
        assert "[!] The targets are for 52 weeks, so they come to 3.7 a week" in said(ask(year))
    assert "The allocation is for the whole 52 weeks" in said(hoplite.check(PAPER.with_changes(weeks=52)))
    assert "[!]" not in said(hoplite.check(year.with_changes(weeks=1))) + said(hoplite.weekly(year))
    backlog = hoplite.weekly(GENERAL)
    assert "one-off backlog" in backlog.headline and "nobody joins the backlog" in first_screen(backlog)


def test_a_minimum_equal_to_its_maximum_survives_a_rounded_mix(solver):
    def fixed(*mix):
        types = (
            kind(str(n), 0.01, mix=share, minimum=n, maximum=n)
            for n, share in zip((270, 70, 82), mix, strict=True)
        )
        return hospital(*types).with_options(solver=solver)

    result = hoplite.capacity(fixed(63.98, 16.59, 19.43))
    assert result.patients == approx(422, abs=0.1)
    assert "rounding of the case mix" in said(result)
    with pytest.raises(ImpossibleError, match="cannot be met"):
        hoplite.capacity(fixed(63.5, 17, 19.5))


def test_moving_a_day_units_beds_is_remarked():
    scenario = hospital(
        kind("X", 0, 0, 84, "A", mix=90), kind("Y", 0, 0, 6, "D", mix=10), beds={"A": 2, "D": 5}
    )
    assert "more days" not in said(hoplite.rebalance(scenario))
    assert "if some beds open on more days" in hoplite.rebalance(with_ward(scenario, 1, open_days=5)).headline


def test_stays_typed_in_days_are_remarked():
    in_days = hoplite.scale_stay(GENERAL, 100 / 24)
    assert "if these are days" in said(hoplite.sessions(in_days))
    assert '"Hip"' in said(hoplite.sessions(hoplite.scale_stay(GENERAL, 100 / 24, "Orthopaedics")))
    assert "days," not in said(hoplite.sessions(GENERAL)) + said(hoplite.sessions(PAPER))


@pytest.mark.parametrize(
    "words", ["check --first-ward", "expand --view theatre", "weekly --weeks 3 --last-week 1"]
)
def test_a_flag_that_does_not_apply_says_so(words):
    name, flag, *rest = words.split()
    lines = command(name, SCENARIOS / "scenario_1", flag, *rest).stdout.splitlines()
    assert any(flag in line and "not apply" in line for line in lines)


def test_the_overview_keeps_the_warnings_that_it_would_mislead_without():
    assert "48 a week, against 172.8 referrals" in said(hoplite.overview(GENERAL.with_changes(weeks=4)))
    assert "no bed is open in Day Surgery Unit" in said(hoplite.overview(GENERAL.with_changes(days=6)))
    assert "[!] Capacity is zero" in said(hoplite.overview(GENERAL.with_changes(beds={"Joint Ward": 0})))
    crowded = hoplite.overview(hoplite.scale_emergencies(GENERAL, 120))
    assert "of the 192 planned patients, so only those are treated" in said(crowded)
    assert crowded.headline.startswith("The full case mix of planned patients has no room")
    assert not hoplite.overview(GENERAL).report.brief.warnings


def test_a_day_unit_gets_no_all_clear_from_a_count_at_midnight():
    headline = hoplite.beds_by_day(hospital(kind("Eyes", 1, 0, 4, "D"), icu_beds=0, beds={"D": 2})).headline
    assert "ICU" not in headline
    assert headline.endswith("not counting its busiest hours.")


def test_a_long_list_of_shortages_hides_no_bed():
    types = (kind(name, 0, 0, 168, name, target=3) for name in "ABCDE")
    headline = hoplite.check(hospital(*types, beds=dict.fromkeys("ABCDE", 1))).headline
    assert headline.endswith("2 more beds in A, 2 more beds in B and 6 more beds in 3 other wards.")


def test_saving_another_period_warns_that_the_targets_are_not_scaled(tmp_path):
    folder = SCENARIOS / "general_hospital"
    assert "kept unscaled" in command("export", folder, "--weeks", 4, "-o", tmp_path / "four").stderr
    assert not command("export", folder, "-o", tmp_path / "one").stderr


def test_a_calendar_flag_reads_a_change_as_the_what_ifs_do():
    def lists(value, status=0):
        flags = "--change", f"1-8:emergencies={value}", "--list-weeks", 10
        return command("waiting-lists", SCENARIOS / "general_hospital", *flags, status=status)

    assert lists("+12%").stdout == lists("112").stdout
    assert "could be a change" in lists("12", status=2).stderr
