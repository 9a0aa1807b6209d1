"""Emergencies that do not fit, against the rule written out patient by patient in SciPy."""

import itertools
import os
from dataclasses import replace
from random import Random

import pytest
from pytest import approx
from scipy.optimize import linprog

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, PatientType, Scenario, SubType, Ward
from tests.analyses.cases import column

seeded = pytest.mark.parametrize("seed", range(int(os.environ.get("HOPLITE_SEEDS", 12))))


def crowded(seed):
    random = Random(seed)

    def sub(name, wards, **inputs):
        return SubType(
            name, 0, 0, random.randint(30, 120), random.sample(wards, random.randint(1, 2)), **inputs
        )

    acute = PatientType(
        "Acute", [sub(f"E{n}", "AB" if n else "ABC", emergencies=random.randint(3, 9)) for n in range(3)]
    )
    types = [
        PatientType(f"T{n}", [sub(f"P{n}", "CD" if seed % 3 else "BCD")], 50, target=5) for n in range(2)
    ]
    wards = [
        Ward(name, random.randint(2, 6), outliers=random.random() < 0.4, bed_cost=random.randint(1, 3))
        for name in "ABCD"
    ]
    return Scenario("Synthetic", 0, 0, wards, [acute, *types]).with_options(solver="highs")


def by_the_rule(hospital):
    """The fewest hours with no bed, then the fewest as outliers, then the most planned patients."""
    hosts = [ward.name for ward in hospital.wards if ward.outliers]
    subs = [sub for each in hospital.types for sub in each.sub_types]
    places = [
        (sub, ward)
        for sub in subs
        for ward in dict.fromkeys((*sub.wards, *([*hosts, None] if sub.emergencies else ())))
    ]
    rows = [[sub.ward_hours * (ward == each.name) for sub, ward in places] + [0] for each in hospital.wards]
    limits = [168 * each.beds for each in hospital.wards]
    everyone = [[sub is each for sub, _ in places] + [0 if each.emergencies else -0.5] for each in subs]
    found = []
    for cost in (
        [sub.ward_hours * (ward is None) for sub, ward in places] + [0],
        [sub.ward_hours * (ward is not None and ward not in sub.wards) for sub, ward in places] + [0],
        [0] * len(places) + [-1],
    ):
        found.append(linprog(cost, rows, limits, everyone, [sub.emergencies or 0 for sub in subs]).fun)
        rows, limits = [*rows, cost], [*limits, found[-1] + 1e-7]
    return found[0] / 168, found[1] / 168, -found[2]


def with_beds(hospital, changes):
    return replace(
        hospital, wards=[replace(w, beds=w.beds + n) for w, n in zip(hospital.wards, changes, strict=True)]
    )


@seeded
def test_the_capacity_and_each_gain_follow_the_rule(seed):
    hospital = crowded(seed)
    no_bed, outliers, planned = by_the_rule(hospital)
    if no_bed > 1e-6 and planned < 1e-6:
        with pytest.raises(ImpossibleError, match="emergencies alone"):
            hoplite.capacity(hospital)
        return
    found = hoplite.bottlenecks(hospital).to_dict()
    assert [found["emergency_beds_short"], found["outlier_beds"], found["planned_patients"]] == approx(
        [no_bed, outliers, planned], abs=1e-5
    )
    gains = [by_the_rule(with_beds(hospital, [at == n for at in range(4)]))[2] - planned for n in range(4)]
    assert [row["gain"] for row in found["resources"][2:]] == approx(gains, abs=1e-5)
    assert sum(max(0, row["used_hours"] - row["available_hours"]) for row in found["resources"]) == approx(
        168 * no_bed, abs=1e-3
    )


@seeded
def test_feasibility_follows_the_rule_and_the_beds_that_it_asks_for_are_enough(seed):
    hospital = crowded(seed)
    no_bed, _, planned = by_the_rule(hospital)
    result = hoplite.check(hospital)
    assert result.feasible == (no_bed < 1e-6 and planned >= 10 - 1e-6)
    no_bed, _, planned = by_the_rule(with_beds(hospital, column(result, "resources", "short_spaces")[2:]))
    assert no_bed < 1e-6 and planned >= 10 - 1e-6


@seeded
def test_no_cheaper_expansion_is_feasible(seed):
    hospital = crowded(seed)
    result, costs = hoplite.expand(hospital), [ward.bed_cost for ward in hospital.wards]
    assert hoplite.check(result.scenario).feasible
    budget = round(result.cost) - 1
    for added in itertools.product(*(range(budget // cost + 1) for cost in costs)):
        # More beds never hurt, so only those that use up the budget need trying.
        if 0 <= budget - sum(n * cost for n, cost in zip(added, costs, strict=True)) < min(costs):
            assert not hoplite.check(with_beds(hospital, added)).feasible, added


@pytest.mark.parametrize("seed", range(4))
def test_moving_beds_serves_the_emergencies_first(seed):
    hospital = crowded(seed)
    moves = [
        each for each in itertools.product((-1, 0, 1), repeat=4) if sum(each) == 0 and each.count(1) <= 1
    ]
    outcomes = [by_the_rule(with_beds(hospital, each)) for each in moves]
    best = min(outcomes, key=lambda each: (round(each[0], 5), round(each[1], 5), -each[2]))
    if best[0] > 1e-6 and best[2] < 1e-6:
        with pytest.raises(ImpossibleError, match="No moves of beds make room"):
            hoplite.rebalance(hospital, max_moves=1)
    else:
        assert by_the_rule(hoplite.rebalance(hospital, max_moves=1).scenario) == approx(best, abs=1e-4)
