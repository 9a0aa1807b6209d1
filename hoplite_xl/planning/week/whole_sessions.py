"""Whole sessions for each type and day: a first timetable, and the scenario with one as its input."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...scenario import ImpossibleError, PatientType, Scenario
from ...scenario.days import days_in
from ...scenario.fields import MOST_CYCLE_WEEKS
from ...solving.program import TOLERANCE, exceeds
from .sessions_by_day import even_shares, sessions_allowed

# By type, its sessions on each day of its own cycle.
Sessions = Mapping[int, Sequence[float]]


def with_sessions(scenario: Scenario, sessions: Sessions) -> Scenario:
    """Any other type is left without a timetable."""
    types = (replace(each, timetable=tuple(sessions.get(at, ()))) for at, each in enumerate(scenario.types))
    return replace(scenario, types=tuple(types))


def room_by_day(scenario: Scenario, others: float = 0.0) -> list[float]:
    """The sessions that are left when emergencies, and so many others a week, take theirs evenly."""
    taken = scenario.emergency_sessions / scenario.weeks + others
    return [
        max(0.0, sessions_allowed(scenario, day) - taken * share)
        for day, share in enumerate(even_shares(scenario))
    ]


def most_on(scenario: Scenario, each: PatientType, day: int) -> float:
    if day % 7 in days_in(each.barred_days):
        return 0.0
    theatres = math.inf if each.max_theatres_a_day is None else each.max_theatres_a_day
    return theatres * (scenario.sessions_per_day or 1)


def breaks_limits(scenario: Scenario, at: int, sessions: Sequence[float]) -> bool:
    return any(
        exceeds(count, most_on(scenario, scenario.types[at], day)) for day, count in enumerate(sessions)
    )


def apportioned(wanted: Mapping[int, float], room: int) -> dict[int, int]:
    """Rounded up if there is room. Otherwise those furthest above their share give way, 1s last."""
    scale = min(1.0, room / (math.fsum(wanted.values()) or 1))
    given = {at: math.ceil(count * scale - TOLERANCE) for at, count in wanted.items()}
    for _ in range(sum(given.values()) - room):
        given[max(given, key=lambda at: (given[at] > 1, given[at] - wanted[at] * scale))] -= 1
    return {at: count for at, count in given.items() if count > 0}


def dealt(scenario: Scenario, by_type: Sequence[int]) -> Sessions:
    """A period's sessions, spread evenly, on the shortest cycle that keeps them whole, or else rounded."""
    weekly = {at: count / scenario.weeks for at, count in enumerate(by_type) if count}
    cycles = range(1, MOST_CYCLE_WEEKS + 1)
    weeks = next(
        (n for n in cycles if all(abs(n * each - round(n * each)) < TOLERANCE for each in weekly.values())), 1
    )
    free = [math.floor(sessions_allowed(scenario, day) + TOLERANCE) for day in range(7 * weeks)]
    totals = apportioned({at: weeks * each for at, each in weekly.items()}, sum(free))
    if not totals:
        raise ImpossibleError(
            "There is no session to put on a timetable. Check the targets and the theatres."
        )
    most = {at: [most_on(scenario, scenario.types[at], day) for day in range(len(free))] for at in totals}
    found = {at: [0] * len(free) for at in totals}
    # Those with the least choice go first. A limit gives way only if no day within it is free.
    for at in sorted(totals, key=lambda at: (sum(map(min, most[at], free)) - totals[at], at)):
        own = found[at]
        for _ in range(totals[at]):
            day = min(
                (day for day, left in enumerate(free) if left),
                key=lambda day: (own[day] + 1 > most[at][day], own[day], -free[day], day % 7),
            )
            own[day] += 1
            free[day] -= 1
    return found
