"""The inputs that a sweep can vary, and the ways to write their values."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ...scenario import InputError, Scenario, edits, fields
from ...scenario.units import ICU, THEATRES
from ...scenario.what_ifs import find_what_if
from ...scenario.words import did_you_mean, fold, fold_heading, quoted

MOST_VALUES = 200

_NUMBER = r"\d{1,9}(?:\.\d+)?|\.\d+"
_RANGE = re.compile(rf"({_NUMBER})%? ?(?:to|\.\.|:|-|–) ?({_NUMBER})%?(?: ?(?:by|step|:) ?({_NUMBER})%?)?")
_USUAL = {"emergencies": (90, 95, 100, 105, 110, 115, 120), "move": (0, 10, 20, 30, 40, 50)}
_FORMS = '"stay: TYPE" or "move SUB TYPE to SUB TYPE"'
_SETTINGS = ("theatres", "icu_beds", "weeks", "days", "sessions_per_day", "session_hours")


@dataclass(frozen=True)
class Input:
    """`field` has the input's label and range; `usual` are the values to try if none are given."""

    field: fields.Field
    usual: tuple[float, ...]
    apply: Callable[[Scenario, float], Scenario]
    is_relative: bool = False
    caution: str = ""

    def values(self, given: str | Iterable[float] | None) -> tuple[float, ...]:
        if self.is_relative and isinstance(given, str) and ("+" in given or given.strip().startswith("-")):
            given = _as_percentages(given)
        values = self.usual if given is None else _parsed(given) if isinstance(given, str) else tuple(given)
        if not 0 < len(values) <= MOST_VALUES:
            raise InputError(
                f"a sweep takes from 1 to {MOST_VALUES} values of {self.field.noun}. Change them."
            )
        for value in values:
            if complaint := self.field.complaint(value):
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


def _around(today: float) -> tuple[float, ...]:
    step = max(1, round(today / 10))
    return tuple(value for n in range(-3, 7) if (value := today + n * step) > 0)


def find_input(scenario: Scenario, name: str) -> Input:
    word = fold_heading(name)
    names = [each.name for each in scenario.wards] + [each.name for each in scenario.resources]
    is_a_name = fold(name) in map(fold, names)
    for key in () if is_a_name else (*_SETTINGS, "occupancy", "emergency_theatre_hours"):
        if word == fold_heading(key):
            return _setting(scenario, key)
    if what_if := None if is_a_name else find_what_if(scenario, name):
        usual = _USUAL.get(what_if.field.key.split()[0], (70, 80, 90, 100, 110, 120, 130))
        return Input(what_if.field, usual, what_if.apply, what_if.is_relative, what_if.caution)
    try:
        unit = scenario.units[scenario.unit_names.find(name)]
    except InputError:
        if is_a_name:
            raise
        words = [*(key.replace("_", "-") for key in _SETTINGS), "occupancy", "stay", "emergencies"]
        advice = did_you_mean(name, [*words, *names], f"Use {', '.join(words)}, a ward's name, {_FORMS}.")
        raise InputError(f"{quoted(name)} cannot be swept. {advice}") from None
    if unit.id in (THEATRES, ICU):
        return _setting(scenario, "theatres" if unit.id == THEATRES else "icu_beds")

    def with_spaces(base: Scenario, spaces: float) -> Scenario:
        return edits.with_spaces(base, {unit.id: int(spaces)})

    label = f"{unit.space_noun.capitalize()}s in {unit.name}"
    return Input(replace(fields.WARD["beds"], key=unit.id, label=label), _around(unit.spaces), with_spaces)


def _setting(scenario: Scenario, key: str) -> Input:
    usual: dict[str, tuple[float, ...]] = {
        "days": (3, 4, 5, 6, 7),
        "sessions_per_day": tuple(n for n in (1, 2, 3, 4) if n * scenario.session_hours <= 24),
        "session_hours": tuple(n for n in (3, 4, 5, 6) if n * scenario.sessions_per_day <= 24),
        "occupancy": (75, 80, 85, 90, 95, 100),
        "emergency_theatre_hours": (0, 20, 40, 56, 84, 112, 168),
    }
    values = usual.get(key) or _around(getattr(scenario, key))
    return Input(fields.HOSPITAL[key], values, lambda base, value: base.with_changes(**{key: value}))  # type: ignore[arg-type]
