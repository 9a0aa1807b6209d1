"""Columns that no header explains, told by their values. Each is only a guess."""

import re
from collections.abc import Collection, Mapping
from itertools import permutations
from statistics import fmean, median

import numpy as np

from ..arrays import Numbers
from ..mapping.settings import COLUMNS, ICU, THEATRE
from ..sources.header import has_word
from . import codes
from .known_headers import PERIOD, says_mean, says_total
from .own_totals import reconciled
from .samples import Sample

_LONGEST_MEDIAN_DAYS, _MOST_YEARS = 30, 15
_FEWEST_TO_TELL, _MOST_METHODS, _MOST_TO_TRY = 30, 8, 12
_PLANNED = re.compile(r"elect|planned|booked|scheduled|routine|waiting list", re.IGNORECASE)


def times(sample: Sample, found: Mapping[str, int]) -> dict[str, int]:
    """Those of start, end and stay that the columns `found` by their headers leave open."""
    has_length = bool(found.keys() & {"stay", "ward_time"})
    is_a_log = found.keys() & {THEATRE.end, THEATRE.duration} and not (has_length or "start" in found)
    if is_a_log or found.keys() >= {"start", "end"}:
        return {}
    dates, guessed = _dates(sample, [n for role, n in found.items() if role in COLUMNS]), {}
    if pair := _start_and_end(sample, *([found[key]] if key in found else dates for key in ("start", "end"))):
        guessed = {"start": pair[0]} if has_length else {"start": pair[0], "end": pair[1]}
    elif len(dates) == 1 and "end" not in found and not has_word(sample.headers[dates[0]], PERIOD):
        guessed = {"start": dates[0]}
    is_open = not (has_length or pair or found.keys() & {"end", ICU.end, ICU.duration})
    if is_open and (stay := _length_of_stay(sample, found.values())) is not None:
        guessed["stay"] = stay
    return {key: n for key, n in guessed.items() if key not in found}


def summary(sample: Sample, found: Mapping[str, int]) -> dict[str, int]:
    """A summary whose headers do not say so still has a count, a mean and their product."""
    stays = sample.columns("stay")
    # A patient's own stay times a daily price is a product too.
    if stays and (
        "count" in found
        or not any(says_mean(sample.headers[n]) or says_total(sample.headers[n]) for n in stays)
    ):
        return {}
    tries = [stays] if stays else [[n] for n in _free(sample, (), "number")[:_MOST_TO_TRY]]
    for reading in (reading for each in tries for reading in reconciled(sample, each)):
        if reading.patients == found.get("count", reading.patients):
            count = {} if "count" in found else {"count": reading.patients}
            return count if stays else count | {"stay": reading.total}
    return {}


def _free(sample: Sample, taken: Collection[int], *kinds: str) -> list[int]:
    return [
        n for n, header in enumerate(sample.headers) if header and n not in taken and sample.kind(n) in kinds
    ]


def _dates(sample: Sample, taken: Collection[int]) -> list[int]:
    """Dates of birth lie too far apart to be those of stays."""

    def is_recent(days: Numbers) -> bool:
        return bool(np.isnan(days).all() or np.ptp(np.nanpercentile(days, [10, 90])) < 365 * _MOST_YEARS)

    found = (
        n for n in _free(sample, taken, "date") if not has_word(sample.headers[n], "dob|birth|born|death")
    )
    return [n for n in found if is_recent(sample.days(n, "day-first"))]


def _start_and_end(sample: Sample, starts: list[int], ends: list[int]) -> tuple[int, int] | None:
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


def _length_of_stay(sample: Sample, taken: Collection[int]) -> int | None:
    """None among many columns that could be it."""
    found = _free(sample, taken, "length") or [
        n for n in _free(sample, taken, "number") if _are_stays(sample.numbers(n))
    ]
    return found[0] if 0 < len(found) <= 3 else None


def _are_stays(values: list[float]) -> bool:
    """Most stays are short and a few are long, which is not so of ages, codes or row numbers."""
    if len(values) < _FEWEST_TO_TELL or len(set(values)) <= 5:
        return False
    middle = median(values)
    return 0 < middle <= _LONGEST_MEDIAN_DAYS and fmean(values) > 1.1 * middle and max(values) > 3 * middle


def emergency_flag(sample: Sample, found: Mapping[str, int]) -> tuple[int, list[str]] | None:
    """The column and its values that mean one: by their words, or as only emergencies come at weekends."""
    taken, start = [n for role, n in found.items() if role not in ("type", "any_type")], found.get("start")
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
        if len(labels) == 2 and n != found.get("type") and min(map(np.sum, rows)) >= _FEWEST_TO_TELL:
            weekend = [np.isin(days[each] // 1 % 7, (6, 0)).mean() for each in rows]
            if min(weekend) < 0.05 and max(weekend) > 0.18:
                return n, [labels[int(np.argmax(weekend))]]
    return None
