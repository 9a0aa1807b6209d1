"""A workbook with formulas is saved, closed and opened again."""

import pytest

from tests.excel.steps import CAPACITY_1, THEATRES, WITH_11_THEATRES, about
from tests.stand_ins.excel import NOT_AVAILABLE, RELEASE_3, Excel

FORMULAS = [("HOPLITE_CAPACITY",), ("HOPLITE_PATIENTS", "Specialty 5")]


@pytest.mark.parametrize("events", [True, False])
@pytest.mark.parametrize("in_front", [True, False])
def test_it_opens_with_its_figures_and_follows_the_next_edit(excel, tmp_path, in_front, events):
    excel["Formulas!H1"], excel[THEATRES] = 5, "=2*Formulas!H1"
    excel.fill(*FORMULAS)
    again = excel.reopened(tmp_path / "Saved.xlsm", in_front=in_front, events=events)
    assert again.results == about([CAPACITY_1, CAPACITY_1 / 4])
    again["Formulas!H1"] = 5.5
    assert again.results == about([WITH_11_THEATRES, WITH_11_THEATRES / 4])
    assert again.dialogs == []


def test_it_opens_with_the_figures_of_the_saved_inputs(excel, tmp_path):
    excel.fill(FORMULAS[0])
    excel[THEATRES] = 11
    assert excel.reopened(tmp_path / "Saved.xlsm").results == about([WITH_11_THEATRES])


def test_release_3s_opens_without_them_until_f9(tmp_path):
    old = Excel(RELEASE_3)
    old.fill(FORMULAS[0])
    again = old.reopened(tmp_path / "Saved.xlsm")
    assert again.results == [NOT_AVAILABLE]
    again.do("Application.Calculate")
    assert again.results == about([CAPACITY_1])
