"""What the Overview says from the simulation: whether the hospital holds, whom it treats, and what helps."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

from ... import progress
from ...changes.packages import Option, options_of, with_options
from ...planning.advice.judging import as_it_stands, with_sessions_in_use
from ...planning.as_things_are import as_things_are
from ...planning.changes.best_changes import MOST_CHANGES
from ...planning.targets import has_targets
from ...planning.week.outcomes import Outcomes
from ...planning.week.simulated import as_things_go, simulated, with_runs
from ...scenario import InputError, Scenario
from ...scenario.findings import Finding, verdict
from ...scenario.words import figure, listed, whole
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..busy_words import holding as held
from ..busy_words.advice import standing_columns
from ..busy_words.other_reading import of_other_reading
from ..busy_words.outcomes import LONG_WAITS, jam_verdict, treated_figure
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
        with progress.part(0.3, 0.8):
            simulations = self._simulations()
        with progress.part(0.8, 1):
            self._best, self._has_options = self._in_full(simulations), len(simulations) > 1

    def _simulations(self) -> dict[str, Outcomes]:
        """Enough to choose between the options, but fewer runs than Compare has if they are many."""
        usual, today = int(self._scenario.options.runs), self.holding.outcomes
        runs = min(usual, max(_LEAST_RUNS, usual * _FOR_OPTIONS // (len(self._options) or 1)))
        found = {"": Outcomes(today.scenario, today.trial, today.tallies[:runs])}
        for done, (name, each) in enumerate(self._options.items()):
            with (
                progress.part(done / len(self._options), (done + 1) / len(self._options)),
                suppress(InputError),
            ):
                hospital = with_sessions_in_use(with_options(self._scenario, [each]), self._scenario)
                found[name] = simulated(hospital.with_options(runs=runs))
        return found

    def _in_full(self, simulations: Mapping[str, Outcomes]) -> SimulatedOptions:
        """The most promising, with as many runs as Compare gives them, so that the two sheets agree."""
        today, names = self.holding.outcomes, self._helpful(SimulatedOptions(simulations, self._options))
        found = {"": today}
        for done, name in enumerate(names[:MOST_CHANGES]):
            with progress.part(done / MOST_CHANGES, (done + 1) / MOST_CHANGES):
                few = simulations[name]
                usual = few.scenario.with_options(runs=self._scenario.options.runs)
                found[name] = with_runs(Outcomes(usual, few.trial, few.tallies), today.runs)
        return SimulatedOptions(found, self._options, settles=True)

    def _helpful(self, tried: SimulatedOptions) -> list[str]:
        """Those that bring it nearest its limits or, if it is within them, that treat the most."""
        holdings, keys = tried.holdings, (WAITS, TREATED, "planned_cancelled")
        helps = [name for name in tried.others if any(tried.is_better(key, name, "") for key in keys)]
        if self.holding.holds:
            return sorted(
                helps, key=lambda name: (not holdings[name].holds, -(tried.more_treated(name) or 0))
            )
        return sorted(
            (n for n in helps if holdings[n].strain < holdings[""].strain), key=lambda n: holdings[n].strain
        )

    def verdict(self) -> Iterator[Finding]:
        holding, (wanted, usual) = self.holding, self._booked
        far = held.far_from_observed(holding.outcomes)
        stands = f"{'The simulated hospital' if far else 'The hospital'} {held.STANDS[holding.verdict]}"
        is_short = has_targets(self._scenario) and round(usual) < round(wanted)
        limit = self._what_limits_booking
        lacking = (
            f"only {figure(usual, 0)} of the target of {figure(wanted, 0)} planned patients a week can be "
            "booked"
        )
        if is_short and holding.holds:
            # Booking fewer must not pass for coping.
            said = f"{stands}, but {lacking}, because of {limit}."
        else:
            said = briefly(*(f"{stands}: {each}." for each in held.evidence(holding)))
        yield verdict("holding", said, is_bad=is_short or not holding.holds)
        yield from filter(None, [far])
        yield from of_other_reading(holding)
        if is_short and not holding.holds:
            yield verdict("unbooked", f"Even with enough beds, {lacking}, because of {limit}.", is_bad=True)
        yield from held.of_types(holding)

    @property
    def _what_limits_booking(self) -> str:
        plan, named = (
            as_things_are(self._scenario),
            {"timetable": "the timetable", "maximum": "the types' maximums"},
        )
        causes = list(dict.fromkeys(named[each.by] for each in plan.limited if each.by in named))
        if not causes or exceeds(math.fsum(plan.weekly), math.fsum(plan.operable)):
            causes.insert(
                0, "the theatres and other resources" if self._scenario.resources else "theatre time"
            )
        return listed(causes)

    @property
    def _booked(self) -> tuple[float, float]:
        """The planned patients whom a usual week should have, and those whom it books."""
        plan = as_things_are(self._scenario)
        wanted = plan.targets if set(plan.sources) <= {"targets", "emergencies"} else plan.weekly
        return math.fsum(wanted), math.fsum(plan.operable)

    def key_figures(self) -> Iterator[KeyFigure]:
        real = self._scenario.observed_12_hours_percent
        for each in held.limit_figures(self.holding):
            is_observed = each.label == LONG_WAITS and real is not None
            yield (
                each._replace(caption=f"{each.caption}; really {figure(real or 0, 1)}% last year")
                if is_observed
                else each
            )
        if self._scenario.planned_types:
            wanted, usual = self._booked
            target = f"the target is {whole(wanted)}" if has_targets(self._scenario) else ""
            is_short = bool(target) and (
                round(usual) < round(wanted) or self.holding.cancelled.verdict == "no"
            )
            yield treated_figure(self.holding.outcomes, target)._replace(kind="", needs_action=is_short)

    @property
    def beds_in_words(self) -> str:
        holding, keep = self.holding, held.within_limits(self._scenario)
        does = {"yes": "keep", "no": "do not keep", "too close to call": "may not keep"}[holding.verdict]
        remarks = [
            *held.of_failures(holding),
            *jam_verdict(holding.outcomes),
            *held.escalation_verdict(holding.outcomes),
        ]
        said = [each.text for each in remarks if not each.is_warning and each.kind != "costs"]
        return " ".join([f"Today's beds {does} {keep}.", *said])

    def months_table(self) -> Table:
        """For the chart: the share that decides the verdict. It is empty without a calendar."""
        limit = held.deciding(self.holding)
        what = "12-hour waits" if limit is self.holding.waits else "Cancellations"
        columns = (
            Column("month", "Month" if self._scenario.start_date else "Weeks", "text").of(
                lambda each: each[0].name
            ),
            Column("percent", what, "percent").of(lambda each: each[1].value),
            Column("limit", "Limit", "percent").of(lambda _: limit.most),
        )
        return Table.of(
            "months",
            "Month by month",
            limit.shares if self.holding.outcomes.months else [],
            columns,
            detail=True,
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
            Column("name", "Planned patients a week", "text"),
            Column("target", "Target" if has_targets(self._scenario) else "Capacity", "count"),
            Column("theatre_time", "No theatre time", "count"),
            Column("closures", "Theatres closed", "count"),
            Column("cancelled", "Cancelled", "count"),
            Column("treated", "Treated", "count"),
        )
        row: list[Value] = ["On average", levels[0], *steps, levels[-1]]
        return Table(
            "treated",
            "From the target to the patients treated",
            columns,
            [row],
            detail=not self._scenario.planned_types,
        )

    def wards_table(self) -> Table | None:
        """Without options, a hospital that is short of beds is shown where, not what adds capacity."""
        holding, scenario = self.holding, self._scenario
        if self._has_options or holding.holds:
            return None
        outcomes, (month, _) = holding.outcomes, held.deciding(holding).worst
        waits, cancelled = (outcomes.troubles_in(month, each.trouble) for each in holding.limits)
        trouble = {unit: waits[at] + cancelled[at] for unit, at in outcomes.units.items()}
        worst = sorted((unit for unit in trouble if trouble[unit] >= 0.05), key=lambda unit: -trouble[unit])
        columns = (
            Column("name", "Ward", "text").of(lambda unit: scenario.units[unit].title),
            Column("cancelled", "Cancelled a week" if scenario.planned_types else "", "count").of(
                lambda unit: float(cancelled[outcomes.units[unit]])
            ),
            Column("long_waits", "12-hour waits a week" if scenario.emergency_patients else "", "count").of(
                lambda unit: float(waits[outcomes.units[unit]])
            ),
        )
        title = f"The wards that are shortest of beds {held.when_in_words(month)}".strip()
        return Table.of("wards", title, worst[:MOST_CHANGES], columns)

    def best_table(self) -> Table | None:
        if not self._has_options:
            return None
        scenario, tried = self._scenario, self._best
        gain = Column("gain", "Extra patients a year" if scenario.planned_types else "", "whole")
        cost = Column("yearly_cost", money_label(scenario, "Cost a year"), "money")
        columns = (
            Column("name", "Option", "text").of(str),
            gain.of(tried.more_treated),
            cost.of(lambda name: self._options[name].yearly_cost),
            Column("besides", "", "text").of(lambda _: ""),
            *standing_columns(scenario, tried.holdings.get),
        )
        helpful = self._helpful(tried)
        does = "treat the most" if self.holding.holds else "ease the beds most"
        title = f"The options that {does}, each on its own" if helpful else "No option clearly helps alone"
        return Table.of("best", title, helpful, columns)
