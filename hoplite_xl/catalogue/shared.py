"""The flags, charts and tables that several entries have."""

from ..analyses.result import Column, Result, Table
from .questions import Plot, option_flag

VIEW = option_flag("--view", "view", "The case mix as shares of patients or of theatre time.")
FIT_TARGETS = option_flag("--targets", "fit_targets", "The targets to come close to.")
KEEP_SUB_MIX = option_flag("--keep-sub-mix/--free-sub-mix", "keep_sub_mix", "Keep each sub mix.")

PLANNED = "planned_patients|patients"
PLAN_TABLES = ("sub_types", "allocation")
USE_COLUMNS = (
    Column("label", "Resource", "text"),
    Column("used", "Used (%)", "percent"),
    Column("ceiling", "Ceiling (%)", "percent"),
)


def _use(result: Result) -> Table:
    used = result.report.tables["resources"].records()
    pairs = zip(used, result.scenario.units, strict=True)
    return Table(
        "use", "", USE_COLUMNS, [(u.title, row["percent_used"], u.ceiling_percent) for row, u in pairs]
    )


USE_PLOT = Plot("Use of resources (%)", _use, "label", limit="ceiling")
TYPES_PLOT = Plot("Patients by type", "types", "name", (PLANNED,))
TARGETS_PLOT = Plot("Treated and target", "types", "name", (PLANNED,), limit="target", by_limit=False)
