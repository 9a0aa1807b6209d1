"""The days and hours at which emergencies come and patients leave, where they differ beyond chance."""

import numpy as np

from ...chance.rhythm import LEAST_MOVED
from ..arrays import Codes, Mask, Numbers
from ..columns.moments import DAY
from ..episodes.usable import Episodes

_THURSDAY = 3  # as day 0, 1 January 1970, was
# Chi-squared that chance passes once in a hundred, by the number of weights.
_BEYOND_CHANCE = {7: 16.8, 24: 41.6}
_FEWEST_TO_A_WEIGHT = 30
_PARTS = slice(5), slice(5, 7)

Weights = tuple[float, ...]


def weekday_of(days: Codes) -> Codes:
    return (days + _THURSDAY) % 7


def as_weights(amounts: Numbers) -> Weights:
    """With a mean of 100."""
    return tuple((100 * amounts / amounts.mean()).round(1).tolist())


def rhythm_of(
    episodes: Episodes, within: Mask, urgent: Mask, occurrences: Codes
) -> dict[str, Weights | None]:
    """By the scenario's names. `occurrences` counts each weekday in the time of those `within`."""
    assert episodes.starts is not None
    starts, urgent, hours = episodes.starts[within].astype(np.intp), urgent[within], episodes.hours[within]
    weekdays = weekday_of(starts // DAY)
    arrivals = np.bincount(weekdays[urgent], minlength=7)
    # What the weekend's percentage says already.
    usual = occurrences * np.repeat([arrivals[p].sum() / occurrences[p].sum() for p in _PARTS], (5, 2))
    moved = hours >= LEAST_MOVED
    ends = starts[moved] + (3600 * hours[moved]).round().astype(np.intp)
    kinds = (episodes.names["type"].codes[within] * 2 + urgent)[moved]
    return {
        "arrival_days": as_weights(arrivals / occurrences) if _differ(arrivals, usual) else None,
        "arrival_hours": _by_hour(starts[urgent]),
        "discharge_days": _discharge_days(kinds, weekdays[moved], weekday_of(ends // DAY)),
        "discharge_hours": _by_hour(ends) if (hours[moved] % 24).any() else None,
    }


def _differ(seen: Codes, expected: Numbers) -> bool:
    is_enough = seen.sum() >= _FEWEST_TO_A_WEIGHT * len(seen)
    return bool(
        is_enough and ((seen - expected) ** 2 / np.fmax(expected, 1)).sum() > _BEYOND_CHANCE[len(seen)]
    )


def _by_hour(moments: Codes) -> Weights | None:
    """None too where most have one time, which then stands for "not recorded", as midnight does."""
    seen = np.bincount(moments % DAY // 3600, minlength=24)
    is_timed = 2 * seen.max() < len(moments) or 2 * np.count_nonzero(moments % 3600) > len(moments)
    return as_weights(seen.astype(float)) if is_timed and _differ(seen, np.full(24, seen.mean())) else None


def _discharge_days(kinds: Codes, came: Codes, left: Codes) -> Weights | None:
    """Each day's discharges over those that it would have if a stay's length took no notice of the day.

    The model makes that much of the pattern from the admissions alone.
    """
    size = 7 * (kinds.max(initial=0) + 1)
    by_day, by_nights = (
        np.bincount(kinds * 7 + each, minlength=size).reshape(-1, 7) for each in (came, (left - came) % 7)
    )
    pairs = by_day.T @ (by_nights / np.maximum(by_nights.sum(axis=1, keepdims=True), 1))
    expected = np.sum([np.roll(pairs[day], day) for day in range(7)], axis=0)
    seen = np.bincount(left, minlength=7)
    return as_weights((seen + 1) / (expected + 1)) if _differ(seen, expected) else None
