"""Formulas and buttons at a large hospital's size.

Only Python's part is timed, through xlwings' own Windows code. Excel's and COM's time is not in it.

A button's call into Excel is one property or method that Python asks of it, which on Windows crosses from one
process to another. Not counted: what the workbook's VBA then does inside Excel, the few calls with which
xlwings finds the workbook, and the status bar's update once a second in a long run.
"""

import statistics
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import hoplite_xl
from benchmarks.measuring import Line, hospital_at, is_quick
from hoplite_xl.planning import capacity
from hoplite_xl.scenario import Scenario
from tests.hospitals import seeded_hospital
from tests.stand_ins.counting import calls_for, input_lines, input_values
from tests.stand_ins.excel import YES, Excel
from tests.stand_ins.windows import udf_server

LEAST_SPEED_UP = 20
FORMULAS = 200
MOST_CALLS = 150
_SEEDS = 5
_PAPER = Path(__file__).parents[1] / "scenarios" / "scenario_1"


def _call(function: str, *arguments: Any) -> Any:
    return udf_server().CallUDF("hoplite_xl.excel.formulas", function, arguments)


def _sent(values: dict[str, Any]) -> str:
    return _call("keep_inputs", input_lines(values), tuple(values.values()))


def _ask(key: str, name: str, *given: Any) -> None:
    answer = _call("calculate_kept", name, key, given)
    if not isinstance(answer, float):
        raise RuntimeError(f"the formula failed, so its time means nothing: {answer}")


def _first_and_later(hospital: Scenario) -> tuple[float, float]:
    values, start = input_values(hospital), time.perf_counter()
    _ask(key := _sent(values), "HOPLITE_CAPACITY")
    middle = time.perf_counter()
    for each in hospital.types:
        _ask(key, "HOPLITE_PATIENTS", each.name)
    return middle - start, (time.perf_counter() - middle) / len(hospital.types)


def _unchanged_inputs() -> Line:
    _first_and_later(seeded_hospital(99))  # so that no import is timed
    turns = [_first_and_later(seeded_hospital(seed)) for seed in range(_SEEDS)]
    first, later = map(statistics.median, zip(*turns, strict=True))
    what = f"A formula with unchanged inputs at 1x ({1000 * later:.2f} ms against {1000 * first:.0f} ms)"
    goal = f"{LEAST_SPEED_UP} times faster than its first call"
    return what, first / later, goal, first / later >= LEAST_SPEED_UP


def solves_for_formulas(hospital: Scenario) -> int:
    """For a sheet of formulas that each ask for another sub type's patients."""
    names = [(each.name, sub.name) for each in hospital.types for sub in each.sub_types][:FORMULAS]
    with patch.object(capacity, "capacity_model", wraps=capacity.capacity_model) as model:
        key = _sent(input_values(hospital))
        for given in names:
            _ask(key, "HOPLITE_PATIENTS", *given)
    return model.call_count


def work_after_edit(excel: Excel, place: str, typed: object) -> tuple[int, int, int]:
    """The VBA's readings of the inputs, its sendings of them, and all of its calls to Python."""
    excel.procedures_run.clear()
    excel.computer.functions_called.clear()
    excel[place] = typed
    called = excel.computer.functions_called
    return excel.procedures_run["DescribeInputs"], called.count("keep_inputs"), len(called)


def _edits() -> list[Line]:
    """The shipped workbook's own VBA, in the tests' stand-in for Excel."""
    excel = Excel()
    asked = (("HOPLITE_PATIENTS", f"Specialty {1 + at % 5}") for at in range(FORMULAS))
    cells = excel.fill(*asked, settled=True)
    read, sent, _ = work_after_edit(excel, "Hospital!B7", 11)
    if not all(isinstance(cell.result, float) for cell in cells):
        raise RuntimeError("a formula failed, so the counts mean nothing")
    *_, called = work_after_edit(excel, "Formulas!H1", 1)
    return [
        (f"Readings of the inputs by {FORMULAS} formulas after an edit to them", read, "one", read == 1),
        ("Sendings of the inputs to Python after that edit", sent, "one", sent == 1),
        ("Calls to Python after an edit elsewhere", called, "none", called == 0),
    ]


def _shared_solve() -> Line:
    solves = solves_for_formulas(seeded_hospital(_SEEDS))
    return f"Capacity solves for {FORMULAS} formulas at 1x", solves, "one", solves == 1


def calls_of_press(excel: Excel, button: str, *answers: object) -> int:
    calls: list[object] = []
    excel.on_call = lambda name, given: None if "HopliteProgress" in str(given[:1]) else calls.append(name)
    if problems := [each for each in excel.press(button, *answers) if each.kind == "problem"]:
        raise RuntimeError(f"{button} failed, so its count means nothing: {problems}")
    return len(calls)


def _calls_into_excel() -> list[Line]:
    small, large = (calls_for("capacity-1", hospital_at(n)) for n in (1, 10))
    # No button does more than Open: it reads and writes every input sheet, and writes every result.
    with tempfile.TemporaryDirectory() as folder:
        hoplite_xl.write_workbook(hoplite_xl.load(_PAPER), Path(folder, "all.xlsm"))
        with patch.object(Path, "home", lambda: Path(folder)):
            most = calls_of_press(
                Excel(Path(folder, "all.xlsm")), "open", next(_PAPER.glob("*.project")), YES
            )
    goal = f"under {MOST_CALLS}"
    return [
        (f"Calls into Excel for Capacity 1 at 10x ({small} at 1x)", large, goal, large < MOST_CALLS),
        ("Calls into Excel for Open, with the paper's usual result sheets", most, goal, most < MOST_CALLS),
    ]


def measure() -> list[Line]:
    """What was measured, the figure, the goal in words, and whether it is met."""
    if is_quick():
        return [_unchanged_inputs(), _shared_solve()]
    return [_unchanged_inputs(), _shared_solve(), *_edits(), *_calls_into_excel()]
