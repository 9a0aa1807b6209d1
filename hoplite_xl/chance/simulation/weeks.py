"""A run from week to week: wards open and close, patients are drawn, and their events come in order."""

from ..demand import DAY, ICU, NO_WARD, WEEK
from .arrivals import book_planned, draw_emergencies, season_in
from .rules import act, offer, stop_waiting, swap_if_possible
from .state import CAME, CENSUS, HOLDING_A_BED, MIDNIGHT, TREATED, Run, rule
from .tally import add_hours, end_day, end_week, escalated_in, note_escalation, settle, take_census
from .timeline import next_before


@rule
def advance(run: Run, first_week: int, end: int, moments: int, is_last: bool) -> None:
    """It stops early if its table of patients is too small."""
    for week in range(first_week, end):
        _begin_week(run, week)
        for at in range(moments):
            moment = run.moments[at]
            now = week * WEEK + moment.hour
            _serve_until(run, now)
            if moment.what == MIDNIGHT:
                _begin_day(run, now)
            elif moment.what == CENSUS:
                take_census(run, now)
            else:
                _close(run, moment.unit, now)
        _serve_until(run, (week + 1.0) * WEEK)
        end_week(run, (week + 1.0) * WEEK)
        if run.clock[0].is_out_of_room:
            return
    if is_last:
        _finish(run, float(end * WEEK))


@rule
def _serve_until(run: Run, time: float) -> None:
    at = next_before(run, time)
    while at:
        act(run, run.patients[at])
        at = next_before(run, time)


@rule
def _begin_week(run: Run, week: int) -> None:
    """Each unit opens with this week's beds. A bed that is taken away goes when its patient does."""
    clock, now, has_changed = run.clock[0], float(week * WEEK), False
    for at in range(ICU, clock.units):
        unit, given = run.units[at], run.beds[season_in(run, week) * clock.units + at]
        has_changed |= (
            unit.beds != given.beds or unit.escalation_beds != given.escalation_beds or not unit.is_open
        )
        clock.escalated -= escalated_in(unit)
        unit.beds, unit.escalation_beds, unit.is_open = given.beds, given.escalation_beds, True
        clock.escalated += escalated_in(unit)
    note_escalation(run, 0, now)
    for at in range(ICU, clock.units if has_changed else 0):
        offer(run, at, now)
    for at in range(1, clock.patients_made + 1 if has_changed and clock.may_swap else 0):
        if run.patients[at].is_waiting and run.patients[at].priority == HOLDING_A_BED:
            swap_if_possible(run, run.patients[at], now)
    draw_emergencies(run, week)


@rule
def _begin_day(run: Run, now: float) -> None:
    """Patients are booked early enough for those who come in before the day of their operation."""
    clock = run.clock[0]
    end_day(run, now)
    while clock.next_day_to_book <= now / DAY + clock.days_ahead:
        book_planned(run, clock.next_day_to_book)
        clock.next_day_to_book += 1


@rule
def _close(run: Run, ward: int, now: float) -> None:
    """It takes nobody new. Those who are in it stay."""
    add_hours(run.units[ward], now)
    run.units[ward].is_open = False


@rule
def _finish(run: Run, now: float) -> None:
    """One who is still in a bed on the way to the ICU counts as treated."""
    for at in range(1, run.clock[0].patients_made + 1):
        patient = run.patients[at]
        if patient.is_waiting and patient.bed != NO_WARD:
            stop_waiting(run, patient, now)
        if patient.fate == CAME and patient.admission < now:
            settle(run, patient, TREATED)
