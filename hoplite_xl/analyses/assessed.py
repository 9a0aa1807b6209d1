"""What the answers about chance share: the plan that they assess, and what they say of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..planning.as_things_are import as_things_are
from ..planning.chosen import Chosen
from ..planning.targets import targets_of
from ..scenario.findings import Finding, warning
from ..scenario.words import counted, figure
from ..solving.program import exceeds
from .how_many.capacity import of_zero
from .phrases import period, planned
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
    _beside_the_point = ("emergency-theatres", "revenue", "delays")

    chosen: Chosen

    @property
    def plan_name(self) -> str:
        """It follows "at" in a sentence."""
        if self.chosen.kind == "as-things-are" and not self._is_cut:
            plan = as_things_are(self.scenario)
            return _NAMES["targets" if plan.weekly == plan.targets else "as-things-are"]
        return _NAMES[self.chosen.kind]

    @property
    def _is_cut(self) -> bool:
        """Whether the theatres or further resources hold less than the plan as things are."""
        if self.chosen.kind != "as-things-are":
            return False
        plan = as_things_are(self.scenario)
        return exceeds(sum(plan.weekly) * (1 - 1e-5), sum(plan.operable))

    @property
    def _at_plan(self) -> tuple[str, str]:
        """What a headline opens with: with the plan's patients, and without."""
        scenario = self.scenario
        if self.chosen.kind == "emergencies":
            opening, count = f"With {self.plan_name}", counted(self.patients, "patient")
        else:
            is_as_is = self.plan_name == _NAMES["as-things-are"]
            opening = "As things are" if is_as_is else f"At {self.plan_name}"
            count = planned(scenario, self.planned_patients)
        return f"{opening} ({count} {period(scenario)})", opening

    def _of_chosen(self) -> Iterator[Finding]:
        scenario, chosen = self.scenario, self.chosen
        yield from of_solver(chosen.solver_notes)
        yield from of_first_ward(scenario)
        if chosen.kind == "targets":
            yield from of_targets(scenario, targets_of(scenario))
        elif chosen.kind == "as-things-are":
            plan = as_things_are(scenario)
            if self._is_cut:
                what = "theatres and further resources" if scenario.resources else "theatres"
                yield warning(
                    "does-not-fit",
                    f"The {what} hold {figure(sum(plan.operable), 1)} of the plan's "
                    f"{figure(sum(plan.weekly), 1)} a week, which need not be in the case mix. Only those "
                    "are counted on.",
                )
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
