"""Buttons under AutoSave, SharePoint, protection, grouped tabs, a slow printer and another language."""

from dataclasses import replace

import pytest

from tests.excel.steps import CAPACITY_1, PAPER, THEATRES, about, open_in, problem, succeeds
from tests.stand_ins.drawings import charts_of
from tests.stand_ins.excel import NO, RELEASE_1, RELEASE_2, RELEASE_3, SHIPPED, YES, Excel

every_release = pytest.mark.parametrize(
    "path", [SHIPPED, RELEASE_3, RELEASE_2, RELEASE_1], ids=["today", "3", "2", "1"]
)
ADDRESS = "https://hospital.example/sites/planning/Plan.project"


def auto_saving(excel):
    """Returns the sheets that AutoSave would have stored a change to."""
    excel.book.auto_save, stored = "on", []

    def watch(name, arguments):
        is_write = name == "Value=" or (name == "Run" and arguments[0].endswith("HopliteWrite"))
        if is_write and excel.book.auto_save == "on":
            stored.append(arguments[1])

    excel.on_call = watch
    return stored


@pytest.mark.parametrize(
    ("path", "button"),
    [(SHIPPED, "new"), (SHIPPED, "open"), (SHIPPED, "example-paper"), (RELEASE_2, "new"), (RELEASE_1, "new")],
)
def test_auto_save_never_stores_another_hospital(path, button, paper_project):
    excel = Excel(path)
    excel[THEATRES] = 99
    stored, chosen = auto_saving(excel), [paper_project] * (button == "open")
    assert "AutoSave will be turned off" in succeeds(excel, button, *chosen, YES)
    assert (stored, excel.book.auto_save) == ([], "off") and excel[THEATRES] != 99


@every_release
def test_auto_save_never_stores_a_loaded_file(path):
    excel = Excel(path)
    excel["Patient Types!B5"] = 99
    stored = auto_saving(excel)
    assert "AutoSave will be turned off" in succeeds(excel, "load-part", PAPER / "scenario_1.mix", YES)
    assert (stored, excel.book.auto_save, excel["Patient Types!B5"]) == ([], "off", 5)


def test_auto_save_never_stores_an_applied_package(excel, paper, tmp_path):
    hospital = replace(paper, what_ifs=[("One more", "theatres", 1, 400)])
    open_in(excel, hospital.with_options(package_goal="planned", package_patients=120), tmp_path)
    stored = auto_saving(excel)
    said = succeeds(excel, "apply-package", YES)
    assert "Put it in the inputs?" in said and "AutoSave will be turned off" in said
    assert (stored, excel.book.auto_save, excel[THEATRES]) == ([], "off", 11)


def test_auto_save_stays_on_after_a_no_and_for_a_result(excel):
    stored = auto_saving(excel)
    succeeds(excel, "new", NO)
    succeeds(excel, "capacity-1")
    assert "Capacity 1" in stored and excel.book.auto_save == "on"
    excel.book.auto_save = "disabled"
    assert "AutoSave" not in succeeds(excel, "new", NO)


@every_release
def test_nothing_is_replaced_if_auto_save_will_not_go_off(path):
    excel = Excel(path)
    excel.book.auto_save = "stuck"
    assert "Turn it off" in problem(excel.press("new", YES)) and excel[THEATRES] == 10


@pytest.mark.parametrize(("button", "remedy"), [("open", "Copy the file"), ("save", "Choose a folder")])
def test_a_web_address_from_a_dialog(excel, button, remedy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = problem(excel.press(button, ADDRESS))
    assert f"{ADDRESS} is a web address" in said and remedy in said
    assert [each.name for each in tmp_path.iterdir()] == ["home"]


@every_release
def test_a_protected_structure_lets_a_result_be_written_again(path):
    excel = Excel(path)
    excel["Capacity 1!B1"] = 0
    excel.do("ThisWorkbook.Protect")
    assert excel.press("capacity-1") == []
    assert (excel["Capacity 1!B1"], excel.active_title) == (about(CAPACITY_1), "Capacity 1")


def test_one_sheet_is_added_however_many_tabs_are_selected(excel):
    for book, added in ((Excel(RELEASE_2), 3), (excel, 1)):
        book.book.selected_tabs, before = 3, len(book.titles)
        succeeds(book, "bounds")
        assert len(book.titles) == before + added


def test_pages_are_sent_to_the_printer_together_and_their_breaks_are_not_shown(excel):
    old = Excel(RELEASE_2)
    for book in (old, excel):
        succeeds(book, "capacity-1")
    assert (old.application.printer_waits, excel.application.printer_waits) == (6, 2)
    assert (old.sheet("Capacity 1").shows_breaks, excel.sheet("Capacity 1").shows_breaks) == (True, False)


def test_no_axis_names_a_format_in_english(excel):
    succeeds(excel, "capacity-1")
    charts = [frame.held["chart"] for frame in charts_of(excel.sheet("Capacity 1")).items]
    labels = [chart.vba_get("Axes", [2]).vba_get("TickLabels").held for chart in charts]
    assert labels and labels == [{"numberformatlinked": True}] * len(charts)
