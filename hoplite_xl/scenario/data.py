"""A scenario's inputs before they are checked, and the units and profiles that they make."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated

from .field_kinds import Field, ceiling, hours, number, spaces, text, weights
from .options import Options
from .origin import Origin
from .parts import (
    CalendarRow,
    PatientType,
    Placement,
    Resource,
    Ward,
    WhatIfRow,
    night_ratio,
    nurse_posts,
    nurse_ratio,
)
from .profiles import Profile, profile_of
from .units import (
    ICU,
    THEATRES,
    Unit,
    UnitNames,
    Units,
    resource_id,
    ward_id,
)
from .words import fold, position_of

_HOSPITAL, _TEMPLATE = "The hospital", "The period and the theatre template"
_RHYTHM, _AS_IT_ENDS = "The rhythm of the week", "Blank: when the stay ends."
_VARIATION = "Optional. From week to week, beyond chance: the standard deviation as a share of the mean."
_THEATRES, _OBSERVED = "More about the theatres", "What the hospital really saw in the last year"
_SATURDAY = (0, 0, 0, 0, 0, 1, 0)


def _observed(label: str, what: str, group: str = "") -> Field:
    help = f"Optional. This share of {what}. Simulate shows it beside its own."
    return number(label, help, "percent", high=100, group=group, since=4)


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
    turnaround_minutes: Annotated[
        float | None,
        number(
            "Turnaround (minutes)",
            "Optional. Added to each operation. Leave it blank if your theatre times include it.",
            high=600,
            group=_THEATRES,
            since=3,
        ),
    ] = None
    extra_sessions: Annotated[
        float | None,
        number(
            "Extra sessions (a week)",
            "Optional. Beyond the template: Saturday lists, say.",
            high=1e6,
            since=3,
        ),
    ] = None
    arrival_days: Annotated[
        tuple[float, ...] | None,
        weights(
            "Emergency arrivals by day", 7, "Blank: even, or by the weekend's percentage.", group=_RHYTHM
        ),
    ] = None
    arrival_hours: Annotated[
        tuple[float, ...] | None, weights("Emergency arrivals by hour", 24, "Blank: even.")
    ] = None
    discharge_days: Annotated[tuple[float, ...] | None, weights("Discharges by day", 7, _AS_IT_ENDS)] = None
    discharge_hours: Annotated[tuple[float, ...] | None, weights("Discharges by hour", 24, _AS_IT_ENDS)] = (
        None
    )
    start_date: Annotated[
        str | None,
        Field(
            "",
            "Start date",
            "date",
            "Optional. A day in week 1. The Calendar can then have dates.",
            group="Dates",
            since=3,
        ),
    ] = None
    icu_patients_per_nurse: Annotated[
        float | None, nurse_ratio("ICU patients per nurse", group="Nurses in the ICU")
    ] = None
    icu_night_patients_per_nurse: Annotated[float | None, night_ratio("ICU patients per nurse at night")] = (
        None
    )
    icu_nurses: Annotated[float | None, nurse_posts("ICU nurses employed")] = None
    what_ifs: tuple[WhatIfRow, ...] = ()
    extra_session_days: Annotated[
        tuple[float, ...] | None,
        weights("Extra sessions by day", 7, "Blank: on Saturday.", group=_THEATRES, since=4),
    ] = None
    observed_4_hours_percent: Annotated[
        float | None,
        _observed(
            "Observed waits over 4 hours (%)", "emergencies waited that long for a bed", group=_OBSERVED
        ),
    ] = None
    observed_12_hours_percent: Annotated[
        float | None, _observed("Observed waits over 12 hours (%)", "emergencies waited that long for a bed")
    ] = None
    observed_cancelled_percent: Annotated[
        float | None,
        _observed("Observed cancellations (%)", "planned patients was cancelled for want of a bed"),
    ] = None

    def extra_sessions_on(self, day: int) -> float:
        """Monday is 0."""
        days = self.extra_session_days or _SATURDAY
        return (self.extra_sessions or 0) * days[day] / sum(days)

    @cached_property
    def unit_names(self) -> UnitNames:
        return UnitNames(self.wards, self.resources)

    def find_type(self, name: str) -> int:
        """A type's position, from its name or else from its number on the Capacity sheets."""
        names = [str(each.name) for each in self.types]
        numbers = [str(number) for number in range(1, len(names) + 1)]
        if name in numbers and name not in names:
            return numbers.index(name)
        return position_of(name, names, "patient type")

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
            extra_hours=weeks * (self.extra_sessions or 0) * self.session_hours,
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
                fold(ward.group or ""),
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
        names, turnaround = self.unit_names, (self.turnaround_minutes or 0) / 60
        return tuple(
            profile_of((type_index, sub_index), sub, names, turnaround)
            for type_index, each in enumerate(self.types)
            for sub_index, sub in enumerate(each.sub_types)
        )
