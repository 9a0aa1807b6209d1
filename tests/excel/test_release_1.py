"""Release 1's workbook, with the macros and styles of its day, against today's Python. Never rebuild it.

What it shares with later releases is in test_releases.py.
"""

import hashlib
from dataclasses import replace

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl.excel import older_workbooks
from hoplite_xl.excel.open_book import OpenBook
from hoplite_xl.sheets.styles import PREFIX, STYLES
from tests.excel.steps import (
    SCENARIOS,
    about,
    open_in,
    problem,
    saved_from,
    status,
)
from tests.excel.test_releases import left_out
from tests.stand_ins.com import to_python
from tests.stand_ins.contents import inputs
from tests.stand_ins.excel import RELEASE_1, Excel, modules_of
from tests.stand_ins.windows import xlwings_book


@pytest.fixture
def old():
    return Excel(RELEASE_1)


@pytest.fixture
def with_timetable(paper):
    first = replace(paper.types[0], timetable=(2, 2, 2, 2, 2, 0, 0))
    return replace(paper, types=(first, *paper.types[1:]))


def test_the_fixture_is_as_it_was_released_and_as_python_takes_it_to_be():
    assert hashlib.sha256(RELEASE_1.read_bytes()).hexdigest().startswith("7651b4e65d65dac8")
    assert "|".join(older_workbooks.RELEASE_1_SHEETS) in modules_of(RELEASE_1)["HopliteNames"]
    styles = {name for name in openpyxl.load_workbook(RELEASE_1).named_styles if name.startswith(PREFIX)}
    assert styles == {PREFIX + name for name in older_workbooks.RELEASE_1_STYLES}


def test_no_button_and_no_formula_is_left_out():
    assert left_out(RELEASE_1) == set()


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


def test_a_later_style_becomes_the_most_like_it(old, monkeypatch):
    monkeypatch.setitem(STYLES, "later", replace(STYLES["headline"], size=30, number_format="0.000"))
    book = OpenBook(xlwings_book(to_python(old.book)))
    book.on_mac = False
    book.describe()
    book.arrange([("sheet", "Start"), ("style", "F1", f"{PREFIX}later")])
    cell = old.range("Start!F1")
    assert cell.NumberFormat() == "0.000"
    assert cell.vba_get("Style").vba_get("Name") in (f"{PREFIX}headline", f"{PREFIX}banner")
