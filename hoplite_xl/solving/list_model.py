"""Waiting lists over stretches of weeks that are alike.

Within a stretch, treating evenly is as good as any other way, as a list that is not negative at either end
is not negative between them. So a stretch needs one week's model, times its length.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from ..scenario import Options, Scenario
from .loads import Load
from .model import Cohort, HospitalModel
from .program import TOLERANCE, Program, Terms
from .solve import Solution, Solver, expected

_DEAR = 1e6


class Queue(NamedTuple):
    """One list, whose patients are of sub types in these shares. `referrals` are a week's."""

    sub_types: Cohort
    waiting: float
    referrals: float
    sustainable: float


def week_program(
    week: Scenario,
    queues: Sequence[Queue],
    held: Load,
    most: Mapping[int, float],
    least: Sequence[float] = (),
) -> Program:
    """Variable n counts the patients of queue n. The next is for the hours that are `held` for others.

    `most` has the patients that a type may get, and `least` those that each sub type must.
    """
    # What filled one model to the brim surely fits the next if it is a little less.
    others = {pool: hours * (1 - TOLERANCE) for pool, hours in held.items()}
    model = HospitalModel(week, (each.sub_types for each in queues), [others])
    for index, count in most.items():
        model.program.at_most(model.of_type[index], count)
    for variable, each in enumerate(queues) if least else ():
        if count := max(least[at] / share for at, share in each.sub_types.items()):
            model.program.at_least({variable: 1.0}, count * (1 - TOLERANCE))
    return model.program


class _Part(NamedTuple):
    """Weeks that are alike, and how few and how many there may be."""

    week: Program
    fewest: float
    most: float


class _Found(NamedTuple):
    """For each part, its weeks and its patients a week from each list."""

    lengths: list[float]
    rates: list[list[float]]


class ListModel:
    """Every list is sustainable at the end of the last stretch, and never negative before."""

    def __init__(self, queues: Sequence[Queue], options: Options) -> None:
        self._queues, self._solver = queues, Solver(options)
        self._stretches: list[_Part] = []

    def add(self, week: Program, fewest: float, most: float | None = None) -> None:
        """A further stretch, of `fewest` weeks. The last may be of any length up to `most`."""
        self._stretches.append(_Part(week, fewest, fewest if most is None else most))

    def shortest(self, *, exact: bool = True) -> int | None:
        """The least that the last stretch can be, rounded up to whole weeks. None if no length will do.

        Unless it is `exact` it may be too short, as patients may be treated before they are referred.
        """
        found = self._solved(lambda chain: chain.shortest(self._solver), exact=exact)
        return None if found is None else math.ceil(found.lengths[-1] - TOLERANCE)

    def any_plan(self) -> list[list[float]] | None:
        """For each stretch, the patients a week from each list."""
        found = self._solved(lambda chain: chain.shortest(self._solver))
        return None if found is None else found.rates

    def steadiest(self, usual: Sequence[float]) -> list[list[float]] | None:
        """The plan that keeps closest to these patients a week, by the squares of its shares of them."""
        found = self._solved(lambda chain: chain.steadiest(self._solver, usual))
        return None if found is None else found.rates

    def _solved(self, solve: Callable[["_Chain"], _Found | None], *, exact: bool = True) -> _Found | None:
        """First with like weeks together, whatever their order: exact if no list then goes negative."""
        stretches = self._stretches
        merged = {id(each.week): _Part(each.week, 0, 0) for each in stretches}
        for week, fewest, most in stretches:
            merged[id(week)] = _Part(week, merged[id(week)].fewest + fewest, merged[id(week)].most + most)
        if len(merged) < len(stretches):
            found = solve(_Chain(self._queues, list(merged.values()), in_order=False))
            if found is None:
                return None
            lengths = [each.fewest for each in stretches[:-1]]
            lengths.append(math.fsum(found.lengths) - math.fsum(lengths))
            rates = dict(zip(merged, found.rates, strict=True))
            found = _Found(lengths, [rates[id(each.week)] for each in stretches])
            if not exact or self._stays_positive(found):
                return found
        return solve(_Chain(self._queues, stretches, in_order=True))

    def _stays_positive(self, found: _Found) -> bool:
        for at, queue in enumerate(self._queues):
            changes = (weeks * (queue.referrals - rates[at]) for weeks, rates in zip(*found, strict=True))
            if min(accumulate(changes, initial=queue.waiting)) < -TOLERANCE:
                return False
        return True


class _Chain:
    """The parts in one program. Unless they are `in_order`, a list may be negative between them."""

    def __init__(self, queues: Sequence[Queue], parts: Sequence[_Part], *, in_order: bool) -> None:
        self._program = program = Program()
        self._lengths: list[int] = []
        self._treated: list[range] = []
        # Each list is a variable, or else its first size, less what has been taken off it since.
        taken: list[Terms] = [{} for _ in queues]
        sizes = [each.waiting for each in queues]
        for part in parts:
            self._add(part, len(queues))
            for at, (queue, treated) in enumerate(zip(queues, self._treated[-1], strict=True)):
                taken[at] |= {treated: 1.0, self._lengths[-1]: -queue.referrals}
                if in_order or part is parts[-1]:
                    left = program.variable()
                    program.equal(taken[at] | {left: 1.0}, sizes[at])
                    taken[at], sizes[at] = {left: -1.0}, 0.0
        # How far the lists end above sustainable, in about weeks of their referrals.
        self._missed = program.variable()
        for terms, queue in zip(taken, queues, strict=True):
            weekly = queue.referrals + queue.waiting / 52
            program.at_least(terms | {self._missed: weekly}, -queue.sustainable - TOLERANCE / 2)

    def _add(self, part: _Part, count: int) -> None:
        """A week's rows, with their limits times the part's length."""
        program = self._program
        columns = [program.variable() for _ in part.week.low]
        length = columns[count]
        program.keep_above(length, part.fewest)
        program.keep_below(length, part.most)
        for terms, low, high in part.week.rows:
            stretched = {columns[variable]: factor for variable, factor in terms.items()}
            stretched[length] = stretched.get(length, 0.0) - (high if high < math.inf else low)
            (program.at_most if high < math.inf else program.at_least)(stretched, 0.0)
        self._lengths.append(length)
        self._treated.append(range(columns[0], length))

    def shortest(self, solver: Solver) -> _Found | None:
        """Always in HiGHS, as CBC would spend most of its time on reading the model from a file.

        Missing is made dear, not impossible: a proof that there is no plan is slow, and now and then fails.
        """
        from .highs import Highs

        cost = dict.fromkeys(self._lengths, 1.0) | {self._missed: _DEAR}
        highs = Highs(self._program, cost, solver.options.time_limit)
        if len(self._lengths) > 2:
            highs.use_interior_point()
        return self._read(expected(solver.checked(self._program, cost, highs.minimize())))

    def steadiest(self, solver: Solver, usual: Sequence[float]) -> _Found | None:
        cost: Terms = {}
        squares: Terms = {}
        for length, treated in zip(self._lengths, self._treated, strict=True):
            for variable, rate in zip(treated, usual, strict=True):
                cost[variable] = -2.0 if rate else 0.0
                squares[variable] = 1 / (max(rate, TOLERANCE) * self._program.low[length])
        self._program.fix(self._missed, 0.0)
        return self._read(expected(solver.minimize_squares(self._program, cost, squares)))

    def _read(self, found: Solution) -> _Found | None:
        if found.values[self._missed]:
            return None
        lengths = [found.values[each] for each in self._lengths]
        pairs = zip(lengths, self._treated, strict=True)
        return _Found(lengths, [[found.values[each] / weeks for each in treated] for weeks, treated in pairs])
