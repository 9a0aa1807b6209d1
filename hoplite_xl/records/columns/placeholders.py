"""The dates that systems write for "not known", or put before a time of day that has no date."""

from datetime import date

import numpy as np

from ..arrays import Mask
from .moments import DAY, Moments, seconds_at

# Excel, Access, SQL Server and Excel for the Mac count from these.
_DAYS_ZERO = [
    seconds_at(date(*each)) for each in ((1899, 12, 30), (1899, 12, 31), (1900, 1, 1), (1904, 1, 1))
]
# These are real days too, so they count only far from the rest of their column.
_SUSPECTS = [
    seconds_at(date(*each))
    for each in ((1901, 1, 1), (1960, 1, 1), (1969, 12, 31), (1970, 1, 1), (2099, 12, 31), (2100, 1, 1))
]
_FIRST, _LAST = seconds_at(date(1850, 1, 1)), seconds_at(date(2900, 1, 1))
_FAR = 2 * 365 * DAY
_USUAL = seconds_at(date(1970, 1, 2)), seconds_at(date(2099, 12, 31))


def placeholders_in(moments: Moments) -> Mask:
    local = moments.local
    found = ((local < _USUAL[0]) | (local >= _USUAL[1])) & ~moments.undated
    if found.any():
        days = local[found] // DAY * DAY
        others = local[~np.isnan(local) & ~moments.undated & ~np.isin(local // DAY * DAY, _SUSPECTS)]
        far = [day for day in _SUSPECTS if len(others) and np.abs(others - day).min() > _FAR]
        found[found] = (days < _FIRST) | (days >= _LAST) | np.isin(days, [*_DAYS_ZERO, *far])
    return found


def without_placeholders(moments: Moments) -> Moments:
    """For theatre and ICU times, which most patients lack: a placeholder is a blank, or a time of day."""
    found = placeholders_in(moments)
    if not found.any():
        return moments
    clock = moments.local % DAY
    is_clock = found & (clock > 0) & np.isin(moments.local - clock, _DAYS_ZERO)
    local = np.where(is_clock, clock, np.where(found, np.nan, moments.local))
    return moments._replace(local=local, undated=moments.undated | is_clock)
