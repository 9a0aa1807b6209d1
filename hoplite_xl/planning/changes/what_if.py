"""A changed hospital's capacity, and what it needs for another's patients: for sweeps and comparisons."""

from collections.abc import Mapping
from typing import NamedTuple

from ...placement.plan import Plan
from ...placement.shortage import emergency_shortage
from ...scenario import ImpossibleError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.units import ICU, THEATRES
from ...scenario.words import fold
from ...solving.limits import Limits
from ..capacity import most_planned
from ..targets import by_sub_mix


class Point(NamedTuple):
    """`limits` has the capacity too.

    It is None if the emergencies leave no room, or the minimums are not met.
    """

    value: float
    second_value: float | None
    emergencies: float
    lacks: str
    limits: Limits | None = None
    has_no_room: bool = False
    solver_notes: tuple[str, ...] = ()

    @property
    def planned(self) -> float | None:
        return self.limits.best if self.limits else None


def point_at(changed: Scenario, value: float, second_value: float | None) -> Point:
    changed = changed.with_options(maximize="patients").keeping_answers()
    point = Point(value, second_value, changed.emergency_patients, str(emergency_shortage(changed)))
    try:
        most = most_planned(changed)
    except ImpossibleError as error:
        return point._replace(has_no_room=isinstance(error, EmergenciesDoNotFit))
    return point._replace(limits=most.limits, solver_notes=most.solver_notes)


class Need(NamedTuple):
    """Theatre sessions a week, and beds in use on average."""

    sessions: float
    icu_beds: float
    ward_beds: float


def need_for(scenario: Scenario, weekly: Mapping[str, float]) -> Need | None:
    """For so many planned patients of each type, and its own emergencies. None if it lacks a type."""
    if not weekly.keys() <= {fold(each.name) for each in scenario.planned_types}:
        return None
    by_type = [weekly.get(fold(each.name), 0.0) * scenario.weeks for each in scenario.types]
    plan = Plan.in_first_wards(scenario, by_sub_mix(scenario, by_type))
    sessions = plan.used_hours[THEATRES] / scenario.usable_session_hours
    return Need(
        *(each / scenario.weeks for each in (sessions, plan.used_hours[ICU] / 168, plan.ward_hours / 168))
    )
