"""Formulas read the inputs once in a calculation, and never show a number from earlier inputs."""

import random
import shutil

import openpyxl
import pytest

from benchmarks.excel import work_after_edit
from tests.excel.steps import CAPACITY_1, THEATRES, WITH_11_THEATRES, about, succeeds
from tests.stand_ins.excel import AUTOMATIC, MANUAL, SHIPPED, VALUE, YES, Excel

OWN_CELL = "Formulas!H1"
# The paper's mix, in which theatres are the only limit up to 16 of them.
SHARES = {"Specialty 1": 0.05, "Specialty 2": 0.43, "Specialty 5": 0.25}
FORMULAS = [("HOPLITE_PATIENTS", name) for name in SHARES]


def expected(theatres):
    return pytest.approx([share * CAPACITY_1 * theatres / 10 for share in SHARES.values()], rel=1e-6)


def shown(cells):
    return [cell.result for cell in cells]


@pytest.fixture
def cells(excel):
    return excel.fill(*FORMULAS)


def test_opening_the_shipped_workbook_starts_no_python(excel):
    typed = [cell for sheet in openpyxl.load_workbook(SHIPPED) for row in sheet for cell in row]
    examples = [cell for cell in typed if "HOPLITE_" in str(cell.value) and str(cell.value).startswith("=")]
    assert len(examples) > 12 and {cell.data_type for cell in examples} == {"s"}
    excel[THEATRES] = 11
    assert (excel.computer.commands, excel.computer.servers) == ([], set())
    assert excel["Formulas!B5"] == about(CAPACITY_1)


def test_an_edit_to_the_inputs_is_read_and_sent_once_and_another_edit_calls_no_python(excel):
    cells = excel.fill(*FORMULAS, *[("HOPLITE_CAPACITY",)] * 5)
    assert work_after_edit(excel, THEATRES, 11) == (1, 1, 5)
    assert shown(cells[:3]) == expected(11) and shown(cells[3:]) == about([WITH_11_THEATRES] * 5)
    assert work_after_edit(excel, OWN_CELL, 1) == (1, 0, 0)
    succeeds(excel, "capacity-1")
    assert work_after_edit(excel, OWN_CELL, 2) == (1, 0, 0)


@pytest.mark.parametrize("calls_again", [True, False])
@pytest.mark.parametrize("stamp_at", [0, 1, 3])
def test_formulas_follow_an_input_that_is_a_formula_in_any_order(excel, cells, calls_again, stamp_at):
    excel[OWN_CELL], excel[THEATRES] = 5, f"=2*{OWN_CELL}"
    excel.chain.calls_again = calls_again
    for half in (5.5, 4):
        excel.chain.cells = [*cells[:stamp_at], None, *cells[stamp_at:]]
        excel[OWN_CELL] = half
        assert shown(cells) == expected(2 * half)


def test_formulas_follow_each_round_of_a_data_table(excel, cells):
    for theatres in (11, 12):
        excel.application.enable_events = False
        excel.range(THEATRES).vba_set("Value2", float(theatres))
        excel.application.enable_events = True
        excel.chain.calculate(ends=False)
        assert shown(cells) == expected(theatres)


def test_formulas_follow_any_mixture_of_manual_calculation_and_events_that_are_off(excel, cells):
    chance, application = random.Random(1), excel.application
    for _ in range(14):
        theatres = chance.randint(5, 16)
        application.calculation = chance.choice([AUTOMATIC, MANUAL])
        application.enable_events = chance.random() < 0.5
        excel[THEATRES] = theatres
        application.enable_events = chance.random() < 0.7
        if application.calculation == MANUAL and chance.random() < 0.5:
            excel.do("Application.Calculate")
        elif application.calculation == MANUAL:
            for cell in cells:  # as Range.Calculate does, which may raise no event
                cell.work_out()
        assert shown(cells) == expected(theatres)


def test_formulas_follow_rows_columns_and_a_renamed_sheet(excel, cells):
    excel.shift("Hospital", "Rows(6).Insert")
    excel.shift("Hospital", "Columns(1).Insert")
    excel.do('Sheets("Hospital").Name = "St Mary\'s"')
    excel["St Mary's!C8"] = 12
    assert shown(cells) == expected(12)
    excel.run("MendStamp")  # Excel would rename the sheet in the stamp, and the interpreter does not
    assert work_after_edit(excel, "St Mary's!C8", 11)[:2] == (1, 1)
    assert shown(cells) == expected(11)
    excel.shift("Patient Types", "Rows(9).Delete")
    excel.do("Application.Calculate")
    assert shown(cells) == [VALUE] * 3


def test_formulas_follow_a_sheet_that_is_made_anew(excel, cells, paper_project):
    excel.do('Sheets("Wards").Delete', "Application.Calculate")
    assert shown(cells) == [VALUE] * 3
    succeeds(excel, "open", paper_project, YES)
    assert shown(cells) == expected(10)
    excel[OWN_CELL], excel["Wards!B5"] = 2, f"={OWN_CELL}"
    excel.chain.cells = [None, *cells]
    assert work_after_edit(excel, OWN_CELL, 0)[:2] == (1, 1)
    assert shown(cells) == [0, 0, 0]


@pytest.mark.parametrize("damage", ['Range("D1").ClearContents', 'Range("D1").Formula = "=RAND()"', "Delete"])
def test_formulas_are_right_without_a_sound_stamp(excel, cells, damage):
    excel[OWN_CELL], excel[THEATRES] = 10, f"={OWN_CELL}"
    excel.do(f'Sheets("xlwings.conf").{damage}')
    excel.chain.cells = [None, *cells]
    excel[OWN_CELL] = 11
    assert shown(cells) == expected(11)


def test_formulas_follow_a_format_once_the_user_leaves_its_sheet(excel, cells):
    excel.do(
        'Sheets("Patient Types").Activate', 'Range("B5").NumberFormat = "0%"', 'Sheets("Formulas").Activate'
    )
    assert shown(cells) == [VALUE] * 3


def test_two_workbooks_each_have_their_own_answers(excel, cells, tmp_path):
    other = Excel(shutil.copy(SHIPPED, tmp_path / "Other.xlsm"), beside=excel)
    others = other.fill(*FORMULAS)
    for theatres in range(11, 17):  # more than Python keeps, and the stand-in has one for both
        other[THEATRES] = theatres
    assert shown(cells) == expected(10) and shown(others) == expected(16)
    assert excel.formula("HOPLITE_CAPACITY") == about(CAPACITY_1)


def test_arguments_that_differ_only_in_a_last_digit_or_in_kind_have_their_own_answers(excel):
    weeks = [1, True, 1 + 2e-15, "1"]
    cells = excel.fill(*(("HOPLITE_CAPACITY", 1, "Specialty 1", each) for each in weeks))
    assert cells[1].result == VALUE and cells[0].result == cells[3].result == about(0.05 * CAPACITY_1)
    excel.computer.functions_called.clear()
    excel[THEATRES] = 11
    assert excel.computer.functions_called.count("calculate_kept") == len(weeks)
