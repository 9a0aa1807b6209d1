"""CBC, through PuLP.

We start the program ourselves: PuLP's own call cannot end a CBC that hangs, and reads its answer
to only eight digits.
"""

import math
import re
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import pulp

from ..scenario import SolverError
from .program import Outcome, Program, Terms

# CBC looks at its clock only now and then, so it gets this long to stop by itself.
GRACE_SECONDS = 5.0

# CBC 2.10's preprocessing cuts off best answers, and its usual tolerance counts a sliver of a bed as none.
_SEARCH = ["-preprocess", "off", "-integerTolerance", "1e-9", "-increment", "1e-8"]
# A search that needs more branches than this tends to take CBC minutes, and HiGHS a second.
MOST_BRANCHES = 500


def executable() -> str:
    return str(pulp.PULP_CBC_CMD.pulp_cbc_path)


def minimize(program: Program, cost: Terms, seconds: float) -> Outcome:
    """A SolverError gives only the cause, as HiGHS takes over."""
    try:
        # On Windows a virus scanner may still hold a file, which is no reason to lose the answer.
        with tempfile.TemporaryDirectory(prefix="hoplite-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            written = _problem(program, cost).writeMPS(str(folder / "model.mps"))
            log = _run(folder, seconds, whole=bool(program.whole))
            return _outcome(folder, log, program, [int(each.name[1:]) for each in written])
    except OSError as error:
        raise SolverError(f"CBC could not use the temporary folder ({error.strerror or error})") from None


def _problem(program: Program, cost: Terms) -> Any:
    problem = pulp.LpProblem("hoplite", pulp.LpMinimize)
    variables = [
        problem.add_variable(
            f"x{index:07}",
            low if low > -math.inf else None,
            high if high < math.inf else None,
            pulp.LpInteger if index in program.whole else pulp.LpContinuous,
        )
        for index, (low, high) in enumerate(zip(program.low, program.high, strict=True))
    ]

    def expression(terms: Terms) -> Any:
        return pulp.LpAffineExpression([(variables[index], factor) for index, factor in terms.items()])

    # Without a term, PuLP would add a variable of its own.
    problem.setObjective(expression(cost or {0: 0.0}))
    for number, (terms, low, high) in enumerate(program.rows):
        sense = pulp.LpConstraintEQ if low == high else pulp.LpConstraintLE
        sense, limit = (sense, high) if high < math.inf else (pulp.LpConstraintGE, low)
        problem.addConstraint(pulp.LpConstraint(expression(terms), sense, f"r{number:07}", limit))
    return problem


def _run(folder: Path, seconds: float, *, whole: bool) -> str:
    """CBC's log. File names are relative, as CBC garbles accents."""
    command = [executable(), "model.mps", "-timeMode", "elapsed", "-seconds", f"{seconds:f}"]
    command += [*_SEARCH, "-maxNodes", str(MOST_BRANCHES), "-branch"] if whole else ["-initialSolve"]
    command += ["-solution", "status.txt", "-saveSolution", "values.bin"]
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=seconds + GRACE_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise SolverError("CBC did not stop at its time limit") from None
    except OSError as error:
        raise SolverError(f"CBC would not start ({error.strerror or error})") from None
    if done.returncode:
        raise SolverError(f"CBC crashed (exit status {done.returncode})")
    return done.stdout.decode(errors="replace")


def _outcome(folder: Path, log: str, program: Program, written: list[int]) -> Outcome:
    try:
        with (folder / "status.txt").open(errors="replace") as file:
            status = file.readline().lower()
        if status.startswith(("infeasible", "integer infeasible")):
            return Outcome("infeasible")
        if status.startswith("unbounded"):
            return Outcome("unbounded")
        if status.startswith("stopped") and "Stopped on node limit" in log:
            return Outcome("paused")
        # What a stopped CBC hands back for a model without whole numbers is no answer at all.
        if status.startswith("stopped") and (not program.whole or "no integer solution" in status):
            return Outcome("stopped")
        duals, columns = _numbers((folder / "values.bin").read_bytes(), len(program.rows))
        values = [max(low, min(0.0, high)) for low, high in zip(program.low, program.high, strict=True)]
        for index, value in zip(written, columns, strict=True):
            values[index] = value
    except (FileNotFoundError, struct.error, ValueError):
        status = ""
    if status.startswith("optimal") and "Result - Stopped" not in log:
        return Outcome("optimal", values, duals=duals)
    if status.startswith(("optimal", "stopped")):
        bound = re.search(r"^Lower bound: +(-?\d+\.?\d*(?:e[+-]?\d+)?)", log, re.MULTILINE)
        # The log rounds the bound to three decimals.
        return Outcome("stopped", values, float(bound[1]) - 0.0005 if bound else None)
    raise SolverError("CBC ended without an answer")


def _numbers(data: bytes, rows: int) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The file holds two counts, the objective, the rows' totals and duals, then the columns' values."""
    _, columns = struct.unpack_from("=ii", data)
    numbers = struct.unpack_from(f"={rows + columns}d", data, 16 + 8 * rows)
    return numbers[:rows], numbers[rows:]
