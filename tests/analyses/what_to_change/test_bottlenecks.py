import pytest
from pytest import approx

import hoplite_xl as hoplite
from tests import reference
from tests.analyses.cases import column, hospital, kind, tiny_hospital, with_type


@pytest.mark.parametrize("view", ["patients", "theatre"])
@pytest.mark.parametrize("seed", range(6))
def test_gains_agree_with_solving_again(solver, seed, view):
    scenario = tiny_hospital(seed).with_options(solver=solver, view=view)
    gains = column(hoplite.bottlenecks(scenario), "resources", "gain")
    assert gains == approx(reference.gains(scenario), abs=1e-5)


def test_a_gain_stops_where_the_next_resource_binds(solver):
    scenario = hospital(kind("X", 2, 8)).with_options(solver=solver)
    assert column(hoplite.bottlenecks(scenario), "resources", "gain") == approx([21 - 20, 0])


def test_resources_that_bind_together_are_named(solver):
    scenario = hospital(
        kind("X", 2, 1, 6.4, "A", mix=50), kind("Y", 0, 0, 8.4, "B", mix=50), beds={"A": 1, "B": 1}
    )
    result = hoplite.bottlenecks(scenario.with_options(solver=solver))
    assert column(result, "resources", "gain") == [0, 0, 0, 0]
    assert result.limiting == ["Theatres", "A", "B"]
    assert result.to_dict()["joint_gain"] == approx(40)
    assert result.headline.startswith("The bottleneck is theatres, A and B together")


def test_a_hospital_that_lacks_two_things_needs_both(solver):
    result = hoplite.bottlenecks(
        hospital(kind("X", 2, 1), theatres=0, icu_beds=0).with_options(solver=solver)
    )
    assert (result.limiting, result.to_dict()["joint_gain"]) == (["Theatres", "ICU"], approx(20))


@pytest.mark.parametrize("maximum", [0, 5])
def test_a_maximum_can_be_the_only_limit(maximum):
    result = hoplite.bottlenecks(with_type(hospital(kind("X", 2)), 0, maximum=maximum))
    assert (result.patients, result.limiting) == (maximum, [])
    assert "maximums are the limit" in result.headline


def test_no_addition_helps_theatres_that_never_open():
    assert "never open" in hoplite.bottlenecks(hospital(kind("X", 2), days=0)).headline
