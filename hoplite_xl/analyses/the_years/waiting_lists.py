"""Where the waiting lists are heading, what it takes to meet the standard, and what the calendar costs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...changes.calendar import TEN_YEARS
from ...changes.weeks import USUAL
from ...planning.advice.judging import as_it_stands
from ...planning.as_things_are import has_list
from ...planning.years.outlook import Outlook
from ...planning.years.waiting import Waiting
from ...scenario import MissingInputError, Problem, Scenario
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.parts import calendar_rows
from ...scenario.words import counted, figure, listed
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..phrases import name_wordings
from ..plan_findings import of_plan
from ..result import Answer, Table
from ..shared_findings import TRADED, of_overflow
from .calendar_words import (
    calendar_notes,
    calendar_table,
    calendar_verdict,
    calendar_warnings,
    emergencies_lack,
)
from .list_tables import MOST_LINES, ListTables


@dataclass(frozen=True, eq=False, repr=False)
class WaitingLists(Answer):
    _question = "waiting-lists"
    _uses_calendar = True
    _beside_the_point = ("chart", "traded")
    found: Waiting

    @property
    def outlook(self) -> Outlook:
        return self.found.outlook

    @property
    def soonest_week(self) -> int | None:
        """0 if every list is sustainable now, and None if they never all can be."""
        return self.found.soonest_week

    @property
    def can_meet_by_week(self) -> bool:
        return self.found.can_meet

    @property
    def patients_needed(self) -> float:
        """A week, to meet the standard by the chosen week."""
        return float(self.found.needed.sum())

    @property
    def patients_lost(self) -> float:
        """To the calendar, as things are."""
        return self.found.cost.total.patients

    @property
    def weeks_to_recover(self) -> int | None:
        return self.found.cost.total.weeks_to_recover

    @cached_property
    def _tables(self) -> ListTables:
        return ListTables(self.found)

    def _verdict(self) -> Iterator[Finding]:
        calendar = list(calendar_verdict(self.found))
        has_lists = self.outlook.lists.exists.any()
        if has_lists:
            yield verdict("outlook", self._outlook_in_words, is_bad=self.outlook.sustainable_week is None)
            if soonest := self._soonest_in_words:
                is_bad = self.soonest_week is None or not self.found.keeps_up
                yield verdict("no-way" if is_bad else "soonest", soonest, is_bad=is_bad)
        elif calendar:
            yield calendar.pop(0)
        if not has_lists:
            only = "The hospital has only emergencies, so it has no waiting list."
            yield verdict("no-list", "No type has a waiting list." if self.scenario.planned_types else only)
        if lacks := emergencies_lack(self.found, USUAL):
            said = f"Even in a usual week, the emergencies alone lack {lacks}."
            yield verdict("usual-shortage", said, is_bad=True)
        yield from calendar
        if has_lists:
            yield from self._tables.waited.verdict()
            if self.soonest_week != 0 or not self.can_meet_by_week:
                yield verdict(
                    "needed",
                    self._needed_in_words,
                    is_bad=not self.can_meet_by_week or self._cancels_too_many,
                )
                yield from self._of_order()

    def _of_order(self) -> Iterator[Finding]:
        if other := self.found.longest_first:
            needed, fits = other
            said = f"If the longest waiters are treated first, it takes {counted(needed, 'patient')} a week"
            if fits and not self.can_meet_by_week:
                yield verdict("order", f"{said}, which fits. Only that order meets it in time.", is_bad=True)
            else:
                yield verdict("order", f"{said} to meet the standard.")

    @property
    def leading_figure(self) -> KeyFigure:
        """For the Overview, which needs none of the tables."""
        return next(self._key_figures())

    def _key_figures(self) -> Iterator[KeyFigure]:
        outlook, found = self.outlook, self.found
        if not outlook.lists.exists.any():
            weeks = self.weeks_to_recover
            yield KeyFigure("Planned patients lost", self.patients_lost, "to the calendar")
            yield KeyFigure("Weeks to recover", "Never" if weeks is None else weeks, "", weeks is None)
            return
        waited = self._tables.waited
        if within := waited.within_standard():
            yield from (waited.long_waiters(), within)
        else:
            now = f"against {figure(outlook.waiting, 0)} waiting now"
            yield from (
                KeyFigure("Sustainable list", round(outlook.sustainable_list), now),
                waited.long_waiters(),
            )
        week = self.soonest_week
        how = (
            "but that cannot last"
            if week is not None and not found.keeps_up
            else listed(
                ["sessions move"] * self._moves_sessions
                + ["nobody is cancelled"] * bool(outlook.simulated and week)
            )
        )
        how = f"if {how}" if how and not how.startswith("but") else how
        soonest = "Never" if week is None else "Over ten years" if week > TEN_YEARS else week or "Now"
        yield KeyFigure(
            "Soonest week to be sustainable", soonest, how, week is None or not found.keeps_up, "soonest"
        )
        lacks = found.needs.plan.planned_shortage
        fit = "fits" if found.can_meet else f"lacks {lacks.in_brief}" if lacks else "does not fit"
        fit += " only on average days" * (found.can_meet and self._cancels_too_many)
        fit += " if sessions move" * (found.can_meet and bool(found.beyond_timetable(found.by_week)))
        # Where the figure and its caption do not tell all, the sentence is shown too.
        kind = "needed" * (bool(lacks) != found.can_meet and not self._more_for)
        label = f"To {'meet the standard' if within else 'be sustainable'} by week {found.by_week}"
        yield KeyFigure(
            label,
            self.patients_needed,
            f"a week, which {fit}",
            not found.can_meet or self._cancels_too_many,
            kind,
        )

    @property
    def _opening(self) -> str:
        """It must not pass an assumption off as a finding."""
        plan = self.outlook.plan
        if "targets" in plan.sources or any(each.by == "timetable" for each in plan.limited):
            return "As things are"
        return "Working at capacity" if plan.stand_in == "capacity" else "Treating only as many as referred"

    @property
    def _outlook_in_words(self) -> str:
        outlook, types = self.outlook, self.scenario.types
        now, then, week = figure(outlook.waiting, 0), figure(outlook.totals[-1], 0), outlook.sustainable_week
        verb = "stay at" if now == then else "fall to" if outlook.totals[-1] < outlook.waiting else "rise to"
        heading = (
            f"{self._opening}, the {now} waiting {verb} {then} in {counted(len(outlook.totals) - 1, 'week')}"
        )
        last = ", but that cannot last" * (week is not None and not self.found.keeps_up)
        if week == 0:
            return briefly(heading, ", and every list is sustainable throughout", last, ".")
        names = [each.name for each, own in zip(types, outlook.sustainable_weeks, strict=True) if own == week]
        are_all = len(names) == sum(map(has_list, types))
        if week and week > TEN_YEARS:
            return f"{heading}, and not every list is sustainable within ten years."
        if week:
            which = [] if are_all else [f" ({listed(names, 2)} last)", ""]
            return briefly(heading, f", and every list is sustainable from week {week}", which, last, ".")
        if are_all and len(names) > 1:
            return f"{heading}, and no type settles at a sustainable list."
        settle = f" {'does' if len(names) == 1 else 'do'} not settle at a sustainable list."
        return briefly(f"{heading}, and ", name_wordings(names, "type"), settle)

    def _over_maximum(self, by_sub_type: Any) -> str:
        totals, most = self.outlook.lists.by_type(by_sub_type), self.outlook.maximums
        return listed([self.scenario.types[at].name for at in most if exceeds(totals[at], most[at])], 3)

    @property
    def _why_behind(self) -> str:
        if not self.found.keeps_up:
            if lacks := self.found.needs_to_keep_up.plan.planned_shortage:
                return f"just to keep up with new patients, the hospital lacks {lacks}"
            if capped := self._over_maximum(self.outlook.lists.referrals):
                return f"more are referred than the maximum of {capped}"
            if self.outlook.weeks.is_yearly:
                return "each year, the calendar takes away more room than new patients leave"
        return "keeping up with new patients leaves no room to spare"

    @property
    def _soonest_in_words(self) -> str:
        week = self.soonest_week
        if week is None:
            return f"No plan makes them all sustainable: {self._why_behind}."
        if not self.found.keeps_up:
            when = f"can be sustainable in week {week}" if week else "is sustainable now"
            return f"Every list {when}, but that cannot last: {self._why_behind}."
        if week > TEN_YEARS:
            return "No plan makes every list sustainable within ten years."
        if week:
            return (
                f"{'With nobody cancelled, at' if self.outlook.simulated else 'At'} the soonest, every list "
                f"can be sustainable in week {week}{', if sessions move' * self._moves_sessions}."
            )
        if self.outlook.sustainable_week == 0:
            return ""
        referrals = figure(self.outlook.lists.referrals.sum(), 1)
        return f"Every list is sustainable now, and a usual week has room for its {referrals} referrals."

    @property
    def _moves_sessions(self) -> bool:
        return bool(self.soonest_week and self.found.beyond_timetable(self.soonest_week))

    @property
    def _needed_in_words(self) -> str:
        found = self.found
        takes = f"Meeting the standard by week {found.by_week} takes"
        takes = f"{takes} {counted(self.patients_needed, 'patient')} a week{self._more_for}"
        lacks = found.needs.plan.planned_shortage
        if found.can_meet and self._cancels_too_many:
            return (
                f"{takes}. That fits only on average days: cancellations are at or over their limit, so "
                "press Expansion for the beds."
            )
        if found.can_meet:
            moved = " if sessions move" * bool(found.beyond_timetable(found.by_week))
            return (
                f"{takes}, which fits{' only with the calendar' * bool(lacks and self._has_calendar)}{moved}."
            )
        if lacks:
            return f"{takes}, for which {'a usual week' if self._has_calendar else 'it'} lacks {lacks}."
        if capped := self._over_maximum(found.needed):
            return f"{takes}, which is over the maximum of {capped}."
        if self._has_calendar:
            return f"{takes}, which fits only without the calendar."
        return f"{takes}, which does not fit beside the minimums and the other types' targets."

    @property
    def _has_calendar(self) -> bool:
        """Up to the chosen week."""
        return any(each.first <= self.found.by_week for each in self.found.cost.losses)

    @property
    def _more_for(self) -> str:
        """A total below today's would read as if nothing had to change."""
        lists = self.outlook.lists
        needed, now = lists.by_type([self.found.needed, self.outlook.offered(lists.standing) * lists.exists])
        rows = zip(self.scenario.types, needed, now, strict=True)
        names = [each.name for each, *counts in rows if exceeds(*counts)]
        more = f" (more than now for {listed(names, 2)})" * bool(
            names and not exceeds(needed.sum(), now.sum())
        )
        return self._on_average + more

    @cached_property
    def _cancels_too_many(self) -> bool:
        """Then booking more would mostly cancel more, whatever room there is on average."""
        return bool(self.outlook.simulated) and as_it_stands(self.scenario).cancelled.verdict != "yes"

    @property
    def _on_average(self) -> str:
        """A target is a usual week's, so it must make up for what the calendar takes."""
        if not (self._has_calendar or self.outlook.simulated):
            return ""
        average = " on average" * self._has_calendar
        to_book = None if self._cancels_too_many else self.found.to_book
        if to_book is None or to_book < self.patients_needed + 0.15:
            return average
        return f"{average} (book at least {figure(to_book, 1)}{' in open weeks' * self._has_calendar})"

    def _findings(self) -> Iterator[Finding]:
        outlook = self.outlook
        yield from (each for each in of_overflow(self.scenario) if each.kind != "emergency-shortage")
        yield from calendar_warnings(self.found)
        if self.scenario.planned_types:
            yield from of_plan(outlook.plan)
            if exceeds(
                sum(outlook.plan.weekly) * (1 - 1e-5), fits := float(outlook.offered(outlook.standing).sum())
            ):
                yield warning(
                    "does-not-fit",
                    f"Of the plan's {figure(sum(outlook.plan.weekly), 1)} a week, {figure(fits, 1)} "
                    + (
                        "are treated in a usual week, after cancellations."
                        if outlook.simulated
                        else "fit, and only those are treated."
                    ),
                )
                yield note(
                    "method", "All who need a short resource lose a share, by their minimums and importance."
                )
            cancelled = (
                "As things are, those whom the simulation cancels stay on their list."
                if outlook.simulated
                else "These are average weeks, in which nobody is cancelled."
            )
            yield note("method", f"No type goes beyond its plan, whatever time is free. {cancelled}")
        if outlook.lists.exists.any():
            yield from self._of_standard()
            yield from self._of_plan_shown()
            yield from self._of_blanks()
            yield from [TRADED] * self.found.needs.plan.shortage.is_shared
        yield from calendar_notes(self.found)

    def _of_standard(self) -> Iterator[Finding]:
        yield from self._tables.waited.findings()
        if sum(bool(each.referrals) for each in self.scenario.types) > MOST_LINES:
            yield note("chart", f"The chart of typical waits shows the {MOST_LINES} types that wait longest.")

    def _of_plan_shown(self) -> Iterator[Finding]:
        lists, types = self.outlook.lists, self.scenario.types
        if self.soonest_week:
            beyond = [types[at].name for at in self.found.beyond_timetable(self.soonest_week)]
            moved = f" It gives {listed(beyond, 4)} more sessions than the timetable does." * bool(beyond)
            yield note(
                "soonest",
                "The soonest plan may leave the case mix, move sessions between types and fill every "
                f"usable hour, with no cancellations.{moved} After it, treating the referrals holds the "
                "lists.",
            )
        else:
            left = lists.by_type(lists.too_long(self.found.plan.waiting[-1]))
            met = [each.name for each, count in zip(types, left, strict=True) if has_list(each) and not count]
            which = "every type" if not left.any() else listed(met, 4) or "no type"
            yield note(
                "fair-plan",
                "The fair plan gives each list its minimum where there is room, and shares the rest by "
                f"need and importance. In week {self.found.by_week} it leaves {which} sustainable.",
            )
        if (lists.waiting < lists.sustainable).any():
            yield note(
                "needed",
                "The patients needed let a list that is shorter than its sustainable size grow to it.",
            )

    def _of_blanks(self) -> Iterator[Finding]:
        types, sources = self.scenario.types, self.outlook.plan.sources
        rows = list(zip(types, sources, strict=True))
        if names := [each.name for each, source in rows if source == "targets" and not has_list(each)]:
            yield note(
                "no-list",
                f"There is no list for {listed(names, 4)}. Every plan keeps the room for their targets.",
            )
        if names := [each.name for each, source in rows if source == "assumed"]:
            said = (
                f"There is no list and no target for {listed(names, 4)}. The plans give them only what is "
                "left."
            )
            yield assumption("no-list", said)
        if names := [each.name for each in types if has_list(each) and each.referrals is None]:
            yield warning(
                "blank",
                f"Referrals are blank, and count as 0, for {listed(names, 4)}: only an empty list will do.",
            )
        if names := [each.name for each in types if has_list(each) and each.waiting_now is None]:
            yield assumption("blank", f"Waiting now is blank, and counts as 0, for {listed(names, 4)}.")
        if any(each.growth or each.stay_change for each in types):
            yield note(
                "unused", "Growth and yearly changes in stay do not count here. They do in Years Ahead."
            )
        if any(each.sessions and not any(each.timetable) for each in types):
            yield note("unused", "A type's Theatre sessions do not count here. Its timetable would.")

    def _figures(self) -> dict[str, Any]:
        return {
            "waiting": self.outlook.waiting,
            "sustainable_list": self.outlook.sustainable_list,
            "sustainable_week": self.outlook.sustainable_week,
            "soonest_week": self.soonest_week,
            "keeps_up": self.found.keeps_up,
            "by_week": self.found.by_week,
            "patients_needed": self.patients_needed,
            "patients_needed_longest_first": (self.found.longest_first or [None])[0],
            "can_meet_by_week": self.can_meet_by_week,
            "patients_lost": self.patients_lost,
            "weeks_to_recover": self.weeks_to_recover,
        }

    def _build_tables(self) -> list[Table]:
        calendar, tables = [calendar_table(self.found)] if self.found.cost.losses else [], self._tables
        if not self.outlook.lists.exists.any():
            return [*calendar, replace(tables.types(), total=None, detail=True)]
        name = "soonest plan" if self.soonest_week else "fair plan"
        return [
            tables.types(),
            tables.waited.standards(),
            tables.needed(),
            tables.resources(),
            *calendar,
            tables.plan(f"The {name}"),
            tables.weeks(name),
            tables.waits(),
            tables.type_weeks(),
            tables.sub_type_plan(),
            tables.waited.bands(),
        ]


def waiting_lists(
    scenario: Scenario,
    *,
    by_week: int | None = None,
    wait_weeks: float | None = None,
    wait_percent: float | None = None,
    list_weeks: int | None = None,
    changes: Iterable[tuple[int, int, str, float]] = (),
    longest_first: bool | None = None,
    simulate: bool | None = None,
) -> WaitingLists:
    """The lists as things are, by a chosen week and at the soonest. `changes` are further calendar rows.

    With `simulate`, the patients who are cancelled on busy days stay on their list.
    """
    scenario = scenario.with_options(
        by_week=by_week,
        wait_weeks=wait_weeks,
        wait_percent=wait_percent,
        list_weeks=list_weeks,
        longest_first=longest_first,
        judge_by_simulation=simulate,
    )
    if further := calendar_rows(changes):
        scenario = replace(scenario, calendar=(*scenario.calendar, *further))
    scenario = scenario.keeping_answers()
    if scenario.planned_types and not (scenario.calendar or any(map(has_list, scenario.types))):
        message = "this needs a waiting list. Fill in Waiting now and Referrals on the Patient Types sheet."
        raise MissingInputError([Problem("", message)], scenario.origin.source)
    return WaitingLists(scenario, Waiting(scenario))
