"""Edits to the input sheets: all of them or, if Excel refuses part of the way through, none."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..analyses.result import Value
from ..reading.runs import runs
from ..reading.values import CellError
from ..scenario import OutputError
from ..sheets.freshness import plain
from ..sheets.inputs.edits import ColumnEdit, SheetEdit
from ..sheets.inputs.grids import Grid
from ..sheets.layout import Span
from .description import InputBlock
from .open_book import OpenBook, Step, as_text
from .writing import formula_steps, style_steps


class Found(NamedTuple):
    """An input sheet as it was before the edit."""

    block: InputBlock
    grid: Grid


def write_edits(book: OpenBook, edits: Sequence[SheetEdit], found: Mapping[str, Found]) -> None:
    for edit in edits:
        book.arrange([("sheet", edit.title), ("ready",)])
    undoing = [list(_undo(book, edit, found[edit.title])) for edit in edits]
    for done, edit in enumerate(edits, 1):
        try:
            _write(book, edit)
        except Exception as error:
            _put_back(book, undoing[:done], error)
            raise
    book.has_new_inputs |= bool(edits)


def _write(book: OpenBook, edit: SheetEdit) -> None:
    # Styles first: a cell that is formatted as text would keep a number as text.
    book.arrange([("sheet", edit.title), *style_steps(edit.styles)])
    steps: list[Step] = [("sheet", edit.title)]
    for column in edit.columns:
        values = sorted(column.values.items())
        if len(values) > column.span.bottom - column.span.top:
            book.write(edit.title, column.span.top, column.column, [[as_text(value)] for _, value in values])
            # xlwings writes a blank as "", which a cell that is formatted as text would keep.
            blanks = runs(row for row, value in values if value is None)
            steps += (
                ("blank", Span(top, column.column, end, column.column).address()) for top, end in blanks
            )
        else:  # the cells in between are the user's, and writing them again could alter them
            steps += (_entry(Span.cell(row, column.column), value) for row, value in values)
    book.arrange([*steps, *formula_steps(edit.formulas), *([("unhide",)] if edit.unhide else [])])


def _entry(cell: Span, value: Value) -> Step:
    if value is None or value == "":
        return "blank", cell.address()
    if isinstance(value, bool):
        return "formula", cell.address(), str(value).upper()
    if isinstance(value, str):
        return "text", cell.address(), value
    return "number", cell.address(), repr(float(value))


def formulas_under(book: OpenBook, grid: Grid, edit: ColumnEdit) -> dict[int, str]:
    """By row, the formulas and error values that this edit would replace."""
    found = {}
    for row, typed in enumerate(book.formulas(grid.title, edit.span), edit.span.top):
        cell = grid.rows.get(row, {}).get(edit.column)
        if row in edit.values and (isinstance(cell, CellError) or (typed.startswith("=") and typed != cell)):
            found[row] = typed
    return found


def _undo(book: OpenBook, edit: SheetEdit, before: Found) -> Iterator[Step]:
    """With the number formats, as 0.43 means another share once it is no longer shown as 43%."""
    yield "sheet", edit.title
    for column in edit.columns:
        formulas, codes = formulas_under(book, before.grid, column), before.block.format_codes(column.column)
        for row in column.values:
            cell, value = (
                Span.cell(row, column.column),
                plain(before.grid.rows.get(row, {}).get(column.column)),
            )
            if row in formulas or not isinstance(value, str | None):
                yield "format", cell.address(), "General"
            yield ("formula", cell.address(), formulas[row]) if row in formulas else _entry(cell, value)
            if row in codes:
                yield "format", cell.address(), codes[row]


def _put_back(book: OpenBook, scripts: Sequence[Sequence[Step]], cause: Exception) -> None:
    try:
        for steps in scripts:
            book.arrange(steps)
    except Exception:
        raise OutputError(
            "Excel stopped part of the way through, and the inputs could not be put back: they may be a "
            f"mixture of old and new. Close the workbook without saving. The cause: {cause}"
        ) from None
