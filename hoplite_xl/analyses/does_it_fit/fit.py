"""The case mix that comes closest to the targets (section 3.2.4)."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...planning.as_things_are import as_things_are
from ...planning.best_fit import BestFit, best_fit
from ...planning.targets import Targets, disagreements
from ...scenario import MissingInputError, Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.options import FitTargets, Metric
from ...scenario.words import figure, listed, sentence
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..phrases import on_average, treated
from ..plan_findings import TARGETS_IN_WORDS, of_limits, of_period, of_targets
from ..plan_result import PlanResult
from ..result import Column, Filled, inserted
from ..shared_findings import despite_emergencies, of_averages, of_first_ward, of_solver

_MEASURES = {
    "linear": "sum of shortfalls",
    "relative": "sum of shortfalls as fractions of their targets",
    "squared": "sum of squared shortfalls",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(PlanResult):
    _question = "fit"
    found: BestFit
    # Where sub types were traded, the same fit with each type's sub mix kept.
    with_sub_mix: "Fit | None"

    @property
    def targets(self) -> FitTargets:
        return self.found.kind

    @property
    def deviation(self) -> float:
        return self.found.deviation

    @property
    def all_met(self) -> bool:
        return self.found.all_met

    @property
    def wanted(self) -> Targets:
        return self.found.targets

    def _verdict(self) -> Iterator[Finding]:
        scenario, wanted, count = self.scenario, math.fsum(self.wanted.by_type), self.planned_patients
        what = TARGETS_IN_WORDS[
            None if self.wanted.level is None and disagreements(scenario) else self.targets
        ]
        if not self.all_met:
            said = f"The closest fit treats {figure(count, 1)} of the target of {treated(scenario, wanted)}"
        elif exceeds(count, wanted):
            said = (
                f"{on_average(scenario)}the {what} can be met, with room for {treated(scenario, count)} in "
                "all"
            )
        else:
            said = f"{on_average(scenario)}the {what} of {treated(scenario, count)} can be met"
        yield from self._verdict_from(sentence(said))

    def _verdict_from(self, opening: str) -> Iterator[Finding]:
        but = despite_emergencies(self.scenario, "but" if self.all_met else "and")
        said = briefly(f"{opening}{self.proviso}{but}.", f"{opening}{self.proviso}.")
        yield verdict("fit", said, is_bad=not self.all_met)
        if self.with_sub_mix and self._gains_by_trading:
            kept = (
                f"If each type keeps its sub mix, {figure(self.with_sub_mix.planned_patients, 1)} can be "
                "treated"
            )
            kept += (
                ", and the targets are not met." if self.all_met and not self.with_sub_mix.all_met else "."
            )
            if self.dropped:
                kept += f" This fit leaves out {listed(self.dropped, 3)}."
            yield verdict("sub-mix-kept", kept, is_bad=True)

    @property
    def proviso(self) -> str:
        """For the end of a headline."""
        is_free = _trades_sub_types(self.scenario, self.targets)
        if not is_free or (self.with_sub_mix and not self._gains_by_trading):
            return ""
        return ", if the sub mix may change"

    def _key_figures(self) -> Iterator[KeyFigure]:
        unmet, types = self.unmet, self.scenario.types
        worst = max(range(len(types)), key=unmet.__getitem__)
        is_in_mix = self.targets == "total"
        yield self._planned_figure("" if is_in_mix else "the case mix may change")
        yield KeyFigure(
            "Short of the target by",
            math.fsum(unmet),
            f"mostly in {types[worst].name}" if any(unmet) else "",
            any(unmet),
        )
        theatres, _, wards = self._use_figures()
        yield from (theatres, wards)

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
    def unmet(self) -> list[float]:
        return _unmet(self.wanted.by_type, self.plan.by_type)

    def _figures(self) -> dict[str, Any]:
        found: dict[str, Any] = {"deviation": self.deviation, "all_met": self.all_met}
        found["planned_with_sub_mix"] = self.with_sub_mix and self.with_sub_mix.planned_patients
        return super()._figures() | found | {"targets": self.targets, "metric": self.scenario.options.metric}

    def _own_findings(self) -> Iterator[Finding]:
        scenario, options = self.scenario, self.scenario.options
        yield from of_averages(scenario)
        yield from of_solver(self.found.solver_notes)
        if self.targets == "total" and options.total_target is not None:
            yield from of_period(scenario, "The target is")
        else:
            yield from of_targets(scenario, self.wanted)
            yield from (
                each for each in of_limits(as_things_are(scenario), "targets") if each.kind == "timetable"
            )
        yield from of_first_ward(scenario)
        if exceeds(self.deviation, 0):
            weighted = "weighted " * (self.targets != "total" and any(each.weight for each in scenario.types))
            least = f"{weighted}{_MEASURES[options.metric]}, which is {figure(self.deviation, 4)}"
            yield note("deviation", f"The closest fit is the one with the smallest {least}.")
        if self.targets == "total":
            yield note(
                "sub-mix",
                "The case mix and the sub mix are kept, so each type's target is its share of the total.",
            )
        elif options.keep_sub_mix:
            yield note("sub-mix", "Each type keeps its sub mix.")
        elif _trades_sub_types(scenario, self.targets):
            yield note(
                "sub-mix",
                "The sub mix is not kept: a target may be met with a type's lightest sub types alone.",
            )
        if capped := _beyond_any_hospital(scenario, self.wanted):
            yield note(
                "targets-differ",
                f"No number of theatres or beds would meet every target of {listed(capped)}: no sub type "
                f"may go beyond its own target{', or out of the sub mix' * options.keep_sub_mix}. Make the "
                "targets agree.",
            )
        if any(each.minimum or each.maximum is not None for each in scenario.types):
            yield note("unused", "Minimums and maximums do not apply to a best fit.")
        if options.surplus and not self.all_met:
            yield note("surplus", "Nothing is added beyond the targets, as not all of them can be met.")

    def _type_columns(self) -> list[Filled]:
        return self._against(super()._type_columns(), "percent", self.wanted.by_type, self.plan.by_type)

    def _sub_type_columns(self) -> list[Filled]:
        columns, targets = super()._sub_type_columns(), self.wanted.by_sub_type
        if targets is None:
            return columns
        return [
            each._replace(is_summed=False)
            for each in self._against(columns, "revenue", targets, self.plan.by_sub_type)
        ]

    def _against(
        self, columns: list[Filled], after_unmet: str, targets: Sequence[float], patients: Sequence[float]
    ) -> list[Filled]:
        """With the target before the patients, and what is unmet after them."""
        columns = inserted(
            columns, self._planned_key, Column("target", "Target", "count").summing(targets.__getitem__)
        )
        return inserted(
            columns,
            after_unmet,
            Column("unmet", "Unmet", "count").summing(_unmet(targets, patients).__getitem__),
        )


def _trades_sub_types(scenario: Scenario, targets: FitTargets) -> bool:
    has_choice = any(len(each.planned_sub_types) > 1 for each in scenario.types)
    return targets == "type" and has_choice and not scenario.options.keep_sub_mix


def _unmet(targets: Sequence[float], patients: Sequence[float]) -> list[float]:
    return [
        goal - count if exceeds(goal, count) else 0.0 for goal, count in zip(targets, patients, strict=True)
    ]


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
    return scenario.keeping_answers().once(_solved)


def _solved(scenario: Scenario) -> Fit:
    found = best_fit(scenario)
    return Fit(scenario, found.plan, found, with_sub_mix_kept(scenario, found.kind, _solved))


def with_sub_mix_kept(
    scenario: Scenario, targets: FitTargets, solve: Callable[[Scenario], Fit]
) -> Fit | None:
    """Feasibility keeps the sub mix, so a fit that does not must say what that is worth."""
    with suppress(MissingInputError):
        if _trades_sub_types(scenario, targets):
            return scenario.with_options(keep_sub_mix=True).once(solve)
    return None


def _beyond_any_hospital(scenario: Scenario, targets: Targets) -> list[str]:
    """The types whose targets contradict each other, or the sub mix."""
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
