"""A hospital with any changes at once. Their order never matters, as each is taken from today's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..scenario import InputError, Scenario
from ..scenario.fields import DAY_NAMES
from ..scenario.units import ICU, THEATRES, UnitId, resource_id, ward_id
from .patients import OF_PATIENTS, with_patients_changed
from .vocabulary import (
    EMERGENCIES,
    ESCALATION,
    EXTRA_SESSIONS_ON,
    OUTLIERS,
    SETTING,
    SPACES,
    STAY,
    Subject,
    move_between,
)
from .what_ifs import field_of

# The new value of each thing that changes.
Values = Mapping[Subject, float]


def changed(today: Scenario, values: Values) -> Scenario:
    """The calendar's rows come on top of it."""
    for subject, value in values.items():
        if complaint := replace(field_of(subject), required=True).complaint(value):
            raise InputError(complaint)

    def of(kind: str) -> dict[Any, float]:
        return {subject.name: value for subject, value in values.items() if subject.kind == kind}

    hospital = today
    if patients := {subject: value for subject, value in values.items() if subject.kind in OF_PATIENTS}:
        hospital = with_patients_changed(today, patients)
    if settings := of(SETTING) | _extra_sessions(today, of(SETTING), of(EXTRA_SESSIONS_ON)):
        hospital = replace(hospital, **settings)
    if escalation := {ward: int(beds) for ward, beds in of(ESCALATION).items()}:
        hospital = hospital.with_spaces_in(wards=_with_wards(hospital, escalation, "escalation_beds"))
    if outliers := {ward: bool(takes) for ward, takes in of(OUTLIERS).items()}:
        hospital = replace(hospital, wards=_with_wards(hospital, outliers, "outliers"))
    if spaces := {unit: int(count) for unit, count in of(SPACES).items()}:
        hospital = hospital.with_spaces_in(
            **_each_unit(hospital, spaces, "theatres", "icu_beds", "beds", "spaces")
        )
    return hospital.after(today)


def with_spaces(scenario: Scenario, spaces: Mapping[UnitId, int]) -> Scenario:
    """Set the theatres, beds or spaces of these units."""
    return changed(scenario, {Subject(SPACES, unit): count for unit, count in spaces.items()})


def larger(scenario: Scenario, added: Mapping[UnitId, float]) -> Scenario:
    """With so many spaces more, for a usual week's models alone: its inputs stay as they are."""
    units = scenario.units
    return scenario.with_units(units.with_spaces({u: int(units[u].spaces + n) for u, n in added.items()}))


def with_ceiling(scenario: Scenario, name: str, percent: float) -> Scenario:
    """Set the occupancy ceiling of the theatres, the ICU, one ward or one further resource."""
    ceilings = {scenario.unit_names.find(name): percent}
    inputs = _each_unit(scenario, ceilings, "theatre_occupancy", "icu_occupancy", "occupancy", "occupancy")
    return replace(scenario, **inputs)


def scale_emergencies(scenario: Scenario, percent: float) -> Scenario:
    """Make the emergencies this percentage of what they are: 110 is a tenth more."""
    return changed(scenario, {Subject(EMERGENCIES): percent})


def scale_stay(scenario: Scenario, percent: float, patient_type: str | None = None) -> Scenario:
    """Make ward stays, of all or of one type, this percentage of what they are. Theatre and ICU time stay."""
    types = [] if patient_type is None else [scenario.find_type(patient_type)]
    places = tuple((at, n) for at in types for n in range(len(scenario.types[at].sub_types)))
    return changed(scenario, {Subject(STAY, places=places): percent})


def move_share(
    scenario: Scenario, source: str, destination: str, percent: float, patient_type: str | None = None
) -> Scenario:
    """Treat this percentage of one sub type's planned patients as another, in each type that has both."""
    return changed(scenario, {move_between(scenario, source, destination, patient_type): percent})


def _extra_sessions(
    today: Scenario, settings: Mapping[str, float], on: Mapping[str, float]
) -> dict[str, Any]:
    """A change to one day's comes on top of any to the week's, which keeps today's days."""
    if not on:
        return {}
    week = today.with_spaces_in(extra_sessions=settings.get("extra_sessions", today.extra_sessions))
    by_day = [
        max(0.0, week.extra_sessions_on(day) + (on[name] - today.extra_sessions_on(day) if name in on else 0))
        for day, name in enumerate(DAY_NAMES)
    ]
    return {"extra_sessions": sum(by_day), "extra_session_days": by_day if any(by_day) else None}


def _with_wards(scenario: Scenario, values: Mapping[UnitId, Any], key: str) -> tuple[Any, ...]:
    return tuple(_with(each, ward_id(each.name), values, key) for each in scenario.wards)


def _with(part: Any, unit: UnitId, values: Mapping[UnitId, Any], key: str) -> Any:
    return replace(part, **{key: values[unit]}) if unit in values else part


def _each_unit(
    scenario: Scenario, values: Mapping[UnitId, Any], theatres: str, icu: str, ward: str, resource: str
) -> dict[str, Any]:
    """The last four name the input that holds the value for each kind of unit."""
    return {
        "wards": _with_wards(scenario, values, ward),
        "resources": tuple(_with(e, resource_id(e.name), values, resource) for e in scenario.resources),
        **{key: values[unit] for unit, key in ((THEATRES, theatres), (ICU, icu)) if unit in values},
    }
