"""A simulated patient, and the route that those of one course who come on one weekday share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..demand import ICU, NO_WARD

# What is counted for each type's planned patients, and for its emergencies.
COUNTS = range(12)
CAME, TREATED, NO_WARD_BED, WARD_CLOSED, NO_ICU_BED, WAITED, WAIT_HOURS, OUTLIERS = COUNTS[:8]
BLOCKED, HELD, OVER_4_HOURS, OVER_12_HOURS = COUNTS[8:]


class Wards(NamedTuple):
    """Of one stage. `all` are its `own` and its `hosts`."""

    own: tuple[int, ...]
    hosts: tuple[int, ...]
    all: tuple[int, ...]


@dataclass(slots=True, eq=False)
class Route:
    """`own_wards` are those of the first stage. `offset` is None where discharges have no rhythm."""

    course: int
    sub_type: int
    is_emergency: bool
    own_wards: tuple[int, ...]
    stages: tuple[Wards, ...]
    last: int
    before: float
    theatre: float
    asks_icu: bool
    offset: float | None
    patience: float
    counts: list[float]


@dataclass(slots=True, eq=False)
class Patient:
    """`fate` is CAME until it is TREATED or one of the three causes of loss.

    Its stages' hours are in `drawn`, from `first`. In a traced run, `moves` has each bed taken, and when.
    """

    arrival: float
    route: Route
    rank: float
    drawn: Sequence[float]
    first: int
    fate: int = CAME
    stage: int = 0
    bed: int = NO_WARD
    ticket: int = 0
    waiting_since: float = math.nan
    waited: float = 0.0
    is_outlier: bool = False
    admission: float = math.nan
    discharge: float = math.nan
    moves: tuple[tuple[int, float], ...] = ()

    @property
    def hours(self) -> list[float]:
        """By stage, before any rhythm moves its end."""
        return list(self.drawn[self.first : self.first + self.route.last + 1])

    @property
    def icu_hours(self) -> float:
        return sum(n for n, stage in zip(self.hours, self.route.stages, strict=True) if stage.own == (ICU,))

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
