"""The named options of the What-ifs sheet, and a hospital with some of them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from . import edits
from .checks import Fault
from .errors import InputError, MissingInputError, Problem
from .model import Scenario
from .vocabulary import LEAVE_EARLIER, SETTING, SPACES
from .what_ifs import WhatIf, find_what_if
from .words import fold, position_of


class Option(NamedTuple):
    """`yearly_cost` includes its one-off costs, spread over the years. None if no row has any cost."""

    name: str
    changes: tuple[tuple[WhatIf, float], ...]
    yearly_cost: float | None

    @property
    def in_words(self) -> str:
        return "; ".join(each.in_words(value) for each, value in values_of([self]).items())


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
    changes, costs, last = [], [], {}
    for at in rows:
        row = scenario.what_ifs[at]
        try:
            changes.append((what_if := find_what_if(scenario, row.what), row.by))
        except InputError as error:
            raise _AtRow(("what_if", at, "what"), str(error)) from None
        last[what_if] = at
        costs += [row.yearly_cost, row.one_off_cost and row.one_off_cost / scenario.options.years]
    given = [each for each in costs if each is not None]
    option = Option(scenario.what_ifs[rows[0]].option, tuple(changes), math.fsum(given) if given else None)
    for what_if, at in last.items():
        try:
            with_options(scenario, [option._replace(changes=tuple(e for e in changes if e[0] == what_if))])
        except InputError as error:
            raise _AtRow(("what_if", at, "by"), error.problems[0].message) from None
    return option


def values_of(options: Iterable[Option]) -> dict[WhatIf, float]:
    changes: dict[WhatIf, list[float]] = {}
    for option in options:
        for what_if, by in option.changes:
            changes.setdefault(what_if, []).append(by)
    return {what_if: what_if.after(own) for what_if, own in changes.items()}


def with_options(scenario: Scenario, options: Iterable[Option]) -> Scenario:
    return changed_by(scenario, values_of(options))


def changed_by(scenario: Scenario, values: Mapping[WhatIf, float]) -> Scenario:
    """Without its What-ifs, which would no longer be changes from today. Hours come off after percentages."""
    changed = replace(scenario, what_ifs=()) if scenario.what_ifs else scenario
    for what_if in sorted(values, key=lambda each: each.subject.kind == LEAVE_EARLIER):
        if what_if.subject.kind not in (SPACES, SETTING):
            changed = what_if.apply(changed, values[what_if])
    if spaces := {each.subject.unit: int(n) for each, n in values.items() if each.subject.kind == SPACES}:
        changed = edits.with_spaces(changed, spaces)
    settings = {each.subject.name: n for each, n in values.items() if each.subject.kind == SETTING}
    return replace(changed, **settings) if settings else changed  # type: ignore[arg-type]


def with_package(scenario: Scenario, names: Iterable[str]) -> Scenario:
    """The hospital once these options of its What-ifs are taken. The others stay on offer."""
    options = options_of(scenario)
    known = [each.name for each in options]
    taken = {fold(known[position_of(name, known, "option")]) for name in names}
    changed = with_options(scenario, (each for each in options if fold(each.name) in taken))
    return replace(changed, what_ifs=tuple(row for row in scenario.what_ifs if fold(row.option) not in taken))
