"""What a run counts, and where it keeps each figure.

| Table | By |
| --- | --- |
| `counts` | Planned or emergency, type, and what is counted |
| `period_counts` | Period, planned or emergency, and what is counted |
| `cancelled_by_type` | Period, type, and booked or cancelled |
| `troubles` | Period, first ward, and cancelled, turned away or over 12 hours |
| `use` | Unit, and hours in all, while open or escalated, and then the census of each day of the cycle |
| `displaced` | Unit, the unit wanted, and hours blocked or hours as a guest |
"""

import math

from ..demand import DAY, ICU, INSTANT, NO_WARD, WEEK
from .state import (
    CAME,
    COUNTS,
    NO_ICU_BED,
    OVER_4_HOURS,
    OVER_12_HOURS,
    TREATED,
    WAIT_HOURS,
    WAITED,
    Clock,
    Patient,
    Run,
    Unit,
    rule,
)

TROUBLES, USES = 3, 3
CANCELLED, TURNED_AWAY, LONG_WAIT = range(TROUBLES)
AS_BLOCKED, AS_GUEST = range(2)


@rule
def is_counted(clock: Clock, time: float) -> bool:
    return 0 <= time < clock.weeks * WEEK


@rule
def _period_of(clock: Clock, time: float) -> int:
    return int(time / WEEK) if clock.is_by_week else 0


@rule
def count(run: Run, patient: Patient, what: int, time: float, amount: float) -> None:
    clock, course = run.clock[0], run.courses[patient.course]
    if is_counted(clock, time):
        run.counts[(course.is_emergency * clock.types + course.type) * COUNTS + what] += amount
        run.period_counts[(2 * _period_of(clock, time) + course.is_emergency) * COUNTS + what] += amount


@rule
def settle(run: Run, patient: Patient, fate: int) -> None:
    """The patient has been treated or lost, which counts for the week of their arrival."""
    clock, course, arrival = run.clock[0], run.courses[patient.course], patient.arrival
    patient.fate = fate
    if not is_counted(clock, arrival):
        return
    count(run, patient, CAME, arrival, 1.0)
    count(run, patient, fate, arrival, 1.0)
    if not course.is_emergency:
        at = 2 * (_period_of(clock, arrival) * clock.types + course.type)
        run.cancelled_by_type[at] += 1
        run.cancelled_by_type[at + 1] += fate != TREATED
    if fate != TREATED or patient.waited > INSTANT:
        _count_trouble(run, patient)


@rule
def choice_of(run: Run, patient: Patient, number: int) -> int:
    """For this stage. It goes by the weekday of the operation, or of an emergency's arrival."""
    course = run.courses[patient.course]
    stage = run.stages[course.first_stage + number]
    if stage.days == 1:
        return stage.first_choice
    return (
        stage.first_choice
        + math.floor((patient.arrival + course.before * (not course.is_emergency)) / DAY) % 7
    )


@rule
def _count_trouble(run: Run, patient: Patient) -> None:
    clock, course, arrival = run.clock[0], run.courses[patient.course], patient.arrival
    first_ward = run.wards[run.choices[choice_of(run, patient, 0)].first_own]
    unit = ICU if patient.fate == NO_ICU_BED or first_ward == NO_WARD else first_ward
    troubles = TROUBLES * (_period_of(clock, arrival) * clock.units + unit)
    if patient.waited > INSTANT:
        count(run, patient, WAITED, arrival, 1.0)
        count(run, patient, WAIT_HOURS, arrival, patient.waited)
    if patient.fate != TREATED:
        run.troubles[troubles + (TURNED_AWAY if course.is_emergency else CANCELLED)] += 1
    if not course.is_emergency:
        return
    # For the first bed. One who never had any waited longer than any limit.
    wait = patient.waited if first_ward == NO_WARD else patient.admission - arrival
    if patient.fate != TREATED and (first_ward == NO_WARD or math.isnan(patient.admission)):
        wait = math.inf
    if wait > 4 + INSTANT:
        count(run, patient, OVER_4_HOURS, arrival, 1.0)
    if wait > 12 + INSTANT:
        count(run, patient, OVER_12_HOURS, arrival, 1.0)
        run.troubles[troubles + LONG_WAIT] += 1


@rule
def escalated_in(unit: Unit) -> int:
    return min(max(unit.occupied - unit.beds, 0), unit.escalation_beds)


@rule
def add_hours(unit: Unit, now: float) -> None:
    """Before anything changes in the unit."""
    hours, unit.since = now - unit.since, now
    unit.hours += unit.occupied * hours
    unit.open_hours += (unit.occupied - escalated_in(unit)) * unit.is_open * hours
    unit.escalated_hours += escalated_in(unit) * hours
    unit.blocked_hours += unit.blocked * hours


@rule
def note_escalation(run: Run, more: int, now: float) -> None:
    clock = run.clock[0]
    clock.escalated += more
    clock.was_escalated |= clock.escalated > 0
    if is_counted(clock, now):
        period = run.periods[_period_of(clock, now)]
        period.most_escalated = max(period.most_escalated, clock.escalated)


@rule
def count_displaced(run: Run, patient: Patient, how: int, since: float, now: float) -> None:
    clock = run.clock[0]
    hours = min(now, clock.weeks * WEEK) - max(since, 0.0)
    if hours > 0 and patient.bed != NO_WARD:
        run.displaced[2 * (patient.bed * clock.units + patient.wanted) + how] += hours


@rule
def end_day(run: Run, now: float) -> None:
    clock = run.clock[0]
    if is_counted(clock, now - DAY):
        run.periods[_period_of(clock, now - DAY)].escalated_days += clock.was_escalated
    clock.was_escalated = False
    note_escalation(run, 0, now)


@rule
def take_census(run: Run, now: float) -> None:
    clock = run.clock[0]
    day = round((now - clock.census_hour) / DAY)
    for at in range(ICU, clock.units if 0 <= day < 7 * clock.weeks else 0):
        run.use[at * (USES + clock.cycle_days) + USES + day % clock.cycle_days] += run.units[at].occupied


@rule
def end_week(run: Run, now: float) -> None:
    clock = run.clock[0]
    for at in range(ICU, clock.units):
        unit, use = run.units[at], at * (USES + clock.cycle_days)
        add_hours(unit, now)
        if is_counted(clock, now - WEEK):
            run.use[use] += unit.hours
            run.use[use + 1] += unit.open_hours
            run.use[use + 2] += unit.escalated_hours
            period = run.periods[_period_of(clock, now - WEEK)]
            period.icu_hours += unit.hours * (at == ICU)
            period.ward_hours += unit.hours * (at != ICU)
            period.blocked_hours += unit.blocked_hours
            period.escalated_hours += unit.escalated_hours
        unit.hours = unit.open_hours = unit.escalated_hours = unit.blocked_hours = 0.0
