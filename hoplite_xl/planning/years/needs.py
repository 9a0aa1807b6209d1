"""What a week's patients need of each resource, in sessions and beds, beside what there is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...placement.even import evenly
from ...placement.plan import Plan
from ...scenario import Scenario
from ...scenario.units import ICU, THEATRES, Unit, UnitId
from ...solving.program import TOLERANCE
from ..day_units import day_units
from ..risk import safe_beds


class InAll(NamedTuple):
    sessions: float
    icu_beds: float
    ward_beds: float


@dataclass(frozen=True, eq=False)
class Needs:
    """`plan` is spread as in Risk, so that no ward looks full for being listed first. It is of one week."""

    plan: Plan

    @classmethod
    def of(cls, week: Scenario, planned: Sequence[float]) -> "Needs":
        return cls(evenly(week, planned))

    def hours(self, unit: UnitId) -> float:
        return hours if (hours := self.plan.used_hours[unit]) > TOLERANCE else 0.0

    def under_ceiling(self, unit_id: UnitId) -> float | None:
        """Theatre sessions, or whole beds or spaces. None if a further resource is wanted, but never open."""
        scenario, hours, shortage = self.plan.scenario, self.hours(unit_id), self.plan.shortage
        if unit_id == THEATRES or not hours:
            return hours / scenario.usable_session_hours
        unit = scenario.units[unit_id]
        if not unit.hours_per_space:  # a closed ward's patients still need beds
            return math.ceil(hours / (1.68 * unit.ceiling_percent) - TOLERANCE) if unit.has_beds else None
        if unit_id in shortage.hours:
            return unit.spaces + (shortage.spaces[unit_id] or 0)
        return min(unit.spaces, math.ceil(hours / unit.usable_hours_per_space - TOLERANCE))

    @cached_property
    def safe_beds(self) -> dict[UnitId, int]:
        """Those that Risk asks for."""
        return {unit.id: safe_beds(self.plan, unit) for unit in self.plan.scenario.units.with_beds}

    @cached_property
    def unsafe(self) -> list[UnitId]:
        return [u for u, beds in self.safe_beds.items() if beds > self.plan.scenario.units[u].open_spaces]

    @property
    def ward_beds(self) -> float:
        return sum(self.under_ceiling(ward.id) or 0 for ward in _overnight(self.plan.scenario))

    @property
    def safe_ward_beds(self) -> int:
        return sum(self.safe_beds[ward.id] for ward in _overnight(self.plan.scenario))

    @property
    def in_all(self) -> InAll:
        """Under the ceilings."""
        return InAll(self.under_ceiling(THEATRES) or 0.0, self.under_ceiling(ICU) or 0.0, self.ward_beds)


def _overnight(scenario: Scenario) -> list[Unit]:
    apart = scenario.once(day_units)
    return [ward for ward in scenario.units.wards if ward.id not in apart]


def available(week: Scenario, unit: Unit) -> float:
    return week.total_sessions if unit.id == THEATRES else unit.open_spaces


def there_are(week: Scenario) -> InAll:
    return InAll(
        week.total_sessions, week.units[ICU].spaces, sum(ward.open_spaces for ward in _overnight(week))
    )
