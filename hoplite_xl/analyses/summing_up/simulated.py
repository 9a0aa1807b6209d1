"""What the Overview takes from Simulate, Bookable and Cheapest Package, as data that a sheet can keep."""

import json
from typing import Any, NamedTuple

from ...scenario.findings import Finding
from ..brief import KeyFigure
from ..result import Said


class Simulated(NamedTuple):
    """Of its findings, only the warnings are kept. Without emergencies there is no `front_door`."""

    planned_patients: float
    said: Said
    front_door: KeyFigure | None
    often_cancelled: str

    @classmethod
    def of(cls, result: Any) -> "Simulated":
        if isinstance(result, Simulated):
            return result
        warnings = tuple(each for each in result.said.findings if each.is_warning)
        return cls(
            result.planned_patients or 0.0,
            Said(result.said.verdict, warnings),
            getattr(result, "front_door", None),
            getattr(result, "often_cancelled", ""),
        )

    @classmethod
    def from_text(cls, text: str) -> "Simulated":
        """Raises ValueError or TypeError if it is not what `as_text` wrote."""
        count, said, front_door, often = json.loads(text)
        verdict, warnings = (tuple(Finding(*each) for each in findings) for findings in said)
        return cls(float(count), Said(verdict, warnings), front_door and KeyFigure(*front_door), str(often))

    def as_text(self) -> str:
        return json.dumps(self, ensure_ascii=False)
