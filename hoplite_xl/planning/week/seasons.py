"""A plan as the simulation takes it: with the calendar, each week has its own hospital and bookings."""

from dataclasses import replace
from functools import cache

import numpy

from ...chance.demand import Demand
from ...chance.lengths import Wholes
from ...chance.simulation.run import Trial
from ...changes.hospital import with_spaces
from ...changes.vocabulary import SPACES, Subject
from ...changes.weeks import Changes, weeks_of
from ...scenario import Scenario
from ...scenario.units import UnitId
from ...solving.loads import emergency_load, load_of
from ..as_things_are import AsThingsAre, as_things_are
from ..chosen import Chosen, chosen_plan
from ..targets import by_sub_mix, targets_of
from .demand import columns_of, demand_of


def usual_trial(chosen: Chosen) -> Trial:
    options = chosen.scenario.options
    return Trial(
        demand_of(chosen.scenario, chosen.by_sub_type), int(options.seed), int(options.simulated_weeks)
    )


def trial_of(chosen: Chosen) -> Trial:
    scenario, trial = chosen.scenario, usual_trial(chosen)
    if not (scenario.options.follow_calendar and scenario.calendar):
        return trial
    weeks = weeks_of(scenario)
    standing = weeks.lasting(trial.weeks)
    usual = chosen_plan(weeks.week(standing)) if standing else chosen

    @cache
    def demand_in(changes: Changes) -> Demand:
        if changes == standing:
            return demand_of(usual.scenario, usual.by_sub_type) if standing else trial.demand
        return demand_of(weeks.week(changes), _booked_in(weeks.week(changes), usual))

    by_week, last_year = (list(map(demand_in, own(trial.weeks))) for own in (weeks.by_week, weeks.last_year))
    return replace(trial, demand=demand_in(standing), by_week=by_week, last_year=last_year)


def _booked_in(week: Scenario, usual: Chosen) -> list[float]:
    """A closed ward cancels patients on the day, but a closed theatre or resource is not booked."""
    hospital = usual.scenario
    if usual.kind == "as-things-are":
        return AsThingsAre(week, as_things_are(hospital)).operable
    planned = wanted = [count / hospital.weeks for count in usual.by_sub_type]
    if usual.kind == "targets":
        wanted = list(targets_of(week).in_sub_types(week))
    elif [each.sub_type.mix for each in week.profiles] != [each.sub_type.mix for each in hospital.profiles]:
        wanted = by_sub_mix(week, week.by_type(planned))

    def part_that_fits(own: Scenario, patients: list[float], unit: UnitId) -> float:
        left = max(0.0, own.units[unit].usable_hours - emergency_load(own).get((unit,), 0.0)) / own.weeks
        return min(1.0, left / needed) if (needed := load_of(own, patients).get((unit,))) else 1.0

    # A plan that the theatres never hold is booked all the same, and is cut only as far as they are.
    parts = {
        unit.id: part_that_fits(week, wanted, unit.id) / usually
        for unit in week.units
        if not unit.has_beds and (usually := part_that_fits(hospital, planned, unit.id))
    }
    return [
        count * min([1.0, *(parts.get(unit, 1.0) for unit, hours in each.fixed_hours if hours)])
        for each, count in zip(week.profiles, wanted, strict=True)
    ]


def beds_that_follow(scenario: Scenario, trial: Trial) -> dict[int, Wholes]:
    """By the id of a week's demand: 0 for each column whose beds the calendar sets, whatever are added."""
    if not trial.by_week:
        return {}
    more = weeks_of(with_spaces(scenario, {unit.id: unit.spaces + 1 for unit in scenario.units.with_beds}))
    demands = trial.demand, *trial.by_week, *trial.last_year
    weeks = more.lasting(trial.weeks), *more.by_week(trial.weeks), *more.last_year(trial.weeks)
    columns, found = columns_of(scenario).items(), dict[int, Wholes]()
    for demand, changes in zip(demands, weeks, strict=True):
        is_set = [(Subject(SPACES, unit), demand.beds[at]) in changes for unit, at in columns]
        found.setdefault(id(demand), 1 - numpy.array([0, *is_set]))
    return found
