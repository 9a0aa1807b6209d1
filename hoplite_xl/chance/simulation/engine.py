"""What makes the runs: the rules compiled, or where Numba cannot load, those same functions as they are."""

from collections.abc import Callable
from threading import Lock
from typing import Any

import numpy

from ...collector import collector_paused
from .state import Run
from .tables import as_objects, as_table
from .weeks import advance


class Engine:
    """`why_slow` is empty if it is compiled."""

    def __init__(self, compiled: Callable[..., Any] | None, why_slow: str = "") -> None:
        self._compiled, self.why_slow = compiled, why_slow

    def through(self, run: Any, weeks: range, step: int, report: Callable[[float], None]) -> Any:
        """The run's tables at its end. It reports, and so can be stopped, after each `step` of weeks."""
        own: Any = run if self._compiled else Run(*map(as_objects, run))
        step = step if self._compiled else 1
        with numpy.errstate(over="ignore"):  # a hash is meant to
            for first in weeks[::step]:
                end = min(first + step, weeks.stop)
                (self._compiled or advance)(own, first, end, len(run.moments), end == weeks.stop)
                report((end - weeks.start) / len(weeks))
                if own.clock[0]["is_out_of_room"] if self._compiled else own.clock[0].is_out_of_room:
                    break
        return run if self._compiled else Run(*map(as_table, own, run))  # type: ignore[arg-type]


_loaded: list[Engine] = []
_loading = Lock()


def is_loaded() -> bool:
    return bool(_loaded)


class _Stopped(BaseException):
    """It carries a report's error through Numba, which would take an ordinary one for a fault in the code."""


def engine_for(example: Callable[[], Run], report: Callable[[float], None]) -> Engine:
    """The first time on a computer, it takes a while to compile, and reports how far that has come."""

    def compiling(done: float) -> None:
        try:
            report(done)
        except Exception as error:
            raise _Stopped(error) from None

    with _loading:
        if not _loaded:
            try:
                _loaded.append(_compiled_engine(example(), compiling))
            except _Stopped as stopped:
                raise stopped.args[0] from None
    return _loaded[0]


@collector_paused()
def _compiled_engine(example: Run, report: Callable[[float], None]) -> Engine:
    try:
        from .compiled import compiled_for

        return Engine(compiled_for(example, report))
    except Exception as error:  # a library that is missing or refused can fail in any way
        return Engine(None, str(error).strip().partition("\n")[0] or type(error).__name__)
