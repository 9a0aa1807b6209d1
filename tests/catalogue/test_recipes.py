"""The two recipes of docs/developing.md: a new question, and a new input."""

import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import hoplite_xl
from hoplite_xl.analyses.result import Column, Result, Table
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.questions import (
    QUESTIONS,
    Button,
    Command,
    Flag,
    Plot,
    Question,
    register,
)
from hoplite_xl.catalogue.steps import HOW_MANY
from hoplite_xl.cli.app import make_app
from hoplite_xl.scenario.fields import Field
from hoplite_xl.solving.model import HospitalModel
from tests.stand_ins.excel import Excel, ribbon_of

PAPER = Path(__file__).parents[2] / "scenarios" / "scenario_1"


@dataclass(frozen=True, eq=False, repr=False)
class Pillows(Result):
    _question = "pillows"
    each: float

    @property
    def headline(self):
        return f"The wards need {self.each * sum(ward.beds for ward in self.scenario.wards):g} pillows."

    def _build_tables(self):
        rows = [(ward.name, self.each * ward.beds) for ward in self.scenario.wards]
        return [Table("wards", "Pillows", (Column("name", "Ward", "text"), Column("count", "Pillows")), rows)]


def pillows(scenario, each=2):
    return Pillows(scenario, (), each)


@pytest.fixture
def toy_question():
    command = Command(
        "pillows", "Count the pillows.", (Flag("--each", Field("each", "Pillows a bed", high=9)),)
    )
    plot = Plot("Pillows", "wards", "name")
    register(
        Question("pillows", "Pillows", HOW_MANY, pillows, Button("AutoSum", "Count them."), command, (plot,))
    )
    yield
    del QUESTIONS["pillows"]


def test_one_analysis_and_one_entry_give_a_command(toy_question):
    def run(*flags):
        return CliRunner().invoke(make_app(), ["pillows", str(PAPER), *flags])

    assert json.loads(run("--each", "3", "--json").output)["headline"] == "The wards need 102 pillows."
    assert run("--each", "10").exit_code == 2


@pytest.mark.slow
def test_one_analysis_and_one_entry_give_a_sheet_and_a_button(toy_question, tmp_path):
    path = tmp_path / "toy.xlsm"
    hoplite_xl.write_workbook(hoplite_xl.load(PAPER), path, results=["Pillows"])
    sheet = openpyxl.load_workbook(path)["Pillows"]
    assert (sheet["A1"].value, len(sheet._charts)) == ("The wards need 68 pillows.", 1)
    (menu,) = (each for each in ribbon_of(path).iter() if each.get("label") == HOW_MANY.label)
    assert "pillows" in [button.get("id") for button in menu]
    excel = Excel(path)
    assert (excel.press("pillows"), excel.active_title) == ([], "Pillows")


def test_questions_that_build_on_a_capacity_share_its_solve(monkeypatch):
    answers, made, make = Answers(hoplite_xl.load(PAPER)), [], HospitalModel.__init__
    answers.result("capacity-1"), answers.result("capacity-2")
    monkeypatch.setattr(HospitalModel, "__init__", lambda *given, **how: made.append(make(*given, **how)))
    answers.result("bottlenecks"), answers.result("both-views"), answers.ask("capacity-1", view="theatre")
    assert not made
    assert answers.changed(theatres=11).ask("capacity-1").patients == pytest.approx(124.8804)
    assert len(made) == 1


ROUND_TRIP = """
import dataclasses, sys, openpyxl, hoplite_xl as h
paper = h.load(sys.argv[1])
def with_windows(count):
    first = dataclasses.replace(paper.wards[0], windows=count)
    return dataclasses.replace(paper, wards=(first, *paper.wards[1:]))
h.write_workbook(with_windows(7), "toy.xlsx", results=[])
h.export(h.load("toy.xlsx"), "text")
print([ward.windows for ward in h.load("text").wards], h.load("text") == with_windows(7))
sheet = openpyxl.load_workbook("toy.xlsx")["Wards"]
hints = [each.prompt for each in sheet.data_validations.dataValidation]
print("Windows" in [cell.value for cell in sheet[4]], "That open." in hints)
try:
    with_windows(1.5)
except h.InputError as error:
    print(error.problems[0].message)
"""


@pytest.mark.slow
def test_one_field_gives_an_input_its_column_hint_check_and_line(tmp_path):
    shutil.copytree(Path(hoplite_xl.__file__).parent, tmp_path / "hoplite_xl")
    parts = tmp_path / "hoplite_xl" / "scenario" / "parts.py"
    after_ward = "\n\n@dataclass(frozen=True, slots=True)\nclass Resource"
    line = '    windows: Annotated[int | None, spaces("Windows", "That open.", since=2)] = None\n'
    parts.write_text(parts.read_text("utf-8").replace(after_ward, line + after_ward), "utf-8")
    ran = subprocess.run(
        [sys.executable, "-c", ROUND_TRIP, PAPER], cwd=tmp_path, capture_output=True, text=True
    )
    assert ran.stdout.splitlines() == [
        "[7, None, None, None, None] True",
        "True True",
        "windows is 1.5. Use a whole number.",
    ], ran.stderr
