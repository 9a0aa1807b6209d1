"""The patients of a traced run, each with their times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..demand import ICU, NO_WARD, WEEK, Demand
from ..stays import Stage


class Route(NamedTuple):
    """What the patients of one course share. `offset` is None where discharges have no rhythm."""

    course: int
    sub_type: int
    is_emergency: bool
    stages: tuple[Stage, ...]
    last: int
    before: float
    theatre: float
    asks_icu: bool
    offset: float | None


@dataclass(slots=True, eq=False)
class Patient:
    """`hours` go by stage, before any rhythm moves its end. `moves` has each bed taken, and when."""

    route: Route
    hours: list[float]
    moves: tuple[tuple[int, float], ...]
    arrival: float
    rank: float
    fate: int
    stage: int
    waited: float
    is_outlier: bool
    admission: float
    discharge: float

    @property
    def icu_hours(self) -> float:
        return sum(n for n, stage in zip(self.hours, self.route.stages, strict=True) if stage.wards == (ICU,))

    @property
    def rest_hours(self) -> float:
        """Of ward time after the operation."""
        return max(0.0, sum(self.hours) - self.icu_hours - self.route.before - self.route.theatre)

    @property
    def ward(self) -> int:
        return self.moves[0][0] if self.moves else NO_WARD

    @property
    def _from_icu(self) -> list[tuple[int, float]]:
        at = next((at for at, (bed, _) in enumerate(self.moves) if bed == ICU), None)
        return [(NO_WARD, math.nan)] * 2 if at is None else [*self.moves[at:], (NO_WARD, self.discharge)]

    @property
    def icu_start(self) -> float:
        return self._from_icu[0][1]

    @property
    def icu_end(self) -> float:
        return self._from_icu[1][1]

    @property
    def later_ward(self) -> int:
        return self._from_icu[1][0]


def traced_patients(run: Any, seasons: Sequence[Demand], end_week: int) -> list[Patient]:
    """In order of arrival."""
    routes = [
        Route(
            at,
            each.sub_type,
            each.is_emergency,
            each.stages,
            len(each.stages) - 1,
            each.before,
            each.theatre,
            each.asks_icu,
            offset if demand.discharges else None,
        )
        for demand in seasons
        for at, (each, offset) in enumerate(zip(demand.stays.courses, demand.offsets.tolist(), strict=True))
    ]
    made, found = slice(1, 1 + int(run.clock["patients_made"][0])), []
    rows = run.patients[made][["course", *Patient.__slots__[3:]]].tolist()
    for (course, *times), steps in zip(
        rows, run.steps.reshape(len(run.patients), -1)[made].tolist(), strict=True
    ):
        hours = [each[0] for each in steps[: routes[course].last + 1]]
        moves = tuple((bed - 1, since) for _, bed, since in steps if bed)
        found.append(Patient(routes[course], hours, moves, *times))
    return sorted(
        (e for e in found if e.arrival < end_week * WEEK), key=lambda each: (each.arrival, each.rank)
    )
