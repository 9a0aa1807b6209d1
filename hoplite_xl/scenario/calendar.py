"""What a row of the calendar changes, and what is wrong with a calendar."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from . import fields
from .data import ScenarioData
from .errors import InputError
from .field_kinds import as_kept, day_of
from .fields import Field
from .origin import Key
from .parts import CalendarRow
from .units import ICU
from .words import did_you_mean, fold, fold_heading, quoted

IN_PERCENT = EMERGENCIES, STAY = "emergencies", "stay"

_NO_START = "a date needs a start. Fill in Start date on the Hospital sheet, or type the number of the week."
_SPACES = replace(fields.CALENDAR["value"], kind="whole")
_PERCENTAGE = replace(fields.CALENDAR["value"], kind="percent", low=2, high=1_000)


def rows_of(given: Iterable[Any] | None) -> tuple[CalendarRow, ...]:
    try:
        return tuple(CalendarRow(*map(as_kept, row)) for row in given or ())
    except TypeError:
        raise InputError("each row of a calendar is (first week, last week, what, new value).") from None


def value_field(what: object) -> Field:
    return _PERCENTAGE if fold_heading(str(what)) in IN_PERCENT else _SPACES


def subject_of(scenario: ScenarioData, what: str) -> str:
    """EMERGENCIES, STAY, or the id of a unit."""
    word, wards = fold_heading(what), [str(ward.name) for ward in scenario.wards]
    is_a_ward = fold(what) in map(fold, wards)
    if word in (EMERGENCIES, STAY, "icubeds"):
        if is_a_ward:
            raise InputError(
                f'{quoted(what)} is also a ward. Write "ward:{what}" for the ward, or rename it.'
            )
        return ICU if word == "icubeds" else word
    try:
        return scenario.unit_names.find(what)
    except InputError:
        if is_a_ward:
            raise
    words = ["theatres", "icu-beds", EMERGENCIES, STAY]
    advice = did_you_mean(
        what,
        [*words, *wards, *scenario.unit_names.of_resource],
        f"Use {', '.join(words)}, a ward or a further resource.",
    )
    raise InputError(f"there is no ward {quoted(what)}. {advice}")


def complaint_about(scenario: ScenarioData, further: Iterable[CalendarRow]) -> str | None:
    """Why these rows cannot join the calendar, for rows that come from no file."""
    return next((complaint for _, complaint in faults(scenario, further)), None)


class Change(NamedTuple):
    """A row in weeks. `subject` is as `subject_of` gives it."""

    first: int
    last: int
    subject: str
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
    earlier: dict[str, list[Change]] = {}
    for index, row in enumerate((*scenario.calendar, *further)):
        described = (fields.CALENDAR | {"value": value_field(row.what)}).values()
        found = {each.key: each.complaint(cell) for each, cell in zip(described, row, strict=True)}
        dated = [key for key in ("first_week", "last_week") if isinstance(getattr(row, key), str)]
        if dated and not day_of(scenario.start_date):
            found[dated[0]] = found[dated[0]] or _NO_START
        if not any(found.values()):
            try:
                change = _change(scenario, row)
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
