"""Edits to the input sheets: all of them or, if Excel refuses part of the way through, none."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..analyses.result import Value
from ..reading.runs import runs
from ..reading.values import CellError
from ..scenario import OutputError
from ..sheets.inputs.edits import SheetEdit
from ..sheets.inputs.grids import Grid, plain
from ..sheets.layout import Span
from .description import InputBlock
from .open_book import OpenBook, Step, as_text
from .writing import formula_steps, style_steps


class SheetBeforeEdit(NamedTuple):
    block: InputBlock
    grid: Grid


def write_edits(book: OpenBook, edits: Sequence[SheetEdit], found: Mapping[str, SheetBeforeEdit]) -> None:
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
    before: list[Step] = [("sheet", edit.title), *style_steps(edit.styles)]
    after: list[Step] = [("sheet", edit.title)]
    whole = {}
    for column in edit.columns:
        values = sorted(column.values.items())
        if len(values) > max(1, column.span.bottom - column.span.top):
            whole[column.span] = [as_text(value) for _, value in values]
            # xlwings writes a blank as "", which a cell that is formatted as text would keep.
            blanks = runs(row for row, value in values if value is None)
            after += (
                ("blank", Span(top, column.column, end, column.column).address()) for top, end in blanks
            )
        else:  # the cells in between are the user's, and writing them again could alter them
            after += (_entry(Span.cell(row, column.column), value) for row, value in values)
    for top, bottom in sorted({(span.top, span.bottom) for span in whole}):
        for left, right in runs(sorted(span.left for span in whole if span[::2] == (top, bottom))):
            columns = (whole[Span(top, at, bottom, at)] for at in range(left, right + 1))
            book.write(edit.title, top, left, [list(row) for row in zip(*columns, strict=True)], before)
            before = []
    book.arrange([*before, *after, *formula_steps(edit.formulas), *([("unhide",)] if edit.unhide else [])])


def _entry(cell: Span, value: Value) -> Step:
    if value is None or value == "":
        return "blank", cell.address()
    if isinstance(value, bool):
        return "formula", cell.address(), str(value).upper()
    if isinstance(value, str):
        return "text", cell.address(), value
    return "number", cell.address(), repr(float(value))


def formulas_under(book: OpenBook, grid: Grid, edit: SheetEdit) -> dict[tuple[int, int], str]:
    """By row and column, the formulas and error values that this edit would replace."""
    places = [(row, column.column) for column in edit.columns for row in column.values]
    if not places:
        return {}
    rows, columns = zip(*places, strict=True)
    span = Span(min(rows), min(columns), max(rows), max(columns))
    block, found = book.formulas(grid.title, span), {}
    for row, column in places:
        typed, cell = str(block[row - span.top][column - span.left]), grid.rows.get(row, {}).get(column)
        if isinstance(cell, CellError) or (typed.startswith("=") and typed != cell):
            found[row, column] = typed
    return found


def _undo(book: OpenBook, edit: SheetEdit, before: SheetBeforeEdit) -> Iterator[Step]:
    """With the number formats, as 0.43 means another share once it is no longer shown as 43%."""
    yield "sheet", edit.title
    formulas = formulas_under(book, before.grid, edit)
    for column in edit.columns:
        codes = before.block.format_codes(column.column)
        for row in column.values:
            cell, formula = Span.cell(row, column.column), formulas.get((row, column.column))
            value = plain(before.grid.rows.get(row, {}).get(column.column))
            if formula or not isinstance(value, str | None):
                yield "format", cell.address(), "General"
            yield ("formula", cell.address(), formula) if formula else _entry(cell, value)
            if row in codes:
                yield "format", cell.address(), codes[row]


def _put_back(book: OpenBook, scripts: Sequence[Sequence[Step]], cause: Exception) -> None:
    try:
        for steps in scripts:
            book.arrange(steps)
    except Exception:
        raise OutputError(
            "Excel stopped part of the way through, and the inputs could not be put back: they may be a "
            f"mixture of old and new. Close the workbook without saving or, if AutoSave is on, go back under "
            f"File > Info > Version History. The cause: {cause}"
        ) from None
