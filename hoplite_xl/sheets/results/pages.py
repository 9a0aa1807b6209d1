"""Where a sheet's printed pages end, so that no chart is cut and no table loses its headings."""

import math

from ..layout import Layout, Printing, Span

# In points, inside the margins of A4 on its side. Letter is narrower and taller, so it holds more rows.
_WIDTH, _HEIGHT = 770, 494
_POINTS_A_CHARACTER = 5.25
# Printers and fonts differ a little.
_TO_SPARE = 0.95
_SHRUNK_TO_ONE = 1.25
# In characters: wider, and the print would be too small to read.
_WIDEST = 250
_MOST_BREAKS = 1_023  # Excel's limit. After them it ends the pages itself.


class Pages:
    """Told of a sheet's parts from the top down. The sheet is printed one page wide, to column `right`."""

    def __init__(self, layout: Layout, right: int, first_page: int = 0) -> None:
        """The rows down to `first_page` are kept on one page, by an empty column that lowers the scale."""
        needed = layout.height_of(1, first_page) / (_TO_SPARE * _HEIGHT) * _WIDTH / _POINTS_A_CHARACTER
        if (
            lacking := min(needed, _WIDEST) - max(layout.width_of(1, right), _WIDTH / _POINTS_A_CHARACTER)
        ) > 0:
            layout.widths[right := right + 1] = math.ceil(lacking)
        self._layout, self._right = layout, right
        width = _POINTS_A_CHARACTER * layout.width_of(1, right)
        self.height = _TO_SPARE * _HEIGHT * max(1, width / _WIDTH)
        self._breaks: list[int] = []
        self._title_row = 0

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

    def finish(self, bottom: int) -> None:
        area = Span(1, 1, bottom, self._right)
        if self._layout.height_of(1, bottom) <= _SHRUNK_TO_ONE * self.height:
            self._layout.printing = Printing(area, is_one_page=True)
        else:
            self._layout.printing = Printing(area, tuple(self._breaks[:_MOST_BREAKS]), self._title_row)
