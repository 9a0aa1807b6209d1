"""Dates whose day and month a spreadsheet has swapped where it could: 1 April for 4 January.

Only a day up to the 12th can be swapped. The stay's other date, or the rows around it, show which is meant.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Mask, Numbers
from .moments import DAY

# A swap moves a date by 27 days or more, so at most one reading gives a stay as short as this.
_USUAL_DAYS = 21
# In a file that is in order, a row before the 13th is so near to one that cannot be swapped.
_NEAR_DAYS = 14
_FEWEST = 5
_ENOUGH_ROWS = 20_000
# Whether the start and the end are swapped. The first is as written, and the last what a spreadsheet does.
_READINGS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)], dtype=bool)


class Swaps(NamedTuple):
    """The seconds that mend each row's start and end, and the rows that nothing settles."""

    start: Numbers
    end: Numbers
    unsettled: Mask

    @property
    def mended(self) -> Mask:
        return np.logical_or(self.start, self.end)


def swap_of(seconds: Numbers) -> Numbers:
    """The seconds by which swapping day and month moves each moment: 0 where it cannot, or is blank."""
    days = np.nan_to_num(seconds // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    day, month = (days - months).astype(int), months.astype(int) % 12
    swapped = (months + (day - month)).astype("datetime64[D]") + month
    return np.where(day < 12, (swapped - days).astype(float) * DAY, 0.0)


def into_stay(seconds: Numbers, start: Numbers, end: Numbers) -> Numbers:
    """The seconds that mend a moment within a stay, such as the operation's."""
    swap = swap_of(seconds)
    written, swapped = (np.fmax(start - each, each - end) < DAY for each in (seconds, seconds + swap))
    return np.where(swapped & ~written, swap, 0.0)


def look_swapped(start: Numbers, end: Numbers) -> bool:
    """`end` is NaN where there is none. Rows at even steps keep their order, and are enough to tell."""
    start, end = (each[:: len(start) // _ENOUGH_ROWS + 1] for each in (start, end))
    swaps = swap_of(start), swap_of(end)
    lengths = _lengths(start, end, swaps)
    is_usual = (lengths >= 0) & (lengths <= _USUAL_DAYS)
    # By chance, a swap shortens under half of the long stays, even if all last a month.
    for odd in (lengths[0] < 0, (lengths[0] < 0) | (lengths[0] > _USUAL_DAYS)):
        if (is_usual.any(axis=0) & odd).sum() >= max(_FEWEST, 0.6 * odd.sum()):
            return True
    for seconds, swap in zip((start, end), swaps, strict=True):
        if (gaps := _gaps(seconds, swap)) is not None:
            strays = (gaps[0] > _USUAL_DAYS) & (swap != 0)
            if (strays & (gaps[1] <= _NEAR_DAYS)).sum() >= max(_FEWEST, 0.6 * strays.sum()):
                return True
    return False


def swaps_in(start: Numbers, end: Numbers) -> Swaps:
    swaps = swap_of(start), swap_of(end)
    lengths = np.nan_to_num(_lengths(start, end, swaps))
    can_swap = np.array(swaps) != 0
    possible = (lengths >= 0) & ~(_READINGS[:, :, np.newaxis] & ~can_swap).any(axis=1)
    orders = [(n, gaps) for n, each in enumerate((start, end)) if (gaps := _gaps(each, swaps[n])) is not None]
    for n, gaps in orders[:1]:
        possible = _narrowed(possible, (gaps <= _NEAR_DAYS)[_READINGS[:, n].astype(int)])
    likely = _narrowed(possible, lengths <= _USUAL_DAYS)
    reading, is_settled = likely.argmax(axis=0), likely.sum(axis=0) == 1
    wholly = can_swap[0] + 2 * can_swap[1]
    telling = is_settled & (wholly > 0)
    if (reading == wholly)[telling].sum() > 0.9 * telling.sum():  # then so are the rest, and long stays too
        follows = possible[wholly, np.arange(len(start))]
        reading, is_settled = np.where(follows, wholly, reading), is_settled | follows
    by = np.where(_READINGS[reading].T & is_settled, swaps, 0.0)
    return Swaps(by[0], by[1], ~is_settled & likely.any(axis=0))


def _lengths(start: Numbers, end: Numbers, swaps: tuple[Numbers, Numbers]) -> Numbers:
    """In days, under each reading."""
    return (end // DAY - start // DAY) + (_READINGS * (-1, 1)) @ np.array(swaps) / DAY


def _narrowed(readings: Mask, test: Mask) -> Mask:
    """Each row's readings that pass, or all of them if none does."""
    return np.where((readings & test).any(axis=0), readings & test, readings)


def _gaps(seconds: Numbers, swap: Numbers) -> Numbers | None:
    """The days from each date, as written and swapped, to the nearest rows that cannot be swapped.

    None unless those rows are in order.
    """
    fixed = np.flatnonzero((swap == 0) & ~np.isnan(seconds))
    if len(fixed) < 2 * _FEWEST or (np.abs(np.diff(seconds[fixed])) <= _NEAR_DAYS * DAY).mean() < 0.9:
        return None
    after = np.searchsorted(fixed, np.arange(len(seconds)))
    around = seconds[fixed[np.clip([after - 1, after], 0, len(fixed) - 1)]]
    return np.array([np.abs(around - each).min(axis=0) for each in (seconds, seconds + swap)]) / DAY
