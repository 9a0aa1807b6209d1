"""What the searches among whole theatres, beds and sessions have in common."""

from typing import NamedTuple

from ...scenario import Scenario, SolverError
from ...solving.making_room import serve_emergencies_first
from ...solving.model import HospitalModel
from ...solving.overflow import overflow_of
from ...solving.program import Terms, exceeds, value_of
from ...solving.solve import Solution, failed_check
from ..capacity import Most, most_in, most_planned


class Search(NamedTuple):
    """`gap_percent` is how much better the best plan could be: 0 if this is proven best, None if unknown."""

    gap_percent: float | None = 0.0
    solver_notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, model: HospitalModel, solution: Solution) -> "Search":
        return cls(gap_percent(solution), model.solver.notes)


def gap_percent(solution: Solution) -> float | None:
    if solution.proven:
        return 0.0
    if solution.bound is None or not solution.objective:
        return None
    return 100 * abs(solution.objective - solution.bound) / abs(solution.objective) or None


def most_with_changes(model: HospitalModel) -> Solution | None:
    """The most planned patients once the emergencies are served, which the model then holds.

    None if the types' minimums cannot be met.
    """
    # Emergencies that fit their own wards today go on doing so, if the hospital's limits allow it.
    solution = None if overflow_of(model.scenario).full else most_in(model)
    if solution is None:
        model.drop_minimums()
        first = serve_emergencies_first(model)
        model.keep_minimums()
        if first is None or (solution := most_in(model)) is None:
            return None
        if not all(each.proven for each in first):
            solution = solution._replace(proven=False, bound=None)
    model.hold_at_least(model.patients, solution)
    return solution


def capacity_after(changed: Scenario, promised: Solution) -> Most:
    """Worked out afresh, which checks the search."""
    most = most_planned(changed.with_options(maximize="patients"))
    if promised.proven and exceeds(promised.objective * (1 - 1e-5) - 1e-3, most.planned):
        raise failed_check()
    return most


def tie_broken(model: HospitalModel, cost: Terms, first: Solution) -> Solution:
    """The cheapest plan that is as good as `first`, which the model must hold. It keeps first's gap."""
    try:
        second = model.solver.improve(model.program, cost, first.values)
    except SolverError:
        second = None
    if second is None or not second.proven:
        model.solver.notes += ("The search for a smaller change that is just as good did not finish.",)
    if second is None or second.objective > value_of(cost, first.values):
        return first
    return first._replace(values=second.values)
