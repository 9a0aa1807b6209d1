"""Stays as stages, each in one bed. A course is one way through them, for planned patients or emergencies."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy

from .lengths import Floats, Lengths, Wholes, together

# Arrays by unit have these columns: no bed at all, the ICU, then the wards.
NO_WARD, ICU = 0, 1


class Stage(NamedTuple):
    """In one of `wards`, by preference. Only a stage in the sub type's options may be spent as an outlier.

    It lasts its `fixed` hours and its `varying` ones: a mean, a spread and the number of a source of chance.
    """

    wards: tuple[int, ...]
    is_in_options: bool
    fixed: float
    varying: tuple[tuple[float, float, int], ...] = ()

    @property
    def mean(self) -> float:
        return self.fixed + sum([each[0] for each in self.varying])


class Course(NamedTuple):
    """`share` is that of its sub type's patients of its kind, who come `before` their operation.

    If it `asks_icu`, its second stage is the ICU, without a bed in which a patient is not treated.
    """

    sub_type: int
    is_emergency: bool
    share: float
    before: float
    theatre: float
    asks_icu: bool
    stages: tuple[Stage, ...]


class Ends(NamedTuple):
    """By stage, the hours from admission to its end: a fixed part, the widest that varies, and the rest.

    The rest is taken as one lognormal of the same mean and spread, which is exact up to two varying steps.
    """

    fixed: Floats
    wide: Lengths
    rest: Lengths

    def at(self, deviations: Floats | float) -> Floats:
        return self.fixed + self.wide.at(deviations) + self.rest.at(deviations)

    def beyond(self, stages: Wholes, hours: Floats, *, left: bool = False) -> Floats:
        """The chance of ending after these hours or, with `left`, the mean hours still to come by then."""
        early = numpy.broadcast_to(self.fixed[stages, None] - hours, (len(stages), hours.shape[1]))
        since, found = numpy.maximum(-early, 0), numpy.zeros(early.shape)
        has_rest = self.rest.mean[stages] > 0
        if (one := (self.wide.mean[stages] > 0) & ~has_rest).any():
            wide = self.wide.rows(stages[one, None])
            found[one] = (wide.left if left else wide.longer)(since[one])
        if has_rest.any():
            rest, wide = (each.rows(stages[has_rest, None]) for each in (self.rest, self.wide))
            found[has_rest] = together(rest, wide, since[has_rest], left=left)
        return found + numpy.maximum(early, 0) if left else numpy.where(early > 0, 1.0, found)


class Stays:
    """The courses as arrays.

    They come by sub type, its planned patients' first, and their stages in order.
    """

    def __init__(self, courses: Sequence[Course]) -> None:
        self.courses, self.stages = courses, [stage for each in courses for stage in each.stages]
        columns = numpy.array([(*each[:4], len(each.stages)) for each in courses], float).reshape(-1, 5).T
        self.sub_type, self.is_emergency = columns[0].astype(numpy.intp), columns[1].astype(bool)
        self.share, self.before, self.stage_count = columns[2], columns[3], columns[4].astype(numpy.intp)
        self.last_stage = self.stage_count.cumsum() - 1
        self.first_stage = self.last_stage + 1 - self.stage_count
        # By stage.
        self.course = numpy.repeat(numpy.arange(len(courses)), self.stage_count)
        self.fixed = numpy.array([each.fixed for each in self.stages], float)
        self.first_ward = numpy.array([each.wards[0] for each in self.stages], numpy.intp)
        # By varying part.
        parts = [(at, *part) for at, each in enumerate(self.stages) for part in each.varying]
        stage, mean, sd, source = numpy.array(parts, float).reshape(-1, 4).T
        self.part_stage, self.source = stage.astype(numpy.intp), source.astype(numpy.intp)
        self.parts = Lengths(mean, sd)
        self.mean = self.fixed + self.by_stage(mean)

    def by_stage(self, by_part: Floats) -> Floats:
        return numpy.bincount(self.part_stage, by_part, len(self.stages)).astype(float)

    def by_course(self, by_stage: Floats) -> Floats:
        return numpy.bincount(self.course, by_stage, len(self.courses)).astype(float)

    def longest(self, deviations: Floats | float) -> Floats:
        """By course, hours that it outlasts no more often than a normal variable does these deviations."""
        parts = numpy.maximum(self.parts.at(deviations), self.parts.mean)
        return self.by_course(self.fixed + self.by_stage(parts))

    @cached_property
    def ends(self) -> Ends:
        rows = []
        for course in self.courses:
            fixed, wide, mean, variance = 0.0, (0.0, 0.0), 0.0, 0.0
            for stage in course.stages:
                fixed += stage.fixed
                for hours, sd, _ in stage.varying:
                    if not sd:
                        fixed += hours
                        continue
                    (sd, hours), wide = sorted([(sd, hours), wide])
                    mean, variance = mean + hours, variance + sd * sd
                rows.append((fixed, wide[1], wide[0], mean, math.sqrt(variance)))
        found = numpy.array(rows, float).reshape(-1, 5).T
        return Ends(found[0], Lengths(*found[1:3]), Lengths(*found[3:]))
