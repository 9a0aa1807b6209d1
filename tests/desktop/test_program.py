"""Run HOPLITE, with a person at a pretend screen. Its real windows are tried in tests/windows."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import hoplite_xl
from hoplite_xl.catalogue.questions import QUESTIONS, find_question
from hoplite_xl.desktop import terminal, this_pc
from hoplite_xl.desktop.program import run
from hoplite_xl.desktop.screen import Cancelled
from hoplite_xl.desktop.wanted import wanted_in
from hoplite_xl.machine.compiler import COMPILING
from hoplite_xl.workbook import reader
from tests.machine.conftest import registry, windows  # noqa: F401
from tests.scenario.examples import PAPER

CAPACITY = approx(113.5277, abs=1e-4)


class Person:
    def __init__(self, *answers, stops_at=None):
        self.answers, self.stops_at = list(answers), stops_at
        self.told, self.asked, self.steps, self.opened = [], [], [], []
        self.tell, self.open = self.told.append, self.opened.append

    def choose(self, text, choices=None):
        self.asked.append(text)
        if not self.answers:
            raise Cancelled
        assert choices is None or self.answers[0] in choices
        return self.answers.pop(0)

    def file_to_read(self, title, *_):
        return self.choose(title)

    file_to_write = file_to_read

    def working(self, work):
        return work(self._say)

    def _say(self, line):
        self.steps.append(line)
        if self.stops_at and self.stops_at in line:
            raise Cancelled


def drop(*paths, answers=(), status=0, **traits):
    person = Person(*answers, **traits)
    assert run(person, list(map(str, paths))) == status, person.told
    assert not person.answers
    return person


@pytest.fixture
def saved(tmp_path):
    def save(results="Capacity 1", name="Hôpital.xlsx", scenario=PAPER):
        hoplite_xl.write_workbook(
            scenario.with_options(results=results), tmp_path / name, results=[], force=True
        )
        return tmp_path / name

    return save


@pytest.mark.parametrize("tries", [1, 2])
def test_a_workbook_that_another_program_keeps_to_itself_can_be_tried_again(saved, monkeypatch, tries):
    def refused_twice(path):
        if next(refusals, False):
            raise PermissionError(13, "It is being used by another process")
        return path.open("rb")

    book, refusals = saved(), iter([True, True])
    monkeypatch.setattr(reader, "open_shared", refused_twice)
    person = drop(book, answers=["Try again"] * tries)
    assert len(person.asked) == 2 and all(book.name in each and "Close it" in each for each in person.asked)
    assert (person.told, len(person.opened)) == ([], tries - 1)


def results_in(path):
    return [
        title
        for title in openpyxl.load_workbook(path).sheetnames
        if title in (q.sheet for q in QUESTIONS.values())
    ]


def capacity_in(path):
    return openpyxl.load_workbook(path)["Capacity 1"]["B1"].value


def test_a_dropped_workbook_gets_the_usual_results_beside_it(saved):
    book = saved(None)
    before, person = book.read_bytes(), drop(book)
    assert (person.opened, person.told) == ([book.with_name("Hôpital results.xlsx")], [])
    assert capacity_in(person.opened[0]) == CAPACITY and book.read_bytes() == before
    assert "Overview" in results_in(person.opened[0]) and "Simulate" not in results_in(person.opened[0])
    assert person.steps[0] == "Reading Hôpital.xlsx" and person.steps[1].startswith(
        "Working out Overview (1 of"
    )


def test_the_results_open_on_the_overview_or_on_the_comparison_of_two_files(saved, tmp_path):
    book, other = saved(None), tmp_path / "Other.xlsx"
    hoplite_xl.write_workbook(PAPER.with_changes(theatres=11), other, results=[])
    opened = [openpyxl.load_workbook(drop(*files).opened[0]) for files in ([book], [book, other])]
    assert [each.active.title for each in opened] == ["Overview", "Compare"]


def test_only_the_named_results_with_their_progress(saved):
    person = drop(saved("simulate;Capacity1 ,", scenario=PAPER.with_options(runs=2, simulated_weeks=4)))
    assert results_in(person.opened[0]) == ["Capacity 1", "Simulate"]
    assert "Working out Simulate (2 of 2): 100%" in person.steps


def test_all_and_the_names_follow_the_catalogue(monkeypatch):
    def keys(text):
        return [each.key for each in wanted_in(PAPER.with_options(results=text)).questions]

    monkeypatch.setitem(
        QUESTIONS, "new", replace(find_question("Simulate"), key="new", sheet="Later Question")
    )
    assert keys("later question") == ["new"] and "new" not in keys(",")
    assert keys("ALL") == [key for key, each in QUESTIONS.items() if each.analysis and key != "compare"]
    assert keys("Level Timetable") == ["timetable"]


def test_unknown_names_are_shown_with_their_cell(saved):
    book = saved("Simulat, Risk, Pillows")
    (row,) = (row for row in openpyxl.load_workbook(book)["Options"] if row[0].value == "Results wanted")
    (said,) = drop(book, status=1).told
    assert f'Options!{row[1].coordinate}: there is no result "Simulat". Did you mean "Simulate"?' in said
    assert '"Pillows"' in said and list(book.parent.iterdir()) == [book]


def test_problems_in_the_inputs_and_files_that_are_no_workbooks(saved, tmp_path):
    edited = openpyxl.load_workbook(book := saved())
    edited["Hospital"]["B7"] = "many"
    edited.save(book)
    assert 'Hospital!B7: theatres is "many"' in drop(book, status=1).told[0]
    book.write_text("not a zip")
    assert "cannot be read as a workbook" in drop(book, status=1).told[0]
    assert "gone.xlsx" in drop(tmp_path / "gone.xlsx", status=1).told[0]
    assert list(tmp_path.iterdir()) == [book]


def test_a_named_result_that_cannot_be_had_is_explained(saved):
    person = drop(saved("Capacity 1, Waiting Lists"))
    assert results_in(person.opened[0]) == ["Capacity 1"] and "\nWaiting Lists: " in person.told[0]
    assert "nothing was written" in drop(saved("Waiting Lists"), status=1).told[0]


def test_earlier_results_are_replaced_unless_they_are_open_or_were_saved_by_somebody(saved):
    (first,) = drop(saved(scenario=PAPER.with_changes(theatres=11))).opened
    book = saved()
    assert drop(book).opened == [first] and capacity_in(first) == CAPACITY
    lock = first.with_name(f"~${first.name}")
    lock.touch()
    assert drop(book).opened == [book.with_name("Hôpital results 2.xlsx")]
    lock.unlink()
    openpyxl.load_workbook(first).save(first)
    edited = first.read_bytes()
    assert drop(book).opened == [book.with_name("Hôpital results 2.xlsx")] and first.read_bytes() == edited


def test_an_input_with_the_results_name_is_never_replaced(saved):
    other = saved(name="Hôpital results.xlsx", scenario=PAPER.with_changes(theatres=11))
    before, (written,) = other.read_bytes(), drop(saved(), other).opened
    assert other.read_bytes() == before and results_in(written) == ["Compare", "Capacity 1"]


def test_compare_asks_for_the_other_hospital(saved):
    other = saved(name="Eleven.xlsx", scenario=PAPER.with_changes(theatres=11))
    (written,) = drop(saved("Compare"), answers=[other]).opened
    cells = [cell for row in openpyxl.load_workbook(written)["Compare"].values for cell in row]
    assert CAPACITY in cells and approx(124.8804, abs=1e-4) in cells


def test_an_open_workbook_must_be_saved_first(saved):
    book = saved()
    book.with_name(f"~${book.name}").touch()
    person = drop(book)
    assert "sees only what has been saved" in person.asked[0] and not person.opened
    assert drop(book, answers=["It is saved"]).opened


def test_stopping_writes_nothing(saved):
    book = saved("Simulate")
    assert drop(book, stops_at="%").told == [] and list(book.parent.iterdir()) == [book]


def test_an_empty_workbook_and_an_example_replace_nothing(tmp_path):
    (empty,) = drop(answers=["Empty workbook", tmp_path / "St. Mary"]).opened
    assert empty.name == "St. Mary.xlsx" and "Patient Types" in drop(empty, status=1).told[0]
    choices = ["Example", "The Paper's Hospital"]
    assert "already exists" in drop(answers=[*choices, empty], status=1).told[0]
    (example,) = drop(answers=[*choices, tmp_path / "Paper.xlsx"]).opened
    assert hoplite_xl.capacity(hoplite_xl.load(example)).patients == CAPACITY


def test_set_up_warns_of_a_policy_first_and_ends_with_a_workbook(windows, registry, monkeypatch, tmp_path):  # noqa: F811
    monkeypatch.setattr(this_pc, "this_computer", lambda: windows)
    policy = r"HKEY_CURRENT_USER\Software\Policies\Microsoft\Windows\System", "DisableCMD"
    registry[policy] = 1
    assert "Command prompt" in drop(answers=["Set up the buttons"]).asked[1]
    assert drop(answers=["Check this PC"]).told[0].startswith("On this PC, drop a saved workbook")
    assert not windows.settings_file.exists()
    del registry[policy]
    steps = ["Set up the buttons", "Set up", "Make a workbook with buttons", tmp_path / "Mine.xlsm"]
    assert drop(answers=steps[:2], stops_at=COMPILING).told == [] and not windows.settings_file.exists()
    assert "xl/vbaProject.bin" in zipfile.ZipFile(drop(answers=steps).opened[0]).namelist()
    assert str(windows.interpreter) in windows.settings_file.read_text("cp1252")


def test_in_a_terminal_and_with_no_spreadsheet_program(saved, monkeypatch, capsys):
    def missing(*_, **__):
        raise FileNotFoundError

    book = saved()
    monkeypatch.setattr(terminal, "subprocess", type("Absent", (), {"Popen": missing, "DEVNULL": None}))
    monkeypatch.setattr("sys.stdin", io.StringIO(f"nine\n1\n{book}\n"))
    assert run(terminal.TerminalScreen(), []) == 0
    said = capsys.readouterr().out
    assert "Type one of 1, 2" in said and "Open it in Excel yourself" in said
    assert capacity_in(Path(book.parent, "Hôpital results.xlsx")) == CAPACITY
