"""The targets that an analysis works to, with whatever had to be filled in said aloud."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..scenario import Scenario
from ..scenario.words import counted, figure, listed
from ..solving.program import exceeds

Kind = Literal["type", "sub-type", "both"]

TARGETS_IN_WORDS = {
    "type": "type targets",
    "sub-type": "sub type targets",
    "both": "type and sub type targets",
    "total": "total target",
}


@dataclass(frozen=True)
class Targets:
    """`by_sub_type` is None where only types have targets."""

    by_type: Sequence[float]
    by_sub_type: Sequence[float] | None
    notes: tuple[str, ...]

    def in_sub_types(self, scenario: Scenario) -> Sequence[float]:
        """The sub types' targets, or else the types' divided by the sub mix."""
        if self.by_sub_type is not None:
            return self.by_sub_type
        pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
        return [self.by_type[profile.type_index] * share for profile, share in pairs]


def has_type_targets(scenario: Scenario) -> bool:
    return any(each.target is not None for each in scenario.types)


def has_sub_targets(scenario: Scenario) -> bool:
    return any(profile.sub_type.target is not None for profile in scenario.profiles)


def first_given(scenario: Scenario) -> Literal["type", "sub-type"]:
    return "type" if has_type_targets(scenario) else "sub-type"


def finest_given(scenario: Scenario) -> Literal["type", "sub-type"]:
    return "sub-type" if has_sub_targets(scenario) else "type"


def period_notes(scenario: Scenario, what: str) -> list[str]:
    """Totals do not grow with the period, though the hours and the emergencies do."""
    given, now = scenario.totals_weeks, counted(scenario.weeks, "week", 2)
    if given not in (None, scenario.weeks):
        return [
            f"[!] {what} for {counted(given or 0, 'week', 2)}, and not scaled: the same patients are set "
            f"against the hours of {now}."
        ]
    return [] if scenario.weeks == 1 else [f"{what} for the whole {now}, not for each week."]


def targets_of(scenario: Scenario, kind: Kind) -> Targets:
    if scenario.planned_types and not (has_type_targets(scenario) or has_sub_targets(scenario)):
        where = "Target on the Patient Types or Sub Types sheet"
        raise scenario.lacks(("type", 0, "target"), "targets", where, ".target")
    notes = period_notes(scenario, "The targets are")
    subs_given = [any(sub.target is not None for sub in each.sub_types) for each in scenario.types]
    types = list(zip(scenario.types, subs_given, strict=True))
    if blank := [
        each.name for each, given in types if each.target is None and not (given or each.has_only_emergencies)
    ]:
        notes.append(f"No target is given for {listed(blank)}, so it counts as 0.")
    if kind == "type":
        if summed := [each.name for each, given in types if each.target is None and given]:
            notes.append(
                f"The sum of the sub type targets stands in for the blank target of {listed(summed)}."
            )
        sums = scenario.by_type(profile.sub_type.target or 0.0 for profile in scenario.profiles)
        pairs = zip(scenario.types, sums, strict=True)
        return Targets(
            [total if each.target is None else each.target for each, total in pairs], None, (*notes,)
        )
    by_sub_type = _sub_targets(scenario, subs_given, notes)
    sums = scenario.by_type(by_sub_type)
    if kind == "sub-type":
        return Targets(sums, by_sub_type, tuple(notes))
    raised = [
        f"{each.name} from {figure(each.target)} to {figure(total)}"
        for each, total in zip(scenario.types, sums, strict=True)
        if each.target is not None and exceeds(total, each.target)
    ]
    if raised:
        notes.append(f"Type targets were raised to the sum of their sub types' targets: {listed(raised)}.")
    by_type = [max(each.target or 0.0, total) for each, total in zip(scenario.types, sums, strict=True)]
    return Targets(by_type, by_sub_type, tuple(notes))


def _sub_targets(scenario: Scenario, subs_given: list[bool], notes: list[str]) -> list[float]:
    targets: list[float] = []
    derived, blank = [], []
    for index, (each, given) in enumerate(zip(scenario.types, subs_given, strict=True)):
        if each.target is not None and (scenario.options.derive_sub_targets or not given):
            targets += [each.target * share for share in scenario.sub_shares_of(index)]
            derived.append(each.name)
        else:
            targets += [sub.target or 0.0 for sub in each.sub_types]
            blank += [sub.name for sub in each.planned_sub_types if given and sub.target is None]
    if derived:
        which = "every type" if len(derived) >= len(scenario.planned_types) else listed(derived)
        notes.append(f"Sub type targets are the type's target times the sub mix, for {which}.")
    if blank:
        notes.append(f"The target is blank, and counts as 0, for {listed(blank)}.")
    return targets


def total_target(scenario: Scenario) -> tuple[float, tuple[str, ...]]:
    if scenario.options.total_target is not None:
        return scenario.options.total_target, tuple(period_notes(scenario, "The target is"))
    targets = targets_of(scenario, first_given(scenario))
    return math.fsum(targets.by_type), targets.notes
