"""The days and hours at which emergencies come and patients leave, where they differ beyond chance."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...chance.demand import OPERATION_HOUR
from ...chance.lengths import Lengths
from ...chance.rhythm import LEAST_MOVED, Rhythm
from ..arrays import Codes, Mask, Numbers, deviations, totals
from ..columns.moments import DAY
from ..episodes.usable import Episodes

_THURSDAY = 3  # as day 0, 1 January 1970, was
# Chi-squared that chance passes once in a hundred, by the number of weights.
_BEYOND_CHANCE = {7: 16.8, 24: 41.6}
_FEWEST_TO_A_WEIGHT = 30
_PARTS = slice(5), slice(5, 7)
_DRAWS, _ROUNDS = 20_000, 8
# Their multiples cover a square evenly, and so need no chance.
_EVEN_STEPS = 0.7548776662, 0.5698402910

Weights = tuple[float, ...]


class _Stays(NamedTuple):
    """In hours from the start of a Monday."""

    kinds: Codes
    starts: Numbers
    ends: Numbers


def weekday_of(days: Codes) -> Codes:
    return (days + _THURSDAY) % 7


def as_weights(amounts: Numbers) -> Weights:
    """With a mean of 100."""
    return tuple((100 * amounts / amounts.mean()).round(1).tolist())


def rhythm_of(
    episodes: Episodes, within: Mask, urgent: Mask, occurrences: Codes, census_hour: int | None
) -> dict[str, Weights | None]:
    """By the scenario's names. `occurrences` counts each weekday in the time of those `within`."""
    assert episodes.starts is not None
    starts, urgent, hours = episodes.starts[within].astype(np.intp), urgent[within], episodes.hours[within]
    ends, types = starts + (3600 * hours).round().astype(np.intp), episodes.names["type"].codes[within]
    came, left, moved = weekday_of(starts // DAY), weekday_of(ends // DAY), hours >= LEAST_MOVED
    arrivals = np.bincount(came[urgent], minlength=7)
    # What the weekend's percentage says already.
    usual = occurrences * np.repeat([arrivals[p].sum() / occurrences[p].sum() for p in _PARTS], (5, 2))
    found = {
        "arrival_days": as_weights(arrivals / occurrences) if _differ(arrivals, usual) else None,
        "arrival_hours": _by_hour(starts[urgent]),
        "discharge_hours": _by_hour(ends[moved]) if (hours[moved] % 24).any() else None,
    }
    if _heed_the_day((types * 2 + urgent)[moved], came[moved], left[moved]):
        subs = episodes.names.get("sub_type", episodes.names["type"])
        kinds = pd.factorize(
            (types * (len(subs.labels) + 1) + subs.codes[within] + 1) * 2 + urgent, sort=True
        )[0]
        stays = _as_modelled(kinds, came, urgent, hours, Rhythm(None, found["arrival_hours"]))
        seen = np.bincount(left, minlength=7) / len(left)
        found["discharge_days"] = _discharge_days(stays, seen, found["discharge_hours"], census_hour or 24)
    return found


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


def _heed_the_day(kinds: Codes, came: Codes, left: Codes) -> bool:
    """Whether the days of discharge differ from those that the admissions and the lengths alone give."""
    size = 7 * (kinds.max(initial=0) + 1)
    by_day, by_nights = (
        np.bincount(kinds * 7 + each, minlength=size).reshape(-1, 7) for each in (came, (left - came) % 7)
    )
    pairs = by_day.T @ (by_nights / np.maximum(by_nights.sum(axis=1, keepdims=True), 1))
    expected = np.sum([np.roll(pairs[day], day) for day in range(7)], axis=0)
    return _differ(np.bincount(left, minlength=7), expected)


def _as_modelled(kinds: Codes, came: Codes, urgent: Mask, hours: Numbers, arrivals: Rhythm) -> _Stays:
    """Patients of these kinds and weekdays, with the hours of arrival and lengths that the model draws."""
    from scipy.special import ndtri

    means = totals(kinds, hours, kinds.max() + 1) / np.bincount(kinds)
    lengths = Lengths(means, np.nan_to_num(deviations(kinds, hours, means)))
    rows = np.argsort(kinds * 7 + came)[np.arange(_DRAWS) * len(kinds) // _DRAWS]
    when, how_long = ((0.5 + np.arange(_DRAWS) * step) % 1 for step in _EVEN_STEPS)
    clocks = np.where(urgent[rows], arrivals.weighted(np.asarray(24 * when)), OPERATION_HOUR)
    starts = np.asarray(24 * came[rows] + clocks, dtype=float)
    return _Stays(kinds[rows], starts, starts + lengths.rows(kinds[rows]).at(ndtri(how_long)))


def _discharge_days(stays: _Stays, seen: Numbers, hours: Weights | None, census_hour: int) -> Weights:
    """The weights under which the model discharges each weekday's share as the records do.

    They are not those shares: the days of admission make a part of the pattern, and short stays do not move.
    """
    kinds, starts, ends = stays
    moves, size, weights = ends - starts >= LEAST_MOVED, kinds.max() + 1, np.ones(7)
    offsets, moving = np.zeros(size), np.fmax(totals(kinds, moves, size), 1)
    for _ in range(_ROUNDS):
        rhythm = Rhythm(weights.tolist(), hours)
        for _ in range(2):  # each kind keeps its mean stay
            left = np.where(moves, np.maximum(rhythm.weighted(ends + offsets[kinds]), starts), ends)
            offsets -= totals(kinds, left - ends, size) / moving
        days = ((left + 24 - census_hour) // 24 % 7).astype(np.intp)
        weights *= (seen + 1e-3) / (np.bincount(days, minlength=7) / len(days) + 1e-3)
    return as_weights(weights)
