"""The basic assessment, feasibility, sessions needed and best fits, worked out on paper."""

from dataclasses import replace

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import MissingInputError, PatientType, SubType
from tests.analyses.cases import PAPER, column, hospital, kind, said, with_type


def light_and_heavy(target, light=None, heavy=None):
    subs = [SubType("Light", 1, 0, 0, mix=50, target=light), SubType("Heavy", 3, 0, 0, mix=50, target=heavy)]
    return hospital(PatientType("X", subs, target=target))


def test_basic_by_theatre_counts_no_medical_patients_and_says_so():
    scenario = hospital(kind("X", 2, sessions=12), kind("Medicine", 0, 0, 9, "A"), beds={"A": 1})
    result = hoplite.basic(scenario, by="theatre")
    assert column(result, "types", "patients") == [24, 0]
    assert result.unassigned_sessions == -2
    assert "No patients are counted for Medicine" in said(result)
    assert "2 more than there are" in said(result)


@pytest.mark.parametrize(("mixes", "patients"), [((75, 25), [9, 3]), ((None, None), [10.5, 2.1])])
def test_basic_by_beds_shares_a_ward_by_load_or_evenly(mixes, patients):
    types = kind("X", 0, 0, 8, "A", mix=mixes[0]), kind("Y", 0, 0, 32 if mixes[0] else 40, "A", mix=mixes[1])
    result = hoplite.basic(hospital(*types, beds={"A": 1}), by="beds")
    assert column(result, "types", "patients") == approx(patients)


def test_ceilings_bind_the_analyses_that_use_no_solver():
    scenario = hospital(kind("X", 2, 0, 19, "A", sessions=10, target=20), beds={"A": 5})
    scenario = scenario.with_changes(theatre_occupancy=80, occupancy=40)
    assert hoplite.basic(scenario, by="theatre").patients == approx(16)
    assert hoplite.basic(scenario, by="beds").patients == approx(16)
    assert hoplite.sessions(scenario).sessions == approx(12.5)
    allocated = hoplite.check(replace(scenario, allocation=[("X", "X case", "A", 20)]))
    assert column(allocated, "resources", "short_hours") == approx([8, 0, 84])


def test_infeasible_targets_say_what_is_short_and_by_how_much(solver):
    scenario = hospital(kind("X", 2, 1, 19, "AB", target=50), beds={"A": 1, "B": 2})
    result = hoplite.check(scenario.with_options(solver=solver))
    theatres, icu, *wards = column(result, "resources", "short_hours")
    assert (result.feasible, theatres, icu, sum(wards)) == (False, approx(60), 0, approx(50 * 21 - 504))
    assert column(result, "resources", "short_spaces")[:2] == [2, 0]


@pytest.mark.parametrize(("against", "hours"), [("type", 60), ("sub-type", 20), ("both", 40)])
def test_each_kind_of_target_is_checked_as_its_own(solver, against, hours):
    result = hoplite.check(light_and_heavy(30, 5, 5).with_options(solver=solver), against=against)
    assert column(result, "resources", "used_hours")[0] == approx(hours)
    assert result.feasible == (hours <= 40)


@pytest.mark.parametrize(
    ("analysis", "missing"),
    [
        (hoplite.check, "an allocation"),
        (hoplite.basic, "theatre sessions"),
        (hoplite.sessions, "targets"),
        (hoplite.fit, "targets"),
        (hoplite.expand, "targets"),
        (hoplite.capacity, "a case mix"),
        (hoplite.adjust, "a patient type and a number"),
    ],
)
def test_an_analysis_names_the_input_that_it_lacks(analysis, missing):
    with pytest.raises(MissingInputError, match=f"needs .*{missing}.*Fill in"):
        analysis(hospital(kind("X", 1), kind("Y", 1)))


@pytest.mark.parametrize(
    ("metric", "patients", "deviation"),
    [("linear", [0, 40], 30 + 3 * 60), ("relative", [30, 10], 3 * 0.9), ("squared", [0, 40], 900 + 3 * 3600)],
)
def test_weights_and_measures_decide_who_goes_short(solver, metric, patients, deviation):
    scenario = hospital(kind("X", 1, target=30), kind("Y", 1, target=100, weight=3))
    result = hoplite.fit(scenario.with_options(solver=solver), metric=metric)
    assert column(result, "types", "patients") == approx(patients)
    assert result.deviation == approx(deviation)


@pytest.mark.parametrize("weight", [1e-3, 1, 1e6])
def test_squares_spread_the_shortfall_whatever_the_size_of_the_weights(weight):
    scenario = hospital(kind("X", 1, target=30, weight=weight), kind("Y", 1, target=20, weight=weight))
    assert column(hoplite.fit(scenario, metric="squared"), "types", "unmet") == approx([5, 5])


def test_a_type_of_little_weight_still_gets_the_room_that_is_left(solver):
    scenario = hospital(kind("X", 1, target=30, weight=1e6), kind("Y", 0, 8, target=50, weight=1e-3))
    for metric in ("linear", "relative", "squared"):
        result = hoplite.fit(scenario.with_options(solver=solver), metric=metric)
        assert column(result, "types", "patients") == approx([30, 21])


def test_the_sub_mix_is_traded_unless_it_is_kept(solver):
    scenario = light_and_heavy(50).with_options(solver=solver)
    assert column(hoplite.fit(scenario), "sub_types", "patients") == approx([40, 0])
    assert column(hoplite.fit(scenario, keep_sub_mix=True), "sub_types", "patients") == approx([10, 10])


def test_sub_type_targets_can_be_derived_from_the_types():
    result = hoplite.fit(light_and_heavy(8, 1, 1), targets="sub-type", derive_sub_targets=True)
    assert column(result, "sub_types", "target") == [4, 4]
    assert "target times the sub mix" in said(result)


def test_a_type_target_below_its_sub_types_is_raised():
    result = hoplite.fit(light_and_heavy(4, 5, 5), targets="both")
    assert (result.patients, result.all_met) == (approx(10), True)
    assert "X from 4 to 10" in said(result)


@pytest.mark.parametrize(("options", "patients"), [({"targets": "both"}, 6), ({"keep_sub_mix": True}, 2)])
def test_targets_that_contradict_each_other_are_not_blamed_on_the_hospital(options, patients):
    result = hoplite.fit(light_and_heavy(30, 5, 1).with_options(fit_targets="sub-type"), **options)
    assert result.patients == approx(patients)
    assert "No number of theatres or beds would meet every target of X" in said(result)


def test_a_total_target_keeps_the_case_mix(paper):
    assert hoplite.fit(paper, targets="total").deviation == approx(218 - 113.5277, abs=1e-4)
    met = hoplite.fit(paper, targets="total", total_target=100)
    assert (met.all_met, column(met, "types", "patients")) == (True, approx([5, 43, 18, 9, 25]))


def test_nothing_goes_beyond_a_target_while_another_is_unmet(paper):
    result = hoplite.fit(paper, targets="type", surplus=True)
    assert result.patients == approx(218 - 84.5854, abs=1e-4)
    assert "Nothing is added beyond the targets" in said(result)


@pytest.mark.parametrize("metric", ["linear", "relative", "squared"])
def test_targets_of_zero_are_met(solver, metric):
    result = hoplite.fit(light_and_heavy(0).with_options(solver=solver), metric=metric)
    assert (result.patients, result.all_met) == (0, True)


def test_a_best_fit_says_that_it_sets_minimums_aside():
    assert "do not apply to a best fit" in said(hoplite.fit(with_type(PAPER, 2, minimum=60)))


def test_a_headline_says_when_sub_types_are_traded(paper):
    assert hoplite.weekly(paper).headline.startswith(
        "Taken as a one-off backlog, the targets can all be met in 3 weeks"
    )
    by_type = paper.with_options(fit_targets="type")
    for question in (hoplite.fit, hoplite.weekly):
        assert "if the sub mix may change" in question(by_type).headline
        assert "sub mix" not in question(by_type.with_options(keep_sub_mix=True)).headline
