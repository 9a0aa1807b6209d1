"""The worksheet formulas: each one's name, description, arguments and value.

Names and the order of arguments are stored in users' workbooks, so they can be added to but not changed.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import hoplite_xl

from ..analyses.result import Result, Value
from ..reading.values import Cell, CellError, Unreadable, value_from
from ..scenario import HopliteError, InputError, MissingInputError, Scenario, fields
from ..scenario.fields import Field
from ..scenario.model import position_of
from ..scenario.options import OPTION
from ..scenario.words import fold_heading, quoted
from .questions import find_question

if TYPE_CHECKING:
    from ..analyses.plan_result import PlanResult

Answer = Value | list[list[Value]]

_MOST_KEPT = 2_000
_VIEWS = {"1": "patients", "2": "theatre", "theater": "theatre", "theatres": "theatre"}

# For each argument: how it is read, and its line in Excel's function dialog.
ARGUMENTS: dict[str, tuple[Field, str]] = {
    "view": (OPTION["view"], 'The case mix as shares of "patients" (1) or of "theatre" time (2).'),
    "patient_type": (fields.TYPE_NAME, "A patient type's name."),
    "sub_type": (fields.SUB_TYPE_NAME, "The name of one of that type's sub types."),
    "weeks": (fields.HOSPITAL["weeks"], "The period, in place of the Hospital sheet's."),
    "theatres": (fields.HOSPITAL["theatres"], "The theatres, in place of the Hospital sheet's."),
    "resource": (fields.USE["resource"], 'A ward\'s name, "Theatres", "ICU" or a further resource.'),
    "against": (OPTION["check_against"], '"allocation", "type", "sub-type" or "both".'),
    "targets": (OPTION["fit_targets"], '"type" or "sub-type"; for a best fit also "both" or "total".'),
    "metric": (OPTION["metric"], '"linear", "relative" or "squared".'),
    "plan": (OPTION["risk_plan"], '"capacity", "allocation", "targets" or "best-fit".'),
    "percent": (OPTION["refused_percent"], "The acceptable percentage refused: 5 for 5%."),
    "result": (Field("result", "Result", "text"), 'A result sheet\'s name, such as "Capacity 1" or "Risk".'),
    "table": (Field("table", "Table", "text"), 'Such as "types", "sub types", "resources" or "allocation".'),
}


@dataclass
class Solved:
    """One scenario's results so far, so that formulas share their solves. Failures are kept too."""

    scenario: Scenario
    _results: dict[object, Any] = field(default_factory=dict)

    def once(self, key: object, solve: Callable[[Scenario], Result]) -> Any:
        if key not in self._results:
            if len(self._results) >= _MOST_KEPT:
                del self._results[next(iter(self._results))]
            try:
                self._results[key] = solve(self.scenario)
            except HopliteError as error:
                self._results[key] = error
        if isinstance(self._results[key], HopliteError):
            raise self._results[key].with_traceback(None)
        return self._results[key]

    def ask(self, analysis: str, **choices: Any) -> Any:
        key = (analysis, *(item for item in choices.items() if item[1] is not None))
        return self.once(key, lambda scenario: getattr(hoplite_xl, analysis)(scenario, **choices))

    def capacity(self, view: Any, weeks: float | None = None, theatres: int | None = None) -> Any:
        now = self.scenario
        view, weeks = view or now.options.view, now.weeks if weeks is None else weeks
        theatres = now.theatres if theatres is None else theatres

        def solve(scenario: Scenario) -> Result:
            if (weeks, theatres) != (now.weeks, now.theatres):
                scenario = scenario.with_changes(weeks=weeks, theatres=theatres)
            return hoplite_xl.capacity(scenario, view=view)

        return self.once(("capacity", view, weeks, theatres), solve)

    def limits(self, view: Any) -> Any:
        """In patients, even where the Capacity sheets maximize revenue."""
        by_patients = self.scenario.options.maximize == "patients"
        return (self.capacity(view) if by_patients else self.ask("bottlenecks", view=view))._limits


@dataclass(frozen=True)
class WorksheetFormula:
    name: str
    description: str
    arguments: tuple[str, ...]
    required: int
    value: Callable[..., Answer]


FORMULAS: dict[str, WorksheetFormula] = {}


def _formula(value: Callable[..., Answer]) -> None:
    """Register a function as the formula of its name. Its docstring is the description in Excel."""
    parameters = list(inspect.signature(value).parameters.values())[1:]
    name, required = (
        f"HOPLITE_{value.__name__.upper()}",
        sum(each.default is each.empty for each in parameters),
    )
    FORMULAS[name] = WorksheetFormula(
        name, value.__doc__ or "", tuple(p.name for p in parameters), required, value
    )


def evaluate(solved: Solved, name: str, cells: list[Cell]) -> Answer:
    """A formula's value for its arguments as Excel gives them. A left-out argument is None."""
    if name not in FORMULAS:
        raise InputError(f"{name} is from a newer HOPLITE than the one that is installed. Upgrade HOPLITE.")
    formula = FORMULAS[name]
    given = {key: _argument(key, cell) for key, cell in zip(formula.arguments, cells, strict=False)}
    for key in formula.arguments[: formula.required]:
        if given.get(key) is None:
            raise InputError(f"{name} needs its {key.replace('_', ' ')}. {ARGUMENTS[key][1]}")
    return formula.value(solved, **given)


def _argument(key: str, cell: Cell) -> Value:
    described, noun = ARGUMENTS[key][0], key.replace("_", " ")
    if isinstance(cell, CellError):
        raise InputError(f"the argument {noun} is {cell.text}. Give it one value.")
    # A blank name is most often a reference to an empty row, where the whole total would mislead.
    if cell == "" and key in ("patient_type", "sub_type"):
        raise InputError(f"the argument {noun} is blank. Name one, or leave the argument out for the total.")
    try:
        value = value_from(cell, described)
    except Unreadable as error:
        raise InputError(str(error)) from None
    if key == "view" and isinstance(value, str):
        value = _VIEWS.get(value.lower(), value)
    if value is not None and (complaint := described.complaint(value)):
        raise InputError(complaint)
    if key == "percent" and isinstance(value, float) and value < 1 and not isinstance(cell, str):
        raise InputError(
            f'{value:g} could mean {value:g}% or {100 * value:g}%. Write it in quotes: "{100 * value:g}%".'
        )
    return value


def _count(result: "PlanResult", patient_type: str | None, sub_type: str | None = None) -> float:
    scenario, plan = result.scenario, result._plan
    if patient_type is None:
        if sub_type is not None:
            raise InputError(f"name the patient type of the sub type {quoted(sub_type)} too.")
        return plan.patients
    index = scenario.find_type(patient_type)
    if sub_type is None:
        return plan.by_type[index]
    position = position_of(sub_type, [sub.name for sub in scenario.types[index].sub_types], "sub type")
    return plan.by_sub_type[scenario.profile_ranges[index][position]]


@_formula
def capacity(
    solved: Solved,
    view: str | None = None,
    patient_type: str | None = None,
    weeks: float | None = None,
    theatres: int | None = None,
) -> Answer:
    """The most patients that the hospital can treat, or one type's part of them."""
    return _count(solved.capacity(view, weeks, theatres), patient_type)


@_formula
def patients(
    solved: Solved, patient_type: str, sub_type: str | None = None, view: str | None = None
) -> Answer:
    """The patients of a type or a sub type, at capacity."""
    return _count(solved.capacity(view), patient_type, sub_type)


@_formula
def bound(solved: Solved, patient_type: str) -> Answer:
    """The most patients of a type if it had the hospital to itself."""
    return _count(solved.ask("capacity", only=patient_type), None)


@_formula
def utilisation(solved: Solved, resource: str, view: str | None = None) -> Answer:
    """The percentage of a resource's hours that is used at capacity, from 0 to 100."""
    at = solved.scenario.unit_names.find(resource)
    result: PlanResult = solved.capacity(view)
    available = result.scenario.units[at].available_hours
    return 100 * result._plan.used_hours[at] / available if available else 0.0


@_formula
def revenue(solved: Solved, patient_type: str | None = None, view: str | None = None) -> Answer:
    """The revenue at capacity, in all or of one type."""
    result: PlanResult = solved.capacity(view)
    if not result._has_revenue:
        raise MissingInputError("No revenue is given. Fill it in on the Sub Types sheet.")
    if patient_type is None:
        return result.revenue
    return result.scenario.by_type(result._plan.revenues)[result.scenario.find_type(patient_type)]


@_formula
def feasible(solved: Solved, against: str | None = None) -> Answer:
    """TRUE if the allocation, or the targets, fit the hospital."""
    return bool(solved.ask("check", against=against).feasible)


@_formula
def sessions(solved: Solved, patient_type: str | None = None, targets: str | None = None) -> Answer:
    """The theatre sessions that the targets need, in all or for one type."""
    result = solved.ask("sessions", targets=targets)
    return float(
        result.sessions if patient_type is None else result._needed[solved.scenario.find_type(patient_type)]
    )


@_formula
def best_fit(
    solved: Solved,
    patient_type: str | None = None,
    sub_type: str | None = None,
    targets: str | None = None,
    metric: str | None = None,
) -> Answer:
    """The patients in the best fit to the targets: in all, of a type or of a sub type."""
    return _count(solved.ask("fit", targets=targets, metric=metric), patient_type, sub_type)


@_formula
def gain(solved: Solved, resource: str, view: str | None = None) -> Answer:
    """The patients gained by one more theatre, bed or space in a resource."""
    at = solved.scenario.unit_names.find(resource)
    return float(solved.limits(view).gains.get(at, 0.0))


@_formula
def limit(solved: Solved, view: str | None = None) -> Answer:
    """The resources that limit the hospital, the greatest gain first."""
    from ..analyses.capacity_model import limit_in_words

    return limit_in_words(solved.scenario, solved.limits(view))


def _refusals(solved: Solved, resource: str, plan: str | None) -> tuple[float, float]:
    at = solved.scenario.unit_names.find(resource)
    if not solved.scenario.units[at].has_beds:
        raise InputError(f"{quoted(resource)} has no beds to refuse anyone. Name a ward or the ICU.")
    load, refused = solved.ask("risk", plan=plan)._refusals[at]
    return load, refused


@_formula
def refused(solved: Solved, resource: str, plan: str | None = None) -> Answer:
    """The percentage of random arrivals that a ward or the ICU would refuse, from 0 to 100."""
    return _refusals(solved, resource, plan)[1]


@_formula
def beds_needed(
    solved: Solved, resource: str, percent: float | None = None, plan: str | None = None
) -> Answer:
    """The beds that a ward or the ICU needs to refuse no more than a percentage of its arrivals."""
    load = _refusals(solved, resource, plan)[0]
    return hoplite_xl.beds_needed(load, percent or solved.scenario.options.refused_percent)


@_formula
def table(solved: Solved, result: str, table: str | None = None) -> Answer:
    """A whole table of a result, with its headings. It spills into the cells below and to the right."""
    question = find_question(result)
    if question.key.startswith("capacity-"):
        answer = solved.capacity(_VIEWS[question.key[-1]])
    else:
        answer = solved.once(question.key, question.ask)  # type: ignore[arg-type]
    keys = {
        fold_heading(each): found.key
        for found in answer._tables.values()
        for each in (found.title, found.key)
    }
    found = answer._table(keys.get(fold_heading(table), table) if table else answer.table_names[0]).shown()
    return [[column.label for column in found.columns], *map(list, found.rows)]
