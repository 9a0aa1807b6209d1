"""The nurses that beds take, on a shift and in posts."""

import math
from bisect import bisect_right
from typing import NamedTuple

from ..changes.hospital import with_spaces
from ..changes.vocabulary import SPACES
from ..changes.weeks import weeks_of
from ..scenario import Options, Scenario
from ..scenario.units import Unit, UnitId
from ..solving.program import TOLERANCE

_MOST_BEDS = 1_000_000


class Staffing(NamedTuple):
    """Of one ward, or the ICU. A ratio of 0 at night means no night shift."""

    unit: Unit
    by_day: float
    at_night: float
    employed: float | None
    open_days: float
    options: Options

    def on_shift(self, beds: float) -> tuple[int, int]:
        day, night = (
            math.ceil(beds / each - TOLERANCE) if each else 0 for each in (self.by_day, self.at_night)
        )
        return day, night

    def posts(self, beds: float) -> float:
        (day, night), options = self.on_shift(beds), self.options
        hours = (day * options.day_hours + night * options.night_hours) * self.open_days
        return hours * (1 + options.leave_percent / 100) / options.contract_hours

    @property
    def open_posts(self) -> float:
        """For the open beds."""
        return self.posts(self.unit.open_spaces)

    @property
    def staffed_beds(self) -> int | None:
        """That the filled posts can staff, which may be more than there are."""
        if self.employed is None or not self.posts(1):
            return None
        # Posts are typed to a decimal, so 14.8 must do for 14.803.
        return bisect_right(range(_MOST_BEDS), self.employed + 0.05, key=self.posts) - 1

    @property
    def unstaffed_beds(self) -> int:
        return 0 if (staffed := self.staffed_beds) is None else max(0, self.unit.open_spaces - staffed)


def staffing_of(scenario: Scenario) -> list[Staffing]:
    """Of the units that have a ratio."""
    given = [(scenario.icu_patients_per_nurse, scenario.icu_night_patients_per_nurse, scenario.icu_nurses)]
    given += [
        (ward.patients_per_nurse, ward.night_patients_per_nurse, ward.nurses) for ward in scenario.wards
    ]
    return [
        Staffing(
            unit,
            day,
            day if night is None else night,
            employed,
            unit.hours_per_space / 24 / scenario.weeks,
            scenario.options,
        )
        for unit, (day, night, employed) in zip(scenario.units.with_beds, given, strict=True)
        if day
    ]


def posts_of(scenario: Scenario) -> float | None:
    """For the open beds."""
    staffing = staffing_of(scenario)
    return math.fsum(each.open_posts for each in staffing) if staffing else None


def at_its_largest(scenario: Scenario) -> Scenario:
    """With the most beds that the calendar ever opens in each unit, as those need nurses too."""
    most: dict[UnitId, int] = {}
    for stretch in weeks_of(scenario).changed if scenario.calendar and staffing_of(scenario) else ():
        for subject, beds in stretch.changes:
            if subject.kind == SPACES and beds > most.get(subject.unit, scenario.units[subject.unit].spaces):
                most[subject.unit] = int(beds)
    return with_spaces(scenario.with_spaces_in(calendar=()), most) if most else scenario
