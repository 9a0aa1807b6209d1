"""The whole theatre sessions for each type that best meet the targets."""

import math
from dataclasses import dataclass
from typing import Any

from ...scenario import Scenario
from ...scenario.options import FitTargets
from ...scenario.words import counted, figure
from ...solving.program import TOLERANCE, exceeds, value_of
from ...solving.solve import expected, failed_check
from ..does_it_fit.fit import Fit, fit_notes, with_sub_mix_kept
from ..fit_model import FitModel
from ..plan_result import beside, period, planned_noun, summed, with_columns
from ..result import Column, Table
from ..search import found_so_far, gap_note, gap_percent


@dataclass(frozen=True, eq=False, repr=False)
class SessionShares(Fit):
    _question = "share-sessions"
    gap_percent: float | None
    sessions_by_type: tuple[int, ...]

    @property
    def headline(self) -> str:
        given = (
            f"{sum(self.sessions_by_type):,} of {counted(self.scenario.total_sessions, 'theatre session')}"
        )
        wanted = figure(math.fsum(self.wanted.by_type), 1)
        reach = "meet every target," if self.all_met else f"treat {figure(self.planned_patients, 1)} of the"
        when = period(self.scenario) + beside(self.scenario) + self.proviso
        said = f"Shared out as below, {given} {reach} {wanted} {planned_noun(self.scenario)}s {when}."
        return found_so_far(self.gap_percent) + said + self._if_kept

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"gap_percent": self.gap_percent}

    def _types(self) -> Table:
        now = [each.sessions for each in self.scenario.types]
        label = "Sessions now" if any(each is not None for each in now) else ""
        return with_columns(
            super()._types(),
            1,
            (Column("sessions_now", label, "count"), now, math.fsum(each or 0 for each in now)),
            summed(Column("sessions", "Sessions to give", "whole"), self.sessions_by_type),
        )


def share_sessions(
    scenario: Scenario, *, targets: FitTargets | None = None, keep_sub_mix: bool | None = None
) -> SessionShares:
    """A best fit in which each type has whole theatre sessions of its own."""
    scenario = scenario.with_options(fit_targets=targets, keep_sub_mix=keep_sub_mix)
    notes = []
    if scenario.options.metric == "squared":
        scenario = scenario.with_options(metric="linear")
        notes.append(
            "Whole sessions are shared by the linear measure, as the squared one cannot count whole ones."
        )
    model, usable = FitModel(scenario), scenario.usable_session_hours
    sessions = {}
    for hours in filter(None, model.theatre_hours_by_type()):
        given = model.program.variable(whole=True)
        sessions[given] = 1.0
        model.program.at_most({**hours, given: -usable}, 0.0)
    available = math.floor(scenario.total_sessions - scenario.emergency_sessions + TOLERANCE)
    model.program.at_most(sessions, available)
    solution = expected(model.maximize(model.closeness))
    plan = model.plan(solution)
    # The solver may hand out sessions that go unused; only those that are needed are shown.
    needed = tuple(
        max(0, math.ceil(hours / usable * (1 - TOLERANCE) - TOLERANCE))
        for hours in plan.theatre_hours_by_type
    )
    if sum(needed) > available or exceeds(value_of(sessions, solution.values), available):
        raise failed_check()
    deviation = model.deviation(solution)
    notes = [*gap_note(solution), *notes, *fit_notes(model, deviation)]
    kept = with_sub_mix_kept(scenario, model.kind, share_sessions)
    found = (
        model.kind,
        deviation,
        model.meets_all(solution),
        model.targets,
        kept,
        gap_percent(solution),
        needed,
    )
    return SessionShares(scenario, tuple(notes), plan, *found)
