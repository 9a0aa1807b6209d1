"""A plan as the models of chance take it, with the defaults that stand in for blank inputs."""

from collections.abc import Iterator, Sequence

import numpy

from ...chance.demand import DAY, ICU, OPERATION_HOUR, Demand
from ...chance.rhythm import Rhythm, offsets_of
from ...chance.stays import Stays
from ...scenario import InputError, Scenario
from ...scenario.checks import Fault
from ...scenario.courses import MOST_SPREAD, courses_of
from ...scenario.origin import Key
from ...scenario.units import UnitId
from ...scenario.words import figure, quoted
from .sessions_by_day import cycle_days, day_shares, even_shares, overbooked_days
from .stages import staged


def require_sound_week(scenario: Scenario) -> None:
    """Other questions use neither spreads nor the timetable, so only these refuse them."""
    scenario.require_complete()
    if found := [*_impossible_spreads(scenario), *overbooked_days(scenario)]:
        raise InputError(scenario.problems(found), scenario.origin.source)


def _impossible_spreads(scenario: Scenario) -> Iterator[Fault]:
    for profile in scenario.profiles:
        sub, place = profile.sub_type, ("sub_type", profile.type_index, profile.sub_index)
        ward_time = "ward time after the operation" if sub.before_hours else "ward time"
        spreads: list[tuple[Key, str, float, float | None]] = [
            (("ward_sd",), ward_time, max(0.0, profile.ward_hours - (sub.before_hours or 0)), sub.ward_sd),
            (("icu_sd",), "ICU time", profile.icu_hours / (profile.icu_share or 1), sub.icu_sd),
        ]
        for number, pathway in enumerate(sub.pathways):
            steps = enumerate(pathway.steps)
            spreads += [
                (("pathways", number, at, "sd"), "time in this step", s.hours, s.sd) for at, s in steps
            ]
        for key, what, mean, sd in spreads:
            if sd and sd > MOST_SPREAD * mean:
                cause = f"{quoted(sub.name)} has no {what}, so it cannot vary by {figure(sd)} hours."
                remedy = "Leave the spread blank."
                if mean:
                    cause = (
                        f"a spread of {figure(sd)} hours is more than {MOST_SPREAD} times the mean {what} "
                        f"of {quoted(sub.name)} ({figure(mean)} hours)."
                    )
                    remedy = "Type the standard deviation in hours, or leave it blank."
                yield (*place, *key), f"{cause} {remedy}"


def columns_of(scenario: Scenario) -> dict[UnitId, int]:
    """Where the ICU and each ward stand in a demand's arrays."""
    return {unit.id: at for at, unit in enumerate(scenario.units.with_beds, ICU)}


def _stays_of(scenario: Scenario, planned: Sequence[float]) -> Stays:
    columns, found = columns_of(scenario), []
    rows = zip(scenario.profiles, planned, scenario.emergencies, strict=True)
    for at, (profile, *counts) in enumerate(rows):
        courses = courses_of(profile.sub_type, scenario.unit_names) if any(counts) else ()
        options = tuple([columns[ward] for ward in profile.wards])
        for is_emergency in (kind for kind in (False, True) if counts[kind] > 0):
            found += [staged(each, at, is_emergency, options, columns) for each in courses]
    return Stays(found)


def demand_of(scenario: Scenario, planned: Sequence[float]) -> Demand:
    """`planned` has the patients of the whole period, by sub type."""
    options, days = scenario.options, cycle_days(scenario)
    profiles, units, columns = scenario.profiles, scenario.units.with_beds, columns_of(scenario)
    type_of, by_type = (
        numpy.array([each.type_index for each in profiles]),
        numpy.array(scenario.by_type(planned)),
    )
    shares, stays = (
        numpy.array([day_shares(scenario, at, days) for at in range(len(scenario.types))]),
        _stays_of(scenario, planned),
    )
    weekend = 100 if scenario.weekend_emergencies is None else scenario.weekend_emergencies
    arrivals = Rhythm(scenario.arrival_days or [100] * 5 + [weekend] * 2, scenario.arrival_hours)
    discharges, offsets = None, numpy.zeros(len(stays.courses))
    if scenario.discharge_days or scenario.discharge_hours:
        discharges = Rhythm(scenario.discharge_days, scenario.discharge_hours)
        # Not by the timetable's days, or levelling it would change the stays.
        operations = Rhythm(even_shares(scenario), [hour == OPERATION_HOUR for hour in range(DAY)])
        offsets = offsets_of(discharges, stays, arrivals, operations)
    hosts = {group: tuple(map(columns.__getitem__, wards)) for group, wards in scenario.units.hosts.items()}
    return Demand(
        bookings=by_type[:, None] / scenario.weeks * shares,
        importance=numpy.array([each.weight or 1 for each in scenario.types], float),
        type_names=[each.name for each in scenario.types],
        sub_type_names=[each.sub_type.name for each in profiles],
        type_of=type_of,
        mix=numpy.array(planned) / numpy.where(by_type > 0, by_type, 1)[type_of],
        emergencies=numpy.array(scenario.emergencies) / scenario.weeks,
        stays=stays,
        first_only=options.first_ward,
        arrivals=arrivals,
        variation=(scenario.emergency_variation or 0) / 100,
        discharges=discharges,
        offsets=offsets,
        beds=[0, *(unit.spaces for unit in units)],
        escalation_beds=[0, 0, *(int(ward.escalation_beds or 0) for ward in scenario.wards)],
        waiting_counts=[True, True, *(ward.waiting_counts is not False for ward in scenario.wards)],
        open_hours=[0.0, *(round(unit.hours_per_space / scenario.weeks, 9) for unit in units)],
        hosts=[(), (), *(hosts[ward.group] for ward in scenario.units.wards)],
        census_hour=options.census_hour,
        planned_wait=options.planned_wait_hours,
        emergency_wait=options.emergency_wait_hours,
        escalate_after=options.escalate_after_hours,
    )
