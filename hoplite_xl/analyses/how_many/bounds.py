"""Each patient type's bound: its capacity with the whole hospital to itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.capacity import Most, bound_of, require_some_planned
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import figure
from ..brief import KeyFigure, briefly
from ..columns import patient_columns, type_name
from ..phrases import beside, limit_in_words, period, planned_noun
from ..result import Answer, Column, Table
from ..shared_findings import despite_emergencies, of_first_ward, of_overflow, of_solver


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Answer):
    _question = "bounds"
    _by_type: dict[int, Most]

    def _verdict(self) -> Iterator[Finding]:
        scenario, ends = self.scenario, self._ends
        counts = [figure(self._by_type[at].planned, 1) for at in ends]
        named = [f"{count} ({scenario.types[at].name})" for count, at in zip(counts, ends, strict=True)]
        spans = ["from " * (len(ends) > 1) + " to ".join(each) for each in (named, counts)]
        patients = f" {planned_noun(scenario)}s {period(scenario)}"
        ending = despite_emergencies(scenario) or [beside(scenario), ""]
        yield verdict(
            "bounds", briefly("With the hospital to itself, one type reaches ", spans, patients, ending, ".")
        )

    @property
    def _ends(self) -> list[int]:
        """The types with the least and the greatest bound."""
        ranked = sorted(self._by_type, key=lambda at: self._by_type[at].planned)
        return list(dict.fromkeys((ranked[0], ranked[-1])))

    def _key_figures(self) -> Iterator[KeyFigure]:
        for label, at in zip(("Greatest bound", "Least bound"), self._ends[::-1], strict=False):
            yield KeyFigure(label, self._by_type[at].planned, self.scenario.types[at].name)

    def _findings(self) -> Iterator[Finding]:
        yield from of_overflow(self.scenario)
        yield from of_first_ward(self.scenario)
        yield from of_solver(text for each in self._by_type.values() for text in each.solver_notes)
        yield note("method", "The bounds cannot be added up: each uses the same theatres and beds.")

    def _figures(self) -> dict[str, Any]:
        return {"emergency_patients": self.scenario.emergency_patients}

    def _build_tables(self) -> list[Table]:
        scenario, bounds = self.scenario, self._by_type
        emergencies = scenario.by_type(scenario.emergencies).__getitem__
        most, *last = patient_columns(scenario, lambda at: bounds[at].planned, emergencies, "Most patients")
        limit = Column("limited_by", "Limited by", "text").of(
            lambda at: limit_in_words(scenario, bounds[at].limits)
        )
        return [Table.of("types", "Each type at 100%", bounds, [type_name(scenario), most, limit, *last])]


def bounds(scenario: Scenario, *, first_ward: bool | None = None) -> Bounds:
    """The most patients of each type if it were the only one. Minimums and maximums do not apply."""
    scenario = scenario.with_options(first_ward=first_ward).keeping_answers()
    scenario.require_planned_patients()
    found = {
        at: bound_of(scenario, at) for at, each in enumerate(scenario.types) if not each.has_only_emergencies
    }
    require_some_planned(scenario, max(each.planned for each in found.values()))
    return Bounds(scenario, found)
