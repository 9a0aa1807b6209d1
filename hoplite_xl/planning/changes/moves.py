"""What there is, shared out anew: beds among wards, sessions among types, or patients among types."""

import math
from typing import NamedTuple

from ...changes.hospital import with_spaces
from ...placement.plan import Plan
from ...placement.shortage import emergency_shortage
from ...scenario import ImpossibleError, Scenario
from ...scenario.errors import EmergenciesDoNotFit
from ...scenario.units import Unit, UnitId
from ...scenario.words import at_most, counted, figure, quoted
from ...solving.model import HospitalModel, sub_mix_of
from ...solving.program import TOLERANCE, exceeds, value_of
from ...solving.solve import expected, failed_check
from ..best_fit import BestFit, FitModel
from ..capacity import Most, bound_of, capacity_model, checked_patients, most_planned
from ..day_units import day_units
from ..feasibility import sessions_for
from .search import Search, capacity_after, most_with_changes, tie_broken


def moved_beds(scenario: Scenario) -> tuple[Most, Search]:
    """The capacity after the fewest moves that treat most, within each ward's fewest and most beds."""
    model, wards = capacity_model(scenario, may_change=True), scenario.units.wards
    program, all_beds = model.program, sum(ward.spaces for ward in wards)
    changes, arrivals = {}, {}
    for ward in wards:
        most = all_beds if ward.most is None else min(ward.most, all_beds)
        changes[ward] = model.add_spaces(ward.id, ward.fewest - ward.spaces, most - ward.spaces, whole=True)
        arrivals[arriving := program.variable(whole=True)] = 1.0
        program.at_least({arriving: 1.0, changes[ward]: -1.0}, 0.0)
    program.equal(dict.fromkeys(changes.values(), 1.0), 0.0)
    if scenario.options.max_moves is not None:
        program.at_most(arrivals, scenario.options.max_moves)
    if (solution := most_with_changes(model)) is None:
        raise ImpossibleError(_why_impossible(scenario))
    solution = tie_broken(model, arrivals, solution)
    spaces = {ward.id: ward.spaces + int(solution.values[change]) for ward, change in changes.items()}
    try:
        after = capacity_after(with_spaces(scenario, spaces).keeping_answers(), solution)
    except EmergenciesDoNotFit:
        raise EmergenciesDoNotFit(
            "No moves of beds make room for the emergencies and a planned patient: for the emergencies alone "
            f"the hospital lacks {emergency_shortage(scenario)}. Allow more beds to move, or ask Expansion."
        ) from None
    if (safer := _from_the_emptiest(scenario, after.plan)) != spaces:
        after = capacity_after(with_spaces(scenario, safer).keeping_answers(), solution)
    return after, Search.of(model, solution)


def _from_the_emptiest(before: Scenario, plan: Plan) -> dict[UnitId, int]:
    """The plan's beds, with those that move taken one at a time from the ward that will miss them least.

    The solver takes them from any ward that has room on average. The plan's patients still fit as they lie.
    """
    spaces = {ward.id: ward.spaces for ward in plan.scenario.units.wards}
    givers = [ward for ward in before.units.wards if spaces[ward.id] <= ward.spaces]
    found, trolleys = dict(spaces), day_units(before)
    spaces |= {ward.id: min(ward.spaces, ward.spaces if ward.most is None else ward.most) for ward in givers}

    def can_give(ward: Unit) -> bool:
        left = spaces[ward.id] - 1
        fits = left >= ward.fewest and not exceeds(
            plan.used_hours[ward.id], left * ward.usable_hours_per_space
        )
        return fits or left >= found[ward.id]

    def ease(ward: Unit) -> tuple[bool, float, str]:
        """The beds to spare count in standard deviations of a Poisson census."""
        load = plan.used_hours[ward.id] / (ward.hours_per_space or 1)
        return (
            ward.id not in trolleys,
            round((spaces[ward.id] - 1 - load) / max(1, load) ** 0.5, 6),
            ward.name,
        )

    for _ in range(sum(spaces.values()) - sum(found.values())):
        spaces[max(filter(can_give, givers), key=ease).id] -= 1
    return spaces


def _why_impossible(scenario: Scenario) -> str:
    wards = scenario.units.wards
    beds, floors = sum(w.spaces for w in wards), sum(w.fewest for w in wards)
    ceilings = sum(math.inf if w.most is None else w.most for w in wards)
    if floors > beds:
        return f"The wards' fewest beds add up to {floors}, but there are only {beds}. Lower some."
    if ceilings < beds:
        return f"The wards' most beds add up to {figure(ceilings)}, but there are {beds}. Raise some."
    forced = max(
        sum(max(0, w.fewest - w.spaces) for w in wards),
        sum(max(0, w.spaces - w.most) for w in wards if w.most is not None),
    )
    if scenario.options.max_moves is not None and forced > scenario.options.max_moves:
        return (
            f"The wards' fewest and most beds alone need {counted(forced, 'move')}. Allow more beds to move."
        )
    if scenario.options.max_moves is not None or floors or ceilings < math.inf:
        return "No moves of beds meet the types' minimums. Lower the minimums, or allow more beds to move."
    try:
        most_planned(scenario)
    except ImpossibleError as error:
        return f"No moves of beds meet the types' minimums. As the beds are, {error.problems[0].message}"
    return "No moves of beds meet the types' minimums. Lower the minimums."


def shared_sessions(scenario: Scenario) -> tuple[BestFit, tuple[int, ...], Search]:
    """A best fit in which each type has whole theatre sessions of its own, and those by type."""
    model, sessions = FitModel(scenario), {}
    for hours in filter(None, model.theatre_hours_by_type()):
        sessions[given := model.program.variable(whole=True)] = 1.0
        model.program.at_most({**hours, given: -scenario.usable_session_hours}, 0.0)
    available = max(0, math.floor(scenario.total_sessions - scenario.emergency_sessions + TOLERANCE))
    model.program.at_most(sessions, available)
    solution = expected(model.maximize(model.closeness))
    fit = model.fit_in(solution, solution)
    # The solver may hand out sessions that go unused; only those that are needed are shown.
    exact = sessions_for(scenario, fit.by_sub_type)
    needed = tuple(max(0, math.ceil(count * (1 - TOLERANCE) - TOLERANCE)) for count in exact)
    if sum(needed) > available or exceeds(value_of(sessions, solution.values), available):
        raise failed_check()
    return fit, needed, Search.of(model, solution)


class Adjusted(NamedTuple):
    """`others_percent` is the change in every other type; None if they had no patients."""

    before: Most
    by_sub_type: list[float]
    others_percent: float | None
    solver_notes: tuple[str, ...]


def adjusted(scenario: Scenario, index: int, by: float) -> Adjusted:
    """From capacity, one type changes by so many patients, and all the others by one factor."""
    before, name = most_planned(scenario), quoted(scenario.types[index].name)
    now = scenario.by_type(before.by_sub_type)[index]
    if exceeds(0, forced := now + by):
        raise ImpossibleError(
            f"{name} has only {at_most(now)} patients at capacity. Take away no more than that."
        )
    others = {at: n for at, n in enumerate(before.by_sub_type) if at not in scenario.profile_ranges[index]}
    others_before = math.fsum(others.values())
    shares = {at: count / (others_before or 1) for at, count in others.items()}
    model = HospitalModel(scenario, [sub_mix_of(scenario, index), shares])
    model.keep_maximums(but=index)
    for eased in (False, True):  # it may miss only by rounding
        model.keep_minimums(but=index, eased=eased)
        model.program.fix(0, max(forced - 2 * TOLERANCE * (1 + forced) * eased, 0.0))
        if solution := model.maximize({1: model.patients[1]}):
            change = 100 * (solution.objective / others_before - 1) if others_before else None
            notes = (*before.solver_notes, *model.solver.notes)
            return Adjusted(before, checked_patients(model, solution), change, notes)
    if not exceeds(forced, most := bound_of(scenario, index).planned):
        raise ImpossibleError("The other types would fall below their minimums. Add fewer, or lower those.")
    raise ImpossibleError(
        f"Even with the hospital to itself, {name} reaches only {at_most(most)} patients. "
        f"Add at most {at_most(most - now)}."
    )
