"""A sheet's cells, as they stand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...reading.values import Cell, CellError, Shown
from ...scenario.words import tidy
from ..layout import Span, column_letters

Row = dict[int, Cell]


@dataclass
class Grid:
    """The cells that hold something, by row and column, in order and counted from 1."""

    title: str
    rows: dict[int, Row]
    merges: list[Span] = field(default_factory=list)

    @classmethod
    def of(cls, title: str, rows: Iterable[Sequence[Cell]]) -> "Grid":
        found = ({at: cell for at, cell in enumerate(row, 1) if not is_blank(cell)} for row in rows)
        return cls(title, {number: row for number, row in enumerate(found, 1) if row})

    def place(self, row: int, column: int) -> str:
        return f"{self.title}!{column_letters(column)}{row}"


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def plain(cell: Cell) -> str | float | bool | None:
    return cell.number if isinstance(cell, Shown) else None if isinstance(cell, CellError) else cell
