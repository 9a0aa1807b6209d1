"""A sub type's pathways as the beds that a patient holds, in order. A profile is a pathway too."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .parts import Pathway, SubType
from .units import ANY_WARD, ICU, THEATRES, UnitId, UnitNames, is_ward, ward_id

SHORT_STAY_HOURS = 12
# A deviation of more than so many times its mean is a slip of the unit, and no run could settle.
MOST_SPREAD = 10


class Leg(NamedTuple):
    """A step, with the bed that it holds: ICU, a named ward's, or ANY_WARD for one of the ward options."""

    bed: UnitId
    hours: float
    sd: float
    is_theatre: bool = False


class Course(NamedTuple):
    """`share` is that of the sub type's patients."""

    share: float
    legs: tuple[Leg, ...]


def usual_spread(ward_hours: float) -> float:
    return ward_hours / 4 if ward_hours < SHORT_STAY_HOURS else ward_hours


def areas_of(sub: SubType, pathway: Pathway, names: UnitNames) -> list[UnitId]:
    """To name a sub type's only ward option is to say Ward."""
    only = ward_id(sub.wards[0]) if len(sub.wards) == 1 else None
    return [ANY_WARD if (area := names.find_area(step.area)) == only else area for step in pathway.steps]


def weighted(sub: SubType) -> Iterator[tuple[float, Pathway]]:
    total = sum(each.weight for each in sub.pathways)
    return ((each.weight / total, each) for each in sub.pathways if each.weight)


def pathway_hours(sub: SubType, names: UnitNames) -> dict[UnitId, float]:
    """Mean hours by area, with all ward time under ANY_WARD."""
    hours = dict.fromkeys((THEATRES, ICU, ANY_WARD), 0.0)
    for share, pathway in weighted(sub):
        for step, area in zip(pathway.steps, areas_of(sub, pathway, names), strict=True):
            unit = ANY_WARD if is_ward(area) else area
            hours[unit] = hours.get(unit, 0.0) + share * step.hours
    return hours


def courses_of(sub: SubType, names: UnitNames) -> list[Course]:
    if not sub.pathways:
        return _with_icu_share(sub, [Course(1.0, _of_profile(sub))])
    hours = pathway_hours(sub, names)
    ways = [(share, each, areas_of(sub, each, names)) for share, each in weighted(sub)]
    goes = sum(
        share
        for share, each, areas in ways
        if any(area == ICU and step.hours for step, area in zip(each.steps, areas, strict=True))
    )

    def spread(area: UnitId, mean: float) -> float:
        """A sub type's spread gives each step without one the same share of its mean."""
        if area == ICU:
            return mean if sub.icu_sd is None else mean * sub.icu_sd * _icu_share(sub, goes) / hours[ICU]
        return usual_spread(mean) if sub.ward_sd is None else mean * sub.ward_sd / hours[ANY_WARD]

    return _with_icu_share(
        sub, [Course(share, _of_pathway(sub, each, areas, spread)) for share, each, areas in ways]
    )


def _of_profile(sub: SubType) -> tuple[Leg, ...]:
    ward, icu = sub.ward_hours or 0.0, sub.icu_hours or 0.0
    before = min(sub.before_hours or 0.0, ward)
    sd = min(usual_spread(ward), MOST_SPREAD * (ward - before)) if sub.ward_sd is None else sub.ward_sd
    # Its operation is there even if it takes no time, as planned patients come `before` it.
    return (
        *([Leg(ANY_WARD, before, 0.0)] if before else ()),
        Leg(ANY_WARD, sub.theatre_hours or 0.0, 0.0, True),
        *([Leg(ICU, icu, icu if sub.icu_sd is None else sub.icu_sd * _icu_share(sub, 1))] if icu else ()),
        *([Leg(ANY_WARD, ward - before, sd)] if ward > before else ()),
    )


def _of_pathway(
    sub: SubType, pathway: Pathway, areas: Sequence[UnitId], spread: Callable[[UnitId, float], float]
) -> tuple[Leg, ...]:
    """Time on a further resource holds no bed."""
    legs = [
        Leg(area, step.hours, 0.0, True)
        if area == THEATRES
        else Leg(area, step.hours, spread(area, step.hours) if step.sd is None else step.sd)
        for step, area in zip(pathway.steps, areas, strict=True)
        if step.hours and (area in (THEATRES, ICU) or is_ward(area))
    ]
    legs = [leg._replace(bed=_held(legs, at)) if leg.is_theatre else leg for at, leg in enumerate(legs)]
    first = next((at for at, leg in enumerate(legs) if is_ward(leg.bed) and not leg.is_theatre), None)
    if sub.before_hours and first is not None and legs[0].is_theatre:
        leg, before = legs[first], min(sub.before_hours, legs[first].hours)
        rest = leg._replace(hours=leg.hours - before, sd=min(leg.sd, MOST_SPREAD * (leg.hours - before)))
        legs = [Leg(leg.bed, before, 0.0), *legs[:first], *[rest] * bool(rest.hours), *legs[first + 1 :]]
    return tuple(legs)


def _held(legs: Sequence[Leg], at: int) -> UnitId:
    """The bed of the ward step just before an operation, or else of the next, the last, or the options."""
    earlier = [leg.bed for leg in reversed(legs[:at]) if not leg.is_theatre]
    later = [leg.bed for leg in legs[at:] if not leg.is_theatre]
    return next(filter(is_ward, (*earlier[:1], *later, *earlier)), ANY_WARD)


def _icu_share(sub: SubType, by_pathways: float) -> float:
    return min((sub.icu_percent or 100) / 100, by_pathways)


def _with_icu_share(sub: SubType, courses: list[Course]) -> list[Course]:
    """Where fewer go to the ICU than the courses say, they stay longer, and the rest pass it by."""
    if not sub.icu_percent:
        return courses
    goes = [any(leg.bed == ICU for leg in each.legs) for each in courses]
    by_pathways = sum(each.share for each, it_does in zip(courses, goes, strict=True) if it_does)
    part, found = _icu_share(sub, by_pathways) / by_pathways if by_pathways else 1.0, []
    for (share, legs), it_does in zip(courses, goes, strict=True):
        if not it_does or part > 1 - 1e-9:
            found.append(Course(share, legs))
            continue
        longer = (Leg(ICU, leg.hours / part, leg.sd / part) if leg.bed == ICU else leg for leg in legs)
        found.append(Course(share * part, tuple(longer)))
        found.append(Course(share * (1 - part), tuple(leg for leg in legs if leg.bed != ICU)))
    return found
