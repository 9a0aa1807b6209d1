"""The values of a sweep, and the ways to write them."""

import math
import re
from collections.abc import Iterable

from ...changes.vocabulary import DELAYS, EMERGENCIES, LEAVE_EARLIER, MOVE, SETTING
from ...changes.what_ifs import WhatIf
from ...scenario import InputError, Scenario
from ...scenario.words import quoted

MOST_VALUES = 200

_NUMBER = r"\d{1,9}(?:\.\d+)?|\.\d+"
_RANGE = re.compile(rf"({_NUMBER})%? ?(?:to|\.\.|:|-|–) ?({_NUMBER})%?(?: ?(?:by|step|:) ?({_NUMBER})%?)?")
_USUAL: dict[str, tuple[float, ...]] = {
    EMERGENCIES: (90, 95, 100, 105, 110, 115, 120),
    DELAYS: (0, 25, 50, 75, 100, 125),
    MOVE: (0, 10, 20, 30, 40, 50),
    LEAVE_EARLIER: (0, 1, 2, 3, 4, 6),
    "days": (3, 4, 5, 6, 7),
    "occupancy": (75, 80, 85, 90, 95, 100),
    "emergency_theatre_hours": (0, 20, 40, 56, 84, 112, 168),
    "turnaround_minutes": (0, 5, 10, 15, 20, 25, 30),
    "extra_sessions": (0, 2, 4, 6, 8, 10),
}


def values_of(scenario: Scenario, swept: WhatIf, given: str | Iterable[float] | None) -> tuple[float, ...]:
    if swept.is_relative and isinstance(given, str) and ("+" in given or given.strip().startswith("-")):
        given = _as_percentages(given)
    values = (
        _usual(scenario, swept)
        if given is None
        else _parsed(given)
        if isinstance(given, str)
        else tuple(given)
    )
    if not 0 < len(values) <= MOST_VALUES:
        raise InputError(f"a sweep takes from 1 to {MOST_VALUES} values of {swept.field.noun}. Change them.")
    for value in values:
        if complaint := swept.field.complaint(value):
            raise InputError(f"in the sweep, {complaint}")
    return tuple(dict.fromkeys(int(value) if float(value).is_integer() else value for value in values))


def _as_percentages(changes: str) -> str:
    """From "-10 to +20 by 5" to "90 to 120 by 5"."""
    span, *step = re.split("(by|step)", changes.lower())
    return "".join(
        [re.sub(rf"(?<![\d.%])[+-]?(?:{_NUMBER})", lambda n: f"{100 + float(n[0]):g}", span), *step]
    )


def _parsed(text: str) -> tuple[float, ...]:
    text = " ".join(text.lower().split())
    if found := _RANGE.fullmatch(text):
        first, last, step = float(found[1]), float(found[2]), float(found[3] or 1)
        if step and first <= last:
            steps = min(math.floor((last - first) / step + 1e-9), MOST_VALUES)
            return tuple(round(first + step * n, 9) for n in range(steps + 1))
    parts = [part.removesuffix("%") for part in re.split(r"[,; ]+", text) if part]
    # Beside another separator, a comma between digits is a decimal or thousands mark.
    is_unclear = re.search(r"\d,\d", text) and re.search(r"[; ]", text)
    # A part such as 000 is the tail of 1,000, not a value of its own.
    if is_unclear or not parts or not all(re.fullmatch(rf"(?!0\d)(?:{_NUMBER})", part) for part in parts):
        raise InputError(
            f'the sweep values {quoted(text)} cannot be read. Write them as "8 to 14", "80 to 120 by 10" or '
            '"3.5, 4, 4.5".'
        )
    return tuple(map(float, parts))


def _usual(scenario: Scenario, swept: WhatIf) -> tuple[float, ...]:
    usual = _USUAL | {
        "sessions_per_day": tuple(n for n in (1, 2, 3, 4) if n * scenario.session_hours <= 24),
        "session_hours": tuple(n for n in (3, 4, 5, 6) if n * scenario.sessions_per_day <= 24),
    }
    kind, name, _ = swept.subject
    step, steps = max(1, round(swept.today / 10)), range(-3, 4 if swept.is_relative else 7)
    around = tuple(value for n in steps if (value := swept.today + n * step) > 0)
    return usual.get(name if kind == SETTING else kind) or around
