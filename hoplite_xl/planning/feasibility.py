"""The patients that targets ask for, and the sessions that they need (section 3.2.3)."""

import math
from collections.abc import Sequence

from ..placement.even import within_ceilings
from ..placement.plan import Plan
from ..scenario import Scenario
from ..solving.model import HospitalModel, each_sub_type
from ..solving.program import exceeds
from ..solving.solve import expected
from .targets import Targets, has_targets, targets_of


def require_allocation(scenario: Scenario) -> None:
    if not scenario.allocation:
        raise scenario.lacks(("allocation",), "an allocation", "the Allocation sheet", ".alloc")


def other_than_plan(scenario: Scenario, patients: Sequence[float]) -> Sequence[float] | None:
    """The targets that every other question takes, by sub type, unless they are these patients."""
    usual = targets_of(scenario).in_sub_types(scenario) if has_targets(scenario) else patients
    pairs = zip(usual, patients, strict=True)
    return None if all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-4) for pair in pairs) else usual


def types_with_room(scenario: Scenario, targets: Targets) -> list[int]:
    """Those whose target is above the sum of their sub types'."""
    pairs = zip(targets.by_type, scenario.by_type(targets.in_sub_types(scenario)), strict=True)
    return [index for index, (target, total) in enumerate(pairs) if exceeds(target, total)]


def least_short(scenario: Scenario, targets: Targets) -> tuple[Sequence[float], tuple[str, ...]]:
    """The patients by sub type who meet the targets with the fewest hours lacking, and the solver's notes."""
    least, with_room = targets.in_sub_types(scenario), types_with_room(scenario, targets)
    if not with_room:
        return least, ()
    model = HospitalModel(scenario, each_sub_type(scenario))
    for at, (profile, count) in enumerate(zip(scenario.profiles, least, strict=True)):
        (model.program.keep_above if profile.type_index in with_room else model.program.fix)(at, count)
    for index in with_room:
        model.program.equal(model.of_type[index], targets.by_type[index])
    lacking = {}
    for unit in model.used_units:
        model.give_hours(unit, hours := model.program.variable(), 1.0)
        lacking[hours] = 1.0
    return model.patients_in(expected(model.minimize(lacking))), model.solver.notes


def sessions_for(scenario: Scenario, by_sub_type: Sequence[float]) -> list[float]:
    """By type."""
    pairs = zip(scenario.profiles, by_sub_type, strict=True)
    return scenario.by_type(
        count * each.theatre_hours / scenario.usable_session_hours for each, count in pairs
    )


def at_targets(scenario: Scenario) -> Plan:
    """The targets that every question takes, within the ceilings as far as they go."""
    return within_ceilings(scenario, targets_of(scenario).in_sub_types(scenario))
