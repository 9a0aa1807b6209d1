"""The soonest week by which every list can be sustainable, and the plans that lead there."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy

from ... import progress
from ...scenario import Scenario, SolverError
from ...solving.list_model import ListModel, week_program
from ...solving.loads import Load
from ...solving.program import TOLERANCE, Program
from ...solving.solve import failed_check
from ..as_things_are import has_list, shared_out
from ..targets import by_sub_mix
from .lists import Course, Numbers
from .outlook import Outlook, outlook
from .weeks import LAST_WEEK, USUAL, Changes, Stretch


class _Span(NamedTuple):
    """A stretch in which each list's minimum, by sub type, stays the same."""

    stretch: Stretch
    least: tuple[float, ...] = ()


class Planner:
    """Emergencies come first, then the targets of types without a list, and the lists share the rest."""

    def __init__(self, outlook: Outlook) -> None:
        self._outlook, self._weeks, self._lists = outlook, outlook.weeks, outlook.lists
        self._options = outlook.scenario.options
        scenario = outlook.scenario
        self._minimums = by_sub_mix(
            scenario, [has_list(t) and (t.minimum or 0) / scenario.weeks for t in scenario.types]
        )
        self._program = cache(self._program_of)
        # Sub types share a queue only while nothing can hold one of them back without the others.
        are_apart = self._spans[1:] or any(self._minimums)
        self._queues = self._lists.queues if are_apart else self._lists.queues_by_type

    def soonest(self) -> int | None:
        """0 is now, and None never.

        A later week need not do because an earlier one does, so there is no bisecting. Instead, weeks are
        skipped that would be too soon even if all of those to come were as good as the best.
        """
        if not self._lists.too_long(self._lists.waiting).any():
            return 0
        spans = self._spans
        week = self._at_best_after(0) if spans[1:] else 1
        for at, (stretch, least) in enumerate(spans):
            if week is None:
                break
            if week > stretch.last:
                continue
            progress.report(0.2 + 0.5 * at / len(spans))
            model = self._model(spans[:at])
            model.add(self._program(stretch.changes, least), week - stretch.first + 1, stretch.length)
            length = model.shortest()
            # Rounding up to a whole week is safe only in a stretch that keeps up with its referrals.
            if length and (self._holds(spans[at]) or self._is_possible_by(stretch.first - 1 + length)):
                return stretch.first - 1 + length
            week = self._at_best_after(stretch.last) if stretch.last < LAST_WEEK else None
        return None

    def can_meet(self, week: int, soonest: int | None) -> bool:
        """Whether every list can be sustainable at the end of this week."""
        if soonest is None or week < soonest:
            return False
        later = (each for each in self._until(week) if each.stretch.last > soonest)
        return all(map(self._holds, later)) or self._is_possible_by(week)

    def steadiest_plan(self, week: int, last_week: int) -> Course:
        """Of the plans that get there by `week`, the most even. It is followed up to `last_week`."""
        lists, spans = self._lists, self._until(week)
        even, shown = lists.steady_rate(lists.waiting, week), self.stretches(min(week, last_week))
        if len(spans) == 1 and not spans[0].least and (lists.waiting >= lists.sustainable).all():
            return lists.follow(shown, lambda *_: even)
        try:
            rates = self._model(spans).steadiest(
                [sum(even[at] for at in each.sub_types) for each in self._queues]
            )
        except SolverError:  # with no room at all to spare, there is little to choose between plans
            rates = self._model(spans).any_plan()
        if rates is None:
            raise failed_check()
        places = numpy.zeros((len(spans), len(even)))
        for queue, own in zip(self._queues, numpy.array(rates).T, strict=True):
            places[:, list(queue.sub_types)] = numpy.outer(own * (own > 1e-8), list(queue.sub_types.values()))
        remaining = iter(places)
        return lists.follow(shown, lambda *_: next(remaining))

    def fair_plan(self, week: int) -> Course:
        """Each list gets its minimum, and then the same share of what it still needs, by its importance."""
        within_limits = self._outlook.plan.within_limits

        def offered(stretch: Stretch, waiting: Numbers) -> list[float]:
            least = numpy.minimum(self._minimums, waiting + self._lists.referrals)
            wanted = numpy.maximum(least, self._lists.steady_rate(waiting, week - stretch.first + 1))
            most = within_limits(wanted.tolist(), raised=False)[0]
            ranks = numpy.minimum(least, most).tolist(), most
            return shared_out(self._weeks.week(stretch.changes), ranks, self._outlook.held(stretch.changes))

        return self._lists.follow(self.stretches(week), offered)

    @cached_property
    def _spans(self) -> list[_Span]:
        return list(self._with_minimums()) if any(self._minimums) else list(map(_Span, self._weeks.stretches))

    def _with_minimums(self) -> Iterator[_Span]:
        """A minimum holds as far as it fits, and until treating no more than that has emptied the list."""
        waiting, referrals = self._lists.waiting, self._lists.referrals
        for stretch in self._weeks.stretches:
            week, held = self._weeks.week(stretch.changes), self._outlook.held(stretch.changes)
            places = numpy.array(shared_out(week, [self._minimums], held))
            falls = (places > referrals + TOLERANCE) & (waiting > TOLERANCE)
            ends = {stretch.first + math.floor(n) for n in waiting[falls] / (places - referrals)[falls]}
            within = {end + step for end in ends for step in (0, 1) if end + step <= stretch.last}
            for first, after in pairwise(sorted({stretch.first, stretch.last + 1, *within})):
                least = numpy.minimum(places, referrals + waiting / (after - first))
                waiting = numpy.maximum(0.0, waiting + (referrals - least) * (after - first))
                yield _Span(Stretch(first, after - 1, stretch.changes), tuple(least.tolist()))

    def _until(self, week: int) -> list[_Span]:
        return [_Span(each.until(week), least) for each, least in self._spans if each.first <= week]

    def stretches(self, week: int) -> list[Stretch]:
        return [each.stretch for each in self._until(week)]

    def _is_possible_by(self, week: int) -> bool:
        return self._model(self._until(week)).any_plan() is not None

    def _holds(self, span: _Span) -> bool:
        return self._outlook.keeps_up(span.stretch.changes, span.least)

    def _at_best_after(self, week: int) -> int | None:
        later = [self._outlook.held(each.changes) for each in self._weeks.stretches if each.last > week]
        held: Load = {pool: min(each.get(pool, 0.0) for each in later) for pool in later[0]}
        best = self._weeks.week(self._weeks.best_after(week))
        model = self._model(self._until(week))
        is_usual = best is self._weeks.week(USUAL) and held == self._outlook.held(USUAL)
        program = (
            self._program(USUAL, ())
            if is_usual
            else week_program(best, self._queues, held, self._outlook.maximums)
        )
        model.add(program, 1, LAST_WEEK - week)
        length = model.shortest(exact=False)
        return None if length is None else week + length

    def _model(self, spans: Sequence[_Span]) -> ListModel:
        model = ListModel(self._queues, self._options)
        for stretch, least in spans:
            model.add(self._program(stretch.changes, least), stretch.length)
        return model

    def _program_of(self, changes: Changes, least: tuple[float, ...]) -> Program:
        week, held = self._weeks.week(changes), self._outlook.held(changes)
        return week_program(week, self._queues, held, self._outlook.maximums, least)


def soonest_week(scenario: Scenario) -> int | None:
    return Planner(outlook(scenario)).soonest()
