"""Each patient type's bound: its capacity with the whole hospital to itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...planning.capacity import Most, bound_of, require_some_planned
from ...scenario import Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.words import figure
from ..brief import KeyFigure
from ..columns import patient_columns, type_name
from ..phrases import limit_in_words, planned_noun, treated
from ..result import Answer, Column, Table
from ..shared_findings import despite_emergencies, of_first_ward, of_overflow, of_solver


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Answer):
    _question = "bounds"
    _by_type: dict[int, Most]

    def _verdict(self) -> Iterator[Finding]:
        scenario, but = self.scenario, despite_emergencies(self.scenario, "and")
        least, most = (self._by_type[self._ends[at]].planned for at in (0, -1))
        span = treated(scenario, most)
        if figure(least, 1) != figure(most, 1):
            span = f"between {figure(least, 1)} and {span}"
        yield verdict(
            "bounds",
            f"If it took only one {planned_noun(scenario)} type, the hospital could treat {span}{but}.",
        )

    @property
    def _ends(self) -> list[int]:
        """The types with the least and the greatest bound."""
        ranked = sorted(self._by_type, key=lambda at: self._by_type[at].planned)
        return list(dict.fromkeys((ranked[0], ranked[-1])))

    def _key_figures(self) -> Iterator[KeyFigure]:
        for label, at in zip(
            ("Highest, for one type alone", "Lowest, for one type alone"), self._ends[::-1], strict=False
        ):
            yield KeyFigure(label, self._by_type[at].planned, self.scenario.types[at].name)

    def _findings(self) -> Iterator[Finding]:
        yield from of_overflow(self.scenario)
        yield from of_first_ward(self.scenario)
        yield from of_solver(text for each in self._by_type.values() for text in each.solver_notes)
        yield note("method", "These figures cannot be added up, as each uses the same theatres and beds.")

    def _figures(self) -> dict[str, Any]:
        return {"emergency_patients": self.scenario.emergency_patients}

    def _build_tables(self) -> list[Table]:
        scenario, bounds = self.scenario, self._by_type
        emergencies = scenario.by_type(scenario.emergencies).__getitem__
        most, *last = patient_columns(scenario, lambda at: bounds[at].planned, emergencies, "Most patients")
        limit = Column("limited_by", "Limited by", "text").of(
            lambda at: limit_in_words(scenario, bounds[at].limits)
        )
        return [
            Table.of(
                "types",
                "Each type with the hospital to itself",
                bounds,
                [type_name(scenario), most, limit, *last],
            )
        ]


def bounds(scenario: Scenario, *, first_ward: bool | None = None) -> Bounds:
    """The most patients of each type if it were the only one. Minimums and maximums do not apply."""
    scenario = scenario.with_options(first_ward=first_ward).keeping_answers()
    scenario.require_planned_patients()
    found = {
        at: bound_of(scenario, at) for at, each in enumerate(scenario.types) if not each.has_only_emergencies
    }
    require_some_planned(scenario, max(each.planned for each in found.values()))
    return Bounds(scenario, found)
