"""Whether a plan fits: the questions and their formulas."""

from typing import Any

from ..analyses.result import Column, Result, Table
from ..scenario import InputError, Scenario
from ..scenario.units import UnitId
from ..scenario.words import quoted
from .answers import Answers
from .formulas import Answer, formula, planned_in
from .questions import Button, Command, Plot, Question, WrongFlags, analysis_in, option_flag, register
from .shared import (
    FIT_TARGETS,
    KEEP_SUB_MIX,
    PLAN,
    PLAN_SHOWN,
    PLAN_TABLES,
    PLANNED,
    TARGETS_PLOT,
    USE,
    USE_PLOT,
    VIEW,
)
from .steps import IN_VIEW, THE_BEDS, THE_PLAN

_METRIC = option_flag("--metric", "metric", "Choose how a shortfall is measured.")
_DERIVE = option_flag(
    "--derive-sub-targets/--own-sub-targets",
    "derive_sub_targets",
    "Share each type's target by its sub mix, or use the sub types' own targets.",
)
_SURPLUS = option_flag("--surplus/--no-surplus", "surplus", "If all targets are met, go beyond them.")
_TOTAL = option_flag("--total", "total_target", "Aim for this many patients in all.")


def _fit(scenario: Scenario, flags: dict[str, Any]) -> Result:
    if "total_target" in flags and flags.setdefault("fit_targets", "total") != "total":
        raise WrongFlags("--total", "it goes only with --targets total.")
    return analysis_in("does_it_fit.fit")(scenario.with_options(**flags))


def _refused(result: Result) -> Table:
    most = result.scenario.options.refused_percent
    columns = (
        Column("label", "Resource", "text"),
        Column("refused", "Refused (%)", "percent"),
        Column("acceptable", "Acceptable (%)", "percent"),
    )
    rows = [
        (row["label"], row["refused_percent"], most) for row in result.report.tables["refusals"].records()
    ]
    return Table("refused", "", columns, rows)


register(
    Question(
        "check",
        "Feasibility",
        IN_VIEW,
        "does_it_fit.check",
        Button(
            "DataValidation",
            "Does our plan fit in an average week? This checks your targets or your allocation, and says "
            "which theatres or wards fall short and by how much.",
        ),
        Command(
            "check",
            "Check whether the targets or the allocation fit, and say what falls short.",
            (
                option_flag(
                    "--against", "check_against", "Choose whether to check the allocation or the targets."
                ),
                _DERIVE,
            ),
        ),
        (USE_PLOT,),
        ("allocation",),
        tables={"resources": USE, "types": "", "allocation": ""},
    ),
    Question(
        "sessions",
        "Sessions Needed",
        THE_PLAN,
        "does_it_fit.sessions",
        Button("AutoSum", "How many theatre sessions does each patient type need to meet its target?"),
        Command(
            "sessions",
            "Count the theatre sessions that the targets need.",
            (option_flag("--targets", "session_targets", "Choose which targets to meet."), _DERIVE),
        ),
        (Plot("Theatre sessions", "types", "name", ("sessions",), limit="assigned", by_limit=False),),
    ),
    Question(
        "fit",
        "Best Fit",
        IN_VIEW,
        "does_it_fit.fit",
        Button(
            "ConditionalFormattingHighlightEqualTo",
            "How close can we get to our targets? This finds the number of patients of each type that comes "
            "closest with the theatres and beds you have.",
        ),
        Command(
            "fit",
            "Find how close the hospital can get to its targets.",
            (FIT_TARGETS, _METRIC, KEEP_SUB_MIX, _SURPLUS, _DERIVE, _TOTAL),
            _fit,
        ),
        (TARGETS_PLOT,),
        PLAN_TABLES,
        tables=PLAN_SHOWN,
    ),
    Question(
        "weekly",
        "Week by Week",
        THE_PLAN,
        "does_it_fit.weekly",
        Button(
            "ChartTypeLineInsertGallery",
            "How many weeks would it take to meet our targets? This repeats Best Fit for one week, for two "
            "weeks, and so on.",
        ),
        Command(
            "weekly",
            "Show how much of the targets can be met in one week, in two weeks, and so on.",
            (
                option_flag("--last-week", "last_week", "Stop after this many weeks."),
                FIT_TARGETS,
                _METRIC,
                KEEP_SUB_MIX,
            ),
        ),
        (Plot("Treated and unmet", "weeks", "weeks", (PLANNED, "unmet"), kind="line"),),
    ),
    Question(
        "risk",
        "Risk",
        THE_BEDS,
        "does_it_fit.risk",
        Button(
            "ErrorChecking",
            "Which wards are most often full? Simulate says whether you are "
            "full, and this adds a quick estimate for each ward. It assumes that every patient arrives at "
            "random and that nobody can wait, so its percentages differ from Simulate's.",
        ),
        Command(
            "risk",
            "Estimate how often each ward is full, as a quick check beside `simulate`.\n\n"
            "It assumes that every patient arrives at random and nobody can wait, so its percentages differ "
            "from those of `simulate`.",
            (PLAN, option_flag("--refused", "refused_percent", metavar="PERCENT"), VIEW),
        ),
        (Plot("Patients who find the ward full (%)", _refused, "label", limit="acceptable"),),
        tables={"refusals": "", "types": ""},
    ),
    Question(
        "nurses",
        "Nurses",
        THE_PLAN,
        "does_it_fit.nurses",
        Button(
            "AutoSum",
            "How many nurses do we need? This counts the posts for the open beds and for the plan, and "
            "compares them with the nurses you employ.",
        ),
        Command("nurses", "Count the nurses needed on each shift, and the posts that this takes.", (PLAN,)),
        (Plot("Nursing posts", "resources", "resource", ("posts", "posts_for_plan")),),
        tables={"resources": "resource beds day_nurses night_nurses posts posts_for_plan nurses status"},
        is_usual=lambda scenario: (
            any(w.patients_per_nurse for w in scenario.wards) or bool(scenario.icu_patients_per_nurse)
        ),
    ),
)


@formula
def nurses(answers: Answers, resource: str | None = None) -> Answer:
    """The nursing posts for the open beds: in all, or of one ward or the ICU."""
    from ..planning.nurses import staffing_of

    at = resource and answers.scenario.unit_names.find(resource)
    posts = [e.open_posts for e in staffing_of(answers.scenario) if at in (None, e.unit.id)]
    if not posts:
        raise InputError(f"{resource or 'the hospital'} has no nursing ratio. Fill in Patients per nurse.")
    return sum(posts)


@formula
def feasible(answers: Answers, against: str | None = None) -> Answer:
    """TRUE if the allocation, or the targets, fit the hospital."""
    return bool(answers.ask("check", against=against).feasible)


@formula
def sessions(answers: Answers, patient_type: str | None = None, targets: str | None = None) -> Answer:
    """The theatre sessions that the targets need, in all or for one type."""
    result = answers.ask("sessions", targets=targets)
    return float(
        result.sessions if patient_type is None else result.needed[answers.scenario.find_type(patient_type)]
    )


@formula
def best_fit(
    answers: Answers,
    patient_type: str | None = None,
    sub_type: str | None = None,
    targets: str | None = None,
    metric: str | None = None,
) -> Answer:
    """The planned patients in the best fit to the targets: in all, of a type or of a sub type."""
    return planned_in(answers.ask("fit", targets=targets, metric=metric), patient_type, sub_type)


def _with_beds(answers: Answers, resource: str) -> UnitId:
    at = answers.scenario.unit_names.find(resource)
    if not answers.scenario.units[at].has_beds:
        raise InputError(f"{quoted(resource)} has no beds to refuse anyone. Name a ward or the ICU.")
    return at


@formula
def refused(answers: Answers, resource: str, plan: str | None = None) -> Answer:
    """The percentage of random arrivals that a ward or the ICU would refuse, from 0 to 100."""
    at = _with_beds(answers, resource)
    return float(answers.ask("risk", plan=plan).refusals[at].percent)


@formula
def beds_needed(
    answers: Answers, resource: str, percent: float | None = None, plan: str | None = None
) -> Answer:
    """The beds that a ward or the ICU needs to refuse no more than a percentage of its arrivals."""
    from ..planning.risk import safe_beds

    at, found = _with_beds(answers, resource), answers.ask("risk", plan=plan)
    return safe_beds(found.plan, found.scenario.units[at], percent)
