"""One run: a warm-up, then the weeks that count, a batch of patients at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy

from ...collector import collector_paused
from ..demand import DAY, ICU, INSTANT, WEEK, Demand
from ..lengths import Floats
from .arrivals import Draws
from .beds import BLOCKED_BEDS, Beds, Patient

_PATIENTS_A_BATCH = 4_000
_MOST_WEEKS_A_BATCH = 200


class Tally(NamedTuple):
    """A run's figures, a week. The first index of `counts` and `lost_by_unit` is 1 for emergencies.

    Hours and the census go by unit. The ICU's include its blocked beds, which are also at BLOCKED_BEDS.
    """

    counts: Floats
    lost_by_unit: Floats
    hours: Floats
    open_hours: Floats
    census: Floats


@dataclass(frozen=True, eq=False)
class Trial:
    """What every run of one simulation has in common."""

    demand: Demand
    seed: int
    least_weeks: int

    @property
    def weeks(self) -> int:
        """Whole cycles of the timetable."""
        cycle = self.demand.days // 7
        return math.ceil(self.least_weeks / cycle) * cycle

    @cached_property
    def warm_up_hours(self) -> Floats:
        """By sub type: by then it fills over 99% of the beds that it will in the long run."""
        stays = self.demand.stays
        icu, rest = (each.at(each.sigma + 2) for each in (stays.icu, stays.rest))
        return numpy.where(self.demand.weekly > 0, stays.before + stays.theatre + icu + rest, 0)

    @property
    def warm_up_weeks(self) -> int:
        waits = max(self.demand.planned_wait, self.demand.emergency_wait)
        return 1 + math.ceil((float(self.warm_up_hours.max()) + waits) / WEEK)

    @property
    def all_weeks(self) -> range:
        """It goes on until the last patient who counts has been treated or lost."""
        demand = self.demand
        to_icu = (demand.stays.before + demand.stays.theatre)[demand.weekly > 0].max(initial=0)
        undecided = to_icu + max(demand.planned_wait, 2 * demand.emergency_wait)
        return range(-self.warm_up_weeks, self.weeks + 1 + int((undecided + 1) / WEEK))

    @property
    def patients(self) -> float:
        """Of one run, on average."""
        return float(self.demand.weekly.sum()) * len(self.all_weeks)

    def _batches(self, beds: Beds, run: int) -> Iterator[tuple[int, Iterator[Patient]]]:
        """Each one's end, in weeks, and its patients. They are made as they come, which spares the cache."""
        draws, weeks = Draws(self.demand, self.seed, run), self.all_weeks
        step = max(1, int(min(_MOST_WEEKS_A_BATCH, _PATIENTS_A_BATCH / (self.demand.weekly.sum() or 1))))
        for first in weeks[::step]:
            end = min(first + step, weeks.stop)
            times, kinds, *others = draws.between(first, end)
            before = numpy.where(kinds % 2, 0, self.demand.stays.before[kinds // 2])
            routes = 7 * kinds + ((times + before) // DAY % 7).astype(numpy.intp)
            ranks, icu, rest = (each.data for each in others)
            yield end, map(Patient, times.data, map(beds.routes.__getitem__, routes.data), ranks, icu, rest)

    def _empty_beds(self) -> Beds:
        return Beds(self.demand, self.all_weeks.start * WEEK, self.weeks * WEEK)

    @collector_paused()
    def run(self, number: int, report: Callable[[float], None] = lambda _: None) -> Tally:
        beds, weeks = self._empty_beds(), self.all_weeks
        use = numpy.zeros((len(self.demand.beds), 2 + self.demand.days))
        for end, patients in self._batches(beds, number):
            beds.serve(patients, end * WEEK)
            if end == weeks.stop:
                beds.finish(end * WEEK)
            use += self._use(numpy.array(beds.spells, float).reshape(-1, 3))
            beds.spells.clear()
            report((end - weeks.start) / len(weeks))
        use[ICU] += use[BLOCKED_BEDS]
        counts, lost = (numpy.array(each, float) / self.weeks for each in (beds.counts, beds.lost_by_unit))
        use /= self.weeks
        return Tally(counts, lost, use[:, 0], use[:, 1], use[:, 2:] * self.demand.days / 7)

    def _use(self, spells: Floats) -> Floats:
        """By unit: the hours of these spells, those while it is open, and how many each day's count finds."""
        demand, days, size = self.demand, self.demand.days, len(self.demand.beds)
        units = spells[:, 0].astype(numpy.intp)
        open_hours = numpy.array([WEEK, *demand.open_hours[1:]])[units]
        found = numpy.zeros((size, 2 + days))
        for sign, times in ((-1, spells[:, 1]), (1, spells[:, 2])):
            hours = times.clip(0, self.weeks * WEEK)
            weeks = numpy.floor(hours / WEEK)
            while_open = weeks * open_hours + numpy.minimum(hours - weeks * WEEK, open_hours)
            counts_before = numpy.ceil((times - demand.census_hour - INSTANT) / DAY).clip(0, 7 * self.weeks)
            cycles, day = numpy.divmod(counts_before.astype(numpy.intp), days)
            by_day = numpy.bincount(units * days + day, minlength=size * days).reshape(size, days)
            later = by_day.sum(axis=1, keepdims=True) - by_day.cumsum(axis=1)
            sums = [numpy.bincount(units, each, size) for each in (hours, while_open, cycles)]
            found += sign * numpy.column_stack([sums[0], sums[1], sums[2][:, None] + later])
        return found

    def patients_of(self, number: int) -> list[Patient]:
        """Every patient of a run, the warm-up's included, with their times. Hour 0 is a Monday's start."""
        beds, found = self._empty_beds(), []
        for end, patients in self._batches(beds, number):
            found += (batch := list(patients))
            beds.serve(batch, end * WEEK)
        return found
