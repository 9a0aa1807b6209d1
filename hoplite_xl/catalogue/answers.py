"""The answers for one scenario, each worked out once, for sheets and formulas alike."""

from functools import cached_property
from typing import Any

from ..analyses.result import Result
from ..scenario import HopliteError, Scenario
from .questions import KEPT_FOR_OVERVIEW, OVERVIEW, QUESTIONS


class Answers:
    """Its scenario keeps them, so that an analysis finds the capacity that it builds on there too."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario.keeping_answers()
        # By key. Overview shows these answers once there are any, and never simulates for them.
        self.simulated: dict[str, Any] = {}

    @cached_property
    def fingerprint(self) -> str:
        from ..files.writer import fingerprint

        return fingerprint(self.scenario)

    def ask(self, key: str, **choices: Any) -> Any:
        """A question's result. Choices that are not None take the place of its sheet's."""
        chosen = {
            **QUESTIONS[key].choices,
            **{name: each for name, each in choices.items() if each is not None},
        }
        return self.scenario.once(_asked, key, *chosen.items())

    def result(self, key: str) -> Result:
        """With its tables, some of which solve again and may fail too."""
        kept = {KEPT_FOR_OVERVIEW[each]: own for each, own in self.simulated.items() if key == OVERVIEW}
        found = self.ask(key, **kept)
        if key in KEPT_FOR_OVERVIEW:
            self.simulated[key] = found
        return self.scenario.once(_with_tables, found)

    def attempt(self, key: str) -> Result | HopliteError:
        """The result, or the reason why there is none."""
        try:
            return self.result(key)
        except HopliteError as error:
            return error

    def changed(self, **settings: float | None) -> "Answers":
        """The answers with other settings, such as `weeks=4`."""
        new = [
            (key, value)
            for key, value in settings.items()
            if value not in (None, getattr(self.scenario, key))
        ]
        return self.scenario.once(_changed, *new) if new else self


def _asked(scenario: Scenario, key: str, *choices: tuple[str, Any]) -> Result:
    question = QUESTIONS[key]
    if question.ask is None:
        raise HopliteError(f"{question.sheet} needs a file. Press its own button.")
    scenario.require_complete()
    return question.ask(scenario, **dict(choices))


def _with_tables(_: Scenario, result: Result) -> Result:
    result.report  # noqa: B018
    return result


def _changed(scenario: Scenario, *settings: tuple[str, Any]) -> Answers:
    return Answers(scenario.with_changes(**dict(settings)))
