"""The sessions and beds that each of the coming years needs, when they run short, and what to add."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ... import progress
from ...scenario import Scenario
from ...scenario.units import THEATRES
from ...scenario.words import counted, figure, listed
from ...solving.plan import Plan
from ..result import Result, Table
from ..what_to_change.expand import has_example_costs
from .growth import CASES, Growth, Rates, planned_in, with_rates
from .needs import TRADED, Needs, there_are
from .year_tables import YearTables, first_short


@dataclass(frozen=True, eq=False, repr=False)
class YearsAhead(Result):
    """`cases` has each year's needs from year 0, for "central", "low" and "high"."""

    _question = "years-ahead"
    cases: dict[str, list[Needs]]
    _growth: Growth

    @property
    def first_short_year(self) -> int | None:
        """The first in which anything is short under the ceilings. 0 is now, and None not in these years."""
        return first_short(self.cases["central"])

    @property
    def headline(self) -> str:
        years, first = self.cases["central"], self.first_short_year
        nouns, there = ("weekly theatre session", "ICU bed", "ward bed"), there_are(years[0].plan.scenario)
        amounts = [each for each in zip(nouns, years[-1].in_all, there, strict=True) if each[1]]
        need = f"In {counted(len(years) - 1, 'year')}, demand needs "
        need += listed([counted(count or 0, noun) for noun, count, _ in amounts]) or "nothing"
        need += f"; the hospital has {listed([figure(each[2], 1) for each in amounts])}." if amounts else "."
        if first is None:
            high = first_short(self.cases["high"])
            but = "" if high is None else f", except in the high case, from year {high}"
            return f"{need} Nothing runs short by then{but}."
        starts, last = f"first runs short in year {first}" if first else "is short already", years[-1].plan
        if not last.short_hours:
            return f"{need} It {starts}, of {_lacks(years[first].plan)}, but no longer by then."
        short = sum(last.short_spaces(at) or 0 for at in _short_wards(last))
        elsewhere = short > max(0, years[-1].in_all[2] - there[2])
        when = "when it" if first == len(years) - 1 else f"and by year {len(years) - 1}"
        aside = " (its spare beds are in other wards)" if elsewhere else ""
        return f"{need} It {starts}, {when} lacks {_lacks(last)}{aside}."

    def _figures(self) -> dict[str, Any]:
        return {"first_short_year": self.first_short_year}

    def _build_tables(self) -> list[Table]:
        tables = YearTables(self.cases)
        return [
            tables.years(),
            tables.resources(),
            tables.low_and_high(),
            tables.causes(self._growth),
            tables.expansions(),
            tables.resource_years(),
        ]


def _short_wards(plan: Plan) -> list[int]:
    return [at for at in plan.short_hours if plan.scenario.units[at].kind == "ward"]


def _lacks(plan: Plan) -> str:
    """With the beds of several wards added up."""
    wards, units = _short_wards(plan), plan.scenario.units
    spaces = {at: plan.short_spaces(at) or 0 for at in plan.short_hours if at != THEATRES}
    if len(wards) < 3 or not all(spaces.values()):
        return plan.lacks
    sessions = plan.short_hours.get(THEATRES, 0) / plan.scenario.usable_session_hours
    parts = [counted(sessions, "theatre session")] if sessions else []
    parts += [
        f"{counted(spaces[at], units[at].space_noun)} in {units[at].label}"
        for at in spaces
        if at not in wards
    ]
    return listed([*parts, f"{counted(sum(spaces[at] for at in wards), 'bed')} in {len(wards)} wards"])


def years_ahead(
    scenario: Scenario,
    *,
    years: int | None = None,
    growth: Rates = None,
    stay_change: Rates = None,
    growth_margin: float | None = None,
    stay_margin: float | None = None,
    refused_percent: float | None = None,
) -> YearsAhead:
    """Each year's needs. `growth` and `stay_change` are percent a year: for all types, or by name."""
    scenario = with_rates(with_rates(scenario, "growth", growth), "stay_change", stay_change).with_options(
        years=years, growth_margin=growth_margin, stay_margin=stay_margin, refused_percent=refused_percent
    )
    scenario.require_complete()
    grown, last = Growth(scenario), int(scenario.options.years)
    found: dict[Scenario, Needs] = {}
    cases: dict[str, list[Needs]] = {case: [] for case in CASES}
    for year in range(last + 1):
        for case, needs in cases.items():
            week = grown.week_in(year, case)
            if week not in found:
                found[week] = Needs.of(week, planned_in(week))
            needs.append(found[week])
        progress.report((year + 1) / (last + 2))
    return YearsAhead(scenario, (*grown.notes(), *_notes(scenario, cases["central"])), cases, grown)


def _notes(scenario: Scenario, years: Sequence[Needs]) -> Iterator[str]:
    options = scenario.options
    stay = f" and {figure(options.stay_margin)} to its change in stay" if options.stay_margin else ""
    most = f"{figure(options.refused_percent, 4)}%"
    yield (
        f"The high case adds {counted(options.growth_margin, 'point', 2)} a year to each type's growth"
        f"{stay}, and the low case takes as much off. They are what-ifs, not a forecast's interval."
    )
    yield (
        "Beds are whole beds in each ward, under any occupancy ceilings. A ward can be short while the total "
        f"is not. Beds for {most} refused allow for random arrivals, as Risk does."
    )
    for year, needs in enumerate(years):
        units = enumerate(needs.plan.scenario.units)
        if names := [unit.label for at, unit in units if (needs.for_few_refused(at) or 0) > unit.spaces]:
            when = f"In year {year}" if year else "Already"
            yield f"[!] {when}, {listed(names, 4)} would refuse more than {most} of random arrivals."
            break
    if any(needs.can_trade for needs in years):
        yield f"{TRADED} The cheapest expansion may therefore add fewer beds, or in other wards."
    if any(needs.plan.scenario.emergency_sessions for needs in years):
        yield "Sessions include what emergencies take beyond their own theatre time, which does not grow."
    if has_example_costs(scenario) and any(needs.plan.short_hours for needs in years):
        yield "The costs are examples (theatre 100, ICU bed 5, ward bed 1). Set your own in the options."
