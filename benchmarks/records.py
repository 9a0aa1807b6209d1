"""A million synthetic rows: the import's time beside pandas.read_csv, and its peak memory.

A tenth as many in a .xlsx, beside python-calamine's reading.

Run alone with `python -m benchmarks.records [ROWS]`.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from python_calamine import load_workbook

from benchmarks.measuring import Line, best_runs, best_times, is_quick
from hoplite_xl.records import RecordMapping, import_records

ROWS = 1_000_000
MOST_TIMES_READ_CSV = 3
MOST_TIMES_CALAMINE = 2
MOST_GIGABYTES = 2
_REPEATS = 5
_STAYS_IN_AN_EPISODE = 3
_YEAR = np.datetime64("2025-01-01T00:00:00")

_NAMES = {"episode": "episode", "type": "specialty", "sub_type": "drg", "ward": "unit"}
_EPISODES = RecordMapping(
    one_row_per="episode",
    start="start",
    end="end",
    theatre_start="theatre_start",
    theatre_end="theatre_end",
    icu_time="icu_hours",
    icu_time_in="hours",
    revenue="revenue",
    **_NAMES,
)
_STAYS = RecordMapping(
    one_row_per="stay", start="start", end="end", icu_units=("ICU",), theatre_units=("Theatre",), **_NAMES
)

# A process of its own, as making the records takes more memory than importing them.
_PEAK = """
import sys
from benchmarks.measuring import peak_gigabytes
from hoplite_xl.records import import_records
import_records(*sys.argv[1:])
print(peak_gigabytes())
"""


def _patients(count: int, random: np.random.Generator) -> pd.DataFrame:
    drg = random.integers(0, 338, count)
    return pd.DataFrame(
        {
            "episode": [f"E{number:08}" for number in random.permutation(count).tolist()],
            "specialty": np.array([f"Specialty {n % 21}" for n in range(338)])[drg],
            "drg": np.array([f"DRG {n}" for n in range(338)])[drg],
            "unit": np.array([f"Ward {n}" for n in range(24)])[drg % 21 + random.integers(0, 3, count)],
            "start": _YEAR + random.integers(0, 365 * 86_400, count),
        }
    )


def _seconds(random: np.random.Generator, mean_hours: float, count: int) -> np.ndarray:
    return random.gamma(2, mean_hours * 1800, count).astype("timedelta64[s]") + 60


def synthetic_episodes(rows: int, random: np.random.Generator) -> pd.DataFrame:
    frame = _patients(rows, random)
    icu_hours = np.where(random.random(rows) < 0.1, random.integers(1, 96, rows), 0)
    frame["theatre_start"] = frame["start"] + _seconds(random, 6, rows)
    frame["theatre_end"] = frame["theatre_start"] + _seconds(random, 2, rows)
    frame["end"] = frame["theatre_end"] + icu_hours.astype("timedelta64[h]") + _seconds(random, 90, rows)
    return frame.assign(icu_hours=icu_hours, revenue=random.gamma(4, 2000, rows).round(2))


def synthetic_stays(rows: int, random: np.random.Generator) -> pd.DataFrame:
    """Theatre, ICU and a ward for each episode, with the rows shuffled."""
    count = -(-rows // _STAYS_IN_AN_EPISODE)
    patients = _patients(count, random)
    stays, start = [], patients["start"]
    for unit, mean_hours in (("Theatre", 2), ("ICU", 20), (patients["unit"], 90)):
        stays.append(patients.assign(unit=unit, start=start, end=start + _seconds(random, mean_hours, count)))
        start = stays[-1]["end"]
    return pd.concat(stays).iloc[random.permutation(rows)]


def _measure_shape(frame: pd.DataFrame, mapping: RecordMapping, folder: Path) -> list[Line]:
    records, mapping_file = folder / "synthetic.csv", folder / "synthetic.toml"
    frame.to_csv(records, index=False)
    mapping_file.write_text(mapping.to_toml(), encoding="utf-8")
    dates = list(frame.select_dtypes("datetime").columns)

    def import_all() -> None:
        if import_records(records, mapping).rows_used != len(frame):
            raise RuntimeError("the import rejected sound rows, so its time means nothing")

    reading, importing = best_times(_REPEATS, lambda: pd.read_csv(records, parse_dates=dates), import_all)
    what = f"Import of {len(frame):,} synthetic rows, one per {mapping.one_row_per}"
    ratio = importing / reading
    goal = f"at most {MOST_TIMES_READ_CSV} times pandas.read_csv with dates parsed"
    found = [
        (f"{what} ({importing:.1f} s against {reading:.1f} s)", ratio, goal, ratio <= MOST_TIMES_READ_CSV)
    ]
    if sys.platform != "win32":  # Windows has no `resource` module
        command = [sys.executable, "-c", _PEAK, str(records), str(mapping_file)]
        peak = float(subprocess.check_output(command, cwd=Path(__file__).parents[1]))
        found.append(
            (f"{what}: peak memory in GB", peak, f"under {MOST_GIGABYTES} GB", peak < MOST_GIGABYTES)
        )
    return found


def _measure_spreadsheet(frame: pd.DataFrame, folder: Path) -> Line:
    records = folder / "synthetic.xlsx"
    frame.to_excel(records, index=False)
    (reading, _), (importing, imported) = best_runs(
        _REPEATS,
        lambda: len(load_workbook(records).get_sheet_by_index(0).to_python()),
        lambda: import_records(records, _EPISODES),
    )
    if imported.rows_used != len(frame):
        raise RuntimeError("the import rejected sound rows, so its time means nothing")
    what = f"Import of {len(frame):,} synthetic rows in a .xlsx ({importing:.1f} s against {reading:.1f} s)"
    ratio = importing / reading
    return what, ratio, f"at most {MOST_TIMES_CALAMINE} times python-calamine", ratio <= MOST_TIMES_CALAMINE


def measure(rows: int = ROWS) -> list[Line]:
    """What was measured, the figure, the goal in words, and whether it is met."""
    random = np.random.default_rng(5)
    with tempfile.TemporaryDirectory() as folder:
        if is_quick():  # at the full size, as with fewer rows the ratio is mostly that of the fixed costs
            return _measure_shape(synthetic_episodes(rows, random), _EPISODES, Path(folder))
        found = [
            line
            for make, mapping in ((synthetic_episodes, _EPISODES), (synthetic_stays, _STAYS))
            for line in _measure_shape(make(rows, random), mapping, Path(folder))
        ]
        return [*found, _measure_spreadsheet(synthetic_episodes(rows // 10, random), Path(folder))]


if __name__ == "__main__":
    for what, figure, goal, met in measure(*map(int, sys.argv[1:2])):
        print(f"{what}: {figure:.2f}. Goal: {goal}. {'Met' if met else 'MISSED'}.")
