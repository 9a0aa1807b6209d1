"""What a chart draws of its table, and how large it must be to label all of it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...analyses.result import Column, Result, Table, Value
from ...catalogue.questions import Plot
from ..layout import Chart, Layout, Role, Series, Span, width_for

_MOST_SERIES = 8
_LONGEST_LABEL = 28
# In points: a chart with an upright axis, and what a bar chart needs beside its bars.
_UPRIGHT, _AROUND_BARS = 240, 66


class Drawing(NamedTuple):
    """A plot's own figures. The first column has the categories, and each other one a role."""

    title: str
    plot: Plot
    columns: list[Column]
    roles: list[Role]
    rows: list[list[Value]]

    @property
    def height(self) -> float:
        """In points."""
        if self.plot.kind != "bar":
            return _UPRIGHT
        return max(150, self._around + len(self.rows) * self._per_row)

    @property
    def _around(self) -> float:
        return _AROUND_BARS + (18 * math.ceil(len(self.roles) / 3) if len(self.roles) > 1 else 0)

    @property
    def _per_row(self) -> float:
        return 13 if self.roles == ["value", "limit"] else 4 + 11 * len(self.roles)

    def within(self, height: float) -> "Drawing":
        """With only the bars that there is room to label: those nearest their limits, or else the longest."""
        most = max(3, int((height - self._around) / self._per_row))
        if self.plot.kind != "bar" or len(self.rows) <= most:
            return self
        rows = sorted(self.rows, key=self._weight, reverse=True)[:most]
        return self._replace(title=f"{self.title}: top {most} of {len(self.rows):,}", rows=rows)

    def _weight(self, row: Sequence[Value]) -> float:
        pairs = [(role, _size(cell)) for role, cell in zip(self.roles, row[1:], strict=True)]
        value = max(size for role, size in pairs if role == "value")
        if self.plot.limit and self.plot.by_limit:
            return round(value / max(pairs[-1][1], 1e-9), 6)
        return max(size for _, size in pairs)


def _size(cell: Value) -> float:
    return abs(cell) if isinstance(cell, int | float) else 0.0


def drawings_of(
    plots: Iterable[Plot], tables: Mapping[str, Table], result: Result | None = None
) -> list[Drawing]:
    """Of two plots with one title, the second stands in where the first has nothing to draw."""
    found: dict[str, Drawing] = {}
    for plot in plots:
        table = tables.get(plot.table) if isinstance(plot.table, str) else plot.table(result)
        if table and plot.title not in found and (drawing := _drawing(plot, table.shown())):
            found[plot.title] = drawing
    return list(found.values())


def _drawing(plot: Plot, table: Table) -> Drawing | None:
    at = {column.key: position for position, column in enumerate(table.columns)}
    others = (plot.category, plot.limit, *plot.cases)
    rest = [each.key for each in table.columns if each.key not in others and not each.is_text]
    values = [key for each in plot.values or rest for key in [k for k in each.split("|") if k in at][:1]]
    title = plot.title
    if values == ["planned_patients"]:
        title = title.replace("Patients", "Planned patients")
    if len(values) > _MOST_SERIES:
        title += f": first {_MOST_SERIES} of {len(values):,}"
    roles: dict[str, Role] = dict.fromkeys(values[:_MOST_SERIES], "value")
    roles |= {key: "case" for key in plot.cases if key in at and plot.kind != "bar"}
    roles |= {key: "limit" for key in [plot.limit] if key in at}
    kept = [at[key] for key in (plot.category, *roles)]
    rows = [[row[position] for position in kept] for row in table.rows]
    if plot.kind == "bar":
        drawn = len(roles) - (plot.limit in roles and plot.by_limit)
        rows = [
            [_shortened(row[0]), *row[1:]] for row in rows if any(_size(n) > 1e-9 for n in row[1 : drawn + 1])
        ]
    # One figure alone is no picture.
    if not values or len(rows) * len(roles) < 2:
        return None
    return Drawing(title, plot, [table.columns[position] for position in kept], list(roles.values()), rows)


def _shortened(label: Value) -> Value:
    """Names that are alike mostly differ at their ends."""
    if isinstance(label, str) and len(label) > _LONGEST_LABEL:
        return f"{label[: _LONGEST_LABEL - 12]}...{label[-9:]}"
    return label


def add_charts(layout: Layout, placed: Iterable[tuple[Drawing, Span]], top: int) -> None:
    """Each chart in its place, and their figures side by side from row `top`, beyond what is printed."""
    assert layout.printing
    left = layout.printing.area.right + 2
    for drawing, place in placed:
        _add_chart(layout, drawing, place, top, left)
        after = left + len(drawing.columns)
        labels = [str(row[0]) for row in drawing.rows] if drawing.columns[0].is_text else []
        layout.widths[left] = width_for([drawing.columns[0].label, *labels], 10)
        layout.widths |= {
            at: width_for([each.label], 14, 34) for at, each in enumerate(drawing.columns[1:], left + 1)
        }
        left = after + 1


def _add_chart(layout: Layout, drawing: Drawing, place: Span, top: int, left: int) -> None:
    layout.write(top, left, f"Drawn: {drawing.title}", "caption")
    layout.put(top + 1, left, [[column.label for column in drawing.columns], *drawing.rows])
    bottom = top + 1 + len(drawing.rows)
    spans = [Span(top + 2, at, bottom, at) for at in range(left, left + len(drawing.columns))]
    layout.style(Span(top + 1, left, top + 1, spans[-1].left), "note")
    for span, column in zip(spans, drawing.columns, strict=True):
        layout.style(span, "index" if column.is_text else column.kind)
    series = [Series(*each) for each in zip(spans[1:], drawing.roles, strict=True)]
    kind = drawing.plot.kind
    axis = "" if kind == "bar" else drawing.columns[0].label
    has_negative = any(isinstance(n, int | float) and n < -1e-9 for row in drawing.rows for n in row[1:])
    # From zero, a low and a high case would lie on the central one.
    from_zero = not (has_negative or (kind == "line" and "case" in drawing.roles))
    layout.charts.append(Chart(drawing.title, kind, spans[0], series, place, axis, from_zero))
