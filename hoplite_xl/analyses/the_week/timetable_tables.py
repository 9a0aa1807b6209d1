"""A levelled timetable beside today's: its moves, its peaks and its chances of running short."""

import math
from collections.abc import Callable
from dataclasses import replace

from ...planning.week.census import ALL_WARDS, Days, Wanted, units_in
from ...planning.week.new_timetable import Levelled
from ...planning.week.sessions_by_day import day_name, has_timetable, short_day_name
from ...planning.week.whole_sessions import Sessions
from ...scenario import Scenario
from ...scenario.fields import DAY_NAMES
from ..columns import DAY, DAY_NAME, RESOURCE, TYPE
from ..result import Column, Filled, Table, Value
from .beds_by_day import grid

_TYPE = TYPE._replace(key="type")


def timetable_tables(scenario: Scenario, found: Levelled) -> list[Table]:
    tables = [
        _moves(scenario, found),
        _by_weekday(scenario, "timetable", "The timetable: theatre sessions", found.sessions),
        _peaks(scenario, found),
        grid("short_before", "Before: chance of running out of beds (%)", found.before, "short_percent"),
        grid("short_after", "After: chance of running out of beds (%)", found.after, "short_percent"),
        _by_weekday(scenario, "timetable_before", "Theatre sessions before", found.today),
        _all_wards(found),
        _sessions(scenario, found),
    ]
    return [each if each.rows else replace(each, detail=True) for each in tables]


def _moves(scenario: Scenario, found: Levelled) -> Table:
    columns = (
        _TYPE.of(lambda move: scenario.types[move.type_index].name),
        Column("from", "From", "text").of(
            lambda move: day_name(move.start, len(found.today[move.type_index]))
        ),
        Column("to", "To", "text").of(lambda move: day_name(move.end, len(found.today[move.type_index]))),
        Column("sessions", "Sessions", "whole").of(lambda move: move.sessions),
    )
    return Table.of("moves", "Sessions to move", found.moves, columns, detail=not has_timetable(scenario))


def _by_weekday(scenario: Scenario, key: str, title: str, sessions: Sessions) -> Table:
    rows: list[tuple[Value, ...]] = []
    for at, own in sessions.items():
        for start in range(0, len(own), 7):
            name = scenario.types[at].name + (f", week {start // 7 + 1}" if len(own) > 7 else "")
            rows.append((name, *(round(count, 2) or None for count in own[start : start + 7])))
    days = (Column(name.lower(), short_day_name(day, 7), "value") for day, name in enumerate(DAY_NAMES))
    return Table(key, title, (_TYPE, *days), rows)


def _peaks(scenario: Scenario, found: Levelled) -> Table:
    def both(column: Column, value: Callable[[list[Wanted]], float], is_summed: bool = True) -> list[Filled]:
        def one(when: str, days: Days) -> Filled:
            named = column._replace(key=f"{column.key}_{when}", label=column.label.format(when))
            return Filled(named, lambda unit: value(days[unit]), is_summed=is_summed)

        return [one("before", found.before), one("after", found.after)]

    columns = (
        RESOURCE.of(lambda unit: scenario.units[unit].title, "Total"),
        Column("beds", "Beds", "whole").of(lambda unit: scenario.units[unit].spaces),
        *both(Column("peak", "Peak {}", "count"), lambda days: max(each.mean for each in days)),
        *both(
            Column("short_percent", "Runs out, {} (%)", "percent"),
            lambda days: max(d.short_percent for d in days),
            False,
        ),
        *both(
            Column("shortage", "Without a bed, {}"),
            lambda days: math.fsum(d.shortage for d in days) / len(days),
        ),
    )
    return Table.of(
        "resources",
        "Each ward's busiest day, and its patients without a bed on an average day",
        units_in(found.before),
        columns,
    )


def _all_wards(found: Levelled) -> Table:
    columns = (
        DAY.of(lambda now: now.day),
        DAY_NAME.of(lambda now: now.day_name),
        Column("before", "Before", "count").of(lambda now: found.before[ALL_WARDS][now.day].mean),
        Column("after", "After", "count").of(lambda now: now.mean),
        Column("beds", "Beds open", "whole").of(lambda now: now.beds),
    )
    return Table.of("days", "All wards together", found.after[ALL_WARDS], columns, detail=True)


def _sessions(scenario: Scenario, found: Levelled) -> Table:
    def on_day(sessions: Sessions) -> Callable[[tuple[int, int]], float]:
        return lambda row: sessions[row[0]][row[1] % len(sessions[row[0]])]

    columns = (
        _TYPE.of(lambda row: scenario.types[row[0]].name),
        DAY._replace(label="Day").of(lambda row: row[1]),
        Column("sessions", "Sessions").of(on_day(found.sessions)),
        Column("sessions_before", "Before").of(on_day(found.today)),
    )
    rows = [(at, day) for at in found.sessions for day in range(len(found.before[ALL_WARDS]))]
    return Table.of("sessions", "Sessions by day", rows, columns, detail=True)
