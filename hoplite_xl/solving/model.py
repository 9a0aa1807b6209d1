"""The constraints that the models share.

Two steps keep a model small without changing its optimum. Sub types whose proportions are fixed
share one variable, which replaces equations (13) and (14). And sub types with the same ward
options pool their bed hours, as a stay is equally long in each of its wards.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ..scenario import InputError, Scenario
from ..scenario.units import THEATRES, UnitId
from ..scenario.words import quoted
from .loads import Load, Pool, emergency_load, loads_of
from .overflow import overflow_of, room_of, usable_hours
from .program import TOLERANCE, Program, Terms, exceeds, scaled, value_of
from .sharing import Shares
from .solve import Solution, Solver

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

    `holds` are hours that count no patients. Each is multiplied by a variable of its own, in `held`.
    If the hospital `may_change`, its emergencies are in the model in full, and room must be made for them.
    """

    def __init__(
        self,
        scenario: Scenario,
        cohorts: Iterable[Cohort],
        holds: Iterable[Load] = (),
        *,
        may_change: bool = False,
    ) -> None:
        self.scenario = scenario
        self.program = Program()
        self.solver = Solver(scenario.options)
        self.patients: Terms = {}
        self.of_sub_type: dict[int, tuple[int, float]] = {}
        self.of_type: dict[int, Terms] = defaultdict(lambda: defaultdict(float))
        cohorts, holds = list(cohorts), list(holds)
        for cohort in cohorts:
            variable = self.program.variable(0.0, math.inf if any(cohort.values()) else 0.0)
            self.patients[variable] = math.fsum(cohort.values())
            for index, share in cohort.items():
                if share:
                    self.of_sub_type[index] = variable, share
                    self.of_type[scenario.profiles[index].type_index][variable] += share
        self.held = [self.program.variable() for _ in holds]
        self.loads = [*loads_of(scenario, cohorts), *holds]
        self.emergency_load = emergency_load(scenario) if may_change else overflow_of(scenario).load
        self._room = usable_hours(scenario) if may_change else room_of(scenario)
        self._hours_left: dict[UnitId, float] = {}
        self._theatre_shares: dict[int, float] = {}
        # For each pool of several wards, a variable for its hours in each but the first.
        self._elsewhere: dict[Pool, dict[UnitId, int]] = {}
        self._in_first: dict[Pool, Terms] = {pool: {} for pool in self.emergency_load}
        self._keep_within_hours(may_change)

    def _keep_within_hours(self, may_change: bool) -> None:
        """Equations (8) to (12)."""
        for variable, load in enumerate(self.loads):
            for pool, hours in load.items():
                self._in_first.setdefault(pool, {})[variable] = hours
        used: dict[UnitId, Terms] = defaultdict(lambda: defaultdict(float))
        taken: dict[UnitId, float] = defaultdict(float)
        for pool, demand in self._in_first.items():
            # The pool's first ward takes whatever the others do not, which saves a variable.
            first, emergencies = used[pool[0]], self.emergency_load.get(pool, 0.0)
            taken[pool[0]] += emergencies
            for variable, hours in demand.items():
                first[variable] += hours
            if pool[1:]:
                self._elsewhere[pool] = {ward: self.program.variable() for ward in pool[1:]}
                for ward, variable in self._elsewhere[pool].items():
                    first[variable], used[ward][variable], demand[variable] = -1.0, 1.0, -1.0
                self.program.at_least(demand, -emergencies, ("pool", pool))
        for host in self.scenario.units.wards if may_change else ():
            if host.takes_outliers:
                used.setdefault(host.id, {})
        for unit, terms in used.items():
            left = self._room[unit] - taken[unit]
            self._hours_left[unit] = left if exceeds(taken[unit], self._room[unit]) else max(0.0, left)
            self.program.at_most(terms, self._hours_left[unit], ("hours", unit))

    @property
    def used_units(self) -> list[UnitId]:
        return self.scenario.units.in_order(self._hours_left)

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
        pairs = zip(self.theatre_hours_by_type(), self.scenario.case_shares, strict=True)
        for index, (hours, share) in enumerate(pairs):
            if hours:
                self._theatre_shares[index] = share
                self.program.at_most(hours, share * self._hours_left[THEATRES], ("theatre share", index))

    def keep_minimums(self, but: int | None = None, *, eased: bool = False) -> None:
        """If `eased`, one that is missed only by rounding, as a copied result may be, counts as met."""
        for index, minimum in minimums_of(self.scenario).items():
            if index != but:
                least = minimum - 2 * TOLERANCE * (1 + minimum) * eased
                self.program.at_least(self.of_type[index], least, ("minimum", index))

    def drop_minimums(self) -> None:
        for index in minimums_of(self.scenario):
            self.program.remove(("minimum", index))

    def keep_maximums(self, but: int | None = None) -> None:
        for index, each in enumerate(self.scenario.types):
            if each.maximum is not None and index != but:
                self.program.at_most(self.of_type[index], each.maximum)

    def give_hours(self, unit: UnitId, variable: int, hours: float) -> None:
        """The unit has so many hours more for each one of the variable."""
        if hours and unit in self._hours_left:
            self.program.add_term(("hours", unit), variable, -hours)
            for index, share in self._theatre_shares.items() if unit == THEATRES else ():
                self.program.add_term(("theatre share", index), variable, -hours * share)

    def add_spaces(
        self, unit: UnitId, low: float = 0.0, high: float = math.inf, *, whole: bool = False
    ) -> int:
        """A variable for theatres, beds or spaces beyond those that the unit has."""
        added = self.program.variable(low, high, whole=whole)
        self.give_hours(unit, added, self.scenario.units[unit].usable_hours_per_space)
        return added

    def take_out(self, pool: Pool) -> int:
        """A variable for the hours of a pool's emergencies that are spent in none of its units."""
        hours = self.program.variable(0.0, self.emergency_load[pool])
        self.give_hours(pool[0], hours, 1.0)
        self._in_first[pool][hours] = -1.0
        self.program.at_least(self._in_first[pool], -self.emergency_load[pool], ("pool", pool))
        return hours

    def hours_in(self, pool: Pool, ward: UnitId) -> tuple[Terms, float]:
        """As terms and a constant."""
        if ward == pool[0]:
            return dict(self._in_first[pool]), self.emergency_load.get(pool, 0.0)
        return {self._elsewhere[pool][ward]: 1.0}, 0.0

    def put_in(self, ward: UnitId) -> int:
        """A variable for hours that a ward has to find for outliers."""
        hours = self.program.variable()
        self.give_hours(ward, hours, -1.0)
        return hours

    def require_limits(self, *, maximums: bool) -> None:
        """Refuse to count patients who take no time anywhere: there could be any number of them."""
        scenario = self.scenario
        limited = {variable for variable, load in enumerate(self.loads) if load}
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

    def hold_at_least(self, gain: Terms, solution: Solution, name: str | None = None) -> None:
        """Keep what one solve won while the next breaks its ties. An exact hold could round to infeasible."""
        best = value_of(gain, solution.values)
        # Scaled, so that the solver's own tolerance is relative too.
        scale = max(map(abs, gain.values()), default=0.0) or 1.0
        # A search among whole numbers needs more room than its own tolerance, or it finds nothing.
        room = 1e-7 if self.program.whole else 1e-9
        self.program.at_least(scaled(gain, scale), (best - room * abs(best)) / scale - room, name)

    def patients_in(self, solution: Solution) -> list[float]:
        patients = [0.0] * len(self.scenario.profiles)
        for index, (variable, share) in self.of_sub_type.items():
            patients[index] = solution.values[variable] * share
        return patients

    def shares_in(self, values: Sequence[float]) -> Shares:
        """Where a solve put the hours that have a choice."""
        found = {}
        for pool, elsewhere in self._elsewhere.items():
            hours = {ward: values[variable] for ward, variable in elsewhere.items()}
            hours[pool[0]] = value_of(self._in_first[pool], values) + self.emergency_load.get(pool, 0.0)
            total = sum(each for each in hours.values() if each > 0)
            found[pool] = {ward: each / total for ward, each in hours.items() if each > 0}
        return found

    def load_in(self, values: Sequence[float]) -> Load:
        total: Load = defaultdict(float)
        for load, count in zip(self.loads, values, strict=False):
            for pool, hours in load.items():
                total[pool] += count * hours
        return total
