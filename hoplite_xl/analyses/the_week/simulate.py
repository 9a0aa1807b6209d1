"""A plan run patient by patient, with the beds that there are."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ... import progress
from ...chance.simulation.patients import Patient
from ...chance.simulation.state import TREATED
from ...planning.chosen import chosen_plan
from ...planning.week.demand import require_sound_week
from ...planning.week.holding import Holding, decided
from ...planning.week.outcomes import Outcomes
from ...planning.week.simulated import simulated
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.options import RiskPlan
from ...scenario.words import sentence, whole
from ..brief import KeyFigure, briefly
from ..busy_words import holding as held
from ..busy_words import outcomes as words
from ..busy_words.other_reading import of_other_reading
from ..result import Table
from . import outcomes as shown
from .week_result import WeekResult, overload_of


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(WeekResult):
    """`planned_patients` are the plan's, over its period. What became of them is a week's."""

    _question = "simulate"
    _at_the_top = ("over-limit", "blocking")
    _holding: Holding
    _other_reading: tuple[Finding, ...]

    @property
    def outcomes(self) -> Outcomes:
        return self._holding.outcomes

    @property
    def _uses_calendar(self) -> bool:  # type: ignore[override]
        return bool(self.outcomes.weeks)

    def _verdict(self) -> Iterator[Finding]:
        outcomes, found, holding = self.outcomes, self.outcomes.figures, self._holding
        if far := held.far_from_observed(outcomes):
            yield far
        said = self._in_words("the simulated hospital" if far else "the hospital")
        yield verdict("simulation", said, is_bad=holding.verdict == "no")
        yield from self._other_reading
        yield from held.of_failures(holding)
        yield from self._overload()
        if worst := words.worst_weeks_in_words(outcomes):
            yield verdict("worst-weeks", worst)
        if often := self.often_cancelled:
            yield verdict("type-cancelled", f"Cancellations are over the limit for {often}.", is_bad=True)
        if self.planned_patients:
            treated, cancelled = (whole(found[key].value) for key in ("planned_treated", "planned_cancelled"))
            yield verdict(
                "treated", f"{treated} planned patients a week are treated, and {cancelled} are cancelled."
            )
        if self.emergency_patients:
            yield verdict("waits", words.emergencies_in_words(outcomes), is_bad=self._turns_many_away)
        yield from words.jam_verdict(outcomes)
        yield from held.escalation_verdict(outcomes)

    def _in_words(self, who: str) -> str:
        holding = self._holding
        stands, (full, brief) = f"{who} {held.STANDS[holding.verdict]}", held.evidence(holding)
        if self.plan.shortage and holding.verdict != "no":
            joint = "but" if holding.holds else "and"
            return f"{self._with_plan}, {stands}, {joint} it is {overload_of(self.plan)} on average."
        opening = (
            "" if self.chosen.kind in ("as-things-are", "emergencies") else f"{self._briefly_with_plan}, "
        )
        return briefly(
            f"{self._with_plan}, {stands}: {full}.",
            sentence(f"{opening}{stands}: {full}."),
            sentence(f"{opening}{stands}: {brief}."),
        )

    @property
    def _turns_many_away(self) -> bool:
        return self.outcomes.figures["turned_away_percent"].value > self.scenario.options.refused_percent

    @property
    def often_cancelled(self) -> str:
        return words.often_cancelled(self.outcomes)

    @property
    def front_door(self) -> KeyFigure | None:
        return (
            words.front_door(self.outcomes, self._briefly_with_plan.lower())
            if self.emergency_patients
            else None
        )

    def _key_figures(self) -> Iterator[KeyFigure]:
        outcomes, found = self.outcomes, self.outcomes.figures
        yield from held.limit_figures(self._holding)
        if self.scenario.planned_types:
            over = " over the year" if outcomes.months else ""
            yield words.treated_figure(
                outcomes, f"on average{over}, with {whole(found['planned_cancelled'].value)} cancelled"
            )
        if self.emergency_patients and outcomes.has_escalation_beds:
            yield held.escalation_figure(outcomes)
        elif shown.can_block(self.scenario):
            yield words.jam_figure(outcomes)

    def _own_findings(self) -> Iterator[Finding]:
        if self._holding.verdict == "too close to call":
            yield note(
                "context",
                "More runs would settle this close call. Raise Runs of the simulation on the Options sheet.",
            )
        elif not self._holding.holds:
            yield note(
                "context",
                "Expansion finds the beds to add, and Cheapest Package finds the cheapest of your own "
                "options.",
            )
        yield from held.of_observed(self.outcomes)
        yield from words.of_outcomes(self.outcomes)
        if self.emergency_patients and self.outcomes.trial.warm_up_weeks > 2 * self.outcomes.trial.weeks:
            yield note(
                "interval",
                "Queues change so slowly here that the margin of the average wait may be too narrow. Four "
                "times the runs would mend that.",
            )
        yield from super()._own_findings()

    def patient_times(self, run: int = 0) -> list[Patient]:
        """Those whom one run treated, its warm-up included. Times are hours from the first Monday."""
        return [each for each in self.outcomes.trial.patients_of(run) if each.fate == TREATED]

    def _figures(self) -> dict[str, Any]:
        found = super()._figures() | shown.run_figures(self.outcomes) | held.holding_figures(self._holding)
        return found | {"waits_are_at_least": words.waits_are_at_least(self.outcomes)}

    def _build_tables(self) -> list[Table]:
        tables = (
            shown.summary,
            shown.planned_by_type,
            shown.emergencies_by_type,
            shown.resources,
            shown.census,
            shown.jams,
            shown.weeks,
            shown.months,
        )
        return [table(self.outcomes) for table in tables]


def simulate(
    scenario: Scenario,
    *,
    plan: RiskPlan | None = None,
    runs: int | None = None,
    seed: int | None = None,
    simulated_weeks: int | None = None,
    cores: int | None = None,
    follow_calendar: bool | None = None,
) -> Simulation:
    """Planned patients treated and cancelled, and emergencies' waits, with 95% intervals.

    The answer is the same on any number of `cores`. Usually all are used. Where the options
    judge by simulation, a close call gets more runs, unless `runs` is given.
    """
    scenario = scenario.with_options(
        risk_plan=plan, runs=runs, seed=seed, simulated_weeks=simulated_weeks, follow_calendar=follow_calendar
    ).keeping_answers()
    require_sound_week(scenario)
    chosen = chosen_plan(scenario)
    with progress.part(0, 0.7):
        outcomes = simulated(scenario, cores)
    with progress.part(0.7, 0.85):
        holding = (
            decided(outcomes, cores)
            if scenario.options.judge_by_simulation and not runs
            else Holding(outcomes)
        )
    with progress.part(0.85, 1):
        other_reading = tuple(of_other_reading(holding, cores))
    progress.report(1)
    return Simulation(scenario, chosen.plan, chosen, holding, other_reading)
