"""The cheapest combination of the What-ifs sheet's options that reaches a goal."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...changes.packages import options_of, with_options
from ...planning.advice.packages import HeldPackageSearch
from ...planning.as_things_are import as_things_are
from ...planning.feasibility import at_targets
from ...planning.packages.goals import Goal, goal_of, kind_of
from ...planning.packages.search import MOST_OPTIONS, Package, PackageSearch
from ...planning.years.soonest import soonest_week
from ...planning.years.waiting import Waiting
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.options import PackageGoal
from ...scenario.words import counted, figure
from ..brief import KeyFigure, briefly
from ..phrases import limit_in_words, money_label, period
from ..plan_findings import of_limits, of_own_targets, unless_untargeted, untargeted_verdict
from ..result import Column, Table
from ..shared_findings import despite_emergencies, of_overflow, of_shut_wards
from .busy_days import of_busy_days
from .held_package import HeldPackage
from .option_words import of_costs
from .package import PackageAnswer, capacity_of, most_of


@dataclass(frozen=True, eq=False, repr=False)
class CheapestPackage(PackageAnswer):
    """From averages."""

    _goal: Goal
    _search: PackageSearch

    @property
    def _uses_calendar(self) -> bool:  # type: ignore[override]
        return self._kind == "lists"

    @cached_property
    def _chosen(self) -> Package:
        frontier = self._search.frontier
        return next((each for each in frontier if self._goal.is_met(each.score)), frontier[-1])

    @property
    def _taken(self) -> tuple[int, ...]:
        return self._chosen.taken

    @property
    def reaches_goal(self) -> bool:
        return self._goal.is_met(self._chosen.score)

    @property
    def is_complete(self) -> bool:
        return self._search.is_complete

    def _verdict(self) -> Iterator[Finding]:
        yield verdict("package", said := self._in_words, is_bad=not self.reaches_goal)
        yield from self._of_contents(said)
        if not self.reaches_goal:
            yield verdict("limit", self._what_limits, is_bad=True)
        elif self._goal.kind == "targets":
            yield from untargeted_verdict(self._after)

    @property
    def _in_words(self) -> str:
        aim, found = self._aim, "" if self._search.is_complete else " found in time"
        if not self.reaches_goal:
            return briefly(
                *(f"No package{found} can {aim}; the nearest is {each}." for each in self._package)
            )
        but = unless_untargeted(self._after) if self._goal.kind == "targets" else ""
        but = but or despite_emergencies(self._after)
        if not self.options:
            return f"On average, no option is needed to {aim}{but}."
        return briefly(
            *(f"On average, the cheapest way{found} to {aim} is {each}{but}." for each in self._package)
        )

    def _key_figures(self) -> Iterator[KeyFigure]:
        after, today = self.planned_patients, capacity_of(self.scenario)
        yield KeyFigure(money_label(self.scenario, "Cost a year"), round(self.yearly_cost))
        yield KeyFigure("Options taken", len(self.options), f"of {len(self._offered)}")
        was = "" if today is None else f"against {figure(today, 1)} today"
        yield KeyFigure(f"Planned capacity {period(self.scenario)}", "None" if after is None else after, was)
        if most := most_of(self._after):
            yield KeyFigure("Then limited by", limit_in_words(self._after, most.limits))

    @property
    def _what_limits(self) -> str:
        after = self._after
        if self._goal.kind == "targets":
            return f"The hospital would still need {at_targets(after).shortage.more}."
        if self._goal.kind == "lists":
            lists = Waiting(after)
            week, lacks = lists.soonest_week, lists.needs.plan.planned_shortage
            is_late = week and week > lists.by_week
            said = f"The earliest week is then {week}." if is_late else "The standard could not be kept up."
            return (
                f"{said} For week {lists.by_week}, the hospital would still need {lacks.more}."
                if lacks
                else said
            )
        if most := most_of(after):
            return (
                f"The capacity is then {figure(most.planned, 1)}, limited by "
                f"{limit_in_words(after, most.limits)}."
            )
        return "The hospital then has no capacity, as the emergencies or the types' minimums do not fit."

    def _findings(self) -> Iterator[Finding]:
        if not self._search.is_complete:
            yield warning(
                "time-limit",
                "The search stopped at its time limit, so a better package may exist. Raise the limit.",
            )
        yield from self._of_clashes(self._search.clashes.smallest)
        if self.reaches_goal and self._goal.kind == "targets":
            yield from of_busy_days(at_targets(self._after))
        elif self.reaches_goal and self._goal.kind == "planned" and (most := most_of(self._after)):
            yield from of_busy_days(most.plan)
        yield from of_costs(self.scenario, self._offered)
        yield from of_overflow(self._after)
        yield from of_shut_wards(self._after, as_things_are(self._after).weekly)
        if self._goal.kind == "targets":
            yield from of_own_targets(self.scenario)
            yield from of_limits(as_things_are(self._after), "targets")
        if self._goal.kind == "lists":
            yield note("method", "To meet the standard, theatre sessions may have to move between types.")
        yield note(
            "method",
            "This assumes that every usable hour is filled, and that nobody is cancelled.",
        )

    def _build_tables(self) -> list[Table]:
        scenario, kind, frontier = self.scenario, self._goal.kind, self._search.frontier
        after = {
            each: with_options(scenario, (self._offered[at] for at in each.taken)).keeping_answers()
            for each in frontier
        }
        packages = (
            self._cost_column.of(lambda each: each.cost),
            Column("planned_patients", "Planned capacity", "count").of(lambda p: capacity_of(after[p])),
            Column("targets_percent", "Targets that fit (%)" * (kind == "targets"), "count").of(
                lambda each: max(0.0, each.score) if kind == "targets" else None
            ),
            Column("soonest_week", "Earliest week for the standard" * (kind == "lists"), "whole").of(
                lambda each: soonest_week(after[each]) if kind == "lists" else None
            ),
            *self._package_columns(),
        )
        return [
            Table.of("frontier", "The best package at each cost", frontier, packages),
            self._options_table(),
        ]


def cheapest_package(
    scenario: Scenario,
    *,
    planned: float | None = None,
    goal: PackageGoal | None = None,
    by_week: int | None = None,
    simulate: bool | None = None,
) -> CheapestPackage | HeldPackage:
    """The cheapest options that reach so many `planned` patients, the "targets", or sustainable "lists".

    With `simulate`, the hospital must also stay within its limits on busy days. "hold" asks for that alone.
    """
    goal = goal or ("planned" if planned is not None else "lists" if by_week else None)
    scenario = scenario.with_options(
        package_goal=goal, package_patients=planned, by_week=by_week, judge_by_simulation=simulate
    ).keeping_answers()
    if len(options := options_of(scenario)) > MOST_OPTIONS:
        message = (
            f"there are {counted(len(options), 'option')}, and at most {MOST_OPTIONS} can be combined. "
            "Merge or remove some."
        )
        raise InputError(scenario.problems([(("what_if",), message)]), scenario.origin.source)
    if (kind := kind_of(scenario)) == "hold" or scenario.options.judge_by_simulation:
        return HeldPackage(scenario, options, kind, HeldPackageSearch(scenario, options, kind))
    aim = goal_of(scenario)
    return CheapestPackage(scenario, options, kind, aim, PackageSearch(scenario, options, aim))
