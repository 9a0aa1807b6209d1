"""A summary, whose rows each stand for a count of patients with their mean or total times."""

import re
from collections.abc import Collection

import numpy as np

from ...scenario.words import figure, fold, is_subtotal_label, is_total_label, quoted
from ..arrays import BLANK, Mask, Numbers
from ..columns.table import Table
from ..findings import WORRYING_SHARE, Alarm
from ..mapping.settings import SECONDS_IN, SPANS
from .sums import Rows, step_of, sums_among

_ALL = re.compile(
    r"all( (specialt|specialit|drg|hrg|ward|type|age|admission|patient|month|hospital)\w*)?|persons"
)
_MAY_BE_A_TOTAL = re.compile(r"\b(all|(sub)?totals?|overall|combined|both|sum)\b", re.IGNORECASE)
# A "Total knee" of 3 patients may well follow rows of 1 and 2.
_FEWEST_IN_A_NAMED_SUM = 10


def _is_total(label: str, others: Collection[str] = ()) -> bool:
    """A label such as "Eyes Total" is one only beside "Eyes": a "Hip replacement, total" is an operation."""
    whose = re.sub(r"\b(sub[ -]?)?totals?\b|overall|whole hospital", "", fold(label)).strip(" -–:,")
    is_subtotal = is_subtotal_label(label) and (not whose or whose in others)
    return is_subtotal or is_total_label(label) or _ALL.fullmatch(fold(label)) is not None


def into_means(table: Table) -> None:
    """Reject the rows that would count patients twice or not at all, and turn totals into means."""
    tally, counts = table.tally, table.values["count"]
    types = table.names["type"].codes if "type" in table.names else np.full(len(counts), BLANK)
    labels = {fold(label) for names in table.names.values() for label in names.labels}
    for key, names in table.names.items():
        rows = names.where(lambda label: _is_total(label, labels))
        parts = tally.kept & ~rows  # rows called "All" that have no others are the total of nothing
        has_parts = parts.any() if key == "type" else np.isin(types, types[parts]) | (types == BLANK)
        tally.reject(rows & has_parts, "A totals row", by_choice=True)
    tally.reject(counts == 0, "A count of 0", by_choice=True)
    table.reject_faults()
    tally.reject(np.isnan(counts), "No count")
    tally.reject((counts < 0) | (counts > 1e9), "An impossible count")
    rounding = _rounding(table)
    for key in {*table.mapping.totals}:
        table.values[key] = table.values[key] / np.where(counts > 0, counts, np.nan)
    if table.mapping.day_cases:
        _add_day_cases(table)
    _reject_sums(table, rounding)
    if not table.alarms:
        _doubt_other_totals(table)
    if not table.alarms and "type" in table.headers:
        _hold_against_total(table, table.names["type"].where(_is_total))


def _add_day_cases(table: Table) -> None:
    """The stay becomes the mean of all: the others' stays, and the day cases' hours."""
    counts, day_cases = table.values["count"], np.nan_to_num(table.values["day_cases"])
    table.tally.reject((day_cases < 0) | (day_cases > counts), "Day cases that the count cannot hold")
    share = day_cases / np.where(counts > 0, counts, np.nan)
    stays = np.where(share == 1, np.nan_to_num(table.values["stay"]), table.values["stay"])
    others = stays if "stay" in table.mapping.totals else stays * (1 - share)
    table.values["stay"] = others + share * (table.mapping.same_day_hours or 0)


def _rounding(table: Table) -> tuple[str, Numbers]:
    """The first length of time that the table has, and the hours by which its means may be rounded."""
    counts = table.values["count"]
    for span in (span for span in SPANS if span.duration in table.values):
        unit = SECONDS_IN[getattr(table.mapping, span.unit)] / 3600
        step = unit * step_of(table.values[span.duration][table.tally.kept] / unit)
        is_total = span.duration in table.mapping.totals
        return span.duration, min(step, unit) / 2 / (np.fmax(counts, 1) if is_total else np.ones(len(counts)))
    return "", np.zeros(len(counts))


def _reject_sums(table: Table, rounding: tuple[str, Numbers]) -> None:
    tally, counts = table.tally, table.values["count"]
    named = np.zeros(len(counts), dtype=bool)
    for names in table.names.values():
        named |= names.where(_MAY_BE_A_TOTAL.search) | (names.codes == BLANK)
    rows = Rows(
        counts,
        np.nan_to_num(table.column(rounding[0])),
        rounding[1],
        named & (counts >= _FEWEST_IN_A_NAMED_SUM),
    )
    sure, doubtful = sums_among(rows, tally.kept, [names.codes for names in table.names.values()])
    tally.reject(sure, "The sum of other rows", by_choice=True)
    if counts[doubtful].sum() > WORRYING_SHARE * counts[tally.kept].sum():
        row = tally.row_number(doubtful & (counts == counts[doubtful].max()))
        finding = f"The count in row {row} is the sum of those beside it, so patients may count twice."
        table.alarms.append(Alarm(finding, "If it is a total, name it in leave_out."))


def _hold_against_total(table: Table, totals: Mask) -> None:
    """A table may have one total, one for each month, or both."""
    counts, mapping = table.values["count"], table.mapping
    if not len(stated := counts[totals & (counts > 0)]):
        return
    ours = np.nansum(counts[table.tally.kept | table.tally.lost])
    sums = np.array([stated.max(), stated.sum(), stated.sum() - stated.max()])
    is_part = mapping.given("keep", "leave_out", "left_out_units", "first_day", "last_day")
    if (np.abs(sums - ours) <= WORRYING_SHARE * sums).any() or (is_part and ours < sums.max()):
        return
    theirs = sums[:2][np.abs(sums[:2] - ours).argmin()]
    finding = (
        f"The rows add up to {figure(ours, 0)} patients, but the table's own total is {figure(theirs, 0)}."
    )
    remedy = "Some rows may be parts or sums of others: name those in leave_out."
    table.alarms.append(Alarm(finding, remedy if ours > theirs else "Look for rows that are missing."))


def _doubt_other_totals(table: Table) -> None:
    used = [row for row, is_used in zip(table.sample, table.tally.kept, strict=False) if is_used]
    for position, header in enumerate(table.header.names):
        if position in table.positions.values():
            continue
        totals = [_is_total(label) for label in {row[position] for row in used if position < len(row)}]
        if any(totals) and not all(totals):
            finding = f"{quoted(header)} has rows of totals among the others, so patients may count twice."
            table.alarms.append(Alarm(finding, "Name those rows in leave_out."))
            return
