"""The compiled simulation and its threads: the same answer however it is run, and nothing left running."""

import itertools
import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import numpy
import pytest

from hoplite_xl import progress, simulate
from hoplite_xl.chance.simulation.cores import cores_for
from hoplite_xl.chance.simulation.engine import Engine
from hoplite_xl.chance.simulation.run import Trial
from tests.analyses.the_week.test_pressure import CALENDAR, pressed, ring
from tests.analyses.the_week.units import harpers_unit
from tests.answers import kinds_of
from tests.chance.uncompiled import without_numba

ROOT = Path(__file__).parents[3]
HOSPITALS = {
    "pressed": pressed(1),
    "calendar": replace(pressed(4), calendar=CALENDAR).with_options(follow_calendar=True),
    "ring": replace(ring(3, escalation_beds=1), emergency_variation=20),
}
each_hospital = pytest.mark.parametrize("hospital", HOSPITALS.values(), ids=HOSPITALS.keys())


class Stop(Exception):
    pass


@pytest.fixture
def workers(monkeypatch):
    """The thread of each run. Where several are expected, the first runs wait for each other."""
    threads, make = [], Trial.run

    def expecting(count):
        together, turns = threading.Barrier(count, timeout=120), itertools.count()

        def recorded(trial, number, report):
            threads.append(threading.current_thread())
            if next(turns) < count:
                together.wait()
            return make(trial, number, report)

        monkeypatch.setattr(Trial, "run", recorded)
        return threads

    return expecting


@each_hospital
@pytest.mark.parametrize("cores", [2, 5])
def test_any_number_of_cores_gives_the_same_answer(hospital, cores, workers):
    alone = simulate(hospital, runs=7, simulated_weeks=15, cores=1).to_dict()
    threads = workers(cores)
    assert simulate(hospital, runs=7, simulated_weeks=15, cores=cores).to_dict() == alone
    assert len(set(threads)) >= cores


@pytest.mark.parametrize("error", [Stop, KeyboardInterrupt])
def test_stopping_through_progress_stops_every_thread(error, workers, monkeypatch):
    simulate(harpers_unit(50), runs=2, simulated_weeks=1)
    threads, shown, finished, through = workers(3), [], [], Engine.through
    monkeypatch.setattr(Engine, "through", lambda *given: [through(*given), finished.append(1)][0])

    def stop(done):
        shown.append((threading.current_thread(), done))
        if done:
            raise error

    with pytest.raises(error), progress.shown_by(stop):
        simulate(harpers_unit(50), runs=1_000, simulated_weeks=5_000, cores=3)
    assert {thread for thread, _ in shown} == {threading.current_thread()}
    assert [each.is_alive() for each in set(threads) - {threading.current_thread()}] == [False] * 2
    assert len(finished) < 100


def test_a_failure_in_another_thread_is_not_lost(workers, monkeypatch):
    def through(*given):
        if threading.current_thread() is not asking:
            raise Stop
        return usual(*given)

    asking, usual = threading.current_thread(), Engine.through
    workers(2)
    monkeypatch.setattr(Engine, "through", through)
    with pytest.raises(Stop):
        simulate(harpers_unit(50), runs=4, cores=2)


@pytest.mark.slow
def test_a_batchs_worker_keeps_to_its_own_core():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert (pool.apply(cores_for, (4,)), cores_for(4)) == (1, 4)


@each_hospital
def test_without_numba_the_figures_are_the_same_and_the_answer_says_why_it_is_slow(hospital, monkeypatch):
    compiled = simulate(hospital, runs=2, simulated_weeks=15)
    assert "uncompiled" not in kinds_of(compiled)
    without_numba(monkeypatch)
    plain = simulate(hospital, runs=2, simulated_weeks=15)
    assert "uncompiled" in kinds_of(plain)
    for ours, theirs in zip(plain.outcomes.tallies, compiled.outcomes.tallies, strict=True):
        assert numpy.array_equal(ours.period_counts[..., :6], theirs.period_counts[..., :6])
    for key, estimate in compiled.outcomes.figures.items():
        assert plain.outcomes.figures[key] == pytest.approx(estimate, rel=1e-9), key


@each_hospital
def test_a_run_that_outgrows_its_table_of_patients_gives_the_same_answer(hospital, monkeypatch):
    def fresh(trial, number, room, *more):
        rooms.add(room)
        return usual(trial, number, room, *more)

    roomy, rooms, usual = simulate(hospital, runs=3, simulated_weeks=15).to_dict(), set(), Trial._fresh
    monkeypatch.setattr(Trial, "_usual_room", 3)
    monkeypatch.setattr(Trial, "_fresh", fresh)
    assert simulate(hospital, runs=3, simulated_weeks=15).to_dict() == roomy
    assert {3, 6, 12, 24} < rooms


def in_a_new_python(script, folder=ROOT, **variables):
    """What it prints, as JSON."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {name: str(value) for name, value in variables.items()}
    ran = subprocess.run(
        [sys.executable, "-c", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    return json.loads(ran.stdout)


_WITHOUT_SIMULATING = """
import json, sys, tempfile
import hoplite_xl, hoplite_xl.cli.app, hoplite_xl.desktop, hoplite_xl.excel.formulas

hospital = hoplite_xl.load("scenarios/general_hospital")
for name in ("capacity", "risk", "beds_by_day", "waiting_lists", "overview"):
    getattr(hoplite_xl, name)(hospital).to_dict()
with tempfile.TemporaryDirectory() as folder:
    hoplite_xl.write_workbook(hospital, folder + "/usual.xlsx")
loaded = [sorted({"numba", "llvmlite"} & {*sys.modules})]
hoplite_xl.simulate(hospital, runs=2, simulated_weeks=1)
print(json.dumps([*loaded, sorted({"numba", "llvmlite"} & {*sys.modules})]))
"""


@pytest.mark.slow
def test_what_does_not_simulate_never_imports_numba():
    assert in_a_new_python(_WITHOUT_SIMULATING) == [[], ["llvmlite", "numba"]]


_SIMULATING = f"""
import json, hoplite_xl, numba

hospital, compiles = hoplite_xl.load({ascii(str(ROOT / "scenarios" / "district_hospital"))}), []
with numba.core.event.install_timer("numba:compile", compiles.append):
    found = hoplite_xl.simulate(hospital, runs=2, simulated_weeks=4)
print(json.dumps({{
    "compiled now": bool(compiles),
    "uncompiled": any(each.kind == "uncompiled" for each in found.said.remarks),
    "treated": found.planned_treated,
    "package": hoplite_xl.__file__,
}}))
"""
_STOPPING_AND_SETTING_UP = """
import json, threading, hoplite_xl
from hoplite_xl import progress
from hoplite_xl.chance.simulation.engine import is_loaded
from hoplite_xl.machine.compiler import compile_ahead

def stop(done):
    if done > 0.1:
        raise TimeoutError

seen, shown = {}, []
try:
    with progress.shown_by(stop):
        hoplite_xl.simulate(hoplite_xl.load("scenarios/scenario_1"), cores=2)
except TimeoutError:
    seen["stopped"] = {"is loaded": is_loaded(), "threads": threading.active_count()}
with progress.shown_by(shown.append):
    print(json.dumps(seen | {"problem": compile_ahead(), "shown": shown}))
"""


@pytest.fixture(scope="module")
def set_up(tmp_path_factory):
    """A cache that set-up has filled, after a first compile was stopped."""
    cache = tmp_path_factory.mktemp("cache")
    seen = in_a_new_python(_STOPPING_AND_SETTING_UP, NUMBA_CACHE_DIR=cache)
    return cache, seen, in_a_new_python(_SIMULATING, NUMBA_CACHE_DIR=cache)


@pytest.mark.slow
def test_a_first_compile_shows_progress_can_be_stopped_and_serves_every_later_process(set_up):
    _, seen, later = set_up
    assert seen["stopped"] == {"is loaded": False, "threads": 1}
    assert seen["problem"] is None
    assert seen["shown"] == sorted(seen["shown"]) and len(set(seen["shown"])) > 10 and seen["shown"][-1] <= 1
    assert not later["compiled now"] and not later["uncompiled"]


@pytest.mark.slow
def test_a_damaged_cache_is_no_error_and_is_mended(set_up, tmp_path):
    cache = shutil.copytree(set_up[0], tmp_path / "cache")
    for each in cache.rglob("*.nb[ic]"):
        each.write_bytes(each.read_bytes()[: each.stat().st_size // 2])
    assert in_a_new_python(_SIMULATING, NUMBA_CACHE_DIR=cache) == set_up[2] | {"compiled now": True}
    assert in_a_new_python(_SIMULATING, NUMBA_CACHE_DIR=cache) == set_up[2]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not take the user's cache from a variable")
def test_a_cache_that_cannot_be_written_is_no_error(tmp_path):
    """A file stands where each of its folders would, which stops an administrator too."""
    package = shutil.copytree(ROOT / "hoplite_xl", tmp_path / "hoplite_xl", ignore=lambda *_: ["__pycache__"])
    (blocked := package / "chance" / "simulation" / "__pycache__").touch()
    seen = in_a_new_python(_SIMULATING, tmp_path, HOME=blocked, XDG_CACHE_HOME=blocked)
    assert Path(seen["package"]).is_relative_to(tmp_path) and not list(tmp_path.rglob("*.nb[ic]"))
    assert seen["compiled now"] and not seen["uncompiled"] and seen["treated"] > 100
