"""What the files that were dropped on the program are, and so what is done with them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from ..scenario import HopliteError
from ..storage import TABLE_SUFFIXES, WORKBOOK_SUFFIXES
from .importing import import_by, load_waits, propose
from .results import make_results
from .saved_files import until_read
from .screen import PROGRAM, Screen

Kind = Literal["hospital", "mapping", "waits", "records"]


def take(screen: Screen, paths: Sequence[Path]) -> None:
    kinds = until_read(screen, lambda: [_kind_of(path) for path in paths])
    hospitals, mappings, waits, records = (
        [path for path, its in zip(paths, kinds, strict=True) if its == kind]
        for kind in ("hospital", "mapping", "waits", "records")
    )
    if len(hospitals) == len(paths):
        make_results(screen, hospitals)
    elif len(records) == len(paths) == 1:
        propose(screen, records[0])
    elif len(mappings) == 1 and len(paths) == 1 + len(records[:1]):
        import_by(screen, mappings[0], records[0] if records else None)
    elif waits and len(paths) == len(waits) + len(hospitals[:1]):
        load_waits(screen, waits, hospitals[0] if hospitals else None)
    else:
        raise HopliteError(
            f"These files do not go together. Drop on {PROGRAM} one file of records, or its mapping, or "
            "tables of waits with one hospital's workbook, or hospitals' workbooks alone."
        )


def _kind_of(path: Path) -> Kind:
    """What is none of the others is taken for a hospital, whose reader then says what is wrong with it."""
    if path.suffix.lower() not in TABLE_SUFFIXES:
        return "hospital"
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        from ..workbook.reader import kind_of_workbook

        if kind := kind_of_workbook(path):
            return kind
    from ..records.proposal.other_tables import is_waiting_list
    from ..records.sources.opening import open_source

    return "waits" if is_waiting_list(open_source(path, None, None)) else "records"
