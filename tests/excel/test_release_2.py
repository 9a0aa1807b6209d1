"""Release 2's workbook, with the macros and styles of its day, against today's Python. Never rebuild it.

Its questions, and the buttons and formulas that it shares with release 1, are in test_releases.py. What it
added is tried in release 3's workbook too.
"""

import hashlib

import pytest

import hoplite_xl
from hoplite_xl import SubType, Ward
from tests.analyses.the_week.units import at_targets, booked
from tests.excel.steps import SCENARIOS, THEATRES, about, column, open_in, saved_from, status, succeeds
from tests.excel.test_releases import left_out
from tests.stand_ins.excel import RELEASE_2, RELEASE_3, YES, Excel

EXAMPLES = {
    "example-paper": "scenario_1",
    "example-general": "general_hospital",
    "example-large": "large_hospital",
}
# Thirty patients stay the night in twelve beds, six from each of Monday's five sessions.
ON_MONDAYS = [
    ("BEDS_BY_DAY", (), about(30)),
    ("BEDS_BY_DAY", ("A", "Wednesday"), about(0)),
    ("SIMULATED", ("treated",), about(12)),
    ("BOOKABLE", (20,), pytest.approx(12 / 0.8, abs=0.4)),
    ("LEVELLED_PEAK", (), about(6)),
    ("LEVELLED_PEAK", (1,), about(24)),
]
PRESSED_HERE = {*EXAMPLES, "fill-timetable", "keep-timetable", *(name for name, *_ in ON_MONDAYS)}


@pytest.fixture(params=[RELEASE_2, RELEASE_3], ids=["2", "3"])
def old(request):
    """Without the results that these tests do not read, as a button would write each of them again."""
    excel = Excel(request.param)
    excel.do(*(f'Sheets("{title}").Delete' for title in ("Overview", "Capacity 2", "Bottlenecks")))
    return excel


def test_the_fixture_is_as_it_was_released():
    assert hashlib.sha256(RELEASE_2.read_bytes()).hexdigest().startswith("f98e2a977adf4a18")


def test_no_button_and_no_formula_is_left_out():
    assert left_out(RELEASE_2) == PRESSED_HERE


@pytest.mark.parametrize("button", EXAMPLES)
def test_an_example_replaces_the_inputs(old, button):
    example = hoplite_xl.load(SCENARIOS / EXAMPLES[button])
    sub_types = [sub_type.name for each in example.types for sub_type in each.sub_types]
    old[THEATRES] = 99
    succeeds(old, button, YES)
    assert (old[THEATRES], status(old)) == (example.theatres, "")
    assert column(old, f"Sub Types!B5:B{5 + len(sub_types)}") == [*sub_types, None]


def test_the_formulas_of_the_week_and_the_levelled_timetable(old, tmp_path):
    hips = booked("Hips", 30, SubType("Night", 1, 0, 23, ["A"], ward_sd=0), timetable=[5])
    open_in(old, at_targets([Ward("A", 12)], [hips], options={"runs": 3}), tmp_path)
    for name, arguments, expected in ON_MONDAYS:
        assert old.formula(f"HOPLITE_{name}", *arguments) == expected, (name, arguments)
    succeeds(old, "keep-timetable", YES)
    assert old["Timetable!C5:G5"] == ((1, 1, 1, 1, 1),)


def test_the_timetable_is_filled_with_the_shared_sessions(old, paper, tmp_path):
    succeeds(old, "fill-timetable")
    shared = hoplite_xl.share_sessions(paper).table("types").sessions.tolist()
    assert [sum(each.timetable) for each in saved_from(old, tmp_path).types] == shared
