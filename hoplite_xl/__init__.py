"""Hospital capacity planning. This is the public API; everything else in the package may change.

>>> import hoplite_xl
>>> hospital = hoplite_xl.load("scenarios/scenario_1")
>>> round(hoplite_xl.capacity(hospital).patients, 4)
113.5277
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import changes as _changes  # noqa: F401  (it gives every scenario the checks of its rows)
from .version import VERSION

if TYPE_CHECKING:
    from .analyses.does_it_fit.check import check
    from .analyses.does_it_fit.fit import fit
    from .analyses.does_it_fit.nurses import nurses
    from .analyses.does_it_fit.risk import risk
    from .analyses.does_it_fit.sessions import sessions
    from .analyses.does_it_fit.weekly import weekly
    from .analyses.how_many.basic import basic
    from .analyses.how_many.bounds import bounds
    from .analyses.how_many.capacity import capacity
    from .analyses.result import Result
    from .analyses.summing_up.overview import overview
    from .analyses.the_week.beds_by_day import beds_by_day
    from .analyses.the_week.bookable import bookable
    from .analyses.the_week.simulate import simulate
    from .analyses.the_week.timetable import timetable
    from .analyses.the_years.waiting_lists import waiting_lists
    from .analyses.the_years.years_ahead import years_ahead
    from .analyses.what_to_change.adjust import adjust
    from .analyses.what_to_change.bottlenecks import bottlenecks
    from .analyses.what_to_change.cheapest_package import cheapest_package
    from .analyses.what_to_change.compare import compare
    from .analyses.what_to_change.expand import expand
    from .analyses.what_to_change.rebalance import rebalance
    from .analyses.what_to_change.share_sessions import share_sessions
    from .analyses.what_to_change.sweep import sweep
    from .chance.erlang import beds_needed, erlang_loss
    from .changes.edits import even_mix, even_sessions, fix_mix, only_type
    from .changes.hospital import move_share, scale_emergencies, scale_stay
    from .changes.packages import with_package
    from .records import import_records, propose_mapping
    from .scenario import (
        HopliteError,
        ImpossibleError,
        InputError,
        MissingInputError,
        Options,
        OutputError,
        Pathway,
        PatientType,
        Placement,
        Resource,
        Scenario,
        SolverError,
        Step,
        SubType,
        Use,
        Ward,
    )
    from .storage import export, load, write_workbook

__version__ = VERSION

__all__ = [
    "HopliteError",
    "ImpossibleError",
    "InputError",
    "MissingInputError",
    "Options",
    "OutputError",
    "Pathway",
    "PatientType",
    "Placement",
    "Resource",
    "Result",
    "Scenario",
    "SolverError",
    "Step",
    "SubType",
    "Use",
    "Ward",
    "adjust",
    "basic",
    "beds_by_day",
    "beds_needed",
    "bookable",
    "bottlenecks",
    "bounds",
    "capacity",
    "cheapest_package",
    "check",
    "compare",
    "erlang_loss",
    "even_mix",
    "even_sessions",
    "expand",
    "export",
    "fit",
    "fix_mix",
    "import_records",
    "load",
    "move_share",
    "nurses",
    "only_type",
    "overview",
    "propose_mapping",
    "rebalance",
    "risk",
    "scale_emergencies",
    "scale_stay",
    "sessions",
    "share_sessions",
    "simulate",
    "sweep",
    "timetable",
    "waiting_lists",
    "weekly",
    "with_package",
    "write_workbook",
    "years_ahead",
]

# Any other class is in `scenario`, and any other function is the analysis of a question in the catalogue.
_HOMES = {
    "analyses.result": ("Result",),
    "analyses.what_to_change.compare": ("compare",),
    "chance.erlang": ("beds_needed", "erlang_loss"),
    "records": ("import_records", "propose_mapping"),
    "changes.edits": ("even_mix", "even_sessions", "fix_mix", "only_type"),
    "changes.packages": ("with_package",),
    "changes.hospital": ("move_share", "scale_emergencies", "scale_stay"),
    "storage": ("export", "load", "write_workbook"),
}


def _home_of(name: str) -> str:
    for module, names in _HOMES.items():
        if name in names:
            return module
    if name[0].isupper():
        return "scenario"
    from .catalogue.questions import QUESTIONS

    modules = (str(each.analysis) for each in QUESTIONS.values())
    return next(f"analyses.{module}" for module in modules if module.endswith(f".{name}"))


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Every button starts a new Python, so each part is loaded only when it is used."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_home_of(name)}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
