"""Buttons and formulas by the route that they take on Windows. Only Excel itself is a stand-in."""

import ctypes
import json
import sys
from types import SimpleNamespace

import pytest

from hoplite_xl.excel.long_runs import escape_is_pressed
from tests.excel.steps import CAPACITY_1, WITH_11_THEATRES, about
from tests.excel.test_formulas import VALUES
from tests.stand_ins.excel import RELEASE_1, RELEASE_2, RELEASE_3, VALUE
from tests.windows.running import ROOT, WORKBOOK, run


def seen_in(workbook, task):
    said = run(sys.executable, "-m", "tests.windows.real_link", workbook, task, cwd=ROOT)
    return json.loads(next(line for line in said.splitlines() if line.startswith("{")))


def test_self_test_and_a_capacity_button(other_excel):
    seen = seen_in(WORKBOOK, "buttons")
    ((kind, said),) = seen["self-test"]
    assert kind == "news" and "The self-test passed" in said and "OK  Formulas" in said, said
    assert (seen["11"], seen["10"]) == ([[], about(WITH_11_THEATRES)], [[], about(CAPACITY_1)])
    assert other_excel.poll() is None


def test_the_reference_formulas(other_excel):
    seen = seen_in(WORKBOOK, "formulas")
    assert seen["values"] == [about(each) if type(each) in (int, float) else each for *_, each in VALUES]
    assert [type(each) is bool for each in seen["values"]] == [type(each) is bool for *_, each in VALUES]
    assert [row[1] for row in seen["table"][1:]] == about([20.7126, 89.7916, 65.4772, 105.0469, 70])
    assert seen["unknown"]["error"] == VALUE.number and "Hôpital 病院" in seen["unknown"]["why"]
    assert (seen["edited"], seen["servers"]) == (about(WITH_11_THEATRES), 1)
    assert other_excel.poll() is None


@pytest.mark.parametrize("path", [RELEASE_1, RELEASE_2, RELEASE_3], ids=["1", "2", "3"])
def test_an_earlier_releases_workbook(path, other_excel):
    seen = seen_in(path, "one_of_each")
    assert (seen["button"], seen["formula"]) == ([[], about(WITH_11_THEATRES)], about(WITH_11_THEATRES))
    assert other_excel.poll() is None


def test_escape_counts_neither_when_it_is_up_nor_when_excel_is_not_in_front(monkeypatch):
    excel = SimpleNamespace(process_id=-1)
    assert escape_is_pressed(excel) is False
    monkeypatch.setattr(ctypes.windll.user32, "GetAsyncKeyState", lambda key: 0x8001)
    assert escape_is_pressed(excel) is False
