from dataclasses import replace
from random import Random

import pytest
import simpy
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import poisson

import hoplite_xl as hoplite
from tests import reference
from tests.analyses.cases import column, hospital, kind, said, varied_hospital, with_type, with_ward


def by_poisson(load, beds):
    """Erlang's formula is the top of a Poisson distribution that is cut off at the beds."""
    return poisson.pmf(beds, load) / poisson.cdf(beds, load)


def simulated_refusals(arrivals_an_hour, stay, beds, arrivals=20_000):
    random, clock = Random(1), simpy.Environment()
    ward, refused = simpy.Resource(clock, beds), []

    def patient():
        with ward.request() as bed:
            yield bed
            yield clock.timeout(stay(random))

    def door():
        for _ in range(arrivals):
            yield clock.timeout(random.expovariate(arrivals_an_hour))
            refused.append(ward.count == beds)
            if not refused[-1]:
                clock.process(patient())

    clock.run(clock.process(door()))
    return sum(refused) / arrivals


@pytest.mark.parametrize("stay", [lambda random: random.expovariate(1 / 48), lambda random: 48])
def test_refusals_agree_with_a_simulation_however_stays_vary(stay):
    scenario = hospital(kind("X", 2, 0, 46, "A", target=56), theatres=3, beds={"A": 10}, weeks=2)
    refused = column(hoplite.risk(scenario, plan="targets"), "refusals", "refused_percent")[1]
    assert refused == approx(100 * simulated_refusals(56 / (2 * 168), stay, 10), abs=1)


@pytest.mark.parametrize(("load", "beds"), [(0.01, 1), (950, 1000), (5000, 5000), (9100, 9000)])
def test_the_formula_is_stable_at_thousands_of_beds(load, beds):
    assert hoplite.erlang_loss(load, beds) == approx(by_poisson(load, beds), rel=1e-8)
    needed = hoplite.beds_needed(load, 0.5)
    assert by_poisson(load, needed) <= 0.005 < by_poisson(load, needed - 1)


def test_no_load_and_no_beds():
    assert [hoplite.erlang_loss(0, 0), hoplite.erlang_loss(3, 0), hoplite.beds_needed(0, 1)] == [0, 1, 0]


@pytest.mark.parametrize(("load", "beds"), [(-1, 5), (float("nan"), 5), (1, 2.5), ("many", 5)])
def test_nonsense_is_refused(load, beds):
    with pytest.raises(hoplite.InputError, match="^(load|beds) "):
        hoplite.erlang_loss(load, beds)


@pytest.mark.parametrize("seed", range(3))
def test_safe_capacity_agrees_with_the_reference(solver, seed):
    scenario = varied_hospital(seed).with_options(solver=solver)

    def ceiling(beds, own):
        load = brentq(lambda load: by_poisson(load, beds) - 0.02, 1e-9, beds)
        return min(100 * load / beds, own or scenario.occupancy or 100)

    capped = replace(
        scenario,
        icu_occupancy=ceiling(scenario.icu_beds, scenario.icu_occupancy),
        wards=[replace(ward, occupancy=ceiling(ward.beds, ward.occupancy)) for ward in scenario.wards],
    )
    assert hoplite.risk(scenario, refused_percent=2).safe_capacity == approx(reference.capacity(capped))


ONE_BED = hospital(kind("X", 0, 0, 12, "A", target=5), beds={"A": 1})


def test_one_bed_worked_out_on_paper():
    result = hoplite.risk(ONE_BED, refused_percent=20)
    # One bed refuses load / (1 + load): a half when full, and a fifth at a load of a quarter.
    assert column(result, "refusals", "refused_percent") == approx([0, 50])
    assert result.safe_capacity == approx(0.25 * 168 / 12)
    assert "50% of the patients for A would find it full" in result.headline
    assert "arrive at random" in said(result) and "nobody waits or goes to another ward" in said(result)


def test_a_ward_open_on_some_days_takes_its_load_in_those_days():
    result = hoplite.risk(with_ward(ONE_BED, 0, open_days=5), plan="best-fit")
    assert column(result, "refusals", "load") == approx([0, 5 * 12 / 120])


def test_a_closed_ward_refuses_everyone():
    scenario = replace(with_ward(ONE_BED, 0, open_days=0), allocation=[("X", "X case", "A", 1)])
    result = hoplite.risk(scenario, plan="allocation")
    assert column(result, "refusals", "refused_percent") == [0, 100]
    assert "[!] Even on average, this plan needs" in said(result)


def test_a_minimum_can_rule_out_a_safe_capacity():
    result = hoplite.risk(with_type(ONE_BED, 0, minimum=10))
    assert result.safe_capacity is None
    assert "minimums cannot be met" in said(result)
