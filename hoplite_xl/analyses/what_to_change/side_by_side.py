"""A comparison's one page: a row for each figure, and a column for each scenario or option."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from ...chance.estimates import Estimate, mean_of
from ...changes.packages import Option
from ...planning.week.outcomes import Outcomes
from ...scenario import Scenario
from ...scenario.findings import Finding, assumption, note
from ...scenario.words import listed
from ..brief import KeyFigure
from ..busy_words.advice import standing_columns
from ..how_many.capacity import Capacity
from ..phrases import limit_in_words, money_label
from ..result import Column, Filled, Table, Value
from .simulated_options import SimulatedOptions
from .standing import COLUMNS, standing_of

# Programs count columns, so a standing's later figures come after all the others.
_RELEASED = 10
_SIMULATED = {
    "planned_treated": "Planned patients treated a week",
    "planned_cancelled": "Planned patients cancelled a week",
    "waited_4_hours_percent": "Emergencies with no bed after 4 hours (%)",
    "waited_12_hours_percent": "Emergencies with no bed after 12 hours (%)",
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
        self.busy = SimulatedOptions(simulated, options) if simulated else None

    @property
    def _targets(self) -> tuple[bool | None, list[str]]:
        """Whether the first one's fit, or None without any, and those whose verdict is another."""
        fit = {name: each.figures["targets_fit"] for name, each in self._standing.items()}
        return fit[self._first], [name for name in fit if fit[name] != fit[self._first]]

    @property
    def of_targets(self) -> str:
        """Which options change the verdict on the targets."""
        fits, names = self._targets
        others = " or with ".join(names) if len(names) < 4 else f"any one of {listed(names, 4)}"
        fit = "On average days the targets fit" if self.busy else "The targets fit"
        if fits:
            return f"{fit} today{f', but not with {others}' * bool(others)}."
        return "" if fits is None else f"{fit} with {others or 'no option alone'}."

    def targets_figure(self) -> Iterator[KeyFigure]:
        fits, others = self._targets
        if fits is None:
            return
        which = " or ".join(others) if len(others) < 3 else f"{len(others)} of the others"
        but = f"but not {which}" if fits else f"but {which} {'does' if len(others) < 3 else 'do'}"
        caption = but if others else "nor does any other alone" * (not fits)
        yield KeyFigure(
            f"{self._first} meets the targets",
            "Yes" if fits else "No",
            caption,
            not any(each.figures["targets_fit"] for each in self._standing.values()),
            "targets",
        )

    def _brief_columns(self) -> list[Filled]:
        """For people."""
        first = self._scenarios[self._first]
        cost = money_label(first, "Cost a year") * any(
            each.yearly_cost is not None for each in self._options.values()
        )
        has_targets = self._targets[0] is not None
        key, is_simulated = "waited_4_hours_percent", bool(self._simulated and first.emergency_patients)
        waits = Column("waits", "No bed after 4 hours (%)" * is_simulated, "value", True)
        change = Column("waits_change", "", "text", True)
        treated = Column("treated", "Treated, simulated" * bool(self._simulated), "value", True)
        return [
            treated.of(lambda name: self._treated(name).rounded if self._simulated else None),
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
                "lists", f"As things are, no more than the targets are treated, whatever the room.{rough}"
            )
        if self._scenarios[self._first].calendar:
            follows = any(each.weeks for each in self._simulated.values())
            yield note(
                "calendar", f"The calendar counts only for the lists{' and the simulation' * follows}."
            )
        if self._simulated:
            yield note(
                "method",
                "Each is simulated as on the Simulate sheet, with the same patients, and only beds turn "
                f"them away. A change from {self._first} is within chance if its 95% interval includes 0.",
            )

    def _is_chance(self, key: str, name: str) -> bool | None:
        if name == self._first or not self._simulated:
            return None
        change = mean_of(self._simulated[name].by_run(key) - self._simulated[self._first].by_run(key))
        return abs(change.value) <= change.margin

    def _change(self, key: str, name: str) -> Value:
        if (is_chance := self._is_chance(key, name)) is None:
            return None
        own, first = (self._simulated[each].figures[key] for each in (name, self._first))
        is_better = own.value > first.value if key == "planned_treated" else own.value < first.value
        # Paired runs can be sure of a change that is too small to see.
        barely = "barely " * (own.rounded == first.rounded)
        return "within chance" if is_chance else barely + ("better" if is_better else "worse")

    def _treated(self, name: str) -> Estimate:
        return self._simulated[name].figures["planned_treated"]

    def _changes(self) -> list[tuple[str, str, Callable[[str], Value]]]:
        """What only a simulation tells: each one's key, label and cells."""
        busy, first = self.busy, self._scenarios[self._first]
        if not busy:
            return []
        return [
            ("more_treated", "More planned patients treated a year", busy.more_treated),
            (
                "cost_per_patient",
                money_label(first, "... and the cost of each"),
                lambda name: busy.price(name, busy.more_treated(name)),
            ),
            ("long_waits_avoided", "12-hour waits avoided a year", busy.long_waits_avoided),
            (
                "cost_per_long_wait",
                money_label(first, "... and the cost of each"),
                lambda name: busy.price(name, busy.long_waits_avoided(name)),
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
        yield f"... more than {self._first}", 1, gain
        yield (
            "Limited by",
            0,
            lambda n: limit_in_words(results[n].scenario, results[n].limits) if n in results else None,
        )
        for each in (each for each in COLUMNS if not (self.busy and each.key == "yearly_income")):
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
            if each.key == "ward_beds_used":
                yield f"Ward beds freed, for the patients of {self._first}", 1, self._freed.get
        for key, label in _SIMULATED.items() if self._simulated else ():
            yield label, 9, partial(simulated, key)
            yield f"... against {self._first}", 0, partial(self._change, key)

    def table(self) -> Table:
        rows: list[list[Value]] = []
        for label, decimals, cell in self._rows():
            cells = [cell(name) for name in self._scenarios]
            if any(each is not None for each in cells):
                rows.append(
                    [label, *(round(c, decimals) + 0.0 if isinstance(c, float) else c for c in cells)]
                )
        columns = [Column(f"scenario_{n}", name, "value") for n, name in enumerate(self._scenarios, 1)]
        return Table("side_by_side", "Side by side", [Column("figure", "Figure", "text"), *columns], rows)
