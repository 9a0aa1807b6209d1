"""A plan run patient by patient, with the beds that there are."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...chance.simulation.patients import TREATED, Patient
from ...planning.chosen import chosen_plan
from ...planning.week.demand import require_sound_week
from ...planning.week.simulated import Outcomes, simulated
from ...scenario import Scenario
from ...scenario.findings import Finding, verdict
from ...scenario.options import RiskPlan
from ...scenario.words import figure
from ..result import Table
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
        found, parts = self.outcomes.figures, []
        is_bad = self.outcomes.is_too_often(found["cancelled_percent"])
        if self.planned_patients:
            cancelled, share = found["planned_cancelled"], figure(found["cancelled_percent"].rounded, 9)
            lost = f"{cancelled} cancelled ({share}%)" if cancelled.value else "none was cancelled"
            parts.append(f"{found['planned_treated']} planned patients a week are treated and {lost}")
        if self.emergency_patients:
            parts.append(shown.emergencies_in_words(self.outcomes))
        over = f", over the calendar's {len(self.outcomes.weeks)} weeks" * bool(self.outcomes.weeks)
        yield from self._overload()
        yield verdict(
            "simulation", f"{self._at_plan}{over}, {'; '.join(parts) or 'nobody comes'}.", is_bad=is_bad
        )
        if not is_bad and (often := shown.often_cancelled(self.outcomes)):
            yield verdict("type-cancelled", f"Cancelled too often: {often}.", is_bad=True)
        for kind, words in (("blocking", shown.jam_in_words), ("worst-weeks", shown.worst_weeks_in_words)):
            if said := words(self.outcomes):
                yield verdict(kind, said)

    def _own_findings(self) -> Iterator[Finding]:
        yield from shown.of_outcomes(self.outcomes)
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
    return Simulation(scenario, chosen.plan, chosen, simulated(chosen.plan, cores))
