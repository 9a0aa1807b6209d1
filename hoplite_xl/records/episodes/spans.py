"""Lengths of time from a table's columns, and the rows on which they are impossible."""

import numpy as np

from ...scenario.words import sentence
from ..arrays import Codes, Mask, Numbers, in_order
from ..columns.moments import DAY, seconds_at
from ..columns.table import Table
from ..mapping.settings import STAY, Span

# A smaller difference in hours comes from floating-point arithmetic, not from the records.
ROUNDING = 1e-6
# Systems write dates such as 1900-01-01 and 9999-12-31 for "not known".
_MOST_YEARS = 10


def hours_of(table: Table, span: Span, *, backwards: str = "") -> Numbers:
    """Each row's hours, NaN if none are recorded. Rows on which they are impossible are rejected."""
    tally = table.tally
    if span.end in table.values:
        start, end = table.values[span.start], table.values[span.end]
        tally.reject(np.isnan(start) & ~np.isnan(end), f"The {span.noun} has an end but no start")
        tally.reject(np.isnan(end) & ~np.isnan(start), f"The {span.noun} has a start but no end")
        if span.end in table.moments:
            first, last = table.moments[span.start], table.moments[span.end]
            unlike = (np.isnan(first.ahead) != np.isnan(last.ahead)) | (first.undated != last.undated)
            tally.reject(unlike, f"The {span.noun} has a date or a time zone at one end only")
        hours = (end - start) / 3600
        tally.reject(hours < 0, backwards or f"The {span.noun} ends before it starts")
    else:
        hours = table.column(span.duration)
        tally.reject(hours < 0, f"Negative {span.noun}")
    tally.reject(hours > _MOST_YEARS * 365.25 * 24, sentence(f"{span.noun} of over {_MOST_YEARS} years"))
    return hours


def overlapping(rows: Mask, episodes: Codes, start: Numbers, hours: Numbers) -> Mask:
    """Those of these rows that start before the one before them in their episode ends, and that one."""
    ordered = in_order(rows & (hours > 0) & ~np.isnan(start), episodes, start)
    earlier, later = ordered[:-1], ordered[1:]
    clash = (episodes[earlier] == episodes[later]) & (
        (start[later] - start[earlier]) / 3600 < hours[earlier] - ROUNDING
    )
    found = np.zeros(len(rows), dtype=bool)
    found[earlier[clash]] = found[later[clash]] = True
    return found


def local_starts(table: Table) -> Numbers | None:
    """When each row starts by the calendar, if the records say."""
    if STAY.start not in table.moments:
        return None
    return np.where(np.isnan(table.values[STAY.start]), np.nan, table.moments[STAY.start].local)


def reject_outside_period(table: Table, starts: Numbers | None) -> None:
    """`starts` gives each row the start of its episode."""
    first, last = table.mapping.first_day, table.mapping.last_day
    if starts is None:
        return
    if first:
        table.tally.reject(starts < seconds_at(first), "The episode starts before first_day", by_choice=True)
    if last:
        table.tally.reject(
            starts >= seconds_at(last) + DAY, "The episode starts after last_day", by_choice=True
        )
