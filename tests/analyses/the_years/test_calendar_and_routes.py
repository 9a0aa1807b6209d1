"""The calendar as it is typed, and both questions from the command line, a workbook and formulas."""

import json
import math
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import hoplite_xl
from hoplite_xl import InputError, Ward
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.formulas import evaluate
from hoplite_xl.catalogue.questions import QUESTIONS
from tests.analyses.cases import PAPER
from tests.analyses.the_years.test_waiting_lists import GENERAL, YEAR
from tests.cli.running import ROOT, hoplite

FOLDER = ROOT / "scenarios" / "general_hospital"


@pytest.mark.parametrize(
    ("row", "place", "said"),
    [
        ((10, 12, "joint ward", 7), "A6", 'another row already sets "joint ward" in weeks 5 to 10'),
        ((1, 2, "Jiont Ward", 0), "C6", 'there is no ward "Jiont Ward". Did you mean "Joint Ward"?'),
        ((4, 3, "theatres", 2), "A6", "the first week (4) is after the last (3)"),
        ((0, 3, "theatres", 2), "A6", "Use a number from 1 to 520"),
        ((1, 3, "icu-beds", 2.5), "D6", "Use a whole number"),
        ((1, 3, "stay", -5), "D6", "cannot be negative"),
    ],
)
def test_a_wrong_row_is_refused_with_its_cell(tmp_path, row, place, said):
    path = tmp_path / "hospital.xlsx"
    hoplite_xl.write_workbook(replace(GENERAL, calendar=[(5, 10, "Joint Ward", 0)]), path, results=[])
    book = openpyxl.load_workbook(path)
    for column, value in enumerate(row, 1):
        book["Calendar"].cell(6, column, value)
    book.save(path)
    with pytest.raises(InputError) as refusal:
        hoplite_xl.load(path)
    [problem] = refusal.value.problems
    assert problem.place == f"Calendar!{place}"
    assert said in problem.message


def test_a_ward_that_has_a_subjects_name_must_be_told_apart():
    hospital = replace(GENERAL, wards=[*GENERAL.wards, Ward("Stay", 2)])
    with pytest.raises(InputError, match='Write "ward:stay"'):
        replace(hospital, calendar=[(1, 2, "stay", 110)])
    found = hoplite_xl.waiting_lists(hospital, changes=[(1, 2, "ward:stay", 0)])
    assert found.to_dict()["calendar"][0]["changes"] == "Stay closed"


def test_a_rise_that_is_typed_as_the_new_value_is_pointed_out():
    notes = hoplite_xl.waiting_lists(GENERAL, changes=[(1, 8, "emergencies", 12)]).report.brief.warnings
    assert notes[0].endswith("cuts emergencies to 12% of the usual. For 12% more, type 112.")


def test_only_waiting_lists_uses_the_calendar_and_the_others_say_so():
    hospital = replace(GENERAL, calendar=YEAR).with_options(years=1, solver="highs")
    asked = (hoplite_xl.waiting_lists, hoplite_xl.years_ahead, hoplite_xl.capacity)
    assert ["are for a normal week" in " ".join(ask(hospital).notes) for ask in asked] == [
        False,
        True,
        True,
    ]


def test_the_calendar_can_be_given_on_the_command_line():
    changes = ["1-8:emergencies=112%", "5 to 10: joint ward = 0", "20:theatres=2", "21:Theatres=2"]
    ran = hoplite("waiting-lists", FOLDER, *(f"--change={each}" for each in changes), "--json")
    assert json.loads(ran.output)["soonest_week"] == 52


def test_a_types_own_growth_wins_over_that_for_all():
    ran = hoplite(
        "years-ahead", FOLDER, "--growth", "medicine=0", "--growth", "10%", "--years", "1", "--json"
    )
    assert json.loads(ran.output)["years"][1]["emergency_patients"] == approx(270 + 152 * 1.1)


@pytest.mark.parametrize(
    ("command", "flag", "typed", "said"),
    [
        ("waiting-lists", "--change", "Joint Ward=0", "5-10:Joint"),
        ("waiting-lists", "--change", "1-2:Jiont Ward=0", "Did you mean"),
        ("waiting-lists", "--change", "1-2:theatres=+1", "not the change"),
        ("waiting-lists", "--change", "1-2:theatres=none", "not a number"),
        ("years-ahead", "--growth", "fast", "not a number"),
        ("years-ahead", "--stay-change", "-80", "from -50 to 100"),
    ],
)
def test_a_wrong_flag_is_explained(command, flag, typed, said):
    ran = hoplite(command, FOLDER, f"{flag}={typed}", status=2)
    assert said in " ".join(ran.output.replace("│", " ").split())


def test_a_workbook_gets_each_sheet_only_where_its_inputs_are_given():
    growing = replace(PAPER, types=[replace(each, growth=2) for each in PAPER.types])
    usual = [
        [QUESTIONS[key].is_usual(each) for key in ("waiting-lists", "years-ahead")]
        for each in (PAPER, GENERAL, growing)
    ]
    assert usual == [[False, False], [True, False], [False, True]]


def test_each_sheet_has_its_answer_and_charts(tmp_path):
    hospital, path = replace(GENERAL, calendar=YEAR).with_options(years=2), tmp_path / "years.xlsx"
    hoplite_xl.write_workbook(hospital, path, results=["Waiting Lists", "Years Ahead"])
    book = openpyxl.load_workbook(path)
    assert [book["Waiting Lists"][cell].value for cell in ("G3", "G4")] == [
        "Earliest week to meet the standard",
        52,
    ]
    assert [len(book[name]._charts) for name in ("Waiting Lists", "Years Ahead")] == [2, 3]
    assert hoplite_xl.load(path).calendar == hospital.calendar


def test_the_formulas():
    answers, sustainable = Answers(GENERAL), 45 * 18 / -math.log(0.08)
    assert evaluate(answers, "HOPLITE_SUSTAINABLE_LIST", ["Orthopaedics"]) == approx(sustainable)
    assert evaluate(answers, "HOPLITE_LIST_RATE", [26, "Orthopaedics"]) == approx(
        45 + (700 - sustainable) / 26
    )
    assert evaluate(answers, "HOPLITE_SOONEST_WEEK", []) == 40
    assert evaluate(answers.changed(theatres=6), "HOPLITE_SOONEST_WEEK", []) == "never"
    sessions = 248 / (4 * 0.9)
    assert evaluate(answers, "HOPLITE_YEARS_AHEAD", [3, "Theatres", "low"]) == approx(sessions * 0.99**3)
