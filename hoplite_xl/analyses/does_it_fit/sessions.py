"""The theatre sessions that targets need (section 3.2.3)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.as_things_are import as_things_are
from ...planning.feasibility import other_than_plan, sessions_for
from ...planning.targets import Targets, first_given, has_targets, targets_of
from ...scenario import Scenario
from ...scenario.findings import Finding, flagged, note, verdict
from ...scenario.options import SessionTargets
from ...scenario.words import counted, figure
from ...solving.program import exceeds
from ..brief import KeyFigure
from ..columns import counts_of, type_name
from ..phrases import period, planned_whole
from ..plan_findings import TARGETS_IN_WORDS, of_limits, of_targets, unlike_the_plan
from ..result import Answer, Column, Table
from ..shared_findings import of_emergency_theatres


@dataclass(frozen=True, eq=False, repr=False)
class Sessions(Answer):
    """`_of_plan` has the sessions for the targets that every other question takes, if those are others."""

    _question = "sessions"
    targets: SessionTargets
    wanted: Targets
    needed: tuple[float, ...]
    _of_plan: float | None

    @property
    def sessions(self) -> float:
        return math.fsum(self.needed)

    def _is_over(self, sessions: float) -> bool:
        return exceeds(sessions + self.scenario.emergency_sessions, self.scenario.total_sessions)

    def _verdict(self) -> Iterator[Finding]:
        scenario, is_over = self.scenario, self._is_over(self.sessions)
        total, taken = scenario.total_sessions, scenario.emergency_sessions
        need = (
            f"The {TARGETS_IN_WORDS[self.targets]} need {counted(self.sessions, 'theatre session')} "
            f"{period(scenario)}"
        )
        if taken:
            need += f" and emergencies {figure(taken, 1)}"
        if is_over:
            has = f"which is {figure(self.sessions + taken - total, 1)} more than the hospital has"
        else:
            has = f"and the hospital has {figure(total, 1)}"
        but = "" if self._of_plan is None else unlike_the_plan(not is_over, not self._is_over(self._of_plan))
        yield verdict("sessions", f"{need}, {has}{but}.", is_bad=is_over)

    def _key_figures(self) -> Iterator[KeyFigure]:
        scenario = self.scenario
        spare = round(scenario.total_sessions - scenario.emergency_sessions - self.sessions, 6)
        yield KeyFigure(
            "Sessions needed", self.sessions, f"for {planned_whole(scenario, math.fsum(self.wanted.by_type))}"
        )
        yield KeyFigure("Sessions available", scenario.total_sessions, period(scenario))
        is_over = self._is_over(self.sessions)
        yield KeyFigure("Sessions to spare", spare, "below zero is a shortage" if is_over else "", is_over)
        if scenario.emergency_patients:
            yield KeyFigure(
                "Sessions taken by emergencies", scenario.emergency_sessions, "beyond their own theatre time"
            )

    def _findings(self) -> Iterator[Finding]:
        scenario = self.scenario
        yield from of_targets(scenario, self.wanted)
        if has_targets(scenario):
            yield from of_limits(as_things_are(scenario), "targets")
        if self._of_plan is not None:
            yield note(
                "other-plan",
                f"Other sheets use different targets, which need {counted(self._of_plan, 'session')}.",
            )
        yield from of_emergency_theatres(scenario)
        yield note("method", "This counts theatre time only. Feasibility also checks the beds.")

    def _figures(self) -> dict[str, Any]:
        scenario = self.scenario
        found = {"sessions": self.sessions, "total_sessions": scenario.total_sessions}
        return (
            found
            | {"emergency_sessions": scenario.emergency_sessions}
            | counts_of(scenario, math.fsum(self.wanted.by_type))
        )

    def _build_tables(self) -> list[Table]:
        types = self.scenario.types
        any_assigned = any(each.sessions is not None for each in types)

        def status(at: int) -> str:
            needed, given = self.needed[at], types[at].sessions or 0
            return (
                flagged(f"{figure(needed - given, 1)} short")
                if any_assigned and exceeds(needed, given)
                else ""
            )

        columns = (
            type_name(self.scenario, "Total"),
            Column("target", "Target", "count").summing(self.wanted.by_type.__getitem__),
            Column("sessions", "Sessions needed", "count").summing(self.needed.__getitem__),
            Column("assigned", "Sessions assigned" * any_assigned, "count").summing(
                lambda at: types[at].sessions
            ),
            Column("status", "Status" * any_assigned, "flag").of(status),
        )
        return [Table.of("types", "Theatre sessions by type", range(len(types)), columns)]


def sessions(scenario: Scenario, *, targets: SessionTargets | None = None) -> Sessions:
    """The theatre sessions that each type needs to meet the type or the sub type targets."""
    scenario = scenario.with_options(session_targets=targets).keeping_answers()
    level = scenario.options.session_targets or first_given(scenario)
    wanted = targets_of(scenario, level)
    other = other_than_plan(scenario, patients := wanted.in_sub_types(scenario))
    of_plan = math.fsum(sessions_for(scenario, other)) if other else None
    return Sessions(scenario, level, wanted, tuple(sessions_for(scenario, patients)), of_plan)
