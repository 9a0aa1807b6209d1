"""Numba, which compiles the simulation. Without it the simulation is only slower, so nothing here fails."""

from importlib import import_module

from .. import progress
from ..scenario import PatientType, Scenario, SubType, Ward

COMPILING = "Preparing the simulation, which can take a minute the first time"


def numba_problem() -> str | None:
    """Why it cannot load, or None."""
    try:
        import_module("..chance.simulation.compiled", __package__)
    except Exception as error:  # a library that is missing or refused can fail in any way
        return str(error).strip().partition("\n")[0] or type(error).__name__
    return None


def compile_ahead() -> str | None:
    """Returns why it could not, or None. What is compiled for one hospital is kept, and serves them all."""
    from ..chance.simulation.run import Trial
    from ..planning.week.demand import demand_of

    patients = PatientType("Any", (SubType("Any", 0, 0, 24, ("Ward",), emergencies=1),))
    hospital = Scenario("Any", 0, 0, (Ward("Ward", 1),), (patients,))
    return Trial(demand_of(hospital, [0.0]), seed=1, least_weeks=1).engine(progress.report).why_slow or None
