"""Records on a sheet of a .xlsx."""

import re
import warnings
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from ...reading.text import refusal
from ...reading.values import UNCALCULATED, DecimalMark
from ...scenario.words import did_you_mean, fold, listed, quoted
from ..arrays import Cells, Names, distinct
from .cells import LONGEST_RAW_CELL, CellColumns, Progress, WantedColumns

_SAMPLE_ROWS = 2000
_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (?![^>]*t="str")[^>]*><f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')


class Spreadsheet:
    usual_mark: DecimalMark = None

    def __init__(self, path: Path, sheet: str | None) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):
                names, chosen, grid = _read_sheet(path, sheet)
        except Exception:  # a damaged workbook fails in many ways, deep inside the libraries
            raise refusal(
                path.name, "it cannot be read as a workbook. Save it again as .xlsx or CSV."
            ) from None
        if grid is None:
            advice = did_you_mean(sheet or "", names, f"Its sheets are {listed(names)}.")
            raise refusal(path.name, f"there is no sheet {quoted(sheet)}. {advice}")
        self.name = path.name if len(names) == 1 else f"{path.name} ({chosen})"
        self._grid = grid
        self.sample = [[_text(cell) for cell in row] for row in grid[:_SAMPLE_ROWS]]
        unread = f"Only the first sheet of {path.name}, {quoted(chosen)}, was read. Set sheet for another."
        self._notes = [unread] if len(names) > 1 and not sheet else []

    def read(self, header: int, wanted: WantedColumns, mark: DecimalMark, done: Progress) -> CellColumns:
        rows = self._grid[header + 1 :]
        uncalculated = (rows[:, sorted(set().union(*wanted))] == UNCALCULATED).any(axis=1)
        if uncalculated.any():
            place = f"{self.name}, row {header + 2 + uncalculated.argmax()}"
            raise refusal(place, "a formula has no stored value. Open the workbook in Excel and save it.")
        names = {
            n: Names(*distinct(np.array([_text(c) for c in rows[:, n]], dtype=object))) for n in wanted.names
        }
        columns = {
            n: np.array([_text(cell).encode()[:LONGEST_RAW_CELL] for cell in rows[:, n]], dtype="S")
            for n in wanted.raw
        }
        for n in wanted.numbers:
            cells = [c if type(c) in (int, float) and c == c else _text(c) for c in rows[:, n]]
            columns[n] = np.array(cells, dtype=object)
        done(1)
        return CellColumns(
            names, columns, np.zeros(len(rows), dtype=bool), (rows != "").any(axis=1), self._notes
        )


def _read_sheet(path: Path, sheet: str | None) -> tuple[list[str], str, Cells | None]:
    with pd.ExcelFile(path, engine="openpyxl") as book:
        names = [str(name) for name in book.sheet_names]
        chosen = next((name for name in names if not sheet or fold(name) == fold(sheet)), None)
        if chosen is None:
            return names, "", None
        grid = _grid(book, chosen)
    if _has_uncalculated_formulas(path):  # they read as blanks, which would count as no time
        with pd.ExcelFile(path, engine="openpyxl", engine_kwargs={"data_only": False}) as book:
            formulas = _grid(book, chosen)
        values, grid = grid, np.full(formulas.shape, "", dtype=object)
        grid[: values.shape[0], : values.shape[1]] = values
        grid[(grid == "") & (formulas != "")] = UNCALCULATED
    return names, chosen, grid


def _grid(book: pd.ExcelFile, sheet: str) -> Cells:
    return pd.read_excel(book, sheet, header=None, dtype=object, na_filter=False).to_numpy(dtype=object)


def _has_uncalculated_formulas(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        for name in (each for each in archive.namelist() if "worksheets/" in each):
            with archive.open(name) as part:
                text = b""
                while block := part.read(2**22):
                    text = text[-(2**14) :] + block
                    if b"<f" in text and _FORMULA_WITHOUT_VALUE.search(text):
                        return True
    return False


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}" if cell == cell else "#ERROR!"  # pandas gives NaN for an error value
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    if isinstance(cell, timedelta) and cell >= timedelta():
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
