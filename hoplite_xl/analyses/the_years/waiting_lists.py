"""Where the waiting lists are heading, what it takes to meet the standard, and what the calendar costs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...placement.shortage import emergency_shortage
from ...planning.as_things_are import has_list
from ...planning.years.outlook import Outlook
from ...planning.years.waiting import Waiting
from ...scenario import MissingInputError, Problem, Scenario
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.parts import calendar_rows
from ...scenario.words import figure, listed, whole
from ...solving.program import exceeds
from ..brief import KeyFigure
from ..plan_findings import of_plan
from ..result import Answer, Table
from ..shared_findings import TRADED, of_overflow
from .calendar_words import (
    calendar_notes,
    calendar_table,
    calendar_verdict,
    calendar_warnings,
)
from .list_tables import MOST_LINES, ListTables
from .list_words import ListWords


@dataclass(frozen=True, eq=False, repr=False)
class WaitingLists(Answer):
    _question = "waiting-lists"
    _uses_calendar = True
    _beside_the_point = ("chart", "traded")
    _at_the_top = ("needed", "calendar")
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

    @cached_property
    def _words(self) -> ListWords:
        return ListWords(self.found)

    def _verdict(self) -> Iterator[Finding]:
        calendar = list(calendar_verdict(self.found))
        if has_lists := self.outlook.lists.exists.any():
            yield from self._words.verdict()
        else:
            yield from calendar[:1]
            calendar = calendar[1:]
            only = "The hospital has only emergencies, so it has no waiting list."
            yield verdict("no-list", "No type has a waiting list." if self.scenario.planned_types else only)
        if lacks := emergency_shortage(self.outlook.weeks.usual):
            said = f"Even in a normal week, the emergencies alone need {lacks.more}."
            yield verdict("usual-shortage", said, is_bad=True)
        yield from calendar
        if has_lists:
            yield from self._tables.waited.verdict()

    @property
    def leading_figure(self) -> KeyFigure:
        """For the Overview, which needs none of the tables."""
        return next(self._key_figures())

    def _key_figures(self) -> Iterator[KeyFigure]:
        outlook, waited = self.outlook, self._tables.waited
        if not outlook.lists.exists.any():
            weeks = self.weeks_to_recover
            yield KeyFigure(
                "Fewer planned patients treated",
                self.patients_lost,
                "because of winter and closures",
                is_whole=True,
            )
            yield KeyFigure("Weeks to catch up", "Never" if weeks is None else weeks, "", weeks is None)
            return
        if within := waited.within_standard():
            yield from (waited.long_waiters(), within)
        else:
            size = figure(outlook.sustainable_list, 0)
            caption, is_long = (
                f"the standard allows a list of {size}",
                outlook.waiting > outlook.sustainable_list,
            )
            yield KeyFigure("Patients waiting now", round(outlook.waiting), caption, is_long)
            yield waited.long_waiters()
        yield self._words.soonest_figure()
        yield self._words.needed_figure()

    def _findings(self) -> Iterator[Finding]:
        outlook = self.outlook
        yield from (each for each in of_overflow(self.scenario) if each.kind != "emergency-shortage")
        yield from calendar_warnings(self.found)
        if self.scenario.planned_types:
            yield from of_plan(outlook.plan)
            yield from self._of_treated()
        if outlook.lists.exists.any():
            yield from self._of_standard()
            yield from self._of_blanks()
            yield from [TRADED] * self.found.needs.plan.shortage.is_shared
        yield from calendar_notes(self.found)

    def _of_treated(self) -> Iterator[Finding]:
        outlook = self.outlook
        wanted, fits = sum(outlook.plan.weekly), float(outlook.offered(outlook.standing).sum())
        if exceeds(wanted * (1 - 1e-5), fits):
            of = f"{whole(fits, wanted)} of the {whole(wanted, fits)} planned patients"
            if outlook.simulated:
                yield assumption("does-not-fit", f"A normal week treats {of}, after cancellations.")
            else:
                yield assumption(
                    "does-not-fit", f"A normal week has room for {of}, so only those are treated."
                )
            yield note(
                "method",
                "Where a resource is short, every type that needs it loses a share, allowing for its Minimum "
                "and Importance.",
            )
        if outlook.simulated:
            cancelled = "Patients who are cancelled in the simulation go back on their list."
        else:
            cancelled = "These are average weeks, in which nobody is cancelled."
        yield note(
            "method",
            "The current plan treats no more than each type's target, even if there is time to spare. "
            f"{cancelled}",
        )

    def _of_standard(self) -> Iterator[Finding]:
        lists = self.outlook.lists
        yield from self._tables.waited.findings()
        if sum(bool(each.referrals) for each in self.scenario.types) > MOST_LINES:
            yield note("chart", f"The chart of typical waits shows the {MOST_LINES} types that wait longest.")
        if self.soonest_week:
            beyond = [self.scenario.types[at].name for at in self.found.beyond_timetable(self.soonest_week)]
            said = (
                "The earliest week assumes that sessions can move between types, that every usable hour is "
                "filled, and that nobody is cancelled."
            )
            if beyond:
                said += f" It takes more sessions for {listed(beyond, 4)} than the timetable has."
            yield note("soonest", said)
        if (lists.waiting < lists.sustainable).any():
            yield note(
                "method",
                "The patients needed are the fewest that will do, so a list that is already short enough may "
                "grow a little.",
            )
        if not self.found.is_on_course:
            yield note(
                "method",
                f"After week {self.found.by_week}, treating as many as are referred keeps the lists at that "
                "size.",
            )

    def _of_blanks(self) -> Iterator[Finding]:
        types, sources = self.scenario.types, self.outlook.plan.sources
        rows = list(zip(types, sources, strict=True))
        if names := [each.name for each, source in rows if source == "targets" and not has_list(each)]:
            yield note(
                "no-list",
                f"There is no list for {listed(names, 4)}, so both plans keep room for the target.",
            )
        if names := [each.name for each, source in rows if source == "assumed"]:
            said = (
                f"There is no list and no target for {listed(names, 4)}. Those patients get only the room "
                "that is left."
            )
            yield assumption("no-list", said)
        if names := [each.name for each in types if has_list(each) and each.referrals is None]:
            yield warning(
                "blank",
                f"Referrals are blank, and count as 0, for {listed(names, 4)}. Without referrals, only an "
                "empty list meets the standard. Fill them in on the Patient Types sheet.",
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
            tables.needed(self._words.new_targets),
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
