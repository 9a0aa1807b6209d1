"""Treated and unmet by type as the period grows week by week (the paper's Table 11)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import counted, whole_counted
from ..brief import KeyFigure
from ..columns import patient_columns, type_name
from ..result import Answer, Column, Table
from .fit import Fit, fit

_OF_ONE_PERIOD = ("period", "deviation", "emergency-theatres")


@dataclass(frozen=True, eq=False, repr=False)
class Weekly(Answer):
    _question = "weekly"
    _beside_the_point = ("delays", "revenue")
    _fits: tuple[Fit, ...]

    def _verdict(self) -> Iterator[Finding]:
        opening = "Taken as a one-off backlog, the targets"
        if weeks := self._weeks_to_meet:
            yield verdict(
                "fit", f"{opening} can all be met in {counted(weeks, 'week')}{self._fits[weeks - 1].proviso}."
            )
            yield from self._if_kept(weeks)
            return
        last = self._fits[-1]
        unmet = (
            f"{whole_counted(math.fsum(last.unmet), 'patient')} short after "
            f"{counted(len(self._fits), 'week')}"
        )
        yield verdict("fit", f"{opening} are still {unmet}{last.proviso}.", is_bad=True)

    @property
    def _weeks_to_meet(self) -> int | None:
        return next((weeks for weeks, each in enumerate(self._fits, 1) if each.all_met), None)

    def _key_figures(self) -> Iterator[KeyFigure]:
        weeks, first = self._weeks_to_meet, self._fits[0]
        yield KeyFigure("Weeks to meet the targets", weeks or f"Over {len(self._fits)}", "", not weeks)
        yield KeyFigure(
            "Patients in the backlog", math.fsum(first.wanted.by_type), "the targets, counted once"
        )
        yield KeyFigure("Treated in the first week", first.planned_patients)

    def _findings(self) -> Iterator[Finding]:
        yield from (each for each in self._fits[-1].said.findings if each.kind not in _OF_ONE_PERIOD)
        yield note(
            "role",
            "Here nobody joins the backlog. For lists that get new referrals each week, see Waiting Lists.",
        )
        yield note(
            "unused",
            "Each row has its own period, so Weeks (--weeks) does not apply. The longest is --last-week.",
        )
        yield note(
            "method",
            f"Each period is fitted afresh to the same targets, by the {self.scenario.options.metric} "
            "measure, so a type can get fewer in a longer one.",
        )

    def _if_kept(self, weeks: int) -> Iterator[Finding]:
        kept = [each.with_sub_mix for each in self._fits]
        first = next((n for n, each in enumerate(kept, 1) if not each or each.all_met), None)
        if first != weeks and kept[0]:
            takes = counted(first, "week") if first else f"more than {len(kept)}"
            yield verdict("sub-mix-kept", f"If each type keeps its sub mix, it takes {takes}.", is_bad=True)

    def _build_tables(self) -> list[Table]:
        treated, *last = patient_columns(
            self.scenario, lambda each: each.planned_patients, lambda each: each.emergency_patients, "Treated"
        )
        columns = (
            Column("weeks", "Weeks", "whole").of(lambda each: round(each.scenario.weeks)),
            treated,
            Column("unmet", "Unmet", "count").of(lambda each: math.fsum(each.unmet)),
            Column("deviation", "Weighted shortfall").of(lambda each: each.deviation),
            *last,
        )
        return [
            Table.of("weeks", "All types together", self._fits, columns),
            self._by_type("treated", [each.plan.by_type for each in self._fits]),
            self._by_type("unmet", [each.unmet for each in self._fits]),
        ]

    def _by_type(self, key: str, by_week: Sequence[Sequence[float]]) -> Table:
        columns = (
            type_name(self.scenario, "Total"),
            Column("target", "Target", "count").summing(self._fits[0].wanted.by_type.__getitem__),
            *(
                Column(f"week_{n}", counted(n, "week"), "count").summing(own.__getitem__)
                for n, own in enumerate(by_week, 1)
            ),
        )
        return Table.of(key, f"{key.capitalize()} by type", range(len(self.scenario.types)), columns)


def weekly(scenario: Scenario, *, last_week: int | None = None) -> Weekly:
    """The best fit over 1, 2, ... weeks, with the best-fit options of the scenario. Targets do not grow."""
    scenario = scenario.with_options(last_week=last_week)
    periods = range(1, int(scenario.options.last_week) + 1)
    return Weekly(
        scenario, tuple(fit(scenario.with_changes(weeks=weeks), surplus=False) for weeks in periods)
    )
