"""A plan's patients spread over their ward options as evenly as those allow."""

from collections import defaultdict
from collections.abc import Mapping

from .plan import Plan
from .program import Program, Terms, scaled
from .solve import Solver, expected, failed_check

# A pool is the ward options, in order, that some sub types have in common.
Pool = tuple[int, ...]

_SLACK = 1e-9


def spread(plan: Plan, room: Mapping[int, float], *, planned_too: bool = True) -> Plan:
    """The fullest ward is as empty as it can be, then the next fullest, and so on.

    Fullness is a ward's hours over its `room`. No ward goes further beyond its usable hours than in `plan`.
    """
    scenario = plan.scenario
    planned, emergencies = (
        [list(counts) for counts in each] for each in (plan.placed, plan.emergencies_placed)
    )
    held = list(plan.used_hours)
    pools: dict[Pool, float] = defaultdict(float)
    movers = []
    for placed in (
        () if scenario.options.first_ward else (planned, emergencies) if planned_too else (emergencies,)
    ):
        for profile, counts in zip(scenario.profiles, placed, strict=True):
            is_held = any(
                count and not room[ward] for ward, count in zip(profile.wards, counts, strict=False)
            )
            pool = tuple(ward for ward in profile.wards if room[ward])
            if len(pool) > 1 and profile.bed_hours and sum(counts) and not is_held:
                pools[pool] += sum(counts) * profile.bed_hours
                movers.append((profile, counts, pool))
                for ward, count in zip(profile.wards, counts, strict=True):
                    held[ward] -= count * profile.bed_hours
    if not movers:
        return plan
    shares = _shares(plan, room, pools, held)
    for profile, counts, pool in movers:
        total = sum(counts) / sum(shares[pool].values())
        counts[:] = [total * shares[pool].get(ward, 0.0) for ward in profile.wards]
    return Plan(scenario, planned, emergencies)


def _shares(
    plan: Plan, room: Mapping[int, float], pools: Mapping[Pool, float], held: list[float]
) -> dict[Pool, dict[int, float]]:
    """Each pool's share for each of its wards. `held` has the hours in each ward that cannot move."""
    from .highs import Highs

    program, options = Program(), plan.scenario.options
    shares = {pool: {ward: program.variable(0.0, 1.0) for ward in pool} for pool in pools}
    fullness: dict[int, Terms] = defaultdict(dict)
    for pool, hours in pools.items():
        program.equal(dict.fromkeys(shares[pool].values(), 1.0), 1.0)
        for ward, share in shares[pool].items():
            fullness[ward][share] = hours / room[ward]
    # A ward keeps under the common level until its own is known; then its `lift` frees it from that.
    level, lifts, limits = program.variable(), {}, {}
    for ward, terms in fullness.items():
        most = max(plan.used_hours[ward], plan.scenario.units[ward].usable_hours) / room[ward] + _SLACK
        lifts[ward], limits[ward] = program.variable(0.0, 0.0), program.variable(most, most)
        program.at_most(terms | {level: -1.0, lifts[ward]: -1.0}, -held[ward] / room[ward])
        program.at_most(terms | {limits[ward]: -1.0}, -held[ward] / room[ward])
    highs, solver, unsettled = (
        Highs(program, {level: 1.0}, options.time_limit),
        Solver(options),
        set(fullness),
    )
    while unsettled:
        values = solver.values_in(highs.minimize())
        if values is None:
            raise failed_check()
        costs = highs.reduced_costs()
        for ward in [ward for ward in unsettled if costs[lifts[ward]] < -_SLACK] or list(unsettled):
            unsettled.remove(ward)
            own = min(values[level] * (1 + _SLACK) + _SLACK, program.high[limits[ward]])
            for variable, value in ((limits[ward], own), (lifts[ward], own)):
                highs.fix(variable, value)
                program.low[variable] = program.high[variable] = value
    # Of the ways to reach those levels, the one that keeps most in their earliest-listed wards.
    later = {shares[pool][ward]: rank * pools[pool] for pool in pools for rank, ward in enumerate(pool)}
    outcome = Highs(program, scaled(later, max(later.values())), options.time_limit).minimize()
    found = expected(solver.checked(program, later, outcome)).values
    return {pool: {ward: found[share] for ward, share in wards.items()} for pool, wards in shares.items()}
