"""How much longer each question takes for ten times the hospital."""

from collections.abc import Callable
from dataclasses import replace

import hoplite_xl
from benchmarks.measuring import Line, best_times, is_quick
from benchmarks.years import hospital_with_lists
from hoplite_xl import Result, Scenario

MOST_GROWTH = 12
_QUESTIONS: dict[str, Callable[[Scenario], Result]] = {
    "Risk": hoplite_xl.risk,
    "Beds by Day": hoplite_xl.beds_by_day,
    "Waiting Lists": hoplite_xl.waiting_lists,
    "Overview": hoplite_xl.overview,
    "Years Ahead": lambda hospital: hoplite_xl.years_ahead(hospital, growth=4, stay_change=-1),
}


def _growth(
    what: str, ask: Callable[[Scenario], Result], small: Scenario, large: Scenario, turns: int
) -> Line:
    def answer(hospitals: list[Scenario]) -> None:
        for each in hospitals:
            ask(each).to_dict()

    # Ten of the small one, as the best of a few short turns would be luckier than the best of long ones.
    # Each is a fresh copy, which has kept nothing.
    ten, one = best_times(
        turns,
        lambda both: answer(both[0]),
        lambda both: answer(both[1]),
        fresh=lambda: ([replace(small) for _ in range(10)], [replace(large)]),
    )
    ratio = 10 * one / ten
    return f"{what}, 10x against 1x", ratio, f"at most {MOST_GROWTH}", ratio <= MOST_GROWTH


def measure() -> list[Line]:
    with_calendar = hospital_with_lists(1), hospital_with_lists(10)
    plain = [replace(each, calendar=()) for each in with_calendar]
    rows = [_growth(what, ask, *plain, 3) for what, ask in _QUESTIONS.items()]
    if is_quick():
        return rows
    for what, is_yearly in (("a year's calendar", False), ("ten years of yearly rows", True)):
        both = [
            replace(each, calendar=[(*row, is_yearly) for row in each.calendar[:4]]) for each in with_calendar
        ]
        rows.append(_growth(f"Waiting Lists with {what}", hoplite_xl.waiting_lists, *both, 1))
    return rows
