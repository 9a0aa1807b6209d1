"""Builds HOPLITE.xlsm from its text sources: `python workbook/build.py`."""

from pathlib import Path

import hoplite_xl

FOLDER = Path(__file__).parent
# The other result sheets appear when their buttons are first pressed.
RESULTS = ("Overview", "Capacity 1", "Capacity 2", "Bottlenecks")


def build(path: Path) -> None:
    hospital = hoplite_xl.load(FOLDER.parent / "scenarios" / "scenario_1")
    hoplite_xl.write_workbook(hospital, path, results=RESULTS, force=True)


if __name__ == "__main__":
    build(FOLDER / "HOPLITE.xlsm")
