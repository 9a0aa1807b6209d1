"""The plan that a question about chance assesses. It need not fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from ..placement.even import emergencies_around, evenly
from ..placement.plan import Plan
from ..scenario import Scenario
from ..scenario.errors import EmergenciesDoNotFit
from ..scenario.options import RiskPlan
from .as_things_are import as_things_are
from .best_fit import best_fit
from .capacity import most_planned
from .feasibility import require_allocation
from .targets import has_targets, targets_of

Kind = RiskPlan | Literal["emergencies"]


@dataclass(frozen=True, eq=False)
class Chosen:
    """`by_sub_type` has the planned patients over the period."""

    scenario: Scenario
    kind: Kind
    by_sub_type: list[float]
    solver_notes: tuple[str, ...] = ()

    @cached_property
    def plan(self) -> Plan:
        if self.kind == "allocation":
            return emergencies_around(Plan.of_allocation(self.scenario))
        return evenly(self.scenario, self.by_sub_type)


def chosen_plan(scenario: Scenario) -> Chosen:
    """That of the `risk_plan` option. With no targets, as things are is the capacity.

    With them, it books only those who can be operated on, as chance is tried on the beds alone.
    """
    return scenario.once(_chosen)


def _chosen(scenario: Scenario) -> Chosen:
    kind, nobody = scenario.options.risk_plan, [0.0] * len(scenario.profiles)
    if kind == "allocation":
        require_allocation(scenario)
        return Chosen(scenario, kind, Plan.of_allocation(scenario).by_sub_type)
    if not scenario.planned_types:
        return Chosen(scenario, "emergencies", nobody)
    if kind == "targets":
        return Chosen(scenario, kind, list(targets_of(scenario).in_sub_types(scenario)))
    if kind == "as-things-are" and has_targets(scenario):
        return Chosen(scenario, kind, [count * scenario.weeks for count in as_things_are(scenario).operable])
    try:
        if kind == "best-fit":
            fit = best_fit(scenario)
            return Chosen(scenario, kind, fit.by_sub_type, fit.solver_notes)
        most = most_planned(scenario.with_options(maximize="patients"))
        return Chosen(scenario, "capacity", most.by_sub_type, most.solver_notes)
    except EmergenciesDoNotFit:
        return Chosen(scenario, "emergencies", nobody)
