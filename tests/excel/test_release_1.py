"""Release 1's workbook, with the macros and styles of its day, against today's Python. Never rebuild it."""

import hashlib
import re
from dataclasses import replace

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.excel import older_workbooks
from hoplite_xl.excel.open_book import OpenBook
from hoplite_xl.sheets.styles import PREFIX, STYLES
from tests.excel.steps import (
    CAPACITY_1,
    CAPACITY_2,
    PAPER,
    SCENARIOS,
    THEATRES,
    WITH_11_THEATRES,
    about,
    column,
    open_in,
    problem,
    saved_from,
    setting,
    status,
    succeeds,
    text_of,
)
from tests.excel.test_formulas import VALUES
from tests.stand_ins.com import to_python
from tests.stand_ins.contents import inputs
from tests.stand_ins.excel import RELEASE_1, VALUE, YES, Excel, modules_of, ribbon_of
from tests.stand_ins.windows import xlwings_book

BUTTONS = [each.get("id") for each in ribbon_of(RELEASE_1).iter() if each.get("onAction")]
FORMULAS = set(re.findall(r"Public Function HOPLITE_(\w+)", modules_of(RELEASE_1)["HopliteFormulas"]))
ASKED = [key for key in BUTTONS if key in QUESTIONS and QUESTIONS[key].ask]
MIX, PROJECT = "Patient Types!B5:B9", PAPER / "scenario_1.project"
# What each button is answered, and what a place then holds.
FILLING = {
    "even-mix": ([YES], MIX, [20] * 5),
    "only-type": ([YES], MIX, [0, 0, 100, 0, 0]),
    "even-sessions": ([YES], "Patient Types!C5:C9", [20] * 5),
    "derive-targets": ([YES], "Sub Types!H5:H7", [7, 3, 55]),
    "load-part": ([PAPER / "scenario_1.mix", YES], MIX, [5, 43, 18, 9, 25]),
    "fix-mix": ([], MIX, [100 * each / 105 for each in (10, 43, 18, 9, 25)]),
}
PRESSED_BELOW = {"new", "open", "recent", "save", "save-part", "compare", "import", "keep-allocation"}
PRESSED_BELOW |= {"more-inputs", "refresh", "self-test"}


@pytest.fixture
def old():
    return Excel(RELEASE_1)


@pytest.fixture(scope="module")
def shared():
    excel = Excel(RELEASE_1)
    excel[setting(excel, "Options", "Adjust this patient type")] = "Specialty 1"
    excel[setting(excel, "Options", "Adjust by (patients)")] = 2
    return excel


@pytest.fixture
def with_timetable(paper):
    first = replace(paper.types[0], timetable=(2, 2, 2, 2, 2, 0, 0))
    return replace(paper, types=(first, *paper.types[1:]))


def test_the_fixture_is_as_it_was_released_and_as_python_takes_it_to_be():
    assert hashlib.sha256(RELEASE_1.read_bytes()).hexdigest().startswith("7651b4e65d65dac8")
    assert "|".join(older_workbooks.RELEASE_1_SHEETS) in modules_of(RELEASE_1)["HopliteNames"]
    styles = {name for name in openpyxl.load_workbook(RELEASE_1).named_styles if name.startswith(PREFIX)}
    assert styles == {PREFIX + name for name in older_workbooks.RELEASE_1_STYLES}


def test_no_button_and_no_formula_is_left_out_here():
    assert {*ASKED, *FILLING, *PRESSED_BELOW} == set(BUTTONS)
    assert FORMULAS - {name for name, *_ in VALUES} == {"TABLE", "WHY"}


@pytest.mark.parametrize("key", ASKED)
def test_a_question_gets_todays_answer(shared, paper, key):
    before, sheet = inputs(shared), QUESTIONS[key].sheet
    assert shared.press(key) == []
    assert (shared.active_title, status(shared, key), inputs(shared)) == (sheet, "", before)
    if key in ("capacity-1", "capacity-2"):
        assert shared[f"{sheet}!B1"] == about(CAPACITY_1 if key == "capacity-1" else CAPACITY_2)
    else:
        expected = Answers(paper.with_options(adjust_type="Specialty 1", adjust_by=2)).result(key)
        assert expected.headline in text_of(shared, sheet)


def test_every_formula_gives_its_reference_value(old):
    for name, arguments, expected in VALUES:
        if name in FORMULAS:
            found = old.formula(f"HOPLITE_{name}", *arguments)
            assert found == (about(expected) if type(expected) in (int, float) else expected), name
    assert [row[1] for row in old.formula("HOPLITE_TABLE", "Bounds")[1:3]] == about([20.7126, 89.7916])
    old[THEATRES] = -1
    cell = old.enter("HOPLITE_CAPACITY")
    assert cell.result == VALUE and "Hospital!B7" in old.why(cell)


@pytest.mark.parametrize("button", FILLING)
def test_a_button_fills_in_inputs(old, button):
    answers, place, expected = FILLING[button]
    old["Patient Types!B5"] = 10 if "mix" in button or button == "load-part" else 5
    old.do('Sheets("Patient Types").Activate', 'Range("A7").Select')
    succeeds(old, button, *answers)
    assert column(old, place) == about(expected)


def test_projects_are_saved_emptied_and_opened_again(old, paper, tmp_path):
    old[THEATRES] = 11
    assert saved_from(old, tmp_path) == replace(paper, theatres=11)
    succeeds(old, "save-part", tmp_path / "part.mix")
    assert "43" in (tmp_path / "part.mix").read_text()
    succeeds(old, "new", YES)
    assert old["Wards!A5"] is None and "OLD" in status(old)
    succeeds(old, "recent", "1", YES)
    assert (old["Capacity 1!B1"], status(old)) == (about(WITH_11_THEATRES), "")
    succeeds(old, "compare", PROJECT)
    assert old.active_title == "Compare"
    succeeds(old, "open", PROJECT, YES)
    assert old["Capacity 1!B1"] == about(CAPACITY_1)
    assert not {"Timetable", "Calendar"} & set(old.titles)


def test_the_other_buttons(old):
    assert "passed" in succeeds(old, "self-test")
    succeeds(old, "keep-allocation", YES)
    assert sum(filter(None, column(old, "Allocation!D5:D40"))) == about(CAPACITY_1)
    assert old.press("more-inputs") == [] and old.sheet("Pathways").visible == -1
    assert not {"Timetable", "Calendar"} & set(old.titles)
    old[THEATRES] = 11
    assert old.press("refresh") == []
    assert (old["Capacity 1!B1"], status(old)) == (about(WITH_11_THEATRES), "")


def test_records_are_imported(old):
    records = SCENARIOS / "records" / "synthetic_episodes.csv"
    assert "Nothing is imported yet" in succeeds(old, "import", records)
    for label, value in {"theatres": "5", "icu_beds": "6", "beds": "Ward 1=24; Ward 2=16; Ward 3=24"}.items():
        old[setting(old, "Import Mapping", label)] = value
    succeeds(old, "import", records, YES)
    assert "timetable is left out" in text_of(old, "Import Report")
    assert (old.active_title, old[THEATRES], status(old)) == ("Import Report", 5, "")


def test_later_columns_and_options_are_added_and_kept(old, tmp_path):
    general = hoplite_xl.load(SCENARIOS / "general_hospital")
    types = tuple(replace(each, timetable=()) for each in general.types)
    general = replace(general, types=types, calendar=())
    open_in(old, general, tmp_path / "in")
    assert saved_from(old, tmp_path / "out") == general
    assert old.formula("HOPLITE_CAPACITY") == about(hoplite_xl.capacity(general).patients)


def test_a_project_with_a_later_input_sheet_is_refused_whole(old, with_timetable, tmp_path):
    before = inputs(old)
    said = problem(old.press("open", hoplite_xl.export(with_timetable, tmp_path)[0]))
    assert "inputs for Timetable" in said and "HOPLITE.xlsm" in said
    assert inputs(old) == before


def test_a_later_input_sheet_that_is_copied_in_is_not_ignored(old, excel):
    old.do('Worksheets.Add.Name = "Calendar"', 'Worksheets.Add.Name = "Timetable"')
    old["Calendar!A1:B1"] = ["Board meeting", "1 May"]
    old["Timetable!A1:I4"] = excel["Timetable!A1:I4"]
    assert old.press("refresh") == []
    old["Timetable!A5:D5"] = ["Specialty 1", 1, 2, 2]
    assert 'The sheet "Timetable" holds inputs' in problem(old.press("refresh"))
    assert "OLD" in status(old)


def test_a_new_workbook_opens_the_old_one(excel, paper, tmp_path):
    excel[THEATRES] = 11
    succeeds(excel, "open", RELEASE_1, YES)
    assert saved_from(excel, tmp_path) == paper


def test_a_later_style_becomes_the_most_like_it(old, monkeypatch):
    monkeypatch.setitem(STYLES, "later", replace(STYLES["headline"], size=30, number_format="0.000"))
    book = OpenBook(xlwings_book(to_python(old.book)))
    book.on_mac = False
    book.describe()
    book.arrange([("sheet", "Start"), ("style", "F1", f"{PREFIX}later")])
    cell = old.range("Start!F1")
    assert cell.NumberFormat() == "0.000"
    assert cell.vba_get("Style").vba_get("Name") in (f"{PREFIX}headline", f"{PREFIX}banner")
