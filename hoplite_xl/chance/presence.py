"""Where a patient is at each day's count, if there is no limit to the beds: by stage, for the census."""

import math

import numpy

from .demand import DAY, INSTANT, OPERATION_HOUR, Demand
from .lengths import Floats, Wholes
from .rhythm import LEAST_MOVED

# Days are followed one by one until 1 stay in 10,000 is left. Those count as a Poisson of the same mean.
_DEVIATIONS = 3.72
_MOST_DAYS = 3_660
# After so many days the hour of arrival no longer matters.
_HOURLY_DAYS = 14


class Presence:
    """A planned patient's stage has its `chances` by the weekday of booking and by `lags`, the days since.

    `later` has its days after the last of those. An emergency's stage has `counts`: of one arrival a day, how
    many are in it, by the weekday of the count and the weekdays since. Without a rhythm of discharges, one
    weekday stands for all.
    """

    def __init__(self, demand: Demand) -> None:
        self._demand, self._stays, stays = demand, demand.stays, demand.stays
        earliest = -math.ceil(min(stays.before[~stays.is_emergency].max(initial=0) / DAY, _MOST_DAYS)) - 1
        latest = math.ceil(stays.longest(_DEVIATIONS).max(initial=0) / DAY) + 7 * bool(demand.discharges)
        self.lags = numpy.arange(earliest, min(latest, _MOST_DAYS) + 2)
        self._weekdays, is_emergency = 7 if demand.discharges else 1, stays.is_emergency[stays.course]
        # Each stage's row in the arrays of its kind.
        self.rows = numpy.where(is_emergency, is_emergency.cumsum(), (~is_emergency).cumsum()) - 1
        self.chances, self.later = self._of_planned(numpy.flatnonzero(~is_emergency))
        self.counts = self._of_emergencies(numpy.flatnonzero(is_emergency))

    def _in_stage(self, stages: Wholes, to_end: Floats, to_admission: Floats | float = 0.0) -> Floats:
        """From what holds up to each stage's end, what holds within it."""
        is_first = self._stays.first_stage[self._stays.course[stages]] == stages
        earlier = numpy.where(is_first[:, None, None], to_admission, numpy.roll(to_end, 1, axis=0))
        return numpy.maximum(to_end - earlier, 0)

    def _moved(self, stages: Wholes) -> tuple[Wholes, Floats, Floats]:
        """The rows that end a stay, and their chance of lasting long enough to be moved.

        Between them, by weekday: a stay is over at the count if, unmoved, it ends by so many hours later.
        """
        demand, courses = self._demand, self._stays.course[stages]
        assert demand.discharges
        rows = numpy.flatnonzero(self._stays.last_stage[courses] == stages)
        counts = numpy.arange(7, dtype=float) * DAY + (demand.census_hour + INSTANT)
        later = demand.discharges.even(counts) - counts - demand.offsets[courses[rows], None]
        return rows, later, self._stays.ends.beyond(stages[rows], numpy.array([[LEAST_MOVED - INSTANT]]))

    def _of_planned(self, stages: Wholes) -> tuple[Floats, Floats]:
        ends, since_operation = self._stays.ends, self._demand.census_hour - OPERATION_HOUR + INSTANT
        hours = self.lags * DAY + since_operation + self._stays.before[self._stays.course[stages], None]
        unmoved = ends.beyond(stages, hours)
        to_end = numpy.repeat(unmoved[:, None], self._weekdays, axis=1)
        if self._demand.discharges:
            rows, later, long = self._moved(stages)
            for day in range(7):
                by = numpy.maximum(hours[rows] + later[:, (day + self.lags) % 7], LEAST_MOVED - INSTANT)
                moved = numpy.maximum(unmoved[rows] - long, 0) + ends.beyond(stages[rows], by)
                to_end[rows, day] = numpy.where(hours[rows] < 0, 1.0, moved)
        left = ends.beyond(stages, hours[:, -1:] + DAY / 2, left=True)[:, None]
        return self._in_stage(stages, to_end, (hours < 0)[:, None] * 1.0), self._in_stage(stages, left)[
            :, 0
        ] / DAY

    def _of_emergencies(self, stages: Wholes) -> Floats:
        demand = self._demand
        hourly = _HOURLY_DAYS * bool(demand.arrivals.is_hourly or demand.discharges)
        # Spans of arrival, by the hours before the end of the day of the count.
        back = numpy.append(
            numpy.arange(hourly * DAY), numpy.arange(hourly, max(hourly, self.lags[-1]) + 2) * DAY
        )
        rates = numpy.where(back < hourly * DAY, demand.arrivals.hours[-1 - back % DAY], 1 / DAY)[:-1]
        weights = rates[:, None] * (back[:-1, None] // DAY % 7 == numpy.arange(7))
        ages = numpy.maximum(back - DAY + demand.census_hour, 0)

        def counted(left: Floats) -> Floats:
            return numpy.asarray(-numpy.diff(left) @ weights + left[:, -1:] / 7 / DAY)

        left = self._stays.ends.beyond(stages, ages[None, :], left=True)
        to_end = numpy.repeat(counted(left)[:, None], self._weekdays, axis=1)
        if demand.discharges:
            rows, later, long = self._moved(stages)
            at_least = self._stays.ends.beyond(stages[rows], numpy.array([[LEAST_MOVED]], float), left=True)
            short = (left[rows] - at_least - (LEAST_MOVED - ages) * long) * (ages < LEAST_MOVED)
            for day in range(7):
                by = ages + later[:, day, None]
                moved = numpy.where(
                    by > LEAST_MOVED, _between(ages, left[rows], by), at_least + long * (LEAST_MOVED - by)
                )
                to_end[rows, day] = counted(short + moved)
        return self._in_stage(stages, to_end)


def _between(ages: Floats, values: Floats, wanted: Floats) -> Floats:
    """Each row of values, which go by the ages, interpolated at its own wanted ages."""
    at = numpy.interp(wanted, ages, numpy.arange(len(ages)))
    low = numpy.minimum(at.astype(numpy.intp), len(ages) - 2)
    below, above = (numpy.take_along_axis(values, low + step, axis=1) for step in (0, 1))
    return numpy.asarray(below + (at - low) * (above - below))
