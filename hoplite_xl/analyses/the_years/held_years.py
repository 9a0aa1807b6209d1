"""Years Ahead, judged by simulation: one number of beds for each year, with which the hospital holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ...planning.advice.expansion import Held
from ...planning.changes.expansion import expanded, has_example_costs
from ...scenario import ImpossibleError
from ...scenario.findings import Finding, flagged, note, verdict
from ...scenario.units import THEATRES, Unit
from ...scenario.words import counted, figure, sentence
from ...solving.program import exceeds
from ..brief import KeyFigure
from ..busy_words import advice as words
from ..busy_words.holding import within_limits
from ..columns import STATUS, unit_columns
from ..result import Column, Table
from ..shared_findings import of_unstaffed
from ..what_to_change.mean_expansion import EXAMPLE_COSTS, cost_column
from .mean_years import YearsAhead


@dataclass(frozen=True, eq=False, repr=False)
class HeldYears(YearsAhead):
    _uses_calendar = True
    _at_the_top = ("sessions",)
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
        searched = self._searched
        opening = words.opening(searched[0].without_beds, self._is_complete) if searched else ""
        yield verdict(
            "first-short",
            sentence(f"{opening or self._without_growth}{self._advice}."),
            is_bad=self.first_short_year is not None,
        )
        if None in self.beds_to_add:
            failed = self._held[self.beds_to_add.index(None)]
            if isinstance(failed, Held):
                yield from words.of_what_still_fails(failed.holding)
            else:
                yield verdict("impossible", sentence(failed.problems[0].message), is_bad=True)
        if isinstance(final := self._held[-1], Held):
            yield from words.of_spare_sessions(final.booked, final.spaces)
        yield from self._of_demand_left_out()

    @property
    def _advice(self) -> str:
        beds, last = self.beds_to_add, len(self._held) - 1
        if None in beds:
            when = f"in year {beds.index(None)}" if beds.index(None) else "even now"
            return f"no number of beds was found that keeps {within_limits(self.scenario)} {when}"
        final, now, then = self._held[last], beds[0] or 0, beds[-1] or 0
        others = words.spaces_in_all(self.scenario, final.others, "more ") if isinstance(final, Held) else ""
        if others and not (isinstance(today := self._held[0], Held) and today.others):
            others += " by then"
        if not any(beds):
            said = f"the hospital has enough beds up to year {last}"
            return f"{said}, but needs {others}" if others else said
        if now == then:
            needs = f"{counted(now, 'more bed')}, now and in year {last}"
        elif not now:
            needs = f"no more beds now, but {then:,} more by year {last}"
        else:
            needs = (
                f"{counted(now, 'more bed')} now, {'rising' if then > now else 'falling'} to {then:,} by "
                f"year {last}"
            )
        return f"the hospital needs {needs}, as well as {others}" if others else f"the hospital needs {needs}"

    def _key_figures(self) -> Iterator[KeyFigure]:
        first, (now, *_, then), last = self.first_short_year, self.beds_to_add, len(self._held) - 1
        yield KeyFigure(
            "First year with a shortage", "None" if first is None else first or "Now", "", first is not None
        )
        yield KeyFigure(
            "Beds to add now",
            "Not found" if now is None else now,
            "Expansion shows which are only for busy months" if now and self.scenario.calendar else "",
        )
        growth = ""
        if now is not None and then is not None and then > now > 0:
            growth = f"{now:,} for today's gap, and {then - now:,} for growth"
        yield KeyFigure(f"Beds to add by year {last}", "Not found" if then is None else then, growth)
        for noun, needed, there in self._amounts[:1]:
            if "session" in noun:
                yield KeyFigure(
                    f"{sentence(noun)}s in year {last}",
                    needed,
                    f"the hospital has {figure(there, 1)}",
                    exceeds(needed, there),
                )

    def _findings(self) -> Iterator[Finding]:
        last = len(self._held) - 1
        if searched := self._searched:
            yield from words.of_advice(searched[0].without_beds, searched[-1].holding, self._is_complete)
            yield from words.of_timetable(self.scenario, searched[-1].booked)
            yield from words.of_calendar_rows(
                searched[-1].booked, searched[-1].spaces, f"When you type in the figures for year {last}"
            )
        yield from (each for each in self._of_inputs() if each.kind not in ("unstaffed", "timetable"))
        if searched:
            yield from of_unstaffed(
                expanded(self.scenario, searched[-1].beds), f"With the beds for year {last}, there"
            )
        yield note(
            "method",
            "Each year is simulated with its own demand, enough theatres for it, and the calendar. If some "
            "of its rows come every year, the others count only until they end. The beds to add are "
            "counted from today's, not from the year before. For a low and a high case, set Judge by "
            "simulation to no.",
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
            "emergency_patients", "Emergencies a week" * bool(self.scenario.emergency_patients), "whole"
        )
        columns = (
            Column("year", "Year", "whole").of(int),
            Column("planned_patients", "Planned patients a week", "whole").of(
                lambda n: years[n].plan.planned
            ),
            emergencies.of(lambda year: years[year].plan.scenario.emergency_patients),
            Column("sessions", "Theatre sessions a week", "count").of(
                lambda n: years[n].under_ceiling(THEATRES)
            ),
            Column("beds_to_add", "Beds to add", "whole").of(beds.__getitem__),
            Column("beds", "Beds in all", "whole").of(
                lambda n: None if (more := beds[n]) is None else today + more
            ),
            cost_column(self.scenario, "cost", "Cost of all that is added").of(cost),
            STATUS._replace(label="Status" if None in beds else "").of(
                lambda year: flagged("none found") if beds[year] is None else ""
            ),
        )
        return Table.of("held_years", "What each year needs (year 0 is now)", range(len(beds)), columns)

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
