"""Importing without macros. Each step writes a new workbook, and none holds a row of the records."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..records import DateOrderError, Imported, RecordMapping, import_records, propose_mapping
from ..records.mapping.filters import equal_to
from ..records.mapping.model import OpenColumnError
from ..records.mapping.settings import DATE_ORDERS
from ..scenario import Scenario
from ..scenario.words import quoted
from ..storage import TABLE_SUFFIXES, load
from .saved_files import read_saved, show, write_beside
from .screen import PROGRAM, Outcome, Say, Screen

_MOST_BUTTONS = 8
_ADD_ALL = "All of them, added up"


def propose(screen: Screen, records: Path) -> None:
    from ..sheets.inputs.mapping_sheet import mapping_layout
    from ..workbook.writer import workbook_bytes

    (mapping,) = read_saved(screen, [records], propose_mapping)
    purpose = (
        f"How to read {records.name}. Nothing is imported yet. Check each yellow cell, save this workbook, "
        f"and drop its file on {PROGRAM}."
    )
    data = workbook_bytes([mapping_layout(mapping, purpose)], macros=False)
    show(screen, write_beside(records, "mapping", data, [records]))


def import_by(screen: Screen, workbook: Path, dropped: Path | None) -> None:
    from ..workbook.reader import read_mapping_workbook

    (mapping,) = read_saved(screen, [workbook], read_mapping_workbook)
    mapping.require_complete()
    records = (
        dropped or _records_of(workbook) or screen.file_to_read(f"Choose the records for {workbook.name}")
    )

    def run(mapping: RecordMapping, say: Say) -> tuple[Imported, bytes]:
        imported = import_records(
            records, mapping, progress=lambda done: say(f"Importing {records.name}: {done:.0%}")
        )
        return imported, _workbook(imported.scenario, [imported])

    imported, data = _asking(screen, mapping, run)
    written = write_beside(records, "hospital", data, [records, workbook])
    screen.tell(
        f"{imported.report.brief.first_part}\n\nThe hospital is in {written.name}, which opens next. Read "
        f"its Import Report, fill in any blanks on Hospital and Wards, save it, and drop it on {PROGRAM}."
    )
    show(screen, written)


def _records_of(workbook: Path) -> Path | None:
    """The one table beside it that it is named after."""
    stem = re.sub(r" mapping( \d+)?$", "", workbook.stem)
    beside = (workbook.with_name(stem + suffix) for suffix in TABLE_SUFFIXES)
    found = [path for path in beside if path != workbook and path.is_file()]
    return found[0] if len(found) == 1 else None


def load_waits(screen: Screen, tables: Sequence[Path], dropped: Path | None) -> None:
    from ..records.waits.loading import with_waits

    hospital = dropped or screen.file_to_read(
        f"Choose the hospital that the waits in {tables[0].name} are for"
    )
    (scenario,) = read_saved(screen, [hospital], partial(load, unfinished=True))

    def run(mapping: RecordMapping, say: Say) -> tuple[Scenario, bytes]:
        say(f"Reading {tables[0].name}")
        loaded = with_waits(scenario, tables, mapping)
        return loaded, _workbook(loaded, [])

    loaded, data = _asking(screen, RecordMapping(), run)
    written = write_beside(hospital, "with waits", data, [hospital, *tables])
    onward = (
        f"{written.name}, which opens next, has the inputs of {hospital.name} with these waits. Go on with "
        f"that one, and drop it on {PROGRAM}."
    )
    screen.tell("\n\n".join([loaded.notes, *loaded.origin.notes, onward]))
    show(screen, written)


def _asking(screen: Screen, mapping: RecordMapping, run: Callable[[RecordMapping, Say], Outcome]) -> Outcome:
    """What the table leaves open is asked, and the answer goes into the mapping for another try."""
    while True:
        try:
            return screen.working(partial(run, mapping))
        except DateOrderError as error:
            if mapping.date_order:
                raise
            mapping = replace(mapping, date_order=screen.choose(str(error), DATE_ORDERS))
        except OpenColumnError as error:
            is_few = len(error.labels) <= _MOST_BUTTONS
            choices = {f"Only {label}": label for label in error.labels if is_few}
            choices |= {_ADD_ALL: "*"} if error.may_add else {}
            if not (choices and error.header):
                raise
            asked = (
                f"Rows of one specialty differ in {quoted(error.header)}. Which are patients who wait here?"
            )
            answer = screen.choose(asked if is_few else str(error), list(choices))
            mapping = replace(mapping, keep=(*mapping.keep, equal_to(error.header, choices[answer])))


def _workbook(scenario: Scenario, results: list[Imported]) -> bytes:
    from ..sheets.book import book_of
    from ..workbook.writer import workbook_bytes

    book = book_of(scenario, results, macros=False)
    return workbook_bytes(book.layouts, macros=False, opens_on=book.opens_on)
