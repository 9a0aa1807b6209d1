"""The questions about the week from formulas, buttons and the command line."""

import json

import pytest

import hoplite_xl
from tests.analyses.the_week.units import harpers_unit
from tests.cli.running import hoplite
from tests.stand_ins.excel import Excel


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("harper") / "harper.xlsm"
    hoplite_xl.write_workbook(harpers_unit(70).with_options(runs=4), path, results=[])
    return path


def test_beds_by_day_as_a_formula_and_a_command(book):
    excel = Excel(book)
    assert excel.formula("HOPLITE_BEDS_BY_DAY") == pytest.approx(77.57, abs=0.0051)
    assert excel.formula("HOPLITE_BEDS_BY_DAY", "Ward", "Tue", "enough") == 73
    printed = json.loads(hoplite("beds-by-day", book, "--json").output)
    assert {"resource", "day", "mean", "beds_95", "short_percent"} <= printed["census"][0].keys()
    assert (printed["patients"], printed["planned_patients"], printed["emergency_patients"]) == (80, 80, 0)
