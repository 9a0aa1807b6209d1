"""The answers for one scenario, each worked out once, and their sheets."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, cast

from ..analyses.result import Result
from ..scenario import HopliteError, Scenario
from ..sheets.freshness import fingerprint
from ..sheets.layout import Layout, Span
from ..sheets.results.result_layout import STATUS, result_layout
from .questions import QUESTIONS, Question

if TYPE_CHECKING:
    from ..analyses.how_many.capacity import Capacity


@dataclass
class Answers:
    scenario: Scenario
    found: dict[str, Result | HopliteError] = field(default_factory=dict)
    _fingerprint: str = ""

    @property
    def fingerprint(self) -> str:
        self._fingerprint = self._fingerprint or fingerprint(self.scenario)
        return self._fingerprint

    def attempt(self, key: str) -> Result | HopliteError:
        """The answer, or the reason why there is none."""
        if key not in self.found:
            try:
                self.scenario.require_complete()
                result = self._ask(key)
                result._tables  # noqa: B018 (some tables solve again, which may fail too)
                self.found[key] = result
            except HopliteError as error:
                self.found[key] = error
        return self.found[key]

    def _ask(self, key: str) -> Result:
        ask, options = QUESTIONS[key].ask, self.scenario.options
        if ask is None:
            raise HopliteError(f"{QUESTIONS[key].sheet} needs a file. Press its own button.")
        if key == "bottlenecks" and options.maximize == "patients":
            from ..analyses.what_to_change.bottlenecks import bottlenecks_of

            # A Capacity sheet finds the same gains, to mark what is limiting.
            base = self.result("capacity-1" if options.view == "patients" else "capacity-2")
            return bottlenecks_of(cast("Capacity", base))
        return ask(self.scenario)

    def result(self, key: str) -> Result:
        found = self.attempt(key)
        if isinstance(found, HopliteError):
            raise found
        return found

    def layout(self, result: Result) -> Layout:
        question = QUESTIONS[result._question]
        if not _is_figure(question):
            return result_layout(question, result, self.fingerprint)
        from ..analyses.how_many.capacity import Capacity
        from ..sheets.results.capacity_layout import capacity_layout

        if isinstance(result, Capacity) and result._only is None:
            return capacity_layout(question, result, self.fingerprint)
        return result_layout(QUESTIONS["one-type"], result, self.fingerprint)


def _is_figure(question: Question) -> bool:
    return question.key.startswith("capacity-")


def status_cell(question: Question) -> Span:
    """Where a question's sheet says that it is old."""
    if _is_figure(question):
        from ..sheets.results import capacity_layout

        return capacity_layout.STATUS
    return STATUS
