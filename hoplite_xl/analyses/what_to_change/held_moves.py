"""Move Beds, judged by simulation: the beds that there are, where they do most on busy days."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ...planning.advice.beds import Found
from ...planning.advice.expansion import moves_that_hold
from ...planning.changes.expansion import expanded
from ...planning.changes.search import Search
from ...planning.chosen import chosen_plan
from ...planning.week.holding import Holding
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import counted, sentence
from ..brief import KeyFigure
from ..busy_words import advice as words
from ..busy_words import holding as held
from ..busy_words.outcomes import of_worse_off
from ..result import Column, Table
from .mean_moves import Rebalancing


@dataclass(frozen=True, eq=False, repr=False)
class HeldMoves(Rebalancing):
    _uses_calendar = True
    _beside_the_point = ("delays", "revenue", "outliers", "emergency-theatres")
    _at_the_top = ("more-beds",)
    _standing: Holding
    _moved: Found

    @property
    def gap_percent(self) -> None:
        """A simulated search proves nothing."""
        return None

    @property
    def planned_before(self) -> float:
        """As many are booked before as after."""
        return self.planned_patients

    def _verdict(self) -> Iterator[Finding]:
        after, opening = self._moved.holding, words.opening(self._standing, self._moved.is_complete)
        yield verdict("moves", sentence(f"{opening}{self._advice}."), is_bad=not after.holds)
        yield from of_worse_off(self._standing.outcomes, after.outcomes, "The moves")
        yield from words.of_what_still_fails(after, bool(self.beds_moved))
        if not after.holds:
            yield verdict("more-beds", "Expansion finds the extra beds that would be enough.")

    @property
    def _advice(self) -> str:
        after, moved = self._moved.holding, counted(self.beds_moved, "bed")
        keep = f"keep {held.within_limits(self.scenario)}"
        if after.holds:
            return (
                f"move {moved} between wards to {keep}"
                if self.beds_moved
                else f"no beds need moving: today's wards {keep}"
            )
        if not self.beds_moved:
            return (
                f"no move of beds was found that clearly helps, and the hospital {held.STANDS[after.verdict]}"
            )
        enough = "is not enough" if after.verdict == "no" else "may not be enough"
        return f"moving {moved} between wards helps, but {enough} to {keep}"

    def _key_figures(self) -> Iterator[KeyFigure]:
        yield KeyFigure("Beds to move", self.beds_moved)
        yield from held.limit_figures(self._moved.holding, self._standing)

    def _own_findings(self) -> Iterator[Finding]:
        yield from words.of_advice(self._standing, self._moved.holding, self._moved.is_complete)
        yield from words.of_calendar_rows(self._before, self._moved.beds)
        yield from words.of_bookings(self._before, self.scenario)
        yield from self._of_wards()
        yield note(
            "method",
            "Beds move only between wards that are open all week. To protect a ward, type its Fewest beds on "
            "the Wards sheet. For the most patients on average, set Judge by simulation to no.",
        )

    def _figures(self) -> dict[str, Any]:
        return (
            super()._figures()
            | held.holding_figures(self._moved.holding)
            | {"is_complete": self._moved.is_complete}
        )

    def _build_tables(self) -> list[Table]:
        changes, *others = super()._build_tables()
        rows = {"Today": self._standing, "After the moves": self._moved.holding}
        columns = Column("name", "Beds", "text").of(str), *words.standing_columns(self.scenario, rows.get)
        return [
            changes,
            Table.of("standing", "On busy days", rows, columns),
            *(replace(each, detail=True) for each in others),
        ]


def held_moves(scenario: Scenario) -> HeldMoves:
    booked, today, found = moves_that_hold(scenario)
    plan = chosen_plan(expanded(booked, found.beds)).plan
    return HeldMoves(plan.scenario, plan, scenario, None, Search(), today, found)
