"""The dates, months and quarters at which a list was counted."""

import re
from calendar import month_abbr
from datetime import date

from ...reading.dates import ANY_ORDER, day_readings, split_moment
from ..columns.moments import EXCEL_DAYS
from .bands import words_of

_MONTHS = {name.lower(): number for number, name in enumerate(month_abbr) if name}
_YEAR = r"((?:19|20)\d\d)"
_PERIOD_HEADER = re.compile(r"date|day|week|month|quarter|qtr|year|period|census|as (at|of)")
_OTHER_DATE = re.compile(r"added|referr|listed|decision|due|target|birth|start|booked")


def day_of(label: str, order: str = "day-first") -> int | None:
    """The ordinal of a date, or of the first day of a period such as 2025-07, RTT-July-2025 or 2025/26 Q1."""
    if readings := day_readings(split_moment(label)[0]):
        return readings.get(order, readings.get(ANY_ORDER))
    text = label.lower().removeprefix("rtt").strip(" -")
    if found := re.fullmatch(rf"{_YEAR}(?:[-/ m]?(0[1-9]|1[0-2]))?", text):
        year, month = int(found[1]), int(found[2] or 1)
    elif found := re.fullmatch(rf"(0?[1-9]|1[0-2])[-/.]{_YEAR}", text):
        year, month = int(found[2]), int(found[1])
    elif (found := re.fullmatch(r"([a-z]{3})[a-z]*\W*(?:20)?(\d\d)", text)) and found[1] in _MONTHS:
        year, month = 2000 + int(found[2]), _MONTHS[found[1]]
    elif found := re.fullmatch(rf"(?:q([1-4])\W*)?{_YEAR}(?:[-/]\d\d)?(?:\W*q([1-4]))?", text):
        year, month = int(found[2]), 3 * int(found[1] or found[3] or 1) - 2
    elif text.isdecimal() and len(text) == 5 and EXCEL_DAYS[0] < int(text) < EXCEL_DAYS[1]:
        return date(1899, 12, 30).toordinal() + int(text)
    else:
        return None
    return date(year, month, 1).toordinal()


def days_of(header: str, labels: list[str], order: str) -> list[int] | None:
    """Each label's day, if this column says when the list was counted. Plain numbers need a header to."""
    words = words_of(header)
    if _OTHER_DATE.search(words) or (
        all(len(n) < 8 and n.isdecimal() for n in labels) and not _PERIOD_HEADER.search(words)
    ):
        return None
    days = [day for label in labels if (day := day_of(label, order))]
    return days if days and len(days) == len(labels) else None


def places_in_a_year(header: str, labels: list[str]) -> list[int] | None:
    """Of months or quarters whose year is in another column."""
    if not re.search("month|quarter|qtr", header.lower()):
        return None
    texts = (label.lower().lstrip("q") for label in labels)
    places = [int(text) if text.isdecimal() and len(text) < 3 else _MONTHS.get(text[:3], 0) for text in texts]
    return places if all(places) else None
