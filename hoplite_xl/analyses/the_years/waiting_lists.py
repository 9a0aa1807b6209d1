"""Where the waiting lists are heading, what it takes to meet the standard, and what the calendar costs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ... import progress
from ...scenario import MissingInputError, Problem, Scenario
from ...scenario.calendar import rows_of, subject_of
from ...scenario.words import counted, figure, listed
from ...solving.program import exceeds
from ..result import Result, Table
from .calendar_cost import CalendarCost
from .demand import has_list
from .list_tables import MOST_LINES, ListTables
from .lists import Course, sustainable_wait
from .needs import TRADED, Needs
from .outlook import Outlook, outlook
from .soonest import Planner, soonest_week
from .weeks import USUAL

_MOST_WEEKS_SHOWN = 520


@dataclass(frozen=True, eq=False, repr=False)
class WaitingLists(Result):
    """`soonest_week` is 0 if every list is sustainable now, and None if they never all can be."""

    _question = "waiting-lists"
    _uses_calendar = True
    outlook: Outlook
    soonest_week: int | None
    can_meet_by_week: bool
    _keeping_up: Needs
    _needs: Needs
    _plan: Course
    _cost: CalendarCost

    @property
    def patients_needed(self) -> float:
        """A week, to meet the standard by the chosen week."""
        return float(self.outlook.lists.to_reach_in(int(self.scenario.options.by_week)).sum())

    @property
    def patients_lost(self) -> float:
        """To the calendar, as things are."""
        return self._cost.total.patients

    @property
    def weeks_to_recover(self) -> int | None:
        return self._cost.total.weeks_to_recover

    @property
    def headline(self) -> str:
        if self.outlook.lists.exists.any():
            parts = [self.outlook.sentence, self._soonest_in_words, self._needed_in_words]
        elif self.scenario.planned_types:
            parts = ["No type has a waiting list."]
        else:
            parts = ["The hospital has only emergencies, so it has no waiting list."]
        return " ".join(filter(None, [*parts, self._cost.sentence]))

    @property
    def _soonest_in_words(self) -> str:
        week, lacks = self.soonest_week, self._keeping_up.plan.lacks
        behind = f"just to keep up with new patients, the hospital lacks {lacks}"
        if week is None:
            why = behind if lacks else "keeping up with new patients leaves no room to spare"
            return f"No plan makes them all sustainable: {why}."
        if lacks:
            when = f"can be sustainable in week {week}" if week else "is sustainable now"
            return f"Every list {when}, but that cannot last: {behind}."
        if week:
            return f"At the soonest, every list can be sustainable in week {week}."
        if self.outlook.sustainable_week == 0:
            return ""
        referrals = figure(self.outlook.lists.referrals.sum(), 1)
        return f"Every list is sustainable now, and a usual week has room for its {referrals} referrals."

    @property
    def _needed_in_words(self) -> str:
        if self.soonest_week == 0 and self.can_meet_by_week:
            return ""
        takes = f"Meeting the standard by week {self.scenario.options.by_week:g} takes"
        takes = f"{takes} {counted(self.patients_needed, 'patient')} a week{self._more_for}"
        lacks = self._needs.plan.lacks
        if not lacks:
            return f"{takes}, which {'fits' if self.can_meet_by_week else 'fits only without the calendar'}."
        if self.can_meet_by_week and self.scenario.calendar:
            return f"{takes}, which fits only with the calendar."
        return f"{takes}, for which {'a usual week' if self.scenario.calendar else 'it'} lacks {lacks}."

    @property
    def _more_for(self) -> str:
        """A total below today's would read as if nothing had to change."""
        lists = self.outlook.lists
        rates = [
            lists.to_reach_in(int(self.scenario.options.by_week)),
            self.outlook.offered(USUAL) * lists.exists,
        ]
        needed, now = lists.by_type(rates)
        names = [
            each.name
            for each, *counts in zip(self.scenario.types, needed, now, strict=True)
            if exceeds(*counts)
        ]
        if names and not exceeds(needed.sum(), now.sum()):
            return f" (more than now for {listed(names, 2)})"
        return " on average" if self._cost.losses else ""

    def _figures(self) -> dict[str, Any]:
        return {
            "waiting": self.outlook.waiting,
            "sustainable_list": self.outlook.sustainable_list,
            "sustainable_week": self.outlook.sustainable_week,
            "soonest_week": self.soonest_week,
            "keeps_up": not self._keeping_up.plan.lacks,
            "by_week": int(self.scenario.options.by_week),
            "patients_needed": self.patients_needed,
            "can_meet_by_week": self.can_meet_by_week,
            "patients_lost": self.patients_lost,
            "weeks_to_recover": self.weeks_to_recover,
        }

    def _build_tables(self) -> list[Table]:
        calendar = [self._cost.table()] if self._cost.losses else []
        last = max(
            self.scenario.options.list_weeks,
            len(self._plan.waiting) - 1,
            *(e.last for e in self._cost.losses),
        )
        tables = ListTables(self.outlook, self.outlook.course(int(last)), self._plan)
        if not self.outlook.lists.exists.any():
            return [*calendar, replace(tables.types(), total=None, detail=True)]
        name = "soonest plan" if self.soonest_week else "fair plan"
        return [
            tables.types(),
            tables.needed(),
            tables.resources(self._needs),
            *calendar,
            tables.plan(f"The {name}"),
            tables.weeks(name),
            tables.waits(),
            tables.type_weeks(),
            tables.sub_type_plan(),
        ]


def waiting_lists(
    scenario: Scenario,
    *,
    by_week: int | None = None,
    wait_weeks: float | None = None,
    wait_percent: float | None = None,
    list_weeks: int | None = None,
    changes: Iterable[tuple[int, int, str, float]] = (),
) -> WaitingLists:
    """The lists as things are, by a chosen week and at the soonest. `changes` are further calendar rows."""
    scenario = scenario.with_options(
        by_week=by_week, wait_weeks=wait_weeks, wait_percent=wait_percent, list_weeks=list_weeks
    )
    if further := rows_of(changes):
        scenario = replace(scenario, calendar=(*scenario.calendar, *further))
    scenario = scenario.keeping_answers()
    if scenario.planned_types and not (scenario.calendar or any(map(has_list, scenario.types))):
        message = "this needs a waiting list. Fill in Waiting now and Referrals on the Patient Types sheet."
        raise MissingInputError([Problem("", message)], scenario.origin.source)
    found = outlook(scenario)
    lists, planner, week = found.lists, Planner(found), int(scenario.options.by_week)
    cost = CalendarCost(found)
    progress.report(0.2)
    soonest = scenario.once(soonest_week)
    progress.report(0.7)
    plan = planner.steadiest_plan(soonest, _MOST_WEEKS_SHOWN) if soonest else planner.fair_plan(week)
    keeping_up, needs = (
        Needs.of(found.weeks.usual, (rate + found.others(USUAL)).tolist())
        for rate in (lists.referrals, lists.to_reach_in(week))
    )
    notes = list(_warnings(found, cost))
    if lists.exists.any():
        notes += [*_meanings(found), *_plan_notes(found, soonest, plan), *_blanks(found)]
        notes += [TRADED] if needs.can_trade else []
    elif scenario.planned_types:
        notes.append(found.assumption)
    notes += cost.notes
    if cost.losses and (usually := planner.soonest_without_calendar()):
        as_is = Outlook(replace(scenario, calendar=())).sustainable_week
        also = f", and as things are it is week {as_is}" if as_is else ""
        notes.append(f"Without the calendar, the soonest is week {usually}{also}.")
    can_meet = planner.can_meet(week, soonest) if cost.losses else not needs.plan.lacks
    return WaitingLists(scenario, tuple(notes), found, soonest, can_meet, keeping_up, needs, plan, cost)


def _warnings(found: Outlook, cost: CalendarCost) -> Iterator[str]:
    if lacks := found.weeks.week(USUAL).lacks:
        yield f"[!] In a usual week, the emergencies alone lack {lacks}."
    for row in found.scenario.calendar:
        if row.value < 50 and isinstance(subject_of(found.scenario, row.what), str):
            yield (
                f"[!] From week {row.first_week:g}, the calendar cuts {row.what} to {figure(row.value)}% "
                f"of the usual. For {figure(row.value)}% more, type {figure(100 + row.value)}."
            )
            break
    yield from cost.warnings
    if (lacks or cost.warnings) and found.scenario.planned_types:
        yield (
            "In such a week, planned patients who need none of what is short are still treated. Capacity "
            "counts on none: emergencies who overflow may take their beds too."
        )


def _meanings(found: Outlook) -> Iterator[str]:
    options = found.scenario.options
    yield found.assumption
    yield (
        f"A list is sustainable when {figure(options.wait_percent)}% wait under "
        f"{counted(options.wait_weeks, 'week')}: the typical (mean) wait is then "
        f"{figure(sustainable_wait(options), 1)} weeks. Each sub type has its own list, by the sub mix, "
        "so a total can be under its limit before every list is."
    )
    if sum(bool(each.referrals) for each in found.scenario.types) > MOST_LINES:
        yield f"The chart of typical waits shows the {MOST_LINES} types that wait longest."


def _plan_notes(found: Outlook, soonest: int | None, plan: Course) -> Iterator[str]:
    lists, types, week = found.lists, found.scenario.types, len(plan.waiting) - 1
    if soonest:
        yield (
            "The soonest plan may leave the case mix and fill every usable hour, with no cancellations. "
            "After it, treating the referrals holds the lists."
        )
    else:
        left = lists.by_type(lists.too_long(plan.waiting[-1]))
        met = [each.name for each, count in zip(types, left, strict=True) if has_list(each) and not count]
        which = "every type" if not left.any() else listed(met, 4) or "no type"
        yield (
            "The fair plan gives all who need a short resource the same share of what they need. In week "
            f"{week} it leaves {which} sustainable."
        )
    if (lists.waiting < lists.sustainable).any():
        yield "The patients needed let a list that is shorter than its sustainable size grow to it."


def _blanks(found: Outlook) -> Iterator[str]:
    types = found.scenario.types
    if names := [each.name for each in found.scenario.planned_types if not has_list(each)]:
        count = counted(found.others(USUAL).sum(), "patient")
        yield f"There is no list for {listed(names, 4)}. Every plan keeps their {count} a week."
    if names := [each.name for each in types if has_list(each) and each.referrals is None]:
        yield f"[!] Referrals are blank, and count as 0, for {listed(names, 4)}: only an empty list will do."
    if names := [each.name for each in types if has_list(each) and each.waiting is None]:
        yield f"Waiting now is blank, and counts as 0, for {listed(names, 4)}."
    if any(each.growth or each.stay_change for each in types):
        yield "Growth and yearly changes in stay do not count here. They do in Years Ahead."
    if any(each.minimum or each.maximum is not None or each.sessions for each in types):
        yield "The plans are not held to the types' own sessions, minimums or maximums."
