"""A plan run patient by patient, with the beds that there are."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...chance.simulation.patients import Patient
from ...chance.simulation.state import TREATED
from ...planning.chosen import chosen_plan
from ...planning.week.demand import require_sound_week
from ...planning.week.outcomes import Outcomes
from ...planning.week.simulated import simulated
from ...scenario import Scenario
from ...scenario.findings import Finding, verdict
from ...scenario.options import RiskPlan
from ...scenario.words import counted, figure, sentence
from ..brief import KeyFigure, Wordings, briefly
from ..result import Table
from . import outcome_words as words
from . import outcomes as shown
from .week_result import WeekResult


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(WeekResult):
    """`planned_patients` are the plan's, over its period. What became of them is a week's."""

    _question = "simulate"
    outcomes: Outcomes

    @property
    def _uses_calendar(self) -> bool:  # type: ignore[override]
        return bool(self.outcomes.weeks)

    @property
    def waited_4_hours_percent(self) -> float:
        """Of emergencies, for their first bed. Those who are turned away are included."""
        return self.outcomes.figures["waited_4_hours_percent"].value

    @property
    def waited_12_hours_percent(self) -> float:
        return self.outcomes.figures["waited_12_hours_percent"].value

    @property
    def planned_treated(self) -> float:
        return self.outcomes.figures["planned_treated"].value

    @property
    def planned_cancelled(self) -> float:
        return self.outcomes.figures["planned_cancelled"].value

    @property
    def emergencies_turned_away(self) -> float:
        return self.outcomes.figures["emergencies_turned_away"].value

    def _verdict(self) -> Iterator[Finding]:
        outcomes, found, parts = self.outcomes, self.outcomes.figures, list[Wordings]()
        is_bad = outcomes.is_too_often(found["cancelled_percent"])
        if self.planned_patients:
            share = figure(found["cancelled_percent"].rounded, 9)
            lost = f"{share}% of planned patients are cancelled"
            parts.append(lost if found["planned_cancelled"].value else "no planned patient was cancelled")
        if self.emergency_patients:
            late = found["waited_4_hours_percent"]
            waits = f"{figure(late.rounded, 9)}% of emergencies have no bed after 4 hours"
            parts += [" and "] * bool(parts) + [
                waits if late.value else "every emergency had a bed within 4 hours"
            ]
        over = [f", over {counted(len(outcomes.weeks), 'week')}", ""] if outcomes.weeks else []
        said = briefly(self._opening, *parts or ["nobody comes"], over, ".")
        yield verdict("simulation", said, is_bad=is_bad)
        yield from self._overload()
        if worst := words.worst_weeks_in_words(outcomes):
            yield verdict("worst-weeks", worst, is_bad=True)
        if often := self.often_cancelled:
            yield verdict("type-cancelled", f"Cancelled too often: {often}.", is_bad=True)
        if self.planned_patients:
            treated = f"{found['planned_treated']} planned patients a week are treated"
            yield verdict("treated", f"{treated} and {found['planned_cancelled']} cancelled.")
        if self.emergency_patients:
            yield verdict("waits", f"{sentence(words.emergencies_in_words(outcomes))}.")
        yield from words.jam_verdict(outcomes)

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
        if self.emergency_patients:
            waited = f"a week, and {figure(found['emergencies_turned_away'].rounded, 9)} are turned away"
            is_many = found["turned_away_percent"].value > self.scenario.options.refused_percent
            yield words.estimated(
                "Emergencies who wait", found["emergencies_waited"], waited, is_bad=is_many, kind="waits"
            )
            yield words.front_door(outcomes)
        if shown.can_block(self.scenario):
            yield words.jam_figure(outcomes)

    def _own_findings(self) -> Iterator[Finding]:
        yield from words.of_outcomes(self.outcomes)
        yield from super()._own_findings()

    def patient_times(self, run: int = 0) -> list[Patient]:
        """Those whom one run treated, its warm-up included. Times are hours from the first Monday."""
        return [each for each in self.outcomes.trial.patients_of(run) if each.fate == TREATED]

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | shown.run_figures(self.outcomes)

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

    The answer is the same on any number of `cores`. Usually all are used, if there is work enough.
    """
    scenario = scenario.with_options(
        risk_plan=plan, runs=runs, seed=seed, simulated_weeks=simulated_weeks, follow_calendar=follow_calendar
    ).keeping_answers()
    require_sound_week(scenario)
    chosen = chosen_plan(scenario)
    return Simulation(scenario, chosen.plan, chosen, simulated(chosen, cores))
