"""Compare simulates, whose place Judge by simulation has taken."""

import openpyxl
import pytest

import hoplite_xl
from tests.excel.steps import PAPER, open_in, saved_from, setting, text_of
from tests.stand_ins.excel import RELEASE_3, Excel

LABEL = "Compare simulates"
HOSPITAL = hoplite_xl.load(PAPER)


@pytest.mark.parametrize("is_used", [False, True])
def test_a_new_workbook_has_the_row_only_if_it_is_used(is_used, tmp_path):
    hospital = HOSPITAL.with_options(compare_simulates=is_used)
    hoplite_xl.write_workbook(hospital, path := tmp_path / "a.xlsx", results=[])
    cells = [str(cell) for row in openpyxl.load_workbook(path)["Options"].values for cell in row]
    assert any(LABEL in cell for cell in cells) == is_used
    assert hoplite_xl.load(path) == hospital


@pytest.mark.slow
def test_open_adds_the_row_only_for_a_hospital_that_uses_it_and_resets_it_for_the_next(tmp_path):
    excel = Excel()
    for step, (is_used, has_row) in enumerate([(False, False), (True, True), (False, True)]):
        open_in(excel, HOSPITAL.with_options(compare_simulates=is_used), tmp_path / f"in {step}")
        assert (LABEL in text_of(excel, "Options")) == has_row
        assert saved_from(excel, tmp_path / f"out {step}").options.compare_simulates == is_used


@pytest.mark.slow
def test_an_older_workbooks_row_is_still_read(tmp_path):
    old = Excel(RELEASE_3)
    old[setting(old, "Options", LABEL)] = "yes"
    assert saved_from(old, tmp_path).options.compare_simulates
