"""The cheapest expansion that meets the targets, or the most patients for a budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...scenario import ImpossibleError, InputError, Scenario, edits
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.words import counted, figure, listed
from ...solving.model import HospitalModel
from ...solving.placement import emergency_shortage
from ...solving.plan import Plan
from ...solving.program import Terms, exceeds, scale_of, scaled
from ...solving.solve import Solution, failed_check
from ..capacity_model import capacity_model, most_if_possible
from ..does_it_fit.check import least_short
from ..how_many.capacity import capacity, first_ward_note
from ..plan_result import UNIT_COLUMNS, PlanResult, money, money_label, treated, unit_cells
from ..result import Column, Table
from ..search import found_so_far, gap_note, gap_percent, tie_broken
from ..targets import TARGETS_IN_WORDS, finest_given, targets_of

_PLENTY = 1_000_000


class Offer(NamedTuple):
    """What a space in one unit costs, and how many may be added."""

    cost: float
    most: float


@dataclass(frozen=True, eq=False, repr=False)
class Expansion(PlanResult):
    """`scenario` is the hospital after the expansion. `gap_percent` is 0 if the plan is proven best."""

    _question = "expand"
    cost: float
    gap_percent: float | None
    _before: Scenario

    @property
    def _asked_of(self) -> Scenario:
        return self._before

    @property
    def _basis(self) -> str:
        basis = super()._basis
        return f"{basis.removesuffix('.')}, after the expansion." if any(self._added) else basis

    @property
    def _added(self) -> list[int]:
        return [
            new.spaces - old.spaces for new, old in zip(self.scenario.units, self._before.units, strict=True)
        ]

    @property
    def headline(self) -> str:
        return found_so_far(self.gap_percent) + self._advice

    @property
    def _advice(self) -> str:
        units, budget = self.scenario.units, self.scenario.options.budget
        parts = [
            counted(count, unit.space_noun) + ("" if unit.kind == "theatre" else f" in {unit.label}")
            for unit, count in zip(units, self._added, strict=True)
            if count
        ]
        treats = treated(self.scenario, self.planned_patients)
        if not parts and budget is None:
            return f"Nothing needs adding: the hospital can meet its targets of {treats}."
        if not parts and self.gap_percent != 0:
            return f"Add nothing, and stay at {treats}."
        if not parts:
            most = self._amount(budget or 0)
            return f"Nothing within the budget of {most} adds a patient: it stays at {treats}."
        add = f"Add {listed(parts, 4) if len(parts) <= 4 else _summary(self.scenario, self._added)}"
        aim = "meet the targets of" if budget is None else "treat"
        cost = self._amount(self.cost) + (
            "" if budget is None else f" of the {self._amount(budget)} budgeted"
        )
        if has_example_costs(self.scenario):
            return f"{add} to {aim} {treats}. At example costs, not real prices, that is {cost}."
        return f"{add} to {aim} {treats}, at a cost of {cost}."

    def _amount(self, value: float) -> str:
        return figure(value) if has_example_costs(self.scenario) else money(self.scenario, value, 2)

    def _figures(self) -> dict[str, Any]:
        found = {"cost": self.cost, "budget": self.scenario.options.budget, "gap_percent": self.gap_percent}
        return super()._figures() | found

    def _build_tables(self) -> list[Table]:
        is_example = has_example_costs(self.scenario)
        cost = "Cost (example)" if is_example else money_label(self.scenario, "Cost")
        columns = (
            *UNIT_COLUMNS,
            Column("now", "Now", "whole"),
            Column("added", "Add", "whole"),
            Column("after", "After", "whole"),
            Column("unit_cost", cost.replace("Cost", "Cost of one", 1)),
            Column("cost", cost),
        )
        rows = [
            (*unit_cells(unit), unit.spaces, count, unit.spaces + count, offer.cost, count * offer.cost)
            for unit, count, offer in zip(self._before.units, self._added, _offers(self._before), strict=True)
        ]
        total = ("", "", "Total", None, None, None, None, self.cost)
        return [Table("changes", "What to add", columns, rows, total), *super()._build_tables()]


def has_example_costs(scenario: Scenario) -> bool:
    options = scenario.options
    return (options.theatre_cost, options.icu_cost, options.bed_cost) == (100, 5, 1)


def _summary(scenario: Scenario, added: Sequence[int]) -> str:
    nouns = {"theatre": "theatre", "icu": "ICU bed", "ward": "ward bed", "resource": "further space"}
    totals = dict.fromkeys(nouns, 0)
    for unit, count in zip(scenario.units, added, strict=True):
        totals[unit.kind] += count
    return listed([counted(count, nouns[kind]) for kind, count in totals.items() if count])


def _offers(scenario: Scenario) -> list[Offer]:
    options = scenario.options
    priced: list[tuple[float | None, int | None]] = [
        (options.theatre_cost, options.max_theatres),
        (options.icu_cost, options.max_icu_beds),
        *((options.bed_cost if w.bed_cost is None else w.bed_cost, w.max_beds) for w in scenario.wards),
        *((each.cost, each.max_spaces) for each in scenario.resources),
    ]
    return [
        Offer(cost or 0.0, 0 if cost is None else math.inf if most is None else max(0, most - unit.spaces))
        for unit, (cost, most) in zip(scenario.units, priced, strict=True)
    ]


def expand(
    scenario: Scenario,
    *,
    budget: float | None = None,
    theatre_cost: float | None = None,
    icu_cost: float | None = None,
    bed_cost: float | None = None,
    max_theatres: int | None = None,
    max_icu_beds: int | None = None,
) -> Expansion:
    """Whole theatres and beds to add: the cheapest that meet the targets, or the best within `budget`."""
    scenario = scenario.with_options(
        budget=budget,
        theatre_cost=theatre_cost,
        icu_cost=icu_cost,
        bed_cost=bed_cost,
        max_theatres=max_theatres,
        max_icu_beds=max_icu_beds,
    )
    options = scenario.options
    found = _for_targets(scenario) if options.budget is None else _for_budget(scenario, options.budget)
    plan, solution, notes = found
    pairs = zip(plan.scenario.units, scenario.units, _offers(scenario), strict=True)
    cost = math.fsum((new.spaces - old.spaces) * offer.cost for new, old, offer in pairs)
    if options.budget is not None and cost > options.budget * (1 + 1e-9):
        raise failed_check()
    if has_example_costs(scenario):
        notes.append(
            "The costs are examples (theatre 100, ICU bed 5, ward bed 1). Set your own in the options."
        )
    notes = [*gap_note(solution), *notes]
    return Expansion(plan.scenario, tuple(notes), plan, cost, gap_percent(solution), scenario)


def _offer_spaces(model: HospitalModel) -> tuple[dict[int, int], Terms]:
    """A variable for the spaces added to each unit that is used, and the cost of them."""
    offers = _offers(model.scenario)
    added = {at: model.add_spaces(at, 0, offers[at].most, whole=True) for at in model.used_units}
    return added, {variable: offers[at].cost for at, variable in added.items()}


def _expanded(scenario: Scenario, added: dict[int, int], solution: Solution) -> Scenario:
    more = {at: int(solution.values[variable]) for at, variable in added.items()}
    spaces = [unit.spaces + more.get(at, 0) for at, unit in enumerate(scenario.units)]
    if max(spaces) > _PLENTY:
        raise InputError(
            f"This expansion would need more than {_PLENTY:,} theatres or beds in one place. Check that the "
            "budget and the costs are in the same money, and that the targets are for the period."
        )
    return edits.with_spaces(scenario, spaces)


def _without_free_extras(model: HospitalModel, cost: Terms, solution: Solution) -> Solution:
    """A space that costs nothing is still added only where it is needed."""
    free = {variable: 1.0 for variable, price in cost.items() if not price and solution.values[variable]}
    if not free:
        return solution
    for variable in cost:
        model.program.high[variable] = solution.values[variable]
    return tie_broken(model, free, solution)


def _for_targets(scenario: Scenario) -> tuple[Plan, Solution, list[str]]:
    kind = finest_given(scenario)
    targets = targets_of(scenario, kind)
    wanted = targets.in_sub_types(scenario)
    notes = [f"This meets the {TARGETS_IN_WORDS[kind]}.", *targets.notes, *first_ward_note(scenario)]
    notes.append("The case mix and its view (--view) count only with a budget, so they do not apply here.")
    # Asked first, so that targets that pass the feasibility check never call for more over a rounding.
    plan, solver_notes = least_short(scenario, wanted, targets.by_type)
    if not plan.short_hours:
        return plan, Solution((), 0.0), [*notes, *solver_notes]
    total = math.fsum(wanted)
    model = HospitalModel(
        scenario, [{index: count / (total or 1) for index, count in enumerate(wanted)}], may_change=True
    )
    model.program.low[0] = model.program.high[0] = total
    added, cost = _offer_spaces(model)
    solution = model.minimize(cost)
    if solution is None:
        pairs = zip(scenario.units, _offers(scenario), strict=True)
        largest = edits.with_spaces(
            scenario, [int(min(u.spaces + offer.most, _PLENTY)) for u, offer in pairs]
        )
        raise ImpossibleError(
            f"No expansion within the ceilings meets the targets: the hospital would still lack "
            f"{least_short(largest, wanted, targets.by_type)[0].lacks}. Raise a ceiling, open it for "
            "longer, give a further resource a cost, or lower the targets."
        )
    solution = _without_free_extras(model, cost, solution)
    plan, _ = least_short(_expanded(scenario, added, solution), wanted, targets.by_type)
    if plan.short_hours:
        raise failed_check()
    return plan, solution, [*notes, *model.solver.notes]


def _for_budget(scenario: Scenario, budget: float) -> tuple[Plan, Solution, list[str]]:
    scenario.require_planned_patients()
    model = capacity_model(scenario, may_change=True)
    added, cost = _offer_spaces(model)
    # Prices such as 0.1 are not exact, and must still be able to add up to the budget.
    limit = budget * (1 + 1e-12)
    for variable, price in cost.items():
        if price:
            model.program.high[variable] = min(model.program.high[variable], math.floor(limit / price))
    model.program.at_most(scaled(cost, scale_of(cost)), limit / scale_of(cost))
    solution = most_if_possible(model)
    if solution is None and (lacks := emergency_shortage(scenario)):
        raise EmergenciesDoNotFit(
            f"No expansion within the budget of {figure(budget)} makes room for the emergencies and any "
            f"minimums: for the emergencies alone the hospital lacks {lacks}. Raise the budget."
        )
    if solution is None:
        raise ImpossibleError(
            f"No expansion within the budget of {figure(budget)} meets the types' minimums. Raise the budget "
            "or the ceilings, or lower the minimums."
        )
    model.hold_at_least(model.patients, solution)
    solution = _without_free_extras(model, cost, tie_broken(model, cost, solution))
    after = capacity(_expanded(scenario, added, solution), maximize="patients")
    if exceeds(solution.objective * (1 - 1e-5), after.planned_patients):
        raise failed_check()
    try:
        before = capacity(scenario, maximize="patients")
        today = [f"Today's capacity is {figure(before.planned_patients, 1)}.", *before.solver_notes]
    except EmergenciesDoNotFit:
        today = [f"Today the emergencies alone lack {emergency_shortage(scenario)}."]
    except ImpossibleError:
        today = ["Today the types' minimums cannot be met."]
    return after.plan, solution, [*today, *model.solver.notes, *after.notes]
