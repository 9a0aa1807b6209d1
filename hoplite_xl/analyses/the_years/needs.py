"""What a week's patients need of each resource, in sessions and beds, beside what there is."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...chance.erlang import beds_needed
from ...scenario import Scenario
from ...scenario.units import ICU, THEATRES, Unit
from ...solving.plan import Plan
from ...solving.program import TOLERANCE
from ..does_it_fit.check import least_short
from ..does_it_fit.plans import spread_safely

TRADED = "Wards that share patients can trade a shortage, and each one's is rounded up to whole beds."


@dataclass(frozen=True, eq=False)
class Needs:
    """`plan` is what Feasibility finds for these patients. Its scenario is of one week."""

    plan: Plan

    @classmethod
    def of(cls, week: Scenario, planned: Sequence[float]) -> "Needs":
        return cls(least_short(week, planned, week.by_type(planned))[0])

    @cached_property
    def hours(self) -> list[float]:
        """By unit, spread as Risk does, so that no ward looks full only because it was listed first."""
        return [each if each > TOLERANCE else 0.0 for each in spread_safely(self.plan).used_hours]

    def under_ceiling(self, at: int) -> float | None:
        """Theatre sessions, or whole beds or spaces. None if the unit is wanted, but never open."""
        scenario, hours = self.plan.scenario, self.hours[at]
        if at == THEATRES or not hours:
            return hours / scenario.usable_session_hours
        unit = scenario.units[at]
        if at in self.plan.short_hours:
            more = self.plan.short_spaces(at)
            return None if more is None else unit.spaces + more
        return min(unit.spaces, math.ceil(hours / (unit.usable_hours_per_space or math.inf) - TOLERANCE))

    def for_few_refused(self, at: int) -> int | None:
        """The beds that Risk asks for. None for a unit without beds."""
        unit, most = self.plan.scenario.units[at], self.plan.scenario.options.refused_percent
        return beds_needed(self.hours[at] / (unit.hours_per_space or 168), most) if unit.has_beds else None

    @property
    def in_all(self) -> tuple[float | None, float | None, float]:
        """Theatre sessions, ICU beds and ward beds, under the ceilings."""
        return self.under_ceiling(THEATRES), self.under_ceiling(ICU), ward_beds(self, self.under_ceiling)

    @property
    def can_trade(self) -> bool:
        """Whether a ward is short that shares patients with another."""
        scenario = self.plan.scenario
        shared = {ward for each in scenario.profiles if len(each.wards) > 1 for ward in each.wards}
        return not scenario.options.first_ward and not shared.isdisjoint(self.plan.short_hours)


def available(week: Scenario, at: int) -> float:
    return week.total_sessions if at == THEATRES else week.units[at].spaces


def there_are(week: Scenario) -> tuple[float, float, float]:
    return week.total_sessions, week.icu_beds or 0, sum(ward.beds or 0 for ward in week.wards)


def measure_of(unit: Unit) -> str:
    return "sessions a week" if unit.kind == "theatre" else f"{unit.space_noun}s"


def ward_hours(plan: Plan) -> float:
    pairs = zip(plan.used_hours, plan.scenario.units, strict=True)
    return math.fsum(hours for hours, unit in pairs if unit.kind == "ward")


def ward_beds(needs: Needs, in_one: Callable[[int], float | None]) -> float:
    """Of all wards together."""
    return sum(in_one(at) or 0 for at, unit in enumerate(needs.plan.scenario.units) if unit.kind == "ward")
