"""The rule for emergencies that do not fit, in a search that adds or moves beds.

There the overflow depends on what the search chooses, so it is in the model.
"""

from collections.abc import Callable, Mapping

from ..scenario.units import UnitId, is_ward
from .loads import Load, Pool, added
from .model import HospitalModel
from .overflow import overflow_of
from .program import Terms, negated
from .solve import Solution


def serve_emergencies_first(model: HospitalModel) -> list[Solution] | None:
    """Hold the model to the fewest hours without a place, and then to the fewest as outliers.

    Returns those two solves, or None if the model has no answer.
    """
    outside = {pool: model.take_out(pool) for pool in model.emergency_load}
    outliers = _outliers(model, outside, model.program.at_most)
    found = []
    for cost in filter(None, (dict.fromkeys(outside.values(), 1.0) | negated(outliers), outliers)):
        if (solution := model.minimize(cost)) is None:
            return None
        model.hold_at_least(negated(cost), solution)
        found.append(solution)
    return found


def allow_outliers(model: HospitalModel, planned: Load) -> Terms:
    """Every emergency has a bed, and may be an outlier if its own wards hold none who could go elsewhere.

    It is for a search that only adds beds, in which no other ward than today's can overflow. Returns the
    outliers' hours.
    """
    program, today = model.program, overflow_of(model.scenario)
    pools = [pool for pool in model.emergency_load if is_ward(pool[0]) and today.full.issuperset(pool)]
    if not (pools and any(model.scenario.units.hosts.values())):
        return {}
    wards = dict.fromkeys(ward for pool in pools for ward in pool)
    overflows = {ward: program.variable(0.0, 1.0, whole=True) for ward in wards}
    outside = {pool: model.take_out(pool) for pool in pools}
    outliers = _outliers(model, outside, program.equal)
    for pool, hours in outside.items():
        for ward in pool:
            program.at_most({hours: 1.0, overflows[ward]: -model.emergency_load[pool]}, 0.0)
    _keep_others_out(model, overflows, planned)
    return outliers


def _outliers(
    model: HospitalModel, outside: Mapping[Pool, int], hold: Callable[[Terms, float], None]
) -> Terms:
    """The hours of outliers in each ward. `hold` ties them to those `outside` the wards of their group."""
    units, program, outliers = model.scenario.units, model.program, Terms()
    wanted: dict[str, Terms] = {}
    for pool, hours in outside.items():
        groups = sorted({units[ward].group for ward in pool if is_ward(ward)})
        parts = [program.variable() for _ in groups] if groups[1:] else [hours]
        if groups[1:]:
            program.equal(dict.fromkeys(parts, 1.0) | {hours: -1.0}, 0.0)
        for group, part in zip(groups, parts, strict=False):
            wanted.setdefault(group, {})[part] = -1.0
    for group, terms in wanted.items():
        hosted = {model.put_in(ward): 1.0 for ward in units.hosts[group]}
        hold(hosted | terms, 0.0)
        outliers |= hosted
    return outliers


def _keep_others_out(model: HospitalModel, overflows: dict[UnitId, int], planned: Load) -> None:
    for pool, hours in added(model.emergency_load, planned).items():
        for ward in (ward for ward in pool if ward in overflows):
            terms, constant = model.hours_in(pool, ward)
            terms[overflows[ward]] = hours
            if planned.get(pool) or not overflows.keys() >= set(pool):
                model.program.at_most(terms, hours - constant)
                continue
            for other in (other for other in pool if other != ward):
                model.program.at_most(terms | {overflows[other]: -hours}, hours - constant)
