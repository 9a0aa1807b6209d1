"""Labels whose rows are the sums of other labels' rows, as a board's are of its hospitals' in every month.

Each column is tried in turn, among the rows that are alike in all the others, so subtotals may nest.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from ...scenario.words import listed, quoted
from ..arrays import Mask, Names, Numbers
from ..columns.keys import combined, key_of
from ..columns.names import may_be_a_total
from .sums import FEWEST_IN_A_NAMED_SUM, NEARLY

# Of finding such a sum by chance in a column that has none. Where one is sure, more are likely.
_MOST_CHANCE, _MOST_CHANCE_BESIDE_OTHERS, _MOST_CHANCE_TO_DOUBT = 1e-4, 0.01, 0.02
_LEAST_SHARE_THAT_FITS = 0.8
_MOST_ROUNDING = 0.15
_MOST_CELLS, _MOST_LABELS, _MOST_EQUATIONS, _MOST_TO_TRY_ALL = 10_000_000, 300, 600, 10


class Amounts(NamedTuple):
    """By row and kind, such as patients and bed days: what adds up, and what it is rounded to.

    The first kind is the patients.
    """

    values: Numbers
    steps: Numbers


class Subtotal(NamedTuple):
    """`rows` are this label's that have parts, and `sure` those of them that can only be their sum."""

    column: int
    label: str
    parts: list[str]
    rows: Mask
    sure: Mask

    def finding(self, header: str) -> str:
        what = f"{'the sum of' if self.parts[1:] else 'the same as'} {listed([*map(quoted, self.parts)], 3)}"
        return f"In {quoted(header)}, {quoted(self.label)} is {what}, so patients may count twice."


class _Fit(NamedTuple):
    """`groups` marks where it fits."""

    parts: list[int]
    groups: Mask
    chance: float


def subtotals_among(columns: Mapping[int, Names], amounts: Amounts, rows: Mask) -> Iterator[Subtotal]:
    key = key_of(columns, rows) if rows.any() else []
    for column in key:
        groups = combined((columns[n] for n in key if n != column), rows)
        used, codes = np.unique(columns[column].codes[rows], return_inverse=True)
        labels = [[*columns[column].labels, ""][n] for n in used]
        shape = len(labels), groups.max() + 1, amounts.values.shape[1]
        if math.prod(shape) > _MOST_CELLS:
            continue
        cube = Amounts(np.zeros(shape), np.zeros(shape))
        for by_label, by_row in zip(cube, amounts, strict=True):
            np.add.at(by_label, (codes, groups), by_row[rows])
        for label, fit, is_sure in _sums_in(cube, labels):
            own, sure = np.zeros((2, len(rows)), dtype=bool)
            has_parts = (cube.values[fit.parts].sum(axis=(0, 2)) > 0) | (cube.values[label].sum(axis=1) == 0)
            own[rows] = (codes == label) & has_parts[groups]
            sure[rows] = own[rows] & fit.groups[groups] & is_sure
            yield Subtotal(column, labels[label], [labels[n] for n in fit.parts], own, sure)


def _sums_in(cube: Amounts, labels: list[str]) -> Iterator[tuple[int, _Fit, bool]]:
    """The smallest label first, so that a sum of sums is found as that of their parts."""
    patients = Amounts(cube.values[:, :, :1], cube.steps[:, :, :1])
    sizes = patients.values.sum(axis=(1, 2))
    is_named = [not label or may_be_a_total(label) for label in labels]
    order = sorted(
        (n for n, own in enumerate(cube.values) if own.any()), key=lambda n: (sizes[n], is_named[n])
    )
    plain, found = order[:-_MOST_LABELS], {}
    for label in order[-_MOST_LABELS:]:
        fit = _best_fit(cube, label, plain)
        is_of_all = fit and len(fit.parts) == len(plain) > 1 and sizes[label] >= FEWEST_IN_A_NAMED_SUM
        # A median, or a mean that leaves some patients out, does not add up as their number does.
        fit = fit or _best_fit(patients, label, plain)
        chance = 0 if is_of_all and is_named[label] else len(order) * fit.chance if fit else 1
        if fit and (chance < _MOST_CHANCE_TO_DOUBT or (is_of_all and label == order[-1])):
            found[label] = fit._replace(chance=chance)
        else:
            plain.append(label)
    # Two labels with equal rows may be a board and its one hospital, if other boards have several.
    has_sums = any(fit.chance < _MOST_CHANCE and (fit.parts[1:] or is_named[n]) for n, fit in found.items())
    for label, fit in found.items():
        yield label, fit, has_sums and fit.chance < _MOST_CHANCE_BESIDE_OTHERS


def _best_fit(cube: Amounts, label: int, plain: list[int]) -> _Fit | None:
    fits = (_fit(cube, label, parts, len(plain)) for parts in _likely_parts(cube, label, plain) if parts)
    return min(filter(None, fits), key=lambda each: each.chance, default=None)


def _likely_parts(cube: Amounts, label: int, plain: list[int]) -> Iterator[list[int]]:
    """All that fit within it, and the choice of them that comes closest."""
    groups = np.flatnonzero(cube.values[label].any(axis=1))
    groups = groups[:: len(groups) * cube.values.shape[2] // _MOST_EQUATIONS + 1]
    total, others = cube.values[label, groups].ravel(), cube.values[:, groups][plain]
    others = others.reshape(len(plain), len(total))
    is_within = others.any(axis=1) & (np.maximum(others - total, 0).sum(axis=1) <= 0.1 * total.sum())
    within, scale = np.array(plain, dtype=int)[is_within], np.sqrt(total + 1)
    parts, total = others[is_within] / scale, total / scale
    if not len(within) or parts.sum() < 0.8 * total.sum():
        return
    yield within.tolist()
    if len(within) <= _MOST_TO_TRY_ALL:
        choices = np.array(list(product((0, 1), repeat=len(within)))[1:])
        yield within[choices[np.abs(choices @ parts - total).sum(axis=1).argmin()] > 0].tolist()
    elif len(within) <= len(total):
        yield within[np.linalg.lstsq(parts.T, total)[0] > 0.5].tolist()


def _fit(cube: Amounts, label: int, parts: list[int], among: int) -> _Fit | None:
    total, added = cube.values[label], cube.values[parts].sum(axis=0)
    miss, rounding = np.abs(total - added), cube.steps[[label, *parts]].sum(axis=0) / 2
    groups = (miss <= NEARLY * total + np.minimum(rounding, _MOST_ROUNDING * total)).all(axis=1)
    if total[groups].sum() < _LEAST_SHARE_THAT_FITS * total.sum():
        return None
    # Groups that repeat another's numbers are no further evidence.
    tested = np.unique(total, axis=0, return_index=True)[1]
    tested = tested[groups[tested] & total[tested].all(axis=1)] if total.all(axis=1).any() else tested
    if not len(tested):
        return None
    total, step, miss = total[tested], np.maximum(cube.steps[label, tested], 1e-9), miss[tested]
    # How far a label that is no sum would miss: widely in one group, and in the rest as the shares vary.
    shares = cube.values[parts[-1], tested] / np.maximum(added[tested], 1e-9)
    spread = np.maximum(np.sqrt(total), total * 2 * shares.std(axis=0))
    spread[-1] = np.maximum(total[-1] / 2 / np.sqrt(len(parts)), spread[-1])
    chance = np.log((step + 2 * miss) / np.maximum(spread, step)).sum(axis=0).clip(max=0).sum()
    return _Fit(parts, groups, math.exp(min(chance + math.log(math.comb(among, len(parts))), 0)))
