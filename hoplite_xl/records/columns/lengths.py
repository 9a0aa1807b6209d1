"""Lengths of time that carry their own unit, and numbers that are only a bound."""

import re

_CLOCK = re.compile(r"(?:(\d{1,4})(?: ?d| days?,?)? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_AMOUNT = r"(\d{1,7}(?:\.\d+|,\d\d?)?)"
_WORDS = re.compile(
    rf"(?:{_AMOUNT} ?d(?:ays?)?,? ?)?(?:{_AMOUNT} ?h(?:(?:ou)?rs?)?,? ?)?"
    rf"(?:{_AMOUNT} ?m(?:in(?:ute)?s?)? ?)?(?:{_AMOUNT} ?s(?:ec(?:ond)?s?)?)?",
    re.ASCII,
)
_ISO = re.compile(rf"p(?:{_AMOUNT}d)?(?:t(?:{_AMOUNT}h)?(?:{_AMOUNT}m)?(?:{_AMOUNT}s)?)?", re.ASCII)
_HOURS_IN = (24, 1, 1 / 60, 1 / 3600)
_AT_LEAST = re.compile(r"(?:>=?|≥|over|more than) ?(.+)|(.+?) ?(?:\+|or more|(?:and|or) over)( days)?")
_UNDER = re.compile(r"(?:<=?|≤|under|less than) ?(.+)")


def stated_hours(text: str) -> float | None:
    """The hours in 1:30, 1 day 06:00:00, 2h 30m or PT30H."""
    text = text.lower()
    found = _CLOCK.fullmatch(text) or _WORDS.fullmatch(text) or _ISO.fullmatch(text)
    if not found or not any(found.groups()):
        return None
    amounts = (float((each or "0").replace(",", ".")) for each in found.groups())
    return sum(amount * hours for amount, hours in zip(amounts, _HOURS_IN, strict=True))


def bound_in(text: str) -> tuple[str, float] | None:
    """The number in "120+" or "<5", and the share of it that is counted."""
    text = text.lower()
    if found := _AT_LEAST.fullmatch(text):
        return found[1] or found[2] + (found[3] or ""), 1
    return (found[1], 0.5) if (found := _UNDER.fullmatch(text)) else None
