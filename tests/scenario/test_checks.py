import math
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest

from hoplite_xl.changes.hospital import with_ceiling
from hoplite_xl.scenario import (
    InputError,
    MissingInputError,
    Options,
    Pathway,
    PatientType,
    Placement,
    Resource,
    Scenario,
    SubType,
    Ward,
)
from tests.scenario.examples import PAPER

HIP = SubType("Hip", 2, 0, 48, ["East"])
NO_HOURS = {"theatre_hours": None, "icu_hours": None, "ward_hours": None}


def small(sub=HIP, **changes):
    usual = {"theatres": 1, "icu_beds": 0, "wards": [Ward("East", 4), Ward("West", 2)]}
    return Scenario("Synthetic", **usual | {"types": [PatientType("Bones", [sub])]} | changes)


def by_pathways(*pathways, **hours):
    return {"sub": replace(HIP, pathways=pathways, **NO_HOURS | hours)}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"theatres": -1}, "cannot be negative"),
        ({"theatres": 1.5}, "whole number"),
        ({"theatres": True}, "must be a number"),
        ({"theatres": "3"}, "must be a number"),
        ({"theatres": 10**400}, "not a finite number"),
        ({"weeks": math.nan}, "not a finite number"),
        ({"weeks": 0}, "from 0.01"),
        ({"days": 8}, "from 0 to 7"),
        ({"sessions_per_day": 4, "session_hours": 7}, "do not fit in a day"),
        ({"occupancy": 0.85}, "Type 85% as 85"),
        ({"occupancy": 101}, "to 100"),
        ({"options": Options(metric="cubic")}, "linear, relative, squared"),
        ({"options": Options(time_limit=None)}, "time limit is blank"),
        ({"wards": [Ward("East", 1), Ward("EAST", 2)]}, "listed twice"),
        ({"wards": [Ward("East", 1), Ward("", 2)]}, "ward is blank"),
        ({"wards": [Ward("East", 1), Ward("West ", 2)]}, "stray spaces"),
        ({"wards": [Ward("East", 1), Ward("W\x07", 2)]}, "control character"),
        ({"wards": [Ward("East", 1), Ward("W" * 201, 2)]}, "longer than 200"),
        ({"wards": [Ward("East", 1), Ward("Total", 2)]}, "totals row"),
        ({"wards": [Ward("East", 1), Ward("Surgery total", 2)]}, "totals row"),
        ({"wards": [Ward("East", 1, min_beds=3, max_beds=2)]}, "is above most beds"),
        ({"types": []}, "no patient types"),
        ({"types": [PatientType("Bones", [])]}, "has no sub types"),
        ({"types": [PatientType("Bones", [HIP, HIP])]}, "listed twice"),
        ({"types": [PatientType("Bones", [HIP], minimum=5, maximum=4)]}, "is above maximum"),
        ({"sub": replace(HIP, icu_hours=None)}, "has no ICU time"),
        ({"sub": replace(HIP, wards=["Eats"])}, 'Did you mean "East"?'),
        ({"sub": replace(HIP, wards=["East", "East"])}, "listed twice"),
        ({"sub": replace(HIP, wards=[])}, "ward time but no ward"),
        ({"sub": replace(HIP, uses=[("MRI", 1)])}, 'no further resource "MRI"'),
        ({"resources": [Resource("MRI", 1, 169)]}, "from 0 to 168"),
        (by_pathways(Pathway([])), "has no steps"),
        (by_pathways(Pathway([("scan", "MRI", 1)])), 'no area "MRI"'),
        (by_pathways(Pathway([("rest", "Wset", 1)])), 'Did you mean "West"'),
        (
            by_pathways(Pathway([("", "West", 9), ("", "Ward", 1), ("", "Ward", 1)]), wards=[]),
            "a ward's name here",
        ),
        (by_pathways(Pathway([("rest", "West", 1, -1)])), "cannot be negative"),
        ({"arrival_days": [1] * 6}, "has 6 numbers. Type 7"),
        ({"discharge_hours": [0] * 24}, "is all 0"),
        ({"start_date": "2027-02-30"}, "Write a date as"),
        ({"calendar": [("2027-01-04", "2027-01-10", "theatres", 1)]}, "Fill in Start date"),
        (by_pathways(Pathway([("rest", "Ward", 1)], weight=0)), "weight 0"),
        (by_pathways(Pathway([("rest", "Ward", 1)]), ward_hours=2), "the pathways give 1"),
        ({"allocation": [Placement("Bones", "Knee", "East", 1)]}, 'no sub type "Knee"'),
        ({"allocation": [Placement("Bones", "Hip", "West", 1)]}, "Its options are: East"),
        ({"allocation": [Placement("Bones", "Hip", "East", 1)] * 2}, "allocated twice"),
    ],
)
def test_a_fault_is_named(changes, words):
    with pytest.raises(InputError) as refusal:
        small(**changes)
    assert [words in problem.message for problem in refusal.value.problems] == [True]


def test_every_fault_is_in_one_error_that_can_cross_processes():
    with pytest.raises(InputError) as refusal:
        small(replace(HIP, ward_hours=-1), theatres=-1, wards=[Ward("East", 1.5)])
    lines = str(pickle.loads(pickle.dumps(refusal.value))).splitlines()
    assert [line.split(" is ")[0] for line in lines] == [
        "3 problems:",
        "  theatres",
        "  ward 1: beds",
        "  type 1, sub type 1: ward time",
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"wards": [Ward("East", 1), *(Ward(f"W{n}", 1) for n in range(5_000))]},
            "wards than the limit of 5,000",
        ),
        ({"types": [PatientType("Bones", [HIP] * 100_001)]}, "sub types than the limit of 100,000"),
        ({"types": [PatientType("Bones", [HIP])] * 10_001}, "types than the limit of 10,000"),
        ({"resources": [Resource("MRI", 1, 1)] * 1_001}, "resources than the limit of 1,000"),
        ({"sub": replace(HIP, wards=["East"] * 101)}, "options than the limit of 100"),
    ],
)
def test_a_limit_is_the_only_problem_reported(changes, words):
    with pytest.raises(InputError, match=words) as refusal:
        small(**changes)
    assert len(refusal.value.problems) == 1


def with_mix(*shares):
    return small(types=[PatientType(f"T{n}", [HIP], share) for n, share in enumerate(shares)])


def test_a_mix_within_a_tenth_of_100_is_rounding():
    assert with_mix(33.3, 33.3, 33.3).case_shares == pytest.approx([1 / 3] * 3, abs=1e-15)


@pytest.mark.parametrize(
    ("unfinished", "words"),
    [
        (with_mix(33.3, 33.3, 33.2), "adds up to 99.8%"),
        (with_mix(0.4, 0.6), "adds up to 1%"),
        (with_mix(100, None), "has no share"),
        (small(theatres=None), "theatres is blank"),
        (small(wards=[Ward("East", None)]), 'beds of "East" are blank'),
    ],
)
def test_an_unfinished_scenario_exists_but_cannot_be_analysed(unfinished, words):
    with pytest.raises(InputError, match=words):
        _ = unfinished.units


def test_no_mix_at_all_is_missing_not_wrong():
    scenario = with_mix(None, None)
    scenario.require_complete()
    with pytest.raises(MissingInputError, match="needs a case mix"):
        _ = scenario.case_shares


def test_a_scenario_cannot_change():
    wards = [Ward("East", 4)]
    scenario = small(wards=wards)
    wards.clear()
    assert scenario.with_changes(beds={"east": 8}).wards == (Ward("East", 8),)
    assert scenario.wards == (Ward("East", 4),)
    with pytest.raises(FrozenInstanceError):
        scenario.theatres = 2


def test_a_what_if_is_checked():
    with pytest.raises(InputError, match='Did you mean "theatres"'):
        PAPER.with_changes(theatre=3)
    with pytest.raises(InputError, match="cannot be negative"):
        PAPER.with_changes(beds={"Ward 1": -1})
    with pytest.raises(InputError, match="cbc, highs"):
        PAPER.with_options(solver="other")


def test_hours_available_follow_the_period():
    scenario = small(weeks=2, wards=[Ward("East", 4, open_days=5)], icu_beds=3, occupancy=50)
    assert [unit.available_hours for unit in scenario.units] == [2 * 5 * 2 * 4, 3 * 2 * 168, 4 * 2 * 120]
    assert [unit.usable_hours for unit in scenario.units] == [80, 504, 480]


def test_pathways_add_up_by_area_and_average_by_weight():
    usual = Pathway([("preop", "Ward", 4), ("surgery", "OT", 2), ("postop", "East", 20)], weight=3)
    hard = Pathway([("surgery", "theatre", 6), ("care", "ICU", 40), ("scan", "MRI", 2)], weight=1)
    (profile,) = small(**by_pathways(usual, hard), resources=[Resource("MRI", 1, 40)]).profiles
    assert (profile.theatre_hours, profile.icu_hours, profile.ward_hours) == (3, 10, 18)
    assert profile.further == (("resource:MRI", 0.5),)


def test_a_ward_called_icu_is_not_the_icu():
    scenario = small(replace(HIP, wards=["ICU"]), icu_beds=3, wards=[Ward("ICU", 9)])
    assert [(unit.title, unit.spaces) for unit in scenario.units[1:]] == [("ICU", 3), ("ICU (ward)", 9)]
    assert with_ceiling(scenario, "ward:ICU", 80).wards[0].occupancy == 80
    with pytest.raises(InputError, match="names more than one thing"):
        with_ceiling(scenario, "ICU", 80)


def test_a_step_can_be_held_to_one_of_several_wards():
    sub = replace(HIP, wards=["East", "West"], pathways=[Pathway([("rest", "West", 46)])], **NO_HOURS)
    assert small(sub).profiles[0].named == (("ward:West", 46, 1),)
