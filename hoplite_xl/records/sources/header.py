"""Finds the header row, and in it the columns that a mapping names."""

import re
from collections.abc import Callable, Mapping
from itertools import combinations

from ...reading.dates import day_readings
from ...scenario import InputError, Problem
from ...scenario.words import did_you_mean, fold, listed, quoted, tidy
from ..mapping.model import RecordMapping
from ..mapping.settings import NAME_COLUMNS, SPANS, TIME_COLUMNS
from .cells import Source

_MOST_ROWS_ABOVE_HEADER = 50
_NUMBER_OR_DATE = re.compile(r"^\W*\d|\d:\d|\d{4}")


def loosely(header: str) -> str:
    """Letters and digits. A unit in brackets stays, as it tells LOS (days) from LOS (hours)."""
    return re.sub(r"[\W_]", "", fold(header))


def _values_in(row: list[str]) -> int:
    """How many cells look like a number or a date. A row with any may be a patient's, and is never shown."""
    return sum(bool(_NUMBER_OR_DATE.search(cell) or day_readings(cell)) for cell in row)


def find_header(source: Source, known: Callable[[list[str]], int], enough: int) -> int | None:
    """The first row with the most known headers. Short of `enough`, the last row that is no patient's."""
    rows = source.sample[:_MOST_ROWS_ABOVE_HEADER]
    scores = [known(row) for row in rows]
    if max(scores, default=0) >= enough:
        return scores.index(max(scores))
    plain = [n for n, row in enumerate(rows) if sum(map(bool, row)) >= 2 and not _values_in(row)]
    return plain[-1] if plain else None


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
    source: Source, wanted: Mapping[str, str], mapping: RecordMapping
) -> tuple[int, dict[str, int]]:
    """The header's position among the rows, and each wanted setting's position in the header."""
    names = {loosely(header) for header in wanted.values()}
    index = find_header(source, lambda row: len(names.intersection(map(loosely, row))), 1)
    if index is None or names.isdisjoint(map(loosely, source.sample[index])):
        headers = listed([quoted(header) for header in wanted.values()])
        remedy = "Check that it is the right file, and that it has a header row."
        raise InputError(f"{source.name} has none of the columns {headers}. {remedy}")
    row = source.sample[index]
    found = {key: _positions(header, row) for key, header in wanted.items()}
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
    return index, {key: positions[0] for key, positions in found.items()}


def _shared(source: Source, positions: dict[str, int], mapping: RecordMapping) -> list[Problem]:
    remedy = "Give each its own, or clear one."
    return [
        mapping.problem(other, f"{one} and {other} name the same column of {source.name}. {remedy}")
        for one, other in combinations(positions, 2)
        if positions[one] == positions[other] and not _may_share(one, other)
    ]


def _may_share(one: str, other: str) -> bool:
    """One moment can end theatre time and start ICU time, but cannot start and end the same thing."""
    is_one_span = any({span.start, span.end} == {one, other} for span in SPANS)
    return {one, other} <= {*NAME_COLUMNS} or (
        {one, other} <= {*TIME_COLUMNS, "second_order"} and not is_one_span
    )
