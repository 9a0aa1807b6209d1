"""The catalogue of questions. One entry gives a question its sheet, its charts and its button."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import hoplite_xl

from ..analyses.result import Result
from ..scenario import InputError, Scenario
from ..scenario.words import did_you_mean, fold_heading, quoted


class Plot(NamedTuple):
    """A chart of one table: the keys of its category and value columns. No values means all of the rest."""

    title: str
    table: str
    category: str
    values: tuple[str, ...] = ()
    is_line: bool = False


@dataclass(frozen=True)
class Question:
    """`ask` is None where a scenario alone is not enough. `details` are the long tables on its sheet."""

    key: str
    sheet: str
    tip: str
    ask: Callable[[Scenario], Result] | None
    plots: tuple[Plot, ...] = ()
    details: tuple[str, ...] = ()


def _both_views(scenario: Scenario) -> Result:
    from ..analyses.how_many.both_views import both_views

    return both_views(scenario)


_PATIENTS = Plot("Patients by type", "types", "name", ("patients",))
_USE = Plot("Use of resources (%)", "resources", "label", ("percent_used",))
_TARGETS = Plot("Target and treated", "types", "name", ("target", "patients"))
_PLAN = ("sub_types", "allocation")

_QUESTIONS = (
    Question(
        "capacity-1",
        "Capacity 1",
        "The most patients that the hospital can treat, with the case mix as shares of patients.",
        lambda scenario: hoplite_xl.capacity(scenario, view="patients"),
    ),
    Question(
        "capacity-2",
        "Capacity 2",
        "The most patients that the hospital can treat, with the case mix as shares of theatre time.",
        lambda scenario: hoplite_xl.capacity(scenario, view="theatre"),
    ),
    Question(
        "bottlenecks",
        "Bottlenecks",
        "What limits the hospital, and how many patients one more theatre or bed would add.",
        lambda scenario: hoplite_xl.bottlenecks(scenario),
        (Plot("Patients gained by one more", "resources", "label", ("gain",)), _USE),
    ),
    Question(
        "both-views",
        "Both Views",
        "Patients by type and use of resources under both views of the case mix, side by side.",
        _both_views,
        (Plot("Patients by type", "types", "name"), Plot("Use of resources (%)", "resources", "label")),
    ),
    Question(
        "bounds",
        "Bounds",
        "The most patients of each type if it had the hospital to itself.",
        lambda scenario: hoplite_xl.bounds(scenario),
        (Plot("Most patients of each type on its own", "types", "name", ("patients",)),),
    ),
    Question(
        "basic-theatre",
        "Basic by Theatre",
        "The patients that each type's theatre sessions would allow, and what that asks of the beds.",
        lambda scenario: hoplite_xl.basic(scenario, by="theatre"),
        (_PATIENTS, _USE),
        ("sub_types",),
    ),
    Question(
        "basic-beds",
        "Basic by Beds",
        "The patients that the ward beds would allow, and what that asks of the theatres and the ICU.",
        lambda scenario: hoplite_xl.basic(scenario, by="beds"),
        (_PATIENTS, _USE),
        ("sub_types",),
    ),
    Question(
        "check",
        "Feasibility",
        "Whether the allocation or the targets fit, and which resources fall short by how much.",
        lambda scenario: hoplite_xl.check(scenario),
        (_USE,),
        ("allocation",),
    ),
    Question(
        "sessions",
        "Sessions Needed",
        "The theatre sessions that each type needs to meet its targets.",
        lambda scenario: hoplite_xl.sessions(scenario),
        (Plot("Theatre sessions", "types", "name", ("sessions", "assigned")),),
    ),
    Question(
        "fit",
        "Best Fit",
        "The case mix that comes closest to the targets.",
        lambda scenario: hoplite_xl.fit(scenario),
        (_TARGETS, _USE),
        _PLAN,
    ),
    Question(
        "weekly",
        "Week by Week",
        "Patients treated and targets unmet as the period grows week by week.",
        lambda scenario: hoplite_xl.weekly(scenario),
        (Plot("Treated and unmet", "weeks", "weeks", ("patients", "unmet"), is_line=True),),
    ),
    Question(
        "expand",
        "Expansion",
        "The cheapest theatres and beds that meet the targets, or the most patients for a budget.",
        lambda scenario: hoplite_xl.expand(scenario),
        (Plot("Theatres and beds", "changes", "label", ("now", "after")), _USE),
    ),
    Question(
        "rebalance",
        "Move Beds",
        "The most patients from moving existing beds between wards, with the fewest moves.",
        lambda scenario: hoplite_xl.rebalance(scenario),
        (Plot("Beds", "changes", "name", ("now", "after")), _USE),
    ),
    Question(
        "share-sessions",
        "Share Sessions",
        "The whole theatre sessions for each type that best meet the targets.",
        lambda scenario: hoplite_xl.share_sessions(scenario),
        (Plot("Theatre sessions", "types", "name", ("sessions_now", "sessions")), _TARGETS),
    ),
    Question(
        "risk",
        "Risk",
        "How often each ward would turn an arrival away, the beds that it needs, and the safe capacity.",
        lambda scenario: hoplite_xl.risk(scenario),
        (
            Plot("Arrivals refused (%)", "refusals", "label", ("refused_percent",)),
            Plot("Beds now and needed", "refusals", "label", ("beds", "beds_needed")),
        ),
    ),
    Question(
        "sweep",
        "Sweep",
        "Capacity as one or two inputs range. Choose them under What if on the Options sheet.",
        lambda scenario: hoplite_xl.sweep(scenario),
        (
            Plot("Capacity", "grid", "value", is_line=True),
            Plot("Capacity", "points", "value", ("patients",), is_line=True),
        ),
    ),
    Question(
        "adjust",
        "Adjust",
        "Force one type up or down, and see the others follow. Choose it under What if on the Options sheet.",
        lambda scenario: hoplite_xl.adjust(scenario),
        (Plot("Patients before and after", "types", "name", ("before", "patients")),),
    ),
    Question("one-type", "One Type", "", None, (_USE,), _PLAN),
    Question(
        "compare",
        "Compare",
        "This workbook's hospital beside another workbook or project that you choose.",
        None,
        (
            Plot("Patients a week", "scenarios", "name", ("weekly",)),
            Plot("Patients by type", "types", "name"),
        ),
    ),
    Question(
        "import",
        "Import Report",
        "Build the inputs from a CSV or Excel extract of your hospital's episodes.",
        None,
        details=("sub_types",),
    ),
)

QUESTIONS = {question.key: question for question in _QUESTIONS}


def find_question(name: str) -> Question:
    """By its key or its sheet's name. Only those that need nothing but a scenario."""
    askable = [question for question in _QUESTIONS if question.ask]
    wanted = {"capacity": "capacity1"}.get(fold_heading(name), fold_heading(name))
    for question in askable:
        if wanted in (fold_heading(question.key), fold_heading(question.sheet)):
            return question
    names = [question.sheet for question in askable]
    raise InputError(
        f"there is no result {quoted(name)}. {did_you_mean(name, names, 'Use: ' + ', '.join(names) + '.')}"
    )
