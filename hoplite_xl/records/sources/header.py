"""Finds the header row, and in it the columns that a mapping names."""

import re
from collections.abc import Callable, Mapping
from itertools import combinations, zip_longest
from typing import NamedTuple

from ...reading.dates import day_readings
from ...scenario import InputError, Problem
from ...scenario.words import did_you_mean, fold, listed, quoted, tidy
from ..mapping.model import RecordMapping
from ..mapping.settings import CLOCKS, NAME_COLUMNS, SPANS, TIME_COLUMNS
from .cells import Source

MOST_ROWS_ABOVE_HEADER = 50
_YEAR = re.compile(r"(19|20)\d\d([-–/]\d\d)?")
_NUMBER_OR_DATE = re.compile(r"^\W*\d|\d:\d|\d{4}")


def loosely(header: str) -> str:
    """Letters and digits. A unit in brackets stays, as it tells LOS (days) from LOS (hours)."""
    return re.sub(r"[\W_]", "", fold(header))


def has_word(header: str, pattern: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", header).casefold().split()
    return any(re.fullmatch(pattern, word) for word in words)


def _values_in(row: list[str]) -> int:
    """How many cells look like a number or a date. A row with any may be a patient's, and is never shown."""
    return sum(bool(_NUMBER_OR_DATE.search(cell) or day_readings(cell)) for cell in row)


class Header(NamedTuple):
    """`row` is its last row. Under a header of two rows, `joined` has both parts of each column's name."""

    row: int
    cells: list[str]
    joined: list[str] | None = None

    @property
    def names(self) -> list[str]:
        return self.joined or self.cells


def _joined(upper: list[str], lower: list[str]) -> list[str] | None:
    """An upper cell spans the blanks to its right, as when it is merged. None if they are no such pair."""
    names, group = [], ""
    pairs = list(zip_longest(map(tidy, upper), map(tidy, lower), fillvalue=""))
    for top, bottom in pairs:
        group = top or (group if bottom else "")
        names.append(tidy(f"{group} {bottom}") if group != bottom else bottom)
        group = group if bottom else ""
    tops = [top for top, _ in pairs if top]
    has_gaps = any(bool(top) != bool(bottom) for top, bottom in pairs) or len(set(tops)) < len(tops)
    is_title = len(tops) == 1 and bool(pairs[0][0])
    words = [bottom for _, bottom in pairs if bottom and not _YEAR.fullmatch(bottom)]
    return names if tops and any(lower) and has_gaps and not is_title and not _values_in(words) else None


def find_header(source: Source, known: Callable[[Header], float], enough: int) -> Header | None:
    """The first row, or pair, with the most known headers. Short of `enough`, the fullest plain one."""
    rows = source.sample[:MOST_ROWS_ABOVE_HEADER]
    single = [Header(n, row) for n, row in enumerate(rows)]
    double = [
        Header(n, row, names) for n, row in enumerate(rows) if n and (names := _joined(rows[n - 1], row))
    ]
    best = max([*single, *double], key=known, default=None)
    if best and known(best) >= enough:
        return best
    plain = [each for each in single if sum(map(bool, each.cells)) >= 2 and not _values_in(each.cells)]
    return max(reversed(plain), key=lambda each: sum(map(bool, each.cells)), default=None)


def may_be_a_patient(row: list[str], known: int = 0) -> bool:
    """Known headers outweigh as many cells such as "30-day readmission"."""
    return _values_in(row) >= max(known, 1)


def _positions(header: str, row: list[str]) -> list[int]:
    for form in (tidy, fold, loosely):
        wanted = form(header)
        if found := [position for position, cell in enumerate(row) if wanted and form(cell) == wanted]:
            return found
    return []


def find_columns(
    source: Source, wanted: Mapping[str, str], mapping: RecordMapping, header: Header | None = None
) -> tuple[Header, dict[str, int]]:
    """The header, unless it is known already, and each wanted setting's position in it."""
    names = {loosely(header) for header in wanted.values()}

    def known(header: Header) -> int:
        return len(names.intersection(map(loosely, {*header.cells, *header.names})))

    header = header or find_header(source, known, 1)
    if header is None or not known(header):
        headers = listed([quoted(header) for header in wanted.values()])
        remedy = "Check that it is the right file, and that it has a header row."
        raise InputError(f"{source.name} has none of the columns {headers}. {remedy}")
    row = header.names
    found = {key: _positions(name, row) or _positions(name, header.cells) for key, name in wanted.items()}
    problems = []
    for key, positions in found.items():
        column = quoted(wanted[key])
        if not positions:
            advice = "Check its name, and that the file has a header row."
            if not may_be_a_patient(row):
                others = listed([quoted(cell) for cell in row if cell], 12)
                advice = did_you_mean(wanted[key], row, f"It has {others}.")
            problems.append(mapping.problem(key, f"{source.name} has no column {column}. {advice}"))
        elif len(positions) > 1:
            problems.append(
                mapping.problem(key, f"{source.name} has two columns {column}. Rename one there.")
            )
    if not problems:
        problems = _shared(source, {key: positions[0] for key, positions in found.items()}, mapping)
    if problems:
        raise InputError(problems)
    return header, {key: positions[0] for key, positions in found.items()}


def _shared(source: Source, positions: dict[str, int], mapping: RecordMapping) -> list[Problem]:
    remedy = "Give each its own, or clear one."
    return [
        mapping.problem(other, f"{one} and {other} name the same column of {source.name}. {remedy}")
        for one, other in combinations(positions, 2)
        if positions[one] == positions[other]
        and not _may_share(one, other)
        and not _is_one_date(one, other, positions)
    ]


def _is_one_date(one: str, other: str, positions: dict[str, int]) -> bool:
    """A day unit has one column of dates, and the times in and out."""
    return all(CLOCKS.get(key) in positions for key in (one, other))


def _may_share(one: str, other: str) -> bool:
    """One moment can end theatre time and start ICU time, but cannot start and end the same thing."""
    is_one_span = any({span.start, span.end} == {one, other} for span in SPANS)
    is_filter = ":" in one + other
    times = {*TIME_COLUMNS, *CLOCKS.values(), "theatre_date", "second_order"}
    return is_filter or {one, other} <= {*NAME_COLUMNS} or ({one, other} <= times and not is_one_span)
