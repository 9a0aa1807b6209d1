"""Whole processes: how soon a command answers, and what a second core gives a batch."""

import compileall
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import hoplite_xl
from benchmarks.measuring import Line, best_times, hospital_at, is_quick
from hoplite_xl.files.examples import EXAMPLES

HOPLITE = [sys.executable, "-m", "hoplite_xl"]
IMPORTS = [sys.executable, "-c", "import pandas, pulp, openpyxl"]
WORKBOOKS = 100
_REPEATS, _WORKBOOK_REPEATS, _BATCH_REPEATS = 9, 5, 3


def _run(*command: str) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def _answering(scenario: str) -> list[Line]:
    commands = (IMPORTS, [*HOPLITE, "capacity", scenario, "--json"], [*HOPLITE, "--help"])
    imports, capacity, help = best_times(_REPEATS, *(partial(_run, *each) for each in commands))
    baseline = f"against importing pandas, PuLP and openpyxl ({imports:.2f} s)"
    return [
        (
            f"`hoplite capacity --json` at 1x, {baseline}",
            capacity / imports,
            "at most 1",
            capacity <= imports,
        ),
        (f"`hoplite --help`, {baseline}", help / imports, "under 0.5", help < imports / 2),
    ]


def _whole_workbook(folder: Path) -> Line:
    write = [*HOPLITE, "workbook", str(EXAMPLES["large"].path), "-o", str(folder / "large.xlsm"), "--force"]
    imports, writing = best_times(_WORKBOOK_REPEATS, partial(_run, *IMPORTS), partial(_run, *write))
    what = f"`hoplite workbook` for the large hospital, against the same imports ({imports:.2f} s)"
    return what, writing / imports, "at most 5", writing <= 5 * imports


def _batch(scenario: str, folder: Path) -> Line:
    table = folder / "variations.csv"
    table.write_text("Name,Stay\n" + "".join(f"plan {n},{50 + n}\n" for n in range(WORKBOOKS)))
    batch = [*HOPLITE, "batch", scenario, str(table), "--results", "Capacity 1,Capacity 2"]

    def on_cores(jobs: str) -> None:
        _run(*batch, "-o", tempfile.mkdtemp(dir=folder), "--jobs", jobs)  # empty, so all is done anew

    one, two = best_times(_BATCH_REPEATS, partial(on_cores, "1"), partial(on_cores, "2"))
    what = f"A batch of {WORKBOOKS} at 1x, 2 cores against 1 ({one:.0f} s)"
    return what, one / two, "1.6 times faster", one / two >= 1.6


def measure() -> list[Line]:
    # As pip does when it installs. The baseline's libraries have their bytecode too.
    compileall.compile_dir(Path(hoplite_xl.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scenario = str(folder / "hospital")
        hoplite_xl.export(hospital_at(1), scenario)
        rows = [*_answering(scenario), _whole_workbook(folder)]
        return rows if is_quick() else [*rows, _batch(scenario, folder)]
