"""Where the lists are heading as things are. It takes no search, so other sheets can afford it too."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy

from ...scenario import ImpossibleError, MissingInputError, Scenario
from ...scenario.words import counted, figure, listed
from ...solving.fair_shares import fair_shares
from ...solving.placement import emergency_shortage
from ...solving.program import TOLERANCE, exceeds
from ..how_many.capacity import capacity
from .demand import has_list, has_target, period_of_totals, weekly_referrals, weekly_targets
from .lists import Course, Lists, Numbers
from .weeks import LAST_WEEK, USUAL, Changes, Weeks


class Outlook:
    """As things are, each week treats its `aim` as far as that fits, and as far as anyone is waiting."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.weeks, self.lists = scenario, Weeks(scenario), Lists(scenario)
        self.aim, self._opening, self._aim_in_words = _aim(scenario)
        self._offered: dict[Changes, Numbers] = {}

    def offered(self, changes: Changes) -> Numbers:
        """A week's planned patients by sub type, if enough are waiting."""
        if changes not in self._offered:
            self._offered[changes] = numpy.array(fair_shares(self.weeks.week(changes).room, self.aim))
        return self._offered[changes]

    def others(self, changes: Changes) -> Numbers:
        """Those of them who come from no list."""
        unlisted = numpy.where(self.lists.exists, 0.0, self.aim)
        return numpy.where(self.lists.exists, 0.0, self.offered(changes)) if unlisted.any() else unlisted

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

    @property
    def sentence(self) -> str:
        """Empty if there is no list."""
        if not self.lists.exists.any():
            return ""
        now, then, week = figure(self.waiting, 0), figure(self.totals[-1], 0), self.sustainable_week
        verb = "stay at" if now == then else "fall to" if self.totals[-1] < self.waiting else "rise to"
        heading = (
            f"{self._opening}, the {now} waiting {verb} {then} in {counted(len(self.totals) - 1, 'week')}"
        )
        if week == 0:
            return f"{heading}, and every list is sustainable throughout."
        pairs = zip(self.scenario.types, self.sustainable_weeks, strict=True)
        names = [each.name for each, its_week in pairs if its_week == week]
        are_all = len(names) == sum(map(has_list, self.scenario.types))
        if week:
            last = "" if are_all else f" ({listed(names, 2)} last)"
            return f"{heading}, and every list is sustainable from week {week}{last}."
        if are_all and len(names) > 1:
            return f"{heading}, and no type settles at a sustainable list."
        verb = "does" if len(names) == 1 else "do"
        return f"{heading}, and {listed(names, 3)} {verb} not settle at a sustainable list."

    @property
    def assumption(self) -> str:
        """What "as things are" means here."""
        aim, fits = math.fsum(self.aim), float(self.offered(USUAL).sum())
        said = f'"As things are", the hospital treats {self._aim_in_words}: {figure(aim, 1)} a week'
        if exceeds(aim, fits):
            said += f", of which {figure(fits, 1)} fit when all who need a short resource lose the same share"
        if emergency_shortage(self.scenario):
            said += ", and only if the emergencies who do not fit take none of their beds"
        return f"{said}. Time that an empty list or a closure frees is not given to others."


def outlook(scenario: Scenario) -> Outlook:
    scenario.require_complete()
    return scenario.once(Outlook)


def _aim(scenario: Scenario) -> tuple[list[float], str, str]:
    """Each type's target; without one, its part of the capacity; and without that, its referrals.

    With it come a sentence's opening, which must not pass an assumption off as a finding, and its meaning.
    """
    aim = weekly_targets(scenario)
    blank = [at for at, t in enumerate(scenario.types) if not (has_target(t) or t.has_only_emergencies)]
    if not blank:
        return aim, "As things are", "its targets"
    stand_in: Sequence[float]
    try:
        stand_in, words = _weekly_capacity(scenario), "its capacity in the case mix (a ceiling)"
        opening = "Working at capacity"
    except (MissingInputError, ImpossibleError):
        stand_in, words = weekly_referrals(scenario), "as many as are referred"
        opening = "If no more are treated than referred"
    for index in (index for at in blank for index in scenario.profile_ranges[at]):
        aim[index] = stand_in[index]
    if len(blank) == len(scenario.planned_types):
        return aim, opening, f"{words}, as no targets are given"
    names = listed([scenario.types[at].name for at in blank], 3)
    return aim, "As things are", f"its targets, and for {names} {words}"


def _weekly_capacity(scenario: Scenario) -> list[float]:
    weeks = period_of_totals(scenario)
    hospital = scenario if weeks == scenario.weeks else replace(scenario, weeks=weeks)
    return [count / weeks for count in capacity(hospital, maximize="patients").plan.by_sub_type]
