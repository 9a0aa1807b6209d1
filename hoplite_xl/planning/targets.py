"""The targets, which may be typed for types, for sub types or for both. All are for the whole period."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..scenario import PatientType, Scenario
from ..solving.program import exceeds

# The paper's three ways to read them.
Level = Literal["type", "sub-type", "both"]


class Disagreement(NamedTuple):
    """A type whose own target is not the sum of its sub types'."""

    type_index: int
    own: float
    of_sub_types: float


@dataclass(frozen=True)
class Targets:
    """`by_sub_type` is None where only types have them. `level` is None for the plan's, which join both.

    Types in `derived` have their target divided by the sub mix.
    """

    level: Level | None
    by_type: Sequence[float]
    by_sub_type: Sequence[float] | None
    derived: tuple[int, ...] = ()

    def in_sub_types(self, scenario: Scenario) -> Sequence[float]:
        return by_sub_mix(scenario, self.by_type) if self.by_sub_type is None else self.by_sub_type


def has_target(each: PatientType) -> bool:
    return each.target is not None or has_sub_target(each)


def has_sub_target(each: PatientType) -> bool:
    return any(sub.target is not None for sub in each.sub_types)


def has_targets(scenario: Scenario) -> bool:
    return any(map(has_target, scenario.types))


def first_given(scenario: Scenario) -> Literal["type", "sub-type"]:
    return "type" if any(each.target is not None for each in scenario.types) else "sub-type"


def finest_given(scenario: Scenario) -> Literal["type", "sub-type"]:
    return "sub-type" if any(map(has_sub_target, scenario.types)) else "type"


def by_sub_mix(scenario: Scenario, by_type: Sequence[float | None]) -> list[float]:
    """Only a type with something to divide needs a sub mix."""
    return [
        (count or 0.0) * share
        for index, (each, count) in enumerate(zip(scenario.types, by_type, strict=True))
        for share in (scenario.sub_shares_of(index) if count else [0.0] * len(each.sub_types))
    ]


def _sum_of(each: PatientType) -> float:
    return math.fsum(sub.target or 0.0 for sub in each.sub_types)


def disagreements(scenario: Scenario) -> list[Disagreement]:
    """Beyond what rounding explains."""
    return [
        Disagreement(index, each.target, _sum_of(each))
        for index, each in enumerate(() if scenario.options.derive_sub_targets else scenario.types)
        if each.target is not None
        and has_sub_target(each)
        and not math.isclose(each.target, _sum_of(each), rel_tol=1e-3, abs_tol=0.01 * len(each.sub_types))
    ]


def targets_of(scenario: Scenario, level: Level | None = None) -> Targets:
    """Without a level: the sub types' where given, or else the type's by its sub mix; the larger total."""
    if scenario.planned_types and not has_targets(scenario):
        where = "Target on the Patient Types or Sub Types sheet"
        raise scenario.lacks(("type", 0, "target"), "targets", where, ".target")
    if level == "type":
        return Targets(level, [_sum_of(t) if t.target is None else t.target for t in scenario.types], None)
    by_sub_type: list[float] = []
    derived = []
    larger = {each.type_index for each in disagreements(scenario) if exceeds(each.own, each.of_sub_types)}
    for index, each in enumerate(scenario.types):
        if each.target is not None and (scenario.options.derive_sub_targets or not has_sub_target(each)):
            by_sub_type += [each.target * share for share in scenario.sub_shares_of(index)]
            derived.append(index)
        elif level is None and index in larger:
            by_sub_type += _raised(scenario, index)
        else:
            by_sub_type += [sub.target or 0.0 for sub in each.sub_types]
    by_type = scenario.by_type(by_sub_type)
    if level == "both":
        by_type = [
            max(each.target or 0.0, total) for each, total in zip(scenario.types, by_type, strict=True)
        ]
    return Targets(level, by_type, by_sub_type, tuple(derived))


def _raised(scenario: Scenario, index: int) -> list[float]:
    """What the type's target has beyond its sub types' goes to the blank ones, or else to all in
    proportion.
    """
    each = scenario.types[index]
    given = [sub.target or 0.0 for sub in each.sub_types]
    has_mix = any(sub.mix for sub in each.sub_types)
    blank = [
        ((sub.mix or 0.0) if has_mix else float(not sub.has_only_emergencies)) if sub.target is None else 0.0
        for sub in each.sub_types
    ]
    parts = blank if any(blank) else given if any(given) else scenario.sub_shares_of(index)
    rest = ((each.target or 0.0) - math.fsum(given)) / math.fsum(parts)
    return [own + rest * part for own, part in zip(given, parts, strict=True)]
