"""The models' speed on synthetic hospitals, each beside its baseline in the same run."""

import math
import subprocess
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import hoplite_xl
from benchmarks.measuring import Line, best_runs, hospital_at, is_quick, peak_gigabytes
from hoplite_xl import Scenario

_REPEATS = {1: 9, 10: 3, 100: 2}
_WORK: dict[str, Callable[[Scenario], float]] = {
    "Capacity": lambda hospital: _with_allocation(hoplite_xl.capacity(hospital)).planned_patients,
    "Linear best fit": lambda hospital: _fit(hospital, "linear"),
    "Squared best fit": lambda hospital: _fit(hospital, "squared"),
}


def _unhurried(size: int) -> Scenario:
    return hospital_at(size).with_options(time_limit=600)


def literal_capacity(hospital: Scenario) -> float:
    """Equations (8) to (15) and the emergencies, written out directly in PuLP and solved by CBC."""
    import pulp

    problem = pulp.LpProblem("literal", pulp.LpMaximize)
    total = problem.add_variable("total", 0)
    problem.setObjective(total + 0)
    use, of_types = defaultdict(list), []
    for g, each in enumerate(hospital.types):
        of_types.append(problem.add_variable(f"n_{g}", 0))
        of_subs = [problem.add_variable(f"n_{g}_{p}", 0) for p in range(len(each.sub_types))]
        for p, sub in enumerate(each.sub_types):
            activities = (
                (sub.theatre_hours, ["OT"]),
                (sub.theatre_hours + sub.ward_hours, sub.wards),
                (sub.icu_hours, ["ICU"]),
            )
            for k, (hours, areas) in enumerate(activities):
                placed = [problem.add_variable(f"b_{g}_{p}_{k}_{w}", 0) for w in range(len(areas))]
                problem += of_subs[p] == pulp.lpSum(placed)
                for area, patients in zip(areas, placed, strict=True):
                    use[area].append(hours * patients)
                if sub.emergencies:
                    areas = [*areas, "Emergency theatres"] if k == 0 else areas
                    urgent = [problem.add_variable(f"e_{g}_{p}_{k}_{w}", 0) for w in range(len(areas))]
                    problem += pulp.lpSum(urgent) == sub.emergencies
                    for area, patients in zip(areas, urgent, strict=True):
                        use[area].append(hours * patients)
            problem += of_subs[p] >= sub.mix / 100 * of_types[g]
        problem += of_types[g] == pulp.lpSum(of_subs)
        problem += of_types[g] >= each.mix / 100 * total
    problem += total == pulp.lpSum(of_types)
    for unit in hospital.units:
        problem += pulp.lpSum(use[unit.name]) <= unit.available_hours
    problem += pulp.lpSum(use["Emergency theatres"]) <= hospital.emergency_theatre_hours
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        problem.solve(pulp.PULP_CBC_CMD(msg=False))
    return total.value()


def _with_allocation(result):
    if not result.plan.allocation:
        raise RuntimeError("the answer has no allocation")
    return result


def _fit(hospital: Scenario, metric: str) -> float:
    return _with_allocation(hoplite_xl.fit(hospital, targets="sub-type", metric=metric)).deviation


def _gains(hospital: Scenario) -> list[float]:
    return [row["gain"] for row in hoplite_xl.bottlenecks(hospital).report.table("resources").records()]


def _race(hospital: Scenario, repeats: int, *works: Callable) -> list[tuple[float, object]]:
    return best_runs(repeats, *works, fresh=lambda: replace(hospital))  # without what an earlier run cached


def _require_same(what: str, ours: float, baseline: float, within: float = 1e-6) -> None:
    if not math.isclose(ours, baseline, rel_tol=within, abs_tol=within):
        raise RuntimeError(f"{what} is {ours}, but its baseline gives {baseline}")


def _against_literal(size: int, least: float) -> Line:
    ours, literal = _race(_unhurried(size), _REPEATS[size], _WORK["Capacity"], literal_capacity)
    _require_same(f"Capacity at {size}x", ours[1], literal[1])
    ratio = literal[0] / ours[0]
    return f"Capacity at {size}x, times faster than literal", ratio, f"at least {least:g}", ratio >= least


def _squared_against_linear(size: int) -> Line:
    hospital = _unhurried(size)
    squared, linear = _race(hospital, _REPEATS[size], _WORK["Squared best fit"], _WORK["Linear best fit"])
    by_highs = _fit(hospital.with_options(solver="highs"), "linear")
    _require_same(f"The linear best fit at {size}x", linear[1], by_highs)
    unmet = hoplite_xl.fit(hospital, targets="sub-type").table("sub_types")["unmet"]
    if squared[1] > (unmet**2).sum():
        raise RuntimeError(f"at {size}x, the linear best fit has smaller squares than the squared one")
    ratio = squared[0] / linear[0]
    return f"Squared best fit at {size}x, times the linear one's time", ratio, "at most 2", ratio <= 2


def _all_gains() -> Line:
    hospital = _unhurried(1)
    gains, one_solve = _race(hospital, _REPEATS[1], _gains, _WORK["Capacity"])
    larger = [
        hospital.with_changes(theatres=hospital.theatres + 1),
        hospital.with_changes(icu_beds=hospital.icu_beds + 1),
        *(hospital.with_changes(beds={ward.name: ward.beds + 1}) for ward in hospital.wards),
    ]
    base = literal_capacity(hospital)
    for gain, each in zip(gains[1], larger, strict=True):
        # PuLP reads CBC's answer to eight digits, and a gain is the difference of two.
        _require_same("A gain", gain, literal_capacity(each) - base, 1e-4)
    ratio = gains[0] / one_solve[0]
    return "All bottleneck gains at 1x, in capacity solves", ratio, "at most 10", ratio <= 10


def _at_100x(name: str) -> list[Line]:
    command = [sys.executable, "-m", "benchmarks.solving", name]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE, check=True)
    ratio, gigabytes = map(float, done.stdout.split())
    rows = [(f"{name} at 100x, times its time at 10x", ratio, "at most 25", ratio <= 25)]
    if not math.isnan(gigabytes):
        rows.append((f"{name} at 100x, peak memory in GB", gigabytes, "under 1", gigabytes < 1))
    return rows


def _scale_up(name: str) -> None:
    small, large = (_race(_unhurried(size), _REPEATS[size], _WORK[name])[0][0] for size in (10, 100))
    print(large / small, peak_gigabytes())


def measure() -> list[Line]:
    """Rows of what was measured, the figure, its goal in words, and whether that is met."""
    if is_quick():
        return [_against_literal(1, 1.5), _squared_against_linear(1), _all_gains()]
    rows = [_against_literal(1, 1.5), _against_literal(10, 4)]
    rows += [row for name in _WORK for row in _at_100x(name)]
    return [*rows, _squared_against_linear(1), _squared_against_linear(10), _all_gains()]


if __name__ == "__main__":  # a process of its own, so that its peak memory is that one work's
    _scale_up(sys.argv[1])
