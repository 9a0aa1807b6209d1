"""Pooled hours shared out among their units, as a greatest flow.

A linear model would do, but takes a solve for each ward. This takes about as long as the hospital is large.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping

from ..scenario.units import UnitId
from .loads import Pool

# As a share of the largest room or pool: smaller amounts are rounding.
_DUST = 1e-13

# For each pool, its share in each unit, from 0 to 1.
Shares = Mapping[Pool, Mapping[UnitId, float]]
# It divides a total among some units so that they are equally full.
Rooms = Callable[[Collection[UnitId], float], Mapping[UnitId, float]]


class Sharing:
    """`hours[unit][pool]` is what a pool has in a unit, and `used[unit]` their sum. `room` may be changed."""

    def __init__(
        self, load: Mapping[Pool, float], room: Mapping[UnitId, float], start: Shares | None = None
    ) -> None:
        """A `start` that is nearly right saves moves."""
        self.room = dict(room)
        self.hours: dict[UnitId, dict[Pool, float]] = {unit: {} for unit in room}
        self.used = dict.fromkeys(room, 0.0)
        # For each unit, the pools in it that could move to each other unit.
        self._ways: dict[UnitId, dict[UnitId, dict[Pool, None]]] = {unit: {} for unit in room}
        self._neighbours: dict[UnitId, dict[UnitId, None]] = {unit: {} for unit in room}
        self._dust = _DUST * max([*load.values(), *room.values()], default=0.0)
        # Those with least choice go first, and the others to the emptiest, which leaves little to move.
        for pool in sorted(sorted(load), key=len):
            if load[pool] > 0:
                for unit in pool if len(pool) > 1 else ():
                    self._neighbours[unit].update(dict.fromkeys(pool))
                for unit, share in ((start and start.get(pool)) or {max(pool, key=self._spare): 1.0}).items():
                    self._put(unit, pool, share * load[pool])
                    self.used[unit] += share * load[pool]

    def _put(self, unit: UnitId, pool: Pool, hours: float) -> None:
        here, ways = self.hours[unit], self._ways[unit]
        if pool not in here:
            here[pool] = 0.0
            for other in pool:
                if other != unit:
                    ways.setdefault(other, {})[pool] = None
        here[pool] += hours

    def _take_all(self, unit: UnitId, pool: Pool) -> None:
        del self.hours[unit][pool]
        ways = self._ways[unit]
        for other in pool:
            if other != unit:
                del ways[other][pool]
                if not ways[other]:
                    del ways[other]

    def _spare(self, unit: UnitId) -> float:
        return self.room[unit] - self.used[unit]

    def excess(self, units: Iterable[UnitId]) -> float:
        return math.fsum(max(0.0, -self._spare(unit)) for unit in units)

    def settle(self, units: Collection[UnitId] | None = None) -> set[UnitId]:
        """Move what is over these units' room to others of them.

        Returns those that are overfull together: all that lies in them has nowhere else to go.
        """
        units = dict.fromkeys(self.room if units is None else units)
        while self._pass_on(units):
            pass
        return self.reached_from([unit for unit in units if self._spare(unit) < -self._dust], units)

    def reached_from(self, sources: Iterable[UnitId], among: Collection[UnitId]) -> set[UnitId]:
        """These units, and all that their hours could move to, directly or by moving others."""
        found = set(reached := list(sources))
        for unit in reached:
            reached += (new := [other for other in self._ways[unit] if other not in found and other in among])
            found.update(new)
        return found

    def _pass_on(self, units: Collection[UnitId]) -> bool:
        """Each excess moves towards the nearest room, the furthest first. Returns whether any could."""
        room, used, dust, ways = self.room, self.used, self._dust, self._ways
        over = {unit for unit in units if used[unit] - room[unit] > dust}
        steps = {unit: 0 for unit in units if room[unit] - used[unit] > dust} if over else {}
        nearest_first, unseen = list(steps), len(over)
        for taker in nearest_first:
            for giver in self._neighbours[taker] if unseen else ():
                if giver not in steps and taker in ways[giver] and giver in units:
                    steps[giver] = steps[taker] + 1
                    nearest_first.append(giver)
                    unseen -= giver in over
        for giver in reversed(nearest_first):
            if used[giver] - room[giver] > dust:
                for taker in [unit for unit in ways[giver] if steps.get(unit, math.inf) < steps[giver]]:
                    most = room[taker] - used[taker] if not steps[taker] else math.inf
                    self._move(giver, taker, min(used[giver] - room[giver], most))
        return unseen < len(over)

    def _move(self, giver: UnitId, taker: UnitId, most: float) -> None:
        given, left = self.hours[giver], most
        for pool in list(self._ways[giver].get(taker, ())) if most > 0 else ():
            if (hours := given[pool]) <= left + self._dust / 8:
                self._take_all(giver, pool)
            else:
                given[pool], hours = hours - left, left
            self._put(taker, pool, hours)
            if (left := left - hours) <= 0:
                break
        self.used[giver] -= most - left
        self.used[taker] += most - left

    def level(self, units: Collection[UnitId], rooms: Rooms) -> None:
        """Leave the fullest unit as empty as it can be, then the next fullest, and so on (Fujishige, 1980).

        Units that cannot get down to an equal share are levelled on their own, and so are the others.
        Each unit's hours are then the only best ones.
        """
        parts = [list(units)]
        while parts:
            if len(part := parts.pop()) > 1:
                self.room.update(rooms(part, math.fsum(self.used[unit] for unit in part)))
                overfull = self.settle(part)
                if 0 < len(overfull) < len(part):
                    parts += [[u for u in part if u in overfull], [u for u in part if u not in overfull]]

    def by_pool(self) -> Shares:
        found: dict[Pool, dict[UnitId, float]] = defaultdict(dict)
        for unit, pools in self.hours.items():
            for pool, hours in pools.items():
                found[pool][unit] = hours
        totals = {pool: math.fsum(units.values()) for pool, units in found.items()}
        return {pool: {u: hours / totals[pool] for u, hours in found[pool].items()} for pool in found}


def in_proportion(sizes: Mapping[UnitId, float]) -> Rooms:
    """Rooms for `level`. Units of no size get hours only where none has a size."""

    def rooms(units: Collection[UnitId], total: float) -> dict[UnitId, float]:
        size = math.fsum(sizes[unit] for unit in units)
        return {unit: total * (sizes[unit] / size if size else 1 / len(units)) for unit in units}

    return rooms
