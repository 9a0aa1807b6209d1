"""The two capacity models of section 3.2.2, and why one has no answer or an answer of zero."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..collector import collector_paused
from ..placement.earliest import in_earliest_wards
from ..placement.plan import Plan
from ..placement.shortage import emergency_shortage
from ..scenario import ImpossibleError, InputError, MissingInputError, Scenario
from ..scenario.errors import EmergenciesDoNotFit
from ..scenario.profiles import Profile
from ..scenario.units import THEATRES, Unit, UnitId
from ..scenario.words import at_most, figure, listed, quoted, whole
from ..solving.limits import Build, Limits, limits_of
from ..solving.loads import load_of, options_of
from ..solving.model import HospitalModel, each_type, sub_mix_of, whole_case_mix
from ..solving.overflow import fits, overflow_of, room_of
from ..solving.program import TOLERANCE, Terms, exceeds, value_of
from ..solving.solve import Solution, expected, failed_check


@dataclass(frozen=True, eq=False)
class Most:
    """The planned patients of a capacity. Placing them and finding the limits are left until asked for."""

    scenario: Scenario
    by_sub_type: list[float]
    solver_notes: tuple[str, ...]
    _model: HospitalModel
    _gain: Terms
    _build: Build
    _best: float

    @property
    def planned(self) -> float:
        return math.fsum(self.by_sub_type)

    @cached_property
    def plan(self) -> Plan:
        return in_earliest_wards(self.scenario, self.by_sub_type)

    @cached_property
    def cliff(self) -> tuple[list[str], float] | None:
        """As `without_closed`, where a few sub types that lack beds hold the whole case mix far down."""
        scenario, most = self.scenario, self.scenario.units[THEATRES].usable_hours
        if scenario.options.view != "patients" or self.plan.used_hours[THEATRES] > most / 2:
            return None
        others = without_closed(scenario, {unit.id for unit in scenario.units if self.plan.is_full(unit.id)})
        return others if others and others[1] > 2 * self.planned else None

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self._model, self._gain, self._build, self._best)


def capacity_model(scenario: Scenario, *, minimums: bool = True, may_change: bool = False) -> HospitalModel:
    """Method 1 or method 2, as the scenario's `view` option says."""
    if scenario.options.view == "patients":
        model = HospitalModel(scenario, whole_case_mix(scenario), may_change=may_change)
    else:
        model = HospitalModel(scenario, each_type(scenario), may_change=may_change)
        model.share_theatre_time()
    model.keep_maximums()
    if minimums:
        model.keep_minimums()
    model.require_limits(maximums=True)
    return model


def maximizes_revenue(scenario: Scenario) -> bool:
    """With fixed shares of patients, the most revenue is simply the most patients."""
    return scenario.options.maximize == "revenue" and scenario.options.view == "theatre"


def checked_patients(model: HospitalModel, solution: Solution) -> list[float]:
    """By sub type, held once more against the scenario itself."""
    patients = model.patients_in(solution)
    if not fits(model.scenario, load_of(model.scenario, patients), model.shares_in(solution.values)):
        raise failed_check()
    return patients


def most_in(model: HospitalModel) -> Solution | None:
    """The most patients. Minimums that are missed only by rounding count as met."""
    if (found := model.maximize(model.patients)) is None:
        model.keep_minimums(eased=True)
        return model.maximize(model.patients)
    return found


def most_planned(scenario: Scenario) -> Most:
    return scenario.once(_most)


def most_whatever_the_minimums(scenario: Scenario) -> Most:
    """The most patients, with the types' minimums if they can be met, and else without."""
    scenario = scenario.with_options(maximize="patients")
    try:
        return most_planned(scenario)
    except EmergenciesDoNotFit:
        raise
    except ImpossibleError:
        return most_planned(replace(scenario, types=tuple(replace(t, minimum=None) for t in scenario.types)))


@collector_paused()
def _most(scenario: Scenario) -> Most:
    model, eased = capacity_model(scenario), False
    if (solution := model.maximize(model.patients)) is None:
        model.keep_minimums(eased=(eased := True))
        if (solution := model.maximize(model.patients)) is None:
            raise _unmet_minimums(scenario)
    require_some_planned(scenario, solution.objective, in_mix=True)
    if scenario.options.maximize == "revenue" and not any(p.sub_type.revenue for p in scenario.profiles):
        raise MissingInputError(
            "No revenue is given. Fill it in on the Sub Types sheet, or maximize patients."
        )
    if maximizes_revenue(scenario):  # patients who bring no revenue still get whatever room is left
        model.hold_at_least(model.revenue, expected(model.maximize(model.revenue)), "revenue")
        solution = expected(model.maximize(model.patients))
        model.program.remove("revenue")
    best = value_of(_goal(model), solution.values)
    return Most(
        scenario,
        checked_patients(model, solution),
        model.solver.notes,
        model,
        _goal(model),
        partial(_built, eased),
        best,
    )


def _goal(model: HospitalModel) -> Terms:
    return model.revenue if maximizes_revenue(model.scenario) else model.patients


def _built(eased: bool, scenario: Scenario) -> tuple[HospitalModel, Terms]:
    model = capacity_model(scenario)
    model.keep_minimums(eased=eased)
    return model, _goal(model)


def bound_of(scenario: Scenario, type_index: int) -> Most:
    """One type with the hospital to itself. Minimums and maximums do not apply."""
    build = partial(_alone, type_index)
    model, patients = build(scenario)
    solution = expected(model.maximize(patients))
    return Most(
        scenario,
        checked_patients(model, solution),
        model.solver.notes,
        model,
        patients,
        build,
        solution.objective,
    )


def _alone(type_index: int, scenario: Scenario) -> tuple[HospitalModel, Terms]:
    model = HospitalModel(scenario, [sub_mix_of(scenario, type_index)])
    model.require_limits(maximums=False)
    return model, model.patients


def require_some_planned(scenario: Scenario, planned: float, *, in_mix: bool = False) -> None:
    """A shortage for the emergencies stands beside an answer, unless it leaves no planned patient."""
    if planned > TOLERANCE or not (lacks := emergency_shortage(scenario)):
        return
    weekly = whole(scenario.emergency_patients / scenario.weeks)
    under = " under the ceilings" if any(unit.ceiling_percent < 100 for unit in scenario.units) else ""
    said = f"The emergencies alone ({weekly} a week) do not fit{under}: they need {lacks.more}."
    if in_mix and (without := without_closed(scenario)):
        said += (
            " That leaves no room for the full case mix of planned patients. Without "
            f"{listed(without[0], 3)}, the others could reach {figure(without[1], 1)}."
        )
    elif scenario.planned_types:
        said += " That leaves no room for planned patients."
    raise EmergenciesDoNotFit(f"{said} Expansion finds what to add.")


def _reaching_minimums(scenario: Scenario) -> tuple[HospitalModel, Terms]:
    """A model that comes as close to all minimums as it can. The terms go by the types that have one."""
    model, closeness = capacity_model(scenario, minimums=False), {}
    for index, each in enumerate(scenario.types):
        if each.minimum:
            reached = model.program.variable(0.0, each.minimum)
            model.program.at_least({**model.of_type[index], reached: -1.0}, 0.0)
            closeness[reached] = 1 / each.minimum
    return model, closeness


def _unmet_minimums(scenario: Scenario) -> Exception:
    model, closeness = _reaching_minimums(scenario)
    solution = expected(model.maximize(closeness))
    stops = listed(scenario.units.labels(limits_of(model, closeness, _reaching_minimums).units))
    faults = []
    for index, each in enumerate(scenario.types):
        if exceeds(each.minimum or 0, most := value_of(model.of_type[index], solution.values)):
            beside = " beside the other minimums" if len(closeness) > 1 else ""
            message = (
                f"the minimum of {figure(each.minimum or 0, 4)} patients for {quoted(each.name)} cannot be "
                f"met: in this case mix the hospital can treat {at_most(most)}{beside}. "
                f"Lower it, or {_remedy(model, index, stops)}."
            )
            faults.append((("type", index, "minimum"), message))
    return ImpossibleError(scenario.problems(faults), scenario.origin.source) if faults else failed_check()


def _remedy(model: HospitalModel, index: int, stops: str) -> str:
    scenario = model.scenario
    needs_a_share = scenario.options.view == "patients" or model.theatre_hours_by_type()[index]
    if needs_a_share and not scenario.case_shares[index]:
        return "give it a share of the case mix"
    if stops:
        return f"add to {stops}" + " or to its share of the case mix" * (len(scenario.planned_types) > 1)
    if cause := why_none(scenario, index):
        return f"mend this: {cause}"
    return "raise its share of the case mix or the other types' maximums"


def why_none(scenario: Scenario, type_index: int, *, maximums: bool = True) -> str | None:
    """What makes it impossible to treat even one patient of this type in its sub mix, if anything does."""
    each = scenario.types[type_index]
    if maximums and each.maximum == 0:
        return f"the maximum for {each.name} is 0"
    for index, share in sub_mix_of(scenario, type_index).items():
        if share and (closed := _closed_to(scenario, scenario.profiles[index])):
            names = " or ".join(unit.label for unit in closed[:5])
            return f"{scenario.profiles[index].sub_type.name} needs {names}, {_emptiness(closed)}"
    return None


def without_closed(scenario: Scenario, full: Collection[UnitId] = ()) -> tuple[list[str], float] | None:
    """The sub types that need something closed or full, and the capacity for the others in their
    proportions.
    """
    if not full and all(room_of(scenario).values()):
        return None
    [shares] = whole_case_mix(scenario)
    closed = [
        at for at, share in shares.items() if share and _closed_to(scenario, scenario.profiles[at], full)
    ]
    left = {**shares, **dict.fromkeys(closed, 0.0)}
    if not closed or not any(left.values()):
        return None
    if scenario.options.view == "patients":
        model = HospitalModel(scenario, [left])
    else:
        model = HospitalModel(
            scenario, [{at: s for at, s in each.items() if left[at]} for each in each_type(scenario)]
        )
        model.share_theatre_time()
    model.keep_maximums()
    try:
        model.require_limits(maximums=True)
    except InputError:
        return None
    most = expected(model.maximize(model.patients)).objective
    return ([scenario.sub_type_label(at) for at in closed], most) if most > TOLERANCE else None


def _closed_to(scenario: Scenario, profile: Profile, filled: Collection[UnitId] = ()) -> list[Unit]:
    """A unit that it needs, or all of its wards, if those have no hours for planned patients."""
    units, full = scenario.units, overflow_of(scenario).full
    needs = [(unit,) for unit, hours in profile.fixed_hours if hours]
    for any_of in (*needs, *([options_of(scenario, profile)] if profile.option_hours else ())):
        if all(unit in full or unit in filled or not units[unit].usable_hours for unit in any_of):
            return [units[unit] for unit in any_of]
    return []


def _emptiness(units: Sequence[Unit]) -> str:
    if any(unit.usable_hours for unit in units):
        return "which the emergencies fill"
    if not any(unit.spaces for unit in units):
        return "and there are none" if units[0].kind == "theatre" else f"with no {units[0].space_noun}s"
    return "with no open hours"


def mean_theatre_hours(scenario: Scenario) -> list[float]:
    """Of one patient of each type, in its sub mix."""
    pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
    return scenario.by_type(share * profile.theatre_hours for profile, share in pairs)
