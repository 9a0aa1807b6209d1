"""The Import Mapping sheet: a mapping of records as rows of settings."""

from dataclasses import replace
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


_MORE = "More settings, which few tables need"
_TO_OPEN = "If they are folded away, press + in the left margin."


def mapping_layout(mapping: "RecordMapping", purpose: str = MAPPING.purpose) -> Layout:
    from ...records import mapping_rows

    layout, row = settings_frame(replace(MAPPING, purpose=purpose)), HEADER_ROW
    rows, lacking = {each[0]: each for each in mapping_rows(mapping)}, dict(mapping.lacking)
    first, *others = mapping.sections().items()
    for heading, keys in (first, (_MORE, []), *others):
        layout.write(row := row + 1, 1, heading, "section")
        layout.heights[row] = 26
        if heading == _MORE:
            layout.write(row, 3, _TO_OPEN, "aside")
            last_in_view = row
        for key in keys:
            _, value, note = rows[key]
            is_open = key in lacking and key not in mapping.guesses
            note = "FILL IN: " * is_open + note
            layout.put(row := row + 1, 1, [[key, value, note]])
            setting_styles(layout, row, "input text")
            if is_open or key in mapping.guesses:
                layout.paragraph(Span.cell(row, 3), note, "warning")
    layout.row_groups.append((range(last_in_view + 1, row + 1), True))
    return layout


def read_mapping_sheet(grid: Grid) -> "RecordMapping":
    from ...records import mapping_from_rows
    from ...records.mapping.settings import FIRST_SECTION, SETTING_GROUPS

    table, draft = find_table(MAPPING, grid), Draft(grid.title)
    if table.problems:
        raise InputError(table.problems)
    rows = []
    for number, row in table.body.items():
        cells = [
            (row.get(at), grid.place(number, at)) for at in (table.columns["setting"], table.columns["value"])
        ]
        setting, value = (draft.value(cell, VALUE, place, None) or "" for cell, place in cells)
        if value or setting not in (FIRST_SECTION, _MORE, *SETTING_GROUPS):
            rows.append((cells[1][1], setting, value))
    draft.stop_if_faulty()
    return mapping_from_rows(rows)
