"""A field: an input's label, unit and range, which give it its column, check, hint and line in the files."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from numbers import Real
from typing import Any, Literal, get_args

from .words import counted, figure, quoted, tidy

Kind = Literal[
    "text", "number", "whole", "hours", "percent", "money", "choice", "switch", "weights", "date", "week"
]

_UNSTORABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Field:
    """`group` heads a setting, and those after it that name none. A first answer needs the `basic` fields.

    `since` is the format that brought it.
    """

    key: str
    label: str
    kind: Kind = "number"
    help: str = ""
    required: bool = False
    low: float = 0
    high: float = 1e9
    longest: int = 200
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    group: str = ""
    basic: bool = False
    is_period_total: bool = False
    since: int = 1
    # The choices that came with a later format than the field, each with that format.
    later_choices: tuple[tuple[str, int], ...] = ()
    # How many weights it has.
    length: int = 0

    def for_value(self, value: object) -> "Field":
        """With the format that brought this value."""
        return replace(self, since=dict(self.later_choices).get(str(value), self.since))

    @property
    def noun(self) -> str:
        """The label as it reads inside a sentence."""
        label = self.label.split(" (")[0]
        return label if label[:2].isupper() else label[0].lower() + label[1:]

    def complaint(self, value: object) -> str | None:
        """Why this value cannot stand, with the remedy. None if it can."""
        if value is None or (value == "" and self.required):
            return f"{self.noun} is blank. Fill it in." if self.required else None
        if self.kind == "text":
            return self._text_complaint(value)
        if self.kind == "switch":
            return None if isinstance(value, bool) else f"{self.noun} is {quoted(value)}. Use yes or no."
        if self.kind == "choice":
            if value in self.choices:
                return None
            return f"{self.noun} cannot be {quoted(value)}. Use one of: {', '.join(self.choices)}."
        if self.kind == "weights":
            return self._weights_complaint(value)
        if self.kind == "date" or (self.kind == "week" and isinstance(value, str)):
            return None if day_of(value) else f"{self.noun} is {quoted(value)}. Write a date as 2027-01-04."
        return self._number_complaint(value)

    def _weights_complaint(self, value: object) -> str | None:
        each = "day from Monday" if self.length == 7 else "hour from midnight"
        remedy = f"Type {self.length} numbers in the one cell, one for each {each}, with spaces between."
        if not isinstance(value, tuple | list):
            return f"{self.noun} is {quoted(value)}. {remedy}"
        if len(value) != self.length:
            return f"{self.noun} has {counted(len(value), 'number')}. {remedy}"
        one = replace(self, label=f"A number in {self.noun}", kind="number", required=True)
        if complaint := next(filter(None, map(one.complaint, value)), None):
            return complaint
        return None if any(value) else f"{self.noun} is all 0. Raise one, or leave it blank."

    def sign_complaint(self, typed: object) -> str | None:
        """In a what-if, +2 is meant as a change, but would be read as the new value."""
        if self.kind != "text" and self.low >= 0 and isinstance(typed, str) and typed.strip().startswith("+"):
            return f"{self.noun} is {quoted(typed)}. Give the new value, not the change."
        return None

    def _text_complaint(self, value: object) -> str | None:
        if not isinstance(value, str):
            return f"{self.noun} must be text, not {quoted(value)}."
        if len(value) > self.longest:
            return f"{self.noun} is longer than {self.longest} characters. Shorten it."
        if _UNSTORABLE.search(value):
            return f"{quoted(value)} holds a control character. Type it again."
        if value != tidy(value):
            return f"{quoted(value)} has stray spaces or characters. Write it as {quoted(tidy(value))}."
        return None

    def _number_complaint(self, value: object) -> str | None:
        if type(value) not in (float, int) and (isinstance(value, bool) or not isinstance(value, Real)):
            return f"{self.noun} must be a number, not {quoted(value)}."
        try:
            amount = float(value)  # type: ignore[arg-type]
        except OverflowError:
            amount = math.inf
        if not math.isfinite(amount):
            return f"{self.noun} is {amount}, which is not a finite number. Type a number."
        if not self.low <= amount <= self.high:
            span = f"a number from {figure(self.low, 6)} to {figure(self.high)}"
            if amount < 0 <= self.low:
                return f"{self.noun} is {amount:g}, and cannot be negative. Use {span}."
            hint = " Type 85% as 85." if self.kind == "percent" and amount < self.low else ""
            return f"{self.noun} is {amount:g}. Use {span}.{hint}"
        if self.kind in ("whole", "week") and not amount.is_integer():
            return f"{self.noun} is {amount:g}. Use a whole number."
        return None


def day_of(value: object) -> date | None:
    """A scenario keeps a date as text, such as 2027-01-04."""
    try:
        day = date.fromisoformat(str(value))
    except ValueError:
        return None
    return day if day.isoformat() == value and 1950 <= day.year <= 2200 else None


def as_kept(value: Any) -> Any:
    """A date as text, and weights as a tuple, however a program passed them."""
    if isinstance(value, date):
        return value.isoformat()[:10]
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else value


def fields_of(part: type, *first: str) -> dict[str, Field]:
    """The fields that a class's attributes are annotated with, by name. Those named in `first` lead."""
    found = {
        key: replace(annotation.__metadata__[0], key=key)
        for key, annotation in part.__annotations__.items()
        if hasattr(annotation, "__metadata__")
    }
    return {key: found[key] for key in (*first, *found)}


def number(label: str, help: str = "", kind: Kind = "number", **more: Any) -> Field:
    """A field for an annotation, which takes its attribute's name as its key. So are those below."""
    return Field("", label, kind, help, **more)


def text(label: str, help: str = "", **more: Any) -> Field:
    return Field("", label, "text", help, **more)


def named(label: str, *aliases: str) -> Field:
    return text(label, required=True, aliases=aliases, basic=True)


def switch(label: str, help: str = "", **more: Any) -> Field:
    return Field("", label, "switch", help, **more)


def weights(label: str, length: int, blank: str, **more: Any) -> Field:
    more = {"since": 3} | more
    example = "from Monday, such as 9 8 8 8 8 7 6" if length == 7 else "from midnight, with spaces between"
    help = f"Optional. {length} weights {example}. {blank}"
    return Field("", label, "weights", help, length=length, **more)


def choice(label: str, choices: object, help: str, **more: Any) -> Field:
    return Field("", label, "choice", help, choices=get_args(choices), **more)


def spaces(label: str, help: str = "", *aliases: str, **more: Any) -> Field:
    return number(label, help, "whole", high=1e6, aliases=aliases, **more)


def hours(label: str, help: str, *aliases: str, **more: Any) -> Field:
    return number(label, help, "hours", aliases=aliases, **{"high": 1e6} | more)


def money(label: str, help: str = "", **more: Any) -> Field:
    return number(label, help, "money", high=1e12, **more)


def share(label: str, help: str) -> Field:
    return number(label, help, "percent", high=1e6, basic=True)


def period_total(label: str, help: str, **more: Any) -> Field:
    return number(label, help, is_period_total=True, **more)


def ceiling(label: str, help: str, **more: Any) -> Field:
    # Anything up to 1 is far more likely a fraction typed for a percentage than a real ceiling.
    return number(label, help, "percent", low=1.001, high=100, **more)
