"""What the words of a column's heading, or a setting's label, mean."""

import difflib
import re
from collections.abc import Iterable

from ...scenario.fields import Field
from ...scenario.words import fold, fold_heading, quoted

_PERIODS = "day|night|week|month|year"
_TIMES = re.compile(rf"\b(?:min|minute|sec|second|{_PERIODS})s?\b")
_RATES = re.compile(
    r"(?:\b(?:per|a|each) |/ ?)(?:day|week|month|year)\b|\b(?:daily|weekly|monthly|yearly|annual)"
)
_SCALES = re.compile(r"000|\b(?:thousands?|millions?|k|m)\b")


def spellings(described: Iterable[Field]) -> dict[str, Field]:
    """Each field under every heading that means it. A label wins over another field's alias."""
    described = list(described)
    aliases = {fold_heading(alias): each for each in described for alias in each.aliases}
    return aliases | {fold_heading(each.label): each for each in described}


def known_to(version: int, described: Iterable[Field], labels: Iterable[object]) -> list[Field]:
    """The fields to look for in a workbook of this format. A later one counts only under its exact label.

    Otherwise a column of the user's own, called Growth say, would turn into an input.
    """
    exact = {fold(label) for label in labels if isinstance(label, str)}
    return [each for each in described if each.since <= version or fold(each.label) in exact]


def near_miss(heading: str, absent: Iterable[Field]) -> Field | None:
    """The absent field that this unknown heading was probably meant for. Ignoring it would hide an input."""
    folded = fold_heading(heading)[:60]
    for each in absent:
        label = fold_heading(each.label)
        is_part = len(folded) >= 3 and (label.startswith(folded) or label in folded)
        if is_part or difflib.SequenceMatcher(None, folded, label).ratio() >= 0.75:
            return each
    return None


def other_unit(heading: str, described: Field) -> str | None:
    """The complaint if the brackets of a heading give a unit that is not the input's own."""
    brackets = " ".join(re.findall(r"\((.*?)\)", heading.casefold()))
    if described.kind == "hours":
        units, usual = _TIMES, "hours a week" if "week" in described.label else "hours"
    elif described.kind == "money":
        units, usual = _SCALES, "plain amounts"
    elif described.is_period_total:
        units, usual = _RATES, "totals for the whole period"
    elif described.label.endswith("(a week)"):
        units, usual = _TIMES, "patients a week"
    elif described.label.endswith("a year)"):
        units, usual = _TIMES, "percent a year"
    else:
        return None
    if all(unit in described.label for unit in units.findall(brackets)):
        return None
    return f'{quoted(heading)} is not in {usual}. Convert it, and call it "{described.label}".'
