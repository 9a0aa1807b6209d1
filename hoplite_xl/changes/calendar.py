"""The rows of the calendar: what each changes, and in which weeks."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

from ..scenario import CalendarRow, InputError, fields
from ..scenario.data import ScenarioData
from ..scenario.field_kinds import day_of
from ..scenario.units import ICU
from ..scenario.words import fold, fold_heading, quoted
from .vocabulary import (
    DELAYS,
    EMERGENCIES,
    ESCALATION,
    EXTRA_SESSIONS_ON,
    OPERATIONS,
    OUTLIERS,
    SETTING,
    SPACES,
    STAY,
    TARGETS,
    Subject,
    find_subject,
    of_patients,
)
from .what_ifs import field_of, today_of

# Whatever takes over a hundred years counts as never.
LAST_WEEK = 5_200
A_YEAR, TEN_YEARS = 52, int(fields.CALENDAR["last_week"].high)
_A_YEAR_OF_DATES = 365.2425 / 7


class Row(NamedTuple):
    """A row in weeks. It comes back after each `period`, if it has one. `at` is its place in the sheet."""

    first: int
    last: int
    subject: Subject
    value: float
    period: float = 0
    at: int = 0

    def spans(self, until: int = LAST_WEEK) -> Iterator[tuple[int, int]]:
        """Its first and last weeks, each time, from week 1. A row that runs to the last week has no end."""
        is_endless = self.last - self.first + 1 >= A_YEAR if self.period else self.last >= TEN_YEARS
        for year in count():
            later = round(year * self.period)
            if self.first + later > until:
                return
            if (last := until if is_endless else min(self.last + later, until)) >= 1:
                yield max(1, self.first + later), last
            if is_endless or not self.period:
                return


def subject_of(scenario: ScenarioData, what: str) -> Subject:
    if fold_heading(what) in (EMERGENCIES, STAY, "icubeds"):
        if any(fold(what) == fold(str(ward.name)) for ward in scenario.wards):
            raise InputError(
                f'{quoted(what)} is also a ward. Write "ward:{what}" for the ward, or rename it.'
            )
        return of_patients(scenario, fold_heading(what)) or Subject(SPACES, ICU)
    if (subject := find_subject(scenario, what)) == Subject(SETTING, "weeks"):
        raise InputError("the period cannot change for only some weeks. Remove this row.")
    return subject


def monday_of(scenario: ScenarioData, week: int) -> date | None:
    start = day_of(scenario.start_date)
    return start and start + timedelta(7 * (week - 1) - start.weekday())


def week_of(scenario: ScenarioData, when: int | str) -> int:
    day, monday = day_of(when), monday_of(scenario, 1)
    return (day - monday).days // 7 + 1 if day and monday else int(when)


def row_of(scenario: ScenarioData, row: CalendarRow, index: int = 0) -> Row:
    """A yearly row from week 49 to week 8 runs over the year's end, and so has begun already."""
    first, last = (week_of(scenario, when) for when in row[:2])
    is_dated = any(isinstance(when, str) for when in row[:2])
    if row.every_year and not is_dated and last < first <= A_YEAR:
        first -= A_YEAR
    period = (_A_YEAR_OF_DATES if is_dated else A_YEAR) if row.every_year else 0
    return Row(first, last, subject_of(scenario, row.what), row.value, period, index)


def rows_of(scenario: ScenarioData) -> list[Row]:
    return [row_of(scenario, row, index) for index, row in enumerate(scenario.calendar)]


def can_close(subject: Subject) -> bool:
    return subject.kind in (SPACES, ESCALATION, EXTRA_SESSIONS_ON) or subject == Subject(
        SETTING, "extra_sessions"
    )


def within_range(subject: Subject, value: float) -> float:
    field = field_of(subject)
    return min(max(round(value, 9), field.low), field.high)


def carried_calendar(before: ScenarioData, after: ScenarioData) -> tuple[CalendarRow, ...]:
    """Winter's 4 more beds come on top of an option's 10, and what either closes stays closed."""

    def carried(row: CalendarRow) -> CalendarRow:
        subject = subject_of(after, row.what)
        was, now = today_of(before, subject), today_of(after, subject)
        if was is None or now is None or was == now:
            return row
        if can_close(subject) and not (row.value and now):
            return row._replace(value=0)
        return row._replace(
            value=now if subject.kind == OUTLIERS else within_range(subject, row.value + now - was)
        )

    return tuple(map(carried, after.calendar))


def format_of_rows(scenario: ScenarioData) -> int:
    """The oldest format that holds the calendar and the What-ifs."""
    found = [1]
    for row in scenario.calendar:
        kind, name, _ = subject_of(scenario, row.what)
        if len(row) > 4:
            found.append(4)
        elif fold_heading(row.what) in (EMERGENCIES, STAY) or (
            kind == SPACES and "resource:" not in name[:9]
        ):
            found.append(2)
        else:
            is_setting = kind == SETTING and name in ("turnaround_minutes", "extra_sessions")
            found.append(3 if is_setting or kind in (SPACES, EMERGENCIES, STAY, OPERATIONS, DELAYS) else 4)
    for each in scenario.what_ifs:
        is_new = find_subject(scenario, each.what).kind in (TARGETS, ESCALATION, OUTLIERS, EXTRA_SESSIONS_ON)
        found.append(4 if is_new or len(each) > 5 else 3)
    return max(found)
