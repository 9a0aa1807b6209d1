"""The columns that many tables have in common."""

from collections.abc import Callable
from typing import Any

from ..scenario import Scenario
from ..scenario.units import Unit
from ..solving.program import TOLERANCE
from .result import Column, Filled

TYPE = Column("name", "Patient type", "text")
SUB_TYPE = Column("sub_type", "Sub type", "text")
RESOURCE = Column("resource", "Resource", "text")
STATUS = Column("status", "Status", "flag")
DAY, DAY_NAME = Column("day", "", "whole"), Column("day_name", "Day", "text")

Count = Callable[[Any], float | None]


def percent(part: float, whole: float) -> float | None:
    """None where something is set against nothing, as no number would be true."""
    if whole > 0:
        return 100 * part / whole
    return None if part > TOLERANCE else 0.0


def type_name(scenario: Scenario, total: str | None = None) -> Filled:
    """For rows that are types' positions."""
    return TYPE.of(lambda at: scenario.types[at].name, total)


def _name_of(unit: Unit) -> str:
    """One without an id stands for no unit."""
    return "Theatres" if unit.kind == "theatre" else unit.id and unit.name


def unit_columns(unit_of: Callable[[Any], Any] = lambda unit: unit, total: str | None = None) -> list[Filled]:
    """A unit's name and kind for programs, and its title for people."""
    return [
        Column("name", "", "text").of(lambda row: _name_of(unit_of(row))),
        Column("kind", "", "text").of(lambda row: unit_of(row).id and unit_of(row).kind),
        Column("label", "Resource", "text").of(lambda row: unit_of(row).title, total),
    ]


def measure_of(unit: Unit) -> str:
    return "sessions a week" if unit.kind == "theatre" else f"{unit.space_noun}s"


def patient_columns(
    scenario: Scenario, planned: Count, emergencies: Count, label: str = "", *, summed: bool = False
) -> tuple[Filled, Filled, Filled]:
    """One for the planned patients, and two for a table's end: without emergencies, only for programs."""

    def column(key: str, title: str, value: Count) -> Filled:
        made = Column(key, title, "count")
        return made.summing(value) if summed else made.of(value)

    def both(row: Any) -> float | None:
        return None if (count := planned(row)) is None else count + (emergencies(row) or 0)

    if not scenario.emergency_patients:
        first = column("patients", label or "Patients", planned)
        return first, column("planned_patients", "", planned), column("emergency_patients", "", emergencies)
    first = column("planned_patients", f"{label} (planned)" if label else "Planned", planned)
    return (
        first,
        column("emergency_patients", "Emergencies", emergencies),
        column("patients", "All patients", both),
    )


def counts_of(scenario: Scenario, count: float) -> dict[str, float]:
    """The three JSON keys for so many planned patients."""
    emergencies = scenario.emergency_patients
    return {"patients": count + emergencies, "planned_patients": count, "emergency_patients": emergencies}
