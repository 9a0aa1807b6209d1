"""Observed profiles into a scenario."""

from itertools import groupby
from typing import Any

from ...scenario import Options, Origin, PatientType, Scenario, SubType, Ward
from ...scenario.fields import MOST_WARD_OPTIONS
from ...scenario.words import fold
from ..findings import ObservedProfile
from ..mapping.model import RecordMapping

_TEMPLATE = ("days", "sessions_per_day", "session_hours", "notes")


def scenario_of(
    profiles: list[ObservedProfile], mapping: RecordMapping, name: str, origin: Origin
) -> Scenario:
    weeks = mapping.weeks or mapping.period_weeks or 1
    scale = weeks / mapping.period_weeks if mapping.period_weeks else None
    everyone = sum(profile.episodes for profile in profiles)
    types = []
    for type_name, group in groupby(profiles, lambda profile: profile.type):
        members = list(group)
        count = sum(profile.episodes for profile in members)
        sub_types = tuple(_sub_type(profile, count, scale, mapping) for profile in members)
        types.append(
            PatientType(type_name, sub_types, 100 * count / everyone, target=scale and scale * count)
        )
    ward_names = {ward for each in types for sub in each.sub_types for ward in sub.wards}
    beds = {fold(ward): count for ward, count in mapping.beds.items()}
    wards = tuple(Ward(ward, beds.get(fold(ward))) for ward in sorted(ward_names, key=fold))
    template: dict[str, Any] = {key: getattr(mapping, key) for key in mapping.given(*_TEMPLATE)}
    return Scenario(
        mapping.name or name,
        mapping.theatres,
        mapping.icu_beds,
        wards,
        tuple(types),
        weeks,
        options=Options(keep_sub_mix=True),
        origin=origin,
        **template,
    )


def _ward_options(profile: ObservedProfile, mapping: RecordMapping) -> tuple[str, ...]:
    if mapping.shared_ward:
        return (mapping.shared_ward,)
    if mapping.ward:
        return tuple(use.ward for use in profile.wards[:MOST_WARD_OPTIONS])
    return (f"{profile.type} ward",) if mapping.has_stays else ()


def _sub_type(
    profile: ObservedProfile, of_type: float, scale: float | None, mapping: RecordMapping
) -> SubType:
    return SubType(
        profile.name,
        profile.theatre_hours,
        profile.icu_hours,
        profile.ward_hours,
        _ward_options(profile, mapping),
        mix=100 * profile.episodes / of_type,
        revenue=profile.revenue,
        target=scale and scale * profile.episodes,
    )
