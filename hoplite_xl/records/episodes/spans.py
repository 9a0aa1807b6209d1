"""Lengths of time from a table's columns, and the rows on which they are impossible."""

import numpy as np

from ...scenario.words import counted, sentence
from ..arrays import BLANK, Codes, Mask, Numbers, in_order
from ..columns.moments import DAY, seconds_at
from ..columns.placeholders import placeholders_in
from ..columns.table import Table
from ..mapping.settings import ICU, STAY, THEATRE, Span

# A smaller difference in hours comes from floating-point arithmetic, not from the records.
ROUNDING = 1e-6
# Two systems may stamp one moment this many seconds apart, as when one keeps only minutes.
SLACK = 60
# Systems write dates such as 1900-01-01 and 9999-12-31 for "not known".
_MOST_YEARS = 10
MOST_HOURS = _MOST_YEARS * 365.25 * 24
# Beyond this, the times in and out are more likely swapped.
_LONGEST_OVERNIGHT_HOURS = 16
_LONGEST_TURNAROUND_HOURS = 1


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
        if span.end in table.moments and (hours < 0).any():
            hours = _within_one_day(table, span, hours)
        tally.reject(hours < 0, backwards or f"The {span.noun} ends before it starts")
    else:
        hours = table.column(span.duration)
        tally.reject(hours < 0, f"Negative {span.noun}")
    tally.reject(hours > MOST_HOURS, sentence(f"{span.noun} of over {_MOST_YEARS} years"))
    if span is STAY:
        for key in table.moments.keys() & {span.start, span.end}:
            tally.reject(placeholders_in(table.moments[key]), "A placeholder date, such as 1900-01-01")
    return hours


def _within_one_day(table: Table, span: Span, hours: Numbers) -> Numbers:
    """What is meant by an end that is before its start, but has the same date or none."""
    start, end = table.moments[span.start].local, table.moments[span.end].local
    backwards = (hours < 0) & (start // DAY == end // DAY)
    if span is not THEATRE:  # the end is a date without a time
        return np.where(backwards & (end % DAY == 0), 0, hours)
    overnight = backwards & (hours + 24 < _LONGEST_OVERNIGHT_HOURS) & (not table.is_whole_days(span.end))
    if count := int((overnight & table.tally.kept).sum()):
        table.notes.append(f"Taken to run past midnight: {counted(count, 'operation')}.")
    return np.where(overnight, hours + 24, hours)


def overlapping(rows: Mask, episodes: Codes, start: Numbers, hours: Numbers) -> Mask:
    """Those of these rows that start before the one before them in their episode ends, and that one."""
    ordered = in_order(rows & (hours > 0) & ~np.isnan(start), episodes, start)
    earlier, later = ordered[:-1], ordered[1:]
    clash = (episodes[earlier] == episodes[later]) & (
        start[later] - start[earlier] < 3600 * hours[earlier] - np.minimum(SLACK, 1800 * hours[earlier])
    )
    found = np.zeros(len(rows), dtype=bool)
    found[earlier[clash]] = found[later[clash]] = True
    return found


def local_starts(table: Table) -> Numbers | None:
    """When each row starts by the calendar, if the records say."""
    mapping = table.mapping
    key = (
        STAY.start
        if mapping.has_stays or mapping.start
        else ICU.start
        if mapping.is_icu_log
        else THEATRE.start
    )
    if key not in table.moments or table.moments[key].undated.all():
        return None
    moments = table.moments[key]
    unknown = np.isnan(table.values[key]) | moments.undated | placeholders_in(moments)
    return None if key == THEATRE.start and unknown.all() else np.where(unknown, np.nan, moments.local)


def dated(table: Table, key: str) -> Numbers:
    """A column of moments, without those that are only a time of day."""
    values = table.column(key)
    return np.where(table.moments[key].undated, np.nan, values) if key in table.moments else values


def hours_delayed(table: Table, ready: Numbers, hours: Numbers) -> Numbers:
    """Of each row's hours, those after its patient was ready. By a date alone, only whole days count."""
    end = table.column(STAY.start) + 3600 * hours
    if table.is_whole_days("ready_to_leave"):
        end = end // DAY * DAY
    return np.nan_to_num(np.clip((end - ready) / 3600, 0, hours))


def turnarounds(table: Table, hours: Numbers) -> Numbers:
    """The hours since the last operation in each row's theatre. A longer gap is a break, or another list."""
    rooms, start, gaps = table.names["theatre_room"].codes, dated(table, THEATRE.start), np.zeros(len(hours))
    ordered = in_order(table.tally.kept & (rooms != BLANK) & (hours > 0) & ~np.isnan(start), rooms, start)
    earlier, later = ordered[:-1], ordered[1:]
    idle = (start[later] - start[earlier]) / 3600 - hours[earlier]
    follows = (rooms[earlier] == rooms[later]) & (idle >= 0) & (idle <= _LONGEST_TURNAROUND_HOURS)
    gaps[later[follows]] = idle[follows]
    return gaps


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
