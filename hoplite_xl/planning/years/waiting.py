"""All that is worked out about the lists: as things are, by the chosen week, and at the soonest."""

import math
from dataclasses import replace
from functools import cached_property

import numpy

from ... import progress
from ...changes.edits import with_type_targets
from ...changes.weeks import Stretch
from ...collector import collector_paused
from ...scenario import Scenario
from .calendar_cost import CalendarCost
from .lists import Course, Numbers, lists_of
from .needs import Needs
from .outlook import outlook
from .soonest import planner, soonest_week

_WORTH_SAYING = 0.98
_MOST_BOOKINGS, _TO_SPARE = 4, 1.003


class Waiting:
    """`soonest_week` is 0 if every list is sustainable now, and None if they never all can be."""

    @collector_paused()
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.outlook, self.by_week = scenario, outlook(scenario), int(scenario.options.by_week)
        self._planner, self.cost = planner(scenario), CalendarCost(self.outlook)
        progress.report(0.2)
        self.soonest_week = self._planner.soonest
        progress.report(0.7)
        self.can_meet = self._planner.can_meet(self.by_week)
        self.keeps_up = self._planner.keeps_up

    @cached_property
    def plan(self) -> Course:
        """The soonest plan, or without one the fair plan."""
        if self.soonest_week:
            return self._planner.soonest_plan(self.soonest_week)
        return self._planner.fair_plan(self.by_week)

    @property
    def plan_stretches(self) -> list[Stretch]:
        return self._planner.stretches(len(self.plan.waiting) - 1)

    def beyond_timetable(self, week: int) -> list[int]:
        """The types whose timetable cannot make their lists sustainable by then."""
        _, limited = self.outlook.plan.within_limits(
            self.outlook.lists.to_reach_in(week).tolist(), raised=False
        )
        return [each.type_index for each in limited if each.by == "timetable"]

    @cached_property
    def needed(self) -> Numbers:
        """Patients a week by sub type, to meet the standard by the chosen week."""
        return self.outlook.lists.to_reach_in(self.by_week)

    @cached_property
    def on_course(self) -> list[bool]:
        """By type, whether the current plan meets the standard by the chosen week, and goes on doing so."""
        return [week is not None and week <= self.by_week for week in self.outlook.sustainable_weeks]

    @property
    def is_on_course(self) -> bool:
        return all(self.on_course)

    @cached_property
    def offered(self) -> Numbers:
        """By sub type, the current plan's patients a week from the lists, up to the chosen week."""
        return numpy.asarray(self.outlook.offered_until(self.by_week) * self.outlook.lists.exists)

    @cached_property
    def recommended(self) -> Course:
        """Up to the chosen week. Each type treats those needed, unless its current plan is enough."""
        outlook = self.outlook
        keeps = numpy.array(self.on_course)[outlook.lists.type_of]
        return outlook.lists.follow(
            outlook.weeks.until(self.by_week),
            lambda each, _: numpy.where(keeps, outlook.offered(each.changes), self.needed),
        )

    @cached_property
    def to_book(self) -> float | None:
        """A usual week's bookings that treat so many, despite the calendar and cancellations.

        Booking more cancels more, so a simulated figure is tried. It is None if none is then found.
        """
        needed, found = float(self.needed.sum()), self.outlook
        by_type = found.lists.by_type(self.needed) / (needed or 1)
        for _ in range(_MOST_BOOKINGS):
            lists = found.lists
            booked = float((found.booked(lists.standing) * lists.exists).sum())
            treated = float((found.offered_until(self.by_week) * lists.exists).sum())
            if found is not self.outlook and treated >= needed:
                return booked
            if not treated:
                break
            count = (
                math.ceil(10 * needed * booked / treated * _TO_SPARE ** (found is not self.outlook) - 1e-6)
                / 10
            )
            if not (self.outlook.simulated and self.can_meet):
                return count
            targets = {
                at: count * share * self.scenario.weeks for at, share in enumerate(by_type.tolist()) if share
            }
            found = outlook(with_type_targets(self.scenario, targets).keeping_answers())
        return None

    @cached_property
    def longest_first(self) -> tuple[float, bool] | None:
        """The patients a week with the longest waiters first, and whether they fit, if that is fewer."""
        if not self.outlook.lists.banded or self.scenario.options.longest_first:
            return None
        other = self.scenario.with_options(longest_first=True)
        needed = float(lists_of(other).to_reach_in(self.by_week).sum())
        if needed > _WORTH_SAYING * self.needed.sum():
            return None
        return needed, self.can_meet or planner(other).can_meet(self.by_week)

    @cached_property
    def needs(self) -> Needs:
        return self._needs_of(self.needed)

    @cached_property
    def needs_to_keep_up(self) -> Needs:
        return self._needs_of(self.outlook.lists.referrals)

    def _needs_of(self, from_lists: Numbers) -> Needs:
        standing = self.outlook.standing
        return Needs.of(
            self.outlook.weeks.week(standing), (from_lists + self.outlook.committed(standing)).tolist()
        )

    @cached_property
    def without_calendar(self) -> tuple[int | None, int | None]:
        """The soonest week, and that from which the lists are sustainable as things are."""
        usual = replace(self.scenario, calendar=()).keeping_answers()
        return soonest_week(usual), outlook(usual).sustainable_week
