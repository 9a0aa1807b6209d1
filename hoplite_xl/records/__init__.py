"""Episode records into a Scenario. pandas is loaded only when records are read."""

from .entry import import_records, propose_mapping
from .mapping.model import DateOrderError, RecordMapping
from .mapping.reader import mapping_from_rows, read_mapping
from .mapping.writer import mapping_rows
from .report import Imported

__all__ = [
    "DateOrderError",
    "Imported",
    "RecordMapping",
    "import_records",
    "mapping_from_rows",
    "mapping_rows",
    "propose_mapping",
    "read_mapping",
]
