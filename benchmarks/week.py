"""The speed of Beds by Day, Level Timetable and the simulation, each beside its baseline in the same run."""

import math
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import hoplite_xl
from benchmarks.measuring import Line, best_runs, best_times, hospital_at, is_quick, peak_gigabytes
from hoplite_xl import Scenario
from hoplite_xl.planning.week.whole_sessions import dealt, with_sessions
from tests.chance.in_simpy import SimPyHospital, weekly_planned

ROOT = Path(__file__).parents[1]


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
    result = hoplite_xl.simulate(hospital, runs=8, cores=1)
    trial, planned = result.outcomes.trial, weekly_planned(result.plan)
    (ours, _), (theirs, counts) = best_runs(
        3,
        lambda: [trial.run(seed) for seed in range(2)],
        lambda: [
            SimPyHospital(hospital, trial.warm_up_weeks, trial.weeks).draw(planned, n) for n in range(2)
        ],
        clock=time.process_time,
    )
    treated = fmean(each["planned_treated"] for each in counts)
    if not math.isclose(treated, result.planned_treated, rel_tol=0.02):
        raise RuntimeError(f"{name} treats {result.planned_treated} a week, but {treated} in SimPy")
    return f"Simulation of {name}, times faster than SimPy", theirs / ours, "at least 5", theirs / ours >= 5


def _two_cores() -> Line:
    hospital = hospital_at(1)
    works = (lambda fresh, cores=cores: hoplite_xl.simulate(fresh, cores=cores).to_dict() for cores in (1, 2))
    (one, first), (two, second) = best_runs(5, *works, fresh=lambda: replace(hospital))
    if first != second:
        raise RuntimeError("two cores give another answer than one")
    return "A year's simulation at 1x, 2 cores against 1", one / two, "at least 1.6", one / two >= 1.6


def _simulated(hospital: Scenario, weeks: int) -> None:
    hoplite_xl.simulate(replace(hospital), runs=4, simulated_weeks=weeks, cores=1).to_dict()


def _tenfold() -> list[Line]:
    small, large = hospital_at(1), hospital_at(10)
    # Ten of the small one, as the best of a few short turns would be luckier than the best of long ones.
    ten, longer, larger = best_times(
        2,
        lambda: [_simulated(small, 52) for _ in range(10)],
        lambda: _simulated(small, 520),
        lambda: _simulated(large, 52),
    )
    base = ten / 10
    rows = [
        (f"Simulation of ten times the {what}, times as long", each / base, "at most 12", each / base <= 12)
        for what, each in (("weeks", longer), ("hospital", larger))
    ]
    commands = ([sys.executable, "-m", "benchmarks.week", weeks] for weeks in ("52", "520"))
    short, long = (float(subprocess.check_output(each, cwd=ROOT)) for each in commands)
    if not math.isnan(short):
        rows.append(
            ("Its peak memory for ten times the weeks", long / short, "under 1.05", long / short < 1.05)
        )
    return rows


def measure() -> list[Line]:
    general = hoplite_xl.load(ROOT / "scenarios" / "general_hospital")
    if is_quick():
        return [*_in_capacity_solves(), against_simpy("the general hospital", general)]
    with_simpy = against_simpy("1x", hospital_at(1)), against_simpy("the general hospital", general)
    return [*_in_capacity_solves(), *with_simpy, _two_cores(), *_tenfold()]


if __name__ == "__main__":  # a process of its own, so that its peak memory is that one simulation's
    _simulated(hospital_at(1), int(sys.argv[1]))
    print(peak_gigabytes())
