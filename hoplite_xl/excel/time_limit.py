"""A formula's time. Excel is frozen while it waits, and nobody can stop it."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from threading import Event, Thread
from typing import Any

from .. import progress
from ..catalogue.answers import Answers
from ..catalogue.formulas import Answer, evaluate
from ..catalogue.questions import QUESTIONS, Question, find_question
from ..reading.values import Cell
from ..scenario import HopliteError, InputError, Scenario
from .long_runs import Stopped

# For each formula and, once one has run out on these inputs, for each of the others.
SECONDS, SECONDS_AFTERWARDS = 20.0, 5.0
# Formulas that ask no question, and have none of their name.
_SHEETS = dict.fromkeys(
    ("SUSTAINABLE_LIST", "LIST_RATE", "SOONEST_WEEK", "WITHIN", "LONG_WAITERS"), "Waiting Lists"
)


class _WatchedAnswers(Answers):
    """Notes the question that it is asked, and refuses those that have been too slow."""

    def __init__(self, scenario: Scenario, too_slow: set[str]) -> None:
        super().__init__(scenario)
        self.too_slow, self.asked = too_slow, ""

    def ask(self, key: str, **choices: Any) -> Any:
        if key in self.too_slow:
            raise _took_too_long(QUESTIONS[key])
        self.asked = key
        return super().ask(key, **choices)


class TimedFormulas:
    """The formulas on one set of inputs. `read` gives a new scenario each time."""

    def __init__(self, read: Callable[[], Scenario]) -> None:
        self._read = read
        self._too_slow: set[str] = set()  # questions' keys and formulas' names
        self._answers = _WatchedAnswers(read(), self._too_slow)

    def value(self, name: str, cells: list[Cell]) -> Answer:
        if name in self._too_slow:
            raise _took_too_long(_question_of(name))
        answers, given_up = self._answers, Event()
        outcome: Future[Answer] = Future()
        answers.asked = ""

        def stop_if_given_up(_: float) -> None:
            if given_up.is_set():
                raise Stopped

        def work() -> None:
            try:
                with progress.shown_by(stop_if_given_up):
                    outcome.set_result(evaluate(answers, name, cells))
            except Exception as error:
                outcome.set_exception(error)

        # A thread, as a solver cannot be interrupted. It is left to end by itself.
        Thread(target=work, daemon=True).start()
        if wait([outcome], SECONDS_AFTERWARDS if self._too_slow else SECONDS).done:
            return outcome.result()
        given_up.set()
        asked = answers.asked
        self._too_slow.add(asked or name)
        # The thread may still be changing its models, so nothing of its is used again.
        self._answers = _WatchedAnswers(self._read(), self._too_slow)
        raise _took_too_long(QUESTIONS.get(asked) or _question_of(name))


def _question_of(formula: str) -> Question | None:
    name = formula.removeprefix("HOPLITE_")
    with suppress(InputError):
        return find_question(_SHEETS.get(name, name))
    return None


def _took_too_long(question: Question | None) -> HopliteError:
    button = question.label if question else "its button"
    return HopliteError(
        "This takes too long for a formula, which freezes Excel meanwhile. On the HOPLITE tab, press "
        f"{button} instead: a button has all the time it needs."
    )
