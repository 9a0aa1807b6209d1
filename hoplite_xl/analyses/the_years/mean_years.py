"""Years Ahead, from averages."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.changes.expansion import Unpriced, has_example_costs
from ...planning.day_units import day_units
from ...planning.years.ahead import Ahead
from ...planning.years.needs import Needs, there_are
from ...scenario.findings import Finding, assumption, note, verdict, warning
from ...scenario.words import counted, figure, listed, sentence, whole, whole_counted
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..plan_findings import of_limits, of_own_targets
from ..result import Answer, Table
from ..shared_findings import TRADED, despite_emergencies, of_unstaffed, outliers_in_words
from ..what_to_change.mean_expansion import EXAMPLE_COSTS
from .year_tables import YearTables

# As a share of all referrals.
_MANY_REFERRALS = 0.02


@dataclass(frozen=True, eq=False, repr=False)
class YearsAhead(Answer):
    _question = "years-ahead"
    _ahead: Ahead

    @property
    def first_short_year(self) -> int | None:
        """The first in which anything is short under the ceilings. 0 is now, and None not in these years."""
        return self._ahead.first_short()

    @property
    def _years(self) -> list[Needs]:
        return self._ahead.cases["central"]

    def _verdict(self) -> Iterator[Finding]:
        years, first = self._years, self.first_short_year
        said = self._without_shortage() if first is None else self._shortage_in_words(first)
        yield verdict("first-short", sentence(said), is_bad=first is not None)
        if amounts := self._amounts:
            need = listed(
                [f"{counted(count, noun)} (it has {figure(there, 1)})" for noun, count, there in amounts]
            )
            yield verdict("needs", f"In year {len(years) - 1}, the hospital needs {need} on average.")
        if years[-1].plan.outliers:
            yield verdict(
                "outliers",
                f"By year {len(years) - 1}, {outliers_in_words(years[-1].plan.scenario)}.",
                is_bad=True,
            )
        yield from self._of_refusals()
        yield from self._of_demand_left_out()

    def _without_shortage(self) -> str:
        fits = "every patient has a bed" if self._years[-1].plan.outliers else "nothing runs short"
        said = f"{self._without_growth}{fits} on average up to year {len(self._years) - 1}"
        unsafe, high = self._ahead.first_unsafe(), self._ahead.first_short("high")
        if self._years[-1].plan.outliers:
            said += despite_emergencies(self._years[-1].plan.scenario)
        elif unsafe is not None:
            said += f", but busy days are a risk {f'from year {unsafe}' if unsafe else 'already'}"
        elif high is not None:
            said += f", except with high growth, from year {high}"
        is_partial = self._without_demand or exceeds(self._referred_beyond_demand, 0)
        return f"{said}; some demand is left out." if is_partial else f"{said}."

    def _of_demand_left_out(self) -> Iterator[Finding]:
        over, blank = self._referred_beyond_demand, self._without_demand
        if exceeds(over, 0):
            said = (
                f"Some types' targets are below their referrals, in all by {whole_counted(over, 'patient')} "
                "a week, who are not counted here."
            )
            is_many = over > _MANY_REFERRALS * sum(self._ahead.growth.plan.referrals)
            yield verdict("referrals", said, is_bad=is_many)
        if blank:
            said = (
                f"No planned patients are counted for {listed(blank, 3)}. Type a target or the referrals on "
                "the Patient Types sheet."
            )
            yield verdict("referrals", said, is_bad=True)

    @property
    def _without_growth(self) -> str:
        """A blank must not pass for a forecast."""
        return "with no growth given, " * all(each.growth is None for each in self.scenario.types)

    @property
    def _amounts(self) -> list[tuple[str, float, float]]:
        """Each kind that is needed in the last year: its noun, the need and what there is."""
        nouns, there = (
            ("weekly theatre session", "ICU bed", "ward bed"),
            there_are(self._years[0].plan.scenario),
        )
        return [each for each in zip(nouns, self._years[-1].in_all, there, strict=True) if each[1]]

    def _key_figures(self) -> Iterator[KeyFigure]:
        first, year = self.first_short_year, len(self._years) - 1
        yield KeyFigure(
            "First year with a shortage",
            "None" if first is None else first or "Now",
            "on average",
            first is not None,
        )
        for noun, needed, there in self._amounts:
            caption = f"the hospital has {figure(there, 1)}"
            if noun == "ward bed" and self._has_spare_elsewhere:
                caption += ", some in the wrong wards"
            yield KeyFigure(
                f"{sentence(noun)}s in year {year}", needed, caption, exceeds(needed, there), "needs"
            )

    @property
    def _without_demand(self) -> list[str]:
        plan = self._ahead.growth.plan
        rows = zip(self.scenario.types, plan.sources, self.scenario.by_type(plan.demand), strict=True)
        return [t.name for t, of, n in rows if of in ("list", "assumed") and t.referrals is None and not n]

    @property
    def _has_spare_elsewhere(self) -> bool:
        """Whether the wards lack more beds in the last year than their total does."""
        years, last = self._years, self._years[-1].plan.shortage
        short = sum(last.spaces[ward] or 0 for ward in last.wards)
        return short > max(0, years[-1].ward_beds - there_are(years[0].plan.scenario).ward_beds)

    def _shortage_in_words(self, first: int) -> str:
        last_year, last = len(self._years) - 1, self._years[-1].plan
        starts = f"first runs short in year {first}" if first else "is already short"
        opening = f"{self._without_growth or 'on average, '}the hospital {starts}"
        if not last.shortage:
            lacks = self._years[first].plan.shortage
            return briefly(
                *(
                    f"{opening}, of {each}, but not by year {last_year}."
                    for each in (lacks.in_words(2), lacks.in_brief)
                )
            )
        needs = f"{opening}, {'when it' if first == last_year else f'and by year {last_year}'} needs"
        in_all = last.shortage.more_in_brief
        # The wards that take outliers would be named, and not those that are too small.
        if last.outliers:
            return briefly(
                f"{needs} {in_all}{despite_emergencies(last.scenario, 'and')}.", f"{needs} {in_all}."
            )
        spare = ", as its spare beds are in other wards" if self._has_spare_elsewhere else ""
        named = last.shortage.in_words(2, "more ")
        return briefly(f"{needs} {named}{spare}.", f"{needs} {named}.", f"{needs} {in_all}.")

    def _of_refusals(self) -> Iterator[Finding]:
        """Mean beds can look ample where chance does not leave them so."""
        if (year := self._ahead.first_unsafe()) is None:
            return
        by = max(n for n, needs in enumerate(self._years) if needs.unsafe)
        needs, units = self._years[by], self.scenario.units
        more = counted(
            sum(needs.safe_beds[unit] - units[unit].open_spaces for unit in needs.unsafe), "more bed"
        )
        most, names = figure(self.scenario.options.refused_percent, 4), listed(units.labels(needs.unsafe), 3)
        when = f"From year {year}" if year else "Already"
        said = (
            f"{when}, over {most}% of some wards' patients would find them full on busy days. To prevent "
            f"that, year {by} needs {more} in {names}."
        )
        yield verdict("refusals", said, is_bad=True)

    @property
    def _referred_beyond_demand(self) -> float:
        plan, by_type = self._ahead.growth.plan, self.scenario.by_type
        return sum(
            max(0.0, a - b) for a, b in zip(by_type(plan.referrals), by_type(plan.demand), strict=True)
        )

    def _of_inputs(self) -> Iterator[Finding]:
        scenario = self.scenario
        yield from of_own_targets(scenario)
        yield from of_unstaffed(scenario)
        yield from of_limits(self._ahead.growth.plan, "targets")
        yield from self._of_demand()
        for key, noun in (("growth", "Growth"), ("stay_change", "The change in stay")):
            if blank := [each.name for each in scenario.types if getattr(each, key) is None]:
                which = "every type" if len(blank) == len(scenario.types) else listed(blank, 4)
                yield assumption("blank", f"{noun} is blank, and counts as 0, for {which}.")

    def _findings(self) -> Iterator[Finding]:
        scenario, options, years = self.scenario, self.scenario.options, self._years
        for each in self._ahead.expansions:
            if isinstance(each, Unpriced):
                yield warning(
                    "costs", f"No cost is given for {listed(each.names)}, so no expansion can add to it."
                )
        yield from self._of_inputs()
        stay = f" and {figure(options.stay_margin)} to its change in stay" if options.stay_margin else ""
        yield note(
            "method",
            f"The high case adds {counted(options.growth_margin, 'point', 2)} a year to each type's growth"
            f"{stay}, and the low case takes as much off. They are what-ifs, not a forecast's interval.",
        )
        yield note(
            "method",
            "Beds are whole beds in each ward, under any occupancy ceilings. A ward can be short while the "
            f"total is not. Beds for {figure(options.refused_percent, 4)}% refused allow for random "
            "arrivals, as Risk does.",
        )
        if apart := day_units(scenario):
            said = (
                f"Totals of ward beds leave out {listed(scenario.units.labels(apart))}: nobody stays the "
                "night."
            )
            yield note("day-units", said)
        if any(needs.plan.shortage.is_shared for needs in years):
            yield TRADED._replace(
                text=f"{TRADED.text} The cheapest expansion may add its beds in others of them."
            )
        if any(needs.plan.scenario.emergency_sessions for needs in years):
            yield note(
                "method",
                "Sessions include what emergencies take beyond their own theatre time, which does not grow.",
            )
        if has_example_costs(scenario) and self.first_short_year is not None:
            yield EXAMPLE_COSTS

    def _of_demand(self) -> Iterator[Finding]:
        plan, names, blank = self._ahead.growth.plan, dict[str, list[str]](), set(self._without_demand)
        for each, source in zip(self.scenario.types, plan.sources, strict=True):
            assumed = "nobody" if each.name in blank else "their part of the capacity"
            what = (
                "the targets"
                if source == "targets"
                else assumed
                if each.referrals is None
                else "the referrals"
            )
            if source != "emergencies":
                names.setdefault(what, []).append(each.name)
        parts = [what + f" for {listed(own, 3)}" * (len(names) > 1) for what, own in names.items()]
        if parts:
            said = (
                f"Planned demand is {whole(sum(plan.demand))} a week now, from {'; '.join(parts)}. Clearing "
                "a backlog would need more."
            )
            yield (assumption if names.keys() <= {"the targets", "the referrals"} else warning)("plan", said)

    def _figures(self) -> dict[str, Any]:
        return {"first_short_year": self.first_short_year}

    def _build_tables(self) -> list[Table]:
        tables = YearTables(self._ahead)
        return [
            tables.years(),
            tables.resources(),
            tables.low_and_high(),
            tables.causes(),
            tables.expansions(),
            tables.resource_years(),
        ]
