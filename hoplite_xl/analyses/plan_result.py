"""The figures and tables of every answer that yields patients."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..scenario import Scenario
from ..scenario.units import Unit
from ..scenario.words import counted, figure, listed
from ..solving.plan import Plan
from ..solving.program import TOLERANCE
from .result import Column, Result, Table, Value

TYPE = Column("name", "Patient type", "text")
PATIENTS = Column("patients", "Patients")
UNIT_COLUMNS = (Column("name", "", "text"), Column("kind", "", "text"), Column("label", "Resource", "text"))


def unit_cells(unit: Unit) -> tuple[str, str, str]:
    return "Theatres" if unit.kind == "theatre" else unit.name, unit.kind, unit.title


def percent(part: float, whole: float) -> float | None:
    """None where something is set against nothing, as no number would be true."""
    if whole > 0:
        return 100 * part / whole
    return None if part > TOLERANCE else 0.0


def period(scenario: Scenario) -> str:
    return "a week" if scenario.weeks == 1 else f"in {counted(scenario.weeks, 'week', 2)}"


def mean_theatre_hours(scenario: Scenario) -> list[float]:
    """Of one patient of each type, in its sub mix."""
    pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
    return scenario.by_type(share * profile.theatre_hours for profile, share in pairs)


def at_most(value: float) -> str:
    """A limit in words, rounded down so that the figure can be typed back in."""
    return figure(math.floor(value * 100 + 1e-6) / 100)


def with_columns(table: Table, at: int, *added: tuple[Column, Sequence[Value], Value]) -> Table:
    """The table with further columns at a position, each given with its values and its total."""
    columns, values, totals = zip(*added, strict=True)
    rows = [(*row[:at], *cells, *row[at:]) for row, *cells in zip(table.rows, *values, strict=True)]
    total = (*table.total[:at], *totals, *table.total[at:]) if table.total else None
    return replace(
        table, columns=(*table.columns[:at], *columns, *table.columns[at:]), rows=rows, total=total
    )


def summed(column: Column, values: Sequence[float]) -> tuple[Column, Sequence[Value], Value]:
    return column, values, math.fsum(values)


@dataclass(frozen=True, eq=False, repr=False)
class PlanResult(Result):
    plan: Plan

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", tuple(dict.fromkeys([*self.notes, *_cautions(self.plan)])))
        super().__post_init__()

    @property
    def patients(self) -> float:
        return self.plan.patients

    @property
    def revenue(self) -> float:
        return math.fsum(self.plan.revenues)

    def with_allocation(self) -> Scenario:
        """The scenario with this answer's allocation as its input allocation."""
        return replace(self.scenario, allocation=self.plan.allocation)

    @property
    def has_revenue(self) -> bool:
        return any(profile.sub_type.revenue is not None for profile in self.scenario.profiles)

    @property
    def _revenue_column(self) -> Column:
        return Column("revenue", "Revenue" if self.has_revenue else "", "money")

    def _figures(self) -> dict[str, Any]:
        return {"patients": self.patients, "revenue": self.revenue, "weeks": self.scenario.weeks}

    def _build_tables(self) -> list[Table]:
        return [self._types(), self._resources(), self._sub_types(), self._allocation()]

    def _types(self) -> Table:
        plan, scenario = self.plan, self.scenario
        columns = (TYPE, PATIENTS, Column("percent", "Share (%)", "percent"), self._revenue_column)
        rows = [
            (each.name, count, percent(count, plan.patients), revenue)
            for each, count, revenue in zip(
                scenario.types, plan.by_type, scenario.by_type(plan.revenues), strict=True
            )
        ]
        return Table("types", "Patients by type", columns, rows, ("Total", plan.patients, None, self.revenue))

    def _sub_types(self) -> Table:
        plan, types = self.plan, self.scenario.types
        columns = (TYPE._replace(key="type"), Column("name", "Sub type", "text"), PATIENTS)
        rows = [
            (types[profile.type_index].name, profile.sub_type.name, count, revenue)
            for profile, count, revenue in zip(
                self.scenario.profiles, plan.by_sub_type, plan.revenues, strict=True
            )
        ]
        return Table("sub_types", "Patients by sub type", (*columns, self._revenue_column), rows, detail=True)

    def _allocation(self) -> Table:
        names = (Column("sub_type", "Sub type", "text"), Column("ward", "Ward", "text"))
        columns = (TYPE._replace(key="type"), *names, PATIENTS)
        return Table("allocation", "Patients by ward", columns, self.plan.allocation, detail=True)

    def _resources(self) -> Table:
        plan = self.plan
        columns = (
            *UNIT_COLUMNS,
            Column("spaces", "Theatres or beds", "whole"),
            Column("used_hours", "Hours used"),
            Column("available_hours", "Hours available"),
            Column("percent_used", "Used (%)", "percent"),
            PATIENTS,
            Column("full", ""),
            Column("status", "Status", "flag"),
        )
        rows = [
            (
                *unit_cells(unit),
                unit.spaces,
                used,
                unit.available_hours,
                percent(used, unit.available_hours),
                plan.treated[at],
                plan.is_full(at),
                self.status_of(at),
            )
            for at, (unit, used) in enumerate(zip(self.scenario.units, plan.used_hours, strict=True))
        ]
        return Table("resources", "Use of resources", columns, rows)

    def status_of(self, at: int) -> str:
        ceiling = self.scenario.units[at].ceiling_percent
        if at in self.plan.short_hours:
            return "[!] over-used" if ceiling == 100 else f"[!] over its {ceiling:.3g}% ceiling"
        if self.plan.is_full(at):
            return "[!] full" if ceiling == 100 else f"[!] at its {ceiling:.3g}% ceiling"
        return ""


def _cautions(plan: Plan) -> list[str]:
    scenario, notes = plan.scenario, []
    unpriced = sum(profile.sub_type.revenue is None for profile in scenario.profiles)
    if 0 < unpriced < len(scenario.profiles):
        notes.append(f"Revenue is blank, and counts as 0, for {counted(unpriced, 'sub type')}.")
    short_weeks = {ward.name: 24 * ward.open_days for ward in scenario.wards if 0 < (ward.open_days or 7) < 7}  # type: ignore[operator]
    if short_weeks:
        too_long = {
            ward: None
            for profile, counts in zip(scenario.profiles, plan.placed, strict=True)
            for ward, count in zip(profile.sub_type.wards, counts, strict=False)
            if count and profile.bed_hours > short_weeks.get(ward, math.inf)
        }
        if too_long:
            notes.append(
                f"Some stays in {listed(list(too_long))} are longer than the ward is open at a stretch. "
                "Only hours are counted, so check that these patients can really go there."
            )
    return notes
