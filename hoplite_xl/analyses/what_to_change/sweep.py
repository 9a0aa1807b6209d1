"""Capacity as one or two inputs range, and where the bottleneck changes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from time import monotonic
from typing import Any

from ... import progress
from ...changes.hospital import changed
from ...changes.what_ifs import WhatIf, find_what_if
from ...planning.advice.judging import with_sessions_in_use
from ...planning.changes.sweep_values import values_of
from ...planning.changes.what_if import Point, point_at
from ...planning.week.holding import Holding
from ...planning.week.sessions_by_day import has_timetable
from ...planning.week.simulated import as_things_go, simulated
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, flagged, note, verdict
from ...scenario.options import View
from ...scenario.words import counted, figure, listed
from ..brief import KeyFigure, briefly
from ..busy_words.advice import standing_columns
from ..busy_words.holding import within_limits
from ..columns import STATUS, patient_columns
from ..phrases import limit_in_words, period, planned_noun
from ..result import Answer, Column, Table, Value
from ..shared_findings import of_first_ward, of_solver

MOST_POINTS = 1_000
_MOST_SHORTAGES = 8


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Answer):
    _question = "sweep"
    _at_the_top = ("sweep",)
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
        holds = [
            self._where(point) for point in self._points if (found := self._holding(point)) and found.holds
        ]
        tried = (
            f"{counted(len(self._simulated), 'value')} "
            f"tried{'' if self._second else f' for {self._first.field.noun}'}"
        )
        keeps = f"clearly keeps {within_limits(self.scenario)}"
        if not holds:
            said = f"In the simulation, none of the {tried} {keeps}."
        elif len(holds) == len(self._simulated):
            said = f"In the simulation, each of the {tried} {keeps}."
        else:
            opening = f"In the simulation, the hospital {keeps}"
            said = briefly(
                f"{opening} with {self._inputs} at {listed(holds, 4)}.",
                f"{opening} at {len(holds)} of the {tried}.",
            )
        yield verdict("holding", said, is_bad=not holds)
        if len(self._simulated) < len(self._points):
            said = (
                "There was no time to simulate the other values. Try fewer, or raise the time limit on the "
                "Options sheet."
            )
            yield verdict("time-limit", said, is_bad=True)

    @property
    def _inputs(self) -> str:
        return listed([each.field.noun for each in (self._first, self._second) if each])

    def _value(self, value: float) -> str:
        return f"{figure(value)}%" if self._first.field.kind == "percent" else figure(value)

    def _where(self, point: Point) -> str:
        first = self._value(point.value)
        return first if point.second_value is None else f"{first} and {figure(point.second_value)}"

    def _at(self, points: Sequence[Point]) -> str:
        if self._second:
            return f"At {len(points)} of the points"
        return f"At {listed([self._value(each.value) for each in points], 4)}"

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
        if self._simulated:
            yield from self._of_busy_days()
        if not self._answered:
            is_crowded = all(point.has_no_room for point in self._points)
            why = "emergencies alone do not fit" if is_crowded else "types' minimums cannot be met"
            yield verdict("sweep", f"The {why} at any of these values.", is_bad=True)
            return
        crowded = [point for point in self._points if point.lacks]
        unmet = [point for point in self._points if point.planned is None and not point.has_no_room]
        unfit = listed([what for what, points in (("emergencies", crowded), ("minimums", unmet)) if points])
        ending = f"{self._range}, but at some values the {unfit} do not fit" if unfit else self._range
        yield verdict(
            "sweep",
            briefly(f"{self._opening}, {ending}.", f"Over these values, {ending}."),
            is_bad=bool(unfit),
        )
        if not self._second and (turn := self._turn):
            yield verdict("limit", f"{self._at([turn])}, the bottleneck changes to {self._limit(turn)}.")
        if unmet:
            yield verdict("minimums", f"{self._at(unmet)}, the types' minimums cannot be met.", is_bad=True)
        if crowded:
            yield verdict("crowded", f"{self._at(crowded)}, the emergencies alone do not fit.", is_bad=True)

    @property
    def _opening(self) -> str:
        low, high = (self._value(pick(each.value for each in self._answered)) for pick in (min, max))
        over = f"With {self._first.field.noun} {f'at {low}' if low == high else f'from {low} to {high}'}"
        return f"{over}, and {self._second.field.noun} varied too" if self._second else over

    @property
    def _range(self) -> str:
        low, high = (figure(pick(each.planned or 0 for each in self._answered), 1) for pick in (min, max))
        span = f"stays at {low}" if low == high else f"ranges from {low} to {high}"
        said = f"the capacity {span} {planned_noun(self.scenario)}s"
        is_over_weeks = any(each and each.field.key == "weeks" for each in (self._first, self._second))
        return said if is_over_weeks else f"{said} {period(self.scenario)}"

    @property
    def _answered(self) -> list[Point]:
        return [point for point in self._points if point.planned is not None]

    @property
    def _turn(self) -> Point | None:
        """The first at which the limit changes."""
        return next((b for a, b in pairwise(self._answered) if self._limit(a) != self._limit(b)), None)

    def _key_figures(self) -> Iterator[KeyFigure]:
        if not (answered := self._answered):
            return
        for label, pick in (("Lowest capacity", min), ("Highest capacity", max)):
            point = pick(answered, key=lambda each: round(each.planned or 0, 6))
            yield KeyFigure(label, point.planned or 0, f"with {self._inputs} at {self._where(point)}")
        if self._simulated:
            yield from self._lowest_shares()
            return
        yield KeyFigure(
            "Limited by", self._limit(answered[0]), f"with {self._inputs} at {self._where(answered[0])}"
        )
        if self._second:
            return
        if turn := self._turn:
            yield KeyFigure(
                "Then limited by",
                self._limit(turn),
                f"with {self._inputs} at {self._where(turn)}",
                kind="limit",
            )
        else:
            yield KeyFigure("Then limited by", "The same", "throughout", kind="limit")

    def _lowest_shares(self) -> Iterator[KeyFigure]:
        tried = [(point, found) for point in self._points if (found := self._holding(point))]
        kinds = (
            ("12-hour waits", self.scenario.emergency_patients),
            ("cancellations", self.scenario.planned_types),
        )
        for at, (what, applies) in enumerate(kinds):
            if applies:
                point, holding = min(tried, key=lambda pair: pair[1].limits[at].shown)
                caption = (
                    f"with {self._inputs} at {self._where(point)}; the limit is "
                    f"{figure(holding.limits[at].most)}%"
                )
                yield KeyFigure(f"Lowest {what} (%)", holding.limits[at].shown, caption)

    def _findings(self) -> Iterator[Finding]:
        yield from of_first_ward(self.scenario)
        for each in (self._first, self._second):
            if each and each.caution:
                yield note("what-if", f"{each.field.label}: {each.caution}")
        yield from of_solver(text for point in self._points for text in point.solver_notes)
        for point in [point for point in self._points if point.lacks][:_MOST_SHORTAGES]:
            yield note(
                "emergency-shortage",
                f"At {self._where(point)}, the emergencies alone are short of {point.lacks}.",
            )
        if self._simulated and has_timetable(self.scenario):
            yield note(
                "method",
                "Where the timetable would not fit, or would leave new sessions empty, the sessions are "
                "spread evenly instead.",
            )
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
            return "the bottleneck changes" if point[:2] in changes else ""

        most, *last = patient_columns(self.scenario, lambda p: p.planned, lambda p: p.emergencies, "Capacity")
        second = Column("second_value", self._second.field.label if self._second else "", _kind(seconds))
        columns = (
            first.of(lambda point: point.value),
            second.of(lambda point: point.second_value),
            most,
            Column("limited_by", "Limited by", "text").of(self._limit),
            STATUS._replace(label=STATUS.label * (not self._simulated)).of(status),
            *last,
            *(
                [
                    Column(
                        "treated",
                        "Planned patients treated a week" * bool(self.scenario.planned_types),
                        "count",
                        True,
                    ).of(
                        lambda point: (
                            round(found.outcomes.figures["planned_treated"].value, 1)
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
        points = Table.of("points", "Results for each value", self._points, columns)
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
                    found[value, other] = Holding(
                        simulated(as_things_go(with_sessions_in_use(hospital, scenario)))
                    )
                deadline = min(deadline, monotonic() + options.time_limit)
    return Sweep(scenario, first, second, tuple(points), found)
