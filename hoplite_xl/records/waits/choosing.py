"""Which rows of a table of waits count: the hospital's own, of those to be admitted, at the latest date."""

import re
from collections.abc import Iterator

import numpy as np

from ...scenario import Problem
from ...scenario.findings import flagged
from ...scenario.words import fold, listed, quoted
from ..arrays import Mask
from ..columns.names import may_be_a_total
from ..mapping.model import DateOrderError
from .bands import words_of
from .periods import days_of, places_in_a_year
from .table import WaitsTable

PROVIDER = re.compile(r"hospital|provider|trust|board|site|organi[sz]ation|facility|location")
_NOT_ADMITTED = re.compile(r"out.?patient|\bopd?\b|\bno[nt].?admi|(without|\bno) (a )?(decision|dta)")
_ADMITTED = re.compile(r"in.?patient|day.?case|\b(ip|dc|ipdc|dta)\b|admit")
_YES, _NO = {"y", "yes", "true", "1"}, {"n", "no", "false", "0"}


def is_named_by(hospital: str, label: str) -> bool:
    """Whether the hospital's name holds this code or name, or is a part of it."""
    return bool(re.search(rf"\b{re.escape(fold(label))}\b", fold(hospital))) or fold(hospital) in fold(label)


def _take(table: WaitsTable, column: int, labels: list[str], why: str) -> str:
    table.leave_out(~table.columns[column].among(labels))
    return f"Taken from {quoted(table.headers[column])}: {listed([*map(quoted, labels)], 3)}, {why}."


def take_own(table: WaitsTable, columns: list[int], hospital: str) -> Iterator[str]:
    for n in (n for n in columns if table.says(n, PROVIDER) and n not in table.answered):
        own = [label for label in table.labels(n) if len(label) > 2 and is_named_by(hospital, label)]
        if len(own) == 1 < len(table.labels(n)):
            yield _take(table, n, own, "as in the hospital's name")


def take_admitted(table: WaitsTable, columns: list[int]) -> Iterator[str]:
    """Inpatients and day cases are different patients, so their column then needs no answer."""
    for n in (n for n in columns if n not in table.answered):
        labels = table.labels(n)
        others = [label for label in labels if _NOT_ADMITTED.search(words_of(label))]
        admitted = [label for label in labels if _ADMITTED.search(words_of(label)) and label not in others]
        if table.says(n, _ADMITTED) and {*map(fold, labels)} <= _YES | _NO:
            yes, no = ([label for label in labels if fold(label) in words] for words in (_YES, _NO))
            admitted, others = (no, yes) if table.says(n, _NOT_ADMITTED) else (yes, no)
        if admitted and others:
            yield _take(table, n, admitted, "as those to be admitted")
        elif others and others == labels:
            yield flagged(f"{quoted(table.headers[n])} says that these patients wait for no admission.")
        if admitted and {*filter(_is_a_part, table.labels(n))} <= {*admitted}:
            table.answered.add(n)


def _is_a_part(label: str) -> bool:
    return not may_be_a_total(label)


def take_latest(table: WaitsTable, columns: list[int], specialty: int) -> Iterator[str]:
    """A list is a stock, so its counts at several dates are mostly of the same patients."""
    has_year, last_two = False, table.tally.kept.copy()
    for n in sorted(columns, key=lambda n: "year" not in fold(table.headers[n])):
        labels = [*filter(_is_a_part, table.labels(n))]
        days = _days(table, n, labels)
        table.day = max([table.day, *(days or [])])
        days = days or (places_in_a_year(table.headers[n], labels) if has_year else None)
        has_year |= bool(days) and all(len(label) == 4 for label in labels)
        if days and len(table.labels(n)) > 1:
            in_order = [label for _, label in sorted(zip(days, labels, strict=True))]
            last_two = table.tally.kept & table.columns[n].among(in_order[-2:])
            latest = [label for label, day in zip(labels, days, strict=True) if day == max(days)]
            yield _take(table, n, latest, "as the latest")
    yield from _gone(table, [specialty, *(n for n in columns if table.says(n, PROVIDER))], last_two)


def _days(table: WaitsTable, column: int, labels: list[str]) -> list[int] | None:
    stated, header = table.mapping.date_order, table.headers[column]
    orders = [stated] if stated else ["day-first", "month-first"]
    ways = [days for order in orders if (days := days_of(header, labels, order))]
    if len({np.argmax(days) for days in ways}) > 1:
        cause = f"the latest date in {quoted(header)} depends on whether the day or the month comes first"
        remedy = "Write the dates as 2025-01-31, or keep only the latest."
        raise DateOrderError([Problem(table.place(column=column), f"{cause}. {remedy}")])
    return ways[0] if ways else None


def _gone(table: WaitsTable, columns: list[int], earlier: Mask) -> Iterator[str]:
    for n in columns:
        if gone := sorted({*table.columns[n].at(earlier).used} - {*table.labels(n)}):
            yield flagged(f"Left out, with no row at the latest date: {listed([*map(quoted, gone)], 4)}.")
