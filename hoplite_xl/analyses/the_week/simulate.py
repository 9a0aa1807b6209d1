"""A plan run patient by patient, with the beds that there are."""

from dataclasses import dataclass
from typing import Any

from ... import progress
from ...chance.estimates import Estimate
from ...chance.simulation.beds import TREATED, Patient
from ...chance.simulation.cores import Cores, cores_for
from ...chance.simulation.run import Trial
from ...scenario import InputError, Scenario
from ...scenario.options import CORES, RiskPlan
from ...scenario.words import figure
from ...solving.plan import Plan
from ..does_it_fit.plans import unspread_plan
from ..result import Table
from .outcomes import Outcomes, interval_keys, require_finishable
from .plan_demand import demand_of, require_sound_week
from .week_result import WeekResult, week_notes


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(WeekResult):
    """`planned_patients` are the plan's, over its period. What became of them is a week's."""

    _question = "simulate"
    outcomes: Outcomes

    @property
    def planned_treated(self) -> float:
        return self.outcomes.figures["planned_treated"].value

    @property
    def planned_cancelled(self) -> float:
        return self.outcomes.figures["planned_cancelled"].value

    @property
    def emergencies_turned_away(self) -> float:
        return self.outcomes.figures["emergencies_turned_away"].value

    @property
    def headline(self) -> str:
        found, parts = self.outcomes.figures, []
        if self.planned_patients:
            cancelled, share = found["planned_cancelled"], figure(found["cancelled_percent"].rounded, 9)
            lost = f"{cancelled} cancelled ({share}%)" if cancelled.value else "none was cancelled"
            parts.append(f"{found['planned_treated']} planned patients a week are treated and {lost}")
        if self.emergency_patients:
            parts.append(emergencies_in_words(found))
        return f"{self._at_plan}, {'; '.join(parts) or 'nobody comes'}."

    def patient_times(self, run: int = 0) -> list[Patient]:
        """Those whom one run treated, its warm-up included. Times are hours from the first Monday."""
        return [each for each in self.outcomes.trial.patients_of(run) if each.fate == TREATED]

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | run_figures(self.outcomes)

    def _build_tables(self) -> list[Table]:
        return self.outcomes.tables()


def emergencies_in_words(found: dict[str, Estimate]) -> str:
    waited, lost = found["emergencies_waited"], found["emergencies_turned_away"]
    if waited.value:
        refused = f"{lost} are" if lost.value else "none was"
        return f"{waited} emergencies a week wait for a bed, and {refused} turned away"
    return f"{lost} emergencies a week are turned away" if lost.value else "every emergency had a bed at once"


def run_figures(outcomes: Outcomes) -> dict[str, Any]:
    options, trial = outcomes.scenario.options, outcomes.trial
    found: dict[str, Any] = {"runs": options.runs, "seed": options.seed}
    found |= {"simulated_weeks": trial.weeks, "warm_up_weeks": trial.warm_up_weeks}
    for key, estimate in outcomes.figures.items():
        found |= interval_keys(key, estimate)
    return found


def trial_of(plan: Plan) -> Trial:
    options = plan.scenario.options
    return Trial(demand_of(plan), int(options.seed), int(options.simulated_weeks))


def cores_to_use(scenario: Scenario, trial: Trial, asked: int | None, simulations: int = 1) -> Cores:
    if complaint := CORES.complaint(asked):
        raise InputError(complaint)
    require_finishable(scenario, trial, simulations)
    runs = int(scenario.options.runs)
    return Cores(min(runs, cores_for(simulations * runs * trial.patients, asked)))


def simulate(
    scenario: Scenario,
    *,
    plan: RiskPlan | None = None,
    runs: int | None = None,
    seed: int | None = None,
    simulated_weeks: int | None = None,
    cores: int | None = None,
) -> Simulation:
    """Planned patients treated and cancelled, and emergencies' waits, with 95% intervals.

    The answer is the same on any number of `cores`. Usually all are used, if there is work enough.
    """
    scenario = scenario.with_options(risk_plan=plan, runs=runs, seed=seed, simulated_weeks=simulated_weeks)
    require_sound_week(scenario)
    chosen = scenario.once(unspread_plan)
    trial = trial_of(chosen.plan)
    with cores_to_use(scenario, trial, cores) as team:
        outcomes = Outcomes(scenario, trial, team.tallies(trial, int(scenario.options.runs), progress.report))
    notes = (*outcomes.warnings(), *outcomes.method_notes(), *week_notes(chosen.plan), *chosen.notes)
    return Simulation(scenario, notes, chosen.plan, chosen.name, outcomes)
