"""One run: a warm-up, then the weeks that count, a batch of patients at a time."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

import numpy

from ...collector import collector_paused
from ..demand import DAY, ICU, INSTANT, NO_WARD, WEEK, Demand
from ..lengths import Floats
from .arrivals import Arrivals, Draws
from .beds import Beds
from .patients import CAME, COUNTS, Patient

_PATIENTS_A_BATCH = 4_000
_MOST_WEEKS_A_BATCH = 200


class Tally(NamedTuple):
    """A run's figures, a week. The first index of `counts` and `lost_by_unit` is 1 for emergencies.

    Hours and the census go by unit, and include `blocked`: the hours by the unit held and the unit wanted.
    Where the calendar is followed, there are each week's counts, and its hours in wards, the ICU and blocked.
    """

    counts: Floats
    lost_by_unit: Floats
    hours: Floats
    open_hours: Floats
    census: Floats
    weekly_counts: Floats
    weekly_hours: Floats
    blocked: dict[tuple[int, int], float]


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
        """By course: by then it fills over 99% of the beds that it will in the long run."""
        stays = self.demand.stays
        return stays.longest(stays.parts.sigma + 2)

    @property
    def warm_up_weeks(self) -> int:
        waits = max(self.demand.planned_wait, self.demand.emergency_wait)
        return 1 + math.ceil((float(self.warm_up_hours.max(initial=0)) + waits) / WEEK)

    @cached_property
    def all_weeks(self) -> range:
        """It goes on until the last patient who counts has been treated or lost."""
        demand = self.demand
        to_icu = max((each.stages[0].mean for each in demand.stays.courses if each.asks_icu), default=0)
        undecided = to_icu + max(demand.planned_wait, 2 * demand.emergency_wait)
        return range(-self.warm_up_weeks, self.weeks + 1 + int((undecided + 1) / WEEK))

    @property
    def patients(self) -> float:
        """Of one run, on average."""
        return float(self.demand.weekly.sum()) * len(self.all_weeks)

    def _batches(self, beds: Beds, run: int) -> Iterator[tuple[int, Arrivals, Iterator[Patient]]]:
        """Each one's end, in weeks, and its patients. They are made as they come, which spares the cache."""
        draws, weeks, stays = Draws(self.demand, self.seed, run), self.all_weeks, self.demand.stays
        step = max(1, int(min(_MOST_WEEKS_A_BATCH, _PATIENTS_A_BATCH / (self.demand.weekly.sum() or 1))))
        for first in weeks[::step]:
            end = min(first + step, weeks.stop)
            times, courses, ranks, firsts, hours = drawn = draws.between(first, end)
            before = numpy.where(stays.is_emergency[courses], 0, stays.before[courses])
            days = 7 * courses + ((times + before) // DAY % 7).astype(numpy.intp)
            routes = map(beds.routes.__getitem__, days.data)
            yield end, drawn, map(Patient, times.data, routes, ranks.data, repeat(hours.data), firsts.data)

    @collector_paused()
    def run(self, number: int, report: Callable[[float], None] = lambda _: None) -> Tally:
        demand, weeks, shown = self.demand, self.all_weeks, self.weeks if self.demand.seasons else 0
        beds, blocked = (
            Beds(demand, weeks.start * WEEK, self.weeks),
            defaultdict[tuple[int, int], float](float),
        )
        use = numpy.zeros((len(demand.beds), 2 + demand.days))
        weekly_counts, weekly_hours = numpy.zeros((shown, 2, len(COUNTS))), numpy.zeros((shown, 3))
        for end, drawn, patients in self._batches(beds, number):
            beds.serve(patients, end * WEEK)
            if end == weeks.stop:
                beds.finish(end * WEEK)
            spells, holds = numpy.array(beds.spells).reshape(-1, 3), numpy.array(beds.holds).reshape(-1, 4)
            holds = holds[holds[:, 0] > NO_WARD]
            use += self._use(spells)
            hours = numpy.diff(holds[:, 1:3].clip(0, self.weeks * WEEK))[:, 0] / self.weeks
            for held, wanted, each in zip(*holds[:, ::3].astype(int).T.tolist(), hours.tolist(), strict=True):
                blocked[held, wanted] += each
            if shown:
                parts = spells[spells[:, 0] > ICU], spells[spells[:, 0] == ICU], holds
                weekly_hours += numpy.column_stack([self._by_week(each) for each in parts])
                when, kinds = (
                    (drawn.times // WEEK).astype(numpy.intp),
                    demand.stays.is_emergency[drawn.courses],
                )
                counts = (when >= 0) & (when < shown)
                weekly_counts[..., CAME] += numpy.bincount(
                    (2 * when + kinds)[counts], None, 2 * shown
                ).reshape(-1, 2)
                for (week, is_emergency, what), count in beds.by_week.items():
                    weekly_counts[week, int(is_emergency), what] += count
            for log in (beds.spells, beds.holds, beds.by_week):
                log.clear()
            report((end - weeks.start) / len(weeks))
        counted, lost = (numpy.array(each, float) / self.weeks for each in (beds.counts, beds.lost_by_unit))
        use /= self.weeks
        census = use[:, 2:] * demand.days / 7
        return Tally(counted, lost, use[:, 0], use[:, 1], census, weekly_counts, weekly_hours, dict(blocked))

    def _by_week(self, spells: Floats) -> Floats:
        found = numpy.zeros(self.weeks + 1)
        for sign, times in ((-1, spells[:, 1]), (1, spells[:, 2])):
            weeks, hours = numpy.divmod(times.clip(0, self.weeks * WEEK), WEEK)
            ending, within = (numpy.bincount(weeks.astype(numpy.intp), n, len(found)) for n in (None, hours))
            found += sign * (within + WEEK * (len(times) - ending.cumsum()))
        return found[:-1]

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
        beds, found = Beds(self.demand, self.all_weeks.start * WEEK, self.weeks, is_traced=True), []
        for end, _, patients in self._batches(beds, number):
            found += (batch := list(patients))
            beds.serve(batch, end * WEEK)
        return found
