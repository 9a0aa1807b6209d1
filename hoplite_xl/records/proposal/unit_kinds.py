"""What a unit's name suggests that it is. Only proposals and cautions rest on this."""

import re

_PATTERNS = {
    "icu_units": r"\b([a-z]{0,3}icu|ccu|itu)\d*\b|intensive|critical care",
    "left_out_units": r"emergency (dep|room)|^(ed|er|a&e|emergency|unknown|recovery)$|lounge|\bpacu\b",
    "theatre_units": r"theat(re|er)|operating|^(or|ot) ?\d*$",
}


def likely_kind(unit: str) -> str | None:
    """The list of a mapping in which this unit probably belongs, or None for a ward."""
    name = unit.casefold().replace("_", " ")
    return next((key for key, pattern in _PATTERNS.items() if re.search(pattern, name)), None)
