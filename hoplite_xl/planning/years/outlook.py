"""Where the lists are heading as things are. It takes no search, so other sheets can afford it too."""

import math
from collections.abc import Sequence
from functools import cache, cached_property

import numpy

from ...scenario import Scenario
from ...solving.fair_shares import Claim, fair_shares
from ...solving.loads import Load, added, load_of
from ...solving.overflow import fits
from ...solving.program import TOLERANCE, exceeds
from ..as_things_are import as_things_are
from .lists import Course, Lists, Numbers
from .weeks import LAST_WEEK, USUAL, Changes, Weeks


class Outlook:
    """Each week treats the plan as far as that fits, and as far as anyone is waiting."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.weeks, self.lists = scenario, Weeks(scenario), Lists(scenario)
        self.plan = as_things_are(scenario)
        # Patients a week, by type.
        self.maximums = {
            at: each.maximum / scenario.weeks
            for at, each in enumerate(scenario.types)
            if each.maximum is not None
        }
        self.offered, self.held, self.keeps_up = (
            cache(self._offered),
            cache(self._held),
            cache(self._keeps_up),
        )

    def _offered(self, changes: Changes) -> Numbers:
        """A week's planned patients by sub type, if enough are waiting."""
        return numpy.array(self.plan.treated_in(self.weeks.week(changes)) if changes else self.plan.usually)

    def unlisted(self, changes: Changes) -> Numbers:
        """Those of them who come from no list."""
        return numpy.where(self.lists.exists, 0.0, self.offered(changes))

    def committed(self, changes: Changes) -> Numbers:
        """Those of these who are more than an assumption."""
        return numpy.minimum(self.unlisted(changes), self.plan.firm)

    def _held(self, changes: Changes) -> Load:
        """The hours that every plan keeps for the targets of those without a list.

        Where those do not fit, each resource keeps what the lists leave of it as things are. So a bed that
        lets one more of them be treated never takes theatre time from the lists.
        """
        week = self.weeks.week(changes)
        wanted = numpy.where(self.lists.exists, 0.0, self.plan.firm)
        load = load_of(week, wanted.tolist())
        if not load or (self.committed(changes) >= wanted).all():
            return load
        lists = Claim(load_of(week, (self.offered(changes) * self.lists.exists).tolist()), 1.0)
        shares = fair_shares(week, [*(Claim({pool: hours}) for pool, hours in load.items()), lists])
        return {pool: hours * share for (pool, hours), share in zip(load.items(), shares, strict=False)}

    def _keeps_up(self, changes: Changes, least: Sequence[float] = ()) -> bool:
        """Whether such a week can treat all who are referred, and at least so many of each sub type."""
        week, wanted = self.weeks.week(changes), numpy.maximum(self.lists.referrals, least or 0.0)
        totals = self.lists.by_type(wanted)
        is_allowed = not any(exceeds(totals[at], most) for at, most in self.maximums.items())
        return is_allowed and fits(week, added(load_of(week, wanted.tolist()), self.held(changes)))

    def course(self, last_week: int) -> Course:
        return self.lists.follow(self.weeks.until(last_week), lambda each, _: self.offered(each.changes))

    @property
    def waiting(self) -> float:
        return float(self.lists.waiting.sum())

    @property
    def sustainable_list(self) -> float:
        return float(self.lists.sustainable.sum())

    @cached_property
    def totals(self) -> list[float]:
        """All lists together, now and at the end of each week that the options say to follow them for."""
        return [
            float(each) for each in self.course(int(self.scenario.options.list_weeks)).waiting.sum(axis=1)
        ]

    @cached_property
    def sustainable_weeks(self) -> list[int | None]:
        """By type, the week from which all of its lists stay sustainable: 0 is now, and None never."""
        lists, end = self.lists, self.weeks.stretches[-1].first - 1
        waiting, fall = self.course(end).waiting, self.offered(USUAL) - lists.referrals
        too_long, weeks = lists.too_long(waiting), []
        for at, (each, most) in enumerate(zip(waiting[-1], lists.sustainable, strict=True)):
            if exceeds(0, fall[at]) or (too_long[-1, at] and fall[at] <= 0):
                weeks.append(math.inf)
            elif too_long[-1, at]:
                weeks.append(end + math.ceil((each - most - TOLERANCE) / fall[at]))
            else:
                weeks.append(1 + max(numpy.flatnonzero(too_long[:, at]).tolist(), default=-1))
        latest = (max(weeks[at] for at in each) for each in self.scenario.profile_ranges)
        return [int(week) if week <= LAST_WEEK else None for week in latest]

    @property
    def sustainable_week(self) -> int | None:
        return None if None in self.sustainable_weeks else max(week or 0 for week in self.sustainable_weeks)


def outlook(scenario: Scenario) -> Outlook:
    scenario.require_complete()
    return scenario.once(Outlook)
