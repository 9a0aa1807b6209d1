"""Columns of numbers, in the spellings that the other readers accept."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...reading.values import DecimalMark, Unreadable, number_from
from ...scenario.fields import Field, Kind
from ...scenario.words import tidy
from ..arrays import BLANK_WORDS, Cells, Mask, Numbers, distinct


class NumberColumn(NamedTuple):
    """A column's values, with NaN where a cell is blank or unreadable."""

    values: Numbers
    unreadable: Mask


class OpenDecimalMark(Exception):
    """Its argument marks the rows that mean one thing with a decimal point, and another with a comma."""


def numbers_in(cells: Cells, kind: Kind, mark: DecimalMark) -> NumberColumn:
    if cells.dtype == object:
        codes, spellings = distinct(cells)
        field = Field("value", "value", kind, high=np.inf)
        values = np.array([*(_number(each, field, mark or ".") for each in spellings), np.nan])
        if mark is None:
            other = np.array([*(_number(each, field, ",") for each in spellings), np.nan])
            differs = (values != other) & ~np.isnan(values)
            if differs.any():
                raise OpenDecimalMark(differs[codes])
        cells = values[codes]
    unreadable = np.isinf(cells)
    return NumberColumn(np.where(unreadable, np.nan, cells), unreadable)


def _number(cell: str | float, field: Field, mark: DecimalMark) -> float:
    """NaN for a blank, and infinity for what is no number."""
    if not isinstance(cell, str):
        return np.inf if isinstance(cell, bool) or abs(cell) > 1e300 else float(cell)
    text = tidy(cell)
    if text in BLANK_WORDS:
        return np.nan
    try:
        return number_from(text, field, mark)
    except Unreadable:
        return np.inf


def is_empty(cells: Cells) -> Mask:
    if cells.dtype.kind == "S":
        return np.asarray(cells == b"")
    return np.asarray(pd.isna(cells) | (cells == "") if cells.dtype == object else np.isnan(cells))
