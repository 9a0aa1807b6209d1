"""What the dates of the records show: the days that they cover, and the pattern of a week."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...chance.demand import OPERATION_HOUR
from ..arrays import Codes, Mask, Numbers, totals
from ..columns.moments import DAY, seconds_at
from ..episodes.usable import Episodes
from ..findings import FEW_EPISODES
from ..mapping.model import RecordMapping
from .rhythm import rhythm_of, weekday_of

_FEWEST_DAYS = 14
_FEWEST_WEEKS_FOR_VARIATION = 8
_FEWEST_EMERGENCIES = 50
_FEWEST_TO_MISS = 10
_MISTYPED = 0.05


class Coverage(NamedTuple):
    """The days, counted from 1970, on which the records have the admissions.

    `cut_short` records lack those who were still there after the last day, as an extract of discharges does.
    """

    first: int
    last: int
    cut_short: bool

    @property
    def days(self) -> int:
        return self.last - self.first + 1


class Week(NamedTuple):
    """`weeks` is the time that the records cover. A timetable has each weekday's share of a type."""

    weeks: float | None
    timetables: dict[str, Numbers]
    rhythm: dict[str, Any]
    weekend_percent: float | None = None
    variation_percent: float | None = None
    census_hour: int | None = None


def _staying_on(starts: Numbers, ends: Numbers, day: float) -> int:
    """Compare one weekday with itself: a five-day ward is empty at the end of every week."""
    return int(((starts <= day) & (ends > day + 1)).sum())


def coverage_of(episodes: Episodes, mapping: RecordMapping) -> Coverage | None:
    """None without dates, or with so few for their span that they must have been shifted for privacy."""
    if episodes.starts is None or (is_dated := ~np.isnan(episodes.starts)).mean() < 0.9:
        return None
    starts = episodes.starts[is_dated] // DAY
    ends = (episodes.starts + 3600 * episodes.hours)[is_dated] // DAY
    low, high = np.percentile(starts[:: len(starts) // 20_000 + 1], [2, 98])
    margin = 0.1 * (high - low) + 7  # beyond it lie mistyped years
    last = starts[starts <= high + margin].max()
    week_before, at_last = (_staying_on(starts, ends, day) for day in (last - 7, last))
    cut_short = week_before >= 2 and at_last <= _MISTYPED * week_before
    # An extract of discharges also has the long stays that began before its first day.
    first = (ends if cut_short else starts)[(ends if cut_short else starts) >= low - margin].min()
    if mapping.first_day and mapping.last_day:  # a quiet day or two at either end is still covered
        stated = seconds_at(mapping.first_day) // DAY, seconds_at(mapping.last_day) // DAY
        first, last = (
            (stated[0] if first - stated[0] < 7 else first),
            (stated[1] if stated[1] - last < 7 else last),
        )
    elif mapping.first_day:
        first = starts.min()
    found = Coverage(int(first), int(last), bool(cut_short))
    return found if _FEWEST_DAYS <= found.days <= 7 * len(starts) else None


def with_cut_off_stays(episodes: Episodes, coverage: Coverage | None) -> Episodes:
    """Records of those who both came and left within a period lack a stay the more often, the longer it is.

    One of n nights fits only if it starts on all but the last n days, so those that do stand for the rest.
    """
    if coverage is None or episodes.starts is None or not coverage.cut_short:
        return episodes
    days = episodes.starts // DAY
    ends = (episodes.starts + 3600 * episodes.hours) // DAY
    at_first, week_before = (_staying_on(days, ends, day) for day in (coverage.first - 2, coverage.last - 7))
    if week_before < _FEWEST_TO_MISS or at_first > 0.25 * week_before:  # those make up for the missing
        return episodes
    nights = np.nan_to_num(ends - days)
    return replace(episodes, stands_for=coverage.days / np.maximum(coverage.days - nights, coverage.days / 2))


def week_of(episodes: Episodes, mapping: RecordMapping, coverage: Coverage | None) -> Week:
    if coverage is None or episodes.starts is None:
        return Week(mapping.period_weeks, {}, {})
    first, last = coverage.first, coverage.last
    if coverage.cut_short:  # the last admissions are only those who left soon
        last -= min(int(np.percentile(episodes.hours, 95) / 24), coverage.days // 3)
    days = np.nan_to_num(episodes.starts // DAY, nan=first - 1).astype(np.intp)
    within = (days >= first) & (days <= last)
    urgent = episodes.emergencies(mapping.emergency_values)
    arrivals = np.bincount(days[within & urgent] - first, minlength=last - first + 1)
    weekdays = weekday_of(np.arange(first, last + 1))
    timetables = _timetables(episodes, within & ~urgent, np.bincount(weekdays))
    census_hour = _census_hour(episodes, ~urgent)
    rhythm = rhythm_of(episodes, within, urgent, np.bincount(weekdays), census_hour)
    week = Week(mapping.period_weeks or coverage.days / 7, timetables, rhythm, census_hour=census_hour)
    if arrivals.sum() < _FEWEST_EMERGENCIES or not arrivals[weekdays < 5].any():
        return week
    weekend = min(100 * arrivals[weekdays >= 5].mean() / arrivals[weekdays < 5].mean(), 1000)
    variation = _variation(arrivals[int(weekdays.argmin()) :])
    return week._replace(weekend_percent=round(float(weekend), 1), variation_percent=variation)


def _census_hour(episodes: Episodes, planned: Mask) -> int | None:
    """For records of dates alone: the hour at which the model counts as many nights as they do.

    Its planned stays start with the operation, and half a day later one of about n days is counted n times.
    Day cases add hours but no night, which a later count makes up for. None for the end of the day.
    """
    if not (episodes.count_nights and planned.any()):
        return None
    hours = episodes.hours
    hour = round(OPERATION_HOUR + 12 + hours[hours < 24].sum() / planned.sum())
    return hour if hour < 24 else None


def _timetables(episodes: Episodes, planned: Mask, occurrences: Codes) -> dict[str, Numbers]:
    """A patient's day is that of the operation, or of admission where that is not known."""
    assert episodes.starts is not None
    types = episodes.names["type"]
    booked = ((episodes.starts + np.nan_to_num(episodes.operations))[planned] // DAY).astype(np.intp)
    size = 7 * len(types.labels)
    counts = totals(types.codes[planned] * 7 + weekday_of(booked), np.ones(len(booked)), size).reshape(-1, 7)
    return {
        label: of_type / occurrences / (of_type / occurrences).sum()
        for label, of_type in zip(types.labels, counts, strict=True)
        if of_type.sum() >= FEW_EPISODES
    }


def _variation(from_a_monday: Codes) -> float | None:
    """Chance alone gives a week's arrivals a variance equal to their mean. This is the rest."""
    weekly = from_a_monday[: len(from_a_monday) // 7 * 7].reshape(-1, 7).sum(axis=1)
    if len(weekly) < _FEWEST_WEEKS_FOR_VARIATION or not weekly.any():
        return None
    beyond_chance = max(weekly.var(ddof=1) - weekly.mean(), 0) ** 0.5
    return round(float(min(100 * beyond_chance / weekly.mean(), 100)), 1)
