"""The changes that would add most planned patients: up to a tenth more of one thing, each solved alone."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Literal, NamedTuple

from ...changes.hospital import changed, larger, scale_stay
from ...changes.vocabulary import OPERATIONS, Subject
from ...scenario import InputError, Scenario
from ...scenario.units import THEATRES, UnitId
from ...solving.program import exceeds
from ..capacity import Most, most_planned

MOST_CHANGES = 3
TENTH = 0.1
# A smaller gain would be shown as 0.0.
_LEAST_GAIN = 0.05

Kind = Literal["spaces", "sessions", "operations", "stays"]


class Gain(NamedTuple):
    """Of more spaces, which are `added`, or else of longer sessions, quicker operations or shorter stays."""

    kind: Kind
    patients: float
    added: Mapping[UnitId, int]


class _Trial(NamedTuple):
    kind: Kind
    make: Callable[[], Scenario]
    added: Mapping[UnitId, int] = {}
    most_gain: float = math.inf


def gains_of_changes(base: Most) -> list[Gain]:
    """The greatest gain first. A change that cannot be among the best is not solved."""
    found: list[Gain] = []
    for trial in sorted(_trials(base), key=lambda each: -each.most_gain):
        if len(found) >= MOST_CHANGES and not exceeds(trial.most_gain, found[MOST_CHANGES - 1].patients):
            break
        with suppress(InputError):  # such as sessions that no longer fit in a day
            gain = _gain(base, trial.make())
            found.append(Gain(trial.kind, gain if gain >= _LEAST_GAIN else 0.0, trial.added))
            found.sort(key=lambda each: -round(each.patients, 4))
    return [*(_with_fewest(base, each) for each in found[:MOST_CHANGES]), *found[MOST_CHANGES:]]


def _gain(base: Most, after: Scenario) -> float:
    """HiGHS starts no process, and both solvers give the same totals."""
    return most_planned(after.with_options(solver="highs").keeping_answers()).planned - base.planned


def _with_fewest(base: Most, gain: Gain) -> Gain:
    """No more spaces than give all of it."""
    added = dict(gain.added)

    def is_enough(unit: UnitId, count: int) -> bool:
        return not exceeds(gain.patients, _gain(base, larger(base.scenario, added | {unit: count})))

    for unit, count in gain.added.items() if gain.patients else ():
        is_straight = not exceeds(count * base.limits.gains.get(unit, math.inf), gain.patients)
        if count > 1 and not is_straight:
            added[unit] = 1 + bisect_left(range(1, count), True, key=partial(is_enough, unit))
    return gain._replace(added=added)


def _trials(base: Most) -> Iterator[_Trial]:
    scenario, limits = base.scenario, base.limits
    for units in [limits.together] if limits.together else [(each,) for each in limits.gains]:
        spaces = (scenario.units[each] for each in units)
        added = {each.id: int(min(max(1, (each.spaces + 5) // 10), each.may_add)) for each in spaces}
        if all(added.values()):
            # Each further space gains no more than the first.
            most = added[units[0]] * limits.gains[units[0]] if limits.gains else math.inf
            yield _Trial("spaces", partial(larger, scenario, added), added, most)
    if THEATRES in limits.gains:
        hours = scenario.session_hours * (1 + TENTH)
        yield _Trial("sessions", lambda: scenario.with_changes(session_hours=hours))
    if any(profile.theatre_hours for profile in scenario.profiles):
        yield _Trial("operations", partial(changed, scenario, {Subject(OPERATIONS): 100 * (1 - TENTH)}))
    if any(profile.ward_hours for profile in scenario.profiles):
        yield _Trial("stays", partial(scale_stay, scenario, 100 * (1 - TENTH)))
