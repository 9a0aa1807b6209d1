"""The rules, compiled by Numba. Only this module imports it, and only when a run is about to start."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core import cgutils, event
from numba.extending import intrinsic, models, overload, register_jitable, register_model

from .state import RULES, Run
from .weeks import advance


class _Rows(types.Type):  # type: ignore[misc]
    """A table as its address alone. As arrays, a run's tables would take longer to pass on than to use."""

    def __init__(self, row: Any) -> None:
        self.row = row
        super().__init__(f"Rows({row})")


def _row_at(_: Any, rows: Any, index: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.bitcast(values[0], context.get_value_type(rows.row))
        return builder.gep(first, [context.cast(builder, values[1], index, types.intp)])

    return rows.row(rows, index), code


def _addresses_of(_: Any, run: Any) -> Any:
    kinds = [_Rows(t.dtype) if isinstance(t.dtype, types.Record) else types.CPointer(t.dtype) for t in run]
    result = types.NamedTuple(kinds, Run)

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arrays = zip(run, kinds, cgutils.unpack_tuple(builder, values[0]), strict=True)
        addresses = [
            builder.bitcast(
                context.make_array(array)(context, builder, value).data, context.get_value_type(kind)
            )
            for array, kind, value in arrays
        ]
        return context.make_tuple(builder, result, addresses)

    return result(run), code


_row, _addresses = intrinsic(_row_at), intrinsic(_addresses_of)
register_model(_Rows)(models.OpaqueModel)
overload(operator.getitem)(
    lambda rows, at: (lambda rows, at: _row(rows, at)) if isinstance(rows, _Rows) else None
)
for _rule in RULES:
    register_jitable(
        error_model="numpy", no_cfunc_wrapper=True, forceinline=_rule.__code__.co_code.__len__() < 420
    )(_rule)


def _entry() -> Callable[..., Any]:
    """Numba notices a change only to this file, so the others' are made part of what it keeps it under."""
    folder = Path(__file__).parent
    sources = sorted([*folder.glob("*.py"), *folder.parent.glob("*.py")])
    digest = sha256(b"".join(each.read_bytes() for each in sources)).hexdigest()

    def advance_compiled(run: Run, first_week: int, end: int, moments: int, is_last: bool) -> int:
        advance(_addresses(run), first_week, end, moments, is_last)
        return len(digest)

    return advance_compiled


class _Stopped(BaseException):
    """It carries an error through Numba, which would take an ordinary one for a fault in the code."""


class _Progress(event.Listener):  # type: ignore[misc]
    def __init__(self, report: Callable[[float], None]) -> None:
        self._report, self._done = report, set[str]()

    def on_start(self, _: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        self._done.add(ended.data["dispatcher"].py_func.__name__)
        try:
            self._report(len(self._done & {each.__name__ for each in RULES}) / len(RULES))
        except Exception as error:
            raise _Stopped(error) from None


@contextmanager
def _reported(report: Callable[[float], None]) -> Iterator[None]:
    try:
        with event.install_listener("numba:compile", _Progress(report)):
            yield
    except _Stopped as stopped:
        raise stopped.args[0] from None


def compiled_for(run: Run, report: Callable[[float], None]) -> Callable[..., Any]:
    """From the cache if it is there. One that cannot be read or written is no error."""
    signature = (numba.typeof(run), types.int64, types.int64, types.int64, types.boolean)
    with _reported(report):
        try:
            function = numba.njit(nogil=True, cache=True)(_entry())
            function.compile(signature)
        except Exception:
            function = numba.njit(nogil=True)(_entry())
            function.compile(signature)
    entry_point: Callable[..., Any] = function.overloads[signature].entry_point
    return entry_point
