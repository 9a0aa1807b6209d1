"""A format 1 workbook may hold the user's own columns, rows and sheets under the names of later inputs."""

from pathlib import Path

import pytest

from hoplite_xl import load
from tests.scenario.examples import assert_refused
from tests.sheets.conftest import Book

FULL = Path(__file__).parents[2] / "fixtures" / "format_1" / "full.xlsx"


@pytest.fixture
def old(tmp_path):
    return Book(FULL.read_bytes(), tmp_path / "old.xlsx")


def add_column(book, title, heading, value):
    column = book[title].max_column + 2
    book[title].cell(4, column, heading), book[title].cell(5, column, value)


def test_the_users_own_entries_stay_their_own(old):
    for title, heading in (
        ("Sub Types", "Emergencies"),
        ("Patient Types", "Growth"),
        ("Patient Types", "Waiting"),
    ):
        add_column(old, title, heading, 7)
    old["Hospital"].append(["Car park spaces", 300])
    old["Options"].append(["Runs", 3])
    old.workbook.create_sheet("Calendar").append(["First week", "Board meeting"])
    old.workbook.create_sheet("Timetable").append(["Patient type", "Monday"])
    old["Timetable"].append(["Surgery", "Theatre 1"])
    assert load(old.saved()) == load(FULL)


def test_a_later_input_counts_under_its_exact_label(old):
    add_column(old, "Sub Types", "Emergencies (a week)", 7)
    old["Hospital"].append(["Emergency theatre time (hours a week)", 40])
    old.workbook.create_sheet("Calendar").append(["First week", "Last week", "What changes", "New value"])
    old["Calendar"].append([1, 2, "emergencies", "110%"])
    found = load(old.saved())
    assert (found.emergencies[0], found.emergency_theatre_hours) == (14, 40)
    assert found.calendar == ((1, 2, "emergencies", 110),)


@pytest.mark.parametrize("heading", ["Emergencies (a day)", "Emergencies (per year)", "Emergency"])
def test_in_format_2_another_unit_or_a_near_miss_is_refused(book, heading):
    cell = book.find("Sub Types", "Emergencies (a week)")
    cell.value = heading
    assert_refused(book.saved(), f"Sub Types!{cell.coordinate}", "Emergencies (a week)")
