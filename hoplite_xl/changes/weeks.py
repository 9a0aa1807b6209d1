"""The hospital of each week: today's, with that week's rows of the calendar."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ..scenario import InputError, Scenario, fields
from .calendar import A_YEAR, LAST_WEEK, TEN_YEARS, Row, can_close, monday_of, rows_of, within_range
from .hospital import changed
from .vocabulary import ESCALATION, OUTLIERS, RELATIVE, SPACES, Subject
from .what_ifs import today_of

# Each thing that is not as it is today, with its new value.
Changes = frozenset[tuple[Subject, float]]
USUAL: Changes = frozenset()


class Stretch(NamedTuple):
    """Weeks in a row that are alike."""

    first: int
    last: int
    changes: Changes

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    @property
    def label(self) -> str:
        return str(self.first) if self.length == 1 else f"{self.first} to {self.last}"

    def until(self, week: int) -> "Stretch":
        return self._replace(last=min(self.last, week))


def usual_week(scenario: Scenario) -> Scenario:
    """Without the calendar, and with a week's share of the targets and other totals."""
    if scenario.weeks == 1:
        return (
            scenario.with_spaces_in(calendar=(), what_ifs=()).keeping_answers()
            if scenario.calendar
            else scenario
        )

    def weekly(part: Any, described: dict[str, fields.Field], **more: Any) -> Any:
        totals = {key: getattr(part, key) for key, each in described.items() if each.is_period_total}
        return replace(part, **more, **{key: n / scenario.weeks for key, n in totals.items() if n})

    types = [
        weekly(each, fields.TYPE, sub_types=[weekly(sub, fields.SUB_TYPE) for sub in each.sub_types])
        for each in scenario.types
    ]
    allocation = tuple(each._replace(patients=each.patients / scenario.weeks) for each in scenario.allocation)
    week = replace(scenario, weeks=1, types=tuple(types), allocation=allocation, calendar=(), what_ifs=())
    return week.keeping_answers()


class Weeks:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self.rows, self.usual = scenario, rows_of(scenario), usual_week(scenario)
        self._hospitals: dict[Changes, Scenario] = {USUAL: self.usual}
        self._today = {row.subject: today_of(scenario, row.subject) or 0 for row in self.rows}

    @cached_property
    def stretches(self) -> list[Stretch]:
        """From week 1 to LAST_WEEK."""
        return self._stretches_of(self.rows, LAST_WEEK)

    def _stretches_of(self, rows: Sequence[Row], until: int) -> list[Stretch]:
        turning: dict[int, set[Row]] = defaultdict(set, {1: set(), until + 1: set()})
        for row in rows:
            for first, last in row.spans(until):
                turning[first] ^= {row}
                turning[last + 1] ^= {row}
        found: list[Stretch] = []
        active, known = frozenset[Row](), dict[frozenset[Row], Changes]()
        for first, after in pairwise(sorted(turning)):
            if (active := active ^ turning[first]) not in known:
                known[active] = self._changes_of(active)
            joins = bool(found) and found[-1].changes == known[active]
            found.append(Stretch(found.pop().first if joins else first, after - 1, known[active]))
        return found

    def _changes_of(self, rows: Iterable[Row]) -> Changes:
        values: dict[Subject, list[float]] = defaultdict(list)
        for row in rows:
            values[row.subject].append(row.value)
        found = ((subject, self._together(subject, sorted(own))) for subject, own in values.items())
        return frozenset(pair for pair in found if pair[1] != self._today[pair[0]])

    def _together(self, subject: Subject, values: list[float]) -> float:
        """Each row's difference from today counts, but what one closes stays closed."""
        if subject.kind == OUTLIERS:
            return 100 * all(values)
        if len(values) == 1 or (can_close(subject) and not values[0]):
            return values[0]
        if subject.kind in RELATIVE:
            return within_range(subject, 100 * math.prod(each / 100 for each in values))
        return within_range(subject, math.fsum(values) - (len(values) - 1) * self._today[subject])

    def until(self, week: int) -> list[Stretch]:
        return [each.until(week) for each in self.stretches if each.first <= week]

    def between(self, first: int, last: int) -> list[Stretch]:
        return [
            each._replace(first=max(first, each.first)) for each in self.until(last) if each.last >= first
        ]

    def by_week(self, last: int) -> list[Changes]:
        """From week 1."""
        return [each.changes for each in self.until(last) for _ in range(each.length)]

    def lasting(self, last: int) -> Changes:
        """What is the same in every week up to this one, and so as good as an edit."""
        return frozenset.intersection(*(each.changes for each in self.until(last)))

    def last_year(self, last: int) -> list[Changes]:
        """The 52 weeks before week 1: with the yearly rows, and those that last from week 1 to `last`."""
        lasting = {subject for subject, _ in self.lasting(last)}
        rows = [row for row in self.rows if row.period and row.subject not in lasting]
        found = self._stretches_of(rows, A_YEAR)
        return [each.changes | self.lasting(last) for each in found for _ in range(each.length)]

    @property
    def is_yearly(self) -> bool:
        return any(row.period for row in self.rows)

    @cached_property
    def horizon(self) -> int:
        """The week by which every row has been seen: to its end, or for a whole year if it is yearly."""
        ends = (max(A_YEAR, row.last * (row.first > A_YEAR)) if row.period else row.last for row in self.rows)
        return min(TEN_YEARS, max([0, *ends]))

    @property
    def changed(self) -> list[Stretch]:
        """Up to the horizon."""
        return [each for each in self.until(self.horizon) if each.changes]

    def week(self, changes: Changes) -> Scenario:
        """Weeks that differ only in their spaces share the work on their patients."""
        if changes not in self._hospitals:
            spaces = frozenset(pair for pair in changes if pair[0].kind in (SPACES, ESCALATION))
            start, values = (self.week(changes - spaces), spaces) if spaces else (self.usual, changes)
            try:
                self._hospitals[changes] = changed(start, dict(values)).keeping_answers()
            except InputError as error:
                raise self._at_its_row(values, error) from None
        return self._hospitals[changes]

    def _at_its_row(self, changes: Changes, error: InputError) -> InputError:
        """The last row without which the week would be sound, or else the last of them all."""

        def is_to_blame(row: Row) -> bool:
            try:
                return bool(changed(self.usual, {s: n for s, n in changes if s != row.subject}))
            except InputError:
                return False

        rows = [row for row in self.rows[::-1] if row.subject in dict(changes)]
        fault = (
            ("calendar", next(filter(is_to_blame, rows), rows[0]).at, "value"),
            error.problems[0].message,
        )
        return InputError(self._scenario.problems([fault]), self._scenario.origin.source)


def weeks_of(scenario: Scenario) -> Weeks:
    return scenario.once(Weeks)


def months_of(scenario: Scenario, weeks: int) -> dict[str, range]:
    """Each one's weeks. A week is in the month of its Thursday. Without dates, a month is four weeks."""

    def name(week: int) -> str:
        if monday := monday_of(scenario, week):
            return f"{monday + timedelta(3):%b %Y}"
        first = week - (week - 1) % 4
        return f"{first} to {min(first + 3, weeks)}"

    found = {month: list(own) for month, own in groupby(range(1, weeks + 1), name)}
    return {month: range(own[0], own[-1] + 1) for month, own in found.items()}
