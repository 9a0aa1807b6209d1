"""Patients as the hours that they take.

A stay is equally long in each of its wards, so hours can be pooled.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..scenario import Scenario
from ..scenario.profiles import Profile
from ..scenario.units import THEATRES, UnitId

# The units in any of which some hours may be spent, in sorted order. Only wards come several to a pool.
Pool = tuple[UnitId, ...]
Load = dict[Pool, float]


def options_of(scenario: Scenario, profile: Profile) -> tuple[UnitId, ...]:
    """In order of preference."""
    return profile.wards[:1] if scenario.options.first_ward else profile.wards


def pool_of(wards: Iterable[UnitId]) -> Pool:
    return tuple(sorted(wards))


def _one_of_each(scenario: Scenario) -> list[list[tuple[Pool, float]]]:
    return [
        [
            *(((unit,), hours) for unit, hours in each.fixed_hours if hours),
            *([(pool_of(options_of(scenario, each)), each.option_hours)] if each.option_hours else ()),
        ]
        for each in scenario.profiles
    ]


def loads_of(scenario: Scenario, cohorts: Iterable[Mapping[int, float]]) -> list[Load]:
    """Each cohort has so many patients by their sub type's position in `profiles`."""
    takes, loads = scenario.once(_one_of_each), []
    for cohort in cohorts:
        load: Load = defaultdict(float)
        for index, count in cohort.items():
            for pool, hours in takes[index] if count else ():
                load[pool] += count * hours
        loads.append(dict(load))
    return loads


def load_of(scenario: Scenario, by_sub_type: Iterable[float]) -> Load:
    return loads_of(scenario, [dict(enumerate(by_sub_type))])[0]


def emergency_load(scenario: Scenario) -> Load:
    """Their theatre hours are those that they take of the sessions."""
    load = load_of(scenario, scenario.emergencies) | {(THEATRES,): scenario.emergency_session_hours}
    return {pool: hours for pool, hours in load.items() if hours}


def added(*loads: Mapping[Pool, float]) -> Load:
    total: Load = defaultdict(float)
    for load in loads:
        for pool, hours in load.items():
            total[pool] += hours
    return dict(total)
