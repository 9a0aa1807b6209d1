"""Who comes when, and for how long they stay.

A random number is a hash of what it is for: the seed, the run, a type's name, the day, the patient's place
in that day, and the source of chance. So a what-if meets the same patients, and a busier one those and more.
"""

import math
from collections.abc import Sequence

from ..demand import DAY, INSTANT, NO_WARD, OPERATION_HOUR, WEEK
from ..rhythm import LEAST_MOVED
from .state import ARRIVE, CAME, Key, Patient, Run, Season, Stream, rule
from .timeline import schedule_in_turn

_HOW_MANY, _SUB_TYPE, _RANK, _WHEN, _COURSE, _RADIUS, _ANGLE, _FIRST_PATIENT = range(8)
_GOLDEN, _FIRST_MIX, _SECOND_MIX = Key(0x9E3779B97F4A7C15), Key(0xBF58476D1CE4E5B9), Key(0x94D049BB133111EB)
_SHIFTS = Key(30), Key(27), Key(31), Key(12)


@rule
def _branch(key: Key, number: int) -> Key:
    """The numberth output of SplitMix64, with the key as its seed. A week of the warm-up is negative."""
    step = Key(abs(number + 1)) * _GOLDEN
    mixed = key + step if number >= 0 else key - step
    mixed = (mixed ^ (mixed >> _SHIFTS[0])) * _FIRST_MIX
    mixed = (mixed ^ (mixed >> _SHIFTS[1])) * _SECOND_MIX
    return mixed ^ (mixed >> _SHIFTS[2])


@rule
def _uniform(key: Key, source: int) -> float:
    return (float(_branch(key, source) >> _SHIFTS[3]) + 0.5) * 2.0**-52


@rule
def _normal(key: Key, source: int) -> float:
    """Box and Muller's two independent variables serve a pair of sources."""
    if source > 1:
        key = _branch(key, _FIRST_PATIENT + source // 2)
    radius = math.sqrt(-2 * math.log(_uniform(key, _RADIUS)))
    return radius * math.cos(2 * math.pi * (_uniform(key, _ANGLE) - source % 2 / 4))


@rule
def _weighted(ends: Sequence[float], season: Season, even: float) -> float:
    """A time as it lies in the season's rhythm. `ends` has the even time at which each hour begins."""
    rest = even - WEEK * math.floor(even / WEEK)
    at, left = season.first_hour, WEEK
    while left > 1:
        half = left >> 1
        at += half * (ends[at + half] <= rest)
        left -= half
    within = (rest - ends[at]) / max(ends[at + 1] - ends[at], 1e-300)
    return even - rest + (at - season.first_hour) + min(within, 1.0)


@rule
def season_in(run: Run, week: int) -> int:
    return run.season_by_week[week - run.clock[0].first_week]


@rule
def draw_emergencies(run: Run, week: int) -> None:
    """A week's rate is cut into layers of one arrival on average, and the top layer is thinned."""
    season = run.seasons[season_in(run, week)]
    for at in range(season.first_stream, season.end_stream):
        stream = run.streams[at]
        rate = stream.amount * run.pressure_by_week[week - run.clock[0].first_week]
        of_week = _branch(run.sub_type_keys[stream.sub_type], week)
        for height in range(math.ceil(rate)):
            layer, place = _branch(of_week, height), 0
            chance = _uniform(layer, _HOW_MANY)
            while run.poisson_of_one[place] < chance:
                key, place = _branch(layer, _FIRST_PATIENT + place), place + 1
                if height + 1 <= rate or height + _uniform(key, _HOW_MANY) < rate:
                    time = week * WEEK + _weighted(run.arrival_hours, season, _uniform(key, _WHEN) * WEEK)
                    _expect(run, key, _course_of(run, stream, key), time, time)


@rule
def book_planned(run: Run, day: int) -> None:
    """A day with 3.4 patients books 3, or 4 with a chance of 0.4. The more important have lower ranks."""
    clock, season = run.clock[0], run.seasons[season_in(run, day // 7)]
    for at in range(season.first_list, season.end_list):
        own = run.lists[at]
        of_day = _branch(run.type_keys[own.type], day)
        wanted = run.bookings[own.first_booking + day % clock.cycle_days]
        for place in range(int(wanted + _uniform(of_day, _HOW_MANY))):
            key = _branch(of_day, _FIRST_PATIENT + place)
            stream, chance = own.first_stream, _uniform(key, _SUB_TYPE)
            while stream + 1 < own.end_stream and run.streams[stream].amount < chance:
                stream += 1
            course = _course_of(run, run.streams[stream], key)
            time = day * DAY + OPERATION_HOUR - run.courses[course].before
            if time >= clock.first_week * WEEK:
                _expect(run, key, course, time, day + (own.importance + _uniform(key, _RANK)) / clock.types)


@rule
def _course_of(run: Run, stream: Stream, key: Key) -> int:
    course = stream.first_course
    while course + 1 < stream.end_course and run.courses[course].share < _uniform(key, _COURSE):
        course += 1
    return course


@rule
def _expect(run: Run, key: Key, course: int, time: float, rank: float) -> None:
    """A patient comes an instant late, so that a bed which is left at that very time is there for them."""
    clock = run.clock[0]
    if clock.spare_patient:
        at, clock.spare_patient = clock.spare_patient, run.patients[clock.spare_patient].next
    elif clock.patients_made < clock.room:
        at = clock.patients_made = clock.patients_made + 1
    else:
        clock.is_out_of_room = True
        return
    patient = run.patients[at]
    patient.id, patient.key, patient.course, patient.arrival, patient.rank = at, key, course, time, rank
    patient.stage, patient.bed, patient.fate = 0, NO_WARD, CAME
    patient.hours = patient.waited = 0.0
    patient.admission = patient.discharge = math.nan
    patient.is_outlier = False
    schedule_in_turn(run, patient, ARRIVE, time + INSTANT, rank)
    for stage in range(run.courses[course].last + 1 if clock.steps_each else 0):
        run.steps[at * clock.steps_each + stage].hours = hours_of(run, patient, stage)


@rule
def forget(run: Run, patient: Patient) -> None:
    """Its row is used again, unless the run is traced."""
    clock = run.clock[0]
    if not clock.steps_each:
        patient.next, clock.spare_patient = clock.spare_patient, patient.id


@rule
def hours_of(run: Run, patient: Patient, number: int) -> float:
    stage = run.stages[run.courses[patient.course].first_stage + number]
    hours = stage.fixed
    for at in range(stage.first_part, stage.end_part):
        part = run.parts[at]
        hours += part.mean * math.exp(part.sigma * (_normal(patient.key, part.source) - part.sigma / 2))
    return hours


@rule
def end_of_stage(run: Run, patient: Patient, now: float) -> float:
    """For one that begins now. The last ends in the rhythm of discharges, unless the whole stay is short."""
    course, hours = run.courses[patient.course], hours_of(run, patient, patient.stage)
    patient.hours += hours
    if patient.stage < course.last:
        return now + hours
    season, patient.discharge = run.seasons[course.season], now + hours
    if season.has_discharge_rhythm and patient.hours >= LEAST_MOVED:
        patient.discharge = max(now, _weighted(run.discharge_hours, season, now + hours + course.offset))
    return patient.discharge
