"""Waits by band: each type's standard, the long waiters, and the back-test on real lists."""

import math
from dataclasses import replace
from random import Random

import numpy
import openpyxl
import pytest
from pytest import approx

import hoplite_xl as hoplite
from benchmarks import waits
from hoplite_xl import InputError, PatientType, Scenario, SubType, Ward
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.formulas import evaluate
from hoplite_xl.planning.years.lists import Course
from tests.analyses.cases import said
from tests.records.extracts import needs_public_records


def hospital(*types, theatres=5):
    return Scenario("H", theatres, 0, [Ward("A", 999)], types).with_options(solver="highs")


def kind(name="T", **more):
    """A theatre treats 20 a week."""
    return PatientType(name, [SubType("S", 2, 0, 24, ["A"])], **more)


def weeks_of(scenario, key, of="T", **more):
    return [
        row[key]
        for row in hoplite.waiting_lists(scenario, **more).to_dict()["type_weeks"]
        if row["type"] == of
    ]


BANDS = [(0, 400, 4, 1), (17.5, 300, 6, 2), (52, 80, 3, -1), (65, 20, 2, 0)]


def test_today_is_what_the_bands_say():
    scenario = hospital(kind(waits=BANDS[::-1], referrals=15, target=15, wait_weeks=17.5))
    now = hoplite.waiting_lists(scenario).to_dict()["type_weeks"][0]
    assert [now[key] for key in ("waiting", "within_percent", "over_52_weeks", "over_65_weeks")] == approx(
        [800, 50, 100, 20]
    )


def test_a_list_that_nobody_leaves_ages():
    scenario = hospital(kind(waits=[(0, 0), (40, 90), (41, 0)], referrals=10, target=0))
    assert weeks_of(scenario, "over_52_weeks")[11:14] == approx([0, 90, 90], abs=1e-6)
    assert weeks_of(scenario, "within_percent")[30] == approx(100 * 180 / 390)


def test_with_the_longest_first_everyone_waits_the_list_over_the_referrals():
    scenario = hospital(kind(waits=[(0, 400, 10)], referrals=10, target=10))
    found = hoplite.waiting_lists(scenario, longest_first=True).to_dict()
    assert (found["type_weeks"][80]["within_percent"], found["type_weeks"][80]["over_52_weeks"]) == approx(
        (45, 0)
    )
    assert found["sustainable_list"] == approx(10 * 18 / 0.92, rel=1e-3)
    [row] = hoplite.waiting_lists(scenario).to_dict()["standards"]
    assert row["over_52_weeks_longest_first"] == approx(0) and row["over_52_weeks_later"] > 90


def test_without_bands_waits_are_exponential_and_said_to_be_rough():
    scenario = hospital(kind(waiting=600, referrals=20, target=20))
    assert weeks_of(scenario, "within_percent")[9] == approx(100 * (1 - math.exp(-18 / 30)))
    assert weeks_of(scenario, "over_65_weeks")[0] == approx(600 * math.exp(-65 / 30))
    assert "out by about 10 points" in said(hoplite.waiting_lists(scenario))


def test_each_type_has_its_own_standard_in_the_soonest_week_the_fair_plan_and_overview():
    cancer = kind("Cancer", mix=50, waiting=100, referrals=5, wait_weeks=4, wait_percent=70)
    scenario = hospital(cancer, kind("Routine", mix=50, waiting=100, referrals=10), theatres=1)
    sizes = [5 * 4 / -math.log(0.3), 10 * 18 / -math.log(0.08)]
    found = hoplite.waiting_lists(scenario)
    assert [row["sustainable_list"] for row in found.to_dict()["types"]] == approx(sizes)
    assert found.soonest_week == hoplite.overview(scenario).soonest_week == math.ceil((200 - sum(sizes)) / 5)
    crowded = replace(
        scenario, types=[replace(cancer, weight=1e6), kind("Routine", mix=50, waiting=5_000, referrals=30)]
    )
    assert weeks_of(crowded, "plan_waiting", "Cancer", by_week=52)[52] == approx(sizes[0], abs=0.01)


def seeded_type(seed):
    random = Random(seed)
    starts = [0, *sorted(random.sample(range(1, 160), random.randint(1, 8)))]

    def some(low, high):
        return random.uniform(low, high) * (random.random() < 0.8)

    bands = [(start / 2, some(0, 300), some(0, 6), some(-1.5 * (start < 30), 3)) for start in starts]
    return kind(waits=bands, referrals=random.uniform(5, 30), target=random.uniform(0, 40))


@pytest.mark.parametrize("seed", range(20))
def test_no_list_explodes_or_goes_negative_and_it_has_one_size(seed):
    each = seeded_type(seed)
    found = hoplite.waiting_lists(hospital(each), longest_first=seed % 4 == 0).to_dict()
    size = sum(band.waiting for band in each.waits)
    for row, week, bands in zip(found["type_weeks"], found["weeks"], found["bands"], strict=False):
        assert row["waiting"] == week["waiting"] == approx(size, abs=1e-6)
        assert sum(bands.values()) - bands["week"] == approx(size, abs=1e-6) and min(bands.values()) > -1e-6
        assert 0 <= row["within_percent"] <= 100
        assert -1e-6 <= row["over_65_weeks"] <= row["over_52_weeks"] + 1e-6 <= size + 1e-5
        size = max(0, size + each.referrals - each.target)


@pytest.mark.parametrize("seed", range(8))
def test_a_list_that_is_held_at_its_sustainable_size_settles_at_its_standard(seed):
    each = seeded_type(seed)
    each = replace(each, target=each.referrals)
    course = hoplite.waiting_lists(hospital(each)).outlook.lists
    size, weeks = course.sustainable.sum(), numpy.ones((900, 1))
    settled = course.waited(Course(size * weeks, each.referrals * weeks, each.referrals * weeks))
    assert size > 0 and settled.within_percent()[-1] == approx(92, abs=0.1)


def test_late_joiners_who_put_the_standard_out_of_reach_are_named():
    found = hoplite.waiting_lists(
        hospital(kind(waits=[(0, 50, 2, 0), (20, 200, 8, -7)], referrals=10, target=10))
    )
    assert found.to_dict()["sustainable_list"] == 0 and "join the list of T late" in said(found)


def test_formulas_give_the_sheets_figures():
    scenario = hospital(kind(waits=BANDS, referrals=15, target=16))
    answers, row = Answers(scenario), hoplite.waiting_lists(scenario).to_dict()["type_weeks"][3]
    assert evaluate(answers, "HOPLITE_WITHIN", [3.0, "T"]) == approx(row["within_percent"])
    assert evaluate(answers, "HOPLITE_LONG_WAITERS", [65.0, 3.0, None, "plan"]) == approx(
        row["plan_over_65_weeks"]
    )
    assert evaluate(answers, "HOPLITE_LONG_WAITERS", [52.0]) == approx(100)


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("B6", 0, "so they overlap"),
        ("C5", 399, "add up to 799, but its Waiting now is 800"),
        ("C7", -1, "cannot be negative"),
        ("B5", 3, "from week 0"),
    ],
)
def test_faulty_bands_are_refused_at_their_cells(cell, value, words, tmp_path):
    hoplite.write_workbook(hospital(kind(waits=BANDS, waiting=800)), path := tmp_path / "a.xlsx", results=[])
    book = openpyxl.load_workbook(path)
    book["Waits"][cell] = value
    book.save(path)
    with pytest.raises(InputError, match=f"Waits!{cell}: .*{words}"):
        hoplite.load(path)


@needs_public_records
@pytest.mark.slow
def test_on_real_lists_it_beats_no_change_and_the_exponential_rule():
    ours, rough, no_change, *_ = waits.errors(step=6).mean(axis=0)
    assert ours < no_change < rough
