"""The rule for emergencies that do not fit, in a search that adds or moves beds.

There the overflow depends on what the search chooses, so it is in the model.
"""

from collections.abc import Iterable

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
    outliers = _outliers(model, model.emergency_load)
    outside = {pool: model.take_out(pool) for pool in model.emergency_load}
    of_wards = {hours: -1.0 for pool, hours in outside.items() if is_ward(pool[0])}
    model.program.at_most(outliers | of_wards, 0.0)
    found = []
    for cost in filter(None, (dict.fromkeys(outside.values(), 1.0) | negated(outliers), outliers)):
        if (solution := model.minimize(cost)) is None:
            return None
        model.hold_at_least(negated(cost), solution)
        found.append(solution)
    return found


def allow_outliers(model: HospitalModel, planned: Load) -> None:
    """Every emergency has a bed, and may be an outlier if its own wards hold none who could go elsewhere.

    It is for a search that only adds beds, in which no other ward than today's can overflow.
    """
    program, today = model.program, overflow_of(model.scenario)
    pools = [pool for pool in model.emergency_load if is_ward(pool[0]) and today.full.issuperset(pool)]
    outliers = _outliers(model, pools)
    if not outliers:
        return
    wards = dict.fromkeys(ward for pool in pools for ward in pool)
    overflows = {ward: program.variable(0.0, 1.0, whole=True) for ward in wards}
    outside = {pool: model.take_out(pool) for pool in pools}
    program.equal(outliers | dict.fromkeys(outside.values(), -1.0), 0.0)
    for pool, hours in outside.items():
        for ward in pool:
            program.at_most({hours: 1.0, overflows[ward]: -model.emergency_load[pool]}, 0.0)
    _keep_others_out(model, overflows, planned)


def _outliers(model: HospitalModel, pools: Iterable[Pool]) -> Terms:
    hosts = [unit.id for unit in model.scenario.units if unit.takes_outliers]
    return {model.put_in(ward): 1.0 for ward in hosts} if any(is_ward(pool[0]) for pool in pools) else {}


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
