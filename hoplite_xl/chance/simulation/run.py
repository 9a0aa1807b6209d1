"""The runs of one simulation: each a warm-up, and then the weeks that count."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy

from ..demand import DAY, WEEK, Demand
from ..lengths import Floats, Wholes
from .cores import Report, on_cores
from .engine import Engine, engine_for
from .layout import Layout
from .patients import Patient, traced_patients
from .state import COUNTS, Clock, Event, Key, Link, Period, Run, Step
from .state import Patient as PatientRow
from .tables import Table, empty_table, table_of
from .tally import AS_BLOCKED, AS_GUEST, TROUBLES, USES
from .warm_up import warm_up_weeks

_PATIENTS_BETWEEN_REPORTS = 100_000
_PATIENTS_A_SLOT, _HOURS_A_RING, _MOST_SLOTS = 0.5, 500, 2**18


class Tally(NamedTuple):
    """A run's figures, a week. The first index of `counts` is 1 for emergencies.

    Hours and the census go by unit. `blocked` and `guests` are hours by the unit held and the unit wanted.
    The next four go by period: each week where the calendar is followed, and otherwise one for all of them.
    """

    counts: Floats
    hours: Floats
    open_hours: Floats
    escalated_hours: Floats
    census: Floats
    periods: Table
    period_counts: Floats
    cancelled_by_type: Floats
    troubles: Floats
    blocked: dict[tuple[int, int], float]
    guests: dict[tuple[int, int], float]


def _key(*names: object) -> int:
    return int.from_bytes(blake2b(ascii(names).encode(), digest_size=8).digest())


@lru_cache(2**16)
def _pressure(seed: int, run: int, week: int, variance: float) -> float:
    """The week's emergencies over their usual number, for the whole hospital."""
    return numpy.random.default_rng(_key(seed, run, week)).gamma(1 / variance, variance)


def _quietly(_: float) -> None:
    pass


@dataclass(frozen=True, eq=False)
class Trial:
    """What every run has in common. `demand` is that of the usual week.

    Through a calendar, `by_week` has that of each week that counts, and `last_year` those of the 52 before.
    """

    demand: Demand
    seed: int
    least_weeks: int
    by_week: Sequence[Demand] = ()
    last_year: Sequence[Demand] = ()

    @property
    def weeks(self) -> int:
        """Whole cycles of the timetable."""
        cycle = self.demand.days // 7
        return math.ceil(self.least_weeks / cycle) * cycle

    @cached_property
    def seasons(self) -> list[Demand]:
        return list(dict.fromkeys([*self.last_year, *self.by_week])) or [self.demand]

    @cached_property
    def warm_up_weeks(self) -> int:
        """For the commonest of its weeks."""
        return warm_up_weeks(max(self.seasons, key=self.last_year.count))

    @cached_property
    def all_weeks(self) -> range:
        """It goes on until the last patient who counts has been treated or lost."""
        demand = self.seasons[-1]
        to_icu = max((each.stages[0].mean for each in demand.stays.courses if each.asks_icu), default=0)
        undecided = to_icu + max(demand.planned_wait, 2 * demand.emergency_wait)
        return range(-self.warm_up_weeks, self.weeks + 1 + int((undecided + 1) / WEEK))

    @cached_property
    def patients_a_week(self) -> float:
        return max(float(each.weekly.sum()) for each in self.seasons)

    def with_each(self, change: Callable[[Demand], Demand]) -> "Trial":
        """With the same change to the hospital of every week."""
        new = cache(change)
        by_week, last_year = list(map(new, self.by_week)), list(map(new, self.last_year))
        return replace(self, demand=new(self.demand), by_week=by_week, last_year=last_year)

    def beds_by_week(self) -> Floats:
        return numpy.array([each.beds for each in self.by_week or [self.demand]], float)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self.seasons)

    @cached_property
    def _days_ahead(self) -> int:
        before = max(each.stays.before[~each.stays.is_emergency].max(initial=0) for each in self.seasons)
        return math.ceil(float(before) / DAY)

    @cached_property
    def _season_by_week(self) -> Wholes:
        """The weeks after those that count are like the last of them."""
        weeks = numpy.arange(self.all_weeks.start, self.all_weeks.stop + self._days_ahead // 7 + 1)
        if not self.by_week:
            return numpy.zeros(len(weeks), numpy.int64)
        number = {each: at for at, each in enumerate(self.seasons)}
        before, counted = (
            numpy.array([number[each] for each in own]) for own in (self.last_year, self.by_week)
        )
        found = numpy.where(weeks < 0, before[weeks % len(before)], counted[weeks.clip(0, len(counted) - 1)])
        return found.astype(numpy.int64)

    @cached_property
    def _usual_room(self) -> int:
        """For the patients who are expected, waiting or in a bed at one time."""
        waits = max(self.demand.planned_wait, self.demand.emergency_wait)
        expected = self.patients_a_week * (
            1 + 3 * self.demand.variation + self._days_ahead / 7 + waits / WEEK
        )
        in_beds = max(min(each.hours.sum() / WEEK, sum(each.beds)) for each in self.seasons)
        return int(1.2 * (expected + in_beds)) + 200

    def _clock(self, room: int, steps_each: int) -> dict[str, Any]:
        demand, first_week = self.demand, self.all_weeks.start
        slots_an_hour = max(self.patients_a_week / _PATIENTS_A_SLOT / WEEK, 1 / DAY)
        return {
            "first_week": first_week,
            "weeks": self.weeks,
            "types": len(demand.type_names),
            "units": len(demand.beds),
            "cycle_days": demand.days,
            "days_ahead": self._days_ahead,
            "census_hour": demand.census_hour,
            "escalate_after": demand.escalate_after,
            "slots_an_hour": slots_an_hour,
            "slot_mask": min(2 ** math.ceil(math.log2(slots_an_hour * _HOURS_A_RING)), _MOST_SLOTS) - 1,
            "first_link": len(self._layout.rings),
            "links_each": self._layout.most_queues,
            "steps_each": steps_each,
            "room": room,
            "is_by_week": bool(self.by_week),
            "has_escalation": any(any(each.escalation_beds) for each in self.seasons),
            "may_swap": self._layout.may_swap,
            "next_day_to_book": 7 * first_week,
            "slot": math.floor(first_week * WEEK * slots_an_hour) - 1,
        }

    def _chance(self, number: int) -> dict[str, Any]:
        demand, variance = self.demand, self.demand.variation**2
        types, keys = demand.type_names, numpy.zeros(len(demand.sub_type_names), Key)
        for at in numpy.flatnonzero(sum(each.emergencies for each in self.seasons)).tolist():
            keys[at] = _key(self.seed, number, types[demand.type_of[at]], demand.sub_type_names[at])
        pressure = numpy.ones(len(self.all_weeks))
        if variance >= 1e-8:
            pressure[:] = [_pressure(self.seed, number, week, variance) for week in self.all_weeks]
        return {
            "type_keys": numpy.array([_key(self.seed, number, name) for name in types], Key),
            "sub_type_keys": keys,
            "pressure_by_week": pressure,
        }

    def _fresh(self, number: int, room: int, steps_each: int = 0) -> Run:
        layout, clock = self._layout, self._clock(room, steps_each)
        types, units, periods = clock["types"], clock["units"], self.weeks if self.by_week else 1
        links = empty_table(Link, len(layout.rings) + (room + 1) * layout.most_queues)
        links[: len(layout.rings)] = layout.rings
        tables: dict[str, Any] = {
            "season_by_week": self._season_by_week,
            "clock": table_of(Clock, [clock]),
            "units": layout.units.copy(),
            "patients": empty_table(PatientRow, room + 1),
            "events": empty_table(Event, room + 1),
            "links": links,
            "slots": numpy.zeros(clock["slot_mask"] + 1, numpy.int64),
            "pending": numpy.zeros(room + units + 2, numpy.int64),
            "steps": empty_table(Step, (room + 1) * steps_each),
            "periods": empty_table(Period, periods),
            "counts": numpy.zeros(2 * types * COUNTS),
            "period_counts": numpy.zeros(periods * 2 * COUNTS),
            "cancelled_by_type": numpy.zeros(periods * types * 2),
            "troubles": numpy.zeros(periods * units * TROUBLES),
            "use": numpy.zeros(units * (USES + self.demand.days)),
            "displaced": numpy.zeros(units * units * 2),
        }
        return Run(**layout.fixed, **self._chance(number), **tables)

    def engine(self, report: Report = _quietly) -> Engine:
        return engine_for(lambda: self._fresh(0, 1), report)

    def _ended(self, number: int, room: int, report: Report, steps_each: int = 0) -> Any:
        """A run that had too little room for its patients is made again with more, and is then the same."""
        step = max(1, int(_PATIENTS_BETWEEN_REPORTS / max(self.patients_a_week, 50)))
        while True:
            run = self.engine().through(self._fresh(number, room, steps_each), self.all_weeks, step, report)
            if not run.clock["is_out_of_room"][0]:
                return run
            room *= 2

    def run(self, number: int, report: Report = _quietly) -> Tally:
        run, units, periods = (
            self._ended(number, self._usual_room, report),
            len(self.demand.beds),
            len(self.by_week),
        )
        use, displaced = run.use.reshape(units, -1) / self.weeks, run.displaced.reshape(units, units, 2)
        weeks_a_period, periods = (1, periods) if periods else (self.weeks, 1)

        def by_pair(how: int) -> dict[tuple[int, int], float]:
            held, wanted = displaced[:, :, how].nonzero()
            hours = displaced[held, wanted, how] / self.weeks
            return dict(zip(zip(held.tolist(), wanted.tolist(), strict=True), hours.tolist(), strict=True))

        return Tally(
            run.counts.reshape(2, -1, COUNTS) / self.weeks,
            use[:, 0],
            use[:, 1],
            use[:, 2],
            use[:, USES:] * self.demand.days / 7,
            run.periods,
            run.period_counts.reshape(periods, 2, COUNTS) / weeks_a_period,
            run.cancelled_by_type.reshape(periods, -1, 2) / weeks_a_period,
            run.troubles.reshape(periods, units, TROUBLES) / weeks_a_period,
            by_pair(AS_BLOCKED),
            by_pair(AS_GUEST),
        )

    def runs(self, numbers: Sequence[int], cores: int, report: Report = _quietly) -> list[Tally]:
        self._fresh(0, 1)  # what the runs share is made once, before any thread needs it
        return on_cores(self.run, numbers, 1 if self.engine().why_slow else cores, report)

    def patients_of(self, number: int) -> list[Patient]:
        """Every patient of a run, the warm-up's included, with their times. Hour 0 is a Monday's start."""
        room = int(1.1 * self.patients_a_week * len(self.all_weeks)) + self._usual_room
        steps_each = max(int(each.stays.stage_count.max(initial=1)) for each in self.seasons)
        return traced_patients(
            self._ended(number, room, _quietly, steps_each), self.seasons, self.all_weeks.stop
        )
