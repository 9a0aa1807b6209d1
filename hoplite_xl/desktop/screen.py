"""What the program asks of the person in front of it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

PROGRAM = "Run HOPLITE"

Outcome = TypeVar("Outcome")
# Shows a line on how the work is going. It raises Cancelled once the user has asked to stop.
Say = Callable[[str], None]


class Cancelled(Exception):
    """The user closed a dialog or stopped the work. A HopliteError would be kept as a question's answer."""


class Screen(Protocol):
    """Each question raises Cancelled if it gets no answer."""

    def tell(self, text: str) -> None: ...

    def choose(self, text: str, choices: Sequence[str]) -> str: ...

    def file_to_read(self, title: str) -> Path: ...

    def file_to_write(self, title: str, suggested: str) -> Path: ...

    def working(self, work: Callable[[Say], Outcome]) -> Outcome: ...

    def open(self, path: Path) -> None:
        """In the spreadsheet program. Raises OSError if there is none."""
