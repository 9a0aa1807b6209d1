"""What the workbook's VBA says about its sheets, and Excel's raw values as grids."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..reading.text import refusal
from ..reading.values import Cell, CellError, Shown, shown_form
from ..scenario import HopliteError
from ..sheets.inputs.grids import Grid
from ..sheets.inputs.input_sheets import INPUT_SHEETS, MAPPING, InputSheet
from ..sheets.layout import Span
from . import older_workbooks

# Past this, the VBA passes no values either.
MOST_CELLS = 10_000_000

UNNAMED_ERROR = CellError("#ERROR")  # a Mac does not say which

_SHEETS = {sheet.name: sheet for sheet in (*INPUT_SHEETS, MAPPING)}
# COM hands over an error as an integer, and the number in a cell as a float.
_FIRST_ERROR = -2146826288
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


@dataclass
class InputBlock:
    """`sheet` is None for an input sheet that only a newer HOPLITE knows. Only a Mac lists `errors`."""

    sheet: InputSheet | None
    title: str
    span: Span
    formats: list[tuple[Span, str]] = field(default_factory=list)
    errors: set[tuple[int, int]] = field(default_factory=set)

    def format_codes(self, column: int) -> dict[int, str]:
        """By row, for the numbers in this column that are not in the General format."""
        found = ((span, code) for span, code in self.formats if span.left == column)
        return {row: code for span, code in found for row in range(span.top, span.bottom + 1)}

    def require_small(self) -> None:
        if self.span.bottom * self.span.right > MOST_CELLS:
            message = (
                f"its entries reach over more than {MOST_CELLS:,} cells. Clear those far from the table."
            )
            raise refusal(f"{self.title}!{self.span.address()}", message)

    def grid(self, values: Sequence[Sequence[Any]]) -> Grid:
        grid = Grid.of(self.title, ([cell_of(value) for value in row] for row in values))
        for span, code in self.formats:
            form = shown_form(code)
            for number in range(span.top, span.bottom + 1) if form else ():
                row = grid.rows.get(number, {})
                if form and isinstance(cell := row.get(span.left), float):
                    row[span.left] = Shown(cell, form)
        return grid


@dataclass
class Description:
    """`sheets` says of each title, in lower case, whether that sheet is a result of ours.

    A saved workbook knows only the input sheets and the styles of its day. Release 1's does not list them.
    """

    inputs: list[InputBlock] = field(default_factory=list)
    sheets: dict[str, bool] = field(default_factory=dict)
    active_title: str = ""
    active_row: int = 0
    release: int = 1
    known_sheets: Sequence[str] = older_workbooks.RELEASE_1_SHEETS
    known_styles: Sequence[str] = older_workbooks.RELEASE_1_STYLES

    @classmethod
    def of(cls, text: str) -> "Description":
        found = cls()
        for line in text.replace("\r", "\n").split("\n"):
            match line.split("\t", 4):
                case ["input", name, title, rows, columns]:
                    found.inputs.append(
                        InputBlock(_SHEETS.get(name), title, Span(1, 1, int(rows), int(columns)))
                    )
                case ["format", column, top, bottom, code]:
                    found.inputs[-1].formats.append(
                        (Span(int(top), int(column), int(bottom), int(column)), code)
                    )
                case ["error", row, column]:
                    found.inputs[-1].errors.add((int(row), int(column)))
                case ["sheet", title, is_result]:
                    found.sheets[title.lower()] = is_result == "1"
                case ["active", title, row]:
                    found.active_title, found.active_row = title, int(row)
                case ["knows", sheets, styles]:
                    found.release = max(found.release, 2)
                    found.known_sheets, found.known_styles = sheets.split("|"), styles.split("|")
                case ["release", number]:
                    found.release = int(number)
                case ["failed", reason]:
                    raise HopliteError(f"Excel could not describe its sheets: {reason}")
        return found

    @property
    def is_release_1(self) -> bool:
        return self.release == 1

    def has_result(self, title: str) -> bool:
        return self.sheets.get(title.lower(), False)


def cell_of(value: Any) -> Cell:
    if value is None or isinstance(value, str | bool | float):
        return value
    if isinstance(value, int) and 0 <= value - _FIRST_ERROR < 100:
        return CellError(_ERRORS.get(value - _FIRST_ERROR, "#ERROR"))
    return float(value) if isinstance(value, int) else UNNAMED_ERROR
