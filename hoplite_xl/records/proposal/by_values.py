"""Columns that no header explains, told by their values. Each is only a guess."""

import re
from collections.abc import Collection
from itertools import permutations

import numpy as np

from ..arrays import Numbers
from ..sources.header import has_word
from . import codes
from .samples import Sample

_LONGEST_MEDIAN_DAYS, _MOST_YEARS = 30, 15
_FEWEST_TO_TELL, _MOST_METHODS = 30, 8
_PLANNED = re.compile(r"elect|planned|booked|scheduled|routine|waiting list", re.IGNORECASE)


def _free(sample: Sample, taken: Collection[int], *kinds: str) -> list[int]:
    return [
        n for n, header in enumerate(sample.headers) if header and n not in taken and sample.kind(n) in kinds
    ]


def dates(sample: Sample, taken: Collection[int]) -> list[int]:
    """Dates of birth lie too far apart to be those of stays."""

    def is_recent(days: Numbers) -> bool:
        return bool(np.isnan(days).all() or np.ptp(np.nanpercentile(days, [10, 90])) < 365 * _MOST_YEARS)

    found = (
        n for n in _free(sample, taken, "date") if not has_word(sample.headers[n], "dob|birth|born|death")
    )
    return [n for n in found if is_recent(sample.days(n, "day-first"))]


def start_and_end(sample: Sample, starts: list[int], ends: list[int]) -> tuple[int, int] | None:
    """The pair whose days apart another column repeats, or else the first that could be a stay."""
    found = []
    for start, end in permutations(dict.fromkeys([*starts, *ends]), 2):
        gaps = sample.days_between(start, end)
        known = gaps[~np.isnan(gaps)]
        is_a_stay = len(known) > 0.8 * len(gaps) and (known >= 0).mean() > 0.8 and (known > 0).any()
        if start in starts and end in ends and is_a_stay and np.median(known) <= _LONGEST_MEDIAN_DAYS:
            lengths = (sample.amounts(n) for n in _free(sample, (), "number"))
            is_repeated = any((np.abs(each - gaps) <= 1).mean() > 0.8 for each in lengths)
            found.append((not is_repeated, start, end))
    return min(found)[1:] if found else None


def length_of_stay(sample: Sample, taken: Collection[int]) -> int | None:
    """Most stays are short and a few are long, which is not so of ages, codes or row numbers."""
    for n in _free(sample, taken, "length", "number"):
        values = np.array(sample.numbers(n))
        if sample.kind(n) == "length":
            return n
        if len(values) >= _FEWEST_TO_TELL and len(set(values)) > 5:
            middle = np.median(values)
            if (
                0 < middle <= _LONGEST_MEDIAN_DAYS
                and values.mean() > 1.1 * middle
                and values.max() > 3 * middle
            ):
                return n
    return None


def emergency_flag(sample: Sample, taken: Collection[int], start: int | None) -> tuple[int, list[str]] | None:
    """The column and its values that mean one: by their words, or as only emergencies come at weekends."""
    columns = {n: sorted({*sample.texts(n)}) for n in _free(sample, taken, "text", "number")}
    columns = {n: labels for n, labels in columns.items() if 1 < len(labels) <= _MOST_METHODS}
    for n, labels in columns.items():
        urgent = codes.worded_emergencies(labels)
        if urgent and any(_PLANNED.search(each) for each in labels if each not in urgent):
            return n, urgent
        urgent = urgent or [each for each in labels if each.casefold() in ("e", *codes.YES)]
        if urgent and len(labels) == 2 and has_word(sample.headers[n], r"emerg\w*"):
            return n, urgent
    if start is None or sample.kind(start) != "date":
        return None
    days = max((sample.days(start, order) for order in sample.ORDERS), key=lambda d: (~np.isnan(d)).sum())
    for n, labels in columns.items():
        rows = [(np.array(sample.cells(n)) == label) & ~np.isnan(days) for label in labels]
        if len(labels) == 2 and min(map(np.sum, rows)) >= _FEWEST_TO_TELL:
            weekend = [np.isin(days[each] // 1 % 7, (6, 0)).mean() for each in rows]
            if min(weekend) < 0.05 and max(weekend) > 0.18:
                return n, [labels[int(np.argmax(weekend))]]
    return None
