"""A scenario's inputs before they are checked, and the units and profiles that they make."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

from .field_kinds import ceiling, hours, number, spaces, text
from .options import Options
from .origin import Origin
from .parts import CalendarRow, PatientType, Placement, Resource, Ward
from .units import (
    ANY_WARD,
    ICU,
    THEATRES,
    Profile,
    Unit,
    UnitId,
    UnitNames,
    Units,
    pathway_hours,
    resource_id,
    ward_id,
)

_HOSPITAL, _TEMPLATE = "The hospital", "The period and the theatre template"
_VARIATION = "Optional. From week to week, beyond chance: the standard deviation as a share of the mean."


@dataclass(frozen=True)
class ScenarioData:
    name: Annotated[str, text("Name", "Shown on every result.", required=True, group=_HOSPITAL)]
    theatres: Annotated[int | None, spaces("Theatres", "Operating theatres.", "Theaters")]
    icu_beds: Annotated[
        int | None, spaces("ICU beds", "All intensive care beds together.", "Intensive care beds")
    ]
    wards: tuple[Ward, ...]
    types: tuple[PatientType, ...]
    weeks: Annotated[
        float,
        number("Weeks", "The period to plan for.", required=True, low=0.01, high=10_000, group=_TEMPLATE),
    ] = 1
    days: Annotated[
        float, number("Theatre days a week", "Days on which theatres run.", required=True, high=7)
    ] = 5
    sessions_per_day: Annotated[
        float, number("Sessions a day", "Sessions in each theatre.", required=True, high=24)
    ] = 2
    session_hours: Annotated[
        float, hours("Session length (hours)", "Of one theatre session.", required=True, low=0.01, high=24)
    ] = 4
    occupancy: Annotated[
        float | None,
        ceiling(
            "Bed occupancy ceiling (%)",
            "Optional. Plan to fill no ward or ICU beyond this.",
            group="Ceilings",
        ),
    ] = None
    icu_occupancy: Annotated[
        float | None, ceiling("ICU occupancy ceiling (%)", "Optional. The ICU's own ceiling.")
    ] = None
    theatre_occupancy: Annotated[
        float | None, ceiling("Theatre use ceiling (%)", "Optional. The usable share of session time.")
    ] = None
    resources: tuple[Resource, ...] = ()
    allocation: tuple[Placement, ...] = ()
    notes: Annotated[
        str, text("Notes", "Optional. Shown on every result.", longest=1000, group=_HOSPITAL)
    ] = ""
    options: Options = Options()
    origin: Origin = field(default_factory=Origin, compare=False, repr=False)
    emergency_theatre_hours: Annotated[
        float | None,
        hours(
            "Emergency theatre time (hours a week)",
            "Optional. Outside the sessions, for emergencies only.",
            group="Emergencies",
            since=2,
        ),
    ] = None
    weekend_emergencies: Annotated[
        float | None,
        number(
            "Weekend emergencies (% of a weekday's)",
            "Optional. Blank means 100.",
            "percent",
            high=1_000,
            since=2,
        ),
    ] = None
    emergency_variation: Annotated[
        float | None, number("Variation in emergencies (%)", _VARIATION, "percent", high=100, since=2)
    ] = None
    calendar: tuple[CalendarRow, ...] = ()
    # No answer reads it. It is accepted so that programs which pass it keep working.
    totals_weeks: float | None = field(default=None, compare=False, repr=False)

    @cached_property
    def unit_names(self) -> UnitNames:
        return UnitNames(self.wards, self.resources)

    def list_units(self) -> Units:
        weeks, options, bed_ceiling = self.weeks, self.options, self.occupancy or 100
        theatres = Unit(
            "OT",
            "theatre",
            int(self.theatres or 0),
            weeks * self.days * self.sessions_per_day * self.session_hours,
            self.theatre_occupancy or 100,
            THEATRES,
            options.theatre_cost,
            options.max_theatres,
        )
        icu = Unit(
            "ICU",
            "icu",
            int(self.icu_beds or 0),
            168 * weeks,
            self.icu_occupancy or bed_ceiling,
            ICU,
            options.icu_cost,
            options.max_icu_beds,
        )
        wards = (
            Unit(
                ward.name,
                "ward",
                int(ward.beds or 0),
                24 * (7 if ward.open_days is None else ward.open_days) * weeks,
                ward.occupancy or bed_ceiling,
                ward_id(ward.name),
                options.bed_cost if ward.bed_cost is None else ward.bed_cost,
                ward.max_beds,
                ward.min_beds or 0,
                bool(ward.outliers),
            )
            for ward in self.wards
        )
        further = (
            Unit(
                each.name,
                "resource",
                int(each.spaces),
                each.hours_per_week * weeks,
                each.occupancy or 100,
                resource_id(each.name),
                each.cost,
                each.max_spaces,
            )
            for each in self.resources
        )
        return Units((theatres, icu, *wards, *further))

    @cached_property
    def profiles(self) -> tuple[Profile, ...]:
        """One for each sub type, type by type. Lists that go by sub type follow this order."""
        wards = {ward.name: ward_id(ward.name) for ward in self.wards}
        resources = {each.name: resource_id(each.name) for each in self.resources}
        profiles = []
        for type_index, patient_type in enumerate(self.types):
            for sub_index, sub in enumerate(patient_type.sub_types):
                further: dict[UnitId, float] = {}
                theatre, icu, ward = sub.theatre_hours or 0.0, sub.icu_hours or 0.0, sub.ward_hours or 0.0
                if sub.pathways:
                    further = pathway_hours(sub, self.unit_names)
                    theatre, icu, ward = (further.pop(unit, 0.0) for unit in (THEATRES, ICU, ANY_WARD))
                for use in sub.uses:
                    further[resources[use.resource]] = further.get(resources[use.resource], 0.0) + use.hours
                options = tuple([wards[name] for name in sub.wards])
                profiles.append(
                    Profile(type_index, sub_index, sub, theatre, icu, ward, options, tuple(further.items()))
                )
        return tuple(profiles)
