"""What every released workbook must still do with today's Python. Each release's own file has the rest."""

import re
from dataclasses import replace
from functools import cache

import pytest

import hoplite_xl
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.questions import QUESTIONS
from tests.excel.steps import (
    CAPACITY_1,
    CAPACITY_2,
    PAPER,
    SCENARIOS,
    THEATRES,
    WITH_11_THEATRES,
    about,
    column,
    saved_from,
    setting,
    status,
    succeeds,
    text_of,
)
from tests.excel.test_formulas import VALUES
from tests.stand_ins.contents import inputs
from tests.stand_ins.excel import RELEASE_1, RELEASE_2, RELEASE_3, VALUE, YES, Excel, modules_of, ribbon_of

RELEASES = {"release_1": RELEASE_1, "release_2": RELEASE_2, "release_3": RELEASE_3}
MIX, PROJECT = "Patient Types!B5:B9", PAPER / "scenario_1.project"
# What each button is answered, and what a place then holds.
FILLING = {
    "even-mix": ([YES], MIX, [20] * 5),
    "only-type": ([YES], MIX, [0, 0, 100, 0, 0]),
    "even-sessions": ([YES], "Patient Types!C5:C9", [20] * 5),
    "derive-targets": ([YES], "Sub Types!H5:H7", [7, 3, 55]),
    "load-part": ([PAPER / "scenario_1.mix", YES], MIX, [5, 43, 18, 9, 25]),
    "fix-mix": ([], MIX, [100 * each / 105 for each in (10, 43, 18, 9, 25)]),
}
PRESSED_BELOW = {"new", "open", "recent", "save", "save-part", "compare", "import", "keep-allocation"}
PRESSED_BELOW |= {"more-inputs", "refresh", "self-test"}
# The paper's hospital lacks their inputs.
ASKED_OF_THE_DISTRICT = {"nurses", "cheapest-package"}


def buttons_of(release):
    return [each.get("id") for each in ribbon_of(release).iter() if each.get("onAction")]


def questions_of(release):
    asked = (key for key in buttons_of(release) if key not in PRESSED_BELOW | ASKED_OF_THE_DISTRICT)
    return [key for key in asked if key in QUESTIONS and QUESTIONS[key].ask]


def formulas_of(release):
    return set(re.findall(r"Public Function HOPLITE_(\w+)", modules_of(release)["HopliteFormulas"]))


def left_out(release):
    """The buttons and formulas of a workbook that no test in this file uses."""
    pressed = {*questions_of(release), *FILLING, *PRESSED_BELOW}
    entered = {name for name, *_ in VALUES} | {"TABLE", "WHY"}
    return (set(buttons_of(release)) - pressed) | (formulas_of(release) - entered)


@cache
def ready_to_ask(release):
    """One workbook for all of a release's questions, and the hospital that it holds."""
    excel, hospital = Excel(release), hoplite_xl.load(PAPER)
    options = {"adjust_type": "Specialty 1", "adjust_by": 2}
    excel[setting(excel, "Options", "Adjust this patient type")] = "Specialty 1"
    excel[setting(excel, "Options", "Adjust by (patients)")] = 2
    if release != RELEASE_1:
        options |= {"runs": 2, "simulated_weeks": 4}
        excel[setting(excel, "Options", "Runs of the simulation")] = 2
        excel[setting(excel, "Options", "Weeks in each run")] = 4
        excel["Patient Types!H5:I5"] = [40, 4]
        listed = replace(hospital.types[0], waiting=40, referrals=4)
        hospital = replace(hospital, types=(listed, *hospital.types[1:]))
    return excel, hospital.with_options(**options)


def later_sheets(excel):
    return {"Timetable", "Calendar"} & set(excel.titles)


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


@pytest.fixture
def old(release):
    return Excel(release)


@pytest.mark.parametrize(("name", "key"), [(n, key) for n in RELEASES for key in questions_of(RELEASES[n])])
def test_a_question_gets_todays_answer(name, key):
    old, hospital = ready_to_ask(RELEASES[name])
    before, sheet = inputs(old), QUESTIONS[key].sheet
    assert old.press(key) == []
    assert (old.active_title, status(old, key), inputs(old)) == (sheet, "", before)
    if key in ("capacity-1", "capacity-2"):
        assert old[f"{sheet}!B1"] == about(CAPACITY_1 if key == "capacity-1" else CAPACITY_2)
    else:
        assert Answers(hospital).result(key).headline in text_of(old, sheet)


def test_every_formula_gives_its_reference_value(old):
    formulas = formulas_of(old.path)
    for name, arguments, expected in VALUES:
        if name in formulas:
            found = old.formula(f"HOPLITE_{name}", *arguments)
            assert found == (about(expected) if type(expected) in (int, float) else expected), name
    assert [row[1] for row in old.formula("HOPLITE_TABLE", "Bounds")[1:3]] == about([20.7126, 89.7916])
    old[THEATRES] = -1
    cell = old.enter("HOPLITE_CAPACITY")
    assert cell.result == VALUE and "Hospital!B7" in old.why(cell)


@pytest.mark.parametrize("button", FILLING)
def test_a_button_fills_in_inputs(old, button):
    answers, place, expected = FILLING[button]
    old["Patient Types!B5"] = 10 if "mix" in button or button == "load-part" else 5
    old.do('Sheets("Patient Types").Activate', 'Range("A7").Select')
    succeeds(old, button, *answers)
    assert column(old, place) == about(expected)


def test_projects_are_saved_emptied_and_opened_again(old, paper, tmp_path):
    before = later_sheets(old)
    old[THEATRES] = 11
    assert saved_from(old, tmp_path) == replace(paper, theatres=11)
    succeeds(old, "save-part", tmp_path / "part.mix")
    assert "43" in (tmp_path / "part.mix").read_text()
    succeeds(old, "new", YES)
    assert old["Wards!A5"] is None and "OLD" in status(old)
    succeeds(old, "recent", "1", YES)
    assert (old["Capacity 1!B1"], status(old)) == (about(WITH_11_THEATRES), "")
    succeeds(old, "compare", PROJECT)
    assert old.active_title == "Compare"
    succeeds(old, "open", PROJECT, YES)
    assert old["Capacity 1!B1"] == about(CAPACITY_1)
    assert later_sheets(old) == before


def test_the_other_buttons(old):
    before = later_sheets(old)
    assert "passed" in succeeds(old, "self-test")
    succeeds(old, "keep-allocation", YES)
    assert sum(filter(None, column(old, "Allocation!D5:D40"))) == about(CAPACITY_1)
    assert old.press("more-inputs") == [] and old.sheet("Pathways").visible == -1
    assert later_sheets(old) == before
    old[THEATRES] = 11
    assert old.press("refresh") == []
    assert (old["Capacity 1!B1"], status(old)) == (about(WITH_11_THEATRES), "")


def test_records_are_imported(old):
    records = SCENARIOS / "records" / "synthetic_episodes.csv"
    assert "Nothing is imported yet" in succeeds(old, "import", records)
    for label, value in {"theatres": "5", "icu_beds": "6", "beds": "Ward 1=24; Ward 2=16; Ward 3=24"}.items():
        old[setting(old, "Import Mapping", label)] = value
    succeeds(old, "import", records, YES)
    assert ("timetable is left out" in text_of(old, "Import Report")) == (old.path == RELEASE_1)
    assert (old.active_title, old[THEATRES], status(old)) == ("Import Report", 5, "")


def test_a_new_workbook_opens_the_old_one(excel, release, paper, tmp_path):
    excel[THEATRES] = 11
    succeeds(excel, "open", release, YES)
    assert saved_from(excel, tmp_path) == paper
