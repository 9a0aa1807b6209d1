"""What the values of an admission method or a patient class usually mean."""

import re

from ..sources.header import loosely

_EMERGENCY = re.compile(r"emer|urgent|non.?elect|unplanned|unscheduled|acute|trauma", re.IGNORECASE)
_NOT_EMERGENCY = re.compile(r"\b(non|not|sub|semi).?(emer|urgent|acute)", re.IGNORECASE)
_NOT_ADMITTED = re.compile(
    r"out.?patient.*|op|ambulatory|amb|wellness|urgent ?care|virtual|home|hospice|snf"
    r"|emergency|ed|er|920[23]",
    re.IGNORECASE,
)
YES, _NO = ("1", "y", "yes", "true"), ("0", "n", "no", "false")
MOST_CODES = 30  # a column with more holds something else, and its values may not be shown


def worded_emergencies(labels: list[str]) -> list[str]:
    return [each for each in labels if _EMERGENCY.search(each) and not _NOT_EMERGENCY.search(each)]


def emergency_values(header: str, labels: list[str]) -> list[str]:
    name = loosely(header)
    if worded := worded_emergencies(labels):
        return worded
    if "meth" in name:  # the NHS's: 1x is elective, 2x emergency, 3x maternity and 8x other
        return [f"{digit}*" for digit in "238" if any(re.fullmatch(digit + r"\w", each) for each in labels)]
    if "elective" in name:
        return [each for each in labels if each.casefold() in _NO]
    # Australia's urgency status has 1 for an emergency. US claims have 1, 2 for urgent and 5 for trauma.
    codes = ("1", "2", "5") if "type" in name else YES
    return [each for each in labels if each.casefold() in codes]


def not_admitted(labels: list[str]) -> list[str]:
    """An "emergency" is a visit to the emergency department only where inpatients are another class."""
    has_inpatients = any(re.match(r"in.?patient|ip$|imp$|9201", each, re.IGNORECASE) for each in labels)
    found = [each for each in labels if _NOT_ADMITTED.fullmatch(each)]
    return found if has_inpatients else [each for each in found if each.casefold().startswith("out")]
