"""Runs of the simulation, and what they found as estimates."""

import math
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy

from ... import progress
from ...chance.demand import ICU, WEEK
from ...chance.estimates import Estimate, mean_of, percent_of, ratio_of
from ...chance.lengths import Floats
from ...chance.simulation import patients as fates
from ...chance.simulation.cores import Cores, cores_for
from ...chance.simulation.run import Tally, Trial
from ...placement.plan import Plan
from ...scenario import InputError, Scenario
from ...scenario.options import CORES
from ...scenario.units import UnitId
from ...scenario.words import counted, figure, quoted
from .booking import USUAL_TRIES, largest_part
from .demand import columns_of, demand_of
from .seasons import seasons_of

# About five minutes' work for one core, and a week that its memory holds with ease.
_MOST_PATIENTS, _MOST_PATIENTS_A_WEEK = 100_000_000, 500_000
# A week takes about as long as this many patients do, however few come.
_LEAST_PATIENTS_A_WEEK = 5
_LOST = [fates.NO_WARD_BED, fates.WARD_CLOSED, fates.NO_ICU_BED]


def _require_finishable(scenario: Scenario, trial: Trial, simulations: int = 1) -> None:
    runs, weeks, weekly = scenario.options.runs, len(trial.all_weeks), float(trial.demand.weekly.sum())
    if weekly > _MOST_PATIENTS_A_WEEK:
        raise InputError(
            f"This plan has {figure(weekly, 0)} patients a week, and at most {_MOST_PATIENTS_A_WEEK:,} can "
            "be simulated. Check its patients and the period in weeks."
        )
    work = simulations * runs * weeks * max(weekly, _LEAST_PATIENTS_A_WEEK)
    if work <= _MOST_PATIENTS:
        return
    cause = (
        f"this simulation is too large to finish: {counted(simulations * runs, 'run')} of {weeks:,} weeks, "
        f"warm-up included, are {figure(work / _MOST_PATIENTS, 1)} times the limit of "
        f"{_MOST_PATIENTS:,} patients."
    )
    key: tuple[str | int, ...] = ("option", "runs" if runs > trial.weeks else "simulated_weeks")
    remedy = "Lower the runs (--runs) or the weeks in each (--run-weeks)."
    if trial.warm_up_weeks > max(trial.weeks, 520):
        profile = scenario.profiles[trial.demand.stays.sub_type[trial.warm_up_hours.argmax()]]
        key = ("sub_type", profile.type_index, profile.sub_index, "ward_hours")
        remedy = f"The long stays of {quoted(profile.sub_type.name)} need that warm-up: check their hours."
    raise InputError(scenario.problems([(key, f"{cause} {remedy}")]), scenario.origin.source)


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
    ward_beds: int


def mean_week(weeks: Sequence[OfWeek]) -> tuple[OfType, OfType]:
    """Its planned patients and its emergencies."""
    planned, others = zip(*((each.planned.counts, each.emergencies.counts) for each in weeks), strict=True)
    return OfType("", numpy.mean(planned, axis=0)), OfType("", numpy.mean(others, axis=0))


class Outcomes:
    """Counts are a week's."""

    def __init__(self, scenario: Scenario, trial: Trial, tallies: Sequence[Tally]) -> None:
        self.scenario, self.trial = scenario, trial
        # The first index of each is the run.
        *arrays, self._blocked = zip(*tallies, strict=True)
        self._runs = Tally._make([*map(numpy.array, arrays), {}])
        self._planned, self._emergencies = self._runs.counts[:, 0], self._runs.counts[:, 1]

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        planned, emergencies = self._planned.sum(axis=1).T, self._emergencies.sum(axis=1).T
        cancelled, turned_away = planned[_LOST].sum(axis=0), emergencies[_LOST].sum(axis=0)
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
        }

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
        beds, runs = self.trial.demand.beds_by_week(self.trial.weeks), self._runs
        beds = beds * (numpy.array(self.trial.demand.open_hours) > 0)
        found = []
        for at in range(runs.weekly_counts.shape[1]):
            planned, others = (OfType("", kind) for kind in runs.weekly_counts[:, at].transpose(1, 2, 0))
            wards, icu, blocked = (mean_of(hours / WEEK) for hours in runs.weekly_hours[:, at].T)
            found.append(OfWeek(at + 1, planned, others, wards, icu, blocked, int(beds[at, ICU + 1 :].sum())))
        return found

    def lost_at(self, unit: UnitId, *, emergencies: bool = False) -> Estimate:
        """For want of an ICU bed, or of a bed in any of the wards of those whose first ward this is."""
        return mean_of(self._runs.lost_by_unit[:, int(emergencies), self.units[unit]])

    def hours_in(self, unit: UnitId) -> Estimate:
        return mean_of(self._runs.hours[:, self.units[unit]])

    def hours_while_closed(self, unit: UnitId) -> Estimate:
        at = self.units[unit]
        return mean_of(numpy.maximum(self._runs.hours[:, at] - self._runs.open_hours[:, at], 0))

    def occupancy(self, unit: UnitId) -> Estimate:
        """In percent, while it is open."""
        demand, at = self.trial.demand, self.units[unit]
        used, beds = self._runs.open_hours[:, at], demand.beds_by_week(self.trial.weeks)[:, at].mean()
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


def _trial_of(plan: Plan) -> Trial:
    options = plan.scenario.options
    return Trial(demand_of(plan), int(options.seed), int(options.simulated_weeks))


def _cores_to_use(scenario: Scenario, trial: Trial, asked: int | None, simulations: int = 1) -> Cores:
    if complaint := CORES.complaint(asked):
        raise InputError(complaint)
    _require_finishable(scenario, trial, simulations)
    runs = int(scenario.options.runs)
    return Cores(min(runs, cores_for(simulations * runs * trial.patients, asked)))


def simulated(plan: Plan, cores: int | None) -> Outcomes:
    scenario, trial = plan.scenario, _trial_of(plan)
    if scenario.options.follow_calendar and scenario.calendar:
        trial = replace(trial, demand=replace(trial.demand, seasons=seasons_of(plan)))
    with _cores_to_use(scenario, trial, cores) as team:
        return Outcomes(scenario, trial, team.tallies(trial, int(scenario.options.runs), progress.report))


def bookable_part(plan: Plan, cores: int | None) -> tuple[float, dict[float, Outcomes]]:
    """The part of the planned patients to book, and what became of them in each part that was tried."""
    scenario, trial = plan.scenario, _trial_of(plan)
    tried: dict[float, Outcomes] = {}
    with _cores_to_use(scenario, trial, cores, USUAL_TRIES) as team:

        def cancelled(part: float) -> Estimate:
            scaled = replace(trial, demand=replace(trial.demand, bookings=part * trial.demand.bookings))
            # How many tries it takes is not known, so each is shown as a quarter of what is left.
            left = 0.75 ** len(tried)
            tallies = team.tallies(
                scaled, int(scenario.options.runs), lambda done: progress.report(1 - left * (1 - done / 4))
            )
            tried[part] = Outcomes(scenario, scaled, tallies)
            return tried[part].figures["cancelled_percent"]

        part = largest_part(cancelled, scenario.options.cancelled_percent) if plan.planned else 0.0
        if part not in tried:
            cancelled(part)
    return part, tried
