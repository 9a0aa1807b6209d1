"""Builds HOPLITE.xlsm from its text sources: `python workbook/build.py`."""

from pathlib import Path

import hoplite_xl
from hoplite_xl.sheets.book import book_of
from hoplite_xl.sheets.start import START
from hoplite_xl.workbook.writer import workbook_bytes

FOLDER = Path(__file__).parent
# The other result sheets appear when their buttons are first pressed.
RESULTS = ("Overview", "Capacity 1", "Capacity 2", "Bottlenecks")


def build(path: Path) -> None:
    hospital = hoplite_xl.load(FOLDER.parent / "scenarios" / "scenario_1")
    # Nobody has asked this workbook anything yet, so it begins with Start.
    layouts = sorted(book_of(hospital, RESULTS, macros=True).layouts, key=lambda each: each.name != START)
    path.write_bytes(workbook_bytes(layouts, macros=True))


if __name__ == "__main__":
    build(FOLDER / "HOPLITE.xlsm")
