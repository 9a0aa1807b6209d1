"""Episode ids as codes. There can be a million, so they stay bytes and are never shown."""

from typing import NamedTuple

import numpy as np

from ..arrays import BLANK, BLANK_WORDS, Cells, Codes, distinct_bytes, marked

_BLANK_IDS = np.array(BLANK_WORDS, dtype="S")


class Ids(NamedTuple):
    """Each row's position in `labels`, or BLANK."""

    codes: Codes
    labels: Cells

    @property
    def size(self) -> int:
        """The length of an array by episode, whose last entry answers for BLANK."""
        return len(self.labels) + 1

    def among(self, known: "Ids") -> Codes:
        """Each row's code in another table. One file may have lost the zeros of 007, or gained a .0."""
        found = _positions(self.labels, known.labels)
        missing = found == BLANK
        free = np.flatnonzero(~marked(found, len(known.labels))[:-1])
        if missing.any() and len(free):
            found[missing] = np.append(free, BLANK)[
                _positions(_bare(self.labels[missing]), _bare(known.labels[free]))
            ]
        return np.append(found, BLANK)[self.codes]


def ids_in(cells: Cells) -> Ids:
    if (cells.view(np.uint8) == 0xC2).any():  # the first byte of a non-breaking space
        cells = np.strings.replace(cells, "\xa0".encode(), b" ")
    codes, labels = distinct_bytes(np.strings.strip(cells))
    is_blank = np.strings.str_len(labels) <= _BLANK_IDS.itemsize
    is_blank[is_blank] = np.isin(labels[is_blank], _BLANK_IDS)
    codes[is_blank[codes]] = BLANK
    return Ids(codes, labels)


def _positions(labels: Cells, known: Cells) -> Codes:
    """Each label's position among the known ones, or BLANK unless it is there exactly once."""
    codes, values = distinct_bytes(np.concatenate([known, labels]))
    positions = np.full(len(values), BLANK)
    positions[codes[: len(known)]] = np.arange(len(known))
    positions[np.bincount(codes[: len(known)], minlength=len(values)) > 1] = BLANK
    return positions[codes[len(known) :]]


def _bare(labels: Cells) -> Cells:
    whole = np.where(np.strings.endswith(labels, b".0"), np.strings.replace(labels, b".0", b"", 1), labels)
    return np.where(np.strings.isdigit(whole), np.strings.lstrip(whole, b"0"), labels)
