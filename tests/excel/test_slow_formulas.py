"""A formula may not freeze Excel. The slow work here waits for the test, so no clock decides anything."""

from concurrent.futures import wait
from threading import Event
from types import SimpleNamespace

import pytest

from hoplite_xl import progress
from hoplite_xl.catalogue.questions import QUESTIONS
from hoplite_xl.excel import formulas, time_limit
from hoplite_xl.excel.long_runs import Stopped
from tests.excel.steps import CAPACITY_1, THEATRES, about
from tests.stand_ins.excel import NOT_AVAILABLE, NUM, RELEASE_2, SHIPPED, Excel


@pytest.fixture
def slow(monkeypatch):
    """`work` never ends by itself, and a formula's time runs out as soon as it has begun."""
    seen = SimpleNamespace(limits=[], scenarios=[], begun=Event(), go_on=Event(), stopped=Event())

    def work(scenario, **_):
        seen.scenarios.append(scenario)
        seen.begun.set()
        seen.go_on.wait()
        try:
            progress.report(0.5)
        except Stopped:
            seen.stopped.set()

    def wait_unless_slow(outcomes, seconds):
        seen.limits.append(seconds)
        while not (found := wait(outcomes, 0.01)).done and not seen.begun.is_set():
            pass
        seen.begun.clear()
        return found

    seen.work = work
    monkeypatch.setattr(time_limit, "wait", wait_unless_slow)
    monkeypatch.setattr(time_limit, "SECONDS", 20)
    formulas._kept.clear()
    yield seen
    seen.go_on.set()
    formulas._kept.clear()


@pytest.mark.parametrize("path", [SHIPPED, RELEASE_2], ids=["today", "2"])
def test_a_slow_formula_gives_up_once_and_names_its_button(path, slow, monkeypatch):
    monkeypatch.setitem(vars(QUESTIONS["timetable"]), "analysis", slow.work)
    excel = Excel(path)
    for moves in (1, 2):
        cell = excel.enter("HOPLITE_LEVELLED_PEAK", moves)
        assert cell.result == NUM and "press Level Timetable instead" in excel.why(cell)
    assert excel.formula("HOPLITE_CAPACITY") == about(CAPACITY_1)
    assert (slow.limits, len(slow.scenarios)) == ([20, 5, 5], 1)
    (kept,) = formulas._kept.values()
    assert kept.formulas._answers.scenario is not slow.scenarios[0]
    excel[THEATRES] = 11
    assert excel.formula("HOPLITE_LEVELLED_PEAK") == NUM and slow.limits[-1] == 20
    slow.go_on.set()
    assert slow.stopped.wait(600)


@pytest.mark.parametrize(
    ("name", "button"),
    [("SOONEST_WEEK", "Waiting Lists"), ("YEARS_AHEAD", "Years Ahead"), ("CAPACITY", "Capacity 1")],
)
def test_a_formula_that_asks_no_question_names_a_button_too(excel, slow, monkeypatch, name, button):
    monkeypatch.setattr(time_limit, "evaluate", lambda answers, *_: slow.work(answers))
    assert f"press {button} instead" in excel.why(
        excel.enter(f"HOPLITE_{name}", *[1] * (name != "SOONEST_WEEK"))
    )


def test_insert_function_calls_no_python(excel):
    excel.application.is_in_function_dialog = True
    assert excel.formula("HOPLITE_CAPACITY") == NOT_AVAILABLE and excel.computer.commands == []
    excel.application.is_in_function_dialog = False
    assert excel.formula("HOPLITE_CAPACITY") == about(CAPACITY_1)
