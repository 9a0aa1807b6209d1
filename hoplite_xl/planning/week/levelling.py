"""The whole-number model that levels a timetable (Belien and Demeulemeester, 2007)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from time import monotonic
from typing import NamedTuple

import numpy

from ...chance.lengths import Floats
from ...scenario import ImpossibleError, Scenario, SolverError
from ...scenario.checks import Fault
from ...scenario.days import days_in
from ...scenario.fields import DAY_NAMES
from ...scenario.units import UnitId
from ...scenario.words import counted, figure, quoted
from ...solving.highs import Highs
from ...solving.program import TOLERANCE, Outcome, Program, Terms, exceeds, value_of
from ...solving.solve import Solution, Solver, expected
from .census import BedCount, Days
from .sessions_by_day import has_timetable, sessions_allowed
from .whole_sessions import Sessions, most_on

# A case with few days to choose is settled within so many branches. In a larger one they gain little.
_FEW_DAYS, _BRANCHES = 50, 300
# Either goes on until it is this near its bound.
_NEAR_ENOUGH = 0.01


class Found(NamedTuple):
    """No timetable within the model has a peak under `bound`, if that is known."""

    sessions: Sessions
    solution: Solution
    bound: float | None
    is_stopped: bool
    has_fewest_moves: bool = False


class Levelling:
    """Sessions move whole, so a half session stays where it is; but with no timetable all become whole."""

    def __init__(
        self,
        scenario: Scenario,
        count: BedCount,
        today: Sessions,
        room: Sequence[float],
    ) -> None:
        self._scenario, self.count, self._today = scenario, count, today
        self._deadline = monotonic() + scenario.options.time_limit
        self._program = Program()
        anew = not has_timetable(scenario)
        self._kept = {at: [0.0 if anew else round(n % 1, 9) % 1 for n in own] for at, own in today.items()}
        self._whole: dict[int, list[int]] = {}
        self._moves: Terms = {}
        self._peak: Terms = {}
        # By unit and day: the mean beds, as terms and a constant.
        self._means: dict[UnitId, list[tuple[Terms, float]]] = {}
        if faults := [fault for at in today for fault in self._keep_sessions(at)]:
            raise ImpossibleError(scenario.problems(faults), scenario.origin.source)
        self._share_theatres(room)
        choices = sum(bool(room[day]) for own in today.values() for day in range(len(own)))
        self._branches = _BRANCHES if choices <= _FEW_DAYS else 1
        if scenario.options.max_session_moves is not None:
            self._program.at_most(self._moves, scenario.options.max_session_moves)
        for unit in count.columns:
            self._count_beds(unit)

    def _keep_sessions(self, at: int) -> Iterator[Fault]:
        program, each, own = self._program, self._scenario.types[at], self._today[at]
        pinned, self._whole[at] = days_in(each.pinned_days), []
        total = round(math.fsum(own) - math.fsum(self._kept[at]))
        for day, (now, kept) in enumerate(zip(own, self._kept[at], strict=True)):
            low = math.floor(now - kept + TOLERANCE) if day % 7 in pinned else 0
            high = math.floor(min(most_on(self._scenario, each, day) - kept + TOLERANCE, total))
            if low > high:
                key = "barred_days" if day % 7 in days_in(each.barred_days) else "max_theatres_a_day"
                cause = "are pinned" if day % 7 in pinned else "cannot all move, as sessions move whole"
                said = f"{quoted(each.name)} has {counted(now, 'session', 2)} on {DAY_NAMES[day % 7]}"
                yield (
                    ("type", at, key),
                    f"{said}, which this does not allow, but they {cause}. Change one of them.",
                )
                return
            sessions, moved = program.variable(low, high, whole=True), program.variable()
            program.at_least({sessions: 1.0, moved: 1.0}, now - kept)
            self._whole[at].append(sessions)
            self._moves[moved] = 1.0
        program.equal(dict.fromkeys(self._whole[at], 1.0), total)
        most = sum(
            min(most_on(self._scenario, each, day), sessions_allowed(self._scenario, day))
            for day in range(len(own))
        )
        if exceeds(math.fsum(own), most):
            key = "barred_days" if each.barred_days else "max_theatres_a_day"
            said = f"{quoted(each.name)} has {counted(math.fsum(own), 'session', 2)}"
            yield ("type", at, key), f"{said}, but its limits leave room for {figure(most)}. Ease them."

    def _share_theatres(self, room: Sequence[float]) -> None:
        for day, most in enumerate(room):
            kept = math.fsum(own[day % len(own)] for own in self._kept.values())
            terms = {own[day % len(own)]: 1.0 for own in self._whole.values()}
            self._program.at_most(terms, math.floor(most - kept + TOLERANCE))

    def _count_beds(self, unit: UnitId) -> None:
        """Its peak is at least each day's mean."""
        peak = self._program.variable()
        self._peak[peak], self._means[unit] = 1.0, self._means_of(self.count, unit)
        for row, constant in self._means[unit]:
            self._program.at_most(row | {peak: -1.0}, -constant)

    def _means_of(self, count: BedCount, unit: UnitId) -> list[tuple[Terms, float]]:
        """Each day's is linear in the sessions."""
        today = count.today[unit]
        constants = numpy.array([each.mean for each in today])
        terms: list[Terms] = [{} for _ in today]
        for at, footprint in count.census.footprints(count.columns[unit]).items():
            if own := self._today.get(at):
                factors = self._a_session(at) * footprint.reshape(len(today), -1, len(own)).sum(axis=1)
                # The sessions' total is fixed, so what all days have in common need not be in the model.
                factors -= factors.min(axis=1, keepdims=True)
                factors[factors < 1e-9] = 0
                constants -= factors @ numpy.subtract(own, self._kept[at])
                for row, values in zip(terms, factors.tolist(), strict=True):
                    row.update(pair for pair in zip(self._whole[at], values, strict=True) if pair[1])
        return list(zip(terms, constants.tolist(), strict=True))

    def keep_under(self, count: BedCount, unit: UnitId, most: float) -> None:
        """A limit to a unit's mean beds at another hour."""
        for row, constant in self._means_of(count, unit):
            self._program.at_most(row, most - constant)

    def _a_session(self, at: int) -> float:
        """The patients of one."""
        return float(self.count.demand.bookings[at].mean() / numpy.mean(self._today[at]))

    def bookings(self, sessions: Sessions) -> Floats:
        found = self.count.demand.bookings.copy()
        for at, own in sessions.items():
            found[at] = self._a_session(at) * numpy.resize(own, found.shape[1])
        return found

    def hold_shortage(self, tried: Days, most: float) -> None:
        """A tangent to the expected shortage: a bed more on average adds about the chance of being full."""
        cut: Terms = defaultdict(float)
        for unit, means in self._means.items():
            for (terms, constant), day in zip(means, tried[unit], strict=True):
                slope = day.full_percent / 100
                most -= day.shortage + slope * (constant - day.mean)
                for variable, factor in terms.items():
                    cut[variable] += slope * factor
        self._program.at_most({variable: factor for variable, factor in cut.items() if factor > 1e-9}, most)

    @property
    def has_time(self) -> bool:
        return monotonic() < self._deadline

    def _admits_today(self) -> bool:
        return self._program.admits(self._todays_values())

    def _todays_values(self) -> list[float]:
        values = [0.0] * len(self._program.low)
        for at, own in self._today.items():
            for variable, now, kept in zip(self._whole[at], own, self._kept[at], strict=True):
                values[variable] = now - kept
        for peak, means in zip(self._peak, self._means.values(), strict=True):
            values[peak] = max(value_of(terms, values) + constant for terms, constant in means)
        return values

    def lowest_peak(self) -> Found | None:
        """None if the limits allow no timetable."""
        program, start = self._program, self._todays_values() if self._admits_today() else None
        try:
            best, is_stopped = self._search(program, self._peak, start, self._branches)
        except SolverError:
            best, is_stopped = self._search(program, self._peak, start, None)
        if best is None:
            return None
        bound = best.objective if best.proven else best.bound
        if not is_stopped and (bound or 0) < (1 - _NEAR_ENOUGH) * best.objective:
            nearer, is_stopped = self._search(program, self._peak, best.values, None)
            best = expected(nearer)
            bound = max(bound or 0, best.bound or 0) or None
        return Found(self._sessions(best.values), best, bound, is_stopped)

    def with_fewest_moves(self, found: Found) -> Found:
        held = self._program.copy()
        held.at_most(self._peak, found.solution.objective + TOLERANCE)
        fewest = expected(self._search(held, self._moves, found.solution.values, self._branches)[0])
        return found._replace(sessions=self._sessions(fewest.values), has_fewest_moves=fewest.proven)

    def _sessions(self, values: Sequence[float]) -> Sessions:
        return {
            at: [values[variable] + kept for variable, kept in zip(own, self._kept[at], strict=True)]
            for at, own in self._whole.items()
        }

    def _search(
        self, program: Program, cost: Terms, start: Sequence[float] | None, branches: int | None
    ) -> tuple[Solution | None, bool]:
        """Always in HiGHS, which can start from a timetable. It also tells whether the time ran out."""
        highs = Highs(program, cost, max(0.0, self._deadline - monotonic()))
        if start:
            highs.start_from(start)
        if branches:
            highs.limit_branches(branches)
        else:
            highs.stop_within(_NEAR_ENOUGH)
        outcome = highs.minimize()
        if start and outcome.values is None:
            outcome = Outcome("stopped" if outcome.status == "stopped" else "paused", start)
        return Solver(self._scenario.options).checked(program, cost, outcome), outcome.status == "stopped"
