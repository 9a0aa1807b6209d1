"""The first rows of an extract, and the kind of value that each column holds."""

from collections.abc import Collection, Container, Iterator
from functools import cache
from itertools import islice
from statistics import fmean

import numpy as np

from ...reading.dates import ANY_ORDER, clock_reading, day_readings, split_moment
from ...reading.values import decimal_mark_of, is_number
from ...scenario.words import tidy
from ..arrays import BLANK_WORDS, Numbers
from ..columns.clocks import could_be_hhmm
from ..columns.lengths import bound_in, stated_hours
from ..columns.numbers import numbers_in
from ..mapping.settings import CLOCKS, NAME_COLUMNS, NUMBER_COLUMNS, THEATRE, TIME_COLUMNS
from ..sources.header import has_word
from .known_headers import THEATRE_WORDS, every_column, recognised

# Roles, each with a column that the whole file shows cannot have it.
Unfit = Container[tuple[str, int]]

_ENOUGH_TO_TELL = 60
_DATED_ROLES = (*TIME_COLUMNS, "theatre_date", "part_start", "part_end", "any_start", "any_end")


class Sample:
    ORDERS = ("day-first", "month-first")

    def __init__(self, headers: list[str], rows: list[list[str]], unfit: Unfit = ()) -> None:
        self._unfit = unfit
        self.headers, self._rows = [tidy(each) for each in headers], rows
        self.texts, self.kind = cache(self._texts), cache(self._kind)
        self.amounts, self.days = cache(self._amounts), cache(self._days)
        self.columns = cache(self._columns)
        self.roles = recognised(self.headers, self._fits)

    def _texts(self, position: int) -> list[str]:
        return list(self._each_text(position))

    def _each_text(self, position: int) -> Iterator[str]:
        cells = (row[position].strip() for row in self._rows if position < len(row))
        return (cell if cell.isascii() else tidy(cell) for cell in cells if cell not in BLANK_WORDS)

    def numbers(self, position: int) -> list[float]:
        texts = (text.replace(",", "").replace(" ", "") for text in self.texts(position))
        return [float(text) for text in texts if text.isascii() and text.replace(".", "", 1).isdigit()]

    def cells(self, position: int) -> list[str]:
        return [row[position].strip() if position < len(row) else "" for row in self._rows]

    def _amounts(self, position: int) -> Numbers:
        """Each row's number, or NaN."""
        mark = decimal_mark_of(cells := self.cells(position), ".") or "."
        return numbers_in(np.array(cells, dtype=object), "number", mark).values

    def _days(self, position: int, order: str) -> Numbers:
        """Each row's date as an ordinal, with its time of day as a fraction, or NaN."""
        found = []
        for day, clock in map(split_moment, self.cells(position)):
            readings, seconds = day_readings(day), (clock_reading(clock) or (0,))[0]
            found.append(readings.get(order, readings.get(ANY_ORDER, np.nan)) + seconds / 86_400)
        return np.array(found)

    def days_between(self, start: int, end: int) -> Numbers:
        """In the order of day and month under which most rows could be stays."""
        ways = (self.days(end, order) - self.days(start, order) for order in self.ORDERS)
        return max(ways, key=lambda gaps: ((gaps >= 0) & (gaps < 28)).sum())

    def _columns(self, role: str) -> list[int]:
        """Every column that could have this role, the likeliest first."""
        return [n for n in every_column(self.headers, role) if self._fits(role, n) and self.texts(n)]

    def candidates(self, used: Collection[int]) -> dict[str, tuple[str, ...]]:
        """By setting, the headers of the other columns that hold its kind of value."""
        if all(self.kind(n) in ("text", "") for n in range(len(self.headers))):  # it may have no header
            return {}
        kinds = {n: self.kind(n) for n, header in enumerate(self.headers) if header and n not in used}
        repeats = {n: self.repeated_share(n) for n in kinds if kinds[n] in ("text", "number")}
        names = [n for n in repeats if kinds[n] == "text" or repeats[n] > 0.9]
        found = {key: [n for n in names if (key, n) not in self._unfit] for key in NAME_COLUMNS}
        found["episode"] = [n for n in repeats if repeats[n] < 0.5]
        for keys, wanted in (
            ((*TIME_COLUMNS, "theatre_date"), ("date",)),
            ((THEATRE.start, THEATRE.end), ("date", "clock")),
            (CLOCKS.values(), ("clock",)),
            (NUMBER_COLUMNS, ("number", "length")),
        ):
            found |= {key: [n for n in kinds if kinds[n] in wanted] for key in keys}
        return {key: tuple(self.headers[n] for n in columns) for key, columns in found.items()}

    @property
    def has_only_rooms(self) -> bool:
        """Whether times in and out of a room are all that suggests a theatre. Patients lie in rooms too."""
        is_a_room = THEATRE.start in self.roles and has_word(self.headers[self.roles[THEATRE.start]], "room")
        return is_a_room and not any(has_word(each, f"or|{THEATRE_WORDS}") for each in self.headers)

    def repeated_share(self, *positions: int) -> float:
        """Of the rows that have all of these cells, those that equal an earlier one in them."""
        cells = [tuple(row[n] for n in positions) for row in self._rows if max(positions) < len(row)]
        filled = [each for each in cells if all(cell.strip() not in BLANK_WORDS for cell in each)]
        return 1 - len(set(filled)) / len(filled) if filled else 0

    def share_on_one_day(self, start: int, end: int) -> float:
        """Of the rows that have both. Times of day alone count as one day, and plain numbers do not."""
        if self.is_clock(start) or self.kind(start) != "date":
            return float(self.is_clock(start))
        pairs = [
            (row[start], row[end])
            for row in self._rows
            if max(start, end) < len(row) and row[start] and row[end]
        ]
        return fmean(
            [split_moment(a)[0].strip(" T") == split_moment(b)[0].strip(" T") for a, b in pairs] or [0]
        )

    def _kind(self, position: int) -> str:
        """date, clock, length, number or text, whichever most cells are. Empty if there are none."""
        kinds = [_kind_of(text) for text in islice(self._each_text(position), _ENOUGH_TO_TELL)]
        return max(dict.fromkeys(kinds), key=kinds.count, default="")

    def is_clock(self, position: int) -> bool:
        kind = self.kind(position)
        return kind == "clock" or (kind == "number" and could_be_hhmm(self.texts(position)))

    def _fits(self, role: str, position: int) -> bool:
        if (role, position) in self._unfit:
            return False
        if role == "count":  # and not a numbering of the rows
            counts = self.numbers(position)
            is_numbering = len(counts) > 2 and (np.diff(sorted(counts)) == 1).all()
            return self.kind(position) == "number" and bool(counts) and fmean(counts) > 1 and not is_numbering
        if role in CLOCKS.values():
            return self.kind(position) in ("clock", "number")
        if role in (THEATRE.start, THEATRE.end, *NUMBER_COLUMNS):
            return self.kind(position) != "text"
        if role in _DATED_ROLES:
            return self.kind(position) in ("date", "number", "") and not self.is_clock(position)
        return True


def _kind_of(text: str) -> str:
    day, clock = split_moment(text)
    if day_readings(day):
        return "length" if text.startswith(("1899-", "1900-")) and clock else "date"
    if clock_reading(text):
        return "clock"
    if is_number((bound_in(text) or (text,))[0]):
        return "number"
    return "length" if stated_hours(text) is not None else "text"
