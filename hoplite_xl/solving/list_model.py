"""Waiting lists over stretches of weeks that are alike.

Within a stretch, treating evenly is as good as any other way, as a list that is not negative at either end
is not negative between them. So a stretch needs one week's model, times its length.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy

from ..scenario import Options, Scenario
from .loads import Load
from .model import Cohort, HospitalModel
from .program import TOLERANCE, Program, Terms
from .solve import Solution, Solver, expected

_DEAR = 1e6


class Queue(NamedTuple):
    """One list in one week: its patients are of sub types in these shares, and so many are referred."""

    sub_types: Cohort
    referrals: float


class Backlog(NamedTuple):
    """That list's size now, and the most that it may end with."""

    waiting: float
    sustainable: float


@dataclass(frozen=True, eq=False)
class Week:
    """Variable n counts the patients of queue n. The next is for the hours that are held for others."""

    program: Program
    queues: Sequence[Queue]


def week_of(
    hospital: Scenario,
    queues: Sequence[Queue],
    held: Load,
    most: Mapping[int, float],
    least: Sequence[float] = (),
) -> Week:
    """`most` has the patients that a type may get, and `least` those that each sub type must."""
    # What filled one model to the brim surely fits the next if it is a little less.
    others = {pool: hours * (1 - TOLERANCE) for pool, hours in held.items()}
    model = HospitalModel(hospital, (each.sub_types for each in queues), [others])
    for index, count in most.items():
        model.program.at_most(model.of_type[index], count)
    for variable, each in enumerate(queues) if least else ():
        if count := max(least[at] / share for at, share in each.sub_types.items()):
            model.program.at_least({variable: 1.0}, count * (1 - TOLERANCE))
    return Week(model.program, queues)


class _Part(NamedTuple):
    """Weeks that are alike, and how few and how many there may be."""

    week: Week
    fewest: float
    most: float


def _merged(parts: Iterable[_Part]) -> list[_Part]:
    found: dict[Week, _Part] = {}
    for week, fewest, most in parts:
        so_far = found.get(week, _Part(week, 0, 0))
        found[week] = _Part(week, so_far.fewest + fewest, so_far.most + most)
    return list(found.values())


class _Found(NamedTuple):
    """All of the weeks, and for each block and kind of week, the patients a week from each list."""

    weeks: float
    rates: list[dict[Week, list[float]]]


class ListModel:
    """Every list is sustainable at the end of the last stretch, and never negative before."""

    def __init__(self, backlogs: Sequence[Backlog], options: Options) -> None:
        self._backlogs, self._solver = backlogs, Solver(options)
        self._stretches: list[_Part] = []

    def add(self, week: Week, fewest: float, most: float | None = None) -> None:
        """A further stretch, of `fewest` weeks. The last may be of any length up to `most`."""
        self._stretches.append(_Part(week, fewest, fewest if most is None else most))

    def shortest(self) -> int | None:
        """The least that the last stretch can be, rounded up to whole weeks. None if no length will do."""
        found = self._solved(lambda chain: chain.shortest(self._solver))
        return None if found is None else math.ceil(found[0] - TOLERANCE)

    def any_plan(self) -> list[list[float]] | None:
        """For each stretch, the patients a week from each list."""
        found = self._solved(lambda chain: chain.shortest(self._solver))
        return None if found is None else found[1]

    def steadiest(self, usual: Sequence[float]) -> list[list[float]] | None:
        """The plan that keeps closest to these patients a week, by the squares of its shares of them."""
        found = self._solved(lambda chain: chain.steadiest(self._solver, usual))
        return None if found is None else found[1]

    def adds_up(self) -> bool:
        """Whether there would be a plan if patients could be treated before they are referred."""
        return _Chain(self._backlogs, [_merged(self._stretches)]).shortest(self._solver) is not None

    def at_best(self, later: Sequence[tuple[Week, int]]) -> int | None:
        """A week before which these later stretches cannot end the lists, or None if they never can.

        Each kind of week may come sooner or later than it does, as far as it ever strays from an even spread.
        """
        parts = _merged([*self._stretches, *(_Part(week, 0, length) for week, length in later)])
        steps = [[each.fewest for each in parts], *([n * (e.week is w) for e in parts] for w, n in later)]
        counts = numpy.array(steps, float).cumsum(axis=0)
        weeks = counts.sum(axis=1)
        shares = (counts[-1] - counts[0]) / (weeks[-1] - weeks[0])
        strays = counts - numpy.outer(weeks, shares)
        chain = _Chain(self._backlogs, [parts])
        chain.keep_spread(shares.tolist(), strays.min(axis=0).tolist(), strays.max(axis=0).tolist())
        found = chain.shortest(self._solver)
        return None if found is None else max(int(weeks[0]) + 1, math.ceil(found.weeks - 1e-4))

    def _solved(self, solve: Callable[["_Chain"], _Found | None]) -> tuple[float, list[list[float]]] | None:
        """The last stretch's length, and each one's rates.

        Like weeks are taken together, whatever their order. That is exact unless a list then goes negative,
        and where one does, the weeks before and after are taken apart.
        """
        stretches, cuts = self._stretches, {0, len(self._stretches)}
        while True:
            blocks = [stretches[start:end] for start, end in pairwise(sorted(cuts))]
            if (found := solve(_Chain(self._backlogs, list(map(_merged, blocks))))) is None:
                return None
            rates = [own[each.week] for block, own in zip(blocks, found.rates, strict=True) for each in block]
            lengths = [each.fewest for each in stretches[:-1]]
            lengths.append(found.weeks - math.fsum(lengths))
            if not (further := self._emptiest_ends(lengths, rates) - cuts):
                return lengths[-1], rates
            cuts |= further

    def _emptiest_ends(self, lengths: Sequence[float], rates: Sequence[Sequence[float]]) -> set[int]:
        """For each list that goes negative, the number of stretches after which it is lowest."""
        referrals = {e.week: [queue.referrals for queue in e.week.queues] for e in _merged(self._stretches)}
        weekly = numpy.array([referrals[each.week] for each in self._stretches]) - numpy.array(rates)
        sizes = (weekly * numpy.array(lengths)[:, None]).cumsum(axis=0) + [e.waiting for e in self._backlogs]
        return set((1 + sizes.argmin(axis=0)[sizes.min(axis=0) < -TOLERANCE]).tolist())


class _Chain:
    """Blocks of parts in one program. A list may be negative within a block, but not at its end."""

    def __init__(self, backlogs: Sequence[Backlog], blocks: Sequence[Sequence[_Part]]) -> None:
        self._program, self._blocks = (program := Program()), blocks
        self._lengths: list[int] = []
        self._treated: list[range] = []
        # Each list is a variable, or else its first size, less what has been taken off it since.
        taken: list[Terms] = [{} for _ in backlogs]
        sizes = [each.waiting for each in backlogs]
        for block in blocks:
            for part in block:
                self._add(part, len(backlogs))
                for terms, queue, treated in zip(taken, part.week.queues, self._treated[-1], strict=True):
                    terms |= {treated: 1.0, self._lengths[-1]: -queue.referrals}
            for at in range(len(backlogs)):
                left = program.variable()
                program.equal(taken[at] | {left: 1.0}, sizes[at])
                taken[at], sizes[at] = {left: -1.0}, 0.0
        # How far the lists end above sustainable, in about weeks of their referrals.
        self._missed = program.variable()
        for terms, backlog, queue in zip(taken, backlogs, blocks[-1][-1].week.queues, strict=True):
            weekly = queue.referrals + backlog.waiting / 52 or 1.0
            program.at_least(terms | {self._missed: weekly}, -backlog.sustainable - TOLERANCE / 2)

    def _add(self, part: _Part, count: int) -> None:
        """A week's rows, with their limits times the part's length."""
        program = self._program
        columns = [program.variable() for _ in part.week.program.low]
        length = columns[count]
        program.keep_above(length, part.fewest)
        program.keep_below(length, part.most)
        for terms, low, high in part.week.program.rows:
            stretched = {columns[variable]: factor for variable, factor in terms.items()}
            stretched[length] = stretched.get(length, 0.0) - (high if high < math.inf else low)
            (program.at_most if high < math.inf else program.at_least)(stretched, 0.0)
        self._lengths.append(length)
        self._treated.append(range(columns[0], length))

    def keep_spread(self, shares: Sequence[float], lows: Sequence[float], highs: Sequence[float]) -> None:
        """Each part's length, less its share of all of them, stays between these."""
        for length, share, low, high in zip(self._lengths, shares, lows, highs, strict=True):
            terms = dict.fromkeys(self._lengths, -share) | {length: 1 - share}
            self._program.at_least(terms, low - TOLERANCE)
            self._program.at_most(terms, high + TOLERANCE)

    def shortest(self, solver: Solver) -> _Found | None:
        """Always in HiGHS, as CBC would spend most of its time on reading the model from a file.

        Missing is made dear, not impossible: a proof that there is no plan is slow, and now and then fails.
        """
        from .highs import Highs

        cost = dict.fromkeys(self._lengths, 1.0) | {self._missed: _DEAR}
        highs = Highs(self._program, cost, solver.options.time_limit)
        if len(self._lengths) > 2:
            highs.use_interior_point()
        outcome = highs.minimize()
        if outcome.values is not None and not self._program.admits(outcome.values):
            # The interior point may stop a little outside the limits.
            outcome = Highs(self._program, cost, solver.options.time_limit).minimize()
        return self._read(expected(solver.checked(self._program, cost, outcome)))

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
        rates = ([found.values[each] / (weeks or 1) for each in treated] for weeks, treated in pairs)
        return _Found(
            math.fsum(lengths), [{each.week: next(rates) for each in block} for block in self._blocks]
        )
