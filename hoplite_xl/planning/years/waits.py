"""How long a type's patients have waited, week by week.

The list's size comes from its referrals and treatments. Here it is only divided among cohorts.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from ...scenario import Band, Options, PatientType
from ...solving.program import TOLERANCE

Numbers = NDArray[numpy.float64]

LONG_WAITS = (52, 65)
# Each band's rates lean toward the whole list's, as if it had this share of a mean band's patients more.
_POOLED = 0.1
# Within a band, and beyond the last, those who wait thin out at least and at most this fast a week.
_THINNING = (1 / 26, 0.25)
_TINY = 1e-12
# Lists of so many sizes are tried side by side.
_AT_ONCE = 24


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


def within_percent(waiting: Numbers, late: Numbers) -> Numbers:
    """An empty list is all within."""
    share = late / numpy.maximum(waiting, TOLERANCE) * (waiting > TOLERANCE)
    return numpy.asarray(100 - 100 * share).clip(0, 100)


class Exponential:
    """For a type without bands: its mean wait is its list over its referrals."""

    def __init__(self, referrals: float, standard: Standard) -> None:
        self._referrals, self.sustainable = referrals, referrals * standard.mean_wait

    def size_for(self, _: tuple[float, ...]) -> float:
        return self.sustainable

    def _over(self, weeks: Numbers, waiting: Numbers) -> Numbers:
        """Without referrals nothing is known of the waits, so all count as long."""
        return numpy.asarray(waiting * numpy.exp(-weeks * self._referrals / numpy.maximum(waiting, _TINY)))

    def over(self, weeks: Numbers, waiting: Numbers, _: Numbers, referred: Numbers) -> Numbers:
        """No more have waited so long than are waiting today, or have been referred in time."""
        now = numpy.arange(len(waiting))
        joined_by = now[:, None] - weeks
        since = numpy.interp(joined_by, now, referred.cumsum())
        possible = self._over((-joined_by).clip(0), waiting[:1]) + since
        return numpy.asarray(numpy.minimum(self._over(weeks, waiting[:, None]), possible))


class Pattern:
    """Cohorts by whole weeks waited, of which the last is open.

    Each week they age, the gross referrals and late joiners come, and the removals and then the treatments
    are shared by each band's rate. Late joiners are a fixed flow, as a rate can explode.
    """

    def __init__(
        self,
        given: tuple[Band, ...],
        waiting: float,
        referrals: float,
        standard: Standard,
        longest_first: bool,
    ) -> None:
        self._standard, self._is_longest_first, self._net = standard, longest_first, referrals
        self.size_for = lru_cache(64)(self._size_for)
        bands = sorted(given or [Band(0, waiting, referrals)], key=lambda band: band.from_week)
        starts, stock, treated, removed = numpy.array([[n or 0.0 for n in band] for band in bands], float).T
        if not treated.any():
            treated = _as_if_steady(starts, stock, self._net + removed.sum()) - removed
        self._removed, last = float(removed.sum()), max(starts[-1], standard.weeks, *LONG_WAITS)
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
        if not given:
            self._thinning = leaving.clip(_TINY)
        self._starts, self._stock = starts, stock
        beyond = self._today_over(self._edges)
        self._today: Numbers = numpy.bincount(self._cohort, beyond - numpy.append(beyond[1:], 0)).astype(
            float
        )
        joining = (-removed).clip(0)[band] * widths / numpy.bincount(band, widths)[band]
        self._late_joiners: Numbers = numpy.bincount(self._cohort, joining).astype(float)

    def _joining(self, referrals: float) -> Numbers:
        joining = self._late_joiners.copy()
        joining[0] += max(0.0, referrals + self._removed)
        return joining

    def _today_over(self, weeks: Numbers) -> Numbers:
        thinning, lengths = (
            numpy.maximum(self._thinning, 1e-9),
            numpy.append(numpy.diff(self._starts), math.inf),
        )
        into = (weeks[:, None] - self._starts).clip(0, lengths)
        return numpy.asarray(
            (1 - numpy.expm1(-thinning * into) / numpy.expm1(-thinning * lengths)) @ self._stock
        )

    def over(self, weeks: Numbers, waiting: Numbers, treated: Numbers, referred: Numbers) -> Numbers:
        """For each week of a list of these sizes, those who have waited each of `weeks` or more."""
        rows = [self._today[None, :]]
        for at, referrals in enumerate(referred[1:].tolist(), 1):
            rows.append(
                self._a_week_on(rows[-1], referrals, treated[at, None, None], waiting[at, None, None])
            )
        found = numpy.concatenate(rows) @ self._parts_over(weeks)
        found[0] = self._today_over(weeks) * waiting[0] / max(self._stock.sum(), _TINY)
        return numpy.asarray(found)

    def _a_week_on(self, cohorts: Numbers, referrals: float, treated: Numbers, size: Numbers) -> Numbers:
        """A row for each list. No cohort ever grows but by those who join it, so nobody waits too long."""
        pool = numpy.zeros_like(cohorts) + self._joining(referrals)
        pool[:, 1:] += cohorts[:, :-1]
        pool[:, -1] += cohorts[:, -1]
        left = self._after_treating(pool * (1 - self._removing), treated)
        # The rates remove more or fewer than the list's size allows, and the cohorts share the difference.
        left = numpy.where(left.sum(axis=1, keepdims=True) > _TINY, left, pool * _TINY)
        left = numpy.minimum(pool, left * (size / (left.sum(axis=1, keepdims=True) + 1e-200)))
        if (lacking := size - left.sum(axis=1, keepdims=True)).max() > _TINY:
            room = pool - left
            left += room * (lacking / (room.sum(axis=1, keepdims=True) + 1e-200))
        return numpy.asarray(left)

    def _size_for(self, referred: tuple[float, ...]) -> float:
        """The longest list that meets the standard after these weeks of treating evenly, and can last."""
        today, weeks = float(self._stock.sum()), len(referred)
        is_late = self._parts_over(numpy.array([self._standard.weeks]))[:, 0]
        low, high = 0.0, min(self.sustainable, today + math.fsum(referred))
        for _ in range(2):
            ends = numpy.linspace(low, high, _AT_ONCE)
            rates = ((today + math.fsum(referred) - ends) / weeks)[:, None]
            cohorts, sizes = numpy.tile(self._today, (_AT_ONCE, 1)), numpy.full_like(rates, today)
            for referrals in referred:
                treated = numpy.minimum(rates, sizes + referrals)
                sizes = sizes + referrals - treated
                cohorts = self._a_week_on(cohorts, referrals, treated, sizes)
            misses = within_percent(sizes[:, 0], cohorts @ is_late) < self._standard.percent
            if not misses.any():
                return high if low else self.sustainable
            first = max(1, int(misses.argmax()))
            low, high = float(ends[first - 1]), float(ends[first])
        return low

    def _parts_over(self, weeks: Numbers) -> Numbers:
        return (numpy.arange(1, len(self._today) + 1)[:, None] - weeks).clip(0, 1)

    def _after_treating(self, cohorts: Numbers, count: Numbers) -> Numbers:
        if self._is_longest_first:
            older = cohorts[:, ::-1].cumsum(axis=1)[:, ::-1]
            return numpy.asarray(numpy.minimum(cohorts, (older - count).clip(0)))
        left = cohorts
        while count.max() > 1e-9:
            shares = left * self._treating
            left = left - shares * (count / (shares.sum(axis=1, keepdims=True) + 1e-200))
            count, left = -left.clip(max=0).sum(axis=1, keepdims=True), left.clip(0)
        return left

    @cached_property
    def sustainable(self) -> float:
        """The longest list that meets the standard once it has settled, with as many treated as referred."""
        if not self._net:
            return 0.0
        low, high, size = 0.0, 1.0, 0.0
        for _ in range(3):
            cohorts = self._settled(slack := numpy.linspace(low, high, _AT_ONCE))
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
        stays = (1 - self._removing).clip(_TINY) * (1 - taken).clip(1e-9)
        joins = numpy.log(self._joining(self._net) + _TINY)
        # The weekly factor that keeps a list at its size is found by halving.
        low, high = numpy.zeros((len(slack), 1)), numpy.full((len(slack), 1), 2.0)
        for _ in range(24):
            factor = (low + high) / 2
            logs = numpy.log(kept := (stays * factor).clip(max=1 - 1e-9))
            gone_by = logs.cumsum(axis=1) - logs
            coming = numpy.exp(gone_by + numpy.logaddexp.accumulate(joins - gone_by, axis=1))
            coming[:, -1] /= 1 - kept[:, -1]
            too_many = (coming * (1 - self._removing) * taken).sum(axis=1, keepdims=True) > self._net
            low, high = numpy.where(too_many, low, factor), numpy.where(too_many, factor, high)
        return numpy.asarray(coming * kept)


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


# Options seldom change a type's list, so their hospitals share this work.
_pattern = lru_cache(512)(Pattern)


def waits_of(each: PatientType, options: Options, *, longest_first: bool) -> Exponential | Pattern:
    standard, referrals = Standard.of(each, options), each.referrals or 0.0
    if each.waits or longest_first:
        return _pattern(each.waits, each.waiting or 0.0, referrals, standard, longest_first)
    return Exponential(referrals, standard)
