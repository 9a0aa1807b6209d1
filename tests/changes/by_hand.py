"""Each word of the vocabulary as a person would edit it in. Nothing here uses the package `changes`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from hoplite_xl import Resource, Scenario, Use
from tests.analyses.one_hospital.hospitals import WARDS, mixed_hospital


def busy_hospital(seed):
    """It has something for every word to change, and is short of both beds and theatre time."""
    plain = mixed_hospital(1_000 + seed)
    medicine, first, second, third = plain.types

    def operated(sub, hours):
        ways = [
            replace(way, steps=[s._replace(hours=hours) if s.area == "Theatre" else s for s in way.steps])
            for way in sub.pathways
        ]
        return replace(sub, pathways=ways, theatre_hours=None, uses=[Use("Scanner", 1)])

    def surgical(each, **inputs):
        subs = [operated(sub, hours) for sub, hours in zip(each.sub_types, (2.5, 1), strict=True)]
        return replace(each, sub_types=subs, minimum=None, maximum=None, waiting=150, **inputs)

    acute = [operated(sub, hours) for sub, hours in zip(medicine.sub_types, (1, 0, 0), strict=True)]
    return replace(
        plain,
        types=[
            replace(medicine, sub_types=[replace(sub, uses=()) for sub in acute]),
            surgical(first, timetable=[2, 1, 2, 1, 0, 0, 0], target=12, referrals=9),
            surgical(second, timetable=(), target=14, referrals=11),
            surgical(third, timetable=(), target=None, referrals=6),
        ],
        wards=[
            replace(each, beds=11, open_days=None, group=None, outliers=each.name == "D", occupancy=None)
            for each in plain.wards
        ],
        resources=[Resource("Scanner", 4, 12)],
        occupancy=95,
        extra_sessions=2,
        emergency_theatre_hours=3,
        calendar=(),
    ).with_options(risk_plan="as-things-are", follow_calendar=True, runs=2, simulated_weeks=8)


def _of_types(hospital, change, name=None):
    return replace(hospital, types=[change(t) if name in (None, t.name) else t for t in hospital.types])


def _of_subs(hospital, change, name=None):
    def of_type(each):
        subs = [change(sub) if name in (None, each.name, sub.name) else sub for sub in each.sub_types]
        return replace(each, sub_types=subs)

    return _of_types(hospital, of_type)


def _of_steps(sub, change):
    """`change` takes one pathway's steps. The mean hours are left for the pathways to give."""
    ways = [replace(way, steps=change(list(way.steps))) for way in sub.pathways]
    return replace(sub, pathways=ways, theatre_hours=None, ward_hours=None)


def _times(step, factor):
    return step._replace(hours=step.hours * factor, sd=step.sd and step.sd * factor)


def _longer(hospital, areas, factor, name=None):
    def change(steps):
        return [_times(step, factor) if step.area in areas else step for step in steps]

    return _of_subs(hospital, partial(_of_steps, change=change), name)


def _more_emergencies(hospital, factor, name=None):
    return _of_subs(
        hospital, lambda s: replace(s, emergencies=s.emergencies and s.emergencies * factor), name
    )


def _without_delays(hospital):
    def change(sub):
        shorter = _of_steps(
            sub, lambda steps: [*steps[:-1], _times(steps[-1], 1 - sub.delayed_percent / 100)]
        )
        return replace(shorter, delayed_percent=0)

    return _of_subs(hospital, change)


def _leaving_3_hours_earlier(hospital):
    def change(steps):
        if sum(step.hours for step in steps) < 12:
            return steps
        return [*steps[:-1], _times(steps[-1], 1 - 3 / steps[-1].hours)]

    hours = hospital.discharge_hours
    shorter = _of_subs(hospital, partial(_of_steps, change=change))
    return replace(shorter, discharge_hours=hours and (*hours[3:], *hours[:3]))


def _scaled(hospital, key, factor, name=None):
    return _of_types(
        hospital, lambda t: replace(t, **{key: getattr(t, key) and getattr(t, key) * factor}), name
    )


def _of_type_1(hospital, key, values, **inputs):
    def change(each):
        subs = [replace(sub, **{key: n}) for sub, n in zip(each.sub_types, values, strict=True)]
        return replace(each, sub_types=subs, **inputs)

    return _of_types(hospital, change, "Type 1")


def _of_ward(hospital, name, **inputs):
    return replace(hospital, wards=[replace(w, **inputs) if w.name == name else w for w in hospital.wards])


class Word(NamedTuple):
    """`by` is for the What-ifs, and `value` for the calendar."""

    what: str
    by: float
    value: float
    edit: Callable[[Scenario], Scenario]


_IN_WARDS = ("Ward", *WARDS)
WORDS = [
    Word("theatres", 1, 3, partial(replace, theatres=3)),
    Word("icu-beds", -3, 1, partial(replace, icu_beds=1)),
    Word("B", -7, 4, partial(_of_ward, name="B", beds=4)),
    Word("Scanner", -3, 1, partial(replace, resources=[Resource("Scanner", 1, 12)])),
    Word("extra-sessions", 3, 5, partial(replace, extra_sessions=5)),
    Word(
        "extra-sessions: Sunday",
        3,
        3,
        partial(replace, extra_sessions=5, extra_session_days=[0, 0, 0, 0, 0, 2, 3]),
    ),
    Word("turnaround", 20, 30, partial(replace, turnaround_minutes=30)),
    Word("session-hours", -1, 3, partial(replace, session_hours=3)),
    Word("sessions-per-day", -1, 1, partial(replace, sessions_per_day=1)),
    Word("days", -1, 4, partial(replace, days=4)),
    Word("occupancy", -65, 30, partial(replace, occupancy=30)),
    Word("emergency-theatre-hours", -3, 0, partial(replace, emergency_theatre_hours=0)),
    Word("emergencies", 25, 125, partial(_more_emergencies, factor=1.25)),
    Word("emergencies: Acute 1", -50, 50, partial(_more_emergencies, factor=0.5, name="Acute 1")),
    Word("stay", 25, 125, partial(_longer, areas=_IN_WARDS, factor=1.25)),
    Word("stay: Medicine", -25, 75, partial(_longer, areas=_IN_WARDS, factor=0.75, name="Medicine")),
    Word("operations", 50, 150, partial(_longer, areas=["Theatre"], factor=1.5)),
    Word("operations: Sub 00", -50, 50, partial(_longer, areas=["Theatre"], factor=0.5, name="Sub 00")),
    Word("delays", -100, 0, _without_delays),
    Word("referrals", -25, 75, partial(_scaled, key="referrals", factor=0.75)),
    # Of 11 referrals, 7.15 were of the first sub type and 3.85 of the second.
    Word(
        "referrals: Sub 11",
        100,
        200,
        partial(_of_type_1, key="mix", values=[715 / 14.85, 770 / 14.85], referrals=14.85),
    ),
    Word("targets", -50, 50, partial(_scaled, key="target", factor=0.5)),
    Word("targets: Type 1", 25, 125, partial(_scaled, key="target", factor=1.25, name="Type 1")),
    # Of a target of 14, 9.1 were of the first sub type and 4.9 of the second.
    Word("targets: Sub 10", -50, 50, partial(_of_type_1, key="target", values=[4.55, 4.9], target=9.45)),
    Word("move Sub 10 to Sub 11", 40, 40, partial(_of_type_1, key="mix", values=[39, 61])),
    Word("leave-earlier", 3, 3, _leaving_3_hours_earlier),
    Word("escalation: B", 3, 3, partial(_of_ward, name="B", escalation_beds=3)),
    Word("outliers: D", -100, 0, partial(_of_ward, name="D", outliers=False)),
    Word("outliers: E", 100, 100, partial(_of_ward, name="E", outliers=True)),
]
