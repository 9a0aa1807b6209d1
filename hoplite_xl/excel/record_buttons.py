"""Import Records: the first press proposes a mapping, and the second imports by it."""

from ..sheets.inputs.input_sheets import MAPPING
from ..sheets.inputs.mapping_sheet import mapping_layout, read_mapping_sheet
from .desk import Desk
from .project_buttons import REPLACE, take_over


def import_records(desk: Desk) -> None:
    from .. import records

    mapping = read_mapping_sheet(desk.grids[MAPPING]) if MAPPING in desk.grids else None
    path = desk.book.choose_file("Choose the records", {"Records": "*.csv;*.txt;*.tsv;*.xlsx"})
    if mapping is None:
        layout = mapping_layout(records.propose_mapping(path))
        with desk.book.suspended():
            desk.write(layout)
        desk.show(layout.name)
        desk.book.tell(
            f"Nothing is imported yet. Check the proposal on {MAPPING.name}, then press Import Records again."
        )
        return
    imported = records.import_records(path, mapping)
    desk.book.confirm(f"{imported.headline}\n\nUse this as the hospital? {REPLACE}")
    after = take_over(desk, imported.scenario)
    layout = after.layout(imported)
    after.publish([layout])
    after.show(layout.name)
