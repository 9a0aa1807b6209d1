"""The packages of options that no cheaper one matches, by branch and bound, the cheapest branch first.

A branch is left only on proof: its bound is the hospital with every helpful change of its open options and
none of their harmful ones. An option whose direction cannot be known is decided before any bound is taken.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from time import monotonic
from typing import NamedTuple

from ... import progress
from ...changes.hospital import changed
from ...changes.packages import Option, values_of, with_options
from ...changes.vocabulary import (
    DELAYS,
    EMERGENCIES,
    ESCALATION,
    EXTRA_SESSIONS_ON,
    LEAVE_EARLIER,
    OPERATIONS,
    SETTING,
    SPACES,
    STAY,
)
from ...changes.what_ifs import WhatIf
from ...scenario import InputError, Scenario
from .clashes import Clashes
from .goals import Goal

MOST_OPTIONS = 20
_LESS_HELPS = (EMERGENCIES, STAY, OPERATIONS, DELAYS, "turnaround_minutes")
_SAME = 1e-6


class Package(NamedTuple):
    """`taken` has the options' positions."""

    cost: float
    score: float
    taken: tuple[int, ...]


def _direction(what_if: WhatIf) -> int:
    """1 if more never does harm, -1 if less never does, and 0 if either may."""
    kind, name, _ = what_if.subject
    return (
        -1
        if (name if kind == SETTING else kind) in _LESS_HELPS
        else int(kind in (SPACES, SETTING, LEAVE_EARLIER, ESCALATION, EXTRA_SESSIONS_ON))
    )


class PackageSearch:
    def __init__(self, scenario: Scenario, options: Sequence[Option], goal: Goal) -> None:
        self._scenario, self._options, self._goal = scenario.with_options(solver="highs"), options, goal
        self._costs = [each.yearly_cost or 0.0 for each in options]
        self._scores: dict[Hashable, float] = {}
        self._but_for_spaces = lru_cache(200)(
            lambda changes: with_options(self._scenario, [Option("", changes)])
        )
        self._tried: list[Package] = []
        self._deadline = monotonic() + scenario.options.time_limit
        self.clashes = Clashes(self._scenario, options)
        self.is_complete = self._search()

    @property
    def frontier(self) -> list[Package]:
        """The cheapest first. Each scores more than the one before."""
        found: list[Package] = []
        for each in sorted(
            self._tried, key=lambda p: (round(p.cost, 6), -round(p.score, 6), len(p.taken), p.taken)
        ):
            if not found or self._is_better(each.score, found[-1].score):
                found.append(each)
        return found

    def _is_better(self, score: float, than: float) -> bool:
        return score > than + _SAME or self._goal.is_met(score) > self._goal.is_met(than)

    def _score(self, options: Iterable[Option]) -> float:
        options = list(options)
        values, changes = values_of(options), [each for option in options for each in option.changes]
        if (
            key := (frozenset(values.items()), *(each for each in changes if each.season))
        ) not in self._scores:
            if any(each.season for each in changes):
                hospital = with_options(self._scenario, options)
            else:  # packages that differ only in their beds share the work on their patients
                others = tuple(each for each in changes if each.what_if.subject.kind != SPACES)
                spaces = {each.subject: n for each, n in values.items() if each.subject.kind == SPACES}
                hospital = changed(self._but_for_spaces(others), spaces).with_spaces_in()
            with progress.shown_by(lambda _: None):
                self._scores[key] = self._goal.score(hospital.keeping_answers())
        return self._scores[key]

    def _try(self, taken: Iterable[int]) -> float:
        taken = tuple(sorted(taken))
        try:
            score = self._score(self._options[at] for at in taken)
        except InputError as error:
            if not taken:
                raise
            self.clashes.note(taken, error)
            return -math.inf
        self._tried.append(Package(math.fsum(self._costs[at] for at in taken), score, taken))
        return score

    def _bound(self, taken: Sequence[int], undecided: Sequence[int]) -> float:
        changes = [change for at in undecided for change in self._options[at].changes]
        if not all(_direction(each.what_if) for each in changes):
            return math.inf
        helpful = Option("", tuple(each for each in changes if _direction(each.what_if) * each.by > 0))
        try:
            return self._score([*(self._options[at] for at in taken), helpful])
        except InputError:
            return math.inf

    def _search(self) -> bool:
        costs, count = self._costs, len(self._options)
        is_known = [all(_direction(each.what_if) for each in option.changes) for option in self._options]
        order = sorted(range(count), key=lambda at: (is_known[at], -abs(costs[at])))
        self._try(())
        self._start_from_all(order)
        least = math.fsum(min(0.0, cost) for cost in costs)
        branches: list[tuple[float, int, tuple[int, ...]]] = [(least, 0, ())]
        best, span = -math.inf, math.fsum(map(abs, costs)) or 1.0
        while branches:
            if monotonic() > self._deadline:
                return False
            cost, depth, taken = heappop(branches)
            progress.report((cost - least) / span)
            if -depth == count:
                best = max(best, self._try(taken))
            elif self._is_better(self._bound(taken, order[-depth:]), best):
                at = order[-depth]
                heappush(branches, (cost - min(0.0, costs[at]), depth - 1, taken))
                heappush(branches, (cost + max(0.0, costs[at]), depth - 1, (*taken, at)))
        return True

    def _start_from_all(self, order: Sequence[int]) -> None:
        """So that a search that is stopped has a good answer: drop each option that is not needed."""
        taken, score = set(order), self._try(order)
        for at in order:
            if monotonic() > self._deadline:
                return
            without = self._try(taken - {at})
            if without > score or (self._costs[at] > 0 and without >= min(score, self._goal.enough)):
                taken, score = taken - {at}, without
