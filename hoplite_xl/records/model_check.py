"""How closely Beds by Day follows the records, and what that says of trusting it."""

import math
from statistics import fmean
from typing import NamedTuple

from ..analyses.result import Column, Table
from ..scenario.fields import DAY_NAMES
from ..scenario.findings import flagged
from ..scenario.words import counted, figure, listed
from .findings import Alarm

FEWEST_WEEKS = 3

# The errors that pass whatever the chance, and the standard errors of chance that pass beside them.
_LEVEL, _WEEKDAY, _BUSY = 0.05, 0.10, 0.10
_STANDARD_ERRORS = 3
# Of many wards, one would pass three standard errors by chance.
_STANDARD_ERRORS_OF_A_PART = 4
_MOST_CHANCE = 0.25
_GROSS = 0.25
_VERDICTS = {True: "passes", False: flagged("fails"), None: "too few to tell"}


class CheckedDay(NamedTuple):
    """Beds at the end of one weekday. The simple forecast is what the fitted weeks had."""

    occupied_mean: float
    occupied_95: float
    predicted_mean: float
    predicted_95: int
    simple_mean: float | None = None
    simple_95: float | None = None


class CheckedUnit(NamedTuple):
    """`chance` is the standard error of the difference in level, as a share of the level."""

    name: str
    days: tuple[CheckedDay, ...]
    chance: float
    tested_weeks: float
    is_part: bool

    @property
    def level(self) -> float:
        return fmean(day.occupied_mean for day in self.days)

    def errors(self, forecast: str = "predicted") -> tuple[float, float, float]:
        """Beds too many in a forecast: over the week, on the worst weekday, and on busy days."""
        means, busy = (self._differences(forecast, of) for of in ("mean", "95"))
        return fmean(means), max(means, key=abs), fmean(busy)

    def _differences(self, forecast: str, of: str) -> list[float]:
        return [getattr(day, f"{forecast}_{of}") - getattr(day, f"occupied_{of}") for day in self.days]

    @property
    def has_simple(self) -> bool:
        return self.days[0].simple_mean is not None

    def out_by(self, forecast: str, of: str) -> float | None:
        """The beds by which a forecast misses on a mean weekday, either way."""
        is_known = forecast != "simple" or self.has_simple
        return fmean(map(abs, self._differences(forecast, of))) if is_known else None

    def verdict(self, forecast: str = "predicted") -> bool | None:
        """None where chance is so large that only a gross error would have shown."""
        by_chance = self.chance * (_STANDARD_ERRORS_OF_A_PART if self.is_part else _STANDARD_ERRORS)
        level, weekday, busy = map(abs, self.errors(forecast))
        busy_level = fmean(day.occupied_95 for day in self.days)
        # A weekday's count differs by chance even where the weeks' totals do not.
        few = _STANDARD_ERRORS_OF_A_PART / math.sqrt(self.level * self.tested_weeks or 1)
        for error, of, share in (
            (level, self.level, max(_LEVEL, by_chance)),
            (weekday, self.level, max(_WEEKDAY, _LEVEL + by_chance, few)),
            (busy - 1, busy_level, max(_BUSY, _LEVEL + by_chance)),  # beds are whole
        ):
            # Wild weeks make chance seem large. They excuse no more than twice a day's own swing.
            if error > min(share * of, max(_GROSS * of, 2 * math.sqrt(of) + 1)):
                return False
        return None if _STANDARD_ERRORS * self.chance > _MOST_CHANCE else True


class PlannedWeeks(NamedTuple):
    """The planned patients of each week. `swing` is their bed days' deviation, as a share of everyone's."""

    fewest: int
    most: int
    swing: float


class ModelCheck(NamedTuple):
    """`units` has all wards together, and then the ICU and each large ward. Only a failure has `planned`."""

    units: tuple[CheckedUnit, ...]
    fitted_weeks: int
    tested_weeks: int
    is_held_back: bool
    planned: PlannedWeeks | None

    @property
    def _failed(self) -> list[CheckedUnit]:
        return [unit for unit in self.units if unit.verdict() is False]

    @property
    def passed(self) -> bool | None:
        return False if self._failed else self.units[0].verdict()

    @property
    def where_failed(self) -> str:
        return (
            listed([unit.name for unit in self._failed], 4)
            if self._failed[0].is_part
            else "all wards together"
        )

    @property
    def varying_volume(self) -> str:
        """The cause, if only the busy days are missed and the planned weeks' swing explains half of that."""
        whole, planned = self.units[0], self.planned
        _, weekday, busy = whole.errors()
        if not planned or not abs(weekday) < -busy < 2 * 1.645 * planned.swing * whole.level:
            return ""
        return (
            f"The volume varies from week to week, from {planned.fewest:,} to {planned.most:,} patients who "
            "count as planned, but the scenario books the same number every week. Which of them are "
            "emergencies? Say so with admission_method and emergency_values."
        )

    @property
    def alarm(self) -> Alarm:
        return Alarm(f"Beds by Day did not match the beds that the records show in {self.where_failed}.", "")

    def sentences(self, is_doubted: bool) -> list[str]:
        """A model that matches records which are in doubt earns no trust."""
        whole, parts = self.units[0], [unit for unit in self._failed if unit.is_part]
        found = [self._of_all_wards(is_doubted)]
        if parts and whole.verdict() is not False:
            worst = max(parts, key=lambda unit: abs(unit.errors()[1]))
            cause = _cause(worst, "patients may not be placed, or come and go, as the scenario has it")
            found.append(
                flagged(
                    f"Do not rely on it for {self.where_failed}. In {worst.name} it was "
                    f"{_missed(worst, 'beds')}. {cause}"
                )
            )
        if whole.has_simple:
            ours, simple = (
                [figure(whole.out_by(each, of) or 0, 1) for of in ("mean", "95")]
                for each in ("predicted", "simple")
            )
            found.append(
                f"On an average day, Beds by Day missed all wards' mean by {ours[0]} beds and their 95th "
                f"percentile by {ours[1]}. The simple forecast, that the first weeks repeat, missed by "
                f"{simple[0]} and {simple[1]}."
            )
        return found

    def _of_all_wards(self, is_doubted: bool) -> str:
        whole, weeks = self.units[0], counted(self.fitted_weeks, "week")
        basis = f"Fitted to the first {weeks} and tested on {self.tested_weeks:,} later ones"
        if not self.is_held_back:
            basis = "Tested on the weeks that it was fitted to, which flatters it"
        found = f"{basis}, Beds by Day was {_missed(whole, 'ward beds')}"
        if whole.verdict() is None:
            return f"{found}: with so few patients or weeks, that says little of how far to trust it."
        if whole.verdict() and is_doubted:
            return f"{found}: that says little until the doubts above are settled."
        if whole.verdict():  # a lucky match earns no more trust than chance allows
            beds = math.ceil(max(*map(abs, whole.errors()), 2 * whole.chance * whole.level))
            return f"{found}: for all wards together, trust it here to about {counted(beds, 'bed')}."
        cause = _cause(whole, "patients may not come and go on the days that the scenario has")
        if self.varying_volume:
            return flagged(f"{found}: do not rely on it for busy days, as it has no busy weeks.")
        return flagged(f"{found}: do not rely on it until you know why. {cause}")

    @property
    def tables(self) -> list[Table]:
        whole = self.units[0]

        def simple(key: str, label: str) -> Column:
            return Column(key, label if whole.has_simple else "", "count", is_later=True)

        by_day = [
            Column("occupied_mean", "Occupied, mean", "count"),
            Column("predicted_mean", "Predicted, mean", "count"),
            simple("simple_mean", "Simple forecast, mean"),
            Column("occupied_95", "Occupied, 95th percentile", "count"),
            Column("predicted_95", "Predicted, 95th percentile", "count"),
            simple("simple_95", "Simple forecast, 95th percentile"),
        ]
        days = [(n, DAY_NAMES[n], *(getattr(day, c.key) for c in by_day)) for n, day in enumerate(whole.days)]
        by_day[:0] = Column("day", "", "whole"), Column("day_name", "Day", "text")
        by_unit = [
            Column("name", "Where", "text").of(lambda unit: unit.name),
            by_day[2].of(lambda unit: unit.level),
            by_day[3].of(lambda unit: unit.level + unit.errors()[0]),
            Column("mean_miss", "Miss of the mean", "count").of(lambda u: u.out_by("predicted", "mean")),
            simple("simple_mean_miss", "Simple forecast's miss").of(lambda u: u.out_by("simple", "mean")),
            Column("miss_95", "Miss of the 95th percentile", "count").of(
                lambda u: u.out_by("predicted", "95")
            ),
            simple("simple_miss_95", "Simple forecast's miss").of(lambda u: u.out_by("simple", "95")),
            Column("passed", "", "flag").of(CheckedUnit.verdict),
            Column("verdict", "Check", "text").of(lambda unit: _VERDICTS[unit.verdict()]),
        ]
        return [
            Table("model_check", "Ward beds at the end of the day: records and model", by_day, days),
            Table.of(
                "unit_check", "The ICU and each large ward: beds, on an average day", self.units, by_unit
            ),
        ]


def _missed(unit: CheckedUnit, beds: str) -> str:
    level, weekday, busy = map(_off, unit.errors())
    return (
        f"{level} on the {figure(unit.level, 1)} {beds} occupied on an average tested night, {weekday} "
        f"on its worst weekday, and {busy} on the 95th percentile"
    )


def _cause(unit: CheckedUnit, of_the_model: str) -> str:
    if not unit.has_simple:
        return f"Demand may have changed, or {of_the_model}."
    if unit.verdict("simple") is False:
        return "The simple forecast fails too, so the later weeks differ from the first."
    return f"The simple forecast does not fail, so {of_the_model}."


def _off(beds: float) -> str:
    size = round(abs(beds), 1)
    return f"{counted(size, 'bed')} too {'high' if beds > 0 else 'low'}" if size else "within 0.1 beds"
