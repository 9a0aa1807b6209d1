"""The calendar as the simulation follows it."""

import math

import numpy

from ...chance.demand import Season
from ...placement.plan import Plan
from ...scenario import Scenario
from ...scenario.calendar import EMERGENCIES, STAY
from ...scenario.units import UnitId
from ...solving.loads import emergency_load, load_of
from ..years.weeks import USUAL, Changes, Weeks


def seasons_of(plan: Plan) -> tuple[Season, ...]:
    """A closed ward cancels patients on the day, but a closed theatre or resource is not booked."""
    scenario, weeks = plan.scenario, Weeks(plan.scenario)
    needed = load_of(scenario, (count / scenario.weeks for count in plan.by_sub_type))

    def left(week: Scenario, unit: UnitId) -> float:
        return max(0.0, week.units[unit].usable_hours - emergency_load(week).get((unit,), 0.0))

    def season(first: float, changes: Changes) -> Season:
        week, values, parts = weeks.week(changes), dict(changes), {}
        for unit in (unit.id for unit in week.units if not unit.has_beds and changes):
            if usually := min(needed.get((unit,), 0.0), left(weeks.usual, unit)):
                parts[unit] = min(1.0, left(week, unit) / usually)
        booked = [min([1.0, *(parts.get(u, 1.0) for u, n in p.fixed_hours if n)]) for p in scenario.profiles]
        beds = [0, *(unit.spaces for unit in week.units.with_beds)]
        return Season(
            first, beds, values.get(EMERGENCIES, 100) / 100, values.get(STAY, 100) / 100, numpy.array(booked)
        )

    return season(-math.inf, USUAL), *(season(each.first - 1, each.changes) for each in weeks.stretches)
