"""Columns of numbers, in the spellings that the other readers accept."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...reading.values import DecimalMark, Unreadable, number_from
from ...scenario.fields import Field, Kind
from ...scenario.words import tidy
from ..arrays import BLANK_WORDS, Cells, Mask, Numbers, distinct
from .lengths import bound_in, stated_hours


class NumberColumn(NamedTuple):
    """NaN stands where a cell is blank or unreadable. `bounded` cells are written like "120+" or "<5"."""

    values: Numbers
    unreadable: Mask
    bounded: Mask


class OpenDecimalMark(Exception):
    """Its argument marks the rows that mean one thing with a decimal point, and another with a comma."""


def numbers_in(cells: Cells, kind: Kind, mark: DecimalMark, unit_seconds: int | None = None) -> NumberColumn:
    """With `unit_seconds` they are lengths of time, and a cell such as 1:30 is turned into that unit."""
    bounded = np.zeros(len(cells), dtype=bool)
    if cells.dtype == object:
        codes, spellings = distinct(cells)
        field = Field("value", "value", kind, high=np.inf)

        def read(mark: DecimalMark) -> Numbers:
            return np.array([*(_number(each, field, mark, unit_seconds) for each in spellings), np.nan])

        values = read(mark or ".")
        if mark is None and (differs := (values != read(",")) & ~np.isnan(values)).any():
            raise OpenDecimalMark(differs[codes])
        is_bound = [isinstance(each, str) and bound_in(tidy(each)) is not None for each in spellings]
        cells, bounded = values[codes], np.array([*is_bound, False])[codes]
    unreadable = np.isinf(cells)
    return NumberColumn(np.where(unreadable, np.nan, cells), unreadable, bounded & ~unreadable)


def _number(cell: str | float, field: Field, mark: DecimalMark, unit_seconds: int | None) -> float:
    """NaN for a blank, and infinity for what is no number."""
    if not isinstance(cell, str):
        return np.inf if isinstance(cell, bool) or abs(cell) > 1e300 else float(cell)
    if (text := tidy(cell)) in BLANK_WORDS:
        return np.nan
    text, share = bound_in(text) or (text, 1)
    try:
        return share * number_from(text, field, mark)
    except Unreadable:
        hours = stated_hours(text)
        return share * hours * 3600 / unit_seconds if unit_seconds and hours is not None else np.inf


def is_empty(cells: Cells) -> Mask:
    if cells.dtype.kind == "S":
        return np.asarray(cells == b"")
    return np.asarray(pd.isna(cells) | (cells == "") if cells.dtype == object else np.isnan(cells))
