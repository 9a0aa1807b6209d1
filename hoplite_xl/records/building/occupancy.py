"""The beds that the records show occupied at the end of each day, set beside Beds by Day."""

from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ...placement.plan import Plan
from ...planning.week.census import ALL_WARDS, BedCount, Wanted
from ...scenario import InputError, Origin, Scenario
from ...scenario.units import ICU
from ..arrays import Mask, Numbers, totals
from ..columns.moments import DAY
from ..episodes.usable import IN_ICU, Episodes
from ..mapping.model import RecordMapping
from ..model_check import FEWEST_WEEKS, CheckedDay, CheckedUnit, ModelCheck, PlannedWeeks
from .hospital import own_ward, scenario_of, within_theatres
from .profiles import profiles_of
from .rhythm import weekday_of
from .weeks import Coverage, week_of

_MOST_MISSING = 0.1
_FEWEST_WEEKS_TO_HOLD_BACK = 16
_AMPLE = 1_000_000
# Each takes a millisecond to count. With more, a type's sub types are checked as one.
_MOST_PATHWAYS = 500
_FEWEST_WARD_BEDS, _FEWEST_ICU_BEDS = 10, 0.1
# The rows of the arrays below. The wards follow them.
_ICU, _ALL, _FIRST_WARD = range(3)


class _Seen(NamedTuple):
    """By unit: its beds on each day, the days that lack few patients, and the bed days begun each week."""

    wards: list[str]
    beds: Numbers
    is_complete: Mask
    admitted: Numbers


def model_check(
    episodes: Episodes, mapping: RecordMapping, coverage: Coverage, hospital: Scenario
) -> ModelCheck | None:
    """None where too few days are complete, or hardly a bed is occupied."""
    assert episodes.starts is not None
    seen, days = _seen(episodes, mapping, coverage), np.arange(coverage.days)
    complete = days[seen.is_complete[_ALL]]
    if len(complete) < 7 * FEWEST_WEEKS or seen.beds[_ALL, complete].mean() < 1:
        return None
    is_held_back = len(complete) >= 7 * _FEWEST_WEEKS_TO_HOLD_BACK
    weeks = int(complete[len(complete) // 2 if is_held_back else -1] + 1) // 7
    fitted = Coverage(coverage.first, coverage.first + 7 * weeks - 1, False)
    admitted = episodes.starts // DAY
    earlier = episodes.only((admitted >= fitted.first) & (admitted <= fitted.last))
    if sum(len(sub.pathways) for each in hospital.types for sub in each.sub_types) > _MOST_PATHWAYS:
        earlier = replace(
            earlier, names={key: each for key, each in earlier.names.items() if key != "sub_type"}
        )
    # A ward whose beds are not given yet has the most that it used.
    most = dict(
        zip(seen.wards, np.ceil(seen.beds[_FIRST_WARD:, : 7 * weeks].max(axis=1)).tolist(), strict=True)
    )
    beds = {w.name: int(most.get(w.name, _AMPLE)) if w.beds is None else w.beds for w in hospital.wards}
    if not len(earlier.ward_hours) or not (predicted := _predicted(earlier, mapping, fitted, beds)):
        return None
    weekdays = weekday_of(days + coverage.first)
    units: list[CheckedUnit] = []
    for row, name in enumerate(("ICU", "All wards", *seen.wards)):
        before = seen.is_complete[row] & (days < 7 * weeks) & is_held_back
        tested = seen.is_complete[row] & (days >= 7 * weeks * is_held_back)
        least = _FEWEST_WARD_BEDS if row >= _FIRST_WARD else _FEWEST_ICU_BEDS
        if tested.sum() < 7 * FEWEST_WEEKS or (row != _ALL and seen.beds[row, tested].mean() < least):
            continue
        wanted = predicted.get(name if row >= _FIRST_WARD else row)
        checked = tuple(
            CheckedDay(
                *_mean_and_95(seen.beds[row, tested & (weekdays == day)]),
                *((wanted[day].mean, wanted[day].beds_95) if wanted else (0, 0)),
                *(_mean_and_95(seen.beds[row, before & (weekdays == day)]) if before.sum() >= 7 else ()),
            )
            for day in range(7)
        )
        noise = _weekly_noise(seen.admitted[row, : (complete[-1] + 1) // 7])
        span = float(tested.sum() / 7)
        unit = CheckedUnit(name, checked, noise * (1 / weeks + 1 / span) ** 0.5, span, row != _ALL)
        units.insert(0 if row == _ALL else len(units), unit)
    tested_weeks = round((complete >= 7 * weeks * is_held_back).sum() / 7)
    planned = _planned_weeks(episodes, mapping, coverage) if units[0].verdict() is False else None
    return ModelCheck(tuple(units), weeks, tested_weeks, is_held_back, planned)


def _planned_weeks(episodes: Episodes, mapping: RecordMapping, coverage: Coverage) -> PlannedWeeks:
    assert episodes.starts is not None
    weeks, size = (episodes.starts / DAY - coverage.first) // 7, coverage.days // 7
    within = (weeks >= 0) & (weeks < size)
    planned = within & ~episodes.emergencies(mapping.emergency_values)
    codes = weeks[planned].astype(np.intp)
    counts, hours = np.bincount(codes, minlength=size), totals(codes, episodes.ward_hours[planned], size)
    swing = hours.std() * size / (episodes.ward_hours[within].sum() or 1)
    return PlannedWeeks(int(counts.min()), int(counts.max()), float(swing))


def _mean_and_95(beds: Numbers) -> tuple[float, float]:
    """The percentile is the median-unbiased one (Hyndman and Fan's eighth)."""
    place = 0.95 * (len(beds) + 1 / 3) - 2 / 3
    return float(beds.mean()), float(np.interp(place, np.arange(len(beds)), np.sort(beds)))


def _seen(episodes: Episodes, mapping: RecordMapping, coverage: Coverage) -> _Seen:
    """A day lacks those admitted before the records begin, and those who left after they end.

    Their share is that of all bed time which lies so far into a stay, and is added back.
    """
    assert episodes.starts is not None and episodes.bed_times is not None
    owners, since, until, codes = episodes.bed_times
    wards: list[str] = []
    if mapping.shared_ward:
        codes = np.minimum(codes, -1)
    elif episodes.ward_stays:
        wards = episodes.ward_stays.wards.labels
    else:
        types = episodes.names["type"]
        wards, codes = (
            list(map(own_ward, types.labels)),
            np.where(codes == IN_ICU, codes, types.codes[owners]),
        )
    rows, size = codes - IN_ICU, len(wards) + _FIRST_WARD
    starts = episodes.starts[owners] / DAY - coverage.first
    counted = starts >= 0
    rows, starts, since, until = rows[counted], starts[counted], since[counted] / DAY, until[counted] / DAY

    def by_unit(days: Numbers, width: int, weights: Numbers | None = None) -> Numbers:
        cells = rows * (width + 1) + days.clip(0, width).astype(np.intp)
        found = np.bincount(cells, weights, size * (width + 1)).reshape(size, -1)[:, :width].astype(float)
        found[_ALL] += found[_FIRST_WARD:].sum(axis=0)
        return found

    def at_each_day(begin: Numbers, end: Numbers, width: int) -> Numbers:
        return np.cumsum(by_unit(begin, width) - by_unit(end, width), axis=1)

    # A stay that ends at 00:00, as a date without a time does, was there at the end of the day before.
    occupied = at_each_day(starts + since + 1e-9, starts + until + 1e-9, coverage.days)
    longest = int(until.max(initial=0)) + 2
    by_age = at_each_day(since + 0.5, until + 0.5, longest + 1)
    beyond = np.cumsum(by_age[:, ::-1], axis=1)[:, ::-1] / np.maximum(by_age.sum(axis=1, keepdims=True), 1)
    last_discharge = max(coverage.days, 0 if coverage.cut_short else int((starts + until).max(initial=0)) + 1)
    passed = np.arange(1, coverage.days + 1)
    missing = beyond[:, np.minimum(passed, longest)] + beyond[:, np.minimum(last_discharge - passed, longest)]
    beds = occupied / (1 - np.minimum(missing, _MOST_MISSING))
    return _Seen(
        wards, beds, missing <= _MOST_MISSING, by_unit(starts / 7, coverage.days // 7, until - since)
    )


def _predicted(
    episodes: Episodes, mapping: RecordMapping, fitted: Coverage, beds: dict[str, int]
) -> dict[str | int, list[Wanted]]:
    """Beds by Day for the scenario that these episodes make: by ward, and for _ICU and _ALL."""
    first, last = (date(1970, 1, 1) + timedelta(day) for day in fitted[:2])
    mapping = replace(
        mapping, first_day=first, last_day=last, weeks=1, beds=beds, theatres=_AMPLE, icu_beds=_AMPLE
    )
    profiles = profiles_of(episodes, mapping, is_shown=False)
    try:
        scenario = scenario_of(profiles, week_of(episodes, mapping, fitted), mapping, "Check", Origin())
        scenario, _ = within_theatres(scenario)
        count = BedCount(Plan.in_first_wards(scenario, [p.sub_type.target or 0 for p in scenario.profiles]))
    except InputError:  # more beds than Beds by Day can count
        return {}
    found: dict[str | int, list[Wanted]] = {_ICU: count.today[ICU], _ALL: count.today[ALL_WARDS]}
    return found | {ward.name: count.today[ward.id] for ward in scenario.units.wards}


def _weekly_noise(admitted: Numbers) -> float:
    """How the bed time admitted differs by chance from week to week, as a share of its mean.

    The steps between neighbouring weeks show it. A change of level makes one large step, which is left out.
    """
    steps = np.sort(np.diff(admitted) ** 2)
    return float(np.sqrt(steps[: -1 if len(steps) > 8 else None].mean() / 2) / (admitted.mean() or 1))
