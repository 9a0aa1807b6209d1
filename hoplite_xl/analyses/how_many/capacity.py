"""The most patients that the hospital can treat (section 3.2.2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ...scenario import InputError, MissingInputError, Scenario
from ...scenario.options import Objective, View
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed, quoted
from ...solving.limits import Limits, limits_of
from ...solving.model import HospitalModel, minimums_of, sub_mix_of
from ...solving.plan import Plan
from ...solving.program import TOLERANCE, exceeds, value_of
from ...solving.solve import Solution, expected
from ..capacity_model import capacity_model, most_patients, why_none, without_closed
from ..plan_result import PlanResult, mean_theatre_hours, money, period, treated, with_columns
from ..result import Column, Table


@dataclass(frozen=True, eq=False, repr=False)
class Capacity(PlanResult):
    solver_notes: tuple[str, ...]
    # Finding the limits takes further solves, which most answers that build on a capacity never need.
    find_limits: Callable[[], Limits]
    only: int | None = None
    # The sub types that need something closed, and the planned patients if they are left out of the mix.
    without_closed: tuple[list[str], float] | None = None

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
        scenario = self.scenario
        if not scenario.planned_types:
            count = counted(self.emergency_patients, "patient")
            return f"This hospital has only emergencies, and on average they fit: {count} {period(scenario)}."
        patients = treated(scenario, self.planned_patients)
        if self.only is not None:
            return f"With only {scenario.types[self.only].name}, this hospital can treat {patients}."
        shares = "patients" if scenario.options.view == "patients" else "theatre time"
        can = f"earn {money(scenario, self.revenue)} from" if _maximizes_revenue(scenario) else "treat"
        said = f"This hospital can {can} {patients}, with the case mix as shares of {shares}."
        if self.without_closed:
            names, others = self.without_closed
            said += f" Without {listed(names, 3)}, which go untreated, "
            said += f"the others could reach {figure(others, 1)}."
        return said

    def _figures(self) -> dict[str, Any]:
        without = {"planned_without_closed": self.without_closed and self.without_closed[1]}
        return super()._figures() | {"view": self.scenario.options.view} | without

    def status_of(self, at: int) -> str:
        full = super().status_of(at)
        if at not in self.limits.units:
            return f"{full}, not limiting" if full else ""
        limiting = "limiting jointly" if self.limits.together else "limiting"
        return f"[!] {full}, {limiting}" if full else f"[!] {limiting}"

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
    notes, without = (*model.solver.notes, *_notes(plan)), without_closed(scenario)
    if without and exceeds(without[1], plan.planned):
        notes += (
            f"The {figure(without[1], 1)} are the other sub types in their proportions, with the "
            f"hospital to themselves. That is no gain: patients of {listed(without[0])} go untreated.",
        )
    else:
        without = None
    limits = cache(lambda: limits_of(model, goal, value_of(goal, solution.values)))
    return Capacity(scenario, notes, plan, model.solver.notes, limits, None, without)


def _maximizes_revenue(scenario: Scenario) -> bool:
    """With fixed shares of patients, the most revenue is simply the most patients."""
    return scenario.options.maximize == "revenue" and scenario.options.view == "theatre"


def _most_revenue(model: HospitalModel) -> Solution:
    """Patients who bring no revenue still get whatever room is left."""
    model.hold_at_least(model.revenue, expected(model.maximize(model.revenue)))
    solution = expected(model.maximize(model.patients))
    model.program.rows.pop()
    return solution


def require_planned(scenario: Scenario, index: int) -> None:
    if scenario.types[index].has_only_emergencies:
        raise InputError(
            f"{quoted(scenario.types[index].name)} has only emergencies, which are served in full and never "
            "scaled. Choose a type with planned patients, or change the emergencies (--emergencies)."
        )


def bound_model(scenario: Scenario, type_index: int) -> HospitalModel:
    model = HospitalModel(scenario, [sub_mix_of(scenario, type_index)])
    model.require_limits(maximums=False)
    return model


def _bound(scenario: Scenario, index: int) -> Capacity:
    require_planned(scenario, index)
    asked, scenario = scenario.options, scenario.with_options(view="patients", maximize="patients")
    model = bound_model(scenario, index)
    solution = expected(model.maximize(model.patients))
    notes = [*model.solver.notes, *first_ward_note(scenario)]
    if any(each.minimum or each.maximum is not None for each in scenario.types):
        notes.append("Minimums and maximums do not apply to one type's bound.")
    if asked != scenario.options:
        notes.append("One type's bound is the most patients: the view and what to maximize do not apply.")
    if not solution.objective:
        types = tuple(replace(each, maximum=None) for each in scenario.types)
        notes.append(f"Capacity is zero because {why_none(replace(scenario, types=types), index)}.")
    limits = cache(lambda: limits_of(model, model.patients, solution.objective))
    return Capacity(scenario, tuple(notes), model.plan(solution), model.solver.notes, limits, index)


def first_ward_note(scenario: Scenario) -> list[str]:
    return ["Patients go to their first ward option only."] if scenario.options.first_ward else []


def _notes(plan: Plan) -> list[str]:
    scenario = plan.scenario
    notes = first_ward_note(scenario) + zero_notes(scenario, plan.planned)
    if scenario.options.view == "theatre":
        return notes + _theatre_view_notes(plan)
    if scenario.options.maximize == "revenue":
        notes.append("With fixed shares of patients, the most revenue comes from the most patients.")
    eased = minimums_of(scenario).items()
    if rounded := [
        scenario.types[at].name for at, least in eased if exceeds(scenario.types[at].minimum or 0, least)
    ]:
        notes.append(f"The minimum for {listed(rounded)} is missed only by the rounding of the case mix.")
    types = zip(scenario.types, plan.by_type, strict=True)
    if capped := [each.name for each, count in types if each.maximum and not exceeds(each.maximum, count)]:
        notes.append(f"The maximum for {listed(capped)} holds back every type, as their shares are fixed.")
    return notes


def _theatre_view_notes(plan: Plan) -> list[str]:
    scenario, notes = plan.scenario, []
    surgical = mean_theatre_hours(scenario)
    types = zip(scenario.types, surgical, strict=True)
    if medical := [each.name for each, hours in types if not hours and not each.has_only_emergencies]:
        notes.append(
            f"Shares of theatre time do not limit a type that needs none: {listed(medical)}. "
            "Set a maximum on the Patient Types sheet to hold one back."
        )
    if idle := idle_theatre_time(plan):
        notes.append(f"No type may use another's share of theatre time: {idle}.")
    shares = scenario.case_shares if plan.planned > TOLERANCE else ()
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


def idle_theatre_time(plan: Plan) -> str:
    """Under shares of theatre time, how much of it stands idle and whose it is. Empty if none does."""
    scenario = plan.scenario
    hours = scenario.units[THEATRES].usable_hours - scenario.emergency_session_hours
    idle: dict[str, dict[str, float]] = {"none is needed": {}, "something else runs out first": {}}
    types = zip(
        scenario.types,
        scenario.case_shares,
        mean_theatre_hours(scenario),
        plan.theatre_hours_by_type,
        strict=True,
    )
    for each, share, needed, used in types if hours > 0 else ():
        if (percent := 100 * (share - used / hours)) > 0.05:
            idle["something else runs out first" if needed else "none is needed"][each.name] = percent
    return "; ".join(
        f"{figure(sum(found.values()), 1)}% of it stands idle with {listed(list(found), 3)}, where {why}"
        for why, found in idle.items()
        if found
    )


def zero_notes(scenario: Scenario, patients: float) -> list[str]:
    """Why a capacity is zero, if it is."""
    if patients > 1e-9:
        return []
    wanted = (index for index, share in enumerate(scenario.case_shares) if share)
    causes = list(dict.fromkeys(filter(None, (why_none(scenario, index) for index in wanted))))
    more = f"; and {len(causes) - 3} more such causes" if len(causes) > 3 else ""
    every = " Every type with a share must be treated." if scenario.options.view == "patients" else ""
    return [f"Capacity is zero because {'; '.join(causes[:3])}{more}.{every}"] if causes else []
