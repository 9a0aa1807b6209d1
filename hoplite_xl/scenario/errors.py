"""Everything that can go wrong, in words a planner can act on."""

from collections.abc import Iterable
from typing import Any, NamedTuple

MOST_PROBLEMS_SHOWN = 50


class Problem(NamedTuple):
    """One fault in the input: where it is, and its cause and remedy."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class HopliteError(Exception):
    """The base of every error that HOPLITE raises on purpose. Its text is for the user."""


class InputError(HopliteError):
    """The input is wrong. `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem] | str, source: str = "") -> None:
        self.problems = (Problem("", problems),) if isinstance(problems, str) else tuple(problems)
        self.source = source
        super().__init__(self._text())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems, self.source)

    def _text(self) -> str:
        count = len(self.problems)
        if count == 1 and not (self.source and self.problems[0].place):
            return str(self.problems[0])
        heading = f"{count} problem{'' if count == 1 else 's'}"
        lines = [f"{heading} in {self.source}:" if self.source else f"{heading}:"]
        lines += [f"  {problem}" for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if count > MOST_PROBLEMS_SHOWN:
            lines.append(f"  ... and {count - MOST_PROBLEMS_SHOWN:,} more.")
        return "\n".join(lines)


class MissingInputError(InputError):
    """The scenario is sound, but lacks an optional input that this analysis needs."""


class ImpossibleError(InputError):
    """The hospital cannot meet the requirements that were set, such as a type's minimum."""


class EmergenciesDoNotFit(ImpossibleError):
    """The emergencies alone need more than the hospital has. Its text says what they lack."""


class SolverError(HopliteError):
    """A solver was missing, failed, ran out of time or gave an answer that did not pass the check."""


class OutputError(HopliteError):
    """An output could not be written. Nothing was changed."""
