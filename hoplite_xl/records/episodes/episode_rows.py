"""Records with one row per episode or operation, or with a count of episodes on each row."""

import numpy as np

from ...scenario.words import counted
from ..arrays import BLANK, Mask, Names, Numbers, repeats
from ..columns.moments import DAY
from ..columns.table import Table
from ..mapping.settings import ICU, STAY, THEATRE, WARD, Span
from .mending import see_to_repeats
from .second_table import SecondTable
from .spans import (
    ROUNDING,
    SLACK,
    dated,
    hours_delayed,
    hours_of,
    local_starts,
    reject_outside_period,
    turnarounds,
)
from .summary_rows import into_means
from .usable import IN_ICU, BedTimes, Episodes, WardStays, blank_as_none


def from_episode_rows(table: Table, second: SecondTable | None) -> Episodes:
    mapping, tally = table.mapping, table.tally
    wards, starts = table.names.get("ward"), local_starts(table)
    if wards:
        tally.reject(wards.among(mapping.left_out_units), "In a unit that is left out", by_choice=True)
    reject_outside_period(table, starts)
    if mapping.count:
        into_means(table)
    else:
        table.reject_unnamed()
        _reject_duplicates(table)
    table.reject_faults()
    if starts is not None and mapping.given("first_day", "last_day"):
        tally.reject(np.isnan(starts), "No start to place it in the period")

    names, revenue, recorded_theatre = dict(table.names), table.column("revenue"), hours_of(table, THEATRE)
    operations = dated(table, THEATRE.start)
    if second and table.ids:
        second.reject_faulty(tally, table.ids.codes)
        names |= {key: each.at(table.ids.codes) for key, each in second.names.items()}
        revenue = second.revenue[table.ids.codes] if "revenue" in mapping.second_gives else revenue
        if "theatre" in mapping.second_gives:
            recorded_theatre = second.theatre_hours[table.ids.codes]
            operations = second.first_operations[table.ids.codes]
    tally.reject(names["type"].codes == BLANK, "No patient type")
    tally.reject(revenue < 0, "Negative revenue")

    recorded_icu = hours_of(table, ICU)
    tally.reject(_in_theatre_and_icu_at_once(table), "Theatre and ICU times overlap")
    theatre, icu = np.nan_to_num(recorded_theatre), np.nan_to_num(recorded_icu)
    if mapping.measures(STAY):
        ward = _rest_of_stay(table, theatre, icu)
    else:
        ward = hours_of(table, WARD) if mapping.ward_time else np.zeros(len(theatre))
    tally.reject(np.isnan(ward), "No ward time" if mapping.ward_time else "No length of stay")
    tally.reject(theatre + icu + ward == 0, "No time in theatre, ICU or a ward")
    ward_stays, in_icu = None, np.zeros(len(ward), dtype=bool)
    if wards:
        in_icu = wards.among(mapping.icu_units)
        icu, ward = np.where(in_icu, icu + ward, icu), np.where(in_icu, 0, ward)
        if not mapping.shared_ward:
            tally.reject((wards.codes == BLANK) & (ward > 0), "Ward time, but no ward")
        in_ward = tally.kept & ~in_icu & (wards.codes != BLANK)
        ward_stays = WardStays(np.flatnonzero(in_ward), wards.at(in_ward), ward[in_ward])

    used = tally.kept
    if second and table.ids:
        second.close(table.ids.codes[used])
    for span, hours in ((THEATRE, recorded_theatre), (ICU, recorded_icu)):
        table.notes += blank_as_none(hours, used, span.noun) if mapping.measures(span) else []
    if outside := int((_outside_stay(table, THEATRE) & used).sum()):
        table.notes.append(
            f"In {counted(outside, 'episode')} the theatre times fall outside the stay. Their lengths fit, "
            "so they are used."
        )
    names.pop("ward", None)
    is_timed = (theatre > 0) & (not table.is_whole_days(THEATRE.start))
    operations = np.where(is_timed, operations - table.column(STAY.start), np.nan)
    # A date of admission is no midnight arrival: only the days before the operation's are known.
    waited = operations - operations % DAY if table.is_whole_days(STAY.start) else operations
    before = np.where(theatre > 0, np.clip(waited / 3600, 0, ward), 0)
    episodes = Episodes(names, theatre, icu, ward, revenue, operations, before, starts, ward_stays, None)
    if mapping.ready_to_leave:
        episodes.delayed_hours = hours_delayed(table, table.values["ready_to_leave"], episodes.hours)
    if mapping.theatre_room:
        episodes.turnarounds = turnarounds(table, theatre)
    if mapping.count:  # a summary's date is that of a month or a year
        episodes.counts, episodes.starts = table.values["count"], None
    elif starts is not None and mapping.has_stays:
        episodes.bed_times = _bed_times(table, episodes, used, wards)
    return episodes.only(used)


def _bed_times(table: Table, episodes: Episodes, rows: Mask, wards: Names | None) -> BedTimes:
    """The stay around its ICU time. Where that has no start, it follows the operation, as in the model."""
    held = 3600 * (episodes.ward_hours + episodes.theatre_hours)
    first, second = np.flatnonzero(rows), np.flatnonzero(rows & (episodes.icu_hours > 0))
    after_theatre = 3600 * (np.nan_to_num(episodes.before_hours[second]) + episodes.theatre_hours[second])
    into_icu = table.column(ICU.start)[second] - table.column(STAY.start)[second]
    until = held.copy()
    until[second] = np.clip(np.where(np.isnan(into_icu), after_theatre, into_icu), 0, held[second])
    away = 3600 * episodes.icu_hours[second]
    codes = wards.codes if wards else np.full(len(held), BLANK)
    return BedTimes(
        np.concatenate([first, second, second]),
        np.concatenate([np.zeros(len(first)), until[second], until[second] + away]),
        np.concatenate([until[first], until[second] + away, held[second] + away]),
        np.concatenate([codes[first], np.full(len(second), IN_ICU), codes[second]]),
    )


def _reject_duplicates(table: Table) -> None:
    tally = table.tally
    if table.ids is None:
        see_to_repeats(table)
        return
    ids, size = table.ids.codes, table.ids.size

    def shared() -> Mask:
        return tally.kept & (np.bincount(ids[tally.kept], minlength=size)[ids] > 1)

    tally.reject(repeats(shared(), ids, *table.every_value()), "Duplicate of an earlier row", is_copy=True)
    tally.reject(shared(), "Duplicate episode id, on rows that differ")


def _rest_of_stay(table: Table, theatre: Numbers, icu: Numbers) -> Numbers:
    """Ward hours: the stay without its theatre and ICU time."""
    tally, same_day = table.tally, table.mapping.same_day_hours
    stay = hours_of(table, STAY, backwards="Discharge before admission")
    if same_day:
        stay = np.where(stay == 0, np.maximum(same_day, theatre + icu), stay)
    tally.reject(stay == 0, "A stay of 0 hours. To count day cases, set same_day_hours")
    outside, beyond = _outside_stay(table, ICU), tally.kept & (theatre + icu > stay + SLACK / 3600)
    if beyond.any():
        beyond &= ~_explained_by_rounding(table, beyond & ~outside, stay, theatre, icu)
    tally.reject((beyond & (icu > stay + ROUNDING)) | outside, "ICU time beyond the stay")
    tally.reject(beyond, "Theatre and ICU time together beyond the stay")
    rest = stay - theatre - icu
    return np.where(rest < ROUNDING, 0, rest)


def _explained_by_rounding(table: Table, rows: Mask, stay: Numbers, theatre: Numbers, icu: Numbers) -> Mask:
    """A stay in whole days may be a day longer than it says, and whole ICU days include the operation's."""
    apart = np.where((icu > 0) & (icu % 24 == 0), 0, theatre)
    rows = rows & (icu + apart <= stay + 24 + ROUNDING) & (theatre <= 24)
    some, is_said = counted(int(rows.sum()), "row"), table.mapping.whole_days
    if rows.any() and (is_said or (is_said is None and table.is_rounded(STAY))):
        table.notes.append(
            f"In {some}, theatre and ICU time pass the stay by no more than rounding to whole days "
            "explains. They are used, with no ward time."
        )
        return rows
    if rows.any() and is_said is None and not (stay[table.tally.kept] % 24 > 0).any():
        table.notes.append(
            f"Every stay is a whole number of days. If they are rounded, set whole_days to use {some} "
            "whose theatre and ICU time pass the stay only by that."
        )
    return np.zeros_like(rows)


def _in_theatre_and_icu_at_once(table: Table) -> Mask:
    """Only times with both a date and a time of day can show it."""
    ends = (THEATRE.start, THEATRE.end, ICU.start, ICU.end)
    if any(key not in table.values or table.is_whole_days(key) for key in ends):
        return np.zeros(len(table.tally.kept), dtype=bool)
    theatre_start, theatre_end, icu_start, icu_end = map(table.column, ends)
    overlap: Mask = np.minimum(theatre_end, icu_end) - SLACK > np.maximum(theatre_start, icu_start)
    for key in table.moments.keys() & ends:
        overlap &= ~table.moments[key].undated
    return overlap


def _outside_stay(table: Table, span: Span) -> Mask:
    """A date without a time of day stands for the whole of that day."""
    if span.end not in table.values:
        return np.zeros(len(table.tally.kept), dtype=bool)
    early = table.column(span.start) + (DAY - 1 if table.is_whole_days(span.start) else SLACK) < table.column(
        STAY.start
    )
    late = table.column(span.end) > table.column(STAY.end) + (DAY if table.is_whole_days(STAY.end) else SLACK)
    has_date = ~table.moments[span.start].undated if span.start in table.moments else True
    return (early | late) & has_date
