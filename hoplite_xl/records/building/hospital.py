"""Observed profiles into a scenario."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from ...scenario import Origin, PatientType, Scenario, SubType, Ward
from ...scenario.fields import MOST_WARD_OPTIONS
from ...scenario.findings import flagged
from ...scenario.options import FOR_A_NEW_HOSPITAL
from ...scenario.words import figure, fold
from ..arrays import Numbers
from ..findings import WORRYING_SHARE, ObservedProfile
from ..mapping.model import RecordMapping
from .pathways import last_ward_hours
from .rhythm import as_weights
from .weeks import Week

_TEMPLATE = ("days", "sessions_per_day", "session_hours", "notes")


def scenario_of(
    profiles: list[ObservedProfile], week: Week, mapping: RecordMapping, name: str, origin: Origin
) -> Scenario:
    weeks = mapping.weeks or mapping.period_weeks or 1
    scale = weeks / mapping.period_weeks if mapping.period_weeks else None
    everyone = sum(profile.episodes for profile in profiles if _is_in_mix(profile, week))
    types, turnaround = [], _turnaround_hours(profiles)
    for type_name, group in groupby(profiles, lambda profile: profile.type):
        members = list(group)
        count = sum(profile.episodes for profile in members if _is_in_mix(profile, week))
        sub_types = tuple(_sub_type(profile, count, scale, week, mapping) for profile in members)
        planned: dict[str, Any] = {}
        if count:
            planned = {"mix": 100 * count / everyone, "target": scale and scale * count}
            planned["timetable"] = _timetable(members, week, mapping, turnaround)
            if type_name in week.timetables and not planned["timetable"]:
                planned["admission_days"] = as_weights(week.timetables[type_name])
        types.append(PatientType(type_name, sub_types, **planned))
    ward_names = {ward for each in types for sub in each.sub_types for ward in sub.wards}
    ward_names |= {use.ward for profile in profiles if profile.pathways for use in profile.wards}
    beds = {fold(ward): count for ward, count in mapping.beds.items()}
    # Recorded stays already have the days that patients waited for their next ward.
    wards = tuple(
        Ward(ward, beds.get(fold(ward)), waiting_counts=True) for ward in sorted(ward_names, key=fold)
    )
    template: dict[str, Any] = {key: getattr(mapping, key) for key in mapping.given(*_TEMPLATE)}
    return Scenario(
        mapping.name or name,
        mapping.theatres,
        mapping.icu_beds,
        wards,
        tuple(types),
        weeks,
        options=replace(FOR_A_NEW_HOSPITAL, census_hour=week.census_hour or FOR_A_NEW_HOSPITAL.census_hour),
        origin=origin,
        weekend_emergencies=week.weekend_percent,
        emergency_variation=week.variation_percent,
        turnaround_minutes=round(60 * turnaround, 1) or None,
        **week.rhythm,
        **template,
    )


def within_theatres(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """The scenario with a timetable that its theatres can hold, and notes on what that took."""
    running = np.clip(scenario.days - np.arange(7), 0, 1)
    seen = np.array([each.timetable or (0,) * 7 for each in scenario.types], dtype=float)
    if not seen.any():
        return scenario, []
    sessions = seen * (running > 0)
    moved, notes = 1 - sessions.sum() / seen.sum(), []
    kept = sessions.sum(axis=1, keepdims=True)
    sessions *= seen.sum(axis=1, keepdims=True) / np.where(kept, kept, 1)
    if moved > WORRYING_SHARE:
        notes.append(
            flagged(
                f"{moved:.0%} of the planned operating fell outside the {figure(scenario.days)} theatre "
                "days, and is moved onto them in the timetable. If theatres run on more days, set days."
            )
        )
    if scenario.theatres is not None and sessions.any():
        allowed, used = scenario.theatres * scenario.sessions_per_day * running, sessions.sum(axis=0)
        if (used > allowed).any():
            sessions = _within(sessions, allowed)
            kept = f"is scaled to {fit:.0%}" if (fit := allowed.sum() / used.sum()) < 1 else "keeps all of it"
            notes.append(
                "The busiest day's operating is more than the theatres' sessions hold, so some is moved to "
                f"other days. The timetable {kept}."
            )
    rounded = np.floor(100 * sessions + 1e-9) / 100
    types = [
        replace(each, timetable=tuple(days.tolist()) if days.any() else ())
        for each, days in zip(scenario.types, rounded, strict=True)
    ]
    return replace(scenario, types=tuple(types)), notes


def _within(sessions: Numbers, allowed: Numbers) -> Numbers:
    """A timetable limits its type's patients, so what a day cannot hold goes to the days with room."""
    used = sessions.sum(axis=0)
    kept = sessions * np.minimum(1, allowed / np.where(used, used, 1))
    over, room = (sessions - kept).sum(axis=1), np.maximum(allowed - used, 0)
    return np.asarray(kept + np.outer(over, room) / max(over.sum(), room.sum()))


def _is_in_mix(profile: ObservedProfile, week: Week) -> bool:
    """Emergencies are a number a week, so where the weeks are not known they stay among the rest."""
    return not (profile.is_emergency and week.weeks)


def _turnaround_hours(profiles: list[ObservedProfile]) -> float:
    """The gaps' total, shared among those whom the model gives one: a list's first operation has none."""
    operated = sum(each.episodes for each in profiles if each.theatre_hours)
    return (
        round(60 * sum(each.episodes * each.turnaround_hours for each in profiles) / (operated or 1), 1) / 60
    )


def _timetable(
    members: list[ObservedProfile], week: Week, mapping: RecordMapping, turnaround: float
) -> tuple[float, ...]:
    """The sessions that the planned operations fill, divided over the days as the patients were."""
    operated = (each for each in members if each.theatre_hours and not each.is_emergency)
    hours = sum(each.episodes * (each.theatre_hours + turnaround) for each in operated)
    if not (hours and week.weeks and members[0].type in week.timetables):
        return ()
    sessions = hours / week.weeks / (mapping.session_hours or Scenario.session_hours)
    return tuple((sessions * week.timetables[members[0].type]).tolist())


def own_ward(type_name: str) -> str:
    return f"{type_name} ward"


def _ward_options(profile: ObservedProfile, mapping: RecordMapping) -> tuple[str, ...]:
    if mapping.shared_ward:
        return (mapping.shared_ward,)
    if mapping.ward:
        return tuple(use.ward for use in profile.wards[:MOST_WARD_OPTIONS])
    return (own_ward(profile.type),) if mapping.has_stays else ()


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
    last_step = profile.ward_hours - (profile.before_hours or 0)
    if profile.pathways:  # their steps have the wards and the spreads
        before = profile.before_hours if "theatre" in mapping.second_gives else None
        blank: dict[str, Any] = dict.fromkeys(("ward_sd", "icu_percent", "icu_sd"))
        sub = replace(sub, pathways=profile.pathways, wards=(), before_hours=before, **blank)
        last_step = sum(each.weight / 100 * last_ward_hours(each) for each in profile.pathways)
    if profile.delayed_hours and last_step > 0:
        sub = replace(sub, delayed_percent=min(100 * profile.delayed_hours / last_step, 100))
    if _is_in_mix(profile, week):
        return replace(sub, mix=100 * profile.episodes / of_type, target=scale and scale * profile.episodes)
    return replace(sub, emergencies=profile.episodes / (week.weeks or 1))
