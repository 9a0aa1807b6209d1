"""Treated and unmet by type as the period grows week by week (the paper's Table 11)."""

import math
from dataclasses import dataclass

from ...scenario import Scenario
from ...scenario.words import counted, figure
from ..plan_result import TYPE, emergency_theatre_notes, planned_noun, with_emergencies
from ..result import Column, Result, Table, Value
from ..targets import period_notes
from .fit import CLOSEST, Fit, fit


@dataclass(frozen=True, eq=False, repr=False)
class Weekly(Result):
    _question = "weekly"
    _fits: tuple[Fit, ...]

    @property
    def headline(self) -> str:
        for weeks, each in enumerate(self._fits, 1):
            if each.all_met:
                when = counted(weeks, "week") + each.proviso
                return f"Every target can be met in {when}, {self._meanwhile}.{self._if_kept(weeks)}"
        unmet = figure(math.fsum(self._fits[-1].unmet), 1)
        after = f"After {counted(len(self._fits), 'week')}, {self._meanwhile},"
        return f"{after} {unmet} of the targeted patients are still untreated{self._fits[-1].proviso}."

    @property
    def _meanwhile(self) -> str:
        return f"with no new {planned_noun(self.scenario)}s arriving meanwhile"

    def _if_kept(self, weeks: int) -> str:
        kept = [each.with_sub_mix for each in self._fits]
        first = next((n for n, each in enumerate(kept, 1) if not each or each.all_met), None)
        if first == weeks or not kept[0]:
            return ""
        takes = counted(first, "week") if first else f"more than {len(kept)}"
        return f" With the sub mix kept, it takes {takes}."

    def _build_tables(self) -> list[Table]:
        columns = (
            Column("weeks", "Weeks", "whole"),
            Column("patients", "Treated", "count"),
            Column("unmet", "Unmet", "count"),
            Column("deviation", "Shortfall, as measured"),
        )
        rows = [
            (n, each.planned_patients, math.fsum(each.unmet), each.deviation)
            for n, each in enumerate(self._fits, 1)
        ]
        emergencies = [each.emergency_patients for each in self._fits]
        return [
            with_emergencies(Table("weeks", "All types together", columns, rows), self.scenario, emergencies),
            self._by_type("treated", [each.plan.by_type for each in self._fits]),
            self._by_type("unmet", [each.unmet for each in self._fits]),
        ]

    def _by_type(self, key: str, by_week: list[list[float]]) -> Table:
        weeks = [Column(f"week_{n}", counted(n, "week"), "count") for n in range(1, len(by_week) + 1)]
        numbers = [self._fits[0].wanted.by_type, *by_week]
        rows = list(zip([each.name for each in self.scenario.types], *numbers, strict=True))
        total: list[Value] = ["Total", *map(math.fsum, numbers)]
        return Table(
            key,
            f"{key.capitalize()} by type",
            (TYPE, Column("target", "Target", "count"), *weeks),
            rows,
            total,
        )


def weekly(scenario: Scenario, *, last_week: int | None = None) -> Weekly:
    """The best fit over 1, 2, ... weeks, with the best-fit options of the scenario. Targets do not grow."""
    scenario = scenario.with_options(last_week=last_week)
    periods = range(1, int(scenario.options.last_week) + 1)
    fits = tuple(fit(scenario.with_changes(weeks=weeks), surplus=False) for weeks in periods)
    last = fits[-1].scenario
    of_one_period = (
        *period_notes(last, "The targets are"),
        *period_notes(last, "The target is"),
        *emergency_theatre_notes(last),
    )
    notes = [note for note in fits[-1].notes if not note.startswith(CLOSEST) and note not in of_one_period]
    notes.append(
        "The targets are a backlog that nobody joins. For lists that keep filling, see Waiting Lists."
    )
    notes.append(
        "Each row has its own period, so Weeks (--weeks) does not apply. The longest is --last-week."
    )
    notes.append(
        f"Each period is fitted afresh to the same targets, by the {scenario.options.metric} measure, so a "
        "type can get fewer in a longer one."
    )
    return Weekly(scenario, tuple(notes), fits)
