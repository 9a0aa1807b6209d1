"""Theatre sessions moved between days, so that the wards' and the ICU's busiest days are less busy."""

import math
from contextlib import suppress
from dataclasses import replace

from ... import progress
from ...chance.demand import OPERATION_HOUR
from ...chance.lengths import Floats
from ...scenario import ImpossibleError, InputError, Scenario, SolverError
from ...scenario.options import RiskPlan
from ...scenario.words import counted, figure, listed
from ...solving.plan import Plan
from ...solving.program import TOLERANCE, exceeds
from ..does_it_fit.plans import chosen_plan
from ..result import Result
from ..what_to_change.share_sessions import SessionShares
from .beds_by_day import Days, counted_when, missed_by_the_count, wanted_by_day
from .levelling import Found, Levelling
from .plan_demand import census_of, require_sound_week
from .sessions_by_day import cycle_days, even_shares, has_timetable
from .timetable_result import Timetable, shortage_of, units_in
from .week_result import week_notes
from .whole_sessions import Sessions, apportioned, breaks_limits, dealt, room_by_day, with_sessions

_MOST_SEARCHES = 8
# In patients without a bed on a mean day. Less than this is no difference.
_NO_SHORTAGE = 1e-4
_MORNING = OPERATION_HOUR + 1
_HOW_TO_KEEP = "To make this the timetable, press Keep Timetable under Fill In (or add -o FILE.project)."
_EVEN_IS_BEST = (
    "there is no timetable yet, and none of whole sessions was found that leaves as few patients without a "
    "bed as exactly even days would. Type today's, or press Fill Timetable, and level that"
)
_NONE_LOWER = "keep the days as they are: no move was found that lowers the peak"
_ALL_WORSE = "keep the timetable as it is: the others that were found would leave more patients without a bed"


def timetable(
    scenario: Scenario,
    *,
    plan: RiskPlan | None = None,
    max_moves: int | None = None,
    census_hour: float | None = None,
) -> Timetable:
    """The timetable with the lowest peak, by the fewest moves, that is short of no more beds than today's."""
    scenario = scenario.with_options(risk_plan=plan, max_session_moves=max_moves, census_hour=census_hour)
    require_sound_week(scenario)
    chosen = scenario.once(chosen_plan)
    census, (today, room) = census_of(chosen.plan), _todays_sessions(chosen.plan)
    before = wanted_by_day(scenario, census, census.demand.bookings)
    notes = (*_notes(chosen.plan, today), *week_notes(chosen.plan), *chosen.notes)
    unchanged = Timetable(scenario, notes, chosen.plan, chosen.name, today, today, before, before)
    if not any(chosen.plan.by_type[at] for at in today):
        return replace(unchanged, why_unchanged="no planned patient has a theatre session to move")
    mornings = _Mornings(chosen.plan)
    model = Levelling(scenario, census, before, today, room)
    held = mornings.hold(model, missed_by_the_count(chosen.plan, before))
    if not (first := model.lowest_peak()) and held:
        model, held = Levelling(scenario, census, before, today, room), []
        first = model.lowest_peak()
    if not first:
        raise _impossible(scenario)
    result = _no_worse(model, first, unchanged)
    warnings = mornings.warnings(model.bookings(result.sessions)) if result.moves else []
    keep = [_HOW_TO_KEEP] if result.moves else []
    return replace(result, notes=(*warnings, *keep, *held, *result.notes))


def with_timetable_of(result: Result) -> Scenario:
    """The scenario with the timetable that an answer of Level Timetable or Share Sessions gives."""
    if isinstance(result, Timetable):
        return result.with_timetable()
    if isinstance(result, SessionShares):
        return with_sessions(result.scenario, dealt(result.scenario, result.sessions_by_type))
    raise InputError(
        "This answer has no timetable to save in a project: `timetable` and `rebalance --what sessions` do. "
        "Write a .xlsx instead."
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


def _no_worse(model: Levelling, first: Found, unchanged: Timetable) -> Timetable:
    """Each timetable that would be shorter of beds than today's is ruled out, with those that are like it."""
    scenario, today = unchanged.scenario, shortage_of(unchanged.before)

    def counted_for(each: Found) -> Days:
        return wanted_by_day(scenario, model.census, model.bookings(each.sessions))

    found: Found | None = first
    for searches in range(1, _MOST_SEARCHES + 1):
        progress.report(searches / (_MOST_SEARCHES + 1))
        if found is None:
            break
        after = counted_for(found)
        # One that only ties with today's peak may come down to no move at all.
        is_tie = not exceeds(unchanged.peak_before, found.solution.objective) and has_timetable(scenario)
        if is_tie or shortage_of(after) <= today + _NO_SHORTAGE:
            fewest = model.with_fewest_moves(found)
            for each, days in ((fewest, counted_for(fewest)), (found, after)):
                if shortage_of(days) <= today + _NO_SHORTAGE:
                    result = replace(
                        unchanged, sessions=each.sessions, after=days, is_stopped=each.is_stopped
                    )
                    return _with_gap(result, each, first.bound, is_first=found is first)
        for days in (after, unchanged.before) if found is first else (after,):
            model.hold_shortage(days, (today + _NO_SHORTAGE) * model.census.demand.days)
        found = None
        if model.has_time and searches < _MOST_SEARCHES:
            with suppress(SolverError):  # if the time runs out, today's timetable is the best found
                found = model.lowest_peak()
    notes, why = unchanged.notes, _ALL_WORSE if has_timetable(scenario) else _EVEN_IS_BEST
    if broken := [
        scenario.types[at].name for at, own in unchanged.today.items() if breaks_limits(scenario, at, own)
    ]:
        notes = (f"[!] It breaks the barred days or the most theatres a day of {listed(broken)}.", *notes)
    return replace(unchanged, notes=notes, why_unchanged=why, gap_percent=None, is_stopped=not model.has_time)


def _with_gap(result: Timetable, found: Found, bound: float | None, *, is_first: bool) -> Timetable:
    """The bound is the first search's, as the limits on the shortage that later ones add are not exact."""
    peak, notes = result.peak_after, []
    gap = None if bound is None else 100 * (peak - bound) / peak if exceeds(peak, bound) else 0.0
    lower = "a lower peak may exist" if gap is None else f"no peak can be more than {figure(gap)}% lower"
    if result.is_stopped:
        notes.append(f"[!] The search stopped at its time limit. This timetable works, and {lower}.")
    elif not is_first and result.moves:
        notes.append(f"Flatter timetables were found, but would leave more patients without a bed; {lower}.")
    elif is_first and gap != 0:
        notes.append(f"This timetable is not proven to be the best, but {lower}.")
    if result.moves and has_timetable(result.scenario) and not found.has_fewest_moves:
        notes.append(
            "Fewer moves may do as well. To see what a few gain, set Most sessions to move (--max-moves)."
        )
    why = "" if result.moves else _NONE_LOWER if is_first else _ALL_WORSE
    return replace(result, notes=(*notes, *result.notes), gap_percent=gap, why_unchanged=why)


def _notes(plan: Plan, today: Sessions) -> list[str]:
    scenario = plan.scenario
    notes = [
        f"Beds are counted at {counted_when(scenario)}, as in Beds by Day. Each type keeps its sessions and "
        "its patients. Surgeons' and staff's days count only through Pinned days and Barred days on the "
        "Patient Types sheet."
    ]
    if today and not has_timetable(scenario):
        notes.append(
            "There is no timetable, so each type gets its Theatre sessions, or else those that the plan "
            "needs, in whole numbers that the theatres can hold. Type today's on the Timetable sheet to get "
            "a list of moves."
        )
    pairs = enumerate(zip(scenario.types, plan.theatre_hours_by_type, strict=True))
    if even := [each.name for at, (each, hours) in pairs if hours > TOLERANCE and at not in today]:
        notes.append(f"Without a timetable, and so left even over the days: {listed(even)}.")
    return notes


class _Mornings:
    """A count at night does not see day cases, so levelling could pile them on one day unnoticed."""

    def __init__(self, plan: Plan) -> None:
        self._scenario = plan.scenario.with_options(census_hour=_MORNING)
        self._census = census_of(replace(plan, scenario=self._scenario))
        self._today = wanted_by_day(self._scenario, self._census, self._census.demand.bookings)
        self._is_levelled = plan.scenario.options.census_hour == _MORNING

    def _peak(self, days: Days, unit: int) -> float:
        return max(each.mean for each in days[unit])

    def _most(self, unit: int) -> float:
        """A little above today's, as whole sessions cannot match that exactly."""
        return 1.05 * self._peak(self._today, unit) + 0.5

    def hold(self, model: Levelling, units: list[int]) -> list[str]:
        """Keep these units within their beds, or else about as busy as today. Returns the note to say so."""
        for unit in units:
            most = max(self._most(unit), self._scenario.units[unit].spaces)
            model.keep_under(self._census, unit, self._today[unit], most)
        names = listed([self._scenario.units[unit].label for unit in units])
        said = (
            f"The count misses the busy hours of {names}, so the patients there at 09:00 are kept within the "
            "beds, or else near today's most."
        )
        return [said] if units else []

    def warnings(self, bookings: Floats) -> list[str]:
        after, worse = wanted_by_day(self._scenario, self._census, bookings), []
        for at in () if self._is_levelled else units_in(after):
            unit, peak = self._scenario.units[at], self._peak(after, at)
            if exceeds(peak, self._most(at)) and any(each.status for each in after[at]):
                peaks = f"from {figure(self._peak(self._today, at), 1)} to {figure(peak, 1)}"
                worse.append(f"{unit.label} ({peaks}, with {counted(unit.spaces, 'bed')})")
        said = (
            f"[!] At 09:00, which was not levelled, the busiest day gets busier in {listed(worse, 3)}. "
            "Compare the timetables in Simulate, or level for that hour (Options sheet, or --hour 9)."
        )
        return [said] if worse else []
