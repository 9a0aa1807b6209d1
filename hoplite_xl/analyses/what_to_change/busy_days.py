"""A change that fits on average may still leave a ward short on busy days."""

from collections.abc import Container, Iterator
from contextlib import suppress

from ...placement.plan import Plan
from ...planning.week.census import BedCount, units_in, worst_of
from ...scenario import InputError
from ...scenario.findings import Finding, warning
from ...scenario.units import UnitId
from ...scenario.words import listed
from ..phrases import chance_in_words


def of_busy_days(plan: Plan, among: Container[UnitId] | None = None) -> Iterator[Finding]:
    """Of the units that planned patients use, as it is they who would be cancelled, or else of `among`."""
    scenario = plan.scenario
    if among is None:
        coming = [each for each, count in zip(scenario.profiles, plan.by_sub_type, strict=True) if count]
        among = {ward for each in coming for ward in each.used_wards} | {
            unit for each in coming for unit, hours in each.fixed_hours if hours
        }
    with suppress(InputError):  # too many beds to count
        days = BedCount(plan).today
        worst = [worst_of(days[unit]) for unit in units_in(days) if unit in among]
        if short := sorted((each for each in worst if each.beds_short), key=lambda each: -each.short_percent):
            names = [f"{each.resource} ({chance_in_words(each.short_percent)} of weeks)" for each in short]
            yield warning(
                "busy-days",
                "This advice is for an average day. Beds would still run out on the busiest weekday in "
                f"{listed(names, 3)}. To allow for busy days, set Judge by simulation to yes on the Options "
                "sheet (--simulate).",
            )
