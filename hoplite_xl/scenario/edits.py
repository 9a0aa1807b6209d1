"""The helpers of the paper's windows, and other edits. Each returns a new scenario."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from .model import Scenario
from .parts import PatientType, SubType
from .units import ICU, THEATRES, UnitId, resource_id, ward_id
from .words import figure, listed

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


def with_spaces(scenario: Scenario, spaces: Mapping[UnitId, int]) -> Scenario:
    """Set the theatres, beds or spaces of these units."""
    return _with_each(scenario, spaces, "theatres", "icu_beds", "beds", "spaces")


def with_ceiling(scenario: Scenario, name: str, percent: float) -> Scenario:
    """Set the occupancy ceiling of the theatres, the ICU, one ward or one further resource."""
    ceilings = {scenario.unit_names.find(name): percent}
    return _with_each(scenario, ceilings, "theatre_occupancy", "icu_occupancy", "occupancy", "occupancy")


def larger(scenario: Scenario, added: Mapping[UnitId, float]) -> Scenario:
    """With so many spaces more, for the models alone: its inputs stay as they are."""
    units = scenario.units
    return scenario.with_units(units.with_spaces({u: int(units[u].spaces + n) for u, n in added.items()}))


def _with_each(
    scenario: Scenario, values: Mapping[UnitId, Any], theatres: str, icu: str, ward: str, resource: str
) -> Scenario:
    """The last four name the input that holds the value for each kind of unit."""

    def changed(part: Any, unit: UnitId, key: str) -> Any:
        return replace(part, **{key: values[unit]}) if unit in values else part

    return replace(
        scenario,
        wards=tuple(changed(each, ward_id(each.name), ward) for each in scenario.wards),
        resources=tuple(changed(each, resource_id(each.name), resource) for each in scenario.resources),
        **{key: values[unit] for unit, key in ((THEATRES, theatres), (ICU, icu)) if unit in values},
    )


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
