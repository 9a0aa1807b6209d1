"""The options of the What-ifs sheet that do most, each taken alone."""

import math
from contextlib import suppress
from typing import NamedTuple

from ...changes.packages import Option, options_of, with_options
from ...scenario import InputError, Scenario
from ...solving.overflow import overflow_of
from ..capacity import most_planned
from ..changes.best_changes import MOST_CHANGES
from ..feasibility import at_targets
from ..targets import has_targets

# A smaller gain would be shown as 0.0.
_LEAST = 0.05
_NEARLY = 0.8


class Tried(NamedTuple):
    """`beds_found` are for emergencies who have none today, or lie in outlier wards, on average."""

    option: Option
    gain: float
    meets_targets: bool
    beds_found: float


def _standing(scenario: Scenario) -> tuple[float, bool, float]:
    scenario, planned = scenario.with_options(maximize="patients", solver="highs").keeping_answers(), 0.0
    with suppress(InputError):
        planned = most_planned(scenario).planned
    overflow = overflow_of(scenario)
    short = [*overflow.short_hours.items(), *overflow.outlier_hours.items()]
    beds = math.fsum(hours for unit, hours in short if scenario.units[unit].has_beds) / 168 / scenario.weeks
    return planned, has_targets(scenario) and not at_targets(scenario).shortage, beds


def best_options(scenario: Scenario) -> list[Tried]:
    """Those that help: first any that newly meet the targets, the cheapest leading, and then by gain.

    The cheapest that finds emergencies nearly the most beds is among the first few, as capacity alone would
    pass it over.
    """
    today, fit_today, short_today = _standing(scenario)
    found = []
    for option in options_of(scenario):
        planned, fit, short = _standing(with_options(scenario, [option]))
        tried = Tried(option, round(planned - today, 6), fit and not fit_today, round(short_today - short, 6))
        if tried.meets_targets or max(tried.gain, tried.beds_found) >= _LEAST:
            found.append(tried)

    def rank(each: Tried) -> tuple[float, ...]:
        cost = each.option.yearly_cost or 0
        return not each.meets_targets, cost * each.meets_targets, -each.gain, -each.beds_found, cost

    found.sort(key=rank)
    if (most := max((each.beds_found for each in found), default=0.0)) >= _LEAST:
        near = (at for at, each in enumerate(found) if each.beds_found >= _NEARLY * most)
        at = min(near, key=lambda at: found[at].option.yearly_cost or 0)
        found.insert(min(at, MOST_CHANGES - 1), found.pop(at))
    return found
