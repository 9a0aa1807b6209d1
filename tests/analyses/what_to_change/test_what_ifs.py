"""Adjust, sweep and compare."""

from dataclasses import replace

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, InputError, Resource
from tests import reference
from tests.analyses.cases import PAPER, column, hospital, kind, said, with_type
from tests.answers import verdict_of

# At capacity 10, 6 and 4 patients share the theatre's 40 hours.
THREE = hospital(kind("X", 2, mix=50), kind("Y", 2, mix=30), kind("Z", 2, mix=20))
ONE_WARD = hospital(kind("X", 2, 0, 19, "A"), beds={"A": 6})


@pytest.mark.parametrize(
    ("by", "patients", "words"),
    [
        (5, [15, 3, 2], "must fall by 50%"),
        (-1, [9, 6.6, 4.4], "1 fewer patient in X, the other types can grow by 10%"),
    ],
)
def test_the_others_change_in_proportion(solver, by, patients, words):
    result = hoplite.adjust(THREE.with_options(solver=solver), "X", by)
    assert column(result, "types", "patients") == approx(patients)
    assert result.others_percent == approx(-10 * by)
    assert words in result.headline


@pytest.mark.parametrize(
    ("scenario", "by", "message"),
    [
        (THREE, 11, "reaches only 20 patients. Add at most 10"),
        (THREE, -11, "has only 10 patients"),
        (with_type(THREE, 1, minimum=5), 5, "below their minimums"),
        (hospital(kind("X", 6)), -7, "has only 6.66 patients"),
    ],
)
def test_an_impossible_adjustment_says_how_far_it_can_go(solver, scenario, by, message):
    with pytest.raises(ImpossibleError, match=message):
        hoplite.adjust(scenario.with_options(solver=solver), "X", by)


def test_a_type_can_take_the_whole_hospital(solver):
    result = hoplite.adjust(THREE.with_options(solver=solver), "X", 10.00001)
    assert column(result, "types", "patients") == approx([20, 0, 0], abs=1e-4)


def test_growth_that_comes_from_dropping_the_mix_is_explained():
    scenario = hospital(kind("X", 1, 0, 83, "A", mix=50), kind("Y", 1, mix=50), beds={"A": 1})
    result = hoplite.adjust(scenario, "X", 0)
    assert column(result, "types", "patients") == approx([2, 38])
    assert "no longer have to keep in step with X" in said(result)


def test_a_sweep_shows_where_the_limit_changes(solver):
    result = hoplite.sweep(ONE_WARD.with_options(solver=solver), "theatres", "1 to 4")
    assert column(result, "points", "patients") == approx([20, 40, 48, 48])
    assert column(result, "points", "limited_by") == ["Theatres", "Theatres", "A", "A"]
    assert verdict_of(result).endswith("from 20 to 48 patients a week. At 3, the bottleneck changes to A.")


@pytest.mark.parametrize(
    ("name", "values", "patients"),
    [
        ("A", "1, 2", [8, 16]),
        ("weeks", [1, 2.5], [48, 120]),
        ("stay", "100% to 200% by 100%", [48, 1008 / 40]),
        ("occupancy", "50", [24]),
    ],
)
def test_each_kind_of_input_can_be_swept(name, values, patients):
    result = hoplite.sweep(ONE_WARD.with_changes(theatres=9), name, values)
    assert column(result, "points", "patients") == approx(patients)


def test_a_sweep_of_two_inputs_agrees_with_the_reference(paper):
    grid = hoplite.sweep(paper, "theatres", [10, 20], "Ward 2", [1, 9]).to_dict()["grid"]
    for row, theatres in zip(grid, (10, 20), strict=True):
        spaces = [{"theatres": theatres, ("ward", "Ward 2"): beds} for beds in (1, 9)]
        assert [row["at_1"], row["at_9"]] == approx([reference.capacity(paper, each) for each in spaces])


def test_the_same_limits_in_another_order_are_no_change():
    types = kind("X", 0, 0, 20, "A", mix=50), kind("Y", 10, 0, 0, "B", mix=50)
    scenario = hospital(*types, theatres=99, beds={"A": 1, "B": 1}).with_options(view="theatre")
    assert column(hoplite.sweep(scenario, "stay", [25, 100]), "points", "status") == ["", ""]


def test_a_sweep_marks_the_points_that_miss_a_minimum():
    result = hoplite.sweep(with_type(ONE_WARD, 0, minimum=30), "theatres", [1, 2])
    assert column(result, "points", "patients") == [None, approx(40)]


def test_a_ward_does_not_hide_an_input_with_a_similar_name():
    scenario = replace(ONE_WARD, wards=[*ONE_WARD.wards, hoplite.Ward("Stay (short)", 1)])
    assert hoplite.sweep(scenario, "stay", [100]).to_dict()["input"].startswith("Ward stay")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["theatrs"], 'Did you mean "theatres"'),
        (["theatres", "14 to 8"], "cannot be read"),
        (["theatres", "1,000, 2,000"], "cannot be read"),
        (["session-hours", "3,5; 4,5"], "cannot be read"),
        (["stay", "0.8, 1.2"], "Type 85% as 85"),
        (["theatres", "1.5"], "Use a whole number"),
        (["theatres", "1 to 9999"], "from 1 to 200 values"),
        (["theatres", "1 to 99", "A", "1 to 99"], "more than 1,000 points"),
        (["theatres", "1", "OT"], "both inputs"),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        hoplite.sweep(ONE_WARD, *arguments)


def test_a_comparison_lists_only_the_inputs_that_differ(paper):
    result = hoplite.compare({"Now": paper, "More": paper.with_changes(theatres=20, beds={"Ward 3": 11})})
    assert column(result, "scenarios", "patients") == approx([113.5277, 189.6933], abs=1e-4)
    differing = [tuple(row.values()) for row in result.to_dict()["inputs"]]
    assert differing == [("Theatres", 10, 20), ("Ward 3: beds", 10, 11)]
    assert result.headline == (
        '"More" has the highest capacity on average: 189.7 patients a week, against 113.5 for "Now".'
    )


def test_a_longer_period_is_not_a_better_hospital():
    result = hoplite.compare([PAPER, PAPER.with_changes(weeks=4)])
    assert result.headline == "Every scenario has the same capacity of 113.5 patients a week."


def test_scenarios_that_tie_share_the_lead():
    result = hoplite.compare({"P": ONE_WARD, "Q": ONE_WARD, "R": ONE_WARD.with_changes(days=1)})
    assert result.headline == (
        '"P" and "Q" have the highest capacity on average: 20 patients a week, against 4 for "R".'
    )


def test_a_ward_and_a_resource_of_one_name_keep_their_own_rows():
    scenario = replace(ONE_WARD, resources=[Resource("A", 1, 40)])
    use = column(hoplite.compare([scenario, scenario]), "resources", "scenario_1")
    assert use == approx([100, 0, 100 * 20 / 48, 0])


def test_a_comparison_names_the_scenario_at_fault():
    found = hoplite.compare({"Now": ONE_WARD, "Tight": with_type(ONE_WARD, 0, minimum=99)})
    assert any(note.startswith("[!] Tight: The minimum of 99") for note in found.notes)
    with pytest.raises(InputError, match="from 2 to 20 scenarios"):
        hoplite.compare([ONE_WARD])
