"""The speed of Beds by Day, Level Timetable and the simulation, each beside its baseline in the same run."""

import io
import json
import math
import subprocess
import sys
import tempfile
import time
import zipfile
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import hoplite_xl
from benchmarks.measuring import Line, best_runs, best_times, hospital_at, is_quick, peak_gigabytes
from hoplite_xl import Scenario
from hoplite_xl.planning.week.whole_sessions import dealt, with_sessions
from tests.chance.in_simpy import SimPyHospital, weekly_planned

ROOT = Path(__file__).parents[1]
RELEASE_3 = "965fd95"


def with_timetable(hospital: Scenario) -> Scenario:
    """Each type's sessions lie in a block, as they do where nobody has levelled them."""
    totals = dealt(hospital, [round(each.sessions) for each in hospital.types])
    owners = [at for at, own in sorted(totals.items()) for _ in range(int(sum(own)))]
    a_day = math.ceil(len(owners) / 5)
    days = [owners[start : start + a_day] for start in range(0, 5 * a_day, a_day)]
    return with_sessions(hospital, {at: [day.count(at) for day in days] for at in totals})


def _in_capacity_solves() -> list[Line]:
    hospital = with_timetable(hospital_at(1))
    works = (hoplite_xl.capacity, hoplite_xl.beds_by_day, hoplite_xl.timetable)
    (solve, _), (census, _), (levelling, levelled) = best_runs(3, *works, fresh=lambda: replace(hospital))
    census, levelling, gap = census / solve, levelling / solve, levelled.gap_percent
    if not levelled.peak_after < levelled.peak_before:
        raise RuntimeError("the timetable was not levelled")
    return [
        ("Beds by Day at 1x, in capacity solves", census, "at most 10", census <= 10),
        ("Level Timetable at 1x, in capacity solves", levelling, "at most 200", levelling <= 200),
        ("Level Timetable at 1x, percent above its bound", gap, "at most 1", gap <= 1),
    ]


def against_simpy(name: str, hospital: Scenario) -> Line:
    """The runs alone: both take the same plan, and simulate the same weeks."""
    result = hoplite_xl.simulate(hospital, runs=8, cores=1, follow_calendar=False)
    trial, planned = result.outcomes.trial, weekly_planned(result.plan)
    (ours, _), (theirs, counts) = best_runs(
        3,
        lambda: [trial.run(seed) for seed in range(20)],
        lambda: [
            SimPyHospital(hospital, trial.warm_up_weeks, trial.weeks).draw(planned, n) for n in range(2)
        ],
        clock=time.process_time,
    )
    treated, ratio = fmean(each["planned_treated"] for each in counts), 10 * theirs / ours
    if not math.isclose(treated, result.planned_treated, rel_tol=0.02):
        raise RuntimeError(f"{name} treats {result.planned_treated} a week, but {treated} in SimPy")
    return f"Simulation of {name}, times faster than SimPy", ratio, "about 120", ratio >= 120


def against_release_3(name: str, example: str) -> list[Line]:
    """Both simulate release 3's own example, each in new processes, with the usual runs and weeks."""
    try:
        command = ["git", "archive", "--format=zip", RELEASE_3, "hoplite_xl", "scenarios"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"Left out: {name} against release 3, which needs git and commit {RELEASE_3}.", file=sys.stderr)
        return []
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        script = [
            sys.executable,
            ROOT / "benchmarks" / "simulation_timed.py",
            Path(folder, "scenarios", example),
        ]
        turns = [
            [json.loads(subprocess.check_output(script, cwd=each)) for each in (ROOT, folder)]
            for _ in range(2 if is_quick() else 3)
        ]
    ours, theirs = (
        {key: min(each[key] for each in own) for key in own[0]} for own in zip(*turns, strict=True)
    )
    if not math.isclose(ours["treated"], theirs["treated"], rel_tol=0.01):
        raise RuntimeError(f"{name} treats {ours['treated']} a week, but {theirs['treated']} in release 3")
    runs, answer = (theirs[key] / ours[key] for key in ("runs", "answer"))
    later = ours["start"] - theirs["start"]
    return [
        (f"Simulation of {name}, times faster than release 3", runs, "at least 10", runs >= 10),
        ("The same for Simulate's whole answer", answer, "at least 10", answer >= 10),
        ("A new process's start on it, seconds later than release 3's", later, "at most 1", later <= 1),
    ]


def on_two_cores(name: str, hospital: Scenario) -> Line:
    """By the wall clock, so it needs a machine that is doing nothing else."""
    works = (lambda fresh, cores=cores: hoplite_xl.simulate(fresh, cores=cores).to_dict() for cores in (1, 2))
    (one, first), (two, second) = best_runs(7, *works, fresh=lambda: replace(hospital))
    if first != second:
        raise RuntimeError("two cores give another answer than one")
    return f"Simulate on {name}, 2 cores against 1", one / two, "at least 1.7", one / two >= 1.7


def _simulated(hospital: Scenario, weeks: int) -> None:
    hoplite_xl.simulate(replace(hospital), simulated_weeks=weeks, cores=1).to_dict()


def tenfold(name: str, small: Scenario, large: Scenario) -> list[Line]:
    # Ten of the small one, as the best of a few short turns would be luckier than the best of long ones.
    ten, longer, larger = best_times(
        2,
        lambda: [_simulated(small, 52) for _ in range(10)],
        lambda: _simulated(small, 520),
        lambda: _simulated(large, 52),
        clock=time.process_time,
    )
    ratios = {f"the weeks of {name}": 10 * longer / ten, name: 10 * larger / ten}
    return [
        (f"Simulation of ten times {what}, times as long", n, "at most 12", n <= 12)
        for what, n in ratios.items()
    ]


def _memory() -> list[Line]:
    commands = ([sys.executable, "-m", "benchmarks.week", weeks] for weeks in ("52", "520"))
    short, long = (float(subprocess.check_output(each, cwd=ROOT)) for each in commands)
    row = (
        "A simulation's peak memory for ten times the weeks",
        long / short,
        "under 1.05",
        long / short < 1.05,
    )
    return [] if math.isnan(short) else [row]


def measure() -> list[Line]:
    name, general = "the general hospital", hoplite_xl.load(ROOT / "scenarios" / "general_hospital")
    rows = [
        *_in_capacity_solves(),
        against_simpy(name, general),
        *against_release_3(name, "general_hospital"),
    ]
    if is_quick():
        return rows
    rows += [against_simpy("1x", hospital_at(1)), on_two_cores(name, general)]
    return [*rows, *tenfold("1x", hospital_at(1), hospital_at(10)), *_memory()]


if __name__ == "__main__":  # a process of its own, so that its peak memory is that one simulation's
    _simulated(hospital_at(1), int(sys.argv[1]))
    print(peak_gigabytes())
