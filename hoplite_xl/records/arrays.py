"""The kinds of array that the importer works on: one entry for each row, or for each episode."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..scenario.words import fold

Cells = NDArray[Any]
Numbers = NDArray[np.float64]
Codes = NDArray[np.intp]
Mask = NDArray[np.bool_]

ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_FEWEST_FOR_A_DEVIATION = 5
_MOST_SPREAD = 9  # times the mean: the models of chance refuse over 10

BLANK = -1
BLANK_WORDS = ("", "NULL", "null", "Null", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "\\N", "-", ".")


class Names(NamedTuple):
    """Each row's position in `labels`, or BLANK."""

    codes: Codes
    labels: list[str]

    @property
    def used(self) -> list[str]:
        """The labels that some row has."""
        return [self.labels[n] for n in np.flatnonzero(marked(self.codes, len(self.labels)))]

    def where(self, test: Callable[[str], object]) -> Mask:
        return np.array([*(bool(test(label)) for label in self.labels), False])[self.codes]

    def among(self, names: Iterable[str]) -> Mask:
        wanted = {fold(name) for name in names}
        return self.where(lambda label: fold(label) in wanted)

    def at(self, rows: Mask | Codes) -> "Names":
        return Names(self.codes[rows], self.labels)

    def renamed(self, rename: Callable[[str], str]) -> "Names":
        """Labels that then differ only in case become one, in their commonest spelling."""
        spellings = [rename(label) for label in self.labels]
        uses = np.bincount(self.codes + 1, minlength=len(spellings) + 1)[1:]
        chosen: dict[str, str] = {}
        for position in np.argsort(-uses, kind="stable"):
            if spellings[position]:
                chosen.setdefault(spellings[position].casefold(), spellings[position])
        order = {folded: code for code, folded in enumerate(sorted(chosen))}
        recoded = np.array([*(order.get(each.casefold(), BLANK) for each in spellings), BLANK])
        return Names(recoded[self.codes], [chosen[folded] for folded in order])


def distinct(cells: Cells) -> tuple[Codes, list[Any]]:
    """Each cell's position among the distinct cells, and those. Work done on them is done once."""
    codes, values = pd.factorize(cells)
    return codes, values.tolist()


def distinct_bytes(cells: Cells) -> tuple[Codes, Cells]:
    """The same for fixed-width bytes, by a hash: far faster than making a million strings."""
    words = cells.astype(f"S{-(-cells.itemsize // 8) * 8}", copy=False)
    hashes = np.zeros(len(cells), dtype=np.uint64)
    for word in np.ascontiguousarray(words).view(np.uint64).reshape(-1, words.itemsize // 8).T:
        hashes = (hashes ^ word) * ODD_MULTIPLIER
        hashes ^= hashes >> np.uint64(32)
    codes, found = pd.factorize(hashes)
    values = np.empty(len(found), dtype=cells.dtype)
    values[codes] = cells
    if len(found) < len(cells) and (values[codes] != cells).any():  # two cells share a hash
        codes, exact = distinct(cells.astype(object))
        values = np.array(exact, dtype=cells.dtype)
    return codes, values


def decoded(cells: Cells) -> Cells:
    return np.array([cell.decode(errors="replace") for cell in cells.tolist()], dtype=object)


def totals(groups: Codes, values: Numbers | Mask, size: int) -> Numbers:
    return np.bincount(groups, weights=values, minlength=size).astype(float)


def deviations(groups: Codes, values: Numbers, means: Numbers) -> Numbers:
    """Each group's, within what the models of chance take beside these means. NaN for a small group."""
    counts = np.bincount(groups, minlength=len(means))
    own = totals(groups, values, len(means)) / np.maximum(counts, 1)
    variances = totals(groups, (values - own[groups]) ** 2, len(means)) / np.maximum(counts - 1, 1)
    found = np.minimum(np.sqrt(variances).round(9), _MOST_SPREAD * means)
    return np.where(counts >= _FEWEST_FOR_A_DEVIATION, found, np.nan)


def marked(groups: Codes, size: int) -> Mask:
    """Which of `size` groups occur. One more entry, never marked, answers for BLANK."""
    found = np.zeros(size + 1, dtype=bool)
    found[groups] = True
    found[BLANK] = False
    return found


def repeats(rows: Mask, *columns: Cells) -> Mask:
    """Those of these rows that equal an earlier one of them in every column."""
    found = rows.copy()
    # Equal rows have equal sums, which clears most rows cheaply.
    sums = np.nan_to_num(columns[0][rows]) * 1e9 + np.nan_to_num(columns[1][rows])
    found[rows] = pd.Index(sums).duplicated(keep=False)
    found[found] = pd.DataFrame({n: column[found] for n, column in enumerate(columns)}).duplicated()
    return found


def in_order(rows: Mask, groups: Codes, times: Numbers | None) -> Codes:
    """The positions of these rows, group by group, and within a group by time or else as in the file."""
    positions = np.flatnonzero(rows)
    if times is not None:
        positions = positions[np.argsort(times[positions])]
    ranks: Codes = np.sort(groups[positions] << 32 | np.arange(len(positions))) & 0xFFFFFFFF
    return positions[ranks]


def firsts(ordered: Codes, groups: Codes, values: Cells, size: int, blank: float) -> Cells:
    """Each group's first value among rows that are in order."""
    leading = ordered[np.diff(groups[ordered], prepend=BLANK) != 0]
    found = np.full(size, blank, dtype=values.dtype)
    found[groups[leading]] = values[leading]
    return found
