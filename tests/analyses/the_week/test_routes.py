"""The questions about the week from formulas, buttons and the command line."""

import json

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl import SubType, Ward
from tests.analyses.the_week.units import at_targets, booked, harpers_unit
from tests.cli.running import hoplite
from tests.excel.steps import PAPER, saved_from, succeeds
from tests.stand_ins.excel import NO, RELEASE_1, YES, Excel

pytestmark = pytest.mark.slow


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
    key_figures = {each["label"]: each["value"] for each in printed["key_figures"]}
    assert key_figures["Planned patients treated a week"] == pytest.approx(treated, abs=0.5)
    assert printed["emergencies_turned_away_high"] == 0


def test_a_workbook_simulates_only_when_asked(tmp_path, monkeypatch):
    monkeypatch.setattr("hoplite_xl.chance.simulation.run.Trial.run", lambda *_: pytest.fail("it simulated"))
    hoplite_xl.write_workbook(harpers_unit(70), tmp_path / "usual.xlsm")
    sheets = set(openpyxl.load_workbook(tmp_path / "usual.xlsm").sheetnames)
    assert sheets & {"Beds by Day", "Simulate", "Bookable", "Level Timetable"} == {"Beds by Day"}


@pytest.fixture
def mondays(tmp_path):
    """Twenty overnight patients on Monday, of whom a day's ten beds take half."""
    night = SubType("Night", 1, 0, 23, ["A"], ward_sd=0)
    hospital = at_targets([Ward("A", 10)], [booked("Hips", 20, night, timetable=[5])], options={"runs": 3})
    hoplite_xl.write_workbook(hospital, tmp_path / "mondays.xlsm", results=[])
    return tmp_path / "mondays.xlsm"


def test_bookable_and_the_levelled_peak_as_formulas(mondays):
    excel = Excel(mondays)
    assert excel.formula("HOPLITE_BOOKABLE", 20) == pytest.approx(10 / 0.8, abs=0.4)
    assert excel.formula("HOPLITE_LEVELLED_PEAK") == pytest.approx(4)
    assert excel.formula("HOPLITE_LEVELLED_PEAK", 1) == pytest.approx(16)


def test_a_button_keeps_the_levelled_timetable_after_asking(mondays, tmp_path):
    excel = Excel(mondays)
    succeeds(excel, "keep-timetable", NO)
    assert excel["Timetable!C5"] == 5
    succeeds(excel, "keep-timetable", YES)
    assert excel.active_title == "Timetable"
    assert saved_from(excel, tmp_path).types[0].timetable == (1, 1, 1, 1, 1, 0, 0)
    assert "Nothing was changed" in succeeds(excel, "keep-timetable")


def test_a_command_keeps_the_levelled_timetable(mondays, tmp_path):
    printed = json.loads(hoplite("timetable", mondays, "--json", "-o", tmp_path / "new.project").stdout)
    assert (printed["peak_before"], printed["peak_after"]) == pytest.approx((20, 4))
    assert [(row["day"], row["sessions"]) for row in printed["sessions"]] == [*enumerate([1] * 5 + [0] * 2)]
    assert hoplite_xl.load(tmp_path / "new.project").types[0].timetable == (1, 1, 1, 1, 1, 0, 0)


def test_share_sessions_fills_the_timetable_from_a_button_and_a_command(tmp_path):
    excel = Excel()
    succeeds(excel, "fill-timetable")
    hoplite("rebalance", PAPER, "--what", "sessions", "-o", tmp_path / "shared.project")
    by_button, by_command = saved_from(excel, tmp_path), hoplite_xl.load(tmp_path / "shared.project")
    given = hoplite_xl.share_sessions(hoplite_xl.load(PAPER)).table("types").sessions.tolist()
    assert [sum(each.timetable) for each in by_button.types] == given
    assert [each.timetable for each in by_button.types] == [each.timetable for each in by_command.types]


def test_release_1s_workbook_has_no_timetable_and_reaches_the_answers_as_tables():
    header, *rows = Excel(RELEASE_1).formula("HOPLITE_TABLE", "Beds by Day", "days")
    assert (header[0], [row[1] for row in rows]) == ("Day", [34] * 7)
