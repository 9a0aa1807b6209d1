"""Theatre sessions by day: what the theatres allow, and how each type's patients divide over the days."""

import math
from collections.abc import Iterator

from ...scenario import Scenario
from ...scenario.checks import Fault
from ...scenario.fields import DAY_NAMES
from ...scenario.words import counted, figure
from ...solving.program import exceeds


def has_timetable(scenario: Scenario) -> bool:
    return any(any(each.timetable) for each in scenario.types)


def cycle_days(scenario: Scenario) -> int:
    """After so many days every type's timetable starts again together."""
    return math.lcm(7, *(len(each.timetable) for each in scenario.types if each.timetable))


def day_name(day: int, days: int) -> str:
    return DAY_NAMES[day % 7] + (f" of week {day // 7 + 1}" if days > 7 else "")


def short_day_name(day: int, days: int) -> str:
    return DAY_NAMES[day % 7][:3] + (f" {day // 7 + 1}" if days > 7 else "")


def theatre_day(scenario: Scenario, day: int) -> float:
    """How much of this day the theatres run: with 4.5 days a week, half of Friday."""
    return min(1.0, max(0.0, scenario.days - day % 7))


def _in_template(scenario: Scenario, day: int) -> float:
    return (scenario.theatres or 0) * scenario.sessions_per_day * theatre_day(scenario, day)


def sessions_allowed(scenario: Scenario, day: int) -> float:
    """Extra sessions lie where the timetable goes beyond the template, and otherwise on Saturday.

    That is unless their days are given.
    """
    if scenario.extra_session_days:
        return _in_template(scenario, day) + scenario.extra_sessions_on(day % 7) * bool(scenario.theatres)
    left, extra = (scenario.extra_sessions or 0) if scenario.theatres else 0, [0.0] * 7
    for at, each in enumerate(range(day - day % 7, day - day % 7 + 7) if left else ()):
        booked = math.fsum(t.timetable[each % len(t.timetable)] for t in scenario.types if t.timetable)
        extra[at] = min(left, max(0.0, booked - _in_template(scenario, each)))
        left -= extra[at]
    extra[DAY_NAMES.index("Saturday")] += left
    return _in_template(scenario, day) + extra[day % 7]


def _over_theatre_days(scenario: Scenario) -> list[float]:
    """Over all days if there are none."""
    return [theatre_day(scenario, day) / scenario.days if scenario.days else 1 / 7 for day in range(7)]


def even_shares(scenario: Scenario) -> list[float]:
    """Of a week's operations, by each day's sessions."""
    if not (scenario.extra_sessions and scenario.theatres):
        return _over_theatre_days(scenario)
    sessions = [_in_template(scenario, day) + scenario.extra_sessions_on(day) for day in range(7)]
    return [each / math.fsum(sessions) for each in sessions]


def day_shares(scenario: Scenario, at: int, days: int) -> list[float]:
    """Each day's patients of one type, as a share of a mean week's."""
    each, profiles = scenario.types[at], (scenario.profiles[n] for n in scenario.profile_ranges[at])
    usual = even_shares if any(profile.theatre_hours for profile in profiles) else _over_theatre_days
    pattern = each.timetable if any(each.timetable) else each.admission_days or usual(scenario)
    weekly = math.fsum(pattern) * 7 / len(pattern)
    return [pattern[day % len(pattern)] / weekly for day in range(days)]


def overbooked_days(scenario: Scenario) -> Iterator[Fault]:
    days = cycle_days(scenario)
    for day in range(days):
        given = {
            index: each.timetable[day % len(each.timetable)]
            for index, each in enumerate(scenario.types)
            if each.timetable
        }
        total, allowed = math.fsum(given.values()), sessions_allowed(scenario, day)
        if not exceeds(total, allowed):
            continue
        most = max(given, key=lambda index: given[index])
        week = day % len(scenario.types[most].timetable) // 7
        if theatre_day(scenario, day):
            cause = f"{counted(scenario.theatres or 0, 'theatre')} can hold {figure(allowed)}"
            remedy = f"Move or remove {figure(total - allowed)}, or add theatres or extra sessions."
        else:
            cause = f"theatres run on {counted(scenario.days, 'day')} a week, from Monday"
            remedy = "Move them, or raise Theatre days a week or Extra sessions."
        has = f"the timetable has {counted(total, 'session', 2)} on {day_name(day, days)}"
        yield (("type", most, "timetable", week, DAY_NAMES[day % 7].lower()), f"{has}, but {cause}. {remedy}")
