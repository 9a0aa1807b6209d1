"""The cheapest combination of the What-ifs sheet's options that reaches a goal."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...changes.packages import Option, options_of, with_options, with_package
from ...planning.as_things_are import as_things_are
from ...planning.capacity import Most, most_planned
from ...planning.feasibility import at_targets
from ...planning.packages.goals import Goal, goal_of
from ...planning.packages.search import MOST_OPTIONS, Package, PackageSearch
from ...planning.years.soonest import soonest_week
from ...planning.years.waiting import Waiting
from ...scenario import ImpossibleError, InputError, MissingInputError, Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.options import PackageGoal
from ...scenario.words import counted, figure, listed
from ..brief import KeyFigure, briefly
from ..phrases import limit_in_words, money, money_label, name_wordings, period, planned
from ..plan_findings import of_limits, of_own_targets, unless_untargeted, untargeted_verdict
from ..result import Answer, Column, Table
from ..shared_findings import despite_emergencies, of_overflow, of_shut_wards
from .busy_days import of_busy_days
from .option_words import of_costs


def _most(scenario: Scenario) -> Most | None:
    with suppress(ImpossibleError, MissingInputError):
        return most_planned(scenario.with_options(maximize="patients", solver="highs"))
    return None


def _capacity(scenario: Scenario) -> float | None:
    return most.planned if (most := _most(scenario)) else None


@dataclass(frozen=True, eq=False, repr=False)
class CheapestPackage(Answer):
    """`scenario` is today's hospital, and `with_package()` the one after it."""

    _question = "cheapest-package"
    _offered: list[Option]
    _goal: Goal
    _search: PackageSearch

    @property
    def _uses_calendar(self) -> bool:  # type: ignore[override]
        return self._goal.kind == "lists"

    @cached_property
    def _chosen(self) -> Package:
        frontier = self._search.frontier
        return next((each for each in frontier if self._goal.is_met(each.score)), frontier[-1])

    @property
    def reaches_goal(self) -> bool:
        """If not, the package is the nearest."""
        return self._goal.is_met(self._chosen.score)

    @property
    def is_proven(self) -> bool:
        """False if the search stopped at the time limit."""
        return self._search.is_complete

    @property
    def options(self) -> list[str]:
        return self._names(self._chosen.taken)

    @property
    def yearly_cost(self) -> float:
        return self._chosen.cost

    @property
    def planned_patients(self) -> float | None:
        """The capacity after it."""
        return _capacity(self._after)

    def with_package(self) -> Scenario:
        return with_package(self.scenario, self.options)

    @cached_property
    def _after(self) -> Scenario:
        return self.with_package().keeping_answers()

    def _names(self, taken: tuple[int, ...]) -> list[str]:
        return [self._offered[at].name for at in taken]

    @property
    def _aim(self) -> str:
        scenario, options = self.scenario, self.scenario.options
        if self._goal.kind == "planned":
            return f"reach {planned(scenario, options.package_patients or 0)} {period(scenario)}"
        return (
            "meet the targets"
            if self._goal.kind == "targets"
            else f"make every list sustainable by week {options.by_week:g}"
        )

    def _verdict(self) -> Iterator[Finding]:
        cost, aim = self.yearly_cost, self._aim
        price = f"{'saving' if cost < 0 else 'at'} {money(self.scenario, abs(cost))} a year"
        names = name_wordings(self.options, "option", 6)
        package = [f"{each}, {price}" for each in names] if self.options else ["to change nothing"]
        found = "" if self._search.is_complete else " found in time"
        is_of_targets = self._goal.kind == "targets"
        if not self.reaches_goal:
            yield verdict(
                "package", briefly(f"No package{found} can {aim}: the nearest is ", package, "."), is_bad=True
            )
            yield verdict("limit", self._what_limits, is_bad=True)
            return
        but = unless_untargeted(self._after) * is_of_targets or despite_emergencies(self._after)
        if self.options:
            yield verdict(
                "package", briefly(f"On average, the cheapest way{found} to {aim} is ", package, but, ".")
            )
        else:
            yield verdict("package", briefly(f"No option is needed to {aim}", but, "."))
        if is_of_targets:
            yield from untargeted_verdict(self._after)

    def _key_figures(self) -> Iterator[KeyFigure]:
        after, today = self.planned_patients, _capacity(self.scenario)
        yield KeyFigure(money_label(self.scenario, "Cost a year"), round(self.yearly_cost))
        yield KeyFigure("Options taken", len(self.options), f"of {len(self._offered)}")
        was = period(self.scenario) + f", from {figure(today or 0, 1)} today" * (today is not None)
        yield KeyFigure("Planned capacity after", "None" if after is None else after, was)
        if most := _most(self._after):
            yield KeyFigure("Then limited by", limit_in_words(self._after, most.limits))

    @property
    def _what_limits(self) -> str:
        after = self._after
        if self._goal.kind == "targets":
            return f"It still lacks {at_targets(after).shortage}."
        if self._goal.kind == "lists":
            lists = Waiting(after)
            week, lacks = lists.soonest_week, lists.needs.plan.planned_shortage
            when = (
                f"The soonest is then week {week}"
                if week and week > lists.by_week
                else "They then do not last"
            )
            return f"{when}{f': for week {lists.by_week} it still lacks {lacks}' * bool(lacks)}."
        if most := _most(after):
            return (
                f"It treats {figure(most.planned, 1)}, and the limit is then: "
                f"{limit_in_words(after, most.limits)}."
            )
        return "It has no capacity, as the emergencies or the types' minimums do not fit."

    def _findings(self) -> Iterator[Finding]:
        if not self._search.is_complete:
            yield warning(
                "time-limit",
                "The search stopped at its time limit, so a better package may exist. Raise the limit.",
            )
        for taken, why in list(self._search.clashes.items())[:5]:
            yield warning(
                "clash",
                f"{listed(self._names(taken), 6)} cannot be combined, and are skipped together: {why}",
            )
        if self.reaches_goal and self._goal.kind == "targets":
            yield from of_busy_days(at_targets(self._after))
        elif self.reaches_goal and self._goal.kind == "planned" and (most := _most(self._after)):
            yield from of_busy_days(most.plan)
        yield from of_costs(self.scenario, self._offered)
        yield from of_overflow(self._after)
        yield from of_shut_wards(self._after, as_things_are(self._after).weekly)
        if self._goal.kind == "targets":
            yield from of_own_targets(self.scenario)
            yield from of_limits(as_things_are(self._after), "targets")
        if self._goal.kind == "lists":
            yield note("method", "The lists take the soonest plan, which may move sessions between types.")
        yield note(
            "method",
            "Every usable hour is filled, and nobody is cancelled.",
        )

    def _figures(self) -> dict[str, Any]:
        found = {
            key: getattr(self, key) for key in ("options", "yearly_cost", "planned_patients", "reaches_goal")
        }
        return found | {"goal": self._goal.kind, "is_proven": self.is_proven}

    def _build_tables(self) -> list[Table]:
        scenario, kind, frontier = self.scenario, self._goal.kind, self._search.frontier
        cost = Column("yearly_cost", money_label(scenario, "Cost a year"), "money")
        after = {
            each: with_options(scenario, (self._offered[at] for at in each.taken)).keeping_answers()
            for each in frontier
        }
        packages = (
            cost.of(lambda each: each.cost),
            Column("planned_patients", "Planned capacity", "count").of(lambda p: _capacity(after[p])),
            Column("targets_percent", "Targets that fit (%)" * (kind == "targets"), "count").of(
                lambda each: max(0.0, each.score) if kind == "targets" else None
            ),
            Column("soonest_week", "Lists' soonest week" * (kind == "lists"), "whole").of(
                lambda each: soonest_week(after[each]) if kind == "lists" else None
            ),
            Column("options", "Package", "text").of(
                lambda each: ", ".join(self._names(each.taken)) or "Nothing"
            ),
            Column("status", "Status", "text").of(
                lambda each: ("the cheapest" if self.reaches_goal else "the nearest") * (each == self._chosen)
            ),
        )
        options = (
            Column("name", "Option", "text").of(lambda at: self._offered[at].name, "The package"),
            Column("changes", "What it changes", "text").of(lambda at: self._offered[at].in_words),
            cost.of(lambda at: self._offered[at].yearly_cost, self.yearly_cost),
            Column("taken", "In the package", "text").of(lambda at: "yes" * (at in self._chosen.taken)),
        )
        return [
            Table.of("frontier", "The packages that no cheaper one matches", frontier, packages),
            Table.of("package", "The options", range(len(self._offered)), options),
        ]


def cheapest_package(
    scenario: Scenario,
    *,
    planned: float | None = None,
    goal: PackageGoal | None = None,
    by_week: int | None = None,
) -> CheapestPackage:
    """The cheapest options that reach so many `planned` patients, the "targets", or sustainable "lists"."""
    goal = goal or ("planned" if planned is not None else "lists" if by_week else None)
    scenario = scenario.with_options(
        package_goal=goal, package_patients=planned, by_week=by_week
    ).keeping_answers()
    if len(options := options_of(scenario)) > MOST_OPTIONS:
        message = (
            f"there are {counted(len(options), 'option')}, and at most {MOST_OPTIONS} can be combined. "
            "Merge or remove some."
        )
        raise InputError(scenario.problems([(("what_if",), message)]), scenario.origin.source)
    aim = goal_of(scenario)
    return CheapestPackage(scenario, options, aim, PackageSearch(scenario, options, aim))
