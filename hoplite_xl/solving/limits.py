"""What one more theatre or bed would add, found by solving again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..changes.hospital import larger
from ..scenario import Scenario
from ..scenario.units import THEATRES, UnitId
from .model import HospitalModel
from .overflow import beside_emergencies, overflow_of
from .program import Terms, negated, scale_of, scaled, value_of
from .solve import expected, failed_check

_NO_GAIN = 1e-7
# For fewer wards than this, solving for each is quicker than sharing out their hours.
_MANY_WARDS = 12

# The same model for another hospital, and what it maximizes.
Build = Callable[[Scenario], tuple[HospitalModel, Terms]]


@dataclass(frozen=True)
class Limits:
    """`gains` has the units where one more space helps. Failing any, `together` has a set that does."""

    best: float
    gains: dict[UnitId, float] = field(default_factory=dict)
    together: tuple[UnitId, ...] = ()
    joint_gain: float = 0.0

    @cached_property
    def units(self) -> list[UnitId]:
        """The limiting units, the greatest gain first."""
        return sorted(self.gains, key=lambda unit: -round(self.gains[unit], 6)) or list(self.together)


class _WhatIf:
    """For the units that emergencies do not fill, where a space more changes nothing for the overflow."""

    def __init__(self, model: HospitalModel, gain: Terms) -> None:
        from .highs import Highs

        self._model, self._gain, self._scale = model, gain, scale_of(gain)
        full = overflow_of(model.scenario).full
        self._added = {
            unit: model.add_spaces(unit, 0.0, 0.0) for unit in model.used_units if unit not in full
        }
        cost, seconds = scaled(negated(gain), self._scale), model.scenario.options.time_limit
        self._highs = Highs(replace(model.program, whole=set()), cost, seconds)
        self._larger: set[UnitId] = set()
        self._values: Sequence[float] = ()

    def best_with(self, larger: set[UnitId]) -> float:
        """The optimum with one more space in each of these units."""
        for unit in larger ^ self._larger:
            self._highs.fix(self._added[unit], float(unit in larger))
        self._larger = set(larger)
        values = self._model.solver.values_in(self._highs.minimize())
        if values is None or not self._highs.matrix.admits(values):
            raise failed_check()
        self._values = values
        return max(0.0, value_of(self._gain, values))

    def slopes(self) -> dict[UnitId, float]:
        """A dual value can overstate a gain but never understate it, so a unit without one cannot gain."""
        costs = self._highs.reduced_costs()
        return {u: -costs[at] * self._scale for u, at in self._added.items() if costs[at] < -_NO_GAIN / 100}

    def best_with_each(self, best: float) -> dict[UnitId, float]:
        """Wards that share patients mostly gain alike, so one solve can stand for many."""
        bounds = {unit: best + slope for unit, slope in self.slopes().items()}
        found: dict[UnitId, float] = {}
        for unit in bounds:
            if unit in found:
                continue
            found[unit] = value = self.best_with({unit})
            if unit != THEATRES and len(bounds) - len(found) >= _MANY_WARDS:
                slopes, close = self.slopes(), _NO_GAIN / 100 * (1 + value)
                without = value - slopes.get(unit, 0.0)
                others = (each for each in bounds if each not in found and each != THEATRES)
                alike = [
                    each
                    for each in others
                    if abs(min(bounds[each], without + slopes.get(each, 0)) - value) <= close
                ]
                if len(alike) >= _MANY_WARDS:
                    found |= dict.fromkeys(self._as_good(unit, alike), value)
        return {unit: found[unit] for unit in bounds}

    def _as_good(self, solved: UnitId, others: Sequence[UnitId]) -> list[UnitId]:
        """The units whose space more would also make room for the patients of the last solve."""
        scenario = self._model.scenario
        sharing = beside_emergencies(
            scenario, self._model.load_in(self._values), self._model.shares_in(self._values)
        )
        usual = {unit: hours * (1 + _NO_GAIN / 100) for unit, hours in sharing.room.items()}
        sharing.room, larger, found, misses = dict(usual), solved, [], 0
        for unit in others:
            sharing.room[larger], larger = usual[larger], unit
            sharing.room[unit] += scenario.units[unit].usable_hours_per_space
            if not sharing.settle():
                found.append(unit)
            elif (misses := misses + 1) > len(found) + 1:
                break
        return found


def limits_of(model: HospitalModel, gain: Terms, build: Build, known_best: float | None = None) -> Limits:
    """The model must be feasible. `known_best` is another solve's optimum, which must agree."""
    scenario, what_if = model.scenario, _WhatIf(model, gain)
    best = what_if.best_with(set())
    if known_best is not None and abs(best - known_best) > 1e-5 * (1 + abs(best)):
        raise failed_check()
    enough = best + _NO_GAIN * (1 + abs(best))
    suspects = set(what_if.slopes())
    tried = what_if.best_with_each(best)
    tried |= {unit: _best_with_less_overflow(scenario, build, unit) for unit in overflow_of(scenario).full}
    gains = {unit: tried[unit] - best for unit in scenario.units.in_order(tried) if tried[unit] > enough}
    if gains or not suspects:
        return Limits(best, gains)
    while what_if.best_with(suspects) <= enough:
        further = what_if.slopes().keys() - suspects
        if not further:
            return Limits(best)
        suspects |= further
    for unit in reversed(scenario.units.in_order(suspects)):
        if what_if.best_with(suspects - {unit}) > enough:
            suspects.remove(unit)
    return Limits(best, {}, tuple(scenario.units.in_order(suspects)), what_if.best_with(suspects) - best)


def _best_with_less_overflow(scenario: Scenario, build: Build, unit: UnitId) -> float:
    """A space more goes to the emergencies first. 0 if that leaves planned patients what they had."""
    more = larger(scenario, {unit: 1})
    before, after = overflow_of(scenario), overflow_of(more)
    if (before.full, before.load) == (after.full, after.load):
        return 0.0
    model, gain = build(more.with_options(solver="highs"))
    return expected(model.maximize(gain)).objective
