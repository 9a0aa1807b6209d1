"""The rules: who gets a bed, who waits, and who is cancelled or turned away.

Nothing can deadlock. Whoever waits holds no bed, or the wait counts toward their stay and ends with it, or
else they swap with those who wait for theirs.
"""

import math

from ..demand import ICU, INSTANT, NO_WARD, WEEK
from . import queues
from .arrivals import end_of_stage, forget
from .beds import can_escalate, escalation_bed, free_bed, free_in, is_among, take, vacate
from .state import (
    ARRIVE,
    BLOCKED,
    EMERGENCY,
    ESCALATE,
    GIVE_UP,
    HELD,
    HOLDING_A_BED,
    LEAVE_THEATRE,
    MOVE_ON,
    NO_ICU_BED,
    NO_WARD_BED,
    NOBODY,
    NOTHING,
    OPERATE,
    PLANNED,
    TREATED,
    WARD_CLOSED,
    Patient,
    Run,
    rule,
)
from .tally import AS_BLOCKED, AS_GUEST, add_hours, choice_of, count, count_displaced, settle
from .timeline import cancel, schedule

# A bed that is left at the very moment when it is wanted is there in time.
_JUST_AFTER = INSTANT / 2
_NO_BED = -1


@rule
def act(run: Run, patient: Patient) -> None:
    """Its event has come."""
    action, now, patient.action = patient.action, patient.due, NOTHING
    if action == ARRIVE:
        _arrive(run, patient)
    elif action == MOVE_ON:
        _move_on(run, patient, now)
    elif action == OPERATE:
        _operate(run, patient, now)
    elif action == LEAVE_THEATRE:
        _leave_theatre(run, patient, now)
    elif action == ESCALATE:
        _escalate(run, patient, now)
    else:
        _give_up(run, patient, now)


@rule
def _arrive(run: Run, patient: Patient) -> None:
    course, now = run.courses[patient.course], patient.arrival
    patient.choice = choice_of(run, patient, 0)
    ward = free_bed(run, run.choices[patient.choice], _NO_BED)
    if ward != _NO_BED:
        _admit(run, patient, ward, now)
    else:
        _wait(
            run,
            patient,
            EMERGENCY if course.is_emergency else PLANNED,
            now,
            now + course.patience + _JUST_AFTER,
        )


@rule
def _admit(run: Run, patient: Patient, ward: int, now: float) -> None:
    """One who goes from theatre to the ICU is treated only once they have a bed there."""
    course, patient.admission = run.courses[patient.course], now
    end = end_of_stage(run, patient, now)
    if not course.asks_icu:
        schedule(run, patient, MOVE_ON, end)
        settle(run, patient, TREATED)
    elif not course.is_emergency and course.before:
        # Operations that start together ask for the ICU in the order of the day's ranks.
        schedule(run, patient, OPERATE, end + _JUST_AFTER * (1 + patient.rank % 1) / 2 - course.theatre)
    elif course.is_emergency or _keep_icu_bed(run, patient):
        schedule(run, patient, LEAVE_THEATRE, end)
    else:
        return
    take(run, patient, ward, now)


@rule
def _keep_icu_bed(run: Run, patient: Patient) -> bool:
    """A planned operation starts only with an ICU bed kept for it."""
    if free_in(run.units[ICU]) > 0:
        run.units[ICU].kept += 1
        return True
    settle(run, patient, NO_ICU_BED)
    forget(run, patient)
    return False


@rule
def _operate(run: Run, patient: Patient, now: float) -> None:
    if _keep_icu_bed(run, patient):
        schedule(run, patient, LEAVE_THEATRE, now + run.courses[patient.course].theatre - _JUST_AFTER)
    else:
        offer(run, vacate(run, patient, now), now)


@rule
def _leave_theatre(run: Run, patient: Patient, now: float) -> None:
    course = run.courses[patient.course]
    offer(run, vacate(run, patient, now), now)
    patient.stage, patient.choice = 1, choice_of(run, patient, 1)
    if course.is_emergency and free_in(run.units[ICU]) <= 0:
        _wait(run, patient, EMERGENCY, now, now + course.patience + _JUST_AFTER)
    else:
        run.units[ICU].kept -= not course.is_emergency
        _enter_icu(run, patient, now)


@rule
def _enter_icu(run: Run, patient: Patient, now: float) -> None:
    schedule(run, patient, MOVE_ON, end_of_stage(run, patient, now))
    take(run, patient, ICU, now)
    settle(run, patient, TREATED)


@rule
def _move_on(run: Run, patient: Patient, now: float) -> None:
    """A stage's time is over. If waiting counts toward it, the patient may never have reached its ward."""
    if patient.is_waiting:
        stop_waiting(run, patient, now)
    if patient.stage == run.courses[patient.course].last:
        forget(run, patient)
        offer(run, vacate(run, patient, now), now)
        return
    patient.stage += 1
    patient.choice = choice_of(run, patient, patient.stage)
    choice = run.choices[patient.choice]
    ward = free_bed(run, choice, patient.bed)
    has_begun = ward != _NO_BED or choice.waiting_counts or patient.bed == NO_WARD
    end = end_of_stage(run, patient, now) if has_begun else math.inf
    if end <= now:  # the rhythm of discharges has left no time for it
        schedule(run, patient, MOVE_ON, end)
    elif ward != _NO_BED:
        schedule(run, patient, MOVE_ON, end)
        left = vacate(run, patient, now)
        take(run, patient, ward, now)
        offer(run, left, now)
    else:
        count(run, patient, BLOCKED if patient.bed == ICU else HELD, now, 1.0)
        _wait(run, patient, HOLDING_A_BED, now, end)
        swap_if_possible(run, patient, now)


@rule
def _wait(run: Run, patient: Patient, priority: int, now: float, deadline: float) -> None:
    """By the deadline they give up or, in another bed, their stage is over."""
    clock = run.clock[0]
    patient.is_waiting, patient.is_overdue = True, False
    patient.priority, patient.waiting_since, patient.deadline = priority, now, deadline
    queues.join(run, patient)
    if priority == HOLDING_A_BED:
        if patient.bed != patient.wanted:
            count_displaced(run, patient, AS_GUEST, patient.since, now)
        patient.wanted = run.wards[run.choices[patient.choice].first_own]
        add_hours(run.units[patient.bed], now)
        run.units[patient.bed].blocked += 1
    if (
        clock.has_escalation
        and run.courses[patient.course].is_emergency
        and now + clock.escalate_after < deadline
    ):
        schedule(run, patient, ESCALATE, now + clock.escalate_after)
    else:
        _wait_for_deadline(run, patient)


@rule
def _wait_for_deadline(run: Run, patient: Patient) -> None:
    if patient.deadline < math.inf:
        schedule(run, patient, MOVE_ON if patient.priority == HOLDING_A_BED else GIVE_UP, patient.deadline)


@rule
def stop_waiting(run: Run, patient: Patient, now: float) -> None:
    patient.is_waiting = False
    queues.drop_out(run, patient)
    cancel(run, patient)
    if patient.priority == HOLDING_A_BED:
        count_displaced(run, patient, AS_BLOCKED, patient.waiting_since, now)
        patient.wanted = patient.bed
        add_hours(run.units[patient.bed], now)
        run.units[patient.bed].blocked -= 1
    else:
        patient.waited += now - patient.waiting_since


@rule
def _escalate(run: Run, patient: Patient, now: float) -> None:
    """An emergency has waited long enough to open an escalation bed, now or as soon as one can be had."""
    patient.is_overdue = True
    ward = escalation_bed(run, run.choices[patient.choice])
    if ward == _NO_BED:
        _wait_for_deadline(run, patient)
    else:
        offer(run, _give_bed(run, patient, ward, now), now)


@rule
def _give_up(run: Run, patient: Patient, now: float) -> None:
    stop_waiting(run, patient, now)
    fate, choice = NO_ICU_BED if patient.stage else WARD_CLOSED, run.choices[patient.choice]
    for at in range(choice.first_own, choice.end_own):
        unit = run.units[run.wards[at]]
        if fate == WARD_CLOSED and unit.beds and patient.arrival % WEEK < unit.hours_a_week:
            fate = NO_WARD_BED
    settle(run, patient, fate)
    forget(run, patient)


@rule
def _give_bed(run: Run, patient: Patient, ward: int, now: float) -> int:
    """To one who waits. Returns the unit that they leave."""
    stop_waiting(run, patient, now)
    if patient.priority == HOLDING_A_BED:
        left = vacate(run, patient, now)
        _go_on_in(run, patient, ward, now)
        return left
    if patient.stage:
        _enter_icu(run, patient, now)
    else:
        _admit(run, patient, ward, now)
    return NO_WARD


@rule
def _go_on_in(run: Run, patient: Patient, ward: int, now: float) -> None:
    """A stage whose wait did not count begins only now."""
    end = patient.deadline if patient.deadline < math.inf else end_of_stage(run, patient, now)
    schedule(run, patient, MOVE_ON, end)
    take(run, patient, ward, now)


@rule
def offer(run: Run, ward: int, now: float) -> None:
    """Its free beds go to those who wait, and its escalation beds to the emergencies who are overdue.

    A patient who moves frees a bed in turn, and that one is offered first.
    """
    run.pending[0], top = ward, 0
    while top >= 0:
        ward = run.pending[top]
        has_free = free_in(run.units[ward]) > 0
        has_any = ward != NO_WARD and (has_free or can_escalate(run.units[ward]))
        first = queues.first_for(run, ward, not has_free) if has_any else NOBODY
        top += 1 if first else -1
        if first:
            run.pending[top] = _give_bed(run, run.patients[first], ward, now)


@rule
def swap_if_possible(run: Run, patient: Patient, now: float) -> None:
    """Those who wait for each other's beds, in a circle of any length, all move at once."""
    if not run.clock[0].may_swap:
        return
    wanted, reached = _end_of_circle(run, patient)
    ward = wanted
    while ward != _NO_BED:  # all leave before any arrives, so that no ward seems overfull
        leaver = run.patients[run.units[ward].leaver]
        stop_waiting(run, leaver, now)
        vacate(run, leaver, now)
        ward = run.units[ward].leaver_wants
    ward = wanted
    while ward != _NO_BED:
        leaver, ward = run.patients[run.units[ward].leaver], run.units[ward].leaver_wants
        _go_on_in(run, leaver, wanted if ward == _NO_BED else ward, now)
    for at in range(reached):
        run.units[run.pending[at]].leaver = NOBODY


@rule
def _end_of_circle(run: Run, patient: Patient) -> tuple[int, int]:
    """Who waits for this patient's bed, who for theirs, and so on, until one is in a ward that the patient
    wants. Returns that ward, and how many units were reached.
    """
    choice, first = run.choices[patient.choice], run.units[patient.bed]
    first.leaver, first.leaver_wants = patient.id, _NO_BED
    run.pending[0], done, reached = patient.bed, 0, 1
    while done < reached:
        ward, done = run.pending[done], done + 1
        unit = run.units[ward]
        if not (unit.is_open and unit.beds + unit.escalation_beds):
            continue
        if is_among(run, ward, choice.first_own, choice.end_own) or is_among(
            run, ward, choice.first_host, choice.end_host
        ):
            return ward, reached
        for at in range(unit.first_queue, unit.end_queue):
            link = run.links[run.links[queues.ring_of(run.queues_of_units[at], HOLDING_A_BED)].behind]
            while link.patient:
                held = run.patients[link.patient].bed
                if not run.units[held].leaver:
                    run.units[held].leaver, run.units[held].leaver_wants = link.patient, ward
                    run.pending[reached], reached = held, reached + 1
                link = run.links[link.behind]
    return _NO_BED, reached
