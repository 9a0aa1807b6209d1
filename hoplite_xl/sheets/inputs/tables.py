"""The table among a sheet's cells, wherever the user has moved its rows and columns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ...reading.values import UNCALCULATED, Cell, CellError, Shown
from ...scenario import Problem
from ...scenario.fields import FORMAT_VERSION, Field
from ...scenario.words import fold, is_subtotal_label, is_total_label
from ..layout import Span
from .grids import Grid, Row
from .headers import find_header
from .headings import known_to
from .input_sheets import WARDS, InputSheet


@dataclass
class FoundTable:
    """`columns` has the column of each field's key. It is empty if the header row was not found."""

    sheet: InputSheet
    grid: Grid
    header_row: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    ward_columns: list[int] = field(default_factory=list)
    total_column: int | None = None
    problems: list[Problem] = field(default_factory=list)
    version: int = FORMAT_VERSION

    @cached_property
    def settings(self) -> list[Field]:
        labels = (row.get(self.columns["setting"]) for row in self.body.values())
        return known_to(self.version, self.sheet.settings, labels)

    @cached_property
    def input_columns(self) -> list[int]:
        return sorted({*self.columns.values(), *self.ward_columns})

    @cached_property
    def body(self) -> dict[int, Row]:
        """The rows under the header that have something in one of our columns."""
        ours = set(self.input_columns)
        rows = self.grid.rows.items()
        body = {number: row for number, row in rows if number > self.header_row and not ours.isdisjoint(row)}
        names = {*self._name_columns, *self.ward_columns}
        for span, cell, covered in self._merges(body):
            for number in covered if span.left in names else ():
                body[number] = body[number] | {span.left: cell}
        return body

    @cached_property
    def _name_columns(self) -> list[int]:
        texts = () if self.sheet.groups else (each.key for each in self.sheet.columns if each.kind == "text")
        return [self.columns[key] for key in texts if key in self.columns]

    def _merges(self, body: dict[int, Row]) -> Iterator[tuple[Span, Cell, list[int]]]:
        """Each entry that is merged with the cells below it, and the rows of the body that it covers."""
        last = next(reversed(body), 0)
        for span in self.grid.merges:
            if span.left not in self.input_columns or span.left not in body.get(span.top, ()):
                continue
            if covered := [at for at in range(span.top + 1, min(span.bottom, last) + 1) if at in body]:
                yield span, body[span.top][span.left], covered

    def merged_numbers(self) -> Iterator[Problem]:
        """A merged name holds for each of its rows, but a merged number might be their total."""
        for span, _, _ in self._merges(self.body):
            if span.left not in (*self._name_columns, *self.ward_columns):
                message = "these cells are merged. Unmerge them, and give each row its own value."
                yield Problem(f"{self.grid.title}!{span.address()}", message)

    def records(self) -> Iterator[tuple[int, Row]]:
        """The body without totals rows and repeats of the header."""
        for number, row in self.body.items():
            labels = [row.get(column) for column in self._name_columns]
            is_nameless = labels.count(None) == len(labels)
            if not (self._adds_up(number) if is_nameless else self._is_total(labels) or self._is_header(row)):
                yield number, row

    def _is_header(self, row: Row) -> bool:
        """Whether a table was pasted in with its header. Each heading must stand in our column for it."""
        header = self.grid.rows[self.header_row]
        filled = [column for column in self.input_columns if column in row]
        return (
            all(isinstance(row[column], str) for column in filled)
            and not {*self._name_columns, *self.ward_columns}.issuperset(filled)
            and all(fold(str(row[column])) == fold(str(header.get(column))) for column in filled)
        )

    def _is_total(self, labels: list[Cell]) -> bool:
        first, *rest = labels
        others = [each for each in rest if each is not None]
        if first is None:
            return len(others) == 1 and isinstance(others[0], str) and is_total_label(others[0])
        # A patient type may be called "Knee total", but its rows then name a sub type.
        may_be_subtotal = self.sheet is WARDS or (bool(rest) and not others)
        return isinstance(first, str) and (
            is_total_label(first) or (may_be_subtotal and is_subtotal_label(first))
        )

    def _adds_up(self, number: int) -> bool:
        """Whether a last row without a name only sums a column of several rows above it."""
        if number != next(reversed(self.body)) or len(self.body) < 3:
            return False
        for column in self.columns.values():
            cell = self.body[number].get(column)
            above = sum(_number(row.get(column)) for at, row in self.body.items() if at != number)
            if cell == CellError(UNCALCULATED) or (
                above and math.isclose(_number(cell), above, rel_tol=1e-9)
            ):
                return True
        return False


def _number(cell: Cell) -> float:
    cell = cell.number if isinstance(cell, Shown) else cell
    return cell if isinstance(cell, int | float) and math.isfinite(cell) else 0.0


def find_table(sheet: InputSheet, grid: Grid, version: int = FORMAT_VERSION) -> FoundTable:
    header = find_header(sheet, grid, version)
    return FoundTable(
        sheet,
        grid,
        header.row,
        header.columns,
        header.ward_columns,
        header.total_column,
        header.problems,
        version,
    )
