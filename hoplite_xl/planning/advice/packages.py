"""The cheapest package of options that reaches a goal and holds.

The mean model says which packages can book the patients, and `guessed` which may hold. The cheapest such is
simulated, until none is left that is cheaper than one that held on other patients too.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy

from ... import progress
from ...chance.lengths import Floats
from ...changes.packages import Option, with_taken
from ...changes.vocabulary import DELAYS, ESCALATION, LEAVE_EARLIER, OUTLIERS, SPACES, STAY
from ...scenario import InputError, Scenario
from ...scenario.options import PackageGoal
from ...scenario.units import UnitId
from ..chosen import chosen_plan
from ..packages.clashes import Clashes
from ..week.demand import require_sound_week
from ..week.holding import Holding, patience_for
from ..week.seasons import trial_of
from .beds import BedSearch, Found
from .bookings import Booking, booked_for, booking_for
from .effects import Taken, guessed, packages_near
from .judging import Judge, as_it_stands, excesses_of, pooled

_OF_BEDS_ALONE = STAY, DELAYS, ESCALATION, LEAVE_EARLIER, OUTLIERS
# In simulations. Building a package's weeks takes about half of one.
_MOST_EFFORT, _TO_BUILD = 75, 0.5
# The search grows more hopeful about what it has not tried, by so many standard deviations.
_HOPES = 0, 1, 2, 3
# Between these excesses a package gets more runs, and within this part of the best it is as near.
_CLOSE, _AS_NEAR = (0.75, 1.3), 0.08
_JUST_MISSED = 1.15
# Of several near misses one may pass by luck, so a package must pass by this much.
_FOR_LUCK = 0.02


class Tried(NamedTuple):
    taken: Taken
    cost: float
    booking: Booking
    holding: Holding

    @property
    def excess(self) -> float:
        return float(excesses_of(self.holding).max())

    @property
    def distance(self) -> float:
        return float(_distance(excesses_of(self.holding)))


def _distance(excesses: Floats) -> Floats:
    """1 within both limits, and more by as much as each is exceeded. The first index is the limit."""
    return numpy.asarray(1 + (excesses - 1).clip(0).sum(axis=0))


class HeldPackageSearch:
    """`chosen` is the cheapest, or else the nearest, and `gap` has the beds that the nearest lacks."""

    def __init__(self, scenario: Scenario, options: Sequence[Option], goal: PackageGoal) -> None:
        self.today, self._options, self._goal = booked_for(goal, scenario), options, goal
        self._costs = numpy.array([each.yearly_cost or 0.0 for each in options])
        self._judge, self._booking_with = Judge(scenario, 3 * len(options) + 5), cache(self._booking)
        self._bearing = {at for at, each in enumerate(options) if self._bears_on_booking(each)}
        self.tried: dict[Taken, Tried] = {}
        self.clashes = Clashes(self.today, options)
        # The cheapest that has held on other patients, and the cheapest that seems to hold.
        self._best: Tried | None = None
        self._leading: Tried | None = None
        self.gap: Found | None = None
        self._part, self._patience = self._most_booked(), 1.0
        self._search()
        self.chosen = self._best or self._nearest()
        self.is_complete = not self._judge.has_run_out

    def _bears_on_booking(self, option: Option) -> bool:
        subjects = (each.what_if.subject for each in option.changes)
        return not all(
            each.kind in _OF_BEDS_ALONE
            or (each.kind == SPACES and self.today.units[UnitId(each.name)].has_beds)
            for each in subjects
        )

    @property
    def near_miss(self) -> Tried | None:
        """The cheapest that beats the best and stayed within the limits, but with too little in hand."""
        cost = self._best.cost if self._best else -math.inf
        near = (self.tried[taken] for taken in sorted(self._refuted))
        return min((e for e in near if e.cost < cost and e.holding.holds), key=lambda e: e.cost, default=None)

    def _with(self, taken: Taken) -> Scenario:
        return (
            with_taken(self.today, [self._options[at] for at in taken]).keeping_answers()
            if taken
            else self.today
        )

    def hospital(self, taken: Taken) -> Scenario:
        """With these options, and the targets that the goal then needs."""
        return self._booked(taken).put_in(self._with(taken), is_as_today=self._goal == "hold")

    def _booked(self, taken: Taken) -> Booking:
        return self._booking_with(tuple(at for at in taken if at in self._bearing))

    def _booking(self, taken: Taken) -> Booking:
        try:
            return booking_for(self._goal, self._with(taken), self.today)
        except InputError as error:
            if not taken:
                raise
            self.clashes.note(taken, error)
            return Booking({}, -1.0)

    def _most_booked(self) -> float:
        """The part of the goal that a package must book: all, or as much as any is found to."""
        best: Taken = ()
        for start in ((), tuple(sorted(self._bearing))):
            own = start
            while not self._booked(own).reaches:
                others = [own, *(tuple(sorted({*own} ^ {at})) for at in self._bearing)]
                if (better := max(others, key=lambda each: round(self._booked(each).part, 6))) == own:
                    break
                own = better
            best = max(best, own, key=lambda each: self._booked(each).part)
            if self._booked(best).reaches:
                break
        self._start = best
        return self._booked(best).part

    def _may_try(self, taken: Taken) -> bool:
        if taken in self.tried or self.clashes.rule_out(taken):
            return False
        booking = self._booked(taken)
        return booking.reaches or booking.part >= self._part - 1e-6

    def _may_go_on(self) -> bool:
        return (
            self._judge.has_time()
            and self._judge.effort + _TO_BUILD * len(self.tried) < _MOST_EFFORT * self._patience
        )

    def _try(self, taken: Taken, *, is_probe: bool = False) -> None:
        try:
            require_sound_week(hospital := self.hospital(taken))
            trial = trial_of(chosen_plan(hospital))
        except InputError as error:
            if not taken:
                raise
            return self.clashes.note(taken, error)
        self._patience = patience_for(trial)
        judge, cost = self._judge, math.fsum(self._costs[list(taken)])
        holding = judge.tried(hospital, trial, judge.runs // (1 + is_probe))
        found = Tried(taken, cost, self._booked(taken), holding)
        is_wanted = found.booking.reaches and not (self._best and self._best.cost <= cost)
        # One jam in a few runs can make a good package look bad, but then not clearly so.
        if is_wanted and found.excess > _CLOSE[0] and (found.excess < _CLOSE[1] or holding.verdict != "no"):
            found = found._replace(
                holding=judge.tried(
                    hospital, trial, judge.enough_runs(holding, round(1 + 2 * self._patience)), holding
                )
            )
        self.tried[taken] = found
        if is_wanted and found.excess <= 1:
            self._leading = min(self._leading or found, found, key=lambda each: each.cost)
        return None

    def _confirm(self, found: Tried) -> None:
        """On other patients, unless the time is up."""
        is_close = found.excess > _CLOSE[0]
        fresh = (
            self._judge.afresh(found.holding.outcomes, is_close=is_close)
            if self._judge.has_time()
            else found.holding
        )
        self.tried[found.taken] = both = found._replace(holding=pooled(found.holding, fresh))
        if fresh.holds and both.excess <= 1 - _FOR_LUCK:
            self.tried[found.taken] = self._best = found._replace(holding=fresh)
        else:
            self._refuted.add(found.taken)
        passed = (
            e
            for e in self.tried.values()
            if e.booking.reaches and e.excess <= 1 and e.taken not in self._refuted
        )
        self._leading = min((*passed, *filter(None, [self._best])), key=lambda e: e.cost, default=None)

    def _search(self) -> None:
        self._refuted, count = set[Taken](), len(self._options)
        if (booking := self._booked(())).reaches:
            with progress.part(0, 0):
                self.tried[()] = today = Tried((), 0.0, booking, as_it_stands(self.hospital(())))
            self._best = self._leading = today if today.holding.holds else None
            if self._best and self._costs.min() >= 0:
                return
        flips = [tuple(sorted({*self._start} ^ {at})) for at in range(count)]
        for at, taken in enumerate([self._start, tuple(range(count)), *flips]):
            if self._may_try(taken) and (not self.tried or self._may_go_on()):
                self._try(taken, is_probe=at > 1)
        while True:
            for hope in _HOPES:
                while self._may_go_on() and (proposed := self._proposed(hope)) is not None:
                    self._try(proposed)
            if self._leading and not (self._best and self._best.taken == self._leading.taken):
                self._confirm(self._leading)
            elif self._may_go_on() and (unlucky := self._just_missed()):
                self._confirm(unlucky)
            else:
                return

    def _just_missed(self) -> Tried | None:
        """The cheapest that may have failed by chance, and would beat the best."""
        cost = self._best.cost if self._best else math.inf
        near = (
            each
            for each in self.tried.values()
            if each.taken and each.taken not in self._refuted and each.booking.reaches
            if each.cost < cost and each.excess < _JUST_MISSED
        )
        return min(near, key=lambda each: each.cost, default=None)

    def _guesses(self, hope: float) -> tuple[Floats, Floats]:
        centre = self._leading or min(self.tried.values(), key=lambda each: each.distance)
        packages = packages_near(centre.taken, len(self._options))
        excesses = {taken: excesses_of(each.holding) for taken, each in self.tried.items()}
        return packages, _distance(guessed(excesses, packages, hope))

    def _proposed(self, hope: float) -> Taken | None:
        """The cheapest that may hold. Until one does, the cheapest that may come about as near as any has."""
        packages, distances = self._guesses(hope)
        costs = packages @ self._costs
        if self._leading:
            may = (distances <= 1) & (costs < self._leading.cost - 1e-9)
        else:
            near = self._as_near()
            may = (distances <= max(1, near.distance * (1 - _AS_NEAR))) | (
                (distances <= max(1, near.distance)) & (costs < near.cost - 1e-9) & (hope == 0)
            )
        for at in numpy.flatnonzero(may)[numpy.lexsort((distances[may], costs[may]))]:
            if not self._judge.has_time():
                break
            if self._may_try(taken := tuple(numpy.flatnonzero(packages[at]).tolist())):
                return taken
        return None

    def _as_near(self) -> Tried:
        """The cheapest that comes about as near as any."""
        least = min(each.distance for each in self.tried.values())
        near = (each for each in self.tried.values() if each.distance <= least * (1 + _AS_NEAR))
        return min(near, key=lambda each: (each.cost, len(each.taken)))

    def _nearest(self) -> Tried:
        found, judge = self._as_near(), self._judge
        if judge.has_time():
            self.tried[found.taken] = found = found._replace(holding=judge.afresh(found.holding.outcomes))
        if not found.holding.holds and judge.has_time():
            self.gap = BedSearch(self.hospital(found.taken), judge).cheapest({}, is_thorough=False)
        return found
