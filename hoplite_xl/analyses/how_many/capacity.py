"""The most patients that the hospital can treat (section 3.2.2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ...scenario import MissingInputError, Scenario
from ...scenario.options import Objective, View
from ...scenario.words import counted, figure, listed
from ...solving.limits import Limits, limits_of
from ...solving.model import HospitalModel, sub_mix_of
from ...solving.plan import Plan
from ...solving.program import TOLERANCE, exceeds, value_of
from ...solving.solve import Solution, expected
from ..capacity_model import capacity_model, most_patients, why_none
from ..plan_result import PlanResult, mean_theatre_hours, period, with_columns
from ..result import Column, Table


@dataclass(frozen=True, eq=False, repr=False)
class Capacity(PlanResult):
    solver_notes: tuple[str, ...]
    # Finding the limits takes further solves, which most answers that build on a capacity never need.
    find_limits: Callable[[], Limits]
    only: int | None = None

    @property
    def _question(self) -> str:  # type: ignore[override]
        if self.only is not None:
            return "one-type"
        return "capacity-2" if self.scenario.options.view == "theatre" else "capacity-1"

    @property
    def limits(self) -> Limits:
        return self.find_limits()

    @property
    def headline(self) -> str:
        treats = f"can treat {counted(self.patients, 'patient')} {period(self.scenario)}"
        if self.only is not None:
            return f"With only {self.scenario.types[self.only].name}, this hospital {treats}."
        shares = "patients" if self.scenario.options.view == "patients" else "theatre time"
        if _maximizes_revenue(self.scenario):
            treats = f"can earn {figure(self.revenue, 0)} from {treats.removeprefix('can treat ')}"
        return f"This hospital {treats}, with the case mix as shares of {shares}."

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"view": self.scenario.options.view}

    def status_of(self, at: int) -> str:
        full = super().status_of(at)
        if at not in self.limits.units:
            return f"{full}, not limiting" if full else ""
        limiting = "limiting jointly" if self.limits.together else "limiting"
        return f"{full}, {limiting}" if full else f"[!] {limiting}"

    def _resources(self) -> Table:
        limiting = set(self.limits.units)
        flags = [at in limiting for at in range(len(self.scenario.units))]
        return with_columns(super()._resources(), -1, (Column("limiting", ""), flags, None))


def capacity(
    scenario: Scenario,
    *,
    view: View | None = None,
    first_ward: bool | None = None,
    maximize: Objective | None = None,
    only: str | None = None,
) -> Capacity:
    """The most patients treatable in the case mix, as shares of patients or of theatre time.

    `only` gives one patient type the whole hospital. An argument left out follows `scenario.options`.
    """
    scenario = scenario.with_options(view=view, first_ward=first_ward, maximize=maximize)
    if only is not None:
        return scenario.once(_bound, scenario.find_type(only))
    return scenario.once(_solved)


def _solved(scenario: Scenario) -> Capacity:
    model = capacity_model(scenario)
    goal, solution = model.patients, most_patients(model)
    if scenario.options.maximize == "revenue" and not any(p.sub_type.revenue for p in scenario.profiles):
        raise MissingInputError(
            "No revenue is given. Fill it in on the Sub Types sheet, or maximize patients."
        )
    if _maximizes_revenue(scenario):
        goal, solution = model.revenue, _most_revenue(model)
    plan = model.plan(solution)
    notes = (*model.solver.notes, *_notes(plan))
    limits = cache(lambda: limits_of(model, goal, value_of(goal, solution.values)))
    return Capacity(scenario, notes, plan, model.solver.notes, limits)


def _maximizes_revenue(scenario: Scenario) -> bool:
    """With fixed shares of patients, the most revenue is simply the most patients."""
    return scenario.options.maximize == "revenue" and scenario.options.view == "theatre"


def _most_revenue(model: HospitalModel) -> Solution:
    """Patients who bring no revenue still get whatever room is left."""
    model.hold_at_least(model.revenue, expected(model.maximize(model.revenue)))
    solution = expected(model.maximize(model.patients))
    model.program.rows.pop()
    return solution


def bound_model(scenario: Scenario, type_index: int) -> HospitalModel:
    model = HospitalModel(scenario, [sub_mix_of(scenario, type_index)])
    model.require_limits(maximums=False)
    return model


def _bound(scenario: Scenario, index: int) -> Capacity:
    scenario = scenario.with_options(view="patients", maximize="patients")
    model = bound_model(scenario, index)
    solution = expected(model.maximize(model.patients))
    notes = [*model.solver.notes, *first_ward_note(scenario)]
    if any(each.minimum or each.maximum is not None for each in scenario.types):
        notes.append("Minimums and maximums do not apply to one type's bound.")
    if not solution.objective:
        types = tuple(replace(each, maximum=None) for each in scenario.types)
        notes.append(f"Capacity is zero because {why_none(replace(scenario, types=types), index)}.")
    limits = cache(lambda: limits_of(model, model.patients, solution.objective))
    return Capacity(scenario, tuple(notes), model.plan(solution), model.solver.notes, limits, index)


def first_ward_note(scenario: Scenario) -> list[str]:
    return ["Patients go to their first ward option only."] if scenario.options.first_ward else []


def _notes(plan: Plan) -> list[str]:
    scenario = plan.scenario
    notes = first_ward_note(scenario) + zero_notes(scenario, plan.patients)
    if scenario.options.view == "theatre":
        return notes + _theatre_view_notes(plan)
    if scenario.options.maximize == "revenue":
        notes.append("With fixed shares of patients, the most revenue comes from the most patients.")
    types = zip(scenario.types, plan.by_type, strict=True)
    if capped := [each.name for each, count in types if each.maximum and not exceeds(each.maximum, count)]:
        notes.append(f"The maximum for {listed(capped)} holds back every type, as their shares are fixed.")
    return notes


def _theatre_view_notes(plan: Plan) -> list[str]:
    scenario, notes = plan.scenario, []
    surgical = mean_theatre_hours(scenario)
    if medical := [each.name for each, hours in zip(scenario.types, surgical, strict=True) if not hours]:
        notes.append(
            f"Shares of theatre time do not limit a type that needs none: {listed(medical)}. "
            "Set a maximum on the Patient Types sheet to hold one back."
        )
    shares = scenario.case_shares if plan.patients > TOLERANCE else ()
    causes = {
        scenario.types[index].name: why_none(scenario, index)
        for index, share in enumerate(shares)
        if share and plan.by_type[index] < TOLERANCE
    }
    if left_out := [name for name, cause in causes.items() if not cause]:
        notes.append(
            f"The best total leaves no patients for {listed(left_out)}. "
            "Set a minimum on the Patient Types sheet to require some."
        )
    if shut_out := [f"{name} ({cause})" for name, cause in causes.items() if cause]:
        notes.append(f"No patient can be treated of {listed(shut_out, 3)}.")
    return notes


def zero_notes(scenario: Scenario, patients: float) -> list[str]:
    """Why a capacity is zero, if it is."""
    if patients > 1e-9:
        return []
    wanted = (index for index, share in enumerate(scenario.case_shares) if share)
    causes = list(dict.fromkeys(filter(None, (why_none(scenario, index) for index in wanted))))
    more = f"; and {len(causes) - 3} more such causes" if len(causes) > 3 else ""
    every = " Every type with a share must be treated." if scenario.options.view == "patients" else ""
    return [f"Capacity is zero because {'; '.join(causes[:3])}{more}.{every}"] if causes else []
