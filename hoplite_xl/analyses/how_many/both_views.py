"""Capacity under both views of the case mix, side by side."""

from dataclasses import dataclass

from ...scenario import Scenario
from ...scenario.words import figure, sentence
from ..plan_result import TYPE, UNIT_COLUMNS, percent, planned_noun, treated, unit_cells
from ..result import Column, Result, Table, Value
from .capacity import Capacity, capacity

_VIEWS = {"by_patients": "Capacity 1", "by_theatre": "Capacity 2"}
_MEANING = "Capacity 1 takes the case mix as shares of patients, and Capacity 2 as shares of theatre time."


@dataclass(frozen=True, eq=False, repr=False)
class Views(Result):
    _question = "both-views"
    _both: tuple[Capacity, Capacity]

    @property
    def headline(self) -> str:
        first, second = (each.planned_patients for each in self._both)
        return (
            f"This hospital can treat {treated(self.scenario, first)} with the case mix as shares "
            f"of patients, and {figure(second, 1)} with it as shares of theatre time."
        )

    def _figures(self) -> dict[str, float]:
        return {"emergency_patients": self.scenario.emergency_patients}

    def _build_tables(self) -> list[Table]:
        plans = [each.plan for each in self._both]
        types: list[tuple[Value, ...]] = [
            (each.name, *(plan.by_type[at] for plan in plans)) for at, each in enumerate(self.scenario.types)
        ]
        use: list[tuple[Value, ...]] = [
            (*unit_cells(unit), *(percent(plan.used_hours[at], unit.available_hours) for plan in plans))
            for at, unit in enumerate(self.scenario.units)
        ]
        counts = [Column(key, f"Patients in {sheet}", "count") for key, sheet in _VIEWS.items()]
        percents = [Column(key, f"Used in {sheet} (%)", "percent") for key, sheet in _VIEWS.items()]
        return [
            Table(
                "types",
                f"{sentence(planned_noun(self.scenario))}s by type",
                (TYPE, *counts),
                types,
                ("Total", *(p.planned for p in plans)),
            ),
            Table("resources", "Use of resources (%)", (*UNIT_COLUMNS, *percents), use),
        ]


def both_views(scenario: Scenario) -> Views:
    first, second = capacity(scenario, view="patients"), capacity(scenario, view="theatre")
    scenario.require_planned_patients()
    return Views(scenario, tuple(dict.fromkeys([_MEANING, *first.notes, *second.notes])), (first, second))
