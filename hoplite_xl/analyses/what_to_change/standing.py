"""How one hospital stands, in the figures that Compare and a batch's summary set side by side.

Each is that of the question that owns it, and None where the inputs do not allow it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from statistics import fmean
from typing import Any, NamedTuple, TypeVar

from ...changes.weeks import months_of
from ...planning.as_things_are import has_list
from ...planning.feasibility import at_targets
from ...planning.nurses import at_its_largest, posts_of, staffing_of
from ...planning.targets import has_targets
from ...planning.years.outlook import outlook
from ...planning.years.soonest import soonest_week
from ...scenario import InputError, Scenario
from ..how_many.capacity import capacity
from ..phrases import FIVE_YEARS
from ..result import Column, Value
from ..shared_findings import overflow_figures

_Found = TypeVar("_Found")

WEEKS_A_YEAR = 52
COLUMNS = (
    Column("targets_fit", "Targets fit", "text"),
    Column("emergency_beds_short", "Beds short for emergencies, on average", "count"),
    Column("outlier_beds", "Outlier beds, on average", "count"),
    Column("ward_beds_used", "Ward beds in use at capacity", "count"),
    Column("sustainable_week", "Week the standard is met, on the current plan", "whole"),
    Column("soonest_week", "Earliest week the standard could be met", "whole"),
    Column("over_52_weeks", "Waiting over 52 weeks", "whole"),
    Column("nurse_posts", "Nursing posts", "count"),
    Column("unstaffed_beds", "Beds that cannot be staffed", "whole"),
    Column("yearly_income", "Income a year, at capacity", "money"),
    Column("planned_over_year", "Planned patients a week, over the year", "count"),
    Column("planned_in_worst_month", "... and in the worst month", "count"),
    Column("beds_short_over_year", "Outliers and beds short, over the year", "count"),
    Column("beds_short_in_worst_month", "... and in the worst month", "count"),
    Column("peak_nurse_posts", "Nursing posts, when most beds are open", "count"),
    Column("peak_unstaffed_beds", "Beds that cannot be staffed, at most", "whole"),
)


class Standing(NamedTuple):
    """`over_52_weeks` are those in the chosen week, as things are. With a list, a week of None is never."""

    has_lists: bool
    figures: dict[str, Any]

    def shown(self, key: str) -> Value:
        value: Value = self.figures[key]
        if key.endswith("_week") and self.has_lists and (value is None or float(value) > FIVE_YEARS):
            return "never" if value is None else "over 5 years"
        return ("yes" if value else "no") if isinstance(value, bool) else value


def _if_possible(figure: Callable[[], _Found]) -> _Found | None:
    with suppress(InputError):
        return figure()
    return None


def _through_the_year(scenario: Scenario) -> dict[str, float]:
    """On average days, as things are."""
    found, months = outlook(scenario), months_of(scenario, WEEKS_A_YEAR).values()
    weeks, figures = found.weeks.by_week(WEEKS_A_YEAR), {}
    for key, worst, applies, of_week in (
        ("planned", min, scenario.planned_types, lambda each: float(found.offered(each).sum())),
        (
            "beds_short",
            max,
            scenario.emergency_patients,
            lambda e: sum(overflow_figures(found.weeks.week(e)).values()),
        ),
    ):
        if applies:
            weekly = list(map(cache(of_week), weeks))
            figures[f"{key}_over_year"] = fmean(weekly)
            figures[f"{key}_in_worst_month"] = worst(fmean(weekly[n - 1] for n in month) for month in months)
    return figures


def _nursing(scenario: Scenario, prefix: str = "") -> dict[str, float | None]:
    staffed = [each for each in staffing_of(scenario) if each.employed is not None]
    unstaffed = sum(each.unstaffed_beds for each in staffed) if staffed else None
    return {f"{prefix}nurse_posts": posts_of(scenario), f"{prefix}unstaffed_beds": unstaffed}


def standing_of(scenario: Scenario, *, has_seasons: bool = False) -> Standing:
    """With `has_seasons`, its year is worked out even without a calendar, to stand beside one that has."""
    most, figures = (
        _if_possible(lambda: capacity(scenario)),
        dict[str, Any].fromkeys(each.key for each in COLUMNS),
    )
    if most:
        figures["ward_beds_used"] = most.plan.ward_hours / 168 / scenario.weeks
        figures["yearly_income"] = most.revenue * WEEKS_A_YEAR / scenario.weeks if most.has_revenue else None
    if scenario.emergency_patients:
        figures |= _if_possible(lambda: overflow_figures(scenario)) or {}
    if has_targets(scenario):
        plan = _if_possible(lambda: at_targets(scenario))
        figures["targets_fit"] = plan and not plan.shortage
    if lists := _if_possible(lambda: outlook(scenario)) if any(map(has_list, scenario.types)) else None:
        waited = lists.lists.waited(lists.course(int(scenario.options.by_week)))
        figures |= {"sustainable_week": lists.sustainable_week, "over_52_weeks": float(waited.over(0)[-1])}
        figures["soonest_week"] = soonest_week(scenario)
    if scenario.calendar or has_seasons:
        figures |= _if_possible(lambda: _through_the_year(scenario)) or {}
        figures |= _nursing(at_its_largest(scenario), "peak_")
    figures |= _nursing(scenario)
    return Standing(bool(lists), figures)
