"""The events to come, in order of time. Each patient has at most one.

They lie in a ring of short slots, and only those of the current slot are in a heap. So an event costs the
same in a large hospital as in a small one.
"""

import math

from .state import NOBODY, NOTHING, Clock, Event, Patient, Run, rule


@rule
def slot_of(clock: Clock, time: float) -> int:
    return math.floor(time * clock.slots_an_hour)


@rule
def schedule(run: Run, patient: Patient, action: int, time: float) -> None:
    """Of events at the same time, the one that was scheduled first comes first."""
    run.clock[0].turns += 1
    schedule_in_turn(run, patient, action, time, run.clock[0].turns)


@rule
def schedule_in_turn(run: Run, patient: Patient, action: int, time: float, turn: float) -> None:
    clock = run.clock[0]
    patient.action, patient.due, patient.turn = action, time, turn
    slot = slot_of(clock, time)
    if slot <= clock.slot:
        _add_to_heap(run, patient)
    else:
        patient.next = run.slots[slot & clock.slot_mask]
        run.slots[slot & clock.slot_mask] = patient.id


@rule
def cancel(run: Run, patient: Patient) -> None:
    if patient.action == NOTHING:
        return
    clock, patient.action = run.clock[0], NOTHING
    slot = slot_of(clock, patient.due)
    if slot <= clock.slot:
        at = 0
        while run.events[at].patient != patient.id:
            at += 1
        _take_from_heap(run, at)
    elif run.slots[slot & clock.slot_mask] == patient.id:
        run.slots[slot & clock.slot_mask] = patient.next
    else:
        other = run.patients[run.slots[slot & clock.slot_mask]]
        while other.next != patient.id:
            other = run.patients[other.next]
        other.next = patient.next


@rule
def next_before(run: Run, time: float) -> int:
    """The patient with the next event, if that is before this time."""
    clock = run.clock[0]
    while not clock.events and clock.slot < slot_of(clock, time):
        _begin_next_slot(run)
    if not clock.events or run.events[0].due >= time:
        return NOBODY
    found = run.events[0].patient
    _take_from_heap(run, 0)
    return found


@rule
def _begin_next_slot(run: Run) -> None:
    """Those that are due in a later turn of the ring stay in it."""
    clock = run.clock[0]
    clock.slot += 1
    at, later = run.slots[clock.slot & clock.slot_mask], NOBODY
    while at:
        patient = run.patients[at]
        at = patient.next
        if slot_of(clock, patient.due) <= clock.slot:
            _add_to_heap(run, patient)
        else:
            patient.next, later = later, patient.id
    run.slots[clock.slot & clock.slot_mask] = later


@rule
def _is_before(due: float, turn: float, other: Event) -> bool:
    return due < other.due or (due == other.due and turn < other.turn)


@rule
def _put(event: Event, due: float, turn: float, patient: int) -> None:
    event.due, event.turn, event.patient = due, turn, patient


@rule
def _rise(run: Run, at: int, due: float, turn: float, patient: int) -> None:
    while at and _is_before(due, turn, run.events[(at - 1) >> 1]):
        above = run.events[(at - 1) >> 1]
        _put(run.events[at], above.due, above.turn, above.patient)
        at = (at - 1) >> 1
    _put(run.events[at], due, turn, patient)


@rule
def _add_to_heap(run: Run, patient: Patient) -> None:
    run.clock[0].events += 1
    _rise(run, run.clock[0].events - 1, patient.due, patient.turn, patient.id)


@rule
def _take_from_heap(run: Run, at: int) -> None:
    """The gap sinks to the bottom, and the last event rises from there."""
    run.clock[0].events -= 1
    count = run.clock[0].events
    if at == count:
        return
    while 2 * at + 1 < count:
        below = 2 * at + 1
        if below + 1 < count:
            below += _is_before(run.events[below + 1].due, run.events[below + 1].turn, run.events[below])
        _put(run.events[at], run.events[below].due, run.events[below].turn, run.events[below].patient)
        at = below
    _rise(run, at, run.events[count].due, run.events[count].turn, run.events[count].patient)
