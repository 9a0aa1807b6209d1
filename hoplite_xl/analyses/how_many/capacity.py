"""The most patients that the hospital can treat (section 3.2.2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...placement.plan import Plan
from ...planning.capacity import (
    Most,
    bound_of,
    maximizes_revenue,
    mean_theatre_hours,
    most_planned,
    require_some_planned,
    why_none,
    without_closed,
)
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.options import Objective, View
from ...scenario.units import THEATRES, UnitId
from ...scenario.words import counted, figure, listed, quoted, sentence
from ...solving.limits import Limits
from ...solving.model import minimums_of
from ...solving.program import TOLERANCE, exceeds
from ..brief import KeyFigure, briefly
from ..phrases import (
    and_emergencies,
    in_its_mix,
    money,
    money_label,
    on_average,
    period,
    treated,
)
from ..plan_result import PlanResult
from ..result import Column, Filled, inserted
from ..shared_findings import despite_emergencies, of_averages, of_first_ward, of_solver, outliers_in_words


@dataclass(frozen=True, eq=False, repr=False)
class Capacity(PlanResult):
    most: Most
    # The sub types that need something closed or nearly so, and the planned patients if they are left out of
    # the mix.
    without_closed: tuple[list[str], float] | None = None

    @property
    def _question(self) -> str:  # type: ignore[override]
        return "capacity-2" if self.scenario.options.view == "theatre" else "capacity-1"

    @property
    def limits(self) -> Limits:
        return self.most.limits

    def _verdict(self) -> Iterator[Finding]:
        yield verdict(
            "capacity",
            self._in_words,
            is_bad=bool(self.scenario.planned_types) and self.planned_patients < TOLERANCE,
        )
        if self.without_closed:
            names, others = self.without_closed
            said = (
                f"If {listed(names, 3)} went untreated, the other sub types could reach {figure(others, 1)}."
            )
            yield verdict("without-closed", said, is_bad=True)

    @property
    def _in_words(self) -> str:
        scenario = self.scenario
        count, but = treated(scenario, self.planned_patients), despite_emergencies(scenario)
        if not scenario.planned_types:
            outliers = ", some as outliers" if outliers_in_words(scenario) else ""
            return f"This hospital has only emergencies, and on average its {count} fit{outliers}."
        can = f"earn {money(scenario, self.revenue)} from" if maximizes_revenue(scenario) else "treat"
        opening = sentence(f"{on_average(scenario)}this hospital can {can} {count}")
        if self.without_closed:
            names, others = self.without_closed
            return briefly(
                f"{opening} {in_its_mix(scenario)}, or {figure(others, 1)} without {listed(names, 3)}{but}.",
                f"{opening}, or {figure(others, 1)} without {counted(len(names), 'sub type')}{but}.",
            )
        return briefly(
            f"{opening} {in_its_mix(scenario)}{but or and_emergencies(scenario)}.", f"{opening}{but}."
        )

    @property
    def limit_figure(self) -> KeyFigure:
        first, *others = [self.scenario.units[unit].title for unit in self.limits.units] or ["No resource"]
        joint = "together with" if self.limits.together else "also"
        return KeyFigure("Limited by", first, f"{joint} {listed(others, 2)}" * bool(others))

    def _key_figures(self) -> Iterator[KeyFigure]:
        if self.scenario.planned_types:
            yield from (self._planned_figure(), self.limit_figure)
        if self.emergency_patients:
            yield KeyFigure(f"All patients {period(self.scenario)}", self.patients, "including emergencies")
        if self.has_revenue:
            yield KeyFigure(money_label(self.scenario, "Revenue"), round(self.revenue), period(self.scenario))

    def _own_findings(self) -> Iterator[Finding]:
        scenario = self.scenario
        yield from of_solver(self.most.solver_notes)
        yield from of_first_ward(scenario)
        yield from of_averages(scenario)
        if self.planned_patients < TOLERANCE:
            yield from of_zero(scenario)
        yield from (_of_theatre_shares if scenario.options.view == "theatre" else _of_patient_shares)(
            self.plan
        )
        if self.without_closed:
            names, others = self.without_closed
            yield note(
                "without-closed",
                f"The {figure(others, 1)} are the other sub types in their proportions, with the "
                f"hospital to themselves. That is not a real gain, as the patients of {listed(names)} go "
                "untreated.",
            )

    def _figures(self) -> dict[str, Any]:
        without = {"planned_without_closed": self.without_closed and self.without_closed[1]}
        return super()._figures() | {"view": self.scenario.options.view} | without

    def needs_action(self, unit: UnitId) -> bool:
        return unit in self.limits.gains or unit in self.limits.together or super().needs_action(unit)

    def _state_of(self, unit_id: UnitId) -> str:
        full = super()._state_of(unit_id)
        if unit_id in self.limits.gains or unit_id in self.limits.together:
            return ", ".join(filter(None, (full, "limiting jointly" if self.limits.together else "limiting")))
        return f"{full}, not limiting" if full and unit_id not in self.plan.shortage.hours else full

    def _resource_columns(self) -> list[Filled]:
        limiting = set(self.limits.units)
        column = Column("limiting", "").of(lambda unit: unit.id in limiting)
        return inserted(super()._resource_columns(), "status", column)


@dataclass(frozen=True, eq=False, repr=False)
class OneType(Capacity):
    """`has_other_options` if the view, or what to maximize, was set aside."""

    only: int = 0
    has_other_options: bool = False

    @property
    def _question(self) -> str:  # type: ignore[override]
        return "one-type"

    def _verdict(self) -> Iterator[Finding]:
        scenario, name = self.scenario, self.scenario.types[self.only].name
        count = treated(scenario, self.planned_patients)
        can = f"this hospital can treat {count}{despite_emergencies(scenario) or and_emergencies(scenario)}"
        yield verdict("capacity", briefly(f"With only {name}, {can}.", f"With only one type, {can}."))

    def _own_findings(self) -> Iterator[Finding]:
        scenario = self.scenario
        yield from of_solver(self.most.solver_notes)
        yield from of_first_ward(scenario)
        if any(each.minimum or each.maximum is not None for each in scenario.types):
            yield note("unused", "Minimums and maximums do not apply to one type's bound.")
        if self.has_other_options:
            yield note(
                "unused", "One type's bound is the most patients: the view and what to maximize do not apply."
            )
        if not self.planned_patients and (cause := why_none(scenario, self.only, maximums=False)):
            yield warning("zero-capacity", f"Capacity is zero because {cause}.")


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
    scenario = scenario.with_options(view=view, first_ward=first_ward, maximize=maximize).keeping_answers()
    if only is not None:
        return scenario.once(_of_one_type, scenario.find_type(only))
    return scenario.once(_solved)


def _solved(scenario: Scenario) -> Capacity:
    most, without = most_planned(scenario), without_closed(scenario)
    without = most.cliff or without
    return Capacity(
        scenario, most.plan, most, without if without and exceeds(without[1], most.planned) else None
    )


def _of_one_type(asked: Scenario, index: int) -> Capacity:
    require_planned(asked, index)
    scenario = asked.with_options(view="patients", maximize="patients")
    most = bound_of(scenario, index)
    require_some_planned(scenario, most.planned)
    return OneType(scenario, most.plan, most, None, index, asked.options != scenario.options)


def require_planned(scenario: Scenario, index: int) -> None:
    if scenario.types[index].has_only_emergencies:
        raise InputError(
            f"{quoted(scenario.types[index].name)} has only emergencies, which are served in full and never "
            "scaled. Choose a type with planned patients, or change the emergencies (--emergencies)."
        )


def of_zero(scenario: Scenario) -> Iterator[Finding]:
    """Why a capacity is zero."""
    wanted = (index for index, share in enumerate(scenario.case_shares) if share)
    causes = list(dict.fromkeys(filter(None, (why_none(scenario, index) for index in wanted))))
    more = f"; and {len(causes) - 3} more such causes" if len(causes) > 3 else ""
    every = " Every type with a share must be treated." if scenario.options.view == "patients" else ""
    if causes:
        yield warning("zero-capacity", f"Capacity is zero because {'; '.join(causes[:3])}{more}.{every}")


def _of_patient_shares(plan: Plan) -> Iterator[Finding]:
    scenario = plan.scenario
    if scenario.options.maximize == "revenue":
        yield note("revenue", "With fixed shares of patients, the most revenue comes from the most patients.")
    eased = ((scenario.types[at], least) for at, least in minimums_of(scenario).items())
    if rounded := [each.name for each, least in eased if exceeds(each.minimum or 0, least)]:
        yield note(
            "minimum", f"The minimum for {listed(rounded)} is missed only by the rounding of the case mix."
        )
    types = zip(scenario.types, plan.by_type, strict=True)
    if capped := [each.name for each, count in types if each.maximum and not exceeds(each.maximum, count)]:
        yield note(
            "maximum", f"The maximum for {listed(capped)} holds back every type, as their shares are fixed."
        )


def _of_theatre_shares(plan: Plan) -> Iterator[Finding]:
    scenario = plan.scenario
    types = zip(scenario.types, mean_theatre_hours(scenario), strict=True)
    if medical := [each.name for each, hours in types if not hours and not each.has_only_emergencies]:
        yield note(
            "no-theatre-time",
            f"Shares of theatre time do not limit a type that needs none: {listed(medical)}. "
            "Set a maximum on the Patient Types sheet to hold one back.",
        )
    if idle := _idle_theatre_time(plan):
        yield note("idle-theatres", f"No type may use another's share of theatre time: {idle}.")
    shares = scenario.case_shares if plan.planned > TOLERANCE else ()
    causes = {
        scenario.types[index].name: why_none(scenario, index)
        for index, share in enumerate(shares)
        if share and plan.by_type[index] < TOLERANCE
    }
    if left_out := [name for name, cause in causes.items() if not cause]:
        yield warning(
            "left-out",
            f"The best total leaves no patients for {listed(left_out)}. "
            "Set a minimum on the Patient Types sheet to require some.",
        )
    if shut_out := [f"{name} ({cause})" for name, cause in causes.items() if cause]:
        yield warning("left-out", f"No patients can be treated for {listed(shut_out, 3)}.")


def _idle_theatre_time(plan: Plan) -> str:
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
