"""How many patients: the questions and their formulas."""

from typing import TYPE_CHECKING

from ..scenario import MissingInputError
from ..scenario.fields import Field
from .answers import Answers
from .formulas import Answer, count_of, formula, planned_in
from .questions import Button, Command, Flag, Plot, Question, option_flag, register
from .shared import PLAN_SHOWN, PLAN_TABLES, PLANNED, TYPES_PLOT, USE_PLOT, VIEW
from .steps import HOW_MANY, IN_VIEW

if TYPE_CHECKING:
    from ..analyses.plan_result import PlanResult

_BASIC_PLOTS = (USE_PLOT,)
_ONLY = Flag("--only", Field("only", "Type", "text"), "Give this type 100% of the mix.", "TYPE")
_BY = Flag(
    "--by",
    Field("by", "By", "choice", choices=("theatre", "beds")),
    "Count only the theatre sessions, or only the beds.",
    default="theatre",
)

register(
    Question(
        "capacity-1",
        "Capacity 1",
        IN_VIEW,
        "how_many.capacity",
        Button(
            "CalculateNow",
            "How many planned patients can we treat once the emergencies have their beds? This keeps each "
            "patient type to its share of the patients, as the case mix gives it. The answer is a ceiling, "
            "worked out from average stays.",
        ),
        Command(
            "capacity",
            "Find how many patients the hospital can treat at most.\n\n"
            "The emergencies come first. The answer is a ceiling, worked out from average stays.",
            (
                VIEW,
                _ONLY,
                option_flag(
                    "--maximize", "maximize", "Choose what to make the most of. Usually it is patients."
                ),
            ),
        ),
        (USE_PLOT, TYPES_PLOT),
        choices={"view": "patients"},
        tables=PLAN_SHOWN,
    ),
    Question(
        "capacity-2",
        "Capacity 2",
        IN_VIEW,
        "how_many.capacity",
        Button(
            "CalculateSheet",
            "How many planned patients can we treat if the case mix shares out theatre time? This keeps "
            "each patient type to its share of the theatre hours. In all else it is the same as Capacity 1.",
        ),
        plots=(USE_PLOT, TYPES_PLOT),
        choices={"view": "theatre"},
        tables=PLAN_SHOWN,
    ),
    Question(
        "both-views",
        "Both Views",
        HOW_MANY,
        "how_many.both_views",
        Button(
            "ChartTypeColumnInsertGallery",
            "How do Capacity 1 and Capacity 2 differ? This sets their patients, and their use of theatres "
            "and beds, side by side.",
        ),
        plots=(Plot("Patients by type", "types", "name"),),
    ),
    Question(
        "bounds",
        "Bounds",
        HOW_MANY,
        "how_many.bounds",
        Button(
            "SortDescendingExcel",
            "How many patients of each type could we treat if that type had the hospital to itself?",
        ),
        Command(
            "bounds",
            "Find how many patients of each type could be treated if that type had the hospital to itself.",
        ),
        (Plot("Most patients of each type on its own", "types", "name", (PLANNED,)),),
        tables={"types": f"name {PLANNED} limited_by"},
    ),
    Question(
        "basic-theatre",
        "Basic by Theatre",
        HOW_MANY,
        "how_many.basic",
        Button(
            "FormulaEvaluate",
            "How many patients do each type's theatre sessions allow? This also shows the beds that those "
            "patients would need.",
        ),
        Command(
            "basic",
            "Find how many patients the theatre sessions alone, or the beds alone, would allow.",
            (_BY,),
        ),
        _BASIC_PLOTS,
        ("sub_types",),
        {"by": "theatre"},
        tables=PLAN_SHOWN,
    ),
    Question(
        "basic-beds",
        "Basic by Beds",
        HOW_MANY,
        "how_many.basic",
        Button(
            "FormulaEvaluate",
            "How many patients do the ward beds allow? This also shows the theatre time and ICU beds that "
            "those patients would need.",
        ),
        plots=_BASIC_PLOTS,
        details=("sub_types",),
        choices={"by": "beds"},
        tables=PLAN_SHOWN,
    ),
    Question(
        "one-type", "One Type", HOW_MANY, None, plots=(USE_PLOT,), details=PLAN_TABLES, tables=PLAN_SHOWN
    ),
)


def capacity_in(answers: Answers, view: str | None) -> "PlanResult":
    result: PlanResult = answers.ask("capacity-1", view=view or answers.scenario.options.view)
    return result


def _all_in(result: "PlanResult", *names: str | None) -> float:
    return planned_in(result, *names) + count_of(result.scenario, result.scenario.emergencies, *names)


@formula
def capacity(
    answers: Answers,
    view: str | None = None,
    patient_type: str | None = None,
    weeks: float | None = None,
    theatres: int | None = None,
) -> Answer:
    """The most patients that the hospital can treat, emergencies included, or one type's part of them."""
    return _all_in(capacity_in(answers.changed(weeks=weeks, theatres=theatres), view), patient_type)


@formula
def patients(
    answers: Answers, patient_type: str, sub_type: str | None = None, view: str | None = None
) -> Answer:
    """The patients of a type or a sub type at capacity, emergencies included."""
    return _all_in(capacity_in(answers, view), patient_type, sub_type)


@formula
def planned(
    answers: Answers, patient_type: str | None = None, sub_type: str | None = None, view: str | None = None
) -> Answer:
    """The most planned patients once the emergencies are served: in all, of a type or of a sub type."""
    return planned_in(capacity_in(answers, view), patient_type, sub_type)


@formula
def emergencies(answers: Answers, patient_type: str | None = None, sub_type: str | None = None) -> Answer:
    """The emergencies over the period: in all, of a type or of a sub type."""
    return count_of(answers.scenario, answers.scenario.emergencies, patient_type, sub_type)


@formula
def bound(answers: Answers, patient_type: str) -> Answer:
    """The most planned patients of a type if it had the hospital to itself."""
    return planned_in(answers.ask("capacity-1", only=patient_type), None)


@formula
def utilisation(answers: Answers, resource: str, view: str | None = None) -> Answer:
    """The percentage of a resource's hours that is used at capacity, from 0 to 100."""
    at = answers.scenario.unit_names.find(resource)
    result = capacity_in(answers, view)
    available = result.scenario.units[at].available_hours
    return 100 * result.plan.used_hours[at] / available if available else 0.0


@formula
def revenue(answers: Answers, patient_type: str | None = None, view: str | None = None) -> Answer:
    """The revenue at capacity, in all or of one type."""
    result = capacity_in(answers, view)
    if not result.has_revenue:
        raise MissingInputError("No revenue is given. Fill it in on the Sub Types sheet.")
    if patient_type is None:
        return result.revenue
    return result.scenario.by_type(result.plan.revenues)[result.scenario.find_type(patient_type)]
