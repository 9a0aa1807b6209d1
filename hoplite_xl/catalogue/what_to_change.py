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
from .questions import (
    WHAT_TO_CHANGE,
    Button,
    Command,
    Flag,
    Plot,
    Question,
    WrongFlags,
    analysis_in,
    option_flag,
    register,
)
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
    is_quick,
)

_EXPANSION_FLAGS = (
    option_flag("--theatre-cost", "theatre_cost"),
    option_flag("--icu-cost", "icu_cost"),
    option_flag("--bed-cost", "bed_cost"),
    option_flag("--budget", "budget", "Treat the most for this."),
    option_flag("--max-theatres", "max_theatres"),
    option_flag("--max-icu-beds", "max_icu_beds"),
    VIEW,
    SIMULATE,
)
_WHAT = Flag(
    "--what",
    Field("what", "What", "choice", choices=("beds", "sessions")),
    "What to share out anew.",
    default="beds",
)
_VARY = Flag(
    "--vary",
    Field("vary", "Vary", "text"),
    'Once or twice, such as "theatres=8 to 14", "stay=80 to 120 by 10" or "Ward 2=4,6,8".',
    '"INPUT=VALUES"',
    repeated=True,
)
_ADJUSTMENT_FLAGS = (
    option_flag("--type", "adjust_type", "The type to change.", "TYPE"),
    option_flag("--by", "adjust_by", "Patients more; negative for fewer."),
    VIEW,
)

_STANDING = "waits_rounded cancelled_rounded holding"
_PACKAGE_FLAGS = (
    Flag("--planned", replace(OPTION["package_patients"], key="planned"), "So many planned patients."),
    Flag("--goal", replace(OPTION["package_goal"], key="goal"), "Usually the targets."),
    option_flag("--by-week", "by_week", "Sustainable lists by this week."),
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
        Column("cost", "Cost a year", "text").of(lambda row: figure(row["yearly_cost"], 0)),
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
        limit = scenario.options.long_wait_percent if of_waits else scenario.options.cancelled_percent
        columns = (
            category.of(lambda row: figure(row[category.key], 0) if category.is_text else row[category.key]),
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
    return [_share_plot(title, key, category, of_waits=each) for each in (True, False)]


def _on_average(result: Any) -> Table | None:
    return None if _gains(result) else result.report.tables["scenarios"]


def _gains(result: Any) -> Table | None:
    """What each really changes, where that has been simulated."""
    table: Table = result.report.tables["scenarios"].only(("name", "more_treated", "long_waits_avoided"))
    columns = (
        Column("more_treated", "More planned patients treated", "whole"),
        Column("long_waits_avoided", "12-hour waits avoided", "whole"),
    )
    return Table("", "", (table.columns[0], *columns), table.rows[1:]) if table.columns[1:] else None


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
        WHAT_TO_CHANGE,
        "what_to_change.bottlenecks",
        Button(
            "Filter",
            "What limits the hospital, and how many patients one more theatre or bed would add.",
            large=True,
        ),
        Command("bottlenecks", "What one more theatre or bed would gain.", (VIEW,)),
        (USE_PLOT, Plot("Patients gained by one more", "resources", "label", ("gain",))),
        tables={"resources": "label spaces gain in_use percent_used status", "types": ""},
        leads=True,
    ),
    Question(
        "expand",
        "Expansion",
        WHAT_TO_CHANGE,
        "what_to_change.expand",
        Button(
            "CellsInsertDialog",
            "How many theatres and beds to add, and where, to meet the targets and cope with busy days.",
        ),
        Command("expand", "The cheapest expansion, or the best for a budget.", _EXPANSION_FLAGS),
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
        WHAT_TO_CHANGE,
        "what_to_change.rebalance",
        Button(
            "ChartSwitchRowColumn",
            "Which beds to move between wards, to make the most of those that you have.",
        ),
        Command(
            "rebalance",
            "Move beds between wards, or sessions between types.",
            (_WHAT, option_flag("--max-moves", "max_moves"), VIEW, FIT_TARGETS, KEEP_SUB_MIX, SIMULATE),
            _rebalance,
        ),
        (Plot("Beds gained and given up", "changes", "name", ("change",)), USE_PLOT),
        tables={"changes": "", **PLAN_SHOWN},
        is_usual=is_quick,
    ),
    Question(
        "share-sessions",
        "Share Sessions",
        WHAT_TO_CHANGE,
        "what_to_change.share_sessions",
        Button(
            "ChartTypePieInsertGallery",
            "The whole theatre sessions for each type that best meet the targets.",
        ),
        plots=(Plot("Theatre sessions", "types", "name", ("sessions_now", "sessions")), TARGETS_PLOT),
        tables=PLAN_SHOWN | {"types": f"name sessions_now sessions target {PLANNED} unmet"},
    ),
    Question(
        "sweep",
        "Sweep",
        WHAT_TO_CHANGE,
        "what_to_change.sweep",
        Button(
            "ChartTypeLineInsertGallery",
            "Capacity as one or two inputs range. Choose them under What if on the Options sheet.",
        ),
        Command("sweep", "Capacity as one or two inputs range.", (_VARY, VIEW, SIMULATE), _sweep),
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
        WHAT_TO_CHANGE,
        "what_to_change.adjust",
        Button(
            "WhatIfAnalysisMenu",
            "Force one type up or down, and see the others follow. Choose it under What if on the Options "
            "sheet.",
        ),
        Command("adjust", "Force one type up or down; the others follow.", _ADJUSTMENT_FLAGS),
        (Plot("Patients before and after", "types", "name", ("before", PLANNED)),),
        tables=PLAN_SHOWN,
        is_usual=lambda scenario: scenario.options.adjust_type is not None,
    ),
    Question(
        "compare",
        "Compare",
        WHAT_TO_CHANGE,
        "what_to_change.compare",
        Button(
            "CompareAndCombine",
            "Today beside each option of the What-ifs sheet. If that is empty, beside a workbook that you "
            "choose.",
            large=True,
        ),
        plots=(
            Plot("A year's change, simulated", _gains, "name"),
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
        WHAT_TO_CHANGE,
        "what_to_change.cheapest_package",
        Button(
            "ConditionalFormattingBottomNItems",
            "The cheapest options of the What-ifs sheet that meet the targets, or another goal on the "
            "Options sheet.",
            large=True,
        ),
        Command("cheapest-package", "The cheapest What-ifs that reach a goal.", _PACKAGE_FLAGS, _package),
        (
            Plot("Planned capacity, by the cost a year", _frontier, "cost", ("planned_patients",), "column"),
            *_share_plots(", by the cost a year", "frontier", Column("yearly_cost", "Cost a year", "text")),
        ),
        tables={
            "package": "name yearly_cost taken changes",
            "targets": "",
            "frontier": "options yearly_cost planned_patients targets_percent soonest_week "
            f"{_STANDING} status",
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
