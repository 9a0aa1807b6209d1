"""Rows that come back every year, options for a season, and dates that cannot be used."""

from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations
from random import Random

import openpyxl
import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import InputError, PatientType, SubType
from tests.analyses.cases import column, hospital, kind
from tests.analyses.what_to_change.test_options import planned
from tests.changes.by_hand import busy_hospital

# One theatre treats 20 a week.
LISTED = hospital(kind("X", 2, 0, 24, "A", target=20, referrals=18, waiting=600), beds={"A": 20})


def weeks_without_operations(scenario, weeks):
    treated = column(hoplite.waiting_lists(scenario, list_weeks=weeks), "weeks", "treated")
    return [week for week in range(1, weeks + 1) if not treated[week]]


def test_a_yearly_row_may_run_over_the_years_end():
    found = weeks_without_operations(replace(LISTED, calendar=[(51, 2, "theatres", 0, True)]), 110)
    assert found == [1, 2, 51, 52, 53, 54, 103, 104, 105, 106]


@pytest.mark.parametrize("typed_in", [2019, 2026, 2027])
def test_a_yearly_date_stays_within_a_week_of_itself_for_ten_years(typed_in):
    start, day = date(2027, 1, 4), f"{typed_in}-12-25"
    scenario = replace(LISTED, start_date=str(start), calendar=[(day, day, "theatres", 0, True)])
    thursdays = [start + timedelta(7 * week - 4) for week in weeks_without_operations(scenario, 520)]
    assert len(thursdays) >= 9
    assert all(abs((each - date(year, 12, 25)).days) <= 7 for year, each in enumerate(thursdays, 2027))


def test_each_christmas_puts_off_a_sustainable_list():
    """The list falls by 2 in 51 weeks of a year and rises by 18 in one. It is sustainable at 128.3."""
    waiting, last_too_long = 600, 0
    for week in range(1, 1_000):
        waiting = max(0, waiting + (18 if week % 52 == 50 else -2))
        last_too_long = week if waiting > 128.3 else last_too_long
    found = hoplite.waiting_lists(replace(LISTED, calendar=[(50, 50, "theatres", 0, True)]))
    assert found.sustainable_week == last_too_long + 1
    assert found.patients_lost == approx(20)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_yearly_rows_equal_typed_ones(seed):
    rows = [(3, 9, "emergencies", 120), (6, 7, "theatres", 0), (30, 33, "B", 2), (45, 52, "stay", 110)]
    today = busy_hospital(seed).with_options(list_weeks=200, by_week=130, simulated_weeks=110)
    today = today.with_changes(theatres=4, beds=dict.fromkeys("ABCDE", 16))
    typed = [(first + 52 * n, last + 52 * n, *rest) for first, last, *rest in rows for n in range(10)]
    both = [replace(today, calendar=each) for each in ([(*row, True) for row in rows], typed)]
    yearly, expected = map(hoplite.waiting_lists, both)
    for key in ("waiting", "treated", "over_52_weeks"):
        assert column(yearly, "weeks", key)[:201] == approx(column(expected, "weeks", key)[:201])
    assert 0 < expected.soonest_week == yearly.soonest_week
    assert yearly.patients_needed == approx(expected.patients_needed)
    yearly, expected = (hoplite.simulate(each, cores=1) for each in both)
    assert column(yearly, "weeks", "ward_beds") == column(expected, "weeks", "ward_beds")
    # Only yearly rows also held before week 1, so the two start from other patients.
    for key in ("emergencies_arrived", "planned_treated"):
        assert getattr(yearly, key) == approx(getattr(expected, key), rel=0.03)


def test_compare_gives_the_worst_month_beside_the_year():
    """Emergencies fill 10 beds of 14, and each bed that is left takes 2 planned patients a week."""
    medicine = PatientType("Medicine", [SubType("Acute", 0, 0, 168, ["A"], emergencies=10)])
    rows = [("Severe winter", "emergencies", 60, None, None, 1, 6), ("Winter beds", "A", 3, 50, None, 1, 8)]
    today = hospital(medicine, kind("X", 1, 0, 83, "A", target=12), beds={"A": 14}, what_ifs=rows)
    keys = (
        "planned_over_year",
        "planned_in_worst_month",
        "beds_short_over_year",
        "beds_short_in_worst_month",
    )
    found = [[row[key] for key in keys] for row in hoplite.compare(today).to_dict()["scenarios"]]
    expected = [[8, 8, 0, 0], [8 * 46 / 52, 0, 2 * 6 / 52, 2], [8 + 4 * 8 / 52, 8, 0, 0]]
    assert found == [approx(each, abs=1e-4) for each in expected]


def test_with_dates_the_worst_month_is_one_of_the_year():
    """February 2027 has four Thursdays, and the theatre is shut in the weeks of two."""
    rows = [("Repairs", "theatres", -1, None, None, "2027-02-08", "2027-02-21")]
    found = hoplite.compare(replace(LISTED, start_date="2027-01-04", what_ifs=rows))
    assert column(found, "scenarios", "planned_in_worst_month") == approx([20, 10])
    assert column(found, "scenarios", "planned_over_year") == approx([20, 20 * 50 / 52])


_CHANGES = [("theatres", 1), ("theatres", -1), ("B", 6), ("C", 6), ("B", -10), ("stay", -20), ("stay", 15)]
_CHANGES += [("leave-earlier", 4), ("operations", -20), ("emergencies", -30), ("extra-sessions: Sunday", 3)]
_CHANGES += [("referrals", -20), ("targets", -25), ("outliers: E", 100), ("move Sub 10 to Sub 11", 45)]


@pytest.mark.parametrize("seed", [1, 3, 4, 5, 6])
@pytest.mark.slow
def test_the_package_is_that_of_enumeration_where_options_overlap_and_have_dates(seed):
    random, names = Random(seed), [f"Option {n}" for n in range(5)]
    seasons = [(), (), (1, 12), (8, 30), (45, 10)]
    few = random.sample(_CHANGES, 6)
    rows = [
        (name, *change, random.randint(-10, 90), None, *random.choice(seasons))
        for name in names
        for change in random.sample(few, 2)
    ]
    calendar = [(5, 14, "B", 10, True), (20, 21, "theatres", 0, True)]
    today = replace(busy_hospital(seed), what_ifs=rows, calendar=calendar)
    today, packages = today.with_changes(beds=dict.fromkeys("ACDE", 14)), []
    for taken in (each for size in range(6) for each in combinations(names, size)):
        try:
            packages.append((sum(r[3] for r in rows if r[0] in taken), hoplite.with_package(today, taken)))
        except InputError as error:
            assert "below zero" in str(error) or "together these changes move" in str(error)
    if seed % 2:
        scores = [planned(each) for _, each in packages]
        goals = [({"planned": n}, [s >= n - 5e-5 for s in scores]) for n in sorted(scores)[-1::-12]]
    else:
        weeks = sorted(filter(None, (hoplite.waiting_lists(each).soonest_week for _, each in packages)))
        week = min(520, weeks[len(weeks) // 4])
        goals = [
            (
                {"by_week": week},
                [hoplite.waiting_lists(e, by_week=week).can_meet_by_week for _, e in packages],
            )
        ]
    for goal, are_met in goals:
        found = hoplite.cheapest_package(today, **goal)
        assert found.reaches_goal and found.is_proven
        assert found.yearly_cost == approx(min(p[0] for p, met in zip(packages, are_met, strict=True) if met))


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    scenario = replace(
        LISTED,
        start_date="2027-01-04",
        calendar=[(10, 12, "theatres", 0, True), ("2027-08-02", "2027-08-15", "A", 10)],
        what_ifs=[("Winter", "A", 12, 100, None, "2027-12-01", "2028-02-28"), ("More", "theatres", 1)],
    )
    hoplite.write_workbook(scenario, path := tmp_path_factory.mktemp("dates") / "a.xlsx", results=[])
    assert hoplite.load(path) == scenario
    return path


@pytest.mark.parametrize(
    ("sheet", "cells", "place"),
    [
        ("Calendar", {"A6": "2027-02-30"}, "A6"),
        ("Calendar", {"A6": "next spring"}, "A6"),
        ("Calendar", {"A6": "2/8/2027"}, "A6"),
        ("Calendar", {"A6": "2027-09-01"}, "A6"),
        ("Calendar", {"B6": "2072-08-15"}, "[AB]6"),
        ("Calendar", {"B6": "9999-12-31"}, "[AB]6"),
        ("Calendar", {"B6": None}, "B6"),
        ("Calendar", {"A5": 0}, "A5"),
        ("Calendar", {"A5": 2.5}, "A5"),
        ("Calendar", {"B5": 521}, "B5"),
        ("Calendar", {"B5": 70}, "B5"),
        ("Calendar", {"A5": 13, "E5": "no"}, "A5"),
        ("Calendar", {"E5": "sometimes"}, "E5"),
        ("Calendar", {"F5": "above"}, "F5"),
        ("Calendar", {"C5": "weeks"}, "C5"),
        ("Calendar", {"C5": "outliers"}, "C5"),
        ("Calendar", {"C5": "escalation: Z"}, "C5"),
        ("Calendar", {"C5": "extra-sessions: Sat, Sun"}, "C5"),
        ("Calendar", {"C5": "extra-sessions: someday"}, "C5"),
        ("Calendar", {"D5": -1}, "D5"),
        ("Calendar", {"D5": 0.5}, "D5"),
        ("Calendar", {"C5": "sessions-per-day", "D5": 7}, "D5"),
        ("Calendar", {"A6": 114, "B6": 115, "C6": "theatres", "D6": 2}, "A6"),
        ("What-ifs", {"F5": None}, "F5"),
        ("What-ifs", {"G5": None}, "G5"),
        ("What-ifs", {"G5": "2027-02-28"}, "F5"),
        ("What-ifs", {"G5": "2029-02-28"}, "G5"),
        ("What-ifs", {"F5": "winter"}, "F5"),
        ("What-ifs", {"F6": 0, "G6": 8}, "F6"),
        ("What-ifs", {"C5": -21}, "C5"),
        ("What-ifs", {"B5": "sessions-per-day", "C5": 5}, "C5"),
        ("What-ifs", {"B5": "stay", "C5": 2_000}, "C5"),
        ("What-ifs", {"B5": "delays", "C5": -50}, "B5"),
    ],
    ids=str,
)
def test_a_row_that_cannot_be_used_is_refused_at_its_cell(sheet, cells, place, workbook, tmp_path):
    book = openpyxl.load_workbook(workbook)
    for cell, value in cells.items():
        book[sheet][cell] = value
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=f"{sheet}'?!{place}: "):
        (hoplite.waiting_lists if sheet == "Calendar" else hoplite.compare)(hoplite.load(tmp_path / "a.xlsx"))


def test_dates_without_a_start_are_refused_at_their_cells(workbook, tmp_path):
    book = openpyxl.load_workbook(workbook)
    next(row for row in book["Hospital"].iter_rows() if row[0].value == "Start date")[1].value = None
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError) as caught:
        hoplite.load(tmp_path / "a.xlsx")
    assert [each.place.replace("'", "") for each in caught.value.problems] == ["Calendar!A6", "What-ifs!F5"]
