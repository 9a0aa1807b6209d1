"""The tables of Waiting Lists."""

from collections.abc import Sequence

import numpy

from ...scenario.units import ICU, THEATRES
from ...scenario.words import counted, figure
from ..plan_result import TYPE, UNIT_COLUMNS, unit_cells
from ..result import Column, Table, Value
from .demand import has_list
from .lists import Course, Numbers, sustainable_wait
from .needs import Needs, available, measure_of
from .outlook import Outlook
from .weeks import USUAL

_WEEK = Column("week", "Week", "whole")
MOST_LINES = 5


def _wait(waiting: float, referrals: float) -> float | None:
    """Little's law. A list that nobody joins has no typical wait."""
    return float(waiting / referrals) if referrals else None


def _at(by_week: Numbers, week: int) -> float | None:
    return float(by_week[week]) if week < len(by_week) else None


class ListTables:
    """`course` is as things are, and `plan` may end before it."""

    def __init__(self, outlook: Outlook, course: Course, plan: Course) -> None:
        self._outlook, self._lists, self._course, self._plan = outlook, outlook.lists, course, plan
        self._scenario = scenario = outlook.scenario
        self._listed = [(at, each.name) for at, each in enumerate(scenario.types) if has_list(each)]
        hours = numpy.array([each.theatre_hours for each in scenario.profiles])
        self._sessions = hours / scenario.usable_session_hours
        self._stretches = outlook.weeks.until(len(plan.waiting) - 1)
        self._rates = numpy.array([plan.treated[e.first : e.last + 1].mean(axis=0) for e in self._stretches])

    def types(self) -> Table:
        lists, weeks = self._lists, int(self._scenario.options.list_weeks)
        columns = (
            TYPE,
            Column("waiting", "Waiting now", "whole"),
            Column("sustainable_list", "Sustainable list", "whole"),
            Column("referrals", "Referrals a week", "count"),
            Column("treated", "Treated a week", "count"),
            Column("waiting_later", f"Waiting in week {weeks}", "whole"),
            Column("typical_wait", "Typical wait now (weeks)", "count"),
            Column("sustainable_week", "Sustainable from week", "whole"),
            Column("status", "Status", "flag"),
        )
        treated = numpy.where(lists.exists, self._outlook.offered(USUAL), 0.0)
        numbers = lists.by_type(
            [lists.waiting, lists.sustainable, lists.referrals, treated, self._course.waiting[weeks]]
        )
        rows: list[Sequence[Value]] = []
        for at, name in self._listed:
            counts, week = numbers[:, at].tolist(), self._outlook.sustainable_weeks[at]
            status = "" if week is not None else "[!] growing" if counts[4] > counts[0] + 0.5 else "[!] never"
            rows.append((name, *counts, _wait(counts[0], counts[2]), week, status))
        sums = numbers.sum(axis=1).tolist()
        total = ("Total", *sums, _wait(sums[0], sums[2]), self._outlook.sustainable_week, "")
        return Table("types", "As things are", columns, rows, total)

    def needed(self) -> Table:
        lists, week, profiles = self._lists, int(self._scenario.options.by_week), self._scenario.profiles
        columns = (
            TYPE,
            Column("patients", "Patients a week", "count"),
            Column("sessions", "Theatre sessions a week", "count"),
            Column("icu_beds", "ICU beds in use", "count"),
            Column("ward_beds", "Ward beds in use", "count"),
            Column("more_than_now", "Patients more than now", "count"),
        )
        rate = lists.to_reach_in(week)
        beds = (
            numpy.array([[each.icu_hours for each in profiles], [each.bed_hours for each in profiles]]) / 168
        )
        more = numpy.where(lists.exists, rate - self._outlook.offered(USUAL), 0.0)
        numbers = lists.by_type([rate, rate * self._sessions, *(rate * beds), more])
        rows = [(name, *numbers[:, at].tolist()) for at, name in self._listed]
        total = ("Total", *numbers.sum(axis=1).tolist())
        return Table("needed", f"To meet the standard by week {week}", columns, rows, total)

    def resources(self, needs: Needs) -> Table:
        week = needs.plan.scenario
        columns = (
            *UNIT_COLUMNS,
            Column("available", "There are", "count"),
            Column("needed", "Needed", "count"),
            Column("short", "Short", "count"),
            Column("measure", "Counted in", "text"),
            Column("status", "Status", "flag"),
        )
        rows: list[Sequence[Value]] = []
        for at, unit in enumerate(week.units):
            there, needed, is_short = (
                available(week, at),
                needs.under_ceiling(at),
                at in needs.plan.short_hours,
            )
            short = None if needed is None else needed - there if is_short else 0.0
            status = "[!] never open" if needed is None else "[!] short" if is_short else ""
            if at not in (THEATRES, ICU) or there or needed:
                rows.append((*unit_cells(unit), there, needed, short, measure_of(unit), status))
        return Table("resources", "What that takes in a usual week, with all other patients", columns, rows)

    def plan(self, title: str) -> Table:
        lists, plan = self._lists, self._plan
        columns = (
            Column("first_week", "", "whole"),
            Column("last_week", "", "whole"),
            TYPE._replace(key="type"),
            Column("weeks", "Weeks", "text"),
            Column("patients", "Patients a week", "count"),
            Column("sessions", "Theatre sessions a week", "count"),
            Column("waiting", "Waiting at the end", "whole"),
            Column("sustainable_list", "Sustainable list", "whole"),
        )
        rows: list[Sequence[Value]] = []
        patients, sessions = lists.by_type(self._rates), lists.by_type(self._rates * self._sessions)
        waiting, sustainable = lists.by_type(plan.waiting), lists.by_type(lists.sustainable)
        for at, name in self._listed:
            for n, each in enumerate(self._stretches):
                numbers = patients[n, at], sessions[n, at], waiting[each.last, at], sustainable[at]
                rows.append((each.first, each.last, name, each.label, *map(float, numbers)))
        return Table("plan", title, columns, rows)

    def weeks(self, plan_name: str) -> Table:
        lists, weeks = self._lists, self._outlook.weeks
        columns = (
            _WEEK,
            Column("waiting", "Waiting, as things are", "whole"),
            Column("plan_waiting", f"Waiting, in the {plan_name}", "whole"),
            Column("sustainable_list", "Sustainable list", "whole"),
            Column("referrals", "Referrals", "count"),
            Column("treated", "Treated, as things are", "count"),
            Column("plan_treated", f"Treated, in the {plan_name}", "count"),
            Column("typical_wait", "Typical wait (weeks)", "count"),
            Column("emergencies_lack", "", "text"),
        )
        lacks = [""]
        for each in weeks.until(len(self._course.waiting) - 1):
            lacks += [weeks.week(each.changes).lacks] * each.length
        waiting, treated = self._course.waiting.sum(axis=1), self._course.treated.sum(axis=1)
        plan_waiting, plan_treated = self._plan.waiting.sum(axis=1), self._plan.treated.sum(axis=1)
        rows = [
            (
                week,
                float(count),
                _at(plan_waiting, week),
                self._outlook.sustainable_list,
                float(lists.referrals.sum()),
                float(treated[week]) if week else None,
                _at(plan_treated, week) if week else None,
                _wait(count, lists.referrals.sum()),
                lacks[week],
            )
            for week, count in enumerate(waiting)
        ]
        return Table("weeks", "All lists, at the end of each week", columns, rows, detail=True)

    def waits(self) -> Table:
        """In weeks of waiting, every type's sustainable list is the same line."""
        referrals, waiting = (
            self._lists.by_type(self._lists.referrals),
            self._lists.by_type(self._course.waiting),
        )
        waits = {at: waiting[:, at] / referrals[at] for at, _ in self._listed if referrals[at]}
        shown = sorted(sorted(waits, key=lambda at: -waits[at].max())[:MOST_LINES])
        limit = sustainable_wait(self._scenario.options)
        columns = (
            _WEEK,
            *(Column(f"type_{at + 1}", self._scenario.types[at].name) for at in shown),
            Column("sustainable_wait", f"Sustainable ({figure(limit, 1)} weeks)", "count"),
        )
        rows = [(week, *(float(waits[at][week]) for at in shown), limit) for week in range(len(waiting))]
        which = f", for the {counted(len(shown), 'longest-waiting type')}" if len(waits) > len(shown) else ""
        return Table("waits", f"Typical wait in weeks, as things are{which}", columns, rows, detail=True)

    def type_weeks(self) -> Table:
        keys = ("referrals", "treated", "waiting", "plan_treated", "plan_waiting", "sustainable_list")
        columns = (_WEEK, TYPE._replace(key="type"), *(Column(key, _label(key)) for key in keys))
        by_type, course, plan = self._lists.by_type, self._course, self._plan
        series = [by_type(each) for each in (course.treated, course.waiting, plan.treated, plan.waiting)]
        referrals, sustainable = by_type([self._lists.referrals, self._lists.sustainable]).tolist()
        rows: list[Sequence[Value]] = [
            (
                week,
                name,
                referrals[at] if week else 0.0,
                *(_at(e[:, at], week) for e in series),
                sustainable[at],
            )
            for week in range(len(course.waiting))
            for at, name in self._listed
        ]
        return Table("type_weeks", "Each type, week by week", columns, rows, detail=True)

    def sub_type_plan(self) -> Table:
        scenario, plan = self._scenario, self._plan
        names = (TYPE._replace(key="type"), Column("sub_type", "Sub type", "text"))
        keys = ("first_week", "last_week", "patients", "waiting", "sustainable_list")
        rows: list[Sequence[Value]] = []
        for stretch, rates in zip(self._stretches, self._rates, strict=True):
            numbers = numpy.array([rates, plan.waiting[stretch.last], self._lists.sustainable]).T.tolist()
            rows += [
                (scenario.types[each.type_index].name, each.sub_type.name, *stretch[:2], *numbers[at])
                for at, each in enumerate(scenario.profiles)
                if self._lists.exists[at]
            ]
        columns = (*names, *(Column(key, _label(key)) for key in keys))
        return Table("sub_type_plan", "The plan by sub type, in patients a week", columns, rows, detail=True)


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()
