"""The order of a workbook's tabs, and the one that it opens on."""

from dataclasses import replace

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl.sheets.inputs.input_sheets import INPUT_SHEETS
from tests.cli.running import hoplite
from tests.excel.steps import PAPER, succeeds
from tests.stand_ins.contents import entries
from tests.stand_ins.excel import RELEASE_3, SHIPPED, Excel

HOSPITAL = replace(hoplite_xl.load(PAPER), what_ifs=[("Eleventh theatre", "theatres", 1, 900)])
INPUTS = [sheet.name for sheet in INPUT_SHEETS]
IN_ORDER = ["Overview", "Compare", "Cheapest Package", "Start", "Capacity 1", "Feasibility", "Bounds"]


def opening_tab(path):
    book = openpyxl.load_workbook(path)
    assert [sheet for sheet in book if sheet.sheet_view.tabSelected] == [book.active]
    return book.active.title


def test_the_paper_for_the_board_comes_first_and_the_inputs_last(tmp_path):
    asked = [each for each in reversed(IN_ORDER) if each != "Start"]
    hoplite_xl.write_workbook(HOSPITAL, path := tmp_path / "a.xlsx", results=asked)
    assert openpyxl.load_workbook(path).sheetnames == [*IN_ORDER, *INPUTS, "HOPLITE State"]
    assert hoplite_xl.load(path) == HOSPITAL


@pytest.mark.parametrize(
    ("results", "title"),
    [
        ([], "Start"),
        (["bounds"], "Bounds"),
        (["Bounds", "all"], "Bounds"),
        (None, "Overview"),
        (["Bounds", "Overview"], "Overview"),
        (["Bounds", "Capacity 2"], "Capacity 2"),
    ],
)
def test_it_opens_on_the_result_that_was_asked_for(results, title, tmp_path):
    hoplite_xl.write_workbook(HOSPITAL, tmp_path / "a.xlsx", results=results)
    assert opening_tab(tmp_path / "a.xlsx") == title


def test_a_command_and_a_batch_open_on_their_result(tmp_path):
    hoplite("bounds", PAPER, "-o", tmp_path / "a.xlsm")
    hoplite("batch", PAPER, "-o", tmp_path / "out", "--results", "Best Fit", "--jobs", "1")
    (of_batch,) = (each for each in (tmp_path / "out").glob("*.xlsx") if each.stem != "Summary")
    assert (opening_tab(tmp_path / "a.xlsm"), opening_tab(of_batch)) == ("Bounds", "Best Fit")


def test_a_workbook_for_a_newcomer_begins_with_start(tmp_path):
    hoplite_xl.write_workbook(None, tmp_path / "new.xlsx")
    for path in (SHIPPED, tmp_path / "new.xlsx"):
        assert opening_tab(path) == openpyxl.load_workbook(path).sheetnames[0] == "Start"


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.slow
def test_buttons_put_their_sheets_where_a_written_workbook_has_them(mac, tmp_path):
    hoplite_xl.write_workbook(HOSPITAL, tmp_path / "a.xlsm", results=[])
    excel = Excel(tmp_path / "a.xlsm", mac=mac)
    for button in ("bounds", "cheapest-package", "capacity-1", "overview", "check", "compare"):
        succeeds(excel, button)
    assert excel.titles[: len(IN_ORDER) + len(INPUTS)] == [*IN_ORDER, *INPUTS]


@pytest.mark.slow
def test_a_button_leaves_the_users_sheets_and_their_order_alone():
    excel = Excel()
    excel.do('Sheets.Add(Sheets("Start")).Name = "Compare"', 'Sheets.Add(Sheets("Wards")).Name = "Mine"')
    excel["Mine!A1"] = "='Capacity 1'!B1"
    titles, mine = excel.titles, entries(excel.sheet("Mine"))
    succeeds(excel, "check")
    at = titles.index("Capacity 2") + 1
    assert excel.titles == [*titles[:at], "Feasibility", *titles[at:]]
    assert entries(excel.sheet("Mine")) == mine and not entries(excel.sheet("Compare"))


@pytest.mark.slow
def test_older_macros_still_add_a_sheet_at_the_end():
    succeeds(old := Excel(RELEASE_3), "check")
    assert old.titles[-1] == "Feasibility"
