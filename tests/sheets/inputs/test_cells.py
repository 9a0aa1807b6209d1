"""One cell, as planners type and format it."""

import re
from dataclasses import replace

import pytest

from hoplite_xl.scenario import InputError, Options
from hoplite_xl.storage import load
from tests.scenario.examples import PAPER, assert_refused, with_first_sub_type

pytestmark = pytest.mark.slow

BEDS = ("Wards", "Beds", 2)  # 5
MIX = ("Patient Types", "Case mix (%)", 2)  # 43
HOURS = ("Sub Types", "Theatre time (hours)", 2)  # 1.25
REVENUE = ("Sub Types", "Revenue (per patient)", 2)  # 1500
WARD = ("Sub Types", "Ward option 1", 2)  # Ward 1


def typed(book, where, value, number_format="General"):
    cell = book.cell(*where)
    cell.value, cell.number_format = value, number_format
    return f"{where[0]}!{cell.coordinate}"


@pytest.mark.parametrize(
    "entries",
    [
        [(BEDS, "5"), (MIX, "43"), (HOURS, "1.25"), (REVENUE, "1,500.00")],
        [(BEDS, " 5\xa0"), (MIX, "43%"), (HOURS, "1:15"), (REVENUE, "$1,500"), (WARD, " WARD\n1 ")],
        [(MIX, "43,0 %"), (HOURS, "1,25"), (REVENUE, "1.500 €")],
        [(MIX, 0.43, "0%"), (HOURS, 1.25 / 24, "h:mm"), (REVENUE, 1500, '[Red]"$"#,##0.00')],
        [(MIX, 0.43, "0.0%"), (HOURS, 1.25 / 24, "[h]:mm:ss"), (BEDS, 5, '0 "beds"')],
        [(MIX, 43, '0"%"'), (HOURS, 1.25 / 24, "[$-F400]h:mm:ss AM/PM"), (BEDS, 4.999999999999999)],
    ],
    ids=[
        "text",
        "text with units",
        "decimal commas",
        "formats",
        "other formats",
        "formats that only look so",
    ],
)
def test_the_same_values_spelt_otherwise(book, entries):
    for entry in entries:
        typed(book, *entry)
    assert load(book.saved()) == PAPER


def test_a_duration_runs_past_a_day(book):
    typed(book, ("Sub Types", "Ward time (hours)", 1), 2.5, "[h]:mm")
    assert load(book.saved()) == with_first_sub_type(PAPER, ward_hours=60)


def test_settings_as_they_are_typed(book):
    ceiling = book.setting("Hospital", "Bed occupancy ceiling (%)")
    ceiling.value, ceiling.number_format = 0.85, "0%"
    book.setting("Hospital", "Session length (hours)").value = "3:30"
    book.setting("Options", "First ward option only").value = True
    book.setting("Options", "Targets to fit").value = "Sub Type"
    options = Options(first_ward=True, fit_targets="sub-type")
    assert load(book.saved()) == replace(PAPER, occupancy=85, session_hours=3.5, options=options)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ((BEDS, -1), "cannot be negative"),
        ((BEDS, 2.5), "whole number"),
        ((BEDS, "five"), "not a number"),
        ((BEDS, True), "not a number"),
        ((BEDS, None), "blank"),
        ((BEDS, "#DIV/0!"), "shows the error #DIV/0!"),
        ((BEDS, "=20+4"), "Open the workbook in Excel and save it"),
        ((BEDS, 0.05, "0%"), "formatted as a percent"),
        ((HOURS, "1,250"), "could mean 1.25 or 1250"),
        ((HOURS, 46054, "d-mmm"), "formatted as a date"),
        ((HOURS, 90 / 86400, "mm:ss"), "Format the cell as General"),
        ((HOURS, 2.5, "h:mm"), "could mean 2.5 or 60 hours"),
        ((WARD, 46054, "d-mmm"), "apostrophe"),
        ((WARD, "#REF!"), "shows the error #REF!"),
    ],
)
def test_a_value_is_refused_at_its_cell(book, entry, words):
    place = typed(book, *entry)
    assert_refused(book.saved(), place, words)


@pytest.mark.parametrize("stored", ["NaN", "INF", "-1e999"])
def test_a_stored_number_that_is_not_finite(book, stored):
    place = typed(book, BEDS, 987654)
    assert_refused(book.saved(lambda xml: xml.replace(">987654<", f">{stored}<")), place, "not a finite")


def storing(formula, value, kind="n"):
    cell = rf'(<c r="\w+"(?: s="\d+")?)><f>{re.escape(formula)}</f><v ?(?:/>|></v>)'
    return lambda xml: re.sub(cell, rf'\1 t="{kind}"><f>{formula}</f><v>{value}</v>', xml)


def test_a_formula_gives_its_stored_value(book):
    typed(book, BEDS, "=20+4")
    typed(book, ("Wards", "Occupancy ceiling (%)", 2), "=T(1)")
    saved = book.saved(storing("20+4", 24), storing("T(1)", "", "str"))
    assert load(saved) == PAPER.with_changes(beds={"Ward 2": 24})


def test_a_stored_zero_counts_only_if_it_was_calculated(book):
    place = typed(book, BEDS, "=4-4")
    book.workbook.calculation.fullCalcOnLoad = True
    assert_refused(book.saved(storing("4-4", 0)), place, "no stored value")
    book.workbook.calculation.fullCalcOnLoad = None
    assert load(book.saved(storing("4-4", 0))).wards[1].beds == 0


def test_a_ward_named_by_a_number_matches_it_as_text(book):
    typed(book, ("Wards", "Ward", 3), 301)
    for title in ("Sub Types", "Allocation"):
        while any("Ward 3" in row for row in book[title].values):
            book.find(title, "Ward 3").value = "301"
    scenario = load(book.saved())
    assert (scenario.wards[2].name, scenario.types[2].sub_types[0].wards) == ("301", ("301",))


def test_every_problem_is_in_one_message(book):
    places = [
        typed(book, BEDS, "many"),
        typed(book, HOURS, -1),
        typed(book, ("Sub Types", "Ward option 2", 3), "Wrad 1"),
    ]
    typed(book, MIX, 40)
    first, last = (book.cell(*MIX[:2], record).coordinate for record in (1, 5))
    with pytest.raises(InputError) as refusal:
        load(book.saved())
    heading, *lines = str(refusal.value).splitlines()
    assert heading == "4 problems in St Märy.xlsx:"
    assert [line.split(": ")[0].strip() for line in lines] == [*places, f"Patient Types!{first}:{last}"]
    assert lines[2].endswith('there is no ward "Wrad 1". Did you mean "Ward 1"?')
    assert "adds up to 97%" in lines[3]
