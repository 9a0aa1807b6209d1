"""Each patient type's bound: its capacity with the whole hospital to itself."""

from dataclasses import dataclass

from ...scenario import Scenario
from ...scenario.words import figure
from ...solving.limits import Limits, limits_of
from ...solving.solve import expected
from ..capacity_model import limit_in_words
from ..plan_result import TYPE, period
from ..result import Column, Result, Table
from .capacity import bound_model, first_ward_note


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Result):
    _question = "bounds"
    _each: tuple[Limits, ...]

    @property
    def headline(self) -> str:
        ranked = sorted(zip(self._each, self.scenario.types, strict=True), key=lambda pair: pair[0].best)
        least, most = (f"{figure(limits.best, 1)} ({each.name})" for limits, each in (ranked[0], ranked[-1]))
        span = f"from {least} to {most}" if len(ranked) > 1 else most
        return f"With the hospital to itself, one type reaches {span} patients {period(self.scenario)}."

    def _build_tables(self) -> list[Table]:
        columns = (TYPE, Column("patients", "Most patients"), Column("limited_by", "Limited by", "text"))
        rows = [
            (each.name, limits.best, limit_in_words(self.scenario, limits))
            for each, limits in zip(self.scenario.types, self._each, strict=True)
        ]
        return [Table("types", "Each type at 100%", columns, rows)]


def bounds(scenario: Scenario, *, first_ward: bool | None = None) -> Bounds:
    """The most patients of each type if it were the only one. Minimums and maximums do not apply."""
    scenario = scenario.with_options(first_ward=first_ward)
    found, notes = [], first_ward_note(scenario)
    for index in range(len(scenario.types)):
        model = bound_model(scenario, index)
        found.append(limits_of(model, model.patients, expected(model.maximize(model.patients)).objective))
        notes += model.solver.notes
    notes.append("The bounds cannot be added up: each uses the same theatres and beds.")
    return Bounds(scenario, tuple(dict.fromkeys(notes)), tuple(found))
