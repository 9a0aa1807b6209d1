"""What the calendar costs as things are: the planned patients lost, and the weeks to make them up."""

from bisect import bisect_left
from itertools import count
from typing import NamedTuple

import numpy

from ... import progress
from ...changes.calendar import LAST_WEEK
from ...changes.vocabulary import EXTRA_SESSIONS_ON, SETTING, SPACES
from ...changes.weeks import USUAL, Stretch
from ...solving.program import TOLERANCE, exceeds
from .lists import Numbers
from .outlook import Outlook

# A shorter halt, such as Christmas's, is no news.
_LONG_HALT_WEEKS = 4
_CLOSING = SPACES, SETTING, EXTRA_SESSIONS_ON


class Cut(NamedTuple):
    """A type's room, in patients a week."""

    type_index: int
    left: float
    usual: float
    is_under_minimum: bool


class Loss(NamedTuple):
    """`weeks_to_recover` is None if there is no room to make the patients up."""

    by_sub_type: Numbers
    weeks_to_recover: int | None

    @property
    def patients(self) -> float:
        return float(self.by_sub_type.sum())


class CalendarCost:
    """Up to the calendar's horizon, so that a yearly row counts for a year."""

    def __init__(self, outlook: Outlook) -> None:
        self._outlook = outlook
        lists, end = outlook.lists, outlook.weeks.horizon
        usual = lists.follow([Stretch(1, end, USUAL)], lambda *_: outlook.offered(USUAL))
        fewer = usual.treated - outlook.course(end).treated
        self.losses: dict[Stretch, Loss] = {}
        # A plan that does not fit takes up the time that a closure frees.
        self.gained = 0.0
        for each in outlook.weeks.changed:
            progress.report(0.2 * each.first / end)
            unlisted = (outlook.unlisted(USUAL) - outlook.unlisted(each.changes)) * each.length
            lost = fewer[each.first : each.last + 1].sum(axis=0) + unlisted
            self.gained -= float(lost[lost < 0].sum())
            self.losses[each] = self._loss(numpy.where(lost > 10 * TOLERANCE * each.length, lost, 0.0))
        self.total = self._loss(sum((each.by_sub_type for each in self.losses.values()), 0 * lists.waiting))

    def to_closures(self, stretch: Stretch) -> float:
        """Of its loss, what fewer theatres, sessions and beds would cost alone. The rest is winter's."""
        closures = frozenset(each for each in stretch.changes if each[0].kind in _CLOSING)
        lost, outlook = self.losses[stretch].patients, self._outlook
        if closures in (USUAL, stretch.changes):
            return lost * bool(closures)
        usual, alone = (numpy.array(outlook.plan_in(each).usually) for each in (USUAL, closures))
        return min(lost, float((usual - alone).clip(0).sum()) * stretch.length)

    @property
    def hardest_hit(self) -> tuple[Stretch, list[Cut]] | None:
        """Of the stretches that take a type under its minimum, or long under half, the costliest."""
        found = [(each, cuts) for each in self.losses if (cuts := self._cuts(each))]
        return max(found, key=lambda pair: self.losses[pair[0]].patients, default=None)

    def _cuts(self, stretch: Stretch) -> list[Cut]:
        """The most important types first."""
        outlook, scenario, found = self._outlook, self._outlook.scenario, []
        amounts = [outlook.offered(stretch.changes), outlook.offered(USUAL), self.losses[stretch].by_sub_type]
        for at, (left, usual, lost) in enumerate(outlook.lists.by_type(amounts).T.tolist()):
            is_under = exceeds(min(usual, (scenario.types[at].minimum or 0) / scenario.weeks), left)
            if lost and (is_under or (2 * left < usual and stretch.length >= _LONG_HALT_WEEKS)):
                found.append(Cut(at, left, usual, is_under))
        types = scenario.types
        return sorted(
            found, key=lambda e: (not e.is_under_minimum, -(types[e.type_index].weight or 1), -e.usual)
        )

    def _loss(self, lost: Numbers) -> Loss:
        """An assumed volume gives way to real patients, if there are any."""
        if not lost.any():
            return Loss(lost, 0)
        outlook = self._outlook
        new = outlook.lists.referrals_in(USUAL) + outlook.committed(USUAL) * (1 - TOLERANCE)
        if not (new.any() or outlook.lists.exists.any()):
            new = outlook.unlisted(USUAL) * (1 - TOLERANCE)

        def is_enough(weeks: int) -> bool:
            return outlook.has_room(USUAL, new + lost / weeks, {})

        if not is_enough(LAST_WEEK):
            return Loss(lost, None)
        most = next(2**n for n in count() if is_enough(2**n))
        return Loss(lost, bisect_left(range(most), True, most // 2 + 1, key=is_enough))
