"""A program as arrays: what HiGHS takes, and the quick way to check many answers against it."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

import numpy
from numpy.typing import NDArray

_Numbers = NDArray[numpy.number]


def indices(numbers: Iterable[int]) -> NDArray[numpy.int32]:
    return numpy.fromiter(numbers, numpy.int32)


class Matrix:
    """Row n has the `variables` and `factors` from `starts[n]` up to `starts[n + 1]`."""

    def __init__(
        self,
        low: Sequence[float],
        high: Sequence[float],
        whole: Iterable[int],
        rows: Sequence[tuple[dict[int, float], float, float]],
        tolerance: float,
    ) -> None:
        terms = [row[0] for row in rows]
        self.low, self.high = numpy.array(low, float), numpy.array(high, float)
        self.whole, self._tolerance = indices(sorted(whole)), tolerance
        self.row_low = numpy.array([row[1] for row in rows], float)
        self.row_high = numpy.array([row[2] for row in rows], float)
        self.starts = indices(accumulate(map(len, terms), initial=0))
        self.variables = indices(chain.from_iterable(terms))
        self.factors = numpy.fromiter(chain.from_iterable(each.values() for each in terms), float)
        self._rows = numpy.repeat(numpy.arange(len(terms)), numpy.diff(self.starts))

    def admits(self, answer: Sequence[float]) -> bool:
        """Whether the values meet every bound and row, within the tolerance."""
        values = numpy.array(answer, float)
        if values.shape != self.low.shape or not numpy.isfinite(values).all():
            return False
        parts = values[self.variables] * self.factors
        totals, sizes = (numpy.bincount(self._rows, each, len(self.row_low)) for each in (parts, abs(parts)))
        whole = values[self.whole]
        return (
            self._within(self.low, values, self.high, abs(values))
            and self._within(self.row_low, totals, self.row_high, sizes)
            and bool((abs(whole - whole.round()) <= 10 * self._tolerance).all())
        )

    def _within(self, low: _Numbers, values: _Numbers, high: _Numbers, sizes: _Numbers) -> bool:
        slack = self._tolerance * (1 + sizes)
        return bool(((low - slack <= values) & (values <= high + slack)).all())
