"""The most patients from moving existing beds between wards."""

from ...planning.capacity import most_planned
from ...planning.changes.moves import moved_beds
from ...scenario import ImpossibleError, Scenario
from ...scenario.options import View
from .held_moves import held_moves
from .mean_moves import Rebalancing


def rebalance(
    scenario: Scenario,
    *,
    max_moves: int | None = None,
    view: View | None = None,
    simulate: bool | None = None,
) -> Rebalancing:
    """Move as few beds as it takes to treat the most, within each ward's fewest and most beds.

    With `simulate`, they are moved to keep the hospital within its limits on busy days.
    """
    scenario = scenario.with_options(
        max_moves=max_moves, view=view, maximize="patients", judge_by_simulation=simulate
    ).keeping_answers()
    if scenario.options.judge_by_simulation:
        return held_moves(scenario)
    most, search = moved_beds(scenario)
    try:
        today = most_planned(scenario)
    except ImpossibleError:
        today = None
    return Rebalancing(most.scenario, most.plan, scenario, today, search)
