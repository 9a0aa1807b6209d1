"""How often a plan's wards and ICU would turn an arrival away, and the capacity that keeps that rare."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...chance.erlang import beds_needed, erlang_loss, safe_load
from ...scenario import ImpossibleError, MissingInputError, Scenario
from ...scenario.options import RiskPlan
from ...scenario.words import counted, figure
from ...solving.program import TOLERANCE, exceeds
from ..how_many.capacity import Capacity, capacity
from ..plan_result import UNIT_COLUMNS, PlanResult, period, unit_cells
from ..result import Column, Table, Value
from ..targets import finest_given
from .check import check
from .fit import fit

_PLANS = {
    "capacity": "capacity",
    "allocation": "the allocation",
    "targets": "the targets",
    "best-fit": "the best fit",
}

ASSUMPTIONS = (
    "This assumes that patients arrive at random, that nobody queues, and that a full ward sends nobody to "
    "another. Booked admissions and overflow make refusals rarer; weekday peaks make them more common."
)


@dataclass(frozen=True, eq=False, repr=False)
class Risk(PlanResult):
    """`safe_capacity` is None if it has no answer; a note then says why."""

    _question = "risk"
    safe_capacity: float | None

    @cached_property
    def refusals(self) -> dict[int, tuple[float, float]]:
        """For the ICU and each ward, its load in beds and the percentage refused."""
        found = {}
        for at, unit in enumerate(self.scenario.units):
            if unit.has_beds:
                hours = self.plan.used_hours[at] if self.plan.used_hours[at] > TOLERANCE else 0.0
                load = hours / (unit.hours_per_space or 168 * self.scenario.weeks)
                found[at] = load, 100 * erlang_loss(load, unit.spaces if unit.hours_per_space else 0)
        return found

    @property
    def headline(self) -> str:
        options, refusals = self.scenario.options, self.refusals
        worst = max(refusals, key=lambda at: refusals[at][1])
        plan = f"At {_PLANS[options.risk_plan]} ({counted(self.patients, 'patient')} {period(self.scenario)})"
        if exceeds(refusals[worst][1], options.refused_percent):
            share = figure(refusals[worst][1], 1)
            said = f"{self.scenario.units[worst].label} would refuse {share}% of its arrivals"
        else:
            said = f"no unit would refuse more than {figure(options.refused_percent, 4)}% of its arrivals"
        if self.safe_capacity is None:
            return f"{plan}, {said}."
        under = f"with every unit under {figure(options.refused_percent, 4)}%"
        return f"{plan}, {said}. The safe capacity, {under}, is {figure(self.safe_capacity, 1)}."

    def _figures(self) -> dict[str, Any]:
        options = self.scenario.options
        chosen = {"plan": options.risk_plan, "refused_percent": options.refused_percent}
        return super()._figures() | chosen | {"safe_capacity": self.safe_capacity}

    def _build_tables(self) -> list[Table]:
        most = self.scenario.options.refused_percent
        columns = (
            *UNIT_COLUMNS,
            Column("beds", "Beds", "whole"),
            Column("load", "Beds asked for, on average"),
            Column("refused_percent", "Arrivals refused (%)"),
            Column("beds_needed", f"Beds needed for {figure(most, 4)}%", "whole"),
            Column("status", "Status", "flag"),
        )
        rows: list[tuple[Value, ...]] = []
        for at, (load, refused) in self.refusals.items():
            unit, needed = self.scenario.units[at], beds_needed(load, most)
            status = f"[!] above {figure(most, 4)}%" if exceeds(refused, most) else ""
            rows.append((*unit_cells(unit), unit.spaces, load, refused, needed, status))
        return [Table("refusals", "Arrivals refused", columns, rows), *super()._build_tables()]


def risk(scenario: Scenario, *, plan: RiskPlan | None = None, refused_percent: float | None = None) -> Risk:
    """Each ward's and the ICU's share of arrivals refused under a plan, and the safe capacity."""
    scenario = scenario.with_options(risk_plan=plan, refused_percent=refused_percent)
    assessed = _assessed(scenario)
    notes = [ASSUMPTIONS, *assessed.notes]
    if assessed.plan.short_hours:
        notes.append("[!] This plan is not feasible even without chance: it over-uses some resources.")
    if any(len(profile.wards) > 1 for profile in scenario.profiles) and not scenario.options.first_ward:
        notes.append(
            "The safe capacity holds only if patients are spread over all their ward options, "
            "so a plan that fills their first wards can refuse more, even with no more patients."
        )
    try:
        found = _safe_capacity(scenario)
        safe = found.patients
        notes += found.solver_notes
    except ImpossibleError:
        safe = None
        notes.append("There is no safe capacity: the types' minimums cannot be met with so few refused.")
    except MissingInputError:
        safe = None
        notes.append("The safe capacity needs a case mix and a sub mix.")
    return Risk(scenario, tuple(notes), assessed.plan, safe)


def _assessed(scenario: Scenario) -> PlanResult:
    plan = scenario.options.risk_plan
    if plan == "capacity":
        return capacity(scenario, maximize="patients")
    if plan == "best-fit":
        return fit(scenario)
    return check(scenario, against="allocation" if plan == "allocation" else finest_given(scenario))


def _safe_capacity(scenario: Scenario) -> Capacity:
    """Refusals grow with the load, so a limit on them is an occupancy ceiling for each unit."""
    units = []
    for unit in scenario.units:
        if unit.has_beds and unit.spaces:
            ceiling = 100 * safe_load(unit.spaces, scenario.options.refused_percent) / unit.spaces
            unit = unit._replace(ceiling_percent=min(unit.ceiling_percent, ceiling))
        units.append(unit)
    return capacity(scenario.with_units(units), maximize="patients")
