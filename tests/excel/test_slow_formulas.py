"""Formulas may not freeze Excel. The clock here is the test's own, so no real time decides anything."""

import subprocess
import sys
from concurrent.futures import wait
from itertools import pairwise
from threading import Event
from types import SimpleNamespace

import pytest

from hoplite_xl import progress
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.excel import formulas, time_limit
from hoplite_xl.excel.long_runs import Stopped
from tests.cli.running import ROOT
from tests.excel.steps import CAPACITY_1, THEATRES, WITH_11_THEATRES, about, setting, succeeds
from tests.stand_ins.excel import NUM, RELEASE_1, RELEASE_2, RELEASE_3, SHIPPED, Excel
from tests.stand_ins.tools import MOST_SECONDS

PEAK, BOOKABLE, CAPACITY = ("HOPLITE_LEVELLED_PEAK", 1), ("HOPLITE_BOOKABLE", 1), ("HOPLITE_CAPACITY",)


@pytest.fixture
def slow(monkeypatch):
    """`work` never ends by itself, and uses up all the time that it is given. Other work takes `usual`."""
    seen = SimpleNamespace(now=0.0, usual=0.0, scenarios=[], begun=Event(), go_on=Event(), stopped=Event())

    def work(scenario, **_):
        seen.scenarios.append(scenario)
        seen.begun.set()
        seen.go_on.wait()
        try:
            progress.report(0.5)
        except Stopped:
            seen.stopped.set()

    def wait_by_this_clock(outcomes, seconds):
        while not (found := wait(outcomes, 0.01)).done and not seen.begun.is_set():
            pass
        seen.begun.clear()
        is_in_time = found.done and seen.usual <= seconds
        seen.now += seen.usual if is_in_time else seconds
        return SimpleNamespace(done=is_in_time)

    def held_by(action, *arguments):
        """The seconds for which Excel is frozen by what the user does a minute later."""
        seen.now = start = seen.now + 60
        action(*arguments)
        return seen.now - start

    seen.work, seen.held_by = work, held_by
    monkeypatch.setattr(time_limit, "wait", wait_by_this_clock)
    monkeypatch.setattr(time_limit, "monotonic", lambda: seen.now)
    monkeypatch.setattr(time_limit, "SECONDS", 20)
    monkeypatch.setattr(time_limit, "_too_slow", {})
    for key in ("timetable", "bookable"):
        monkeypatch.setitem(vars(QUESTIONS[key]), "analysis", work)
    formulas._kept.clear()
    yield seen
    seen.go_on.set()
    formulas._kept.clear()


@pytest.mark.parametrize("path", [SHIPPED, RELEASE_3, RELEASE_2], ids=["today", "3", "2"])
def test_a_slow_formula_is_waited_for_once_and_names_its_button(path, slow):
    excel = Excel(path)
    assert slow.held_by(excel.fill, PEAK, ("HOPLITE_LEVELLED_PEAK", 2), CAPACITY) == 15
    assert excel.results == [NUM, NUM, about(CAPACITY_1)]
    assert all(kept.formulas._answers.scenario is not slow.scenarios[0] for kept in formulas._kept.values())
    assert slow.held_by(excel.__setitem__, THEATRES, 11) == 0
    assert excel.results == [NUM, NUM, about(WITH_11_THEATRES)]
    assert "press Level Timetable instead" in excel.why(excel.enter(*PEAK))
    slow.go_on.set()
    assert slow.stopped.wait(MOST_SECONDS) and len(slow.scenarios) == 1


def test_each_of_two_slow_formulas_gets_its_full_time_once_and_a_quick_one_never_suffers(excel, slow):
    assert slow.held_by(excel.fill, PEAK, BOOKABLE, CAPACITY) <= 20
    assert excel.results == [NUM, NUM, about(CAPACITY_1)]
    assert [slow.held_by(excel.__setitem__, THEATRES, each) for each in (11, 12, 11)] == [15, 0, 0]
    assert excel.results == [NUM, NUM, about(WITH_11_THEATRES)]


def test_a_slow_formula_is_tried_again_for_a_shorter_simulation_and_after_the_self_test(excel, slow):
    excel.fill(BOOKABLE)
    assert slow.held_by(excel.__setitem__, setting(excel, "Options", "Runs of the simulation"), 2) == 15
    assert slow.held_by(excel.__setitem__, setting(excel, "Options", "Adjust by (patients)"), 2) == 0
    assert "Self-test" in excel.why(excel.enter(*BOOKABLE))
    succeeds(excel, "self-test")
    assert slow.held_by(excel.do, "Application.Calculate") == 15


def test_a_formula_with_no_answer_is_not_worked_out_again_for_the_same_inputs(excel, slow):
    excel["Patient Types!F5"], slow.usual = 1000, 3
    assert [slow.held_by(excel.fill, CAPACITY), slow.held_by(excel.__setitem__, "Formulas!H1", 1)] == [3, 0]
    assert excel.results == [NUM]


@pytest.mark.parametrize("path", [SHIPPED, RELEASE_3, RELEASE_1], ids=["today", "3", "1"])
def test_many_formulas_share_twenty_seconds_and_go_on_when_asked(path, slow):
    def go_on():
        if path == RELEASE_3:  # whose macros keep every answer until then
            excel.run("HopliteTryFormula")
        excel.do("Application.Calculate")

    excel, slow.usual, theatres = Excel(path), 3, range(1, 15)
    held = [slow.held_by(excel.fill, *((*CAPACITY, 1, "Specialty 5", 1, each) for each in theatres))]
    missing = [excel.results.count(NUM)]
    assert "Press F9" in excel.why(next(each for each in excel.chain.cells if each and each.result == NUM))
    for _ in range(2):
        held.append(slow.held_by(go_on))
        missing.append(excel.results.count(NUM))
    assert max(held) <= 20 and all(before > after for before, after in pairwise(missing))
    assert excel.results == about([CAPACITY_1 / 4 * each / 10 for each in theatres])


@pytest.mark.parametrize(
    ("name", "button"),
    [("SOONEST_WEEK", "Waiting Lists"), ("YEARS_AHEAD", "Years Ahead"), ("CAPACITY", "Capacity 1")],
)
def test_a_formula_that_asks_no_question_names_a_button_too(excel, slow, monkeypatch, name, button):
    monkeypatch.setattr(time_limit, "evaluate", lambda answers, *_: slow.work(answers))
    assert f"press {button} instead" in excel.why(
        excel.enter(f"HOPLITE_{name}", *[1] * (name != "SOONEST_WEEK"))
    )


def test_a_slow_table_costs_neither_other_tables_nor_the_figures_of_its_question(excel, slow, monkeypatch):
    def evaluate(answers, name, cells):
        if cells[:1] == ["Capacity 1"]:
            slow.work(answers.ask("capacity-1"))
        return usual(answers, name, cells)

    usual = time_limit.evaluate
    monkeypatch.setattr(time_limit, "evaluate", evaluate)
    assert excel.formula("HOPLITE_TABLE", "Capacity 1") == NUM
    assert excel.formula(*CAPACITY) == about(CAPACITY_1)
    assert excel.formula("HOPLITE_TABLE", "Bounds")[1][1] == about(20.7126)


# Sharing out numbers into equal sums keeps a solver busy for days, and it is asked again and again.
_GIVING_UP = """
import random, sys
import hoplite_xl
from hoplite_xl.excel import time_limit
from hoplite_xl.solving import highs
from hoplite_xl.solving.program import Program

def endless(*_):
    program, chance = Program(), random.Random(1)
    chosen = [program.variable(high=1, whole=True) for _ in range(60)]
    for _ in range(7):
        terms = {each: chance.randrange(100) for each in chosen}
        program.equal(terms, sum(terms.values()) // 2)
    while True:
        highs.minimize(program, {0: 1.0}, float(sys.argv[1]))

time_limit.SECONDS, time_limit.evaluate = 2, endless
try:
    time_limit.TimedFormulas(lambda: hoplite_xl.load("scenarios/scenario_1")).value("HOPLITE_CAPACITY", [])
except hoplite_xl.HopliteError as error:
    print(error)
"""


@pytest.mark.parametrize("each_solve", ["0.002", "86400"])
def test_python_ends_cleanly_after_giving_up_on_a_solver(each_solve):
    command = [sys.executable, "-c", _GIVING_UP, each_solve]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=MOST_SECONDS)
    assert (ended.returncode, ended.stderr) == (0, "") and "too long" in ended.stdout
