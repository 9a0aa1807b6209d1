"""Planned patients a week, by sub type, from whichever inputs say how many there are."""

from collections.abc import Sequence

from ...scenario import MissingInputError, PatientType, Scenario
from ..targets import finest_given, first_given, has_sub_targets, has_type_targets, targets_of


def has_list(each: PatientType) -> bool:
    return bool(each.waiting or each.referrals)


def has_target(each: PatientType) -> bool:
    return each.target is not None or any(sub.target is not None for sub in each.sub_types)


def period_of_totals(scenario: Scenario) -> float:
    """The weeks that targets were given for, which a what-if of another period does not alter."""
    return scenario.totals_weeks or scenario.weeks


def weekly_targets(scenario: Scenario) -> list[float]:
    """Those that Feasibility and Sessions Needed start from."""
    by_sub_type: Sequence[float] = [0.0] * len(scenario.profiles)
    if has_type_targets(scenario) or has_sub_targets(scenario):
        try:
            by_sub_type = targets_of(scenario, first_given(scenario)).in_sub_types(scenario)
        except MissingInputError:  # sub type targets need no sub mix
            by_sub_type = targets_of(scenario, finest_given(scenario)).in_sub_types(scenario)
    return [count / period_of_totals(scenario) for count in by_sub_type]


def by_sub_mix(scenario: Scenario, by_type: Sequence[float | None]) -> list[float]:
    """Only a type with something to divide needs a sub mix."""
    return [
        (count or 0.0) * share
        for index, (each, count) in enumerate(zip(scenario.types, by_type, strict=True))
        for share in (scenario.sub_shares_of(index) if count else [0.0] * len(each.sub_types))
    ]


def weekly_referrals(scenario: Scenario) -> list[float]:
    return by_sub_mix(scenario, [each.referrals for each in scenario.types])
