"""The targets with which a hospital reaches a goal. Its beds are left to the simulation."""

import math
from typing import NamedTuple

import numpy

from ...changes.calendar import A_YEAR
from ...changes.edits import with_type_targets
from ...changes.weeks import Changes
from ...scenario import Scenario
from ...scenario.options import PackageGoal
from ..as_things_are import as_things_are
from ..changes.expansion import expanded
from ..feasibility import at_targets
from ..targets import has_targets
from ..years.lists import Numbers
from ..years.outlook import Outlook
from .judging import with_firm_bookings, with_room_to_book

_MOST_ROUNDS, _RAISE = 8, 1.015
_NEARLY_ALL = 1 - 1e-4


class Booking(NamedTuple):
    """`targets` are those that change, by the type's position. `part` is how much of the goal is reached."""

    targets: dict[int, float]
    part: float

    @property
    def reaches(self) -> bool:
        return self.part >= _NEARLY_ALL

    def put_in(self, hospital: Scenario, *, is_as_today: bool = False) -> Scenario:
        booked = with_type_targets(hospital, self.targets).keeping_answers() if self.targets else hospital
        return booked if is_as_today else with_room_to_book(booked)


class _AtTheLimit(Outlook):
    """As many are cancelled as a hospital that holds may cancel."""

    def treated_shares(self, changes: Changes) -> Numbers:
        return numpy.full(len(self.scenario.types), 1 - self.scenario.options.cancelled_percent / 100)


def booked_for(goal: PackageGoal, scenario: Scenario) -> Scenario:
    """With a target for every type. One that has none today books no more than the goal needs."""
    plan, wanted = as_things_are(scenario), scenario.options.package_patients or 0
    if goal == "lists":
        listed = enumerate(zip(plan.sources, scenario.by_type(plan.referrals), strict=True))
        scenario = with_type_targets(
            scenario, {at: n * scenario.weeks for at, (of, n) in listed if of == "list" and n}
        )
    elif goal == "planned" and not has_targets(scenario) and (total := math.fsum(plan.weekly)):
        shares = enumerate(scenario.by_type(plan.weekly))
        scenario = with_type_targets(scenario, {at: round(wanted * n / total, 2) for at, n in shares if n})
    return with_firm_bookings(scenario)


def booking_for(goal: PackageGoal, hospital: Scenario, today: Scenario) -> Booking:
    """`today` has a target for every type, and `hospital` is that with some options taken."""
    if not today.planned_types:
        return Booking({}, 1.0)
    if goal == "planned":
        return _to_treat(hospital, (today.options.package_patients or 0) / today.weeks)
    if goal == "lists":
        return _for_the_lists(hospital)
    booked = hospital if goal == "hold" else with_room_to_book(hospital)
    wanted = (
        as_things_are(today).operable if goal == "hold" else as_things_are(with_room_to_book(today)).weekly
    )
    # An option that lowers a target, or closes a theatre, must not pass by booking fewer.
    pairs = zip(booked.by_type(as_things_are(booked).operable), today.by_type(wanted), strict=True)
    return Booking({}, math.fsum(map(min, pairs)) / total if (total := math.fsum(wanted)) else 1.0)


def _raised(hospital: Scenario, weekly: Numbers) -> Booking:
    """To so many a week by type, where that is more. Its part is how much of them a usual week books."""
    now = hospital.by_type(as_things_are(hospital).targets)
    targets = {
        at: math.ceil(10 * count * hospital.weeks - 1e-6) / 10
        for at, count in enumerate(weekly.tolist())
        if count > now[at] + 1e-6
    }
    plan = as_things_are(Booking(targets, 0).put_in(hospital))
    return Booking(targets, math.fsum(plan.operable) / (math.fsum(plan.targets) or 1))


def _to_treat(hospital: Scenario, wanted: float) -> Booking:
    weekly, found = numpy.array(hospital.by_type(as_things_are(hospital).targets)), Booking({}, 1.0)
    for _ in range(_MOST_ROUNDS):
        outlook = _AtTheLimit(found.put_in(hospital))
        part = numpy.mean([outlook.offered(each).sum() for each in outlook.weeks.by_week(A_YEAR)]) / (
            wanted or 1e-9
        )
        if part >= 1 or not (part and found.reaches):
            break
        weekly *= 1.001 / part
        found = _raised(hospital, weekly)
    return found._replace(part=min(1.0, float(part)))


def _for_the_lists(hospital: Scenario) -> Booking:
    week, outlook = int(hospital.options.by_week), _AtTheLimit(with_room_to_book(hospital))
    lists, now = outlook.lists, numpy.array(hospital.by_type(outlook.plan.targets))
    offered = outlook.offered_until(week)
    shares = lists.by_type(offered) / numpy.maximum(lists.by_type(outlook.booked(outlook.standing)), 1e-9)
    needed = lists.by_type(lists.to_reach_in(week)) / numpy.where(
        shares > 0, shares, outlook.treated_shares(outlook.standing)
    )
    weekly = numpy.maximum(now, needed)
    for tries in range(_MOST_ROUNDS):
        if not (found := _raised(hospital, weekly)).reaches:
            return found
        weeks = _AtTheLimit(found.put_in(hospital)).sustainable_weeks
        if not any(is_late := [each is None or each > week for each in weeks]):
            return found
        weekly = numpy.where(is_late, weekly * _RAISE ** (1 + tries), weekly)
    return found._replace(part=0.99)


def targets_for_the_lists(scenario: Scenario) -> Scenario | None:
    """The hospital with targets that meet the standard, once it has the theatres and the beds for them."""
    today = hospital = booked_for("lists", scenario)
    for _ in range(_MOST_ROUNDS):
        if (booking := _for_the_lists(hospital)).reaches:
            return booking.put_in(today)
        lacking = at_targets(booking.put_in(hospital)).shortage.spaces
        if not (more := {unit: n for unit, n in lacking.items() if n and not hospital.units[unit].has_beds}):
            break
        hospital = expanded(hospital, more).keeping_answers()
    return None
