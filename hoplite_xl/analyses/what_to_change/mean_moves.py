"""Move Beds, from averages."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...planning.capacity import Most
from ...planning.changes.search import Search
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.units import Unit
from ...scenario.words import counted, figure, listed
from ..brief import KeyFigure
from ..how_many.capacity import Capacity, capacity
from ..phrases import found_so_far, period, planned_noun, treated
from ..plan_result import PlanResult
from ..result import Column, Table
from ..shared_findings import despite_emergencies, of_search, of_solver
from .busy_days import of_busy_days


@dataclass(frozen=True, eq=False, repr=False)
class Rebalancing(PlanResult):
    """`scenario` is the hospital after the moves. `_today` is None if it had no capacity before them."""

    _question = "rebalance"
    _before: Scenario
    _today: Most | None
    _search: Search

    @cached_property
    def _after(self) -> Capacity:
        return capacity(self.scenario)

    @property
    def _asked_of(self) -> Scenario:
        return self._before

    @property
    def gap_percent(self) -> float | None:
        return self._search.gap_percent

    @property
    def planned_before(self) -> float | None:
        return None if self._today is None else self._today.planned

    @property
    def patients_before(self) -> float | None:
        return None if self.planned_before is None else self.planned_before + self.emergency_patients

    def _change_in(self, ward: Unit) -> int:
        return self.scenario.units[ward.id].spaces - self._before.units[ward.id].spaces

    @property
    def beds_moved(self) -> int:
        return sum(max(0, self._change_in(ward)) for ward in self._before.units.wards)

    @property
    def _opened(self) -> list[str]:
        """The wards that give beds, where some ward that takes beds is open on more days."""
        wards = self._before.units.wards
        longest = max((ward.hours_per_space for ward in wards if self._change_in(ward) > 0), default=0)
        return [ward.label for ward in wards if self._change_in(ward) < 0 and ward.hours_per_space < longest]

    def _verdict(self) -> Iterator[Finding]:
        opening = found_so_far(self.gap_percent) or "On average, "
        but = despite_emergencies(self.scenario) or (
            ", if some beds open on more days" if self._opened else ""
        )
        yield verdict("moves", f"{opening}{self._advice}{but}.")
        if giving := {ward.id for ward in self._before.units.wards if self._change_in(ward) < 0}:
            yield from of_busy_days(self.plan, giving)

    @property
    def _advice(self) -> str:
        scenario, before = self.scenario, self.planned_before
        patients, moving = (
            treated(scenario, self.planned_patients),
            f"moving {counted(self.beds_moved, 'bed')}",
        )
        if not self.beds_moved and self.gap_percent != 0:
            return f"move no beds, and stay at {patients}"
        if not self.beds_moved:
            wards = scenario.units.wards
            is_limited = scenario.options.max_moves is not None or any(
                w.fewest or w.most is not None for w in wards
            )
            return (
                f"no {'allowed ' if is_limited else ''}move of beds between wards raises the capacity above "
                f"{patients}"
            )
        if not scenario.planned_types:
            return f"{moving} between wards makes room for {patients}"
        if before is None:
            return f"{moving} between wards gives a capacity of {patients}"
        if despite_emergencies(self._before) and abs(self.planned_patients - before) < 0.05:
            return f"{moving} makes room for emergencies, and the capacity stays at {patients}"
        if despite_emergencies(self._before):
            return (
                f"{moving} helps the emergencies, and takes capacity from {figure(before, 1)} to {patients}"
            )
        return f"{moving} between wards takes the capacity from {figure(before, 1)} to {patients}"

    def _key_figures(self) -> Iterator[KeyFigure]:
        yield KeyFigure("Beds to move", self.beds_moved)
        if self.scenario.planned_types:
            before, patients = self.planned_before, f"{planned_noun(self.scenario)}s {period(self.scenario)}"
            yield KeyFigure("Capacity before", "None" if before is None else before, patients)
            yield KeyFigure("Capacity after", self.planned_patients, patients)
            yield self._after.limit_figure._replace(label="Then limited by")

    def _own_findings(self) -> Iterator[Finding]:
        before = self._before
        yield from of_search(self._search)
        if self.beds_moved:
            yield note(
                "method",
                "The beds come from the wards with most to spare. To protect a ward, type its Fewest beds on "
                "the Wards sheet.",
            )
        yield from self._after.said.remarks
        yield from of_solver(self._today.solver_notes if self._today else ())
        if self.beds_moved and (now := despite_emergencies(before, "and before the moves")):
            yield note("emergencies-first", f"Emergencies come first{now}.")
        yield from self._of_wards()

    def _of_wards(self) -> Iterator[Finding]:
        before, wards = self._before, self._before.units.wards
        if any(w.is_out_of_bounds for w in wards):
            yield note(
                "forced", "Some moves are needed only to bring a ward within its fewest and most beds."
            )
        if opened := self._opened:
            yield warning(
                "longer-week",
                f"Beds of {listed(opened)}, open for part of the week, become beds that are open for longer. "
                "That takes more staff, and a day unit's trolleys may not do as ward beds. To keep them, "
                "type the ward's fewest beds.",
            )
        used = {ward for profile in before.profiles for ward in profile.used_wards}
        if unused := [ward.name for ward in wards if ward.spaces and ward.id not in used]:
            yield warning(
                "unused-ward",
                f"No sub type uses {listed(unused)}, so those beds count as free to move. Remove any row "
                "that is a total, and give other wards their fewest beds to keep them.",
            )

    def _figures(self) -> dict[str, Any]:
        keys = ("patients_before", "beds_moved", "planned_before", "gap_percent")
        return super()._figures() | {key: getattr(self, key) for key in keys}

    def _build_tables(self) -> list[Table]:
        columns = (
            Column("name", "Ward", "text").of(lambda ward: ward.name, "Total"),
            Column("now", "Beds now", "whole").summing(lambda ward: ward.spaces),
            Column("change", "Change", "whole").summing(self._change_in),
            Column("after", "Beds after", "whole").summing(lambda ward: ward.spaces + self._change_in(ward)),
        )
        return [
            Table.of("changes", "Beds to move", self._before.units.wards, columns),
            *super()._build_tables(),
        ]
