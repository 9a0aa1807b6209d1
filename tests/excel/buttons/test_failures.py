"""A button that fails loses nothing and hides nothing. Every press also checks Excel's settings."""

import pytest
import xlwings

import hoplite_xl
from hoplite_xl.excel import buttons, writing
from hoplite_xl.excel.buttons import self_test
from hoplite_xl.excel.open_book import OpenBook
from hoplite_xl.planning import capacity
from hoplite_xl.sheets.freshness import STATE
from tests.excel.steps import CAPACITY_1, THEATRES, about, problem, status, succeeds, text_of, typed
from tests.hospitals import seeded_hospital
from tests.stand_ins.contents import entries, inputs
from tests.stand_ins.excel import MANUAL, YES, Excel
from tests.stand_ins.windows import ComError


def refuse(excel, is_refused, times=1):
    """Have Excel refuse the next calls that match. Returns those that it refused."""
    refused = []

    def watch(name, arguments):
        if len(refused) < times and is_refused(name, arguments):
            refused.append(name)
            raise ComError("Excel is out of memory")

    excel.on_call = watch
    return refused


def writing_on(title):
    return lambda name, arguments: name == "Run" and "HopliteWrite" in arguments[0] and arguments[1] == title


def script_with(text):
    return lambda name, arguments: (
        name == "Run" and any(text in each for each in arguments if isinstance(each, str))
    )


def figure_7(excel):
    return excel["Capacity 1!A1:H41"]


@pytest.fixture
def other_project(tmp_path):
    return hoplite_xl.export(seeded_hospital(3, 6, 12, 7), tmp_path / "other")[0]


def test_bad_input_leaves_the_earlier_result_marked_until_it_is_mended(excel):
    excel[THEATRES] = -1
    before = inputs(excel), figure_7(excel)
    assert "Hospital!B7" in problem(excel.press("capacity-1"))
    assert (inputs(excel), figure_7(excel)) == before
    assert "OLD" in status(excel) and "OLD" in status(excel, "capacity-2")
    assert "113" not in text_of(excel, "Start")
    excel[THEATRES] = 10
    succeeds(excel, "capacity-1")
    assert status(excel) == status(excel, "capacity-2") == ""


def test_many_problems_are_cut_short_in_the_dialog_and_listed_on_start(excel):
    excel["Sub Types!C5:H12"] = "unknown"
    assert problem(excel.press("capacity-1")).endswith("The Start sheet lists them.")
    assert "Sub Types!H12" in text_of(excel, "Start")


@pytest.mark.parametrize("error", [hoplite_xl.SolverError("The solver crashed."), KeyError("crashed")])
def test_a_failing_solver_is_a_message(excel, monkeypatch, error):
    def fail(*arguments, **named):
        raise error

    monkeypatch.setattr(capacity, "capacity_model", fail)
    excel.application.calculation = MANUAL
    assert "crashed" in problem(excel.press("capacity-1"))
    assert excel["Capacity 1!B1"] == about(CAPACITY_1) and "OLD" in status(excel)


@pytest.mark.parametrize("title", [STATE, "Capacity 1"])
def test_a_refused_write_leaves_the_earlier_result_marked(excel, title):
    excel[THEATRES] = 11
    before = inputs(excel), figure_7(excel)
    refuse(excel, writing_on(title))
    assert "out of memory" in problem(excel.press("capacity-1"))
    assert (inputs(excel), figure_7(excel)) == before
    assert "OLD" in status(excel)


def test_a_sheet_that_is_left_unfinished_says_so_even_if_nothing_more_can_be_written(excel, monkeypatch):
    monkeypatch.setattr(
        writing, "_charts", lambda layout: [("a step that Excel refuses",)] * len(layout.charts)
    )
    excel[THEATRES] = 11
    refuse(excel, lambda name, arguments: "last attempt failed" in str(arguments))
    assert "would not change the sheet Capacity 1" in problem(excel.press("capacity-1"))
    assert "could not finish this sheet" in status(excel)
    assert "OLD" in status(excel, "capacity-2")


def test_a_protected_result_sheet_is_named(excel):
    excel[THEATRES] = 11
    excel.do('Sheets("Capacity 1").Protect')
    assert "Capacity 1 (error 1004, it is protected)" in problem(excel.press("capacity-1"))
    assert excel["Capacity 1!B1"] == about(CAPACITY_1) and "OLD" in status(excel)


def test_a_protected_input_sheet_stops_open_before_anything_is_written(excel, other_project):
    excel.do('Sheets("Options").Protect')
    before = inputs(excel)
    assert "Options (error 1004, it is protected)" in problem(excel.press("open", other_project, YES))
    assert inputs(excel) == before


@pytest.mark.parametrize("is_refused", [writing_on("Sub Types"), script_with("Options\ntext")])
def test_inputs_are_put_back_when_a_write_fails_half_way(excel, other_project, is_refused):
    excel["Patient Types!B6"], excel["Sub Types!D5"], excel["Wards!B5"] = "43%", "1:12", "=1+1"
    excel["Hospital!B6"], excel["Wards!B6"] = "'007", "'5"
    before = typed(excel)
    refuse(excel, is_refused)
    assert "out of memory" in problem(excel.press("open", other_project, YES))
    assert typed(excel) == before
    assert excel.formula("HOPLITE_CAPACITY") == about(CAPACITY_1)


def test_inputs_that_cannot_be_put_back_are_owned_up_to(excel, other_project):
    is_write, is_undo = writing_on("Sub Types"), script_with("\nformat\t")
    refuse(excel, lambda *call: is_write(*call) or is_undo(*call), times=2)
    assert "Close the workbook without saving" in problem(excel.press("open", other_project, YES))
    assert "OLD" in status(excel)


def test_new_inputs_whose_results_cannot_be_written_are_owned_up_to(excel, other_project):
    excel.do('Sheets("Capacity 2").Protect')
    assert "The inputs were changed" in problem(excel.press("open", other_project, YES))
    assert "OLD" in status(excel, "capacity-2")


def test_settings_come_back_even_if_python_never_restores_them(excel):
    refused = refuse(excel, script_with("HopliteResume"), times=99)
    excel.project.show_message = lambda prompt, style, title: 1
    excel.press("capacity-1")
    assert refused and excel.application.screen_updating and excel.application.calculation != MANUAL


def test_a_workbook_that_python_cannot_reach_gets_no_traceback(excel, monkeypatch):
    monkeypatch.setattr(xlwings.Book, "caller", lambda: {}["plan"])
    assert "could not reach the workbook" in excel.press("capacity-1")[0].text


def test_a_button_from_a_newer_release_says_to_upgrade(excel, monkeypatch):
    monkeypatch.delitem(buttons.ACTIONS, "fix-mix")
    assert "Upgrade HOPLITE" in problem(excel.press("fix-mix"))


@pytest.mark.parametrize(("mac", "checks"), [(False, 5), (True, 4)])
def test_the_self_test_passes_whatever_the_inputs_and_changes_nothing(mac, checks):
    excel = Excel(mac=mac)
    excel[THEATRES] = "many"
    before = {title: entries(excel.sheet(title)) for title in excel.titles}
    said = succeeds(excel, "self-test")
    assert "passed" in said and said.count("\nOK ") == checks and "113.5277" in said and "134.8919" in said
    assert {title: entries(excel.sheet(title)) for title in excel.titles} == before


def test_the_self_test_fails_on_a_wrong_answer(excel, monkeypatch):
    wrong = self_test.papers_hospital().with_changes(theatres=11)
    monkeypatch.setattr(self_test, "papers_hospital", lambda: wrong)
    said = problem(excel.press("self-test"))
    assert "FAILED  Capacity 1 by CBC: 124.8804" in said and "FAILED  Formulas: 124.8804" in said


def test_the_self_test_fails_if_text_does_not_come_back(excel, monkeypatch):
    monkeypatch.setattr(self_test, "as_text", lambda value: value)
    assert "FAILED  Cells" in problem(excel.press("self-test"))


@pytest.mark.parametrize(("step", "lacking"), [("merge", "merged cells"), ("series", "charts")])
def test_the_self_test_fails_if_a_new_sheet_lacks_a_part(excel, monkeypatch, step, lacking):
    script, titles = OpenBook._script, excel.titles
    monkeypatch.setattr(
        OpenBook, "_script", lambda book, steps: script(book, [s for s in steps if s[0] != step])
    )
    assert f"FAILED  Sheets: a new sheet lacks its {lacking}" in problem(excel.press("self-test"))
    assert excel.titles == titles


def test_the_self_test_spares_a_users_sheet_of_its_name(excel):
    excel.do('Sheets("Formulas").Name = "HOPLITE Self-test"')
    assert "a sheet of your own" in problem(excel.press("self-test")) and "HOPLITE Self-test" in excel.titles


def test_the_stand_in_notices_a_misspelt_member_under_on_error_resume_next(excel):
    with pytest.raises(AssertionError, match="Colour"):
        excel.do("On Error Resume Next", 'Sheets("Start").Tab.Colour = 1')
