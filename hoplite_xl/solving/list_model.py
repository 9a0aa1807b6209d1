"""Waiting lists over stretches of weeks that are alike.

Within a stretch, treating evenly is as good as any other way, as a list that is not negative at either end
is not negative between them. So a stretch needs one week's model, times its length.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..scenario import Options, Scenario
from .fair_shares import just_under
from .model import HospitalModel
from .program import TOLERANCE, Program, Terms
from .solve import Solution, Solver, expected

_DEAR = 1e6


class Queue(NamedTuple):
    """One sub type's list. `sub_type` is its position in `profiles`, and `referrals` are a week's."""

    sub_type: int
    waiting: float
    referrals: float
    sustainable: float


def week_program(week: Scenario, queues: Sequence[Queue], others: Sequence[float]) -> Program:
    """Variable n counts the patients of queue n. The next is for the `others`, who have no queue."""
    cohorts = [*({each.sub_type: 1.0} for each in queues), just_under(others)]
    return HospitalModel(week, cohorts, may_change=True).program


class ListModel:
    """Every list is sustainable at the end of the last stretch, and never negative before. It solves once."""

    def __init__(self, queues: Sequence[Queue], options: Options) -> None:
        self._queues, self._solver, self._program = queues, Solver(options), Program()
        self._lengths: list[int] = []
        self._treated: list[range] = []
        self._lists: list[int] = []

    def add(self, week: Program, fewest: float, most: float | None = None) -> None:
        """A further stretch, of `fewest` weeks or of any length up to `most`."""
        program, count = self._program, len(self._queues)
        columns = [program.variable() for _ in week.low]
        length = columns[count]
        program.low[length], program.high[length] = fewest, fewest if most is None else most
        for terms, low, high in week.rows:
            stretched = {columns[variable]: factor for variable, factor in terms.items()}
            stretched[length] = stretched.get(length, 0.0) - (high if high < math.inf else low)
            (program.at_most if high < math.inf else program.at_least)(stretched, 0.0)
        before, self._lists = self._lists, [program.variable() for _ in self._queues]
        for at, queue in enumerate(self._queues):
            balance = {self._lists[at]: 1.0, columns[at]: 1.0, length: -queue.referrals}
            program.equal(
                balance | {before[at]: -1.0} if before else balance, 0.0 if before else queue.waiting
            )
        self._lengths.append(length)
        self._treated.append(range(columns[0], length))

    def shortest(self) -> int | None:
        """The least that the last stretch can be, rounded up to whole weeks. None if no length will do."""
        found = self._solved({self._lengths[-1]: 1.0})
        return None if found is None else math.ceil(found.objective - TOLERANCE)

    def any_plan(self) -> list[list[float]] | None:
        """For each stretch, the patients a week from each list."""
        found = self._solved({})
        return None if found is None else self._rates(found)

    def steadiest(self, usual: Sequence[float]) -> list[list[float]]:
        """The plan that keeps closest to these patients a week, by the squares of its shares of them."""
        cost: Terms = {}
        squares: Terms = defaultdict(float)
        for length, treated in zip(self._lengths, self._treated, strict=True):
            for variable, rate in zip(treated, usual, strict=True):
                cost[variable] = -2.0 if rate else 0.0
                squares[variable] = 1 / (max(rate, TOLERANCE) * self._program.low[length])
        program, missed = self._finished()
        program.high[missed] = 0.0
        return self._rates(expected(self._solver.minimize_squares(program, cost, squares)))

    def _finished(self) -> tuple[Program, int]:
        """With a variable for how far the lists end above sustainable, in about weeks of their referrals."""
        program = self._program
        missed = program.variable()
        for variable, queue in zip(self._lists, self._queues, strict=True):
            weekly = queue.referrals + queue.waiting / 52
            program.at_most({variable: 1.0, missed: -weekly}, queue.sustainable + TOLERANCE / 2)
        return program, missed

    def _solved(self, cost: Terms) -> Solution | None:
        """Always in HiGHS, as CBC would spend most of its time on reading the model from a file.

        Missing is made dear, not impossible: a proof that there is no plan is slow, and now and then fails.
        """
        from .highs import Highs

        program, missed = self._finished()
        highs = Highs(program, cost | {missed: _DEAR}, self._solver.options.time_limit)
        if len(self._lengths) > 2:
            highs.use_interior_point()
        found = expected(self._solver.checked(program, cost, highs.minimize()))
        return None if found.values[missed] else found

    def _rates(self, found: Solution) -> list[list[float]]:
        pairs = zip(self._lengths, self._treated, strict=True)
        return [[found.values[each] / found.values[length] for each in treated] for length, treated in pairs]
