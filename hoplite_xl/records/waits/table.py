"""A table of waits, with a column for each band or a row for each, as labels and counts."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...reading.dates import day_readings, split_moment
from ...reading.text import refusal
from ...reading.values import DecimalMark, decimal_mark_of, is_number
from ...scenario import InputError, Problem
from ...scenario.words import fold, listed, quoted, tidy
from ..arrays import BLANK_WORDS, Cells, Mask, Names, Numbers
from ..columns.filtering import apply_filters
from ..columns.names import is_total, names_in
from ..columns.numbers import is_empty, numbers_in
from ..columns.row_tally import RowTally
from ..mapping.model import RecordMapping
from ..mapping.settings import DECIMAL_MARKS
from ..sources.cells import Source, WantedColumns
from ..sources.header import MOST_ROWS_ABOVE_HEADER, Header, find_columns, may_be_a_patient
from .bands import NO_COUNT, Span, gaps, overlaps, span_of, units_in, with_units, words_of

COUNT = re.compile(r"total|count|patients|number|waiting|pathways|cases|value|^no?$")
_BAND = re.compile(r"band|wait|time|weeks|months|days")
_ROWS_TO_TELL = 200


def _cells_under(source: Source, row: int, column: int) -> list[str]:
    rows = source.sample[row + 1 : row + 1 + _ROWS_TO_TELL]
    return [cell for each in rows if column < len(each) and (cell := tidy(each[column])) not in BLANK_WORDS]


def _mostly(tests: Iterable[object]) -> bool:
    votes = Counter(map(bool, tests))
    return votes[True] > votes[False]


def _band_columns(source: Source, row: int) -> dict[int, Span]:
    """Each count may have a column of flags beside it, under nearly the same heading."""
    spans = {n: span for n, cell in enumerate(source.sample[row]) if (span := span_of(tidy(cell)))}
    counted = [n for n in spans if any(map(is_number, _cells_under(source, row, n)))]
    taken = {spans[n][:3] for n in counted}
    return {n: span for n, span in spans.items() if counted and (n in counted or span[:3] not in taken)}


def _column_of_bands(source: Source, row: int) -> int | None:
    """Ages are bands too, but have no unit or years."""
    for n, header in enumerate(source.sample[row]):
        if span_of(header) or not (words := words_of(header)) or re.search(r"\b(age|los|stay)", words):
            continue
        spans = [span_of(cell) for cell in _cells_under(source, row, n)]
        has_unit = _BAND.search(words) or any(span and 0 < span.unit < 5 for span in spans)
        has_several = len({*spans} - {None}) > 1 or len(spans) == _ROWS_TO_TELL  # it may be sorted by band
        if has_unit and has_several and _mostly(spans):
            return n
    return None


def layout_of(source: Source) -> tuple[int, dict[int, Span], int | None] | None:
    """The header's row, with either the columns that are bands or the one column that holds them."""
    rows = range(min(len(source.sample), MOST_ROWS_ABOVE_HEADER))
    wide = next(((row, spans) for row in rows if len(spans := _band_columns(source, row)) > 1), None)
    if wide and any(0 < span.unit < 5 for span in wide[1].values()):
        return *wide, None
    plain = [row for row in rows if not may_be_a_patient(source.sample[row]) or (wide and row == wide[0])]
    for row in sorted(plain, key=lambda row: -sum(map(bool, source.sample[row]))):
        if (column := _column_of_bands(source, row)) is not None:
            return row, {}, column
    return wide and (*wide, None)


class WaitsTable:
    """`columns` has every column but the counts. `counted` are those of the bands, or the one of patients.

    The rows of an `answered` column may be added up. `day` is the latest date's ordinal, where there is one.
    """

    def __init__(self, source: Source, mapping: RecordMapping) -> None:
        self.name, self.mapping, self._source = source.name, mapping, source
        if not (layout := layout_of(source)):
            raise refusal(
                self.name,
                "no row has headings of bands. It needs a column of specialties, and one for each band, such "
                'as "0-18 weeks", "18-52 weeks" and "52+ weeks", or else a row for each band with its '
                "patients. For records of patients, use Import Records.",
            )
        self._row, self.spans, self.band_column = layout
        self.headers = [tidy(each) for each in source.sample[self._row]]
        wanted = {key: each.column for key, each in mapping.conditions.items()}
        wanted |= {key: getattr(mapping, key) for key in mapping.given("type", "count")}
        header = Header(self._row, self.headers)
        self.named = find_columns(source, wanted, mapping, header)[1] if wanted else {}
        self.answered = {n for key, n in self.named.items() if key.startswith("keep")}
        self.day = 0
        self.counted = list(self.spans) or [self._count_column()]
        self.total = next(iter(self._totals()), None) if self.spans else None
        self._read()

    def _numeric(self) -> list[int]:
        columns = (n for n in range(len(self.headers)) if n not in self.spans)
        return [n for n in columns if _mostly(map(is_number, _cells_under(self._source, self._row, n)))]

    def _totals(self) -> list[int]:
        return [n for n in self._numeric() if re.fullmatch(r"(grand )?total\D*", fold(self.headers[n]))]

    def _count_column(self) -> int:
        if "count" in self.named:
            return self.named["count"]
        words = {n: words_of(self.headers[n]) for n in self._numeric()}
        found = [
            n for n in words if COUNT.search(words[n]) and not NO_COUNT.search(words[n].replace("total", ""))
        ]
        if len(found) != 1:
            either = listed([quoted(self.headers[n]) for n in found])
            cause = f"{either} could each be" if found else "no column is plainly"
            remedy = "Remove all but one." if found else 'Give that column the heading "Patients".'
            raise refusal(self.place(), f"{cause} the number of patients in a band. {remedy}")
        return found[0]

    def _read(self) -> None:
        numbers = {*self.counted, *([] if self.total is None else [self.total])}
        flags = {n for n, header in enumerate(self.headers) if self.spans and span_of(header)}
        labelled = sorted({*range(len(self.headers))} - numbers - flags)
        filters = {key: n for key, n in self.named.items() if ":" in key}
        texts = [cell for n in numbers for cell in _cells_under(self._source, self._row, n)]
        # Patients are whole, so 1,250 and 1.250 are thousands unless the table shows its decimal mark.
        usual: DecimalMark = "," if any("." in text for text in texts) else "."
        self._mark = DECIMAL_MARKS.get(self.mapping.decimal_mark) or decimal_mark_of(texts) or usual
        wanted = WantedColumns({*labelled, *filters.values()}, set(), numbers, numbers)
        cells = self._source.read(self._row, wanted, self._mark, lambda _: None)
        if cells.too_wide.any():
            remedy = "Put quotes around any cell that holds the separator."
            raise refusal(
                self.place(int(cells.too_wide.argmax())), f"it has more cells than the header. {remedy}"
            )
        self._cells: dict[int, Cells] = cells.columns
        self.columns: dict[int, Names] = {n: names_in(cells.names[n])[0] for n in labelled}
        self.tally = RowTally(self.name, self._row + 2, ~cells.too_wide, cells.too_wide)
        if repeats := [each.among([self.headers[n]]) for n, each in self.columns.items() if self.headers[n]]:
            self.leave_out(np.all(repeats, axis=0))
        filtered = {key: cells.names[n] for key, n in filters.items()}
        self.notes = [*cells.notes, *apply_filters(self.mapping, filtered, self.tally)]

    def place(self, row: int = -1, column: int | None = None) -> str:
        """Of a row under the header, counted from 0, or else of the header."""
        return f"{self.name}, row {self._row + 2 + row}" + (
            "" if column is None else f", column {column + 1}"
        )

    @property
    def has_no_counts(self) -> Mask:
        """As footnotes and empty rows have none."""
        return np.asarray(np.all([is_empty(self._cells[n]) for n in self.counted], axis=0))

    def counts(self, columns: list[int]) -> Numbers:
        """By row and column, with NaN for a blank. A fault is refused if its row is still kept."""
        rows = self.tally.kept
        found = np.full((len(rows), len(columns)), np.nan)
        for at, n in enumerate(columns):
            found[:, at], unreadable, _ = numbers_in(self._cells[n], "number", self._mark)
            faults = (unreadable, "is not a number"), (found[:, at] < 0, "cannot be negative")
            for faulty, cause in (*faults, (found[:, at] > 1e9, "is too large")):
                if (faulty & rows).any():
                    place = self.place(int((faulty & rows).argmax()), n)
                    raise refusal(place, f"this count {cause}. Type the number of patients, or clear it.")
        return found

    def checked_spans(self) -> list[Span]:
        """Of the columns. Their unit may stand in the row above them."""
        above = " ".join(self._source.sample[self._row - 1]) if self._row else ""
        stated = units_in(" ".join(re.findall(r"\b(?:days|weeks|months)\b", above.lower())))
        spans = with_units(list(self.spans.values()), stated[0] if stated else 0)
        columns = dict(zip(spans, self.spans, strict=True))
        problems = [
            (n, "Excel has turned this heading into a date. Type it again, as 1 to 2 weeks.")
            for n, header in enumerate(self.headers)
            if min(self.spans) - 1 <= n <= max(self.spans) + 1 and day_readings(split_moment(header)[0])
        ]
        problems += [(columns[span], message) for span, message in (*gaps(spans), *overlaps(spans))]
        if problems:
            raise InputError([Problem(self.place(column=n), message) for n, message in problems])
        return spans

    def labels(self, column: int) -> list[str]:
        """Of the rows that are still kept."""
        return self.columns[column].at(self.tally.kept).used

    def says(self, column: int, pattern: re.Pattern[str]) -> bool:
        return pattern.search(words_of(self.headers[column])) is not None

    def leave_out(self, rows: Mask) -> None:
        self.tally.reject(rows, "Not taken", by_choice=True)

    def is_total(self, column: int) -> Mask:
        labels = {fold(label) for label in self.columns[column].labels}
        return self.columns[column].where(lambda label: is_total(label, labels))
