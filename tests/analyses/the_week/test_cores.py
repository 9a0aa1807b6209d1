"""Several processes: the same answer, from wherever it is asked, and none left behind."""

import multiprocessing
import subprocess
import sys
import time
from pathlib import Path

import numpy
import pytest

from hoplite_xl import progress, simulate
from hoplite_xl.catalogue.answers import Answers
from hoplite_xl.catalogue.formulas import evaluate
from hoplite_xl.chance.simulation.cores import Cores, cores_for
from tests.analyses.the_week.units import harpers_unit, varied_hospital

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[3]
SCRIPT = """
from tests.analyses.the_week.test_cores import shared_out
print("started")
print(shared_out()[0] > 0)
"""


def shared_out(spoil=lambda: None):
    """It dawdles until the other process has made a run. Gives how many, and whether all agree."""
    trial = simulate(
        varied_hospital(1, emergency_variation=10), runs=2, simulated_weeks=2, cores=1
    ).outcomes.trial
    with Cores(2) as cores:
        deadline = time.monotonic() + 120
        while not cores.runs_elsewhere and time.monotonic() < deadline:
            cores.tallies(trial, 4, lambda _: time.sleep(0.02))
        spoil()
        tallies = cores.tallies(trial, 6, lambda _: time.sleep(0.02))
    pairs = (pair for n, each in enumerate(tallies) for pair in zip(each, trial.run(n), strict=True))
    return cores.runs_elsewhere, all(numpy.all(ours == theirs) for ours, theirs in pairs)


@pytest.fixture
def started(monkeypatch):
    processes, start = [], subprocess.Popen

    def recorded(*arguments, **more):
        processes.append(start(*arguments, **more))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    return processes


def test_the_same_seed_gives_the_same_answer_on_any_cores(started):
    elsewhere, is_same = shared_out()
    assert elsewhere > 1
    assert is_same
    answers = [simulate(harpers_unit(50), runs=4, cores=count).to_dict() for count in (1, 3)]
    assert answers[0] == answers[1]
    assert [each.poll() is not None for each in started] == [True] * 3


def test_a_process_that_dies_loses_no_run(started):
    assert shared_out(lambda: started[0].kill())[1]


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    (tmp_path / "plan.py").write_text(f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{SCRIPT}", "utf-8")
    ran = subprocess.run([sys.executable, tmp_path / "plan.py"], capture_output=True, text=True)
    assert (ran.stdout.split(), ran.stderr) == (["started", "True"], "")


def test_stopping_ends_the_other_processes(started):
    shown = []

    def stop(done):
        shown.append(done)
        if done > 0.01:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.shown_by(stop):
        simulate(harpers_unit(50), simulated_weeks=5_000, cores=2)
    assert len(shown) > 2
    assert shown == sorted(shown)
    assert [each.poll() is not None for each in started] == [True]


def test_a_formula_starts_no_process(started, monkeypatch):
    monkeypatch.setattr("hoplite_xl.chance.simulation.cores._PATIENTS_A_CORE", 1)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 1}, raising=False)
    hospital = harpers_unit(50).with_options(runs=2)
    evaluate(Answers(hospital), "HOPLITE_TABLE", ["Simulate"])
    assert not started
    simulate(hospital)
    assert started


def test_a_batchs_worker_keeps_to_its_own_core():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert (pool.apply(cores_for, (1e9, 4)), cores_for(1e9, 4)) == (1, 4)
