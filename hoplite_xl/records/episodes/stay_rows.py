"""Records with one row per stay in a unit or per part of a spell, joined by the id into one episode."""

import numpy as np

from ..arrays import BLANK, Codes, Mask, Names, Numbers, firsts, in_order, marked, repeats, totals
from ..columns.table import Table
from ..mapping.settings import STAY, THEATRE
from .second_table import SecondTable, agreed_revenue
from .spans import ROUNDING, hours_delayed, hours_of, local_starts, overlapping, reject_outside_period
from .usable import IN_ICU, IN_THEATRE, BedTimes, Episodes, Moves, WardStays, blank_as_none


def from_stay_rows(table: Table, second: SecondTable | None) -> Episodes:
    assert table.ids is not None
    mapping, tally, units = table.mapping, table.tally, _units(table)
    episodes, size = table.ids.codes, table.ids.size
    starts = _leave_out(table, episodes, size)
    hours = _sound_hours(table, episodes, size)

    ordered = in_order(tally.kept, episodes, table.values.get(STAY.start))
    names = {
        key: Names(
            firsts(ordered[each.codes[ordered] != BLANK], episodes, each.codes, size, BLANK), each.labels
        )
        for key, each in table.names.items()
        if key != "ward"
    }
    revenue, notes = agreed_revenue(tally.kept, episodes, table.column("revenue"), size)
    table.notes += notes
    if second:
        second.reject_faulty(tally, episodes)
        names |= second.names
        revenue = second.revenue if "revenue" in mapping.second_gives else revenue
    tally.reject(names["type"].codes[episodes] == BLANK, "No patient type")

    in_icu, in_theatre = units.among(mapping.icu_units), units.among(mapping.theatre_units)
    in_ward = ~in_icu & ~in_theatre

    def total(rows: Mask) -> Numbers:
        return totals(episodes[rows & tally.kept], hours[rows & tally.kept], size)

    if mapping.same_day_hours:
        leading = ordered[np.diff(episodes[ordered], prepend=BLANK) != 0]
        hours[leading[total(tally.kept)[episodes[leading]] == 0]] = mapping.same_day_hours
    theatre, icu, ward = total(in_theatre), total(in_icu), total(in_ward)
    tally.reject((theatre + icu + ward == 0)[episodes], "No time in theatre, ICU or a ward")
    start, (first, operations) = table.column(STAY.start), np.full((2, size), np.nan)
    np.fmin.at(first, episodes[tally.kept], start[tally.kept])
    np.fmin.at(operations, episodes[tally.kept & in_theatre], start[tally.kept & in_theatre])
    if second and "theatre" in mapping.second_gives:
        theatre, operations = np.nan_to_num(second.theatre_hours), second.first_operations
        ward = _without_theatre(table, second, in_ward & tally.kept, hours, icu, ward)
        table.notes += blank_as_none(
            second.theatre_hours, marked(episodes[tally.kept], size - 1), THEATRE.noun
        )

    used = marked(episodes[tally.kept], size - 1)
    if second:
        second.close(episodes[tally.kept])
    in_ward &= tally.kept
    ward_stays = WardStays(episodes[in_ward], units.at(in_ward), hours[in_ward]) if mapping.ward else None
    early = np.clip((operations[episodes[in_ward]] - start[in_ward]) / 3600, 0, hours[in_ward])
    before = np.where(theatre > 0, np.minimum(totals(episodes[in_ward], early, size), ward), 0)
    bed_times = None
    if starts is not None:
        in_bed = tally.kept
        since = start[in_bed] - first[episodes[in_bed]]
        where = np.where(in_icu, IN_ICU, np.where(in_theatre, BLANK, units.codes))[in_bed]
        bed_times = BedTimes(episodes[in_bed], since, since + 3600 * hours[in_bed], where)
    found = Episodes(
        names, theatre, icu, ward, revenue, operations - first, before, starts, ward_stays, bed_times
    )
    if ward_stays and not mapping.shared_ward and _have_moved(ward_stays, size):
        where = np.where(in_icu, IN_ICU, np.where(in_theatre, IN_THEATRE, units.codes))
        rows = ordered[tally.kept[ordered]]
        found.moves = _with_operations(Moves(episodes[rows], where[rows], hours[rows]), found, second)
    if mapping.ready_to_leave:
        ready = np.full(size, np.nan)
        np.fmax.at(ready, episodes[tally.kept], table.values["ready_to_leave"][tally.kept])
        delayed = hours_delayed(table, ready[episodes], hours)
        found.delayed_hours = totals(episodes[in_ward], delayed[in_ward], size)
    return found.only(used)


def _have_moved(stays: WardStays, size: int) -> bool:
    any_ward = np.zeros(size, dtype=np.intp)
    any_ward[stays.episodes] = stays.wards.codes
    return bool((stays.wards.codes != any_ward[stays.episodes]).any())


def _with_operations(moves: Moves, found: Episodes, second: SecondTable | None) -> Moves:
    """Those of a second table come first, and their time is taken from the wards'."""
    if not (second and "theatre" in second.table.mapping.second_gives):
        return moves
    episodes, units, hours = moves
    in_wards = totals(episodes, hours * (units >= 0), len(found.ward_hours))
    hours = np.where(units >= 0, hours * (found.ward_hours / np.fmax(in_wards, ROUNDING))[episodes], hours)
    at = np.flatnonzero(np.diff(episodes, prepend=BLANK))
    return Moves(
        np.insert(episodes, at, episodes[at]),
        np.insert(units, at, IN_THEATRE),
        np.insert(hours, at, found.theatre_hours[episodes[at]]),
    )


def _units(table: Table) -> Names:
    return table.names.get("ward") or Names(np.zeros(len(table.tally.kept), dtype=np.intp), [""])


def _leave_out(table: Table, episodes: Codes, size: int) -> Numbers | None:
    """Set aside the rows that the mapping has no use for. Returns each episode's start."""
    tally, units = table.tally, _units(table)
    tally.reject(units.among(table.mapping.left_out_units), "In a unit that is left out", by_choice=True)
    no_length = np.isnan(table.column(STAY.end)) & ~(table.column(STAY.duration) > 0)
    tally.reject(
        (units.codes == BLANK) & no_length, "No unit and no end, as on a discharge row", by_choice=True
    )
    table.reject_unnamed()
    row_starts = local_starts(table)
    if row_starts is None:
        return None
    starts = np.full(size, np.nan)
    np.fmin.at(starts, episodes[tally.kept], row_starts[tally.kept])
    reject_outside_period(table, starts[episodes])
    return starts


def _sound_hours(table: Table, episodes: Codes, size: int) -> Numbers:
    """Each stay's hours. One impossible stay rejects its episode, as the rest would understate it."""
    tally, units, start = table.tally, _units(table), table.column(STAY.start)
    if STAY.start in table.values:
        copies = repeats(tally.kept, episodes, *table.every_value())
        tally.reject(copies & ~np.isnan(start), "Duplicate of an earlier row", is_copy=True)
    else:
        table.notes.append("The stays have no start times, so duplicates and overlaps cannot be told.")
    candidates = tally.kept | tally.shifted
    table.reject_faults()
    hours = hours_of(table, STAY)
    tally.reject(np.isnan(hours), "No length of stay")
    tally.reject(np.isnan(start) & (STAY.start in table.values), "The stay has no start")
    tally.reject(units.codes == BLANK, "No unit")
    tally.reject(table.column("revenue") < 0, "Negative revenue")
    overlaps = overlapping(tally.kept, episodes, start, hours)
    if overlaps.any():
        candidates &= ~_repeated_dates(table, episodes, hours)
        overlaps = overlapping(tally.kept, episodes, start, hours)
    tally.reject(overlaps, "Overlaps another stay of its episode")
    faulty = marked(episodes[candidates & ~tally.kept], size)
    tally.reject(faulty[episodes], "Another stay of its episode is rejected")
    return hours


def _repeated_dates(table: Table, episodes: Codes, hours: Numbers) -> Mask:
    """Some extracts give every part of a spell the whole spell's dates. Its first row then stands for it."""
    in_ward = ~_units(table).among((*table.mapping.icu_units, *table.mapping.theatre_units))
    again = repeats(table.tally.kept & in_ward & (hours > 0), episodes, table.values[STAY.start], hours)
    if again.any():
        table.tally.reject(again, "Repeats the dates of an earlier row of its episode", by_choice=True)
        table.notes.append(
            "Some rows of one episode have the same dates, so its first row's type and ward get the whole "
            "stay. If the parts have dates of their own, name those as start and end."
        )
    return again


def _without_theatre(
    table: Table, second: SecondTable, in_ward: Mask, hours: Numbers, icu: Numbers, ward: Numbers
) -> Numbers:
    """Ward hours less the operations during them: the models add theatre time to the bed's hours."""
    assert table.ids is not None
    episodes, theatre = table.ids.codes, np.nan_to_num(second.theatre_hours)
    beyond = theatre > icu + ward + ROUNDING
    within = second.theatre_hours_within(episodes[in_ward], table.column(STAY.start)[in_ward], hours[in_ward])
    if within is None or table.is_whole_days(STAY.start):
        table.tally.reject(beyond[episodes], "Theatre time beyond the stay")
        table.notes.append(
            "Operations are taken to happen during ward stays, and their time is not ward time."
        )
        rest = ward - theatre
    else:
        rest = ward - totals(episodes[in_ward], within, len(ward))
    return np.where(rest < ROUNDING, 0, rest)
