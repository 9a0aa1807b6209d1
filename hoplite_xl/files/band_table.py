"""A table with a row for each specialty and a column for each band of waits, however its headings spell
them.
"""

import codecs
import csv
import math
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ..reading.text import encoding_of, not_text, refusal, separator_of, unreadable
from ..reading.values import Cell, Shown, Unreadable, decimal_mark_of, is_number, value_from
from ..scenario import Band, InputError, Problem, fields
from ..scenario.words import figure, fold, is_subtotal_label, is_total_label, quoted, tidy

WEEKS_A_MONTH = 365.25 / 12 / 7

Row = dict[int, Cell]

_NUMBER = r"\d+(?:[.,]\d+)?"
_WEEKS_IN = {"d": 1 / 7, "w": 1.0, "m": WEEKS_A_MONTH, "y": 12 * WEEKS_A_MONTH}
_UNIT = re.compile(r"(?<![a-z])(d|days?|w|wks?|weeks?|m|mths?|months?|y|yrs?|years?)(?![a-z])")
_UNDER = re.compile(r"<|≤|under|less|below|within|up to|upto|fewer")
_OVER = re.compile(r"[>≥+]|\bgt|over|more|above|plus|longer")
_NO_COUNT = re.compile(r"%|per ?cent|median|mean|average|total|\b(?:19|20)\d\d\b")
_NAMES = re.compile(r"special|type|service|function|list|name")


class Listed(NamedTuple):
    """`has_trend` if its referrals come from several months, and not from one month's treatments."""

    bands: list[Band]
    referrals: float | None = None
    has_trend: bool = False

    @property
    def waiting(self) -> float:
        return math.fsum(band.waiting for band in self.bands)


class Span(NamedTuple):
    """In its heading's own unit, which is so many weeks."""

    start: float
    end: float
    unit: float


def text_rows(path: Path) -> Iterator[tuple[int, Row]]:
    """Line by line, as a national file is large."""
    try:
        with path.open("rb") as file:
            encoding = encoding_of(start := file.read(2**20))
        separator = separator_of(codecs.getincrementaldecoder(encoding)("replace").decode(start))
        with path.open(encoding=encoding, newline="") as text:
            reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
            for row in reader:
                yield reader.line_num, {at: cell for at, cell in enumerate(row, 1) if cell.strip()}
    except OSError as error:
        raise unreadable(path, error) from None
    except (UnicodeError, csv.Error):
        raise not_text(path.name) from None


def span_of(heading: Cell) -> Span | None:
    """Of "0-18", "<18 weeks", "52+", "3 to 6 months" or "Gt 00 To 01 Weeks SUM 1"."""
    text = re.sub(r"sum \d+$", "", fold(heading).replace("_", " ")) if isinstance(heading, str) else ""
    numbers = [float(each.replace(",", ".")) for each in re.findall(_NUMBER, text)]
    if _NO_COUNT.search(text) or not 0 < len(numbers) <= 2:
        return None
    units = [_WEEKS_IN[each[0]] for each in _UNIT.findall(text)] or [1.0]
    if len(numbers) == 2:
        return Span(numbers[0] * units[0] / units[-1], numbers[1], units[-1])
    if _UNDER.search(text):
        return Span(0, numbers[0], units[0])
    return Span(numbers[0], math.inf, units[0]) if _OVER.search(text) else None


def spans_in(header: Row) -> dict[int, Span]:
    """By column, the shortest waits first."""
    spans = {at: span for at, cell in header.items() if (span := span_of(cell))}
    return dict(sorted(spans.items(), key=lambda pair: (pair[1].start * pair[1].unit, pair[1].end)))


def count_in(cell: Cell, place: str, mark: str | None = ".") -> float:
    try:
        value = 0.0 if cell in ("-", "–") else value_from(cell, fields.BAND["waiting"], mark) or 0.0  # type: ignore[arg-type]
    except Unreadable as error:
        raise refusal(place, str(error)) from None
    if complaint := fields.BAND["waiting"].complaint(value):
        raise refusal(place, complaint)
    return value


def _starts(name: str, line: int, header: Row, spans: dict[int, Span]) -> list[float]:
    """In weeks. After 0-17 may come 17-26 or 18-26."""
    problems, first = [], next(iter(spans))
    for at, cell in header.items():
        if isinstance(cell, Shown) and min(spans) - 1 <= at <= max(spans) + 1:
            problems.append(
                (at, "Excel has turned this heading into a date. Type it again, as 1 to 2 weeks.")
            )
    if spans[first].start > 1:
        problems.append((first, f"the first band is {quoted(header[first])}. Add the one from week 0."))
    for (before, earlier), (at, later) in pairwise(spans.items()):
        step = later.start * later.unit - earlier.end * earlier.unit
        both = f"{quoted(header[before])} and {quoted(header[at])}"
        if step < -1e-6 - (later.unit != earlier.unit):
            problems.append(
                (at, f"the bands {both} overlap, so some patients would count twice. Remove one column.")
            )
        elif step > later.unit + 1e-6:
            problems.append((at, f"there is a gap between the bands {both}. Add its column."))
    if problems:
        raise InputError([Problem(f"{name}, line {line}, column {at}", message) for at, message in problems])
    return [0.0, *(each.start * each.unit for each in list(spans.values())[1:])]


def lists_in(name: str, rows: Iterable[tuple[int, Row]]) -> dict[str, Listed]:
    """Rows of one name are added up, and rows of totals left out."""
    remaining = iter(rows)
    line, header = next(((n, row) for n, row in remaining if len(spans_in(row)) > 1), (0, {}))
    if not header:
        raise refusal(
            name,
            "no row has headings of bands. It needs a column of specialties, and one for each band, such as "
            '"0-18 weeks", "18-52 weeks" and "52+ weeks". For records of patients, use Import Records.',
        )
    spans, body = spans_in(header), [(n, row) for n, row in remaining if row]
    starts, others = (
        _starts(name, line, header, spans),
        sorted({at for _, row in body for at in row} - spans.keys()),
    )
    texts = [
        at for at in others if any(isinstance(c := row.get(at), str) and not is_number(c) for _, row in body)
    ]
    if not texts:
        raise refusal(f"{name}, line {line}", "no column has the specialties' names. Add one.")
    headings = {at: fold(str(header.get(at, ""))) for at in others}
    names = max(
        texts,
        key=lambda at: (
            bool(_NAMES.search(headings[at])),
            "code" not in headings[at],
            "special" in headings[at],
        ),
    )
    total = next(
        (
            at
            for at in others
            if at not in texts and headings[at].startswith("total") and not re.search(r"\d", headings[at])
        ),
        None,
    )
    mark = decimal_mark_of(
        (tidy(c) for _, row in body for at in spans if isinstance(c := row.get(at), str)), None
    )
    found: dict[str, list[float]] = {}
    for number, row in body:
        label, place = tidy(str(row.get(names, ""))), f"{name}, line {number}, column"
        is_total = any(
            is_total_label(fold(str(row[at]))) or is_subtotal_label(fold(str(row[at])))
            for at in texts
            if at in row
        )
        if is_total or spans.keys().isdisjoint(row) or row == header:
            continue
        counts = [_whole(row.get(at), f"{place} {at}", mark) for at in spans]
        if (
            not label
            and found
            and all(math.isclose(n, sum(each[at] for each in found.values())) for at, n in enumerate(counts))
        ):
            continue
        if not label:
            raise refusal(
                f"{place} {names}", "this row has patients but no specialty. Name it, or remove it."
            )
        if total in row and abs(_whole(row[total], f"{place} {total}", mark) - sum(counts)) > 0.5:
            raise refusal(
                f"{place} {total}",
                f"the bands add up to {figure(sum(counts))}, not to this total. Correct one.",
            )
        label = next((each for each in found if fold(each) == fold(label)), label)
        found[label] = [a + b for a, b in zip(found.get(label, [0.0] * len(counts)), counts, strict=True)]
    return {label: Listed(list(map(Band, starts, counts))) for label, counts in found.items()}


def _whole(cell: Cell, place: str, mark: str | None) -> float:
    """Patients are whole, so 1,250 and 1.250 are thousands unless the table shows its decimal mark."""
    return count_in(cell, place, mark or ("," if "." in str(cell) else "."))
