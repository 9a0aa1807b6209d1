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
from ...scenario.words import figure, sentence
from ..brief import KeyFigure, briefly
from ..busy_words import holding as held
from ..busy_words import outcomes as words
from ..busy_words.other_reading import of_other_reading
from ..result import Table
from . import outcomes as shown
from .week_result import WeekResult


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(WeekResult):
    """`planned_patients` are the plan's, over its period. What became of them is a week's."""

    _question = "simulate"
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
        who = "the simulated hospital" if far else "the hospital"
        said = briefly(
            self._opening, f"{who} {held.STANDS[holding.verdict]}: ", held.shares_in_words(holding), "."
        )
        yield verdict("simulation", said, is_bad=holding.verdict == "no")
        yield from self._other_reading
        yield from held.of_failures(holding)
        yield from self._overload()
        if worst := words.worst_weeks_in_words(outcomes):
            yield verdict("worst-weeks", worst)
        if often := self.often_cancelled:
            yield verdict("type-cancelled", f"Cancelled too often: {often}.", is_bad=True)
        if self.planned_patients:
            treated = f"{found['planned_treated']} planned patients a week are treated"
            yield verdict("treated", f"{treated} and {found['planned_cancelled']} cancelled.")
        if self.emergency_patients:
            yield verdict("waits", f"{sentence(words.emergencies_in_words(outcomes))}.")
        yield from words.jam_verdict(outcomes)
        yield from held.escalation_verdict(outcomes)

    @property
    def often_cancelled(self) -> str:
        return words.often_cancelled(self.outcomes)

    @property
    def front_door(self) -> KeyFigure | None:
        return words.front_door(self.outcomes, self._at_plan[1].lower()) if self.emergency_patients else None

    def _key_figures(self) -> Iterator[KeyFigure]:
        outcomes, found = self.outcomes, self.outcomes.figures
        if self.scenario.planned_types:
            cancelled = f"a week, with {figure(found['planned_cancelled'].rounded, 9)} cancelled"
            yield words.estimated(
                "Planned patients treated", found["planned_treated"], cancelled, kind="treated"
            )
        if self.emergency_patients and outcomes.has_escalation_beds:
            yield from (held.escalation_figure(outcomes), words.front_door(outcomes))
        elif self.emergency_patients:
            waited = f"a week, and {figure(found['emergencies_turned_away'].rounded, 9)} are turned away"
            is_many = found["turned_away_percent"].value > self.scenario.options.refused_percent
            yield words.estimated(
                "Emergencies who wait", found["emergencies_waited"], waited, is_bad=is_many, kind="waits"
            )
            yield words.front_door(outcomes)
        if shown.can_block(self.scenario):
            yield words.jam_figure(outcomes)

    def _own_findings(self) -> Iterator[Finding]:
        yield from held.of_observed(self.outcomes)
        yield from words.of_outcomes(self.outcomes)
        if self.emergency_patients and self.outcomes.trial.warm_up_weeks > 2 * self.outcomes.trial.weeks:
            yield note(
                "interval",
                "Queues change so slowly here that the interval of the mean wait may be too narrow. Four "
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
