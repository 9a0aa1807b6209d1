"""How often a plan's wards and ICU would turn an arrival away, and the capacity that keeps that rare."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...chance.erlang import beds_needed, erlang_loss, safe_load
from ...scenario import ImpossibleError, MissingInputError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.options import RiskPlan
from ...scenario.words import figure
from ...solving.plan import Plan
from ...solving.program import TOLERANCE, exceeds
from ..how_many.capacity import Capacity, capacity
from ..plan_result import UNIT_COLUMNS, PlanResult, unit_cells
from ..result import Column, Table, Value
from .plans import at_plan, chosen_plan

ASSUMPTIONS = (
    "This assumes that patients arrive at random, that nobody queues, and that a full ward sends nobody to "
    "another. Booked admissions and overflow make refusals rarer; weekday peaks make them more common."
)


@dataclass(frozen=True, eq=False, repr=False)
class Risk(PlanResult):
    """`safe_capacity` counts the emergencies too. It is None if it has no answer; a note then says why."""

    _question = "risk"
    safe_capacity: float | None
    _plan_name: str

    @property
    def safe_planned_patients(self) -> float | None:
        return None if self.safe_capacity is None else max(0.0, self.safe_capacity - self.emergency_patients)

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
        plan = at_plan(self, self._plan_name)
        if exceeds(refusals[worst][1], options.refused_percent):
            share = figure(refusals[worst][1], 1)
            said = f"{self.scenario.units[worst].label} would refuse {share}% of its arrivals"
        else:
            said = f"no unit would refuse more than {figure(options.refused_percent, 4)}% of its arrivals"
        if self.safe_planned_patients is None or not self.scenario.planned_types:
            return f"{plan}, {said}."
        under = f"with every unit under {figure(options.refused_percent, 4)}%"
        if options.risk_plan != "capacity" or options.view != "patients":
            under = f"in the case mix and {under}"
        safe = figure(self.safe_planned_patients, 1) + (
            " planned patients" if self.emergency_patients else ""
        )
        return f"{plan}, {said}. The safe capacity, {under}, is {safe}."

    def _figures(self) -> dict[str, Any]:
        options = self.scenario.options
        chosen = {"plan": options.risk_plan, "refused_percent": options.refused_percent}
        return (
            super()._figures()
            | chosen
            | {"safe_capacity": self.safe_capacity, "safe_planned_patients": self.safe_planned_patients}
        )

    def _build_tables(self) -> list[Table]:
        most = self.scenario.options.refused_percent
        columns = (
            *UNIT_COLUMNS,
            Column("beds", "Beds", "whole"),
            Column("load", "Beds asked for, on average", "count"),
            Column("refused_percent", "Arrivals refused (%)", "percent"),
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
    chosen = scenario.once(chosen_plan)
    notes = [ASSUMPTIONS, *chosen.notes]
    if chosen.plan.short_hours:
        notes.append(f"[!] This plan is not feasible even without chance: it lacks {chosen.plan.lacks}.")
    if scenario.emergency_variation or any(ward.outliers for ward in scenario.wards):
        notes.append("Outlier beds and variation from week to week do not count here. They do in Simulate.")
    try:
        found = _safe_capacity(scenario)
        safe = found.patients
        notes += [*found.solver_notes, *_mix_notes(chosen.plan)]
    except EmergenciesDoNotFit:
        safe = None
        notes.append("[!] There is no safe capacity: the emergencies alone are refused more often than that.")
    except ImpossibleError:
        safe = None
        notes.append("There is no safe capacity: the types' minimums cannot be met with so few refused.")
    except MissingInputError:
        safe = None
        notes.append("The safe capacity needs a case mix and a sub mix.")
    return Risk(scenario, tuple(notes), chosen.plan, safe, chosen.name)


def _mix_notes(plan: Plan) -> list[str]:
    """A total says little once the patients, or their wards, are not those of the safe capacity."""
    options = plan.scenario.options
    if options.risk_plan == "capacity" and options.view == "patients":
        return []
    wards = ", spread over their ward options" if options.risk_plan == "allocation" else ""
    return [
        f"The safe capacity is for patients in the case mix{wards}. A plan with other patients can be unsafe "
        "below it, or safe above it."
    ]


def _safe_capacity(scenario: Scenario) -> Capacity:
    """Refusals grow with the load, so a limit on them is an occupancy ceiling for each unit."""
    units = []
    for unit in scenario.units:
        if unit.has_beds and unit.spaces:
            ceiling = 100 * safe_load(unit.spaces, scenario.options.refused_percent) / unit.spaces
            unit = unit._replace(ceiling_percent=min(unit.ceiling_percent, ceiling))
        units.append(unit)
    return capacity(scenario.with_units(units), maximize="patients")
