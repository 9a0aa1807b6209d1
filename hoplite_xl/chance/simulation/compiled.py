"""The rules, compiled by Numba. Only this module imports it, and only when a run is about to start."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core import event
from numba.extending import register_jitable

from .addresses import as_addresses
from .state import RULES, Run
from .weeks import advance

for _rule in RULES:
    register_jitable(error_model="numpy", no_cfunc_wrapper=True)(_rule)


def _entry() -> Callable[..., Any]:
    """Numba notices a change only to this file, so the others' are made part of what it keeps it under."""
    folder = Path(__file__).parent
    sources = sorted([*folder.glob("*.py"), *folder.parent.glob("*.py")])
    digest = sha256(b"".join(each.read_bytes() for each in sources)).hexdigest()

    def advance_compiled(run: Run, first_week: int, end: int, moments: int, is_last: bool) -> int:
        advance(as_addresses(run), first_week, end, moments, is_last)
        return len(digest)

    return advance_compiled


class _Progress(event.Listener):  # type: ignore[misc]
    def __init__(self, report: Callable[[float], None]) -> None:
        self._report, self._done = report, set[str]()

    def on_start(self, _: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        self._done.add(ended.data["dispatcher"].py_func.__name__)
        self._report(len(self._done & {each.__name__ for each in RULES}) / len(RULES))


def compiled_for(run: Run, report: Callable[[float], None]) -> Callable[..., Any]:
    """From the cache if it is there. One that cannot be read or written is no error."""
    signature = (numba.typeof(run), types.int64, types.int64, types.int64, types.boolean)
    with event.install_listener("numba:compile", _Progress(report)):
        for is_damaged in (False, True):
            with suppress(Exception):
                function = numba.njit(nogil=True, cache=True)(_entry())
                if is_damaged:
                    # With nothing compiled yet, this only empties the cache.
                    function.recompile()
                function.compile(signature)
                break
        else:
            function = numba.njit(nogil=True)(_entry())
            function.compile(signature)
    entry_point: Callable[..., Any] = function.overloads[signature].entry_point
    return entry_point
