"""The tables of Years Ahead."""

from collections.abc import Sequence

from ...scenario import ImpossibleError
from ...scenario.units import ICU, THEATRES
from ...scenario.words import figure
from ...solving.plan import Plan
from ..plan_result import UNIT_COLUMNS, unit_cells
from ..result import Column, Table, Value
from ..what_to_change.expand import Expansion, expand
from .growth import Growth, planned_in
from .needs import Needs, available, measure_of, there_are, ward_beds, ward_hours

_YEAR = Column("year", "Year", "whole")


def first_short(years: Sequence[Needs], at: int | None = None) -> int | None:
    """The first year in which this unit is short under its ceiling, or else any unit."""
    short = (needs.plan.short_hours for needs in years)
    return next((year for year, units in enumerate(short) if (units if at is None else at in units)), None)


def _cheapest(needs: Needs) -> Expansion | None:
    """None if nothing is short, or if no expansion that is allowed will do."""
    try:
        return expand(needs.plan.scenario) if needs.plan.short_hours else None
    except ImpossibleError:
        return None


class YearTables:
    def __init__(self, cases: dict[str, list[Needs]]) -> None:
        self._cases, self._years = cases, cases["central"]
        self._now = self._years[0].plan.scenario
        self._refused = f"{figure(self._now.options.refused_percent, 4)}%"
        self._expansions = [_cheapest(needs) for needs in self._years]

    def years(self) -> Table:
        hours = ("theatre_hours", "emergency_theatre_hours", "icu_hours", "ward_hours")
        is_short = first_short(self._years) is not None
        columns = (
            _YEAR,
            Column("planned_patients", "Planned patients", "count"),
            Column("emergency_patients", "Emergencies" if self._now.emergency_patients else "", "count"),
            Column("sessions", "Theatre sessions", "count"),
            Column("icu_beds", "ICU beds", "whole"),
            Column("ward_beds", "Ward beds", "whole"),
            Column("safe_icu_beds", f"ICU beds for {self._refused} refused", "whole"),
            Column("safe_ward_beds", f"Ward beds for {self._refused} refused", "whole"),
            Column("expansion_cost", "Cost of expansion" if is_short else ""),
            *(Column(key, "") for key in ("patients", *hours, "lacks")),
            Column("status", "Status", "flag"),
        )
        rows: list[Sequence[Value]] = []
        for year, (needs, expansion) in enumerate(zip(self._years, self._expansions, strict=True)):
            plan, week = needs.plan, needs.plan.scenario
            safe = needs.for_few_refused(ICU), ward_beds(needs, needs.for_few_refused)
            cost = expansion.cost if expansion else None if plan.short_hours else 0.0
            own = week.emergency_operating_hours - week.emergency_session_hours
            used = plan.used_hours[THEATRES], own, plan.used_hours[ICU], ward_hours(plan)
            counts, status = (plan.planned, week.emergency_patients), "[!] short" if plan.short_hours else ""
            rows.append((year, *counts, *needs.in_all, *safe, cost, sum(counts), *used, plan.lacks, status))
        return Table("years", "Needed each week (year 0 is now)", columns, rows)

    def resources(self) -> Table:
        last = len(self._years) - 1
        columns = (
            *UNIT_COLUMNS,
            Column("measure", ""),
            Column("available", "Sessions or beds now", "count"),
            Column("needed", f"Needed in year {last}", "count"),
            Column("first_short_year", "First year short", "whole"),
            Column("first_short_year_low", "In the low case", "whole"),
            Column("first_short_year_high", "In the high case", "whole"),
            Column("safe_needed", f"Beds for {self._refused} in year {last}", "whole"),
            Column("first_unsafe_year", f"First year over {self._refused}", "whole"),
            Column("status", "Status", "flag"),
        )
        rows: list[Sequence[Value]] = []
        for at, unit in enumerate(self._now.units):
            short = [first_short(self._cases[case], at) for case in ("central", "low", "high")]
            safe = [needs.for_few_refused(at) for needs in self._years]
            unsafe = next((year for year, beds in enumerate(safe) if (beds or 0) > unit.spaces), None)
            counts = available(self._now, at), self._years[-1].under_ceiling(at)
            status = "" if short[0] is None else "[!] runs short" if short[0] else "[!] short now"
            rows.append((*unit_cells(unit), measure_of(unit), *counts, *short, safe[-1], unsafe, status))
        return Table("resources", "When each runs short (blank: not in these years)", columns, rows)

    def low_and_high(self) -> Table:
        columns = [_YEAR]
        for key, noun in (("sessions", "Sessions"), ("icu_beds", ""), ("ward_beds", "Ward beds")):
            columns += [
                Column(f"{key}_{case}", noun and f"{noun}, {case}", "count" if key == "sessions" else "whole")
                for case in ("low", "central", "high", "available")
            ]
        rows: list[Sequence[Value]] = []
        for year in range(len(self._years)):
            cases = [self._cases[case][year].in_all for case in ("low", "central", "high")]
            measures = zip(*cases, there_are(self._now), strict=True)
            rows.append((year, *(each for measure in measures for each in measure)))
        return Table("cases", "Needed in the low and the high case", columns, rows)

    def causes(self, growth: Growth) -> Table:
        """Growth is counted at today's stays, and the change in stay on that year's patients."""
        columns = (
            _YEAR,
            Column("beds_in_use", "Ward beds in use", "count"),
            Column("change", "Change from now", "count"),
            Column("from_growth", "From growth", "count"),
            Column("from_stays", "From the change in stay", "count"),
        )
        rows, now = [], ward_hours(self._years[0].plan) / 168
        for year, needs in enumerate(self._years):
            week = growth.week_in(year, stays=False)
            grown = ward_hours(Plan.in_first_wards(week, planned_in(week))) / 168
            both = ward_hours(needs.plan) / 168
            changes = (both - now, grown - now, both - grown)
            rows.append((year, both, *(each if abs(each) > 1e-6 * both else 0.0 for each in changes)))
        return Table("causes", "Growth and stays, in beds on an average day", columns, rows)

    def expansions(self) -> Table:
        columns = (
            *UNIT_COLUMNS,
            Column("year", "For year", "whole"),
            Column("added", "Theatres or beds to add", "whole"),
            Column("cost", "Cost"),
            Column("status", "Status", "flag"),
        )
        rows: list[Sequence[Value]] = []
        for year, (needs, found) in enumerate(zip(self._years, self._expansions, strict=True)):
            if found:
                status = "" if found.gap_percent == 0 else "[!] not proven cheapest"
                changes = zip(self._now.units, found.report.table("changes").records(), strict=True)
                rows += [
                    (*unit_cells(unit), year, row["added"], row["cost"], status)
                    for unit, row in changes
                    if row["added"]
                ]
            elif needs.plan.short_hours:
                rows.append(("", "", "None will do", year, None, None, "[!] at the most allowed"))
        return Table("expansion", "The cheapest expansion of today's hospital for each year", columns, rows)

    def resource_years(self) -> Table:
        columns = (
            Column("case", "Case", "text"),
            _YEAR,
            *UNIT_COLUMNS,
            Column("hours", "Hours a week"),
            Column("needed", "Sessions or beds needed", "count"),
            Column("safe_needed", f"Beds for {self._refused} refused", "whole"),
        )
        rows = [
            (
                case,
                year,
                *unit_cells(unit),
                needs.hours[at],
                needs.under_ceiling(at),
                needs.for_few_refused(at),
            )
            for case, years in self._cases.items()
            for year, needs in enumerate(years)
            for at, unit in enumerate(self._now.units)
        ]
        return Table("resource_years", "Each resource, year by year", columns, rows, detail=True)
