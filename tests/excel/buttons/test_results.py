"""A question's button leaves what the openpyxl route writes."""

import re
import shutil
from dataclasses import replace

import pytest

import hoplite_xl
from hoplite_xl import PatientType, Placement, Scenario, SubType, Ward
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.sheets.freshness import STATE
from hoplite_xl.sheets.inputs.input_sheets import INPUT_SHEETS
from tests.excel.steps import (
    CAPACITY_1,
    CAPACITY_2,
    PAPER,
    THEATRES,
    WITH_11_THEATRES,
    about,
    column,
    open_in,
    problem,
    saved_from,
    status,
    succeeds,
    text_of,
)
from tests.hospitals import seeded_hospital
from tests.stand_ins.contents import contents, entries, inputs
from tests.stand_ins.drawings import charts_of
from tests.stand_ins.excel import MANUAL, SHIPPED, Excel

ASKED = [key for key, question in QUESTIONS.items() if question.ask]
AWKWARD_NAMES = ["007", "1-2", "3E1", "=SUM(A1)", 'Ward "B", east', "内科", "'quoted", "TRUE", "#N/A", "5%"]


def generated(scenario, folder, results=None) -> Excel:
    hoplite_xl.write_workbook(scenario, folder / "generated.xlsm", results=results, force=True)
    return Excel(folder / "generated.xlsm")


def comparable(excel, title):
    found = contents(excel.sheet(title))
    # Excel drops the quotes around a plain sheet name.
    found["entries"] = {
        address: (re.sub(r"'(\w+)'!", r"\1!", entry[0]),) if isinstance(entry, tuple) else entry
        for address, entry in found["entries"].items()
    }
    return found


def assert_same(excel, expected, titles):
    for title in titles:
        assert comparable(excel, title) == comparable(expected, title), title


@pytest.fixture(scope="module")
def answerable():
    """The paper's hospital with what every question needs, and a short simulation."""
    paper = hoplite_xl.load(PAPER)
    types = (replace(paper.types[0], waiting=40, referrals=4), *paper.types[1:])
    options = {"adjust_type": "Specialty 1", "adjust_by": 2, "runs": 2, "simulated_weeks": 4}
    more = {"icu_patients_per_nurse": 1, "what_ifs": [("Eleventh theatre", "theatres", 1, 900)]}
    return replace(paper, types=types, **more).with_options(**options)


@pytest.mark.parametrize("key", ASKED)
def test_a_button_writes_its_sheet_as_a_generated_workbook_has_it(answerable, tmp_path, key):
    expected, excel = (generated(answerable, tmp_path, results) for results in ([key], ["capacity-1"]))
    before = inputs(excel)
    assert excel.press(key) == []
    assert_same(excel, expected, [QUESTIONS[key].sheet, STATE])
    links = [each[0] for each in entries(excel.sheet("Start")).values() if isinstance(each, tuple)]
    assert any(each.startswith(f"=HYPERLINK(\"#'{QUESTIONS[key].sheet}'!A1") for each in links)
    assert (excel.active_title, status(excel, key), inputs(excel)) == (QUESTIONS[key].sheet, "", before)


def test_the_capacity_buttons_give_the_papers_figures(excel):
    excel["Capacity 1!B1"] = excel["Capacity 2!B1"] = 0
    assert excel.press("capacity-1") == excel.press("capacity-2") == []
    assert (excel["Capacity 1!B1"], excel["Capacity 2!B1"]) == about((CAPACITY_1, CAPACITY_2))


def test_a_hospital_that_grows_and_then_shrinks_leaves_nothing_behind(paper, tmp_path):
    kept = ["Capacity 1", "Capacity 2", "Best Fit", "Sweep"]
    excel = generated(paper, tmp_path, kept)
    for scenario in (seeded_hospital(3, 8, 24, 9), seeded_hospital(4, 2, 3, 2)):
        open_in(excel, scenario, tmp_path / scenario.name)
        assert_same(excel, generated(scenario, tmp_path, kept), [*kept, "Start"])
        assert status(excel) == ""
        assert saved_from(excel, tmp_path / f"{scenario.name} again") == scenario


def test_awkward_names_stay_text_in_inputs_results_and_formulas(excel, tmp_path):
    types = [PatientType(name, (SubType(name, 1, 0, 23, (name,), 100),), 10) for name in AWKWARD_NAMES]
    scenario = Scenario("=1+1", 10, 0, tuple(Ward(name, 1) for name in AWKWARD_NAMES), tuple(types))
    scenario = replace(scenario, allocation=tuple(Placement(name, name, name, 1) for name in AWKWARD_NAMES))
    open_in(excel, scenario, tmp_path / "in")
    for place in ("Wards!A5:A14", "Patient Types!A5:A14", "Sub Types!I5:I14", "Capacity 1!I4:I13"):
        assert column(excel, place) == AWKWARD_NAMES
    assert_same(excel, generated(scenario, tmp_path, ["Capacity 1"]), ["Capacity 1"])
    assert status(excel) == ""
    assert saved_from(excel, tmp_path / "out") == scenario
    # Each has a bed of its own for 24 hours: 7 a week.
    cells = [excel.range(f"Patient Types!A{row}") for row in range(5, 15)]
    assert [excel.formula("HOPLITE_PATIENTS", cell) for cell in cells] == about([7] * 10)


def test_results_are_old_after_an_edit_until_their_button_or_refresh_all(excel):
    excel[THEATRES] = 11
    assert "OLD" in status(excel)
    succeeds(excel, "capacity-1")
    assert (excel["Capacity 1!B1"], status(excel)) == (about(WITH_11_THEATRES), "")
    assert "OLD" in status(excel, "capacity-2")
    titles = excel.titles
    assert excel.press("refresh") == []
    assert (status(excel, "capacity-2"), status(excel, "bottlenecks"), excel.titles) == ("", "", titles)
    assert excel["Capacity 2!B1"] > CAPACITY_2 + 1


def test_refresh_all_names_the_sheet_that_it_could_not_refresh(excel):
    succeeds(excel, "sessions")
    excel.do('Sheets("Patient Types").Range("D5:D9").ClearContents')
    excel.do('Sheets("Sub Types").Range("H5:H12").ClearContents')
    assert "Sessions Needed" in problem(excel.press("refresh"))
    assert "OLD" in status(excel, "sessions") and status(excel) == ""


def test_with_manual_calculation_inputs_are_calculated_and_other_results_become_old(excel):
    excel["Hospital!E1"], excel[THEATRES] = 10, "=E1"
    assert status(excel, "capacity-2") == ""
    excel.application.calculation = MANUAL
    excel["Hospital!E1"] = 11
    succeeds(excel, "capacity-1")
    assert (excel["Capacity 1!B1"], status(excel)) == (about(WITH_11_THEATRES), "")
    assert "OLD" in status(excel, "capacity-2")


def test_a_removed_column_that_comes_back_makes_results_old(excel):
    excel.shift("Wards", "Columns(3).Delete")
    succeeds(excel, "capacity-1")
    assert status(excel) == ""
    excel["Wards!H4"], excel["Wards!H5"] = "Occupancy ceiling (%)", 10
    assert "OLD" in status(excel)


def test_deleted_result_sheets_and_the_hidden_one_are_made_again(excel):
    excel.do('Sheets("Capacity 1").Delete', f'Sheets("{STATE}").Delete')
    assert "OLD" in status(excel, "capacity-2")
    succeeds(excel, "capacity-1")
    assert_same(excel, Excel(), ["Capacity 1", STATE])
    assert status(excel) == ""


def test_a_users_sheet_is_untouched_and_its_references_follow(excel):
    excel.do('Worksheets.Add.Name = "Board"')
    excel["Board!A1"], excel["Board!A2"] = "='Capacity 1'!B1", "Minutes"
    charts_of(excel.sheet("Capacity 1")).add(name="My chart")
    before = contents(excel.sheet("Board"))
    excel[THEATRES] = 11
    succeeds(excel, "refresh")
    assert (contents(excel.sheet("Board")), excel["Board!A1"]) == (before, about(WITH_11_THEATRES))
    assert "My chart" in [each.held["name"] for each in charts_of(excel.sheet("Capacity 1")).items]


@pytest.mark.parametrize("making", ['Worksheets.Add.Name = "risk"', 'Sheets("Capacity 2").Name = "risk"'])
def test_a_users_sheet_with_a_results_title_is_not_written_on(excel, making):
    excel.do(making)
    excel["risk!A1"] = "Mine"
    before = entries(excel.sheet("risk"))
    assert 'A sheet of your own is called "Risk"' in problem(excel.press("risk"))
    succeeds(excel, "refresh")
    assert entries(excel.sheet("risk")) == before


@pytest.mark.parametrize("mac", [False, True])
def test_a_workbook_with_an_apostrophe_in_its_name(tmp_path, mac):
    excel = Excel(shutil.copyfile(SHIPPED, tmp_path / "St Mary's.xlsm"), mac=mac)
    excel[THEATRES] = 11
    assert excel.press("capacity-1") == []
    assert excel["Capacity 1!B1"] == about(WITH_11_THEATRES)


def test_an_empty_workbook_can_be_filled_in_and_asked(tmp_path):
    excel = generated(None, tmp_path)
    assert "patient type" in problem(excel.press("capacity-1"))
    assert excel.titles[1 : 1 + len(INPUT_SHEETS)] == [sheet.name for sheet in INPUT_SHEETS]
    excel[THEATRES], excel["Hospital!B8"], excel["Wards!A5:B5"] = 1, 0, ["North", 10]
    excel["Patient Types!A5:B5"] = ["Eyes", 100]
    excel["Sub Types!A5:I5"] = ["Eyes", "Cataract", 100, 2, 0, 12, None, None, "North"]
    assert excel.press("capacity-1") == []
    assert excel["Capacity 1!B1"] == about(40 / 2)
    assert "20" in text_of(excel, "Start") and "[!]" not in text_of(excel, "Start")
