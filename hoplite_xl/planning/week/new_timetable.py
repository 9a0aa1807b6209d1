"""The timetable with the lowest peak, by the fewest moves, that is short of no more beds than today's."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from ... import progress
from ...chance.demand import OPERATION_HOUR
from ...chance.lengths import Floats
from ...placement.plan import Plan
from ...scenario import ImpossibleError, Scenario, SolverError
from ...scenario.units import UnitId
from ...solving.program import TOLERANCE, exceeds
from ..chosen import Chosen
from .census import BedCount, Days, peak_of, shortage_of, units_in
from .levelling import Found, Levelling
from .sessions_by_day import cycle_days, even_shares, has_timetable
from .whole_sessions import Sessions, apportioned, room_by_day

MORNING = OPERATION_HOUR + 1

_MOST_SEARCHES = 8
# In patients without a bed on a mean day. Less than this is no difference.
_NO_SHORTAGE = 1e-4


class Move(NamedTuple):
    type_index: int
    start: int
    end: int
    sessions: float


@dataclass(frozen=True, eq=False)
class Levelled:
    """`gap_percent` is how much lower the peak might be, or None if that is not known.

    The `outcome` is "lowest" for the first timetable that was found, and "safe" for a later one, where
    flatter ones left more patients without a bed. `held` are the units that were kept within their beds in
    the morning, and `busier` has the morning peaks, before and after, of those that were not.
    """

    today: Sessions
    sessions: Sessions
    before: Days
    after: Days
    outcome: Literal["nothing to move", "lowest", "safe", "all worse"] = "nothing to move"
    gap_percent: float | None = 0.0
    is_stopped: bool = False
    has_fewest_moves: bool = True
    held: tuple[UnitId, ...] = ()
    busier: dict[UnitId, tuple[float, float]] = field(default_factory=dict)

    @cached_property
    def moves(self) -> list[Move]:
        return [Move(at, *move) for at in self.sessions for move in _moves(self.today[at], self.sessions[at])]


def _moves(before: Sequence[float], after: Sequence[float]) -> Iterator[tuple[int, int, float]]:
    gains = [now - was for was, now in zip(before, after, strict=True)]
    for start in range(len(gains)):
        for end in range(len(gains)):
            if (count := min(-gains[start], gains[end])) > TOLERANCE:
                gains[start] += count
                gains[end] -= count
                yield start, end, round(count, 9)


def levelled(chosen: Chosen) -> Levelled:
    scenario, plan = chosen.scenario, chosen.plan
    count, (today, room) = BedCount(plan, is_allocated=chosen.kind == "allocation"), _todays_sessions(plan)
    unchanged = Levelled(today, today, count.today, count.today)
    if not any(plan.by_type[at] for at in today):
        return unchanged
    mornings, held = _Mornings(chosen), tuple(count.missed)
    model = Levelling(scenario, count, today, room)
    mornings.hold(model, held)
    if not (first := model.lowest_peak()) and held:
        model, held = Levelling(scenario, count, today, room), ()
        first = model.lowest_peak()
    if not first:
        raise _impossible(scenario)
    found = _no_worse(model, first, unchanged)
    is_moved = found.outcome != "all worse"
    return replace(
        found, held=held, busier=mornings.busier(model.bookings(found.sessions)) if is_moved else {}
    )


def _todays_sessions(plan: Plan) -> tuple[Sessions, list[float]]:
    """Those that may move, and each day's room for them. With no timetable at all, they lie evenly."""
    scenario = plan.scenario
    needed = {
        at: (each.sessions or hours / scenario.usable_session_hours) / scenario.weeks
        for at, (each, hours) in enumerate(zip(scenario.types, plan.theatre_hours_by_type, strict=True))
        if hours > TOLERANCE and not any(each.timetable)
    }
    days = range(cycle_days(scenario))
    if not has_timetable(scenario):
        room = [math.floor(each + TOLERANCE) for each in room_by_day(scenario)]
        shares, totals = even_shares(scenario), apportioned(needed, sum(room))
        return {at: [total * share for share in shares] for at, total in totals.items()}, [
            room[day % 7] for day in days
        ]
    today = {at: each.timetable for at, each in enumerate(scenario.types) if any(each.timetable)}
    left = room_by_day(scenario, math.fsum(needed.values()))
    return today, [
        max(left[day % 7], math.fsum(own[day % len(own)] for own in today.values())) for day in days
    ]


def _impossible(scenario: Scenario) -> ImpossibleError:
    key = ("type",) if scenario.options.max_session_moves is None else ("option", "max_session_moves")
    message = (
        "no timetable of whole sessions keeps to all of the pinned days, the barred days, the most theatres "
        "a day and the most sessions to move. Ease one of them."
    )
    return ImpossibleError(scenario.problems([(key, message)]), scenario.origin.source)


def _no_worse(model: Levelling, first: Found, unchanged: Levelled) -> Levelled:
    """Each timetable that would be shorter of beds than today's is ruled out, with those that are like it."""
    count, most = model.count, shortage_of(unchanged.before) + _NO_SHORTAGE

    def counted_for(each: Found) -> Days:
        return count.wanted(model.bookings(each.sessions))

    found: Found | None = first
    for searches in range(1, _MOST_SEARCHES + 1):
        progress.report(searches / (_MOST_SEARCHES + 1))
        if found is None:
            break
        after = counted_for(found)
        # One that only ties with today's peak may come down to no move at all.
        is_tie = not exceeds(peak_of(unchanged.before), found.solution.objective)
        if (is_tie and has_timetable(count.scenario)) or shortage_of(after) <= most:
            fewest = model.with_fewest_moves(found)
            for each, days in ((fewest, counted_for(fewest)), (found, after)):
                if shortage_of(days) <= most:
                    return replace(
                        unchanged,
                        sessions=each.sessions,
                        after=days,
                        outcome="lowest" if found is first else "safe",
                        gap_percent=_gap(peak_of(days), first.bound),
                        is_stopped=each.is_stopped,
                        has_fewest_moves=each.has_fewest_moves,
                    )
        for days in (after, unchanged.before) if found is first else (after,):
            model.hold_shortage(days, most * count.demand.days)
        found = None
        if model.has_time and searches < _MOST_SEARCHES:
            with suppress(SolverError):  # if the time runs out, today's timetable is the best found
                found = model.lowest_peak()
    return replace(unchanged, outcome="all worse", gap_percent=None, is_stopped=not model.has_time)


def _gap(peak: float, bound: float | None) -> float | None:
    """The bound is the first search's, as the limits on the shortage that later ones add are not exact."""
    return None if bound is None else 100 * (peak - bound) / peak if exceeds(peak, bound) else 0.0


class _Mornings:
    """A count at night does not see day cases, so levelling could pile them on one day unnoticed."""

    def __init__(self, chosen: Chosen) -> None:
        self._scenario = chosen.scenario.with_options(census_hour=MORNING)
        plan = replace(chosen.plan, scenario=self._scenario)
        self._count = BedCount(plan, is_allocated=chosen.kind == "allocation")
        self._is_levelled = chosen.scenario.options.census_hour == MORNING

    def _peak(self, days: Days, unit: UnitId) -> float:
        return max(each.mean for each in days[unit])

    def _most(self, unit: UnitId) -> float:
        """A little above today's, as whole sessions cannot match that exactly."""
        return 1.05 * self._peak(self._count.today, unit) + 0.5

    def hold(self, model: Levelling, units: tuple[UnitId, ...]) -> None:
        """Keep these units within their beds, or else about as busy as today."""
        for unit in units:
            model.keep_under(self._count, unit, max(self._most(unit), self._scenario.units[unit].spaces))

    def busier(self, bookings: Floats) -> dict[UnitId, tuple[float, float]]:
        after = {} if self._is_levelled else self._count.wanted(bookings)
        return {
            unit: (self._peak(self._count.today, unit), peak)
            for unit in units_in(after)
            if exceeds(peak := self._peak(after, unit), self._most(unit))
            and any(each.beds_short for each in after[unit])
        }
