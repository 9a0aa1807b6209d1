"""Expansion, judged by simulation: how many beds, and where, to stay within the limits on busy days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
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
from ...scenario.words import counted, listed, sentence
from ..brief import KeyFigure, briefly
from ..busy_words import advice as words
from ..busy_words import holding as held
from ..phrases import month_in_words, planned_whole, spaces_named
from ..plan_findings import of_limits, untargeted_verdict
from ..result import Column, Table, inserted
from .mean_expansion import EXAMPLE_COSTS, Expansion


@dataclass(frozen=True, eq=False, repr=False)
class HeldExpansion(Expansion):
    _uses_calendar = True
    _beside_the_point = ("derived-target", "revenue", "delays", "outliers", "emergency-theatres")
    _at_the_top = ("where", "seasons", "sessions")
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
        found, said = self._held, sentence(self._in_words)
        yield verdict("expansion", said, is_bad=not found.holding.holds)
        yield from words.of_what_still_fails(found.holding, bool(found.spaces))
        if (unbooked := self._unbooked) >= 0.05:
            lacking = f"{planned_whole(self.scenario, unbooked)} a week"
            if self.scenario.options.budget is None:
                yield verdict(
                    "sessions", f"Theatre time is still short for {lacking}, too few for another theatre."
                )
            else:
                yield verdict(
                    "unbooked", f"The budget leaves no theatre time for {lacking} of the target.", is_bad=True
                )
        if found.beds and spaces_named(self._before, found.spaces) not in said:
            most_first = sorted(found.beds.items(), key=lambda pair: -pair[1])
            where = [f"{self._before.units[unit].label} ({count:,})" for unit, count in most_first]
            yield verdict("where", f"The beds go in {listed(where, 6, 'other wards, as the table shows')}.")
        if (seasons := self._seasons) and (some := self._seasonal_beds):
            year = [each.name for each in found.holding.outcomes.months]
            always, when = self._beds - some, f"only {_months_in_words(seasons.months, year)}"
            said = (
                f"Of the {counted(self._beds, 'bed')}, {always:,} must be open all year, and {some:,} {when}."
            )
            yield verdict("seasons", said if always else f"The new beds need to be open {when}.")
        yield from words.of_spare_sessions(found.booked, found.spaces)
        yield from untargeted_verdict(self.scenario)

    @property
    def _in_words(self) -> str:
        found, opening = self._held, words.opening(self._today, self._held.is_complete)
        keep = f"keep {held.within_limits(self.scenario)}"
        named, in_all = (
            say(self._before, found.spaces) for say in (words.spaces_in_words, words.spaces_in_all)
        )
        if found.holding.holds and not found.spaces:
            return f"{opening}nothing needs adding: today's beds {keep}."
        if found.holding.holds:
            aim = f"meet the targets and {keep}" if found.others else keep
            return briefly(f"{opening}add {named} to {aim}.", f"{opening}add {in_all} to {aim}.")
        if found.holding.verdict != "no":
            return f"{opening}add {in_all or 'nothing'}, although that may not be quite enough to {keep}."
        budget = self.scenario.options.budget
        beds = (
            "no beds that the inputs allow"
            if budget is None
            else f"no beds within the budget of {self._amount(budget)}"
        )
        if not found.spaces:
            return f"{opening}{beds} {keep}."
        nearest = f"adding {in_all} comes nearest"
        return briefly(f"{opening}{beds} {keep}; {nearest}.", f"{opening}{beds} are enough; {nearest}.")

    @property
    def _seasonal_beds(self) -> int:
        return self._beds - sum(self._seasons.all_year.values()) if self._seasons else 0

    def _key_figures(self) -> Iterator[KeyFigure]:
        *_, cost = super()._key_figures()
        captions = []
        if some := self._seasonal_beds:
            captions.append(f"{'all' if some == self._beds else some} for the busy months only")
        if others := words.spaces_in_all(self._before, self._held.others):
            captions.append(f"add {others} too")
        yield KeyFigure("Beds to add", self._beds, "; ".join(captions))
        yield from held.limit_figures(self._held.holding, self._today)
        in_full = "with the busy months' beds at full price" if some else ""
        yield cost._replace(
            caption="; ".join(
                filter(None, [cost.caption or "a year, if the prices that you typed are yearly", in_full])
            )
        )

    def _own_findings(self) -> Iterator[Finding]:
        found = self._held
        yield from words.of_advice(self._today, found.holding, found.is_complete)
        yield from words.of_calendar_rows(self._before, found.spaces)
        yield from words.of_bookings(self._before, found.booked)
        yield from of_limits(as_things_are(found.booked), "targets")
        if found.others:
            yield note(
                "method",
                "The chart and its table start with the new theatre time already in use, and on fewer "
                "runs, so their first figures differ from today's.",
            )
        if self.scenario.options.budget is not None:
            yield note(
                "budget",
                "Within the budget, beds for today's patients come before theatres for more. For the most "
                "patients that the budget would buy on average, set Judge by simulation to no.",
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
            Column("worst_months", "Busy months only" * bool(self.scenario.calendar), "whole", True).of(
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


def _months_in_words(names: list[str], year: list[str]) -> str:
    """Those that touch are joined, also over the year's end. Without dates they are spans of weeks."""
    runs = [list(own) for is_named, own in groupby(year, names.__contains__) if is_named]
    if names[0][0].isdigit():
        return "in weeks " + listed([f"{own[0].split()[0]} to {own[-1].split()[-1]}" for own in runs])
    if len(year) > 13:
        return listed([f"from {month_in_words(own[0])} to {month_in_words(own[-1])}" for own in runs])
    if runs[1:] and {year[0], year[-1]} <= set(names):
        runs = [runs[-1] + runs[0], *runs[1:-1]]
    spans = ([month_in_words(each).split()[0] for each in own] for own in runs)
    return listed([f"from {own[0]} to {own[-1]}" if own[2:] else f"in {listed(own)}" for own in spans])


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
