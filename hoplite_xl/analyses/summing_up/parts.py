"""The other answers that the Overview draws on, and what it may quote of each."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from ...scenario import InputError, MissingInputError
from ...scenario.findings import Finding, flagged
from ...scenario.words import sentence
from ..result import Result
from .simulated import Simulated

_Part = TypeVar("_Part", bound=Result | Simulated)


class Topic(NamedTuple):
    topic: str
    finding: str
    is_answered: bool = True


class Parts:
    """A part that the inputs do not allow leaves the rest of the page standing."""

    def __init__(self) -> None:
        self.topics: dict[str, Topic] = {}
        self.sheets: dict[str, str] = {}
        self.errors: dict[str, InputError] = {}
        # Each of the parts' warnings and assumptions, with the first sheet that has it.
        self.quoted: dict[Finding, str] = {}

    def ask(self, topic: str, sheet: str, solve: Callable[[], _Part]) -> _Part | None:
        try:
            part = solve()
        except InputError as error:
            self.errors[topic] = error
            said = sentence(error.problems[0].message)
            self.lacks(topic, said if isinstance(error, MissingInputError) else flagged(said))
            return None
        self.topics[topic] = Topic(topic, " ".join(each.text for each in part.said.verdict))
        self.sheets[topic] = sheet
        for each in part.said.remarks:
            if each.severity != "note" and each.kind != "other-plan":
                self.quoted.setdefault(each, sheet)
        return part

    def lacks(self, topic: str, remedy: str) -> None:
        self.topics[topic] = Topic(topic, remedy, is_answered=False)
