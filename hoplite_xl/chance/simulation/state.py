"""All that a run reads and writes, as tables of rows with named fields.

Compiled, a table is a block of memory. Otherwise it is a list of these classes' objects.
"""

from collections.abc import Callable, MutableSequence, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy

_Rule = TypeVar("_Rule", bound=Callable[..., Any])

Key = numpy.uint64
NOBODY = 0
# Those who wait are served in this order.
PRIORITIES = 3
HOLDING_A_BED, EMERGENCY, PLANNED = range(PRIORITIES)
# What a patient does next.
ARRIVE, OPERATE, LEAVE_THEATRE, MOVE_ON, ESCALATE, GIVE_UP, NOTHING = range(7)
# What happens to the whole hospital at some hour of each week.
MIDNIGHT, CENSUS, CLOSING = range(3)
# What is counted for each type's planned patients, and for its emergencies.
COUNTS = 12
CAME, TREATED, NO_WARD_BED, WARD_CLOSED, NO_ICU_BED, WAITED, WAIT_HOURS, OUTLIERS = range(8)
BLOCKED, HELD, OVER_4_HOURS, OVER_12_HOURS = range(8, COUNTS)

RULES: list[Callable[..., Any]] = []


def rule(function: _Rule) -> _Rule:
    """Marks a function that is compiled with the run. It stays plain Python, and can be called as such."""
    RULES.append(function)
    return function


class Row:
    """Its annotations are its fields, which start at 0. A `first` and an `end` span rows of another table."""


class Season(Row):
    """The hospital of some weeks. Its rows in the other tables are its own."""

    first_list: int
    end_list: int
    first_stream: int
    end_stream: int
    first_hour: int
    has_discharge_rhythm: bool


class TheatreList(Row):
    """A type's planned patients. Their number on each day of the cycle is in `bookings`."""

    type: int
    importance: float
    first_booking: int
    first_stream: int
    end_stream: int


class Stream(Row):
    """A sub type's emergencies of a week or, in a list, the share of its patients up to this sub type."""

    sub_type: int
    amount: float
    first_course: int
    end_course: int


class Course(Row):
    """`share` is that of its stream's patients up to this course. `last` numbers its last stage."""

    share: float
    season: int
    type: int
    first_stage: int
    last: int
    before: float
    theatre: float
    offset: float
    patience: float
    is_emergency: bool
    asks_icu: bool


class Stage(Row):
    """It has one choice of wards, or one for each of the 7 `days`."""

    fixed: float
    first_part: int
    end_part: int
    first_choice: int
    days: int


class Part(Row):
    """A lognormal length of time."""

    mean: float
    sigma: float
    source: int


class Choice(Row):
    """A patient's own wards, and those that would take them as an outlier, which share a `host_queue`."""

    first_own: int
    end_own: int
    first_host: int
    end_host: int
    host_queue: int
    waiting_counts: bool


class Unit(Row):
    """A ward or the ICU. Those in it beyond its `beds` are in its escalation beds.

    `kept` beds wait for a patient in theatre. Its queues are its own, and those of outliers that it takes.
    """

    beds: int
    escalation_beds: int
    occupied: int
    kept: int
    blocked: int
    since: float
    hours: float
    open_hours: float
    escalated_hours: float
    blocked_hours: float
    first_queue: int
    end_queue: int
    hours_a_week: float
    # In the search for patients who can swap: the one who would leave it, and the unit that they would go to.
    leaver: int
    leaver_wants: int
    is_open: bool


class Beds(Row):
    """Of one unit in one season."""

    beds: int
    escalation_beds: int


class Moment(Row):
    hour: float
    what: int
    unit: int


class Patient(Row):
    """`fate` is CAME until it is TREATED or one of the three causes of loss. It has one event to come."""

    id: int
    due: float
    action: int
    turn: float
    next: int
    key: Key
    course: int
    stage: int
    choice: int
    bed: int
    since: float
    hours: float
    arrival: float
    rank: float
    admission: float
    discharge: float
    fate: int
    wanted: int
    priority: int
    waiting_since: float
    waited: float
    deadline: float
    is_waiting: bool
    is_overdue: bool
    is_outlier: bool


class Event(Row):
    due: float
    turn: float
    patient: int


class Link(Row):
    """A place in a queue, or a queue's own ends."""

    ahead: int
    behind: int
    patient: int


class Step(Row):
    """One stage of one patient, in a traced run. `bed` is one more than the unit, and 0 if none was taken."""

    hours: float
    bed: int
    since: float


class Period(Row):
    """The figures of one counted week, or of all of them."""

    ward_hours: float
    icu_hours: float
    blocked_hours: float
    escalated_hours: float
    escalated_days: float
    most_escalated: float


class Clock(Row):
    """The one row for a run's single values. Patients who arrive in the `weeks` from hour 0 are counted."""

    first_week: int
    weeks: int
    types: int
    units: int
    cycle_days: int
    days_ahead: int
    census_hour: float
    escalate_after: float
    slots_an_hour: float
    slot_mask: int
    first_link: int
    links_each: int
    steps_each: int
    room: int
    is_by_week: bool
    has_escalation: bool
    may_swap: bool
    # These change as it runs.
    next_day_to_book: int
    slot: int
    events: int
    turns: float
    patients_made: int
    spare_patient: int
    escalated: int
    was_escalated: bool
    is_out_of_room: bool


class Run(NamedTuple):
    # The same in every run.
    seasons: Sequence[Season]
    lists: Sequence[TheatreList]
    streams: Sequence[Stream]
    courses: Sequence[Course]
    stages: Sequence[Stage]
    parts: Sequence[Part]
    choices: Sequence[Choice]
    beds: Sequence[Beds]
    moments: Sequence[Moment]
    season_by_week: Sequence[int]
    bookings: Sequence[float]
    arrival_hours: Sequence[float]
    discharge_hours: Sequence[float]
    poisson_of_one: Sequence[float]
    wards: Sequence[int]
    queues_of_units: Sequence[int]
    # Its own chance.
    type_keys: Sequence[Key]
    sub_type_keys: Sequence[Key]
    pressure_by_week: Sequence[float]
    # Its state.
    clock: Sequence[Clock]
    units: Sequence[Unit]
    patients: Sequence[Patient]
    events: Sequence[Event]
    links: Sequence[Link]
    slots: MutableSequence[int]
    pending: MutableSequence[int]
    # What it finds. `tally.py` says how each is laid out.
    steps: Sequence[Step]
    periods: Sequence[Period]
    counts: MutableSequence[float]
    period_counts: MutableSequence[float]
    cancelled_by_type: MutableSequence[float]
    troubles: MutableSequence[float]
    use: MutableSequence[float]
    displaced: MutableSequence[float]
