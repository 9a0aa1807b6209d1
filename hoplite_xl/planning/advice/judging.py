"""What the searches share: who is booked, when a hospital is safely within its limits, and their time."""

import math
from dataclasses import replace
from time import monotonic

import numpy

from ... import progress
from ...chance.lengths import Floats
from ...chance.simulation.run import Tally, Trial
from ...changes.edits import with_type_targets
from ...scenario import Scenario
from ...solving.program import exceeds
from ..as_things_are import as_things_are
from ..targets import has_target
from ..week.holding import MOST_RUNS, Holding, decided, most_runs, patience_for
from ..week.outcomes import Outcomes
from ..week.simulated import as_things_go, require_finishable, simulated, tallies_of

# Advice keeps so many margins of another simulation in hand, so that nearly every one finds that it holds,
# but never more than this part of a limit.
_MARGINS_IN_HAND, _MOST_IN_HAND = 1.9, 0.33
# A sample is large enough when the margin is this part of the limit.
_SHARP = 0.08
_LEAST_RUNS = 4
# Samples begin at multiples of this run, so no two share a patient.
_RUNS_APART = 1_000_000


def with_firm_bookings(scenario: Scenario) -> Scenario:
    """A type with no target would fill every bed that is added, so it keeps the patients that it has."""
    blank = [
        at for at, each in enumerate(scenario.types) if not (each.has_only_emergencies or has_target(each))
    ]
    if blank:
        weekly = scenario.by_type(as_things_are(scenario).operable)
        scenario = with_type_targets(scenario, {at: round(weekly[at] * scenario.weeks, 2) for at in blank})
    return as_things_go(scenario.keeping_answers())


def with_room_to_book(scenario: Scenario) -> Scenario:
    """Without its timetable, if that holds any patients back."""
    is_held_back = any(each.by == "timetable" for each in as_things_are(scenario).limited)
    return without_timetable(scenario) if is_held_back else scenario


def without_timetable(scenario: Scenario) -> Scenario:
    return replace(scenario, types=tuple(replace(e, timetable=()) for e in scenario.types)).keeping_answers()


def with_sessions_in_use(changed: Scenario, today: Scenario) -> Scenario:
    """Without today's timetable, if that would leave new sessions empty, or no longer fits."""
    if exceeds(today.total_sessions, changed.total_sessions):
        return without_timetable(changed)
    return with_room_to_book(changed) if exceeds(changed.total_sessions, today.total_sessions) else changed


def as_it_stands(scenario: Scenario) -> Holding:
    """Simulate's own verdict, so that no advice contradicts it."""
    return as_things_go(scenario).keeping_answers().once(_decided)


def _decided(scenario: Scenario) -> Holding:
    return decided(simulated(scenario))


def excesses_of(holding: Holding) -> Floats:
    """For each limit, the worst share and what is kept in hand, over the limit. Up to 1 is safe."""
    outcomes = holding.outcomes
    to_another = math.sqrt(outcomes.runs / most_runs(outcomes))
    return numpy.array(
        [
            max(
                share.value / limit.most
                + min(_MOST_IN_HAND, _MARGINS_IN_HAND * share.margin * to_another / limit.most)
                for _, share in limit.shares
            )
            for limit in holding.limits
        ]
    )


class Judge:
    """Simulates candidates on the same patients, and on others to confirm. `runs` is the options' number."""

    def __init__(self, scenario: Scenario, usual_tries: int, searches: int = 1) -> None:
        self.runs, self._usual_tries = max(_LEAST_RUNS, int(scenario.options.runs)), usual_tries
        self._seconds, self._deadline = searches * scenario.options.time_limit, math.inf
        self._tries, self._samples, self.has_run_out = 0, 0, False
        # In simulations of the usual runs.
        self.effort = 0.0

    def has_time(self) -> bool:
        self.has_run_out |= monotonic() > self._deadline
        return not self.has_run_out

    def tried(self, scenario: Scenario, trial: Trial, runs: int, earlier: Holding | None = None) -> Holding:
        """The runs of an `earlier` try of the same hospital are not made again."""
        tallies = list(earlier.outcomes.tallies[:runs]) if earlier else []
        return self._with(scenario, trial, range(len(tallies), runs), tallies)

    def afresh(self, outcomes: Outcomes, *, is_close: bool = False) -> Holding:
        """On other patients, and with runs enough to show the rare jam that a few would miss."""
        self._samples += 1
        first, runs = self._samples * _RUNS_APART, self.runs * MOST_RUNS // 2
        times = math.ceil(patience_for(outcomes.trial) / 2)
        runs *= times
        found = self._with(outcomes.scenario, outcomes.trial, range(first, first + runs), [])
        is_close |= found.verdict == "too close to call"
        enough = most_runs(outcomes) if is_close else self.enough_runs(found, times * MOST_RUNS)
        further = range(first + runs, first + enough)
        return self._with(outcomes.scenario, outcomes.trial, further, list(found.outcomes.tallies))

    def _with(self, scenario: Scenario, trial: Trial, runs: range, tallies: list[Tally]) -> Holding:
        if runs:
            require_finishable(scenario, trial)
            with progress.one_of_some(self._tries, self._usual_tries):
                tallies = [*tallies, *tallies_of(trial, runs)]
            self._tries, self.effort = self._tries + 1, self.effort + len(runs) / self.runs
        # Only now, as the first may have had to compile.
        self._deadline = min(self._deadline, monotonic() + self._seconds)
        return Holding(Outcomes(scenario, trial, tallies))

    def enough_runs(self, holding: Holding, most: int = MOST_RUNS, sharper: float = 1) -> int:
        """To tell how near its limits this hospital is, in at most so many times the usual runs."""
        margin = max(share.margin / limit.most for limit in holding.limits for _, share in limit.shares)
        return self.runs * min(
            most, math.ceil(holding.outcomes.runs * (sharper * margin / _SHARP) ** 2 / self.runs) or 1
        )


def pooled(first: Holding, second: Holding) -> Holding:
    outcomes = first.outcomes
    return Holding(Outcomes(outcomes.scenario, outcomes.trial, [*outcomes.tallies, *second.outcomes.tallies]))
