"""Leaves out the rows that `keep` and `leave_out` have no use for."""

import numpy as np

from ...scenario.findings import flagged
from ...scenario.words import fold, quoted, tidy
from ..arrays import BLANK_WORDS, Mask, Names
from ..mapping.filters import Condition
from ..mapping.model import RecordMapping
from .row_tally import RowTally


def apply_filters(mapping: RecordMapping, columns: dict[str, Names], tally: RowTally) -> list[str]:
    """Returns a note for each condition that no row meets. Values are never shown: they may be ids."""
    notes = []
    wanted: dict[tuple[str, str], tuple[str, Mask]] = {}
    for key, condition in mapping.conditions.items():
        if key not in columns:
            continue
        setting, _, number = key.partition(":")
        rows, header = _meeting(condition, columns[key]), quoted(condition.column)
        if not rows.any():
            notes.append(
                flagged(f"No row meets condition {number} of {setting}, on {header}. Check its spelling.")
            )
        if setting == "leave_out":
            tally.reject(rows, f"Named by leave_out, on {header}", by_choice=True)
        else:  # values of one column are alternatives, but every bound must hold
            group = fold(condition.column), "" if condition.sign == "=" else key
            wanted[group] = header, np.logical_or(rows, wanted.get(group, ("", False))[1])
    for header, rows in wanted.values():
        tally.reject(~rows, f"Not named by keep, on {header}", by_choice=True)
    return notes


def _meeting(condition: Condition, names: Names) -> Mask:
    def holds(label: str) -> bool:
        return condition.holds(label) or (tidy(label) in BLANK_WORDS and condition.holds(""))

    return names.where(holds)
