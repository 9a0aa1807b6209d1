"""The cheapest beds to add, or the fewest to move, with which a hospital holds.

`Relief` proposes each step and a simulation checks it, always on the same patients. As the best of many
tries is partly lucky, the answer is then simulated on others.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy

from ...chance.demand import WEEK, Demand
from ...chance.lengths import Floats, Wholes
from ...scenario import Scenario
from ...scenario.units import UnitId
from ..chosen import chosen_plan
from ..day_units import day_units
from ..week.demand import columns_of, require_sound_week
from ..week.holding import Holding, patience_for
from ..week.seasons import beds_that_follow, trial_of
from .judging import Judge, excesses_of, pooled
from .relief import Relief

_AMPLE = 10_000
_MOST_STEPS, _MOST_MISSES, _MOST_CONFIRMATIONS, _EXCHANGES = 25, 2, 3, 4
# One step is asked to leave at least this part of the excess, as a longer one would be a guess.
_LEFT_BY_A_STEP = 0.35
# Where no beds bring a share within its limit, it is brought to within this part of the limit of its least.
_NEAR_ENOUGH = 0.25
# Between equally good beds, that of the more crowded ward is chosen.
_FOR_CROWDING = 6
_WITHIN_CHANCE = 0.04
# So many units are tried one by one. That ends after this effort, times the patience.
_PROBED, _EFFORT_TO_GROW, _EFFORT_TO_POLISH = 5, 12, 30
# In a small hospital, so many single beds are then tried, on up to so many times the usual runs.
_LAST_TRIES, _LAST_RUNS = 8, 24


class Candidate(NamedTuple):
    """`beds` are those more than today's, by column. Up to 1, `excess` is good enough."""

    beds: Wholes
    holding: Holding
    excess: float


class Found(NamedTuple):
    """`holding` is on patients whom the search never saw, unless its time ran out."""

    beds: dict[UnitId, int]
    holding: Holding
    is_complete: bool


def in_whole_beds(beds: Floats) -> Wholes:
    """Rounded so that their sum is, too."""
    return numpy.diff(beds.cumsum().round(), prepend=0).astype(int)


class BedSearch:
    """The scenario's bookings must not depend on its beds."""

    def __init__(self, scenario: Scenario, judge: Judge, like: "BedSearch | None" = None) -> None:
        """It starts from what a search of a `like` hospital has learnt."""
        require_sound_week(scenario)
        self.scenario, self.judge, self._columns = scenario, judge, columns_of(scenario)
        self._effort_before = judge.effort
        self._trial, units = trial_of(chosen_plan(scenario)), scenario.units.with_beds
        self._today = numpy.array([0, *(each.spaces for each in units)])
        self._costs = numpy.array([1, *(max(each.cost or 0, 1e-9) for each in units)])
        self._most = numpy.array(
            [0, *(min(each.may_add, _AMPLE) * bool(each.hours_per_space) for each in units)], int
        )
        self._least, self._budget = 0 * self._today, math.inf
        self._aims: Floats = numpy.ones(2)
        self._stubborn: Holding | None = None
        self._patience = patience_for(self._trial)
        self.scales: Floats = like.scales.copy() if like else numpy.ones(len(self._today))
        self._probed, self._known = set[int](), dict[tuple[int, ...], Holding]()
        self._follows = beds_that_follow(scenario, self._trial)

    def as_columns(self, beds: Mapping[UnitId, int]) -> Wholes:
        return numpy.array([0, *(beds.get(unit, 0) for unit in self._columns)])

    def by_unit(self, beds: Wholes) -> dict[UnitId, int]:
        return {unit: int(beds[at]) for unit, at in self._columns.items() if beds[at]}

    def tried(self, beds: Wholes, runs: int) -> Candidate:
        def changed(week: Demand) -> Demand:
            after = (week.beds + beds * self._follows.get(id(week), 1)).clip(0)
            return replace(week, beds=after.tolist())

        earlier = self._known.get(key := tuple(beds.tolist()))
        trial = earlier.outcomes.trial if earlier else self._trial.with_each(changed)
        holding = self.judge.tried(self.scenario, trial, runs, earlier)
        if not earlier or runs > earlier.outcomes.runs:
            self._known[key] = holding
        return self._judged(beds, holding)

    def _judged(self, beds: Wholes, holding: Holding) -> Candidate:
        return Candidate(beds, holding, float((excesses_of(holding) / self._aims).max()))

    def _found(self, found: Candidate) -> Found:
        return Found(self.by_unit(found.beds), found.holding, not self.judge.has_run_out)

    def cheapest(
        self,
        start: Mapping[UnitId, int],
        *,
        budget: float | None = None,
        is_thorough: bool = True,
        least: Mapping[UnitId, int] | None = None,
    ) -> Found:
        """`start` is a guess. If no beds will do, these are the cheapest that come about as near as any."""
        runs, self._budget = self.judge.runs, math.inf if budget is None else budget * (1 + 1e-9)
        beds = numpy.minimum(self.as_columns(start), self._most)
        self._least = numpy.minimum(self.as_columns(least or {}), beds)
        if beds @ self._costs > self._budget:
            beds = 0 * beds
        found = self.tried(beds, runs)
        if found.excess > 1:
            self._stubborn = self.tried(self._most, runs // 2).holding
            left = excesses_of(self._stubborn)
            self._aims = numpy.where(left < 1, numpy.maximum(1, left + 0.05), left + _NEAR_ENOUGH)
        probing = _EFFORT_TO_GROW * (is_thorough or 0.3 * (not least))
        found = self._settled(self._judged(beds, found.holding), probing)
        while is_thorough and found.beds.any() and self._may_spend(_EFFORT_TO_POLISH):
            runs = self.judge.enough_runs(found.holding, round(2 * self._patience))
            before = self._settled(self.tried(found.beds, max(runs, found.holding.outcomes.runs)))
            self._probe(before)
            found = self._settled(self._exchanged(before))
            if (found.beds == before.beds).all():
                break
        if self.judge.has_time() and (found.beds.any() or found.excess > 0.5):
            found = self._settled(
                self.tried(found.beds, self.judge.enough_runs(found.holding, 4 if is_thorough else 2))
            )
        if is_thorough and self._patience > 2 and found.beds.any():
            found = self._to_the_last_bed(found)
        return self._found(self._confirmed(found))

    def _to_the_last_bed(self, found: Candidate) -> Candidate:
        """On a large sample, each unit in turn gives up a bed, whatever `Relief` expects of that."""
        runs, tries = self.judge.enough_runs(found.holding, _LAST_RUNS, sharper=2), 0
        if self.judge.has_time():
            found = self.tried(found.beds, runs)
        while found.excess > 1 and self.judge.has_time() and (tries := tries + 1) <= _LAST_TRIES:
            if not (change := self._more(found, self._relief(found))).any():
                return found
            found = self.tried(found.beds + change, runs)
        relief, few = self._relief(found), max(self.judge.runs, runs // 4)
        harms = self._strain(relief.after_each(0 * found.beds, -1)) / self._costs
        for unit in harms.argsort():
            while (
                found.beds[unit] > self._least[unit]
                and self.judge.has_time()
                and (tries := tries + 1) <= _LAST_TRIES
            ):
                fewer = found.beds - (numpy.arange(len(harms)) == unit)
                rise = self.tried(fewer, few).excess - self.tried(found.beds, few).excess
                if found.excess + rise > 1 + _WITHIN_CHANCE or (after := self.tried(fewer, runs)).excess > 1:
                    break
                found = after
        return found

    def loads(self) -> Floats:
        """The beds that each column's own patients fill in a usual week."""
        demand = self._trial.demand
        return numpy.bincount(demand.stays.first_ward, demand.hours, len(demand.beds)) / WEEK

    def fewest_of(self, beds: Mapping[UnitId, int], aim: float) -> dict[UnitId, int]:
        """Of these, the ones that keep it within this part of its limits. It is not confirmed."""
        self._most, self._aims = self.as_columns(beds), numpy.full(2, aim)
        found = self.tried(0 * self._most, self.judge.runs)
        return self._found(self._settled(found)).beds

    def _may_spend(self, effort: float) -> bool:
        return self.judge.has_time() and self.judge.effort - self._effort_before < effort * self._patience

    def _probe(self, found: Candidate) -> None:
        """See what beds really do in the most promising units, and in the most crowded."""
        relief, none = self._relief(found), 0 * found.beds
        worth = self._worth_of_more(found.beds, relief, none)
        crowded = (relief.crowding(none) * (worth > 0)).argsort()[::-1][: _PROBED // 2]
        units = [at for at in dict.fromkeys([*crowded, *worth.argsort()[::-1]]) if worth[at] > 0]
        for unit in units[:_PROBED] if units[1:] else ():
            if not self.judge.has_time():
                break
            change = none.copy()
            change[unit] = min(
                math.ceil(math.sqrt(relief.loads[unit]) / 3), self._most[unit] - found.beds[unit]
            )
            after = self.tried(found.beds + change, found.holding.outcomes.runs)
            strains = (relief.excesses, relief.after(change), excesses_of(after.holding))
            now, expected, seen = (math.log(self._strain(each) + 1e-9) for each in strains)
            # A fall too small to tell from chance leaves it much as it was.
            self.scales[unit] *= min(max((now - seen + 0.02) / (now - expected + 0.02), 0.15), 6)
            self._probed.add(int(unit))
        if self._probed:
            # Or a unit that was never tried would keep its first promise, and get all the beds.
            others = [at for at in range(len(none)) if at not in self._probed]
            self.scales[others] = numpy.median(self.scales[sorted(self._probed)])

    def _relief(self, found: Candidate) -> Relief:
        return Relief(found.holding, self._stubborn, self.scales)

    def _settled(self, found: Candidate, probing_until: float = 0) -> Candidate:
        """Add beds until it is good enough, and then take away those that it can do without."""
        runs, misses = found.holding.outcomes.runs, 0
        for _ in range(_MOST_STEPS):
            if not self.judge.has_time() or misses >= _MOST_MISSES:
                break
            if (is_growing := found.excess > 1) and self._may_spend(probing_until):
                self._probe(found)
            relief = self._relief(found)
            change = self._more(found, relief) if is_growing else self._fewer(found, relief, misses)
            if not change.any():
                break
            after = self.tried(found.beds + change, runs)
            self._learn(found, after, float((relief.after(change) / self._aims).max()))
            if is_growing or after.excess <= 1:
                found = after
            else:
                misses += 1 if abs(change.sum()) > 1 else _MOST_MISSES
        return found

    def _learn(self, before: Candidate, after: Candidate, expected: float) -> None:
        """Beds may do more or less in this hospital than they were thought to."""
        if (
            min(before.excess, after.excess, expected) > 0
            and abs(fall := math.log(expected / before.excess)) > 0.1
        ):
            ratio = min(max(math.log(after.excess / before.excess) / fall, 0.25), 4)
            weights = numpy.where(after.beds == before.beds, 0.3, 0.6)
            self.scales = (self.scales * ratio**weights).clip(0.02, 8)

    def _strain(self, excesses: Floats) -> Floats:
        """One figure for both limits, in which the worse counts most. Its first index is the limit."""
        return numpy.asarray(((excesses.T.clip(0) / self._aims).T ** 4).sum(axis=0) ** 0.25)

    def _worth_of_more(self, beds: Wholes, relief: Relief, change: Wholes) -> Floats:
        gains = self._strain(relief.after(change)) - self._strain(relief.after_each(change, 1))
        may = (beds + change < self._most) & ((beds + change) @ self._costs + self._costs <= self._budget)
        return numpy.asarray(
            gains * may * (gains > 1e-4) * (1 + _FOR_CROWDING * relief.crowding(change)) / self._costs
        )

    def _best_to_add(self, beds: Wholes, relief: Relief, change: Wholes) -> int | None:
        worth = self._worth_of_more(beds, relief, change)
        return int(worth.argmax()) if worth.max() > 0 else None

    def _best_to_take(self, beds: Wholes, relief: Relief, change: Wholes) -> int | None:
        harms = self._strain(relief.after_each(change, -1)) - self._strain(relief.after(change)) + 1e-6
        price = harms * (1 + _FOR_CROWDING * relief.crowding(change - 1)) / self._costs
        # Only so many at once, as the first may be missed far less than the last.
        price[(beds + change <= self._least) | (-change >= 1 + numpy.sqrt(relief.loads) / 2)] = math.inf
        return int(price.argmin()) if price.min() < math.inf else None

    def _more(self, found: Candidate, relief: Relief) -> Wholes:
        change, aim = 0 * found.beds, max(0.99, _LEFT_BY_A_STEP * found.excess)
        while (relief.after(change) / self._aims).max() > aim:
            if (unit := self._best_to_add(found.beds, relief, change)) is None:
                break
            change[unit] += 1
        return change

    def _fewer(self, found: Candidate, relief: Relief, misses: int) -> Wholes:
        """After a miss, half as many. One is tried even if it is expected just to fail."""
        change, taken = 0 * found.beds, list[int]()
        while (unit := self._best_to_take(found.beds, relief, change)) is not None:
            change[unit] -= 1
            if (relief.after(change) / self._aims).max() > (1 if taken else 1 + _WITHIN_CHANCE):
                break
            taken.append(unit)
        return -numpy.bincount(
            numpy.array(taken[: math.ceil(len(taken) / 3**misses)], int), minlength=len(change)
        )

    def _exchange(self, found: Candidate, count: int, *, keeps_cost: bool) -> Wholes:
        """Up to so many beds go from where they do least to where they would do most."""
        relief, change = self._relief(found), 0 * found.beds
        for _ in range(count):
            after = change.copy()
            if (giver := self._best_to_take(found.beds, relief, after)) is None:
                break
            after[giver] -= 1
            if (taker := self._best_to_add(found.beds, relief, after)) is None or change[taker] < 0:
                break
            after[taker] += 1
            is_dearer = keeps_cost and after @ self._costs > 0
            if is_dearer or self._strain(relief.after(after)) >= self._strain(relief.after(change)) - 1e-3:
                break
            change = after
        return change

    def _exchanged(
        self, found: Candidate, tries: int = _EXCHANGES, most_moves: float = math.inf
    ) -> Candidate:
        is_moving = (self._least < 0).any()
        count = max(2, int(found.beds.sum()) // 5, int(self._today.sum()) // 50 * is_moving)
        for _ in range(tries):
            if not self.judge.has_time() or (is_moving and found.excess <= 1):
                break
            if is_moving and self._may_spend(_EFFORT_TO_GROW):
                self._probe(found)
            change = self._exchange(
                found, int(min(count, most_moves - found.beds.clip(0).sum())), keeps_cost=not is_moving
            )
            if not change.any():
                break
            after = self.tried(found.beds + change, found.holding.outcomes.runs)
            strains = [self._strain(excesses_of(each.holding)) for each in (after, found)]
            if strains[0] < strains[1] * (1 - _WITHIN_CHANCE * is_moving):
                found = after
            elif not (count := int(change.clip(0).sum()) // 2):
                break
        return found

    def _confirmed(self, found: Candidate, *, may_change: bool = True) -> Candidate:
        """If other patients show that the search was lucky or unlucky, it goes on from all that is known."""
        good = None
        for left in reversed(range(_MOST_CONFIRMATIONS)):
            if not self.judge.has_time():
                break
            fresh = self.judge.afresh(found.holding.outcomes)
            both = self._judged(found.beds, pooled(found.holding, fresh))
            found, change = self._judged(found.beds, fresh), 0 * found.beds
            is_good = both.excess <= 1 + _WITHIN_CHANCE and (fresh.holds or self._aims.max() > 1)
            if good:
                return found if is_good else good
            if is_good and left == _MOST_CONFIRMATIONS - 1 and both.excess < 1 - 3 * _WITHIN_CHANCE:
                good, change = found, self._fewer(both, self._relief(both), 0)
            elif not is_good:
                worse = both if both.excess > 1 else found
                change = self._more(worse._replace(excess=0), self._relief(worse))
            if not (left and may_change and change.any()):
                break
            found = self.tried(found.beds + change, self.judge.runs)
        return good or found

    def best_moves(self, start: Mapping[UnitId, int]) -> Found:
        """Between wards that are open all week. It stops once the hospital is safely within its limits."""
        scenario, trolleys, forced = self.scenario, day_units(self.scenario), self.as_columns(start)
        wards = [each for each in scenario.units.wards if each.id not in trolleys]
        whole = [each for each in wards if each.hours_per_space >= 168 * scenario.weeks - 1e-6]
        may_move = self.as_columns({each.id: 1 for each in whole}) > 0
        self._least = numpy.where(
            may_move, self.as_columns({e.id: e.fewest - e.spaces for e in whole}), forced
        )
        self._most, self._costs = numpy.where(may_move, self._most, forced), 1 + 0 * self._costs
        found = self.tried(forced, self.judge.runs)
        first = self.tried(forced, self.judge.enough_runs(found.holding, 2))
        most = scenario.options.max_moves
        found = self._exchanged(first, _MOST_STEPS // 2, math.inf if most is None else most)
        found = self._confirmed(found, may_change=False)
        is_better = found.holding.strain < first.holding.strain * (1 - 2 * _WITHIN_CHANCE)
        return self._found(found if is_better else first)
