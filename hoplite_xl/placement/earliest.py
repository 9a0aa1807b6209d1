"""Of all the ways to put patients in wards, the one that keeps most in their earliest-listed: the paper's."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..scenario import Scenario
from ..scenario.units import UnitId
from ..solving.overflow import overflow_of
from ..solving.program import TOLERANCE, Program, Terms
from ..solving.solve import Solver, expected
from .even import emergencies_around, within_ceilings
from .plan import Plan

# Dear enough that a ward's tolerance is used only to absorb rounding.
_OVERFLOW_COST = 1e4


def in_earliest_wards(scenario: Scenario, planned: Sequence[float]) -> Plan:
    """The outliers, and any shortage, are those of the even spread."""
    first = Plan.in_first_wards(scenario, planned)
    return _moved_up(within_ceilings(scenario, planned), planned_too=True) if _overflows(first) else first


def emergencies_in_earliest_wards(plan: Plan) -> Plan:
    """Around planned patients who stay where they are. The emergencies are still in their first wards."""
    if not (plan.scenario.emergency_patients and _overflows(plan)):
        return plan
    return _moved_up(emergencies_around(plan), planned_too=False)


def _overflows(plan: Plan) -> bool:
    has_choice = not plan.scenario.options.first_ward or overflow_of(plan.scenario).hosts
    return bool(has_choice and plan.shortage.wards)


def _moved_up(spread: Plan, *, planned_too: bool) -> Plan:
    scenario = spread.scenario
    if scenario.options.first_ward:
        return spread
    from ..solving.highs import Highs

    def in_first(counts: Sequence[float]) -> list[float]:
        return [sum(counts)] + [0.0] * (len(counts) - 1)

    planned = [in_first(counts) if planned_too else list(counts) for counts in spread.placed]
    emergencies = [in_first(counts) for counts in spread.emergencies_placed]
    start = replace(spread, placed=planned, emergencies_placed=emergencies).used_hours
    program, cost = Program(), {}
    moves: list[tuple[list[float], int, float]] = []
    change: dict[UnitId, Terms] = defaultdict(dict)
    for placed in (planned, emergencies) if planned_too else (emergencies,):
        for profile, counts in zip(scenario.profiles, placed, strict=True):
            if len(profile.wards) < 2 or not counts[0] or not (hours := profile.option_hours):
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
    for ward in scenario.units.wards:
        room = max(ward.usable_hours, spread.used_hours[ward.id])
        rounding = program.variable(0.0, TOLERANCE / 4 * (1 + room))
        cost[rounding] = _OVERFLOW_COST
        program.at_most(change[ward.id] | {rounding: -1.0}, room - start[ward.id])
    outcome = Highs(program, cost, scenario.options.time_limit, presolve=False).minimize()
    values = expected(Solver(scenario.options).checked(program, cost, outcome)).values
    for (counts, option, all_of_them), moved in zip(moves, values, strict=False):
        if moved:
            counts[option] = moved if counts[0] - moved > 1e-11 * all_of_them else counts[0]
            counts[0] -= counts[option]
    return replace(spread, placed=planned, emergencies_placed=emergencies)
