"""The two capacity models of section 3.2.2, and why one has no answer or an answer of zero."""

from ..scenario import ImpossibleError, InputError, Scenario
from ..scenario.units import Profile, Unit
from ..scenario.words import figure, listed, quoted
from ..solving.limits import Limits, limits_of
from ..solving.model import HospitalModel, each_type, whole_case_mix
from ..solving.program import exceeds, value_of
from ..solving.solve import Solution, expected, failed_check
from .plan_result import at_most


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


def most_if_possible(model: HospitalModel) -> Solution | None:
    """None if the types' minimums cannot be met."""
    solution = model.maximize(model.patients)
    if solution is None:
        model.ease_minimums()
        return model.maximize(model.patients)
    return solution


def most_patients(model: HospitalModel) -> Solution:
    solution = most_if_possible(model)
    if solution is None:
        raise unmet_minimums(model.scenario)
    return solution


def capacity_limits(scenario: Scenario) -> tuple[Limits, tuple[str, ...]]:
    """The capacity and what limits it, without an allocation, and the solver's notes."""
    model = capacity_model(scenario)
    return limits_of(model, model.patients, most_patients(model).objective), model.solver.notes


def limit_in_words(scenario: Scenario, limits: Limits) -> str:
    """What limits the hospital, short enough for a cell."""
    names = [scenario.units[unit].title for unit in limits.units]
    if not names:
        return "No resource"
    return f"{listed(names, 4)} together" if limits.together else listed(names, 4)


def unmet_minimums(scenario: Scenario) -> Exception:
    """Come as close to all minimums as the hospital can, and name those that are left short."""
    model = capacity_model(scenario, minimums=False)
    reached = {}
    for index, each in enumerate(scenario.types):
        if each.minimum:
            reached[index] = model.program.variable(0.0, each.minimum)
            model.program.at_least({**model.of_type[index], reached[index]: -1.0}, 0.0)
    closeness = {variable: 1 / model.program.high[variable] for variable in reached.values()}
    solution = expected(model.maximize(closeness))
    limits = limits_of(model, closeness)
    stops = listed([scenario.units[unit].label for unit in limits.units])
    findings = []
    for index, variable in reached.items():
        each, most = scenario.types[index], value_of(model.of_type[index], solution.values)
        if exceeds(model.program.high[variable], most):
            beside = " beside the other minimums" if len(reached) > 1 else ""
            remedy = _remedy(model, index, stops)
            message = (
                f"the minimum of {figure(each.minimum or 0, 4)} patients for {quoted(each.name)} cannot be "
                f"met: in this case mix the hospital can treat {at_most(most)}{beside}. "
                f"Lower it, or {remedy}."
            )
            findings.append((("type", index, "minimum"), message))
    return (
        ImpossibleError(scenario.problems(findings), scenario.origin.source) if findings else failed_check()
    )


def _remedy(model: HospitalModel, index: int, stops: str) -> str:
    scenario = model.scenario
    needs_a_share = scenario.options.view == "patients" or model.theatre_hours_by_type()[index]
    if needs_a_share and not scenario.case_shares[index]:
        return "give it a share of the case mix"
    if stops:
        return f"add to {stops}"
    if cause := why_none(scenario, index):
        return f"mend this: {cause}"
    return "raise its share of the case mix or the other types' maximums"


def why_none(scenario: Scenario, type_index: int) -> str | None:
    """What makes it impossible to treat even one patient of this type in its sub mix, if anything does."""
    each = scenario.types[type_index]
    if each.maximum == 0:
        return f"the maximum for {each.name} is 0"
    for index, share in zip(
        scenario.profile_ranges[type_index], scenario.sub_shares_of(type_index), strict=True
    ):
        if share and (cause := _closed_to(scenario, scenario.profiles[index])):
            return cause
    return None


def without_closed(scenario: Scenario) -> tuple[list[str], float] | None:
    """The sub types that need something closed, and the capacity for the others in their proportions."""
    if all(unit.usable_hours for unit in scenario.units):
        return None
    [shares] = whole_case_mix(scenario)
    closed = [at for at, share in shares.items() if share and _closed_to(scenario, scenario.profiles[at])]
    left = {**shares, **dict.fromkeys(closed, 0.0)}
    if not closed or not any(left.values()):
        return None
    if scenario.options.view == "patients":
        model = HospitalModel(scenario, [left])
    else:
        model = HospitalModel(
            scenario, [{at: s for at, s in each.items() if at not in closed} for each in each_type(scenario)]
        )
        model.share_theatre_time()
    model.keep_maximums()
    try:
        model.require_limits(maximums=True)
    except InputError:
        return None
    return [scenario.sub_type_label(at) for at in closed], expected(model.maximize(model.patients)).objective


def _closed_to(scenario: Scenario, profile: Profile) -> str | None:
    units, name = scenario.units, profile.sub_type.name
    for unit, hours in profile.fixed_hours:
        if hours and not units[unit].usable_hours:
            return f"{name} needs {units[unit].label}, {_emptiness([units[unit]])}"
    wards = [units[ward] for ward in profile.wards[: 1 if scenario.options.first_ward else None]]
    if profile.bed_hours and not any(ward.usable_hours for ward in wards):
        return f"{name} needs {' or '.join(ward.label for ward in wards[:5])}, {_emptiness(wards)}"
    return None


def _emptiness(units: list[Unit]) -> str:
    if not any(unit.spaces for unit in units):
        return "and there are none" if units[0].kind == "theatre" else f"with no {units[0].space_noun}s"
    return "with no open hours"
