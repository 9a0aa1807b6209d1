"""A scenario's inputs before they are checked, and the units and profiles that they make."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

from .field_kinds import ceiling, hours, number, spaces, text
from .options import Options
from .origin import Origin
from .parts import CalendarRow, PatientType, Placement, Resource, Ward
from .units import ANY_WARD, FIRST_WARD, ICU, THEATRES, Profile, Unit, UnitNames, pathway_hours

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
    # The period that targets and other totals were given for, once a what-if has changed `weeks`.
    totals_weeks: float | None = field(default=None, compare=False, repr=False)

    @cached_property
    def unit_names(self) -> UnitNames:
        return UnitNames(self.wards, self.resources)

    def list_units(self) -> tuple[Unit, ...]:
        weeks, bed_ceiling = self.weeks, self.occupancy or 100
        theatre_hours = weeks * self.days * self.sessions_per_day * self.session_hours
        units = [
            Unit("OT", "theatre", int(self.theatres or 0), theatre_hours, self.theatre_occupancy or 100),
            Unit("ICU", "icu", int(self.icu_beds or 0), 168 * weeks, self.icu_occupancy or bed_ceiling),
        ]
        for ward in self.wards:
            open_hours = 24 * (7 if ward.open_days is None else ward.open_days) * weeks
            units.append(
                Unit(ward.name, "ward", int(ward.beds or 0), open_hours, ward.occupancy or bed_ceiling)
            )
        for each in self.resources:
            open_hours = each.hours_per_week * weeks
            units.append(Unit(each.name, "resource", int(each.spaces), open_hours, each.occupancy or 100))
        return tuple(units)

    @cached_property
    def profiles(self) -> tuple[Profile, ...]:
        """One for each sub type, type by type. Lists that go by sub type follow this order."""
        ward_count = len(self.wards)
        wards = {ward.name: position for position, ward in enumerate(self.wards, FIRST_WARD)}
        resources = {each.name: at for at, each in enumerate(self.resources, FIRST_WARD + ward_count)}
        profiles = []
        for type_index, patient_type in enumerate(self.types):
            for sub_index, sub in enumerate(patient_type.sub_types):
                further: dict[int, float] = {}
                theatre, icu, ward = sub.theatre_hours or 0.0, sub.icu_hours or 0.0, sub.ward_hours or 0.0
                if sub.pathways:
                    further = pathway_hours(sub, self.unit_names, ward_count)
                    theatre, icu, ward = (further.pop(unit, 0.0) for unit in (THEATRES, ICU, ANY_WARD))
                for use in sub.uses:
                    further[resources[use.resource]] = further.get(resources[use.resource], 0.0) + use.hours
                options = tuple([wards[name] for name in sub.wards])
                profiles.append(
                    Profile(type_index, sub_index, sub, theatre, icu, ward, options, tuple(further.items()))
                )
        return tuple(profiles)
