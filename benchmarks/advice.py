"""Advice that is judged by simulation: how long its searches take, and whether it holds."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import hoplite_xl
from benchmarks.district import MORE_OPTIONS, times_ten
from benchmarks.measuring import Line, best_times, is_quick
from hoplite_xl import Result, Scenario
from tests.analyses.advice.hospitals import overfull
from tests.analyses.advice.trial import CHECKS

_LONG = 3_600
_MOST_GROWTH, _LEAST_PERCENT = 40, 95


def _seconds(ask: Callable[[Scenario], Result], hospital: Scenario) -> float:
    """Of the processor, for a copy that has kept nothing."""
    start = time.process_time()
    if ask(replace(hospital)).to_dict().get("is_complete") is False:
        raise RuntimeError("the search stopped at its time limit")
    return time.process_time() - start


def _simulation(hospital: Scenario) -> float:
    (best,) = best_times(2, lambda: hoplite_xl.simulate(replace(hospital)).to_dict(), clock=time.process_time)
    return best


def of_district() -> Iterator[Line]:
    district = hoplite_xl.load(Path(__file__).parents[1] / "scenarios" / "district_hospital")
    busy = hoplite_xl.scale_emergencies(district, 108).with_options(time_limit=_LONG, years=5)
    twelve = replace(busy, what_ifs=(*busy.what_ifs, *MORE_OPTIONS))
    questions = (
        ("Overview", hoplite_xl.overview, busy, 20),
        ("Expansion", hoplite_xl.expand, busy, 60),
        ("Cheapest Package of twelve options", hoplite_xl.cheapest_package, twelve, 100),
        # Without growth, every year would be the first.
        ("Five years ahead", partial(hoplite_xl.years_ahead, growth=2), busy, 150),
    )
    for what, ask, hospital, most in questions[: 2 if is_quick() else None]:
        ratio = _seconds(ask, hospital) / _simulation(busy)
        yield f"{what}, in simulations", ratio, f"at most {most}", ratio <= most


def of_size() -> Iterator[Line]:
    small = overfull(1).with_options(time_limit=_LONG)
    large = replace(times_ten(small), theatres=10 * small.theatres, icu_beds=0, emergency_theatre_hours=None)
    _simulation(small)
    ratio = _seconds(hoplite_xl.expand, large) / _seconds(hoplite_xl.expand, small)
    what = "Expansion of ten small hospitals side by side, against one"
    yield what, ratio, f"at most {_MOST_GROWTH}", ratio <= _MOST_GROWTH


def of_trial() -> Iterator[Line]:
    passes = defaultdict[str, list[bool]](list)
    for seed in range(2 if is_quick() else 20):
        for check in CHECKS:
            for what, has_passed in check(overfull(seed)).items():
                passes[what].append(has_passed)
    for what, each in passes.items():
        least = len(each) * _LEAST_PERCENT / 100
        yield f"{what}, of {len(each)} hospitals", sum(each), f"{_LEAST_PERCENT}% of them", sum(each) >= least


def measure() -> list[Line]:
    return [*of_district(), *(() if is_quick() else of_size()), *of_trial()]
