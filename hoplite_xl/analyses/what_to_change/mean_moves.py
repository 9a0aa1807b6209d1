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
from ..brief import KeyFigure, Wordings, briefly
from ..how_many.capacity import Capacity, capacity
from ..phrases import found_so_far, planned_noun, treated_wordings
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
        longer = [", opening some on more days"] * bool(self._opened)
        but = despite_emergencies(self.scenario) or longer
        yield verdict("moves", briefly(found_so_far(self.gap_percent), *self._advice, but, "."))
        if giving := {ward.id for ward in self._before.units.wards if self._change_in(ward) < 0}:
            yield from of_busy_days(self.plan, giving)

    @property
    def _advice(self) -> list[Wordings]:
        treats, moved = (
            treated_wordings(self.scenario, self.planned_patients),
            counted(self.beds_moved, "bed"),
        )
        if not self.beds_moved and self.gap_percent != 0:
            return ["Move no beds, and stay at ", treats]
        if not self.beds_moved:
            wards = self.scenario.units.wards
            is_limited = self.scenario.options.max_moves is not None or any(
                w.fewest or w.most is not None for w in wards
            )
            within = ", within the limits set," if is_limited else ""
            return [f"Moving beds between wards{within} adds nobody: the hospital stays at ", treats]
        if not self.scenario.planned_types:
            return [f"Move {moved} between wards to make room for ", treats]
        before = "" if self.planned_before is None else f", against {figure(self.planned_before, 1)} now"
        first = "make room for emergencies and " * bool(despite_emergencies(self._before))
        if (
            first
            and self.planned_before is not None
            and abs(self.planned_patients - self.planned_before) < 0.05
        ):
            return [
                f"Move {moved} between wards to make room for emergencies: the hospital stays at ",
                treats,
            ]
        return [[f"Move {moved}{each} to {first}treat " for each in (" between wards", "")], treats, before]

    def _key_figures(self) -> Iterator[KeyFigure]:
        yield KeyFigure("Beds to move", self.beds_moved)
        if self.scenario.planned_types:
            before = self.planned_before
            yield KeyFigure("Before", "None" if before is None else before, f"{planned_noun(self.scenario)}s")
            yield self._planned_figure()._replace(label="After")
            yield self._after.limit_figure._replace(label="Then limited by")

    def _own_findings(self) -> Iterator[Finding]:
        before = self._before
        yield from of_search(self._search)
        if self.beds_moved:
            yield note(
                "method",
                "The beds come from the wards with most to spare. To keep a ward's, type its fewest beds.",
            )
        yield from self._after.said.remarks
        yield from of_solver(self._today.solver_notes if self._today else ())
        if self.beds_moved and (now := despite_emergencies(before, "and before the moves")):
            yield note("emergencies-first", f"Emergencies come first{now[0]}.")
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
