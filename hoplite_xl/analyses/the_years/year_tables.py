"""The tables of Years Ahead."""

from collections.abc import Callable
from typing import NamedTuple

from ...planning.changes.expansion import Added, Unpriced, has_example_costs
from ...planning.day_units import day_units
from ...planning.years.ahead import Ahead
from ...planning.years.needs import Needs, available, there_are
from ...scenario.findings import flagged
from ...scenario.units import ICU, THEATRES, Unit, UnitId
from ...scenario.words import counted, figure, listed
from ...solving.overflow import overflow_of
from ..columns import STATUS, measure_of, unit_columns
from ..result import Column, Filled, Table, Value

_YEAR = Column("year", "Year", "whole")


class _Row(NamedTuple):
    year: int
    unit: Unit
    case: str = "central"


class YearTables:
    def __init__(self, ahead: Ahead) -> None:
        self._ahead, self._years = ahead, ahead.cases["central"]
        self._now, self._numbers = self._years[0].plan.scenario, range(len(self._years))
        self._refused = f"{figure(self._now.options.refused_percent, 4)}%"
        self._if_example = " (example)" * has_example_costs(self._now)

    def years(self) -> Table:
        def of(column: Column, value: Callable[[Needs], Value]) -> Filled:
            return column.of(lambda year: value(self._years[year]))

        def cost(year: int) -> float | None:
            found = self._ahead.expansions[year]
            return found.cost if isinstance(found, Added) else None

        def own_theatres(needs: Needs) -> float:
            return needs.plan.scenario.emergency_operating_hours - needs.plan.scenario.emergency_session_hours

        def status(needs: Needs) -> str:
            if needs.plan.shortage:
                return flagged("short")
            return (
                flagged("outliers")
                if needs.plan.outliers
                else f"over {self._refused} refused" * bool(needs.unsafe)
            )

        emergencies = Column(
            "emergency_patients", "Emergencies" * bool(self._now.emergency_patients), "count"
        )
        columns = (
            _YEAR.of(int),
            of(Column("planned_patients", "Planned patients", "count"), lambda needs: needs.plan.planned),
            of(emergencies, lambda needs: needs.plan.scenario.emergency_patients),
            of(Column("sessions", "Theatre sessions", "count"), lambda needs: needs.under_ceiling(THEATRES)),
            of(Column("icu_beds", "ICU beds", "whole"), lambda needs: needs.under_ceiling(ICU)),
            of(Column("ward_beds", "Ward beds", "whole"), lambda needs: needs.ward_beds),
            of(
                Column("safe_icu_beds", f"ICU beds for {self._refused} refused", "whole"),
                lambda n: n.safe_beds[ICU],
            ),
            of(
                Column("safe_ward_beds", f"Ward beds for {self._refused} refused", "whole"),
                lambda n: n.safe_ward_beds,
            ),
            Column("expansion_cost", f"Cost of expansion{self._if_example}").of(cost),
            of(
                Column("patients", ""),
                lambda needs: needs.plan.planned + needs.plan.scenario.emergency_patients,
            ),
            of(Column("theatre_hours", ""), lambda needs: needs.plan.used_hours[THEATRES]),
            of(Column("emergency_theatre_hours", ""), own_theatres),
            of(Column("icu_hours", ""), lambda needs: needs.plan.used_hours[ICU]),
            of(Column("ward_hours", ""), lambda needs: needs.plan.ward_hours),
            of(Column("lacks", ""), lambda needs: str(needs.plan.shortage)),
            of(STATUS, status),
        )
        return Table.of("years", "Needed each week (year 0 is now)", self._numbers, columns)

    def resources(self) -> Table:
        ahead, last, year = self._ahead, self._years[-1], self._numbers[-1]

        def first_short(key: str, label: str, case: str) -> Filled:
            return Column(key, label, "whole").of(lambda unit: ahead.first_short(case, unit.id))

        def status(unit: Unit) -> str:
            first = ahead.first_short("central", unit.id)
            if hours := overflow_of(last.plan.scenario).outlier_hours.get(unit.id):
                return flagged(f"too small: {counted(hours / 168, 'bed')} of outliers")
            if first is not None and unit.id in last.plan.hosted_hours:
                return flagged("short, with others' outliers")
            return "" if first is None else flagged("runs short" if first else "short now")

        safe = Column("safe_needed", f"Beds for {self._refused} in year {year}", "whole")
        unsafe = Column("first_unsafe_year", f"First year over {self._refused}", "whole")
        columns = (
            *unit_columns(),
            Column("measure", "").of(measure_of),
            Column("available", "Sessions or beds now", "count").of(lambda unit: available(self._now, unit)),
            Column("needed", f"Needed in year {year}", "count").of(lambda unit: last.under_ceiling(unit.id)),
            first_short("first_short_year", "First year short", "central"),
            first_short("first_short_year_low", "In the low case", "low"),
            first_short("first_short_year_high", "In the high case", "high"),
            safe.of(lambda unit: last.safe_beds.get(unit.id)),
            unsafe.of(lambda unit: ahead.first_unsafe(unit.id)),
            STATUS.of(status),
        )
        return Table.of(
            "resources", "When each runs short (blank: not in these years)", self._now.units, columns
        )

    def low_and_high(self) -> Table:
        cases = {
            case: [needs.in_all for needs in self._ahead.cases[case]] for case in ("low", "central", "high")
        }
        cases["available"] = [there_are(self._now)] * len(self._years)
        columns = [_YEAR.of(int)]
        for key, noun in (("sessions", "Sessions"), ("icu_beds", ""), ("ward_beds", "Ward beds")):
            for case, years in cases.items():
                column = Column(
                    f"{key}_{case}", noun and f"{noun}, {case}", "count" if key == "sessions" else "whole"
                )
                columns.append(column.of([getattr(each, key) for each in years].__getitem__))
        return Table.of("cases", "Needed in the low and the high case", self._numbers, columns)

    def causes(self) -> Table:
        causes = self._ahead.causes
        columns = (
            _YEAR.of(int),
            Column("beds_in_use", "Ward beds in use", "count").of(lambda year: causes[year].beds),
            Column("change", "Change from now", "count").of(lambda year: causes[year].change),
            Column("from_growth", "From growth", "count").of(lambda year: causes[year].from_growth),
            Column("from_stays", "From the change in stay", "count").of(lambda year: causes[year].from_stays),
        )
        title = "Where the change comes from, in beds on an average day" + " (including day units)" * bool(
            day_units(self._now)
        )
        return Table.of("causes", title, self._numbers, columns)

    def expansions(self) -> Table:
        found, units = self._ahead.expansions, self._now.units
        none = Unit("None will do", "resource", 0, 0, 0, UnitId(""))

        def added(row: _Row) -> int | None:
            each = found[row.year]
            return each.spaces[row.unit.id] if isinstance(each, Added) else None

        def status(row: _Row) -> str:
            each = found[row.year]
            if isinstance(each, Added):
                return "" if each.search.gap_percent == 0 else flagged("not proven cheapest")
            return flagged(
                f"no cost is given for {listed(each.names, 2)}"
                if isinstance(each, Unpriced)
                else "at the most allowed"
            )

        rows = [
            _Row(year, unit)
            for year, each in enumerate(found)
            for unit in ([units[unit] for unit in each.spaces] if isinstance(each, Added) else [none])
        ]
        columns = (
            *unit_columns(lambda row: row.unit),
            Column("year", "For year", "whole").of(lambda row: row.year),
            Column("added", "Theatres or beds to add", "whole").of(added),
            Column("cost", f"Cost{self._if_example}").of(
                lambda row: (count := added(row)) and count * (row.unit.cost or 0)
            ),
            STATUS.of(status),
        )
        return Table.of(
            "expansion", "The cheapest expansion of today's hospital for each year", rows, columns
        )

    def resource_years(self) -> Table:
        def needs(row: _Row) -> Needs:
            return self._ahead.cases[row.case][row.year]

        safe = Column("safe_needed", f"Beds for {self._refused} refused", "whole")
        columns = (
            Column("case", "Case", "text").of(lambda row: row.case),
            _YEAR.of(lambda row: row.year),
            *unit_columns(lambda row: row.unit),
            Column("hours", "Hours a week").of(lambda row: needs(row).hours(row.unit.id)),
            Column("needed", "Sessions or beds needed", "count").of(
                lambda row: needs(row).under_ceiling(row.unit.id)
            ),
            safe.of(lambda row: needs(row).safe_beds.get(row.unit.id)),
        )
        rows = [
            _Row(year, unit, case)
            for case in self._ahead.cases
            for year in self._numbers
            for unit in self._now.units
        ]
        return Table.of("resource_years", "Each resource, year by year", rows, columns, detail=True)
