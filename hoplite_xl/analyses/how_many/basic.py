"""The basic assessment (section 3.2.1): what one kind of resource would allow if nothing else mattered."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal

from ...scenario import InputError, Scenario
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed, quoted
from ...solving.plan import Plan
from ...solving.program import exceeds
from ..plan_result import PlanResult, mean_theatre_hours, period, summed, with_columns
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
        return self.total_sessions - math.fsum(each.sessions or 0 for each in self.scenario.types)

    @property
    def headline(self) -> str:
        what = "The theatre sessions" if self.by == "theatre" else "The ward beds"
        allows = f"{what} alone allow {counted(self.patients, 'patient')} {period(self.scenario)}"
        over = [self.scenario.units[unit].label for unit in self.plan.short_hours]
        return f"{allows}, but that would over-use {listed(over)}." if over else f"{allows}."

    def _figures(self) -> dict[str, Any]:
        sessions = {"total_sessions": self.total_sessions, "unassigned_sessions": self.unassigned_sessions}
        return super()._figures() | {"by": self.by} | sessions

    def _types(self) -> Table:
        if self.by == "beds":
            return super()._types()
        sessions = [each.sessions or 0.0 for each in self.scenario.types]
        return with_columns(super()._types(), 1, summed(Column("sessions", "Theatre sessions"), sessions))


def basic(scenario: Scenario, *, by: By = "theatre") -> Basic:
    """Patients that the assigned theatre sessions, or the ward beds, would allow. No solver is used."""
    if by not in ("theatre", "beds"):
        raise InputError(f"a basic assessment cannot be by {quoted(by)}. Use theatre or beds.")
    shares = scenario.sub_shares
    counts = _by_theatre(scenario) if by == "theatre" else _by_beds(scenario)
    notes = [_sessions_note(scenario), "Every patient is counted in their first ward option."]
    if unlimited := [each.name for each, count in zip(scenario.types, counts, strict=True) if count is None]:
        limit = "theatres do" if by == "theatre" else "ward beds do"
        notes.append(
            f"No patients are counted for {listed(unlimited)}: {limit} not limit a type that needs none."
        )
    if by == "theatre" and (blank := [each.name for each in scenario.types if each.sessions is None]):
        notes.append(f"Theatre sessions are blank, and count as 0, for {listed(blank)}.")
    patients = [
        (counts[p.type_index] or 0.0) * share for p, share in zip(scenario.profiles, shares, strict=True)
    ]
    return Basic(scenario, tuple(notes), Plan.in_first_wards(scenario, patients), by)


def session_hours(scenario: Scenario) -> float:
    """The hours of one session that may be used."""
    return scenario.session_hours * scenario.units[THEATRES].ceiling_percent / 100


def _by_theatre(scenario: Scenario) -> list[float | None]:
    """Equation (1)."""
    if all(each.sessions is None for each in scenario.types):
        where = "Theatre sessions on the Patient Types sheet"
        raise scenario.lacks(("type", 0, "sessions"), "each type's theatre sessions", where, ".session")
    return [
        (each.sessions or 0) * session_hours(scenario) / hours if hours else None
        for each, hours in zip(scenario.types, mean_theatre_hours(scenario), strict=True)
    ]


def _by_beds(scenario: Scenario) -> list[float | None]:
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
            allowed[index].append(part * scenario.units[ward].usable_hours / load)
    return [min(allowed[index], default=None) for index in range(len(scenario.types))]


def _sessions_note(scenario: Scenario) -> str:
    total, assigned = scenario.total_sessions, math.fsum(each.sessions or 0 for each in scenario.types)
    said = f"Theatre sessions: {figure(total)} in all, {figure(assigned)} assigned"
    if exceeds(assigned, total):
        return f"{said}. [!] That is {figure(assigned - total)} more than there are."
    return f"{said}, {figure(max(0.0, round(total - assigned, 6)))} unassigned."
