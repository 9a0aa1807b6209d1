"""What one patient of a sub type takes on average: its courses, added up."""

from collections import defaultdict
from typing import NamedTuple

from .courses import areas_of, courses_of, pathway_hours
from .parts import SubType
from .units import ANY_WARD, ICU, THEATRES, UnitId, UnitNames, is_ward


class Named(NamedTuple):
    """A ward that a pathway names: its mean hours over all of the patients, and the share who go there."""

    ward: UnitId
    hours: float
    share: float


class Profile(NamedTuple):
    """`theatre_hours` include the turnaround. `ward_hours` are those of all ward steps.

    `option_hours` are the bed hours in one of `wards`, the options, which `option_share` of patients have.
    Bed hours include theatre time, by equation (11).
    """

    type_index: int
    sub_index: int
    sub_type: SubType
    theatre_hours: float
    icu_hours: float
    ward_hours: float
    wards: tuple[UnitId, ...]
    further: tuple[tuple[UnitId, float], ...]
    option_hours: float
    icu_share: float
    delayed_hours: float
    named: tuple[Named, ...] = ()
    option_share: float = 1.0

    @property
    def bed_hours(self) -> float:
        """In all wards."""
        return self.option_hours + sum(each.hours for each in self.named) if self.named else self.option_hours

    @property
    def fixed_hours(self) -> tuple[tuple[UnitId, float], ...]:
        """Hours on the units that leave no choice of place."""
        named = [each[:2] for each in self.named]
        return ((THEATRES, self.theatre_hours), (ICU, self.icu_hours), *self.further, *named)

    @property
    def used_wards(self) -> tuple[UnitId, ...]:
        return (*self.wards, *(each.ward for each in self.named))

    def hours_in(self, ward: UnitId) -> float:
        """Of a named ward, or of the options as ANY_WARD."""
        return self.option_hours if ward == ANY_WARD else next(n.hours for n in self.named if n.ward == ward)

    def share_in(self, unit: UnitId) -> float:
        """Of its patients, who spend time in this unit, or in the options as ANY_WARD."""
        if unit in (ICU, ANY_WARD):
            return self.icu_share if unit == ICU else self.option_share
        return next((each.share for each in self.named if each.ward == unit), 1.0)


def profile_of(place: tuple[int, int], sub: SubType, names: UnitNames, turnaround_hours: float) -> Profile:
    wards, delayed = tuple(map(names.of_ward.__getitem__, sub.wards)), (sub.delayed_percent or 0) / 100
    further = pathway_hours(sub, names) if sub.pathways else {}
    for use in sub.uses:
        unit = names.of_resource[use.resource]
        further[unit] = further.get(unit, 0.0) + use.hours
    if not sub.pathways:  # its one course adds up to this, which spares a large hospital the work
        theatre, icu, ward = sub.theatre_hours or 0.0, sub.icu_hours or 0.0, sub.ward_hours or 0.0
        return Profile(
            *place,
            sub,
            theatre + turnaround_hours if theatre else 0.0,
            icu,
            ward,
            wards,
            tuple(further.items()),
            theatre + ward if wards else 0.0,
            (sub.icu_percent or 100) / 100 if icu else 0.0,
            delayed and delayed * max(0.0, ward - (sub.before_hours or 0)),
        )
    theatre, icu, ward = (further.pop(unit) for unit in (THEATRES, ICU, ANY_WARD))
    hours: dict[UnitId, float] = defaultdict(float)
    shares: dict[UnitId, float] = defaultdict(float)
    last_hours = 0.0
    for share, legs in courses_of(sub, names):
        for leg in legs:
            hours[leg.bed] += share * leg.hours
            theatre += share * turnaround_hours * leg.is_theatre
        for bed in {leg.bed for leg in legs}:
            shares[bed] += share
        last_hours += share * next((e.hours for e in legs[::-1] if is_ward(e.bed) and not e.is_theatre), 0.0)
    named = tuple(Named(bed, hours[bed], shares[bed]) for bed in sorted(hours) if bed not in (ICU, ANY_WARD))
    return Profile(
        *place,
        sub,
        theatre,
        icu,
        ward,
        wards,
        tuple(further.items()),
        hours[ANY_WARD] if wards else 0.0,
        min(1.0, shares[ICU]),
        delayed * last_hours,
        named,
        min(1.0, shares[ANY_WARD]),
    )


def names_wards(sub: SubType, names: UnitNames) -> bool:
    """Whether a pathway goes through a ward other than by the sub type's options."""
    return any(a != ANY_WARD and is_ward(a) for each in sub.pathways for a in areas_of(sub, each, names))
