"""The cheapest expansion that meets the targets, or the most patients for a budget."""

from ...placement.earliest import in_earliest_wards
from ...planning.changes.expansion import expanded, for_budget, for_patients
from ...planning.feasibility import at_targets
from ...scenario import Scenario
from ..how_many.capacity import capacity
from .held_expansion import held_expansion
from .mean_expansion import Expansion


def expand(
    scenario: Scenario,
    *,
    budget: float | None = None,
    theatre_cost: float | None = None,
    icu_cost: float | None = None,
    bed_cost: float | None = None,
    max_theatres: int | None = None,
    max_icu_beds: int | None = None,
    simulate: bool | None = None,
) -> Expansion:
    """Whole theatres and beds to add: the cheapest that meet the targets, or the best within `budget`.

    With `simulate`, they are the cheapest found with which the hospital stays within its limits on busy days.
    """
    scenario = scenario.with_options(
        budget=budget,
        theatre_cost=theatre_cost,
        icu_cost=icu_cost,
        bed_cost=bed_cost,
        max_theatres=max_theatres,
        max_icu_beds=max_icu_beds,
        judge_by_simulation=simulate,
    ).keeping_answers()
    if scenario.options.judge_by_simulation:
        return held_expansion(scenario)
    if scenario.options.budget is None:
        added = for_patients(wanted := at_targets(scenario))
        plan = in_earliest_wards(expanded(scenario, added.spaces), wanted.by_sub_type)
    else:
        added = for_budget(scenario, scenario.options.budget)
        plan = capacity(expanded(scenario, added.spaces), maximize="patients").plan
    return Expansion(plan.scenario, plan, scenario, added)
