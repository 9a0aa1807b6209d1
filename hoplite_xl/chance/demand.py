"""Who comes when, for how long, and to which beds: what the census and the simulation both start from.

It is plain data, so that another process can take it without loading the rest of the package.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy

from .lengths import Floats, Lengths, Wholes

DAY, WEEK = 24, 168
OPERATION_HOUR = 8
ICU = 1  # as in Scenario.units, whose positions the wards have too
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


class Places(NamedTuple):
    """A row for each sub type and ward option, with the share who go there on each day of the week."""

    sub_types: Wholes
    wards: Wholes
    shares: Floats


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
    options: list[tuple[int, ...]]
    # Each weekday's share of the emergencies, and their deviation from week to week over their mean.
    weekdays: Floats
    variation: float
    # By unit, up to the last ward. A unit is open for the first `open_hours` of the week.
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

    def beds_when_counted(self, unit: int, day: int) -> int:
        is_open = self.open_hours[unit] and day % 7 * DAY + self.census_hour <= self.open_hours[unit]
        return self.beds[unit] if is_open else 0
