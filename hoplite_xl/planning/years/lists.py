"""Each sub type's waiting list, and its course under given treatments."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy
from numpy.typing import ArrayLike, NDArray

from ...scenario import Scenario
from ...solving.list_model import Queue
from ...solving.program import TOLERANCE
from ..as_things_are import has_list
from ..targets import by_sub_mix
from .waits import LONG_WAITS, Standard, waits_of
from .waits import Numbers as Numbers
from .weeks import Stretch


@dataclass(frozen=True, eq=False)
class Course:
    """A row for each week from 0, which is now, and a column for each sub type. Lists are at a week's end."""

    waiting: Numbers
    treated: Numbers


class Waited(NamedTuple):
    """By week and type: the list, those beyond its standard, and in `long`, those beyond each of
    LONG_WAITS.
    """

    waiting: Numbers
    late: Numbers
    long: Numbers

    def within_percent(self, of_type: int | None = None) -> Numbers:
        """By week. An empty list is all within."""
        waiting, late = (each.sum(axis=1) if of_type is None else each[:, of_type] for each in self[:2])
        return numpy.asarray(
            100 - 100 * late / numpy.maximum(waiting, TOLERANCE) * (waiting > TOLERANCE)
        ).clip(0, 100)

    def over(self, which: int, of_type: int | None = None) -> Numbers:
        return numpy.asarray(
            self.long[:, :, which].sum(axis=1) if of_type is None else self.long[:, of_type, which]
        )


class Lists:
    """Its arrays go by sub type, with 0 where there is no list."""

    def __init__(self, scenario: Scenario) -> None:
        self.waiting: Numbers = numpy.array(
            by_sub_mix(scenario, [each.waiting_now for each in scenario.types])
        )
        self.referrals: Numbers = numpy.array(
            by_sub_mix(scenario, [each.referrals for each in scenario.types])
        )
        options, is_first = scenario.options, scenario.options.longest_first
        self.standards = [Standard.of(each, options) for each in scenario.types]
        self._waits = [waits_of(t, options, longest_first=is_first and has_list(t)) for t in scenario.types]
        self.sustainable: Numbers = numpy.array(
            by_sub_mix(scenario, [each.sustainable for each in self._waits])
        )
        self.exists = (self.waiting > 0) | (self.referrals > 0)
        self._ranges = scenario.profile_ranges
        self._starts = [each.start for each in scenario.profile_ranges]

    @property
    def queues(self) -> list[Queue]:
        rows = zip(self.waiting.tolist(), self.referrals.tolist(), self.sustainable.tolist(), strict=True)
        return [Queue({index: 1.0}, *row) for index, row in enumerate(rows) if self.exists[index]]

    @property
    def queues_by_type(self) -> list[Queue]:
        """Where all weeks are alike, nothing is lost by keeping a type's lists in their sub mix."""
        sizes, found = (self.waiting + self.referrals).tolist(), []
        totals = self.by_type([self.waiting, self.referrals, self.sustainable]).T.tolist()
        for span, (waiting, referrals, sustainable) in zip(self._ranges, totals, strict=True):
            if shares := {at: sizes[at] / (waiting + referrals) for at in span if sizes[at]}:
                found.append(Queue(shares, waiting, referrals, sustainable))
        return found

    def by_type(self, by_sub_type: ArrayLike) -> Numbers:
        return numpy.add.reduceat(numpy.asarray(by_sub_type, float), self._starts, axis=-1)

    def waited(self, course: Course) -> Waited:
        waiting, treated = self.by_type(course.waiting), self.by_type(course.treated)
        over = [
            each.over(numpy.array([standard.weeks, *LONG_WAITS], float), waiting[:, at], treated[:, at])
            for at, (each, standard) in enumerate(zip(self._waits, self.standards, strict=True))
        ]
        found = numpy.stack(over, axis=1)
        return Waited(waiting, found[:, :, 0], found[:, :, 1:])

    def too_long(self, waiting: Numbers) -> NDArray[numpy.bool_]:
        return waiting > self.sustainable + TOLERANCE * (1 + self.sustainable)

    def to_reach_in(self, weeks: int) -> Numbers:
        """Patients a week. A list that is short enough may grow."""
        return numpy.maximum(0.0, self.referrals + (self.waiting - self.sustainable) / weeks)

    def steady_rate(self, waiting: Numbers, weeks: int) -> Numbers:
        """Likewise, from lists of these lengths, but without letting any grow."""
        return self.referrals + numpy.maximum(0.0, waiting - self.sustainable) / weeks

    def follow(
        self, stretches: Iterable[Stretch], offered: Callable[[Stretch, Numbers], Sequence[float] | Numbers]
    ) -> Course:
        """`offered` gives a stretch's places a week, from the lists at its start. Some may go unused."""
        waiting, treated = [self.waiting], [numpy.zeros_like(self.waiting)]
        for stretch in stretches:
            places = numpy.asarray(offered(stretch, waiting[-1]))
            for _ in range(stretch.length):
                wanting = waiting[-1] + self.referrals
                treated.append(numpy.minimum(places, wanting))
                waiting.append(wanting - treated[-1])
        return Course(numpy.array(waiting), numpy.array(treated))
