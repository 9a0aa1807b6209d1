"""The buttons that fill in inputs write the right cells, and no others."""

import pytest

from tests.excel.steps import CAPACITY_1, CAPACITY_2, about, column, problem, status, succeeds, text_of, under
from tests.stand_ins.contents import inputs
from tests.stand_ins.excel import NO, YES

MIX = "Patient Types!B5:B9"


def changed(before, after):
    return {place for place in before | after if before.get(place) != after.get(place)}


def test_fix_mix_rescales_and_says_by_how_much(excel):
    excel[MIX] = [[2.5], [21.5], [9], [4.5], [12.5]]
    assert "added up to 50% (an error of -50%)" in succeeds(excel, "fix-mix")
    assert column(excel, MIX) == about([5, 43, 18, 9, 25])
    assert "[!]" not in text_of(excel, "Start")


def test_fix_mix_leaves_sound_mixes_alone(excel):
    before = inputs(excel)
    assert succeeds(excel, "fix-mix") == "Every mix adds up to 100%."
    assert inputs(excel) == before


def test_fix_mix_keeps_the_users_columns_formulas_and_filtered_rows_right(excel):
    excel.shift("Sub Types", "Columns(3).Insert")
    excel["Sub Types!C4:C5"] = [["Surgeon"], ["'007"]]
    excel["Sub Types!D5:D10"] = [["35%"], ["15%"], ["=60+40"], [50], [80], [70]]
    excel.do('Sheets("Sub Types").Range("A4:M12").AutoFilter 1, "Specialty 2"')
    before = inputs(excel)
    succeeds(excel, "fix-mix")
    assert column(excel, "Sub Types!D5:D10") == about([70, 30, 100, 25, 40, 35])
    assert changed(before, inputs(excel)) == {f"Sub Types!D{row}" for row in (5, 6, 8, 9, 10)}
    assert excel.formula("HOPLITE_CAPACITY") == about(CAPACITY_1)


def test_a_filtered_table_is_written_row_for_row(excel):
    excel.do(
        'Sheets("Patient Types").ListObjects.Add 1, Sheets("Patient Types").Range("A4:G9"), , 1',
        'Sheets("Patient Types").Rows("5:7").Hidden = True',  # which the stand-in takes for its filter
    )
    succeeds(excel, "even-mix", YES)
    assert not excel.sheet("Patient Types").dims.row_hidden(5)
    assert column(excel, MIX) == [20] * 5


def test_a_formula_is_replaced_only_after_asking(excel):
    excel["Patient Types!B6"] = "=20+20"
    before = inputs(excel)
    assert "your formulas in Patient Types!B6" in succeeds(excel, "fix-mix", NO)
    assert inputs(excel) == before
    succeeds(excel, "fix-mix", YES)
    assert excel["Patient Types!B6"] == about(100 * 40 / 97)


def test_numbers_stay_numbers_in_cells_that_were_formatted_as_text(excel):
    excel.do('Sheets("Patient Types").Range("B5:B9").NumberFormat = "@"')
    succeeds(excel, "even-mix", YES)
    assert column(excel, MIX) == [20] * 5
    assert "OLD" in status(excel)


@pytest.mark.parametrize("button", ["even-mix", "even-sessions", "derive-targets", "keep-allocation"])
def test_no_changes_nothing(excel, button):
    before = inputs(excel)
    assert [each.kind for each in excel.press(button, NO)] == ["question"]
    assert inputs(excel) == before


@pytest.mark.parametrize(("title", "cell"), [("Patient Types", "D7"), ("Sub Types", "B10")])
def test_the_selected_type_gets_the_whole_mix(excel, title, cell):
    excel.do(f'Sheets("{title}").Activate', f'Range("{cell}").Select')
    assert "100% for Specialty 3" in succeeds(excel, "only-type", YES)
    assert column(excel, MIX) == [0, 0, 100, 0, 0]
    assert excel.formula("HOPLITE_CAPACITY") == about(65.4772)


def test_with_no_type_selected_it_says_where_to_click(excel):
    assert "Click its row" in problem(excel.press("only-type"))


def test_even_sessions_brings_back_a_column_that_was_removed(excel):
    excel.shift("Patient Types", "Columns(3).Delete")
    assert excel.press("even-sessions") == []
    assert under(excel, "Patient Types", "Theatre sessions", 5) == [10 * 5 * 2 / 5] * 5


def test_sub_targets_are_the_types_target_times_the_sub_mix(excel):
    succeeds(excel, "derive-targets", YES)
    assert column(excel, "Sub Types!H5:H12") == about([7, 3, 55, 16.25, 26, 22.75, 35, 53])


@pytest.mark.parametrize(("title", "patients"), [("Wards", CAPACITY_1), ("Capacity 2", CAPACITY_2)])
def test_a_kept_allocation_is_that_of_the_sheet_in_view_and_is_feasible(excel, title, patients):
    assert excel.formula("HOPLITE_FEASIBLE", "allocation") is False
    excel.do(f'Sheets("{title}").Activate')
    succeeds(excel, "keep-allocation", YES)
    assert sum(filter(None, column(excel, "Allocation!D5:D40"))) == about(patients)
    assert excel.formula("HOPLITE_FEASIBLE", "allocation") is True
    assert excel.active_title == "Allocation"


def test_more_inputs_shows_the_hidden_sheets_and_makes_a_deleted_one(excel):
    excel.do('Sheets("Resources").Delete')
    assert excel.press("more-inputs") == []
    assert [excel.sheet(title).visible for title in ("Pathways", "Resources", "Resource Use")] == [-1] * 3
    excel["Resources!A5:C5"] = ["Imaging", 1, 10]
    excel["Resource Use!A5:D5"] = ["Specialty 5", "Specialty 5-1", "Imaging", 1]
    assert excel.formula("HOPLITE_CAPACITY") == about(10 / 0.25)
