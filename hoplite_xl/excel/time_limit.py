"""The formulas' time. Excel is frozen while it waits, and nobody can stop it."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from contextlib import suppress
from threading import Event, Thread
from time import monotonic
from typing import Any

from .. import progress
from ..catalogue.answers import Answers
from ..catalogue.formulas import Answer, evaluate
from ..catalogue.questions import QUESTIONS, Question, find_question
from ..reading.values import Cell
from ..scenario import HopliteError, InputError, Scenario
from ..solving.deadline import ending_within
from .long_runs import Stopped

# For all the formulas of one recalculation. Each may use a share of what is left, so that a slow one
# leaves time for the quick ones after it.
SECONDS, _SHARE, _LEAST_SECONDS = 20.0, 0.75, 0.5
# Excel does not say when a recalculation ends. New inputs, or a pause this long, begin another.
_PAUSE_SECONDS = 1.0
# A solver outlasts the wait by this much, so that an answer which it had to cut short is never shown.
_GRACE_SECONDS = 1.0
# Formulas that ask no question, and have none of their name.
_SHEETS = dict.fromkeys(
    ("SUSTAINABLE_LIST", "LIST_RATE", "SOONEST_WEEK", "WITHIN", "LONG_WAITERS"), "Waiting Lists"
)

# By `_size_of` the hospital, so that it outlasts edits: the refusal for each question, or other work.
_too_slow: dict[Hashable, dict[str, str]] = {}


class _NoTime(HopliteError):
    """Unlike other failures, it may pass while the inputs stay the same."""


def try_slow_formulas_again() -> None:
    for refusals in _too_slow.values():
        refusals.clear()


def _size_of(scenario: Scenario) -> Hashable:
    """What most decides how long an answer takes."""
    options = scenario.options
    effort = options.runs, options.simulated_weeks, options.solver, options.time_limit
    return scenario.name, len(scenario.types), len(scenario.wards), effort


class _WatchedAnswers(Answers):
    """Notes the question that it is working on, and refuses those that have been too slow."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.too_slow = _too_slow.setdefault(_size_of(scenario), {})
        self.working_on = ""

    def ask(self, key: str, **choices: Any) -> Any:
        if key in self.too_slow:
            raise _NoTime(self.too_slow[key])
        self.working_on = key
        try:
            return super().ask(key, **choices)
        finally:
            self.working_on = ""


class TimedFormulas:
    """The formulas on one set of inputs. `read` gives a new scenario each time."""

    def __init__(self, read: Callable[[], Scenario]) -> None:
        self._read = read
        self._answers = _WatchedAnswers(read())
        # These outlast `_answers`, so that a recalculation goes on where the last one ran out of time.
        self._outcomes: dict[str, Future[Answer]] = {}
        self._seconds_left, self._last_answered = SECONDS, monotonic()

    def value(self, name: str, cells: list[Cell]) -> Answer:
        began, key = monotonic(), repr((name, cells))
        if began - self._last_answered > _PAUSE_SECONDS:
            self._seconds_left = SECONDS
        try:
            outcome = self._outcomes.get(key) or self._in_time(name, cells, _SHARE * self._seconds_left)
            failure = outcome.exception()
            if not isinstance(failure, _NoTime):
                self._outcomes[key] = outcome
            if failure:
                raise failure.with_traceback(None)
            return outcome.result()
        finally:
            self._last_answered = monotonic()
            self._seconds_left -= self._last_answered - began

    def _in_time(self, name: str, cells: list[Cell], seconds: float) -> Future[Answer]:
        answers, given_up = self._answers, Event()
        kind = f"{name} {cells[:1]}" if name == "HOPLITE_TABLE" else name
        if kind in answers.too_slow:
            raise _NoTime(answers.too_slow[kind])
        if seconds < _LEAST_SECONDS:
            raise _out_of_time()
        outcome: Future[Answer] = Future()

        def stop_if_given_up(_: float) -> None:
            if given_up.is_set():
                raise Stopped

        def work() -> None:
            try:
                with progress.shown_by(stop_if_given_up), ending_within(seconds + _GRACE_SECONDS):
                    outcome.set_result(evaluate(answers, name, cells))
            except Exception as error:
                outcome.set_exception(error)

        # It is left to end by itself, and is no daemon: one that is in a solver aborts Python at its exit.
        Thread(target=work).start()
        if wait([outcome], seconds).done:
            return outcome
        asked = answers.working_on
        given_up.set()
        # The thread may still be changing its models, so nothing of its is used again.
        self._answers = _WatchedAnswers(self._read())
        if seconds < SECONDS / 2:  # too little to tell whether it is slow itself
            raise _out_of_time()
        answers.too_slow[asked or kind] = refusal = _refusal(QUESTIONS.get(asked) or _question_of(name))
        raise _NoTime(refusal)


def _question_of(formula: str) -> Question | None:
    name = formula.removeprefix("HOPLITE_")
    with suppress(InputError):
        return find_question(_SHEETS.get(name, name))
    return None


def _refusal(question: Question | None) -> str:
    button = question.label if question else "its button"
    return (
        "This takes too long for a formula, which freezes Excel meanwhile. On the HOPLITE tab, press "
        f"{button} instead: a button has all the time it needs. To try the formula again, press Self-test "
        "and then F9."
    )


def _out_of_time() -> _NoTime:
    return _NoTime(
        f"Other formulas used up the {SECONDS:.0f} seconds that a recalculation may take. Press F9 to go on. "
        "In a workbook from an earlier release of HOPLITE, press Self-test first."
    )
