"""The conditions of `keep` and `leave_out`, such as Class=inpatient or Age>=18."""

import operator
import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from typing import NamedTuple

from ...scenario.words import fold

_EQUALS = re.compile(r"(.*?[^<>!\s])\s*([<>]?=)\s*(.*)")
_BEYOND = re.compile(r"([^=]*[^<>=\s])\s*([<>])\s*([^<>=]*)")
_NUMBER = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Condition(NamedTuple):
    column: str
    sign: str
    value: str

    def holds(self, cell: str) -> bool:
        if self.sign == "=":
            return matches(cell, self.value)
        number = _number(cell)
        return number is not None and _COMPARISONS[self.sign](number, float(self.value))


def condition_from(text: str) -> Condition | None:
    found = _EQUALS.fullmatch(text) or _BEYOND.fullmatch(text)
    if not found or (found[2] != "=" and not _NUMBER.fullmatch(found[3])):
        return None
    return Condition(*found.groups())


def equal_to(column: str, value: str) -> str:
    return f"{column}={value}"


def matches(cell: str, value: str) -> bool:
    """Whatever the case and spacing. A * stands for any text, and 1 is also 01 and 1.0."""
    if "*" in value:
        return fnmatchcase(fold(cell), re.sub(r"[?[]", r"[\g<0>]", fold(value)))
    return fold(cell) == fold(value) or (_number(cell) is not None and _number(cell) == _number(value))


def _number(text: str) -> float | None:
    found = _NUMBER.fullmatch(text.strip().replace(",", ".").removesuffix("+").strip())
    return float(found[0]) if found else None
