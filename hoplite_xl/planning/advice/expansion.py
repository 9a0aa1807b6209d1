"""The theatres with which the targets can be booked, and the cheapest beds with which the hospital holds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ... import progress
from ...changes.calendar import A_YEAR
from ...changes.weeks import weeks_of
from ...scenario import CalendarRow, ImpossibleError, Scenario
from ...scenario.units import THEATRES, UnitId
from ..changes.expansion import cost_of, expanded, for_patients
from ..changes.moves import moved_beds
from ..chosen import chosen_plan
from ..feasibility import at_targets
from ..week.holding import Holding
from ..week.outcomes import OfWeeks
from ..week.seasons import trial_of
from .beds import BedSearch, Found, in_whole_beds
from .judging import Judge, as_it_stands, with_firm_bookings, with_room_to_book

_USUAL_TRIES = 30
# As a share of all theatre sessions.
_SLIVER = 0.0025
_STEPS = (0.25, 0.5, 0.75)
# A month is one of the worst from this part of a limit, and an ordinary one is kept under the second.
_NEAR, _ORDINARY = 0.9, 0.65
# Beds for a season must stay under this part of a limit, or within this factor of beds for the whole year.
_SAFE, _AS_GOOD = 0.75, 1.05


class Held(NamedTuple):
    """`booked` has the patients that it was tried with, and none of the `spaces`.

    `without_beds` is with only the theatres and other resources among them.
    """

    booked: Scenario
    spaces: dict[UnitId, int]
    without_beds: Holding
    holding: Holding
    is_complete: bool = True
    search: BedSearch | None = None

    @property
    def beds(self) -> dict[UnitId, int]:
        return {unit: count for unit, count in self.spaces.items() if self.booked.units[unit].has_beds}

    @property
    def others(self) -> dict[UnitId, int]:
        """The theatres and further resources."""
        return {unit: count for unit, count in self.spaces.items() if not self.booked.units[unit].has_beds}

    @property
    def cost(self) -> float:
        return cost_of(self.booked, self.spaces)


class Seasons(NamedTuple):
    """The beds that are needed in every month, and the months in which the others are."""

    all_year: dict[UnitId, int]
    months: list[str]


def on_average(booked: Scenario) -> tuple[dict[UnitId, int], dict[UnitId, int]]:
    """What its targets lack by the mean model: theatres and further resources, and then beds."""
    today = at_targets(booked)
    try:
        spaces = for_patients(today).spaces
    except ImpossibleError:
        # Where only the beds are out of reach, the search comes as near as it can.
        spaces = {unit: count or 0 for unit, count in today.shortage.spaces.items()}
        others = (booked.units[unit] for unit in spaces if not booked.units[unit].has_beds)
        if any(each.cost is None or not 0 < spaces[each.id] <= each.may_add for each in others):
            raise
    beds = {unit: count for unit, count in spaces.items() if booked.units[unit].has_beds}
    return _without_a_sliver(
        booked, {unit: count for unit, count in spaces.items() if unit not in beds}
    ), beds


def _without_a_sliver(booked: Scenario, others: dict[UnitId, int]) -> dict[UnitId, int]:
    """Nobody builds a theatre for a few minutes a week."""
    if not others.get(THEATRES):
        return others
    fewer = {unit: left for unit, count in others.items() if (left := count - (unit == THEATRES))}
    hospital = expanded(booked, fewer)
    return fewer if at_targets(hospital).shortage.sessions < _SLIVER * hospital.total_sessions else others


def expansion_that_holds(scenario: Scenario) -> Held:
    """Within a budget, beds for the patients who are booked today come before theatres for more."""
    booked, budget = with_room_to_book(with_firm_bookings(scenario)), scenario.options.budget
    judge = Judge(scenario, _USUAL_TRIES)
    others, beds = on_average(booked)
    if budget is None:
        return with_beds(booked, others, beds, judge)
    if (left := budget - cost_of(booked, others)) >= 0:
        found = with_beds(booked, others, beds, judge, left)
        if found.holding.holds or not others:
            return found
    return with_beds(with_firm_bookings(scenario), {}, beds, judge, budget)


def with_beds(
    booked: Scenario,
    others: Mapping[UnitId, int],
    start: Mapping[UnitId, int],
    judge: Judge,
    budget: float | None = None,
    *,
    is_thorough: bool = True,
) -> Held:
    hospital = expanded(booked, others)
    with progress.part(0, 0.1):
        before = as_it_stands(hospital)
    if before.holds:
        return Held(booked, dict(others), before, before)
    with progress.part(0.1, 1):
        search = BedSearch(hospital, judge)
        found = search.cheapest(start, budget=budget, is_thorough=is_thorough)
    after = found.holding if found.beds else before
    return Held(booked, {**others, **found.beds}, before, after, found.is_complete, search)


def steps_to(held: Held) -> list[tuple[int, Holding]]:
    """The beds added, and how the hospital then stands, on the way from none to all of them."""
    found = {0: held.without_beds, sum(held.beds.values()): held.holding}
    for part in _STEPS if held.search and held.is_complete else ():
        assert held.search
        beds = in_whole_beds(part * held.search.as_columns(held.beds).astype(float))
        if int(beds.sum()) not in found:
            found[int(beds.sum())] = held.search.tried(beds, held.search.judge.runs).holding
    return sorted(found.items())


def seasons_of(held: Held) -> Seasons | None:
    """None where that cannot be told, as without a calendar."""
    if not (held.search and held.beds and held.holding.outcomes.months and held.search.judge.has_time()):
        return None
    search, judge = held.search, held.search.judge
    usual = replace(search.scenario, calendar=()).keeping_answers()
    all_year = BedSearch(usual, judge, search).fewest_of(held.beds, _ORDINARY)
    if all_year == held.beds:
        return Seasons(all_year, [])
    limits = search.tried(search.as_columns(all_year), judge.runs).holding.limits
    busy = {
        at
        for limit in limits
        for at, (_, share) in enumerate(limit.shares)
        if share.value > _NEAR * limit.most
    }
    months, runs = held.holding.outcomes.months, 2 * judge.runs
    enough = max(_SAFE, _AS_GOOD * search.tried(search.as_columns(held.beds), runs).holding.strain)
    # Beds that open late inherit a queue, so the season grows until it does as well as the whole year.
    while 0 < len(busy) < len(months) - 1 and judge.has_time():
        season = [months[at] for at in sorted(busy)]
        hospital = _open_only_in(
            season, expanded(search.scenario, all_year), Counter(held.beds) - Counter(all_year)
        )
        if judge.tried(hospital, trial_of(chosen_plan(hospital)), runs).strain <= enough:
            return Seasons(all_year, [each.name for each in season])
        busy = {(at + step) % len(months) for at in busy for step in (-1, 0, 1)}
    return Seasons(held.beds, []) if judge.has_time() else None


def _open_only_in(months: Sequence[OfWeeks], hospital: Scenario, beds: Mapping[UnitId, int]) -> Scenario:
    """As options with dates would give it. A calendar of several years has each year's months."""
    is_yearly = weeks_of(hospital).horizon <= A_YEAR
    rows = [
        CalendarRow(
            month.periods.start + 1,
            month.periods.stop,
            unit,
            hospital.units[unit].spaces + count,
            every_year=is_yearly,
            on_top=True,
        )
        for month in months
        for unit, count in beds.items()
    ]
    return replace(hospital, calendar=(*hospital.calendar, *rows)).keeping_answers()


def moves_that_hold(scenario: Scenario) -> tuple[Scenario, Holding, Found]:
    """The hospital as it is booked, how it stands today, and the beds that each ward gains or gives."""
    booked, forced = with_firm_bookings(scenario), {}
    if any(w.is_out_of_bounds for w in booked.units.wards):
        after = moved_beds(scenario)[0].scenario.units
        forced = {each.id: after[each.id].spaces - each.spaces for each in booked.units.wards}
    with progress.part(0, 0.1):
        today = as_it_stands(booked)
    with progress.part(0.1, 1):
        if today.holds and not forced:
            return booked, today, Found({}, today, True)
        found = BedSearch(booked, Judge(scenario, _USUAL_TRIES)).best_moves(forced)
    return booked, today, found if found.beds else found._replace(holding=today)
