"""Of all the ways to put given patients in wards, the one that keeps most in their earliest-listed."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ..scenario import Scenario
from ..scenario.errors import EmergenciesDoNotFit
from ..scenario.words import figure
from .plan import Plan
from .program import TOLERANCE, Program, Terms
from .solve import Solver, expected

# Dear enough that a ward's tolerance is used only to absorb the first solve's rounding.
_OVERFLOW_COST = 1e4


def place(scenario: Scenario, patients: Sequence[float], short_hours: float = 0.0) -> Plan:
    """Planned patients and emergencies. `short_hours` is the least that the wards must be over-used by."""
    return _moved(Plan.in_first_wards(scenario, patients), short_hours, planned_too=True)


def place_emergencies(plan: Plan) -> Plan:
    """Around the planned patients, who stay where they are, with the fewest hours lacking."""
    return _moved(plan, math.inf, planned_too=False) if plan.scenario.emergency_patients else plan


def emergencies_alone(scenario: Scenario) -> Plan:
    return scenario.once(_placed_alone)


def _placed_alone(scenario: Scenario) -> Plan:
    return place_emergencies(Plan.in_first_wards(scenario, [0.0] * len(scenario.profiles)))


def emergency_shortage(scenario: Scenario) -> str:
    """What the hospital lacks for its emergencies alone. Empty if they fit, or there are none."""
    return emergencies_alone(scenario).lacks if scenario.emergency_patients else ""


def require_room_for_emergencies(scenario: Scenario) -> None:
    if lacks := emergency_shortage(scenario):
        weekly = figure(scenario.emergency_patients / scenario.weeks, 1)
        ceilings = any(unit.ceiling_percent < 100 for unit in scenario.units)
        raise EmergenciesDoNotFit(
            f"The emergencies alone ({weekly} a week) do not fit{' under the ceilings' if ceilings else ''}, "
            f"so no planned patient can be counted on: the hospital lacks {lacks} for them. Add that (wards "
            "that share patients can trade it), or ask Expansion what the targets need."
        )


def _moved(plan: Plan, short_hours: float, *, planned_too: bool) -> Plan:
    """Those who may move are still in their first wards."""
    scenario, units = plan.scenario, plan.scenario.units
    if scenario.options.first_ward or not any(units[at].kind == "ward" for at in plan.short_hours):
        return plan
    from .highs import Highs

    planned, emergencies = (
        [list(counts) for counts in each] for each in (plan.placed, plan.emergencies_placed)
    )
    program, cost = Program(), {}
    moves: list[tuple[list[float], int, float]] = []
    change: dict[int, Terms] = defaultdict(dict)
    for placed in (planned, emergencies) if planned_too else (emergencies,):
        for profile, counts in zip(scenario.profiles, placed, strict=True):
            if len(profile.wards) < 2 or not counts[0] or not (hours := profile.bed_hours):
                continue
            leaving = {}
            for option in range(1, len(profile.wards)):
                move = program.variable(0.0, counts[0])
                moves.append((counts, option, counts[0]))
                # Leaving the first ward is what counts; going further down the list only breaks ties.
                cost[move] = 1 + (option - 1) / 100
                change[profile.wards[0]][move], change[profile.wards[option]][move] = -hours, hours
                leaving[move] = 1.0
            if len(leaving) > 1:
                program.at_most(leaving, counts[0])
    overflows = {}
    for at, unit in enumerate(units):
        if unit.kind == "ward":
            overflow = program.variable(0.0, short_hours + TOLERANCE / 2 * (1 + unit.usable_hours))
            overflows[overflow], cost[overflow] = 1.0, _OVERFLOW_COST
            program.at_most(change[at] | {overflow: -1.0}, unit.usable_hours - plan.used_hours[at])
    if 0 < short_hours < math.inf:
        program.at_most(overflows, short_hours + TOLERANCE / 2 * (1 + short_hours))
    outcome = Highs(program, cost, scenario.options.time_limit, presolve=False).minimize()
    values = expected(Solver(scenario.options).checked(program, cost, outcome)).values
    for (counts, option, all_of_them), moved in zip(moves, values, strict=False):
        if moved:
            counts[option] = moved if counts[0] - moved > 1e-11 * all_of_them else counts[0]
            counts[0] -= counts[option]
    return Plan(scenario, planned, emergencies)
