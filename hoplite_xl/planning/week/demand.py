"""A plan as the models of chance take it, with the defaults that stand in for blank inputs."""

from collections.abc import Iterator

import numpy

from ...chance.demand import ICU, Demand, Stays
from ...chance.lengths import Lengths
from ...placement.plan import Plan
from ...scenario import InputError, Scenario
from ...scenario.checks import Fault
from ...scenario.units import Profile, UnitId
from ...scenario.words import figure, quoted
from .sessions_by_day import cycle_days, day_shares, overbooked_days

_SHORT_STAY_HOURS = 12
# A deviation of more than so many times its mean is a slip of the unit, and no run could settle.
_MOST_SPREAD = 10


def require_sound_week(scenario: Scenario) -> None:
    """Other questions use neither spreads nor the timetable, so only these refuse them."""
    scenario.require_complete()
    if found := [*_impossible_spreads(scenario), *overbooked_days(scenario)]:
        raise InputError(scenario.problems(found), scenario.origin.source)


def _impossible_spreads(scenario: Scenario) -> Iterator[Fault]:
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
    share = profile.icu_share
    icu, rest = profile.icu_hours / (share or 1), ward - before
    usual_sd = min(ward / 4 if ward < _SHORT_STAY_HOURS else ward, _MOST_SPREAD * rest)
    icu_sd, rest_sd = (
        icu if sub.icu_sd is None else sub.icu_sd,
        usual_sd if sub.ward_sd is None else sub.ward_sd,
    )
    return before, profile.theatre_hours, share, icu, icu_sd, rest, rest_sd


def columns_of(scenario: Scenario) -> dict[UnitId, int]:
    """Where the ICU and each ward stand in a demand's arrays."""
    return {unit.id: at for at, unit in enumerate(scenario.units.with_beds, ICU)}


def demand_of(plan: Plan) -> Demand:
    scenario, options, days = plan.scenario, plan.scenario.options, cycle_days(plan.scenario)
    profiles, units, columns = scenario.profiles, scenario.units.with_beds, columns_of(scenario)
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
        every_option=[tuple([columns[ward] for ward in each.wards]) for each in profiles],
        first_only=options.first_ward,
        weekdays=weekdays / weekdays.sum(),
        variation=(scenario.emergency_variation or 0) / 100,
        beds=[0, *(unit.spaces for unit in units)],
        open_hours=[0.0, *(round(unit.hours_per_space / scenario.weeks, 9) for unit in units)],
        # By name, so that a tie between two does not go by the order of the rows.
        outlier_wards=tuple(columns[ward.id] for ward in sorted(units) if ward.takes_outliers),
        census_hour=options.census_hour,
        planned_wait=options.planned_wait_hours,
        emergency_wait=options.emergency_wait_hours,
    )
