"""What the answers about chance share: the plan that they assess, and what they say of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..planning.as_things_are import AsThingsAre, as_things_are
from ..planning.chosen import Chosen
from ..planning.targets import targets_of
from ..scenario.findings import Finding, assumption, warning
from ..scenario.words import whole
from ..solving.program import exceeds
from .how_many.capacity import of_zero
from .phrases import period, planned_whole
from .plan_findings import of_disagreements, of_period, of_plan, of_targets
from .plan_result import PlanResult
from .shared_findings import of_first_ward, of_solver

_NAMES = {
    "capacity": "full capacity",
    "allocation": "the allocation",
    "targets": "the targets",
    "as-things-are": "the current plan",
    "best-fit": "the best fit",
    "emergencies": "the emergencies alone",
}


@dataclass(frozen=True, eq=False, repr=False)
class Assessed(PlanResult):
    _beside_the_point = ("emergency-theatres", "revenue", "delays")

    chosen: Chosen

    @property
    def plan_name(self) -> str:
        if self.chosen.kind == "as-things-are" and not self._is_cut:
            plan = as_things_are(self.scenario)
            return _NAMES["targets" if plan.weekly == plan.targets else "as-things-are"]
        return _NAMES[self.chosen.kind]

    @property
    def _with_plan(self) -> str:
        """What a headline opens with: for instance "With 186 planned patients a week"."""
        scenario, kind = self.scenario, self.chosen.kind
        if kind == "emergencies":
            only = "only its " if scenario.planned_types else ""
            return f"With {only}{whole(self.patients)} emergencies {period(scenario)}"
        count = f"{planned_whole(scenario, self.planned_patients)} {period(scenario)}"
        if kind == "as-things-are":
            return f"With {count}"
        return f"{'At' if kind == 'capacity' else 'With'} {self.plan_name} ({count})"

    @property
    def _briefly_with_plan(self) -> str:
        word = {"capacity": "At", "as-things-are": "On"}.get(self.chosen.kind, "With")
        return f"{word} {_NAMES[self.chosen.kind]}"

    @property
    def _is_cut(self) -> bool:
        """Whether the theatres or further resources hold less than the plan as things are."""
        if self.chosen.kind != "as-things-are":
            return False
        plan = as_things_are(self.scenario)
        return exceeds(sum(plan.weekly) * (1 - 1e-5), sum(plan.operable))

    def _of_chosen(self) -> Iterator[Finding]:
        scenario, chosen = self.scenario, self.chosen
        yield from of_solver(chosen.solver_notes)
        yield from of_first_ward(scenario)
        if chosen.kind == "targets":
            yield from of_targets(scenario, targets_of(scenario))
        elif chosen.kind == "as-things-are":
            plan = as_things_are(scenario)
            if self._is_cut:
                yield assumption("does-not-fit", _cut_in_words(plan))
            yield from (each for each in of_plan(plan) if each.kind != "plan" or plan.weekly != plan.targets)
        elif chosen.kind == "allocation":
            yield from of_period(scenario, "The allocation is")
        elif chosen.kind == "best-fit":
            yield from of_disagreements(scenario)
        elif scenario.planned_types and not any(chosen.by_sub_type):
            yield from of_zero(scenario) if chosen.kind == "capacity" else ()
            yield warning(
                "no-planned",
                "The capacity is zero, so no planned patient is counted here, and the beds look emptier than "
                "they will be. On the Options sheet, choose the best fit or the targets as the plan "
                "(--plan).",
            )

    def _figures(self) -> dict[str, Any]:
        stored = self.scenario.options.risk_plan
        return super()._figures() | {"plan": "capacity" if self.chosen.kind == "capacity" else stored}


def _cut_in_words(plan: AsThingsAre) -> str:
    covered, wanted = sum(plan.operable), sum(plan.weekly)
    what = "Theatre time and further resources cover" if plan.scenario.resources else "Theatre time covers"
    return (
        f"{what} {whole(covered, wanted)} of the {whole(wanted, covered)} planned patients a week, so these "
        f"results are for {whole(covered, wanted)}."
    )
