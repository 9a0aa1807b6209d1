"""Patients spread as evenly as their ward options allow. Each ward's hours are then the only such."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..chance.erlang import safe_load
from ..collector import collector_paused
from ..scenario import Scenario
from ..scenario.units import ANY_WARD, UnitId
from ..solving.loads import Load, Pool, added, load_of, options_of, pool_of
from ..solving.overflow import overflow_of, overfull, usable_hours
from ..solving.program import exceeds
from ..solving.sharing import Sharing
from .plan import Away, Placed, Plan


def evenly(scenario: Scenario, planned: Sequence[float]) -> Plan:
    """The ward that is nearest the load that it can safely bear is as far from it as can be, then the next.

    No ward goes over its ceiling that need not. Those that must are equally far over.
    """
    return _spread(Plan.in_first_wards(scenario, planned), planned_may_move=True, is_even=True)


def within_ceilings(scenario: Scenario, planned: Sequence[float]) -> Plan:
    """With the shortage of `evenly`, for less work. Wards with room are filled in no special order."""
    return _spread(Plan.in_first_wards(scenario, planned), planned_may_move=True, is_even=False)


def emergencies_around(plan: Plan) -> Plan:
    """The planned patients stay where they are, and the emergencies are spread evenly."""
    return _spread(plan, planned_may_move=False, is_even=True)


@collector_paused()
def _spread(plan: Plan, *, planned_may_move: bool, is_even: bool) -> Plan:
    scenario, overflow = plan.scenario, overflow_of(plan.scenario)
    planned = load_of(scenario, plan.by_sub_type) if planned_may_move else plan.planned_load
    planned = {pool: hours for pool, hours in planned.items() if scenario.units[pool[0]].kind == "ward"}
    away, load, sharing, short = _shared(scenario, planned, ())
    # A bed more in a ward goes to its outliers first. So if planned patients need it, those are short too.
    usable = usable_hours(scenario)
    wanted = {
        ward
        for ward in overflow.outlier_hours
        if exceeds(sharing.used[ward], usable[ward] + overflow.short_hours.get(ward, 0.0))
    }
    while more := {ward for pool in overflow.away if not wanted.isdisjoint(pool) for ward in pool} - wanted:
        wanted |= more
    if wanted:
        away, load, sharing, short = _shared(scenario, planned, wanted)
    if is_even:
        sharing.level([ward for ward in sharing.room if ward not in short], _Bearable(scenario).rooms)
    shares = sharing.by_pool()

    def placed(counts: Sequence[float]) -> Placed:
        found = []
        for profile, count in zip(scenario.profiles, counts, strict=True):
            own = count and profile.option_hours and shares.get(pool_of(options_of(scenario, profile)))
            first = [count] + [0.0] * (len(profile.wards) - 1)
            found.append([count * own.get(ward, 0.0) for ward in profile.wards] if own else first)
        return found

    at_home, outliers = list(scenario.emergencies), dict[Away, float]()
    for (at, own, _, hosts), count in away.items():
        at_home[at] = max(0.0, at_home[at] - count * (own == ANY_WARD))
        outliers |= {Away(at, own, ward): count * part for ward, part in shares.get(hosts, {}).items()}
    return replace(
        plan,
        placed=placed(plan.by_sub_type) if planned_may_move else plan.placed,
        emergencies_placed=placed(at_home),
        outliers=outliers,
        movable=load,
    )


class _Leaving(NamedTuple):
    """A sub type's emergencies who wanted a named ward, or ANY_WARD, which is `own`, and go to `hosts`."""

    sub_type: int
    wanted: UnitId
    own: Pool
    hosts: Pool


def _outliers(scenario: Scenario, kept_home: Collection[UnitId]) -> dict[_Leaving, float]:
    overflow, found = overflow_of(scenario), defaultdict[_Leaving, float](float)
    for at, profile in enumerate(scenario.profiles if overflow.away else ()):
        pools: dict[UnitId, Pool] = {each.ward: (each.ward,) for each in profile.named}
        pools |= {ANY_WARD: pool_of(options_of(scenario, profile))} if profile.option_hours else {}
        for wanted, own in pools.items() if (count := scenario.emergencies[at]) else ():
            for ward, part in overflow.away.get(own, {}).items():
                if part and ward not in kept_home:
                    found[_Leaving(at, wanted, own, overflow.hosts[ward])] += count * part
    return found


def _shared(
    scenario: Scenario, planned: Load, kept_home: Collection[UnitId]
) -> tuple[dict[_Leaving, float], Load, Sharing, set[UnitId]]:
    """The outliers, all hours in the wards, how they are shared, and the wards that are short."""
    away, load = _outliers(scenario, kept_home), load_of(scenario, scenario.emergencies)
    for (at, wanted, own, hosts), count in away.items():
        hours = count * scenario.profiles[at].hours_in(wanted)
        load[own] = left if exceeds(left := load[own] - hours, 0) else 0.0
        load[hosts] = load.get(hosts, 0.0) + hours
    room = {ward.id: ward.usable_hours for ward in sorted(scenario.units.wards)}
    load = {pool: hours for pool, hours in added(planned, load).items() if pool[0] in room and hours}
    sharing = Sharing(load, room)
    return away, load, sharing, set(overfull(sharing))


class _Bearable:
    """The hours that each ward can bear with the acceptable share refused, and its usable ones."""

    def __init__(self, scenario: Scenario) -> None:
        most, wards = scenario.options.refused_percent, scenario.units.wards
        self._safe = {ward.id: safe_load(ward.spaces, most) * ward.hours_per_space for ward in wards}
        self._usable = {ward.id: ward.usable_hours for ward in wards}

    def rooms(self, wards: Collection[UnitId], total: float) -> Mapping[UnitId, float]:
        """The same share of each one's safe hours, except for those that reach their ceiling first."""
        found = dict.fromkeys(wards, 0.0)
        open_wards = sorted(
            (w for w in wards if self._safe[w]), key=lambda w: self._usable[w] / self._safe[w]
        )
        safe = sum(self._safe[ward] for ward in open_wards)
        for ward in open_wards:
            found[ward] = min(self._usable[ward], total * self._safe[ward] / max(safe, self._safe[ward]))
            total, safe = total - found[ward], safe - self._safe[ward]
        return found
