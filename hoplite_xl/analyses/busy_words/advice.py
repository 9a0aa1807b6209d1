"""What every simulated recommendation says: how the hospital stands after it, and what it rests on."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ...planning.as_things_are import as_things_are
from ...planning.changes.expansion import expanded
from ...planning.feasibility import at_targets
from ...planning.targets import has_target
from ...planning.week.holding import Holding
from ...planning.week.sessions_by_day import has_timetable
from ...scenario import Scenario
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.units import THEATRES, UnitId
from ...scenario.words import counted, figure, listed, sentence
from ..phrases import spaces_named
from ..result import Column, Filled
from . import holding as held
from .other_reading import of_other_reading
from .outcomes import of_rhythm

MOST_NAMED = 4
# As a multiple of a limit.
_UNLIKELY = 1.1
# As a share of the new theatres' sessions.
_MOSTLY_USED = 0.7


def opening(today: Holding, is_complete: bool) -> str:
    """Of a headline that is still to get its capital."""
    if not is_complete:
        return "best found in time: "
    return "in the simulation, " if held.far_from_observed(today.outcomes) else ""


def spaces_in_all(scenario: Scenario, spaces: Mapping[UnitId, int], more: str = "") -> str:
    """For instance "1 theatre and 13 beds"."""
    totals = Counter[str]()
    for unit, count in spaces.items():
        totals[scenario.units[unit].space_noun] += count
    return listed([counted(count, more + noun) for noun, count in totals.items()])


def spaces_in_words(scenario: Scenario, spaces: Mapping[UnitId, int]) -> str:
    """Unit by unit, unless those are many."""
    return spaces_in_all(scenario, spaces) if len(spaces) > MOST_NAMED else spaces_named(scenario, spaces)


def standing_columns(scenario: Scenario, of: Callable[[Any], Holding | None]) -> list[Filled]:
    """Without labels for rows that were not simulated."""

    def cell(value: Callable[[Holding], Any]) -> Callable[[Any], Any]:
        return lambda row: (found := of(row)) and value(found)

    worst = ", worst month" if scenario.calendar else ""
    waits = f"12-hour waits{worst} (%)" if scenario.emergency_patients else ""
    cancelled = f"Cancelled{worst} (%)" if scenario.planned_types else ""
    return [
        Column("worst_12_hours_percent", "", is_later=True).of(cell(lambda each: each.waits.share.value)),
        Column("worst_cancelled_percent", "", is_later=True).of(
            cell(lambda each: each.cancelled.share.value)
        ),
        Column("waits_rounded", waits, "count", True).of(cell(lambda each: round(each.waits.share.value, 1))),
        Column("cancelled_rounded", cancelled, "count", True).of(
            cell(lambda each: round(each.cancelled.share.value, 1))
        ),
        Column("holding", "", "text", True).of(cell(lambda each: each.verdict)),
        Column("within_limits", "Within the limits", "text", True).of(cell(_within)),
    ]


def _within(holding: Holding) -> str:
    is_unlikely = holding.verdict == "too close to call" and holding.strain > _UNLIKELY
    return "probably not" if is_unlikely else holding.verdict


def of_what_still_fails(after: Holding, has_changed: bool = True) -> Iterator[Finding]:
    for limit in (each for each in after.limits if each.verdict != "yes"):
        said = held.failure_in_words(after, limit)
        yield verdict("still-over", f"Even then, {said}" if has_changed else sentence(said), is_bad=True)


def the_limits(holding: Holding) -> Finding:
    scenario, parts = holding.outcomes.scenario, []
    if scenario.planned_types:
        parts.append(f"{figure(holding.cancelled.most)}% of planned patients are cancelled for lack of a bed")
    if scenario.emergency_patients:
        parts.append(f"{figure(holding.waits.most)}% of emergencies wait over 12 hours for a bed")
    month = "in any month, " if holding.outcomes.months else ""
    return note(
        "context", f"Within the limits means that {month}no more than {' and no more than '.join(parts)}."
    )


def of_advice(today: Holding, after: Holding, is_complete: bool) -> Iterator[Finding]:
    if not is_complete:
        yield warning(
            "time-limit",
            "The search ran out of time, so this is the best that it had found, and it may not have been "
            "checked. Raise the time limit on the Options sheet.",
        )
    yield from filter(None, [held.far_from_observed(today.outcomes)])
    yield from of_other_reading(after)
    yield from held.of_types(after)
    yield from held.of_observed(today.outcomes)
    yield from of_rhythm(after.outcomes.scenario, assumption)
    yield the_limits(after)
    yield note(
        "method",
        "The search simulates patient by patient, keeps a small margin for chance, and checks its answer on "
        "a fresh set of patients. It does not prove that nothing better exists. The limits are on the "
        "Options sheet.",
    )
    if any(unit.ceiling_percent < 100 for unit in after.outcomes.scenario.units.with_beds):
        yield assumption(
            "ceilings", "The wards' occupancy ceilings are not used here, as the limits take their place."
        )


def of_bookings(given: Scenario, booked: Scenario) -> Iterator[Finding]:
    """Where the advice was tried with other bookings than the inputs would give."""
    weekly = booked.by_type(as_things_are(booked).targets)
    pairs = zip(given.types, weekly, strict=True)
    if blank := [
        f"{each.name} ({figure(count * given.weeks, 1)})"
        for each, count in pairs
        if not (each.has_only_emergencies or has_target(each))
    ]:
        yield warning(
            "no-target",
            f"There is no target for {listed(blank, 3)}, so these results keep to today's patients, given in "
            "brackets. Type those as targets, or the new beds will be filled with more.",
        )
    yield from of_timetable(given, booked)


def of_timetable(given: Scenario, booked: Scenario) -> Iterator[Finding]:
    if has_timetable(given) and not has_timetable(booked):
        yield warning(
            "timetable",
            "The timetable has too few sessions for these patients, so these results spread them evenly "
            "over the week. Afterwards, clear the Timetable sheet, or press Fill Timetable for a new one.",
        )


def of_calendar_rows(
    before: Scenario, spaces: Mapping[UnitId, int], when: str = "When you type these in"
) -> Iterator[Finding]:
    """A row of the calendar gives a whole number of beds, and would take the new ones away again."""
    pairs = zip(before.calendar, expanded(before, spaces).calendar, strict=True)
    changes = (
        f"{old.what} from {figure(old.value)} to {figure(new.value)}"
        for old, new in pairs
        if old.value != new.value
    )
    if rows := list(dict.fromkeys(changes)):
        said = f"{when}, also change the Calendar sheet: {listed(rows, 5, 'the other rows alike')}."
        yield warning("calendar-rows", said)


def of_spare_sessions(booked: Scenario, spaces: Mapping[UnitId, int]) -> Iterator[Finding]:
    """Only whole theatres are added, however few sessions are lacking."""
    if not spaces.get(THEATRES):
        return
    needed, added = (
        at_targets(booked).shortage.sessions,
        expanded(booked, spaces).total_sessions - booked.total_sessions,
    )
    if 0 < needed < _MOSTLY_USED * added:
        said = (
            f"The targets need only {figure(needed, 1)} of the {counted(added, 'new theatre session')}, so "
            "extra lists may be cheaper. Try them on the What-ifs sheet."
        )
        yield verdict("sessions", said)
