"""The two courses of the waiting lists, in words: the current plan, and the one that meets the standard."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from ...changes.weeks import usual_week
from ...planning.advice.bookings import targets_for_the_lists
from ...planning.as_things_are import as_things_are, has_list
from ...planning.feasibility import at_targets
from ...planning.years.lists import Numbers
from ...planning.years.waiting import Waiting
from ...scenario import Scenario
from ...scenario.findings import Finding, verdict
from ...scenario.words import counted, figure, listed, rounded_up, whole, whole_counted
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..phrases import FIVE_YEARS, from_week, weeks_in_words
from .calendar_words import cancels_too_many


class ListWords:
    def __init__(self, found: Waiting) -> None:
        self._found, self._outlook, self._scenario = found, found.outlook, found.scenario

    def verdict(self) -> Iterator[Finding]:
        found, week = self._found, self._outlook.sustainable_week
        yield verdict("outlook", self._current_plan, is_bad=week is None or week > FIVE_YEARS)
        yield verdict("needed", self._recommendation, is_bad=self._needs_action)
        if soonest := self._soonest:
            is_bad = found.soonest_week is None or not found.keeps_up
            yield verdict("no-way" if is_bad else "soonest", soonest, is_bad=is_bad)
        if not found.is_on_course and (other := found.longest_first):
            needed, fits = other
            said = (
                f"If the longest waiters are treated first, {whole_counted(rounded_up(needed), 'patient')} "
                "a week meet the standard"
            )
            if fits and not found.can_meet:
                yield verdict(
                    "order",
                    f"{said}. There is room for that, so only that order meets it in time.",
                    is_bad=True,
                )
            else:
                yield verdict("order", f"{said}.")

    def soonest_figure(self) -> KeyFigure:
        label, week, keeps_up = (
            "Earliest week to meet the standard",
            self._found.soonest_week,
            self._found.keeps_up,
        )
        caption = "with today's theatres and beds"
        if week is None or week > FIVE_YEARS:
            return KeyFigure(
                label, "Never" if week is None else "Not within five years", caption, True, "soonest"
            )
        if week and cancels_too_many(self._found):
            caption = f"with nobody cancelled it would be week {week}"
            return KeyFigure(label, "Not with today's beds", caption, True, "soonest")
        if not keeps_up:
            caption = "but it cannot last"
        elif provisos := self._provisos:
            caption += f", if {provisos}"
        return KeyFigure(label, week or "Now", caption, not keeps_up, "soonest")

    def needed_figure(self) -> KeyFigure:
        caption = f"for the standard by week {self._found.by_week}; against {self._treated_now} now"
        return KeyFigure("Patients needed a week", self._needed, caption, self._needs_action)

    @property
    def _needed(self) -> float:
        return rounded_up(float(self._found.needed.sum()))

    @property
    def _treated_now(self) -> str:
        return whole(float(self._found.offered.sum()))

    @property
    def _needs_action(self) -> bool:
        return not self._found.is_on_course and (not self._found.can_meet or cancels_too_many(self._found))

    @property
    def _opening(self) -> str:
        """It must not pass an assumption off as a finding."""
        plan = self._outlook.plan
        if "targets" in plan.sources or any(each.by == "timetable" for each in plan.limited):
            return "On the current plan"
        return "At full capacity" if plan.stand_in == "capacity" else "Treating as many as are referred"

    @property
    def _current_plan(self) -> str:
        outlook, week = self._outlook, self._outlook.sustainable_week
        now, then = figure(outlook.waiting, 0), figure(outlook.totals[-1], 0)
        goes = f"stays at {now} for"
        if now != then:
            goes = f"{'falls' if outlook.totals[-1] < outlook.waiting else 'grows'} from {now} to {then} in"
        course = f"{self._opening}, the waiting list {goes} {weeks_in_words(len(outlook.totals) - 1)}"
        if week is not None and week <= FIVE_YEARS:
            but = "" if self._found.keeps_up else ", but that cannot last"
            return f"{course}, and meets the standard {from_week(week)}{but}."
        pairs = zip(self._scenario.types, outlook.sustainable_weeks, strict=True)
        late = [each.name for each, own in pairs if own is None or own > FIVE_YEARS]
        is_never = week is None and all(own is None or own <= FIVE_YEARS for own in outlook.sustainable_weeks)
        misses = "the standard is never met" if is_never else "the standard is not met within five years"
        if self._found.soonest_week == 0:
            misses = "the standard is not kept up"
        if len(late) == sum(map(has_list, self._scenario.types)):
            return f"{course}, and {misses}."
        return briefly(
            f"{course}, and {misses} for {listed(late, 3)}.",
            f"{course}, and {misses} for {counted(len(late), 'type')}.",
        )

    @property
    def _recommendation(self) -> str:
        found = self._found
        aim = f"meet the standard ({self._standard}) by week {found.by_week}"
        if found.is_on_course:
            return f"The current plan is enough to {aim}."
        said = f"To {aim}, treat at least {whole_counted(self._needed, 'patient')} a week"
        if self._has_calendar:
            said += " on average"
        takes = [self._with_more] if self._needs_a_search else [self._to_book, self._room]
        return " ".join(filter(None, [f"{said}{self._more_for}.", *takes]))

    @property
    def _needs_a_search(self) -> bool:
        """The beds that averages ask for would be far too few, so they are left to Expansion."""
        return bool(self._outlook.simulated) and self._needs_action

    @cached_property
    def _retargeted(self) -> Scenario | None:
        return targets_for_the_lists(self._scenario)

    @property
    def new_targets(self) -> list[float | None]:
        """By type and for the period, the targets with which the recommended plan is booked."""
        scenario, found = self._scenario, self._found
        if self._needs_a_search and (after := self._retargeted):
            return [round(n * scenario.weeks, 6) for n in after.by_type(as_things_are(after).targets)]
        if found.is_on_course or self._needs_a_search:
            return [None] * len(scenario.types)
        needed = self._outlook.lists.by_type(found.needed)
        scale = scenario.weeks * max(1, (self._bookings or 0) / (needed.sum() or 1))
        pairs = zip(needed.tolist(), found.on_course, strict=True)
        return [None if keeps else math.ceil(10 * n * scale - 1e-6) / 10 for n, keeps in pairs]

    @property
    def _with_more(self) -> str:
        if not (after := self._retargeted):
            if capped := self._over_maximum(self._found.needed):
                return f"That is over the maximum of {capped}."
            return "The hospital has no room for that, and more theatres alone would not make it."
        booked = whole(float((as_things_are(after).targets * self._outlook.lists.exists).sum()))
        lacks = at_targets(usual_week(after)).shortage.only(
            {unit.id for unit in after.units if not unit.has_beds}
        )
        needs = f"{lacks.more}, and probably more beds" if lacks else "more beds"
        return (
            f"That means booking {booked} in a normal week, which needs {needs}. Set the new targets that "
            "Waiting Lists gives, and Expansion finds what to add."
        )

    @property
    def _bookings(self) -> float | None:
        """A target is a normal week's, so it must make up for what the calendar and cancellations take."""
        return self._found.to_book if self._has_calendar or self._outlook.simulated else None

    @property
    def _standard(self) -> str:
        pairs = zip(self._scenario.types, self._outlook.lists.standards, strict=True)
        (usual, _), *others = Counter(own for each, own in pairs if has_list(each)).most_common()
        said = f"{figure(usual.percent)}% waiting under {counted(usual.weeks, 'week')}"
        return f"{said}, unless a type has its own" if others else said

    @property
    def _more_for(self) -> str:
        """A total below today's would read as if nothing had to change."""
        needed, now = self._outlook.lists.by_type([self._found.needed, self._found.offered])
        names = [
            each.name
            for each, *counts in zip(self._scenario.types, needed, now, strict=True)
            if exceeds(*counts)
        ]
        if not names or exceeds(needed.sum(), now.sum()):
            return ""
        return f", with more than now for {listed(names, 2)}"

    @property
    def _to_book(self) -> str:
        if (count := self._bookings) is None or rounded_up(count) <= self._needed:
            return ""
        when = "in each normal week" if self._has_calendar else "a week, as some are cancelled"
        return f"That means booking at least {whole(rounded_up(count))} {when}."

    @property
    def _room(self) -> str:
        """Whether the hospital can treat those who are needed."""
        found, lacks = self._found, self._found.needs.plan.planned_shortage
        if found.can_meet and found.beyond_timetable(found.by_week):
            return "There is room for that, if sessions move between types."
        if found.can_meet and lacks and self._has_calendar:
            return "There is room for that only with the calendar's extra capacity."
        if found.can_meet:
            return "There is room for that."
        if lacks:
            return f"Even on average days, the hospital would need {lacks.more}."
        if capped := self._over_maximum(found.needed):
            return f"That is over the maximum of {capped}."
        if self._has_calendar:
            return "There would be room for that, but for winter and closures."
        return "There is no room for that beside the minimums and the other types' targets."

    @property
    def _provisos(self) -> str:
        """What the earliest week takes."""
        week, parts = self._found.soonest_week, []
        if week and self._found.beyond_timetable(week):
            parts.append("sessions move")
        if week and self._outlook.simulated:
            parts.append("nobody is cancelled")
        return listed(parts)

    @property
    def _soonest(self) -> str:
        week, opening = self._found.soonest_week, "With today's theatres and beds"
        if week is None:
            return f"{opening}, no plan meets the standard: {self._why_behind}."
        if not self._found.keeps_up:
            when = f"could be met in week {week}" if week else "is met now"
            return f"The standard {when}, but that cannot last: {self._why_behind}."
        if week > FIVE_YEARS:
            return f"{opening}, no plan meets the standard within five years."
        if week and cancels_too_many(self._found):
            return (
                f"With nobody cancelled the standard could be met in week {week}, but today's beds cancel "
                "too many."
            )
        if week:
            provisos = f", if {self._provisos}" if self._provisos else ""
            return f"{opening}, the standard could be met in week {week} at the earliest{provisos}."
        if self._outlook.sustainable_week == 0:
            return ""
        referrals = whole_counted(float(self._outlook.lists.referrals.sum()), "referral")
        return f"The standard is met now, and a normal week has room for its {referrals}."

    @property
    def _why_behind(self) -> str:
        if not self._found.keeps_up:
            if lacks := self._found.needs_to_keep_up.plan.planned_shortage:
                return f"just keeping up with referrals needs {lacks.more}"
            if capped := self._over_maximum(self._outlook.lists.referrals):
                return f"more are referred than the maximum of {capped}"
        lists = self._outlook.lists
        offered, referred = (
            float(each.sum())
            for each in (self._outlook.offered(lists.standing) * lists.exists, lists.referrals)
        )
        if cancels_too_many(self._found) and offered < referred:
            return (
                f"after cancellations, even a normal week treats only {whole(offered, referred)} of the "
                f"{whole(referred, offered)} who are referred"
            )
        if not self._found.keeps_up and self._outlook.weeks.is_yearly:
            return "winter and closures lose more patients each year than the other weeks can make up"
        return "keeping up with referrals leaves no room to spare"

    def _over_maximum(self, by_sub_type: Numbers) -> str:
        totals, most = self._outlook.lists.by_type(by_sub_type), self._outlook.maximums
        return listed([self._scenario.types[at].name for at in most if exceeds(totals[at], most[at])], 3)

    @property
    def _has_calendar(self) -> bool:
        """Up to the chosen week."""
        return any(each.first <= self._found.by_week for each in self._found.cost.losses)
