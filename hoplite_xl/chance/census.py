"""The beds that are wanted on each day if there is no limit to them (Vanberkel and others, 2011)."""

from typing import NamedTuple

import numpy

from .counts import Count, count_of
from .demand import ICU, Demand, Places
from .lengths import Floats, Wholes
from .presence import Presence

ALL_WARDS = -1


class _Presence(NamedTuple):
    """In one unit, of a patient of each of `types` who is booked on each weekday.

    `chances` has the chance of being there by the days since, and `later` the days after the last of those.
    `emergencies` has the mean number there on each weekday.
    """

    types: Wholes
    chances: Floats
    later: Floats
    emergencies: Floats


class Census:
    """Its units are the ICU, each ward and ALL_WARDS. Any bookings over the demand's cycle can be tried."""

    def __init__(self, demand: Demand, places: Places) -> None:
        self.demand, self._stages, stays = demand, Presence(demand), demand.stays
        self._lags, self._presence = self._stages.lags, {}
        # By stage.
        self._sub_type, self._is_emergency = stays.sub_type[stays.course], stays.is_emergency[stays.course]
        self._patients = stays.share[stays.course] * numpy.where(
            self._is_emergency, demand.emergencies[self._sub_type], demand.mix[self._sub_type]
        )
        for unit, is_there in ((ICU, stays.first_ward == ICU), (ALL_WARDS, stays.first_ward > ICU)):
            self._presence[unit] = self._presence_of(
                numpy.flatnonzero(is_there), numpy.ones((is_there.sum(), 7))
            )
        for ward in range(ICU + 1, len(demand.beds)):
            self._presence[ward] = self._presence_of(*places.of_ward(ward))

    def _presence_of(self, stages: Wholes, shares: Floats) -> _Presence:
        found, days = self._stages, numpy.arange(7)
        shares, rows, unplanned = (
            shares * self._patients[stages, None],
            found.rows[stages],
            self._is_emergency[stages],
        )
        stay_on = numpy.tensordot(
            shares[unplanned] * self.demand.arrivals.days, found.counts[rows[unplanned]], (0, 0)
        )
        counted_on = days[:, None] % stay_on.shape[1]
        emergencies = stay_on[days, counted_on, (days[:, None] - days) % 7].sum(axis=1)
        booked = ~unplanned & shares.any(axis=1)
        types, starts = numpy.unique(self.demand.type_of[self._sub_type[stages[booked]]], return_index=True)
        shares, each = shares[booked], found.chances[rows[booked]]
        by_day = [shares[:, day, None] * each[:, day % each.shape[1]] for day in range(7)]
        chances = numpy.stack([numpy.add.reduceat(own, starts) for own in by_day], 1)
        later = numpy.add.reduceat(shares * found.later[rows[booked]], starts)
        return _Presence(types, chances.clip(0, 1), later, emergencies)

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
