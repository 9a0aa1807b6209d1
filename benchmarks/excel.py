"""Formulas and buttons at a large hospital's size.

Only Python's part is measured, through xlwings' own Windows code. Excel's and COM's time is not in it.
"""

import statistics
import time
from typing import Any
from unittest.mock import patch

from benchmarks.measuring import Line, hospital_at
from hoplite_xl.analyses.how_many import capacity
from hoplite_xl.scenario import Scenario
from tests.hospitals import seeded_hospital
from tests.stand_ins.counting import calls_for, input_lines, input_values
from tests.stand_ins.windows import udf_server

LEAST_SPEED_UP = 20
FORMULAS = 200
_SEEDS = 5


def _arguments(hospital: Scenario, name: str, *given: Any) -> tuple[Any, ...]:
    values = input_values(hospital)
    return name, input_lines(values), tuple(values.values()), given


def _seconds_for(arguments: tuple[Any, ...]) -> float:
    server, start = udf_server(), time.perf_counter()
    answer = server.CallUDF("hoplite_xl.excel.formulas", "calculate", arguments)
    seconds = time.perf_counter() - start
    if not isinstance(answer, float):
        raise RuntimeError(f"the formula failed, so its time means nothing: {answer}")
    return seconds


def _unchanged_inputs() -> Line:
    _seconds_for(_arguments(seeded_hospital(99), "HOPLITE_CAPACITY"))  # so that no import is timed
    hospitals = [seeded_hospital(seed) for seed in range(_SEEDS)]
    turns = [[_seconds_for(_arguments(each, "HOPLITE_CAPACITY")) for _ in range(6)] for each in hospitals]
    first = statistics.median(turn[0] for turn in turns)
    later = statistics.median(seconds for turn in turns for seconds in turn[1:])
    what = f"A formula with unchanged inputs at 1x ({1000 * later:.2f} ms against {1000 * first:.0f} ms)"
    goal = f"{LEAST_SPEED_UP} times faster than its first call"
    return what, first / later, goal, first / later >= LEAST_SPEED_UP


def solves_for_formulas(hospital: Scenario) -> int:
    """For a sheet of formulas that each ask for another sub type's patients."""
    names = [(each.name, sub.name) for each in hospital.types for sub in each.sub_types][:FORMULAS]
    with patch.object(capacity, "capacity_model", wraps=capacity.capacity_model) as model:
        for given in names:
            _seconds_for(_arguments(hospital, "HOPLITE_PATIENTS", *given))
    return model.call_count


def _shared_solve() -> Line:
    solves = solves_for_formulas(seeded_hospital(_SEEDS))
    return f"Capacity solves for {FORMULAS} formulas at 1x", solves, "one", solves == 1


def _calls_into_excel() -> Line:
    small, large = (calls_for("capacity-1", hospital_at(n)) for n in (1, 10))
    what = f"Calls into Excel for Capacity 1, 10x against 1x ({large} against {small})"
    return what, large / small, "no more at 10x", large <= small


def measure() -> list[Line]:
    """What was measured, the figure, the goal in words, and whether it is met."""
    return [_unchanged_inputs(), _shared_solve(), _calls_into_excel()]
