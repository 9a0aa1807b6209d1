"""A levelled timetable beside today's: its moves, its peaks and its chances of running short."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...chance.census import ALL_WARDS
from ...scenario import Scenario
from ...scenario.fields import DAY_NAMES
from ...scenario.words import counted, figure
from ...solving.program import TOLERANCE
from ..plan_result import TYPE
from ..result import Column, Table, Value
from ..search import found_so_far
from .beds_by_day import Days, chance_in_words, grid, worst_of
from .sessions_by_day import day_name, has_timetable, short_day_name
from .week_result import DAY, DAY_NAME, RESOURCE, WeekResult
from .whole_sessions import Sessions, with_sessions

_TYPE = TYPE._replace(key="type")


def units_in(days: Days) -> list[int]:
    return [unit for unit in days if unit != ALL_WARDS]


def peak_of(days: Days) -> float:
    """The sum, over the wards and the ICU, of each one's busiest day's mean."""
    return math.fsum(max(each.mean for each in days[unit]) for unit in units_in(days))


def shortage_of(days: Days) -> float:
    """Patients without a bed, on a mean day."""
    return math.fsum(each.shortage for unit in units_in(days) for each in days[unit]) / len(days[ALL_WARDS])


@dataclass(frozen=True, eq=False, repr=False)
class Timetable(WeekResult):
    """`gap_percent` is how much lower the peak might be, or None if that is not known."""

    _question = "timetable"
    today: Sessions
    sessions: Sessions
    before: Days
    after: Days
    gap_percent: float | None = 0.0
    is_stopped: bool = False
    why_unchanged: str = ""

    @property
    def peak_before(self) -> float:
        return peak_of(self.before)

    @property
    def peak_after(self) -> float:
        return peak_of(self.after)

    @property
    def moves(self) -> list[tuple[int, int, int, float]]:
        """The type, the day from, the day to, and the sessions."""
        return [(at, *move) for at in self.sessions for move in _moves(self.today[at], self.sessions[at])]

    @property
    def sessions_moved(self) -> float:
        return math.fsum(move[-1] for move in self.moves)

    @property
    def _is_anew(self) -> bool:
        return not has_timetable(self.scenario)

    def with_timetable(self) -> Scenario:
        """The scenario with this answer's timetable as its input."""
        return with_sessions(self.scenario, self.sessions) if self.moves else self.scenario

    @property
    def headline(self) -> str:
        said = (found_so_far(None) if self.is_stopped else "") + self._at_plan
        if self.why_unchanged:
            return f"{said}, {self.why_unchanged}."
        before, after = self.peak_before, self.peak_after
        if before < 0.05:
            return f"{said}, nobody is in a bed at the hour of the count, so there is no peak to level."
        decimals = 1 if abs(before - after) >= 0.1 else 2
        change = f"moving {counted(self.sessions_moved, 'session')}"
        if self._is_anew:
            change = "this timetable, in place of even days,"
        peaks = f"from {figure(before, decimals)} to {figure(after, decimals)}"
        if 0 < before - after < 1:
            peaks += ", which is a gain of less than one bed"
        worst = worst_of([each for unit in units_in(self.before) for each in self.before[unit]])
        unit = next(unit for unit, days in self.before.items() if worst in days)
        chances = (
            chance_in_words(worst.short_percent),
            chance_in_words(worst_of(self.after[unit]).short_percent),
        )
        becomes = (
            f"stays {chances[0]}" if chances[0] == chances[1] else f"goes from {chances[0]} to {chances[1]}"
        )
        return (
            f"{said}, {change} takes the beds that the wards and the ICU want on their busiest days {peaks}. "
            f"On the worst day of {self.scenario.units[unit].label}, the chance of running short {becomes}."
        )

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {
            "peak_before": self.peak_before,
            "peak_after": self.peak_after,
            "shortage_before": shortage_of(self.before),
            "shortage_after": shortage_of(self.after),
            "sessions_moved": self.sessions_moved,
            "gap_percent": self.gap_percent,
        }

    def _build_tables(self) -> list[Table]:
        days = len(self.before[ALL_WARDS])
        long = [
            (self.scenario.types[at].name, day, own[day % len(own)], self.today[at][day % len(own)])
            for at, own in self.sessions.items()
            for day in range(days)
        ]
        counts = Column("sessions", "Sessions"), Column("sessions_before", "Before")
        tables = [
            self._moves_table(),
            self._by_weekday("timetable", "The timetable: theatre sessions", self.sessions),
            self._peaks(),
            grid("short_before", "Before: chance of running short (%)", self.before, "short_percent"),
            grid("short_after", "After: chance of running short (%)", self.after, "short_percent"),
            self._by_weekday("timetable_before", "Theatre sessions before", self.today),
            self._all_wards(),
            Table(
                "sessions", "Sessions by day", (_TYPE, DAY._replace(label="Day"), *counts), long, detail=True
            ),
        ]
        repeats = () if self.moves else ("short_after", "timetable_before")
        return [
            replace(each, detail=True) if each.key in repeats or not each.rows else each for each in tables
        ]

    def _moves_table(self) -> Table:
        rows: list[tuple[Value, ...]] = []
        for at, start, end, count in self.moves:
            days = (day_name(day, len(self.today[at])) for day in (start, end))
            rows.append((self.scenario.types[at].name, *days, count))
        columns = (
            Column("from", "From", "text"),
            Column("to", "To", "text"),
            Column("sessions", "Sessions", "whole"),
        )
        return Table("moves", "Sessions to move", (_TYPE, *columns), rows, detail=self._is_anew)

    def _by_weekday(self, key: str, title: str, sessions: Sessions) -> Table:
        rows: list[tuple[Value, ...]] = []
        for at, own in sessions.items():
            for start in range(0, len(own), 7):
                name = self.scenario.types[at].name + (f", week {start // 7 + 1}" if len(own) > 7 else "")
                rows.append((name, *(round(count, 2) or None for count in own[start : start + 7])))
        days = (Column(name.lower(), short_day_name(day, 7), "value") for day, name in enumerate(DAY_NAMES))
        return Table(key, title, (_TYPE, *days), rows)

    def _peaks(self) -> Table:
        columns = (
            RESOURCE,
            Column("beds", "Beds", "whole"),
            Column("peak_before", "Peak before", "count"),
            Column("peak_after", "Peak after", "count"),
            Column("short_percent_before", "Short before (%)", "percent"),
            Column("short_percent_after", "Short after (%)", "percent"),
            Column("shortage_before", "Without a bed, before"),
            Column("shortage_after", "Without a bed, after"),
        )
        rows: list[tuple[Value, ...]] = []
        for at in units_in(self.before):
            unit, both = self.scenario.units[at], (self.before[at], self.after[at])
            peaks = (max(each.mean for each in days) for days in both)
            chances = (max(each.short_percent for each in days) for days in both)
            shortages = (math.fsum(each.shortage for each in days) / len(days) for days in both)
            rows.append((unit.title, unit.spaces, *peaks, *chances, *shortages))
        total = (
            "Total",
            None,
            self.peak_before,
            self.peak_after,
            None,
            None,
            shortage_of(self.before),
            shortage_of(self.after),
        )
        return Table(
            "resources", "Busiest days, and patients without a bed on a mean day", columns, rows, total
        )

    def _all_wards(self) -> Table:
        columns = (
            Column("before", "Before", "count"),
            Column("after", "After", "count"),
            Column("beds", "Beds open", "whole"),
        )
        pairs = zip(self.before[ALL_WARDS], self.after[ALL_WARDS], strict=True)
        rows = [(was.day, was.day_name, was.mean, now.mean, now.beds) for was, now in pairs]
        return Table("days", "All wards together", (DAY, DAY_NAME, *columns), rows, detail=True)


def _moves(before: Sequence[float], after: Sequence[float]) -> Iterator[tuple[int, int, float]]:
    gains = [now - was for was, now in zip(before, after, strict=True)]
    for start in range(len(gains)):
        for end in range(len(gains)):
            if (count := min(-gains[start], gains[end])) > TOLERANCE:
                gains[start] += count
                gains[end] -= count
                yield start, end, round(count, 9)
