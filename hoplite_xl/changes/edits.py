"""The helpers of the paper's windows, which fill in mixes, sessions and targets."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ..scenario import PatientType, Scenario, SubType
from ..scenario.words import figure, listed

_Mixed = TypeVar("_Mixed", PatientType, SubType)


def mix_errors(scenario: Scenario) -> dict[str, float]:
    """How far each mix that is off lies from 100%, in percentage points, by the mix's name."""
    errors = {"the case mix": _error(scenario.types)}
    errors |= {f"the sub mix of {each.name}": _error(each.sub_types) for each in scenario.types}
    return {name: error for name, error in errors.items() if error}


def mix_errors_in_words(scenario: Scenario) -> str:
    """For instance "the case mix added up to 97% (an error of -3%)". Empty if every mix adds up."""
    errors = mix_errors(scenario).items()
    return listed(
        [f"{name} added up to {figure(100 + off, 4)}% (an error of {off:+.4g}%)" for name, off in errors]
    )


def fix_mix(scenario: Scenario) -> Scenario:
    """Rescale the case mix and each sub mix to 100%. A blank beside other shares becomes 0."""
    types = [replace(each, sub_types=_rescaled(each.sub_types)) for each in scenario.types]
    return replace(scenario, types=_rescaled(types))


def even_mix(scenario: Scenario) -> Scenario:
    """Give every patient type the same share of the case mix, unless it has only emergencies."""
    return _shared_evenly(scenario, "mix", 100)


def only_type(scenario: Scenario, name: str) -> Scenario:
    """Give one patient type 100% of the case mix, and the others none."""
    chosen = scenario.types[scenario.find_type(name)]
    types = tuple(replace(each, mix=100.0 if each is chosen else 0.0) for each in scenario.types)
    return replace(scenario, types=types)


def even_sessions(scenario: Scenario) -> Scenario:
    """Share the theatre sessions that emergencies leave equally among the types with planned patients."""
    return _shared_evenly(
        scenario, "sessions", max(0.0, scenario.total_sessions - scenario.emergency_sessions)
    )


def _shared_evenly(scenario: Scenario, key: str, total: float) -> Scenario:
    scenario.require_planned_patients()
    share: dict[str, Any] = {key: total / len(scenario.planned_types)}
    types = (each if each.has_only_emergencies else replace(each, **share) for each in scenario.types)
    return replace(scenario, types=tuple(types))


def with_sub_targets(scenario: Scenario, targets: Sequence[float]) -> Scenario:
    """Set every sub type's target."""
    remaining = iter(targets)
    return _map_sub_types(scenario, lambda sub: replace(sub, target=next(remaining)))


def with_type_targets(scenario: Scenario, targets: Mapping[int, float]) -> Scenario:
    """Set those of the types in these positions. Any that their sub types have keep their proportions."""
    types = list(scenario.types)
    for at, target in targets.items():
        total = math.fsum(sub.target or 0 for sub in types[at].sub_types)
        subs = (
            replace(sub, target=round(sub.target * target / total, 4) if total and sub.target else None)
            for sub in types[at].sub_types
        )
        types[at] = replace(types[at], target=target, sub_types=tuple(subs))
    return replace(scenario, types=tuple(types))


def _map_sub_types(scenario: Scenario, change: Callable[[SubType], SubType]) -> Scenario:
    types = (replace(each, sub_types=tuple(map(change, each.sub_types))) for each in scenario.types)
    return replace(scenario, types=tuple(types))


def _error(parts: Sequence[_Mixed]) -> float:
    given = [part.mix for part in parts if part.mix is not None and not part.has_only_emergencies]
    return round(math.fsum(given) - 100, 9) if given else 0.0


def _rescaled(parts: Sequence[_Mixed]) -> tuple[_Mixed, ...]:
    total = math.fsum(part.mix or 0 for part in parts)
    if not total:
        return tuple(parts)
    factor = 100 / total if _error(parts) else 1
    return tuple(
        part if part.has_only_emergencies else replace(part, mix=(part.mix or 0.0) * factor) for part in parts
    )
