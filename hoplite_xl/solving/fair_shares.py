"""As many of the wanted patients as fit, with any shortfall shared in proportion."""

from collections.abc import Sequence

from ..scenario import Scenario
from .model import Cohort, HospitalModel
from .program import TOLERANCE
from .solve import failed_check

_SLACK = 1e-9


def just_under(patients: Sequence[float]) -> Cohort:
    """Patients who filled one model to the brim, so that they surely fit in the next."""
    return {index: count * (1 - TOLERANCE) for index, count in enumerate(patients)}


def fair_shares(scenario: Scenario, wanted: Sequence[float], others: Sequence[float] = ()) -> list[float]:
    """Patients by sub type. The least share that any gets is as large as it can be, then the next least.

    So a closed ward stops only those who need it, and quick cases never push out long ones. The emergencies
    and the `others`, who are treated in full, must fit.
    """
    from .highs import Highs

    cohorts = [{index: count} for index, count in enumerate(wanted) if count > 0]
    if not cohorts:
        return [0.0] * len(wanted)
    model = HospitalModel(scenario, [*cohorts, just_under(others)], may_change=True)
    program = model.program
    program.low[len(cohorts)] = program.high[len(cohorts)] = 1.0
    # A share keeps above the common level until its own is known; then its `lift` frees it from that.
    level, lifts = program.variable(0.0, 1.0), {}
    for share in range(len(cohorts)):
        program.high[share], lifts[share] = 1.0, program.variable(0.0, 0.0)
        program.at_least({share: 1.0, level: -1.0, lifts[share]: 1.0}, 0.0)
    highs, shares = Highs(program, {level: -1.0}, scenario.options.time_limit), [1.0] * len(cohorts)
    while lifts:
        values = model.solver.values_in(highs.minimize())
        if values is None or not highs.matrix.admits(values):
            raise failed_check()
        if values[level] > 1 - TOLERANCE:
            break
        costs = highs.reduced_costs()
        for share in [share for share, lift in lifts.items() if costs[lift] < -_SLACK] or list(lifts):
            shares[share] = values[level] * (1 - _SLACK) if values[level] > TOLERANCE else 0.0
            highs.fix(share, shares[share])
            highs.fix(lifts.pop(share), 1.0)
    found = iter(shares)
    return [count * next(found) if count > 0 else 0.0 for count in wanted]
