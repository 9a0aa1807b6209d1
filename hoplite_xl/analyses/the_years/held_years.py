"""Years Ahead, judged by simulation: one number of beds for each year, with which the hospital holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ...planning.advice.expansion import Held
from ...planning.changes.expansion import has_example_costs
from ...scenario import ImpossibleError
from ...scenario.findings import Finding, flagged, note, verdict
from ...scenario.units import THEATRES, Unit
from ...scenario.words import counted, figure, sentence
from ..brief import KeyFigure, briefly
from ..busy_words import advice as words
from ..columns import STATUS, unit_columns
from ..result import Column, Table
from ..what_to_change.mean_expansion import EXAMPLE_COSTS
from .mean_years import YearsAhead


@dataclass(frozen=True, eq=False, repr=False)
class HeldYears(YearsAhead):
    _uses_calendar = True
    _held: list[Held | ImpossibleError]

    @property
    def beds_to_add(self) -> list[int | None]:
        """To today's, for each year from 0. None where none were found with which it holds."""
        return [sum(e.beds.values()) if isinstance(e, Held) and e.holding.holds else None for e in self._held]

    @property
    def first_short_year(self) -> int | None:
        """The first that needs anything added. 0 is now, and None not in these years."""
        short = (not isinstance(each, Held) or each.spaces or not each.holding.holds for each in self._held)
        return next((year for year, is_short in enumerate(short) if is_short), None)

    @property
    def _searched(self) -> list[Held]:
        return [each for each in self._held if isinstance(each, Held)]

    @property
    def _is_complete(self) -> bool:
        return all(each.is_complete for each in self._searched)

    def _verdict(self) -> Iterator[Finding]:
        beds, last, searched = self.beds_to_add, len(self._held) - 1, self._searched
        opening = words.opening(searched[0].without_beds, self._is_complete) if searched else ""
        if None in beds:
            year = beds.index(None)
            when = f"in year {year}" if year else "even now"
            said = f"no beds were found that keep the hospital within its limits {when}"
        elif not any(beds):
            said = (
                f"the hospital stays within its limits for {counted(last, 'year')} with the beds that it has"
            )
        else:
            now, then = (
                counted(each or 0, "more bed") if each else "no more beds" for each in (beds[0], beds[-1])
            )
            said = f"to stay within its limits, the hospital needs {now} now"
            later = (
                f"no further ones by year {last}"
                if beds[0] == beds[-1]
                else f"{then} than today in year {last}"
            )
            said += f", and {later}"
        others = final.others if isinstance(final := self._held[last], Held) else {}
        besides = (
            [f", with {words.spaces_in_words(self.scenario, others)[-1]} more", ""]
            if others and None not in beds
            else ""
        )
        headline = briefly(opening or self._without_growth, said, besides, ".")
        yield verdict("first-short", sentence(headline), is_bad=self.first_short_year is not None)
        if None in beds:
            failed = self._held[beds.index(None)]
            if isinstance(failed, Held):
                yield from words.of_what_still_fails(failed.holding)
            else:
                yield verdict("impossible", sentence(failed.problems[0].message), is_bad=True)
        yield from self._of_demand_left_out()

    def _key_figures(self) -> Iterator[KeyFigure]:
        first, (now, *_, then), last = self.first_short_year, self.beds_to_add, len(self._held) - 1
        yield KeyFigure(
            "First year short", "None" if first is None else first or "Now", "", first is not None
        )
        yield KeyFigure("Beds to add now", "Not found" if now is None else now, "today's gap")
        growth = (
            ""
            if now is None or then is None
            else f"today's gap, {'and' if then >= now else 'less'} {abs(then - now):,} for the years between"
        )
        yield KeyFigure(f"Beds to add by year {last}", "Not found" if then is None else then, growth)
        for noun, needed, there in self._amounts[:1]:
            if "session" in noun:
                yield KeyFigure(
                    f"{sentence(noun)}s",
                    needed,
                    f"needed in year {last}, and there are {figure(there, 1)}",
                    needed > there + 1e-6,
                )

    def _findings(self) -> Iterator[Finding]:
        if searched := self._searched:
            yield from words.of_advice(searched[0].without_beds, searched[-1].holding, self._is_complete)
            yield from words.of_timetable(self.scenario, searched[-1].booked)
        yield from self._of_inputs()
        yield note(
            "method",
            "Each year is simulated with its own demand, the theatres to book it, and this year's calendar. "
            "Beds are counted from today's. For a low and a high case, set Judge by simulation to no.",
        )
        yield from [EXAMPLE_COSTS] * (has_example_costs(self.scenario) and self.first_short_year is not None)

    def _figures(self) -> dict[str, Any]:
        return super()._figures() | {"beds_to_add": self.beds_to_add, "is_complete": self._is_complete}

    def _build_tables(self) -> list[Table]:
        """Those from averages are for programs, as they would give a second number of beds."""
        others = (replace(each, detail=each.key != "causes") for each in super()._build_tables())
        return [self._by_year(), self._by_unit(), *others]

    def _by_year(self) -> Table:
        beds, years, today = (
            self.beds_to_add,
            self._years,
            sum(u.spaces for u in self.scenario.units.with_beds),
        )

        def cost(year: int) -> float | None:
            return (
                found.cost if isinstance(found := self._held[year], Held) and beds[year] is not None else None
            )

        emergencies = Column(
            "emergency_patients", "Emergencies" * bool(self.scenario.emergency_patients), "count"
        )
        columns = (
            Column("year", "Year", "whole").of(int),
            Column("planned_patients", "Planned patients", "count").of(lambda n: years[n].plan.planned),
            emergencies.of(lambda year: years[year].plan.scenario.emergency_patients),
            Column("sessions", "Theatre sessions", "count").of(lambda n: years[n].under_ceiling(THEATRES)),
            Column("beds_to_add", "Beds to add", "whole").of(beds.__getitem__),
            Column("beds", "Beds in all", "whole").of(
                lambda n: None if (more := beds[n]) is None else today + more
            ),
            Column("cost", "Cost" + " (example)" * has_example_costs(self.scenario)).of(cost),
            STATUS.of(lambda year: flagged("none found") if beds[year] is None else ""),
        )
        return Table.of("held_years", "Needed each week (year 0 is now)", range(len(beds)), columns)

    def _by_unit(self) -> Table:
        def added(year: int) -> Any:
            found = self._held[year]
            return lambda unit: found.spaces.get(unit.id, 0) if isinstance(found, Held) else None

        def now(unit: Unit) -> int:
            return unit.spaces

        count = len(self._held)
        years = sorted({*range(0, count, 1 + (count - 1) // 6), count - 1})
        columns = (
            *unit_columns(),
            Column("now", "Now", "whole").of(now),
            *(Column(f"year_{n}", f"Add for year {n}", "whole").of(added(n)) for n in years),
        )
        return Table.of("held_resources", "What to add to today's hospital", self.scenario.units, columns)
