"""Capacity under both views of the case mix, side by side."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...placement.plan import Plan
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import figure, sentence
from ..brief import KeyFigure, briefly
from ..columns import percent, type_name, unit_columns
from ..phrases import planned_noun, treated
from ..result import Answer, Column, Filled, Table
from ..shared_findings import despite_emergencies
from .capacity import Capacity, capacity

_VIEWS = {"by_patients": "Capacity 1", "by_theatre": "Capacity 2"}
_MEANING = "Capacity 1 takes the case mix as shares of patients, and Capacity 2 as shares of theatre time."


@dataclass(frozen=True, eq=False, repr=False)
class Views(Answer):
    _question = "both-views"
    _beside_the_point = ("delays",)
    _both: tuple[Capacity, Capacity]

    def _verdict(self) -> Iterator[Finding]:
        first, second = (each.planned_patients for each in self._both)
        count, other, but = (
            treated(self.scenario, first),
            figure(second, 1),
            despite_emergencies(self.scenario),
        )
        said = briefly(
            f"This hospital can treat {count} if the case mix divides the patients, or {other} if it divides "
            f"theatre time{but}.",
            f"Capacity 1 is {count}, and Capacity 2 is {other}{but}.",
        )
        yield verdict("capacity", said)

    def _key_figures(self) -> Iterator[KeyFigure]:
        for sheet, shares, each in zip(
            _VIEWS.values(), ("the patients", "theatre time"), self._both, strict=True
        ):
            yield KeyFigure(sheet, each.planned_patients, f"the case mix divides {shares}")
            yield each.limit_figure._replace(label=f"{sheet} is limited by")

    def _findings(self) -> list[Finding]:
        return [note("method", _MEANING), *(found for each in self._both for found in each.said.findings)]

    def _figures(self) -> dict[str, float]:
        return {"emergency_patients": self.scenario.emergency_patients}

    def _build_tables(self) -> list[Table]:
        def columns_of(key: str, plan: Plan) -> tuple[Filled, Filled]:
            used = Column(key, f"Used in {_VIEWS[key]} (%)", "percent")
            return (
                Column(key, f"Patients in {_VIEWS[key]}", "count").summing(plan.by_type.__getitem__),
                used.of(lambda unit: percent(plan.used_hours[unit.id], unit.available_hours)),
            )

        scenario = self.scenario
        counts, use = zip(*map(columns_of, _VIEWS, (each.plan for each in self._both)), strict=True)
        title, types = f"{sentence(planned_noun(scenario))}s by type", range(len(scenario.types))
        return [
            Table.of("types", title, types, [type_name(scenario, "Total"), *counts]),
            Table.of("resources", "Use of resources (%)", scenario.units, [*unit_columns(), *use]),
        ]


def both_views(scenario: Scenario) -> Views:
    both = capacity(scenario, view="patients"), capacity(scenario, view="theatre")
    scenario.require_planned_patients()
    return Views(scenario, both)
