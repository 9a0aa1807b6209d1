"""The columns and the first rows that result sheets share, so that no answer moves a cell of another."""

from ...analyses.brief import MOST_KEY_FIGURES, MOST_WARNINGS, Brief, KeyFigure
from ...scenario.findings import flagged
from ..layout import Layout, Span, text_width

# In characters. Column A, for names, is as wide as three others, and A to N fill a laptop's screen.
UNIT, NAMES, RIGHT = 11.0, 33.0, 14

STATUS = Span(2, 1, 2, 6)
_FIGURES_ROW = 3
_WARNINGS_ROW = _FIGURES_ROW + 3
FIRST_TABLE_ROW = _WARNINGS_ROW + MOST_WARNINGS

_TILES = ((1, 2), (3, 6), (7, 10), (11, 14))
_UNUSED_HEIGHT = 1.5
assert len(_TILES) == MOST_KEY_FIGURES


def new_sheet(name: str) -> Layout:
    return Layout(name, widths={1: NAMES} | dict.fromkeys(range(2, RIGHT + 1), UNIT))


def add_top(layout: Layout, brief: Brief, right: int = RIGHT) -> None:
    """The headline, the key figures, the warnings and the context. Set the columns' widths first."""
    layout.style(Span(1, 1, 1, right), "headline")
    layout.paragraph(Span(1, 1, 1, right), brief.headline, "headline", padding=14)
    about = Span(STATUS.top, STATUS.right + 1, STATUS.top, right)
    room = int(layout.width_of(about.left, about.right))
    layout.merged(
        about, brief.about if text_width(brief.about) <= room else f"{brief.about[: room - 4]} ...", "about"
    )
    layout.heights |= dict.fromkeys(range(_FIGURES_ROW, FIRST_TABLE_ROW), _UNUSED_HEIGHT)
    if brief.key_figures:
        layout.style(Span(_FIGURES_ROW, 1, _WARNINGS_ROW - 1, right), "tile caption")
    for (left, right), each in zip(_TILES, brief.key_figures, strict=False):
        _add_tile(layout, left, right, each)
    lines = [(flagged(text), "warning") for text in brief.first_warnings]
    lines += [(text, "prose") for text in brief.first_context]
    for row, (text, style) in enumerate(lines, _WARNINGS_ROW):
        layout.paragraph(Span(row, 1, row, right), text, style, padding=3)


def _add_tile(layout: Layout, left: int, right: int, figure: KeyFigure) -> None:
    label, place, caption = (Span(row, left, row, right) for row in range(_FIGURES_ROW, _WARNINGS_ROW))
    layout.paragraph(
        label, flagged(figure.label) if figure.needs_action else figure.label, "tile label", padding=3
    )
    if isinstance(value := figure.shown, str):
        text, style = value, "figure" if layout.lines_of(value, place, "figure") == 1 else "long figure"
    else:
        text, style = (
            "",
            "whole figure" if value.is_integer() else "figure" if value == round(value, 1) else "fine figure",
        )
    layout.paragraph(place, text, f"{style} flag" if figure.needs_action else style, padding=0)
    layout.put(place.top, left, [[value]])
    layout.paragraph(caption, figure.caption, "tile caption", padding=3)


def add_notes(layout: Layout, top: int, brief: Brief, right: int) -> int:
    """Returns the last row."""
    if not brief.last_notes:
        return top - 1
    layout.write(top, 1, "Notes", "section")
    layout.heights[top] = 24
    for row, text in enumerate(brief.last_notes, top + 1):
        layout.paragraph(Span(row, 1, row, right), text, "note", padding=1)
    return row
