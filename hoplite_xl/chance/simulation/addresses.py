"""Teaches Numba to pass a run, and each of its tables, as one address.

As a tuple of arrays, the tables would take longer to pass from rule to rule than to use.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model


class _Rows(types.Type):  # type: ignore[misc]
    def __init__(self, row: Any) -> None:
        self.row = row
        super().__init__(f"Rows({row})")


class _Tables(types.Type):  # type: ignore[misc]
    """The address of a list of the tables' addresses."""

    def __init__(self, kinds: dict[str, Any]) -> None:
        self.kinds = kinds
        super().__init__("Tables")


class _RowType(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _: Any) -> Any:
        rows = arguments[0]
        return rows.row(rows, types.intp) if isinstance(rows, _Rows) else None


class _TableType(AttributeTemplate):  # type: ignore[misc]
    key = _Tables

    def generic_resolve(self, tables: _Tables, name: str) -> Any:
        return tables.kinds[name]


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    first = builder.bitcast(values[0], context.get_value_type(signature.return_type))
    return builder.gep(first, [values[1]])


def _table(context: Any, builder: Any, tables: _Tables, value: Any, name: str) -> Any:
    addresses = builder.bitcast(value, cgutils.voidptr_t.as_pointer())
    address = builder.load(cgutils.gep(builder, addresses, list(tables.kinds).index(name)))
    return builder.bitcast(address, context.get_value_type(tables.kinds[name]))


def _addresses(_: Any, run: Any) -> Any:
    def code(context: Any, builder: Any, _: Any, values: Any) -> Any:
        addresses = cgutils.alloca_once(builder, cgutils.voidptr_t, len(run))
        for at, (array, value) in enumerate(zip(run, cgutils.unpack_tuple(builder, values[0]), strict=True)):
            first = context.make_array(array)(context, builder, value).data
            builder.store(builder.bitcast(first, cgutils.voidptr_t), cgutils.gep(builder, addresses, at))
        return builder.bitcast(addresses, cgutils.voidptr_t)

    kinds = (_Rows(e.dtype) if isinstance(e.dtype, types.Record) else types.CPointer(e.dtype) for e in run)
    return _Tables(dict(zip(run.fields, kinds, strict=True)))(run), code


register_model(_Rows)(models.OpaqueModel)
register_model(_Tables)(models.OpaqueModel)
infer_global(operator.getitem)(_RowType)
infer_getattr(_TableType)
lower_builtin(operator.getitem, _Rows, types.intp)(_row)
lower_getattr_generic(_Tables)(_table)
as_addresses = intrinsic(_addresses)
