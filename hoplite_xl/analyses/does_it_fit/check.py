"""Whether an allocation or a set of targets is feasible, and what falls short (section 3.2.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...scenario import Scenario
from ...scenario.options import Against
from ...scenario.words import counted, listed
from ...solving.model import HospitalModel, each_sub_type
from ...solving.placement import emergency_shortage, place, place_emergencies
from ...solving.plan import Plan
from ...solving.program import exceeds
from ...solving.solve import expected
from ..how_many.capacity import first_ward_note
from ..plan_result import PlanResult, period, treated, with_columns
from ..result import Column, Table
from ..targets import (
    TARGETS_IN_WORDS,
    first_given,
    has_sub_targets,
    has_type_targets,
    period_notes,
    targets_of,
)


@dataclass(frozen=True, eq=False, repr=False)
class Feasibility(PlanResult):
    _question = "check"
    against: Against

    @property
    def feasible(self) -> bool:
        return not self.plan.short_hours

    @property
    def headline(self) -> str:
        what = "allocation" if self.against == "allocation" else TARGETS_IN_WORDS[self.against]
        plan = f"the {what} of {treated(self.scenario, self.planned_patients)}"
        if not self.scenario.planned_types and self.against != "allocation":
            plan = f"the emergencies ({counted(self.patients, 'patient')} {period(self.scenario)})"
        if self.feasible:
            return f"Feasible: no resource is over-used by {plan}."
        return f"Not feasible: for {plan}, the hospital lacks {self.plan.lacks}."

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"feasible": self.feasible, "against": self.against}

    def _build_tables(self) -> list[Table]:
        return [self._resources(), self._types(), self._sub_types(), self._allocation()]

    def _resources(self) -> Table:
        units = self.scenario.units
        hours = [self.plan.short_hours.get(at, 0.0) for at in range(len(units))]
        spaces = [self.plan.short_spaces(at) for at in range(len(units))]
        return with_columns(
            super()._resources(),
            -2,
            (Column("short_hours", "Hours short", "count"), hours, None),
            (Column("short_spaces", "Theatres or beds short", "whole"), spaces, None),
        )


def check(
    scenario: Scenario, *, against: Against | None = None, first_ward: bool | None = None
) -> Feasibility:
    """Whether the input allocation, or the targets, fit the hospital."""
    scenario = scenario.with_options(check_against=against, first_ward=first_ward)
    has_targets = has_type_targets(scenario) or has_sub_targets(scenario) or not scenario.planned_types
    automatic: Against = first_given(scenario) if has_targets and not scenario.allocation else "allocation"
    against = scenario.options.check_against or automatic
    if against == "allocation":
        if not scenario.allocation:
            raise scenario.lacks(("allocation",), "an allocation", "the Allocation sheet", ".alloc")
        notes = [*period_notes(scenario, "The allocation is"), *_emergency_notes(scenario)]
        if scenario.options.first_ward:
            notes.append(
                "The allocation names its own wards, so first ward only (--first-ward) does not apply to it."
            )
        return Feasibility(scenario, tuple(notes), place_emergencies(Plan.of_allocation(scenario)), against)
    targets = targets_of(scenario, against)
    least = targets.in_sub_types(scenario)
    plan, notes = least_short(scenario, least, targets.by_type)
    notes += [*_emergency_notes(scenario), *targets.notes, *first_ward_note(scenario)]
    if against == "type" and scenario.planned_types:
        notes.append("Each type keeps its sub mix.")
    sums = zip(scenario.types, targets.by_type, scenario.by_type(least), strict=True)
    if above := [each.name for each, target, total in sums if exceeds(target, total)]:
        notes.append(
            f"The type target is above the sum of its sub types' for {listed(above)}. The rest is made up of "
            "whichever sub types fit best."
        )
    short_wards = [at for at in plan.short_hours if scenario.units[at].kind == "ward"]
    if short_wards and not scenario.options.first_ward and any(len(p.wards) > 1 for p in scenario.profiles):
        notes.append(
            "The wards' total shortage is the least possible. Wards that share patients can trade it."
        )
    return Feasibility(scenario, tuple(notes), plan, against)


def _emergency_notes(scenario: Scenario) -> list[str]:
    lacks = scenario.planned_types and emergency_shortage(scenario)
    return [f"[!] The emergencies alone do not fit: for them the hospital lacks {lacks}."] if lacks else []


def least_short(
    scenario: Scenario, least: Sequence[float], by_type: Sequence[float]
) -> tuple[Plan, list[str]]:
    """The plan that meets the targets with the fewest hours lacking, and the solver's notes."""
    model = HospitalModel(scenario, each_sub_type(scenario), may_change=True)
    for index, (target, total) in enumerate(zip(by_type, scenario.by_type(least), strict=True)):
        has_room = exceeds(target, total)
        for sub_type in scenario.profile_ranges[index]:
            model.program.low[sub_type] = least[sub_type]
            model.program.high[sub_type] = math.inf if has_room else least[sub_type]
        if has_room:
            model.program.equal(model.of_type[index], target)
    lacking = model.allow_shortage()
    solution = expected(model.minimize(dict.fromkeys(lacking.values(), 1.0)))
    in_wards = (solution.values[each] for at, each in lacking.items() if scenario.units[at].kind == "ward")
    return place(scenario, model.patients_in(solution), math.fsum(in_wards)), list(model.solver.notes)
