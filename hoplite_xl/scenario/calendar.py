"""What a row of the calendar changes, and what is wrong with a calendar."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from . import fields
from .data import ScenarioData
from .errors import InputError
from .field_kinds import day_of
from .fields import Field
from .origin import Key
from .parts import CalendarRow, rows_as
from .units import ICU
from .vocabulary import (
    DELAYS,
    EMERGENCIES,
    OPERATIONS,
    SETTING,
    SPACES,
    STAY,
    Subject,
    find_subject,
    of_patients,
)
from .words import fold, fold_heading, quoted

_NO_START = "a date needs a start. Fill in Start date on the Hospital sheet, or type the number of the week."
_SPACES = replace(fields.CALENDAR["value"], kind="whole")
_PERCENTAGE = replace(fields.CALENDAR["value"], kind="percent", low=2, high=1_000)
# The others would change who is on the lists, or the days of the timetable.
_SETTINGS = {
    key: replace(_SPACES, kind="number", high=600) for key in ("turnaround_minutes", "extra_sessions")
}
_IN_PERCENT = dict.fromkeys((EMERGENCIES, STAY, OPERATIONS), _PERCENTAGE) | {
    DELAYS: replace(_PERCENTAGE, low=0)
}


def rows_of(given: Iterable[Any] | None) -> tuple[CalendarRow, ...]:
    return rows_as(CalendarRow, given, "a calendar is (first week, last week, what, new value)")


def _field_of(subject: Subject) -> Field | None:
    return (
        _SETTINGS.get(subject.name)
        if subject.kind == SETTING
        else ({SPACES: _SPACES} | _IN_PERCENT).get(subject.kind)
    )


def subject_of(scenario: ScenarioData, what: str) -> Subject:
    if fold_heading(what) in (EMERGENCIES, STAY, "icubeds"):
        if any(fold(what) == fold(str(ward.name)) for ward in scenario.wards):
            raise InputError(
                f'{quoted(what)} is also a ward. Write "ward:{what}" for the ward, or rename it.'
            )
        return of_patients(scenario, fold_heading(what)) or Subject(SPACES, ICU)
    if not _field_of(subject := find_subject(scenario, what)):
        raise InputError(
            f"{quoted(what)} cannot change for only some weeks. Make it an option on the What-ifs sheet."
        )
    return subject


def is_of_format_2(scenario: ScenarioData, row: CalendarRow) -> bool:
    kind, unit, _ = subject_of(scenario, row.what)
    return fold_heading(row.what) in (EMERGENCIES, STAY) or (
        kind == SPACES and not unit.startswith("resource:")
    )


def complaint_about(scenario: ScenarioData, further: Iterable[CalendarRow]) -> str | None:
    """Why these rows cannot join the calendar, for rows that come from no file."""
    return next((complaint for _, complaint in faults(scenario, further)), None)


class Change(NamedTuple):
    """A row in weeks."""

    first: int
    last: int
    subject: Subject
    value: float


def monday_of(scenario: ScenarioData, week: int) -> date | None:
    start = day_of(scenario.start_date)
    return start and start + timedelta(7 * (week - 1) - start.weekday())


def _week_of(scenario: ScenarioData, when: int | str) -> int:
    day, monday = day_of(when), monday_of(scenario, 1)
    return (day - monday).days // 7 + 1 if day and monday else int(when)


def _change(scenario: ScenarioData, row: CalendarRow) -> Change:
    first, last = (_week_of(scenario, when) for when in row[:2])
    return Change(first, last, subject_of(scenario, row.what), row.value)


def changes_of(scenario: ScenarioData) -> list[Change]:
    """What lies before the start date is over."""
    changes = (_change(scenario, row) for row in scenario.calendar)
    return [each._replace(first=max(1, each.first)) for each in changes if each.last >= 1]


def faults(scenario: ScenarioData, further: Iterable[CalendarRow] = ()) -> Iterator[tuple[Key, str]]:
    earlier: dict[Subject, list[Change]] = {}
    for index, row in enumerate((*scenario.calendar, *further)):
        described = fields.CALENDAR.values()
        found = {each.key: each.complaint(cell) for each, cell in zip(described, row, strict=True)}
        dated = [key for key in ("first_week", "last_week") if isinstance(getattr(row, key), str)]
        if dated and not day_of(scenario.start_date):
            found[dated[0]] = found[dated[0]] or _NO_START
        if not any(found.values()):
            try:
                change = _change(scenario, row)
                found["value"] = (_field_of(change.subject) or _SPACES).complaint(row.value)
                found["first_week"] = _clash(row, change, earlier.setdefault(change.subject, []))
            except InputError as error:
                found["what"] = str(error)
        yield from ((("calendar", index, key), complaint) for key, complaint in found.items() if complaint)


def _clash(row: CalendarRow, change: Change, earlier: list[Change]) -> str | None:
    if change.first > change.last:
        return f"the first week ({change.first}) is after the last ({change.last}). Change one of them."
    if change.last > (most := fields.CALENDAR["last_week"].high):
        return (
            f"this row ends in week {change.last:,}, and the last is {most:g}. Check it and the start date."
        )
    for other in earlier:
        if other.first <= change.last and change.first <= other.last:
            whole = " A date stands for its whole week, from Monday." * isinstance(row.first_week, str)
            return (
                f"another row already sets {quoted(row.what)} in weeks {other.first} to {other.last}.{whole} "
                "Change the weeks, or remove one."
            )
    earlier.append(change)
    return None
