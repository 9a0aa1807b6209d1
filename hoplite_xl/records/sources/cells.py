"""What a CSV and a spreadsheet both give: rows of cells, before anything is known of what they mean."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ...reading.values import DecimalMark
from ..arrays import Cells, Mask, Names

Progress = Callable[[float], object]

LONGEST_RAW_CELL = 256


class WantedColumns(NamedTuple):
    """Columns by position. Ids and dates are `raw`: they differ from row to row, so they stay UTF-8 bytes.

    `sums` are amounts to be added up, so a merged cell counts once and not on each of its rows.
    `are_spare` if no setting names them, so that a fault in them is no reason to refuse the file.
    """

    names: set[int]
    raw: set[int]
    numbers: set[int]
    sums: set[int]
    are_spare: bool = False

    @property
    def positions(self) -> set[int]:
        return self.names | self.raw | self.numbers

    def apart_from_names(self) -> "WantedColumns":
        return self._replace(raw=self.raw - self.names, numbers=self.numbers - self.names)


class CellColumns(NamedTuple):
    """The rows under a header. A column of numbers has NaN for a blank, and text where it has no number."""

    names: dict[int, Names]
    columns: dict[int, Cells]
    too_wide: Mask
    filled_elsewhere: Mask
    notes: list[str]


class Source(Protocol):
    name: str
    sample: list[list[str]]
    usual_mark: DecimalMark

    def read(self, header: int, wanted: WantedColumns, mark: DecimalMark, done: Progress) -> CellColumns:
        """These columns of the rows after `sample[header]`."""
