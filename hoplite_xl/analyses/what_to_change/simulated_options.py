"""Simulated hospitals set against the first, on the same patients: what each changes, and at what price."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

from ...chance.estimates import Estimate, mean_of
from ...chance.simulation.state import TREATED as ARE_TREATED
from ...changes.packages import Option
from ...planning.as_things_are import as_things_are
from ...planning.week.holding import Holding
from ...planning.week.outcomes import Outcomes
from ...scenario.findings import Finding, verdict
from ...scenario.words import figure, listed, sentence
from ..brief import KeyFigure, briefly
from ..busy_words import holding as held
from ..busy_words.outcomes import in_percent
from ..phrases import name_wordings
from .standing import WEEKS_A_YEAR

TREATED, WAITS = "planned_treated", "waited_12_hours_percent"


class SimulatedOptions:
    def __init__(self, simulated: Mapping[str, Outcomes], options: Mapping[str, Option]) -> None:
        self._simulated, self._options = simulated, options
        self.first, *self.others = simulated

    @cached_property
    def holdings(self) -> dict[str, Holding]:
        return {name: Holding(each) for name, each in self._simulated.items()}

    def _lead(self, key: str, name: str, over: str) -> Estimate:
        """How much better the one is than the other."""
        own, other = (self._simulated[each].by_run(key) for each in (name, over))
        return mean_of(own - other if key == TREATED else other - own)

    def is_better(self, key: str, name: str, over: str) -> bool:
        """By more than chance, and by enough to be seen."""
        lead = self._lead(key, name, over)
        return lead.value > lead.margin and lead.value >= 0.05

    def best(self, key: str) -> list[str]:
        """Those that beat the first, and that no other beats. The best of them leads."""
        better = [name for name in self.others if self.is_better(key, name, self.first)]
        better.sort(key=lambda name: -self._lead(key, name, self.first).value)
        return [name for name in better if not self.is_better(key, better[0], name)]

    def more_treated(self, name: str) -> float | None:
        """A year. 0 where the change is within chance."""
        return self._yearly(TREATED, name)

    def long_waits_avoided(self, name: str) -> float | None:
        if not (come := self._simulated[self.first].figures["emergencies_arrived"].value):
            return None
        own = self._simulated[name].figures
        fewer = (
            come * self._simulated[self.first].figures[WAITS].value
            - own["emergencies_arrived"].value * own[WAITS].value
        )
        return (
            None
            if (change := self._yearly(WAITS, name)) is None
            else bool(change) * round(WEEKS_A_YEAR * fewer / 100)
        )

    def _yearly(self, key: str, name: str) -> float | None:
        if name == self.first:
            return None
        is_real = self.is_better(key, name, self.first) or self.is_better(key, self.first, name)
        return is_real * round(WEEKS_A_YEAR * self._lead(key, name, self.first).value)

    def price(self, name: str, count: float | None) -> float | None:
        cost = self._options[name].yearly_cost if name in self._options else None
        return float(f"{cost / count:.2g}") if cost is not None and count and count > 0 else None

    def income(self, name: str) -> float | None:
        """A year's, for those who are treated."""
        outcomes = self._simulated[name]
        scenario, total = outcomes.scenario, 0.0
        if all(each.sub_type.revenue is None for each in scenario.profiles):
            return None
        kinds = (
            (as_things_are(scenario).weekly, outcomes.planned_by_type),
            (scenario.emergencies, outcomes.emergencies_by_type),
        )
        for counts, treated in kinds:
            paid = scenario.by_type(
                [n * (e.sub_type.revenue or 0) for n, e in zip(counts, scenario.profiles, strict=True)]
            )
            each = {
                t.name: p / n
                for t, p, n in zip(scenario.types, paid, scenario.by_type(counts), strict=True)
                if n
            }
            total += math.fsum(own.mean(ARE_TREATED).value * each.get(own.name, 0.0) for own in treated)
        return WEEKS_A_YEAR * total

    def _does_most(self, key: str, does: str, what: str) -> list[str]:
        """Its wordings, the fullest first."""
        if not (best := self.best(key)):
            return []
        then, now = (self._simulated[name].figures[key] for name in (best[0], self.first))
        when = " over the year" * bool(self._simulated[self.first].months)
        against = (
            f" ({figure(then.rounded, 9)} a week, against {figure(now.rounded, 9)})"
            if key == TREATED
            else f" (to {in_percent(then)}, from {in_percent(now)}{when})"
        )
        verb = f"tie to {does}" if best[1:] else f"{does}s"
        names = name_wordings(best, "option" if self._options else "scenario")
        return [f"{names[0]} {verb} {what}{against}", *(f"{each} {verb} {what}" for each in names)]

    def verdict(self) -> Iterator[Finding]:
        treats, cuts = (
            self._does_most(TREATED, "treat", "the most"),
            self._does_most(WAITS, "cut", "12-hour waits most"),
        )
        noun = "option" if self._options else "other scenario"
        if treats and cuts:
            said = briefly("simulated, ", treats, ", and ", cuts, ".")
        elif treats or cuts:
            others = [f", and no {noun} clearly {'cuts 12-hour waits' if treats else 'treats more'}", ""]
            scenario = self._simulated[self.first].scenario
            has_both = scenario.emergency_patients and scenario.planned_types
            said = briefly("simulated, ", treats or cuts, others if has_both else "", ".")
        else:
            said = f"simulated, no {noun} treats more or cuts 12-hour waits by more than chance."
        yield verdict("simulated", sentence(said))
        yield from filter(None, [held.far_from_observed(self._simulated[self.first])])
        if not self.holdings[self.first].holds:
            enough = [name for name in self.others if self.holdings[name].holds]
            rest = (
                f"It stays within them with {' or '.join(enough) if len(enough) < 4 else listed(enough, 4)}."
                if enough
                else f"No {noun} is enough alone"
                + ": Cheapest Package combines them." * bool(self._options)
                + "." * (not self._options)
            )
            yield verdict(
                "holding",
                f"{self.first} {held.STANDS[self.holdings[self.first].verdict]}. {rest}",
                is_bad=not enough,
            )

    def key_figures(self) -> Iterator[KeyFigure]:
        today = self._simulated[self.first]
        if today.scenario.planned_types:
            yield KeyFigure(f"{self.first} treats", today.figures[TREATED].rounded, "planned patients a week")
            best = self.best(TREATED)
            yield KeyFigure(
                "Most patients gained a year", best and self.more_treated(best[0]) or 0, listed(best, 2)
            )
        if today.scenario.emergency_patients:
            best = self.best(WAITS)
            yield KeyFigure(
                "Most 12-hour waits avoided a year",
                best and self.long_waits_avoided(best[0]) or 0,
                listed(best, 2),
            )

    def of_unused(self, capacities: Mapping[str, float]) -> Iterator[Finding]:
        """`capacities` are a week's, on average."""
        unused = []
        for name in (each for each in self.others if each in capacities and self.first in capacities):
            own, today = (self._simulated[each] for each in (name, self.first))
            room = capacities[name] - capacities[self.first]
            booked = own.figures["planned_booked"].value - today.figures["planned_booked"].value
            plan = as_things_are(own.scenario)
            is_all_booked = sum(plan.operable) >= sum(plan.targets) - 0.05 > 0
            if (
                is_all_booked
                and self.holdings[name].cancelled.verdict != "no"
                and room - booked >= max(1, room / 3)
            ):
                unused.append(
                    f"{name} (room for {figure(room, 0)} more a week, and {figure(max(booked, 0), 0)} more "
                    "are booked)"
                )
        if unused:
            yield verdict(
                "unused",
                f"The targets leave capacity unused with {listed(unused, 2)}. Raise them to use it.",
                is_bad=True,
            )
