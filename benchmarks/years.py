"""Two years of waiting lists at 1x, beside one capacity solve."""

import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import hoplite_xl
from benchmarks.measuring import Line, best_runs, hospital_at, peak_gigabytes
from hoplite_xl import Scenario


def hospital_with_lists(size: int = 1) -> Scenario:
    """Referrals fill 85% of its capacity, and the calendar divides its two years into 18 stretches."""
    hospital = hospital_at(size).with_options(time_limit=600)
    types = [
        replace(
            each,
            sub_types=[replace(sub, target=None) for sub in each.sub_types],
            target=None,
            waiting=17 * count,
            referrals=0.85 * count,
        )
        for each, count in zip(hospital.types, hoplite_xl.capacity(hospital).plan.by_type, strict=True)
    ]
    a_year = [
        (1, 8, "stay", 108),
        (5, 10, "Ward 3", 0),
        (20, 21, "theatres", 5 * size),
        (30, 33, "icu-beds", hospital.icu_beds // 2),
    ]
    calendar = [
        (first + later, last + later, *change) for later in (0, 52) for first, last, *change in a_year
    ]
    return replace(hospital, types=types, calendar=calendar)


def _whole_answer(hospital: Scenario) -> int:
    found = hoplite_xl.waiting_lists(hospital, by_week=104).to_dict()
    if len(found["weeks"]) <= 104 or not found["soonest_week"]:
        raise RuntimeError("the answer does not follow the lists for two years, or has no soonest week")
    return found["soonest_week"]


def _ratios() -> None:
    hospital = hospital_with_lists()
    capacity, *others = best_runs(
        3,
        lambda each: hoplite_xl.capacity(each).plan.allocation,
        _whole_answer,
        lambda each: _whole_answer(replace(each, calendar=())),
        lambda each: hoplite_xl.years_ahead(each, growth=4, stay_change=-1).to_dict(),
        fresh=lambda: replace(hospital),
    )
    print(*(seconds / capacity[0] for seconds, _ in others), peak_gigabytes())


def measure() -> list[Line]:
    command = [sys.executable, "-m", "benchmarks.years"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE, check=True)
    calendar, plain, years, gigabytes = map(float, done.stdout.split())
    what = "Two years of waiting lists at 1x"
    rows = [
        (f"{what} with a calendar, in capacity solves", calendar, "at most 200", calendar <= 200),
        (f"{what} without one, in capacity solves", plain, "at most 200", plain <= 200),
        ("Five years ahead at 1x, in capacity solves", years, "none", True),
    ]
    if not math.isnan(gigabytes):
        rows.append(("Their peak memory in GB", gigabytes, "under 1", gigabytes < 1))
    return rows


if __name__ == "__main__":  # a process of its own, so that its peak memory is this work's
    _ratios()
