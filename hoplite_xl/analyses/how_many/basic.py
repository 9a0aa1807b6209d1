"""The basic assessment (section 3.2.1): what one kind of resource would allow if nothing else mattered."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from ...planning.basic import Allowed, by_beds, by_theatre
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.words import counted, figure, listed, quoted
from ...solving.program import exceeds
from ..brief import briefly
from ..phrases import planned_noun, treated
from ..plan_result import PlanResult
from ..result import Column, Filled, inserted

By = Literal["theatre", "beds"]


@dataclass(frozen=True, eq=False, repr=False)
class Basic(PlanResult):
    by: By
    _allowed: Allowed

    @property
    def _question(self) -> str:  # type: ignore[override]
        return f"basic-{self.by}"

    @property
    def total_sessions(self) -> float:
        return self.scenario.total_sessions

    @property
    def _assigned(self) -> float:
        return math.fsum(each.sessions or 0 for each in self.scenario.types)

    @property
    def unassigned_sessions(self) -> float:
        """Negative if more sessions are assigned than there are."""
        return self.total_sessions - self.scenario.emergency_sessions - self._assigned

    def _verdict(self) -> Iterator[Finding]:
        what = "theatre sessions" if self.by == "theatre" else "ward beds"
        allows = (
            f"If only the {what} mattered, the hospital could treat "
            f"{treated(self.scenario, self.planned_patients)}"
        )
        if not (over := self.scenario.units.labels(self.plan.shortage.hours)):
            yield verdict("basic", f"{allows}.")
            return
        said = briefly(
            f"{allows}, but that would overload {listed(over)}.",
            f"{allows}, but that would overload {counted(len(over), 'resource')}.",
        )
        yield verdict("basic", said, is_bad=True)

    def _own_findings(self) -> Iterator[Finding]:
        scenario, total, left = self.scenario, self.total_sessions, self.unassigned_sessions
        said = f"Of the {counted(total, 'theatre session', 2)}, {figure(self._assigned)} are assigned"
        if scenario.emergency_sessions:
            said += f" and emergencies take {figure(scenario.emergency_sessions)}"
        if exceeds(total - left, total):
            yield warning("sessions", f"{said}. That is {figure(-left)} more than there are.")
        else:
            yield note("sessions", f"{said}, which leaves {figure(max(0.0, round(left, 6)))} unassigned.")
        yield note("method", f"Every {planned_noun(scenario)} is counted in their first ward option.")
        types = zip(scenario.types, self._allowed, strict=True)
        if unlimited := [
            each.name for each, count in types if count is None and not each.has_only_emergencies
        ]:
            limit = "theatres do" if self.by == "theatre" else "ward beds do"
            said = (
                f"No patients are counted for {listed(unlimited)}: {limit} not limit a type that needs none."
            )
            yield note("left-out", said)
        blank = [each.name for each in scenario.planned_types if each.sessions is None]
        if blank and self.by == "theatre":
            yield assumption("blank", f"Theatre sessions are blank, and count as 0, for {listed(blank)}.")

    def _figures(self) -> dict[str, Any]:
        sessions = {"total_sessions": self.total_sessions, "unassigned_sessions": self.unassigned_sessions}
        return super()._figures() | {"by": self.by} | sessions

    def _type_columns(self) -> list[Filled]:
        types = self.scenario.types
        sessions = Column("sessions", "Theatre sessions", "count").summing(
            lambda at: types[at].sessions or 0.0
        )
        return inserted(super()._type_columns(), self._planned_key, *[sessions] * (self.by == "theatre"))


def basic(scenario: Scenario, *, by: By = "theatre") -> Basic:
    """Patients that the assigned theatre sessions, or the ward beds, would allow."""
    if by not in ("theatre", "beds"):
        raise InputError(f"a basic assessment cannot be by {quoted(by)}. Use theatre or beds.")
    scenario = scenario.keeping_answers()
    scenario.require_planned_patients()
    allowed, plan = (by_theatre if by == "theatre" else by_beds)(scenario)
    return Basic(scenario, plan, by, allowed)
