"""The arrivals that a ward or the ICU would refuse, and the capacity that keeps those few."""

from typing import NamedTuple

from ..chance.erlang import beds_needed, erlang_loss, safe_load
from ..placement.plan import Plan
from ..scenario import Scenario
from ..scenario.units import Unit, UnitId
from ..solving.overflow import overflow_of
from ..solving.program import TOLERANCE
from .capacity import Most, most_planned


class Refusals(NamedTuple):
    """`load` is the beds that would be in use on average if nobody were refused."""

    load: float
    percent: float


def _in_beds(plan: Plan, unit: Unit, hours: float) -> float:
    return hours / (unit.hours_per_space or 168 * plan.scenario.weeks) if hours > TOLERANCE else 0.0


def load_in(plan: Plan, unit: Unit) -> float:
    """Outliers ask for a bed twice: in their own ward, and then in the one that takes them."""
    sent = overflow_of(plan.scenario).outlier_hours.get(unit.id, 0.0) if plan.outliers else 0.0
    return _in_beds(plan, unit, plan.used_hours[unit.id] + sent)


def refusals_in(plan: Plan) -> dict[UnitId, Refusals]:
    loads = ((unit, load_in(plan, unit)) for unit in plan.scenario.units.with_beds)
    return {u.id: Refusals(load, 100 * erlang_loss(load, u.open_spaces)) for u, load in loads}


def safe_beds(plan: Plan, unit: Unit, percent: float | None = None) -> int:
    """The fewest that refuse no more than the acceptable share, once each ward holds its own outliers."""
    own = load_in(plan, unit) - _in_beds(plan, unit, plan.hosted_hours.get(unit.id, 0.0))
    return beds_needed(own if own > TOLERANCE else 0.0, percent or plan.scenario.options.refused_percent)


def safe_capacity(scenario: Scenario) -> Most:
    """Refusals grow with the load, so a limit on them is an occupancy ceiling for each unit."""
    units = []
    for unit in scenario.units:
        if unit.has_beds and unit.spaces:
            ceiling = 100 * safe_load(unit.spaces, scenario.options.refused_percent) / unit.spaces
            unit = unit._replace(ceiling_percent=min(unit.ceiling_percent, ceiling))
        units.append(unit)
    return most_planned(scenario.with_options(maximize="patients").with_units(units))


def unsafe_for_emergencies(safe: Most) -> list[UnitId]:
    """The units that refuse too many without any planned patient, which the safe capacity leaves out."""
    overflow = overflow_of(safe.scenario)
    return safe.scenario.units.in_order({*overflow.short_hours, *overflow.outlier_hours})
