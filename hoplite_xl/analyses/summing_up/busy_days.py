"""What the Overview says from the simulation: whether the hospital holds, whom it treats, and what helps."""

import math
from collections.abc import Iterator
from contextlib import suppress

from ... import progress
from ...changes.packages import Option, options_of, with_options
from ...planning.advice.judging import as_it_stands
from ...planning.as_things_are import as_things_are
from ...planning.changes.best_changes import MOST_CHANGES
from ...planning.targets import has_targets
from ...planning.week.outcomes import Outcomes
from ...planning.week.simulated import as_things_go, simulated
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, verdict
from ...scenario.words import figure
from ..brief import KeyFigure, briefly
from ..busy_words import holding as held
from ..busy_words.other_reading import of_other_reading
from ..phrases import money_label
from ..result import Column, Table, Value
from ..what_to_change.simulated_options import TREATED, WAITS, SimulatedOptions

# The options share the runs of so many simulations, and each gets at least so many runs.
_FOR_OPTIONS, _LEAST_RUNS = 7, 5


class BusyDays:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = as_things_go(scenario)
        with progress.part(0, 0.3):
            self.holding = as_it_stands(scenario)
        self._options: dict[str, Option] = {}
        with suppress(InputError):  # the Overview says so itself
            self._options = {each.name: each for each in options_of(scenario)} if scenario.what_ifs else {}
        with progress.part(0.3, 1):
            self._tried = SimulatedOptions(self._simulations(), self._options)

    def _simulations(self) -> dict[str, Outcomes]:
        usual, today = int(self._scenario.options.runs), self.holding.outcomes
        runs = min(usual, max(_LEAST_RUNS, usual * _FOR_OPTIONS // (len(self._options) or 1)))
        found = {"": Outcomes(today.scenario, today.trial, today.tallies[:runs])}
        for done, (name, each) in enumerate(self._options.items()):
            with (
                progress.part(done / len(self._options), (done + 1) / len(self._options)),
                suppress(InputError),
            ):
                found[name] = simulated(with_options(self._scenario, [each]).with_options(runs=runs))
        return found

    def verdict(self) -> Iterator[Finding]:
        holding, worst = self.holding, self.holding.gravest
        far = held.far_from_observed(holding.outcomes)
        unit = None if holding.holds else holding.worst_unit(worst)
        where = (
            [f", with {self._scenario.units[unit].label} the worst", ""]
            if unit and len(holding.outcomes.units) > 2
            else ""
        )
        shares, (wanted, usual) = held.shares_in_words(holding)[not holding.holds :], self._booked
        lacking = f"only {figure(usual, 0)} of its target of {figure(wanted, 0)} planned patients a week"
        is_short = has_targets(self._scenario) and round(usual) < round(wanted)
        # Booking fewer must not pass for coping.
        shares = [f"but it can book {lacking}"] if is_short and holding.holds else shares
        who = "The simulated hospital" if far else "On busy days, the hospital"
        yield verdict(
            "holding",
            briefly(
                f"{who} {held.STANDS[holding.verdict]}{', ' if is_short and holding.holds else ': '}",
                shares,
                where,
                ".",
            ),
            is_bad=is_short or not holding.holds,
        )
        yield from filter(None, [far])
        yield from of_other_reading(holding)
        if is_short and not holding.holds:
            yield verdict("unbooked", f"Whatever its beds, the hospital can book {lacking}.", is_bad=True)
        yield from held.of_types(holding)

    @property
    def _booked(self) -> tuple[float, float]:
        """The planned patients whom a usual week should have, and those whom it books."""
        plan = as_things_are(self._scenario)
        wanted = plan.targets if set(plan.sources) <= {"targets", "emergencies"} else plan.weekly
        return math.fsum(wanted), math.fsum(plan.operable)

    def key_figures(self) -> Iterator[KeyFigure]:
        real = self._scenario.observed_12_hours_percent
        if self._scenario.emergency_patients:
            yield held.waits_figure(
                self.holding, "" if real is None else f"really {figure(real, 1)} last year"
            )
        if self._scenario.planned_types:
            yield held.cancelled_figure(self.holding)

    @property
    def where_it_fails(self) -> str:
        failures = [each.text for each in held.of_failures(self.holding) if each.kind == "over-limit"]
        return (
            " ".join(
                [
                    *failures,
                    *(
                        each.text
                        for each in held.escalation_verdict(self.holding.outcomes)
                        if each.kind == "escalation"
                    ),
                ]
            )
            or "It stays within both limits."
        )

    def treated_table(self) -> Table:
        """Each step is rounded so that the row adds up."""
        (wanted, usual), found = self._booked, self.holding.outcomes.figures
        booked = usual
        if weeks := self.holding.outcomes.trial.by_week:
            booked = math.fsum(float(each.planned.sum()) for each in weeks) / len(weeks)
        treated = booked * (1 - found["cancelled_percent"].value / 100)
        levels = [round(each, 1) for each in (wanted, usual, booked, treated)]
        steps = [round(after - before, 1) + 0.0 for before, after in zip(levels, levels[1:], strict=False)]
        columns = (
            Column("name", "Planned patients", "text"),
            Column("target", "Target" if has_targets(self._scenario) else "Capacity", "count"),
            Column("theatre_time", "Theatre time", "count"),
            Column("closures", "Closures", "count"),
            Column("cancelled", "Cancelled", "count"),
            Column("treated", "Treated", "count"),
        )
        row: list[Value] = ["A week, over the year", levels[0], *steps, levels[-1]]
        return Table(
            "treated",
            "From the target to the patients treated",
            columns,
            [row],
            detail=not self._scenario.planned_types,
        )

    def best_table(self) -> Table | None:
        """Those that bring it nearest its limits or, if it is within them, that treat the most."""
        tried, today = self._tried, self._tried.holdings[""]
        if not tried.others:
            return None
        helps = [
            n
            for n in tried.others
            if any(tried.is_better(k, n, "") for k in (WAITS, TREATED, "planned_cancelled"))
        ]
        if self.holding.holds:
            helps.sort(key=lambda name: (not tried.holdings[name].holds, -(tried.more_treated(name) or 0)))
        else:
            helps = sorted(
                (n for n in helps if tried.holdings[n].strain < today.strain),
                key=lambda n: tried.holdings[n].strain,
            )
        is_of_waits = self.holding.gravest is self.holding.waits

        def then(name: str) -> float:
            """Today's figure, less what the option takes off it on the same patients in the same month."""
            month, share = self.holding.gravest.worst
            old, new = (
                next(
                    n.value
                    for own, n in (each.waits if is_of_waits else each.cancelled).shares
                    if own.name == month.name
                )
                for each in (today, tried.holdings[name])
            )
            return share._replace(value=share.value * new / old if old else new).rounded

        what = "12-hour waits" if is_of_waits else "Cancelled"
        columns = (
            Column("name", "Option", "text").of(str),
            Column("gain", "More treated a year" * bool(self._scenario.planned_types), "whole").of(
                tried.more_treated
            ),
            Column("yearly_cost", money_label(self._scenario, "Cost a year"), "money").of(
                lambda n: self._options[n].yearly_cost
            ),
            Column(
                "besides", f"{what} (%), from {figure(self.holding.gravest.share.rounded, 9)}", "value"
            ).of(then),
        )
        return Table.of(
            "best",
            "The options that help most, each alone (Compare has surer figures)",
            helps[:MOST_CHANGES],
            columns,
        )
