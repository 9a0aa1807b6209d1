"""A comparison's one page: a row for each figure, and a column for each scenario or option."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from ...chance.estimates import Estimate
from ...changes.packages import Option
from ...planning.week.outcomes import Outcomes
from ...scenario import Scenario
from ...scenario.findings import Finding, assumption, note
from ...scenario.words import quoted
from ..brief import KeyFigure
from ..busy_words.advice import standing_columns
from ..how_many.capacity import Capacity
from ..phrases import limit_in_words, money_label, options_named
from ..result import Column, Filled, Table, Value
from .simulated_options import SimulatedOptions
from .standing import COLUMNS, standing_of

# Programs count columns, so a standing's later figures come after all the others.
_RELEASED = 10
_PRICE = "Cost of each"
# Figures from averages that would only stand against the simulation's.
_SIMULATED_INSTEAD = (
    "yearly_income",
    "soonest_week",
    "ward_beds_used",
    "planned_over_year",
    "planned_in_worst_month",
    "beds_short_over_year",
    "beds_short_in_worst_month",
)
_SIMULATED = {
    "planned_treated": "Planned patients treated a week",
    "planned_cancelled": "Planned patients cancelled a week",
    "waited_4_hours_percent": "Emergencies waiting over 4 hours (%)",
    "waited_12_hours_percent": "Emergencies waiting over 12 hours (%)",
}


class SideBySide:
    def __init__(
        self,
        scenarios: Mapping[str, Scenario],
        results: Mapping[str, Capacity],
        freed: Mapping[str, float],
        options: Mapping[str, Option],
        simulated: Mapping[str, Outcomes],
    ) -> None:
        self._results, self._freed, self._options, self._simulated = results, freed, options, simulated
        has_seasons = any(each.calendar for each in scenarios.values())
        self._standing = {
            name: standing_of(each, has_seasons=has_seasons) for name, each in scenarios.items()
        }
        self._first, self._scenarios = next(iter(scenarios)), scenarios
        settles = scenarios[self._first].options.judge_by_simulation
        self.busy = SimulatedOptions(simulated, options, settles=settles) if simulated else None

    @property
    def _targets(self) -> tuple[bool | None, list[str]]:
        """Whether the first one's fit, or None without any, and those whose verdict is another."""
        fit = {name: each.figures["targets_fit"] for name, each in self._standing.items()}
        return fit[self._first], [name for name in fit if fit[name] != fit[self._first]]

    @property
    def of_targets(self) -> str:
        """Which options change the verdict on the targets."""
        fits, names = self._targets
        if fits is None:
            return ""
        others = (
            " or ".join(map(quoted, names)) if len(names) < 4 else f"any one of {options_named(names, 4)}"
        )
        if fits:
            return f"On average the targets fit today{f', but not with {others}' if names else ''}."
        return (
            f"On average the targets fit with {others}."
            if names
            else "No option makes the targets fit on its own."
        )

    def targets_figure(self) -> Iterator[KeyFigure]:
        fits, others = self._targets
        if fits is None:
            return
        which = " or ".join(map(quoted, others)) if len(others) < 3 else f"{len(others)} of the others"
        if others:
            caption = f"but not with {which}" if fits else f"but they do with {which}"
        else:
            caption = "" if fits else "nor with any other on its own"
        fit_nowhere = not any(each.figures["targets_fit"] for each in self._standing.values())
        when = "today" if self._options else f"in {self._first}"
        yield KeyFigure(f"The targets fit {when}", "Yes" if fits else "No", caption, fit_nowhere, "targets")

    def _brief_columns(self) -> list[Filled]:
        """For people."""
        first = self._scenarios[self._first]
        cost = money_label(first, "Cost a year") * any(
            each.yearly_cost is not None for each in self._options.values()
        )
        has_targets = self._targets[0] is not None
        key, is_simulated = "waited_4_hours_percent", bool(self._simulated and first.emergency_patients)
        waits = Column("waits", "Waited over 4 hours (%)" * is_simulated, "value", True)
        change = Column("waits_change", "", "text", True)
        treated = Column("treated", "Planned patients treated a week" * bool(self._simulated), "count", True)
        return [
            treated.of(lambda name: round(self._treated(name).value, 1) if self._simulated else None),
            waits.of(lambda name: self._simulated[name].figures[key].rounded if is_simulated else None),
            change.of(partial(self._change, key)),
            Column("cost", cost, "money", True).of(self._cost),
            Column("targets", f"Targets fit{' on average' * bool(self.busy)}" * has_targets, "text", True).of(
                lambda name: self._standing[name].shown("targets_fit")
            ),
        ]

    def findings(self) -> Iterator[Finding]:
        types = self._scenarios[self._first].types
        if self._standing[self._first].has_lists:
            rough = " Without bands on the Waits sheet, long waiters are rough." * any(
                t.referrals and not t.waits for t in types
            )
            yield assumption(
                "lists",
                "The waiting lists follow the current plan, so no more than the targets are treated, even "
                f"where there is room.{rough}",
            )
        if self._scenarios[self._first].calendar:
            follows = any(each.weeks for each in self._simulated.values())
            yield note(
                "calendar",
                "The capacity is for a normal week. Winter and closures count in the waiting "
                f"lists{' and the simulation' if follows else ''}.",
            )
        if self._simulated:
            yield note(
                "method",
                "Each is simulated with the same patients. Simulate may use another number of runs, so its "
                "figures can differ a little. Where the 95% confidence interval of the difference from "
                f"{self._first} includes zero, there is no clear change.",
            )

    def _is_chance(self, key: str, name: str) -> bool | None:
        return self.busy.is_chance(key, name) if self.busy and name != self._first else None

    def _change(self, key: str, name: str) -> Value:
        if not self.busy or name == self._first:
            return None
        if self.busy.is_chance(key, name):
            return "no clear change"
        way = "better" if self.busy.change(key, name).value > 0 else "worse"
        # Paired runs can be sure of a change that is too small to see.
        own, first = (self._simulated[each].figures[key].rounded for each in (name, self._first))
        return f"barely {way}" if own == first else way

    def _treated(self, name: str) -> Estimate:
        return self._simulated[name].figures["planned_treated"]

    def _changes(self) -> list[tuple[str, str, Callable[[str], Value]]]:
        """What only a simulation tells: each one's key, label and cells."""
        busy, first = self.busy, self._scenarios[self._first]
        if not busy:
            return []
        return [
            ("more_treated", "Extra planned patients treated a year", busy.more_treated),
            (
                "cost_per_patient",
                money_label(first, f"{_PRICE} extra patient"),
                lambda name: busy.price(name, busy.more_treated(name)),
            ),
            ("long_waits_avoided", "12-hour waits avoided a year", busy.long_waits_avoided),
            (
                "cost_per_long_wait",
                money_label(first, f"{_PRICE} wait avoided"),
                lambda name: busy.price(name, busy.long_waits_avoided(name)),
            ),
            (
                "escalation_yearly_cost",
                money_label(first, "Escalation beds' cost a year"),
                busy.escalation_cost,
            ),
            (
                "treated_income",
                money_label(first, "Income a year, for those treated"),
                lambda n: (found := busy.income(n)) and round(found),
            ),
        ]

    def _cost(self, name: str) -> float | None:
        return self._options[name].yearly_cost if name in self._options else None

    def columns(self) -> list[Filled]:
        """Those of the page, between those for programs."""

        def standing(key: str, name: str) -> Any:
            return self._standing[name].figures[key]

        def simulated(key: str, name: str) -> float | None:
            return self._simulated[name].figures[key].value if self._simulated else None

        found: list[tuple[str, Callable[[str], Value]]] = [
            (each.key, partial(standing, each.key)) for each in COLUMNS
        ]
        found, later = found[:_RELEASED], found[_RELEASED:]
        found += [(key, partial(simulated, key)) for key in _SIMULATED]
        found += [(f"{key}_within_chance", partial(self._is_chance, key)) for key in _SIMULATED]
        found += (("ward_beds_freed", self._freed.get), ("yearly_cost", self._cost))
        first, last = (
            [Column(key, "", is_later=True).of(value) for key, value in own] for own in (found, later)
        )
        if busy := self.busy:
            last += [Column(key, "", is_later=True).of(value) for key, _, value in self._changes()]
            last += standing_columns(self._scenarios[self._first], busy.holdings.get)
        return [*first, *self._brief_columns(), *last]

    def _rows(self) -> Iterator[tuple[str, int, Callable[[str], Value]]]:
        """Each one's label, its decimals and its cells."""
        first, results = self._scenarios[self._first], self._results

        def weekly(name: str) -> float | None:
            return results[name].planned_patients / results[name].scenario.weeks if name in results else None

        def gain(name: str) -> float | None:
            own, today = weekly(name), weekly(self._first)
            return None if own is None or today is None or name == self._first else own - today

        def shown(key: str, name: str) -> Value:
            return self._standing[name].shown(key)

        def simulated(key: str, name: str) -> Value:
            return self._simulated[name].figures[key].rounded

        yield money_label(first, "Cost a year"), 0, self._cost
        yield from ((label, 9, cell) for _, label, cell in self._changes())
        yield "Planned capacity a week", 1, weekly
        if not self.busy:
            yield f"... more than {self._first}", 1, gain
        yield (
            "Limited by",
            0,
            lambda n: limit_in_words(results[n].scenario, results[n].limits) if n in results else None,
        )
        left_out = [*(_SIMULATED_INSTEAD if self.busy else ())]
        if any(each.calendar for each in self._scenarios.values()):
            left_out += "nurse_posts", "unstaffed_beds"
        for each in (each for each in COLUMNS if each.key not in left_out):
            label = (
                f"{each.label} in week {first.options.by_week:g}"
                if each.key == "over_52_weeks"
                else each.label
            )
            yield (
                money_label(first, label) if each.kind == "money" else label,
                each.kind == "count",
                partial(shown, each.key),
            )
            if each.key == "outlier_beds":
                yield "Ward beds freed, for the same patients", 1, self._freed.get
        for key, label in _SIMULATED.items() if self._simulated else ():
            yield label, 9, partial(simulated, key)
            yield f"... compared with {self._first}", 0, partial(self._change, key)

    def table(self) -> Table:
        rows: list[list[Value]] = []
        for label, decimals, cell in self._rows():
            cells = [cell(name) for name in self._scenarios]
            # A price may be blank for every option today, and not tomorrow: its row must not come and go.
            if any(each is not None for each in cells) or (_PRICE in label and self._options):
                rows.append(
                    [label, *(round(c, decimals) + 0.0 if isinstance(c, float) else c for c in cells)]
                )
        columns = [Column(f"scenario_{n}", name, "value") for n, name in enumerate(self._scenarios, 1)]
        return Table("side_by_side", "Side by side", [Column("figure", "Figure", "text"), *columns], rows)
