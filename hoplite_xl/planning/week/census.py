"""The beds that each ward, the ICU and all wards together want on each day, worked out exactly."""

from __future__ import annotations

import math
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import numpy

from ...chance.census import ALL_WARDS as ALL_COLUMNS
from ...chance.census import Census
from ...chance.demand import WEEK
from ...collector import collector_paused
from ...placement.plan import Plan
from ...placement.preference import by_preference
from ...scenario import InputError
from ...scenario.units import UnitId
from ...scenario.words import figure
from .demand import columns_of, demand_of
from .sessions_by_day import day_name, even_shares

if TYPE_CHECKING:
    from ...chance.counts import Count
    from ...chance.lengths import Floats

ALL_WARDS = UnitId("all wards")

_ENOUGH_PERCENT = 95
_MOST_BEDS_WANTED = 200_000
# The count's mean as a share of what a unit's hours come to. Under the second, it is a day unit.
_MISSED, _EMPTY = 0.6, 0.25


class Wanted(NamedTuple):
    """One unit on one day of the cycle. `shortage` is the mean number of patients without a bed.

    `full_percent` is the chance that one more would find none.
    """

    resource: str
    day: int
    day_name: str
    beds: int
    mean: float
    beds_95: int
    short_percent: float
    shortage: float
    full_percent: float

    @property
    def beds_short(self) -> int:
        return max(0, self.beds_95 - self.beds)


Days = dict[UnitId, list[Wanted]]


class BedCount:
    """A plan's patients by preference, or in the wards of their allocation. Any bookings can be counted."""

    @collector_paused()
    def __init__(self, plan: Plan, *, is_allocated: bool = False) -> None:
        self.scenario = scenario = plan.scenario
        self.demand = demand = demand_of(scenario, plan.by_sub_type)
        if (beds := float(demand.hours.sum()) / WEEK) > _MOST_BEDS_WANTED:
            raise InputError(
                f"This plan wants {figure(beds, 0)} beds on average, and at most {_MOST_BEDS_WANTED:,} can "
                "be counted by day. Check its patients, the period in weeks, and that times are in hours."
            )
        # Not by the timetable's days, or levelling it would move the patients between wards.
        lying = by_preference(
            demand, numpy.array(even_shares(scenario)), plan.placed if is_allocated else None
        )
        self.columns, self.outlier_beds = columns_of(scenario), lying.outlier_hours / WEEK
        self.census = Census(demand, lying.places)
        self.mean_beds = {unit: float(lying.hours[at]) / WEEK for unit, at in self.columns.items()}
        self._routes, counts = lying.routes, self._counts(demand.bookings)
        seen = {unit: fmean(day.mean for day in counts[unit]) for unit in self.columns}
        self.missed = [unit for unit in seen if seen[unit] < _MISSED * self.mean_beds[unit]]
        wards = [ward.id for ward in scenario.units.wards]
        empty = [ward for ward in wards if seen[ward] < _EMPTY * self.mean_beds[ward]]
        # Their trolleys are no spare beds for those who stay overnight.
        self.day_units = empty if len(empty) < len(wards) else []
        self._beds = {
            u: [demand.beds_when_counted(at, day) for day in range(7)] for u, at in self.columns.items()
        }
        pooled = [self._beds[ward] for ward in wards if ward not in self.day_units]
        self._beds[ALL_WARDS] = [sum(each[day] for each in pooled) for day in range(7)]
        self.today = self._wanted(counts)

    def wanted(self, bookings: Floats) -> Days:
        """By unit: the ICU, the wards, then ALL_WARDS."""
        return self._wanted(self._counts(bookings))

    def _counts(self, bookings: Floats) -> dict[UnitId, list[Count]]:
        columns = self.columns | {ALL_WARDS: ALL_COLUMNS}
        return {unit: self.census.wanted(column, bookings) for unit, column in columns.items()}

    def _wanted(self, counts: dict[UnitId, list[Count]]) -> Days:
        """A full ward is short only for those who can go to no other."""
        found: Days = {unit: [] for unit in counts}
        for day in range(self.demand.days):
            full = {unit: counts[unit][day].above(self._beds[unit][day % 7] - 1) for unit in counts}
            stuck = self._routes.with_nowhere_else(numpy.array([1.0, *map(full.get, self.columns)])).tolist()
            for unit, days in found.items():
                beds, stays = (
                    self._beds[unit][day % 7],
                    stuck[self.columns[unit]] if unit != ALL_WARDS else 1.0,
                )
                count = counts[unit][day].passing_on(beds, stays)
                title = "All wards" if unit == ALL_WARDS else self.scenario.units[unit].title
                risks = 100 * count.above(beds), count.excess(beds), 100 * full[unit] * stays
                name, enough = day_name(day, self.demand.days), count.enough(_ENOUGH_PERCENT)
                days.append(Wanted(title, day, name, beds, count.mean, enough, *risks))
        return found


def units_in(days: Days) -> list[UnitId]:
    return [unit for unit in days if unit != ALL_WARDS]


def worst_of(days: list[Wanted]) -> Wanted:
    """Where the chances are alike, such as all 0, it is the one that is fullest."""
    return max(
        days,
        key=lambda d: (round(d.short_percent, 2), round(d.shortage, 2), round(d.mean / (d.beds or 1), 6)),
    )


def peak_of(days: Days) -> float:
    """The sum, over the wards and the ICU, of each one's busiest day's mean."""
    return math.fsum(max(each.mean for each in days[unit]) for unit in units_in(days))


def shortage_of(days: Days) -> float:
    """Patients without a bed, on a mean day."""
    return math.fsum(each.shortage for unit in units_in(days) for each in days[unit]) / len(days[ALL_WARDS])
