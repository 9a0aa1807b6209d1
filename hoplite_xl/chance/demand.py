"""Who comes when, for how long, and to which beds: what the census and the simulation both start from."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy

from .lengths import Floats, Wholes
from .rhythm import DAY as DAY
from .rhythm import WEEK as WEEK
from .rhythm import Rhythm
from .stays import ICU as ICU
from .stays import NO_WARD as NO_WARD
from .stays import Course, Stage, Stays

OPERATION_HOUR = 8
# Times that are closer than this count as the same, whatever rounding did to them.
INSTANT = 1e-7


class Tried(NamedTuple):
    """A patient's own wards in order of preference, and those that would take them as an outlier."""

    own: tuple[int, ...]
    hosts: tuple[int, ...]


class Places(NamedTuple):
    """A row for each stage and ward, with the share who go there of those who come on each weekday."""

    stages: Wholes
    wards: Wholes
    shares: Floats

    def of_ward(self, ward: int) -> tuple[Wholes, Floats]:
        rows = self.wards == ward
        return self.stages[rows], self.shares[rows]


@dataclass(frozen=True, eq=False)
class Demand:
    # By type: the planned patients of each day of the cycle, and what decides who gets a bed first.
    bookings: Floats
    importance: Floats
    type_names: list[str]
    # By sub type. `mix` is its share of its type's planned patients, and `emergencies` are a week's.
    sub_type_names: list[str]
    type_of: Wholes
    mix: Floats
    emergencies: Floats
    stays: Stays
    first_only: bool
    # The emergencies' deviation from week to week is over their mean. `offsets` go by course.
    arrivals: Rhythm
    variation: float
    discharges: Rhythm | None
    offsets: Floats
    # By column. A unit is open for the first `open_hours` of the week, and `hosts` take its outliers.
    beds: list[int]
    escalation_beds: list[int]
    waiting_counts: list[bool]
    open_hours: list[float]
    hosts: list[tuple[int, ...]]
    census_hour: float
    planned_wait: float
    emergency_wait: float
    escalate_after: float

    @property
    def days(self) -> int:
        """Of the cycle."""
        return int(self.bookings.shape[1])

    @property
    def planned(self) -> Floats:
        """A week's, by sub type."""
        return numpy.asarray(7 * self.bookings.mean(axis=1)[self.type_of] * self.mix)

    @property
    def weekly(self) -> Floats:
        """All of a week's patients, by course."""
        at = self.stays.sub_type
        patients = numpy.where(self.stays.is_emergency, self.emergencies[at], self.planned[at])
        return numpy.asarray(self.stays.share * patients)

    @property
    def hours(self) -> Floats:
        """A week's, by stage."""
        return numpy.asarray(self.weekly[self.stays.course] * self.stays.mean)

    @cached_property
    def _part_week(self) -> set[int]:
        return {ward for ward in range(ICU + 1, len(self.beds)) if 0 < self.open_hours[ward] < WEEK}

    @cached_property
    def tried(self) -> list[list[Tried]]:
        """By stage, for each weekday of booking or arrival. One stands for all seven where they are alike."""
        found, known = [], dict[object, Tried]()
        for course in self.stays.courses:
            since = DAY / 2 if course.is_emergency else OPERATION_HOUR - course.before
            for stage in course.stages:
                if (key := (stage[:2], course.is_emergency)) not in known:
                    known[key] = self._tried(course, stage)
                if self._part_week:
                    found.append(self._by_day(known[key], since, stage.mean))
                    since += stage.mean
                else:
                    found.append([known[key]])
        return found

    def _tried(self, course: Course, stage: Stage) -> Tried:
        own = stage.wards[:1] if self.first_only else stage.wards
        hosts = (host for ward in own for host in self.hosts[ward] if host not in own)
        return Tried(own, tuple(dict.fromkeys(hosts)) if course.is_emergency and stage.is_in_options else ())

    def _by_day(self, tried: Tried, since: float, hours: float) -> list[Tried]:
        """A ward that would close before the stage's mean time is over is left out, if another would not."""
        (own, hosts), found = tried, []
        if self._part_week.isdisjoint((*own, *hosts)):
            return [tried]
        for day in range(7):
            start = (day * DAY + since) % WEEK
            lasting = self._open_until(own, start + hours - INSTANT) or self._open_until(own, start) or own
            found.append(Tried(lasting, self._open_until(hosts, start + hours - INSTANT)))
        return found

    def _open_until(self, wards: tuple[int, ...], hour: float) -> tuple[int, ...]:
        hours = self.open_hours
        return tuple(
            w
            for w in wards
            if (hours[w] >= WEEK or hour < hours[w]) and (self.beds[w] or self.escalation_beds[w])
        )

    def beds_when_counted(self, unit: int, day: int) -> int:
        is_open = self.open_hours[unit] and day % 7 * DAY + self.census_hour <= self.open_hours[unit]
        return self.beds[unit] if is_open else 0
