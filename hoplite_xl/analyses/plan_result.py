"""The figures and tables of every answer that yields patients."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..scenario import Scenario
from ..scenario.units import THEATRES, Unit
from ..scenario.words import counted, figure, listed
from ..solving.plan import Plan
from ..solving.program import TOLERANCE
from .result import Column, Result, Table, Value

TYPE = Column("name", "Patient type", "text")
PATIENTS = Column("patients", "Patients", "count")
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


def planned(scenario: Scenario, count: float) -> str:
    """For instance "11.4 patients", or "11.4 planned patients" where there are emergencies too."""
    return counted(count, planned_noun(scenario))


def planned_noun(scenario: Scenario) -> str:
    return "planned patient" if scenario.emergency_patients else "patient"


def beside(scenario: Scenario) -> str:
    """What follows the planned patients and their period in a sentence, if there are emergencies."""
    count = scenario.emergency_patients
    return f" beside {figure(count, 1)} emergenc{'y' if figure(count, 1) == '1' else 'ies'}" if count else ""


def treated(scenario: Scenario, count: float) -> str:
    """For instance "195.1 planned patients a week beside 422 emergencies"."""
    return f"{planned(scenario, count)} {period(scenario)}{beside(scenario)}"


def counts_of(scenario: Scenario, count: float) -> dict[str, float]:
    """The three JSON keys for so many planned patients."""
    emergencies = scenario.emergency_patients
    return {"patients": count + emergencies, "planned_patients": count, "emergency_patients": emergencies}


def with_emergencies(table: Table, scenario: Scenario, emergencies: Sequence[float]) -> Table:
    """A table whose `patients` are planned ones, with the emergencies and all patients at its end.

    Where there are none, only programs see the two further columns.
    """
    at = [column.key for column in table.columns].index("patients")
    counts: list[Any] = [row[at] for row in table.rows]
    column, total = table.columns[at], math.fsum(count or 0 for count in counts)
    if not scenario.emergency_patients:
        kinds = (
            (Column("planned_patients", ""), counts, total),
            summed(Column("emergency_patients", ""), emergencies),
        )
        return with_columns(table, len(table.columns), *kinds)
    label = "Planned" if column == PATIENTS else f"{column.label} (planned)"
    columns = [*table.columns[:at], Column("planned_patients", label, "count"), *table.columns[at + 1 :]]
    both = [None if count is None else count + more for count, more in zip(counts, emergencies, strict=True)]
    return with_columns(
        replace(table, columns=columns),
        len(columns),
        summed(Column("emergency_patients", "Emergencies", "count"), emergencies),
        (Column("patients", "All patients", "count"), both, total + math.fsum(emergencies)),
    )


def mean_theatre_hours(scenario: Scenario) -> list[float]:
    """Of one patient of each type, in its sub mix."""
    pairs = zip(scenario.profiles, scenario.sub_shares, strict=True)
    return scenario.by_type(share * profile.theatre_hours for profile, share in pairs)


def money(scenario: Scenario, amount: float, decimals: int = 0) -> str:
    """For instance "£2,600" or "2,600 AUD"; without a currency, the bare figure."""
    currency, number = scenario.options.currency or "", figure(amount, decimals)
    return f"{number} {currency}" if currency[-1:].isalpha() else currency + number


def money_label(scenario: Scenario, what: str) -> str:
    return f"{what} ({scenario.options.currency or 'your currency'})"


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
        """All of them: planned patients and emergencies."""
        return self.planned_patients + self.emergency_patients

    @property
    def planned_patients(self) -> float:
        return self.plan.planned

    @property
    def emergency_patients(self) -> float:
        return self.scenario.emergency_patients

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
        return Column("revenue", money_label(self.scenario, "Revenue") if self.has_revenue else "", "money")

    def _figures(self) -> dict[str, Any]:
        return counts_of(self.scenario, self.plan.planned) | {
            "revenue": self.revenue,
            "weeks": self.scenario.weeks,
        }

    def _build_tables(self) -> list[Table]:
        return [self._types(), self._resources(), self._sub_types(), self._allocation()]

    def _types(self) -> Table:
        plan, scenario = self.plan, self.scenario
        share = "Share of planned (%)" if scenario.emergency_patients else "Share (%)"
        columns = (TYPE, PATIENTS, Column("percent", share, "percent"), self._revenue_column)
        rows = [
            (each.name, count, percent(count, plan.planned), revenue)
            for each, count, revenue in zip(
                scenario.types, plan.by_type, scenario.by_type(plan.revenues), strict=True
            )
        ]
        table = Table("types", "Patients by type", columns, rows, ("Total", plan.planned, None, self.revenue))
        return with_emergencies(table, scenario, scenario.by_type(scenario.emergencies))

    def _sub_types(self) -> Table:
        plan, types = self.plan, self.scenario.types
        columns = (TYPE._replace(key="type"), Column("name", "Sub type", "text"), PATIENTS)
        rows = [
            (types[profile.type_index].name, profile.sub_type.name, count, revenue)
            for profile, count, revenue in zip(
                self.scenario.profiles, plan.by_sub_type, plan.revenues, strict=True
            )
        ]
        table = Table(
            "sub_types", "Patients by sub type", (*columns, self._revenue_column), rows, detail=True
        )
        return with_emergencies(table, self.scenario, self.scenario.emergencies)

    def _allocation(self) -> Table:
        names = (Column("sub_type", "Sub type", "text"), Column("ward", "Ward", "text"))
        columns = (TYPE._replace(key="type"), *names, PATIENTS)
        table = Table("allocation", "Patients by ward", columns, self.plan.allocation, detail=True)
        return with_emergencies(
            table, self.scenario, [n for counts in self.plan.emergencies_placed for n in counts]
        )

    def _resources(self) -> Table:
        plan = self.plan
        columns = (
            *UNIT_COLUMNS,
            Column("spaces", "Theatres or beds", "whole"),
            Column("in_use", "In use, on average", "count", is_later=True),
            Column("used_hours", "Hours used", "count"),
            Column("available_hours", "Hours available", "count"),
            Column("percent_used", "Used (%)", "percent"),
            PATIENTS,
            Column("full", ""),
            Column("status", "Status", "flag"),
        )
        rows = [
            (
                *unit_cells(unit),
                unit.spaces,
                used / unit.hours_per_space if unit.hours_per_space else None,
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
        """Only what needs action has the mark."""
        unit, hours = self.scenario.units[at], self.plan.short_hours.get(at)
        ceiling = "" if unit.ceiling_percent == 100 else f"its {unit.ceiling_percent:.3g}% ceiling"
        if hours:
            over = f"[!] over {ceiling}" if ceiling else "[!] over-used"
            if at == THEATRES:
                return f"{over}: {counted(hours / self.scenario.usable_session_hours, 'session')} short"
            spaces = self.plan.short_spaces(at)
            return f"{over}: {counted(spaces, unit.space_noun)} short" if spaces else over
        if self.plan.is_full(at):
            return f"at {ceiling}" if ceiling else "full"
        return ""


def emergency_theatre_notes(scenario: Scenario) -> list[str]:
    if not scenario.emergency_operating_hours:
        return []
    need = (
        f"Emergencies need {counted(scenario.emergency_operating_hours, 'theatre hour')} {period(scenario)}"
    )
    sessions = f"{counted(scenario.emergency_sessions, 'session')} that planned patients would have had"
    if not scenario.emergency_theatre_hours:
        return [f"{need}. No emergency theatre time is given, so they take {sessions}."]
    own = figure(scenario.emergency_theatre_hours * scenario.weeks, 1)
    if scenario.emergency_sessions:
        return [f"{need}: their own {own}, and {sessions}."]
    return [f"{need}, of their own {own}. Those are outside the sessions, and not in the theatres' use."]


def _shut_on_theatre_days(plan: Plan) -> list[str]:
    """Hours alone cannot show that a Saturday's list has no ward."""
    scenario, shut = plan.scenario, []
    for profile, count in zip(scenario.profiles, plan.by_sub_type, strict=True):
        timetable, wards = scenario.types[profile.type_index].timetable, profile.wards
        days = max((day % 7 + 1 for day, n in enumerate(timetable) if n), default=math.ceil(scenario.days))
        hours = (scenario.units[ward].hours_per_space / scenario.weeks for ward in wards)
        if count and profile.theatre_hours and wards and max(hours) <= 24 * (days - 1) + 1e-6:
            shut.append(scenario.units[wards[0]].label)
    if not (names := listed(list(dict.fromkeys(shut)), 3)):
        return []
    return [
        f"[!] Theatres run on days when there is no bed open in {names}. Those patients are "
        "counted as if there were: open it on those days, or keep them off those days' lists."
    ]


def _cautions(plan: Plan) -> list[str]:
    scenario, notes = plan.scenario, []
    unpriced = sum(profile.sub_type.revenue is None for profile in scenario.profiles)
    if 0 < unpriced < len(scenario.profiles):
        notes.append(f"Revenue is blank, and counts as 0, for {counted(unpriced, 'sub type')}.")
    notes += emergency_theatre_notes(scenario)
    notes += _shut_on_theatre_days(plan)
    short_weeks = {ward.name: 24 * ward.open_days for ward in scenario.wards if 0 < (ward.open_days or 7) < 7}  # type: ignore[operator]
    if short_weeks:
        too_long = {
            ward: None
            for placed in (plan.placed, plan.emergencies_placed)
            for profile, counts in zip(scenario.profiles, placed, strict=True)
            for ward, count in zip(profile.sub_type.wards, counts, strict=False)
            if count and profile.bed_hours > short_weeks.get(ward, math.inf)
        }
        if too_long:
            notes.append(
                f"Some stays in {listed(list(too_long))} are longer than the ward is open at a stretch. "
                "Only hours are counted, so check that these patients can really go there."
            )
    return notes
