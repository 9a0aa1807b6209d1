"""Simulated hospitals set against the first, on the same patients: what each changes, and at what price."""

import math
from collections.abc import Callable, Iterator, Mapping

from ... import progress
from ...chance.estimates import Estimate, mean_of
from ...chance.simulation.state import TREATED as ARE_TREATED
from ...changes.packages import Option
from ...planning.as_things_are import as_things_are
from ...planning.week.holding import Holding, decided
from ...planning.week.outcomes import Outcomes
from ...scenario.findings import Finding, verdict
from ...scenario.words import counted, figure, quoted, sentence
from ..brief import KeyFigure, briefly
from ..busy_words import holding as held
from ..busy_words.outcomes import treated_figure
from ..phrases import money, options_named
from .standing import WEEKS_A_YEAR

TREATED, WAITS = "planned_treated", "waited_12_hours_percent"


class SimulatedOptions:
    def __init__(
        self, simulated: Mapping[str, Outcomes], options: Mapping[str, Option], *, settles: bool = False
    ) -> None:
        """If it `settles`, one that may be within the limits gets as many runs as Simulate gives it."""
        self._simulated, self._options = simulated, options
        self.first, *self.others = simulated
        self.holdings = {name: Holding(each) for name, each in simulated.items()}
        for name in (each for each in self.others if settles and self.holdings[each].strain < 1):
            with progress.part(1, 1):
                self.holdings[name] = decided(simulated[name])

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

    def change(self, key: str, name: str) -> Estimate:
        """How much better it is than the first."""
        return self._lead(key, name, self.first)

    def is_chance(self, key: str, name: str) -> bool:
        change = self.change(key, name)
        return abs(change.value) <= change.margin

    def more_treated(self, name: str) -> float | None:
        """A year. 0 where the change is within chance."""
        return self._yearly(TREATED, name)

    def _leaders(self, key: str, *, are_named: bool) -> str:
        """For instance '"Ninth theatre" treats the most planned patients'. Empty if none beats the first."""
        if not (best := self.best(key)):
            return ""
        who = options_named(best) if are_named else counted(len(best), self._noun)
        verb, what = (
            ("treat", "the most planned patients") if key == TREATED else ("avoid", "the most 12-hour waits")
        )
        return f"{who} {verb} {what}, about equally" if best[1:] else f"{who} {verb}s {what}"

    @property
    def _noun(self) -> str:
        return "option" if self._options else "scenario"

    def _in_words(self, *, are_named: bool) -> str:
        treats, avoids = (self._leaders(key, are_named=are_named) for key in (TREATED, WAITS))
        scenario = self._simulated[self.first].scenario
        if treats and len(self.best(TREATED)) == 1 and self.best(TREATED) == self.best(WAITS):
            return f"{treats} and avoids the most 12-hour waits"
        if treats and avoids:
            return f"{treats}, and {avoids}"
        if treats:
            return f"{treats}, and none clearly cuts 12-hour waits" if scenario.emergency_patients else treats
        if avoids:
            return (
                f"{avoids}, and none clearly treats more planned patients"
                if scenario.planned_types
                else avoids
            )
        return f"no {self._noun} treats more patients or cuts 12-hour waits by more than chance"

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

    def escalation_cost(self, name: str) -> float | None:
        """A year's. It is not in the option's own cost."""
        outcomes = self._simulated[name]
        cost = outcomes.escalation_yearly_cost if outcomes.has_escalation_beds else None
        return None if cost is None else float(f"{cost:.2g}")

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

    def verdict(self) -> Iterator[Finding]:
        said = briefly(*(f"In the simulation, {self._in_words(are_named=each)}." for each in (True, False)))
        yield verdict("simulated", said)
        today = self._simulated[self.first]
        yield from filter(None, [held.far_from_observed(today)])
        keeps, enough = held.within_limits(today.scenario), [n for n in self.others if self.holdings[n].holds]
        if self.holdings[self.first].holds:
            if worse := [name for name in self.others if self.holdings[name].verdict == "no"]:
                yield verdict(
                    "holding",
                    f"{self.first} keeps {keeps}, but not with {options_named(worse, 4)}.",
                    is_bad=True,
                )
        elif enough:
            alone = "is enough on its own" if len(enough) == 1 else "are each enough on their own"
            yield verdict("holding", f"{options_named(enough, 4)} {alone} to keep {keeps}.")
        elif self._options:
            yield verdict(
                "holding",
                f"No option is clearly enough on its own to keep {keeps}. Cheapest Package combines them.",
                is_bad=True,
            )
        else:
            yield verdict("holding", f"No scenario clearly keeps {keeps}.", is_bad=True)

    def of_best_value(self) -> Iterator[Finding]:
        """The option that does most need not be the best buy."""
        prices = {name: price for name in self.others if (price := self.price(name, self.more_treated(name)))}
        if len(prices) > 1:
            name = min(prices, key=prices.__getitem__)
            cost = money(self._simulated[self.first].scenario, prices[name], 2)
            yield verdict("best-value", f"{quoted(name)} costs least for each extra patient, at {cost}.")

    def key_figures(self) -> Iterator[KeyFigure]:
        today = self._simulated[self.first]
        if today.scenario.planned_types:
            yield treated_figure(today, "today" if self._options else f"in {self.first}")._replace(kind="")
            yield self._best_figure("Most extra patients a year", TREATED, self.more_treated)
        if today.scenario.emergency_patients:
            yield self._best_figure("Most 12-hour waits avoided a year", WAITS, self.long_waits_avoided)
        enough = sum(self.holdings[name].holds for name in self.others)
        yield KeyFigure(
            f"{sentence(self._noun)}s within the limits", enough, f"of {len(self.others)}, each on its own"
        )

    def _best_figure(self, label: str, key: str, gain: Callable[[str], float | None]) -> KeyFigure:
        if not (best := self.best(key)):
            return KeyFigure(label, 0)
        return KeyFigure(label, gain(best[0]) or 0, f"with {options_named(best, 2)}")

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
                    f"{quoted(name)} makes room for {figure(room, 0)} more patients a week, but the targets "
                    f"book {f'only {figure(booked, 0)}' if booked >= 0.5 else 'no'} more"
                )
        if unused:
            yield verdict(
                "unused",
                f"{'. '.join(unused[:2])}. Raise the targets to use that room.",
            )
