"""The named options of the What-ifs sheet, and a hospital with some of them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..scenario import CalendarRow, InputError, MissingInputError, Problem, Scenario, WhatIfRow
from ..scenario.checks import Fault
from ..scenario.field_kinds import day_of
from ..scenario.words import fold, fold_heading, position_of
from .checks import is_seasonal
from .hospital import changed
from .vocabulary import EMERGENCIES, SPACES, STAY, is_a_name
from .weeks import Weeks
from .what_ifs import WhatIf, find_what_if, what_if_of


class Change(NamedTuple):
    """With the row of the What-ifs, if it is for some weeks only."""

    what_if: WhatIf
    by: float
    season: WhatIfRow | None = None


class Option(NamedTuple):
    """`yearly_cost` includes its one-off costs, spread over the years. None if no row has any cost."""

    name: str
    changes: tuple[Change, ...]
    yearly_cost: float | None = None

    @property
    def in_words(self) -> str:
        parts = [each.in_words(value) for each, value in values_of([self]).items()]
        for what_if, by, season in self.changes:
            parts += [f"{what_if.in_words(what_if.after([by]))}, {_when(season)}"] if season else []
        return "; ".join(parts)


def _when(row: WhatIfRow) -> str:
    first, last = (
        f"{day.day} {day:%b}" if (day := day_of(when)) else f"week {when:g}"
        for when in (row.first_week, row.last_week)
    )
    return f"from {first} to {last} each year"


def options_of(scenario: Scenario) -> list[Option]:
    """Each can be applied alone, or there is an error with its cell."""
    scenario.require_complete()
    if not scenario.what_ifs:
        message = "this needs options to choose from. Fill in the What-ifs sheet."
        raise MissingInputError(
            [Problem(scenario.origin.place(("what_if",)) or "", message)], scenario.origin.source
        )
    rows: dict[str, list[int]] = {}
    for at, row in enumerate(scenario.what_ifs):
        rows.setdefault(fold(row.option), []).append(at)
    found, faults = [], list[Fault]()
    for own in rows.values():
        try:
            found.append(_option(scenario, own))
        except _AtRow as error:
            faults.append(error.args)
    if faults:
        raise InputError(scenario.problems(faults), scenario.origin.source)
    return found


class _AtRow(Exception):
    """Its arguments are a fault's."""


def _option(scenario: Scenario, rows: Sequence[int]) -> Option:
    changes, costs = {}, []
    for at in rows:
        row = scenario.what_ifs[at]
        try:
            changes[at] = Change(find_what_if(scenario, row.what), row.by, row if is_seasonal(row) else None)
        except InputError as error:
            raise _AtRow(("what_if", at, "what"), str(error)) from None
        costs += [row.yearly_cost, row.one_off_cost and row.one_off_cost / scenario.options.years]
    given = [each for each in costs if each is not None]
    name = scenario.what_ifs[rows[0]].option
    option = Option(name, tuple(changes.values()), math.fsum(given) if given else None)
    if complaint := _complaint(scenario, option.changes):
        alone = (
            at
            for at in rows[::-1]
            if _complaint(scenario, [each for each in option.changes if each.what_if == changes[at].what_if])
        )
        raise _AtRow(("what_if", next(alone, rows[-1]), "by"), complaint)
    return option


def _complaint(scenario: Scenario, changes: Sequence[Change]) -> str | None:
    try:
        with_options(scenario, [Option("", tuple(changes))])
    except InputError as error:
        return error.problems[0].message
    return None


def values_of(options: Iterable[Option]) -> dict[WhatIf, float]:
    """Of the changes that hold all year."""
    changes: dict[WhatIf, list[float]] = {}
    for what_if, by, season in (each for option in options for each in option.changes):
        if not season:
            changes.setdefault(what_if, []).append(by)
    return {what_if: what_if.after(own) for what_if, own in changes.items()}


def with_options(scenario: Scenario, options: Iterable[Option]) -> Scenario:
    """Without its What-ifs, which would no longer be changes from today. A season's become calendar rows."""
    options, today = list(options), scenario.with_spaces_in(what_ifs=())
    hospital = changed(today, {each.subject: value for each, value in values_of(options).items()})
    if rows := [_as_row(hospital, *each) for option in options for each in option.changes if each.season]:
        hospital = replace(hospital, calendar=(*hospital.calendar, *sorted(rows, key=str)))
        weeks = Weeks(hospital)
        for each in weeks.changed:  # so that options which cannot share a week are refused here
            weeks.week(frozenset(pair for pair in each.changes if pair[0].kind != SPACES))
    return hospital


def _as_row(hospital: Scenario, what_if: WhatIf, by: float, season: WhatIfRow | None) -> CalendarRow:
    assert season
    is_unclear = fold_heading(season.what) in (EMERGENCIES, STAY, "icubeds") and is_a_name(
        hospital, season.what
    )
    value = what_if_of(hospital, what_if.subject).after([by])
    what = what_if.subject.name if is_unclear else season.what
    return CalendarRow(season.first_week, season.last_week, what, value, every_year=True, on_top=True)


def named_options(scenario: Scenario, names: Iterable[str]) -> list[Option]:
    options = options_of(scenario)
    taken = {position_of(name, [each.name for each in options], "option") for name in names}
    return [options[at] for at in sorted(taken)]


def with_taken(scenario: Scenario, options: Sequence[Option]) -> Scenario:
    """The What-ifs that are not among them stay on offer."""
    taken = {fold(each.name) for each in options}
    left = tuple(row for row in scenario.what_ifs if fold(row.option) not in taken)
    return replace(with_options(scenario, options), what_ifs=left)


def with_package(scenario: Scenario, names: Iterable[str]) -> Scenario:
    """The hospital once these options of its What-ifs are taken. The others stay on offer."""
    return with_taken(scenario, named_options(scenario, names))
