"""Each coming year's needs in three cases, and the expansion that would meet them."""

from functools import cached_property
from typing import NamedTuple

from ... import progress
from ...collector import collector_paused
from ...placement.plan import Plan
from ...scenario import ImpossibleError, Scenario
from ...scenario.units import UnitId
from ...solving.overflow import overflow_of
from ..changes.expansion import Added, for_patients
from .growth import CASES, Growth
from .needs import Needs


class Causes(NamedTuple):
    """Ward beds in use.

    Growth is counted at today's stays, and the change in stay on that year's patients.
    """

    beds: float
    change: float
    from_growth: float
    from_stays: float


class Ahead:
    """`cases` has each year's needs from year 0, for "central", "low" and "high"."""

    @collector_paused()
    def __init__(self, scenario: Scenario) -> None:
        self.growth, last = scenario.once(Growth), int(scenario.options.years)
        self.cases: dict[str, list[Needs]] = {case: [] for case in CASES}
        for year in range(last + 1):
            for case, needs in self.cases.items():
                needs.append(self.growth.needs_in(year, case))
            progress.report((year + 1) / (last + 2))

    def first_short(self, case: str = "central", unit: UnitId | None = None) -> int | None:
        """The first year in which this unit is short under its ceiling or sends outliers, or any is short."""

        def is_short(plan: Plan) -> bool:
            if unit is None:
                return bool(plan.shortage.hours)
            return unit in plan.shortage.hours or unit in overflow_of(plan.scenario).outlier_hours

        return next((year for year, needs in enumerate(self.cases[case]) if is_short(needs.plan)), None)

    def first_unsafe(self, unit: UnitId | None = None) -> int | None:
        """Likewise, in which it would refuse more than the acceptable share."""
        unsafe = (needs.unsafe for needs in self.cases["central"])
        return next((year for year, units in enumerate(unsafe) if (unit in units if unit else units)), None)

    @cached_property
    def expansions(self) -> list[Added | ImpossibleError]:
        """Of today's hospital, for each year, or why none that is allowed will do."""
        found: dict[Needs, Added | ImpossibleError] = {}
        for needs in dict.fromkeys(self.cases["central"]):
            try:
                found[needs] = for_patients(needs.plan)
            except ImpossibleError as error:
                found[needs] = error
        return [found[needs] for needs in self.cases["central"]]

    @cached_property
    def causes(self) -> list[Causes]:
        found, now = [], self.cases["central"][0].plan.ward_hours / 168
        for year, needs in enumerate(self.cases["central"]):
            grown, both = self.growth.ward_hours_at_todays_stays(year) / 168, needs.plan.ward_hours / 168
            changes = (both - now, grown - now, both - grown)
            found.append(Causes(both, *(each if abs(each) > 1e-6 * both else 0.0 for each in changes)))
        return found
