"""The cheapest theatres and beds that meet the targets, or those that treat most for a budget."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...changes.hospital import larger, with_spaces
from ...placement.even import within_ceilings
from ...placement.plan import Plan
from ...placement.shortage import Shortage, emergency_shortage
from ...scenario import ImpossibleError, InputError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.units import UnitId, is_ward
from ...scenario.words import figure, listed, quoted
from ...solving.loads import load_of
from ...solving.making_room import allow_outliers
from ...solving.model import HospitalModel
from ...solving.overflow import overflow_of
from ...solving.program import Terms, scale_of, scaled
from ...solving.solve import Solution, failed_check
from ..capacity import capacity_model
from .search import Search, capacity_after, most_with_changes, tie_broken

_PLENTY = 1_000_000


class Added(NamedTuple):
    """The spaces for each unit that gets any."""

    spaces: dict[UnitId, int]
    cost: float
    search: Search


class Unpriced(ImpossibleError):
    """A further resource is short, and has no cost at which to add to it. `names` has each such."""

    names: Sequence[str] = ()


def has_example_costs(scenario: Scenario) -> bool:
    options = scenario.options
    return (options.theatre_cost, options.icu_cost, options.bed_cost) == (100, 5, 1)


def cost_of(scenario: Scenario, spaces: Mapping[UnitId, int]) -> float:
    return math.fsum(count * (scenario.units[unit].cost or 0.0) for unit, count in spaces.items())


def expanded(scenario: Scenario, added: Mapping[UnitId, int]) -> Scenario:
    spaces = {unit: scenario.units[unit].spaces + count for unit, count in added.items()}
    return with_spaces(scenario, spaces).keeping_answers() if added else scenario


def for_patients(today: Plan) -> Added:
    """The cheapest after which Feasibility accepts this plan's patients."""
    scenario, wanted = today.scenario, today.by_sub_type
    # Asked first, so that patients who pass the feasibility check never call for more over a rounding.
    if found := _as_lacking(today.shortage):
        return found
    model = HospitalModel(scenario, [dict(enumerate(wanted))], may_change=True)
    model.program.fix(0, 1.0)
    outliers = allow_outliers(model, load_of(scenario, wanted))
    variables, cost = _offer_spaces(model)
    # Beds are whole. Told so of their sum, the search need not find it out bed by bed.
    model.program.at_least(
        {at: 1.0 for unit, at in variables.items() if is_ward(unit)}, _fewest_beds(today.shortage)
    )
    solution = model.minimize(cost)
    if solution is None:
        raise _out_of_reach(scenario, wanted)
    if outliers:  # at the same cost, beds belong in the wards that are too small
        model.program.at_most(scaled(cost, scale_of(cost)), solution.objective / scale_of(cost) * (1 + 1e-12))
        solution = tie_broken(model, outliers, solution)
    found = _added(model, variables, _without_free_extras(model, cost, solution))
    if within_ceilings(larger(scenario, found.spaces), wanted).shortage:
        raise failed_check()
    return found


def _fewest_beds(shortage: Shortage) -> int:
    """That any expansion must add. 0 if outliers could make it fewer than the shortage suggests."""
    scenario, wards = shortage.scenario, shortage.scenario.units.wards
    most = max((ward.usable_hours_per_space for ward in wards), default=0)
    if not most or (overflow_of(scenario).full and any(ward.takes_outliers for ward in wards)):
        return 0
    return math.ceil(math.fsum(shortage.hours[ward] for ward in shortage.wards) / most - 1e-3)


def _as_lacking(shortage: Shortage) -> Added | None:
    """Just what is lacking, if that is allowed and nothing can be cheaper. It saves a search."""
    units, spaces, cost = shortage.scenario.units, {}, {}
    for unit, count in ((units[each], count) for each, count in shortage.spaces.items() if count != 0):
        if count is None or unit.cost is None or count > min(unit.may_add, _PLENTY - unit.spaces):
            return None
        spaces[unit.id], cost[unit.id] = count, count * unit.cost
    least = _fewest_beds(shortage) * min((ward.cost or 0.0 for ward in units.wards), default=0.0)
    if shortage.wards and not 0 < math.fsum(cost.get(ward, 0.0) for ward in shortage.wards) <= least * (
        1 + 1e-12
    ):
        return None
    return Added(spaces, math.fsum(cost.values()), Search())


def _out_of_reach(scenario: Scenario, wanted: Sequence[float]) -> ImpossibleError:
    most = {unit.id: min(unit.may_add, _PLENTY) for unit in scenario.units if unit.cost is not None}
    lacks = within_ceilings(larger(scenario, most), wanted).shortage
    blank = [scenario.units[unit].name for unit in lacks.hours if unit not in most]
    if not blank:
        return ImpossibleError(
            f"No expansion within the ceilings meets the targets: the hospital would still lack {lacks}. "
            "Raise a ceiling, open it for longer, or lower the targets."
        )
    at = [each.name for each in scenario.resources].index(blank[0])
    message = (
        f"the hospital would still lack {lacks}, and the cost of a new space is blank for "
        f"{listed(list(map(quoted, blank)))}, so none can be added. Type a cost, or lower the targets."
    )
    error = Unpriced(scenario.problems([(("resource", at, "cost"), message)]), scenario.origin.source)
    error.names = blank
    return error


def for_budget(scenario: Scenario, budget: float) -> Added:
    """Room for the emergencies first, then the most planned patients, then the least cost."""
    scenario.require_planned_patients()
    model = capacity_model(scenario, may_change=True)
    variables, cost = _offer_spaces(model)
    # Prices such as 0.1 are not exact, and must still be able to add up to the budget.
    limit = budget * (1 + 1e-12)
    for variable, price in cost.items():
        if price:
            model.program.keep_below(variable, min(model.program.high[variable], math.floor(limit / price)))
    model.program.at_most(scaled(cost, scale_of(cost)), limit / scale_of(cost))
    solution = most_with_changes(model)
    if solution is None:
        raise ImpossibleError(
            f"No expansion within the budget of {figure(budget)} meets the types' minimums. Raise the budget "
            "or the ceilings, or lower the minimums."
        )
    solution = _without_free_extras(model, cost, tie_broken(model, cost, solution))
    found = _added(model, variables, solution)
    if found.cost > budget * (1 + 1e-9):
        raise failed_check()
    try:
        capacity_after(larger(scenario, found.spaces), solution)
    except EmergenciesDoNotFit:
        raise EmergenciesDoNotFit(
            f"No expansion within the budget of {figure(budget)} makes room for the emergencies and a "
            f"planned patient: the emergencies alone need {emergency_shortage(scenario).more}. "
            "Raise the budget."
        ) from None
    return found


def _offer_spaces(model: HospitalModel) -> tuple[dict[UnitId, int], Terms]:
    """A variable for the spaces added to each unit that may be used, and the cost of them."""
    used = (model.scenario.units[unit] for unit in model.used_units)
    units = [unit for unit in used if unit.cost is not None]
    variables = {unit.id: model.add_spaces(unit.id, 0, unit.may_add, whole=True) for unit in units}
    return variables, {variables[unit.id]: unit.cost or 0.0 for unit in units}


def _added(model: HospitalModel, variables: Mapping[UnitId, int], solution: Solution) -> Added:
    units = model.scenario.units
    spaces = {unit: int(solution.values[at]) for unit, at in variables.items() if solution.values[at]}
    if any(units[unit].spaces + count > _PLENTY for unit, count in spaces.items()):
        raise InputError(
            f"This expansion would need more than {_PLENTY:,} theatres or beds in one place. Check that the "
            "budget and the costs are in the same money, and that the targets are for the period."
        )
    return Added(spaces, cost_of(model.scenario, spaces), Search.of(model, solution))


def _without_free_extras(model: HospitalModel, cost: Terms, solution: Solution) -> Solution:
    """A space that costs nothing is still added only where it is needed."""
    free = {variable: 1.0 for variable, price in cost.items() if not price and solution.values[variable]}
    if not free:
        return solution
    for variable in cost:
        model.program.keep_below(variable, solution.values[variable])
    return tie_broken(model, free, solution)
