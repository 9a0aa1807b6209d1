"""Where charts go, and how large they are for their data."""

import math
from collections.abc import Sequence

from ..layout import ROW_HEIGHT, Chart, Layout, Span

CHART_WIDTH = 68
_MOST_POINTS = 6_000


def add_chart(
    layout: Layout,
    top: int,
    column: int,
    title: str,
    categories: Span,
    series: Sequence[Span],
    line_axis: str = "",
) -> int:
    """A chart in one wide column, tall enough to label every bar. Returns the first free row under it."""
    count = categories.bottom - categories.top + 1
    if count < 1 or not series:
        return top
    legend = 22 * math.ceil(len(series) / 3) if len(series) > 1 else 0
    bars = count * (6 + 10 * len(series))
    points: float = legend + (270 if line_axis else min(_MOST_POINTS, max(170, 70 + bars)))
    bottom = top
    while (points := points - layout.heights.get(bottom, ROW_HEIGHT)) > 0:
        bottom += 1
    place = Span(top, column, bottom, column)
    layout.charts.append(Chart(title, "line" if line_axis else "bar", categories, series, place, line_axis))
    return bottom + 2
