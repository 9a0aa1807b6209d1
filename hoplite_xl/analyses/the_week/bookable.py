"""The most planned patients, in the case mix, whose cancellations stay within the acceptable share."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...chance.estimates import Estimate
from ...placement.even import evenly
from ...planning.chosen import chosen_plan
from ...planning.risk import safe_capacity, unsafe_for_emergencies
from ...planning.week.booking import LEAST_PART, margin_of
from ...planning.week.demand import require_sound_week
from ...planning.week.outcomes import Outcomes
from ...planning.week.simulated import bookable_part
from ...scenario import ImpossibleError, Scenario
from ...scenario.findings import Finding, note, verdict, warning
from ...scenario.words import figure, listed, whole
from ..brief import KeyFigure, briefly
from ..busy_words import outcomes as words
from ..columns import RESOURCE, STATUS, type_name
from ..phrases import period, planned_noun, planned_whole, treated
from ..result import Column, Table
from . import outcomes as shown
from .outcomes import estimate_columns
from .week_result import WeekResult

# As a part of the ceiling.
_WIDE = 0.03
# As a part of the answer.
_TOO_WIDE = 0.15


def _cancelled(outcomes: Outcomes) -> Estimate:
    return outcomes.figures["cancelled_percent"]


@dataclass(frozen=True, eq=False, repr=False)
class Bookable(WeekResult):
    """`planned_patients` are those to book over the period. Some of them are still cancelled.

    `tried` has what became of the patients, by the part of the ceiling that was booked.
    """

    _question = "bookable"
    part: float
    tried: dict[float, Outcomes]
    _safe: float | None

    @property
    def ceiling(self) -> float:
        """The planned patients of the capacity."""
        return self.chosen.plan.planned

    @cached_property
    def estimate(self) -> Estimate:
        shares = {part: _cancelled(each) for part, each in self.tried.items()}
        if margin := margin_of(self.part, shares, self.scenario.options.cancelled_percent):
            return Estimate(self.planned_patients, self.ceiling * margin, self.ceiling)
        return Estimate(self.planned_patients, 0.0)

    @property
    def often_cancelled(self) -> str:
        return words.often_cancelled(self.tried[self.part])

    def _verdict(self) -> Iterator[Finding]:
        if not self.ceiling:
            yield from self._without_ceiling()
            return
        yield verdict("bookable", self._bookings, is_bad=not self.part)
        if often := self.often_cancelled:
            said = f"Even with these bookings, cancellations are over the limit for {often}."
            yield verdict("type-cancelled", said, is_bad=True)
        if self.part:
            # Booked is not treated, and it is the treated who count against a target.
            about = "about " if self.part < 1 else ""
            count = whole(self.tried[self.part].figures["planned_treated"].value)
            said = (
                f"{self._can_book} {about}{planned_whole(self.scenario, self.planned_patients)} "
                f"{period(self.scenario)}, and would treat {count} a week."
            )
            yield verdict("treated", said)
        if self.part < 1:
            share = f"{words.in_percent(_cancelled(self.tried[1]))} would be cancelled"
            yield verdict(
                "at-capacity",
                f"At the full capacity of {figure(self.ceiling, 1)}, {share}, {self._causes}.",
                is_bad=True,
            )

    @property
    def _can_book(self) -> str:
        return (
            "Outside winter and closures, the hospital can book"
            if self.scenario.calendar
            else "The hospital can book"
        )

    @property
    def _bookings(self) -> str:
        scenario, most = self.scenario, f"{figure(self.scenario.options.cancelled_percent)}%"
        if not self.part:
            least = words.in_percent(_cancelled(self.tried[LEAST_PART]))
            return (
                f"No {planned_noun(scenario)}s can be booked within the limit of {most} cancelled: even "
                f"with only a few booked, {least} are."
            )
        if self.part < 1:
            books = (
                f"about {planned_whole(scenario, self.planned_patients)} {period(scenario)} before "
                f"cancellations pass {most}"
            )
        else:
            share = words.in_percent(_cancelled(self.tried[1]))
            books = f"its full capacity of {treated(scenario, self.ceiling)}, with {share} cancelled"
        if self.often_cancelled:
            return f"{self._can_book} {books}, but some types fare worse."
        is_close = self.part == 1 and _cancelled(self.tried[1]).high > scenario.options.cancelled_percent
        return f"{self._can_book} {books}{f', only just within {most}' if is_close else ''}."

    def _without_ceiling(self) -> Iterator[Finding]:
        if not self.scenario.planned_types:
            said = "This hospital has only emergencies, so there is nothing to book."
        elif lacks := self.plan.shortage:
            opening = "No planned patients can be booked in the case mix, as the emergencies alone need"
            said = briefly(f"{opening} {lacks.more}.", f"{opening} {lacks.more_in_brief}.")
        else:
            said = "No planned patients can be booked, as the capacity is zero."
        yield verdict("bookable", said, is_bad=True)
        if self.emergency_patients:
            yield verdict("waits", words.emergencies_in_words(self.tried[0]))

    @property
    def front_door(self) -> KeyFigure | None:
        return (
            words.front_door(self.tried[self.part], "with the most that can be booked")
            if self.emergency_patients
            else None
        )

    def _key_figures(self) -> Iterator[KeyFigure]:
        scenario, outcomes = self.scenario, self.tried[self.part]
        if scenario.planned_types:
            caption = f"the capacity is {figure(self.ceiling, 1)}"
            if self.estimate.margin:
                caption = f"give or take {figure(self.estimate.rounded_margin)}; {caption}"
            label = f"Patients to book {period(scenario)}"
            yield KeyFigure(label, self.planned_patients, caption, not self.part, is_whole=self.part < 1)
            yield words.treated_figure(outcomes, "after cancellations")
            limit = f"the limit is {figure(scenario.options.cancelled_percent)}%"
            yield KeyFigure("Planned patients cancelled (%)", _cancelled(outcomes).rounded, limit)
        if self.emergency_patients:
            yield words.front_door(outcomes)

    @property
    def _causes(self) -> str:
        """The fewest units that account for four fifths of the cancellations at the ceiling."""
        outcomes, names = self.tried[1], []
        lost = {unit: outcomes.lost_at(unit).value for unit in outcomes.units}
        left = 0.8 * sum(lost.values())
        for unit in sorted(lost, key=lambda unit: -lost[unit]):
            if left > 0:
                names.append(self.scenario.units[unit].label)
            left -= lost[unit]
        mostly = "mostly " if len(names) < sum(map(bool, lost.values())) else ""
        return f"{mostly}for lack of beds in {listed(names, 4)}"

    def _own_findings(self) -> Iterator[Finding]:
        through = ", through the whole year" if self.scenario.calendar else ""
        yield note(
            "role",
            "Bookable finds how many planned patients a normal week can take in the case mix, judged by "
            f"cancellations alone. Simulate tests your own plan{through}, and judges emergency waits too.",
        )
        if self.estimate.margin > _TOO_WIDE * self.planned_patients > 0:
            yield warning(
                "interval",
                "This figure is too uncertain to plan on. Raise Runs of the simulation on the Options sheet.",
            )
        elif self.estimate.margin > _WIDE * self.ceiling:
            yield note("interval", "The margin is wide. Four times the runs (--runs) would halve it.")
        if self.planned_patients:
            yield from self._of_bookings()
        yield from words.of_outcomes(self.tried[self.part])
        yield from super()._own_findings()

    def _of_bookings(self) -> Iterator[Finding]:
        scenario, options, outcomes = self.scenario, self.scenario.options, self.tried[self.part]
        pairs = zip(scenario.types, self.plan.by_type, strict=True)
        if short := [each.name for each, count in pairs if count < (each.minimum or 0) * (1 - 1e-6)]:
            yield warning("minimum", f"These bookings are under the minimum for {listed(short)}.")
        if scenario.emergency_patients:
            is_many = outcomes.figures["turned_away_percent"].value > options.refused_percent
            yield verdict(
                "turned-away",
                words.emergencies_in_words(outcomes),
                is_bad=is_many,
            )
        yield note(
            "method",
            "No more than the capacity is tried. The capacity takes every stay and every day as average.",
        )
        if self._safe is not None:
            yield note(
                "safe-capacity",
                f"Risk gives a safe capacity of {figure(self._safe, 1)}. Its formula keeps each ward under "
                f"{figure(options.refused_percent)}% on its own, and takes booked patients as arriving at "
                "random.",
            )

    def _figures(self) -> dict[str, Any]:
        acceptable = self.scenario.options.cancelled_percent
        return (
            super()._figures()
            | shown.interval_keys("planned_patients", self.estimate)
            | {"ceiling": self.ceiling, "acceptable_percent": acceptable}
            | shown.run_figures(self.tried[self.part])
        )

    def _build_tables(self) -> list[Table]:
        week = shown.summary(self.tried[self.part], "An average week with these bookings")
        return [self._types(), self._by_cause(), self._tries(), week]

    def _types(self) -> Table:
        outcomes, ceilings = self.tried[self.part], self.chosen.plan.by_type
        shares = {each.name: each.lost_percent for each in outcomes.planned_by_type}

        def booked(at: int) -> Estimate:
            return Estimate(
                ceilings[at] * self.part, self.estimate.margin * ceilings[at] / self.ceiling, ceilings[at]
            )

        def cancelled(at: int) -> Estimate:
            return shares.get(self.scenario.types[at].name, Estimate(0.0, 0.0))

        columns = (
            type_name(self.scenario),
            Column("ceiling", "Capacity", "count").of(ceilings.__getitem__),
            *estimate_columns("planned_patients", "Bookable", booked),
            *estimate_columns("cancelled_percent", "Cancelled (%)", cancelled),
            STATUS.of(lambda at: shown.cancelled_status(outcomes, cancelled(at))),
        )
        rows = [at for at, count in enumerate(ceilings) if count]
        return Table.of("types", f"Planned patients {period(self.scenario)}", rows, columns, detail=not rows)

    def _by_cause(self) -> Table:
        full, booked = self.tried[max(self.tried)], self.tried[self.part]
        units = sorted((u for u in full.units if full.lost_at(u).value), key=lambda u: -full.lost_at(u).value)
        columns = (
            RESOURCE._replace(label="For lack of a bed in").of(lambda unit: self.scenario.units[unit].title),
            *estimate_columns("at_ceiling", "At capacity", full.lost_at),
            *estimate_columns("at_bookable", "With these bookings", booked.lost_at),
        )
        return Table.of("causes", "Cancellations a week", units, columns, detail=not units)

    def _tries(self) -> Table:
        columns = (
            Column("planned_patients", "Booked", "count").of(lambda part: part * self.ceiling),
            *estimate_columns(
                "cancelled_percent", "Cancelled (%)", lambda part: _cancelled(self.tried[part])
            ),
        )
        parts = sorted(filter(None, self.tried))
        return Table.of("tried", "Bookings that were simulated", parts, columns, detail=len(parts) < 2)


def bookable(
    scenario: Scenario,
    *,
    cancelled_percent: float | None = None,
    runs: int | None = None,
    seed: int | None = None,
    simulated_weeks: int | None = None,
    cores: int | None = None,
) -> Bookable:
    """The most of the capacity that can be booked with few enough cancellations, found by simulation."""
    options = {"cancelled_percent": cancelled_percent, "runs": runs, "seed": seed}
    asked = scenario.with_options(**options, simulated_weeks=simulated_weeks)
    scenario = asked.with_options(risk_plan="capacity").keeping_answers()
    require_sound_week(scenario)
    chosen, safe = chosen_plan(scenario), None
    part, tried = bookable_part(chosen, cores)
    with suppress(ImpossibleError):
        if part and not unsafe_for_emergencies(most := scenario.once(safe_capacity)):
            safe = most.planned
    plan = evenly(scenario, [part * count for count in chosen.by_sub_type])
    return Bookable(asked.keeping_answers(), plan, chosen, part, tried, safe)
