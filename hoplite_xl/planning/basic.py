"""The basic assessment (section 3.2.1): what one kind of resource would allow if nothing else mattered."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ..placement.earliest import emergencies_in_earliest_wards
from ..placement.plan import Plan
from ..scenario import Scenario
from ..scenario.units import UnitId
from ..solving.overflow import usable_hours
from .capacity import mean_theatre_hours

# By type. None for one that this kind of resource does not limit.
Allowed = list[float | None]


def by_theatre(scenario: Scenario) -> tuple[Allowed, Plan]:
    """Equation (1)."""
    if all(each.sessions is None for each in scenario.types):
        where = "Theatre sessions on the Patient Types sheet"
        raise scenario.lacks(("type", 0, "sessions"), "each type's theatre sessions", where, ".session")
    counts = [
        (each.sessions or 0) * scenario.usable_session_hours / hours if hours else None
        for each, hours in zip(scenario.types, mean_theatre_hours(scenario), strict=True)
    ]
    return counts, emergencies_in_earliest_wards(_in_first_wards(scenario, counts))


def by_beds(scenario: Scenario) -> tuple[Allowed, Plan]:
    """The emergencies go where they take least from the planned patients, who then get what is left."""
    usable = usable_hours(scenario)
    plan = emergencies_in_earliest_wards(_in_first_wards(scenario, _allowed_by(scenario, usable)))
    taken = replace(plan, placed=[[0.0] * len(each) for each in plan.placed]).used_hours
    counts = _allowed_by(scenario, {unit: max(0.0, hours - taken[unit]) for unit, hours in usable.items()})
    return counts, replace(plan, placed=_in_first_wards(scenario, counts).placed, movable={})


def _in_first_wards(scenario: Scenario, counts: Allowed) -> Plan:
    """Equation (3)."""
    pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
    return Plan.in_first_wards(scenario, [(counts[each.type_index] or 0.0) * share for each, share in pairs])


def _allowed_by(scenario: Scenario, hours: Mapping[UnitId, float]) -> Allowed:
    """Equation (2), for wards that types share and for types with several wards."""
    loads: dict[UnitId, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for profile, share in zip(scenario.profiles, scenario.sub_shares, strict=True):
        first = [(profile.wards[0], profile.option_hours)] if profile.option_hours else []
        for ward, each in (*first, *(named[:2] for named in profile.named)) if share else ():
            loads[ward][profile.type_index] += share * each
    case_shares = scenario.case_shares if scenario.has_case_mix else [0.0] * len(scenario.types)
    allowed: dict[int, list[float]] = defaultdict(list)
    for ward, by_type in loads.items():
        total = math.fsum(case_shares[index] * load for index, load in by_type.items())
        for index, load in by_type.items():
            part = case_shares[index] * load / total if total else 1 / len(by_type)
            allowed[index].append(part * hours[ward] / load)
    return [min(allowed[index], default=None) for index in range(len(scenario.types))]
