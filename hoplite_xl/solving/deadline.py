"""A time by which every solver has ended, for work that nobody will wait for any longer."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

_deadline = ContextVar("deadline", default=math.inf)


class Overdue(Exception):
    """It is no HopliteError, which an analysis might pass over, and then solve again."""


@contextmanager
def ending_within(seconds: float) -> Iterator[None]:
    token = _deadline.set(monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def allowed(seconds: float) -> float:
    """As much of a solver's time limit as lies before the deadline."""
    left = _deadline.get() - monotonic()
    if left <= 0:
        raise Overdue
    return min(seconds, left)
