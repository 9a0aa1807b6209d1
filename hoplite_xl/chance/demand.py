"""Who comes when, for how long, and to which beds: what the census and the simulation both start from.

It is plain data, so that another process can take it without loading the rest of the package.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy

from .lengths import Floats, Lengths, Wholes

DAY, WEEK = 24, 168
OPERATION_HOUR = 8
# Arrays by unit have these columns: no bed at all, the ICU, then the wards.
NO_WARD, ICU = 0, 1
# Times that are closer than this count as the same, whatever rounding did to them.
INSTANT = 1e-7


class Stays(NamedTuple):
    """By sub type, in order: ward time before, theatre, the ICU for a share, then the other ward time."""

    before: Floats
    theatre: Floats
    icu_share: Floats
    icu: Lengths
    rest: Lengths

    def longest(self, deviations: float) -> Floats:
        """Hours that a stay outlasts no more often than a normal variable does these deviations."""
        icu, rest = (numpy.maximum(each.at(deviations), each.mean) for each in (self.icu, self.rest))
        return self.before + self.theatre + icu + rest


class Tried(NamedTuple):
    """A patient's own wards in order of preference, and those that would take them as an outlier."""

    own: tuple[int, ...]
    hosts: tuple[int, ...]


class Places(NamedTuple):
    """A row for each sub type and ward option, with the share who go there on each day of the week."""

    sub_types: Wholes
    wards: Wholes
    shares: Floats

    def of_ward(self, ward: int) -> tuple[Wholes, Floats]:
        rows = self.wards == ward
        return self.sub_types[rows], self.shares[rows]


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
    every_option: list[tuple[int, ...]]
    first_only: bool
    # Each weekday's share of the emergencies, and their deviation from week to week over their mean.
    weekdays: Floats
    variation: float
    # By column. A unit is open for the first `open_hours` of the week.
    beds: list[int]
    open_hours: list[float]
    outlier_wards: tuple[int, ...]
    census_hour: float
    planned_wait: float
    emergency_wait: float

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
        """All of a week's patients, by sub type."""
        return self.planned + self.emergencies

    @cached_property
    def options(self) -> list[tuple[int, ...]]:
        return [each[:1] for each in self.every_option] if self.first_only else self.every_option

    @cached_property
    def _part_week(self) -> set[int]:
        return {ward for ward in range(ICU + 1, len(self.beds)) if 0 < self.open_hours[ward] < WEEK}

    def wards_by_day(self, sub_type: int, is_emergency: bool) -> list[Tried]:
        """For each weekday of booking or arrival.

        A ward that would close before the mean stay is over is left out, if another of the patient's would
        not.
        """
        own, stays = self.options[sub_type], self.stays
        hosts = tuple(w for w in self.outlier_wards if w not in own) if own and is_emergency else ()
        if self._part_week.isdisjoint((*own, *hosts)):
            return [Tried(own, hosts)] * 7
        before, in_icu = stays.before[sub_type], stays.icu_share[sub_type] * stays.icu.mean[sub_type]
        stay = before + stays.theatre[sub_type] + in_icu + stays.rest.mean[sub_type]
        found = []
        for day in range(7):
            start = (day * DAY + (DAY / 2 if is_emergency else OPERATION_HOUR - before)) % WEEK
            lasting = self._open_until(own, start + stay - INSTANT) or self._open_until(own, start) or own
            found.append(Tried(lasting, self._open_until(hosts, start + stay - INSTANT)))
        return found

    def _open_until(self, wards: tuple[int, ...], hour: float) -> tuple[int, ...]:
        hours = self.open_hours
        return tuple(w for w in wards if self.beds[w] and (hours[w] >= WEEK or hour < hours[w]))

    def beds_when_counted(self, unit: int, day: int) -> int:
        is_open = self.open_hours[unit] and day % 7 * DAY + self.census_hour <= self.open_hours[unit]
        return self.beds[unit] if is_open else 0
