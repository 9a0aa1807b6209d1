"""What a worksheet formula is, and how its arguments are read. Each stands beside its question.

Names and the order of arguments are stored in users' workbooks, so they can be added to but not changed.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..analyses.result import Value
from ..reading.values import Cell, CellError, Unreadable, value_from
from ..scenario import InputError, Scenario, fields
from ..scenario.fields import Field
from ..scenario.options import OPTION
from ..scenario.words import fold_heading, position_of, quoted
from .answers import Answers
from .former_titles import key_of_former
from .questions import find_question

if TYPE_CHECKING:
    from ..analyses.plan_result import PlanResult

Answer = Value | list[list[Value]]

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
    "plan": (OPTION["risk_plan"], '"capacity", "allocation", "targets", "best-fit" or "as-things-are".'),
    "percent": (OPTION["refused_percent"], "The acceptable percentage refused: 5 for 5%."),
    "week": (OPTION["by_week"], "A week's number. Week 1 is the coming week."),
    "year": (Field("year", "Year", "whole", high=30), "Years from now: 0 is now."),
    "low_or_high": (
        Field("case", "Case", "choice", choices=("low", "central", "high")),
        '"low" or "high". Left out: the central case.',
    ),
    "result": (Field("result", "Result", "text"), 'A result sheet\'s name, such as "Capacity 1" or "Risk".'),
    "table": (Field("table", "Table", "text"), 'Such as "types", "sub types", "resources" or "allocation".'),
}


@dataclass(frozen=True)
class WorksheetFormula:
    name: str
    description: str
    arguments: tuple[str, ...]
    required: int
    value: Callable[..., Answer]


FORMULAS: dict[str, WorksheetFormula] = {}


def formula(value: Callable[..., Answer]) -> None:
    """Register a function as the formula of its name. Its docstring is the description in Excel."""
    parameters = list(inspect.signature(value).parameters.values())[1:]
    name, required = (
        f"HOPLITE_{value.__name__.upper()}",
        sum(each.default is each.empty for each in parameters),
    )
    FORMULAS[name] = WorksheetFormula(
        name, value.__doc__ or "", tuple(p.name for p in parameters), required, value
    )


def evaluate(answers: Answers, name: str, cells: list[Cell]) -> Answer:
    """A formula's value for its arguments as Excel gives them. A left-out argument is None."""
    if name not in FORMULAS:
        raise InputError(f"{name} is from a newer HOPLITE than the one that is installed. Upgrade HOPLITE.")
    found = FORMULAS[name]
    given = {key: _argument(key, cell) for key, cell in zip(found.arguments, cells, strict=False)}
    for key in found.arguments[: found.required]:
        if given.get(key) is None:
            raise InputError(f"{name} needs its {key.replace('_', ' ')}. {ARGUMENTS[key][1]}")
    return found.value(answers, **given)


def _argument(key: str, cell: Cell) -> Value:
    described, noun = ARGUMENTS[key][0], key.replace("_", " ")
    if isinstance(cell, CellError):
        raise InputError(f"the argument {noun} is {cell.text}. Give it one value.")
    # A blank name is most often a reference to an empty row, where the whole total would mislead.
    if cell == "" and key in ("patient_type", "sub_type"):
        raise InputError(f"the argument {noun} is blank. Name one, or leave the argument out for the total.")
    try:
        value: str | float | bool | None = value_from(cell, described)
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


def planned_in(result: "PlanResult", patient_type: str | None, sub_type: str | None = None) -> float:
    """The planned ones."""
    return count_of(result.scenario, result.plan.by_sub_type, patient_type, sub_type)


def count_of(
    scenario: Scenario, by_sub_type: Sequence[float], patient_type: str | None, sub_type: str | None = None
) -> float:
    if patient_type is None:
        if sub_type is not None:
            raise InputError(f"name the patient type of the sub type {quoted(sub_type)} too.")
        return math.fsum(by_sub_type)
    index = scenario.find_type(patient_type)
    if sub_type is None:
        return scenario.by_type(by_sub_type)[index]
    position = position_of(sub_type, [sub.name for sub in scenario.types[index].sub_types], "sub type")
    return by_sub_type[scenario.profile_ranges[index][position]]


@formula
def table(answers: Answers, result: str, table: str | None = None) -> Answer:
    """A whole table of a result, with its headings. It spills into the cells below and to the right."""
    report = answers.ask(find_question(result).key).report
    keys = {fold_heading(each): key for key, found in report.tables.items() for each in (found.title, key)}
    if table:
        table = keys.get(fold_heading(table)) or key_of_former(report.question, table) or table
    found = report.table(table or next(iter(report.tables))).shown().in_released_order()
    return [[column.label for column in found.columns], *map(list, found.rows)]
