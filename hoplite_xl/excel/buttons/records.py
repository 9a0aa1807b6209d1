"""Import Records: the first press proposes a mapping, and the second imports by it."""

from ...sheets.inputs.input_sheets import MAPPING, TIMETABLE
from ...sheets.inputs.mapping_sheet import mapping_layout, read_mapping_sheet
from ..hospital_book import HospitalBook
from ..open_book import shortened
from .project import take_over

_RECORDS = {"Records": "*.csv;*.txt;*.tsv;*.xlsx;*.xlsm;*.xlsb;*.xls;*.ods"}


def import_records(book: HospitalBook) -> None:
    from ... import records

    mapping = read_mapping_sheet(book.grids[MAPPING]) if MAPPING in book.grids else None
    path = book.excel.choose_file("Choose the records", _RECORDS)
    if mapping is None:
        layout = mapping_layout(records.propose_mapping(path))
        with book.excel.suspended():
            book.write(layout)
        book.show(layout.name)
        book.excel.tell(
            f"Nothing is imported yet. Check the proposal on {MAPPING.name}, then press Import Records again."
        )
        return
    imported = records.import_records(path, mapping)
    if TIMETABLE.name not in book.description.known_sheets:
        imported = imported.without_timetable()
    book.require_sheets_for(imported.scenario)
    found = shortened(imported.report.brief.first_part, 700)
    book.excel.confirm_new_hospital(f"{found}\n\nUse this as the hospital?")
    after = take_over(book, imported.scenario)
    layout = after.layout(imported)
    after.publish([layout])
    after.show(layout.name)
