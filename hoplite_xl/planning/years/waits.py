"""How long a type's patients have waited, week by week.

The list's size comes from its referrals and treatments. Here it is only divided among cohorts.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from ...scenario import Band, Options, PatientType

Numbers = NDArray[numpy.float64]

LONG_WAITS = (52, 65)
# Each band's rates lean toward the whole list's, as if it had this share of a mean band's patients more.
_POOLED = 0.1
# Within a band, and beyond the last, those who wait thin out at least and at most this fast a week.
_THINNING = (1 / 26, 0.25)
_TINY = 1e-12


class Standard(NamedTuple):
    weeks: float
    percent: float

    @classmethod
    def of(cls, each: PatientType, options: Options) -> "Standard":
        return cls(each.wait_weeks or options.wait_weeks, each.wait_percent or options.wait_percent)

    @property
    def mean_wait(self) -> float:
        """In weeks, at which exponential waits just meet it."""
        return self.weeks / -math.log1p(-self.percent / 100)


class Exponential:
    """For a type without bands: its mean wait is its list over its referrals."""

    def __init__(self, each: PatientType, standard: Standard) -> None:
        self._referrals = each.referrals or 0.0
        self.sustainable = self._referrals * standard.mean_wait

    def over(self, weeks: Numbers, waiting: Numbers, _: Numbers) -> Numbers:
        """Without referrals nothing is known of the waits, so all count as long."""
        return waiting[:, None] * numpy.exp(-weeks * self._referrals / numpy.maximum(waiting, _TINY)[:, None])


class Pattern:
    """Cohorts by whole weeks waited, of which the last is open.

    Each week they age, the gross referrals and late joiners come, removals go at their rates, and the
    treatments are shared by each band's rate. Late joiners are a fixed flow, as a rate can explode.
    """

    def __init__(self, each: PatientType, standard: Standard, *, longest_first: bool) -> None:
        self._standard, self._is_longest_first, self._net = standard, longest_first, each.referrals or 0.0
        bands = sorted(
            each.waits or [Band(0, each.waiting or 0.0, self._net)], key=lambda band: band.from_week
        )
        starts, stock, treated, removed = numpy.array([[n or 0.0 for n in band] for band in bands], float).T
        if not treated.any():
            treated = _as_if_steady(starts, stock, self._net + removed.sum()) - removed
        self._gross, last = max(0.0, self._net + removed.sum()), max(starts[-1], standard.weeks, *LONG_WAITS)
        # Cells are whole weeks, and are cut again where a band begins.
        self._edges = numpy.union1d(numpy.arange(math.ceil(last) + 2.0), starts)
        band, self._cohort = starts.searchsorted(self._edges, "right") - 1, self._edges.astype(numpy.intp)
        widths = numpy.append(numpy.diff(self._edges), 1)
        rates = [_rates(flow.clip(0), stock)[band] for flow in (treated, removed)]
        self._treating, self._removing = (
            numpy.bincount(self._cohort, each * widths).clip(_TINY, 1) for each in rates
        )
        leaving = (treated + removed) / numpy.maximum(stock, _TINY)
        self._thinning = numpy.append(leaving[:-1].clip(0, _THINNING[1]), leaving[-1].clip(*_THINNING))
        if not each.waits:
            self._thinning = leaving.clip(_TINY)
        self._starts, self._stock = starts, stock
        beyond = self._today_over(self._edges)
        self._today: Numbers = numpy.bincount(self._cohort, beyond - numpy.append(beyond[1:], 0)).astype(
            float
        )
        joining = (-removed).clip(0)[band] * widths / numpy.bincount(band, widths)[band]
        self._joining: Numbers = numpy.bincount(self._cohort, joining).astype(float)
        self._joining[0] += self._gross

    def _today_over(self, weeks: Numbers) -> Numbers:
        thinning, lengths = (
            numpy.maximum(self._thinning, 1e-9),
            numpy.append(numpy.diff(self._starts), math.inf),
        )
        into = (weeks[:, None] - self._starts).clip(0, lengths)
        return numpy.asarray(
            (1 - numpy.expm1(-thinning * into) / numpy.expm1(-thinning * lengths)) @ self._stock
        )

    def over(self, weeks: Numbers, waiting: Numbers, treated: Numbers) -> Numbers:
        """For each week of a list of these sizes, those who have waited each of `weeks` or more."""
        rows, cohorts = [self._today], self._today
        for size, count in zip(waiting[1:].tolist(), treated[1:].tolist(), strict=True):
            aged = numpy.append(0.0, cohorts[:-1])
            aged[-1] += cohorts[-1]
            cohorts = (aged + self._joining) * (1 - self._removing)
            left = self._after_treating(cohorts, count)
            # Where the rates would leave nobody, those who are left have just come.
            cohorts = (
                left if left.sum() > _TINY else self._joining if self._joining.any() else cohorts + _TINY
            )
            rows.append(cohorts := cohorts * (size / cohorts.sum()))
        found = numpy.array(rows) @ self._parts_over(weeks)
        found[0] = self._today_over(weeks) * waiting[0] / max(self._stock.sum(), _TINY)
        return numpy.asarray(found)

    def _parts_over(self, weeks: Numbers) -> Numbers:
        return (numpy.arange(1, len(self._today) + 1)[:, None] - weeks).clip(0, 1)

    def _after_treating(self, cohorts: Numbers, count: float) -> Numbers:
        if self._is_longest_first:
            return numpy.asarray(numpy.minimum(cohorts, (cohorts[::-1].cumsum()[::-1] - count).clip(0)))
        left = cohorts
        while count > 1e-9 and (shares := left * self._treating).any():
            left = left - shares * (count / shares.sum())
            count, left = -left.clip(max=0).sum(), left.clip(0)
        return left

    @cached_property
    def sustainable(self) -> float:
        """The longest list that meets the standard once it has settled, with as many treated as referred."""
        if not self._net:
            return 0.0
        low, high, size = 0.0, 1.0, 0.0
        for _ in range(3):
            cohorts = self._settled(slack := numpy.linspace(low, high, 24))
            sizes = cohorts.sum(axis=1)
            late = cohorts @ self._parts_over(numpy.array([self._standard.weeks]))[:, 0] / sizes
            first = int(numpy.append(late > 1 - self._standard.percent / 100, True).argmax())
            if not 0 < first < len(slack):
                return float(sizes[-1]) if first else size
            low, high, size = slack[first - 1], slack[first], float(sizes[first - 1])
        return size

    def _settled(self, slack: Numbers) -> Numbers:
        """Lists that no longer change, from the shortest, at a slack of 0, to the longest, at 1."""
        count = len(self._today)
        if self._is_longest_first:
            taken = (numpy.arange(1, count + 1) - (0.001 + slack[:, None] * (count - 1))).clip(0, 1)
        else:
            taken = (self._treating / self._treating.max() * 10 ** (2 - 6 * slack[:, None])).clip(0, 1)
        stays, joins = (
            (1 - self._removing).clip(_TINY) * (1 - taken).clip(1e-9),
            numpy.log(self._joining + _TINY),
        )
        # The weekly factor that keeps a list at its size is found by halving.
        low, high = numpy.zeros((len(slack), 1)), numpy.minimum(2, 1 / stays[:, -1:])
        for _ in range(24):
            factor = (low + high) / 2
            logs = numpy.log(stays * factor)
            gone_by = logs.cumsum(axis=1) - logs
            coming = numpy.exp(gone_by + numpy.logaddexp.accumulate(joins - gone_by, axis=1))
            coming[:, -1] /= 1 - (stays * factor)[:, -1]
            too_many = (coming * (1 - self._removing) * taken).sum(axis=1, keepdims=True) > self._net
            low, high = numpy.where(too_many, low, factor), numpy.where(too_many, factor, high)
        return numpy.asarray(coming * stays * factor)


def _rates(flow: Numbers, stock: Numbers) -> Numbers:
    """By band, a week. They add up to the same flow."""
    more, total = _POOLED * stock.mean() + _TINY, max(stock.sum(), _TINY)
    rates = (flow + more * flow.sum() / total) / (stock + more)
    return numpy.asarray(rates * flow.sum() / max(rates @ stock, _TINY) if stock.any() else rates)


def _as_if_steady(starts: Numbers, stock: Numbers, gross: float) -> Numbers:
    """Those who would have to leave each band in a week for today's list to keep its shape."""
    widths = numpy.diff(starts)
    a_week = stock / numpy.append(widths, widths[-1:] if len(widths) else 1)
    reach = numpy.minimum.accumulate(
        numpy.append(max(gross, a_week[0]), numpy.sqrt(a_week[:-1] * a_week[1:]))
    )
    return numpy.asarray(reach - numpy.append(reach[1:], 0))


def waits_of(each: PatientType, options: Options, *, longest_first: bool) -> Exponential | Pattern:
    standard = Standard.of(each, options)
    if each.waits or longest_first:
        return Pattern(each, standard, longest_first=longest_first)
    return Exponential(each, standard)
