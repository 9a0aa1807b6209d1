"""What to change: the questions and their formulas."""

from dataclasses import replace
from typing import Any

from ..analyses.result import Column, Result, Table
from ..scenario import InputError, Scenario
from ..scenario.fields import Field
from ..scenario.options import OPTION
from ..scenario.words import figure
from .answers import Answers
from .formulas import ARGUMENTS, Answer, formula
from .questions import Button, Command, Flag, Plot, Question, WrongFlags, analysis_in, option_flag, register
from .shared import (
    FIT_TARGETS,
    KEEP_SUB_MIX,
    PLAN_SHOWN,
    PLANNED,
    SIMULATE,
    TARGETS_PLOT,
    USE,
    USE_PLOT,
    VIEW,
    gravest_first,
    is_quick,
)
from .steps import ASSUMPTIONS, IN_VIEW, TO_ADD, TO_MOVE

_EXPANSION_FLAGS = (
    option_flag("--theatre-cost", "theatre_cost"),
    option_flag("--icu-cost", "icu_cost"),
    option_flag("--bed-cost", "bed_cost"),
    option_flag("--budget", "budget", "Treat the most patients that this budget allows."),
    option_flag("--max-theatres", "max_theatres"),
    option_flag("--max-icu-beds", "max_icu_beds"),
    VIEW,
    SIMULATE,
)
_WHAT = Flag(
    "--what",
    Field("what", "What", "choice", choices=("beds", "sessions")),
    "Choose whether to move beds or theatre sessions.",
    default="beds",
)
_VARY = Flag(
    "--vary",
    Field("vary", "Vary", "text"),
    'Give it once or twice, as in "theatres=8 to 14", "stay=80 to 120 by 10" or "Ward 2=4,6,8".',
    '"INPUT=VALUES"',
    repeated=True,
)
_ADJUSTMENT_FLAGS = (
    option_flag("--type", "adjust_type", "Change this patient type.", "TYPE"),
    option_flag("--by", "adjust_by", "Treat this many more patients, or fewer if it is negative."),
    VIEW,
)

_STANDING = "waits_rounded cancelled_rounded within_limits"
_PACKAGE_FLAGS = (
    Flag(
        "--planned", replace(OPTION["package_patients"], key="planned"), "Reach this many planned patients."
    ),
    Flag(
        "--goal",
        replace(OPTION["package_goal"], key="goal"),
        "Choose the goal. Usually it is to meet the targets.",
    ),
    option_flag("--by-week", "by_week", "Meet the waiting-time standard by this week."),
    SIMULATE,
)


def _package(scenario: Scenario, flags: dict[str, Any]) -> Result:
    goals = {"planned"} & flags.keys() | {flags.get("goal"), flags.get("by_week") and "lists"} - {None}
    if len(goals) > 1:
        raise WrongFlags("--goal", "give one goal: --planned, --by-week, or --goal targets.")
    return analysis_in("what_to_change.cheapest_package")(scenario, **flags)


def _by_type(result: Any) -> Table | None:
    """Not for options, whose page has no room for it."""
    table: Table = result.report.tables["types"]
    return None if table.detail else table


def _frontier(result: Any) -> Table | None:
    if hasattr(result, "holds"):
        return None
    columns = (
        Column("cost", "The package's cost a year", "text").of(lambda row: figure(row["yearly_cost"], 0)),
        Column("planned_patients", "Planned capacity", "count").of(lambda row: row["planned_patients"]),
    )
    return Table.of("", "", result.report.tables["frontier"].records(), columns)


def _share_plot(title: str, key: str, category: Column, *, of_waits: bool) -> Plot:
    """One limit's share in each row of a table, where the rows have been simulated."""
    share = "worst_12_hours_percent" if of_waits else "worst_cancelled_percent"

    def drawn(result: Any) -> Table | None:
        scenario, tables = result.scenario, result.report.tables
        rows = tables[key].records() if key in tables and "grid" not in tables else []
        if not (scenario.emergency_patients if of_waits else scenario.planned_types):
            return None
        own = (each for each in tables[key].columns if each.key == category.key) if rows else ()
        across = category if category.is_text else next(iter(own), category)
        limit = scenario.options.long_wait_percent if of_waits else scenario.options.cancelled_percent
        columns = (
            across.of(
                lambda row: (
                    figure(row[category.key], 0) if category.key == "yearly_cost" else row[category.key]
                )
            ),
            Column("share", "In the worst month" if scenario.calendar else "Simulated", "count").of(
                lambda row: row[share]
            ),
            Column("limit", "Limit", "count").of(lambda _: limit),
        )
        return Table.of("", "", [row for row in rows if row.get(share) is not None], columns)

    what = "12-hour waits" if of_waits else "Cancellations"
    return Plot(
        f"{what} (%){title}",
        drawn,
        category.key,
        kind="column" if category.is_text else "line",
        limit="limit",
    )


def _share_plots(title: str, key: str, category: Column) -> list[Plot]:
    waits, cancelled = (_share_plot(title, key, category, of_waits=each) for each in (True, False))
    return gravest_first(waits, cancelled)


def _on_average(result: Any) -> Table | None:
    return None if _gains(result) else result.report.tables["scenarios"]


def _gains(result: Any) -> Table | None:
    """What each really changes, where that has been simulated."""
    table: Table = result.report.tables["scenarios"].only(("name", "more_treated", "long_waits_avoided"))
    columns = (
        Column("more_treated", "Extra planned patients treated", "whole"),
        Column("long_waits_avoided", "12-hour waits avoided", "whole"),
    )
    return (
        Table("", "", (table.columns[0], *columns), table.rows[1:])
        if any(any(row[1:]) for row in table.rows)
        else None
    )


def _rebalance(scenario: Scenario, flags: dict[str, Any]) -> Result:
    what = flags.pop("what")
    if flags.keys() & (
        {"fit_targets", "keep_sub_mix"} if what == "beds" else {"max_moves", "view", "simulate"}
    ):
        unused = "--targets and --keep-sub-mix" if what == "beds" else "--max-moves, --simulate and --view"
        raise WrongFlags("--what", f"{unused} do not apply to {what}.")
    analysis = analysis_in("what_to_change.rebalance" if what == "beds" else "what_to_change.share_sessions")
    return analysis(scenario.with_options(judge_by_simulation=flags.pop("simulate", None), **flags))


def _sweep(scenario: Scenario, flags: dict[str, Any]) -> Result:
    varied = flags.pop("vary", ())
    if len(varied) > 2:
        raise WrongFlags("--vary", "a sweep varies one or two inputs.")
    parts = [part for each in varied for part in (each.rpartition("=")[::2] if "=" in each else (each, None))]
    return analysis_in("what_to_change.sweep")(scenario, *parts, **flags)


register(
    Question(
        "bottlenecks",
        "Bottlenecks",
        TO_ADD,
        "what_to_change.bottlenecks",
        Button(
            "Filter",
            "What stops us treating more patients? This shows how many more you could treat with one more "
            "theatre or bed.",
        ),
        Command(
            "bottlenecks",
            "Show what limits the hospital, and what one more theatre or bed would gain.",
            (VIEW,),
        ),
        (USE_PLOT, Plot("Patients gained by one more", "resources", "label", ("gain",))),
        tables={"resources": "label spaces gain in_use percent_used status", "types": ""},
    ),
    Question(
        "expand",
        "Expansion",
        TO_ADD,
        "what_to_change.expand",
        Button(
            "CellsInsertDialog",
            "How many theatres and beds should we add, and where, to meet our targets and cope with busy "
            "days?",
        ),
        Command(
            "expand",
            "Find the cheapest theatres and beds to add, or the best use of a budget.",
            _EXPANSION_FLAGS,
        ),
        (
            *_share_plots(" as beds are added", "steps", Column("beds", "Beds added", "whole")),
            Plot("Theatres and beds to add", "changes", "label", ("added",)),
            USE_PLOT,
        ),
        tables={"changes": "", "steps": "", "resources": USE},
        is_usual=is_quick,
    ),
    Question(
        "rebalance",
        "Move Beds",
        TO_MOVE,
        "what_to_change.rebalance",
        Button(
            "ChartSwitchRowColumn",
            "Which beds should move from one ward to another, to make the most of those we have?",
        ),
        Command(
            "rebalance",
            "Find which beds to move between wards, or which sessions between patient types.",
            (_WHAT, option_flag("--max-moves", "max_moves"), VIEW, FIT_TARGETS, KEEP_SUB_MIX, SIMULATE),
            _rebalance,
        ),
        (
            Plot("Beds gained and given up", "changes", "name", ("change",)),
            *_share_plots("", "standing", Column("name", "Beds", "text")),
            USE_PLOT,
        ),
        tables={"changes": "", "standing": "", **PLAN_SHOWN},
        is_usual=is_quick,
    ),
    Question(
        "share-sessions",
        "Share Sessions",
        TO_MOVE,
        "what_to_change.share_sessions",
        Button(
            "ChartTypePieInsertGallery",
            "How should we share the theatre sessions among the patient types, to come closest to our "
            "targets?",
        ),
        plots=(Plot("Theatre sessions", "types", "name", ("sessions_now", "sessions")), TARGETS_PLOT),
        tables=PLAN_SHOWN | {"types": f"name sessions_now sessions target {PLANNED} unmet"},
    ),
    Question(
        "sweep",
        "Sweep",
        ASSUMPTIONS,
        "what_to_change.sweep",
        Button(
            "ChartTypeLineInsertGallery",
            "How does capacity change over a range of theatres, beds or stays? Choose one or two inputs "
            "under What if on the Options sheet first.",
        ),
        Command(
            "sweep",
            "Show how capacity changes over a range of values for one or two inputs.",
            (_VARY, VIEW, SIMULATE),
            _sweep,
        ),
        (
            *_share_plots("", "points", Column("value", "Value")),
            Plot("Capacity", "grid", "value", kind="line"),
            Plot("Capacity", "points", "value", (PLANNED,), kind="line"),
        ),
        tables={"grid": "", "points": f"value second_value {PLANNED} treated {_STANDING} status limited_by"},
        is_usual=is_quick,
    ),
    Question(
        "adjust",
        "Adjust",
        ASSUMPTIONS,
        "what_to_change.adjust",
        Button(
            "WhatIfAnalysisMenu",
            "If we treat more or fewer patients of one type, what happens to the others? Choose the type "
            "under What if on the Options sheet first.",
        ),
        Command(
            "adjust",
            "Show what happens to the other patient types if one treats more or fewer.",
            _ADJUSTMENT_FLAGS,
        ),
        (Plot("Patients before and after", "types", "name", ("before", PLANNED)),),
        tables=PLAN_SHOWN,
        is_usual=lambda scenario: scenario.options.adjust_type is not None,
    ),
    Question(
        "compare",
        "Compare",
        IN_VIEW,
        "what_to_change.compare",
        Button(
            "CompareAndCombine",
            "What would each of our options gain, and at what cost? This sets each option on the What-ifs "
            "sheet beside the hospital as it is today. If that sheet is empty, it asks for another workbook "
            "to compare with.",
        ),
        plots=(
            Plot("What each option gains in a year", _gains, "name"),
            Plot("Planned patients a week", _on_average, "name", ("planned_weekly|weekly",)),
            Plot("Planned patients by type", _by_type, "name"),
        ),
        tables={
            "scenarios": "name planned_weekly planned_change weekly change cost targets treated "
            f"{_STANDING} limited_by",
            **dict.fromkeys(("side_by_side", "freed", "types", "resources", "inputs"), ""),
        },
        is_usual=lambda scenario: bool(scenario.what_ifs),
    ),
    Question(
        "cheapest-package",
        "Cheapest Package",
        IN_VIEW,
        "what_to_change.cheapest_package",
        Button(
            "ConditionalFormattingBottomNItems",
            "Which options should we choose? This finds the cheapest combination on the What-ifs sheet that "
            "meets your targets. You can set another goal on the Options sheet.",
        ),
        Command(
            "cheapest-package",
            "Find the cheapest combination of the What-ifs that meets the targets, or another goal.",
            _PACKAGE_FLAGS,
            _package,
        ),
        (
            Plot("Planned capacity with each package", _frontier, "cost", ("planned_patients",), "column"),
            *_share_plots(
                " with each package", "frontier", Column("yearly_cost", "The package's cost a year", "text")
            ),
        ),
        tables={
            "package": "name yearly_cost taken changes",
            "targets": "",
            "frontier": "options yearly_cost planned_patients targets_percent soonest_week "
            f"{_STANDING} advice",
        },
        is_usual=lambda scenario: is_quick(scenario) and bool(scenario.what_ifs),
    ),
)


@formula
def gain(answers: Answers, resource: str, view: str | None = None) -> Answer:
    """The planned patients gained by one more theatre, bed or space in a resource."""
    at = answers.scenario.unit_names.find(resource)
    return float(answers.ask("bottlenecks", view=view).limits.gains.get(at, 0.0))


ARGUMENTS["planned"] = (
    OPTION["package_patients"],
    "Planned patients to reach. Left out: the Options sheet's goal.",
)
ARGUMENTS["package_figure"] = (
    Field("package_figure", "Figure", "choice", choices=("cost", "options", "patients")),
    'Its "cost" a year, its "options", or the planned "patients" after it.',
)


@formula
def cheapest_package(
    answers: Answers, planned: float | None = None, package_figure: str | None = None
) -> Answer:
    """The yearly cost of the cheapest options of the What-ifs sheet that reach a goal."""
    found = answers.ask("cheapest-package", planned=planned)
    if not (found.reaches_goal and found.is_complete):
        raise InputError(found.headline)
    figures = {"options": ", ".join(found.options) or "Nothing", "patients": found.planned_patients}
    value: Answer = figures.get(package_figure or "", found.yearly_cost)
    return value


@formula
def limit(answers: Answers, view: str | None = None) -> Answer:
    """The resources that limit the hospital, the greatest gain first."""
    from ..analyses.phrases import limit_in_words

    return limit_in_words(answers.scenario, answers.ask("bottlenecks", view=view).limits)
