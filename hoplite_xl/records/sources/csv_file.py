"""Records in a CSV file, read in chunks."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from ...reading.code_pages import assumed_code_page, code_page_note
from ...reading.open_files import open_shared
from ...reading.text import encoding_of, not_text, refusal, text_of, unreadable
from ...reading.values import DecimalMark
from ...scenario.words import counted, quoted
from ..arrays import BLANK_WORDS, Cells, Names, distinct
from .cells import LONGEST_RAW_CELL, CellColumns, Progress, WantedColumns

SAMPLE_BYTES = 2**18
_CELLS_IN_A_CHUNK = 1_000_000
_SPARE_COLUMNS = 2
_OTHER_FORMS = {
    "JSON": re.compile(r'\s*(\[\s*)?\{\s*"[^"]*"\s*:|\s*\[\s*\['),
    "XML or a web page": re.compile(r"\s*<(\?xml|!doctype|html|table|\w+ xmlns)", re.IGNORECASE),
}


class _CountingReader:
    """Counts the lines that pandas takes, to show when a quote has joined several into one row."""

    def __init__(self, file: TextIO, name: str) -> None:
        self._file, self._name = file, name
        self._line_ends, self._unended = 0, False

    def read(self, size: int = -1) -> str:
        text = self._file.read(size)
        if "\0" in text:
            raise not_text(self._name)
        text = text.rstrip("\x1a")
        if text:
            self._line_ends += int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))
            self._unended = not text.endswith("\n")
        return text

    def __iter__(self) -> Iterator[str]:
        return iter(self._file)

    @property
    def lines(self) -> int:
        return self._line_ends + self._unended


class CsvFile:
    def __init__(self, path: Path, start: bytes, code_page: str | None) -> None:
        self.path, self.name = path, path.name
        self._code_page, self._encoding = code_page, encoding_of(start, code_page)
        text = text_of(start, self.name, self._encoding, whole=False)
        for form, pattern in _OTHER_FORMS.items():
            if pattern.match(text):
                remedy = "Save it as CSV, with a row for each record. Excel can open it with Data, Get Data."
                raise refusal(self.name, f"it is {form}, not a table. {remedy}")
        if len(start) == SAMPLE_BYTES:
            text = text.rpartition("\n")[0]
        self._separator = max(",;\t|", key=lambda each: _regularity(text, each))
        self.usual_mark: DecimalMark = "." if self._separator == "," else None
        rows = list(_rows(text, self._separator))
        self.sample = [cells for cells, _ in rows]
        self._last_lines = [line for _, line in rows]

    def read(self, header: int, wanted: WantedColumns, mark: DecimalMark, done: Progress) -> CellColumns:
        cells = self._whole(header, wanted.apart_from_names(), mark, done)
        for n in wanted.names & (wanted.raw | wanted.numbers):  # pandas reads a column in one way only
            codes, labels = cells.names[n]
            raw = np.array([label.encode()[:LONGEST_RAW_CELL] for label in labels], dtype="S")
            cells.columns[n] = (raw if n in wanted.raw else np.array(labels, dtype=object))[codes]
        return cells

    def _whole(self, header: int, wanted: WantedColumns, mark: DecimalMark, done: Progress) -> CellColumns:
        """Ids and dates are read at the sample's width, and again if any is longer."""
        rows = self.sample[header + 1 :]
        longest = {n: max((len(row[n]) for row in rows if n < len(row)), default=0) for n in wanted.raw}
        widths = {n: min(length // 8 * 8 + 8, LONGEST_RAW_CELL) for n, length in longest.items()}
        while True:
            cells = self._decoded(header, wanted, widths, mark, done)
            cut_short = [
                n for n in widths if cells.columns[n].view(np.uint8)[widths[n] - 1 :: widths[n]].any()
            ]
            wider = widths | {n: min(widths[n] * 2 + 8, LONGEST_RAW_CELL) for n in cut_short}
            if wider == widths:
                return cells
            widths = wider

    def _decoded(
        self, header: int, wanted: WantedColumns, widths: dict[int, int], mark: DecimalMark, done: Progress
    ) -> CellColumns:
        # With `usecols`, pandas passes over rows that a stray separator has shifted. One byte of each
        # other column, and of spare ones beyond the header, costs little and shows them.
        width = max(len(self.sample[header]), max(wanted.positions) + 1)
        kinds: dict[int, str | None] = dict.fromkeys(range(width + _SPARE_COLUMNS), "S1")
        kinds |= dict.fromkeys(wanted.names, "object") | {n: f"S{width}" for n, width in widths.items()}
        kinds |= dict.fromkeys(wanted.numbers, None if mark else "object")
        # Text in a code page passes for UTF-8 until its first accent, which may lie beyond the sample.
        later = [assumed_code_page(self._code_page)] if self._encoding == "utf-8" else []
        for encoding in (self._encoding, *later):
            try:
                with io.TextIOWrapper(open_shared(self.path), encoding) as file, warnings.catch_warnings():
                    warnings.simplefilter("ignore", pd.errors.ParserWarning)  # `too_wide` reports these rows
                    for _ in range(self._last_lines[header]):
                        file.readline()
                    cells = self._read(file, kinds, wanted.names, mark, done)
                if not encoding.startswith("utf"):
                    cells.notes.append(code_page_note(self.name, encoding, "code_page in the mapping"))
                return cells
            except UnicodeError:
                continue
            except OSError as error:
                raise unreadable(self.path, error) from None
            except pd.errors.ParserError as error:
                raise refusal(*self._explained(str(error), header)) from None
        raise not_text(self.name, self._code_page)

    def _read(
        self, file: TextIO, kinds: dict[int, str | None], named: set[int], mark: DecimalMark, done: Progress
    ) -> CellColumns:
        reader = _CountingReader(file, self.name)
        options: dict[str, Any] = {
            "filepath_or_buffer": reader,
            "sep": self._separator,
            "header": None,
            "names": list(kinds),
            "index_col": False,
            "dtype": {n: kind for n, kind in kinds.items() if kind},
            "na_values": {n: list(BLANK_WORDS) for n, kind in kinds.items() if not kind},
            "keep_default_na": False,
            "decimal": mark or ".",
            "skipinitialspace": True,
            "skip_blank_lines": False,
            "low_memory": False,
        }
        parts: dict[int, list[Cells]] = {n: [] for n in kinds}
        labels: dict[int, dict[str, int]] = {n: {} for n in named}
        size = self.path.stat().st_size
        for chunk in pd.read_csv(chunksize=max(_CELLS_IN_A_CHUNK // len(kinds), 100), **options):
            for n, kind in kinds.items():
                parts[n].append(_codes(chunk[n], labels[n]) if n in labels else _cells(chunk[n], kind))
            done(min(file.buffer.tell() / size, 1))
        columns = {n: np.concatenate(parts.pop(n)) for n in kinds}
        names = {n: Names(columns.pop(n), list(found)) for n, found in labels.items()}
        has_text = [columns.pop(n).view(np.uint8) > 0 for n, kind in kinds.items() if kind == "S1"]
        joined = reader.lines - len(has_text[0])
        note = (
            f"{self.name} has {counted(joined, 'line break')} inside quoted cells. If no cell should have "
            "one, a stray quote is hiding rows: remove it and import again."
        )
        too_wide = np.any(has_text[-_SPARE_COLUMNS:], axis=0)
        return CellColumns(names, columns, too_wide, np.any(has_text, axis=0), [note] if joined > 0 else [])

    def _explained(self, error: str, header: int) -> tuple[str, str]:
        if found := re.search(r"fields in line (\d+)", error):
            remedy = f"Put quotes around any cell that holds {quoted(self._separator)}."
            return (
                f"{self.name}, row {header + 1 + int(found[1])}",
                f"it has more cells than the header. {remedy}",
            )
        if found := re.search(r"string starting at row (\d+)", error):
            return (
                f"{self.name}, row {header + 2 + int(found[1])}",
                "a quote is never closed. Remove or close it.",
            )
        return self.name, "it cannot be read as a table. Save it again as CSV UTF-8, or as .xlsx."


def _codes(column: "pd.Series[Any]", labels: dict[str, int]) -> Cells:
    """A chunk's names as positions among all the labels so far. As a category, 007 would become 7."""
    codes, found = distinct(column.to_numpy())
    return np.array([labels.setdefault(label, len(labels)) for label in (*found, "")])[codes]


def _cells(column: "pd.Series[Any]", kind: str | None) -> Cells:
    cells = column.to_numpy()
    if kind:
        return cells.astype(kind, copy=False)
    if cells.dtype.kind in "iuf":
        return cells.astype(float, copy=False)
    return cells.astype(str).astype(object) if cells.dtype.kind == "b" else cells


def _rows(text: str, separator: str) -> Iterator[tuple[list[str], int]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield cells, reader.line_num
    except csv.Error:  # a cell without end; reading the body names its row
        return


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """How many of the first rows this separator cuts into the same number of cells, and that number."""
    widths = Counter(len(cells) for cells, _ in islice(_rows(text, separator), 200) if len(cells) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
