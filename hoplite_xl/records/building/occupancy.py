"""The ward beds that the records show occupied at the end of each day, set beside Beds by Day."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from ...placement.plan import Plan
from ...planning.week.census import ALL_WARDS, BedCount
from ...scenario import InputError, Origin
from ..arrays import Codes, Numbers, totals
from ..columns.moments import DAY
from ..episodes.usable import Episodes
from ..mapping.model import RecordMapping
from ..model_check import FEWEST_WEEKS, CheckedDay, ModelCheck
from .hospital import scenario_of, within_theatres
from .profiles import profiles_of
from .weeks import Coverage, week_of, weekday_of

_MOST_MISSING = 0.1
_FEWEST_WEEKS_TO_HOLD_BACK = 16
_AMPLE = 1_000_000


def model_check(episodes: Episodes, mapping: RecordMapping, coverage: Coverage) -> ModelCheck | None:
    """None where too few days are complete, or hardly a bed is occupied."""
    assert episodes.starts is not None
    admitted = episodes.starts // DAY
    days, occupied = _complete_days(episodes, coverage)
    if len(days) < 7 * FEWEST_WEEKS or occupied.mean() < 1:
        return None
    is_held_back = len(days) >= 7 * _FEWEST_WEEKS_TO_HOLD_BACK
    weeks = (days[len(days) // 2 if is_held_back else -1] + 1 - coverage.first) // 7
    fitted = Coverage(coverage.first, coverage.first + 7 * int(weeks) - 1, False)
    earlier = episodes.only((admitted >= fitted.first) & (admitted <= fitted.last))
    tested = days > (fitted.last if is_held_back else coverage.first - 1)
    if not len(earlier.ward_hours) or not (predicted := _predicted(earlier, mapping, fitted)):
        return None
    by_weekday = (occupied[tested & (weekday_of(days) == day)] for day in range(7))
    checked = tuple(
        CheckedDay(float(seen.mean()), mean, float(np.percentile(seen, 95, method="median_unbiased")), enough)
        for seen, (mean, enough) in zip(by_weekday, predicted, strict=True)
    )
    tested_weeks = int(tested.sum()) / 7
    chance = _weekly_noise(episodes, coverage.first, int(days[-1])) * (1 / weeks + 1 / tested_weeks) ** 0.5
    return ModelCheck(checked, int(weeks), round(tested_weeks), is_held_back, float(chance))


def _complete_days(episodes: Episodes, coverage: Coverage) -> tuple[Codes, Numbers]:
    """The days that lack few patients, and their occupied beds with those few added back.

    A day lacks those admitted before the records begin, and those who left after they end. Their share is
    that of all bed time which lies so far into a stay.
    """
    assert episodes.starts is not None and episodes.bed_times is not None
    owners, since, until = episodes.bed_times
    starts = episodes.starts[owners] / DAY - coverage.first
    counted = starts >= 0
    starts, since, until = starts[counted], since[counted] / DAY, until[counted] / DAY
    if not len(starts):
        return np.zeros(0, dtype=np.intp), np.zeros(0)
    # A stay that ends at 00:00, as a date without a time does, was there at the end of the day before.
    occupied = _at_each_day(starts + since + 1e-9, starts + until + 1e-9, coverage.days)
    longest = int(until.max()) + 2
    by_age = _at_each_day(since + 0.5, until + 0.5, longest)
    beyond = np.append(np.cumsum(by_age[::-1])[::-1] / max(by_age.sum(), 1), 0)
    last_discharge = (
        coverage.days if coverage.cut_short else max(int((starts + until).max()) + 1, coverage.days)
    )
    passed = np.arange(1, coverage.days + 1)
    missing = beyond[np.minimum(passed, longest)] + beyond[np.minimum(last_discharge - passed, longest)]
    days = np.flatnonzero(missing <= _MOST_MISSING)
    return days + coverage.first, occupied[days] / (1 - missing[days])


def _at_each_day(since: Numbers, until: Numbers, days: int) -> Numbers:
    """How many of these stretches, in days, hold the end of each day."""
    begun, ended = (
        np.bincount(each.clip(0, days).astype(np.intp), minlength=days + 1) for each in (since, until)
    )
    return np.cumsum(begun - ended)[:days].astype(float)


def _predicted(episodes: Episodes, mapping: RecordMapping, fitted: Coverage) -> list[tuple[float, int]]:
    """Beds by Day's mean and 95% beds for all wards, of the scenario that these episodes make."""
    first, last = (date(1970, 1, 1) + timedelta(day) for day in fitted[:2])
    ample = {"shared_ward": "All", "beds": {"All": _AMPLE}, "theatres": _AMPLE, "icu_beds": _AMPLE}
    mapping = replace(mapping, first_day=first, last_day=last, weeks=1, **ample)  # type: ignore[arg-type]
    profiles = profiles_of(replace(episodes, ward_stays=None), mapping, is_shown=False)
    try:
        scenario = scenario_of(profiles, week_of(episodes, mapping, fitted), mapping, "Check", Origin())
        scenario, _ = within_theatres(scenario)
        count = BedCount(Plan.in_first_wards(scenario, [p.sub_type.target or 0 for p in scenario.profiles]))
    except InputError:  # more beds than Beds by Day can count
        return []
    return [(day.mean, day.beds_95) for day in count.today[ALL_WARDS]]


def _weekly_noise(episodes: Episodes, first: int, last: int) -> float:
    """How the bed hours admitted differ by chance from week to week, as a share of their mean.

    The steps between neighbouring weeks show it. A change of level makes one large step, which is left out.
    """
    assert episodes.starts is not None
    weeks, count = (episodes.starts // DAY - first) // 7, (last + 1 - first) // 7
    within = (weeks >= 0) & (weeks < count)
    hours = totals(
        weeks[within].astype(np.intp), (episodes.ward_hours + episodes.theatre_hours)[within], count
    )
    steps = np.sort(np.diff(hours) ** 2)
    return float(np.sqrt(steps[: -1 if len(steps) > 8 else None].mean() / 2) / (hours.mean() or 1))
