"""Where the lists are heading as things are. It takes no search, so other sheets can afford it too."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property

import numpy

from ... import progress
from ...changes.calendar import A_YEAR, LAST_WEEK, TEN_YEARS
from ...changes.weeks import USUAL, Changes
from ...scenario import InputError, Scenario
from ...solving.fair_shares import Claim, fair_shares
from ...solving.loads import Load, added, load_of
from ...solving.overflow import fits
from ...solving.program import TOLERANCE, exceeds
from ..as_things_are import AsThingsAre, as_things_are
from ..week.outcomes import Outcomes
from ..week.simulated import as_things_go, simulated
from .lists import Course, Numbers, lists_of

# In so many weeks, the waits of a list have settled to its size.
_SETTLING = 4 * A_YEAR


class Outlook:
    """Each week treats its own hospital's plan as far as that fits, and as far as anyone is waiting."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.lists = scenario, lists_of(scenario)
        self.weeks, self.standing = self.lists.weeks, self.lists.standing
        self.plan = as_things_are(self.weeks.week(self.standing) if self.standing else scenario)
        # Patients a week, by type.
        self.maximums = {
            at: each.maximum / scenario.weeks
            for at, each in enumerate(scenario.types)
            if each.maximum is not None
        }
        self.plan_in, self.offered = cache(self._plan_in), cache(self._offered)
        self.held, self.keeps_up = cache(self._held), cache(self._keeps_up)

    def _plan_in(self, changes: Changes) -> AsThingsAre:
        return self.plan if changes == self.standing else AsThingsAre(self.weeks.week(changes), self.plan)

    @cached_property
    def simulated(self) -> Outcomes | None:
        """None where the lists go by averages: by choice, or as the hospital cannot be simulated."""
        if self.scenario.options.judge_by_simulation and self.scenario.planned_types:
            with suppress(InputError), progress.part(0, 0.1):
                return simulated(as_things_go(self.scenario))
        return None

    def treated_shares(self, changes: Changes) -> Numbers | None:
        """By type, of those who are booked in such a week. None if no such week was simulated."""
        if not (found := self.simulated):
            return None
        weeks = self.weeks.by_week(found.trial.weeks) if found.trial.by_week else [USUAL]
        alike = [at for at, each in enumerate(weeks) if each == changes]
        return found.treated_shares(alike) if alike else None

    def booked(self, changes: Changes) -> Numbers:
        """A week's planned patients by sub type, before any are cancelled."""
        plan = self.plan_in(changes)
        return numpy.array(plan.usually if self.treated_shares(changes) is None else plan.operable)

    def _offered(self, changes: Changes) -> Numbers:
        """Those who are treated, if enough are waiting. The cancelled stay on their list."""
        shares = self.treated_shares(changes)
        return self.booked(changes) * (1 if shares is None else shares[self.lists.type_of])

    def offered_until(self, week: int) -> Numbers:
        """The same for an average week up to this one."""
        total = sum(each.length * self.offered(each.changes) for each in self.weeks.until(week))
        return numpy.asarray(total / week)

    def unlisted(self, changes: Changes) -> Numbers:
        """Those of them who come from no list."""
        return numpy.where(self.lists.exists, 0.0, self.offered(changes))

    def committed(self, changes: Changes) -> Numbers:
        """Those of these who are more than an assumption."""
        plan = self.plan_in(changes)
        return numpy.where(self.lists.exists, 0.0, numpy.minimum(plan.usually, plan.firm))

    def _held(self, changes: Changes) -> Load:
        """The hours that every plan keeps for the targets of those without a list.

        Where those do not fit, each resource keeps what the lists leave of it as things are. So a bed that
        lets one more of them be treated never takes theatre time from the lists.
        """
        week = self.weeks.week(changes)
        wanted = numpy.where(self.lists.exists, 0.0, self.plan_in(changes).firm)
        load = load_of(week, wanted.tolist())
        if not load or (self.committed(changes) >= wanted).all():
            return load
        lists = Claim(load_of(week, (self.plan_in(changes).usually * self.lists.exists).tolist()), 1.0)
        shares = fair_shares(week, [*(Claim({pool: hours}) for pool, hours in load.items()), lists])
        return {pool: hours * share for (pool, hours), share in zip(load.items(), shares, strict=False)}

    def _keeps_up(self, changes: Changes, least: Sequence[float] = ()) -> bool:
        """Whether such a week can treat all who are referred, and at least so many of each sub type."""
        wanted = numpy.maximum(self.lists.referrals_in(changes), least or 0.0)
        return self.has_room(changes, wanted, self.held(changes))

    def has_room(self, changes: Changes, wanted: Numbers, held: Load) -> bool:
        """For so many of each sub type, within the types' maximums and beside the hours that are held."""
        week, totals = self.weeks.week(changes), self.lists.by_type(wanted)
        is_allowed = not any(exceeds(totals[at], most) for at, most in self.maximums.items())
        return is_allowed and fits(week, added(load_of(week, wanted.tolist()), held))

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

    def _short_enough_from(self) -> tuple[Numbers, Numbers]:
        """By type, the week from which its lists stay within their sustainable sizes, and how much they
        still grow in a year.
        """
        lists, waiting, last_year = self.lists, self.lists.waiting, LAST_WEEK - A_YEAR
        last_too_long, a_year_ago = numpy.where(lists.too_long(waiting), 0.0, -1.0), waiting
        for each in (*self.weeks.until(last_year), *self.weeks.between(last_year + 1, LAST_WEEK)):
            start = lists.remixed(waiting, each.changes)
            fall = self.offered(each.changes) - lists.referrals_in(each.changes)
            waiting = numpy.maximum(0.0, start - fall * each.length)
            over = lists.remixed(start) - lists.sustainable - TOLERANCE
            weeks = numpy.ceil(over / numpy.maximum(lists.remixed(fall), 1e-12)).clip(0, each.length)
            last_too_long = numpy.where(lists.too_long(start), each.first - 2 + weeks, last_too_long)
            last_too_long = numpy.where(lists.too_long(waiting), each.last, last_too_long)
            a_year_ago = waiting if each.last == last_year else a_year_ago
        growth = (lists.remixed(waiting) - lists.remixed(a_year_ago)).clip(0)
        weeks = numpy.where(last_too_long > last_year, math.inf, last_too_long + 1)
        return numpy.array([weeks[list(span)].max() for span in self.scenario.profile_ranges]), lists.by_type(
            growth
        )

    @cached_property
    def sustainable_weeks(self) -> list[int | None]:
        """By type, the week from which it stays sustainable: 0 is now, and None never.

        With bands, that is the week from which it meets its standard.
        """
        weeks, growth = self._short_enough_from()
        is_growing = growth > A_YEAR * TOLERANCE
        weeks[is_growing] = math.inf
        if near := [
            at for at in self.lists.banded if not (is_growing[at] or TEN_YEARS < weeks[at] < math.inf)
        ]:
            last = (
                int(max(self.weeks.horizon, *(weeks[at] for at in near if weeks[at] < math.inf), 0))
                + _SETTLING
            )
            misses = self.lists.misses(self.course(last))
            for at in near:
                first = 1 + max(numpy.flatnonzero(misses[at]).tolist(), default=-1)
                weeks[at] = first if first <= last - A_YEAR else math.inf
        return [int(week) if week <= LAST_WEEK else None for week in weeks]

    @property
    def sustainable_week(self) -> int | None:
        return None if None in self.sustainable_weeks else max(week or 0 for week in self.sustainable_weeks)


def outlook(scenario: Scenario) -> Outlook:
    scenario.require_complete()
    return scenario.once(Outlook)
