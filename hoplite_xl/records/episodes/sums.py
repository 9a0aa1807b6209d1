"""The rows of a summary that are sums of the rows beside them, told by their numbers."""

from typing import NamedTuple

import numpy as np

from ..arrays import Codes, Mask, Numbers

# Published counts are rounded or suppressed, so a total may miss its parts by this share.
NEARLY = 0.01
# A sum is sure if so few tables as this would have one by chance. Where one is, more are likely.
_MOST_CHANCE, _MOST_CHANCE_BESIDE_OTHERS = 1e-3, 0.03
_MOST_CHANCE_TO_DOUBT = 0.1
# A "Total knee" of 3 patients may well follow rows of 1 and 2.
FEWEST_IN_A_NAMED_SUM = 10
_STEPS = (1000, 100, 50, 10, 5, 1, 0.1, 0.01, 0.001)


class Rows(NamedTuple):
    """`means` are good to `rounding`. Rows that are `named` have a word such as "all" in a label."""

    counts: Numbers
    means: Numbers
    rounding: Numbers
    named: Mask


def step_of(values: Numbers) -> float:
    """What these numbers are rounded to."""
    values = values[np.isfinite(values)]
    return next((s for s in _STEPS if np.allclose(values / s, (values / s).round(), 0, 1e-6)), 1e-6)


def sums_among(rows: Rows, kept: Mask, groupings: list[Codes]) -> tuple[Mask, Mask]:
    """The rows that are surely sums, and those that may be so by chance.

    A total follows or leads its parts, in the file or among the rows of one label. Each round takes out
    the totals that it finds, which lays bare the parts of the next level.
    """
    sure, doubtful = np.zeros((2, len(kept)), dtype=bool)
    while (left := np.flatnonzero(kept & ~sure)).size > 2:
        doubtful[:] = False
        orders = [left, *(left[np.argsort(codes[left], kind="stable")] for codes in groupings)]
        for order in (each[::way] for each in orders for way in (1, -1)):
            most_chance = _MOST_CHANCE_BESIDE_OTHERS if sure.any() else _MOST_CHANCE
            is_sure, may_be = _after_their_parts(Rows._make(column[order] for column in rows), most_chance)
            doubtful[order] |= may_be
            if is_sure.any():
                sure[order] = is_sure
                break
        else:
            break
    return sure, doubtful & ~sure


def _after_their_parts(rows: Rows, most_chance: float) -> tuple[Mask, Mask]:
    counts, means, rounding, named = rows
    patients, hours, slack = (np.append(0, np.cumsum(counts * each)) for each in (1, means, rounding))
    at = np.arange(len(counts))
    first = np.minimum(np.searchsorted((patients[:-1] + patients[1:]) / 2, patients[at] - counts), at)
    parts, total = at - first, patients[at] - patients[first]
    is_exact = np.abs(total - counts) < 1e-6
    is_near = (np.abs(total - counts) <= NEARLY * counts) & (named | ((first == 0) & (parts > 2)))
    adds_up = (is_exact | is_near) & (parts >= np.where(named, 1, 2))
    miss = np.abs((hours[at] - hours[first]) / np.maximum(total, 1e-9) - means)
    leeway = rounding + (slack[at] - slack[first]) / np.maximum(total, 1e-9) + 1e-9
    agrees = adds_up & (miss <= leeway + NEARLY * means * ~is_exact)
    # That a run of rows has this count, and then this mean too.
    chance = np.minimum((step_of(counts) + 2 * np.abs(total - counts)) * parts / counts, 1)
    chance *= np.minimum((miss + leeway) / (np.subtract(*np.percentile(means, [75, 25])) + 1e-9), 1)
    is_sure = agrees & (named | (chance * len(counts) < most_chance))
    # Of a total and its only part, either could be taken for the other.
    is_sure[1:] &= ~((parts[1:] == 1) & is_sure[:-1])
    is_whole = (first == 0) & (at == at[-1])
    is_unlikely = is_whole | (chance * len(counts) < _MOST_CHANCE_TO_DOUBT)
    return is_sure, (agrees & is_unlikely) | (adds_up & named & (parts > 1))
