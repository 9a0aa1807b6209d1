"""As much of what is wanted as fits, with any shortfall shared in proportion."""

from collections.abc import Sequence
from typing import NamedTuple

from ..scenario import Scenario
from .loads import Load, added
from .model import HospitalModel
from .overflow import fits
from .program import TOLERANCE
from .solve import failed_check

_SLACK = 1e-9


class Claim(NamedTuple):
    """Hours that are wanted, of which the share `least` is known to fit.

    `weight` makes a shortfall dearer.
    """

    load: Load
    least: float = 0.0
    weight: float = 1.0


def fair_shares(scenario: Scenario, claims: Sequence[Claim]) -> list[float]:
    """Each one's share, from 0 to 1. The greatest weighted shortfall is as small as can be, then the next.

    So a closed ward stops only those who need it, and quick cases never push out long ones.
    """
    if all(each.least >= 1 for each in claims) or fits(scenario, added(*(each.load for each in claims))):
        return [1.0] * len(claims)
    # What filled one model to the brim may fit the next only if it is a little less.
    for slack in (_SLACK, 2 * TOLERANCE):
        if found := _shared(scenario, claims, slack):
            return found
    raise failed_check()


def _shared(scenario: Scenario, claims: Sequence[Claim], slack: float) -> list[float] | None:
    from .highs import Highs

    model, shares = HospitalModel(scenario, (), [each.load for each in claims]), [1.0] * len(claims)
    program, lightest = model.program, min(each.weight for each in claims)
    # A share keeps to the common level until its own is known; then its `lift` frees it from that.
    level, lifts = program.variable(), {}
    for share, claim in zip(model.held, claims, strict=True):
        program.keep_above(share, min(claim.least, 1.0) * (1 - slack))
        program.keep_below(share, 1.0)
        if claim.least < 1:
            lifts[share] = program.variable(0.0, 0.0)
            program.at_least({share: 1.0, level: lightest / claim.weight, lifts[share]: 1.0}, 1.0)
    highs = Highs(program, {level: 1.0}, scenario.options.time_limit)
    while lifts:
        values = model.solver.values_in(highs.minimize())
        if values is None or not highs.matrix.admits(values):
            return None
        if values[level] < TOLERANCE:
            break
        costs = highs.reduced_costs()
        for share in [share for share, lift in lifts.items() if costs[lift] < -_SLACK] or list(lifts):
            found = values[share] * (1 - _SLACK) if values[share] > TOLERANCE else 0.0
            shares[share] = max(found, claims[share].least)
            highs.fix(share, max(found, program.low[share]))
            highs.fix(lifts.pop(share), 1.0)
    return shares
