"""What an answer of Cheapest Package has, whether it is from averages or simulated."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...changes.packages import Option, with_package
from ...planning.capacity import Most, most_planned
from ...scenario import ImpossibleError, MissingInputError, Scenario
from ...scenario.findings import Finding, verdict, warning
from ...scenario.options import PackageGoal
from ...scenario.words import counted
from ..phrases import money, money_label, options_named, treated
from ..result import Answer, Column, Filled, Table


def most_of(scenario: Scenario) -> Most | None:
    with suppress(ImpossibleError, MissingInputError):
        return most_planned(scenario.with_options(maximize="patients", solver="highs"))
    return None


def capacity_of(scenario: Scenario) -> float | None:
    return most.planned if (most := most_of(scenario)) else None


@dataclass(frozen=True, eq=False, repr=False)
class PackageAnswer(Answer):
    """`scenario` is today's hospital, and `with_package()` the one after it."""

    _question = "cheapest-package"
    _at_the_top = ("contents", "lists", "near-miss")
    _offered: list[Option]
    _kind: PackageGoal

    @property
    def _taken(self) -> tuple[int, ...]:
        raise NotImplementedError

    @property
    def reaches_goal(self) -> bool:
        """If not, the package is the nearest."""
        raise NotImplementedError

    @property
    def is_complete(self) -> bool:
        """False if the search stopped at the time limit."""
        raise NotImplementedError

    @property
    def is_proven(self) -> bool:
        return self.is_complete

    @property
    def options(self) -> list[str]:
        return self._names(self._taken)

    @property
    def changes_nothing(self) -> bool:
        return not self.options

    @property
    def yearly_cost(self) -> float:
        return math.fsum(self._offered[at].yearly_cost or 0.0 for at in self._taken)

    @property
    def planned_patients(self) -> float | None:
        """The capacity after it."""
        return capacity_of(self._after)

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
        if self._kind == "planned":
            return f"treat {treated(scenario, options.package_patients or 0)}"
        if self._kind == "targets":
            return "meet the targets"
        return f"meet the waiting-time standard by week {options.by_week:g}"

    def _priced(self, names: str, cost: float) -> str:
        return f"{names}, {'saving' if cost < 0 else 'costing'} {money(self.scenario, abs(cost))} a year"

    @property
    def _package(self) -> tuple[str, str]:
        """With its cost: by name, and only counted."""
        if not self.options:
            return "to change nothing", "to change nothing"
        named, count = options_named(self.options, 6), counted(len(self.options), "option")
        return self._priced(named, self.yearly_cost), self._priced(count, self.yearly_cost)

    def _of_contents(self, headline: str) -> Iterator[Finding]:
        """Where the headline had no room for the names."""
        if self._package[0] not in headline:
            yield verdict("contents", f"The package is {options_named(self.options, 12)}.")

    def _of_clashes(self, clashes: Mapping[tuple[int, ...], str]) -> Iterator[Finding]:
        for taken, why in list(clashes.items())[:5]:
            yield warning(
                "clash",
                f"{options_named(self._names(taken), 6)} cannot be combined, so no package has them all: "
                f"{why}",
            )

    def _figures(self) -> dict[str, Any]:
        found = {
            key: getattr(self, key) for key in ("options", "yearly_cost", "planned_patients", "reaches_goal")
        }
        return found | {"goal": self._kind, "is_proven": self.is_proven, "is_complete": self.is_complete}

    @property
    def _cost_column(self) -> Column:
        return Column("yearly_cost", money_label(self.scenario, "Cost a year"), "money")

    def _package_columns(self, is_near_miss: Callable[[Any], bool] = lambda _: False) -> list[Filled]:
        status = "the cheapest" if self.reaches_goal else "the nearest"

        def advice(each: Any) -> str:
            if each.taken == self._taken:
                return "recommended" if self.reaches_goal else "the nearest"
            return "too close to rely on" if is_near_miss(each) else ""

        return [
            Column("options", "Package", "text").of(
                lambda each: ", ".join(self._names(each.taken)) or "Nothing"
            ),
            Column("status", "Status", "text").of(lambda each: status if each.taken == self._taken else ""),
            Column("advice", "Advice", "text", True).of(advice),
        ]

    def _options_table(self) -> Table:
        columns = (
            Column("name", "Option", "text").of(lambda at: self._offered[at].name, "The package"),
            Column("changes", "What it changes", "text").of(lambda at: self._offered[at].in_words),
            self._cost_column.of(lambda at: self._offered[at].yearly_cost, self.yearly_cost),
            Column("taken", "In the package", "text").of(lambda at: "yes" * (at in self._taken)),
        )
        return Table.of("package", "The options", range(len(self._offered)), columns)
