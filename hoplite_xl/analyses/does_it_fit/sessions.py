"""The theatre sessions that targets need (section 3.2.3)."""

import math
from dataclasses import dataclass
from typing import Any

from ...scenario import Scenario
from ...scenario.options import SessionTargets
from ...scenario.words import counted, figure
from ...solving.program import exceeds
from ..plan_result import TYPE, counts_of, emergency_theatre_notes, period
from ..result import Column, Result, Table
from ..targets import TARGETS_IN_WORDS, Targets, first_given, targets_of


@dataclass(frozen=True, eq=False, repr=False)
class Sessions(Result):
    _question = "sessions"
    targets: SessionTargets
    wanted: Targets
    needed: tuple[float, ...]

    @property
    def sessions(self) -> float:
        return math.fsum(self.needed)

    @property
    def headline(self) -> str:
        total, taken = self.scenario.total_sessions, self.scenario.emergency_sessions
        need = f"The {TARGETS_IN_WORDS[self.targets]} need {counted(self.sessions, 'theatre session')}"
        there = f"the {figure(total, 1)} that there are"
        if taken:
            need += f" and the emergencies {figure(taken, 1)}, which makes {figure(self.sessions + taken, 1)}"
        if self.scenario.weeks != 1:
            there += f" {period(self.scenario)}"
        if exceeds(self.sessions + taken, total):
            return f"{need}: {figure(self.sessions + taken - total, 1)} more than {there}."
        return f"{need}, of {there}."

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
        columns = (
            TYPE,
            Column("target", "Target", "count"),
            Column("sessions", "Sessions needed", "count"),
            Column("assigned", "Sessions assigned" if any_assigned else "", "count"),
            Column("status", "Status" if any_assigned else "", "flag"),
        )
        rows = []
        for each, target, needed in zip(types, self.wanted.by_type, self.needed, strict=True):
            is_short = any_assigned and exceeds(needed, each.sessions or 0)
            status = f"[!] {figure(needed - (each.sessions or 0), 1)} short" if is_short else ""
            rows.append((each.name, target, needed, each.sessions, status))
        assigned = math.fsum(each.sessions or 0 for each in types)
        total = ("Total", math.fsum(self.wanted.by_type), self.sessions, assigned, "")
        return [Table("types", "Theatre sessions by type", columns, rows, total)]


def sessions(scenario: Scenario, *, targets: SessionTargets | None = None) -> Sessions:
    """The theatre sessions that each type needs to meet the type or the sub type targets."""
    scenario = scenario.with_options(session_targets=targets)
    kind = scenario.options.session_targets or first_given(scenario)
    wanted, usable = targets_of(scenario, kind), scenario.usable_session_hours
    pairs = zip(scenario.profiles, wanted.in_sub_types(scenario), strict=True)
    needed = scenario.by_type(target * profile.theatre_hours / usable for profile, target in pairs)
    notes = (
        *wanted.notes,
        *emergency_theatre_notes(scenario),
        "This counts theatre time only. Feasibility also checks the beds.",
    )
    return Sessions(scenario, notes, kind, wanted, tuple(needed))
