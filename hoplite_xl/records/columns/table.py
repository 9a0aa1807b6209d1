"""One table's mapped columns as values, with the rows that cannot be read already rejected."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...reading.text import refusal
from ...reading.values import DecimalMark, decimal_mark_of
from ...scenario import InputError
from ...scenario.words import is_total_label, quoted
from ..arrays import BLANK, Cells, Mask, Names, Numbers, decoded, distinct
from ..mapping import settings
from ..mapping.model import RecordMapping
from ..sources.cells import Progress, WantedColumns
from ..sources.header import find_columns
from ..sources.opening import open_source
from .ids import ids_in
from .moments import Moments, moments_in
from .names import adjacent_drg, names_in
from .numbers import OpenDecimalMark, is_empty, numbers_in
from .row_tally import RowTally

_MARKS: dict[str | None, DecimalMark] = {"point": ".", "comma": ","}
_ID_COLUMNS = ("episode", "second_episode")


class Table:
    """`values` holds seconds for starts and ends, and hours for durations; NaN is a blank."""

    def __init__(
        self,
        path: Path,
        sheet: str | None,
        headers: Mapping[str, str],
        mapping: RecordMapping,
        done: Progress,
    ) -> None:
        self.mapping, self.headers = mapping, headers
        self.names: dict[str, Names] = {}
        self.values: dict[str, Numbers] = {}
        self.moments: dict[str, Moments] = {}
        self.faults: list[tuple[Mask, str]] = []
        names, cells = self._read(path, sheet, lambda fraction: done(0.6 * fraction))
        self._read_names(names)
        self.ids = next((ids_in(cells[key]) for key in _ID_COLUMNS if key in cells), None)
        done(0.75)
        self._read_numbers(cells)
        self._read_moments(cells)
        done(1)

    def _read(
        self, path: Path, sheet: str | None, done: Progress
    ) -> tuple[dict[str, Names], dict[str, Cells]]:
        source = open_source(path, sheet)
        header, positions = find_columns(source, self.headers, self.mapping)
        numeric = (*settings.NUMBER_COLUMNS, *(settings.TIME_COLUMNS if self.mapping.times_in else ()))
        self._numeric = [key for key in positions if key in numeric]
        numbers = {positions[key] for key in self._numeric}
        names = {position for key, position in positions.items() if key in settings.NAME_COLUMNS}
        wanted = WantedColumns(names, set(positions.values()) - names - numbers, numbers)
        sample = [row[n].strip() for row in source.sample[header + 1 :] for n in numbers if n < len(row)]
        self._mark = _MARKS.get(self.mapping.decimal_mark) or decimal_mark_of(sample, source.usual_mark)
        cells = source.read(header, wanted, self._mark, done)
        empty = ~cells.filled_elsewhere
        for column in cells.columns.values():
            empty[empty] = is_empty(column[empty])
        for each in cells.names.values():
            empty &= each.where(lambda label: not label)
        if empty.all():
            raise refusal(source.name, "there are no rows under its header. Check that it is the right file.")
        self.notes = list(cells.notes)
        self.tally = RowTally(source.name, header + 2, ~empty, cells.too_wide)
        written = {key: cells.names[n] for key, n in positions.items() if n in names}
        return written, {key: cells.columns[n] for key, n in positions.items() if n not in names}

    def _fault(self, key: str, rows: Mask, what: str) -> None:
        self.faults.append((rows, f"{quoted(self.headers[key])} cannot be read as {what}"))

    def _read_names(self, columns: dict[str, Names]) -> None:
        for key, written in columns.items():
            names, unreadable = names_in(written)
            self._fault(key, unreadable, "a name")
            if key != "sub_type":
                self.tally.reject(names.where(is_total_label), "A totals row", by_choice=True)
            is_merged = self.mapping.merge_drgs and key != "ward"
            self.names[key] = names.renamed(adjacent_drg) if is_merged else names

    def _read_numbers(self, cells: dict[str, Cells]) -> None:
        mark = self._mark
        if mark is None:
            spellings = (each for key in self._numeric for each in distinct(cells[key])[1])
            mark = decimal_mark_of(each.strip() for each in spellings if isinstance(each, str))
        units = {span.duration: getattr(self.mapping, span.unit) for span in settings.SPANS}
        for key in self._numeric:
            unit = units.get(key)
            try:
                reading = numbers_in(
                    cells[key],
                    "money" if key == "revenue" else "hours" if unit == "hours" else "number",
                    mark,
                )
            except OpenDecimalMark as error:
                place = f"{self.tally.name}, row {self.tally.row_number(error.args[0])}"
                cause = f"{quoted(self.headers[key])} could have a decimal mark or a thousands separator"
                raise refusal(place, f"{cause}. Set decimal_mark in the mapping to point or comma.") from None
            self._fault(key, reading.unreadable, f"a number of {unit}" if unit else "a number")
            if unit:
                self.values[key] = reading.values * settings.SECONDS_IN[unit] / 3600
            else:
                scale = 1 if key == "revenue" else settings.SECONDS_IN[self.mapping.times_in or ""]
                self.values[key] = reading.values * scale

    def _read_moments(self, cells: dict[str, Cells]) -> None:
        dated = {
            key: cells[key] for key in cells if key in settings.TIME_COLUMNS and key not in self._numeric
        }
        if "second_order" in cells:
            self._read_order(cells["second_order"], dated)
        self.moments = moments_in(dated, self.mapping.date_order, self.tally)
        for key, moments in self.moments.items():
            self._refuse_numbers(key, cells[key], moments)
            # A time of day alone can time an operation, but not a stay.
            unreadable = moments.unreadable | (moments.undated & (key not in settings.THEATRE_COLUMNS))
            self._fault(key, unreadable, "a date")
            self.values[key] = np.where(unreadable, np.nan, moments.seconds)

    def _read_order(self, cells: Cells, dated: dict[str, Cells]) -> None:
        """The column that puts a second table's rows in order holds sequence numbers, or else dates."""
        if cells.dtype.kind != "S":  # it is also a column of times that are numbers
            self.values["second_order"] = numbers_in(cells, "number", self._mark or ".").values
        elif numbers_in(decoded(cells[:200]), "number", ".").unreadable.mean() > 0.5:
            dated["second_order"] = cells
        else:
            self.values["second_order"], unreadable = numbers_in(decoded(cells), "number", self._mark or ".")
            self._fault("second_order", unreadable, "a number")

    def _refuse_numbers(self, key: str, cells: Cells, moments: Moments) -> None:
        if moments.unreadable.sum() > (~np.isnan(moments.local)).sum():
            unreadable = decoded(cells[moments.unreadable][:200])
            if numbers_in(unreadable, "number", ".").unreadable.mean() < 0.5:
                cause = f"{quoted(self.headers[key])} in {self.tally.name} holds numbers, not dates"
                remedy = (
                    "Set times_in to their unit: seconds, minutes, hours, or days for Excel's day numbers."
                )
                raise InputError([self.mapping.problem("times_in", f"{cause}. {remedy}")])

    def column(self, key: str) -> Numbers:
        """A column's values, all blank if it is not mapped in this table."""
        return self.values[key] if key in self.values else np.full(len(self.tally.kept), np.nan)

    def is_whole_days(self, key: str) -> bool:
        """Whether this column has dates without a time of day."""
        return key in self.moments and self.moments[key].is_whole_days

    def every_value(self) -> list[Cells]:
        """The mapped columns but for the id, in a form that compares rows."""
        return [*self.values.values(), *(names.codes for names in self.names.values())]

    def reject_faults(self) -> None:
        for rows, reason in self.faults:
            self.tally.reject(rows, reason)

    def reject_unnamed(self) -> None:
        if self.ids is not None:
            self.tally.reject(self.ids.codes == BLANK, "No episode id")
