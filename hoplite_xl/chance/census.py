"""The beds that are wanted on each day if there is no limit to them (Vanberkel and others, 2011)."""

import math
from typing import NamedTuple

import numpy

from .counts import Count, count_of
from .demand import DAY, ICU, INSTANT, OPERATION_HOUR, Demand, Places, Stays
from .lengths import Floats, Wholes, together

ALL_WARDS = -1

# Days are followed one by one until 1 stay in 10,000 is left. Those count as a Poisson of the same mean.
_DEVIATIONS = 3.72
_MOST_DAYS = 3_660


class _Presence(NamedTuple):
    """In one unit, of a patient of each of `types` who is booked on each weekday.

    `chances` has the chance of being there by the days since, and `later` the days after the last of those.
    `emergencies` has the mean number there on each weekday.
    """

    types: Wholes
    chances: Floats
    later: Floats
    emergencies: Floats


def _in_beds(stays: Stays, hours: Floats, *, left: bool = False) -> tuple[Floats, Floats]:
    """In the ICU and in a ward, these hours after the operation starts.

    It is the chance of being there or, with `left`, the mean hours that are still to be spent there.
    """
    column = numpy.s_[:, None]
    before, theatre, share = stays.before[column], stays.theatre[column], stays.icu_share[column]
    since = numpy.maximum(hours - theatre, 0)
    icu, rest = stays.icu.rows(column), stays.rest.rows(column)
    in_icu, after = (icu.left(since), rest.left(since)) if left else (icu.longer(since), rest.longer(since))
    if (goes := stays.icu_share > 0).any():
        after_icu = together(icu.rows(goes), rest.rows(goes), since[goes], left=left) - in_icu[goes]
        after[goes] += share[goes] * (after_icu - after[goes])
    after = numpy.maximum(after, 0)
    if left:
        return share * in_icu, after + (theatre - hours).clip(0, before + theatre)
    is_over = hours >= theatre
    return share * in_icu * is_over, numpy.where(is_over, after, hours >= -before)


class Census:
    """Its units are the ICU, each ward and ALL_WARDS. Any bookings over the demand's cycle can be tried."""

    def __init__(self, demand: Demand, planned: Places, emergencies: Places) -> None:
        self.demand = demand
        stays, comes = demand.stays, demand.weekly > 0
        longest = stays.longest(_DEVIATIONS)[comes].max(initial=0)
        earliest = -math.ceil(min(stays.before[comes].max(initial=0) / DAY, _MOST_DAYS)) - 1
        self._lags = numpy.arange(earliest, min(math.ceil(longest / DAY), _MOST_DAYS) + 2)
        hours = self._lags * DAY + demand.census_hour - OPERATION_HOUR + INSTANT
        self._chances = _in_beds(stays, hours[None, :])
        self._later = _in_beds(stays, hours[None, -1:] + DAY / 2, left=True)
        self._emergencies = self._emergency_days()
        with_wards = numpy.flatnonzero([bool(wards) for wards in demand.options])
        self._presence = {}
        for unit, sub_types in ((ICU, numpy.flatnonzero(stays.icu_share)), (ALL_WARDS, with_wards)):
            everyone = sub_types, numpy.ones((len(sub_types), 7))
            self._presence[unit] = self._presence_of(unit, everyone, everyone)
        for ward in range(ICU + 1, len(demand.beds)):
            booked, unplanned = (each.of_ward(ward) for each in (planned, emergencies))
            self._presence[ward] = self._presence_of(ward, booked, unplanned)

    def _emergency_days(self) -> list[Floats]:
        """For the ICU and the wards: of one arrival a day, how many are there 0 to 6 weekdays later."""
        demand = self.demand
        if not demand.emergencies.any():
            return [numpy.zeros((len(demand.mix), 7))] * 2
        days = numpy.arange(self._lags[-1] + 2)
        ages = numpy.maximum((days - 1) * DAY + demand.census_hour, 0)
        weekdays = days[:-1, None] % 7 == numpy.arange(7)
        return [
            (-numpy.diff(left) @ weekdays + left[:, -1:] / 7) / DAY
            for left in _in_beds(demand.stays, ages - demand.stays.before[:, None], left=True)
        ]

    def _presence_of(
        self, unit: int, planned: tuple[Wholes, Floats], emergencies: tuple[Wholes, Floats]
    ) -> _Presence:
        demand, place = self.demand, int(unit != ICU)
        sub_types, shares = emergencies
        arrivals = demand.emergencies[sub_types, None] * shares * demand.weekdays
        stay_on = arrivals.T @ self._emergencies[place][sub_types]
        unplanned = numpy.sum([numpy.roll(stay_on[day], day) for day in range(7)], axis=0)
        sub_types, shares = planned
        shares = shares * demand.mix[sub_types, None]
        sub_types, shares = sub_types[shares.any(axis=1)], shares[shares.any(axis=1)]
        types, starts = numpy.unique(demand.type_of[sub_types], return_index=True)
        each = self._chances[place][sub_types]
        chances = numpy.stack([numpy.add.reduceat(share[:, None] * each, starts) for share in shares.T], 1)
        later = numpy.add.reduceat(shares * self._later[place][sub_types] / DAY, starts)
        return _Presence(types, chances.clip(0, 1), later, numpy.maximum(unplanned, 0))

    @property
    def units(self) -> range:
        """The ICU and the wards."""
        return range(ICU, len(self.demand.beds))

    def wanted(self, unit: int, bookings: Floats) -> list[Count]:
        """On each day of the cycle."""
        presence, days = self._presence[unit], self.demand.days
        bookings = bookings[presence.types]
        later = float((bookings * presence.later[:, numpy.arange(days) % 7]).sum()) / days
        counts = []
        for day in range(days):
            booked_on = (day - self._lags) % days
            chances = presence.chances[:, booked_on % 7, numpy.arange(len(booked_on))].ravel()
            # A day with 3.4 patients has 3, and one more who comes with a chance of 0.4.
            whole, part = numpy.divmod(bookings[:, booked_on].ravel() + 1e-10, 1)
            trials, chances = numpy.append(whole, part > 1e-9), numpy.append(chances, part * chances)
            emergencies = float(presence.emergencies[day % 7])
            counts.append(count_of(trials, chances, later, emergencies, self.demand.variation))
        return counts

    def footprints(self, unit: int) -> dict[int, Floats]:
        """By type, the mean beds on each day (row) for one patient booked on each day (column)."""
        presence, days = self._presence[unit], numpy.arange(self.demand.days)
        folded = presence.chances @ (self._lags[:, None] % len(days) == days)
        found = folded[:, days % 7, (days[:, None] - days) % len(days)]
        found += presence.later[:, None, days % 7] / len(days)
        return dict(zip(presence.types.tolist(), found, strict=True))
