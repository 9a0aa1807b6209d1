"""The whole theatre sessions for each type that best meet the targets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.changes.moves import shared_sessions
from ...planning.changes.search import Search
from ...scenario import Scenario
from ...scenario.findings import Finding, note
from ...scenario.options import FitTargets
from ...scenario.words import counted, figure
from ..does_it_fit.fit import Fit, with_sub_mix_kept
from ..phrases import found_so_far, treated
from ..result import Column, Filled, inserted
from ..shared_findings import of_search


@dataclass(frozen=True, eq=False, repr=False)
class SessionShares(Fit):
    _question = "share-sessions"
    sessions_by_type: tuple[int, ...]
    _search: Search
    _was_squared: bool

    @property
    def gap_percent(self) -> float | None:
        return self._search.gap_percent

    def _verdict(self) -> Iterator[Finding]:
        given = counted(sum(self.sessions_by_type), "theatre session")
        target = f"the target of {treated(self.scenario, math.fsum(self.wanted.by_type))}"
        does = f"meet {target}" if self.all_met else f"treat {figure(self.planned_patients, 1)} of {target}"
        opening = found_so_far(self.gap_percent) or "Shared as below, "
        yield from self._verdict_from(f"{opening}{given} {does}")

    def _own_findings(self) -> Iterator[Finding]:
        yield from of_search(self._search)
        if self._was_squared:
            yield note(
                "unused",
                "Whole sessions are shared by the linear measure, as the squared one cannot count whole "
                "ones.",
            )
        yield from super()._own_findings()

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"gap_percent": self.gap_percent}

    def _type_columns(self) -> list[Filled]:
        now = [each.sessions for each in self.scenario.types]
        label = "Sessions now" if any(each is not None for each in now) else ""
        return inserted(
            super()._type_columns(),
            "target",
            Column("sessions_now", label, "count").summing(now.__getitem__),
            Column("sessions", "Sessions to give", "whole").summing(self.sessions_by_type.__getitem__),
        )


def share_sessions(
    scenario: Scenario, *, targets: FitTargets | None = None, keep_sub_mix: bool | None = None
) -> SessionShares:
    """A best fit in which each type has whole theatre sessions of its own."""
    scenario = scenario.with_options(fit_targets=targets, keep_sub_mix=keep_sub_mix)
    was_squared = scenario.options.metric == "squared"
    scenario = scenario.with_options(metric="linear" if was_squared else None).keeping_answers()
    found, sessions, search = shared_sessions(scenario)
    kept = with_sub_mix_kept(scenario, found.kind, share_sessions)
    return SessionShares(scenario, found.plan, found, kept, sessions, search, was_squared)
