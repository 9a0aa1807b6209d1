"""The pieces that a scenario is made of. An attribute that is annotated with a field is an input."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, NamedTuple, Self, TypeVar

from .errors import InputError
from .field_kinds import (
    Field,
    as_kept,
    ceiling,
    hours,
    money,
    named,
    number,
    period_total,
    share,
    spaces,
    switch,
    text,
    weights,
)

_Row = TypeVar("_Row")

_WARD_TIME = (
    "The mean stay less theatre and ICU time. HOPLITE adds theatre time, as the bed is kept meanwhile."
)
_WARD_SPREAD = "Optional. The standard deviation. Blank: the mean, or a quarter of a mean under 12 hours."
_ICU_SHARE = "Optional. Blank means all. ICU time stays the mean over all of the sub type's patients."
_ICU_SPREAD = "Optional. The standard deviation among those who go. Blank: their mean."
_OWN_STANDARD = "Optional. This type's own. Blank: the one on the Options sheet."
_DELAYED = "Optional. Spent waiting to leave. It is part of that time, not on top."


def _yearly(label: str, help: str) -> Field:
    return number(label, help, "percent", low=-50, high=100, since=2)


def _mean_time(place: str, help: str = "Mean per patient; 0 if none.") -> Field:
    return hours(f"{place} time (hours)", help, f"{place} hours", basic=True)


def rows_as(kind: Callable[..., _Row], given: Iterable[Any] | None, form: str) -> tuple[_Row, ...]:
    """From plain lists and tuples. `form` says in an error what a row must be."""
    try:
        return tuple(kind(*map(as_kept, row)) for row in given or ())
    except TypeError:
        raise InputError(f"each row of {form}.") from None


def nurse_ratio(label: str, **more: Any) -> Field:
    return number(
        label, "Optional. For 1:4, type 4. Blank: not counted.", low=0.1, high=1_000, since=3, **more
    )


def night_ratio(label: str) -> Field:
    return number(label, "Optional. Blank: as by day. 0: there is no night shift.", high=1_000, since=3)


def nurse_posts(label: str) -> Field:
    return number(label, "Optional. Posts that are filled, in whole-time equivalents.", high=1e6, since=3)


def _freeze(part: object, *names: str) -> None:
    """Turn lists that a caller passed into tuples, so that a checked scenario cannot change."""
    for name in names:
        value = getattr(part, name)
        if type(value) is not tuple:
            object.__setattr__(
                part, name, (value,) if isinstance(value, str) else tuple(() if value is None else value)
            )


@dataclass(frozen=True, slots=True)
class Ward:
    """A ward. `beds` is None until someone fills it in; `occupancy` is a ceiling in percent."""

    name: Annotated[str, named("Ward", "Ward name", "Wards", "Name")]
    beds: Annotated[
        int | None,
        spaces("Beds", "Staffed beds.", "Number of beds", "No. of beds", "Staffed beds", basic=True),
    ]
    occupancy: Annotated[
        float | None, ceiling("Occupancy ceiling (%)", "Optional. This ward's own ceiling.")
    ] = None
    open_days: Annotated[float | None, number("Open days a week", "Optional. Blank means all 7.", high=7)] = (
        None
    )
    min_beds: Annotated[
        int | None,
        spaces("Fewest beds", "Optional. Moving beds leaves at least this many.", "Min beds", "Minimum beds"),
    ] = None
    max_beds: Annotated[
        int | None,
        spaces("Most beds", "Optional. Expansion and moving beds stop here.", "Max beds", "Maximum beds"),
    ] = None
    bed_cost: Annotated[
        float | None, money("Cost of a new bed", "Optional. Blank means the cost on the Options sheet.")
    ] = None
    outliers: Annotated[
        bool | None,
        switch(
            "Takes outliers (yes or no)",
            "Optional. Yes: emergencies whose own wards are full may come.",
            since=2,
        ),
    ] = None
    group: Annotated[
        str | None,
        text(
            "Group",
            "Optional, such as Children. Outliers stay within a group. Blank: the general one.",
            since=3,
        ),
    ] = None
    patients_per_nurse: Annotated[float | None, nurse_ratio("Patients per nurse")] = None
    night_patients_per_nurse: Annotated[float | None, night_ratio("Patients per nurse at night")] = None
    nurses: Annotated[float | None, nurse_posts("Nurses employed")] = None
    waiting_counts: Annotated[
        bool | None,
        switch(
            "Waiting counts toward the stay (yes or no)",
            "Optional. No: the stay here starts on arrival, as rehabilitation does. Blank: yes, so days "
            "spent waiting in another bed are taken off it.",
            since=4,
        ),
    ] = None
    escalation_beds: Annotated[
        int | None,
        spaces("Escalation beds", "Optional. Further beds that open only when emergencies wait.", since=4),
    ] = None


@dataclass(frozen=True, slots=True)
class Resource:
    """Anything else that patients take time on: imaging, a specialist, a recovery area."""

    name: Annotated[str, named("Resource")]
    spaces: Annotated[int, spaces("Spaces", "Scanners, specialists, bays.", required=True, basic=True)]
    hours_per_week: Annotated[
        float, hours("Open (hours a week)", "For each space.", required=True, high=168, basic=True)
    ]
    occupancy: Annotated[float | None, ceiling("Use ceiling (%)", "Optional.")] = None
    max_spaces: Annotated[int | None, spaces("Most spaces", "Optional. Expansion stops here.")] = None
    cost: Annotated[
        float | None, money("Cost of a new space", "Optional. Blank means that expansion adds none.")
    ] = None


class Use(NamedTuple):
    """The hours that one patient takes on a further resource."""

    resource: str
    hours: float


class Band(NamedTuple):
    """Those who have waited from this week up to the next band's. `treated` and `removed` are a week's."""

    from_week: float
    waiting: float
    treated: float | None = None
    removed: float | None = None


class Step(NamedTuple):
    """One stop on a pathway. The area is Theatre, ICU, Ward (the options), a ward or a further resource."""

    activity: str
    area: str
    hours: float
    sd: float | None = None


@dataclass(frozen=True, slots=True)
class Pathway:
    """One way through the hospital. Weights count relative to the sub type's other pathways."""

    steps: tuple[Step, ...]
    weight: Annotated[
        float, number("Weight", "How often this pathway is taken, beside the sub type's others.")
    ] = 1
    name: Annotated[str, text("Pathway", "Steps with the same name here make one pathway.")] = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", tuple(Step(*step) for step in self.steps))


@dataclass(frozen=True, slots=True)
class SubType:
    """Patients with one profile: mean hours, or else pathways. `wards` is in order of preference."""

    name: Annotated[str, named("Sub type", "Patient sub type", "Name")]
    theatre_hours: Annotated[float | None, _mean_time("Theatre")] = None
    icu_hours: Annotated[float | None, _mean_time("ICU")] = None
    ward_hours: Annotated[float | None, _mean_time("Ward", _WARD_TIME)] = None
    wards: tuple[str, ...] = ()
    mix: Annotated[
        float | None, share("Sub mix (%)", "Share within its type. A type's shares add up to 100.")
    ] = None
    revenue: Annotated[float | None, money("Revenue (per patient)", "Optional.")] = None
    target: Annotated[
        float | None, period_total("Target (patients)", "Optional. Patients to treat over the whole period.")
    ] = None
    uses: tuple[Use, ...] = ()
    pathways: tuple[Pathway, ...] = ()
    emergencies: Annotated[
        float | None,
        number(
            "Emergencies (a week)",
            "Unplanned arrivals, on top of the case mix.",
            high=1e6,
            basic=True,
            since=2,
        ),
    ] = None
    ward_sd: Annotated[float | None, hours("Spread of ward time (hours)", _WARD_SPREAD, since=2)] = None
    before_hours: Annotated[
        float | None,
        hours("Before the operation (hours)", "Optional. The part of ward time that comes first.", since=2),
    ] = None
    icu_percent: Annotated[
        float | None, number("Share who go to the ICU (%)", _ICU_SHARE, "percent", high=100, since=2)
    ] = None
    icu_sd: Annotated[float | None, hours("Spread of ICU time (hours)", _ICU_SPREAD, since=2)] = None
    delayed_percent: Annotated[
        float | None, number("Delayed (% of the last ward time)", _DELAYED, "percent", high=100, since=3)
    ] = None

    def __post_init__(self) -> None:
        _freeze(self, "wards", "pathways")
        if len(self.pathways) > 1:  # files and sheets tell pathways apart by name
            numbered = (
                each if each.name else replace(each, name=str(n)) for n, each in enumerate(self.pathways, 1)
            )
            object.__setattr__(self, "pathways", tuple(numbered))
        if self.uses != ():
            object.__setattr__(self, "uses", tuple(Use(*use) for use in self.uses))

    @property
    def has_only_emergencies(self) -> bool:
        return bool(self.emergencies) and not (self.mix or self.target)


@dataclass(frozen=True, slots=True)
class PatientType:
    """A specialty. `mix` is in percent; sessions, target, minimum and maximum are for the whole period."""

    name: Annotated[str, named("Patient type", "Type", "Name")]
    sub_types: tuple[SubType, ...]
    mix: Annotated[float | None, share("Case mix (%)", "This type's share. The shares add up to 100.")] = None
    sessions: Annotated[
        float | None, period_total("Theatre sessions", "Sessions given to this type over the whole period.")
    ] = None
    target: Annotated[
        float | None, period_total("Target (patients)", "Patients to treat over the whole period.")
    ] = None
    weight: Annotated[
        float | None,
        number(
            "Importance",
            "Optional. Where not all fit, a type with 10 loses a tenth as much as one with 1. Blank means 1.",
            low=1e-3,
            high=1e6,
        ),
    ] = None
    minimum: Annotated[
        float | None,
        period_total(
            "Minimum (patients)",
            "Optional. Plans treat at least this many, and so must the capacity in the case mix.",
        ),
    ] = None
    maximum: Annotated[
        float | None, period_total("Maximum (patients)", "Optional. Capacity includes at most this many.")
    ] = None
    timetable: tuple[float, ...] = ()
    waiting: Annotated[
        float | None, number("Waiting now (patients)", "Optional. On the waiting list today.", since=2)
    ] = None
    referrals: Annotated[
        float | None,
        number(
            "Referrals (a week)",
            "Optional. Added to the list, less those who leave untreated.",
            high=1e6,
            since=2,
        ),
    ] = None
    growth: Annotated[
        float | None, _yearly("Growth (% a year)", "Optional. In emergencies and planned demand.")
    ] = None
    stay_change: Annotated[
        float | None,
        _yearly("Change in stay (% a year)", "Optional. In ward time: -2 is 2% shorter each year."),
    ] = None
    pinned_days: Annotated[
        str | None,
        text("Pinned days", "Optional. Level Timetable moves no session from these: Mon, Wed.", since=2),
    ] = None
    barred_days: Annotated[
        str | None,
        text("Barred days", "Optional. Level Timetable leaves no session on these: Thu, Fri.", since=2),
    ] = None
    max_theatres_a_day: Annotated[
        int | None, spaces("Most theatres a day", "Optional. Level Timetable gives it no more.", since=2)
    ] = None
    admission_days: Annotated[
        tuple[float, ...] | None,
        weights("Planned patients by day", 7, "For a type with no timetable. Blank: the theatre days."),
    ] = None
    wait_weeks: Annotated[
        float | None, number("Waiting standard (weeks)", _OWN_STANDARD, low=0.1, high=520, since=3)
    ] = None
    wait_percent: Annotated[
        float | None,
        number("Share within the standard (%)", _OWN_STANDARD, "percent", low=1.001, high=99.99, since=3),
    ] = None
    waits: tuple[Band, ...] = ()

    def __post_init__(self) -> None:
        _freeze(self, "sub_types", "timetable")
        if self.waits != ():
            bands = rows_as(Band, self.waits, "waits is (from week, waiting, treated a week, removed a week)")
            object.__setattr__(self, "waits", bands)
        object.__setattr__(self, "admission_days", as_kept(self.admission_days))
        if 0 < len(self.timetable) < 7:
            object.__setattr__(self, "timetable", (*self.timetable, *[0] * (7 - len(self.timetable))))

    @property
    def waiting_now(self) -> float | None:
        """Its bands stand in for a blank."""
        return (
            math.fsum(band.waiting for band in self.waits)
            if self.waits and self.waiting is None
            else self.waiting
        )

    @property
    def has_only_emergencies(self) -> bool:
        planned = (
            self.mix,
            self.sessions,
            self.target,
            self.minimum,
            self.waiting,
            self.referrals,
            self.waits,
        )
        return not any(planned) and all(sub.emergencies and not sub.target for sub in self.sub_types)

    @property
    def planned_sub_types(self) -> tuple[SubType, ...]:
        """Those that planned patients can be of."""
        if self.has_only_emergencies:
            return ()
        return tuple(sub for sub in self.sub_types if not sub.has_only_emergencies) or self.sub_types


class Placement(NamedTuple):
    """So many patients of a sub type in a ward. The ward is "" for a sub type that needs no bed."""

    type: str
    sub_type: str
    ward: str
    patients: float


class _Lengthened(tuple[Any, ...]):
    """A row with the names of its `_form`. It is only as long as when it was `_released`, unless it uses a
    later value, so programs that unpack or compare it keep working.
    """

    _form: ClassVar[Any]
    _released: ClassVar[int]

    def __new__(cls, *values: Any, **named: Any) -> Self:
        row = list(cls._form(*values, **named))
        while len(row) > cls._released and (row[-1] is None or row[-1] is False):
            row.pop()
        return super().__new__(cls, row)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._form(*self), name)

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def _replace(self, **values: Any) -> Self:
        return type(self)(**self._asdict() | values)


class _WhatIfForm(NamedTuple):
    option: str
    what: str
    by: float
    yearly_cost: float | None = None
    one_off_cost: float | None = None
    first_week: int | str | None = None
    last_week: int | str | None = None


class WhatIfRow(_Lengthened):
    """One change of a named option. `by` is so many more, or a percentage more; negative for fewer.

    With a first and a last week or date, it applies only in those weeks, every year.
    """

    _form, _released = _WhatIfForm, 5


class _CalendarForm(NamedTuple):
    first_week: int | str
    last_week: int | str
    what: str
    value: float
    every_year: bool | None = None
    on_top: bool | None = None


class CalendarRow(_Lengthened):
    """`what` is a word for what can change, and `value` its new number, or a percentage of the usual.

    A week may be given as a date in it, such as "2027-01-04". A row that is `on_top` may share weeks with
    another for the same thing, and its difference from the usual is then added.
    """

    _form, _released = _CalendarForm, 4


def calendar_rows(given: Iterable[Any] | None) -> tuple[CalendarRow, ...]:
    return rows_as(CalendarRow, given, "a calendar is (first week, last week, what, new value, every year)")
