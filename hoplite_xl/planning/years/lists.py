"""Each sub type's waiting list, and its course under given treatments."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy
from numpy.typing import ArrayLike, NDArray

from ...scenario import Options, Scenario
from ...solving.list_model import Queue
from ...solving.program import TOLERANCE
from ..targets import by_sub_mix
from .weeks import Stretch

Numbers = NDArray[numpy.float64]


def sustainable_wait(options: Options) -> float:
    """The mean wait, in weeks, at which exponential waits just meet the standard."""
    return options.wait_weeks / -math.log1p(-options.wait_percent / 100)


@dataclass(frozen=True, eq=False)
class Course:
    """A row for each week from 0, which is now, and a column for each sub type. Lists are at a week's end."""

    waiting: Numbers
    treated: Numbers


class Lists:
    """Its arrays go by sub type, with 0 where there is no list."""

    def __init__(self, scenario: Scenario) -> None:
        self.waiting = numpy.array(by_sub_mix(scenario, [each.waiting for each in scenario.types]))
        self.referrals = numpy.array(by_sub_mix(scenario, [each.referrals for each in scenario.types]))
        self.sustainable = self.referrals * sustainable_wait(scenario.options)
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
