"""Running the simulation: for one plan, or for the part of it that can be booked."""

from dataclasses import replace

from ... import progress
from ...chance.estimates import Estimate
from ...chance.simulation.cores import cores_for
from ...chance.simulation.engine import is_loaded
from ...chance.simulation.run import Tally, Trial
from ...chance.simulation.warm_up import hours_to_fill
from ...scenario import InputError, Options, Scenario
from ...scenario.options import CORES
from ...scenario.words import counted, figure, quoted
from ..chosen import Chosen, chosen_plan
from .booking import USUAL_TRIES, largest_part
from .demand import require_sound_week
from .outcomes import Outcomes
from .seasons import trial_of, usual_trial

# About five minutes' work for one core, and a week that its memory holds with ease.
_MOST_PATIENTS, _MOST_PATIENTS_A_WEEK = 1_000_000_000, 500_000
# A week takes about as long as this many patients do, however few come.
_LEAST_PATIENTS_A_WEEK = 50
_OF_OTHER_QUESTIONS = (
    *("by_week", "list_weeks", "wait_weeks", "wait_percent", "longest_first", "judge_by_simulation"),
    *("package_goal", "package_patients", "budget", "max_moves", "years"),
)


def require_finishable(scenario: Scenario, trial: Trial, simulations: int = 1) -> None:
    runs, weeks, weekly = scenario.options.runs, len(trial.all_weeks), trial.patients_a_week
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
        profile = scenario.profiles[trial.demand.stays.sub_type[hours_to_fill(trial.demand).argmax()]]
        key = ("sub_type", profile.type_index, profile.sub_index, "ward_hours")
        remedy = f"The long stays of {quoted(profile.sub_type.name)} need that warm-up: check their hours."
    raise InputError(scenario.problems([(key, f"{cause} {remedy}")]), scenario.origin.source)


def tallies_of(trial: Trial, runs: range, cores: int | None = None) -> list[Tally]:
    if complaint := CORES.complaint(cores):
        raise InputError(complaint)
    compiled = [0.0]

    def compiling(done: float) -> None:
        compiled[0] = 0.9 * done
        progress.report(compiled[0])

    if not is_loaded():
        trial.engine(compiling)
    with progress.part(compiled[0], 1):
        return trial.runs(runs, cores_for(cores), progress.report)


def as_things_go(scenario: Scenario) -> Scenario:
    """As advice is judged: with the plan as things are, through the calendar."""
    return scenario.with_options(risk_plan="as-things-are", follow_calendar=True)


def simulated(scenario: Scenario, cores: int | None = None) -> Outcomes:
    """One simulation serves all the questions about a hospital, whatever their own options."""
    if complaint := CORES.complaint(cores):
        raise InputError(complaint)
    usual = replace(scenario.options, **{key: getattr(Options(), key) for key in _OF_OTHER_QUESTIONS})
    return scenario.with_all_options(usual).once(_simulated, cores)


def _simulated(scenario: Scenario, cores: int | None) -> Outcomes:
    require_sound_week(scenario)
    trial = trial_of(chosen_plan(scenario))
    require_finishable(scenario, trial)
    return Outcomes(scenario, trial, tallies_of(trial, range(int(scenario.options.runs)), cores))


def with_runs(outcomes: Outcomes, runs: int, cores: int | None = None) -> Outcomes:
    """With further runs, up to so many in all."""
    if runs <= outcomes.runs:
        return outcomes
    more = tallies_of(outcomes.trial, range(outcomes.runs, runs), cores)
    return Outcomes(outcomes.scenario, outcomes.trial, [*outcomes.tallies, *more])


def bookable_part(chosen: Chosen, cores: int | None) -> tuple[float, dict[float, Outcomes]]:
    """The part of the planned patients to book, and what became of them in each part that was tried."""
    scenario, trial = chosen.scenario, usual_trial(chosen)
    require_finishable(scenario, trial, USUAL_TRIES)
    tried: dict[float, Outcomes] = {}

    def cancelled(part: float) -> Estimate:
        scaled = replace(trial, demand=replace(trial.demand, bookings=part * trial.demand.bookings))
        with progress.one_of_some(len(tried), USUAL_TRIES):
            tried[part] = Outcomes(
                scenario, scaled, tallies_of(scaled, range(int(scenario.options.runs)), cores)
            )
        return tried[part].figures["cancelled_percent"]

    part = largest_part(cancelled, scenario.options.cancelled_percent) if any(chosen.by_sub_type) else 0.0
    if part not in tried:
        cancelled(part)
    return part, tried
