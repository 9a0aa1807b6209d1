"""Columns of dates and times, as seconds. Which of day and month comes first is never guessed."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from ...reading.dates import ANY_ORDER, SAS_COLON, clock_reading, day_readings, split_moment
from ...scenario import Problem
from ...scenario.words import tidy
from ..arrays import BLANK_WORDS, Cells, Codes, Mask, Numbers, decoded, distinct_bytes
from ..mapping.model import DateOrderError
from ..mapping.settings import DATE_ORDERS
from .row_tally import RowTally

DAY = 86_400
EXCEL_DAYS = 20_000, 80_000  # 1954 to 2119
_EPOCH = date(1970, 1, 1).toordinal()
_ISO = b"0000-00-00 00:00:00"
_ISO_LENGTHS = (10, 16, 19)
_MONTH_STARTS = (
    np.arange("0000-01", "10000-02", dtype="datetime64[M]").astype("datetime64[D]").astype(np.int32)
)
_ROWS_THAT_FIT_THE_CACHE = 20_000


class Moments(NamedTuple):
    """Seconds on the local clock, NaN where blank or unreadable. `ahead` is NaN without a time zone."""

    local: Numbers
    ahead: Numbers
    unreadable: Mask
    undated: Mask

    @property
    def seconds(self) -> Numbers:
        return self.local if np.isnan(self.ahead).all() else self.local - np.nan_to_num(self.ahead)

    @property
    def is_whole_days(self) -> bool:
        return not any((seconds % DAY > 0).any() for seconds in (self.local[:100], self.local))


def seconds_at(day: date) -> float:
    return (day.toordinal() - _EPOCH) * DAY


def excel_moments(columns: Mapping[str, Numbers]) -> dict[str, Moments]:
    """Columns of seconds as dates, if most are among Excel's day numbers."""
    days = np.concatenate([[], *columns.values()]) / DAY
    if 2 * ((days > EXCEL_DAYS[0]) & (days < EXCEL_DAYS[1])).sum() <= (days > 1).sum():
        return {}
    found = {}
    for key, seconds in columns.items():
        undated = (seconds > 0) & (seconds < DAY)
        local = np.where(undated, seconds, seconds + seconds_at(date(1899, 12, 30))).round(3)
        found[key] = Moments(local, np.full(len(local), np.nan), np.zeros_like(undated), undated)
    return found


class _DateColumn:
    """One column, read as far as it can be without knowing the order of day and month."""

    def __init__(self, cells: Cells) -> None:
        self._iso = _plain_iso(cells)
        rest = np.flatnonzero(np.isnan(self._iso))
        self.rest: Codes = rest[cells[rest] != b""]
        # A million moments have few distinct dates and clock times, so each is parsed once.
        days, clocks = _halves(cells[self.rest])
        self.day_codes, days = distinct_bytes(days)
        self._clock_codes, clocks = distinct_bytes(clocks)
        self._days, self._clocks = decoded(days), decoded(clocks)
        self.readings = [day_readings(text) for text in self._days]

    def moments(self, order: str) -> Moments:
        ordinals = [each.get(ANY_ORDER, each.get(order, np.nan)) for each in self.readings]
        days = (np.array(ordinals, dtype=float)[self.day_codes] - _EPOCH) * DAY
        no_day = np.array([tidy(text) in BLANK_WORDS for text in self._days], dtype=bool)[self.day_codes]
        no_clock = np.array([not text for text in self._clocks], dtype=bool)[self._clock_codes]
        clocks = [(clock_reading(text) or (None, None)) if text else (0, None) for text in self._clocks]
        clock, zone = np.array(clocks, dtype=float).reshape(-1, 2)[self._clock_codes].T
        local, ahead = self._iso, np.full(len(self._iso), np.nan)
        unreadable, undated = np.zeros((2, len(local)), dtype=bool)
        undated[self.rest] = no_day & ~no_clock
        local[self.rest] = np.where(undated[self.rest], 0, days) + clock
        ahead[self.rest] = zone
        unreadable[self.rest] = np.isnan(local[self.rest]) & ~(no_day & no_clock)
        return Moments(local, ahead, unreadable, undated)


def _halves(cells: Cells) -> tuple[Cells, Cells]:
    """As `split_moment`, at once for the cells whose clock starts two places before their first colon."""
    days, clocks = np.zeros((2, len(cells)), dtype=cells.dtype)
    grid, day_grid, clock_grid = (
        each.view(np.uint8).reshape(-1, cells.itemsize) for each in (cells, days, clocks)
    )
    colons = np.strings.find(cells, b":")
    for colon in np.unique(colons).tolist():
        rows = np.flatnonzero(colons == colon)
        if colon in (-1, SAS_COLON):
            codes, spellings = distinct_bytes(cells[rows])
            split = [[half.encode() for half in split_moment(text)] for text in decoded(spellings)]
            days[rows], clocks[rows] = np.array(split, dtype=cells.dtype)[codes].T
        else:
            cut = max(colon - 2, 0)
            day_grid[rows, :cut], clock_grid[rows, : cells.itemsize - cut] = (
                grid[rows, :cut],
                grid[rows, cut:],
            )
    return days, clocks


def _plain_iso(cells: Cells) -> Numbers:
    """The cells that are written like the first, if that is as 2025-01-31 14:30:00. NaN for the others."""
    seconds = np.full(len(cells), np.nan)
    first = next((cell for cell in cells[:_ROWS_THAT_FIT_THE_CACHE] if cell[:1].isdigit()), b"")
    if len(first) in _ISO_LENGTHS and first[4:5] == b"-":
        form = _ISO[: len(first)].replace(b" ", b"T" if b"T" in first else b" ")
        pattern = np.frombuffer(form.ljust(len(_ISO) + 1, b"\0"), dtype=np.uint8)[:, np.newaxis]
        for start in range(0, len(cells), _ROWS_THAT_FIT_THE_CACHE):
            rows = slice(start, start + _ROWS_THAT_FIT_THE_CACHE)
            grid = cells[rows].astype(f"S{len(pattern)}").view(np.uint8).reshape(-1, len(pattern))
            seconds[rows] = _iso_seconds(np.ascontiguousarray(grid.T) - pattern, pattern == ord("0"))
    return seconds


def _iso_seconds(digits: Cells, is_digit: Mask) -> Numbers:
    """`digits` has a row for each place of the text, holding its digit, or 0 for the right punctuation."""
    fits = (digits <= (9 * is_digit).astype(np.uint8)).all(axis=0)
    century, year, month, day, hour, minute, second = (
        digits[place].astype(np.int32) * 10 + digits[place + 1] for place in (0, 2, 5, 8, 11, 14, 17)
    )
    fits &= (month >= 1) & (month <= 12) & (day >= 1) & (hour < 24) & (minute < 60) & (second < 60)
    months = ((century * 100 + year) * 12 + month - 1) * fits
    days = _MONTH_STARTS[months] + day - 1
    fits &= days < _MONTH_STARTS[months + 1]
    return np.where(fits, days * float(DAY) + (hour * 3600 + minute * 60 + second), np.nan)


def moments_in(columns: Mapping[str, Cells], stated: str | None, tally: RowTally) -> dict[str, Moments]:
    """A table's date columns, all read in one order of day and month."""
    written = {key: _DateColumn(cells) for key, cells in columns.items()}
    order = _order(list(written.values()), stated, tally)
    return {key: column.moments(order) for key, column in written.items()}


def _order(columns: list[_DateColumn], stated: str | None, tally: RowTally) -> str:
    readings = [each for column in columns for each in column.readings if each and ANY_ORDER not in each]
    if not readings:
        return ANY_ORDER
    fits = {order: sum(order in each for each in readings) for order in DATE_ORDERS}
    possible = [order for order in DATE_ORDERS if fits[order] == len(readings)]
    if stated and fits[stated] == max(fits.values()):
        return stated
    if not stated and possible and all(len({each[o] for o in possible}) == 1 for each in readings):
        return possible[0]
    if stated:
        cause = f"date_order is {stated}, but this date cannot be, and more dates fit another order"
    elif possible:
        cause = f"dates such as this one could be {' or '.join(possible)}"
    else:
        cause = "some dates can only be day-first, and others only month-first"
    rows = np.zeros(len(tally.kept), dtype=bool)
    best = stated or max(fits, key=lambda order: fits[order])
    for column in columns:
        telling = [
            len(set(each.values())) > 1
            if possible and not stated
            else bool(each) and not {best, ANY_ORDER} & {*each}
            for each in column.readings
        ]
        rows[column.rest] |= np.array(telling, dtype=bool)[column.day_codes]
    remedy = (
        "Set date_order in the mapping (or --dates): day-first for 31/01/2025, month-first for 01/31/2025, "
        "year-first for 25/01/31."
    )
    raise DateOrderError([Problem(f"{tally.name}, row {tally.row_number(rows)}", f"{cause}. {remedy}")])
