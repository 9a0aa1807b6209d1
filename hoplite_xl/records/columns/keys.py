"""The columns that tell a table's rows apart, whatever their headers."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from ...reading.values import is_number
from ..arrays import Codes, Mask, Names


def combined(columns: Iterable[Names], rows: Mask) -> Codes:
    """For each of these rows a code, which it shares with those that are alike in all of these columns."""
    codes = np.zeros(int(rows.sum()), dtype=np.intp)
    for each in columns:
        codes = pd.factorize(codes * (len(each.labels) + 1) + each.codes[rows] + 1)[0]
    return codes


def kinds_of_row(columns: Iterable[Names], rows: Mask) -> int:
    return int(combined(columns, rows).max(initial=-1)) + 1


def holds_numbers(names: Names) -> bool:
    return sum(map(is_number, names.labels[:50])) > 0.9 * len(names.labels[:50])


def key_of(columns: Mapping[int, Names], rows: Mask, beside: Sequence[Names] = ()) -> list[int]:
    """A few columns that tell as many rows apart as all of them do, together with those `beside`.

    Amounts and row numbers tell rows apart too, so numbers go first, and then columns with many values.
    """
    sizes = {n: kinds_of_row([each], rows) for n, each in columns.items()}
    key, kinds = list(columns), kinds_of_row([*beside, *columns.values()], rows)
    for n in sorted(columns, key=lambda n: (holds_numbers(columns[n]), sizes[n], n), reverse=True):
        if kinds_of_row([*beside, *(columns[other] for other in key if other != n)], rows) == kinds:
            key.remove(n)
    return key
