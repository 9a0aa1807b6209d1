"""The changes that would add most planned patients: a tenth more of one thing, each solved on its own."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...scenario import InputError, Pathway, Scenario, SubType, edits
from ...scenario.units import THEATRES
from ...scenario.what_ifs import scale_stay
from ...scenario.words import counted, figure, listed
from ..capacity_model import capacity_model, most_patients
from ..how_many.capacity import Capacity

MOST_CHANGES = 3
SHORTER_STAYS = "Ward stays 10% shorter"
_TENTH = 0.1
# A smaller gain would be shown as 0.0.
_LEAST_GAIN = 0.05


class Change(NamedTuple):
    """`inputs` says what to type in order to see the gain for oneself."""

    name: str
    gain: float
    inputs: str


class _Trial(NamedTuple):
    name: str
    inputs: str
    make: Callable[[], Scenario]
    most_gain: float = math.inf


def gains_of_changes(base: Capacity) -> list[Change]:
    """The greatest gain first. A change that cannot be among the best is not solved."""
    found: list[Change] = []
    for trial in sorted(_trials(base), key=lambda each: -each.most_gain):
        if len(found) >= MOST_CHANGES and trial.most_gain < found[MOST_CHANGES - 1].gain:
            break
        with suppress(InputError):  # such as sessions that no longer fit in a day
            # HiGHS starts no process, and both solvers give the same totals.
            changed = trial.make().with_options(solver="highs")
            gain = most_patients(capacity_model(changed)).objective - base.planned_patients
            found.append(Change(trial.name, gain if gain >= _LEAST_GAIN else 0.0, trial.inputs))
            found.sort(key=lambda each: -round(each.gain, 4))
    return found


def _trials(base: Capacity) -> Iterator[_Trial]:
    scenario, limits = base.scenario, base.limits
    for units in [limits.together] if limits.together else [(at,) for at in limits.gains]:
        added = {at: _a_tenth_more(scenario, at) for at in units}
        if all(added.values()):
            # Each further space gains no more than the first.
            most = added[units[0]] * limits.gains[units[0]] if limits.gains else math.inf
            yield _Trial(*_spaces_in_words(scenario, added), partial(_with_spaces, scenario, added), most)
    if THEATRES in limits.gains:
        hours = scenario.session_hours * (1 + _TENTH)
        yield _Trial(
            f"Sessions {counted(60 * _TENTH * scenario.session_hours, 'minute', 0)} longer",
            f"Session length {figure(hours, 4)} hours",
            lambda: scenario.with_changes(session_hours=hours),
        )
    if any(profile.theatre_hours for profile in scenario.profiles):
        yield _Trial("Operations 10% shorter", "Every theatre time x 0.9", partial(_quicker, scenario))
    if any(profile.ward_hours for profile in scenario.profiles):
        yield _Trial(SHORTER_STAYS, "Every ward time x 0.9", partial(scale_stay, scenario, 90))


def _a_tenth_more(scenario: Scenario, at: int) -> int:
    """At least one space, within the most that the user allows."""
    options, spaces = scenario.options, scenario.units[at].spaces
    most = [
        options.max_theatres,
        options.max_icu_beds,
        *(each.max_beds for each in scenario.wards),
        *(each.max_spaces for each in scenario.resources),
    ][at]
    wanted = max(1, (spaces + 5) // 10)
    return wanted if most is None else max(0, min(wanted, most - spaces))


def _spaces_in_words(scenario: Scenario, added: Mapping[int, int]) -> tuple[str, str]:
    names, inputs = [], []
    for at, count in added.items():
        unit = scenario.units[at]
        more = counted(count, f"more {unit.space_noun}")
        names.append(more if at == THEATRES else f"{more} in {unit.label}")
        inputs.append(f"{unit.title} {unit.spaces + count:,}")
    return listed(names, len(names)), ", ".join(inputs)


def _with_spaces(scenario: Scenario, added: Mapping[int, int]) -> Scenario:
    spaces = [unit.spaces + added.get(at, 0) for at, unit in enumerate(scenario.units)]
    return edits.with_spaces(scenario, spaces)


def _quicker(scenario: Scenario) -> Scenario:
    def pathway(each: Pathway) -> Pathway:
        is_theatre = [scenario.unit_names.find_area(step.area) == THEATRES for step in each.steps]
        pairs = zip(each.steps, is_theatre, strict=True)
        return replace(each, steps=tuple(s._replace(hours=s.hours * (1 - _TENTH * it)) for s, it in pairs))

    def sub_type(each: SubType) -> SubType:
        hours = each.theatre_hours and each.theatre_hours * (1 - _TENTH)
        pathways = tuple(map(pathway, each.pathways))
        return replace(each, theatre_hours=None if pathways else hours, pathways=pathways)

    types = (replace(each, sub_types=tuple(map(sub_type, each.sub_types))) for each in scenario.types)
    return replace(scenario, types=tuple(types))
