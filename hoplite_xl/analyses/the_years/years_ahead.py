"""The sessions and beds that each of the coming years needs, when they run short, and what to add."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ... import progress
from ...scenario import ImpossibleError, Scenario
from ...scenario.units import ICU, THEATRES
from ...scenario.words import counted, figure, listed
from ...solving.plan import Plan
from ..plan_result import UNIT_COLUMNS, unit_cells
from ..result import Column, Result, Table, Value
from ..what_to_change.expand import Expansion, expand
from .growth import CASES, Growth, Rates, planned_in, with_rates
from .needs import TRADED, Needs, available, measure_of, ward_beds, ward_hours

_YEAR = Column("year", "Year", "whole")


@dataclass(frozen=True, eq=False, repr=False)
class YearsAhead(Result):
    """`cases` has each year's needs from year 0, for "central", "low" and "high"."""

    _question = "years-ahead"
    cases: dict[str, list[Needs]]
    _growth: Growth

    @property
    def first_short_year(self) -> int | None:
        """The first in which anything is short under the ceilings. 0 is now, and None not in these years."""
        return self._first("central", lambda needs: bool(needs.plan.short_hours))

    def _first(self, case: str, is_short: Callable[[Needs], bool]) -> int | None:
        return next((year for year, needs in enumerate(self.cases[case]) if is_short(needs)), None)

    @property
    def headline(self) -> str:
        years, first = self.cases["central"], self.first_short_year
        nouns, there = ("weekly theatre session", "ICU bed", "ward bed"), _there_are(years[0].plan.scenario)
        amounts = [each for each in zip(nouns, _amounts(years[-1]), there, strict=True) if each[1]]
        need = f"In {counted(len(years) - 1, 'year')}, demand needs "
        need += listed([counted(count or 0, noun) for noun, count, _ in amounts]) or "nothing"
        need += f"; there are {listed([figure(each[2], 1) for each in amounts])}." if amounts else "."
        if first is None:
            high = self._first("high", lambda needs: bool(needs.plan.short_hours))
            but = "" if high is None else f", though it does in year {high} of the high case"
            return f"{need} Nothing runs short by then{but}."
        when = f"first runs short in year {first}, when it" if first else "is short already: it"
        return f"{need} The hospital {when} lacks {years[first].plan.lacks}."

    def _figures(self) -> dict[str, Any]:
        return {"first_short_year": self.first_short_year}

    def _build_tables(self) -> list[Table]:
        tables = [self._years(), self._resources(), self._expansions(), self._causes(), self._cases()]
        return [*tables, self._resource_years()]

    def _years(self) -> Table:
        most = f"for {figure(self.scenario.options.refused_percent, 4)}% refused"
        columns = (
            _YEAR,
            Column("planned_patients", "Planned patients", "count"),
            Column("emergency_patients", "Emergencies" if self.scenario.emergency_patients else "", "count"),
            Column("sessions", "Theatre sessions", "count"),
            Column("icu_beds", "ICU beds", "whole"),
            Column("ward_beds", "Ward beds", "whole"),
            Column("safe_icu_beds", f"ICU beds {most}", "whole"),
            Column("safe_ward_beds", f"Ward beds {most}", "whole"),
            *(Column(key, "") for key in ("patients", "theatre_hours", "emergency_theatre_hours")),
            *(Column(key, "") for key in ("icu_hours", "ward_hours", "lacks")),
            Column("status", "Status", "flag"),
        )
        rows = []
        for year, needs in enumerate(self.cases["central"]):
            plan, week = needs.plan, needs.plan.scenario
            own = week.emergency_operating_hours - week.emergency_session_hours
            rows.append((
                *(year, plan.planned, week.emergency_patients, *_amounts(needs)),
                *(needs.for_few_refused(ICU), ward_beds(needs, needs.for_few_refused)),
                *(plan.planned + week.emergency_patients, plan.used_hours[THEATRES], own),
                *(plan.used_hours[ICU], ward_hours(plan), plan.lacks, "[!] short" if plan.lacks else ""),
            ))  # fmt: skip
        return Table("years", "Needed each week (year 0 is now)", columns, rows)

    def _resources(self) -> Table:
        years, most = self.cases["central"], figure(self.scenario.options.refused_percent, 4)
        last, week = len(years) - 1, years[0].plan.scenario
        columns = (
            *UNIT_COLUMNS,
            Column("measure", ""),
            Column("available", "Sessions or beds now", "count"),
            Column("needed", f"Needed in year {last}", "count"),
            Column("first_short_year", "First year short", "whole"),
            Column("first_short_year_low", "In the low case", "whole"),
            Column("first_short_year_high", "In the high case", "whole"),
            Column("safe_needed", f"Beds for {most}% refused in year {last}", "whole"),
            Column("first_unsafe_year", f"First year over {most}%", "whole"),
            Column("status", "Status", "flag"),
        )
        rows = []
        for at, unit in enumerate(week.units):
            short = [self._first(case, lambda needs, at=at: at in needs.plan.short_hours) for case in CASES]  # type: ignore[misc]
            unsafe = next(
                (n for n, e in enumerate(years) if (e.for_few_refused(at) or 0) > unit.spaces), None
            )
            cells = (*unit_cells(unit), measure_of(unit), available(week, at), years[-1].under_ceiling(at))
            status = "" if short[0] is None else "[!] runs short" if short[0] else "[!] short now"
            rows.append((*cells, *short, years[-1].for_few_refused(at), unsafe, status))
        return Table("resources", "When each runs short (blank: not in these years)", columns, rows)

    @cached_property
    def expansions(self) -> list[Expansion | str | None]:
        """By year, from today's hospital: None if nothing is short, or the reason why nothing will do."""
        found: list[Expansion | str | None] = []
        for needs in self.cases["central"]:
            try:
                found.append(expand(needs.plan.scenario) if needs.plan.short_hours else None)
            except ImpossibleError:
                found.append("[!] none within the most beds and theatres allowed")
        return found

    def _expansions(self) -> Table:
        columns = (
            _YEAR,
            Column("cost", "Cost"),
            Column("theatres", "Theatres", "whole"),
            Column("icu_beds", "ICU beds", "whole"),
            Column("ward_beds", "Ward beds", "whole"),
            Column("where", "Where", "text"),
            Column("status", "Status", "flag"),
        )
        rows: list[Sequence[Value]] = []
        units = self.scenario.units
        for year, found in enumerate(self.expansions):
            if isinstance(found, str):
                rows.append((year, None, None, None, None, "", found))
            elif found is not None:
                added = [
                    new.spaces - old.spaces for new, old in zip(found.scenario.units, units, strict=True)
                ]
                others = [(count, unit) for count, unit in zip(added[2:], units[2:], strict=True) if count]
                beds = sum(count for count, unit in others if unit.has_beds)
                where = listed([f"{count} in {unit.label}" for count, unit in others], 3)
                status = "" if found.gap_percent == 0 else "[!] best within the time limit"
                rows.append((year, found.cost, added[THEATRES], added[ICU], beds, where, status))
        return Table("expansion", "The cheapest that meets a year's demand, added to today's", columns, rows)

    def _causes(self) -> Table:
        columns = (
            _YEAR,
            Column("beds_in_use", "Ward beds in use", "count"),
            Column("change", "Change from now", "count"),
            Column("from_growth", "From growth", "count"),
            Column("from_stays", "From the change in stay", "count"),
        )
        rows, now = [], ward_hours(self.cases["central"][0].plan) / 168
        for year, needs in enumerate(self.cases["central"]):
            week = self._growth.week_in(year, stays=False)
            grown, both = (
                ward_hours(Plan.in_first_wards(week, planned_in(week))) / 168,
                ward_hours(needs.plan) / 168,
            )
            rows.append(
                (year, both, *(round(each, 9) + 0.0 for each in (both - now, grown - now, both - grown)))
            )
        return Table("causes", "Growth and stays, in beds on an average day", columns, rows)

    def _cases(self) -> Table:
        nouns = {"sessions": "Sessions", "icu_beds": "ICU beds", "ward_beds": "Ward beds"}
        there = _there_are(self.cases["central"][0].plan.scenario)
        columns = [_YEAR]
        for key, noun in nouns.items():
            shown = key != "icu_beds"
            columns += [
                Column(
                    f"{key}_{case}",
                    f"{noun}, {case}" if shown else "",
                    "count" if key == "sessions" else "whole",
                )
                for case in ("low", "central", "high", "available")
            ]
        rows = []
        for year in range(len(self.cases["central"])):
            cases = [_amounts(self.cases[case][year]) for case in ("low", "central", "high")]
            rows.append((year, *(each for measure in zip(*cases, there, strict=True) for each in measure)))
        return Table("cases", "Needed in the low and the high case, beside what there is", columns, rows)

    def _resource_years(self) -> Table:
        columns = (
            Column("case", "Case", "text"),
            _YEAR,
            *UNIT_COLUMNS,
            Column("hours", "Hours a week", "count"),
            Column("needed", "Sessions or beds needed", "count"),
            Column("safe_needed", "Beds for few refused", "whole"),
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
            for case, years in self.cases.items()
            for year, needs in enumerate(years)
            for at, unit in enumerate(needs.plan.scenario.units)
        ]
        return Table("resource_years", "Each resource, year by year", columns, rows, detail=True)


def _there_are(week: Scenario) -> tuple[float, float, float]:
    return week.total_sessions, week.icu_beds or 0, sum(ward.beds or 0 for ward in week.wards)


def _amounts(needs: Needs) -> tuple[float | None, ...]:
    return needs.under_ceiling(THEATRES), needs.under_ceiling(ICU), ward_beds(needs, needs.under_ceiling)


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
        yield TRADED
    if any(needs.plan.scenario.emergency_sessions for needs in years):
        yield "Sessions include what emergencies take beyond their own theatre time, which does not grow."
    is_example = (options.theatre_cost, options.icu_cost, options.bed_cost) == (100, 5, 1)
    if is_example and any(needs.plan.short_hours for needs in years):
        yield "The costs are examples (theatre 100, ICU bed 5, ward bed 1). Set your own in the options."
