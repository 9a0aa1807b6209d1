"""A summary, whose rows each stand for a count of patients with their mean or total times."""

import re
from collections.abc import Collection

import numpy as np

from ...scenario.words import fold, is_subtotal_label, is_total_label, quoted
from ..arrays import BLANK
from ..columns.table import Table
from ..findings import Alarm

_ALL = re.compile(
    r"all( (specialt|specialit|drg|hrg|ward|type|age|admission|patient|month|hospital)\w*)?|persons"
)
_FEWEST_TO_TELL_A_TOTAL = 4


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
    for key in {*table.mapping.totals}:
        table.values[key] = table.values[key] / np.where(counts > 0, counts, np.nan)
    _doubt_other_totals(table)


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
    counts = table.values["count"][table.tally.kept]
    if len(counts) >= _FEWEST_TO_TELL_A_TOTAL and np.isclose(2 * counts.max(), counts.sum(), rtol=1e-3):
        row = table.tally.row_number(table.tally.kept & (table.values["count"] == counts.max()))
        finding = f"The count in row {row} is the sum of the others, so patients may count twice."
        table.alarms.append(Alarm(finding, "If it is a total, name it in leave_out."))
