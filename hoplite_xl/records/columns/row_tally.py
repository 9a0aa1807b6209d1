"""Accounts for every row of a table: each is used, or rejected for exactly one reason."""

import numpy as np

from ..arrays import Mask
from ..findings import Rejection, RowCount


class RowTally:
    """`kept` marks the rows that nothing has rejected yet. Empty rows are not rows at all.

    `lost` marks the faulty rows whose hours are missing from the result: all but the mere copies.
    """

    def __init__(self, name: str, first_row: int, filled: Mask, shifted: Mask) -> None:
        self.name = name
        self.kept = filled.copy()
        self.shifted = shifted
        self.lost = np.zeros(len(filled), dtype=bool)
        self._first_row = first_row
        self._read = int(filled.sum())
        self._rejections: dict[tuple[str, bool], list[int]] = {}
        self.reject(shifted, "More cells than the header, so the columns have shifted")

    def row_number(self, rows: Mask) -> int:
        """The first of these rows, as a spreadsheet numbers it."""
        return int(rows.argmax()) + self._first_row

    def reject(self, rows: Mask, reason: str, *, by_choice: bool = False, is_copy: bool = False) -> None:
        """`by_choice` is for rows with nothing wrong in them, which the mapping has no use for."""
        positions = np.flatnonzero(rows & self.kept)
        if len(positions):
            self.kept[positions] = False
            self.lost[positions] = not (by_choice or is_copy)
            self._rejections.setdefault((reason, by_choice), []).extend(
                (positions + self._first_row).tolist()
            )

    def count(self) -> RowCount:
        rejections = (Rejection(*key, tuple(sorted(rows))) for key, rows in self._rejections.items())
        return RowCount(self.name, self._read, int(self.kept.sum()), tuple(rejections))
