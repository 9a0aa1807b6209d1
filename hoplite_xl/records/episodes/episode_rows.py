"""Records with one row per episode."""

import numpy as np

from ...scenario.words import counted
from ..arrays import BLANK, Mask, Numbers, repeats
from ..columns.moments import DAY
from ..columns.table import Table
from ..mapping.settings import ICU, STAY, THEATRE, WARD, Span
from .second_table import SecondTable
from .spans import ROUNDING, hours_of, local_starts, reject_outside_period
from .usable import Episodes, WardStays, blank_as_none


def from_episode_rows(table: Table, second: SecondTable | None) -> Episodes:
    mapping, tally = table.mapping, table.tally
    wards, starts = table.names.get("ward"), local_starts(table)
    if wards:
        tally.reject(wards.among(mapping.left_out_units), "In a unit that is left out", by_choice=True)
    reject_outside_period(table, starts)
    table.reject_unnamed()
    _reject_duplicates(table)
    table.reject_faults()
    if starts is not None and mapping.given("first_day", "last_day"):
        tally.reject(np.isnan(starts), "No start to place it in the period")

    names, revenue, recorded_theatre = dict(table.names), table.column("revenue"), hours_of(table, THEATRE)
    if second and table.ids:
        second.reject_faulty(tally, table.ids.codes)
        names |= {key: each.at(table.ids.codes) for key, each in second.names.items()}
        revenue = second.revenue[table.ids.codes] if "revenue" in mapping.second_gives else revenue
        if "theatre" in mapping.second_gives:
            recorded_theatre = second.theatre_hours[table.ids.codes]
    tally.reject(names["type"].codes == BLANK, "No patient type")
    tally.reject(revenue < 0, "Negative revenue")

    recorded_icu = hours_of(table, ICU)
    tally.reject(_in_theatre_and_icu_at_once(table), "Theatre and ICU times overlap")
    theatre, icu = np.nan_to_num(recorded_theatre), np.nan_to_num(recorded_icu)
    ward = hours_of(table, WARD) if mapping.ward_time else _rest_of_stay(table, theatre, icu)
    tally.reject(np.isnan(ward), "No ward time" if mapping.ward_time else "No length of stay")
    tally.reject(theatre + icu + ward == 0, "No time in theatre, ICU or a ward")
    ward_stays = None
    if wards:
        in_icu = wards.among(mapping.icu_units)
        icu, ward = np.where(in_icu, icu + ward, icu), np.where(in_icu, 0, ward)
        tally.reject((wards.codes == BLANK) & (ward > 0), "Ward time, but no ward")
        in_ward = tally.kept & ~in_icu & (wards.codes != BLANK)
        ward_stays = WardStays(np.flatnonzero(in_ward[tally.kept]), wards.at(in_ward), ward[in_ward])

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
    return Episodes.among(used, names, (theatre, icu, ward), revenue, starts, ward_stays)


def _reject_duplicates(table: Table) -> None:
    tally = table.tally
    if table.ids is None:
        alike = int(repeats(tally.kept, *table.every_value()).sum())
        also = (
            f" {alike:,} of the rows equal an earlier one in every mapped column, and are used."
            if alike
            else ""
        )
        table.notes.append(f"The mapping names no episode id, so duplicates cannot be told.{also}")
        return
    ids, size = table.ids.codes, table.ids.size

    def shared() -> Mask:
        return tally.kept & (np.bincount(ids[tally.kept], minlength=size)[ids] > 1)

    tally.reject(repeats(shared(), ids, *table.every_value()), "Duplicate of an earlier row")
    tally.reject(shared(), "Duplicate episode id, on rows that differ")


def _rest_of_stay(table: Table, theatre: Numbers, icu: Numbers) -> Numbers:
    """Ward hours: the stay without its theatre and ICU time."""
    tally, same_day = table.tally, table.mapping.same_day_hours
    stay = hours_of(table, STAY, backwards="Discharge before admission")
    if same_day:
        stay = np.where(stay == 0, np.maximum(same_day, theatre + icu), stay)
    tally.reject(stay == 0, "A stay of 0 hours. To count day cases, set same_day_hours")
    tally.reject((icu > stay + ROUNDING) | _outside_stay(table, ICU), "ICU time beyond the stay")
    tally.reject(theatre + icu > stay + ROUNDING, "Theatre and ICU time together beyond the stay")
    rest = stay - theatre - icu
    return np.where(rest < ROUNDING, 0, rest)


def _in_theatre_and_icu_at_once(table: Table) -> Mask:
    """Only times with both a date and a time of day can show it."""
    ends = (THEATRE.start, THEATRE.end, ICU.start, ICU.end)
    if any(key not in table.values or table.is_whole_days(key) for key in ends):
        return np.zeros(len(table.tally.kept), dtype=bool)
    theatre_start, theatre_end, icu_start, icu_end = map(table.column, ends)
    overlap: Mask = np.minimum(theatre_end, icu_end) > np.maximum(theatre_start, icu_start)
    for key in table.moments.keys() & ends:
        overlap &= ~table.moments[key].undated
    return overlap


def _outside_stay(table: Table, span: Span) -> Mask:
    """A date without a time of day stands for the whole of that day."""
    if span.end not in table.values:
        return np.zeros(len(table.tally.kept), dtype=bool)
    early = table.column(span.start) + (DAY - 1) * table.is_whole_days(span.start) < table.column(STAY.start)
    late = table.column(span.end) > table.column(STAY.end) + DAY * table.is_whole_days(STAY.end)
    dated = ~table.moments[span.start].undated if span.start in table.moments else True
    return (early | late) & dated
