"""The Import Mapping sheet: a mapping of records as rows of settings."""

from typing import TYPE_CHECKING

from ...reading.draft import Draft
from ...scenario import InputError
from ..layout import Layout, Span
from .grids import Grid
from .input_sheets import MAPPING, VALUE
from .layouts import HEADER_ROW, setting_styles, settings_frame
from .tables import find_table

if TYPE_CHECKING:
    from ...records import RecordMapping


def mapping_layout(mapping: "RecordMapping") -> Layout:
    from ...records import mapping_rows

    layout, rows = settings_frame(MAPPING), mapping_rows(mapping)
    layout.put(HEADER_ROW + 1, 1, rows)
    for row, (key, _, _) in enumerate(rows, HEADER_ROW + 1):
        setting_styles(layout, row, "input text")
        if key in mapping.guesses:
            layout.style(Span.cell(row, 3), "warning")
    return layout


def read_mapping_sheet(grid: Grid) -> "RecordMapping":
    from ...records import mapping_from_rows

    table, draft = find_table(MAPPING, grid), Draft(grid.title)
    if table.problems:
        raise InputError(table.problems)
    rows = []
    for number, row in table.body.items():
        cells = [
            (row.get(at), grid.place(number, at)) for at in (table.columns["setting"], table.columns["value"])
        ]
        setting, value = (draft.value(cell, VALUE, place, None) or "" for cell, place in cells)
        rows.append((cells[1][1], setting, value))
    draft.stop_if_faulty()
    return mapping_from_rows(rows)
