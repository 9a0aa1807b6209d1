"""Two faults that leave every row readable and the totals far out. They are mended only on request."""

import numpy as np
import pandas as pd

from ...scenario.words import counted, listed, quoted
from ..arrays import Cells, Codes, Mask, Names, repeats
from ..columns.identifiers import is_about_a_person
from ..columns.moments import DAY
from ..columns.placeholders import placeholders_in
from ..columns.swapped_dates import into_stay, look_swapped, swaps_in
from ..columns.table import Table
from ..findings import WORRYING_SHARE, Alarm
from ..mapping.settings import STAY, THEATRE, TIME_COLUMNS
from ..sources.header import has_word, may_be_a_patient

_ENOUGH_ROWS = 20_000
_MOST_REPEATS_BEYOND_CHANCE = 0.1
# One patient has many of these, so they are the only columns in which merged rows may differ.
_OF_A_TEST = r"tests?|labs?|analyte|assay|specimen|observations?|medications?|drugs?|dose|results?"


def see_to_swapped_dates(table: Table) -> None:
    mapping, tally = table.mapping, table.tally
    span = STAY if STAY.start in table.moments else THEATRE
    if span.start not in table.moments or mapping.mend_dates is False or mapping.count:
        return
    start, end = (_days_known(table, key) for key in (span.start, span.end))
    if not look_swapped(start, end):
        return
    swaps = swaps_in(start, end)
    if not (swaps.mended & tally.kept).any():
        return
    mended = counted(int((swaps.mended & tally.kept).sum()), "row")
    if not mapping.mend_dates:
        finding = (
            f"Day and month look swapped in {mended}, as when a spreadsheet reads 04/01 as 1 April, so "
            "stays and beds may be far out."
        )
        table.alarms.insert(
            0, Alarm(finding, "To swap them back, set mend_dates to true.", {"mend_dates": True})
        )
        return
    for key, moments in table.moments.items():
        by = {span.start: swaps.start, span.end: swaps.end}.get(key)
        if by is None:
            by = into_stay(_days_known(table, key), start + swaps.start, end + swaps.end)
        table.moments[key], table.values[key] = (
            moments._replace(local=moments.local + by),
            table.values[key] + by,
        )
    tally.reject(swaps.unsettled, "Day and month may be swapped, and nothing settles which is meant")
    table.notes.append(f"Day and month are swapped back in {mended}.")


def _days_known(table: Table, key: str) -> Cells:
    if (moments := table.moments.get(key)) is None:
        return table.column("")
    unknown = moments.undated | placeholders_in(moments)
    return np.where(unknown, np.nan, moments.local) if unknown.any() else moments.local


def see_to_repeats(table: Table) -> None:
    """Of rows with no id. Patients can be alike, above all where only dates are kept."""
    tally, is_said = table.tally, table.mapping.merge_repeats
    again = repeats(tally.kept, *table.every_value())
    alike = f"{int(again.sum()):,} of the rows equal an earlier one in every mapped column"
    is_doubted = is_said is not False and again.any() and _are_beyond_chance(table, [])
    if not (is_doubted or (is_said and again.any())):
        also = f" {alike}, and are used." if again.any() else ""
        table.notes.append(f"The mapping names no episode id, so duplicates cannot be told.{also}")
        return
    headers = table.header.names
    others = {n: each for n, each in table.other_columns.items() if not has_word(headers[n], _OF_A_TEST)}
    traits = [each for n, each in others.items() if is_about_a_person(headers[n])]
    is_doubted = is_doubted and _are_beyond_chance(table, traits)
    same, suspected = _alike_in(table, list(others.values())), _alike_in(table, traits)
    differing = [n for n, each in others.items() if _alike_in(table, [each]).sum() < again.sum()]
    where = (
        "other columns" if may_be_a_patient(headers) else listed([quoted(headers[n]) for n in differing], 4)
    )
    patients = counted(int((tally.kept & ~suspected).sum()), "patient")
    finding = f"{alike}, as when each test or diagnosis has a row, so there may be only {patients}."
    rows = tally.kept.sum()
    if is_doubted and (suspected & ~same).sum() > WORRYING_SHARE * rows:
        remedy = (
            f"They differ in {where}, so they are not merged. Name the column of ids as episode, or delete "
            "the columns that do not tell patients apart and set merge_repeats to true."
        )
        table.alarms.append(Alarm(finding, remedy))
    elif is_doubted and not is_said:
        remedy = "Name the column of ids as episode, or set merge_repeats to true."
        table.alarms.append(Alarm(finding, remedy, {"merge_repeats": True}))
    elif differing:
        table.notes.append(f"{alike}. Those that differ in {where} count as different patients.")
    if not is_said:
        return
    tally.reject(same, "Repeats an earlier row, and merge_repeats is set", by_choice=True)
    if not is_doubted and same.sum() > WORRYING_SHARE * rows:
        finding = f"{counted(int(same.sum()), 'row')} were merged, but different patients may be as alike."
        remedy = "To count each row as a patient, set merge_repeats to false."
        table.alarms.append(Alarm(finding, remedy, {"merge_repeats": False}))


def _alike_in(table: Table, others: list[Names]) -> Mask:
    """The rows that equal an earlier one in the mapped columns, and in these."""
    return repeats(table.tally.kept, *table.every_value(), *(each.codes for each in others))


def _are_beyond_chance(table: Table, traits: list[Names]) -> bool:
    """Whether far fewer rows would be alike if each were moved to the same weekday of another week."""
    key = next((key for key in (STAY.start, THEATRE.start) if key in table.values), None)
    if key is None:
        return False
    days, kept = table.values[key] // DAY, table.tally.kept
    rows = np.flatnonzero(kept & ~np.isnan(days))
    some_weeks = np.unique(days[rows] // 7)[:: len(rows) // _ENOUGH_ROWS + 1]
    rows = rows[np.isin(days[rows] // 7, some_weeks)]
    days = days[rows]
    columns = {k: v[rows] - (days * DAY if k in TIME_COLUMNS else 0) for k, v in table.values.items()}
    columns |= {f"trait {n}": each.codes[rows].astype(float) for n, each in enumerate(traits)}
    names = pd.DataFrame({"weekday": days % 7} | {k: each.codes[rows] for k, each in table.names.items()})
    groups, rests = _row_codes(names), _row_codes(names.assign(**columns))
    moved = np.empty_like(days)
    moved[np.lexsort((np.random.default_rng(0).random(len(rows)), groups))] = days[np.argsort(groups)]
    seen, by_chance = (len(np.unique(rests + 1j * each)) for each in (days, moved))
    return bool(by_chance - seen > max(_MOST_REPEATS_BEYOND_CHANCE * seen, 2 * seen**0.5))


def _row_codes(rows: pd.DataFrame) -> Codes:
    return pd.factorize(pd.util.hash_pandas_object(rows, index=False))[0]
