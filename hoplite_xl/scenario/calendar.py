"""What a row of the calendar changes, and what is wrong with a calendar."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from . import fields
from .data import ScenarioData
from .errors import InputError
from .fields import Field
from .origin import Key
from .parts import CalendarRow
from .units import ICU, THEATRES, is_ward
from .words import did_you_mean, fold, fold_heading, quoted

IN_PERCENT = EMERGENCIES, STAY = "emergencies", "stay"

_SPACES = replace(fields.CALENDAR["value"], kind="whole")
_PERCENTAGE = replace(fields.CALENDAR["value"], kind="percent", low=2, high=1_000)


def rows_of(given: Iterable[Any] | None) -> tuple[CalendarRow, ...]:
    try:
        return tuple(CalendarRow(*row) for row in given or ())
    except TypeError:
        raise InputError("each row of a calendar is (first week, last week, what, new value).") from None


def value_field(what: object) -> Field:
    return _PERCENTAGE if fold_heading(str(what)) in IN_PERCENT else _SPACES


def subject_of(scenario: ScenarioData, what: str) -> str:
    """EMERGENCIES, STAY, or the id of the theatres, the ICU or a ward."""
    word, wards = fold_heading(what), [str(ward.name) for ward in scenario.wards]
    is_a_ward = fold(what) in map(fold, wards)
    if word in (EMERGENCIES, STAY, "icubeds"):
        if is_a_ward:
            raise InputError(
                f'{quoted(what)} is also a ward. Write "ward:{what}" for the ward, or rename it.'
            )
        return ICU if word == "icubeds" else word
    try:
        unit = scenario.unit_names.find(what)
        if unit in (THEATRES, ICU) or is_ward(unit):
            return unit
    except InputError:
        if is_a_ward:
            raise
    words = ["theatres", "icu-beds", EMERGENCIES, STAY]
    advice = did_you_mean(what, [*words, *wards], f"Use {', '.join(words)} or a ward's name.")
    raise InputError(f"there is no ward {quoted(what)}. {advice}")


def complaint_about(scenario: ScenarioData, further: Iterable[CalendarRow]) -> str | None:
    """Why these rows cannot join the calendar, for rows that come from no file."""
    return next((complaint for _, complaint in faults(scenario, further)), None)


def faults(scenario: ScenarioData, further: Iterable[CalendarRow] = ()) -> Iterator[tuple[Key, str]]:
    earlier: dict[str, list[CalendarRow]] = {}
    for index, row in enumerate((*scenario.calendar, *further)):
        described = (fields.CALENDAR | {"value": value_field(row.what)}).values()
        found = {each.key: each.complaint(cell) for each, cell in zip(described, row, strict=True)}
        if not any(found.values()):
            try:
                found["first_week"] = _clash(row, earlier.setdefault(subject_of(scenario, row.what), []))
            except InputError as error:
                found["what"] = str(error)
        yield from ((("calendar", index, key), complaint) for key, complaint in found.items() if complaint)


def _clash(row: CalendarRow, earlier: list[CalendarRow]) -> str | None:
    if row.first_week > row.last_week:
        return (
            f"the first week ({row.first_week:g}) is after the last ({row.last_week:g}). Change one of them."
        )
    for other in earlier:
        if other.first_week <= row.last_week and row.first_week <= other.last_week:
            weeks = f"weeks {other.first_week:g} to {other.last_week:g}"
            return f"another row already sets {quoted(row.what)} in {weeks}. Change the weeks, or remove one."
    earlier.append(row)
    return None
