"""How closely Beds by Day follows the records, and what that says of trusting it."""

import math
from statistics import fmean
from typing import NamedTuple

from ..analyses.result import Column, Table
from ..scenario.fields import DAY_NAMES
from ..scenario.findings import flagged
from ..scenario.words import counted, figure

FEWEST_WEEKS = 3

# The errors that pass whatever the chance, and the standard errors of chance that pass beside them.
_LEVEL, _WEEKDAY, _BUSY = 0.05, 0.10, 0.10
_STANDARD_ERRORS = 3
_MOST_CHANCE = 0.25


class CheckedDay(NamedTuple):
    """Ward beds at the end of one weekday."""

    occupied_mean: float
    predicted_mean: float
    occupied_95: float
    predicted_95: int


class ModelCheck(NamedTuple):
    """`chance` is the standard error of the difference in level, as a share of the level."""

    days: tuple[CheckedDay, ...]
    fitted_weeks: int
    tested_weeks: int
    is_held_back: bool
    chance: float

    @property
    def _level(self) -> float:
        return fmean(day.occupied_mean for day in self.days) or math.ulp(1)

    @property
    def _errors(self) -> tuple[float, float, float]:
        """Beds too many in the prediction: over the week, on the worst weekday, and on busy days."""
        means = [day.predicted_mean - day.occupied_mean for day in self.days]
        return (
            fmean(means),
            max(means, key=abs),
            fmean(day.predicted_95 - day.occupied_95 for day in self.days),
        )

    @property
    def passed(self) -> bool | None:
        """None where chance is so large that only a gross error would have shown."""
        by_chance = _STANDARD_ERRORS * self.chance
        level, weekday, busy = map(abs, self._errors)
        busy_level = fmean(day.occupied_95 for day in self.days)
        if (
            level > max(_LEVEL, by_chance) * self._level
            or weekday > max(_WEEKDAY, _LEVEL + by_chance) * self._level
            or busy > max(_BUSY, _LEVEL + by_chance) * busy_level + 1  # beds are whole
        ):
            return False
        return None if by_chance > _MOST_CHANCE else True

    @property
    def sentence(self) -> str:
        level, weekday, busy = self._errors
        weeks = counted(self.fitted_weeks, "week")
        basis = f"Fitted to the first {weeks} and tested on {self.tested_weeks:,} later ones"
        if not self.is_held_back:
            basis = "Tested on the weeks that it was fitted to, which flatters it"
        found = (
            f"{basis}, Beds by Day was {_off(level)} on the {figure(self._level, 1)} ward beds occupied on "
            f"average, {_off(weekday)} on its worst weekday, and {_off(busy)} on the 95th percentile"
        )
        if self.passed is None:
            return f"{found}: with so few patients or weeks, that says little of how far to trust it."
        if self.passed:  # a lucky match earns no more trust than chance allows
            beds = math.ceil(max(abs(weekday), abs(busy), 2 * self.chance * self._level))
            return f"{found}: trust it here to about {counted(beds, 'bed')}."
        return flagged(
            f"{found}: do not rely on it until you know why. Demand may have changed, or planned "
            "patients may not keep to the theatre days."
        )

    @property
    def table(self) -> Table:
        columns = [
            Column("day", "", "whole"),
            Column("day_name", "Day", "text"),
            Column("occupied_mean", "Occupied, mean", "count"),
            Column("predicted_mean", "Predicted, mean", "count"),
            Column("occupied_95", "Occupied, 95th percentile", "count"),
            Column("predicted_95", "Predicted, 95th percentile", "count"),
        ]
        rows = [(n, DAY_NAMES[n], *day) for n, day in enumerate(self.days)]
        return Table("model_check", "Ward beds at the end of the day: records and model", columns, rows)


def _off(beds: float) -> str:
    size = round(abs(beds), 1)
    return f"{counted(size, 'bed')} too {'high' if beds > 0 else 'low'}" if size else "within 0.1 beds"
