"""Rows, columns and sheets, as planners rearrange them."""

from dataclasses import replace

import pytest

from hoplite_xl.scenario import Ward
from hoplite_xl.storage import load
from tests.scenario.examples import PAPER, assert_refused, problems_in, with_first_sub_type

pytestmark = pytest.mark.slow

TABLES = {"Wards": "Beds", "Patient Types": "Case mix (%)", "Sub Types": "Sub type", "Allocation": "Sub type"}

REARRANGED = {
    "header in the first row": lambda header, rows: [header, *rows],
    "titles": lambda header, rows: [["Wards"], ["Plan of", 2026], [], header, *rows],
    "blank rows": lambda header, rows: [header, [], *rows[:2], [" "], *[[]] * 300, *rows[2:]],
    "columns reversed": lambda header, rows: [row[::-1] for row in (header, *rows)],
    "columns added": lambda header, rows: [
        [None, "Code", header[0], "Nurses", *header[1:]],
        *([None, "x1", row[0], 12, *row[1:]] for row in rows),
    ],
    "headings in capitals, without units": lambda header, rows: [
        [each and each.upper().split(" (")[0] for each in header],
        *rows,
    ],
    "a totals row": lambda header, rows: [header, *rows, ["Total", None, "=SUM(C2:C6)"]],
    "the header twice": lambda header, rows: [header, header, *rows[:2], header, *rows[2:]],
}


@pytest.mark.parametrize("form", REARRANGED)
def test_every_table_rearranged(book, form):
    for title, heading in TABLES.items():
        header, *rows = book.table(title, heading)
        book.retype(title, REARRANGED[form](header, rows))
    assert load(book.saved()) == PAPER


WARDS = [[ward.name, ward.beds] for ward in PAPER.wards]


@pytest.mark.parametrize(
    "rows",
    [
        [["Ward", "Beds"], *WARDS, [None, 34]],
        [["Ward", "Beds"], *WARDS, ["TOTAL (all wards):", 34]],
        [["Ward", "Beds"], *WARDS[:2], ["Surgery Total", 7], *WARDS[2:], ["Total inpatient beds", 34]],
        [["Ward", "Beds"], *WARDS, ["Total - all sites", 34], ["Overall", 34]],
        [["Name", "Number of beds", "Porters"], *([*row, 7] for row in WARDS)],
        [["Ward", "Beds"], *([*row, "to be painted"] for row in WARDS)],
    ],
    ids=[
        "nameless total",
        "total with remark",
        "subtotals",
        "overall",
        "pasted table",
        "remarks without a heading",
    ],
)
def test_a_table_of_wards_from_elsewhere(book, rows):
    book.retype("Wards", rows)
    assert load(book.saved()) == PAPER


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        ([["Ward", "Beds"], *WARDS, [None, 6]], "Wards!A7", "ward is blank"),
        ([["Ward", "Beds"], *WARDS, WARDS[0]], "Wards!A7", "listed twice"),
        ([["Ward", "Beds"], *WARDS, ["Beds", "Ward"], [4, "East"]], "Wards!B7", "not a number"),
        ([["Ward", "Beds (2025)", "Beds (2026)"], *WARDS], "Wards!C1", "is there twice"),
        ([["Ward", "Bedz"], *WARDS], "Wards!B1", 'Did you mean "Beds"'),
        ([["Ward"], *WARDS], "Wards, row 1", 'no column has the heading "Beds"'),
        ([["Annex", 4], ["Ward", "Beds"], *WARDS], "Wards!A1", "above the header"),
    ],
)
def test_a_table_of_wards_that_cannot_be_told(book, rows, place, words):
    book.retype("Wards", rows)
    assert_refused(book.saved(), place, words)


def test_sorted_rows_keep_their_values(book):
    for title, heading in TABLES.items():
        header, *rows = book.table(title, heading)
        book.retype(title, [header, *reversed(rows)])
    types = [replace(each, sub_types=each.sub_types[::-1]) for each in reversed(PAPER.types)]
    assert load(book.saved()) == replace(PAPER, wards=PAPER.wards[::-1], types=types)


def test_a_header_sorted_into_its_table_loses_no_row(book):
    header, *rows = book.table("Allocation", "Sub type")
    book.retype("Allocation", [*rows[:2], header, *rows[2:]])
    assert sorted(each.split(":")[0] for each in problems_in(book.saved())) == [
        "Allocation!A1",
        "Allocation!A2",
    ]


def test_filtered_and_hidden_rows_columns_and_sheets_count(book):
    sheet, cell = book["Wards"], book.cell("Wards", "Beds", 2)
    sheet.auto_filter.ref = f"A{cell.row - 2}:B{cell.row + 3}"
    sheet.auto_filter.add_filter_column(0, ["Ward 1"])
    sheet.row_dimensions[cell.row].hidden = sheet.column_dimensions["B"].hidden = True
    book["Allocation"].sheet_state = "hidden"
    text_filter = '<customFilters><customFilter operator="notEqual" val="Ward 2"/></customFilters><filters'
    assert load(book.saved(lambda xml: xml.replace("<filters", text_filter))) == PAPER


def test_typing_under_and_beside_a_table_extends_it(book):
    book.cell("Wards", "Ward", 6).value, book.cell("Wards", "Beds", 6).value = "Beds", 34
    book["Sub Types"].insert_cols(book.find("Sub Types", "Ward option 4").column + 1)
    book.cell("Sub Types", "Ward option 4").offset(0, 1).value = "Beds"
    wider = replace(PAPER, wards=(*PAPER.wards, Ward("Beds", 34)))
    assert load(book.saved()) == with_first_sub_type(wider, wards=("Ward 1", "Beds"))


@pytest.mark.parametrize(
    ("title", "heading", "new", "words"),
    [
        ("Wards", "Occupancy ceiling (%)", None, 'no heading. Type "Occupancy ceiling (%)"'),
        ("Wards", "Cost of a new bed", None, 'no heading. Type "Cost of a new bed"'),
        ("Sub Types", "Ward option 2", None, 'no heading. Type "Ward option 2"'),
        ("Wards", "Occupancy ceiling (%)", "Cap", 'Did you mean "Occupancy ceiling (%)"'),
        ("Patient Types", "Minimum (patients)", "Min", 'Did you mean "Minimum (patients)"'),
        ("Sub Types", "Ward option 2", "Overflow", 'Did you mean "Ward option 2"'),
        ("Sub Types", "Ward time (hours)", "Ward time (days)", "is not in hours"),
        ("Sub Types", "Theatre time (hours)", "Theatre time (mins)", "is not in hours"),
        ("Sub Types", "Revenue (per patient)", "Revenue ($000)", "is not in plain amounts"),
        ("Patient Types", "Theatre sessions", "Theatre sessions (per week)", "the whole period"),
    ],
)
def test_a_changed_heading_hides_no_input(book, title, heading, new, words):
    cell = book.find(title, heading)
    cell.value, cell.offset(1, 0).value = new, 50
    assert_refused(book.saved(), f"{title}!{cell.coordinate}", words)


def test_an_optional_column_or_setting_may_be_deleted(book):
    book["Wards"].delete_cols(book.find("Wards", "Occupancy ceiling (%)").column)
    book.find("Patient Types", "Importance").value = None
    book["Hospital"].delete_rows(book.find("Hospital", "ICU occupancy ceiling (%)").row)
    book["Hospital"].append(["Prepared by", "Jo"])
    assert load(book.saved()) == PAPER


@pytest.mark.parametrize(
    ("label", "words"),
    [
        (None, "has no label"),
        ("Bed ocupancy ceiling", "Did you mean"),
        ("Cap", "Did you mean"),
        ("Weeks", "twice"),
    ],
)
def test_a_changed_label_hides_no_setting(book, label, words):
    cell = book.find("Hospital", "Bed occupancy ceiling (%)")
    cell.value, cell.offset(0, 1).value = label, 85
    assert_refused(book.saved(), f"Hospital!{cell.coordinate}", words)


def test_a_needed_setting_is_not_assumed(book):
    book["Hospital"].delete_rows(book.find("Hospital", "Weeks").row)
    assert_refused(book.saved(), "Hospital", 'the row "Weeks" is missing')


def merge_down(book, heading):
    span = ":".join(book.cell("Sub Types", heading, record).coordinate for record in (1, 2))
    book["Sub Types"].merge_cells(span)
    return f"Sub Types!{span}"


def test_a_merged_name_holds_for_each_of_its_rows(book):
    merge_down(book, "Patient type")
    merge_down(book, "Ward option 1")
    assert load(book.saved()) == PAPER


def test_a_merged_number_might_be_a_total(book):
    place = merge_down(book, "Target (patients)")
    assert_refused(book.saved(), place, "Unmerge them")


def test_renamed_sheets_are_found_and_called_by_their_new_names(book):
    book["Wards"].title, book["Allocation"].title = "Stationen", "Plan"
    assert load(book.saved()) == PAPER
    cell = book.cell("Stationen", "Beds")
    cell.value = -1
    assert_refused(book.saved(), f"Stationen!{cell.coordinate}", "negative")


def test_of_a_sheet_and_its_copy_the_usual_name_counts(book):
    copy = book.workbook.copy_worksheet(book["Wards"])
    book.cell(copy.title, "Beds").value = 9
    assert load(book.saved()) == PAPER
    book["Wards"].title = "Wards 2025"
    assert_refused(book.saved(), "St Märy.xlsx", 'are copies of "Wards"')
    copy.title = "wards "
    assert load(book.saved()).wards[0].beds == 9


def test_an_optional_sheet_known_only_by_its_title_is_not_passed_over(book):
    book["Options"].sheet_properties.codeName = None
    book["Options"].title = "Choices"
    assert_refused(book.saved(), "St Märy.xlsx, Choices", 'Name it "Options"')


def test_deleted_sheets(book):
    for title in ("Allocation", "Options", "Pathways", "Resources", "Resource Use", "Start"):
        del book.workbook[title]
    assert load(book.saved()) == replace(PAPER, allocation=())
    del book.workbook["Wards"]
    (problem,) = problems_in(book.saved())
    assert problem.startswith('there is no sheet "Wards"')


def test_a_newer_format_is_the_only_thing_said(book):
    version = book.setting("Hospital", "Format version")
    version.value = 5
    del book.workbook["Wards"]
    (problem,) = problems_in(book.saved())
    assert problem.startswith(
        f"Hospital!{version.coordinate}: this is format version 5, from a newer HOPLITE"
    )
    assert "Upgrade" in problem
