"""What is wrong with a row of the calendar or of the What-ifs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..scenario import CalendarRow, InputError, WhatIfRow, fields
from ..scenario.checks import Fault, of_values
from ..scenario.data import ScenarioData
from ..scenario.field_kinds import day_of
from ..scenario.words import quoted
from .calendar import A_YEAR, TEN_YEARS, Row, row_of, week_of
from .vocabulary import RELATIVE, SETTING, Subject, find_subject
from .what_ifs import field_of

_NO_START = "a date needs a start. Fill in Start date on the Hospital sheet, or type the number of the week."
_MOST_PERCENT = 1_000


def faults_of_rows(scenario: ScenarioData) -> list[Fault]:
    return [*_of_calendar(scenario, ()), *_of_what_ifs(scenario)]


def complaint_about(scenario: ScenarioData, further: Iterable[CalendarRow]) -> str | None:
    """Why these rows cannot join the calendar, for rows that come from no file."""
    return next((complaint for _, complaint in _of_calendar(scenario, further)), None)


def _of_calendar(scenario: ScenarioData, further: Iterable[CalendarRow]) -> Iterator[Fault]:
    earlier: dict[Subject, list[Row]] = {}
    for index, row in enumerate((*scenario.calendar, *further)):
        here = ("calendar", index)
        if found := list(of_values(row, here, fields.CALENDAR)):
            yield from found
        elif dates := _of_dates(scenario, row, is_yearly=bool(row.every_year)):
            yield (*here, dates[0]), dates[1]
        else:
            try:
                own = row_of(scenario, row)
            except InputError as error:
                yield (*here, "what"), str(error)
                continue
            if complaint := _of_value(own):
                yield (*here, "value"), complaint
            if not row.on_top and (complaint := _clash(row, own, earlier.setdefault(own.subject, []))):
                yield (*here, "first_week"), complaint


def _of_value(row: Row) -> str | None:
    field = replace(field_of(row.subject), label=fields.CALENDAR["value"].label, required=True)
    return (replace(field, high=_MOST_PERCENT) if row.subject.kind in RELATIVE else field).complaint(
        row.value
    )


def _of_dates(
    scenario: ScenarioData, row: CalendarRow | WhatIfRow, *, is_yearly: bool
) -> tuple[str, str] | None:
    """The key of the cell, and what is wrong with it."""
    given = {"first_week": row.first_week, "last_week": row.last_week}
    if blank := [key for key, when in given.items() if when is None]:
        return blank[0], "a season needs both its first and its last week. Fill this in, or clear the other."
    dated = [key for key, when in given.items() if isinstance(when, str)]
    if dated and not day_of(scenario.start_date):
        return dated[0], _NO_START
    first, last = (week_of(scenario, when) for when in given.values())
    if first > last and not (is_yearly and not dated and first <= A_YEAR):
        if dated:
            return "first_week", f"{row.first_week} is after {row.last_week}. Check the years of both."
        return "first_week", f"the first week ({first}) is after the last ({last}). Change one of them."
    if last > TEN_YEARS:
        return (
            "first_week",
            f"this row ends in week {last:,}, and the last is {TEN_YEARS}. Check it and the start date.",
        )
    if is_yearly and last - first > A_YEAR:
        return "last_week", f"this comes back every year, but lasts {last - first + 1:,} weeks. Shorten it."
    return None


def _clash(row: CalendarRow, own: Row, earlier: list[Row]) -> str | None:
    for other in earlier:
        # Dates and numbered weeks drift apart, which is no slip of the user's.
        until = max(1, own.first, other.first) + A_YEAR if own.period and other.period else TEN_YEARS
        for first, last in other.spans(until + A_YEAR):
            if any(first <= end and start <= last for start, end in own.spans(until)):
                whole = " A date stands for its whole week, from Monday." * isinstance(row.first_week, str)
                return (
                    f"another row already sets {quoted(row.what)} in weeks {first} to {min(last, TEN_YEARS)}."
                    f"{whole} Change the weeks, remove one, or put yes under On top for both to count."
                )
    earlier.append(own)
    return None


def _of_what_ifs(scenario: ScenarioData) -> Iterator[Fault]:
    for at, row in enumerate(scenario.what_ifs):
        here = ("what_if", at)
        if found := list(of_values(row, here, fields.WHAT_IF)):
            yield from found
            continue
        if is_seasonal(row) and (dates := _of_dates(scenario, row, is_yearly=True)):
            yield (*here, dates[0]), dates[1]
        try:
            if find_subject(scenario, row.what) == Subject(SETTING, "weeks"):
                yield (*here, "what"), "options are compared over one period. Remove this row."
        except InputError as error:
            yield (*here, "what"), str(error)


def is_seasonal(row: WhatIfRow) -> bool:
    return row.first_week is not None or row.last_week is not None
