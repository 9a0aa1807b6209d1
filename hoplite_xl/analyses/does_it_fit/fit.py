"""The case mix that comes closest to the targets (section 3.2.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...scenario import Scenario
from ...scenario.options import FitTargets, Metric
from ...scenario.words import counted, figure, listed
from ...solving.program import exceeds
from ..fit_model import FitModel
from ..how_many.capacity import first_ward_note
from ..plan_result import PlanResult, period, summed, with_columns
from ..result import Column, Table
from ..targets import TARGETS_IN_WORDS, Targets

_MEASURES = {
    "linear": "sum of shortfalls",
    "relative": "sum of shortfalls as fractions of their targets",
    "squared": "sum of squared shortfalls",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(PlanResult):
    _question = "fit"
    targets: FitTargets
    deviation: float
    all_met: bool
    wanted: Targets

    @property
    def headline(self) -> str:
        wanted, treated = math.fsum(self.wanted.by_type), counted(self.patients, "patient")
        what, when = TARGETS_IN_WORDS[self.targets], period(self.scenario) + self.proviso
        if not self.all_met:
            part = f"{figure(self.patients, 1)} of {counted(wanted, 'patient')}"
            return f"The closest fit to the {what} treats {part} {when}."
        if exceeds(self.patients, wanted):
            room = figure(self.patients - wanted, 1)
            return f"The {what} can be met, with room for {room} more: {treated} {when}."
        return f"The {what} can be met: {treated} {when}."

    @property
    def proviso(self) -> str:
        return ", if the sub mix may change" if _trades_sub_types(self.scenario, self.targets) else ""

    @property
    def unmet(self) -> list[float]:
        return _unmet(self.wanted.by_type, self.plan.by_type)

    def _figures(self) -> dict[str, Any]:
        found = {"deviation": self.deviation, "all_met": self.all_met}
        return super()._figures() | found | {"targets": self.targets, "metric": self.scenario.options.metric}

    def _types(self) -> Table:
        return _against(super()._types(), 1, self.wanted.by_type, self.plan.by_type)

    def _sub_types(self) -> Table:
        if self.wanted.by_sub_type is None:
            return super()._sub_types()
        return _against(super()._sub_types(), 2, self.wanted.by_sub_type, self.plan.by_sub_type)


def _trades_sub_types(scenario: Scenario, targets: FitTargets) -> bool:
    has_choice = len(scenario.profiles) > len(scenario.types)
    return targets == "type" and has_choice and not scenario.options.keep_sub_mix


def _unmet(targets: Sequence[float], patients: Sequence[float]) -> list[float]:
    return [
        goal - count if exceeds(goal, count) else 0.0 for goal, count in zip(targets, patients, strict=True)
    ]


def _against(table: Table, at: int, targets: Sequence[float], patients: Sequence[float]) -> Table:
    """The table with the target before its patients, and what is unmet after them."""
    table = with_columns(table, at, summed(Column("target", "Target"), targets))
    return with_columns(table, at + 2, summed(Column("unmet", "Unmet"), _unmet(targets, patients)))


def fit(
    scenario: Scenario,
    *,
    targets: FitTargets | None = None,
    metric: Metric | None = None,
    keep_sub_mix: bool | None = None,
    surplus: bool | None = None,
    derive_sub_targets: bool | None = None,
    total_target: float | None = None,
    first_ward: bool | None = None,
) -> Fit:
    """The patients that fall least short of the targets. With `surplus`, the most beyond them."""
    scenario = scenario.with_options(
        fit_targets=targets,
        metric=metric,
        keep_sub_mix=keep_sub_mix,
        surplus=surplus,
        derive_sub_targets=derive_sub_targets,
        total_target=total_target,
        first_ward=first_ward,
    )
    model = FitModel(scenario)
    solution = model.closest()
    deviation, all_met = model.deviation(solution), model.meets_all(solution)
    if all_met and scenario.options.surplus:
        solution = model.most_beyond_targets(solution)
    notes = fit_notes(model, deviation)
    if scenario.options.surplus and not all_met:
        notes.append("Nothing is added beyond the targets, as not all of them can be met.")
    return Fit(scenario, tuple(notes), model.plan(solution), model.kind, deviation, all_met, model.targets)


def fit_notes(model: FitModel, deviation: float) -> list[str]:
    scenario = model.scenario
    notes = [*model.solver.notes, *model.targets.notes, *first_ward_note(scenario)]
    weighted = "weighted " if model.kind != "total" and any(each.weight for each in scenario.types) else ""
    notes.append(f"Deviation: {figure(deviation, 4)}, the {weighted}{_MEASURES[scenario.options.metric]}.")
    if model.kind == "total":
        notes.append(
            "The case mix and the sub mix are kept, so each type's target is its share of the total."
        )
    elif scenario.options.keep_sub_mix:
        notes.append("Each type keeps its sub mix.")
    elif _trades_sub_types(scenario, model.kind):
        notes.append("The sub mix is not kept: a target may be met with a type's lightest sub types alone.")
    if capped := _beyond_any_hospital(model):
        notes.append(
            f"No number of theatres or beds would meet every target of {listed(capped)}: no sub type may go "
            f"beyond its own target{', or out of the sub mix' if scenario.options.keep_sub_mix else ''}. "
            "Make the targets agree."
        )
    if any(each.minimum or each.maximum is not None for each in scenario.types):
        notes.append("Minimums and maximums do not apply to a best fit.")
    return notes


def _beyond_any_hospital(model: FitModel) -> list[str]:
    """The types whose targets contradict each other, or the sub mix."""
    scenario, targets = model.scenario, model.targets
    if targets.by_sub_type is None:
        return []
    names = []
    for index, (each, wanted) in enumerate(zip(scenario.types, targets.by_type, strict=True)):
        subs = [targets.by_sub_type[at] for at in scenario.profile_ranges[index]]
        most = math.fsum(subs)
        if scenario.options.keep_sub_mix:
            pairs = zip(subs, scenario.sub_shares_of(index), strict=True)
            most = min(target / share for target, share in pairs if share)
        if exceeds(wanted, most):
            names.append(each.name)
    return names
