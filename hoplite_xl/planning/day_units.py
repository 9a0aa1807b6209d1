"""The wards that have trolleys rather than beds."""

from ..scenario import Scenario
from ..scenario.courses import SHORT_STAY_HOURS
from ..scenario.units import UnitId


def day_units(scenario: Scenario) -> list[UnitId]:
    """Wards that only day cases use, beside others. Their trolleys are no spare beds."""
    used = {ward for each in scenario.profiles if each.bed_hours for ward in each.used_wards}
    overnight = {
        ward for each in scenario.profiles if each.bed_hours >= SHORT_STAY_HOURS for ward in each.used_wards
    }
    return scenario.units.in_order(used - overnight) if overnight else []
