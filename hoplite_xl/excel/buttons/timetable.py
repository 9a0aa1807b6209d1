"""Buttons that fill in the Timetable sheet."""

from ...scenario import Scenario
from ...sheets.inputs.input_sheets import TIMETABLE
from ..hospital_book import HospitalBook


def fill_timetable(book: HospitalBook) -> None:
    from ...analyses.the_week.timetable import with_timetable_of

    shared = book.answers.ask("share-sessions")
    _replace(book, with_timetable_of(shared), "the sessions of Share Sessions, spread evenly over the days")


def keep_timetable(book: HospitalBook) -> None:
    levelled = book.answers.ask("timetable")
    if levelled.moves:
        _replace(book, levelled.with_timetable(), "the one that Level Timetable gives for these inputs")
    else:
        book.excel.tell(f"Nothing was changed. {levelled.headline}")


def _replace(book: HospitalBook, changed: Scenario, what: str) -> None:
    book.require_sheets_for(changed)
    if any(each.timetable for each in book.scenario.types):
        book.excel.confirm(f"Replace the timetable with {what}? This cannot be undone.")
    after = book.replace_inputs(changed, [TIMETABLE])
    after.publish([])
    after.show(after.tables[TIMETABLE].grid.title)
