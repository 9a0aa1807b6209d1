"""Real cells: formulas that reach Python and recalculate, the OLD marks, running totals, and printing."""

import re
import subprocess

import openpyxl
import pytest

import hoplite_xl
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.sheets.results.choice import status_cell
from tests.excel.steps import CAPACITY_1, CAPACITY_2, PAPER, THEATRES, WITH_11_THEATRES, about
from tests.stand_ins.excel import SHIPPED
from tests.stand_ins.libreoffice import running_calc, without_add_in
from tests.stand_ins.tools import MOST_SECONDS, require_program

STATUSES = [
    f"{QUESTIONS[key].sheet}!{status_cell(QUESTIONS[key]).address()}" for key in ("capacity-1", "bottlenecks")
]


@pytest.fixture(scope="module")
def calc():
    with running_calc() as running:
        yield running


@pytest.fixture(scope="module")
def plain_workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "plain.xlsx"
    hoplite_xl.write_workbook(hoplite_xl.load(PAPER), path, results=["Capacity 1", "Bottlenecks"])
    return path


def test_formulas_calculate_follow_edits_and_explain_their_errors(calc, tmp_path):
    calc.open(without_add_in(SHIPPED, tmp_path))
    examples = openpyxl.load_workbook(SHIPPED, data_only=True)["Formulas"]
    # LibreOffice separates with semicolons, as much of Europe's Excel does.
    stored = {
        row[3].value or row[0].value: row[1].value for row in examples if str(row[0].value).startswith("=")
    }
    assert all(text.count("(") == 1 and text.startswith("=HOPLITE_") for text in stored)
    assert len(stored) > 12 and about(CAPACITY_2) in stored.values()
    assert calc.functions_called == []
    for text, value in stored.items():
        if "type it" in str(value):
            continue
        calc["Formulas!F1"] = text.replace("'!", "'.")
        value = {"TRUE": 1, "FALSE": 0}.get(value, value)
        expected = value or "" if value is None or isinstance(value, str) else pytest.approx(value, rel=1e-7)
        assert calc["Formulas!F1"] == expected, text

    calc["Formulas!F1"], calc["Formulas!F2"] = "=HOPLITE_CAPACITY()", "=SUM(F1)"
    assert (calc["Formulas!F1"], calc[STATUSES[0]]) == (about(CAPACITY_1), "")
    calc[THEATRES] = 11
    assert calc["Formulas!F1"] == about(WITH_11_THEATRES)
    assert "OLD" in calc[STATUSES[0]]

    calc["Formulas!H1"], calc[THEATRES] = 5, "=2*$Formulas.H1"
    assert calc["Formulas!F1"] == about(CAPACITY_1)
    calc["Formulas!H1"] = 5.5
    assert calc["Formulas!F1"] == about(WITH_11_THEATRES)
    calc.functions_called.clear()
    calc["Formulas!H2"] = "an edit elsewhere"
    assert (calc["Formulas!F1"], calc.functions_called) == (about(WITH_11_THEATRES), [])

    calc[THEATRES] = "many"
    assert calc["Formulas!F1"] == calc["Formulas!F2"] == {"error": "#VALUE!"}
    calc["Formulas!F3"] = "=HOPLITE_WHY(F1)"
    assert 'Hospital!B7: theatres is "many"' in calc["Formulas!F3"]


@pytest.mark.parametrize(
    "edit",
    [
        ("set", "Sub Types!D5", 1.2000001),
        ("set", "Wards!A5", "Ward One"),
        ("set", "Wards!A10", "Ward 6"),
        ("set", "Wards!C7", 0),
        ("set", "Sub Types!M5", "Ward 2"),
        ("set", "Options!B7", "yes"),
        ("insert_row", "Wards", 7),
        ("delete_row", "Allocation", 6),
    ],
    ids=str,
)
def test_results_in_a_plain_workbook_are_old_after_an_edit(calc, plain_workbook, edit):
    calc.open(plain_workbook)
    calc["Wards!P5"] = "A note beside the table"
    assert [calc[place] for place in STATUSES] == ["", ""]
    calc.do(*edit)
    assert all(calc[place].startswith("[!] OLD") for place in STATUSES)


def test_running_totals_follow_the_mixes(calc, plain_workbook):
    calc.open(plain_workbook)
    assert [calc[f"Patient Types!{letter}3"] for letter in "BCD"] == [100, 100, 218]
    calc["Patient Types!A10"], calc["Patient Types!B10"], calc["Sub Types!C9"] = "Eyes", 2.5, 30
    calc["Patient Types!A11"], calc["Patient Types!B11"] = "Total", "=SUM(B5:B10)"
    assert calc["Patient Types!B3"] == 102.5
    (letter,) = (each for each in "HIJKLMNOPQRST" if calc[f"Patient Types!{each}4"] == "Sub mix total (%)")
    assert [calc[f"Patient Types!{letter}{row}"] for row in (5, 6, 7, 10, 12)] == [100, 100, 90, 0, ""]


def test_every_sheet_renders(calc, paper, tmp_path):
    to_png, to_text = require_program("pdftoppm"), require_program("pdftotext")
    book, pdf = tmp_path / "all.xlsx", tmp_path / "all.pdf"
    hoplite_xl.write_workbook(paper, book)
    calc.open(book)
    calc.do("print_to", pdf.as_uri())
    text = subprocess.check_output([to_text, "-layout", pdf, "-"], text=True, timeout=MOST_SECONDS)
    pages = text.split("\f")[:-1]
    footers = {re.search(r"(?m)^ *(\S.*?)  .*\d+ / \d+$", page)[1] for page in pages}
    assert footers == {each.title for each in openpyxl.load_workbook(book) if each.sheet_state == "visible"}
    assert "113.5277" in text and "134.8919" in text
    assert not [mark for mark in ("###", "#REF!", "#VALUE!", "#NAME?", "Err:", "[!] OLD") if mark in text]
    subprocess.run([to_png, "-png", "-r", "30", pdf, tmp_path / "page"], check=True, timeout=MOST_SECONDS)
    assert len([each for each in tmp_path.glob("page-*.png") if each.stat().st_size > 1_000]) == len(pages)
