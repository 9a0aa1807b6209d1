"""Means over runs with their 95% intervals, and the digits that those support."""

import math
from functools import cache
from typing import NamedTuple

import numpy

from ..scenario.words import figure
from .lengths import Floats

_MOST_DECIMALS = 2


class Estimate(NamedTuple):
    """The interval is the value give or take `margin`, but never below 0 or above `most`."""

    value: float
    margin: float
    most: float = math.inf

    @property
    def low(self) -> float:
        return max(0.0, self.value - self.margin)

    @property
    def high(self) -> float:
        return min(self.most, self.value + self.margin)

    @property
    def rounded_margin(self) -> float:
        """Up, to one digit."""
        decimals = _decimals_of(self.margin)
        return round(math.ceil(self.margin * 10.0**decimals - 1e-9) / 10.0**decimals, decimals)

    @property
    def decimals(self) -> int:
        """Those that the margin supports. It is -1 for tens."""
        return _decimals_of(self.rounded_margin)

    @property
    def rounded(self) -> float:
        """Something that did happen never reads as 0, nor as more than there can be."""
        rounded = round(self.value, self.decimals) or float(f"{self.value:.1g}")
        return rounded if rounded <= round(self.most, 1) else min(round(self.value, 1), round(self.most, 1))

    def __str__(self) -> str:
        """For instance "96.4 ± 0.3"."""
        value, margin = figure(self.rounded, 9), figure(self.rounded_margin)
        if self.margin and self.decimals > 0 and round(self.value, self.decimals):
            value = f"{self.rounded:,.{self.decimals}f}"
        return f"{value} ± {margin}" if self.margin else value


def _decimals_of(margin: float) -> int:
    return min(_MOST_DECIMALS, -math.floor(math.log10(margin) + 1e-9)) if margin else 1


@cache
def _students_t(degrees: int) -> float:
    """Its 97.5th percentile. SciPy has it too, but takes longer to load than a small simulation to run."""
    # With t = sqrt(degrees) * tan(angle), the density is in proportion to a power of the cosine.
    angles = numpy.linspace(0, min(math.pi / 2, 12 / math.sqrt(degrees)), 4_001)
    areas = numpy.append(0, (numpy.cos((angles[1:] + angles[:-1]) / 2) ** (degrees - 1)).cumsum())
    return math.sqrt(degrees) * math.tan(numpy.interp(0.95 * areas[-1], areas, angles))


def mean_of(runs: Floats, most: float = math.inf) -> Estimate:
    margin = _students_t(len(runs) - 1) * float(runs.std(ddof=1)) / math.sqrt(len(runs))
    return Estimate(float(runs.mean()), margin if margin > 1e-9 else 0.0, most)


def ratio_of(parts: Floats, wholes: Floats, most: float = math.inf) -> Estimate:
    """Of the totals over all runs, with the interval of the delta method. Nothing over nothing is 0."""
    whole = float(wholes.mean())
    if not whole:
        return Estimate(0.0, 0.0)
    ratio = float(parts.mean()) / whole
    return Estimate(ratio, mean_of((parts - ratio * wholes) / whole).margin, most)


def percent_of(parts: Floats, wholes: Floats) -> Estimate:
    return ratio_of(100 * parts, wholes, 100)
