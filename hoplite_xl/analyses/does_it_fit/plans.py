"""The plan that a question about chance assesses, with its patients in the wards that they would use."""

from typing import NamedTuple

from ...chance.erlang import safe_load
from ...scenario import Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.words import counted
from ...solving.placement import emergencies_alone
from ...solving.plan import Plan
from ...solving.spread import spread
from ..how_many.capacity import capacity
from ..plan_result import PlanResult, period, treated
from ..targets import finest_given
from .check import check
from .fit import fit

_EMERGENCIES_ALONE = "the emergencies alone"
_NAMES = {
    "capacity": "capacity",
    "allocation": "the allocation",
    "targets": "the targets",
    "best-fit": "the best fit",
}


class ChosenPlan(NamedTuple):
    """`name` follows "at" in a sentence."""

    plan: Plan
    name: str
    notes: tuple[str, ...]


def at_plan(result: PlanResult, name: str) -> str:
    """What the headline about a chosen plan opens with."""
    if name == _EMERGENCIES_ALONE:
        return f"With {name} ({counted(result.patients, 'patient')} {period(result.scenario)})"
    return f"At {name} ({treated(result.scenario, result.planned_patients)})"


def unspread_plan(scenario: Scenario) -> ChosenPlan:
    """The plan of the `risk_plan` option. It need not fit."""
    kind = scenario.options.risk_plan
    try:
        result = _result(scenario)
        plan, name, notes = result.plan, _NAMES[kind], list(result.notes)
    except EmergenciesDoNotFit as error:
        plan, name, notes = emergencies_alone(scenario), _EMERGENCIES_ALONE, [f"[!] {error}"]
    if not (scenario.planned_types or kind == "allocation"):
        name = _EMERGENCIES_ALONE
    elif name == _NAMES["capacity"] and not plan.planned:
        notes.append(
            "[!] No planned patient is counted here, as the capacity is zero, so the beds look emptier than "
            "they will be. Assess the best fit or the targets instead (--plan)."
        )
    return ChosenPlan(plan, name, tuple(notes))


def chosen_plan(scenario: Scenario) -> ChosenPlan:
    """The same, with its patients spread over their ward options."""
    kind, (plan, name, notes) = scenario.options.risk_plan, scenario.once(unspread_plan)
    even = spread_safely(plan, planned_too=kind != "allocation")
    if even is not plan:
        who = "Emergencies" if kind == "allocation" else "Patients"
        notes += (f"{who} are spread as evenly as their ward options allow, with more slack in small wards.",)
    return ChosenPlan(even, name, notes)


def spread_safely(plan: Plan, *, planned_too: bool = True) -> Plan:
    """Evenly against the load that each ward can bear with the acceptable share refused."""
    most = plan.scenario.options.refused_percent
    room = {
        at: safe_load(unit.spaces, most) * unit.hours_per_space
        for at, unit in enumerate(plan.scenario.units)
        if unit.kind == "ward"
    }
    return spread(plan, room, planned_too=planned_too)


def _result(scenario: Scenario) -> PlanResult:
    kind = scenario.options.risk_plan
    if kind == "capacity":
        return capacity(scenario, maximize="patients")
    if kind == "best-fit":
        return fit(scenario)
    return check(scenario, against="allocation" if kind == "allocation" else finest_given(scenario))
