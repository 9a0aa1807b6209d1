"""What must hold between the answers on any hospital. Only the public API is used."""

import math
import os
import re
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError
from tests.analyses.cases import column, said
from tests.analyses.one_hospital.hospitals import mixed_hospital, renamed, reordered

# Set HOPLITE_SEEDS for a longer search. The last three have ties and orders that few others do.
_COUNT = int(os.environ.get("HOPLITE_SEEDS", 5))
SEEDS = sorted({*range(_COUNT), *range(1_000, 1_000 + _COUNT), 25, 26, 111})
seeded = pytest.mark.parametrize("seed", SEEDS)
SHEETS = {
    "Capacity": hoplite.capacity,
    "Targets": hoplite.check,
    "The limit": hoplite.bottlenecks,
    "The week": hoplite.beds_by_day,
    "Waiting lists": hoplite.waiting_lists,
}


def planned(hospital):
    try:
        return hoplite.capacity(hospital).planned_patients
    except ImpossibleError:
        return 0


def has_targets(hospital):
    return any(each.target for each in hospital.types)


def figures(hospital, step=1):
    """With `step` -1, the wards' and the types' are read from the last."""
    plan = "targets" if has_targets(hospital) else None
    lists, years = hoplite.waiting_lists(hospital).to_dict(), hoplite.years_ahead(hospital).to_dict()
    found = [
        planned(hospital),
        *(lists[key] for key in ("soonest_week", "sustainable_week", "can_meet_by_week")),
    ]
    found += [lists["patients_lost"], *(row["waiting_later"] for row in lists["types"][::step])]
    found += [years["first_short_year"], *(row["expansion_cost"] for row in years["years"])]
    if plan or planned(hospital):
        risk, week = hoplite.risk(hospital, plan=plan), hoplite.beds_by_day(hospital, plan=plan)
        found += column(risk, "refusals", "refused_percent")[1:][::step]
        found += [
            row[key] for row in week.to_dict()["worst_days"][1:][::step] for key in ("mean", "short_percent")
        ]
    return found + (column(hoplite.check(hospital), "resources", "short_hours")[2:][::step] if plan else [])


@seeded
def test_reordering_or_renaming_changes_no_figure_and_no_verdict(seed):
    hospital = mixed_hospital(seed)
    expected = approx(figures(hospital), abs=2e-3)
    assert figures(reordered(hospital), -1) == expected
    assert figures(renamed(hospital)) == expected


def standing(hospital):
    """Each is the larger, the better."""
    lists = hoplite.waiting_lists(hospital)
    soonest = -math.inf if lists.soonest_week is None else -lists.soonest_week
    fits = has_targets(hospital) and hoplite.check(hospital).feasible
    return planned(hospital), soonest, lists.can_meet_by_week, lists.to_dict()["keeps_up"], fits


@seeded
def test_more_beds_theatres_or_sessions_make_nothing_worse(seed):
    hospital = mixed_hospital(seed)
    larger = [hospital.with_changes(beds={ward.name: ward.beds + 4}) for ward in hospital.wards]
    larger += [hospital.with_changes(theatres=3), hospital.with_changes(sessions_per_day=3)]
    before = standing(hospital)
    for each in larger:
        assert all(new >= old - 1e-6 for new, old in zip(standing(each), before, strict=True))


@seeded
def test_a_calendar_row_that_changes_nothing_or_comes_later_changes_nothing(seed):
    def answer(hospital, *rows):
        found = hoplite.waiting_lists(hospital, changes=rows).to_dict()
        soonest = found["soonest_week"] if (found["soonest_week"] or 0) < 500 else None
        return [
            soonest,
            found["can_meet_by_week"],
            found["keeps_up"],
            *(row["waiting"] for row in found["weeks"][:31]),
        ]

    for hospital in (mixed_hospital(seed), replace(mixed_hospital(seed), calendar=())):
        expected = approx(answer(hospital), abs=1e-4)
        assert answer(hospital, (2, 9, "icu-beds", hospital.icu_beds)) == expected
        assert answer(hospital, (500, 500, "icu-beds", hospital.icu_beds + 1)) == expected


@seeded
def test_with_ample_beds_beds_by_day_and_simulate_agree_in_every_ward(seed):
    hospital = mixed_hospital(seed).with_changes(icu_beds=99, beds=dict.fromkeys("ABCDE", 300))
    hospital = replace(hospital, types=[replace(each, minimum=None) for each in hospital.types])
    # Patients wait for a ward that is closed, which only the simulation shows.
    wards = {
        name for each in hospital.types for sub in each.sub_types if len(sub.wards) == 1 for name in sub.wards
    }
    hospital = replace(
        hospital, wards=[replace(w, open_days=None) if w.name in wards else w for w in hospital.wards]
    )
    exact = hoplite.beds_by_day(hospital).to_dict()["census"]
    simulated = hoplite.simulate(hospital, runs=6, cores=1).to_dict()["census"]
    for row, seen in zip(exact, simulated, strict=True):
        assert seen["mean"] == approx(row["mean"], abs=0.15 + 3 * (seen["mean_high"] - seen["mean"])), row


@pytest.mark.parametrize("seed", [0, 1_000])
def test_a_saved_workbooks_results_are_those_of_its_own_inputs(seed, tmp_path):
    asked = {"Waiting Lists": hoplite.waiting_lists, "Years Ahead": hoplite.years_ahead}
    hoplite.write_workbook(
        mixed_hospital(seed).with_changes(weeks=4), tmp_path / "b.xlsx", results=list(asked)
    )
    book, again = openpyxl.load_workbook(tmp_path / "b.xlsx"), hoplite.load(tmp_path / "b.xlsx")
    for sheet, ask in asked.items():
        result = ask(again)
        brief = result.report.brief
        assert {brief.headline, *brief.last_notes} <= {row[0] for row in book[sheet].values}
        assert list(filter(None, (cell.value for cell in book[sheet][4]))) == [
            each.shown for each in brief.key_figures if each.shown
        ]


@seeded
def test_overview_and_the_sheets_that_it_names_have_the_same_verdicts_and_warnings(seed):
    hospital = mixed_hospital(seed)
    overview, sheets = hoplite.overview(hospital), []
    for row in overview.to_dict()["findings"]:
        if row["answered"] and row["topic"] in SHEETS:
            sheets.append(result := SHEETS[row["topic"]](hospital))
            for sentence in re.split(r"(?<=\.) (?=[A-Z])", row["finding"]):
                assert sentence in said(result)
            # Overview shows the week of the targets, where that sheet's own is of the capacity.
            if not (row["topic"] == "The week" and has_targets(hospital)):
                warnings = (each for each in result.said.warnings if each.kind != "other-plan")
                assert set(map(str, warnings)) <= set(overview.notes)
    if overview.capacity:
        for each in overview.said.warnings:
            assert any(each.text in said(sheet) for sheet in sheets)


@seeded
def test_no_plan_breaks_a_minimum_or_a_maximum(seed):
    hospital = replace(mixed_hospital(seed), calendar=(), theatres=3).with_changes(
        beds=dict.fromkeys("BCDE", 30)
    )
    hospital = replace(hospital, types=[replace(each, timetable=()) for each in hospital.types])
    types = {each.name: each for each in hospital.types}
    for row in hoplite.waiting_lists(hospital).to_dict()["type_weeks"]:
        each = types[row["type"]]
        for prefix in ("", "plan_"):
            if row["week"] and (treated := row[f"{prefix}treated"]) is not None:
                assert treated <= (each.maximum or math.inf) + 1e-4
                assert treated >= (each.minimum or 0) - 1e-4 or row[f"{prefix}waiting"] < 1e-3


def test_the_seeded_hospitals_cover_outliers_shortages_and_room_to_spare():
    found = [
        hoplite.risk(mixed_hospital(seed), plan="best-fit").to_dict()
        for seed in SEEDS
        if has_targets(mixed_hospital(seed))
    ]
    kinds = {(each["outlier_beds"] > 0, each["emergency_beds_short"] > 0) for each in found}
    assert {(True, False), (False, False)} <= kinds and any(short for _, short in kinds)
