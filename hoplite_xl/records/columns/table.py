"""One table's mapped columns as values, with the rows that cannot be read already marked."""

import re
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import numpy as np

from ...reading.text import refusal
from ...reading.values import decimal_mark_of
from ...scenario import InputError
from ...scenario.fields import Kind
from ...scenario.words import is_total_label, quoted
from ..arrays import BLANK, BLANK_WORDS, Cells, Mask, Names, Numbers, decoded, distinct
from ..findings import Alarm
from ..mapping import settings
from ..mapping.model import RecordMapping
from ..sources.cells import Progress, WantedColumns
from ..sources.header import find_columns
from ..sources.opening import open_source
from .clocks import clocks_in, must_be_hhmm, on_days, with_clocks
from .filtering import apply_filters
from .identifiers import id_refusal, patients_in, sign_of_ids
from .ids import ids_in
from .moments import Moments, excel_moments, moments_in
from .names import adjacent_drg, names_in
from .numbers import OpenDecimalMark, is_empty, numbers_in
from .placeholders import without_placeholders
from .row_tally import RowTally

_ID_COLUMNS = ("episode", "second_episode")
_THEATRE_ENDS = (settings.THEATRE.start, settings.THEATRE.end)
_FEWEST_TO_TELL_WHOLE_DAYS = 20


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
        self.bounded: dict[str, Mask] = {}
        self.faults: list[tuple[Mask, str]] = []
        self.alarms: list[Alarm] = []
        names, cells = self._read(path, sheet, lambda fraction: done(0.6 * fraction))
        self.notes += apply_filters(mapping, names, self.tally)
        self._read_names({key: each for key, each in names.items() if key in settings.NAME_COLUMNS})
        self.ids = next((ids_in(cells[key]) for key in _ID_COLUMNS if key in cells), None)
        done(0.75)
        self._read_numbers(cells)
        self._read_moments(cells)
        done(1)

    def _read(
        self, path: Path, sheet: str | None, done: Progress
    ) -> tuple[dict[str, Names], dict[str, Cells]]:
        source = self._source = open_source(path, sheet, self.mapping.code_page)
        self.header, self.positions = find_columns(source, self.headers, self.mapping)
        self.sample = source.sample[self.header.row + 1 :]
        positions = self.positions
        self._numeric = self._numeric_keys()
        named = [key for key in positions if key in settings.NAME_COLUMNS or ":" in key]
        numbers = {positions[key] for key in self._numeric}
        raw = {position for key, position in positions.items() if key not in named} - numbers
        sums = {positions[key] for key in ("count", "day_cases", *self.mapping.totals) if key in positions}
        wanted = WantedColumns({positions[key] for key in named}, raw, numbers, sums)
        texts = [text for key in self._numeric for text in self._sampled(key)]
        self._mark = settings.DECIMAL_MARKS.get(self.mapping.decimal_mark) or decimal_mark_of(
            texts, source.usual_mark
        )
        cells = source.read(self.header.row, wanted, self._mark, done)
        empty = ~cells.filled_elsewhere
        for column in cells.columns.values():
            empty[empty] = is_empty(column[empty])
        for each in cells.names.values():
            empty &= each.where(lambda label: not label)
        if empty.all():
            raise refusal(source.name, "there are no rows under its header. Check that it is the right file.")
        self.notes = list(cells.notes)
        self.tally = RowTally(source.name, self.header.row + 2, ~empty, cells.too_wide)
        written = {key: cells.names[positions[key]] for key in named}
        return written, {key: cells.columns[n] for key, n in positions.items() if key not in named}

    @cached_property
    def other_columns(self) -> dict[int, Names]:
        """By position, those that the mapping reads no values from. Few imports need this second reading."""
        mapped = {n for key, n in self.positions.items() if ":" not in key}
        if self.mapping.count:  # a summary's dates only label its rows
            mapped -= {self.positions[key] for key in self.moments}
        wanted = WantedColumns({*range(len(self.header.names))} - mapped, set(), set(), set(), are_spare=True)
        found = self._source.read(self.header.row, wanted, None, lambda _: None).names if wanted.names else {}
        return {n: names_in(found[n])[0] for n in sorted(found)}

    def _sampled(self, key: str) -> list[str]:
        position = self.positions[key]
        return [row[position].strip() for row in self.sample if position < len(row)]

    def _numeric_keys(self) -> list[str]:
        unit = self.mapping.times_in
        ends = [key for key in _THEATRE_ENDS if key in self.positions]
        is_hhmm = unit == "hhmm" or must_be_hhmm([text for key in ends for text in self._sampled(key)])
        self._hhmm = ends if is_hhmm else []
        numeric = {*settings.NUMBER_COLUMNS, *(settings.TIME_COLUMNS if unit in settings.SECONDS_IN else ())}
        return [key for key in self.positions if key in numeric and key not in self._hhmm]

    def _fault(self, key: str, rows: Mask, what: str) -> None:
        self.faults.append((rows, f"{quoted(self.headers[key])} cannot be read as {what}"))

    def _read_names(self, columns: dict[str, Names]) -> None:
        for key, written in columns.items():
            names, unreadable = names_in(written)
            self._fault(key, unreadable, "a name")
            if key != "sub_type":
                self.tally.reject(names.where(is_total_label), "A totals row", by_choice=True)
            is_merged = self.mapping.merge_drgs and key in ("type", "sub_type")
            self.names[key] = names.renamed(adjacent_drg) if is_merged else names
        if self.mapping.shared_type and not self.mapping.type:
            self.names["type"] = Names(np.zeros(len(self.tally.kept), np.intp), [self.mapping.shared_type])

    def refuse_identifiers(self) -> None:
        """Of whole columns: among the few rows that a filter leaves, ids would pass for names."""
        mapping, counts = self.mapping, self.values.get("count")
        for key in (key for key in ("type", "sub_type", "ward") if key in self.names.keys() & self.headers):
            rows = self.names[key].codes != BLANK
            # An episode has one type, but may lie in many wards.
            is_joined = key != "ward" and mapping.one_row_per == "stay"
            patients: float = patients_in(rows, self.ids.codes if self.ids and is_joined else None)
            if counts is not None:
                patients = np.fmax(counts[rows], 1).sum()
            is_pooled = key == "sub_type" and (mapping.pool_below or 0) > 1
            if sign := sign_of_ids(self.headers[key], self.names[key], patients, is_pooled=is_pooled):
                raise id_refusal(mapping, key, sign)

    def _read_numbers(self, cells: dict[str, Cells]) -> None:
        mark = self._mark
        if mark is None:
            spelt = (cells[key] for key in self._numeric if cells[key].dtype == object)
            spellings = (each for column in spelt for each in distinct(column)[1])
            mark = decimal_mark_of(each.strip() for each in spellings if isinstance(each, str))
        units = {span.duration: getattr(self.mapping, span.unit) for span in settings.SPANS}
        for key in self._numeric:
            unit, header = units.get(key), quoted(self.headers[key])
            kind: Kind = "money" if key == "revenue" else "hours" if unit == "hours" else "number"
            try:
                column = numbers_in(cells[key], kind, mark, settings.SECONDS_IN[unit] if unit else None)
            except OpenDecimalMark as error:
                place = f"{self.tally.name}, row {self.tally.row_number(error.args[0])}"
                cause = f"{header} could have a decimal mark or a thousands separator"
                raise refusal(place, f"{cause}. Set decimal_mark in the mapping to point or comma.") from None
            self._fault(key, column.unreadable, f"a number of {unit}" if unit else "a number")
            self.bounded[key] = column.bounded
            if unit:
                self.values[key] = column.values * settings.SECONDS_IN[unit] / 3600
                self._note_clocks(key, unit)
            else:
                is_time = key in settings.TIME_COLUMNS
                scale = settings.SECONDS_IN[self.mapping.times_in or ""] if is_time else 1
                self.values[key] = column.values * scale

    def _note_clocks(self, key: str, unit: str) -> None:
        if unit != "hours" and any(re.fullmatch(r"\d+:\d\d", text) for text in self._sampled(key)):
            header = quoted(self.headers[key])
            self.notes.append(
                f"In {header}, a time such as 1:30 is read as hours and minutes, not as {unit}."
            )

    def _read_moments(self, cells: dict[str, Cells]) -> None:
        keys = {*settings.TIME_COLUMNS, "theatre_date"} - {*self._numeric, *self._hhmm}
        dated = {key: cells[key] for key in cells if key in keys}
        if "second_order" in cells:
            self._read_order(cells["second_order"], dated)
        self.moments = moments_in(dated, self.mapping.date_order, self.tally)
        for key, moments in self.moments.items():
            self._refuse_numbers(key, cells[key], moments)
        if self.mapping.times_in == "days":
            self.moments |= excel_moments(
                {k: self.values[k] for k in self._numeric if k in settings.TIME_COLUMNS}
            )
        for key, clock in settings.CLOCKS.items():
            if clock in cells and key not in self.moments:
                message = (
                    f"{clock} needs dates in {key}, but times_in says that there are numbers. Clear one."
                )
                raise InputError([self.mapping.problem(clock, message)])
        self.moments |= {key: clocks_in(cells[key]) for key in self._hhmm}
        if self._hhmm and self.mapping.times_in != "hhmm":
            self.notes.append("Theatre times such as 0845 are read as times of day.")
        if days := self.moments.pop("theatre_date", None):
            self._fault("theatre_date", days.unreadable | days.undated, "a date")
        for key, moments in self.moments.items():
            if key.startswith(("theatre", "icu", "ready")):
                moments = without_placeholders(moments)
            if days and key in _THEATRE_ENDS:
                moments = on_days(moments, without_placeholders(days))
            if (clock := settings.CLOCKS.get(key, "")) in cells:
                clocks = clocks_in(cells[clock])
                self._fault(clock, clocks.unreadable, "a time of day")
                moments = with_clocks(moments, clocks)
            # A time of day alone can time an operation, but not a stay.
            unreadable = moments.unreadable | (moments.undated & (key not in _THEATRE_ENDS))
            self._fault(key, unreadable, "a date")
            self.moments[key], self.values[key] = moments, np.where(unreadable, np.nan, moments.seconds)

    def _read_order(self, cells: Cells, dated: dict[str, Cells]) -> None:
        """The column that puts a second table's rows in order holds sequence numbers, or else dates."""
        if cells.dtype.kind != "S":  # it is also a column of times that are numbers
            self.values["second_order"] = numbers_in(cells, "number", self._mark or ".").values
        elif numbers_in(decoded(cells[:200]), "number", ".").unreadable.mean() > 0.5:
            dated["second_order"] = cells
        else:
            column = numbers_in(decoded(cells), "number", self._mark or ".")
            self.values["second_order"] = column.values
            self._fault("second_order", column.unreadable, "a number")

    def _refuse_numbers(self, key: str, cells: Cells, moments: Moments) -> None:
        if moments.unreadable.sum() > (~np.isnan(moments.local)).sum():
            unreadable = decoded(cells[moments.unreadable][:200])
            if numbers_in(unreadable, "number", ".").unreadable.mean() < 0.5:
                cause = f"{quoted(self.headers[key])} in {self.tally.name} holds numbers, not dates"
                remedy = (
                    "Set times_in to their unit: seconds, minutes, hours, days for Excel's day numbers, "
                    "or hhmm for theatre times such as 845."
                )
                raise InputError([self.mapping.problem("times_in", f"{cause}. {remedy}")])

    def column(self, key: str) -> Numbers:
        """A column's values, all blank if it is not mapped in this table."""
        return self.values[key] if key in self.values else np.full(len(self.tally.kept), np.nan)

    def is_whole_days(self, key: str) -> bool:
        """Whether this column has dates without a time of day."""
        return key in self.moments and self.moments[key].is_whole_days

    def is_rounded(self, span: settings.Span) -> bool:
        """Whether the form of its columns shows that this length of time is kept in whole days."""
        if span.duration in self.values:
            in_days = getattr(self.mapping, span.unit) == "days"
            return in_days and not (self.values[span.duration] % 24 > 0).any()
        return any(
            len(texts) >= _FEWEST_TO_TELL_WHOLE_DAYS or not any(":" in text for text in texts)
            for key in (span.start, span.end)
            if self.is_whole_days(key) and (texts := [t for t in self._sampled(key) if t not in BLANK_WORDS])
        )

    def every_value(self) -> list[Cells]:
        """The mapped columns but for the id, in a form that compares rows."""
        return [*self.values.values(), *(names.codes for names in self.names.values())]

    def reject_faults(self) -> None:
        for rows, reason in self.faults:
            self.tally.reject(rows, reason)

    def reject_unnamed(self) -> None:
        if self.ids is not None:
            self.tally.reject(self.ids.codes == BLANK, "No episode id")
