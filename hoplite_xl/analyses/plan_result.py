"""The figures and tables of every answer that yields patients."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from ..placement.plan import Plan
from ..scenario import Scenario
from ..scenario.findings import Finding, flagged, note, warning
from ..scenario.units import ICU, THEATRES, Unit, UnitId
from ..scenario.words import counted, figure, listed, sentence, whole_counted
from .brief import KeyFigure
from .columns import STATUS, SUB_TYPE, TYPE, counts_of, patient_columns, percent, type_name, unit_columns
from .phrases import and_emergencies, money_label, period, planned_noun
from .result import Answer, Column, Filled, Table
from .shared_findings import (
    mean_beds,
    of_emergency_theatres,
    of_overflow,
    of_shut_wards,
    overflow_figures,
)


@dataclass(frozen=True, eq=False, repr=False)
class PlanResult(Answer):
    _beside_the_point: ClassVar[tuple[str, ...]] = ("delays",)

    plan: Plan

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

    @property
    def delayed_beds(self) -> float:
        """On average, of those who are waiting to leave."""
        counts = zip(self.scenario.profiles, self.plan.by_sub_type, self.scenario.emergencies, strict=True)
        return mean_beds(self.scenario, ((n + more) * each.delayed_hours for each, n, more in counts))

    def with_allocation(self) -> Scenario:
        """The scenario with this answer's allocation as its input allocation."""
        return replace(self.scenario, allocation=self.plan.allocation)

    @property
    def has_revenue(self) -> bool:
        return any(profile.sub_type.revenue is not None for profile in self.scenario.profiles)

    def _findings(self) -> Iterator[Finding]:
        scenario = self.scenario
        yield from of_overflow(scenario)
        yield from of_shut_wards(scenario, self.plan.by_sub_type)
        yield from self._own_findings()
        unpriced = sum(profile.sub_type.revenue is None for profile in scenario.profiles)
        if 0 < unpriced < len(scenario.profiles):
            yield note("revenue", f"Revenue is blank, and counts as 0, for {counted(unpriced, 'sub type')}.")
        yield from of_emergency_theatres(scenario)
        if beds := self.delayed_beds:
            yield note("delays", f"Delayed discharges take up {whole_counted(beds, 'bed')} on average.")
        yield from self._of_long_stays()

    def _own_findings(self) -> Iterator[Finding]:
        yield from ()

    def _of_long_stays(self) -> Iterator[Finding]:
        scenario, plan = self.scenario, self.plan
        open_hours = {ward.id: ward.hours_per_space / scenario.weeks for ward in scenario.units.wards}
        part_week = {ward: hours for ward, hours in open_hours.items() if 0 < hours < 168 - 1e-6}
        too_long = {
            ward
            for placed in ((plan.placed, plan.emergencies_placed) if part_week else ())
            for profile, counts in zip(scenario.profiles, placed, strict=True)
            for ward, count in zip(profile.wards, counts, strict=False)
            if count and profile.option_hours > profile.option_share * part_week.get(ward, math.inf)
        }
        named = (each for profile in scenario.profiles for each in profile.named)
        too_long |= {ward for ward, hours, share in named if hours > share * part_week.get(ward, math.inf)}
        if too_long:
            yield warning(
                "part-week",
                f"Some stays in {listed(scenario.units.labels(scenario.units.in_order(too_long)))} are "
                "longer than the ward is open at a stretch. Only hours are counted, so check that these "
                "patients can really go there.",
            )

    def _figures(self) -> dict[str, Any]:
        totals = {"revenue": self.revenue, "weeks": self.scenario.weeks, "delayed_beds": self.delayed_beds}
        return counts_of(self.scenario, self.plan.planned) | totals | overflow_figures(self.scenario)

    def _key_figures(self) -> Iterable[KeyFigure]:
        return self._planned_figure(), *self._use_figures()

    def _planned_figure(self, caption: str = "") -> KeyFigure:
        scenario = self.scenario
        label = f"{sentence(planned_noun(scenario))}s {period(scenario)}"
        return KeyFigure(
            label, self.planned_patients, caption or and_emergencies(scenario).removeprefix(", ")
        )

    def _use_figures(self) -> Iterator[KeyFigure]:
        units = self.scenario.units
        yield self._use_figure("Theatre time used (%)", [units[THEATRES]])
        yield self._use_figure("ICU occupancy (%)", [units[ICU]])
        yield self._use_figure("Ward occupancy (%)", units.wards)

    def _use_figure(self, label: str, group: Sequence[Unit]) -> KeyFigure:
        hours = math.fsum(unit.available_hours for unit in group)
        used = percent(math.fsum(self.plan.used_hours[unit.id] for unit in group), hours)
        ceiling = 100 * math.fsum(unit.usable_hours for unit in group) / hours if hours else 100
        if lacks := self.plan.shortage.only({unit.id for unit in group}):
            caption = f"needs {lacks.more_in_brief}"
        else:
            caption = f"the ceiling is {figure(ceiling, 0)}%" if round(ceiling) < 100 else ""
        return KeyFigure(label, (used or 0) if hours else "None open", caption, bool(lacks))

    def _build_tables(self) -> list[Table]:
        return [self._types(), self._resources(), self._sub_types(), self._allocation()]

    @property
    def _revenue_column(self) -> Column:
        return Column("revenue", money_label(self.scenario, "Revenue") if self.has_revenue else "", "money")

    @property
    def _planned_key(self) -> str:
        return "planned_patients" if self.emergency_patients else "patients"

    def _types(self) -> Table:
        return Table.of("types", "Patients by type", range(len(self.scenario.types)), self._type_columns())

    def _type_columns(self) -> list[Filled]:
        plan, scenario = self.plan, self.scenario
        emergencies, revenues = scenario.by_type(scenario.emergencies), scenario.by_type(plan.revenues)
        patients, *last = patient_columns(
            scenario, plan.by_type.__getitem__, emergencies.__getitem__, summed=True
        )
        share = Column(
            "percent", "Share of planned (%)" if self.emergency_patients else "Share (%)", "percent"
        )
        return [
            type_name(scenario, "Total"),
            patients,
            share.of(lambda at: percent(plan.by_type[at], plan.planned)),
            self._revenue_column.summing(revenues.__getitem__),
            *last,
        ]

    def _sub_types(self) -> Table:
        rows = range(len(self.scenario.profiles))
        return Table.of("sub_types", "Patients by sub type", rows, self._sub_type_columns(), detail=True)

    def _sub_type_columns(self) -> list[Filled]:
        plan, scenario, profiles = self.plan, self.scenario, self.scenario.profiles
        patients, *last = patient_columns(
            scenario, plan.by_sub_type.__getitem__, scenario.emergencies.__getitem__
        )
        return [
            TYPE._replace(key="type").of(lambda at: scenario.types[profiles[at].type_index].name),
            SUB_TYPE._replace(key="name").of(lambda at: profiles[at].sub_type.name),
            patients,
            self._revenue_column.of(plan.revenues.__getitem__),
            *last,
        ]

    def _allocation(self) -> Table:
        types = self.scenario.types
        columns = [
            TYPE._replace(key="type").of(lambda row: types[row.profile.type_index].name),
            SUB_TYPE.of(lambda row: row.profile.sub_type.name),
            Column("ward", "Ward", "text").of(lambda row: row.ward),
            *patient_columns(self.scenario, lambda row: row.planned, lambda row: row.emergencies),
        ]
        return Table.of("allocation", "Patients by ward", self.plan.in_wards, columns, detail=True)

    def _resources(self) -> Table:
        return Table.of("resources", "Use of resources", self.scenario.units, self._resource_columns())

    def _resource_columns(self) -> list[Filled]:
        plan, used = self.plan, self.plan.used_hours

        def in_use(unit: Unit) -> float | None:
            return used[unit.id] / unit.hours_per_space if unit.hours_per_space else None

        return [
            *unit_columns(),
            Column("spaces", "Theatres or beds", "whole").of(lambda unit: unit.spaces),
            Column("in_use", "In use, on average", "count", is_later=True).of(in_use),
            Column("used_hours", "Hours used", "count").of(lambda unit: used[unit.id]),
            Column("available_hours", "Hours available", "count").of(lambda unit: unit.available_hours),
            Column("percent_used", "Used (%)", "percent").of(
                lambda u: percent(used[u.id], u.available_hours)
            ),
            Column("patients", "Patients", "count").of(lambda unit: plan.treated[unit.id]),
            Column("full", "").of(lambda unit: plan.is_full(unit.id)),
            STATUS.of(lambda unit: self.status_of(unit.id)),
        ]

    def needs_action(self, unit: UnitId) -> bool:
        return unit in self.plan.shortage.hours

    def status_of(self, unit: UnitId) -> str:
        return flagged(self._state_of(unit)) if self.needs_action(unit) else self._state_of(unit)

    def _state_of(self, unit_id: UnitId) -> str:
        unit, shortage = self.scenario.units[unit_id], self.plan.shortage
        ceiling = "" if unit.ceiling_percent == 100 else f"its {unit.ceiling_percent:.3g}% ceiling"
        if unit_id in shortage.hours:
            over, spaces = f"over {ceiling}" if ceiling else "over-used", shortage.spaces[unit_id]
            if unit_id == THEATRES:
                return f"{over}: {counted(shortage.sessions, 'session')} short"
            if spaces == 0:
                return f"{over}: under a bed short"
            return f"{over}: {counted(spaces, unit.space_noun)} short" if spaces else over
        if self.plan.is_full(unit_id):
            return f"at {ceiling}" if ceiling else "full"
        return ""
