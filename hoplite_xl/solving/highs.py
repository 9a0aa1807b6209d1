"""HiGHS, in this process. It can solve again from its last answer, which makes what-ifs quick."""

import math
from collections.abc import Sequence
from typing import Literal

import highspy
import numpy

from ..scenario import SolverError
from .deadline import allowed
from .matrix import indices
from .program import Outcome, Program, Terms

_Status = highspy.HighsModelStatus


class Highs:
    def __init__(self, program: Program, cost: Terms, seconds: float, *, presolve: bool = True) -> None:
        self._seconds, self._whole = seconds, bool(program.whole)
        self._may_stop_short = False
        self._highs = highs = highspy.Highs()
        options = {"output_flag": False, "mip_rel_gap": 1e-11, "mip_abs_gap": 1e-8}
        options |= {"mip_feasibility_tolerance": 1e-8, "small_matrix_value": 1e-12}
        # On Windows, workers that were started from a short-lived thread can hang it.
        options |= {"threads": 1}
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.setOptionValue("presolve", "choose" if presolve else "off")
        self.matrix = matrix = program.matrix()
        highs.addVars(len(matrix.low), matrix.low, matrix.high)
        highs.changeColsCost(len(cost), indices(cost), numpy.fromiter(cost.values(), float))
        highs.changeColsIntegrality(
            len(matrix.whole), matrix.whole, numpy.ones_like(matrix.whole, numpy.uint8)
        )
        rows = (len(matrix.row_low), matrix.row_low, matrix.row_high)
        highs.addRows(*rows, len(matrix.factors), matrix.starts[:-1], matrix.variables, matrix.factors)

    def fix(self, variable: int, value: float) -> None:
        self.matrix.low[variable] = self.matrix.high[variable] = value
        self._highs.changeColBounds(variable, value, value)

    def start_from(self, values: Sequence[float]) -> None:
        self._highs.setSolution(len(values), indices(range(len(values))), numpy.array(values, float))

    def limit_branches(self, most: int) -> None:
        """Unlike a time limit, this stops a search at the same place on every machine."""
        self._highs.setOptionValue("mip_max_nodes", most)

    def use_interior_point(self) -> None:
        """Several times quicker on a large model with many equally good answers."""
        self._highs.setOptionValue("solver", "ipm")
        self._highs.setOptionValue("run_crossover", "off")

    def stop_within(self, gap: float) -> None:
        """Pause a search once its answer is within this fraction of its bound."""
        self._highs.setOptionValue("mip_rel_gap", gap)
        self._may_stop_short = True

    def minimize(self) -> Outcome:
        status = self._run()
        if status == _Status.kNotset:
            # HiGHS refuses to run if the user's own program has already started another number of workers.
            self._highs.setOptionValue("threads", 0)
            status = self._run()
        if status in (_Status.kUnknown, _Status.kSolveError, _Status.kNotset):
            # Starting from the last answer, or an interior point, can lose precision that this keeps.
            self._highs.clearSolver()
            self._highs.setOptionValue("solver", "choose")
            self._highs.setOptionValue("run_crossover", "on")
            status = self._run()
        if status in (_Status.kUnboundedOrInfeasible, _Status.kInfeasible):
            # Presolve cannot tell these two apart, and now and then rejects a model that is only tight.
            self._highs.setOptionValue("presolve", "off")
            status = self._run()
        if status == _Status.kOptimal and self._may_stop_short:
            status = _Status.kSolutionLimit
        if status == _Status.kOptimal:
            return Outcome("optimal", self._highs.getSolution().col_value)
        if status == _Status.kInfeasible:
            return Outcome("infeasible")
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
            return Outcome("unbounded")
        if status not in (_Status.kTimeLimit, _Status.kSolutionLimit):
            raise SolverError(
                f"The solver HiGHS ended without an answer ({self._highs.modelStatusToString(status)}). "
                "Look for extremely large or small numbers in the inputs."
            )
        info = self._highs.getInfo()
        ending: Literal["stopped", "paused"] = "stopped" if status == _Status.kTimeLimit else "paused"
        if not (self._whole and info.primal_solution_status == highspy.kSolutionStatusFeasible):
            return Outcome(ending)
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
        return Outcome(ending, self._highs.getSolution().col_value, bound)

    def _run(self) -> object:
        # The linear solver's clock runs on from the last solve, and the integer solver's starts afresh.
        elapsed = 0.0 if self._whole else self._highs.getRunTime()
        self._highs.setOptionValue("time_limit", elapsed + allowed(self._seconds))
        self._highs.run()
        return self._highs.getModelStatus()

    def reduced_costs(self) -> list[float]:
        return list(self._highs.getSolution().col_dual)


def minimize(program: Program, cost: Terms, seconds: float) -> Outcome:
    return Highs(program, cost, seconds).minimize()
