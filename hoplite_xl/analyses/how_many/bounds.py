"""Each patient type's bound: its capacity with the whole hospital to itself."""

from dataclasses import dataclass
from typing import Any

from ...scenario import Scenario
from ...scenario.words import figure
from ...solving.limits import Limits, limits_of
from ...solving.solve import expected
from ..capacity_model import limit_in_words
from ..plan_result import TYPE, beside, period, planned_noun, with_emergencies
from ..result import Column, Result, Table
from .capacity import bound_model, first_ward_note


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Result):
    _question = "bounds"
    _each: tuple[Limits, ...]

    @property
    def headline(self) -> str:
        scenario = self.scenario
        ranked = sorted(zip(self._each, scenario.planned_types, strict=True), key=lambda pair: pair[0].best)
        least, most = (f"{figure(limits.best, 1)} ({each.name})" for limits, each in (ranked[0], ranked[-1]))
        span = f"from {least} to {most}" if len(ranked) > 1 else most
        patients = f"{planned_noun(scenario)}s {period(scenario)}{beside(scenario)}"
        return f"With the hospital to itself, one type reaches {span} {patients}."

    def _figures(self) -> dict[str, Any]:
        return {"emergency_patients": self.scenario.emergency_patients}

    def _build_tables(self) -> list[Table]:
        types = self.scenario.planned_types
        columns = (
            TYPE,
            Column("patients", "Most patients", "count"),
            Column("limited_by", "Limited by", "text"),
        )
        rows = [
            (each.name, limits.best, limit_in_words(self.scenario, limits))
            for each, limits in zip(types, self._each, strict=True)
        ]
        own = [sum(sub.emergencies or 0 for sub in each.sub_types) * self.scenario.weeks for each in types]
        return [with_emergencies(Table("types", "Each type at 100%", columns, rows), self.scenario, own)]


def bounds(scenario: Scenario, *, first_ward: bool | None = None) -> Bounds:
    """The most patients of each type if it were the only one. Minimums and maximums do not apply."""
    scenario = scenario.with_options(first_ward=first_ward)
    found, notes = [], first_ward_note(scenario)
    scenario.require_planned_patients()
    for index in (at for at, each in enumerate(scenario.types) if not each.has_only_emergencies):
        model = bound_model(scenario, index)
        found.append(limits_of(model, model.patients, expected(model.maximize(model.patients)).objective))
        notes += model.solver.notes
    notes.append("The bounds cannot be added up: each uses the same theatres and beds.")
    return Bounds(scenario, tuple(dict.fromkeys(notes)), tuple(found))
