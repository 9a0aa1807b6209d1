"""The basic assessment (section 3.2.1): what one kind of resource would allow if nothing else mattered."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, Literal

from ...scenario import InputError, Scenario
from ...scenario.words import figure, listed, quoted
from ...solving.placement import place_emergencies
from ...solving.plan import Plan
from ...solving.program import exceeds
from ..plan_result import PlanResult, mean_theatre_hours, planned_noun, summed, treated, with_columns
from ..result import Column, Table

By = Literal["theatre", "beds"]


@dataclass(frozen=True, eq=False, repr=False)
class Basic(PlanResult):
    by: By

    @property
    def _question(self) -> str:  # type: ignore[override]
        return f"basic-{self.by}"

    @property
    def total_sessions(self) -> float:
        return self.scenario.total_sessions

    @property
    def unassigned_sessions(self) -> float:
        """Negative if more sessions are assigned than there are."""
        assigned = math.fsum(each.sessions or 0 for each in self.scenario.types)
        return self.total_sessions - self.scenario.emergency_sessions - assigned

    @property
    def headline(self) -> str:
        what = "The theatre sessions" if self.by == "theatre" else "The ward beds"
        allows = f"{what} alone allow {treated(self.scenario, self.planned_patients)}"
        over = [self.scenario.units[unit].label for unit in self.plan.short_hours]
        return f"{allows}, but that would over-use {listed(over)}." if over else f"{allows}."

    def _figures(self) -> dict[str, Any]:
        sessions = {"total_sessions": self.total_sessions, "unassigned_sessions": self.unassigned_sessions}
        return super()._figures() | {"by": self.by} | sessions

    def _types(self) -> Table:
        if self.by == "beds":
            return super()._types()
        sessions = [each.sessions or 0.0 for each in self.scenario.types]
        return with_columns(
            super()._types(), 1, summed(Column("sessions", "Theatre sessions", "count"), sessions)
        )


def basic(scenario: Scenario, *, by: By = "theatre") -> Basic:
    """Patients that the assigned theatre sessions, or the ward beds, would allow."""
    if by not in ("theatre", "beds"):
        raise InputError(f"a basic assessment cannot be by {quoted(by)}. Use theatre or beds.")
    scenario.require_planned_patients()
    hours = [unit.usable_hours for unit in scenario.units]
    counts = _by_theatre(scenario) if by == "theatre" else _by_beds(scenario, hours)
    plan = _plan_of(scenario, counts)
    if by == "beds" and scenario.emergency_patients:
        # They have gone where they take least from the planned patients, who now get what is left.
        taken = replace(plan, placed=[[0.0] * len(each) for each in plan.placed]).used_hours
        counts = _by_beds(
            scenario, [max(0.0, usable - used) for usable, used in zip(hours, taken, strict=True)]
        )
        plan = replace(plan, placed=_plan_of(scenario, counts).placed)
    notes = [
        _sessions_note(scenario),
        f"Every {planned_noun(scenario)} is counted in their first ward option.",
    ]
    types = zip(scenario.types, counts, strict=True)
    if unlimited := [each.name for each, count in types if count is None and not each.has_only_emergencies]:
        limit = "theatres do" if by == "theatre" else "ward beds do"
        notes.append(
            f"No patients are counted for {listed(unlimited)}: {limit} not limit a type that needs none."
        )
    if by == "theatre" and (blank := [each.name for each in scenario.planned_types if each.sessions is None]):
        notes.append(f"Theatre sessions are blank, and count as 0, for {listed(blank)}.")
    return Basic(scenario, tuple(notes), plan, by)


def _plan_of(scenario: Scenario, counts: list[float | None]) -> Plan:
    pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
    return place_emergencies(
        Plan.in_first_wards(scenario, [(counts[p.type_index] or 0.0) * s for p, s in pairs])
    )


def _by_theatre(scenario: Scenario) -> list[float | None]:
    """Equation (1)."""
    if all(each.sessions is None for each in scenario.types):
        where = "Theatre sessions on the Patient Types sheet"
        raise scenario.lacks(("type", 0, "sessions"), "each type's theatre sessions", where, ".session")
    return [
        (each.sessions or 0) * scenario.usable_session_hours / hours if hours else None
        for each, hours in zip(scenario.types, mean_theatre_hours(scenario), strict=True)
    ]


def _by_beds(scenario: Scenario, hours: list[float]) -> list[float | None]:
    """Equation (2), for wards that types share and for types with several wards."""
    loads: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for profile, share in zip(scenario.profiles, scenario.sub_shares, strict=True):
        if share and profile.bed_hours:
            loads[profile.wards[0]][profile.type_index] += share * profile.bed_hours
    case_shares = scenario.case_shares if scenario.has_case_mix else [0.0] * len(scenario.types)
    allowed: dict[int, list[float]] = defaultdict(list)
    for ward, by_type in loads.items():
        total = math.fsum(case_shares[index] * load for index, load in by_type.items())
        for index, load in by_type.items():
            part = case_shares[index] * load / total if total else 1 / len(by_type)
            allowed[index].append(part * hours[ward] / load)
    return [min(allowed[index], default=None) for index in range(len(scenario.types))]


def _sessions_note(scenario: Scenario) -> str:
    total, assigned = scenario.total_sessions, math.fsum(each.sessions or 0 for each in scenario.types)
    said = f"Theatre sessions: {figure(total)} in all, {figure(assigned)} assigned"
    if scenario.emergency_sessions:
        said += f", {figure(scenario.emergency_sessions)} taken by emergencies"
        assigned += scenario.emergency_sessions
    if exceeds(assigned, total):
        return f"{said}. [!] That is {figure(assigned - total)} more than there are."
    return f"{said}, {figure(max(0.0, round(total - assigned, 6)))} unassigned."
