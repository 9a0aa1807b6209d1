"""The most patients from moving existing beds between wards."""

import math
from dataclasses import dataclass
from typing import Any

from ...scenario import ImpossibleError, Scenario, edits
from ...scenario.options import View
from ...scenario.words import counted, figure, listed
from ...solving.placement import emergency_shortage
from ...solving.program import exceeds
from ...solving.solve import failed_check
from ..capacity_model import capacity_model, most_if_possible
from ..how_many.capacity import capacity
from ..plan_result import PlanResult, treated
from ..result import Column, Table
from ..search import found_so_far, gap_note, gap_percent, tie_broken


@dataclass(frozen=True, eq=False, repr=False)
class Rebalancing(PlanResult):
    """`scenario` is the hospital after the moves. `patients_before` is None if it had no capacity."""

    _question = "rebalance"
    patients_before: float | None
    gap_percent: float | None
    _before: Scenario

    @property
    def _asked_of(self) -> Scenario:
        return self._before

    @property
    def _changes(self) -> list[int]:
        pairs = zip(self.scenario.wards, self._before.wards, strict=True)
        return [int((new.beds or 0) - (old.beds or 0)) for new, old in pairs]

    @property
    def beds_moved(self) -> int:
        return sum(change for change in self._changes if change > 0)

    @property
    def headline(self) -> str:
        return found_so_far(self.gap_percent) + self._advice

    @property
    def _advice(self) -> str:
        treats = treated(self.scenario, self.planned_patients)
        if not self.beds_moved and self.gap_percent != 0:
            return f"Move no beds, and stay at {treats}."
        if not self.beds_moved:
            is_limited = self.scenario.options.max_moves is not None or any(
                ward.min_beds or ward.max_beds is not None for ward in self.scenario.wards
            )
            within = ", within the limits that are set," if is_limited else ""
            return f"Moving beds between wards{within} adds nobody: the hospital stays at {treats}."
        before = "" if self.planned_before is None else f", against {figure(self.planned_before, 1)} now"
        said = f"Move {counted(self.beds_moved, 'bed')} between wards to treat {treats}{before}."
        if opened := _longer_weeks(self._before, self.scenario):
            said += f" That opens beds of {listed(opened, 3)} on more days."
        return said

    @property
    def planned_before(self) -> float | None:
        return (
            None if self.patients_before is None else max(0.0, self.patients_before - self.emergency_patients)
        )

    def _figures(self) -> dict[str, Any]:
        found = {
            "patients_before": self.patients_before,
            "beds_moved": self.beds_moved,
            "planned_before": self.planned_before,
        }
        return super()._figures() | found | {"gap_percent": self.gap_percent}

    def _build_tables(self) -> list[Table]:
        columns = (
            Column("name", "Ward", "text"),
            Column("now", "Beds now", "whole"),
            Column("change", "Change", "whole"),
            Column("after", "Beds after", "whole"),
        )
        wards = zip(self._before.wards, self._changes, self.scenario.wards, strict=True)
        rows = [(old.name, old.beds, change, new.beds) for old, change, new in wards]
        beds = sum(ward.beds or 0 for ward in self.scenario.wards)
        return [
            Table("changes", "Beds to move", columns, rows, ("Total", beds, 0, beds)),
            *super()._build_tables(),
        ]


def rebalance(scenario: Scenario, *, max_moves: int | None = None, view: View | None = None) -> Rebalancing:
    """Move as few beds as it takes to treat the most, within each ward's fewest and most beds."""
    scenario = scenario.with_options(max_moves=max_moves, view=view, maximize="patients")
    model = capacity_model(scenario, may_change=True)
    all_beds = sum(ward.beds or 0 for ward in scenario.wards)
    wards = [at for at, unit in enumerate(scenario.units) if unit.kind == "ward"]
    changes, arrivals = {}, {}
    for at, ward in zip(wards, scenario.wards, strict=True):
        beds, most = ward.beds or 0, math.inf if ward.max_beds is None else ward.max_beds
        changes[at] = model.add_spaces(
            at, (ward.min_beds or 0) - beds, min(most, all_beds) - beds, whole=True
        )
        arriving = model.program.variable(whole=True)
        arrivals[arriving] = 1.0
        model.program.at_least({arriving: 1.0, changes[at]: -1.0}, 0.0)
    model.program.equal(dict.fromkeys(changes.values(), 1.0), 0.0)
    if scenario.options.max_moves is not None:
        model.program.at_most(arrivals, scenario.options.max_moves)
    solution = most_if_possible(model)
    if solution is None:
        raise ImpossibleError(_why_impossible(scenario))
    model.hold_at_least(model.patients, solution)
    solution = tie_broken(model, arrivals, solution)
    spaces = [unit.spaces for unit in scenario.units]
    for at, variable in changes.items():
        spaces[at] += int(solution.values[variable])
    after = capacity(edits.with_spaces(scenario, spaces))
    if exceeds(solution.objective * (1 - 1e-5), after.planned_patients):
        raise failed_check()
    notes = [*gap_note(solution), *model.solver.notes, *after.notes]
    try:
        today = capacity(scenario)
        before = today.patients
        notes += today.solver_notes
    except ImpossibleError:
        before = None
    if any(
        not (w.min_beds or 0) <= (w.beds or 0) <= (all_beds if w.max_beds is None else w.max_beds)
        for w in scenario.wards
    ):
        notes.append("Some moves are needed only to bring a ward within its fewest and most beds.")
    if opened := _longer_weeks(scenario, after.scenario):
        notes.append(
            f"[!] Beds of {listed(opened)}, open for part of the week, become beds that are open for longer. "
            "That takes more staff, and a day unit's trolleys may not do as ward beds. To keep them, type "
            "the ward's fewest beds."
        )
    listed_wards = {name for profile in scenario.profiles for name in profile.sub_type.wards}
    if unused := [ward.name for ward in scenario.wards if ward.beds and ward.name not in listed_wards]:
        notes.append(
            f"[!] No sub type uses {listed(unused)}, so those beds count as free to move. Remove any row "
            "that is a total, and give other wards their fewest beds to keep them."
        )
    return Rebalancing(after.scenario, tuple(notes), after.plan, before, gap_percent(solution), scenario)


def _longer_weeks(before: Scenario, after: Scenario) -> list[str]:
    """The wards that give beds, where some ward that takes beds is open on more days."""
    pairs = [(old, new.spaces - old.spaces) for old, new in zip(before.units, after.units, strict=True)]
    longest = max((unit.hours_per_space for unit, change in pairs if change > 0), default=0)
    return [unit.label for unit, change in pairs if change < 0 and unit.hours_per_space < longest]


def _why_impossible(scenario: Scenario) -> str:
    wards = scenario.wards
    beds, floors = sum(w.beds or 0 for w in wards), sum(w.min_beds or 0 for w in wards)
    ceilings = sum(math.inf if w.max_beds is None else w.max_beds for w in wards)
    if floors > beds:
        return f"The wards' fewest beds add up to {floors}, but there are only {beds}. Lower some."
    if ceilings < beds:
        return f"The wards' most beds add up to {figure(ceilings)}, but there are {beds}. Raise some."
    forced = max(
        sum(max(0, (w.min_beds or 0) - (w.beds or 0)) for w in wards),
        sum(max(0, (w.beds or 0) - w.max_beds) for w in wards if w.max_beds is not None),
    )
    if scenario.options.max_moves is not None and forced > scenario.options.max_moves:
        return (
            f"The wards' fewest and most beds alone need {counted(forced, 'move')}. Allow more beds to move."
        )
    if lacks := emergency_shortage(scenario):
        return (
            f"No moves of beds make room for the emergencies and any minimums: for the emergencies alone the "
            f"hospital lacks {lacks}. Allow more beds to move, or ask Expansion."
        )
    return "No moves of beds meet the types' minimums. Lower the minimums, or allow more beds to move."
