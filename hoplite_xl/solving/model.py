"""The constraints that the models share.

Two steps keep a model small without changing its optimum. Sub types whose proportions are fixed
share one variable, which replaces equations (13) and (14). And sub types with the same ward
options pool their bed hours, as a stay is equally long in each of its wards.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ..scenario import InputError, Scenario
from ..scenario.units import THEATRES
from ..scenario.words import quoted
from .placement import place, require_room_for_emergencies
from .plan import Plan
from .program import TOLERANCE, Program, Terms, exceeds, scaled, value_of
from .solve import Solution, Solver, failed_check

# Sub types that rise and fall together: each one's position in `profiles`, and its share.
Cohort = Mapping[int, float]


def whole_case_mix(scenario: Scenario) -> list[Cohort]:
    """Equations (13) and (14): one cohort, so that only the total is free."""
    case_shares, pairs = scenario.case_shares, zip(scenario.profiles, scenario.sub_shares, strict=True)
    return [{index: case_shares[profile.type_index] * share for index, (profile, share) in enumerate(pairs)}]


def sub_mix_of(scenario: Scenario, type_index: int) -> Cohort:
    return dict(zip(scenario.profile_ranges[type_index], scenario.sub_shares_of(type_index), strict=True))


def each_type(scenario: Scenario) -> list[Cohort]:
    """Equation (13): a cohort for each type, which keeps its sub mix."""
    return [sub_mix_of(scenario, index) for index in range(len(scenario.types))]


def each_sub_type(scenario: Scenario) -> list[Cohort]:
    planned = {id(sub) for each in scenario.types for sub in each.planned_sub_types}
    return [{index: float(id(each.sub_type) in planned)} for index, each in enumerate(scenario.profiles)]


def minimums_of(scenario: Scenario) -> dict[int, float]:
    """By type. One that another type's maximum rules out only by the rounding of the case mix gives way."""
    minimums = {index: each.minimum for index, each in enumerate(scenario.types) if each.minimum}
    if not minimums or scenario.options.view != "patients" or not scenario.has_case_mix:
        return minimums
    shares = scenario.case_shares
    capped = [
        (t.maximum, share) for t, share in zip(scenario.types, shares, strict=True) if t.maximum and share
    ]
    decimals = next(
        (n for n in range(1, 9) if all(round(t.mix or 0, n) == (t.mix or 0) for t in scenario.types)), 9
    )
    rounding = 0.5 * 10**-decimals / 100
    total = min((most / share for most, share in capped), default=math.inf)
    unrounded = min((most / (share - rounding) for most, share in capped if share > rounding), default=total)
    for index, minimum in minimums.items():
        if shares[index] and shares[index] * total < minimum <= (shares[index] + rounding) * unrounded:
            minimums[index] = shares[index] * total
    return minimums


class HospitalModel:
    """Planned patients within the hours that emergencies leave. Variable n counts those of cohort n.

    Emergencies that do not fit are refused, unless the hospital `may_change` to make room for them.
    """

    def __init__(self, scenario: Scenario, cohorts: Iterable[Cohort], *, may_change: bool = False) -> None:
        if not may_change:
            require_room_for_emergencies(scenario)
        self.scenario = scenario
        self.program = Program()
        self.solver = Solver(scenario.options)
        self.patients: Terms = {}
        self.of_sub_type: dict[int, tuple[int, float]] = {}
        self.of_type: dict[int, Terms] = defaultdict(lambda: defaultdict(float))
        for cohort in cohorts:
            variable = self.program.variable(0.0, math.inf if any(cohort.values()) else 0.0)
            self.patients[variable] = math.fsum(cohort.values())
            for index, share in cohort.items():
                if share:
                    self.of_sub_type[index] = variable, share
                    self.of_type[scenario.profiles[index].type_index][variable] += share
        self._hours: dict[int, Terms] = defaultdict(lambda: defaultdict(float))
        self._emergency_hours: dict[int, float] = defaultdict(float)
        self._theatre_shares: list[tuple[Terms, float]] = []
        self._minimum_rows: list[int] = []
        self._use_fixed_units()
        self._use_wards()
        self._keep_within_hours()

    def _use_fixed_units(self) -> None:
        """The left of (10) and (12), and of (9) for further resources."""
        profiles = self.scenario.profiles
        for index, (variable, share) in self.of_sub_type.items():
            for unit, hours in profiles[index].fixed_hours:
                if hours:
                    self._hours[unit][variable] += share * hours
        for profile, count in zip(profiles, self.scenario.emergencies, strict=True):
            for unit, hours in profile.fixed_hours if count else ():
                self._emergency_hours[unit] += count * hours
        self._emergency_hours[THEATRES] = self.scenario.emergency_session_hours

    def _use_wards(self) -> None:
        """Equation (8), and the left of (11)."""
        profiles, options = self.scenario.profiles, 1 if self.scenario.options.first_ward else None
        pools: dict[tuple[int, ...], Terms] = defaultdict(lambda: defaultdict(float))
        for index, (variable, share) in self.of_sub_type.items():
            if hours := profiles[index].bed_hours:
                pools[tuple(sorted(profiles[index].wards[:options]))][variable] += share * hours
        emergencies: dict[tuple[int, ...], float] = defaultdict(float)
        for profile, count in zip(profiles, self.scenario.emergencies, strict=True):
            if count and profile.bed_hours:
                emergencies[tuple(sorted(profile.wards[:options]))] += count * profile.bed_hours
        for pool in dict.fromkeys([*pools, *emergencies]):
            (first, *others), demand = pool, pools[pool]
            self._emergency_hours[first] += emergencies[pool]
            # The pool's first ward takes whatever the others do not, which saves a variable.
            for variable, hours in demand.items():
                self._hours[first][variable] += hours
            for ward in others:
                elsewhere = self.program.variable()
                self._hours[first][elsewhere], self._hours[ward][elsewhere] = -1.0, 1.0
                demand[elsewhere] = -1.0
            if others:
                self.program.at_least(demand, -emergencies[pool])

    def _keep_within_hours(self) -> None:
        """Equations (9) to (12)."""
        for unit in dict.fromkeys(
            [*self._hours, *(at for at, hours in self._emergency_hours.items() if hours)]
        ):
            self.program.at_most(self._hours[unit], self._hours_left(unit))

    def _hours_left(self, unit: int) -> float:
        usable, taken = self.scenario.units[unit].usable_hours, self._emergency_hours[unit]
        return usable - taken if exceeds(taken, usable) else max(0.0, usable - taken)

    @property
    def used_units(self) -> list[int]:
        return sorted(self._hours)

    def weighted(self, by_sub_type: Sequence[float], among: Iterable[int]) -> Terms:
        """The sum over these sub types of their patients times a value of each."""
        terms: Terms = defaultdict(float)
        for index in among:
            if index in self.of_sub_type and by_sub_type[index]:
                variable, share = self.of_sub_type[index]
                terms[variable] += share * by_sub_type[index]
        return dict(terms)

    @property
    def revenue(self) -> Terms:
        revenues = [profile.sub_type.revenue or 0.0 for profile in self.scenario.profiles]
        return self.weighted(revenues, self.of_sub_type)

    def theatre_hours_by_type(self) -> list[Terms]:
        hours = [profile.theatre_hours for profile in self.scenario.profiles]
        return [self.weighted(hours, indices) for indices in self.scenario.profile_ranges]

    def share_theatre_time(self) -> None:
        """Equation (16): the case mix divides the theatres' hours that emergencies leave."""
        for hours, share in zip(self.theatre_hours_by_type(), self.scenario.case_shares, strict=True):
            if hours:
                self._theatre_shares.append((hours, share))
                self.program.at_most(hours, share * self._hours_left(THEATRES))

    def keep_minimums(self, but: int | None = None) -> None:
        for index, minimum in minimums_of(self.scenario).items():
            if index != but:
                self._minimum_rows.append(len(self.program.rows))
                self.program.at_least(self.of_type[index], minimum)

    def ease_minimums(self) -> None:
        """A minimum that is missed only by rounding, such as one copied from a result, counts as met."""
        for at in self._minimum_rows:
            row = self.program.rows[at]
            self.program.rows[at] = row._replace(low=row.low - 2 * TOLERANCE * (1 + row.low))

    def keep_maximums(self, but: int | None = None) -> None:
        for index, each in enumerate(self.scenario.types):
            if each.maximum is not None and index != but:
                self.program.at_most(self.of_type[index], each.maximum)

    def add_spaces(self, unit: int, low: float = 0.0, high: float = math.inf, *, whole: bool = False) -> int:
        """A variable for theatres, beds or spaces beyond those that the unit has."""
        added = self.program.variable(low, high, whole=whole)
        hours = self.scenario.units[unit].usable_hours_per_space
        if hours and unit in self._hours:
            self._hours[unit][added] = -hours
            for terms, share in self._theatre_shares if unit == THEATRES else ():
                terms[added] = -hours * share
        return added

    def allow_shortage(self) -> dict[int, int]:
        """For each unit, a variable for the hours that it lacks."""
        lacking = {unit: self.program.variable() for unit in self._hours}
        for unit, variable in lacking.items():
            self._hours[unit][variable] = -1.0
        return lacking

    def require_limits(self, *, maximums: bool) -> None:
        """Refuse to count patients who take no time anywhere: there could be any number of them."""
        scenario = self.scenario
        limited = {variable for hours in self._hours.values() for variable in hours}
        for index, terms in self.of_type.items():
            if maximums and scenario.types[index].maximum is not None:
                limited.update(terms)
        for index, (variable, _) in self.of_sub_type.items():
            if variable not in limited:
                profile = scenario.profiles[index]
                key = ("sub_type", profile.type_index, profile.sub_index, "ward_hours")
                message = (
                    f"{quoted(profile.sub_type.name)} takes no time in any theatre, ICU or ward, so nothing "
                    "limits its patients. Type its hours."
                )
                raise InputError(scenario.problems([(key, message)]), scenario.origin.source)

    def maximize(self, gain: Terms) -> Solution | None:
        return self.solver.maximize(self.program, gain)

    def minimize(self, cost: Terms) -> Solution | None:
        return self.solver.minimize(self.program, cost)

    def hold_at_least(self, gain: Terms, solution: Solution) -> None:
        """Keep what one solve won while the next breaks its ties. An exact hold could round to infeasible."""
        best = value_of(gain, solution.values)
        # Scaled, so that the solver's own tolerance is relative too.
        scale = max(map(abs, gain.values()), default=0.0) or 1.0
        # A search among whole numbers needs more room than its own tolerance, or it finds nothing.
        room = 1e-7 if self.program.whole else 1e-9
        self.program.at_least(scaled(gain, scale), (best - room * abs(best)) / scale - room)

    def patients_in(self, solution: Solution) -> list[float]:
        patients = [0.0] * len(self.scenario.profiles)
        for index, (variable, share) in self.of_sub_type.items():
            patients[index] = solution.values[variable] * share
        return patients

    def plan(self, solution: Solution) -> Plan:
        return checked_plan(self.scenario, self.patients_in(solution))


def checked_plan(scenario: Scenario, patients: Sequence[float]) -> Plan:
    """These patients in their wards, checked once more against the scenario itself."""
    plan = place(scenario, patients)
    if plan.short_hours:
        raise failed_check()
    return plan
