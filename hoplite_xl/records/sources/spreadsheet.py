"""Records on a sheet of a .xlsx, .xlsb, .xls or .ods."""

import zipfile
from datetime import date, datetime, time, timedelta
from operator import itemgetter
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import python_calamine as calamine

from ...reading.open_files import open_shared
from ...reading.text import refusal
from ...reading.values import UNCALCULATED, DecimalMark
from ...scenario import InputError
from ...scenario.findings import flagged
from ...scenario.words import did_you_mean, fold, listed, quoted
from ..arrays import Cells, Names, distinct
from .cells import LONGEST_RAW_CELL, CellColumns, Progress, WantedColumns
from .hidden_cells import hidden_cells

MOST_UNPACKED_BYTES = 1_000 * 2**20
_SAMPLE_ROWS = 1000
_DAY_ZERO, _DAY_ZERO_ON_A_MAC = datetime(1899, 12, 30), datetime(1904, 1, 1)


class Spreadsheet:
    usual_mark: DecimalMark = None

    def __init__(self, path: Path, sheet: str | None) -> None:
        try:
            with open_shared(path) as file:
                names, chosen = self._load(file, path, sheet)
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a damaged workbook fails in many ways, a panic in Rust among them
            raise refusal(path.name, _explained(error)) from None
        self.name = path.name if len(names) == 1 else f"{path.name} ({chosen})"
        self.sample = [[_text(cell) for cell in row] for row in self._rows[:_SAMPLE_ROWS]]
        unread = f"Only the first sheet of {path.name}, {quoted(chosen)}, was read. Set sheet for another."
        self._notes = [unread] if len(names) > 1 and not sheet else []

    def _load(self, file: BinaryIO, path: Path, sheet: str | None) -> tuple[list[str], str]:
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED_BYTES:
                    limit = f"the limit of {MOST_UNPACKED_BYTES // 2**20:,} MB"
                    raise refusal(path.name, f"unpacked, it is larger than {limit}. Save it as CSV.")
        # From an open file, the format is told by what it holds and not by its name.
        file.seek(0)
        with calamine.CalamineWorkbook.from_filelike(file) as book:
            names = [
                each.name for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet
            ]
            chosen = next((name for name in names if not sheet or fold(name) == fold(sheet)), None)
            if chosen is None and names:
                advice = did_you_mean(sheet or "", names, f"Its sheets are {listed(names)}.")
                raise refusal(path.name, f"there is no sheet {quoted(sheet)}. {advice}")
            found = book.get_sheet_by_name(chosen or "")
        self._rows: list[list[Any]] = found.to_python(skip_empty_area=False)
        self._hidden = hidden_cells(file, found.name)
        self._hidden.merged += [
            (top, bottom, left) for (top, left), (bottom, _) in found.merged_cell_ranges or ()
        ]
        return names, found.name

    def read(self, header: int, wanted: WantedColumns, mark: DecimalMark, done: Progress) -> CellColumns:
        rows, first = self._rows[header + 1 :], header + 1
        cells = {n: np.fromiter(map(itemgetter(n), rows), object, len(rows)) for n in wanted.positions}
        for (row, n), text in self._hidden.cells.items():
            if n in cells and text == UNCALCULATED and row >= first and not wanted.are_spare:
                remedy = "Open the workbook in Excel and save it."
                raise refusal(f"{self.name}, row {row + 1}", f"a formula has no stored value. {remedy}")
            if n in cells and 0 <= row - first < len(rows):
                cells[n][row - first] = text
        for top, bottom, n in self._hidden.merged:
            if n in cells and n not in wanted.sums and 0 <= top - first < len(rows):
                cells[n][top - first : bottom - first + 1] = cells[n][top - first]
        notes = list(self._notes)
        if self._hidden.has_unplaced_errors and any((column == "").any() for column in cells.values()):
            notes.append(
                flagged(
                    f"{self.name} seems to hold errors such as #DIV/0!, which in its format read as blanks. "
                    "Save it as .xlsx, so that their rows are rejected."
                )
            )
        names = {n: _names(cells[n]) for n in wanted.names}
        columns = {n: _raw(cells[n]) for n in wanted.raw} | {
            n: self._numbers(cells[n]) for n in wanted.numbers
        }
        filled = np.fromiter(map(any, rows), bool, len(rows))
        for row in np.flatnonzero(~filled).tolist():
            filled[row] = 0 in rows[row]
        done(1)
        return CellColumns(names, columns, np.zeros(len(rows), dtype=bool), filled, notes)

    def _numbers(self, cells: Cells) -> Cells:
        plain = np.where(cells == "", np.nan, cells)
        if set(map(type, plain)) <= {float, int}:
            return plain.astype(float)
        return np.array(
            [c if type(c) in (int, float) else _text(self._length(c)) for c in cells], dtype=object
        )

    def _length(self, cell: object) -> object:
        """A length of a day or more, formatted as a time of day, comes as a date just after day zero."""
        if not isinstance(cell, date) or cell.year > 1904:
            return cell
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        if moment >= _DAY_ZERO_ON_A_MAC:
            return moment - _DAY_ZERO_ON_A_MAC
        # Excel counts a 29 February 1900.
        is_early = moment < datetime(1900, 3, 1) and not self._hidden.is_ods
        return moment - _DAY_ZERO - timedelta(days=is_early)


def _explained(error: BaseException) -> str:
    if isinstance(error, calamine.PasswordError):
        return "it has a password. Save it again without one."
    if isinstance(error, MemoryError) or "limit exceeded" in str(error):
        return "its sheet is too large to read. Delete any entries far from the records, or save it as CSV."
    return "it cannot be read as a workbook. Save it again as .xlsx or CSV, without a password."


def _names(cells: Cells) -> Names:
    codes, values = distinct(cells)
    return Names(codes, [_text(each) for each in values])


def _raw(cells: Cells) -> Cells:
    filled = cells != ""
    kinds = set(map(type, cells[filled]))
    if kinds and kinds <= {date, datetime}:  # at once, as nearly every moment differs
        moments = pd.DatetimeIndex(cells[filled]).round("s").to_numpy()
        texts = np.zeros(len(cells), dtype="S19")
        texts[filled] = moments.astype("datetime64[s]").astype("S19")
        return texts
    written = cells.tolist() if kinds == {str} else map(_text, cells.tolist())
    return np.array([text.encode()[:LONGEST_RAW_CELL] for text in written], dtype="S")


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, timedelta) and cell >= timedelta():
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "a negative time" if isinstance(cell, timedelta) else str(cell)
