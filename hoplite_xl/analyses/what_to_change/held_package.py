"""Cheapest Package, judged by simulation: the cheapest options that reach the goal and hold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ... import progress
from ...changes.packages import with_options
from ...planning.advice.judging import as_it_stands, with_sessions_in_use
from ...planning.advice.packages import HeldPackageSearch, Tried
from ...planning.as_things_are import as_things_are, has_list
from ...planning.changes.expansion import cost_of, has_example_costs
from ...planning.week.holding import Holding
from ...planning.years.outlook import Outlook, outlook
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.words import figure, listed, quoted, sentence, whole
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..busy_words import advice as words
from ..busy_words import holding as held
from ..busy_words.outcomes import treated_figure
from ..phrases import from_week, money, money_label, options_named, weeks_in_words
from ..plan_findings import of_limits, untargeted_verdict
from ..result import Column, Table
from ..shared_findings import of_shut_wards, of_unstaffed, shut_wards
from .option_words import of_costs
from .package import PackageAnswer


@dataclass(frozen=True, eq=False, repr=False)
class HeldPackage(PackageAnswer):
    _uses_calendar = True
    _search: HeldPackageSearch

    @property
    def _taken(self) -> tuple[int, ...]:
        return self._search.chosen.taken

    @property
    def _holding(self) -> Holding:
        return self._search.chosen.holding

    @cached_property
    def _today(self) -> Holding:
        with progress.part(1, 1):
            return as_it_stands(self.scenario)

    @property
    def is_complete(self) -> bool:
        return self._search.is_complete

    @property
    def is_proven(self) -> bool:
        """A simulated search proves nothing."""
        return False

    @cached_property
    def lists_week(self) -> int | None:
        """That from which every list is then sustainable, as Waiting Lists shows it. Only for that goal."""
        return self._lists.sustainable_week if self._kind == "lists" else None

    @property
    def _is_booked(self) -> bool:
        is_late = self._kind == "lists" and (
            self.lists_week is None or self.lists_week > self.scenario.options.by_week
        )
        return self._search.chosen.booking.reaches and not is_late

    @property
    def reaches_goal(self) -> bool:
        return self._is_booked and self._holding.holds

    def with_package(self) -> Scenario:
        """With the targets that the goal needs, too."""
        return self._search.hospital(self._taken).with_all_options(self.scenario.options)

    @cached_property
    def _new_targets(self) -> list[tuple[str, float, float]]:
        """Each type's name, and its target before and after."""
        old, new = (
            e.by_type([n * e.weeks for n in as_things_are(e).targets]) for e in (self.scenario, self._after)
        )
        rows = zip(self.scenario.types, old, new, strict=True)
        return [(each.name, was, now) for each, was, now in rows if abs(now - was) > 1e-3]

    @property
    def changes_nothing(self) -> bool:
        return not (self.options or self._new_targets)

    @property
    def near_miss(self) -> list[str] | None:
        """The options of a cheaper package that is within the limits, but by too little to rely on."""
        return self._names(near.taken) if (near := self._search.near_miss) else None

    def _verdict(self) -> Iterator[Finding]:
        yield verdict("package", said := sentence(self._in_words), is_bad=not self.reaches_goal)
        yield from self._of_contents(said)
        yield from words.of_what_still_fails(self._holding, not self.changes_nothing)
        yield from self._of_gap()
        if rows := self._new_targets:
            targets = listed(
                [f"{figure(now, 1)} for {name}" for name, _, now in rows], 4, "the others in the last table"
            )
            said = f"The targets must change too, to {targets}. Press Apply Package to set them."
            yield verdict("new-targets", said, is_bad=True)
        if self.lists_week is not None:
            when = from_week(self.lists_week)
            yield verdict("lists", f"Every waiting list then meets the standard {when}.")
        elif any(map(has_list, self.scenario.types)):
            yield verdict(
                "lists", self._lists_in_words, is_bad=self._lists.totals[-1] > self._lists.waiting + 1
            )
        if near := self._search.near_miss:
            package = self._priced(options_named(self._names(near.taken), 6), near.cost)
            yield verdict(
                "near-miss",
                f"A cheaper package may be enough, but it is too close to the limits to rely on: {package}.",
            )
        if self._kind == "targets":
            yield from untargeted_verdict(self._after)

    @property
    def _in_words(self) -> str:
        opening, (named, counted_only) = words.opening(self._today, self.is_complete), self._package
        aim = brief_aim = f"keep {held.within_limits(self.scenario)}"
        if self._kind != "hold":
            aim, brief_aim = f"{self._aim} and {aim}", f"{self._aim} with enough beds"
        if self.reaches_goal and not self.options:
            but = ", but the targets must rise" if self._new_targets else ""
            return briefly(*(f"{opening}no option is needed to {each}{but}." for each in (aim, brief_aim)))
        wordings = (aim, named), (brief_aim, named), (brief_aim, counted_only)
        if self.reaches_goal:
            return briefly(
                *(f"{opening}the cheapest way found to {to} is {package}." for to, package in wordings)
            )
        return briefly(
            *(f"{opening}no package was found to {to}; the nearest is {package}." for to, package in wordings)
        )

    @property
    def _lists_in_words(self) -> str:
        """Meeting the targets must not pass for clearing the lists."""
        lists = self._lists
        week, then = lists.sustainable_week, weeks_in_words(len(lists.totals) - 1)
        meets = (
            "some lists never meet the standard"
            if week is None
            else f"it meets the standard {from_week(week)}"
        )
        return (
            f"With the package, the waiting list would go from {figure(lists.waiting, 0)} to "
            f"{figure(lists.totals[-1], 0)} in {then}, and {meets}."
        )

    @cached_property
    def _lists(self) -> Outlook:
        """As Waiting Lists would show them after the package."""
        with progress.part(1, 1):
            lists = outlook(self._after)
            lists.simulated  # noqa: B018
        return lists

    def _of_gap(self) -> Iterator[Finding]:
        gap, part = self._search.gap, self._search.chosen.booking.part
        if gap and gap.holding.holds and gap.beds:
            said = (
                f"Adding {words.spaces_in_words(self._after, gap.beds)} to the package would keep "
                f"{held.within_limits(self.scenario)}."
            )
            if len(gap.beds) > words.MOST_NAMED:
                said += " Apply the package, and Expansion shows where."
            if not has_example_costs(self.scenario):
                said += f" Those beds cost {money(self.scenario, cost_of(self._after, gap.beds))} more."
            said += (
                " More beds with fewer options may be cheaper: add beds to the What-ifs sheet, and ask again."
            )
            rows = words.of_calendar_rows(self._after, gap.beds, "For those beds")
            yield verdict("gap", " ".join([said, *(each.text for each in rows)]), is_bad=True)
        elif gap:
            yield verdict(
                "gap",
                "No extra beds were found that close the gap. Apply the package, and then press Expansion.",
                is_bad=True,
            )
        if self._is_booked:
            return
        if self._kind == "lists" and part >= 0.99:
            said = f"Some waiting lists still miss the standard in week {self.scenario.options.by_week:g}."
        else:
            said = (
                f"With the package, theatre time and other resources cover only {math.floor(100 * part)}% "
                "of the patients that the goal needs."
            )
        yield verdict("limit", said, is_bad=True)

    def _key_figures(self) -> Iterator[KeyFigure]:
        scenario, caption = self.scenario, f"for {len(self.options)} of the {len(self._offered)} options"
        now, then = (each.outcomes.escalation_yearly_cost or 0 for each in (self._today, self._holding))
        if self.options and (saving := float(f"{now - then:.2g}")):
            caption += (
                f"; escalation beds then cost about {money(scenario, abs(saving))} "
                f"{'less' if saving > 0 else 'more'}"
            )
        yield KeyFigure(money_label(scenario, "Cost a year"), round(self.yearly_cost), caption)
        yield from held.limit_figures(self._holding, self._today)
        if scenario.planned_types:
            today = whole(self._today.outcomes.figures["planned_treated"].value)
            booked = whole(math.fsum(as_things_are(self._after).operable))
            yield treated_figure(self._holding.outcomes, f"{today} today; a normal week books {booked}")

    def _findings(self) -> Iterator[Finding]:
        yield from words.of_advice(self._today, self._holding, self.is_complete)
        yield from words.of_timetable(self.scenario, self._after)
        yield from self._of_clashes(self._search.clashes.smallest)
        yield from of_costs(self.scenario, self._offered)
        yield from of_shut_wards(self._after, as_things_are(self._after).weekly)
        yield from self._of_spoilt_options()
        yield from of_unstaffed(self._after)
        yield from of_limits(as_things_are(self._after), "targets")
        if self._kind in ("planned", "lists"):
            yield note(
                "method",
                "The targets allow for the calendar, and for as many cancellations as the limit does.",
            )

    def _of_spoilt_options(self) -> Iterator[Finding]:
        """An option that fails only because a ward is shut on its day might otherwise be the cheapest."""
        today = self._search.today
        if shut_wards(today, as_things_are(today).weekly):
            return
        for option in (each for each in self._offered if each.name not in self.options):
            hospital = with_sessions_in_use(with_options(today, [option]), today)
            if exceeds(hospital.total_sessions, today.total_sessions) and (
                shut := shut_wards(hospital, as_things_are(hospital).weekly)
            ):
                yield warning(
                    "shut-ward",
                    f"{quoted(option.name)} operates when {listed(list(shut), 3)} has no bed open, so those "
                    "patients are cancelled. If it could open then, a cheaper package may be enough: raise "
                    "its Open days on the Wards sheet and ask again.",
                )

    def _figures(self) -> dict[str, Any]:
        return (
            super()._figures()
            | held.holding_figures(self._holding)
            | {"lists_week": self.lists_week, "near_miss": self.near_miss}
        )

    @property
    def _frontier(self) -> list[Tried]:
        """Of those tried, the chosen one and each that comes nearer the limits than any cheaper one does."""
        chosen, found = self._search.chosen, list[Tried]()
        for each in sorted(self._search.tried.values(), key=lambda each: (each.cost, each.distance)):
            if (
                each.taken == chosen.taken
                or each is self._search.near_miss
                or not found
                or each.distance < 0.9 * found[-1].distance
            ):
                found.append(each)
        return found

    def _build_tables(self) -> list[Table]:
        packages = (
            self._cost_column.of(lambda each: each.cost),
            *(
                Column(key, "").of(lambda _: None)
                for key in ("planned_patients", "targets_percent", "soonest_week")
            ),
            *self._package_columns(lambda each: each.holding.holds and each.cost < self.yearly_cost),
            *words.standing_columns(self.scenario, lambda each: each.holding),
        )
        targets = (
            Column("name", "Patient type", "text"),
            Column("now", "Target now", "count"),
            Column("target", "New target", "count"),
        )
        return [
            Table.of(
                "frontier",
                "The best packages tried, of those with enough theatre time",
                self._frontier,
                packages,
            ),
            self._options_table(),
            Table(
                "targets",
                "The new targets",
                targets,
                self._new_targets,
                detail=not self._new_targets,
            ),
        ]
