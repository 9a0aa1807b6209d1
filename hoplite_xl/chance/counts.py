"""The exact distribution of a count that is a sum of independent parts.

Convolving distributions is multiplying their generating functions. Those are worked out on the unit
circle, and one inverse Fourier transform gives the chances.
"""

import math
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from .lengths import Floats

_Complex = NDArray[numpy.complexfloating[Any, Any]]

_SMALL_TERM = 0.2
_NOTHING = 1e-12
_LOG_OF_NOTHING = -36
# A ward that is further over its beds than this is short whoever passes on.
_MOST_PASSED_ON = 1_000


class Count(NamedTuple):
    """`chances[n]` is that of exactly n."""

    mean: float
    chances: Floats

    def enough(self, percent: float) -> int:
        """The least number that it stays within so often."""
        return int(numpy.searchsorted(self.chances.cumsum(), percent / 100 - 1e-9))

    def above(self, limit: int) -> float:
        return min(1.0, float(self.chances[limit + 1 :].sum()))

    def excess(self, limit: int) -> float:
        """The mean amount by which it is above a limit, counting 0 where it is not."""
        beyond = self.chances[limit:]
        return float(beyond @ numpy.arange(len(beyond)))

    def passing_on(self, limit: int, stays: float) -> "Count":
        """Each one beyond the limit remains only with this chance. The mean is still that of all."""
        beyond = numpy.trim_zeros(self.chances[limit:], "b")
        if stays > 1 - 1e-9 or not 1 < len(beyond) <= _MOST_PASSED_ON:
            return self
        from scipy.special import gammaln

        of, left = numpy.ogrid[: len(beyond), : len(beyond)]
        gone, factorials = numpy.maximum(of - left, 0), gammaln(numpy.arange(len(beyond)) + 1)
        logs = factorials[of] - factorials[left] - factorials[gone]
        logs += left * math.log(max(stays, 1e-300)) + gone * math.log1p(-stays)
        return Count(
            self.mean,
            numpy.append(self.chances[:limit], beyond @ (numpy.exp(logs.clip(max=0)) * (left <= of))),
        )


def count_of(trials: Floats, chances: Floats, poisson: float, varying: float, variation: float) -> Count:
    """A binomial for each of `trials`, a Poisson, and a Poisson whose mean `varying` is gamma distributed."""
    counts = (trials > 0) & (chances > 0)
    trials, chances = trials[counts], chances[counts]
    if variation < 1e-4:
        poisson, varying, variation = poisson + varying, 0.0, 1.0
    mean, scale = float(trials @ chances) + poisson + varying, varying * variation**2
    variance = max(0.0, float(trials @ (chances * (1 - chances)))) + poisson
    # Odd, so that no point of the circle is -1, where a fair coin's function has no logarithm.
    size = int(mean + 10 * math.sqrt(variance + varying * (1 + scale)) + 25 * scale + 20) | 1
    steps = numpy.exp(-2j * numpy.pi * numpy.arange(size // 2 + 1) / size) - 1
    logs = -numpy.log(1 - scale * steps) / variation**2
    # The product is no larger than this bound, which leaves few points to work out.
    matter = logs.real + variance * steps.real > _LOG_OF_NOTHING
    product = numpy.zeros_like(steps)
    steps = steps[matter]
    product[matter] = numpy.exp(logs[matter] + poisson * steps + _log_of_binomials(trials, chances, steps))
    found = numpy.fft.irfft(product, size)
    return Count(mean, numpy.where(found > _NOTHING, found, 0.0))


def _log_of_binomials(trials: Floats, chances: Floats, steps: _Complex) -> _Complex:
    """The sum of trials * log(1 + chance * step). The many small chances share one power series."""
    longest = max(float(abs(steps).max()), _NOTHING)
    large = chances * longest > _SMALL_TERM
    found = (trials[large, None] * numpy.log(1 + chances[large, None] * steps)).sum(axis=0)
    # With the chances times the longest step, each power bounds its own term.
    terms, factors, sums = trials[~large], -longest * chances[~large], [0.0]
    while len(terms):
        terms = terms * factors
        sums.append(-terms.sum() / len(sums))
        matter = abs(terms) > _NOTHING
        terms, factors = terms[matter], factors[matter]
    return numpy.asarray(found + numpy.vander(steps / longest, len(sums), increasing=True) @ sums)
