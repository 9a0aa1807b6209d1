"""The rhythm of a week: a rising map of the week onto itself, which turns even times into weighted ones."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy

from .lengths import Floats, Lengths
from .stays import Stays

DAY, WEEK = 24, 168
# A shorter stay ends when it ends, as a day case does not wait for the afternoon's discharges.
LEAST_MOVED = 12

_HOURS = numpy.arange(WEEK + 1.0)
# A Korobov lattice, whose few points cover a cube evenly.
_POINTS, _STEPS = 1021, (1, 76, 76**2)
_LATTICE = (numpy.outer(_STEPS, range(_POINTS)) % _POINTS + 0.5) / _POINTS
_DEVIATIONS = numpy.vectorize(NormalDist().inv_cdf)(_LATTICE[1:])
_HALVINGS = 11


class Rhythm:
    """Times are hours from the start of a Monday, in any week."""

    def __init__(self, days: Sequence[float] | None, hours: Sequence[float] | None) -> None:
        by_day, by_hour = numpy.array(days or [1] * 7, float), numpy.array(hours or [1] * DAY, float)
        self.days, self.hours = by_day / by_day.sum(), by_hour / by_hour.sum()
        self.is_hourly = bool(hours)
        ends = numpy.append(0, numpy.outer(self.days, self.hours).cumsum())
        self.ends = ends / ends[-1] * WEEK

    def weighted(self, even: Floats) -> Floats:
        weeks, rest = numpy.divmod(even, WEEK)
        return numpy.asarray(weeks * WEEK + numpy.interp(rest, self.ends, _HOURS))

    def even(self, weighted: Floats) -> Floats:
        """The reverse of `weighted`."""
        weeks, rest = numpy.divmod(weighted, WEEK)
        return numpy.asarray(weeks * WEEK + numpy.interp(rest, _HOURS, self.ends))


def offsets_of(discharges: Rhythm, stays: Stays, arrivals: Rhythm, operations: Rhythm) -> Floats:
    """By course, the hours to add to a stay's end before it is weighted, so that its mean stays the same.

    One for all would do only if every course's stays ended evenly over the week.
    """
    when, (own, earlier) = _LATTICE[0], _DEVIATIONS
    booked = operations.weighted(when * WEEK) // 1 - stays.before[:, None]
    comes = numpy.where(stays.is_emergency[:, None], arrivals.weighted(when * WEEK), booked)
    variance, last = stays.by_stage(stays.parts.sd**2), stays.last_stage
    mean_before, variance_before = (stays.by_course(each) - each[last] for each in (stays.mean, variance))
    before = Lengths(mean_before.clip(0), numpy.sqrt(variance_before.clip(0))).rows(numpy.s_[:, None])
    begins = comes + before.at(earlier)
    ends = begins + Lengths(stays.mean[last], numpy.sqrt(variance[last])).rows(numpy.s_[:, None]).at(own)
    is_moved, offsets, step = ends - comes >= LEAST_MOVED, numpy.zeros(len(last)), WEEK / 2
    for _ in range(_HALVINGS):
        moved = numpy.maximum(discharges.weighted(ends + offsets[:, None]), begins)
        offsets -= step * numpy.sign(((moved - ends) * is_moved).sum(axis=1))
        step /= 2
    return offsets
