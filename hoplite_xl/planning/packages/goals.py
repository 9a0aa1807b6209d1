"""What a package of options can be asked to reach, each as a score that more room never lowers."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...changes.calendar import LAST_WEEK
from ...scenario import MissingInputError, Problem, Scenario
from ...scenario.options import PackageGoal
from ...solving.model import HospitalModel
from ...solving.overflow import overflow_of
from ...solving.program import TOLERANCE
from ...solving.solve import expected
from ..as_things_are import has_list
from ..capacity import capacity_model, most_in
from ..feasibility import at_targets
from ..targets import has_targets
from ..years.outlook import outlook
from ..years.soonest import planner


class Goal(NamedTuple):
    kind: PackageGoal
    score: Callable[[Scenario], float]
    enough: float

    def is_met(self, score: float) -> bool:
        return score >= self.enough


def goal_of(scenario: Scenario) -> Goal:
    kind, options = kind_of(scenario), scenario.options
    if kind == "planned":
        # A figure that is copied from an answer has been rounded.
        return Goal(kind, _planned, (options.package_patients or 0) - 5e-5)
    return Goal(kind, _of_targets, 100) if kind == "targets" else Goal(kind, _of_lists, -options.by_week)


def kind_of(scenario: Scenario) -> PackageGoal:
    """That of the options, if the inputs allow it. A simulation has a goal even without targets."""
    options = scenario.options
    usual: PackageGoal = "hold" if options.judge_by_simulation and not has_targets(scenario) else "targets"
    if (kind := options.package_goal or (usual if options.package_patients is None else "planned")) == "hold":
        return kind
    scenario.require_planned_patients()
    has = {
        "planned": options.package_patients is not None,
        "targets": has_targets(scenario),
        "lists": any(map(has_list, scenario.types)),
    }
    if has[kind]:
        return kind
    lacking = {
        "planned": "a number. Fill in Planned patients to reach on the Options sheet",
        "targets": "a goal. Fill in Target on Patient Types, or Planned patients to reach on Options",
        "lists": "a waiting list. Fill in Waiting now and Referrals on the Patient Types sheet",
    }[kind]
    raise MissingInputError([Problem("", f"this needs {lacking}.")], scenario.origin.source)


def _planned(scenario: Scenario) -> float:
    """The capacity. A hospital that cannot meet its minimums has less than any that can."""
    found = most_in(capacity_model(scenario))
    return -1.0 if found is None else found.objective


def _part_that_fits(scenario: Scenario, by_sub_type: Sequence[float]) -> float:
    model = HospitalModel(scenario, [dict(enumerate(by_sub_type))])
    model.program.keep_below(0, 1.0)
    return expected(model.maximize({0: 1.0})).objective


def _of_targets(scenario: Scenario) -> float:
    """The percentage of them that fits, less a point for each bed that the emergencies lack."""
    if not (plan := at_targets(scenario)).shortage:
        return 100.0
    lacking = math.fsum(overflow_of(scenario).short_hours.values()) / 168 / scenario.weeks
    return min(100 * _part_that_fits(scenario, plan.by_sub_type) - lacking, 100 - 100 * TOLERANCE)


def _of_lists(scenario: Scenario) -> float:
    """Minus the soonest week, from the chosen one. Where it is never, the more referrals fit the better."""
    found, week = outlook(scenario), int(scenario.options.by_week)
    if planner(scenario).can_meet(week):
        return -week
    if (soonest := planner(scenario).soonest_for(found.lists.sizes_for(week), week + 1)) is not None:
        return -soonest
    return _part_that_fits(found.weeks.usual, found.lists.referrals.tolist()) - 2 * LAST_WEEK
