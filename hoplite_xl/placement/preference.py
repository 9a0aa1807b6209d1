"""Patients go to their first ward, and pass to the next as often as Erlang's formula finds that one full.

It is how the simulation places them. One who finds every ward full counts in the first, which they wanted.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy

from ..chance.demand import ICU, NO_WARD, Demand, Places, Tried
from ..chance.erlang import shares_refused
from ..chance.lengths import Floats
from .plan import Placed

_MOST_ROUNDS, _SETTLED, _NOBODY = 2_000, 1e-10, 1e-9


class Lying(NamedTuple):
    """`hours` are a week's, by the demand's columns, and `outlier_hours` those of outliers among them."""

    places: Places
    hours: Floats
    outlier_hours: float
    routes: "Routes"


class _Stream(NamedTuple):
    """Patients in one stage who try the same wards. `days` has the share of each weekday's who do."""

    stage: int
    days: Floats
    tried: Tried
    hours: float


def by_preference(demand: Demand, booking_days: Floats, allocated: Placed | None = None) -> Lying:
    """`booking_days` has each weekday's share of the planned patients, who stay in `allocated` wards."""
    streams = list(_streams(demand, booking_days, allocated))
    by_route: dict[Tried, float] = defaultdict(float)
    for each in streams:
        by_route[each.tried] += each.hours
    routes = Routes(demand, by_route)
    shares = dict(zip(by_route, routes.shares(), strict=True))
    rows: dict[tuple[int, int], Floats] = defaultdict(lambda: numpy.zeros(7))
    hours, outliers = [0.0] * len(demand.beds), 0.0
    for each in streams:
        for ward, share in shares[each.tried].items():
            rows[each.stage, ward] += share * each.days
            hours[ward] += share * each.hours
            outliers += share * each.hours * (ward not in each.tried.own)
    hours[ICU] = float(demand.hours[demand.stays.first_ward == ICU].sum())
    stages, wards = numpy.array(list(rows), numpy.intp).reshape(-1, 2).T
    places = Places(stages, wards, numpy.reshape(list(rows.values()), (-1, 7)))
    return Lying(places, numpy.array(hours), outliers, routes)


def _streams(demand: Demand, booking_days: Floats, allocated: Placed | None) -> Iterator[_Stream]:
    stays, every_day = demand.stays, numpy.ones(7)
    rows = zip(stays.stages, stays.course.tolist(), demand.tried, demand.hours.tolist(), strict=True)
    for at, (stage, number, by_day, hours) in enumerate(rows):
        course = stays.courses[number]
        if stage.wards[0] <= ICU:
            continue
        if allocated and stage.is_in_options and not course.is_emergency:
            for ward, count in zip(stage.wards, allocated[course.sub_type], strict=True):
                share = count / sum(allocated[course.sub_type])
                yield _Stream(at, share * every_day, Tried((ward,), ()), share * hours)
        elif not by_day[1:]:
            yield _Stream(at, every_day, by_day[0], hours)
        else:
            for route in dict.fromkeys(by_day):
                days = numpy.array([each == route for each in by_day], float)
                share = float(days @ (demand.arrivals.days if course.is_emergency else booking_days))
                yield _Stream(at, days, route, share * hours)


class Routes:
    """The orders in which patients try wards, each with its hours a week, once the wards have filled.

    From empty wards, each round offers every ward what the last passed on. No order of rows comes into it.
    """

    def __init__(self, demand: Demand, hours: dict[Tried, float]) -> None:
        self._tried, self._hours = list(hours), numpy.array(list(hours.values()))
        self._open_hours = numpy.maximum(demand.open_hours, 1e-9)
        self._beds = numpy.where(self._open_hours > 1e-9, demand.beds, 0)
        # Shorter routes are padded with the column of no ward, which is always full.
        self._own = numpy.full((len(hours), max((len(each.own) for each in hours), default=1)), NO_WARD)
        for row, each in zip(self._own, hours, strict=True):
            row[: len(each.own)] = each.own
        groups = {hosts: at for at, hosts in enumerate(dict.fromkeys(each.hosts for each in hours))}
        self._group = numpy.array([groups[each.hosts] for each in hours], numpy.intp)
        self._may_host = numpy.zeros((len(groups), len(self._beds)), bool)
        for hosts, at in groups.items():
            self._may_host[at, list(hosts)] = True
        self._full = (self._beds == 0).astype(float)
        for _ in range(_MOST_ROUNDS):
            if self._fill() < _SETTLED:
                break

    def _fill(self) -> float:
        """One round. Returns the greatest change in how often a ward is full."""
        full, beds = self._full, self._beds
        passed = full[self._own].cumprod(axis=1)
        reaches = numpy.column_stack([numpy.ones(len(passed)), passed[:, :-1]])
        offered = self._by_ward(reaches * self._hours[:, None])
        # Outliers go where most beds are free, and find none only if all such wards are full.
        free = self._may_host * numpy.maximum(beds - offered * (1 - full) / self._open_hours, beds / 100)
        tries = free * ((1 - self._all_hosts(full)) / numpy.maximum(free @ (1 - full), 1e-300))[:, None]
        self._stays, self._hosted, self._overflow = (
            reaches * (1 - full[self._own]),
            tries * (1 - full),
            passed[:, -1],
        )
        self._full = shares_refused((offered + self._outlier_hours @ tries) / self._open_hours, beds)
        return float(abs(self._full - full).max())

    def _by_ward(self, by_option: Floats) -> Floats:
        return numpy.bincount(self._own.ravel(), by_option.ravel(), len(self._beds)).astype(float)

    def _all_hosts(self, full: Floats) -> Floats:
        """For each group of outlier wards, the chance that all are full."""
        return numpy.asarray(numpy.where(self._may_host, full, 1).prod(axis=1))

    @property
    def _outlier_hours(self) -> Floats:
        """By group, of those who find their own wards full."""
        return numpy.bincount(self._group, self._overflow * self._hours, len(self._may_host)).astype(float)

    def shares(self) -> Iterator[dict[int, float]]:
        """For each route, the share of its patients in each ward."""
        hosted, has_beds = self._hosted.tolist(), self._beds.tolist()
        rows = zip(
            self._tried, self._stays.tolist(), self._overflow.tolist(), self._group.tolist(), strict=True
        )
        for (own, hosts), stays, overflow, group in rows:
            found = dict(zip(own, stays, strict=False)) | {
                ward: overflow * hosted[group][ward] for ward in hosts
            }
            found = {ward: share for ward, share in found.items() if share > _NOBODY}
            first = next((ward for ward in own if has_beds[ward]), own[0])
            if (left := 1 - sum(found.values())) > _NOBODY or first in found:
                found[first] = found.get(first, 0.0) + left
            yield found

    def with_nowhere_else(self, full_today: Floats) -> Floats:
        """By ward, the share of its patients whose later wards are all full too, on a day with these
        chances.
        """
        full = numpy.maximum(full_today, self._full)
        hosts_full = self._all_hosts(full)
        later = numpy.column_stack([full[self._own][:, 1:], hosts_full[self._group]])[:, ::-1].cumprod(axis=1)
        own, hosted = self._stays * self._hours[:, None], self._outlier_hours[:, None] * self._hosted
        others_full = hosts_full[:, None] / numpy.maximum(full, 1e-300)
        stuck = self._by_ward(own * later[:, ::-1]) + (hosted * others_full).sum(axis=0)
        everyone = self._by_ward(own) + hosted.sum(axis=0)
        return numpy.asarray(numpy.divide(stuck, everyone, out=numpy.ones_like(stuck), where=everyone > 0))
