"""The flags, charts and tables that several entries have."""

from typing import Any

from ..analyses.result import Column, Table
from ..scenario import Scenario
from ..scenario.fields import Field
from .questions import Flag, Plot, option_flag

VIEW = option_flag("--view", "view", "Read the case mix as shares of patients, or of theatre time.")
PLAN = option_flag("--plan", "risk_plan", "Choose which planned patients are booked.")
FIT_TARGETS = option_flag("--targets", "fit_targets", "Choose which targets to come close to.")
KEEP_SUB_MIX = option_flag(
    "--keep-sub-mix/--free-sub-mix", "keep_sub_mix", "Keep each type's mix of sub types, or let it change."
)
SIMULATE = Flag(
    "--simulate/--on-average",
    Field("simulate", "Simulate", "switch"),
    "Judge by simulating busy days, or more quickly from averages.",
)

PLANNED = "planned_patients|patients"
PLAN_TABLES = ("sub_types", "allocation")
USE = "label spaces used_hours available_hours percent_used status"
# What a sheet shows of a plan, after its own tables.
PLAN_SHOWN = {"types": "", "resources": USE, "sub_types": "", "allocation": ""}
_MOST_WARDS = 16


def _use_of(result: Any) -> Table | None:
    """Wards that share patients can be filled in any order, so of many, most are shown together."""
    if (own := result.report.tables.get("resources")) and own.detail:
        return None
    units, used = result.scenario.units, result.plan.used_hours
    wards = [ward.id for ward in units.wards]
    pooled = {at for at in wards if len(wards) > _MOST_WARDS and not result.needs_action(at)}
    groups = [(unit.title, [unit.id]) for unit in units if unit.id not in pooled]
    rows = []
    for title, group in [*groups, ("All wards", wards if pooled else [])]:
        if hours := sum(units[at].available_hours for at in group):
            parts = sum(used[at] for at in group), sum(units[at].usable_hours for at in group)
            rows.append((title, *(100 * part / hours for part in parts)))
    percents = Column("used", "Used (%)", "percent"), Column("ceiling", "Ceiling (%)", "percent")
    return Table("use", "", (Column("label", "Resource", "text"), *percents), rows)


USE_PLOT = Plot("Use of resources (%)", _use_of, "label", limit="ceiling")
TYPES_PLOT = Plot("Patients by type", "types", "name", (PLANNED,))
TARGETS_PLOT = Plot("Treated and target", "types", "name", (PLANNED,), limit="target", by_limit=False)


def gravest_first(first: Plot, second: Plot) -> list[Plot]:
    """Each draws a share and then its limit. The one that is further over leads, to be on page one."""

    def drawn(plot: Plot, result: Any) -> Table | None:
        return plot.table(result) if callable(plot.table) else None

    def strain(plot: Plot, result: Any) -> float:
        table = drawn(plot, result)
        return max(
            (float(row[-2] or 0) / float(row[-1] or 1) for row in (table.rows if table else ())), default=0
        )

    def if_leading(is_leading: bool) -> Plot:
        def table(result: Any) -> Table | None:
            return (
                drawn(first, result)
                if (strain(first, result) >= strain(second, result)) == is_leading
                else None
            )

        return first._replace(table=table)

    return [if_leading(True), second, if_leading(False)]


def is_quick(scenario: Scenario) -> bool:
    """A search by simulation is run only when it is asked for by name."""
    return not scenario.options.judge_by_simulation
