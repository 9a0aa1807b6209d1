"""For each coming year, what today's hospital must add to book its demand and hold."""

from dataclasses import replace

from ... import progress
from ...changes.calendar import A_YEAR, TEN_YEARS
from ...changes.weeks import weeks_of
from ...scenario import CalendarRow, ImpossibleError, Scenario
from ..changes.expansion import expanded
from ..week.simulated import as_things_go
from ..years.ahead import Ahead
from .beds import BedSearch, in_whole_beds
from .expansion import Held, expansion_that_holds, on_average, with_beds
from .judging import Judge, with_room_to_book

_TRIES_A_YEAR = 10


def years_that_hold(scenario: Scenario, ahead: Ahead) -> list[Held | ImpossibleError]:
    """From year 0. Beds that one year needs stay for the next, unless its patients take fewer."""
    years, found = ahead.cases["central"], list[Held | ImpossibleError]()
    judge = Judge(scenario, _TRIES_A_YEAR, len(years))
    for year, needs in enumerate(years):
        last = found[-1] if found else None
        calendar = _calendar_in(scenario, year)
        is_alike = year > 0 and calendar == _calendar_in(scenario, year - 1)
        if last and is_alike and needs is years[year - 1]:
            found.append(last)
            continue
        is_growing = is_alike and needs.plan.ward_hours >= years[year - 1].plan.ward_hours
        with progress.part(year and (year + 2) / (len(years) + 2), (year + 3) / (len(years) + 2)):
            try:
                hospital = ahead.growth.hospital_in(year)
                if calendar != scenario.calendar:
                    hospital = replace(hospital, calendar=calendar).keeping_answers()
                booked = with_room_to_book(as_things_go(hospital))
                found.append(_after(booked, last if isinstance(last, Held) else None, judge, is_growing))
            except ImpossibleError as error:
                found.append(error)
    return found


def _calendar_in(scenario: Scenario, year: int) -> tuple[CalendarRow, ...]:
    """Without the rows that are over by then. A calendar with no yearly row stands for a typical year."""
    weeks, start = weeks_of(scenario), min(year * A_YEAR, TEN_YEARS - 1)
    over = {row.at for row in weeks.rows if weeks.is_yearly and not row.period and row.last <= start}
    return tuple(row for at, row in enumerate(scenario.calendar) if not (year and at in over))


def _after(booked: Scenario, last: Held | None, judge: Judge, is_growing: bool) -> Held:
    if not last:
        return expansion_that_holds(booked.with_all_options(replace(booked.options, budget=None)))
    others, beds = on_average(booked)
    if not (last.beds and last.search):
        return with_beds(booked, others, beds, judge, is_thorough=False)
    search = BedSearch(expanded(booked, others), judge, last.search)
    # The first guess adds what the further patients fill, in the wards that have needed beds so far.
    had = search.as_columns(last.beds)
    more = (search.loads() - last.search.loads()).clip(0)
    start = search.by_unit(had + in_whole_beds(more * (had > 0)))
    found = search.cheapest(start, is_thorough=False, least=last.beds if is_growing else None)
    return Held(booked, others | found.beds, last.without_beds, found.holding, found.is_complete, search)
