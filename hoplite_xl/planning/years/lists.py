"""Each sub type's waiting list, and its course under given treatments."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy
from numpy.typing import ArrayLike, NDArray

from ...changes.weeks import USUAL, Changes, Stretch, weeks_of
from ...scenario import Scenario
from ...solving.list_model import Queue
from ...solving.program import TOLERANCE
from ..as_things_are import has_list
from ..targets import by_sub_mix
from .waits import LONG_WAITS, Standard, waits_of, within_percent
from .waits import Numbers as Numbers


@dataclass(frozen=True, eq=False)
class Course:
    """A row for each week from 0, which is now, and a column for each sub type. Lists are at a week's end."""

    waiting: Numbers
    treated: Numbers
    referred: Numbers

    def until(self, week: int) -> "Course":
        return Course(*(each[: week + 1] for each in (self.waiting, self.treated, self.referred)))


class Waited(NamedTuple):
    """By week and type: the list, those beyond its standard, and in `long`, those beyond each of
    LONG_WAITS.
    """

    waiting: Numbers
    late: Numbers
    long: Numbers

    def within_percent(self, of_type: int | None = None) -> Numbers:
        """By week."""
        waiting, late = (each.sum(axis=1) if of_type is None else each[:, of_type] for each in self[:2])
        return within_percent(waiting, late)

    def over(self, which: int, of_type: int | None = None) -> Numbers:
        return numpy.asarray(
            self.long[:, :, which].sum(axis=1) if of_type is None else self.long[:, of_type, which]
        )


class Lists:
    """Its arrays go by sub type, with 0 where there is no list.

    They are those of the `standing` changes: the calendar's that last for as long as the lists are followed.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.weeks, options = weeks_of(scenario), scenario.options
        self.standing = self.weeks.lasting(int(max(options.list_weeks, options.by_week)))
        self._hospital = hospital = self.weeks.week(self.standing)
        self._ranges, self._starts = scenario.profile_ranges, [each.start for each in scenario.profile_ranges]
        self.type_of = numpy.array([each.type_index for each in scenario.profiles])
        self._has_list = list(map(has_list, scenario.types))
        self.mix_in, self.referrals_in = cache(self._mix_in), cache(self._referrals_in)
        self.waiting = self.divided([each.waiting_now or 0.0 for each in hospital.types])
        self.referrals = self.referrals_in(self.standing)
        self.standards = [Standard.of(each, options) for each in scenario.types]
        self.banded = [at for at, each in enumerate(scenario.types) if each.waits]
        self._waits = [
            waits_of(each, options, longest_first=options.longest_first and has_list(each))
            for each in hospital.types
        ]
        self.sustainable = self.divided([each.sustainable for each in self._waits])
        mixes = numpy.array(
            [self.mix_in(each) for each in {USUAL, *(e.changes for e in self.weeks.stretches)}]
        )
        self.exists = mixes.max(axis=0) > 0
        # Where the calendar changes a type's sub mix, it does so for those who are waiting too.
        self._is_remixed = (self.by_type(numpy.ptp(mixes, axis=0)) > TOLERANCE)[self.type_of]

    def _mix_in(self, changes: Changes) -> Numbers:
        return numpy.array(by_sub_mix(self.weeks.week(changes), self._has_list), float)

    def _referrals_in(self, changes: Changes) -> Numbers:
        return self.divided([each.referrals or 0.0 for each in self.weeks.week(changes).types], changes)

    def divided(self, by_type: ArrayLike, changes: Changes | None = None) -> Numbers:
        mix = self.mix_in(self.standing if changes is None else changes)
        return numpy.asarray(numpy.asarray(by_type, float)[..., self.type_of] * mix)

    def by_type(self, by_sub_type: ArrayLike) -> Numbers:
        return numpy.add.reduceat(numpy.asarray(by_sub_type, float), self._starts, axis=-1)

    def remixed(self, waiting: Numbers, changes: Changes | None = None) -> Numbers:
        if not self._is_remixed.any():
            return waiting
        return numpy.where(self._is_remixed, self.divided(self.by_type(waiting), changes), waiting)

    def groups(self, *, are_apart: bool) -> list[list[int]]:
        """The sub types of each queue. Where nothing can hold one back alone, a type's share a queue."""
        found = []
        for own in filter(None, ([at for at in span if self.exists[at]] for span in self._ranges)):
            found += [[at] for at in own] if are_apart and not self._is_remixed[own[0]] else [own]
        return found

    def queues_in(self, changes: Changes, groups: Sequence[Sequence[int]]) -> list[Queue]:
        mix, referrals, found = self.mix_in(changes).tolist(), self.referrals_in(changes).tolist(), []
        for group in groups:
            whole = sum(mix[at] for at in group)
            shares = {at: mix[at] / whole for at in group if mix[at]}
            found.append(Queue(shares, sum(referrals[at] for at in group)))
        return found

    def waited(self, course: Course) -> Waited:
        waiting, treated, referred = map(self.by_type, (course.waiting, course.treated, course.referred))
        over = [
            each.over(
                numpy.array([standard.weeks, *LONG_WAITS], float),
                waiting[:, at],
                treated[:, at],
                referred[:, at],
            )
            for at, (each, standard) in enumerate(zip(self._waits, self.standards, strict=True))
        ]
        found = numpy.stack(over, axis=1)
        return Waited(waiting, found[:, :, 0], found[:, :, 1:])

    def misses(self, course: Course) -> dict[int, NDArray[numpy.bool_]]:
        """For each type with bands, whether it misses its standard in each week."""
        waiting, treated, referred = map(self.by_type, (course.waiting, course.treated, course.referred))
        found = {}
        for at in self.banded:
            weeks, percent = self.standards[at]
            late = self._waits[at].over(
                numpy.array([weeks], float), waiting[:, at], treated[:, at], referred[:, at]
            )
            found[at] = within_percent(waiting[:, at], late[:, 0]) < percent - 1e-6
        return found

    def too_long(self, waiting: Numbers, sizes: Numbers | None = None) -> NDArray[numpy.bool_]:
        sizes = self.sustainable if sizes is None else sizes
        return self.remixed(waiting) > sizes + TOLERANCE * (1 + sizes)

    def _referred_until(self, week: int) -> Numbers:
        """By week and type."""
        stretches = self.weeks.until(week)
        weekly = self.by_type([self.referrals_in(each.changes) for each in stretches])
        return numpy.repeat(weekly, [each.length for each in stretches], axis=0)

    def sizes_for(self, week: int) -> Numbers:
        """The longest lists that are sustainable in this week. Waits follow a falling list with a delay, so
        with bands it must by then be shorter than it could be later.
        """
        sizes, referred = self.by_type(self.sustainable), self._referred_until(week)
        for at in self.banded:
            sizes[at] = self._waits[at].size_for(tuple(referred[:, at].tolist()))
        return self.divided(sizes)

    def to_reach_in(self, week: int) -> Numbers:
        """Patients a week. A list that is short enough may grow."""
        to_treat = self._referred_until(week).sum(axis=0) + self.by_type(self.waiting - self.sizes_for(week))
        rates = numpy.maximum(0.0, to_treat / week)
        # Up to what a sheet shows, so that the figure is still enough when it is typed in as a target.
        rates[self.banded] = numpy.ceil(10 * rates[self.banded] - 1e-9) / 10 + 0.0
        return self.divided(rates)

    def follow(
        self, stretches: Iterable[Stretch], offered: Callable[[Stretch, Numbers], Sequence[float] | Numbers]
    ) -> Course:
        """`offered` gives a stretch's places a week, from the lists at its start. Some may go unused."""
        nobody = numpy.zeros_like(self.waiting)
        waiting, treated, referred, left = [self.waiting], [nobody], [nobody], self.waiting
        for stretch in stretches:
            left, referrals = self.remixed(left, stretch.changes), self.referrals_in(stretch.changes)
            places = numpy.asarray(offered(stretch, left))
            for _ in range(stretch.length):
                treated.append(numpy.minimum(places, left + referrals))
                waiting.append(left := left + referrals - treated[-1])
                referred.append(referrals)
        return Course(*map(numpy.array, (waiting, treated, referred)))


def lists_of(scenario: Scenario) -> Lists:
    scenario.require_complete()
    return scenario.once(Lists)
