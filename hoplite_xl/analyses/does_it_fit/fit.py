"""The case mix that comes closest to the targets (section 3.2.4)."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...scenario import MissingInputError, Scenario
from ...scenario.options import FitTargets, Metric
from ...scenario.words import figure, listed
from ...solving.program import exceeds
from ..fit_model import FitModel
from ..how_many.capacity import first_ward_note
from ..plan_result import PlanResult, beside, period, planned, summed, with_columns
from ..result import Column, Table
from ..targets import TARGETS_IN_WORDS, Targets

CLOSEST = "The closest fit is that with the least"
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
    # Where sub types were traded, the same fit with each type's sub mix kept.
    with_sub_mix: "Fit | None"

    @property
    def headline(self) -> str:
        scenario, wanted, count = self.scenario, math.fsum(self.wanted.by_type), self.planned_patients
        what, when = TARGETS_IN_WORDS[self.targets], period(scenario) + beside(scenario) + self.proviso
        if not self.all_met:
            said = f"The closest fit to the {what} treats {figure(count, 1)} of {planned(scenario, wanted)}"
        elif exceeds(count, wanted):
            room = figure(count - wanted, 1)
            said = f"The {what} can be met, with room for {room} more: {planned(scenario, count)}"
        else:
            said = f"The {what} can be met: {planned(scenario, count)}"
        return f"{said} {when}.{self._if_kept}"

    @property
    def proviso(self) -> str:
        if not _trades_sub_types(self.scenario, self.targets) or (
            self.with_sub_mix and not self._gains_by_trading
        ):
            return ""
        dropped = f", leaving out {listed(self.dropped, 3)}" if self.dropped else ""
        return f", if the sub mix may change{dropped}"

    @property
    def _gains_by_trading(self) -> bool:
        kept = self.with_sub_mix
        return kept is not None and (
            exceeds(kept.deviation, self.deviation) or exceeds(self.patients, kept.patients)
        )

    @property
    def dropped(self) -> list[str]:
        """The sub types that get fewer than their share of their type's patients."""
        scenario, plan = self.scenario, self.plan
        shares = scenario.sub_shares if self.with_sub_mix else ()
        found = []
        for at, (profile, share) in enumerate(zip(scenario.profiles, shares, strict=False)):
            due, count = share * plan.by_type[profile.type_index], plan.by_sub_type[at]
            if exceeds(due, count):
                found.append(
                    (count / due, f"{'part of ' if exceeds(count, 0) else ''}{scenario.sub_type_label(at)}")
                )
        return [name for _, name in sorted(found, key=lambda pair: pair[0])]

    @property
    def _if_kept(self) -> str:
        if self.with_sub_mix is None or not self._gains_by_trading:
            return ""
        fails = "" if self.with_sub_mix.all_met or not self.all_met else ", and the targets are not met"
        return f" With the sub mix kept, it is {figure(self.with_sub_mix.planned_patients, 1)}{fails}."

    @property
    def unmet(self) -> list[float]:
        return _unmet(self.wanted.by_type, self.plan.by_type)

    def _figures(self) -> dict[str, Any]:
        found: dict[str, Any] = {"deviation": self.deviation, "all_met": self.all_met}
        found["planned_with_sub_mix"] = self.with_sub_mix and self.with_sub_mix.planned_patients
        return super()._figures() | found | {"targets": self.targets, "metric": self.scenario.options.metric}

    def _types(self) -> Table:
        return _against(super()._types(), 1, self.wanted.by_type, self.plan.by_type)

    def _sub_types(self) -> Table:
        if self.wanted.by_sub_type is None:
            return super()._sub_types()
        return _against(super()._sub_types(), 2, self.wanted.by_sub_type, self.plan.by_sub_type)


def _trades_sub_types(scenario: Scenario, targets: FitTargets) -> bool:
    has_choice = any(len(each.planned_sub_types) > 1 for each in scenario.types)
    return targets == "type" and has_choice and not scenario.options.keep_sub_mix


def _unmet(targets: Sequence[float], patients: Sequence[float]) -> list[float]:
    return [
        goal - count if exceeds(goal, count) else 0.0 for goal, count in zip(targets, patients, strict=True)
    ]


def _against(table: Table, at: int, targets: Sequence[float], patients: Sequence[float]) -> Table:
    """The table with the target before its patients, and what is unmet after them."""
    table = with_columns(table, at, summed(Column("target", "Target", "count"), targets))
    return with_columns(table, at + 2, summed(Column("unmet", "Unmet", "count"), _unmet(targets, patients)))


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
    return scenario.once(_solved)


def _solved(scenario: Scenario) -> Fit:
    model = FitModel(scenario)
    solution = model.closest()
    deviation, all_met = model.deviation(solution), model.meets_all(solution)
    if all_met and scenario.options.surplus:
        solution = model.most_beyond_targets(solution)
    notes = fit_notes(model, deviation)
    if scenario.options.surplus and not all_met:
        notes.append("Nothing is added beyond the targets, as not all of them can be met.")
    kept = with_sub_mix_kept(scenario, model.kind, _solved)
    return Fit(
        scenario, tuple(notes), model.plan(solution), model.kind, deviation, all_met, model.targets, kept
    )


def with_sub_mix_kept(
    scenario: Scenario, targets: FitTargets, solve: Callable[[Scenario], Fit]
) -> Fit | None:
    """Feasibility keeps the sub mix, so a fit that does not must say what that is worth."""
    with suppress(MissingInputError):
        if _trades_sub_types(scenario, targets):
            return scenario.with_options(keep_sub_mix=True).once(solve)
    return None


def fit_notes(model: FitModel, deviation: float) -> list[str]:
    scenario = model.scenario
    notes = [*model.solver.notes, *model.targets.notes, *first_ward_note(scenario)]
    weighted = "weighted " if model.kind != "total" and any(each.weight for each in scenario.types) else ""
    if exceeds(deviation, 0):
        notes.append(f"{CLOSEST} {weighted}{_MEASURES[scenario.options.metric]}: {figure(deviation, 4)}.")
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
            most = min(target / share for target, share in pairs if share) if any(subs) else 0.0
        if exceeds(wanted, most):
            names.append(each.name)
    return names
