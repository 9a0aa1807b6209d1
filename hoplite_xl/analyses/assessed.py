"""What the answers about chance share: the plan that they assess, and what they say of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..planning.as_things_are import as_things_are
from ..planning.chosen import Chosen
from ..planning.targets import targets_of
from ..scenario.findings import Finding, warning
from ..scenario.words import counted
from .how_many.capacity import of_zero
from .phrases import period, treated
from .plan_findings import of_disagreements, of_period, of_plan, of_targets
from .plan_result import PlanResult
from .shared_findings import of_first_ward, of_solver

_NAMES = {
    "capacity": "capacity",
    "allocation": "the allocation",
    "targets": "the targets",
    "as-things-are": "the plan as things are",
    "best-fit": "the best fit",
    "emergencies": "the emergencies alone",
}


@dataclass(frozen=True, eq=False, repr=False)
class Assessed(PlanResult):
    chosen: Chosen

    @property
    def plan_name(self) -> str:
        """It follows "at" in a sentence."""
        if (
            self.chosen.kind == "as-things-are"
            and (plan := as_things_are(self.scenario)).weekly == plan.targets
        ):
            return _NAMES["targets"]
        return _NAMES[self.chosen.kind]

    @property
    def _at_plan(self) -> str:
        """What a headline opens with."""
        if self.chosen.kind == "emergencies":
            return f"With {self.plan_name} ({counted(self.patients, 'patient')} {period(self.scenario)})"
        return f"At {self.plan_name} ({treated(self.scenario, self.planned_patients)})"

    def _of_chosen(self) -> Iterator[Finding]:
        scenario, chosen = self.scenario, self.chosen
        yield from of_solver(chosen.solver_notes)
        yield from of_first_ward(scenario)
        if chosen.kind == "targets":
            yield from of_targets(scenario, targets_of(scenario))
        elif chosen.kind == "as-things-are":
            plan = as_things_are(scenario)
            yield from (each for each in of_plan(plan) if each.kind != "plan" or plan.weekly != plan.targets)
        elif chosen.kind == "allocation":
            yield from of_period(scenario, "The allocation is")
        elif chosen.kind == "best-fit":
            yield from of_disagreements(scenario)
        elif scenario.planned_types and not any(chosen.by_sub_type):
            yield from of_zero(scenario) if chosen.kind == "capacity" else ()
            yield warning(
                "no-planned",
                "No planned patient is counted here, as the capacity is zero, so the beds look emptier than "
                "they will be. Assess the best fit or the targets instead (--plan).",
            )

    def _figures(self) -> dict[str, Any]:
        stored = self.scenario.options.risk_plan
        return super()._figures() | {"plan": "capacity" if self.chosen.kind == "capacity" else stored}
