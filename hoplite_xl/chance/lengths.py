"""Lognormal lengths of time. Each array has a row for each sub type, and all times are in hours."""

from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

Floats = NDArray[numpy.float64]
Wholes = NDArray[numpy.integer[Any]]

# It stands for a mean or a spread of 0, so that a fixed or absent length needs no formula of its own.
_TINY = 1e-12
_FAR = 7.0
_NODES = 48


def _below(deviations: Floats) -> Floats:
    from scipy.special import ndtr

    return numpy.asarray(ndtr(deviations))


class Lengths(NamedTuple):
    mean: Floats
    sd: Floats

    def rows(self, which: Any) -> "Lengths":
        return Lengths(self.mean[which], self.sd[which])

    @property
    def sigma(self) -> Floats:
        return numpy.sqrt(numpy.log1p((self.sd / numpy.maximum(self.mean, _TINY)) ** 2))

    def at(self, deviations: Floats | float) -> Floats:
        """The lengths for these values of a standard normal variable."""
        sigma = self.sigma
        return self.mean * numpy.exp(sigma * deviations - sigma**2 / 2)

    def deviations(self, hours: Floats) -> Floats:
        """The reverse of `at`."""
        sigma = numpy.maximum(self.sigma, _TINY)
        ratio = numpy.maximum(hours, 1e-200) / numpy.maximum(self.mean, _TINY)
        return numpy.log(ratio) / sigma + sigma / 2

    def longer(self, hours: Floats) -> Floats:
        """The chance of lasting beyond these hours."""
        return _below(-self.deviations(hours))

    def left(self, hours: Floats) -> Floats:
        """The mean time that is still to come after these hours, counting 0 where it is over."""
        deviations = self.deviations(hours)
        return self.mean * _below(self.sigma - deviations) - hours * _below(-deviations)


def together(first: Lengths, second: Lengths, hours: Floats, *, left: bool) -> Floats:
    """`longer`, or else `left`, for the sum of two lengths, by Gauss-Legendre quadrature."""
    # Over the one that varies less, as the other's curve is then the smoother.
    swapped = first.sd > second.sd
    narrow, wide = (
        Lengths(numpy.where(swapped, b.mean, a.mean), numpy.where(swapped, b.sd, a.sd))
        for a, b in ((first, second), (second, first))
    )
    found = narrow.longer(hours)
    if left:
        found = narrow.left(hours) + found * wide.mean
    half = (narrow.deviations(hours).clip(-_FAR, _FAR) + _FAR) / 2
    for node, weight in zip(*numpy.polynomial.legendre.leggauss(_NODES), strict=True):
        deviations = half * (node + 1) - _FAR
        density = numpy.exp(-(deviations**2) / 2) / numpy.sqrt(2 * numpy.pi)
        found += weight * half * density * (wide.left if left else wide.longer)(hours - narrow.at(deviations))
    return found
