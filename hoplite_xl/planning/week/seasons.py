"""The calendar as the simulation follows it."""

import math

import numpy

from ...chance.demand import Season
from ...changes.weeks import USUAL, Changes, Weeks
from ...placement.plan import Plan
from ...scenario import Scenario
from ...scenario.units import UnitId
from ...solving.loads import emergency_load, load_of


def seasons_of(plan: Plan) -> tuple[Season, ...]:
    """A closed ward cancels patients on the day, but a closed theatre or resource is not booked."""
    scenario, weeks = plan.scenario, Weeks(plan.scenario)
    planned = [count / scenario.weeks for count in plan.by_sub_type]

    def fitting(week: Scenario, unit: UnitId) -> float:
        """How many times over the plan fits beside the emergencies."""
        left = max(0.0, week.units[unit].usable_hours - emergency_load(week).get((unit,), 0.0))
        return left / needed if (needed := load_of(week, planned).get((unit,))) else 1.0

    def season(first: float, changes: Changes) -> Season:
        week, parts = weeks.week(changes), {}
        for unit in (unit.id for unit in week.units if not unit.has_beds and changes):
            if usually := min(1.0, fitting(weeks.usual, unit)):
                parts[unit] = fitting(week, unit) / usually
        factors = [
            (
                (new.sub_type.emergencies or 0) / (old.sub_type.emergencies or 1),
                new.ward_hours / (old.ward_hours or 1),
                min([1.0, *(parts.get(unit, 1.0) for unit, hours in old.fixed_hours if hours)]),
            )
            for new, old in zip(week.profiles, scenario.profiles, strict=True)
        ]
        return Season(first, [0, *(unit.spaces for unit in week.units.with_beds)], *numpy.array(factors).T)

    return season(-math.inf, USUAL), *(season(each.first - 1, each.changes) for each in weeks.stretches)
