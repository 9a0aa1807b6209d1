"""A sheet as plain data. Both writers take this, so a button and a generated workbook cannot drift apart."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..analyses.result import Value
from .styles import INK, PALE_TEAL, STYLES, series_colour

ROW_HEIGHT = 15.0
# A hidden name that only our result sheets have, and the start of our charts' names.
RESULT_MARK, CHART_PREFIX = "HOPLITE_Result", "HOPLITE "
_MOST_ROW_HEIGHT = 409
_MOST_POINTS = 14


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def sheet_prefix(title: str) -> str:
    return "'" + title.replace("'", "''") + "'!"


class Span(NamedTuple):
    """A block of cells, counted from 1."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def cell(cls, row: int, column: int) -> "Span":
        return cls(row, column, row, column)

    def address(self, anchor: str = "") -> str:
        first = f"{anchor}{column_letters(self.left)}{anchor}{self.top}"
        last = f"{anchor}{column_letters(self.right)}{anchor}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    def on(self, title: str) -> str:
        return sheet_prefix(title) + self.address("$")


class Formula(NamedTuple):
    """`text` is the top cell's, and is filled down. `stored` is what viewers that do not calculate show."""

    span: Span
    text: str
    stored: Sequence[Value] = ()


Role = Literal["value", "limit", "case"]
# Bars and columns have the first four, and lines the rest.
Look = Literal["plain", "labelled", "inside", "frame", "marked", "line", "dashed", "dotted"]


class Series(NamedTuple):
    """A column of values, named by the cell above them."""

    values: Span
    role: Role = "value"

    @property
    def heading(self) -> Span:
        return Span.cell(self.values.top - 1, self.values.left)


class Chart(NamedTuple):
    """Both writers take their choices from here, so that they draw the same."""

    title: str
    kind: Literal["bar", "column", "line"]
    categories: Span
    series: Sequence[Series]
    place: Span
    category_title: str = ""
    from_zero: bool = True

    @property
    def _count(self) -> int:
        return self.categories.bottom - self.categories.top + 1

    @property
    def _is_pale(self) -> bool:
        """Bars against a limit are labelled inside, where its line does not cross the figures."""
        return self.kind != "line" and [each.role for each in self.series] == ["value", "limit"]

    @property
    def overlap(self) -> int:
        """At 100, each bar lies inside the frame of its limit."""
        return 100 if self._is_pale and self.kind == "bar" else 0

    @property
    def label_every(self) -> int:
        """Every bar has its label. Along a line, every so many are shown: a week's, a quarter's, a year's."""
        if self.kind != "line":
            return 1
        fitting = (step for step in (1, 2, 4, 13, 26, 52) if self._count <= step * _MOST_POINTS)
        return next(fitting, math.ceil(self._count / _MOST_POINTS))

    def look_of(self, series: Series) -> Look:
        if series.role == "limit":
            return "frame" if self.kind == "bar" else "dashed"
        if series.role == "case":
            return "dotted"
        if self.kind == "line":
            return "marked" if self._count <= 2 * _MOST_POINTS else "line"
        bars = self._count * sum(each.role == "value" for each in self.series)
        if self.kind == "column" and bars >= _MOST_POINTS:  # their figures would run into each other
            return "plain"
        return "inside" if self._is_pale else "labelled"

    def colour_of(self, series: Series) -> str:
        if series.role == "limit":
            return INK
        return PALE_TEAL if self._is_pale else series_colour(self.series.index(series))


class Printing(NamedTuple):
    """`breaks` are the rows that begin a page, and `title_row` is repeated on the pages after it."""

    area: Span
    breaks: tuple[int, ...] = ()
    title_row: int = 0
    is_one_page: bool = False


class Rule(NamedTuple):
    """What may be typed in a block: a number from `first` to `second`, or an entry of the list `first`."""

    span: Span
    kind: Literal["decimal", "whole", "list"]
    first: str
    second: str | None
    message: str
    strict: bool = True


@dataclass
class Layout:
    """Text in `cells` is always text, even if it looks like a formula or a number.

    A result sheet is HOPLITE's to write again, whole; a button never rewrites any other kind.
    """

    name: str
    kind: Literal["input", "result", "guide"] = "result"
    hidden: bool = False
    cells: list[list[Value]] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)
    styles: list[tuple[Span, str]] = field(default_factory=list)
    merges: list[Span] = field(default_factory=list)
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    printing: Printing | None = None
    # In a generated workbook, for a sheet that sets no pages of its own.
    is_upright: bool = False
    # Only input sheets have these, and only a generated workbook gets them.
    column_styles: dict[int, str] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    hints: list[tuple[Span, str]] = field(default_factory=list)
    mix_totals: list[Span] = field(default_factory=list)
    header_row: int = 0
    folded_columns: set[int] = field(default_factory=set)
    # Rows that fold away under the one above them, and whether they are folded now.
    row_groups: list[tuple[range, bool]] = field(default_factory=list)

    def put(self, top: int, left: int, rows: Iterable[Sequence[Value]]) -> None:
        for number, values in enumerate(rows, top):
            self.cells += [[] for _ in range(number - len(self.cells))]
            row = self.cells[number - 1]
            row += [None] * (left - 1 - len(row))
            row[left - 1 : left - 1 + len(values)] = [None if value == "" else value for value in values]

    def style(self, span: Span, name: str) -> None:
        if span.bottom >= span.top and span.right >= span.left:
            self.styles.append((span, name))

    def write(self, row: int, column: int, value: Value, style: str) -> None:
        self.put(row, column, [[value]])
        self.style(Span.cell(row, column), style)

    def width_of(self, left: int, right: int) -> float:
        return sum(
            self.widths.get(column, 9)
            for column in range(left, right + 1)
            if column not in self.folded_columns
        )

    def height_of(self, top: int, bottom: int) -> float:
        return sum(self.heights.get(row, ROW_HEIGHT) for row in range(top, bottom + 1))

    def lines_of(self, text: str, span: Span, style: str) -> int:
        """A generous guess at the lines that wrapped text takes, as merged cells do not size themselves."""
        width = self.width_of(span.left, span.right)
        scale = STYLES[style].size / 11 * (0.98 if STYLES[style].bold else 0.94)
        return sum(max(1, math.ceil(text_width(line) * scale / (width - 2))) for line in text.split("\n"))

    def paragraph(self, span: Span, text: str, style: str, padding: float = 2) -> None:
        """Text across the columns of one row, which grows to hold it. Set the columns' widths first."""
        self.merged(span, text, style)
        height = self.lines_of(text, span, style) * STYLES[style].size * 1.36 + padding
        self.heights[span.top] = min(_MOST_ROW_HEIGHT, max(self.heights.get(span.top, 0), round(height, 1)))

    def height_for(self, values: Sequence[Value]) -> float:
        """Of a row with these cells, some of which may be wider than their columns."""
        lines = (
            self.lines_of(value, Span.cell(1, column), "text")
            for column, value in enumerate(values, 1)
            if isinstance(value, str) and text_width(value) > self.widths[column]
        )
        return min(_MOST_ROW_HEIGHT, max(lines, default=1) * ROW_HEIGHT)

    def grow_rows(self, top: int, bottom: int) -> None:
        """Heighten the rows whose text is wider than its column, as not every viewer does that itself."""
        for row, values in enumerate(self.cells[top - 1 : bottom], top):
            if (height := self.height_for(values)) > self.heights.get(row, ROW_HEIGHT):
                self.heights[row] = height

    def merged(self, span: Span, text: str, style: str) -> None:
        self.put(span.top, span.left, [[text]])
        self.style(span, style)
        if span[:2] != span[2:]:
            self.merges.append(span)


def text_width(text: str) -> int:
    """In the width of a digit, which is how Excel measures columns."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def width_for(texts: Iterable[str], least: float, most: float = 46) -> float:
    return min(most, max(least, max(map(text_width, texts), default=0) * 1.1 + 3))
