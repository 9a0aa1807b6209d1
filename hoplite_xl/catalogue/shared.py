"""The flags, charts and tables that several entries have."""

from .questions import Plot, option_flag

VIEW = option_flag("--view", "view", "The case mix as shares of patients or of theatre time.")
FIT_TARGETS = option_flag("--targets", "fit_targets", "The targets to come close to.")
KEEP_SUB_MIX = option_flag("--keep-sub-mix/--free-sub-mix", "keep_sub_mix", "Keep each sub mix.")

PLANNED = "planned_patients|patients"
USE_PLOT = Plot("Use of resources (%)", "resources", "label", ("percent_used",))
TARGETS_PLOT = Plot("Target and treated", "types", "name", ("target", PLANNED))
PLAN_TABLES = ("sub_types", "allocation")
