"""Expansion, moving beds and whole sessions, against trying every plan."""

from dataclasses import replace

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, InputError, Resource
from tests import reference
from tests.analyses.cases import PAPER, column, hospital, kind, said, tiny_hospital, with_type, with_ward

SOLVERS = ("cbc", "highs")


def priced(seed):
    scenario = with_ward(tiny_hospital(seed), 0, bed_cost=2)
    return scenario.with_options(theatre_cost=4, icu_cost=2, bed_cost=3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_cheapest_expansion(seed):
    scenario = priced(seed)
    for solver in SOLVERS:
        result = hoplite.expand(scenario.with_options(solver=solver))
        assert reference.meets_sub_targets(result.scenario)
        most = [int(result.cost // price) for price in (4, 2, 2, 3, 3)]
        # More never harms, so only plans that leave no room for one more space need to be tried.
        cheaper = [
            s for cost, s in reference.expansions(scenario, most) if result.cost - 2 <= cost < result.cost
        ]
        assert not any(reference.meets_sub_targets(scenario, spaces) for spaces in cheaper)


@pytest.mark.parametrize(("seed", "view"), list(enumerate(["patients", "theatre"] * 2)))
def test_most_patients_for_a_budget(seed, view):
    scenario = priced(seed).with_options(view=view, budget=8)
    affordable = [pair for pair in reference.expansions(scenario, [2, 4, 4, 2, 2]) if pair[0] <= 8]
    tried = [(reference.capacity(scenario, spaces), cost) for cost, spaces in affordable]
    most = max(tried)[0]
    least_cost = min(cost for patients, cost in tried if patients > most - 1e-6)
    for solver in SOLVERS:
        result = hoplite.expand(scenario.with_options(solver=solver))
        assert (result.patients, result.cost) == (approx(most), least_cost)


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize(("seed", "view"), list(enumerate(["patients", "theatre"] * 3)))
def test_moving_beds(seed, view, limited):
    scenario = tiny_hospital(seed).with_changes(theatres=3).with_options(view=view)
    if limited:
        scenario = with_ward(with_ward(scenario, 0, min_beds=1), 1, max_beds=2).with_options(max_moves=1)
    patients, moves = reference.best_rebalancing(scenario)
    for solver in SOLVERS:
        result = hoplite.rebalance(scenario.with_options(solver=solver))
        assert (result.patients, result.beds_moved) == (approx(patients), moves)
        assert sum(column(result, "changes", "change")) == 0


@pytest.mark.parametrize(
    ("seed", "targets", "metric"), [(0, "type", "linear"), (1, "sub-type", "relative"), (2, "both", "linear")]
)
def test_whole_sessions(seed, targets, metric):
    scenario = with_type(tiny_hospital(seed), 0, weight=2).with_changes(days=3).with_options(metric=metric)
    least = min(reference.deviation(scenario, targets, metric, sessions=s) for s in reference.splits(6, 3))
    assert least > reference.deviation(scenario, targets, metric) + 1e-3
    for solver in SOLVERS:
        result = hoplite.share_sessions(scenario.with_options(solver=solver), targets=targets)
        sessions = column(result, "types", "sessions")
        assert (result.deviation, sum(sessions) <= 6) == (approx(least), True)
        assert reference.deviation(scenario, targets, metric, sessions=sessions) == approx(least)


CROWDED = hospital(kind("X", 2, 0, 19, "AB", target=40), beds={"A": 1, "B": 1})


def test_a_ceiling_sends_new_beds_to_the_dearer_ward(solver):
    scenario = with_ward(with_ward(CROWDED, 0, max_beds=2), 1, bed_cost=7).with_options(solver=solver)
    result = hoplite.expand(scenario)
    assert (column(result, "changes", "added"), result.cost) == ([1, 0, 1, 2], 100 + 1 + 14)


def test_ceilings_that_rule_out_the_targets_say_what_would_still_lack(solver):
    with pytest.raises(ImpossibleError, match="would still lack 10 theatre sessions. Raise a ceiling"):
        hoplite.expand(CROWDED.with_options(solver=solver), max_theatres=1)


def test_free_beds_are_added_only_as_needed(solver):
    scenario = CROWDED.with_options(solver=solver, bed_cost=0)
    for result in (hoplite.expand(scenario), hoplite.expand(scenario, budget=150)):
        assert (result.patients, sum(column(result, "changes", "added"))) == (approx(40), 1 + 3)


def test_a_further_resource_grows_only_if_it_has_a_cost(solver):
    scenario = hospital(kind("X", 1, uses=[("MRI", 3)], target=30), resources=[Resource("MRI", 1, 40)])
    scenario = scenario.with_options(solver=solver)
    with pytest.raises(ImpossibleError, match="2 spaces in MRI"):
        hoplite.expand(scenario)
    assert hoplite.expand(replace(scenario, resources=[Resource("MRI", 1, 40, cost=8)])).cost == 16


def test_a_budget_in_millions_is_not_overspent_by_a_cheap_bed(solver):
    result = hoplite.expand(CROWDED.with_options(solver=solver), theatre_cost=2e7, budget=2e7 + 2)
    assert (result.patients, result.cost) == (approx(32), 2e7 + 2)


def test_targets_that_pass_the_check_need_no_expansion(solver):
    scenario = hospital(kind("X", 3, target=13.33334)).with_options(solver=solver)
    assert hoplite.check(scenario).feasible
    assert hoplite.expand(scenario).headline.startswith("On average, nothing needs adding")


def test_a_rare_sub_type_still_needs_a_whole_bed(solver):
    scenario = hospital(kind("X", 0, 10, target=0.0001), icu_beds=0, weeks=52)
    assert hoplite.expand(scenario.with_options(solver=solver)).cost == 5


@pytest.mark.parametrize(
    ("costs", "message"),
    [({"theatre_cost": 0, "bed_cost": 0}, "a cost or a ceiling"), ({}, "in the same money")],
)
def test_an_expansion_without_end_is_refused(solver, costs, message):
    with pytest.raises(InputError, match=message):
        hoplite.expand(CROWDED.with_options(solver=solver), budget=1e9, **costs)


def test_a_budget_too_small_for_the_minimums(solver):
    scenario = with_type(CROWDED, 0, minimum=30).with_options(solver=solver)
    with pytest.raises(ImpossibleError, match="within the budget of 50 meets the types' minimums"):
        hoplite.expand(scenario, budget=50)
    assert "Today the types' minimums cannot be met" in said(hoplite.expand(scenario, budget=102))


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (with_ward(CROWDED, 0, min_beds=3), "fewest beds add up to 3, but there are only 2"),
        (with_ward(with_ward(CROWDED, 0, max_beds=0), 1, max_beds=1), "most beds add up to 1"),
        (with_ward(CROWDED, 0, min_beds=2).with_options(max_moves=0), "alone need 1 move"),
        (with_type(CROWDED, 0, minimum=17), "No moves of beds meet the types' minimums"),
    ],
)
def test_impossible_moves_name_their_cause(solver, scenario, message):
    with pytest.raises(ImpossibleError, match=message):
        hoplite.rebalance(scenario.with_options(solver=solver))


def test_a_limit_on_moves_is_not_passed_off_as_nothing_to_gain():
    result = hoplite.rebalance(PAPER.with_changes(theatres=20), max_moves=0)
    assert "no allowed move of beds between wards raises the capacity" in result.headline


def test_a_hospital_without_wards_has_no_beds_to_move(solver):
    result = hoplite.rebalance(hospital(kind("Day", 2)).with_options(solver=solver))
    assert (result.patients, result.beds_moved) == (approx(20), 0)


def test_medical_patients_get_no_sessions(solver):
    scenario = hospital(kind("X", 0, 0, 21, "A", target=5), beds={"A": 1}).with_options(solver=solver)
    result = hoplite.share_sessions(scenario)
    assert (column(result, "types", "sessions"), result.all_met) == ([0], True)


def test_a_dear_theatre_that_adds_nobody_is_not_bought(solver):
    scenario = tiny_hospital(101).with_options(
        solver=solver, view="theatre", theatre_cost=3.3e7, icu_cost=1.65e6
    )
    result = hoplite.expand(scenario, budget=33_000_002.99)
    added = column(result, "changes", "added")
    for area, count in zip(reference.spaces_of(scenario), added, strict=True):
        if count:
            one_fewer = {area: reference.spaces_of(result.scenario)[area] - 1}
            assert reference.capacity(result.scenario, one_fewer) < result.patients - 1e-6
    assert any(added)


def test_beds_that_nobody_uses_are_named_when_they_move():
    scenario = hospital(kind("Medical", ward=168, wards="A"), beds={"A": 2, "All": 2})
    assert "No sub type uses All" in said(hoplite.rebalance(scenario))


def three_wards(first_load, second_load):
    """C needs 4 more beds to fill the theatre. A and B have 20 each, and either could give them all."""
    types = [
        kind(name, 1, 0, 168 * load / 10 - 1, name, mix=25)
        for name, load in (("A", first_load), ("B", second_load))
    ]
    return hospital(*types, kind("C", 1, 0, 168 * 6 / 20 - 1, "C", mix=50), beds={"A": 20, "B": 20, "C": 2})


@pytest.mark.parametrize(
    ("loads", "changes"), [((15, 8), [0, -4, 4]), ((8, 15), [-4, 0, 4]), ((12, 12), [-2, -2, 4])]
)
def test_beds_come_from_the_wards_with_most_to_spare(solver, loads, changes):
    result = hoplite.rebalance(three_wards(*loads).with_options(solver=solver))
    assert (column(result, "changes", "change")[:3], result.patients) == (changes, approx(40))


@pytest.mark.parametrize(
    ("scenario", "changes"),
    [
        (with_ward(three_wards(15, 8), 1, min_beds=19), [-3, -1, 4]),
        (with_ward(three_wards(15, 8), 0, max_beds=19), [-1, -3, 4]),
        (with_ward(three_wards(15, 8), 1, occupancy=45), [-2, -2, 4]),
        (three_wards(15, 0.2), [-4, 0, 4]),  # B has only day cases
    ],
)
def test_the_emptiest_ward_keeps_its_limits_and_a_day_unit_its_trolleys(solver, scenario, changes):
    result = hoplite.rebalance(scenario.with_options(solver=solver))
    assert (column(result, "changes", "change")[:3], result.patients) == (changes, approx(40))
