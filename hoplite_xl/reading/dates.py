"""The ways in which a date and a time of day are written."""

import re
from datetime import date

ANY_ORDER = ""
SAS_COLON = 9  # SAS writes 31JAN2025:14:30:00

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:n]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for n in (3, 4, 9)}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* *")
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_NAMED = re.compile(
    r"(?:(?P<before>\d{1,4})(?:st|nd|rd|th)?[-/. ]*)?(?P<month>[a-z]{3,9})[-/. ]*"
    r"(?(before)|(?P<after>\d{1,2})(?:st|nd|rd|th)?[-/., ]),? *(?P<last>\d{1,4})",
    re.ASCII,
)
_COMPACT = re.compile(r"((?:19|2\d)\d{6})[T ]?(\d\d)(\d\d)(\d\d)?(Z?)", re.ASCII)
_DAY_AND_BARE_CLOCK = re.compile(r"(.{6,}) ([0-2]\d)[h.]?([0-5]\d)", re.ASCII)
_CLOCK = re.compile(
    r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"(z|utc|gmt|([+-])([01]\d):?([0-5]\d)?)?",
    re.ASCII,
)
_LAST_SHORT_YEAR_OF_THIS_CENTURY = 68


def split_moment(text: str) -> tuple[str, str]:
    """The text of the date, and the text of the time of day."""
    colon = text.find(":")
    if colon == SAS_COLON and text[2:5].isalpha() and text.count(":") > 1:
        return text[:colon], text[colon + 1 :]
    if colon >= 0:
        cut = max(colon - 2, 0)
        return text[:cut], text[cut:]
    if len(text) > 11 and (compact := _COMPACT.fullmatch(text)):
        return compact[1], f"{compact[2]}:{compact[3]}:{compact[4] or '00'}{compact[5]}"
    if (bare := _DAY_AND_BARE_CLOCK.fullmatch(text)) and day_readings(bare[1]):
        return bare[1], f"{bare[2]}:{bare[3]}"
    return text, ""


def day_readings(text: str) -> dict[str, int]:
    """The day's ordinal under each order that makes a date of the text, or under ANY_ORDER."""
    text = _WEEKDAY.sub("", " ".join(text.lower().split())).removesuffix(" at").rstrip("t, ")
    parts: dict[str, tuple[str, str | int, str]] = {}
    if len(text) == 8 and text.isascii() and text.isdigit():
        parts[ANY_ORDER] = text[:4], text[4:6], text[6:]
    elif numeric := _NUMERIC.fullmatch(text):
        first, _, middle, last = numeric.groups()
        if len(first) == 4:
            parts[ANY_ORDER] = first, middle, last
        else:
            parts = {"day-first": (last, middle, first), "month-first": (last, first, middle)}
            if len(text) == 8 and len(last) == 2:
                parts["year-first"] = first, middle, last
    elif (named := _NAMED.fullmatch(text)) and named["month"] in _MONTHS:
        day, year = named["before"] or named["after"], named["last"]
        if len(day) == 4:
            day, year = year, day
        parts[ANY_ORDER] = year, _MONTHS[named["month"]], day
    return {order: found for order, each in parts.items() if (found := _ordinal(*each))}


def _ordinal(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_SHORT_YEAR_OF_THIS_CENTURY else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def clock_reading(text: str) -> tuple[float, float | None] | None:
    """The seconds since midnight, and the seconds ahead of UTC where a zone is written."""
    found = _CLOCK.fullmatch(" ".join(text.lower().split()).removeprefix("t"))
    if not found:
        return None
    hours, minutes, seconds, half, zone, sign, zone_hours, zone_minutes = found.groups()
    if half and int(hours) > 12:
        return None
    hour = int(hours) % 12 + (12 if half == "p" else 0) if half else int(hours)
    since_midnight = hour * 3600 + int(minutes) * 60 + float((seconds or "0").replace(",", "."))
    if since_midnight > 86_400:
        return None
    ahead = (int(zone_hours or 0) * 3600 + int(zone_minutes or 0) * 60) * (-1 if sign == "-" else 1)
    return since_midnight, ahead if zone else None
