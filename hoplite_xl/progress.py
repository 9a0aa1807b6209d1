"""How far a long run has come. Whoever shows it may raise, and so stop the run."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

_show: ContextVar[Callable[[float], None] | None] = ContextVar("show", default=None)


def report(done: float) -> None:
    """`done` is a fraction from 0 to 1."""
    if show := _show.get():
        show(done)


@contextmanager
def shown_by(show: Callable[[float], None] | None) -> Iterator[None]:
    token = _show.set(show)
    try:
        yield
    finally:
        _show.reset(token)


def part(start: float, end: float) -> AbstractContextManager[None]:
    """What is reported within it counts as this part of the whole."""
    show = _show.get()
    return shown_by(show and (lambda done: show(start + done * (end - start))))


def one_of_some(done: int, usual: int) -> AbstractContextManager[None]:
    """For a step of a search that takes about so many, but perhaps more: each is a share of what is left."""
    left = 1 - 1.5 / (usual + 1)
    return part(1 - left**done, 1 - left ** (done + 1))
