"""What every simulated recommendation says: how the hospital stands after it, and what it rests on."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ...planning.as_things_are import as_things_are
from ...planning.targets import has_target
from ...planning.week.holding import Holding, Limit
from ...scenario import Scenario
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.units import UnitId
from ...scenario.words import counted, figure, listed
from ..brief import KeyFigure
from ..phrases import spaces_named
from ..result import Column, Filled
from . import holding as held
from .other_reading import of_other_reading
from .outcomes import in_percent

_MOST_NAMED = 4


def opening(today: Holding, is_complete: bool) -> str:
    """Of a headline that is still to get its capital."""
    if not is_complete:
        return "as far as the search got in time, "
    return "in the simulation alone, " * bool(held.far_from_observed(today.outcomes))


def spaces_in_words(scenario: Scenario, spaces: Mapping[UnitId, int]) -> list[str]:
    """Its wordings: unit by unit, and in all."""
    totals = Counter[str]()
    for unit, count in spaces.items():
        totals[scenario.units[unit].space_noun] += count
    in_all = listed([counted(count, noun) for noun, count in totals.items()])
    return [spaces_named(scenario, spaces), in_all][len(spaces) > _MOST_NAMED :]


def change_in_words(before: Holding, after: Holding) -> list[str]:
    """For the end of a headline: what becomes of the share that is furthest over its limit."""
    is_of_waits = before.gravest is before.waits
    old, new = (in_percent((each.waits if is_of_waits else each.cancelled).share) for each in (before, after))
    what, worst = (
        "12-hour waits" if is_of_waits else "cancellations",
        "at worst, " * bool(after.outcomes.months),
    )
    return [f": {worst}{what} go from {old} to {new}", ""] if old != new and not before.holds else [""]


def standing_figures(before: Holding, after: Holding) -> Iterator[KeyFigure]:
    scenario = after.outcomes.scenario
    if scenario.emergency_patients:
        yield held.waits_figure(after, _against(before.waits))
    if scenario.planned_types:
        yield held.cancelled_figure(after, _against(before.cancelled))


def _against(limit: Limit) -> str:
    return f"from {figure(limit.share.rounded, 9)}, limit {figure(limit.most)}"


def standing_columns(scenario: Scenario, of: Callable[[Any], Holding | None]) -> list[Filled]:
    """Without labels for rows that were not simulated."""

    def cell(value: Callable[[Holding], Any]) -> Callable[[Any], Any]:
        return lambda row: (found := of(row)) and value(found)

    worst = ", at worst" * bool(scenario.calendar)
    waits = f"12-hour waits{worst} (%)" * bool(scenario.emergency_patients)
    cancelled = f"Cancelled{worst} (%)" * bool(scenario.planned_types)
    return [
        Column("worst_12_hours_percent", "", is_later=True).of(cell(lambda each: each.waits.share.value)),
        Column("worst_cancelled_percent", "", is_later=True).of(
            cell(lambda each: each.cancelled.share.value)
        ),
        Column("waits_rounded", waits, "value", True).of(cell(lambda each: each.waits.share.rounded)),
        Column("cancelled_rounded", cancelled, "value", True).of(
            cell(lambda each: each.cancelled.share.rounded)
        ),
        Column("holding", "Within the limits", "text", True).of(cell(lambda each: each.verdict)),
    ]


def of_what_still_fails(after: Holding, has_changed: bool = True) -> Iterator[Finding]:
    for each in held.of_failures(after):
        if each.kind == "over-limit":
            yield verdict(
                "still-over",
                f"Even then, {each.text[0].lower()}{each.text[1:]}" if has_changed else each.text,
                is_bad=True,
            )


def of_advice(today: Holding, after: Holding, is_complete: bool) -> Iterator[Finding]:
    options = after.outcomes.scenario.options
    if not is_complete:
        yield warning(
            "time-limit",
            "The search stopped at its time limit, so this is the best that it had found, and may not be "
            "confirmed. Raise the time limit on the Options sheet.",
        )
    yield from filter(None, [held.far_from_observed(today.outcomes)])
    yield from of_other_reading(after)
    yield from held.of_types(after)
    yield from held.of_observed(today.outcomes)
    month = ", in every month" * bool(after.outcomes.months)
    yield note(
        "method",
        f"The limits are {figure(options.long_wait_percent)}% of emergencies waiting over 12 hours for a bed "
        f"and {figure(options.cancelled_percent)}% of planned patients cancelled{month}. The search "
        "simulates "
        "patient by patient, keeps a little in hand for chance, and checks its answer on other patients. It "
        "does not prove that nothing better exists.",
    )
    if any(unit.ceiling_percent < 100 for unit in after.outcomes.scenario.units.with_beds):
        yield assumption(
            "ceilings", "The beds' occupancy ceilings do not count here: the limits take their place."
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
            "A type without a target would fill every new bed, so this keeps to today's patients for "
            f"{listed(blank, 3)}. Type those as targets to simulate it yourself.",
        )
    yield from of_timetable(given, booked)


def of_timetable(given: Scenario, booked: Scenario) -> Iterator[Finding]:
    if any(any(each.timetable) for each in given.types) and not any(
        any(each.timetable) for each in booked.types
    ):
        yield warning(
            "timetable",
            "The timetable has too few sessions for these patients, so this spreads them over the week "
            "without it. Press Timetable for a new one afterwards.",
        )
