"""Expansion, from averages."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from ...placement.shortage import SPACE_NOUNS, emergency_shortage, spaces_by_noun
from ...planning.as_things_are import as_things_are
from ...planning.capacity import most_planned
from ...planning.changes.expansion import Added, has_example_costs
from ...planning.targets import targets_of
from ...scenario import ImpossibleError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.findings import Finding, assumption, note, verdict
from ...scenario.units import Unit
from ...scenario.words import counted, figure, listed, sentence
from ..brief import KeyFigure, briefly
from ..columns import unit_columns
from ..how_many.capacity import capacity
from ..phrases import found_so_far, money, money_label, spaces_named, treated
from ..plan_findings import of_limits, of_targets, unless_untargeted, untargeted_verdict
from ..plan_result import PlanResult
from ..result import Column, Filled, Table
from ..shared_findings import despite_emergencies, of_first_ward, of_search, of_solver
from .busy_days import of_busy_days

EXAMPLE_COSTS = assumption(
    "costs",
    "The costs are only examples: 100 for a theatre, 5 for an ICU bed and 1 for a ward bed. Type your own on "
    "the Options sheet.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Expansion(PlanResult):
    """`scenario` is the hospital after the expansion."""

    _question = "expand"
    _beside_the_point: ClassVar[tuple[str, ...]] = ("derived-target", "revenue", "delays")
    _before: Scenario
    _added: Added

    @property
    def cost(self) -> float:
        return self._added.cost

    @property
    def gap_percent(self) -> float | None:
        """0 if the plan is proven best."""
        return self._added.search.gap_percent

    @property
    def _asked_of(self) -> Scenario:
        return self._before

    @property
    def _basis(self) -> str:
        basis = super()._basis
        return f"{basis.removesuffix('.')}, after the expansion." if self._added.spaces else basis

    def _verdict(self) -> Iterator[Finding]:
        is_for_targets = self.scenario.options.budget is None
        yield verdict("expansion", self._in_words)
        if is_for_targets:
            yield from untargeted_verdict(self.scenario)
        if self._added.spaces:
            yield from of_busy_days(self.plan)

    @property
    def _in_words(self) -> str:
        scenario, budget = self.scenario, self.scenario.options.budget
        but = (unless_untargeted(scenario) if budget is None else "") or despite_emergencies(scenario)
        opening, patients = (
            found_so_far(self.gap_percent) or "On average, ",
            treated(scenario, self.planned_patients),
        )
        aim = (
            f"meet the target of {patients}"
            if budget is None and scenario.planned_types
            else f"treat {patients}"
        )
        if not self._added.spaces:
            if budget is None:
                return f"{opening}nothing needs adding to {aim}{but}."
            if self.gap_percent != 0:
                return f"{opening}add nothing, and stay at {patients}{but}."
            return (
                f"Nothing within the budget of {self._amount(budget)} raises the capacity above "
                f"{patients}{but}."
            )
        in_all = listed([counted(count, noun) for noun, count in self._totals.items() if count])
        named = spaces_named(scenario, self._added.spaces) if len(self._added.spaces) <= 4 else in_all
        cost = f"{'an example' if has_example_costs(scenario) else 'a'} cost of {self._amount(self.cost)}"
        return briefly(
            f"{opening}add {named} to {aim}, at {cost}{but}.",
            f"{opening}add {named} to {aim}{but}.",
            f"{opening}add {in_all} to {aim}{but}.",
            f"{opening}add {in_all}{but}.",
        )

    @property
    def _totals(self) -> Counter[str]:
        return spaces_by_noun(self.scenario, self._added.spaces)

    def _key_figures(self) -> Iterator[KeyFigure]:
        for kind in ("theatre", "icu", "ward"):
            yield KeyFigure(f"{sentence(SPACE_NOUNS[kind])}s to add", self._totals[SPACE_NOUNS[kind]])
        budget, is_example = self.scenario.options.budget, has_example_costs(self.scenario)
        captions = ["not real prices"] * is_example
        captions += [] if budget is None else [f"of the {self._amount(budget)} budgeted"]
        label = "Cost (example)" if is_example else money_label(self.scenario, "Cost")
        yield KeyFigure(label, self.cost, ", ".join(captions))

    def _amount(self, value: float) -> str:
        return figure(value) if has_example_costs(self.scenario) else money(self.scenario, value, 2)

    def _own_findings(self) -> Iterator[Finding]:
        before = self._before
        yield from of_search(self._added.search)
        if before.options.budget is None:
            yield from of_targets(before, targets_of(before))
            yield from of_limits(as_things_are(before), "targets")
            yield from of_first_ward(before)
            yield note(
                "unused",
                "The case mix and its view (--view) count only with a budget, so they do not apply here.",
            )
        else:
            yield from _of_today(before)
            yield from capacity(self.scenario, maximize="patients").said.findings
        if has_example_costs(before):
            yield EXAMPLE_COSTS

    def _figures(self) -> dict[str, Any]:
        found = {"cost": self.cost, "budget": self.scenario.options.budget, "gap_percent": self.gap_percent}
        return super()._figures() | found

    def _build_tables(self) -> list[Table]:
        changes = Table.of("changes", "What to add", self._before.units, self._change_columns())
        return [changes, *super()._build_tables()]

    def _change_columns(self) -> list[Filled]:
        def added(unit: Unit) -> int:
            return self._added.spaces.get(unit.id, 0)

        return [
            *unit_columns(total="Total"),
            Column("now", "Now", "whole").of(lambda unit: unit.spaces),
            Column("added", "Add", "whole").of(added),
            Column("after", "After", "whole").of(lambda unit: unit.spaces + added(unit)),
            cost_column(self.scenario, "unit_cost", "Cost of one").of(lambda unit: unit.cost or 0.0),
            cost_column(self.scenario, "cost", "Cost").summing(lambda unit: added(unit) * (unit.cost or 0.0)),
        ]


def cost_column(scenario: Scenario, key: str, what: str) -> Column:
    """Without pence, unless the costs are small enough to need them."""
    label = f"{what} (example)" if has_example_costs(scenario) else money_label(scenario, what)
    are_whole = all(float(unit.cost or 0).is_integer() for unit in scenario.units)
    return Column(key, label, "money" if are_whole else "number")


def _of_today(scenario: Scenario) -> Iterator[Finding]:
    try:
        today = most_planned(scenario.with_options(maximize="patients"))
    except EmergenciesDoNotFit:
        yield note("today", f"Today the emergencies alone need {emergency_shortage(scenario).more}.")
    except ImpossibleError:
        yield note("today", "Today the types' minimums cannot be met.")
    else:
        but = despite_emergencies(scenario)
        first = " The budget goes to the emergencies first." if but else ""
        yield note("today", f"Today's capacity is {figure(today.planned, 1)}{but}.{first}")
        yield from of_solver(today.solver_notes)
