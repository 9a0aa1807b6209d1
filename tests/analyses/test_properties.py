"""What must hold for any hospital, tried on synthetic ones."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hoplite_xl as hoplite
from tests import reference
from tests.analyses.cases import column, varied_hospital

hospitals = st.builds(
    lambda seed, solver: varied_hospital(seed).with_options(solver=solver),
    st.integers(0, 10_000),
    st.sampled_from(["cbc", "highs"]),
)


def on_hospitals(count, **more):
    chosen = settings(max_examples=count, deadline=None, derandomize=True, database=None)
    return lambda test: chosen(given(hospital=hospitals, **more)(test))


def halfway_to_its_bound(hospital):
    now = column(hoplite.capacity(hospital), "types", "patients")[0]
    return hoplite.adjust(hospital, "Type 1", (hoplite.capacity(hospital, only="Type 1").patients - now) / 2)


PLANNERS = {
    "capacity": hoplite.capacity,
    "revenue": lambda hospital: hoplite.capacity(hospital, maximize="revenue"),
    "one type": lambda hospital: hoplite.capacity(hospital, only="Type 2"),
    "linear fit": hoplite.fit,
    "squared fit": lambda hospital: hoplite.fit(hospital, targets="both", metric="squared"),
    "total fit": lambda hospital: hoplite.fit(hospital, targets="total"),
    "surplus": lambda hospital: hoplite.fit(hospital.with_changes(weeks=52), surplus=True),
    "sessions": hoplite.share_sessions,
    "targets": lambda hospital: hoplite.expand(
        replace(hospital, resources=[replace(each, cost=20) for each in hospital.resources])
    ),
    "budget": lambda hospital: hoplite.expand(hospital, budget=110),
    "rebalance": hoplite.rebalance,
    "adjust": halfway_to_its_bound,
    "risk": hoplite.risk,
}


@pytest.mark.parametrize("planner", PLANNERS)
@on_hospitals(5)
def test_a_plan_stays_within_every_ceiling_and_passes_our_own_check(planner, hospital):
    result = PLANNERS[planner](hospital)
    kept = result.with_allocation()
    used = reference.hours_used(kept, kept.allocation)
    usable = reference.Literal(kept).hours
    assert all(used[area] <= usable[area] * (1 + 1e-6) + 1e-6 for area in used)
    assert column(result, "resources", "used_hours") == approx(list(used.values()))
    assert min(each.patients for each in kept.allocation) >= 0
    checked = hoplite.check(kept, against="allocation")
    assert (checked.feasible, checked.patients) == (True, approx(result.patients))


@pytest.mark.parametrize("planner", PLANNERS)
def test_the_same_input_gives_the_same_answer(planner, solver):
    first, second = (PLANNERS[planner](varied_hospital(3).with_options(solver=solver)) for _ in range(2))
    assert json.dumps(first.to_dict(), allow_nan=False) == json.dumps(second.to_dict())


@on_hospitals(20)
def test_the_mixes_are_kept(hospital):
    result = hoplite.capacity(hospital)
    sub_types = iter(column(result, "sub_types", "patients"))
    theatre_hours = reference.Literal(hospital).hours["theatres"]
    for each, patients in zip(hospital.types, column(result, "types", "patients"), strict=True):
        counts = [next(sub_types) for _ in each.sub_types]
        assert counts == approx([patients * sub.mix / 100 for sub in each.sub_types])
        if hospital.options.view == "patients":
            assert patients == approx(result.patients * each.mix / 100)
        else:
            hours = sum(count * sub.theatre_hours for count, sub in zip(counts, each.sub_types, strict=True))
            assert hours <= theatre_hours * each.mix / 100 + 1e-6


@on_hospitals(20, ward=st.integers(0, 4), more=st.integers(1, 9))
def test_more_beds_never_lower_capacity(hospital, ward, more):
    larger = hospital.with_changes(beds={hospital.wards[ward].name: hospital.wards[ward].beds + more})
    assert hoplite.capacity(larger).patients >= hoplite.capacity(hospital).patients - 1e-6


@on_hospitals(20, times=st.sampled_from([2, 52]))
def test_capacity_grows_in_step_with_the_weeks(hospital, times):
    longer = hoplite.capacity(hospital.with_changes(weeks=times))
    assert longer.patients == approx(times * hoplite.capacity(hospital).patients)
