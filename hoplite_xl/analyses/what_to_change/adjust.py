"""One type forced up or down, and the others giving way or growing in proportion."""

import math
from dataclasses import dataclass
from typing import Any

from ...scenario import ImpossibleError, MissingInputError, Scenario
from ...scenario.options import View
from ...scenario.words import counted, figure, quoted
from ...solving.model import HospitalModel, sub_mix_of
from ...solving.plan import Plan
from ...solving.program import TOLERANCE, exceeds
from ..how_many.capacity import capacity, first_ward_note, require_planned
from ..plan_result import PlanResult, at_most, planned_noun, summed, treated, with_columns
from ..result import Column, Table


@dataclass(frozen=True, eq=False, repr=False)
class Adjustment(PlanResult):
    """`others_percent` is the change in every other type; None if they had no patients."""

    _question = "adjust"
    others_percent: float | None
    _index: int
    _before: Plan

    @property
    def headline(self) -> str:
        by, change = self.scenario.options.adjust_by or 0, self.others_percent or 0
        name = self.scenario.types[self._index].name
        amount = counted(abs(by), f"{'fewer' if by < 0 else 'more'} {planned_noun(self.scenario)}", 2)
        forced = f"With {amount} of {name}"
        if abs(change) < 1e-4:
            others = "stay as they are"
        else:
            others = f"{'may grow' if change > 0 else 'must give way'} by {figure(abs(change), 1)}%"
        total = treated(self.scenario, self.planned_patients)
        return f"{forced}, the others {others}: {total}, against {figure(self._before.planned, 1)} now."

    def _figures(self) -> dict[str, Any]:
        found = {
            "patients_before": self._before.planned + self.emergency_patients,
            "planned_before": self._before.planned,
            "others_percent": self.others_percent,
        }
        return super()._figures() | found

    def _types(self) -> Table:
        before = self._before.by_type
        changes = [round(new - old, 9) for new, old in zip(self.plan.by_type, before, strict=True)]
        table = with_columns(super()._types(), 1, summed(Column("before", "Before", "count"), before))
        return with_columns(table, 3, summed(Column("change", "Change", "count"), changes))


def adjust(
    scenario: Scenario, patient_type: str | None = None, by: float | None = None, *, view: View | None = None
) -> Adjustment:
    """Start from capacity, change one type by so many patients, and scale all the others by one factor."""
    scenario = scenario.with_options(adjust_type=patient_type, adjust_by=by, view=view, maximize="patients")
    name, by = scenario.options.adjust_type, scenario.options.adjust_by
    if name is None or by is None:
        raise MissingInputError(
            "This needs a patient type and a number of patients. Fill in both under What if on the Options "
            "sheet (--type NAME --by NUMBER)."
        )
    index = scenario.find_type(name)
    require_planned(scenario, index)
    each, start = scenario.types[index], capacity(scenario)
    before = start.plan
    forced = before.by_type[index] + by
    if exceeds(0, forced):
        now = at_most(before.by_type[index])
        raise ImpossibleError(
            f"{quoted(each.name)} has only {now} patients at capacity. Take away no more than that."
        )
    others = {at: n for at, n in enumerate(before.by_sub_type) if at not in scenario.profile_ranges[index]}
    others_before = math.fsum(others.values())
    shares = {at: count / (others_before or 1) for at, count in others.items()}
    model = HospitalModel(scenario, [sub_mix_of(scenario, index), shares])
    model.program.low[0] = model.program.high[0] = max(forced, 0.0)
    model.keep_minimums(but=index)
    model.keep_maximums(but=index)
    solution = model.maximize({1: model.patients[1]})
    if solution is None:  # it may miss only by rounding
        model.ease_minimums()
        model.program.low[0] = model.program.high[0] = max(forced - 2 * TOLERANCE * (1 + forced), 0.0)
        solution = model.maximize({1: model.patients[1]})
    if solution is None:
        most = capacity(scenario, only=each.name).planned_patients
        if not exceeds(forced, most):
            raise ImpossibleError(
                "The other types would fall below their minimums. Add fewer, or lower those."
            )
        raise ImpossibleError(
            f"Even with the hospital to itself, {quoted(each.name)} reaches only {at_most(most)} patients. "
            f"Add at most {at_most(most - before.by_type[index])}."
        )
    notes = [*start.solver_notes, *model.solver.notes, *first_ward_note(scenario)]
    notes.append("The other types keep their proportions to each other, and every type keeps its sub mix.")
    if scenario.options.view == "theatre":
        notes.append("Shares of theatre time set the starting point only; after the change they do not hold.")
    if exceeds(each.minimum or 0, forced) or (each.maximum is not None and exceeds(forced, each.maximum)):
        notes.append(f"This takes {each.name} outside its own minimum and maximum.")
    change = 100 * (solution.objective / others_before - 1) if others_before else None
    if by >= 0 and exceeds(change or 0, 1e-4):
        notes.append(f"The others grow only because they no longer have to keep in step with {each.name}.")
    return Adjustment(scenario, tuple(notes), model.plan(solution), change, index, before)
