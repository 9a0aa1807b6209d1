"""Where a sheet's printed pages end, so that no chart is cut and no table loses its headings."""

import math

from ..layout import Layout, Printing, Span

# In points, inside the margins of A4 on its side. Letter is narrower and taller, so it holds more rows.
_WIDTH, _HEIGHT = 770, 494
_POINTS_A_CHARACTER = 5.25
# Printers and fonts differ a little.
_TO_SPARE = 0.95
# How much smaller the print may be, to save a last page that would hold only a few lines.
_MOST_SHRUNK = 1.25
# In characters: wider, and the print would be too small to read.
_WIDEST = 250
_MOST_BREAKS = 1_023  # Excel's limit. After them it ends the pages itself.


class Pages:
    """Told of a sheet's parts from the top down. The sheet is printed one page wide, to column `right`."""

    def __init__(self, layout: Layout, right: int, first_page: int = 0) -> None:
        """The rows down to `first_page` are kept on one page."""
        self._layout, self._right, self._margin = layout, right, right + 1
        self._breaks: list[int] = []
        self._title_row = 0
        self._make_room(layout.height_of(1, first_page))
        self._most_for_one_page = _MOST_SHRUNK * self.height

    @property
    def _width(self) -> float:
        """In characters. A narrow sheet is not enlarged."""
        return max(self._layout.width_of(1, self._right), _WIDTH / _POINTS_A_CHARACTER)

    def _make_room(self, height: float) -> None:
        """An empty column lowers the scale until a page holds so many points, or the print is too small."""
        points_a_character = _TO_SPARE * _HEIGHT * _POINTS_A_CHARACTER / _WIDTH
        if (needed := min(height / points_a_character, _WIDEST)) > self._width:
            self._layout.widths[self._margin] = math.ceil(needed - self._layout.width_of(1, self._margin - 1))
            self._right = self._margin
        self.height = points_a_character * self._width

    def room_from(self, row: int) -> float:
        """The points that are left on this page."""
        top = self._breaks[-1] if self._breaks else 1
        title = self._layout.height_of(self._title_row, self._title_row) if 0 < self._title_row < top else 0
        return self.height - title - self._layout.height_of(top, row - 1)

    def turn_at(self, row: int) -> None:
        self._breaks.append(row)

    def keep_together(self, top: int, height: float) -> None:
        """What is longer than any page needs only room to begin."""
        if (height if height <= self.height else self.height / 4) > self.room_from(top):
            self.turn_at(top)

    def rows_for(self, top: int, height: float) -> tuple[int, int]:
        """The first rows from `top` that are so tall, for what stands beside rows that have their pages."""
        bottom, left = top, height
        while (left := left - self._layout.height_of(bottom, bottom)) > 0:
            bottom += 1
        if height <= self.height / 1.1:
            if cuts := [row for row in self._breaks if top <= row <= bottom]:
                return self.rows_for(cuts[0] + 1, height)
            if top <= self._title_row <= bottom:
                return self.rows_for(self._title_row + 1, height)
            if top >= max(self._breaks, default=0):
                self.keep_together(top, height)
        return top, bottom

    def repeat(self, row: int) -> None:
        """On every later page. A sheet can have only one such row."""
        self._title_row = row

    def draw_in_last_lines(self, bottom: int) -> None:
        """Onto the page before, if a slightly smaller print makes room for them there."""
        if len(self._breaks) > 1:  # with one, `finish` does better
            height = self._layout.height_of(self._breaks[-2], bottom)
            if height <= self.height * min(_MOST_SHRUNK, _WIDEST / self._width):
                self._make_room(height)
                self._breaks.pop()

    def finish(self, bottom: int) -> None:
        area = Span(1, 1, bottom, self._right)
        if self._layout.height_of(1, bottom) <= self._most_for_one_page:
            self._layout.printing = Printing(area, is_one_page=True)
        else:
            self._layout.printing = Printing(area, tuple(self._breaks[:_MOST_BREAKS]), self._title_row)
