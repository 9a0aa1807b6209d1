"""A sub type's courses as the stages that the census and the simulation follow."""

from collections.abc import Mapping
from itertools import groupby
from operator import attrgetter

from ...chance import stays
from ...scenario.courses import Course, Leg
from ...scenario.units import ANY_WARD, ICU, UnitId

_NOWHERE = stays.Stage((stays.NO_WARD,), False, 0.0)


def staged(
    course: Course, at: int, is_emergency: bool, options: tuple[int, ...], columns: Mapping[UnitId, int]
) -> stays.Course:
    """Steps in a row that hold the same bed are one stage.

    A planned patient's time before the operation is booked, so it does not vary.
    """
    legs, sources = course.legs, _sources(course.legs)
    operation = next((n for n, leg in enumerate(legs) if leg.is_theatre), 0)
    stages, n, first = list[stays.Stage](), 0, list[Leg]()
    for bed, run in groupby(legs, attrgetter("bed")):
        fixed, varying = 0.0, []
        for leg in run:
            if leg.is_theatre or (n < operation and not (is_emergency and leg.sd)):
                fixed += leg.hours
            else:
                varying.append((leg.hours, leg.sd, sources[n]))
            first += [leg] * (not stages and bed != ICU)
            n += 1
        wards = options if bed == ANY_WARD else (columns[bed],)
        stages += [_NOWHERE] * (bed == ICU and not stages)
        has_bed = wards and (fixed or varying)
        stage = stays.Stage(wards, bed == ANY_WARD, fixed, tuple(varying))
        stages.append(stage if has_bed else _NOWHERE._replace(fixed=fixed))
    ends_in_theatre, has_theatre = bool(first) and first[-1].is_theatre, any(leg.is_theatre for leg in first)
    is_icu_next = len(stages) > 1 and stages[1].wards == (stays.ICU,)
    asks_icu = is_icu_next and (ends_in_theatre or (not has_theatre and (is_emergency or not first)))
    before = sum([leg.hours for leg in legs[:operation]])
    theatre = legs[operation].hours if legs and legs[operation].is_theatre else 0.0
    if asks_icu and not is_emergency and (before or theatre):
        asks_icu = len(first) == operation + 1
    return stays.Course(
        at, is_emergency, course.share, before, theatre, asks_icu, tuple(stages or [_NOWHERE])
    )


def _sources(legs: tuple[Leg, ...]) -> list[int]:
    """The last ward step and the first in the ICU have sources of their own, whatever else is added."""
    found, last_ward, first_icu = list(range(2, 2 + len(legs))), None, None
    for at, leg in enumerate(legs):
        if leg.bed != ICU:
            last_ward = last_ward if leg.is_theatre else at
        elif first_icu is None:
            first_icu = at
    for source, place in enumerate((last_ward, first_icu)):
        if place is not None:
            found[place] = source
    return found
