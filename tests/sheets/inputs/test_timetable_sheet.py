"""The Timetable sheet, and the checks of a timetable and of a stay's parts."""

from dataclasses import replace

import pytest

from hoplite_xl import InputError, load
from tests.scenario.examples import PAPER, assert_refused, with_first_sub_type


def typed(book, *rows):
    for number, row in enumerate(rows, 5):
        for column, value in enumerate(row, 1):
            book["Timetable"].cell(number, column, value)
    return book.saved()


def test_blanks_are_no_sessions_and_a_skipped_week_is_empty(book):
    rows = ("specialty 1", None, 2, None, 1.5), ("Specialty 2", 2, None, 4), ("Specialty 3",)
    first, second, third, *_ = load(typed(book, *rows)).types
    assert (first.timetable, third.timetable) == ((2, 0, 1.5, 0, 0, 0, 0), ())
    assert second.timetable == (0,) * 8 + (4,) + (0,) * 5


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (("Specialty 1", 1, 3), "B6", "already has a row for week 1"),
        (("Specialty 2", 5, 3), "B6", "from 1 to 4"),
        (("Specialty 2", 1, 3, -1), "D6", "sessions on Tuesday"),
        (("Specialty 2", 1, "two"), "C6", "not a number"),
        (("Speciality 9", 1, 3), "A6", "no patient type"),
    ],
)
def test_a_faulty_row_is_refused_at_its_cell(book, row, cell, words):
    assert_refused(typed(book, ("Specialty 1", 1, 2), row), f"Timetable!{cell}", words)


def test_in_python_a_timetable_is_whole_weeks_or_the_first_days_of_one():
    assert replace(PAPER.types[0], timetable=[1, 2]).timetable == (1, 2, 0, 0, 0, 0, 0)
    with pytest.raises(InputError, match="has 10 days"):
        replace(PAPER, types=[replace(PAPER.types[0], timetable=[1] * 10), *PAPER.types[1:]])


def test_a_stays_parts_must_agree_with_its_hours():
    with pytest.raises(InputError, match="more than the whole ward time"):
        with_first_sub_type(PAPER, before_hours=18)
    with pytest.raises(InputError, match="nobody goes there"):
        with_first_sub_type(PAPER, icu_hours=1, icu_percent=0)
