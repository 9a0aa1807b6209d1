"""Days of the week as people list them: "Mon, Wed", "Monday to Thursday" or "all"."""

import re

from .errors import InputError
from .fields import DAY_NAMES
from .words import fold, quoted

_RANGE = re.compile(r"\s*[-–]\s*|\s+to\s+")
_BETWEEN = re.compile(r"\band\b|[\s,;/&+.]")


def days_in(text: str | None) -> frozenset[int]:
    """Monday is 0."""
    words = _RANGE.sub("-", fold(text or ""))
    if words in ("all", "all days", "every day"):
        return frozenset(range(7))
    days: set[int] = set()
    for part in filter(None, _BETWEEN.split("" if words == "none" else words)):
        first, dash, last = part.partition("-")
        start, end = _day(first, text), _day(last if dash else first, text)
        days.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    return frozenset(days)


def _day(word: str, text: str | None) -> int:
    for day, name in enumerate(DAY_NAMES):
        if len(word) > 1 and f"{name.lower()}s".startswith(word):
            return day
    raise InputError(f'{quoted(text)} is not a list of days. Write, say, "Mon, Wed", "Mon to Thu" or "all".')
