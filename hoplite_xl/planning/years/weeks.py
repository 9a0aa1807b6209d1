"""The hospital week by week: its usual week, and the stretches into which the calendar divides the rest."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ...scenario import Scenario
from ...scenario.calendar import EMERGENCIES, IN_PERCENT, STAY, changes_of
from ...scenario.units import UnitId
from ...scenario.what_ifs import scale_emergencies, scale_stay

# Whatever takes over a hundred years counts as never.
LAST_WEEK = 5_200

# Each subject of the calendar that is not as usual, with its new value.
Changes = frozenset[tuple[str, float]]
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
    return replace(scenario, weeks=1, calendar=()).keeping_answers()


class Weeks:
    def __init__(self, scenario: Scenario) -> None:
        self._rows, self.usual = changes_of(scenario), usual_week(scenario)
        self._weeks: dict[Changes, Scenario] = {USUAL: self.usual}
        self._scaled = {(100.0, 100.0): self.usual}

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
        best: dict[str, float] = {}
        for subject, value in (pair for each in self.stretches if each.last > week for pair in each.changes):
            better = min if subject in IN_PERCENT else max
            best[subject] = better(value, best.get(subject, self._usual_value(subject)))
        return self._unusual(best.items())

    def week(self, changes: Changes) -> Scenario:
        if changes not in self._weeks:
            values = dict(changes)
            hospital = self._with_patients(values.get(EMERGENCIES, 100), values.get(STAY, 100))
            spaces = {UnitId(unit): int(count) for unit, count in changes if unit not in IN_PERCENT}
            self._weeks[changes] = hospital.with_units(hospital.units.with_spaces(spaces))
        return self._weeks[changes]

    def _with_patients(self, emergencies: float, stay: float) -> Scenario:
        if (emergencies, stay) not in self._scaled:
            hospital = self.usual if emergencies == 100 else scale_emergencies(self.usual, emergencies)
            self._scaled[emergencies, stay] = hospital if stay == 100 else scale_stay(hospital, stay)
        return self._scaled[emergencies, stay]

    def _usual_value(self, subject: str) -> float:
        return 100 if subject in IN_PERCENT else self.usual.units[UnitId(subject)].spaces

    def _unusual(self, values: Iterable[tuple[str, float]]) -> Changes:
        return frozenset(pair for pair in values if pair[1] != self._usual_value(pair[0]))
