"""A plan as the models of chance take it, with the defaults that stand in for blank inputs."""

from collections.abc import Iterator

import numpy

from ...chance.census import Census
from ...chance.demand import DAY, OPERATION_HOUR, WEEK, Demand, Places, Stays
from ...chance.lengths import Lengths
from ...scenario import InputError, Scenario
from ...scenario.checks import Finding
from ...scenario.units import FIRST_WARD, Profile
from ...scenario.words import figure, quoted
from ...solving.plan import Placed, Plan
from .sessions_by_day import cycle_days, day_shares, overbooked_days

_SHORT_STAY_HOURS = 12
# A deviation of more than so many times its mean is a slip of the unit, and no run could settle.
_MOST_SPREAD = 10
_MOST_BEDS_WANTED = 200_000


def require_sound_week(scenario: Scenario) -> None:
    """Other questions use neither spreads nor the timetable, so only these refuse them."""
    scenario.require_complete()
    if found := [*_impossible_spreads(scenario), *overbooked_days(scenario)]:
        raise InputError(scenario.problems(found), scenario.origin.source)


def _impossible_spreads(scenario: Scenario) -> Iterator[Finding]:
    for profile in scenario.profiles:
        sub, (before, _, _, icu, _, rest, _) = profile.sub_type, _stay(profile)
        ward_time = "ward time after the operation" if before else "ward time"
        for key, what, mean in (("ward_sd", ward_time, rest), ("icu_sd", "ICU time", icu)):
            if (sd := getattr(sub, key) or 0) > _MOST_SPREAD * mean:
                cause = f"{quoted(sub.name)} has no {what}, so it cannot vary by {figure(sd)} hours."
                remedy = "Leave the spread blank."
                if mean:
                    cause = (
                        f"a spread of {figure(sd)} hours is more than {_MOST_SPREAD} times the mean {what} "
                        f"of {quoted(sub.name)} ({figure(mean)} hours)."
                    )
                    remedy = "Type the standard deviation in hours, or leave it blank."
                yield ("sub_type", profile.type_index, profile.sub_index, key), f"{cause} {remedy}"


def _stay(profile: Profile) -> tuple[float, ...]:
    sub, ward = profile.sub_type, profile.ward_hours
    before = min(sub.before_hours or 0.0, ward)
    share = (sub.icu_percent or 100) / 100 if profile.icu_hours else 0.0
    icu, rest = profile.icu_hours / (share or 1), ward - before
    usual_sd = min(ward / 4 if ward < _SHORT_STAY_HOURS else ward, _MOST_SPREAD * rest)
    icu_sd, rest_sd = (
        icu if sub.icu_sd is None else sub.icu_sd,
        usual_sd if sub.ward_sd is None else sub.ward_sd,
    )
    return before, profile.theatre_hours, share, icu, icu_sd, rest, rest_sd


def demand_of(plan: Plan) -> Demand:
    scenario, options, days = plan.scenario, plan.scenario.options, cycle_days(plan.scenario)
    profiles, units = scenario.profiles, scenario.units[: FIRST_WARD + len(scenario.wards)]
    before, theatre, share, icu, icu_sd, rest, rest_sd = numpy.array([_stay(p) for p in profiles], float).T
    type_of, by_type = numpy.array([each.type_index for each in profiles]), numpy.array(plan.by_type)
    weekend = 100 if scenario.weekend_emergencies is None else scenario.weekend_emergencies
    weekdays = numpy.array([100] * 5 + [weekend] * 2, float)
    shares = numpy.array([day_shares(scenario, each, days) for each in scenario.types])
    return Demand(
        bookings=by_type[:, None] / scenario.weeks * shares,
        importance=numpy.array([each.weight or 1 for each in scenario.types], float),
        type_names=[each.name for each in scenario.types],
        sub_type_names=[each.sub_type.name for each in profiles],
        type_of=type_of,
        mix=numpy.array(plan.by_sub_type) / numpy.where(by_type > 0, by_type, 1)[type_of],
        emergencies=numpy.array(scenario.emergencies) / scenario.weeks,
        stays=Stays(before, theatre, share, Lengths(icu, icu_sd), Lengths(rest, rest_sd)),
        options=[each.wards[: 1 if options.first_ward else None] for each in profiles],
        weekdays=weekdays / weekdays.sum(),
        variation=(scenario.emergency_variation or 0) / 100,
        beds=[unit.spaces for unit in units],
        open_hours=[round(unit.hours_per_space / scenario.weeks, 9) for unit in units],
        outlier_wards=tuple(at for at, ward in enumerate(scenario.wards, FIRST_WARD) if ward.outliers),
        census_hour=options.census_hour,
        planned_wait=options.planned_wait_hours,
        emergency_wait=options.emergency_wait_hours,
    )


def census_of(plan: Plan) -> Census:
    scenario, demand = plan.scenario, demand_of(plan)
    if (beds := float(demand.weekly @ demand.stays.longest(0)) / WEEK) > _MOST_BEDS_WANTED:
        raise InputError(
            f"This plan wants {figure(beds, 0)} beds on average, and at most {_MOST_BEDS_WANTED:,} can be "
            "counted by day. Check its patients, the period in weeks, and that times are in hours."
        )
    admissions = OPERATION_HOUR - demand.stays.before
    planned = _places(
        demand, plan, plan.placed, None if scenario.options.risk_plan == "allocation" else admissions.tolist()
    )
    return Census(demand, planned, _places(demand, plan, plan.emergencies_placed, [0.0] * len(admissions)))


def _places(demand: Demand, plan: Plan, placed: Placed, hours: list[float] | None) -> Places:
    """Those whose ward is closed at their hour of admission go to their others. With no hours, they stay."""
    sub_types: list[int] = []
    wards: list[int] = []
    shares = [numpy.empty((0, 7))]
    for index, (profile, counts) in enumerate(zip(plan.scenario.profiles, placed, strict=True)):
        if not (profile.wards and sum(counts) > 0):
            continue
        by_day = [list(counts)] * 7
        if hours and any(demand.open_hours[ward] < WEEK for ward in profile.wards):
            for day in range(7):
                hour = (day * DAY + hours[index]) % WEEK
                is_open = [
                    ward in demand.options[index] and demand.beds[ward] > 0 and hour < demand.open_hours[ward]
                    for ward in profile.wards
                ]
                kept = [count * may for count, may in zip(counts, is_open, strict=True)]
                if any(is_open):
                    by_day[day] = (
                        kept if any(kept) else [at == is_open.index(True) for at in range(len(kept))]
                    )
        sub_types += [index] * len(profile.wards)
        wards += profile.wards
        shares.append(numpy.array(by_day, float).T / [sum(each) for each in by_day])
    return Places(numpy.array(sub_types, numpy.intp), numpy.array(wards, numpy.intp), numpy.vstack(shares))
