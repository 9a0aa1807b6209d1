"""Which of the columns and options that a new workbook folds away must be in view."""

from collections.abc import Iterator

from ...reading.runs import runs
from ..layout import column_letters
from .input_sheets import FORMAT, OPTIONS
from .layouts import is_usual_option
from .reader import setting_rows
from .tables import FoundTable


def lines_in_use(table: FoundTable) -> Iterator[str]:
    """Whole columns such as "C:D" that hold values, or whole rows such as "7:7" whose options are changed."""
    if not table.columns:
        return
    if table.sheet is OPTIONS:
        for number, _, option in setting_rows(table):
            value = table.body[number].get(table.columns["value"])
            if option and option is not FORMAT and value is not None and not is_usual_option(option, value):
                yield f"{number}:{number}"
    elif not table.sheet.groups:
        used = {column for row in table.body.values() for column in row}
        yield from whole_columns([column for column in table.input_columns if column in used])


def whole_columns(columns: list[int]) -> list[str]:
    return [f"{column_letters(left)}:{column_letters(right)}" for left, right in runs(columns)]
