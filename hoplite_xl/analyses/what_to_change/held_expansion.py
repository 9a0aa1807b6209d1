"""Expansion, judged by simulation: how many beds, and where, to stay within the limits on busy days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ... import progress
from ...planning.advice.expansion import Held, Seasons, expansion_that_holds, seasons_of, steps_to
from ...planning.advice.judging import as_it_stands
from ...planning.as_things_are import as_things_are
from ...planning.changes.expansion import Added, expanded, has_example_costs
from ...planning.changes.search import Search
from ...planning.chosen import chosen_plan
from ...planning.week.holding import Holding
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.units import Unit
from ...scenario.words import counted, figure, listed, sentence
from ..brief import KeyFigure, Wordings, briefly
from ..busy_words import advice as words
from ..busy_words import holding as held
from ..plan_findings import of_limits, untargeted_verdict
from ..result import Column, Table, inserted
from .mean_expansion import EXAMPLE_COSTS, Expansion


@dataclass(frozen=True, eq=False, repr=False)
class HeldExpansion(Expansion):
    _uses_calendar = True
    _beside_the_point = ("derived-target", "revenue", "delays", "outliers", "emergency-theatres")
    _today: Holding
    _held: Held
    _seasons: Seasons | None
    _steps: list[tuple[int, Holding]]

    @property
    def gap_percent(self) -> None:
        """A simulated search proves nothing."""
        return None

    @property
    def _beds(self) -> int:
        return sum(self._held.beds.values())

    @property
    def _unbooked(self) -> float:
        """Of the targets a week, those whom the theatres still cannot take."""
        plan = as_things_are(self.scenario)
        return sum(plan.weekly) - sum(plan.operable)

    def _verdict(self) -> Iterator[Finding]:
        found = self._held
        said = briefly(words.opening(self._today, found.is_complete), *self._advice, ".")
        yield verdict("expansion", sentence(said), is_bad=not found.holding.holds)
        yield from words.of_what_still_fails(found.holding, bool(found.spaces))
        if self._unbooked >= 0.05:
            said = f"The budget leaves no theatre time for {figure(self._unbooked, 1)} a week of the targets."
            yield verdict("unbooked", said, is_bad=True)
        if (seasons := self._seasons) and (some := self._beds - sum(seasons.all_year.values())):
            always, when = self._beds - some, f"only in {_months_in_words(seasons.months)}"
            said = (
                f"Of the {counted(self._beds, 'bed')}, {always:,} are needed all year, and {some:,} {when}."
            )
            yield verdict("seasons", said if always else f"The beds are needed {when}.")
        yield from untargeted_verdict(self.scenario)

    @property
    def _advice(self) -> list[Wordings]:
        found, budget = self._held, self.scenario.options.budget
        spaces, change = (
            words.spaces_in_words(self._before, found.spaces),
            words.change_in_words(self._today, found.holding),
        )
        if found.holding.holds and not found.spaces:
            return [
                "nothing needs adding: the hospital stays within its limits, as ",
                held.shares_in_words(found.holding),
            ]
        if found.holding.holds:
            booking = "book the targets and " * bool(found.others)
            return ["add ", spaces, f" to {booking}stay within the limits on busy days", change]
        within = "that the inputs allow" if budget is None else f"within the budget of {self._amount(budget)}"
        if found.holding.verdict != "no":
            return [
                "add ",
                spaces if found.spaces else "nothing",
                ", but it is then too close to its limits to call",
                change,
            ]
        nearest = ["; the nearest is to add ", spaces] if found.spaces else []
        return [f"no beds {within} keep the hospital within its limits", *nearest]

    def _key_figures(self) -> Iterator[KeyFigure]:
        *_, cost = super()._key_figures()
        seasons, others = self._seasons, self._held.others
        always = sum(seasons.all_year.values()) if seasons else None
        when = (
            {0: "for the worst months", self._beds: "for the whole year"}.get(
                always, f"{always or 0:,} for the whole year"
            )
            if always is not None
            else ""
        )
        captions = filter(
            None, [when, f"and {words.spaces_in_words(self._before, others)[-1]}" * bool(others)]
        )
        yield KeyFigure("Beds to add", self._beds, ", ".join(captions))
        yield from words.standing_figures(self._today, self._held.holding)
        yield cost

    def _own_findings(self) -> Iterator[Finding]:
        found = self._held
        yield from words.of_advice(self._today, found.holding, found.is_complete)
        yield from words.of_bookings(self._before, found.booked)
        yield from of_limits(as_things_are(found.booked), "targets")
        if found.others:
            yield note("method", "As the beds are added, the new theatre time is in use from the first row.")
        if self.scenario.options.budget is not None:
            yield note(
                "budget",
                "The budget is a limit here, and beds for today's patients come first. For the most patients "
                "that it would buy on average, set Judge by simulation to no.",
            )
        yield from [EXAMPLE_COSTS] * has_example_costs(self._before)

    def _figures(self) -> dict[str, Any]:
        return (
            super()._figures()
            | held.holding_figures(self._held.holding)
            | {"is_complete": self._held.is_complete}
        )

    def _build_tables(self) -> list[Table]:
        def all_year(unit: Unit) -> int | None:
            """None where the search could not tell."""
            if not (unit.has_beds and self._beds):
                return self._held.spaces.get(unit.id, 0)
            return self._seasons.all_year.get(unit.id, 0) if self._seasons else None

        def worst_months(unit: Unit) -> int | None:
            return None if (count := all_year(unit)) is None else self._held.spaces.get(unit.id, 0) - count

        split = (
            Column("all_year", "All year" * bool(self.scenario.calendar), "whole", True).of(all_year),
            Column("worst_months", "Worst months only" * bool(self.scenario.calendar), "whole", True).of(
                worst_months
            ),
        )
        changes = Table.of(
            "changes", "What to add", self._before.units, inserted(self._change_columns(), "after", *split)
        )
        columns = (
            Column("beds", "Beds added", "whole").of(lambda step: step[0]),
            *words.standing_columns(self.scenario, lambda step: step[1]),
        )
        # Use on average would only be set against the simulation.
        others = (replace(each, detail=True) for each in super()._build_tables()[1:])
        return [changes, Table.of("steps", "As the beds are added", self._steps, columns), *others]


def _months_in_words(names: list[str]) -> str:
    """Without dates they are spans of weeks, and those that touch are joined."""
    if not names[0][0].isdigit():
        return listed([each.split()[0] for each in names], 12)
    spans: list[list[int]] = []
    for first, last in (map(int, each.split(" to ")) for each in names):
        spans += [[spans.pop()[0], last] if spans and spans[-1][1] + 1 == first else [first, last]]
    return "weeks " + listed([f"{first} to {last}" for first, last in spans])


def held_expansion(scenario: Scenario) -> HeldExpansion:
    with progress.part(0, 0.85):
        found = expansion_that_holds(scenario)
    with progress.part(0.85, 1):
        seasons, steps = seasons_of(found), steps_to(found)
        today = as_it_stands(scenario)
    plan = chosen_plan(expanded(found.booked, found.spaces)).plan
    return HeldExpansion(
        plan.scenario, plan, scenario, Added(found.spaces, found.cost, Search()), today, found, seasons, steps
    )
