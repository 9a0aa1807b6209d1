"""A table in its two forms: an array with named fields for compiled code, and objects for plain Python."""

from collections.abc import Mapping, Sequence
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy
from numpy.typing import NDArray

from .state import Key, Row

Table = NDArray[Any]

_TYPES = {int: numpy.int64, float: numpy.float64, bool: numpy.bool_, Key: Key}


@cache
def _fields_of(kind: Any) -> numpy.dtype[Any]:
    return numpy.dtype([(name, _TYPES[each]) for name, each in kind.__annotations__.items()], align=True)


def empty_table(kind: type, length: int) -> Table:
    return numpy.zeros(length, _fields_of(kind))


def table_of(kind: type[Row], rows: Sequence[Mapping[str, Any]]) -> Table:
    table = empty_table(kind, len(rows))
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table


def as_objects(table: Table) -> list[Any]:
    """Python reads these many times quicker than it does an array's rows."""
    if names := table.dtype.names:
        return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in table.tolist()]
    return list(table) if table.dtype == Key else table.tolist()


def as_table(objects: list[Any], like: Table) -> Table:
    rows = [tuple(vars(each).values()) for each in objects] if like.dtype.names else objects
    return numpy.array(rows, like.dtype)
