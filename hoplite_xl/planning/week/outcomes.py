"""What the runs of a simulation found, as estimates."""

import math
from collections.abc import Container, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy

from ...chance.demand import ICU, WEEK
from ...chance.estimates import Estimate, mean_of, percent_of, ratio_of
from ...chance.lengths import Floats
from ...chance.simulation import state as fates
from ...chance.simulation.run import Tally, Trial
from ...chance.simulation.tally import CANCELLED, TURNED_AWAY
from ...changes.weeks import months_of
from ...scenario import Scenario
from ...scenario.units import UnitId
from .demand import columns_of

_LOST = [fates.NO_WARD_BED, fates.WARD_CLOSED, fates.NO_ICU_BED]


class OfType(NamedTuple):
    """One type's planned patients, or its emergencies, a week.

    `counts` go by what is counted, then by run.
    """

    name: str
    counts: Floats

    def mean(self, *counted: int) -> Estimate:
        return mean_of(self.counts[list(counted)].sum(axis=0))

    @property
    def lost(self) -> Estimate:
        return self.mean(*_LOST)

    @property
    def lost_percent(self) -> Estimate:
        return self.percent(*_LOST)

    def percent(self, *counted: int) -> Estimate:
        return percent_of(self.counts[list(counted)].sum(axis=0), self.counts[fates.CAME])

    @property
    def wait_hours(self) -> Estimate:
        return ratio_of(self.counts[fates.WAIT_HOURS], self.counts[fates.WAITED])


class Jam(NamedTuple):
    """The mean beds of one unit that are held by patients who wait for another."""

    held: UnitId
    wanted: UnitId
    beds: Estimate


class OfWeek(NamedTuple):
    """One week of the calendar. Its counts are of arrivals, losses, long waits and outliers."""

    week: int
    planned: OfType
    emergencies: OfType
    in_wards: Estimate
    in_icu: Estimate
    blocked: Estimate
    escalated: Estimate
    ward_beds: int


class OfWeeks(NamedTuple):
    """The mean week of a month, or of all that were simulated. `periods` are its rows in a tally."""

    name: str
    periods: slice
    planned: OfType
    emergencies: OfType


class Outcomes:
    """Counts are a week's."""

    def __init__(self, scenario: Scenario, trial: Trial, tallies: Sequence[Tally]) -> None:
        self.scenario, self.trial, self.tallies, self.runs = scenario, trial, tallies, len(tallies)
        # The first index of each is the run.
        *arrays, self._blocked, _ = zip(*tallies, strict=True)
        self._runs = Tally._make([*map(numpy.array, arrays), {}, {}])
        self._planned, self._emergencies = self._runs.counts[:, 0], self._runs.counts[:, 1]

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        planned, emergencies = self._planned.sum(axis=1).T, self._emergencies.sum(axis=1).T
        cancelled, turned_away = planned[_LOST].sum(axis=0), emergencies[_LOST].sum(axis=0)
        periods, days = self._runs.periods, 7 * self.trial.weeks
        return {
            "planned_booked": mean_of(planned[fates.CAME]),
            "planned_treated": mean_of(planned[fates.TREATED]),
            "planned_cancelled": mean_of(cancelled),
            "cancelled_no_ward_bed": mean_of(planned[fates.NO_WARD_BED]),
            "cancelled_ward_closed": mean_of(planned[fates.WARD_CLOSED]),
            "cancelled_no_icu_bed": mean_of(planned[fates.NO_ICU_BED]),
            "cancelled_percent": percent_of(cancelled, planned[fates.CAME]),
            "planned_waited": mean_of(planned[fates.WAITED]),
            "emergencies_arrived": mean_of(emergencies[fates.CAME]),
            "emergencies_treated": mean_of(emergencies[fates.TREATED]),
            "emergencies_turned_away": mean_of(turned_away),
            "turned_away_no_icu_bed": mean_of(emergencies[fates.NO_ICU_BED]),
            "turned_away_percent": percent_of(turned_away, emergencies[fates.CAME]),
            "emergencies_waited": mean_of(emergencies[fates.WAITED]),
            "emergency_wait_hours": ratio_of(emergencies[fates.WAIT_HOURS], emergencies[fates.WAITED]),
            "outliers": mean_of(emergencies[fates.OUTLIERS]),
            "icu_blocked": mean_of(planned[fates.BLOCKED] + emergencies[fates.BLOCKED]),
            "icu_beds_blocked": self.blocked_beds({ICU}),
            "waited_4_hours_percent": percent_of(emergencies[fates.OVER_4_HOURS], emergencies[fates.CAME]),
            "waited_12_hours_percent": percent_of(emergencies[fates.OVER_12_HOURS], emergencies[fates.CAME]),
            "ward_blocked": mean_of(planned[fates.HELD] + emergencies[fates.HELD]),
            "ward_beds_blocked": self.blocked_beds(range(ICU + 1, len(self.trial.demand.beds))),
            "escalation_days_percent": mean_of(100 * periods["escalated_days"].sum(axis=1) / days, 100),
            "escalation_beds_used": mean_of(self._runs.escalated_hours.sum(axis=1) / WEEK),
            "escalation_beds_peak": mean_of(periods["most_escalated"].max(axis=1)),
        }

    @property
    def has_escalation_beds(self) -> bool:
        return any(any(each.escalation_beds) for each in self.trial.seasons)

    @property
    def escalation_yearly_cost(self) -> float | None:
        cost = self.scenario.options.escalation_cost
        return None if cost is None else cost * 365 * self.figures["escalation_beds_used"].value

    @cached_property
    def units(self) -> dict[UnitId, int]:
        """The ICU and the wards, with their columns."""
        return columns_of(self.scenario)

    def by_run(self, key: str) -> Floats:
        """Those treated or cancelled, or a share of long waits, so that runs of two hospitals can be
        paired.
        """
        if which := {"planned_cancelled": _LOST, "planned_treated": [fates.TREATED]}.get(key):
            return numpy.asarray(self._planned[:, :, which].sum(axis=(1, 2)))
        counts, what = (
            self._emergencies.sum(axis=1),
            fates.OVER_4_HOURS if "_4_" in key else fates.OVER_12_HOURS,
        )
        return numpy.asarray(100 * counts[:, what] / numpy.maximum(counts[:, fates.CAME], 1e-9))

    def blocked_beds(self, held: Container[int]) -> Estimate:
        """In the columns `held`, on average, by patients who wait for another unit."""
        hours = [math.fsum(n for (at, _), n in run.items() if at in held) for run in self._blocked]
        return mean_of(numpy.array(hours) / WEEK)

    @cached_property
    def jams(self) -> list[Jam]:
        """The most beds first."""
        ids, pairs = {at: unit for unit, at in self.units.items()}, sorted(set().union(*self._blocked))
        hours = numpy.array([[run.get(pair, 0.0) for run in self._blocked] for pair in pairs])
        found = [Jam(ids[a], ids[b], mean_of(own / WEEK)) for (a, b), own in zip(pairs, hours, strict=True)]
        return sorted((each for each in found if each.beds.value), key=lambda each: -each.beds.value)

    @cached_property
    def weeks(self) -> list[OfWeek]:
        """None, unless the calendar is followed."""
        beds = self.trial.beds_by_week() * (numpy.array(self.trial.demand.open_hours) > 0)
        found = []
        for at in range(len(self.trial.by_week)):
            week, own = self.of_weeks("", range(at + 1, at + 2)), self._runs.periods[:, at]
            in_beds = (mean_of(own[f"{key}_hours"] / WEEK) for key in ("ward", "icu", "blocked", "escalated"))
            found.append(
                OfWeek._make(
                    (at + 1, week.planned, week.emergencies, *in_beds, int(beds[at, ICU + 1 :].sum()))
                )
            )
        return found

    def of_weeks(self, name: str, weeks: range) -> OfWeeks:
        periods = slice(weeks.start - 1, weeks.stop - 1)
        planned, emergencies = self._runs.period_counts[:, periods].mean(axis=1).transpose(1, 2, 0)
        return OfWeeks(name, periods, OfType("", planned), OfType("", emergencies))

    @cached_property
    def months(self) -> list[OfWeeks]:
        """None, unless the calendar is followed."""
        return [self.of_weeks(*each) for each in months_of(self.scenario, len(self.trial.by_week)).items()]

    @property
    def judged(self) -> list[OfWeeks]:
        """Each of which must be within the limits: the months, or without them all weeks together."""
        return self.months or [self.of_weeks("", range(1, 2))]

    def troubles_in(self, weeks: OfWeeks, what: int) -> Floats:
        """A week's, by the column of the ward that those patients wanted first."""
        return numpy.asarray(self._runs.troubles[:, weeks.periods, :, what].mean(axis=(0, 1)))

    def treated_shares(self, periods: Sequence[int]) -> Floats:
        """By type, of the planned patients who are booked in these periods."""
        booked, cancelled = self._runs.cancelled_by_type[:, list(periods)].sum(axis=(0, 1)).T
        return numpy.asarray(1 - cancelled / numpy.maximum(booked, 1e-9))

    def lost_at(self, unit: UnitId, *, emergencies: bool = False) -> Estimate:
        """For want of an ICU bed, or of a bed in any of the wards of those whose first ward this is."""
        lost = self._runs.troubles[:, :, self.units[unit], TURNED_AWAY if emergencies else CANCELLED]
        return mean_of(lost.mean(axis=1))

    def escalated_in(self, unit: UnitId) -> Estimate:
        """Its escalation beds that are open, on average."""
        return mean_of(self._runs.escalated_hours[:, self.units[unit]] / WEEK)

    def hours_in(self, unit: UnitId) -> Estimate:
        return mean_of(self._runs.hours[:, self.units[unit]])

    def hours_while_closed(self, unit: UnitId) -> Estimate:
        at = self.units[unit]
        runs = self._runs
        return mean_of(numpy.maximum(runs.hours - runs.open_hours - runs.escalated_hours, 0)[:, at])

    def occupancy(self, unit: UnitId) -> Estimate:
        """In percent, while it is open, and without its escalation beds."""
        demand, at = self.trial.demand, self.units[unit]
        used, beds = self._runs.open_hours[:, at], self.trial.beds_by_week()[:, at].mean()
        return percent_of(used, numpy.full(len(used), beds * demand.open_hours[at]))

    def in_beds(self, unit: UnitId | None, day: int) -> Estimate:
        """At the hour of the count. No unit means all wards."""
        counts = self._runs.census[:, :, day]
        return mean_of(counts[:, self.units[unit]] if unit else counts[:, ICU + 1 :].sum(axis=1))

    @cached_property
    def planned_by_type(self) -> list[OfType]:
        return self._by_type(self._planned)

    @cached_property
    def emergencies_by_type(self) -> list[OfType]:
        return self._by_type(self._emergencies)

    def _by_type(self, counts: Floats) -> list[OfType]:
        pairs = zip(self.scenario.types, counts.transpose(1, 2, 0), strict=True)
        return [OfType(each.name, own) for each, own in pairs if own[fates.CAME].any()]

    def is_too_often(self, cancelled: Estimate) -> bool:
        return min(cancelled.value, cancelled.rounded) > self.scenario.options.cancelled_percent
