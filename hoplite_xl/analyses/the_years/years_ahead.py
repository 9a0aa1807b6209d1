"""The sessions and beds that each of the coming years needs, when they run short, and what to add."""

from ... import progress
from ...planning.advice.years import years_that_hold
from ...planning.years.ahead import Ahead
from ...planning.years.growth import Rates, with_rates
from ...scenario import Scenario
from .held_years import HeldYears
from .mean_years import YearsAhead


def years_ahead(
    scenario: Scenario,
    *,
    years: int | None = None,
    growth: Rates = None,
    stay_change: Rates = None,
    growth_margin: float | None = None,
    stay_margin: float | None = None,
    refused_percent: float | None = None,
    simulate: bool | None = None,
) -> YearsAhead:
    """Each year's needs. `growth` and `stay_change` are percent a year: for all types, or by name.

    With `simulate`, its beds are those with which the hospital stays within its limits on busy days.
    """
    scenario = with_rates(with_rates(scenario, "growth", growth), "stay_change", stay_change).with_options(
        years=years,
        growth_margin=growth_margin,
        stay_margin=stay_margin,
        refused_percent=refused_percent,
        judge_by_simulation=simulate,
    )
    scenario.require_complete()
    if not scenario.options.judge_by_simulation:
        return YearsAhead(scenario, Ahead(scenario.keeping_answers()))
    with progress.part(0, 0.05):
        ahead = Ahead(scenario.keeping_answers())
    with progress.part(0.05, 1):
        return HeldYears(scenario, ahead, years_that_hold(scenario, ahead))
