"""How long patients wait: against each type's standard, and the long waiters."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

import numpy

from ...planning.as_things_are import has_list
from ...planning.years.lists import Course, Numbers, Waited, lists_of
from ...planning.years.waiting import Waiting
from ...planning.years.waits import LONG_WAITS
from ...scenario.findings import Finding, assumption, flagged, note, verdict, warning
from ...scenario.words import counted, figure, listed
from ..brief import KeyFigure
from ..columns import STATUS, type_name
from ..phrases import monday_in_words
from ..result import Column, Filled, Table

_ROUGH = "On real lists that is out by about 10 points on the share within a standard."


def by_week(values: Numbers) -> Callable[[int], float | None]:
    """None after a plan's end."""
    found = values.tolist()
    return lambda week: found[week] if week < len(found) else None


class WaitTables:
    def __init__(self, found: Waiting, course: Course) -> None:
        self._found, self._course, self._lists, self._scenario = (
            found,
            course,
            found.outlook.lists,
            found.scenario,
        )
        self._listed = [at for at, each in enumerate(found.scenario.types) if has_list(each)]
        self._banded = [each.name for each in found.scenario.types if each.waits]
        self.as_is = self._lists.waited(course)

    @cached_property
    def in_plan(self) -> Waited:
        return self._lists.waited(self._found.plan)

    @cached_property
    def _longest_first(self) -> Waited:
        other = lists_of(self._scenario.with_options(longest_first=True))
        return other.waited(self._course.until(self._found.by_week))

    def verdict(self) -> Iterator[Finding]:
        if self._banded:
            week, waited = self._found.by_week, self.as_is
            within, long = (
                [figure(each[at], 0) for at in (0, week)]
                for each in (waited.within_percent(), waited.over(0))
            )
            yield verdict(
                "waits",
                f"By week {week}, the share waiting within the standard goes from {within[0]}% to "
                f"{within[1]}%, and the number over {LONG_WAITS[0]} weeks from {long[0]} to {long[1]}.",
            )

    def long_waiters(self) -> KeyFigure:
        week, long = self._found.by_week, self.as_is.over(0)
        now = (
            f"against {figure(round(long[0]))} now"
            if self._banded
            else "a rough figure until the Waits sheet is filled in"
        )
        label = f"Patients waiting over {LONG_WAITS[0]} weeks"
        return KeyFigure(
            label, round(long[week]), f"{self._then}; {now}", round(long[week]) > round(long[0]), "waits"
        )

    @property
    def _then(self) -> str:
        week = self._found.by_week
        day = monday_in_words(self._scenario, week)
        return f"in week {week}, from {day}" if day else f"in week {week}"

    def within_standard(self) -> KeyFigure | None:
        within = self.as_is.within_percent()
        caption = f"in week {self._found.by_week}; against {figure(within[0], 0)}% now"
        return (
            KeyFigure("Waiting within the standard (%)", round(within[self._found.by_week]), caption)
            if self._banded
            else None
        )

    def findings(self) -> Iterator[Finding]:
        types, standards = self._scenario.types, self._lists.standards
        whose: dict[str, list[str]] = {}
        for at in self._listed:
            said = f"{figure(standards[at].percent)}% wait under {counted(standards[at].weeks, 'week')}"
            whose.setdefault(said, []).append(types[at].name)
        usual, *others = sorted(whose, key=lambda said: -len(whose[said]))
        own = "".join(f" For {listed(whose[said], 3)}, it is that {said}." for said in others[:3])
        yield assumption("standard", f"The standard is that {usual}.{own}")
        yield note(
            "standard",
            "A list's sustainable size is the longest at which it meets the standard. Each sub type has its "
            "own list, so a type's total can be short enough before all of its lists are.",
        )
        if rough := [types[at].name for at in self._listed if not types[at].waits]:
            which = f" for {listed(rough, 3)}" * bool(self._banded)
            said = (
                f"The Waits sheet has no bands{which}, so the spread of waits is estimated from the list's "
                f"size. {_ROUGH}"
            )
            yield assumption("rough-waits", said)
        if assumed := [each.name for each in types if each.waits and not any(b.treated for b in each.waits)]:
            said = (
                f"Treated is blank on the Waits sheet for {listed(assumed, 3)}, so patients are assumed to "
                "be treated"
            )
            yield assumption("blank", f"{said} in the order that would keep today's bands as they are.")
        sizes = self._lists.by_type(self._lists.sustainable)
        if late := [
            each.name for each, size in zip(types, sizes, strict=True) if each.referrals and not size
        ]:
            yield warning(
                "standard",
                f"So many join the list of {listed(late, 3)} late, already beyond the standard, that only an "
                "empty list meets it. Give it a standard of its own for these patients.",
            )
        if self._scenario.options.longest_first:
            yield assumption("order", "The longest waiters are treated first, however urgent the others are.")
        if self._banded:
            yield note(
                "method",
                "A list may meet the standard only months after it is short enough, as its long waiters "
                "remain. These waits show what would follow from the plan, and are not a forecast.",
            )

    def standards(self) -> Table:
        week, standards, as_is = self._found.by_week, self._lists.standards, self.as_is
        shows_order = bool(self._banded) and not self._scenario.options.longest_first

        def pair(
            key: str, when: str, waited: Waited | None, at_week: int, is_later: bool = False
        ) -> list[Filled]:
            """Without `when`, they are for programs only."""

            def within(at: int | None = None) -> float | None:
                return waited and by_week(waited.within_percent(at))(at_week)

            def long(at: int | None = None) -> float | None:
                return waited and by_week(waited.over(0, at))(at_week)

            return [
                Column(f"within_percent{key}", when and f"Within standard, {when} (%)", "count", is_later).of(
                    within, within()
                ),
                Column(f"over_52_weeks{key}", when and f"Over 52 weeks, {when}", "whole", is_later).of(
                    long, long()
                ),
            ]

        def meets(at: int) -> int | None:
            if at in self._lists.banded:
                return self._found.outlook.sustainable_weeks[at]
            missed = numpy.flatnonzero(as_is.within_percent(at) < standards[at].percent - 0.05)
            first = int(missed[-1]) + 1 if len(missed) else 0
            return first if first < len(as_is.waiting) else None

        columns = (
            type_name(self._scenario, "Total"),
            Column("wait_weeks", "").of(lambda at: standards[at].weeks),
            Column("wait_percent", "").of(lambda at: standards[at].percent),
            Column("standard", "Standard", "text").of(
                lambda at: f"{figure(standards[at].percent)}% in {counted(standards[at].weeks, 'week')}"
            ),
            *pair("", "now", as_is, 0),
            *pair("_later", "current plan", as_is, week),
            *pair(
                "_longest_first",
                "longest first" if shows_order else "",
                self._longest_first if shows_order else None,
                week,
            ),
            *pair("_recommended", "new plan", self._lists.waited(self._found.recommended), week, True),
            Column("meets_from_week", "Met from week", "whole").of(meets),
            STATUS.of(lambda at: flagged("not met") if meets(at) is None else ""),
        )
        return Table.of(
            "standards",
            f"Waits now, and in week {week} on the current plan and on the new one that is recommended",
            self._listed,
            columns,
            detail=not self._banded,
        )

    def columns(
        self, of: Callable[[Callable[[int | None], Numbers]], Callable[..., float | None]], plan_name: str
    ) -> list[Filled]:
        """`of` makes a column's cells from its values by week. Without a `plan_name`, none is shown."""
        found, is_shown = [], bool(plan_name and self._banded)
        for key, which, waited in (("", "", self.as_is), ("plan_", f", in the {plan_name}", self.in_plan)):
            within = Column(
                f"{key}within_percent", f"Within standard{which} (%)" if is_shown else "", "count", True
            )
            found.append(within.of(of(waited.within_percent)))
            for n, weeks in enumerate(LONG_WAITS):
                over = Column(
                    f"{key}over_{weeks}_weeks",
                    f"Over {weeks} weeks{which}" if is_shown else "",
                    "whole",
                    True,
                )
                found.append(over.of(of(partial(waited.over, n))))
        return found

    def bands(self) -> Table:
        """For the chart. A standard of over 52 weeks leaves nobody between the two."""
        waited = self.as_is
        late = numpy.maximum(waited.late.sum(axis=1), waited.over(0))
        bands = (
            ("within", "Within the standard", waited.waiting.sum(axis=1) - late),
            ("late", "Beyond it, under 52 weeks", late - waited.over(0)),
            ("weeks_52_to_65", "52 to 65 weeks", waited.over(0) - waited.over(1)),
            ("over_65_weeks", "Over 65 weeks", waited.over(1)),
        )
        columns = (Column(key, label, "whole").of(by_week(values)) for key, label, values in bands)
        weeks = range(len(late) if self._banded else 0)
        return Table.of(
            "bands",
            "Waiting by band, on the current plan",
            weeks,
            [Column("week", "Week", "whole").of(int), *columns],
            detail=True,
        )
