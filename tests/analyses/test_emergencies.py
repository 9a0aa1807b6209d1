"""Emergencies first: the general hospital's worked values, the literal equations, and small cases by hand."""

from dataclasses import replace

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, InputError, MissingInputError, PatientType, SubType
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.formulas import evaluate
from scenarios.make_general_hospital import general_hospital
from tests import reference
from tests.analyses.cases import GENERAL, column, emergency_hospital, hospital, kind, said
from tests.answers import first_screen


def urgent(name, theatre=0, ward=0, wards="", count=1):
    return PatientType(name, [SubType(f"{name} case", theatre, 0, ward, tuple(wards), emergencies=count)])


def test_the_shipped_files_are_what_their_script_gives():
    assert general_hospital() == GENERAL
    assert "synthetic" in GENERAL.notes


@pytest.mark.parametrize(
    ("changes", "percent", "planned"),
    [
        ({}, 100, 195.0968),
        ({"theatres": 8}, 100, 222.9677),
        ({"theatres": 9}, 100, 249.0422),
        ({"emergency_theatre_hours": 40}, 100, 159.0968),
        ({"emergency_theatre_hours": 0}, 100, 128.1290),
        ({}, 110, 195.0968),
        ({}, 112, 155.2113),
        ({}, 115, 65.8321),
    ],
)
def test_the_general_hospitals_planned_capacity(solver, changes, percent, planned):
    changed = hoplite.scale_emergencies(GENERAL.with_changes(**changes), percent)
    found = hoplite.capacity(changed.with_options(solver=solver)).to_dict()
    assert found["planned_patients"] == approx(planned, abs=1e-4)
    assert found["emergency_patients"] == approx(4.22 * percent)
    assert found["patients"] == approx(planned + 4.22 * percent, abs=1e-4)
    for table in ("types", "sub_types", "allocation"):
        for key in ("patients", "planned_patients", "emergency_patients"):
            assert sum(row[key] for row in found[table]) == approx(found[key])


def test_a_theatre_gains_planned_patients_only():
    assert (
        "one more theatre would make room for 27.9 more planned patients a week"
        in hoplite.bottlenecks(GENERAL).headline
    )


def test_formulas_give_planned_patients_and_emergencies_apart():
    def value(name, *arguments):
        return evaluate(Answers(GENERAL), f"HOPLITE_{name}", list(arguments))

    assert [value("CAPACITY"), value("PLANNED"), value("EMERGENCIES")] == approx([617.0968, 195.0968, 422])
    assert [value("PATIENTS", "Trauma"), value("PLANNED", "Trauma")] == [22, 0]
    assert [value("EMERGENCIES", "Medicine", "Frail"), value("BEST_FIT")] == approx([45, 192])


@pytest.mark.parametrize("seed", range(8))
def test_capacity_gains_and_fit_equal_the_literal_equations(solver, seed):
    scenario = emergency_hospital(seed).with_options(solver=solver, first_ward=False)
    result = hoplite.bottlenecks(scenario)
    assert result.planned_patients == approx(reference.capacity(scenario))
    assert column(result, "resources", "gain") == approx(reference.gains(scenario), abs=1e-5)
    targets = ("type", "sub-type")[seed % 2]
    assert hoplite.fit(scenario, targets=targets).deviation == approx(reference.deviation(scenario, targets))


@pytest.mark.parametrize("seed", range(5))
def test_the_emergencies_fit_just_when_the_literal_equations_say_so(seed):
    fits = []
    for load in (0.02, 0.3, 0.6, 3):
        scenario = emergency_hospital(seed, load)
        fits.append(reference.capacity(scenario) is not None)
        if fits[-1]:
            assert hoplite.capacity(scenario).planned_patients == approx(reference.capacity(scenario))
        else:
            with pytest.raises(ImpossibleError, match="emergencies alone"):
                hoplite.capacity(scenario)
    assert fits[0] and not fits[-1]


# 30 x 2 hours is 12 more than their own 8 and the sessions' 40; 30 x 14 hours is half a bed over two.
CROWDED = hospital(
    urgent("Acute", 2, 12, "A", 30),
    kind("Hip", 2, 0, 10, "B", target=4),
    beds={"A": 2, "B": 1},
    emergency_theatre_hours=8,
)


def test_emergencies_that_do_not_fit_get_their_shortage_in_beds_and_sessions(solver):
    crowded = CROWDED.with_options(solver=solver)
    for ask in (hoplite.capacity, hoplite.bottlenecks, hoplite.fit, hoplite.bounds, hoplite.share_sessions):
        with pytest.raises(ImpossibleError, match="need 3 more theatre sessions and 1 more bed in A"):
            ask(crowded)
    assert "5 more theatre sessions and 1 more bed in A" in hoplite.check(crowded).headline
    assert "emergencies alone need 3 more theatre sessions and 1 more bed in A" in said(
        hoplite.check(crowded)
    )
    sessions = hoplite.sessions(crowded)
    assert "need 2 theatre sessions a week and emergencies 13, which is 5 more than" in sessions.headline
    assert "Sessions available: 10 " in first_screen(sessions)
    assert hoplite.risk(crowded).safe_capacity is None
    with pytest.raises(ImpossibleError, match="emergencies alone"):
        hoplite.capacity(hoplite.scale_emergencies(GENERAL, 120).with_options(solver=solver))


def test_expansion_and_moving_beds_can_make_room_for_them(solver):
    crowded = CROWDED.with_options(solver=solver)
    assert column(hoplite.expand(crowded), "changes", "added") == [1, 0, 1, 0]
    assert hoplite.expand(crowded, budget=101).planned_patients == approx(14)
    with pytest.raises(ImpossibleError, match="room for the emergencies"):
        hoplite.expand(crowded, budget=100)
    moved = hoplite.rebalance(crowded.with_changes(theatres=2, beds={"B": 2}))
    assert (moved.beds_moved, moved.planned_before, moved.planned_patients) == (1, approx(14), approx(14))
    assert "makes room for emergencies" in moved.headline


def test_they_go_to_the_ward_that_leaves_most_room():
    shared = hospital(urgent("Acute", 0, 84, "AB", 2), kind("Hip", 0, 0, 42, "A"), beds={"A": 1, "B": 1})
    assert hoplite.capacity(shared).planned_patients == approx(4)
    assert hoplite.basic(shared, by="beds").planned_patients == approx(4)
    assert hoplite.capacity(shared, first_ward=True).planned_patients == approx(0)
    kept = hoplite.capacity(shared).with_allocation()
    assert sum(row.patients for row in kept.allocation) == approx(4)
    assert hoplite.check(kept).feasible
    assert not hoplite.check(replace(kept, allocation=[("Hip", "Hip case", "A", 4.1)])).feasible


def test_they_take_sessions_before_any_are_shared_out():
    scenario = hospital(urgent("Acute", 2, count=5), kind("Hip", 2, target=50))
    assert column(hoplite.share_sessions(scenario), "types", "sessions") == [0, 7]
    assert [each.sessions for each in hoplite.even_sessions(scenario).types] == [None, 7.5]
    assert [each.mix for each in hoplite.even_mix(scenario).types] == [None, 100]
    assert hoplite.basic(hoplite.even_sessions(scenario)).unassigned_sessions == 0


def test_no_question_scales_them():
    adjusted = hoplite.adjust(GENERAL, "Orthopaedics", -10)
    assert column(adjusted, "types", "patients")[:4] == [270, 70, 22, 60]
    assert column(hoplite.capacity(GENERAL, view="theatre"), "types", "planned_patients")[:4] == [0] * 4
    assert column(hoplite.bounds(GENERAL), "types", "name") == [each.name for each in GENERAL.types[4:]]
    for ask in (
        lambda: hoplite.adjust(GENERAL, "Trauma", 1),
        lambda: hoplite.capacity(GENERAL, only="Trauma"),
    ):
        with pytest.raises(InputError, match="only emergencies"):
            ask()


@pytest.mark.parametrize("view", ["patients", "theatre"])
def test_a_hospital_may_have_nothing_else(solver, view):
    unit = hospital(urgent("Stroke", 0, 168, "A", 2), beds={"A": 3}).with_options(solver=solver, view=view)
    found = hoplite.capacity(unit).to_dict()
    assert (found["patients"], found["planned_patients"]) == (2, 0)
    assert hoplite.check(unit).feasible
    # Erlang's formula for a load of 2 and 3 beds.
    assert column(hoplite.risk(unit), "refusals", "refused_percent") == approx(
        [0, 100 * (8 / 6) / (5 + 8 / 6)]
    )
    assert column(hoplite.expand(unit.with_changes(beds={"A": 1})), "changes", "added") == [0, 0, 1]
    with pytest.raises(MissingInputError, match="planned patients"):
        hoplite.bottlenecks(unit)
