"""The questions about the week from formulas, buttons and the command line."""

import json

import openpyxl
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


def test_simulate_as_a_formula_and_a_command(book):
    treated = Excel(book).formula("HOPLITE_SIMULATED", "treated")
    assert treated / 7 == pytest.approx(10.55, abs=0.2)
    printed = json.loads(hoplite("simulate", book, "--json").output)
    assert printed["planned_treated_low"] < treated < printed["planned_treated_high"]
    assert f"{treated:g}" in printed["headline"]
    assert printed["emergencies_turned_away_high"] == 0


def test_a_workbook_simulates_only_when_asked(tmp_path, monkeypatch):
    monkeypatch.setattr("hoplite_xl.chance.simulation.run.Trial.run", lambda *_: pytest.fail("it simulated"))
    hoplite_xl.write_workbook(harpers_unit(70), tmp_path / "usual.xlsm")
    sheets = set(openpyxl.load_workbook(tmp_path / "usual.xlsm").sheetnames)
    assert sheets & {"Beds by Day", "Simulate", "Bookable", "Level Timetable"} == {"Beds by Day"}
