"""The What-ifs sheet, Compare's page, Cheapest Package and Nurses."""

import json
import re
from dataclasses import replace
from itertools import combinations
from random import Random

import openpyxl
import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, InputError, PatientType, Scenario, SubType, Ward
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.formulas import evaluate
from tests.analyses.cases import column, said
from tests.analyses.one_hospital.hospitals import mixed_hospital
from tests.analyses.test_pathways import DISTRICT, hours_of
from tests.answers import first_screen
from tests.cli.running import hoplite as run


def offering(*rows, hospital=DISTRICT):
    return replace(hospital, what_ifs=rows)


def after(what, by):
    return hoplite.with_package(offering(("It", what, by)), ["It"])


def test_the_districts_frontier_is_that_of_enumeration():
    found = hoplite.cheapest_package(DISTRICT, planned=220)
    assert (found.options, found.yearly_cost) == (
        ["Ninth theatre", "Quicker turnaround", "Two more surgical beds"],
        1810,
    )
    assert found.planned_patients == approx(221.7533, abs=1e-4)
    assert column(found, "frontier", "yearly_cost") == [0, 150, 670, 1400, 1550, 1810, 2330]
    expected = [186.4782, 197.1141, 206.9698, 209.7880, 219.7148, 221.7533, 231.6090]
    assert column(found, "frontier", "planned_patients") == approx(expected, abs=1e-4)
    assert hoplite.cheapest_package(DISTRICT, planned=209.7880).yearly_cost == 1400
    assert evaluate(Answers(DISTRICT), "HOPLITE_CHEAPEST_PACKAGE", [200.0]) == 670


def test_where_none_will_do_it_gives_the_nearest_and_its_limit():
    found = hoplite.cheapest_package(DISTRICT, planned=300)
    assert (
        not found.reaches_goal
        and found.yearly_cost == 2330
        and "The capacity is then 231.6, limited by Theatres" in first_screen(found)
    )
    with pytest.raises(InputError, match="No package can treat 300 "):
        evaluate(Answers(DISTRICT), "HOPLITE_CHEAPEST_PACKAGE", [300.0])


def test_a_search_that_is_stopped_says_so():
    found = hoplite.cheapest_package(DISTRICT.with_options(time_limit=0.001), planned=200)
    assert not found.is_proven and "found in time" in found.headline and found.reaches_goal


def with_options(seed):
    random, hospital = Random(seed), mixed_hospital(seed + 1_000 * (seed % 2))
    changes = [
        ("theatres", -1),
        ("theatres", 1),
        ("extra-sessions", 3),
        ("turnaround", 20),
        ("emergencies", -30),
    ]
    changes += [("stay", 15), ("stay: Medicine", -25), ("operations", -15), ("move Sub 00 to Sub 01", 60)]
    changes += [("leave-earlier", 4), ("referrals", -30), *((ward, by) for ward in "BCD" for by in (-4, 5))]
    rows = [
        (f"Option {n}", *change, random.randint(-30, 90), random.choice([None, 20]))
        for n in range(6)
        for change in random.sample(changes, random.randint(1, 2))
    ]
    types = [replace(each, target=each.target or each.referrals) for each in hospital.types]
    return replace(hospital, what_ifs=rows, types=types).with_options(years=4)


def planned(hospital):
    try:
        return hoplite.capacity(hospital).planned_patients
    except ImpossibleError:
        return 0


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.slow
def test_the_package_is_that_of_enumeration(seed):
    hospital, packages = with_options(seed), []
    for names in (
        each for size in range(7) for each in combinations([f"Option {n}" for n in range(6)], size)
    ):
        cost = sum(row[3] + (row[4] or 0) / 4 for row in hospital.what_ifs if row[0] in names)
        try:
            packages.append((cost, hoplite.with_package(hospital, names)))
        except InputError as error:
            moved = sum(row.by for row in hospital.what_ifs if row.option in names and "move" in row.what)
            assert "below zero" in str(error) or moved > 100
    capacities = [planned(each) for _, each in packages]
    goals = [
        ({"planned": n}, [c >= n - 5e-5 for c in capacities])
        for n in (0.7 * max(capacities), max(capacities))
        if n
    ]
    if seed % 3:
        goals.append(({"goal": "targets"}, [hoplite.check(each).feasible for _, each in packages]))
    else:
        goals.append(
            ({"by_week": 40}, [hoplite.waiting_lists(e, by_week=40).can_meet_by_week for _, e in packages])
        )
    for goal, are_met in goals:
        found, costs = (
            hoplite.cheapest_package(hospital, **goal),
            [p[0] for p, met in zip(packages, are_met, strict=True) if met],
        )
        assert found.reaches_goal == bool(costs) and found.is_proven
        assert found.yearly_cost == approx(min(costs, default=found.yearly_cost))


def test_options_that_cannot_be_combined_are_skipped_together_and_named():
    rows = [
        ("Sell one", "Maternity", -15, -50),
        ("Sell another", "Maternity", -15, -40),
        ("Theatre", "theatres", 1, 9),
    ]
    found = hoplite.cheapest_package(offering(*rows), planned=200)
    assert (found.options, found.yearly_cost) == (["Sell one", "Theatre"], -41)
    assert '[!] "Sell one" and "Sell another" cannot be combined' in said(found)
    assert "but the emergencies do not all fit" in found.headline
    assert "emergencies alone need 11 more beds in Maternity" in first_screen(found)


def test_counts_add_and_percentages_multiply():
    rows = [("A", "Surgical", -60), ("A", "surgical", 5), ("A", "emergencies", 10), ("B", "Emergencies", -50)]
    found = hoplite.with_package(offering(*rows, ("C", "icu-beds", 1)), ["a", "B"])
    assert (found.wards[6].beds, found.emergency_patients) == approx((3, 495 * 0.55))
    assert [row.option for row in found.what_ifs] == ["C"]


@pytest.mark.parametrize(
    ("what", "by", "ward_hours", "theatre_hours"),
    [
        ("delays", -50, -23.92619 * 168 / 2, 0),
        ("delays: Frail", -100, -34 * 0.25 * (0.88 * 250 + 0.12 * 480), 0),
        ("stay: Obstetrics", -10, -(58 * 40 + 18 * 70) / 10, 0),
        ("stay: General surgery: Inpatient", 50, 12 * 30, 0),
        ("emergencies: Birth", 100, 58 * 40, 0),
        ("operations: Orthopaedics", -10, -6.3, -6.3),
        ("leave-earlier", 2, -2 * (495 + 197 - 36 - 21 - 62), 0),
        ("turnaround", 6, 0, 19.7),
        ("move Hip or knee to Day case", 100, -21 * 60, -21),
    ],
)
def test_each_word_changes_what_it_says(what, by, ward_hours, theatre_hours):
    before, changed = hoplite.check(DISTRICT), hoplite.check(after(what, by))
    assert changed.plan.ward_hours - before.plan.ward_hours == approx(ward_hours, abs=0.01)
    assert hours_of(changed)["Theatres"] - hours_of(before)["Theatres"] == approx(theatre_hours, abs=1e-6)


def test_leaving_earlier_moves_the_pattern_and_referrals_go_by_sub_type():
    assert after("leave-earlier", 3).discharge_hours[5:8] == DISTRICT.discharge_hours[8:11]
    bones = after("referrals: Hip or knee", -50).types[7]
    assert (bones.referrals, bones.sub_types[0].mix) == approx((43 * 0.75, 100 / 3))


def test_one_word_means_the_same_to_the_sheet_a_flag_sweep_a_batch_and_the_calendar(tmp_path):
    hospital = replace(DISTRICT.with_changes(theatres=10), calendar=())
    hoplite.export(hospital, tmp_path / "h")
    expected = approx(
        planned(hoplite.with_package(offering(("It", "stay: Not operated", -20), hospital=hospital), ["It"]))
    )
    assert expected != planned(hospital)
    flagged = run("capacity", tmp_path / "h", "--what-if", "stay: Not operated=-20%", "--json")
    assert json.loads(flagged.stdout)["planned_patients"] == expected
    assert column(hoplite.sweep(hospital, "stay: Not operated", [80]), "points", "planned_patients") == [
        expected
    ]
    (tmp_path / "v.csv").write_text("Name,stay: Not operated\nShorter,80\n")
    batch = run(
        "batch",
        tmp_path / "h",
        "--variations",
        tmp_path / "v.csv",
        "-o",
        tmp_path / "out",
        "--results",
        "none",
        "--json",
    )
    [line] = json.loads(batch.stdout)["scenarios"]
    assert (
        line["planned_patients"] == expected
        and line["targets_fit"]
        and line["nurse_posts"] == approx(431.4, abs=0.1)
    )
    lost = hoplite.waiting_lists(DISTRICT, changes=[(30, 30, "turnaround", 60)]).to_dict()["calendar"][-1]
    assert lost["changes"] == "turnaround at 60" and lost["patients_lost"] > 50


@pytest.mark.parametrize(
    ("cell", "value", "place", "words"),
    [
        ("B5", "theaters please", "B5", "there is no ward .* Did you mean .theatres"),
        ("B5", "saturday", "B5", "use extra-sessions"),
        ("B8", "Surgicl", "B8", 'Did you mean "Surgical"'),
        ("B11", "stay: Medcine", "B11", 'Did you mean "Medicine"'),
        ("C8", -59, "C8", "takes beds in Surgical below zero, from 58"),
        ("C5", 0.5, "C5", "whole number"),
        ("C11", -120, "C11", "below zero"),
        ("A5", None, "A5", "option is blank"),
    ],
)
def test_a_faulty_option_is_refused_at_its_cell(cell, value, place, words, tmp_path):
    hoplite.write_workbook(DISTRICT, path := tmp_path / "a.xlsx", results=[])
    book = openpyxl.load_workbook(path)
    book["What-ifs"][cell] = value
    book.save(path)
    with pytest.raises(InputError, match=f"What-ifs'?!{place}: .*{words}"):
        hoplite.compare(hoplite.load(path))


@pytest.mark.slow
def test_each_column_of_compare_is_the_hospital_edited_by_hand():
    today = replace(DISTRICT, what_ifs=[DISTRICT.what_ifs[at] for at in (0, 2, 3, 6)]).with_options(
        runs=3, simulated_weeks=12
    )
    edited = [today, today.with_changes(theatres=9), today.with_changes(turnaround_minutes=10)]
    edited += [today.with_changes(beds={"Surgical": 62}), hoplite.scale_emergencies(today, 96)]
    found = hoplite.compare(today, simulate=True)
    rows = found.to_dict()["scenarios"]
    for row, each in zip(rows, edited, strict=True):
        lists, simulated, most = (
            hoplite.waiting_lists(each).to_dict(),
            hoplite.simulate(each),
            hoplite.capacity(each),
        )
        expected = {
            "planned_patients": most.planned_patients,
            "ward_beds_used": sum(r["used_hours"] for r in most.to_dict()["resources"] if r["kind"] == "ward")
            / 168,
            "targets_fit": hoplite.check(each).feasible,
            "soonest_week": lists["soonest_week"],
            "sustainable_week": lists["sustainable_week"],
            "over_52_weeks": lists["weeks"][52]["over_52_weeks"],
            "nurse_posts": hoplite.nurses(each).posts,
            "planned_cancelled": simulated.planned_cancelled,
            "waited_12_hours_percent": simulated.waited_12_hours_percent,
        }
        assert {key: row[key] for key in expected} == approx(expected)
    assert [row["yearly_cost"] for row in rows] == [None, 1400, 150, 480, 600]
    # Only the options that add theatre time let more of the targets be booked.
    assert [row["planned_treated"] > rows[0]["planned_treated"] + 5 for row in rows[1:3]] == [True, True]
    assert rows[2]["waited_12_hours_percent_within_chance"]
    assert "no clear change" in str(found.to_dict()["side_by_side"])


def test_a_real_difference_is_not_called_chance():
    hospital = offering(("Half", "Assessment Unit", -18), hospital=replace(DISTRICT, calendar=()))
    found = hoplite.compare(hospital.with_options(runs=3, simulated_weeks=8), simulate=True)
    assert found.to_dict()["scenarios"][1]["waited_4_hours_percent_within_chance"] is False


def nursed(ward, **options):
    kind = PatientType("T", [SubType("S", 0, 0, 168, ["A"], emergencies=9)])
    return Scenario("H", 0, 0, [ward], [kind]).with_options(**options)


def test_queensland_healths_ratios_and_hursts_posts():
    [row] = hoplite.nurses(nursed(Ward("A", 28, patients_per_nurse=4, night_patients_per_nurse=7))).to_dict()[
        "resources"
    ]
    assert [row[key] for key in ("day_nurses", "night_nurses", "beds_for_plan")] == [7, 4, 9]
    assert row["posts_for_plan"] == approx(5 * 12 * 7 * 1.22 / 37.5)
    ward = Ward("A", 24, patients_per_nurse=8, night_patients_per_nurse=12, nurses=14.8)
    found = hoplite.nurses(nursed(ward, day_hours=15, night_hours=10, nurse_cost=1_000))
    assert found.posts == approx(14.8, abs=0.01) and found.to_dict()["yearly_cost"] == approx(
        1_000 * found.posts
    )
    assert column(found, "resources", "staffed_beds") == [24] and not re.search(
        "cannot be staffed|too few nurses", first_screen(found)
    )


def test_overview_warns_when_open_beds_cannot_be_staffed():
    hospital = nursed(
        Ward("A", 20, open_days=5, patients_per_nurse=5, nurses=12)
    )  # 3 on each shift take 11.7
    assert "5 beds cannot be staffed" in hoplite.nurses(hospital).headline
    assert "too few nurses for 5 open beds in A" in first_screen(hoplite.nurses(hospital))
    assert "too few nurses for 5 open beds" in first_screen(hoplite.overview(hospital))
    assert evaluate(Answers(hospital), "HOPLITE_NURSES", ["A"]) == approx(8 * 12 * 5 * 1.22 / 37.5)
