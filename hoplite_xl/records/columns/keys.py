"""The columns that tell a table's rows apart, whatever their headers."""

from collections.abc import Iterable, Mapping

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
    return bool(names.labels) and np.mean([*map(is_number, names.labels[:50])]) > 0.9


def key_of(columns: Mapping[int, Names], rows: Mask) -> list[int]:
    """A few columns that tell as many rows apart as all of them do.

    Amounts and row numbers tell rows apart too, so numbers go first, and then columns with many values.
    """
    sizes = {n: kinds_of_row([each], rows) for n, each in columns.items()}
    key, kinds = list(columns), kinds_of_row(columns.values(), rows)
    for n in sorted(columns, key=lambda n: (holds_numbers(columns[n]), sizes[n], n), reverse=True):
        if kinds_of_row((columns[other] for other in key if other != n), rows) == kinds:
            key.remove(n)
    return key
