"""The soonest week by which every list can be sustainable, and the plans that lead there."""

from collections.abc import Sequence

import numpy

from ... import progress
from ...scenario import Scenario, SolverError
from ...solving.fair_shares import fair_shares
from ...solving.list_model import ListModel, week_program
from ...solving.program import Program
from ...solving.solve import failed_check
from .lists import Course, Numbers
from .outlook import Outlook, outlook
from .weeks import LAST_WEEK, USUAL, Changes, Stretch


class Planner:
    """Emergencies come first, then the types without a list as things are, and the lists share the rest."""

    def __init__(self, outlook: Outlook) -> None:
        self._outlook, self._weeks, self._lists = outlook, outlook.weeks, outlook.lists
        self._queues, self._options = outlook.lists.queues, outlook.scenario.options
        self._programs: dict[tuple[Changes, bytes], Program] = {}

    def soonest(self) -> int | None:
        """0 is now, and None never.

        A later week need not do because an earlier one does, so there is no bisecting. Instead, weeks are
        skipped that would be too soon even if all of those to come were as good as the best.
        """
        if not self._lists.too_long(self._lists.waiting).any():
            return 0
        stretches, week = self._weeks.stretches, self._at_best_after(0) if self._weeks.changed else 1
        for at, stretch in enumerate(stretches):
            if week is None:
                break
            if week > stretch.last:
                continue
            progress.report(0.2 + 0.5 * at / len(stretches))
            model = self._model(stretches[:at])
            model.add(self._program(stretch.changes), week - stretch.first + 1, stretch.length)
            length = model.shortest()
            # Rounding up to a whole week is safe only in a stretch that keeps up with its referrals.
            if length and (
                self._keeps_up(stretch.changes) or self._is_possible_by(stretch.first - 1 + length)
            ):
                return stretch.first - 1 + length
            week = self._at_best_after(stretch.last) if stretch.last < LAST_WEEK else None
        return None

    def soonest_without_calendar(self) -> int | None:
        return (
            self._at_best(0, self._program(USUAL)) if self._lists.too_long(self._lists.waiting).any() else 0
        )

    def can_meet(self, week: int, soonest: int | None) -> bool:
        """Whether every list can be sustainable at the end of this week."""
        if soonest is None or week < soonest:
            return False
        later = {each.changes for each in self._weeks.until(week) if each.last > soonest}
        return all(map(self._keeps_up, later)) or self._is_possible_by(week)

    def steadiest_plan(self, week: int, last_week: int) -> Course:
        """Of the plans that get there by `week`, the most even. It is followed up to `last_week`."""
        lists, stretches = self._lists, self._weeks.until(week)
        even = lists.steady_rate(lists.waiting, week)
        if len(stretches) == 1 and (lists.waiting >= lists.sustainable).all():
            return lists.follow(self._weeks.until(min(week, last_week)), lambda *_: even)
        try:
            rates = self._model(stretches).steadiest(even[lists.exists].tolist())
        except SolverError:  # with no room at all to spare, there is little to choose between plans
            rates = self._model(stretches).any_plan()
        if rates is None:
            raise failed_check()
        places = numpy.zeros((len(stretches), len(even)))
        places[:, lists.exists] = numpy.where(numpy.array(rates) > 1e-8, rates, 0.0)
        remaining = iter(places)
        return lists.follow(self._weeks.until(min(week, last_week)), lambda *_: next(remaining))

    def fair_plan(self, week: int) -> Course:
        """Each stretch gives every list the same share of what it still needs, as far as resources allow."""

        def offered(stretch: Stretch, waiting: Numbers) -> list[float]:
            wanted = self._lists.steady_rate(waiting, week - stretch.first + 1)
            room, others = self._weeks.week(stretch.changes).room, self._outlook.others(stretch.changes)
            return fair_shares(room, wanted.tolist(), others.tolist())

        return self._lists.follow(self._weeks.until(week), offered)

    def _is_possible_by(self, week: int) -> bool:
        return self._model(self._weeks.until(week)).any_plan() is not None

    def _keeps_up(self, changes: Changes) -> bool:
        model = ListModel([each._replace(waiting=0, sustainable=0) for each in self._queues], self._options)
        model.add(self._program(changes), 1)
        return model.any_plan() is not None

    def _at_best_after(self, week: int) -> int | None:
        later = [self._outlook.others(each.changes) for each in self._weeks.stretches if each.last > week]
        return self._at_best(week, self._program(self._weeks.best_after(week), numpy.min(later, axis=0)))

    def _at_best(self, week: int, later: Program) -> int | None:
        model = self._model(self._weeks.until(week))
        model.add(later, 1, LAST_WEEK - week)
        length = model.shortest(exact=False)
        return None if length is None else week + length

    def _model(self, stretches: Sequence[Stretch]) -> ListModel:
        model = ListModel(self._queues, self._options)
        for each in stretches:
            model.add(self._program(each.changes), each.length)
        return model

    def _program(self, changes: Changes, others: Numbers | None = None) -> Program:
        others = self._outlook.others(changes) if others is None else others
        key = changes, others.tobytes()
        if key not in self._programs:
            self._programs[key] = week_program(self._weeks.week(changes).room, self._queues, others.tolist())
        return self._programs[key]


def soonest_week(scenario: Scenario) -> int | None:
    return Planner(outlook(scenario)).soonest()
