"""Observed profiles into a scenario."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from ...scenario import Options, Origin, PatientType, Scenario, SubType, Ward
from ...scenario.fields import MOST_WARD_OPTIONS
from ...scenario.words import fold
from ..findings import ObservedProfile
from ..mapping.model import RecordMapping
from .weeks import Week

_TEMPLATE = ("days", "sessions_per_day", "session_hours", "notes")


def scenario_of(
    profiles: list[ObservedProfile], week: Week, mapping: RecordMapping, name: str, origin: Origin
) -> Scenario:
    weeks = mapping.weeks or mapping.period_weeks or 1
    scale = weeks / mapping.period_weeks if mapping.period_weeks else None
    everyone = sum(profile.episodes for profile in profiles if _is_in_mix(profile, week))
    types = []
    for type_name, group in groupby(profiles, lambda profile: profile.type):
        members = list(group)
        count = sum(profile.episodes for profile in members if _is_in_mix(profile, week))
        sub_types = tuple(_sub_type(profile, count, scale, week, mapping) for profile in members)
        planned: dict[str, Any] = {}
        if count:
            planned = {"mix": 100 * count / everyone, "target": scale and scale * count}
            planned["timetable"] = _timetable(members, week, mapping)
        types.append(PatientType(type_name, sub_types, **planned))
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
        weekend_emergencies=week.weekend_percent,
        emergency_variation=week.variation_percent,
        **template,
    )


def _is_in_mix(profile: ObservedProfile, week: Week) -> bool:
    """Emergencies are a number a week, so where the weeks are not known they stay among the rest."""
    return not (profile.is_emergency and week.weeks)


def _timetable(members: list[ObservedProfile], week: Week, mapping: RecordMapping) -> tuple[float, ...]:
    """The sessions that the planned operations fill, divided over the days as the patients were."""
    hours = sum(each.episodes * each.theatre_hours for each in members if not each.is_emergency)
    if not (hours and week.weeks and members[0].type in week.timetables):
        return ()
    sessions = hours / week.weeks / (mapping.session_hours or Scenario.session_hours)
    return tuple(float(f"{sessions * share:.3g}") for share in week.timetables[members[0].type])


def _ward_options(profile: ObservedProfile, mapping: RecordMapping) -> tuple[str, ...]:
    if mapping.shared_ward:
        return (mapping.shared_ward,)
    if mapping.ward:
        return tuple(use.ward for use in profile.wards[:MOST_WARD_OPTIONS])
    return (f"{profile.type} ward",) if mapping.has_stays else ()


def _sub_type(
    profile: ObservedProfile, of_type: float, scale: float | None, week: Week, mapping: RecordMapping
) -> SubType:
    sub = SubType(
        profile.name,
        profile.theatre_hours,
        profile.icu_hours,
        profile.ward_hours,
        _ward_options(profile, mapping),
        revenue=profile.revenue,
        ward_sd=profile.ward_sd,
        before_hours=profile.before_hours,
        icu_percent=profile.icu_percent,
        icu_sd=profile.icu_sd,
    )
    if _is_in_mix(profile, week):
        return replace(sub, mix=100 * profile.episodes / of_type, target=scale and scale * profile.episodes)
    return replace(sub, emergencies=profile.episodes / (week.weeks or 1))
