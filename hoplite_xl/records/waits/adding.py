"""Rows of waits that share a name. They are added up only if each patient is on just one, and it is said."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from ...reading.text import refusal
from ...scenario import InputError, Problem
from ...scenario.findings import flagged
from ...scenario.words import counted, listed, quoted
from ..arrays import BLANK, Numbers
from ..columns.identifiers import sign_of_ids
from ..columns.keys import holds_numbers, key_of, kinds_of_row
from ..columns.names import may_be_a_total
from ..episodes.subtotals import Amounts, subtotals_among
from ..episodes.sums import step_of
from ..mapping.model import OpenColumnError
from .bands import NO_COUNT, overlaps, span_of, with_units
from .choosing import PROVIDER
from .table import WaitsTable

# Each patient is in just one of such a column's groups, and all of them are the hospital's to treat.
_SPLITS_A_LIST = re.compile(
    r"\bage\b|adult|child|\bsex\b|gender|ethnic|depriv|imd\b|quintile|priority|urgency|commissioner"
    r"|consultant|surgeon|procedure"
)
_MOST_BANDS_TO_COMPARE = 20


def _is_an_amount(table: WaitsTable, column: int) -> bool:
    """Such as a median wait or a percentage, which tells no patients apart."""
    is_whole = all(map(str.isdecimal, table.labels(column)))
    return holds_numbers(table.columns[column]) and (table.says(column, NO_COUNT) or not is_whole)


def leave_out_sums(
    table: WaitsTable, specialty: int, counts: Numbers, is_type: Callable[[str], bool]
) -> Iterator[str]:
    """With a doubt for each that is not sure."""
    kept, names, counts = table.tally.kept, table.columns[specialty], np.nan_to_num(counts)
    values = np.c_[counts.sum(axis=1), counts[:, :_MOST_BANDS_TO_COMPARE]] if table.spans else counts
    columns = {n: each for n, each in table.columns.items() if n == specialty or not _is_an_amount(table, n)}
    amounts = Amounts(values, np.full(values.shape, step_of(counts[kept])))
    for each in subtotals_among(columns, amounts, kept.copy()):
        is_a_list = each.column == specialty and bool(each.label)
        is_by_chance = not each.parts[1:] and not each.sure.any() and table.says(each.column, _SPLITS_A_LIST)
        if each.column == table.band_column or is_by_chance:
            continue
        if is_a_list and not (is_type(each.label) and any(map(is_type, each.parts))):
            # Only one of the whole and its parts is a type here, and the other is not missed.
            table.leave_out((names.among(each.parts) & each.sure.any()) if is_type(each.label) else each.sure)
            continue
        table.leave_out(each.rows if not each.label or may_be_a_total(each.label) else each.sure)
        if is_a_list or (each.rows & kept).any():
            yield flagged(each.finding(table.headers[each.column]))
    table.leave_out(table.is_total(specialty))
    for n in table.columns:
        table.leave_out(table.is_total(n) & (names.codes == BLANK))


def account_for(table: WaitsTable, columns: list[int]) -> Iterator[str]:
    """Says which of these columns split a list, and asks about any other in which its rows differ."""
    kept = table.tally.kept
    lists = [each for n, each in table.columns.items() if n not in columns]
    varying = {
        n: table.columns[n]
        for n in columns
        if kinds_of_row([*lists, table.columns[n]], kept) > kinds_of_row(lists, kept)
        and not _is_an_amount(table, n)
    }
    key = key_of(varying, kept, beside=lists)
    added = [n for n in varying if n in table.answered or table.says(n, _SPLITS_A_LIST)]
    added = [n for n in added if not _overlap(table, n)]
    for n in sorted(varying, key=lambda n: n not in key):
        is_aside = n not in key and (holds_numbers(varying[n]) or (varying[n].codes[kept] == BLANK).any())
        if n not in added and not is_aside and not any(_follows(table, n, other) for other in added):
            raise _question(table, n)
    if added:
        yield f"Rows that differ in {listed([quoted(table.headers[n]) for n in added])} are added up."
    if alike := kept.sum() - kinds_of_row([*lists, *varying.values()], kept):
        yield flagged(
            f"Nothing tells {counted(alike, 'row')} from another of its name, and they are added up."
        )


def _overlap(table: WaitsTable, column: int) -> bool:
    """Whether its groups do, as "All" does the others, or the ages 65+ and 75+."""
    spans = [span for label in table.labels(column) if (span := span_of(label))]
    has_total = (table.is_total(column) & table.tally.kept).any()
    return bool(has_total or (spans and any(overlaps(with_units(spans, 0)))))


def _follows(table: WaitsTable, column: int, other: int) -> bool:
    """As a code follows from its name, or a region from a hospital that the user has answered for."""
    own, others, both = (
        kinds_of_row([table.columns[n] for n in each], table.tally.kept)
        for each in ([column], [other], [column, other])
    )
    return both == others and (own == others or other in table.answered)


def _question(table: WaitsTable, column: int) -> InputError:
    header, labels, place = table.headers[column], table.labels(column), table.place(column=column)
    cause = f"rows of one specialty differ in {quoted(header)}"
    if sign_of_ids(header, table.columns[column].at(table.tally.kept), table.tally.kept.sum()):
        return refusal(place, f"{cause}, which may name single patients. Delete it, and they are added up.")
    may_add = not _overlap(table, column)
    remedy = "Keep only the rows of your own list"
    remedy += ", or put its name in the hospital's Name." if table.says(column, PROVIDER) else "."
    remedy += " If all are different patients who wait here, delete that column to add them up." * may_add
    error = OpenColumnError([Problem(place, f"{cause} ({listed([*map(quoted, labels)], 4)}). {remedy}")])
    error.header, error.labels, error.may_add = header, labels, may_add
    return error
