"""Treated and unmet by type as the period grows week by week (the paper's Table 11)."""

import math
from dataclasses import dataclass

from ...scenario import Scenario
from ...scenario.words import counted, figure
from ..plan_result import TYPE
from ..result import Column, Result, Table, Value
from .fit import Fit, fit


@dataclass(frozen=True, eq=False, repr=False)
class Weekly(Result):
    _question = "weekly"
    _fits: tuple[Fit, ...]

    @property
    def headline(self) -> str:
        for weeks, each in enumerate(self._fits, 1):
            if each.all_met:
                return f"Every target can be met in {counted(weeks, 'week')}{each.proviso}."
        unmet = figure(math.fsum(self._fits[-1].unmet), 1)
        return (
            f"After {counted(len(self._fits), 'week')}, {unmet} of the targeted patients are still untreated."
        )

    def _build_tables(self) -> list[Table]:
        columns = (
            Column("weeks", "Weeks", "whole"),
            Column("patients", "Treated"),
            Column("unmet", "Unmet"),
            Column("deviation", "Deviation"),
        )
        rows = [
            (n, each.patients, math.fsum(each.unmet), each.deviation) for n, each in enumerate(self._fits, 1)
        ]
        return [
            Table("weeks", "All types together", columns, rows),
            self._by_type("treated", [each.plan.by_type for each in self._fits]),
            self._by_type("unmet", [each.unmet for each in self._fits]),
        ]

    def _by_type(self, key: str, by_week: list[list[float]]) -> Table:
        weeks = [Column(f"week_{n}", counted(n, "week")) for n in range(1, len(by_week) + 1)]
        numbers = [self._fits[0].wanted.by_type, *by_week]
        rows = list(zip([each.name for each in self.scenario.types], *numbers, strict=True))
        total: list[Value] = ["Total", *map(math.fsum, numbers)]
        return Table(
            key, f"{key.capitalize()} by type", (TYPE, Column("target", "Target"), *weeks), rows, total
        )


def weekly(scenario: Scenario, *, last_week: int | None = None) -> Weekly:
    """The best fit over 1, 2, ... weeks, with the best-fit options of the scenario. Targets do not grow."""
    scenario = scenario.with_options(last_week=last_week)
    periods = range(1, int(scenario.options.last_week) + 1)
    fits = tuple(fit(scenario.with_changes(weeks=weeks), surplus=False) for weeks in periods)
    notes = [note for note in fits[-1].notes if not note.startswith("Deviation")]
    notes.append(
        f"Each period is fitted afresh to the same targets, by the {scenario.options.metric} measure, so a "
        "type can get fewer in a longer one."
    )
    return Weekly(scenario, tuple(notes), fits)
