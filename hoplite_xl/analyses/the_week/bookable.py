"""The most planned patients, in the case mix, whose cancellations stay within the acceptable share."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ... import progress
from ...chance.estimates import Estimate
from ...scenario import Scenario
from ...scenario.words import figure, listed, sentence
from ...solving.plan import Plan
from ..does_it_fit.plans import unspread_plan
from ..does_it_fit.risk import risk
from ..plan_result import TYPE, PlanResult, beside, period, planned_noun
from ..result import Column, Table
from .outcomes import Outcomes, cancelled_status, estimate_cells, estimate_columns, interval_keys
from .plan_demand import require_sound_week
from .simulate import cores_to_use, emergencies_in_words, run_figures, trial_of
from .week_result import RESOURCE, STATUS, overload_of, week_notes

# What became of the patients, by the part of the ceiling that was booked.
Tried = dict[float, Outcomes]

_MOST_TRIES, _USUAL_TRIES = 14, 6
# As parts of the ceiling.
_LEAST_PART, _CLOSE_ENOUGH, _SLOPE_STEP, _WIDE = 0.02, 0.004, 0.03, 0.03


def _cancelled(outcomes: Outcomes) -> Estimate:
    return outcomes.figures["cancelled_percent"]


@dataclass(frozen=True, eq=False, repr=False)
class Bookable(PlanResult):
    """`planned_patients` are those to book over the period. Some of them are still cancelled."""

    _question = "bookable"
    ceiling_plan: Plan
    part: float
    tried: Tried

    @property
    def ceiling(self) -> float:
        """The planned patients of the capacity."""
        return self.ceiling_plan.planned

    @cached_property
    def estimate(self) -> Estimate:
        """The interval of the share cancelled, turned into patients by the slope between nearby tries."""
        most, share = self.scenario.options.cancelled_percent, _cancelled(self.tried[self.part])
        if not self.part or (self.part == 1 and share.high <= most):
            return Estimate(self.planned_patients, 0.0)
        others = [part for part in self.tried if part and abs(part - self.part) >= _SLOPE_STEP / 2]
        other = min(others, key=lambda part: abs(part - self.part))
        slope = (_cancelled(self.tried[other]).value - share.value) / (other - self.part)
        margin = (share.margin if self.part < 1 else share.high - most) / slope if slope > 0 else 1.0
        return Estimate(
            self.planned_patients, self.ceiling * min(1, max(margin, _CLOSE_ENOUGH)), self.ceiling
        )

    @property
    def headline(self) -> str:
        scenario, most = self.scenario, f"{figure(self.scenario.options.cancelled_percent)}%"
        if not self.ceiling:
            return self._without_ceiling
        patients, booked = f"{planned_noun(scenario)}s", f"{period(scenario)} can be booked{beside(scenario)}"
        ceiling, share = figure(self.ceiling, 1), f"{_cancelled(self.tried[1])}%"
        if self.part == 1:
            said = f"The whole capacity of {ceiling} {patients} {booked}"
            doubt = ", though only just" if self.estimate.margin else ""
            return f"{said}: {share} are cancelled, which is within {most}{doubt}.{self._treated}"
        said = f"Up to {self.estimate} {patients} {booked}, with at most {most} cancelled.{self._treated}"
        if not self.part:
            least = _cancelled(self.tried[_LEAST_PART])
            said = f"No {patients} can be booked with at most {most} cancelled: even of a few, {least}% are."
        return f"{said} At the capacity of {ceiling}, {share} would be, {self._causes}."

    @property
    def _treated(self) -> str:
        """Booked is not treated, and it is the treated who count against a target."""
        return f" That leaves {self.tried[self.part].figures['planned_treated']} a week treated."

    @property
    def _without_ceiling(self) -> str:
        said = "No planned patient can be booked, as the capacity is zero."
        if self.plan.short_hours:
            lacks = f"for its emergencies alone the hospital lacks {self.plan.lacks}"
            said = f"{overload_of(self.plan)}: {lacks}, so no planned patient can be counted on."
        elif not self.scenario.planned_types:
            said = "This hospital has only emergencies, so there is nothing to book."
        if self.emergency_patients:
            said += f" {sentence(emergencies_in_words(self.tried[0].figures))}."
        return said

    @property
    def _causes(self) -> str:
        """The fewest units that account for four fifths of the cancellations at the ceiling."""
        outcomes, names = self.tried[1], []
        lost = {at: outcomes.lost_at(at).value for at in outcomes.units}
        left = 0.8 * sum(lost.values())
        for at in sorted(lost, key=lambda at: -lost[at]):
            if left > 0:
                names.append(self.scenario.units[at].label)
            left -= lost[at]
        mostly = "mostly " if len(names) < sum(map(bool, lost.values())) else ""
        return f"{mostly}for want of beds in {listed(names, 4)}"

    def _figures(self) -> dict[str, Any]:
        acceptable = self.scenario.options.cancelled_percent
        return (
            super()._figures()
            | interval_keys("planned_patients", self.estimate)
            | {"ceiling": self.ceiling, "acceptable_percent": acceptable}
            | run_figures(self.tried[self.part])
        )

    def _build_tables(self) -> list[Table]:
        week = replace(self.tried[self.part].summary(), title="A week at these bookings, with 95% intervals")
        return [self._types(), self._by_cause(), self._tries(), week]

    def _types(self) -> Table:
        most, shares = self.scenario.options.cancelled_percent, self.tried[self.part].cancelled_by_type
        rows = []
        for each, ceiling in zip(self.scenario.types, self.ceiling_plan.by_type, strict=True):
            if ceiling:
                booked = Estimate(ceiling * self.part, self.estimate.margin * ceiling / self.ceiling, ceiling)
                share = shares.get(each.name, Estimate(0.0, 0.0))
                status = cancelled_status(share, most)
                rows.append((each.name, ceiling, *estimate_cells(booked, share), status))
        columns = (
            TYPE,
            Column("ceiling", "Capacity", "count"),
            *estimate_columns("planned_patients", "Bookable"),
            *estimate_columns("cancelled_percent", "Cancelled (%)"),
            STATUS,
        )
        return Table("types", f"Planned patients {period(self.scenario)}", columns, rows, detail=not rows)

    def _by_cause(self) -> Table:
        full, booked = self.tried[max(self.tried)], self.tried[self.part]
        units = sorted(
            (at for at in full.units if full.lost_at(at).value), key=lambda at: -full.lost_at(at).value
        )
        rows = [
            (self.scenario.units[at].title, *estimate_cells(full.lost_at(at), booked.lost_at(at)))
            for at in units
        ]
        columns = (
            RESOURCE._replace(label="For want of a bed in"),
            *estimate_columns("at_ceiling", "At capacity"),
            *estimate_columns("at_bookable", "At these bookings" if 0 < self.part < 1 else ""),
        )
        return Table("causes", "Cancellations a week", columns, rows, detail=not rows)

    def _tries(self) -> Table:
        columns = (
            Column("planned_patients", "Booked", "count"),
            *estimate_columns("cancelled_percent", "Cancelled (%)"),
        )
        rows = [
            (part * self.ceiling, *estimate_cells(_cancelled(each)))
            for part, each in sorted(self.tried.items())
            if part
        ]
        return Table("tried", "Bookings that were simulated", columns, rows, detail=len(rows) < 2)


def bookable(
    scenario: Scenario,
    *,
    cancelled_percent: float | None = None,
    runs: int | None = None,
    seed: int | None = None,
    simulated_weeks: int | None = None,
    cores: int | None = None,
) -> Bookable:
    """The most of the capacity that can be booked with few enough cancellations, found by simulation."""
    scenario = scenario.with_options(
        risk_plan="capacity",
        cancelled_percent=cancelled_percent,
        runs=runs,
        seed=seed,
        simulated_weeks=simulated_weeks,
    )
    require_sound_week(scenario)
    chosen = scenario.once(unspread_plan)
    trial, tried = trial_of(chosen.plan), Tried()

    with cores_to_use(scenario, trial, cores, _USUAL_TRIES) as team:

        def cancelled(part: float) -> Estimate:
            scaled = replace(trial, demand=replace(trial.demand, bookings=part * trial.demand.bookings))
            # How many tries it takes is not known, so each is shown as a quarter of what is left.
            left = 0.75 ** len(tried)
            tallies = team.tallies(
                scaled, int(scenario.options.runs), lambda done: progress.report(1 - left * (1 - done / 4))
            )
            tried[part] = Outcomes(scenario, scaled, tallies)
            return _cancelled(tried[part])

        part = _largest_part(cancelled, scenario.options.cancelled_percent) if chosen.plan.planned else 0.0
        if part not in tried:
            cancelled(part)
    placed = [[part * count for count in counts] for counts in chosen.plan.placed]
    plan = replace(chosen.plan, placed=placed)
    notes = (*_notes(plan, tried[part]), *tried[part].method_notes(), *week_notes(plan), *chosen.notes)
    result = Bookable(scenario, notes, plan, chosen.plan, part, tried)
    if result.estimate.margin <= _WIDE * result.ceiling:
        return result
    return replace(
        result, notes=("The interval is wide. Four times the runs (--runs) would halve it.", *notes)
    )


def _largest_part(cancelled: Callable[[float], Estimate], most: float) -> float:
    """Every try meets the same patients, so the share moves smoothly; its logarithm is nearly straight."""
    full = cancelled(1.0)
    if full.value <= most:
        if full.high > most:
            cancelled(1 - _SLOPE_STEP)
        return 1.0

    def excess(share: Estimate) -> float:
        return math.log(max(share.value, most / 100) / most)

    low, high, at_low, at_high = 0.0, 1.0, 0.0, excess(full)
    part = 1 - min(0.5, max(_SLOPE_STEP, at_high / 3))
    for tries in range(_MOST_TRIES):
        found, step = excess(cancelled(part)), high - part
        if found <= 0:
            low, at_low = part, found
        else:
            fall, high, at_high = at_high - found, part, found
        if high - low <= _CLOSE_ENOUGH or high <= _LEAST_PART:
            break
        if not low:
            further = 1.2 * found * step / fall if fall > 0 else high
            part = max(_LEAST_PART, high - max(_SLOPE_STEP, further), high / 4)
        elif tries >= _USUAL_TRIES:
            part = (low + high) / 2
        else:
            crossing, edge = low + (high - low) * at_low / (at_low - at_high), 0.95 * _CLOSE_ENOUGH
            part = max(low + edge, min(crossing, high - edge))
    return low


def _notes(plan: Plan, outcomes: Outcomes) -> list[str]:
    scenario, options, notes = plan.scenario, plan.scenario.options, outcomes.warnings()
    if not plan.planned:
        return notes
    pairs = zip(scenario.types, plan.by_type, strict=True)
    if short := [each.name for each, count in pairs if count < (each.minimum or 0) * (1 - 1e-6)]:
        notes.append(f"[!] These bookings are under the minimum for {listed(short)}.")
    if scenario.emergency_patients:
        is_many = outcomes.figures["turned_away_percent"].value > options.refused_percent
        notes.append(f"{'[!] ' * is_many}Beside these bookings, {emergencies_in_words(outcomes.figures)}.")
    notes.append(
        f"Of those booked, {outcomes.figures['planned_treated']} a week are treated. The share cancelled is "
        "that of all planned patients together, so one type's can be higher. Capacity is the upper limit "
        "here: it counts mean hours, with no chance and no peaks."
    )
    if (safe := risk(scenario).safe_planned_patients) is not None:
        notes.append(
            f"Risk's safe capacity of {figure(safe, 1)} holds each ward and the ICU under "
            f"{figure(options.refused_percent)}% on its own, as if booked patients came at random."
        )
    return notes
