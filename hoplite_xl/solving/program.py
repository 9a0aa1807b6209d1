"""An optimisation model as plain data. Variables are numbers, never a user's text."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from .matrix import Matrix

# Solvers work to about seven digits. Whatever is closer than this counts as equal.
TOLERANCE = 1e-6

Terms = dict[int, float]


class Row(NamedTuple):
    terms: Terms
    low: float
    high: float


class Outcome(NamedTuple):
    """What a solver said. `bound` is the least cost that it could not rule out when it stopped.

    A search is "stopped" by its time limit, and "paused" by a limit on its branches.
    """

    status: Literal["optimal", "infeasible", "unbounded", "stopped", "paused"]
    values: Sequence[float] | None = None
    bound: float | None = None
    duals: Sequence[float] | None = None


@dataclass
class Program:
    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)
    whole: set[int] = field(default_factory=set)
    named_rows: dict[Hashable, Row] = field(default_factory=dict)

    @property
    def rows(self) -> list[Row]:
        return list(self.named_rows.values())

    def variable(self, low: float = 0.0, high: float = math.inf, *, whole: bool = False) -> int:
        if whole:
            self.whole.add(len(self.low))
        self.low.append(low)
        self.high.append(high)
        return len(self.low) - 1

    def fix(self, variable: int, value: float) -> None:
        self.low[variable] = self.high[variable] = value

    def keep_above(self, variable: int, least: float) -> None:
        self.low[variable] = least

    def keep_below(self, variable: int, most: float) -> None:
        self.high[variable] = most

    def at_most(self, terms: Terms, limit: float, name: Hashable = None) -> None:
        self._set(name, Row(terms, -math.inf, limit))

    def at_least(self, terms: Terms, limit: float, name: Hashable = None) -> None:
        self._set(name, Row(terms, limit, math.inf))

    def equal(self, terms: Terms, value: float, name: Hashable = None) -> None:
        self._set(name, Row(terms, value, value))

    def _set(self, name: Hashable, row: Row) -> None:
        """A row takes the place of an earlier one of its name."""
        self.named_rows[object() if name is None else name] = row

    def add_term(self, name: Hashable, variable: int, factor: float) -> None:
        self.named_rows[name].terms[variable] = factor

    def remove(self, name: Hashable) -> None:
        del self.named_rows[name]

    def copy(self) -> "Program":
        """Its bounds may change, and rows may come and go, without touching this one."""
        return Program(self.low[:], self.high[:], set(self.whole), dict(self.named_rows))

    def matrix(self) -> "Matrix":
        from .matrix import Matrix

        return Matrix(self.low, self.high, self.whole, self.rows, TOLERANCE)

    def admits(self, values: Sequence[float]) -> bool:
        return self.matrix().admits(values)


def value_of(terms: Terms, values: Sequence[float]) -> float:
    return math.fsum(values[variable] * factor for variable, factor in terms.items())


def negated(terms: Terms) -> Terms:
    return {variable: -factor for variable, factor in terms.items()}


def scaled(terms: Terms, divisor: float) -> Terms:
    return {variable: factor / divisor for variable, factor in terms.items()}


def scale_of(terms: Terms) -> float:
    """The divisor that lifts small factors above a solver's tolerance, and keeps large ones in its range."""
    sizes = [abs(factor) for factor in terms.values() if factor]
    # A power of two, as dividing by one rounds nothing.
    return 2.0 ** math.floor(math.log2(max(min(sizes), max(sizes) / 1e6))) if sizes else 1.0


def exceeds(amount: float, limit: float) -> bool:
    return amount > limit + TOLERANCE * (1 + abs(limit))
