"""Release 3's workbook, with the macros and styles of its day, against today's Python. Never rebuild it.

What it shares with earlier releases is in test_releases.py and test_release_2.py.
"""

import hashlib
from dataclasses import replace

import pytest

import hoplite_xl
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.questions import QUESTIONS
from tests.excel.steps import SCENARIOS, open_in, saved_from, status, succeeds, text_of
from tests.excel.test_release_2 import PRESSED_HERE
from tests.excel.test_releases import ASKED_OF_THE_DISTRICT, left_out
from tests.stand_ins.excel import RELEASE_3, YES, Excel


@pytest.fixture
def old():
    """Without the results that these tests do not read, as a button would write each of them again."""
    excel = Excel(RELEASE_3)
    excel.do(*(f'Sheets("{title}").Delete' for title in ("Overview", "Capacity 2", "Bottlenecks")))
    return excel


def test_the_fixture_is_as_it_was_released():
    assert hashlib.sha256(RELEASE_3.read_bytes()).hexdigest().startswith("b22b221373b18b3c")


def test_no_button_and_no_formula_is_left_out():
    here = {"example-district", "apply-package", "NURSES", "CHEAPEST_PACKAGE", "WITHIN"}
    assert left_out(RELEASE_3) == here | ASKED_OF_THE_DISTRICT | PRESSED_HERE


def test_the_districts_questions_get_todays_answers(old):
    answers = Answers(hoplite_xl.load(SCENARIOS / "district_hospital"))
    succeeds(old, "example-district", YES)
    for key in sorted(ASKED_OF_THE_DISTRICT):
        assert old.press(key) == [] and status(old, key) == ""
        assert answers.result(key).headline in text_of(old, QUESTIONS[key].sheet)


def test_nurses_packages_and_waits_by_band(old, paper, tmp_path):
    options = [("Dear", "theatres", 2, 900), ("Cheap", "theatres", 1, 400)]
    hospital = replace(paper, icu_patients_per_nurse=1, what_ifs=options)
    open_in(old, hospital.with_options(package_goal="planned", package_patients=120), tmp_path)
    assert old.formula("HOPLITE_NURSES", "ICU") == pytest.approx(5 * 168 * 1.22 / 37.5)
    # The paper's theatres give 11.35 patients each.
    assert old.formula("HOPLITE_CHEAPEST_PACKAGE", 130) == 900
    succeeds(old, "apply-package", YES)
    assert saved_from(old, tmp_path).theatres == 11
    (table := tmp_path / "waits.csv").write_text("Specialty,0-18,18+\nSpecialty 1,70,30\n")
    succeeds(old, "load-part", table, YES)
    assert old.formula("HOPLITE_WITHIN", 0, "Specialty 1") == pytest.approx(70)
