"""The hospital week by week: its usual week, and the stretches into which the calendar divides the rest."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ...scenario import Scenario
from ...scenario.calendar import changes_of
from ...scenario.vocabulary import SPACES, Subject
from ...scenario.what_ifs import what_if_of

# Whatever takes over a hundred years counts as never.
LAST_WEEK = 5_200

# Each subject of the calendar that is not as usual, with its new value.
Changes = frozenset[tuple[Subject, float]]
USUAL: Changes = frozenset()


class Stretch(NamedTuple):
    """Weeks in a row that are alike."""

    first: int
    last: int
    changes: Changes

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    @property
    def label(self) -> str:
        return str(self.first) if self.length == 1 else f"{self.first} to {self.last}"

    def until(self, week: int) -> "Stretch":
        return self._replace(last=min(self.last, week))


def usual_week(scenario: Scenario) -> Scenario:
    """For its hours alone: its targets and other totals are still those of the whole period."""
    if scenario.weeks == 1 and not scenario.calendar:
        return scenario
    return replace(scenario, weeks=1, calendar=(), what_ifs=()).keeping_answers()


class Weeks:
    def __init__(self, scenario: Scenario) -> None:
        self._rows, self.usual = changes_of(scenario), usual_week(scenario)
        self._weeks: dict[Changes, Scenario] = {USUAL: self.usual}
        self._but_for_spaces = {USUAL: self.usual}
        self.what_ifs = {
            subject: what_if_of(self.usual, subject) for subject in {r.subject for r in self._rows}
        }

    @cached_property
    def stretches(self) -> list[Stretch]:
        """From week 1 to LAST_WEEK. The last is always of usual weeks."""
        rows = self._rows
        edges = sorted({1, LAST_WEEK + 1, *(row[0] for row in rows), *(row[1] + 1 for row in rows)})
        found: list[Stretch] = []
        for first, after in pairwise(edges):
            changes = self._unusual(row[2:] for row in rows if row[0] <= first <= row[1])
            joins = bool(found) and found[-1].changes == changes
            found.append(Stretch(found.pop().first if joins else first, after - 1, changes))
        return found

    def until(self, week: int) -> list[Stretch]:
        return [each.until(week) for each in self.stretches if each.first <= week]

    @property
    def changed(self) -> list[Stretch]:
        return [each for each in self.stretches if each.changes]

    def best_after(self, week: int) -> Changes:
        """A week with at least as much of everything as any later one."""
        best: dict[Subject, float] = {}
        for subject, value in (pair for each in self.stretches if each.last > week for pair in each.changes):
            better = max if subject.kind == SPACES or subject.name == "extra_sessions" else min
            best[subject] = better(value, best.get(subject, self.what_ifs[subject].today))
        return self._unusual(best.items())

    def week(self, changes: Changes) -> Scenario:
        if changes not in self._weeks:
            hospital = self._with(frozenset(pair for pair in changes if pair[0].kind != SPACES))
            spaces = {subject.unit: int(count) for subject, count in changes if subject.kind == SPACES}
            self._weeks[changes] = hospital.with_units(hospital.units.with_spaces(spaces))
        return self._weeks[changes]

    def _with(self, changes: Changes) -> Scenario:
        if changes not in self._but_for_spaces:
            hospital = self.usual
            for subject, value in sorted(changes):
                hospital = self.what_ifs[subject].apply(hospital, value)
            self._but_for_spaces[changes] = hospital
        return self._but_for_spaces[changes]

    def _unusual(self, values: Iterable[tuple[Subject, float]]) -> Changes:
        return frozenset(pair for pair in values if pair[1] != self.what_ifs[pair[0]].today)
