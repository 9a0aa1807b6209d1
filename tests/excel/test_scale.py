"""Work that must not grow with the hospital, counted and not timed."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.excel import MOST_CALLS, solves_for_formulas
from tests.hospitals import seeded_hospital
from tests.stand_ins.counting import calls_for

PRESS = """
import sys, xlwings
before = set(sys.modules)
import hoplite_xl
from tests.stand_ins.counting import calls_for
calls_for("capacity-1", hoplite_xl.load("scenarios/scenario_1"))
print(*set(sys.modules) - before)
"""


def with_mixes_off(scenario):
    """The case mix, and every other sub mix."""

    def halved(each):
        return replace(each, sub_types=tuple(replace(sub, mix=sub.mix / 2) for sub in each.sub_types))

    types = (halved(each) if at % 2 else each for at, each in enumerate(scenario.types))
    return replace(scenario, types=tuple(replace(each, mix=each.mix / 2) for each in types))


@pytest.mark.parametrize("button", ["capacity-1", "keep-allocation", "fix-mix"])
def test_a_press_calls_excel_no_more_often_for_ten_times_the_hospital(button):
    hospitals = [seeded_hospital(1, 21 * times, 338 * times, 30 * times) for times in (1, 10)]
    if button == "fix-mix":
        hospitals = map(with_mixes_off, hospitals)
    small, large = (calls_for(button, each) for each in hospitals)
    assert 0 < large <= small < MOST_CALLS


def test_200_formulas_share_one_solve():
    assert solves_for_formulas(seeded_hospital(77)) == 1


def test_a_capacity_press_loads_only_what_it_needs():
    """Beyond xlwings, which the add-in's own command has loaded already."""
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", PRESS], cwd=root, capture_output=True, text=True, check=True)
    loaded = set(run.stdout.split())
    assert "hoplite_xl.analyses.how_many.capacity" in loaded
    others = {"openpyxl", "pyopenvba", "scipy", "clarabel", "typer", "rich"}
    ours = {f"hoplite_xl.{name}" for name in ("records", "cli", "workbook", "analyses.does_it_fit")}
    assert not loaded & (others | ours)
