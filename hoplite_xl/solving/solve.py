"""Every solve goes through here, and no answer leaves before it has been checked."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ..scenario import HopliteError, InputError, Options, SolverError
from ..scenario.words import counted
from .deadline import allowed
from .program import Outcome, Program, Terms, exceeds, negated, scale_of, scaled, value_of
from .proof import is_best

if TYPE_CHECKING:
    from .matrix import Matrix

_NOISE = 1e-9
# How far HiGHS searches for something better than what CBC calls best.
_SECOND_OPINION_BRANCHES, _SECOND_OPINION_SECONDS = 20, 1.0
_TIE_BREAK_BRANCHES = 500


class Solution(NamedTuple):
    """Checked values. Unless it is `proven`, a better objective, up to `bound`, may exist."""

    values: Sequence[float]
    objective: float
    proven: bool = True
    bound: float | None = None


class _Finished(Program):
    """A program that no longer changes, so that its solvers and checks can share one matrix."""

    _matrix: "Matrix | None" = None

    def matrix(self) -> "Matrix":
        self._matrix = self._matrix or super().matrix()
        return self._matrix


@dataclass
class Solver:
    """Solves with the scenario's options. An infeasible model gives None."""

    options: Options
    notes: tuple[str, ...] = ()
    _cbc_failed: bool = False

    def minimize(self, program: Program, cost: Terms) -> Solution | None:
        if any(exceeds(low, high) for low, high in zip(program.low, program.high, strict=True) if low > high):
            return None
        if any(exceeds(row.low, 0) or exceeds(0, row.high) for row in program.rows if not row.terms):
            return None
        rows = {name: row for name, row in program.named_rows.items() if row.terms}
        lows = list(map(min, program.low, program.high))
        scale = scale_of(cost)
        asked = _Finished(lows, program.high, program.whole, rows)
        outcome = self._ask(asked, scaled(cost, scale))
        bound = None if outcome.bound is None else outcome.bound * scale
        return self.checked(asked, cost, outcome._replace(bound=bound))

    def maximize(self, program: Program, gain: Terms) -> Solution | None:
        found = self.minimize(program, negated(gain))
        if found is None:
            return None
        bound = None if found.bound is None else -found.bound
        return Solution(found.values, 0.0 - found.objective, found.proven, bound)

    def improve(self, program: Program, cost: Terms, start: Sequence[float]) -> Solution | None:
        """Search on from a plan that works. Always in HiGHS: CBC can take minutes to settle a tie."""
        from .highs import Highs

        program = _Finished(program.low, program.high, program.whole, program.named_rows)
        highs = Highs(program, scaled(cost, scale_of(cost)), self.options.time_limit)
        highs.start_from(start)
        highs.limit_branches(_TIE_BREAK_BRANCHES)
        return self.checked(program, cost, highs.minimize()._replace(bound=None))

    def minimize_squares(self, program: Program, cost: Terms, squares: Terms) -> Solution | None:
        from .squares import minimize

        program = _Finished(program.low, program.high, program.whole, program.named_rows)
        return self.checked(program, cost, minimize(program, cost, squares, self.options.time_limit))

    def _ask(self, program: Program, cost: Terms) -> Outcome:
        seconds = self.options.time_limit
        # CBC cannot read a model without rows.
        if self.options.solver == "cbc" and program.rows and not self._cbc_failed:
            started = time.monotonic()
            outcome = self._ask_cbc(program, cost)
            if outcome and outcome.status != "paused":
                return outcome
            if outcome:
                seconds = max(seconds - (time.monotonic() - started), seconds / 2)
        from . import highs

        return highs.minimize(program, cost, seconds)

    def _ask_cbc(self, program: Program, cost: Terms) -> Outcome | None:
        """None, with a note, if CBC cannot be relied on."""
        try:
            outcome = _by_cbc(program, cost, self.options.time_limit)
        except SolverError as error:
            cause = str(error)
        else:
            if _is_borne_out(program, cost, outcome, self.options.time_limit):
                return outcome
            cause = "CBC's answer did not pass HOPLITE's own check"
        self.notes, self._cbc_failed = (*self.notes, f"{cause}, so HiGHS solved this instead."), True
        return None

    def values_in(self, outcome: Outcome) -> Sequence[float] | None:
        """Not checked yet. None if the model is infeasible."""
        if outcome.status == "infeasible":
            return None
        if outcome.status == "unbounded":
            raise InputError(
                "Nothing limits the number of patients. Give every sub type some theatre, ICU or ward time, "
                "and every new theatre or bed a cost or a ceiling."
            )
        if outcome.values is None:
            raise SolverError(
                f"The solver found no answer within the time limit of "
                f"{counted(self.options.time_limit, 'second', 3)}. Raise the limit on the Options sheet "
                "(--time-limit), or try the other solver (--solver)."
            )
        return outcome.values

    def checked(self, program: Program, cost: Terms, outcome: Outcome) -> Solution | None:
        found = self.values_in(outcome)
        if found is None:
            return None
        if not program.admits(found):
            raise failed_check()
        values = [
            min(max(value if abs(value) > _NOISE else 0.0, low), high)
            for value, low, high in zip(found, program.low, program.high, strict=True)
        ]
        for index in program.whole:
            values[index] = round(values[index])
        return Solution(values, value_of(cost, values), outcome.status == "optimal", outcome.bound)


def _by_cbc(program: Program, cost: Terms, seconds: float) -> Outcome:
    try:
        from . import cbc
    except ImportError as error:
        raise SolverError(f"CBC could not be loaded ({error})") from None
    return cbc.minimize(program, cost, allowed(seconds))


def _is_borne_out(program: Program, cost: Terms, outcome: Outcome, seconds: float) -> bool:
    """Whether CBC's claim holds: by our own proof where there is one, or else by asking HiGHS."""
    values = outcome.values
    if values is not None and not program.admits(values):
        return False
    if outcome.status in ("stopped", "paused"):
        return True
    if values and outcome.duals and not program.whole and is_best(program, cost, values, outcome.duals):
        return True
    from .highs import Highs

    if values is None:
        return Highs(program, cost, seconds).minimize().status == outcome.status
    highs = Highs(program, cost, min(seconds, _SECOND_OPINION_SECONDS) if program.whole else seconds)
    if program.whole:
        highs.start_from(values)
        highs.limit_branches(_SECOND_OPINION_BRANCHES)
    second = highs.minimize()
    if second.values is None or not program.admits(second.values):
        return bool(program.whole) and second.status != "unbounded"
    return not exceeds(value_of(cost, values), value_of(cost, second.values))


def failed_check() -> SolverError:
    return SolverError(
        "The solver's answer did not pass HOPLITE's own check, so it is not shown. Try the other solver "
        "(--solver), and look for extremely large or small numbers in the inputs."
    )


def expected(solution: Solution | None) -> Solution:
    """The solution of a model that is known to have one."""
    if solution is None:
        raise failed_check()
    return solution


def solver_problems() -> dict[str, str | None]:
    """For each solver, why it cannot solve a tiny model, or None if it can."""
    program = Program()
    program.at_most({program.variable(): 2.0}, 6.0)

    def by_cbc() -> Outcome:
        return _by_cbc(program, {0: -1.0}, 10)

    def by_highs() -> Outcome:
        from . import highs

        return highs.minimize(program, {0: -1.0}, 10)

    def by_clarabel() -> Outcome:
        from . import squares

        return squares.minimize(program, {0: -10.0}, {0: 1.0}, 10)

    return {"CBC": _problem(by_cbc), "HiGHS": _problem(by_highs), "Clarabel": _problem(by_clarabel)}


def _problem(solve: Callable[[], Outcome]) -> str | None:
    try:
        values = solve().values
    except (HopliteError, ImportError, OSError) as error:
        return str(error)
    return None if values and abs(values[0] - 3) < 1e-4 else "it gave a wrong answer to a test model"
