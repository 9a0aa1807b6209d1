"""Workbooks as other programs save them, and workbooks past the limits."""

import re
import tracemalloc
import zipfile

import openpyxl
import pytest

from hoplite_xl.storage import export, load, write_workbook
from hoplite_xl.workbook import saved_book
from tests.scenario.examples import ODD_NAMES, PAPER, assert_refused, named_hospital
from tests.stand_ins.tools import convert, require_libreoffice

pytestmark = pytest.mark.slow

ODD = named_hospital(ODD_NAMES)


@pytest.fixture(scope="module")
def odd_workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("odd") / "odd.xlsx"
    write_workbook(ODD, path, results=["capacity-1"])
    return path


def test_odd_names_survive_text_and_workbook(odd_workbook, tmp_path):
    export(load(odd_workbook), tmp_path)
    assert load(tmp_path) == ODD


def test_odd_names_are_text_on_a_result_sheet(odd_workbook):
    sheet = openpyxl.load_workbook(odd_workbook)["Capacity 1"]
    texts = [cell.value for row in sheet.iter_rows() for cell in row if cell.data_type == "s"]
    # openpyxl leaves the file format's escape for an underscore as it is.
    assert {str(text).replace("_x005F_", "_") for text in texts} >= set(ODD_NAMES)


def test_odd_names_survive_libreoffice(odd_workbook, tmp_path):
    require_libreoffice()
    saved = load(convert(odd_workbook, "xlsx", tmp_path))
    assert (saved.name, saved.wards, saved.allocation) == (ODD.name, ODD.wards, ODD.allocation)
    assert [each.sub_types for each in saved.types] == [each.sub_types for each in ODD.types]


def test_libreoffice_calculates_formulas_and_keeps_formats(book, tmp_path):
    require_libreoffice()
    book.cell("Wards", "Beds").value = "=20+4"
    book.cell("Wards", "Beds", 2).value = "=Hospital!" + book.setting("Hospital", "ICU beds").coordinate
    mix, hours = (
        book.cell("Patient Types", "Case mix (%)", 2),
        book.cell("Sub Types", "Theatre time (hours)", 2),
    )
    mix.value, mix.number_format, hours.value, hours.number_format = 0.43, "0%", 1.25 / 24, "h:mm"
    saved = convert(book.saved(), "xlsx", tmp_path / "again")
    assert load(saved) == PAPER.with_changes(beds={"Ward 1": 24})


def prefixed(xml):
    if "<sheetData" not in xml:
        return xml
    return re.sub(r"<(/?)(?=\w+[ />])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def rich_text(xml):
    runs = '<r><t>Wa</t></r><r><rPr><b/></rPr><t>rd 1</t></r><rPh sb="0" eb="1"><t>ワ</t></rPh>'
    return xml.replace("<t>Ward 1</t>", runs, 1)


@pytest.mark.parametrize(
    "change",
    [
        prefixed,
        rich_text,
        lambda xml: xml.replace("<c ", "\n  <c ").replace("<v>", "\n    <v>"),
        lambda xml: xml.replace("<t>Ward 1<", "<t>Ward_x000D_\n1<", 1),
        lambda xml: xml.replace('Target="/xl/', 'Target="'),
        lambda xml: xml.replace("<fonts", '<fonts unknown="1"').replace("<fills", "<fill/><fills"),
    ],
    ids=["prefixes", "rich text", "indented", "line break", "relative links", "odd styles"],
)
def test_the_xml_of_other_programs(book, change):
    assert load(book.saved(change)) == PAPER


def test_cells_without_addresses(book):
    book.retype("Wards", [["Ward", "Beds"], *([ward.name, ward.beds] for ward in PAPER.wards)])
    saved = book.saved(lambda xml: xml if 'ref="A1:B6"' not in xml else re.sub(r' r="\w+"', "", xml))
    assert load(saved) == PAPER


def under_wards(rows):
    return lambda xml: xml.replace("</sheetData>", f"{rows}</sheetData>") if '"InputWards"' in xml else xml


def peak_megabytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def test_formatting_to_the_last_row_is_not_parsed_and_hides_no_entry(book, monkeypatch):
    rows = "".join(f'<row r="{n}"><c r="A{n}" s="1"/></row>' for n in range(100, 1_048_576))
    last = '<row r="1048576"><c r="A1048576" t="inlineStr"><is><t>Annex</t></is></c></row>'
    saved = book.saved(under_wards(rows + last))
    parsed, position = [], saved_book._position
    monkeypatch.setattr(saved_book, "_position", lambda address: parsed.append(1) or position(address))
    assert_refused(saved, "Wards!B1048576", 'the beds of "Annex" are blank')
    assert len(parsed) < 20_000


def test_too_many_rows_are_refused_in_little_memory(book):
    rows = "".join(f'<row r="{n}"><c r="B{n}"><v>1</v></c></row>' for n in range(100, 300_000))
    saved = book.saved(under_wards(rows))
    assert peak_megabytes(lambda: assert_refused(saved, "St Märy.xlsx, Wards", "limit of 5,000")) < 10


def test_the_most_wards_are_read_and_one_more_is_not(book):
    wards = [["Ward", "Beds"], *([f"Ward {n}", 1] for n in range(1, 5_001))]
    book.retype("Wards", wards)
    assert len(load(book.saved()).wards) == 5_000
    book["Wards"].append(["One more", 1])
    assert_refused(book.saved(), "Wards", "limit of 5,000")


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(book):
    with zipfile.ZipFile(book.saved(), "a") as archive:
        archive.writestr("xl/media/scan.bmp", "")
        archive.getinfo("xl/media/scan.bmp").file_size = 1_001 * 2**20
    assert_refused(book.path, "St Märy.xlsx", "limit of 1,000 MB")


def test_a_sheet_with_entries_past_the_limit(book, monkeypatch):
    monkeypatch.setattr(saved_book, "MOST_PART_BYTES", 2**20)
    saved = book.saved(under_wards(f'<row r="99"><c t="str"><v>{"x" * 2**20}</v></c></row>'))
    assert_refused(saved, "St Märy.xlsx", "the entries of Wards are larger than the limit")


def test_xml_entities_are_not_expanded(book):
    saved = book.saved(lambda xml: xml.replace("<worksheet", '<!DOCTYPE a [<!ENTITY a "b">]><worksheet'))
    assert_refused(saved, "St Märy.xlsx", "cannot be read as a workbook")


@pytest.mark.parametrize("data", [b"", b"Ward,Beds\n", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)])
def test_a_file_that_only_has_a_workbooks_name(tmp_path, data):
    (tmp_path / "plan.xlsx").write_bytes(data)
    assert_refused(tmp_path / "plan.xlsx", "plan.xlsx", "damaged, has a password, or is an old .xls")


def test_somebody_elses_workbook(tmp_path):
    openpyxl.Workbook().save(tmp_path / "budget.xlsx")
    assert_refused(tmp_path / "budget.xlsx", "budget.xlsx", "not a HOPLITE workbook")


def test_a_new_workbook_says_what_to_fill_in(tmp_path):
    write_workbook(None, tmp_path / "new.xlsx")
    assert_refused(tmp_path / "new.xlsx", "Patient Types", "no patient types")
