"""The tables of Waiting Lists."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy
from numpy.typing import ArrayLike

from ...changes.weeks import Stretch
from ...planning.as_things_are import has_list
from ...planning.years.lists import Numbers
from ...planning.years.needs import available
from ...planning.years.waiting import Waiting
from ...scenario.findings import flagged
from ...scenario.units import ICU, THEATRES, Unit
from ...scenario.words import counted, figure, whole
from ..columns import STATUS, SUB_TYPE, TYPE, measure_of, type_name, unit_columns
from ..phrases import FIVE_YEARS
from ..result import Column, Filled, Table
from .calendar_words import emergencies_lack
from .wait_tables import WaitTables, by_week

_WEEK, _TYPE = Column("week", "Week", "whole"), TYPE._replace(key="type")
_SUSTAINABLE = Column("sustainable_list", "Sustainable list size", "whole")
MOST_LINES = 5


class _Row(NamedTuple):
    """A type or a sub type, in the nth week or the nth stretch of the plan."""

    at: int
    n: int


def _wait(waiting: float, referrals: float) -> float | None:
    """Little's law. A list that nobody joins has no typical wait."""
    return float(waiting / referrals) if referrals else None


def _cell(rows: Numbers) -> Callable[[_Row], float | None]:
    """None after the last row, as a plan may end before the lists do."""
    values = rows.tolist()
    return lambda row: values[row.n][row.at] if row.n < len(values) else None


def _plain(key: str) -> Column:
    return Column(key, key.replace("_", " ").capitalize())


def _met(week: int | None) -> str:
    if week is None or week > FIVE_YEARS:
        return flagged("never" if week is None else "not within five years")
    return f"from week {week}" if week else "now"


class ListTables:
    def __init__(self, found: Waiting) -> None:
        self._found, self._outlook, self._lists, self._plan = (
            found,
            found.outlook,
            found.outlook.lists,
            found.plan,
        )
        self._scenario = scenario = found.scenario
        planned_weeks = len(self._plan.waiting) - 1
        last = max(
            int(scenario.options.list_weeks),
            found.by_week,
            planned_weeks,
            *(each.last for each in found.cost.losses),
        )
        self._course, self._weeks = found.outlook.course(last), range(last + 1)
        self.waited = WaitTables(found, self._course)
        self._listed = [at for at, each in enumerate(scenario.types) if has_list(each)]
        self._sessions = (
            numpy.array([each.theatre_hours for each in scenario.profiles]) / scenario.usable_session_hours
        )
        self._stretches: list[Stretch] = found.plan_stretches
        self._rates = numpy.array(
            [self._plan.treated[e.first : e.last + 1].mean(axis=0) for e in self._stretches]
        )
        self._ends = self._plan.waiting[[each.last for each in self._stretches]]

    def _summed(self, column: Column, by_sub_type: ArrayLike) -> Filled:
        return column.summing(self._lists.by_type(by_sub_type).tolist().__getitem__)

    def types(self) -> Table:
        lists, outlook, weeks = self._lists, self._outlook, int(self._scenario.options.list_weeks)
        now, referrals, later = lists.by_type([lists.waiting, lists.referrals, self._course.waiting[weeks]])

        def status(at: int) -> str:
            if outlook.sustainable_weeks[at] is not None:
                return ""
            return flagged("growing" if later[at] > now[at] + 0.5 else "too long")

        wait = Column("typical_wait", "Typical wait now (weeks)", "count")
        settled = Column("sustainable_week", "Standard met from week", "whole")
        columns = (
            type_name(self._scenario, "Total"),
            self._summed(Column("waiting", "Waiting now", "whole"), lists.waiting),
            self._summed(_SUSTAINABLE, lists.sustainable),
            self._summed(Column("referrals", "Referrals a week", "count"), lists.referrals),
            self._summed(
                Column("treated", "Treated in a normal week", "count"),
                outlook.offered(self._lists.standing) * lists.exists,
            ),
            self._summed(
                Column("waiting_later", f"Waiting in week {weeks}", "whole"), self._course.waiting[weeks]
            ),
            wait.of(lambda at: _wait(now[at], referrals[at]), _wait(now.sum(), referrals.sum())),
            settled.of(outlook.sustainable_weeks.__getitem__, outlook.sustainable_week),
            STATUS.of(status),
            Column("standard_met", "Standard met", "flag", True).of(
                lambda at: _met(outlook.sustainable_weeks[at])
            ),
        )
        return Table.of("types", "The current plan", self._listed, columns)

    def needed(self, targets: Sequence[float | None]) -> Table:
        rate, profiles = self._found.needed, self._scenario.profiles
        more = (rate - self._outlook.offered(self._lists.standing)) * self._lists.exists
        extra = self._lists.by_type(rate - self._found.offered)

        def advice(at: int) -> str:
            if self._found.on_course[at]:
                return "keep the current plan"
            return f"treat {whole(extra[at])} more a week" if extra[at] > 0 else "keep this up in every week"

        columns = (
            type_name(self._scenario, "Total"),
            self._summed(Column("patients", "Patients needed a week", "count"), rate),
            self._summed(Column("sessions", "Sessions a week, on average", "count"), rate * self._sessions),
            self._summed(
                Column("icu_beds", "ICU beds in use", "count"), rate * [p.icu_hours / 168 for p in profiles]
            ),
            self._summed(
                Column("ward_beds", "Ward beds in use", "count"), rate * [p.bed_hours / 168 for p in profiles]
            ),
            self._summed(Column("more_than_now", "More than a normal week now", "count"), more),
            self._summed(
                Column("treated_now", "Treated now, on average", "count", True), self._found.offered
            ),
            Column("new_target", "New target", "count", True).of(targets.__getitem__),
            Column("advice", "What to do", "text", True).of(advice),
        )
        what = "The fewest patients that would" if self._found.is_on_course else "The recommended plan, to"
        return Table.of(
            "needed", f"{what} meet the standard by week {self._found.by_week}", self._listed, columns
        )

    def resources(self) -> Table:
        needs = self._found.needs
        week, shortage = needs.plan.scenario, needs.plan.shortage.hours

        def short(unit: Unit) -> float | None:
            needed = needs.under_ceiling(unit.id)
            return None if needed is None else needed - available(week, unit) if unit.id in shortage else 0.0

        def status(unit: Unit) -> str:
            return flagged("short" if unit.hours_per_space else "never open") if unit.id in shortage else ""

        columns = (
            *unit_columns(),
            Column("available", "Available", "count").of(lambda unit: available(week, unit)),
            Column("needed", "Needed", "count").of(lambda unit: needs.under_ceiling(unit.id)),
            Column("short", "Short", "count").of(short),
            Column("measure", "Counted in", "text").of(measure_of),
            STATUS.of(status),
        )
        units = [
            u for u in week.units if u.id not in (THEATRES, ICU) or available(week, u) or needs.hours(u.id)
        ]
        return Table.of(
            "resources",
            "What that needs on an average day, with all other patients",
            units,
            columns,
            detail=self._scenario.options.judge_by_simulation,
        )

    def plan(self, title: str) -> Table:
        by_type, stretches = self._lists.by_type, self._stretches
        sustainable = by_type(self._lists.sustainable).tolist()
        columns = (
            Column("first_week", "", "whole").of(lambda row: stretches[row.n].first),
            Column("last_week", "", "whole").of(lambda row: stretches[row.n].last),
            _TYPE.of(lambda row: self._scenario.types[row.at].name),
            Column("weeks", "Weeks", "text").of(lambda row: stretches[row.n].label),
            Column("patients", "Patients a week", "count").of(_cell(by_type(self._rates))),
            Column("sessions", "Theatre sessions a week", "count").of(
                _cell(by_type(self._rates * self._sessions))
            ),
            Column("waiting", "Waiting at the end", "whole").of(_cell(by_type(self._ends))),
            _SUSTAINABLE.of(lambda row: sustainable[row.at]),
        )
        return Table.of(
            "plan",
            title,
            [_Row(at, n) for at in self._listed for n in range(len(stretches))],
            columns,
            detail=True,
        )

    def weeks(self, plan_name: str) -> Table:
        def in_all(values: Numbers, first: int = 0) -> Callable[[int], float | None]:
            totals = values.sum(axis=1).tolist()
            return lambda week: totals[week] if first <= week < len(totals) else None

        lacks = [""]
        for each in self._outlook.weeks.until(self._weeks[-1]):
            lacks += [emergencies_lack(self._found, each.changes)] * each.length
        referrals, sustainable = float(self._lists.referrals.sum()), self._outlook.sustainable_list
        waiting, referred = in_all(self._course.waiting), in_all(self._course.referred)
        columns = (
            _WEEK.of(int),
            Column("waiting", "Current plan", "whole").of(waiting),
            Column("plan_waiting", f"Waiting, in the {plan_name}", "whole").of(in_all(self._plan.waiting)),
            _SUSTAINABLE.of(lambda _: sustainable),
            Column("referrals", "Referrals", "count").of(lambda n: referred(n) if n else referrals),
            Column("treated", "Treated", "count").of(in_all(self._course.treated, 1)),
            Column("plan_treated", f"Treated, in the {plan_name}", "count").of(in_all(self._plan.treated, 1)),
            Column("typical_wait", "Typical wait (weeks)", "count").of(
                lambda n: _wait(waiting(n) or 0, referrals)
            ),
            Column("emergencies_lack", "", "text").of(lacks.__getitem__),
            *self.waited.columns(lambda values: by_week(values(None)), plan_name),
            Column("recommended_waiting", "Recommended plan", "whole", True).of(
                in_all(self._found.recommended.waiting)
            ),
        )
        return Table.of("weeks", "All lists, at the end of each week", self._weeks, columns, detail=True)

    def waits(self) -> Table:
        """With one standard and no bands, every type's sustainable list is the same line."""
        referrals, waiting = (
            self._lists.by_type(self._lists.referrals),
            self._lists.by_type(self._course.waiting),
        )
        waits = {at: (waiting[:, at] / referrals[at]).tolist() for at in self._listed if referrals[at]}
        shown = sorted(sorted(waits, key=lambda at: -max(waits[at]))[:MOST_LINES])
        limits = {round(self._lists.by_type(self._lists.sustainable)[at] / referrals[at], 9) for at in waits}
        limit = limits.pop() if len(limits) == 1 else None
        columns = (
            _WEEK.of(int),
            *(
                Column(f"type_{at + 1}", self._scenario.types[at].name).of(waits[at].__getitem__)
                for at in shown
            ),
            Column(
                "sustainable_wait", f"Sustainable ({figure(limit, 1)} weeks)" if limit else "", "count"
            ).of(lambda _: limit),
        )
        which = f", for the {counted(len(shown), 'longest-waiting type')}" if len(waits) > len(shown) else ""
        return Table.of(
            "waits", f"Typical wait in weeks on the current plan{which}", self._weeks, columns, detail=True
        )

    def type_weeks(self) -> Table:
        by_type, course, plan = self._lists.by_type, self._course, self._plan
        sustainable = by_type(self._lists.sustainable).tolist()
        columns = (
            _WEEK.of(lambda row: row.n),
            _TYPE.of(lambda row: self._scenario.types[row.at].name),
            _plain("referrals").of(_cell(by_type(course.referred))),
            _plain("treated").of(_cell(by_type(course.treated))),
            _plain("waiting").of(_cell(by_type(course.waiting))),
            _plain("plan_treated").of(_cell(by_type(plan.treated))),
            _plain("plan_waiting").of(_cell(by_type(plan.waiting))),
            _plain("sustainable_list").of(lambda row: sustainable[row.at]),
            *self.waited.columns(
                lambda of: _cell(numpy.column_stack([of(at) for at in range(len(sustainable))])),
                "",
            ),
        )
        rows = [_Row(at, week) for week in self._weeks for at in self._listed]
        return Table.of("type_weeks", "Each type, week by week", rows, columns, detail=True)

    def sub_type_plan(self) -> Table:
        scenario, stretches, sustainable = self._scenario, self._stretches, self._lists.sustainable.tolist()
        columns = (
            _TYPE.of(lambda row: scenario.types[scenario.profiles[row.at].type_index].name),
            SUB_TYPE.of(lambda row: scenario.profiles[row.at].sub_type.name),
            _plain("first_week").of(lambda row: stretches[row.n].first),
            _plain("last_week").of(lambda row: stretches[row.n].last),
            _plain("patients").of(_cell(self._rates)),
            _plain("waiting").of(_cell(self._ends)),
            _plain("sustainable_list").of(lambda row: sustainable[row.at]),
        )
        listed = numpy.flatnonzero(self._lists.exists).tolist()
        rows = [_Row(at, n) for n in range(len(stretches)) for at in listed]
        return Table.of(
            "sub_type_plan", "The plan by sub type, in patients a week", rows, columns, detail=True
        )
