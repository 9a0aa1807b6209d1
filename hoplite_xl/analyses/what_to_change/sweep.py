"""Capacity as one or two inputs range, and where the bottleneck changes."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from time import monotonic
from typing import Any

from ... import progress
from ...changes.hospital import changed
from ...changes.what_ifs import WhatIf, find_what_if
from ...planning.changes.sweep_values import values_of
from ...planning.changes.what_if import Point, point_at
from ...planning.week.holding import Holding
from ...planning.week.simulated import as_things_go, simulated
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, flagged, note, verdict
from ...scenario.options import View
from ...scenario.words import counted, figure, listed
from ..brief import KeyFigure, briefly
from ..busy_words.advice import standing_columns
from ..columns import STATUS, patient_columns
from ..phrases import limit_in_words, period, planned_noun
from ..result import Answer, Column, Table, Value
from ..shared_findings import of_first_ward, of_solver

MOST_POINTS = 1_000
_MOST_SHORTAGES = 8


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Answer):
    _question = "sweep"
    _first: WhatIf
    _second: WhatIf | None
    _points: tuple[Point, ...]
    # By a point's values. Empty where it is from averages.
    _simulated: Mapping[tuple[float, float | None], Holding]

    @property
    def _uses_calendar(self) -> bool:  # type: ignore[override]
        return bool(self._simulated)

    def _holding(self, point: Point) -> Holding | None:
        return self._simulated.get((point.value, point.second_value))

    def _of_busy_days(self) -> Iterator[Finding]:
        holds = [_where(point) for point in self._points if (found := self._holding(point)) and found.holds]
        is_all = len(holds) == len(self._simulated)
        where = f"{'all' if is_all else len(holds) or 'none'} of the {counted(len(self._simulated), 'value')}"
        some = [f" ({listed(holds, 4)})", ""] if holds and not is_all else ""
        treated = [each.outcomes.figures["planned_treated"].rounded for each in self._simulated.values()]
        low, high = figure(min(treated), 9), figure(max(treated), 9)
        treats = f", and treats {low if low == high else f'{low} to {high}'} planned patients a week"
        said = briefly(
            f"Simulated, the hospital stays within its limits at {where}",
            some,
            [treats, ""] if self.scenario.planned_types else "",
            ".",
        )
        yield verdict("holding", said, is_bad=not holds)
        if len(self._simulated) < len(self._points):
            yield verdict(
                "time-limit",
                "The time limit left the other values unsimulated. Take fewer, or raise it.",
                is_bad=True,
            )

    def _limit(self, point: Point) -> str:
        """In the hospital's order, so that the same units with other gains do not read as a change."""
        if not point.limits:
            return "Emergencies do not fit" if point.has_no_room else "Minimums not met"
        return limit_in_words(
            self.scenario, replace(point.limits, gains=dict.fromkeys(point.limits.gains, 1.0))
        )

    @property
    def _changes(self) -> list[Point]:
        """The points whose limit differs from the one before them in their line."""
        pairs = pairwise(self._points)
        return [b for a, b in pairs if a.second_value == b.second_value and self._limit(a) != self._limit(b)]

    def _verdict(self) -> Iterator[Finding]:
        yield from self._of_busy_days() if self._simulated else ()
        found = [point.planned for point in self._points if point.planned is not None]
        if not found:
            said = "The types' minimums cannot be met at any of these values."
            if all(point.has_no_room for point in self._points):
                said = "The emergencies alone do not fit at any of these values."
            yield verdict("sweep", said, is_bad=True)
            return
        low, high = figure(min(found), 1), figure(max(found), 1)
        span = f"stays at {low}" if low == high else f"ranges from {low} to {high}"
        is_over_weeks = any(each and each.field.key == "weeks" for each in (self._first, self._second))
        span += f" {planned_noun(self.scenario)}s{'' if is_over_weeks else f' {period(self.scenario)}'}"
        crowded = [point.value for point in self._points if point.lacks]
        unmet = [point.value for point in self._points if point.planned is None and not point.has_no_room]
        values, unit = [point.value for point in self._answered], "%" * (self._first.field.kind == "percent")
        low, high = (f"{figure(value)}{unit}" for value in (min(values), max(values)))
        over = f"{self._first.field.noun} {f'at {low}' if low == high else f'from {low} to {high}'}"

        def at(where: list[float]) -> str:
            each = listed([f"{figure(value)}{unit}" for value in where], 4)
            return f"At {len(where)} of the points" if self._second else f"At {each}"

        second = f", and {self._second.field.noun} varied too" if self._second else ""
        openings = [f"With {over}{second}", "Over these values"]
        unfit = listed(["emergencies"] * bool(crowded) + ["minimums"] * bool(unmet))
        but = f", but at some values the {unfit} do not fit" * bool(unfit)
        yield verdict(
            "sweep",
            briefly(openings, f", capacity {'on average ' * bool(self._simulated)}{span}{but}."),
            is_bad=bool(crowded or unmet),
        )
        if not self._second and (turn := self._turn):
            yield verdict("limit", f"{at([turn.value])} the limit changes to {self._limit(turn)}.")
        if unmet:
            yield verdict("minimums", f"{at(unmet)} the types' minimums cannot be met.", is_bad=True)
        if crowded:
            yield verdict("crowded", f"{at(crowded)} the emergencies alone do not fit.", is_bad=True)

    @property
    def _answered(self) -> list[Point]:
        return [point for point in self._points if point.planned is not None]

    @property
    def _turn(self) -> Point | None:
        """The first at which the limit changes."""
        return next((b for a, b in pairwise(self._answered) if self._limit(a) != self._limit(b)), None)

    def _key_figures(self) -> Iterator[KeyFigure]:
        if answered := self._answered:
            for label, pick in (("Least capacity", min), ("Greatest capacity", max)):
                point = pick(answered, key=lambda each: round(each.planned or 0, 6))
                yield KeyFigure(label, point.planned or 0, f"first at {_where(point)}")
            yield KeyFigure("Limited by", self._limit(answered[0]), f"at {_where(answered[0])}")
            if not self._second:
                turn = self._turn
                then = (self._limit(turn), f"from {_where(turn)}") if turn else ("The same", "throughout")
                yield KeyFigure("Then limited by", *then, kind="limit")

    def _findings(self) -> Iterator[Finding]:
        yield from of_first_ward(self.scenario)
        for each in (self._first, self._second):
            if each and each.caution:
                yield note("what-if", f"{each.field.label}: {each.caution}")
        yield from of_solver(text for point in self._points for text in point.solver_notes)
        for point in [point for point in self._points if point.lacks][:_MOST_SHORTAGES]:
            yield note("emergency-shortage", f"At {_where(point)}, the emergencies alone lack {point.lacks}.")
        shares = "patients" if self.scenario.options.view == "patients" else "theatre time"
        yield note("method", f"The case mix is shares of {shares}.")

    def _figures(self) -> dict[str, Any]:
        return {"input": self._first.field.label, "second_input": self._second and self._second.field.label}

    def _build_tables(self) -> list[Table]:
        first = Column("value", self._first.field.label, _kind(point.value for point in self._points))
        seconds = list(dict.fromkeys(point.second_value or 0 for point in self._points))
        changes = {point[:2] for point in self._changes}

        def status(point: Point) -> str:
            if point.lacks and point.limits:
                return flagged("emergencies are short")
            return "the limit changes" if point[:2] in changes else ""

        most, *last = patient_columns(self.scenario, lambda p: p.planned, lambda p: p.emergencies, "Capacity")
        second = Column("second_value", self._second.field.label if self._second else "", _kind(seconds))
        columns = (
            first.of(lambda point: point.value),
            second.of(lambda point: point.second_value),
            most,
            Column("limited_by", "Limited by", "text").of(self._limit),
            STATUS.of(status),
            *last,
            *(
                [
                    Column(
                        "treated",
                        "Treated a week, simulated" * bool(self.scenario.planned_types),
                        "count",
                        True,
                    ).of(
                        lambda point: (
                            found.outcomes.figures["planned_treated"].rounded
                            if (found := self._holding(point))
                            else None
                        )
                    ),
                    *standing_columns(self.scenario, self._holding),
                ]
                if self._simulated
                else ()
            ),
        )
        points = Table.of("points", "Capacity and its limit", self._points, columns)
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


def _where(point: Point) -> str:
    return " and ".join(figure(each) for each in (point.value, point.second_value) if each is not None)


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
    simulate: bool | None = None,
) -> Sweep:
    """Capacity for each value of an input: theatres, icu-beds, weeks, a ward's name, or a what-if.

    The what-ifs are in percent: emergencies, stay, "stay: TYPE" and "move SUB TYPE to SUB TYPE".
    Values are numbers, or text such as "8 to 14" or "80 to 120 by 10". Naming an input sets aside the
    sweep that the scenario's options describe. With `simulate`, each point is simulated too.
    """
    scenario = scenario.with_options(view=view, judge_by_simulation=simulate)
    scenario.require_planned_patients()
    options = scenario.options
    if input is None:
        input, values = options.sweep_input, options.sweep_values if values is None else values
        if second_input is None:
            second_input = options.second_input
            second_values = options.second_values if second_values is None else second_values
    first, second = (
        find_what_if(scenario, input),
        find_what_if(scenario, second_input) if second_input else None,
    )
    if second and second.field.key == first.field.key:
        raise InputError(f"both inputs of the sweep are {first.field.noun}. Choose another second input.")
    along, across = (
        values_of(scenario, first, values),
        values_of(scenario, second, second_values) if second else (None,),
    )
    if len(along) * len(across) > MOST_POINTS:
        raise InputError(f"this sweep has more than {MOST_POINTS:,} points. Take larger steps.")
    points, found, deadline = list[Point](), dict[tuple[float, float | None], Holding](), math.inf
    for other in across:
        beside = {second.subject: other} if second and other is not None else {}
        for value in along:
            hospital, count = changed(scenario, beside | {first.subject: value}), len(along) * len(across)
            points.append(point_at(hospital, value, other))
            if options.judge_by_simulation and monotonic() < deadline:
                with progress.part((len(points) - 1) / count, len(points) / count):
                    found[value, other] = Holding(simulated(as_things_go(hospital)))
                deadline = min(deadline, monotonic() + options.time_limit)
    return Sweep(scenario, first, second, tuple(points), found)
