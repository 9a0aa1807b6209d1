"""Which bed a patient can have, and what taking or leaving one does."""

from ..demand import NO_WARD
from .state import OUTLIERS, Choice, Patient, Run, Unit, rule
from .tally import AS_GUEST, add_hours, count, count_displaced, escalated_in, note_escalation


@rule
def free_in(unit: Unit) -> int:
    """None is free while an escalation bed is open, so no planned patient then comes in."""
    return (unit.beds - unit.occupied - unit.kept) * unit.is_open


@rule
def can_escalate(unit: Unit) -> bool:
    return unit.is_open and unit.escalation_beds > 0 and unit.occupied < unit.beds + unit.escalation_beds


@rule
def is_among(run: Run, ward: int, first: int, end: int) -> bool:
    at = first
    while at < end and run.wards[at] != ward:
        at += 1
    return at < end


@rule
def free_bed(run: Run, choice: Choice, held: int) -> int:
    """The first of their own wards with a bed, or else the emptiest that takes outliers. -1 if there is none.

    A patient who `held` a bed in one of these can keep it.
    """
    for at in range(choice.first_own, choice.end_own):
        if run.wards[at] == held or free_in(run.units[run.wards[at]]) > 0:
            return run.wards[at]
    found, most = -1, 0
    for at in range(choice.first_host, choice.end_host):
        if run.wards[at] == held:
            return held
        if free_in(run.units[run.wards[at]]) > most:
            found, most = run.wards[at], free_in(run.units[run.wards[at]])
    return found


@rule
def escalation_bed(run: Run, choice: Choice) -> int:
    """In their own wards first, and then in those that would take them as an outlier. -1 if there is none."""
    for first, end in ((choice.first_own, choice.end_own), (choice.first_host, choice.end_host)):
        for at in range(first, end):
            if can_escalate(run.units[run.wards[at]]):
                return run.wards[at]
    return -1


@rule
def _change_occupied(run: Run, ward: int, by: int, now: float) -> None:
    unit = run.units[ward]
    add_hours(unit, now)
    escalated = escalated_in(unit)
    unit.occupied += by
    if escalated_in(unit) != escalated:
        note_escalation(run, by, now)


@rule
def take(run: Run, patient: Patient, ward: int, now: float) -> None:
    choice, clock = run.choices[patient.choice], run.clock[0]
    _change_occupied(run, ward, 1, now)
    patient.bed, patient.since, patient.wanted = ward, now, run.wards[choice.first_own]
    if not (
        ward == patient.wanted or patient.is_outlier or is_among(run, ward, choice.first_own, choice.end_own)
    ):
        patient.is_outlier = True
        count(run, patient, OUTLIERS, now, 1.0)
    if clock.steps_each:
        step = run.steps[patient.id * clock.steps_each + patient.stage]
        step.bed, step.since = ward + 1, now


@rule
def vacate(run: Run, patient: Patient, now: float) -> int:
    """Returns the unit, whose bed is still to be offered."""
    ward = patient.bed
    if ward != patient.wanted:
        count_displaced(run, patient, AS_GUEST, patient.since, now)
    _change_occupied(run, ward, -1, now)
    patient.bed = NO_WARD
    return ward
