"""The best-fit model of section 3.2.4: patients as close below their targets as they can come."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..placement.earliest import in_earliest_wards
from ..placement.plan import Plan
from ..scenario import Scenario
from ..scenario.options import FitTargets
from ..solving.model import HospitalModel, each_sub_type, each_type, whole_case_mix
from ..solving.program import Terms, exceeds
from ..solving.solve import Solution, Solver, expected
from .capacity import checked_patients, require_some_planned
from .targets import Targets, finest_given, targets_of

# An interior-point solver stops about this short of a target that it could meet.
_NEARLY = 1e-2


class Goal(NamedTuple):
    """The patients of `share` times `variable` are to reach the target."""

    variable: int
    share: float
    target: float
    weight: float

    def shortfall(self, values: Sequence[float]) -> float:
        patients = self.share * values[self.variable]
        return self.target - patients if exceeds(self.target, patients) else 0.0


@dataclass(frozen=True, eq=False)
class BestFit:
    scenario: Scenario
    kind: FitTargets
    targets: Targets
    by_sub_type: list[float]
    deviation: float
    all_met: bool
    solver_notes: tuple[str, ...]

    @cached_property
    def plan(self) -> Plan:
        return in_earliest_wards(self.scenario, self.by_sub_type)


def best_fit(scenario: Scenario) -> BestFit:
    return scenario.once(_solved)


def _solved(scenario: Scenario) -> BestFit:
    model = FitModel(scenario)
    closest = model.closest()
    goes_on = scenario.options.surplus and model.meets_all(closest)
    return model.fit_in(closest, model.most_beyond_targets(closest) if goes_on else closest)


class FitModel(HospitalModel):
    def __init__(self, scenario: Scenario) -> None:
        scenario.require_planned_patients()
        self.kind: FitTargets = scenario.options.fit_targets or finest_given(scenario)
        self.goals: list[Goal] = []
        if self.kind == "total":
            total = scenario.options.total_target
            total = math.fsum(targets_of(scenario).by_type) if total is None else total
            self.targets = Targets(None, [total * share for share in scenario.case_shares], None)
            super().__init__(scenario, whole_case_mix(scenario))
            self._aim(self.patients, total, 1.0)
            return
        self.targets = targets_of(
            scenario, self.kind if scenario.options.fit_targets or self.kind == "type" else None
        )
        super().__init__(scenario, (each_type if scenario.options.keep_sub_mix else each_sub_type)(scenario))
        weights = [each.weight or 1.0 for each in scenario.types]
        if self.kind != "sub-type":
            for index, target in enumerate(self.targets.by_type):
                self._aim(self.of_type[index], target, weights[index])
        for index, target in enumerate(self.targets.by_sub_type or ()):
            variable, share = self.of_sub_type.get(index, (0, 0.0))
            self._aim({variable: share}, target, weights[scenario.profiles[index].type_index])

    def _aim(self, patients: Terms, target: float, weight: float) -> None:
        """Going beyond one target makes up for no other, so each is also a ceiling."""
        if len(patients) == 1:
            [(variable, share)] = patients.items()
        else:
            variable, share = self.program.variable(), 1.0
            self.program.equal({**patients, variable: -1.0}, 0.0)
        if share:
            self.program.keep_below(variable, min(self.program.high[variable], target / share))
        if self.scenario.options.metric == "relative":
            weight = weight / target if target else 0.0
        self.goals.append(Goal(variable, share, target, weight))

    def fit_in(self, closest: Solution, final: Solution) -> BestFit:
        """`final` may go beyond the targets."""
        patients, all_met = checked_patients(self, final), self.meets_all(closest)
        if not all_met:
            require_some_planned(self.scenario, math.fsum(patients))
        found = patients, self.deviation(closest), all_met, self.solver.notes
        return BestFit(self.scenario, self.kind, self.targets, *found)

    def deviation(self, solution: Solution) -> float:
        power = 2 if self.scenario.options.metric == "squared" else 1
        return math.fsum(goal.weight * goal.shortfall(solution.values) ** power for goal in self.goals)

    def meets_all(self, solution: Solution) -> bool:
        return not any(goal.shortfall(solution.values) for goal in self.goals)

    @property
    def closeness(self) -> Terms:
        """Equations (21) and (23), turned round to be maximised."""
        terms: Terms = {}
        for goal in self.goals:
            terms[goal.variable] = terms.get(goal.variable, 0.0) + goal.weight * goal.share
        return terms

    def closest(self) -> Solution:
        if self.scenario.options.metric == "squared":
            return self._least_squares()
        return expected(self.maximize(self.closeness))

    def _least_squares(self) -> Solution:
        """Equations (22) and (24)."""
        cost: Terms = {}
        squares: Terms = {}
        for variable, share, target, weight in self.goals:
            cost[variable] = cost.get(variable, 0.0) - 2 * weight * share * target
            squares[variable] = squares.get(variable, 0.0) + weight * share**2
        return self._onto_targets(expected(self.solver.minimize_squares(self.program, cost, squares)))

    def _onto_targets(self, solution: Solution) -> Solution:
        """Lift what is nearly met onto its target, and drop what is nearly nothing."""
        program = self.program.copy()
        lift = {}
        for variable in {goal.variable for goal in self.goals}:
            value = solution.values[variable]
            program.keep_above(variable, least := value * (1 - 1e-9) if value > 1e-6 else 0.0)
            if program.high[variable] - value < _NEARLY * (1 + math.sqrt(value)):
                lift[variable] = 1.0
            else:
                program.fix(variable, least)
        return Solver(replace(self.scenario.options, solver="highs")).maximize(program, lift) or solution

    def most_beyond_targets(self, met: Solution) -> Solution:
        """The targets, as the solution `met` meets them, become floors."""
        self.require_limits(maximums=False)
        for goal in self.goals:
            self.program.keep_above(goal.variable, met.values[goal.variable])
            self.program.keep_below(goal.variable, math.inf)
        found = self.maximize(self.patients)
        if found is None:  # the targets were met only within the tolerance
            for goal in self.goals:
                self.program.keep_above(goal.variable, met.values[goal.variable] * (1 - 2e-7))
            found = self.maximize(self.patients)
        return expected(found)
