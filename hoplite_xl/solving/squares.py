"""Clarabel, for sums of squares."""

import math
from itertools import accumulate, chain, product

import clarabel
import numpy
from scipy import sparse

from ..scenario import SolverError
from .deadline import allowed
from .program import Outcome, Program, Terms, negated

# Clarabel now and then stalls with one of these, and seldom with the next.
_ATTEMPTS: tuple[dict[str, float], ...] = (
    {"static_regularization_constant": 1e-12},
    {"max_step_fraction": 0.9},
    {"max_step_fraction": 0.8, "equilibrate_enable": False},
)


def minimize(program: Program, cost: Terms, squares: Terms, seconds: float) -> Outcome:
    """Minimise the cost plus each variable's square times its factor in `squares`."""
    equalities, inequalities = _rows(program)
    terms = [each for each, _ in chain(equalities, inequalities)]
    matrix = sparse.csr_matrix(
        (
            list(chain.from_iterable(each.values() for each in terms)),
            list(chain.from_iterable(terms)),
            list(accumulate(map(len, terms), initial=0)),
        ),
        shape=(len(terms), len(program.low)),
    )
    linear, diagonal = numpy.zeros((2, len(program.low)))
    linear[list(cost)] = list(cost.values())
    diagonal[list(squares)] = list(squares.values())
    # Measured from where each square is least, the objective is small, and so is the solver's error in it.
    centre = numpy.divide(-linear, 2 * diagonal, out=numpy.zeros_like(linear), where=diagonal > 0)
    linear[diagonal > 0] = 0
    limits = numpy.array([limit for _, limit in chain(equalities, inequalities)], float) - matrix @ centre
    cones = [clarabel.ZeroConeT(len(equalities)), clarabel.NonnegativeConeT(len(inequalities))]
    least, most = min(filter(None, squares.values()), default=1.0), diagonal.max() or 1.0
    for scale, attempt in product((math.sqrt(least * most), most, least), _ATTEMPTS):
        settings = _settings(allowed(seconds), attempt)
        objective = sparse.diags(2 * diagonal / scale, format="csc"), linear / scale
        answer = clarabel.DefaultSolver(*objective, matrix.tocsc(), limits, cones, settings).solve()
        status = str(answer.status)
        values = (centre + answer.x).tolist()
        if status in ("Solved", "AlmostSolved") and program.admits(values):
            return Outcome("optimal", values)
        if status == "MaxTime":
            return Outcome("stopped")
    raise SolverError(
        f"The solver Clarabel ended without an answer ({status}). Look for extremely large or small "
        "targets and weights, or choose the linear measure."
    )


def _settings(seconds: float, attempt: dict[str, float]) -> object:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, seconds
    settings.tol_gap_abs = settings.tol_gap_rel = 1e-11
    settings.tol_feas = 1e-10
    # What it calls "almost solved" must still be well inside our own tolerance.
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 1e-7
    # Treating nobody is always possible, so a sign of infeasibility can only be rounding.
    settings.tol_infeas_abs = settings.tol_infeas_rel = 0.0
    for name, value in attempt.items():
        setattr(settings, name, value)
    return settings


def _rows(program: Program) -> tuple[list[tuple[Terms, float]], list[tuple[Terms, float]]]:
    """Rows and bounds alike, as "equals" and as "at most"."""
    bounds = (({index: 1.0}, *ends) for index, ends in enumerate(zip(program.low, program.high, strict=True)))
    equalities, inequalities = [], []
    for terms, low, high in chain(program.rows, bounds):
        if low == high:
            equalities.append((terms, high))
            continue
        if high < math.inf:
            inequalities.append((terms, high))
        if low > -math.inf:
            inequalities.append((negated(terms), -low))
    return equalities, inequalities
