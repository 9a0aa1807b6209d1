"""Layouts into the open workbook, in place and in blocks.

Release 1's macros refuse a new step, but pass over new fields at the end of one that they know. So they set
no pages, and draw plain bars or else lines.
"""

from collections.abc import Iterator, Sequence

from ..scenario.findings import flagged
from ..sheets.layout import Formula, Layout, Printing, Span
from ..sheets.order import Neighbour
from ..sheets.styles import PREFIX, TAB_COLOURS
from .open_book import OpenBook, Step, as_text

_UNFINISHED = flagged("OLD: HOPLITE could not finish this sheet. Press its button again.")


def write_layout(book: OpenBook, layout: Layout, *, is_new: bool, beside: Neighbour | None = None) -> None:
    """The earlier values stay until the new ones replace them, all at once."""
    before = list(_add(layout, beside)) if is_new else [("sheet", layout.name), ("ready",), ("unmerge",)]
    width = max(map(len, layout.cells))
    rows = [[*map(as_text, row), *[None] * (width - len(row))] for row in layout.cells]
    # A result's formulas say whether it is old. They go in last, and until then their cells say that it is.
    for formula in layout.formulas if layout.kind == "result" else ():
        rows[formula.span.top - 1][formula.span.left - 1] = _UNFINISHED
    steps = [("trim", len(rows), width), *_dress(layout), *_charts(layout), *formula_steps(layout.formulas)]
    # Excel gives a link a style of its own as it is entered.
    links = {each.span for each in layout.formulas if each.text.startswith("=HYPERLINK(")}
    steps += style_steps([(span, name) for span, name in layout.styles if span in links])
    book.write(layout.name, 1, 1, rows, before, [("sheet", layout.name), *steps])


def _colour(rgb: str) -> int:
    return int.from_bytes(bytes.fromhex(rgb), "little")


def _add(layout: Layout, beside: Neighbour | None) -> Iterator[Step]:
    """The macros of releases 1 to 3 pass over `beside`, and add every sheet at the end."""
    yield "add", layout.name, _colour(TAB_COLOURS[layout.kind]), *(beside or ())
    if layout.kind == "result":
        yield ("mark",)
    if layout.hidden:
        yield ("hide",)


def style_steps(styles: Sequence[tuple[Span, str]]) -> Iterator[Step]:
    return (("style", span.address(), PREFIX + name) for span, name in styles)


def formula_steps(formulas: Sequence[Formula]) -> Iterator[Step]:
    return (("formula", each.span.address(), each.text) for each in formulas)


def _dress(layout: Layout) -> Iterator[Step]:
    yield from style_steps(layout.styles)
    yield from (("merge", span.address()) for span in layout.merges)
    yield from (("width", column, round(width, 1)) for column, width in layout.widths.items())
    yield "fit", *(_pages(layout.printing) if layout.printing else ())
    yield from (("height", row, height) for row, height in layout.heights.items())
    for rows, is_folded in layout.row_groups:  # macros that cannot fold rows leave them in view
        if is_folded:
            yield "height", rows[0] - 1, layout.height_of(rows[0] - 1, rows[0] - 1), f"{rows[0]}:{rows[-1]}"


def _charts(layout: Layout) -> Iterator[Step]:
    yield "charts", len(layout.charts)
    for number, chart in enumerate(layout.charts, 1):
        yield "chart", number, chart.place.address()
        for each in chart.series:
            cells = f"={each.heading.on(layout.name)}", chart.categories.address(), each.values.address()
            yield "series", chart.kind, *cells, _colour(chart.colour_of(each)), chart.look_of(each)
        axes = chart.label_every, chart.overlap, int(chart.from_zero)
        yield "label", chart.kind, chart.title, chart.category_title, *axes


def _pages(printing: Printing) -> Step:
    """The last field is for an upright page, which no result has."""
    titles = f"${printing.title_row}:${printing.title_row}" if printing.title_row else ""
    breaks = ",".join(map(str, printing.breaks))
    return printing.area.address("$"), titles, breaks, int(printing.is_one_page), 0
