"""The soonest week by which every list can be sustainable, and the plans that lead there."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy

from ... import progress
from ...changes.calendar import A_YEAR, LAST_WEEK, TEN_YEARS
from ...changes.weeks import Changes, Stretch
from ...scenario import Scenario, SolverError
from ...solving.list_model import Backlog, ListModel, Week, week_of
from ...solving.program import TOLERANCE
from ..as_things_are import has_list, shared_out
from .lists import Course, Numbers
from .outlook import outlook

# What is left of a list's size in each further try, where an uneven plan misses the standard.
_SHORTER = (0.98, 0.96, 0.93, 0.88, 0.8, 0.6, 0.0)


class _Span(NamedTuple):
    """A stretch in which each list's minimum, by sub type, stays the same."""

    stretch: Stretch
    least: tuple[float, ...] = ()


class Planner:
    """Emergencies come first, then the targets of types without a list, and the lists share the rest."""

    def __init__(self, scenario: Scenario) -> None:
        self._outlook, self._options = outlook(scenario), scenario.options
        self._weeks, self._lists = self._outlook.weeks, self._outlook.lists
        self._minimums = [has_list(each) * (each.minimum or 0) / scenario.weeks for each in scenario.types]
        self._week, self._plan_for = cache(self._week_of), cache(self._checked_plan)
        self._groups = self._lists.groups(are_apart=bool(self._weeks.stretches[1:]) or any(self._minimums))

    @cached_property
    def soonest(self) -> int | None:
        """0 is now, and None never. Beyond ten years, a list counts as sustainable by its size alone."""
        lists, as_is = self._lists, self._outlook.sustainable_week
        if not lists.banded:
            return self.soonest_for(lists.sustainable)
        is_late = any(each[0] for each in lists.misses(self._outlook.course(0)).values())
        week = 0 if as_is == 0 else self.soonest_for(lists.sustainable, int(is_late))
        if week and week <= TEN_YEARS:
            week = self._to_meet_the_standard(week)
        return min((each for each in (week, as_is) if each is not None), default=None)

    def _to_meet_the_standard(self, by_size: int) -> int | None:
        """The later the week, the longer a list may then be, so each week that is tried bounds the answer."""
        too_soon, enough, tried = by_size - 1, None, by_size
        while enough is None or enough - too_soon > 1:
            reached = self.soonest_for(self._lists.sizes_for(tried), by_size)
            if reached is not None and reached <= tried:
                too_soon, enough = max(too_soon, reached - 1), tried
            elif tried == TEN_YEARS:
                return reached
            else:
                too_soon, enough = tried, min(filter(None, (enough, reached)), default=None)
            tried = min(TEN_YEARS, 2 * tried if enough is None else (too_soon + enough + 1) // 2)
        week: int | None = enough
        while week and week <= TEN_YEARS and not self._plan_for(week):
            week = self.soonest_for(self._lists.sizes_for(week), week + 1 + (week - enough) // 4)
        return week

    def soonest_for(self, sizes: Numbers, earliest: int = 0) -> int | None:
        """The first week at whose end no list need be longer than this.

        A later week need not do because an earlier one does, so there is no bisecting. Instead, weeks are
        skipped that would be too soon even if the best of those to come came first.
        """
        if not (earliest or self._lists.too_long(self._lists.waiting, sizes).any()):
            return 0
        spans, after = self._spans, max(earliest - 1, 0)
        while after < LAST_WEEK:
            week = self._at_best_after(after, sizes) if after < spans[-1].stretch.first - 1 else after + 1
            if week is None:
                break
            at = bisect_left(spans, week, key=lambda each: each.stretch.last)
            stretch, least = spans[at]
            progress.report(0.2 + 0.5 * min(1, week / TEN_YEARS))
            model = self._model(spans[:at], sizes)
            model.add(self._week(stretch.changes, least), week - stretch.first + 1, stretch.length)
            end = (length := model.shortest()) and stretch.first - 1 + length
            # Rounding up to a whole week is safe only in a stretch that keeps up with its referrals.
            if end and (self._holds(spans[at]) or self._is_possible_by(end, sizes)):
                return end
            after = stretch.last
        return None

    def can_meet(self, week: int) -> bool:
        """Whether every list can be sustainable at the end of this week."""
        if self._is_as_things_are(week):
            return True
        if self._lists.banded:
            return self._plan_for(week) is not None
        if self.soonest is None or week < self.soonest:
            return False
        later = (each for each in self._until(week) if each.stretch.last > self.soonest)
        return all(map(self._holds, later)) or self._is_possible_by(week, self._lists.sustainable)

    def _is_as_things_are(self, week: int) -> bool:
        as_is = self._outlook.sustainable_week if self._lists.banded else None
        return as_is is not None and as_is <= week

    @cached_property
    def keeps_up(self) -> bool:
        """Whether a year can treat all who are referred in it, once the rows that come once are over."""
        year = self._weeks.between(LAST_WEEK - A_YEAR + 1, LAST_WEEK)
        if not year[1:] or all(self._outlook.keeps_up(each.changes) for each in year):
            return self._outlook.keeps_up(year[0].changes)
        model = ListModel([Backlog(0.0, 0.0)] * len(self._groups), self._options)
        for each in year:
            model.add(self._week(each.changes, ()), each.length)
        return model.adds_up()

    def soonest_plan(self, week: int) -> Course:
        """Of the plans that get there by this week, the most even. It is followed for up to ten years."""
        found = self._plan_for(week) if week <= TEN_YEARS else self._steadiest(week, self._lists.sustainable)
        return found or self._outlook.course(min(week, TEN_YEARS))

    def _checked_plan(self, week: int) -> Course | None:
        """One in which each type with bands meets its standard by then."""
        lists, sizes = self._lists, self._lists.sizes_for(week)
        for part in (*_SHORTER, None):
            if (lists.banded and not self._is_possible_by(week, sizes)) or not (
                plan := self._steadiest(week, sizes)
            ):
                break
            if not (late := [at for at, misses in lists.misses(plan).items() if misses[-1]]):
                return plan
            sizes = numpy.where(
                numpy.isin(lists.type_of, late), (part or 0) * lists.remixed(plan.waiting[-1]), sizes
            )
        return self._quickest(week) if lists.banded and len(self._until(week)) > 1 else None

    def _quickest(self, week: int) -> Course | None:
        """The sizes are those of treating evenly. Emptied before a closure, a list may end longer."""
        lists = self._lists
        plan = self.fair_plan(week, at_once=True)
        is_late = any(each[-1] for each in lists.misses(plan).values())
        is_long = lists.too_long(plan.waiting[-1]) & ~numpy.isin(lists.type_of, lists.banded)
        return None if is_late or is_long.any() else plan

    def _steadiest(self, week: int, sizes: Numbers) -> Course | None:
        lists, spans, shown = self._lists, self._until(week), self.stretches(min(week, TEN_YEARS))
        even = self._steady_rate(lists.waiting, spans[0].stretch.changes, week, sizes)
        if len(spans) == 1 and not spans[0].least and (lists.waiting >= sizes).all():
            return lists.follow(shown, lambda *_: even)
        usual = self._by_queue(self._steady_rate(lists.waiting, lists.standing, week, sizes))
        try:
            rates = self._model(spans, sizes).steadiest(usual)
        except SolverError:  # with no room at all to spare, there is little to choose between plans
            rates = self._model(spans, sizes).any_plan()
        if rates is None:
            return None
        remaining = iter(rates)

        def offered(stretch: Stretch, _: Numbers) -> Numbers:
            places = numpy.zeros(len(even))
            for queue, rate in zip(self._week(stretch.changes, ()).queues, next(remaining), strict=True):
                for at, share in queue.sub_types.items() if rate > 1e-8 else ():
                    places[at] = rate * share
            return places

        return lists.follow(shown, offered)

    def _steady_rate(self, waiting: Numbers, changes: Changes, weeks: int, sizes: Numbers) -> Numbers:
        """Patients a week that bring lists of these lengths to their sizes, without letting any grow."""
        over = self._lists.remixed(waiting, changes) - self._lists.remixed(sizes, changes)
        return self._lists.referrals_in(changes) + numpy.maximum(0.0, over) / weeks

    def fair_plan(self, week: int, *, at_once: bool = False) -> Course:
        """Each list gets its minimum, and then the same share of what it still needs, by its importance."""
        lists, sizes = self._lists, self._lists.sizes_for(week) * (not at_once)

        def offered(stretch: Stretch, waiting: Numbers) -> list[float]:
            changes, weeks_left = stretch.changes, (stretch.last if at_once else week) - stretch.first + 1
            least = numpy.minimum(
                lists.divided(self._minimums, changes), waiting + lists.referrals_in(changes)
            )
            wanted = numpy.maximum(least, self._steady_rate(waiting, changes, weeks_left, sizes))
            most = self._outlook.plan_in(changes).within_limits(wanted.tolist(), raised=False)[0]
            ranks = numpy.minimum(least, most).tolist(), most
            return shared_out(self._weeks.week(changes), ranks, self._outlook.held(changes))

        return lists.follow(self.stretches(week), offered)

    @cached_property
    def _spans(self) -> list[_Span]:
        return list(self._with_minimums()) if any(self._minimums) else list(map(_Span, self._weeks.stretches))

    def _with_minimums(self) -> Iterator[_Span]:
        """A minimum holds as far as it fits, and until treating no more than that has emptied the list."""
        lists, waiting = self._lists, self._lists.waiting

        @cache
        def fitting(changes: Changes) -> Numbers:
            minimums = lists.divided(self._minimums, changes).tolist()
            return numpy.array(shared_out(self._weeks.week(changes), [minimums], self._outlook.held(changes)))

        for stretch in self._weeks.stretches:
            places, referrals = fitting(stretch.changes), lists.referrals_in(stretch.changes)
            waiting = lists.remixed(waiting, stretch.changes)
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

    def _is_possible_by(self, week: int, sizes: Numbers) -> bool:
        return self._model(self._until(week), sizes).any_plan() is not None

    def _holds(self, span: _Span) -> bool:
        return self._outlook.keeps_up(span.stretch.changes, span.least)

    def _at_best_after(self, week: int, sizes: Numbers) -> int | None:
        later = [(self._week(e.changes, ()), e.length) for e in self._weeks.between(week + 1, LAST_WEEK)]
        return self._model(self._until(week), sizes).at_best(later)

    def _by_queue(self, by_sub_type: Numbers) -> list[float]:
        values = by_sub_type.tolist()
        return [sum(values[at] for at in group) for group in self._groups]

    def _model(self, spans: Sequence[_Span], sizes: Numbers) -> ListModel:
        backlogs = list(map(Backlog, self._by_queue(self._lists.waiting), self._by_queue(sizes)))
        model = ListModel(backlogs, self._options)
        for stretch, least in spans:
            model.add(self._week(stretch.changes, least), stretch.length)
        return model

    def _week_of(self, changes: Changes, least: tuple[float, ...]) -> Week:
        queues, held = self._lists.queues_in(changes, self._groups), self._outlook.held(changes)
        return week_of(self._weeks.week(changes), queues, held, self._outlook.maximums, least)


def planner(scenario: Scenario) -> Planner:
    return scenario.once(Planner)


def soonest_week(scenario: Scenario) -> int | None:
    return planner(scenario).soonest
