"""One type forced up or down, and the others giving way or growing in proportion."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...placement.earliest import in_earliest_wards
from ...planning.changes.moves import Adjusted, adjusted
from ...scenario import MissingInputError, Scenario
from ...scenario.findings import Finding, note, verdict
from ...scenario.options import View
from ...scenario.words import counted, figure
from ...solving.program import exceeds
from ..brief import KeyFigure, briefly
from ..how_many.capacity import require_planned
from ..phrases import period, planned_noun
from ..plan_result import PlanResult
from ..result import Column, Filled, inserted
from ..shared_findings import of_first_ward, of_solver


@dataclass(frozen=True, eq=False, repr=False)
class Adjustment(PlanResult):
    _question = "adjust"
    _index: int
    _adjusted: Adjusted

    @property
    def others_percent(self) -> float | None:
        """The change in every other type; None if they had no patients."""
        return self._adjusted.others_percent

    def _verdict(self) -> Iterator[Finding]:
        scenario, change = self.scenario, self.others_percent or 0
        by, name = scenario.options.adjust_by or 0, scenario.types[self._index].name
        amount = counted(abs(by), f"{'fewer' if by < 0 else 'more'} {planned_noun(scenario)}", 2)
        if abs(change) < 1e-4:
            others = "the other types stay as they are"
        else:
            others = (
                f"the other types {'can grow' if change > 0 else 'must fall'} by {figure(abs(change), 1)}%"
            )
        total = (
            f"the total goes from {figure(self._adjusted.before.planned, 1)} to "
            f"{figure(self.planned_patients, 1)} {period(scenario)}"
        )
        said = briefly(
            f"With {amount} in {name}, {others}, and {total}.",
            f"With {amount} of one type, {others}, and {total}.",
        )
        yield verdict("adjust", said)

    def _key_figures(self) -> Iterator[KeyFigure]:
        patients = f"{planned_noun(self.scenario)}s {period(self.scenario)}"
        yield KeyFigure("Capacity before", self._adjusted.before.planned, patients)
        yield KeyFigure("Capacity after", self.planned_patients, patients)
        yield KeyFigure("Change in the other types (%)", self.others_percent or 0)

    def _own_findings(self) -> Iterator[Finding]:
        scenario, each, forced = (
            self.scenario,
            self.scenario.types[self._index],
            self.plan.by_type[self._index],
        )
        yield from of_solver(self._adjusted.solver_notes)
        yield from of_first_ward(scenario)
        yield note(
            "method",
            "The other types keep their proportions to each other, and every type keeps its sub mix.",
        )
        if scenario.options.view == "theatre":
            yield note(
                "method",
                "Shares of theatre time set the starting point only; after the change they do not hold.",
            )
        if exceeds(each.minimum or 0, forced) or (each.maximum is not None and exceeds(forced, each.maximum)):
            yield note("minimum", f"This takes {each.name} outside its own minimum and maximum.")
        if (scenario.options.adjust_by or 0) >= 0 and exceeds(self.others_percent or 0, 1e-4):
            yield note(
                "method",
                f"The others grow only because they no longer have to keep in step with {each.name}.",
            )

    def _figures(self) -> dict[str, Any]:
        found = {
            "patients_before": self._adjusted.before.planned + self.emergency_patients,
            "planned_before": self._adjusted.before.planned,
            "others_percent": self.others_percent,
        }
        return super()._figures() | found

    def _type_columns(self) -> list[Filled]:
        before, after = self.scenario.by_type(self._adjusted.before.by_sub_type), self.plan.by_type
        was = Column("before", "Before", "count").summing(before.__getitem__)
        change = Column("change", "Change", "count").summing(lambda at: round(after[at] - before[at], 9))
        return inserted(inserted(super()._type_columns(), self._planned_key, was), "percent", change)


def adjust(
    scenario: Scenario, patient_type: str | None = None, by: float | None = None, *, view: View | None = None
) -> Adjustment:
    """Start from capacity, change one type by so many patients, and scale all the others by one factor."""
    scenario = scenario.with_options(adjust_type=patient_type, adjust_by=by, view=view, maximize="patients")
    name, by = scenario.options.adjust_type, scenario.options.adjust_by
    if name is None or by is None:
        raise MissingInputError(
            "This needs a patient type and a number of patients. Fill in both under What if on the Options "
            "sheet (--type NAME --by NUMBER)."
        )
    index = scenario.find_type(name)
    require_planned(scenario, index)
    found = adjusted(scenario := scenario.keeping_answers(), index, by)
    return Adjustment(scenario, in_earliest_wards(scenario, found.by_sub_type), index, found)
