"""The Erlang loss formula. A load is the mean number of beds that would be in use if nobody were refused."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice
from typing import TYPE_CHECKING

from ..scenario import InputError
from ..scenario.fields import Field
from ..scenario.options import OPTION

if TYPE_CHECKING:
    from .lengths import Floats, Wholes

_LOAD = Field("load", "Load", required=True, high=1e7)
_BEDS = Field("beds", "Beds", "whole", required=True, high=1e7)


def _losses(load: float) -> Iterator[float]:
    """The share refused with 0, 1, 2, ... beds. The recursion needs no factorial, so it cannot overflow."""
    refused = 1.0
    for beds in count(1):
        yield refused
        refused = load * refused / (beds + load * refused)


def _require(field: Field, value: float) -> None:
    if complaint := field.complaint(value):
        raise InputError(complaint)


def erlang_loss(load: float, beds: int) -> float:
    """The share of random arrivals, from 0 to 1, who find every bed taken."""
    _require(_LOAD, load)
    _require(_BEDS, beds)
    return next(islice(_losses(load), int(beds), None)) if load else 0.0


def shares_refused(loads: "Floats", beds: "Wholes") -> "Floats":
    """`erlang_loss` for many wards at once, as a Poisson's chance of the beds over that of no more."""
    import numpy
    from scipy.special import gammaincc, gammaln, xlogy

    within = gammaincc(beds + 1, loads)
    exactly = numpy.exp(xlogy(beds, loads) - loads - gammaln(beds + 1))
    # Where both are too small for a computer, the ward is always full.
    overloaded = 1 - beds / numpy.maximum(loads, 1)
    return numpy.where(within > 1e-280, exactly / numpy.maximum(within, 1e-280), overloaded).clip(0, 1)


def beds_needed(load: float, refused_percent: float) -> int:
    """The fewest beds that refuse no more than this percentage of arrivals."""
    _require(_LOAD, load)
    _require(OPTION["refused_percent"], refused_percent)
    share = refused_percent / 100 * (1 + 1e-9)
    return next(beds for beds, refused in enumerate(_losses(load)) if refused <= share) if load else 0


@lru_cache(maxsize=4096)
def safe_load(beds: int, refused_percent: float) -> float:
    """The greatest load, up to the beds themselves, at which no more than this percentage is refused."""
    low, high = 0.0, float(beds)
    if erlang_loss(high, beds) <= refused_percent / 100:
        return high
    while not math.isclose(low, high, rel_tol=1e-12):
        middle = (low + high) / 2
        low, high = (middle, high) if erlang_loss(middle, beds) <= refused_percent / 100 else (low, middle)
    return low
