"""Emergencies that do not fit their wards, decided once for every question.

First as few hours as can be have no bed, then as few are in outlier wards. Planned patients get the rest.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..scenario import Scenario
from ..scenario.units import UnitId, is_ward
from .loads import Load, Pool, added, emergency_load
from .program import TOLERANCE, exceeds
from .sharing import Shares, Sharing, in_proportion


@dataclass(frozen=True)
class Overflow:
    """Hours go by the unit that the emergencies wanted.

    `full` has the units that emergencies fill, however they are placed, and `load` their hours in the
    others. `away` has the share of each pool's patients who are outliers from each of its wards, and
    `hosts` the wards that take those.
    """

    load: Load
    full: frozenset[UnitId] = frozenset()
    short_hours: dict[UnitId, float] = field(default_factory=dict)
    outlier_hours: dict[UnitId, float] = field(default_factory=dict)
    away: dict[Pool, dict[UnitId, float]] = field(default_factory=dict)
    hosts: dict[UnitId, Pool] = field(default_factory=dict)


def usable_hours(scenario: Scenario) -> dict[UnitId, float]:
    return {unit.id: unit.usable_hours for unit in scenario.units}


def overfull(sharing: Sharing) -> list[UnitId]:
    """The units that are over their room, once those that share hours are equally far over it."""
    usable, stuck = dict(sharing.room), sharing.settle()
    sharing.level([unit for unit in usable if unit in stuck], in_proportion(usable))
    sharing.room = usable
    return [unit for unit in usable if unit in stuck and exceeds(sharing.used[unit], usable[unit])]


def overflow_of(scenario: Scenario) -> Overflow:
    return scenario.once(_overflow)


def _overflow(scenario: Scenario) -> Overflow:
    load, usable = emergency_load(scenario), usable_hours(scenario)
    own = Sharing(load, usable)
    excess = {unit: own.used[unit] - usable[unit] for unit in overfull(own)}
    if not excess:
        return Overflow(load)
    full = {each for unit in excess for pool in own.hours[unit] for each in pool}
    wards = {unit: hours for unit, hours in excess.items() if is_ward(unit)}
    load = _outside(load, full)
    units, outliers, hosts = scenario.units, dict[UnitId, float](), dict[UnitId, Pool]()
    for group, takers in units.hosts.items():
        lacking = {unit: hours for unit, hours in wards.items() if units[unit].group == group}
        pool, wanted = tuple(ward for ward in takers if ward not in full), math.fsum(lacking.values())
        if not (pool and wanted):
            continue
        everyone = Sharing(added(load, {pool: wanted}), usable | dict.fromkeys(full, 0.0))
        stuck = everyone.settle()
        if exceeds(wanted, placed := wanted - everyone.excess(stuck)):
            full |= stuck
            load = _outside(load, full)
        else:
            load, placed = added(load, {pool: wanted}), wanted
        if exceeds(placed, 0):
            # Outlier beds are shared among the group's wards in proportion to what they lack.
            outliers |= {unit: hours * (placed / wanted) for unit, hours in lacking.items()}
            hosts |= dict.fromkeys(lacking, pool)
    outliers = {unit: outliers[unit] for unit in wards if unit in outliers}
    short = {unit: left for unit, hours in excess.items() if (left := hours - outliers.get(unit, 0.0))}
    away = {
        pool: {unit: share * outliers.get(unit, 0.0) / own.used[unit] for unit, share in shares.items()}
        for pool, shares in (own.by_pool().items() if outliers else ())
        if shares.keys() <= wards.keys() and not outliers.keys().isdisjoint(shares)
    }
    return Overflow(load, frozenset(full), short, outliers, away, hosts)


def _outside(load: Mapping[Pool, float], full: set[UnitId]) -> Load:
    return {pool: hours for pool, hours in load.items() if not full.issuperset(pool)}


def room_of(scenario: Scenario) -> dict[UnitId, float]:
    """What planned patients share with the overflow's `load`."""
    return usable_hours(scenario) | dict.fromkeys(overflow_of(scenario).full, 0.0)


def beside_emergencies(
    scenario: Scenario, planned: Mapping[Pool, float], start: Shares | None = None
) -> Sharing:
    return Sharing(added(overflow_of(scenario).load, planned), room_of(scenario), start)


def fits(scenario: Scenario, planned: Mapping[Pool, float], start: Shares | None = None) -> bool:
    """Whether these hours have room beside the emergencies. It asks no solver, so it can check one."""
    sharing = beside_emergencies(scenario, planned, start)
    sharing.room = {unit: hours + TOLERANCE * (1 + hours) for unit, hours in sharing.room.items()}
    return not sharing.settle()
