"""The two functions that read records. Each loads pandas only when it is called."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

from .mapping.model import RecordMapping
from .mapping.reader import read_mapping
from .report import Imported

AnyPath = str | PathLike[str]


def import_records(
    records: AnyPath,
    mapping: AnyPath | RecordMapping,
    *,
    second: AnyPath | None = None,
    theatres: int | None = None,
    icu_beds: int | None = None,
    beds: Mapping[str, int] | None = None,
    progress: Callable[[float], object] | None = None,
) -> Imported:
    """Build a scenario from a CSV or a spreadsheet, with a report that accounts for every row.

    `second` replaces the path of the mapping's second table. `theatres`, `icu_beds` and `beds`
    (by ward) replace the mapping's numbers. `progress` is called with the fraction done.
    """
    from .importer import run_import

    return run_import(
        Path(records),
        mapping if isinstance(mapping, RecordMapping) else read_mapping(mapping),
        None if second is None else Path(second),
        {"theatres": theatres, "icu_beds": icu_beds, "beds": beds},
        progress or (lambda fraction: None),
    )


def propose_mapping(records: AnyPath, *, code_page: str | None = None) -> RecordMapping:
    """A mapping for a person to check. What the file does not settle is blank, or among its `guesses`."""
    from .proposal.proposer import proposal_for

    return proposal_for(Path(records), code_page)
