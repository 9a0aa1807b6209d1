"""Capacity as one or two inputs range, and where the bottleneck changes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from ...scenario import ImpossibleError, InputError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.options import View
from ...scenario.words import figure, listed
from ...solving.limits import Limits
from ...solving.placement import emergency_shortage
from ..capacity_model import capacity_limits, limit_in_words
from ..how_many.capacity import first_ward_note
from ..plan_result import period, planned_noun, with_emergencies
from ..result import Column, Result, Table, Value
from .sweep_inputs import Input, find_input

MOST_POINTS = 1_000
_NO_ROOM = "Emergencies do not fit"


class Point(NamedTuple):
    value: float
    second_value: float | None
    planned: float | None
    limited_by: str
    emergencies: float


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    _question = "sweep"
    _first: Input
    _second: Input | None
    _points: tuple[Point, ...]

    @property
    def _changes(self) -> list[bool]:
        """For each point, whether its limit differs from the one before it in its line."""
        pairs = pairwise(self._points)
        return [False, *(a.second_value == b.second_value and a.limited_by != b.limited_by for a, b in pairs)]

    @property
    def headline(self) -> str:
        found = [point.planned for point in self._points if point.planned is not None]
        if not found:
            if all(point.limited_by == _NO_ROOM for point in self._points):
                return "The emergencies alone do not fit at any of these values."
            return "The types' minimums cannot be met at any of these values."
        low, high = figure(min(found), 1), figure(max(found), 1)
        span = f"stays at {low}" if low == high else f"ranges from {low} to {high}"
        is_over_weeks = any(each and each.field.key == "weeks" for each in (self._first, self._second))
        span += f" {planned_noun(self.scenario)}s{'' if is_over_weeks else f' {period(self.scenario)}'}"
        crowded = [point.value for point in self._points if point.limited_by == _NO_ROOM]
        values = [point.value for point in self._points]
        unit = "%" if self._first.field.kind == "percent" else ""
        over = f"{self._first.field.noun} from {figure(min(values))}{unit} to {figure(max(values))}{unit}"
        if self._second:
            return f"With {over}, and {self._second.field.noun} varied too, capacity {span}." + (
                f" At {len(crowded)} of the points the emergencies alone do not fit." if crowded else ""
            )
        marked = zip(self._points, self._changes, strict=True)
        changes = [point for point, changed in marked if changed and point.limited_by != _NO_ROOM]
        limit = f"The limit throughout: {self._points[0].limited_by}."
        if changes:
            limit = f"At {figure(changes[0].value)}{unit} the limit changes to {changes[0].limited_by}."
        if crowded:
            at = listed([f"{figure(value)}{unit}" for value in crowded], 4)
            limit = f"{limit if changes else ''} At {at} the emergencies alone do not fit.".strip()
        return f"With {over}, capacity {span}. {limit}"

    def _figures(self) -> dict[str, Any]:
        return {"input": self._first.field.label, "second_input": self._second and self._second.field.label}

    def _build_tables(self) -> list[Table]:
        first = Column("value", self._first.field.label, _kind(point.value for point in self._points))
        seconds = list(dict.fromkeys(point.second_value or 0 for point in self._points))
        columns = (
            first,
            Column("second_value", self._second.field.label if self._second else "", _kind(seconds)),
            Column("patients", "Capacity", "count"),
            Column("limited_by", "Limited by", "text"),
            Column("status", "Status", "flag"),
        )
        marks = ["the limit changes" if changed else "" for changed in self._changes]
        rows = [(*point[:4], mark) for point, mark in zip(self._points, marks, strict=True)]
        points = Table("points", "Capacity and its limit", columns, rows)
        points = with_emergencies(points, self.scenario, [point.emergencies for point in self._points])
        if not self._second:
            return [points]
        lines: dict[float, list[Value]] = {}
        for point in self._points:
            lines.setdefault(point.value, [point.value]).append(point.planned)
        across = [
            Column(f"at_{value:.12g}", f"{self._second.field.label}: {figure(value)}", "count")
            for value in seconds
        ]
        return [
            Table(
                "grid",
                f"Capacity{' (planned)' if self.scenario.emergency_patients else ''}",
                (first, *across),
                list(lines.values()),
            ),
            points,
        ]


def _limit(scenario: Scenario, limits: Limits) -> str:
    """In the hospital's order, so that the same units with other gains do not read as a change."""
    return limit_in_words(scenario, replace(limits, gains=dict.fromkeys(sorted(limits.gains), 1.0)))


def _kind(values: Iterable[float]) -> Any:
    return "whole" if all(float(value).is_integer() for value in values) else "number"


def sweep(
    scenario: Scenario,
    input: str | None = None,
    values: str | Iterable[float] | None = None,
    second_input: str | None = None,
    second_values: str | Iterable[float] | None = None,
    *,
    view: View | None = None,
) -> Sweep:
    """Capacity for each value of an input: theatres, icu-beds, weeks, a ward's name, or a what-if.

    The what-ifs are in percent: emergencies, stay, "stay: TYPE" and "move SUB TYPE to SUB TYPE".
    Values are numbers, or text such as "8 to 14" or "80 to 120 by 10". Naming an input sets aside the
    sweep that the scenario's options describe.
    """
    scenario = scenario.with_options(view=view)
    scenario.require_planned_patients()
    options = scenario.options
    if input is None:
        input, values = options.sweep_input, options.sweep_values if values is None else values
        if second_input is None:
            second_input = options.second_input
            second_values = options.second_values if second_values is None else second_values
    first, second = find_input(scenario, input), find_input(scenario, second_input) if second_input else None
    if second and second.field.key == first.field.key:
        raise InputError(f"both inputs of the sweep are {first.field.noun}. Choose another second input.")
    along, across = first.values(values), second.values(second_values) if second else (None,)
    if len(along) * len(across) > MOST_POINTS:
        raise InputError(f"this sweep has more than {MOST_POINTS:,} points. Take larger steps.")
    points, lacking, notes = [], [], first_ward_note(scenario)
    notes += [f"{each.field.label}: {each.caution}" for each in (first, second) if each and each.caution]
    for other in across:
        base = second.apply(scenario, other) if second and other is not None else scenario
        for value in along:
            changed = first.apply(base, value)
            try:
                limits, solver_notes = capacity_limits(changed)
            except EmergenciesDoNotFit:
                points.append(Point(value, other, None, _NO_ROOM, changed.emergency_patients))
                where = " and ".join(figure(each) for each in (value, other) if each is not None)
                lacking.append(f"At {where}, the emergencies alone lack {emergency_shortage(changed)}.")
            except ImpossibleError:
                points.append(Point(value, other, None, "Minimums not met", changed.emergency_patients))
            else:
                points.append(
                    Point(value, other, limits.best, _limit(changed, limits), changed.emergency_patients)
                )
                notes += solver_notes
    notes += lacking[:8]
    notes.append(f"The case mix is shares of {'patients' if options.view == 'patients' else 'theatre time'}.")
    return Sweep(scenario, tuple(dict.fromkeys(notes)), first, second, tuple(points))
