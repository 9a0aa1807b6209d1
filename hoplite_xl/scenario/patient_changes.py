"""Changes to the patients: more emergencies, shorter stays, fewer delays, inpatients as day cases."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .courses import SHORT_STAY_HOURS
from .errors import InputError
from .fields import Field
from .model import Scenario
from .parts import Pathway, PatientType, Placement, SubType
from .units import ICU, THEATRES, UnitId, is_ward
from .vocabulary import (
    DELAYS,
    EMERGENCIES,
    LEAVE_EARLIER,
    MOVE,
    OPERATIONS,
    REFERRALS,
    STAY,
    Subject,
    move_between,
)

FIELDS = {
    EMERGENCIES: Field("emergencies", "Emergencies (% of today's)", "percent", low=2, high=10_000),
    STAY: Field("stay", "Ward stay (% of today's)", "percent", low=2, high=10_000),
    OPERATIONS: Field("operations", "Theatre time (% of today's)", "percent", low=2, high=10_000),
    DELAYS: Field("delays", "Delays (% of today's)", "percent", high=10_000),
    REFERRALS: Field("referrals", "Referrals (% of today's)", "percent", high=10_000),
    MOVE: Field("moved", "Share moved (%)", "percent", high=100),
    LEAVE_EARLIER: Field("leave-earlier", "Leaving earlier (hours)", "hours", low=-12, high=12),
}

Change = Callable[[SubType], SubType]


def with_patients_changed(scenario: Scenario, subject: Subject, value: float) -> Scenario:
    """The value is that of the subject's field."""
    if complaint := replace(FIELDS[subject.kind], required=True).complaint(value):
        raise InputError(complaint)
    factor = value / 100
    if subject.kind in (MOVE, REFERRALS):
        return (_with_moved if subject.kind == MOVE else _with_referrals)(scenario, subject, factor)
    changes: dict[str, Change] = {
        EMERGENCIES: lambda sub: replace(sub, emergencies=_times(sub.emergencies, factor)),
        STAY: stay_scaler(scenario, factor),
        OPERATIONS: _scaler(scenario, factor, THEATRES.__eq__, "theatre_hours"),
        DELAYS: lambda sub: _with_delays(scenario, sub, factor),
        LEAVE_EARLIER: lambda sub: _with_last_ward(
            scenario, sub, lambda n: max(0.0, n - value), SHORT_STAY_HOURS
        ),
    }
    change, places, types = changes[subject.kind], set(subject.places), []
    for at, each in enumerate(scenario.types):
        subs = (
            change(sub) if not places or (at, n) in places else sub for n, sub in enumerate(each.sub_types)
        )
        types.append(replace(each, sub_types=tuple(subs)))
    hours = scenario.discharge_hours
    if hours and subject.kind == LEAVE_EARLIER:
        whole, part = math.floor(value), value % 1
        hours = tuple(
            (1 - part) * hours[(n + whole) % 24] + part * hours[(n + whole + 1) % 24] for n in range(24)
        )
    return replace(scenario, types=tuple(types), discharge_hours=hours)


def scale_emergencies(scenario: Scenario, percent: float) -> Scenario:
    """Make the emergencies this percentage of what they are: 110 is a tenth more."""
    return with_patients_changed(scenario, Subject(EMERGENCIES), percent)


def scale_stay(scenario: Scenario, percent: float, patient_type: str | None = None) -> Scenario:
    """Make ward stays, of all or of one type, this percentage of what they are. Theatre and ICU time stay."""
    types = [] if patient_type is None else [scenario.find_type(patient_type)]
    places = tuple((at, n) for at in types for n in range(len(scenario.types[at].sub_types)))
    return with_patients_changed(scenario, Subject(STAY, places=places), percent)


def move_share(
    scenario: Scenario, source: str, destination: str, percent: float, patient_type: str | None = None
) -> Scenario:
    """Treat this percentage of one sub type's planned patients as another, in each type that has both."""
    return with_patients_changed(scenario, move_between(scenario, source, destination, patient_type), percent)


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def stay_scaler(scenario: Scenario, factor: float) -> Change:
    return _scaler(scenario, factor, is_ward, "ward_hours", "ward_sd", "before_hours")


def _scaler(
    scenario: Scenario, factor: float, is_scaled: Callable[[UnitId], bool], mean: str, *others: str
) -> Change:
    """For the steps in some units, and for the inputs named `mean` and `others`, which go with them."""

    def scaled_pathway(pathway: Pathway) -> Pathway:
        find = scenario.unit_names.find_area
        steps = (
            s._replace(hours=s.hours * factor, sd=_times(s.sd, factor)) if is_scaled(find(s.area)) else s
            for s in pathway.steps
        )
        return replace(pathway, steps=tuple(steps))

    def scaled(sub: SubType) -> SubType:
        times: dict[str, Any] = {key: _times(getattr(sub, key), factor) for key in (mean, *others)}
        if sub.pathways:
            times |= {mean: None, "pathways": tuple(map(scaled_pathway, sub.pathways))}
        return replace(sub, **times)

    return scaled


def _with_delays(scenario: Scenario, sub: SubType, factor: float) -> SubType:
    if not sub.delayed_percent:
        return sub
    left = 1 + sub.delayed_percent / 100 * (factor - 1)
    delayed = min(100.0, sub.delayed_percent * factor / left) if left else 0.0
    return replace(_with_last_ward(scenario, sub, lambda hours: hours * left), delayed_percent=delayed)


def _with_last_ward(
    scenario: Scenario, sub: SubType, new: Callable[[float], float], least: float = 0
) -> SubType:
    """With new hours for the last ward step of each stay that lasts at `least` so long.

    Its spread follows.
    """

    def changed(pathway: Pathway) -> Pathway:
        steps, areas = list(pathway.steps), [scenario.unit_names.find_area(s.area) for s in pathway.steps]
        wards = [at for at, area in enumerate(areas) if is_ward(area) and steps[at].hours]
        stay = sum(
            s.hours for s, area in zip(steps, areas, strict=True) if is_ward(area) or area in (ICU, THEATRES)
        )
        if wards and stay >= least:
            last = steps[wards[-1]]
            steps[wards[-1]] = last._replace(
                hours=new(last.hours), sd=_times(last.sd, new(last.hours) / last.hours)
            )
        return replace(pathway, steps=tuple(steps))

    if sub.pathways:
        return replace(sub, ward_hours=None, pathways=tuple(map(changed, sub.pathways)))
    before, ward = sub.before_hours or 0.0, sub.ward_hours or 0.0
    if ward <= before or (sub.theatre_hours or 0) + (sub.icu_hours or 0) + ward < least:
        return sub
    last = new(ward - before)
    return replace(sub, ward_hours=before + last, ward_sd=_times(sub.ward_sd, last / (ward - before)))


def _with_referrals(scenario: Scenario, subject: Subject, factor: float) -> Scenario:
    """A type's referrals go by its sub mix, so those of one sub type change the mix too."""
    places, types = set(subject.places), list(scenario.types)
    for at, each in enumerate(types):
        factors = [factor if not places or (at, n) in places else 1.0 for n in range(len(each.sub_types))]
        if not each.referrals or len(set(factors)) == 1:
            types[at] = replace(each, referrals=_times(each.referrals, factors[0]))
            continue
        shares = [share * more for share, more in zip(scenario.sub_shares_of(at), factors, strict=True)]
        subs = (
            replace(sub, mix=100 * share / sum(shares)) if sub.mix and any(shares) else sub
            for sub, share in zip(each.sub_types, shares, strict=True)
        )
        types[at] = replace(each, sub_types=tuple(subs), referrals=each.referrals * sum(shares))
    return replace(scenario, types=tuple(types))


def _with_moved(scenario: Scenario, subject: Subject, share: float) -> Scenario:
    types, allocation = list(scenario.types), list(scenario.allocation)
    for index, giver, taker in subject.places:
        allocation = _reallocated(allocation, types[index], giver, taker, share)
        types[index] = _moved(types[index], giver, taker, share)
    return replace(scenario, types=tuple(types), allocation=tuple(allocation))


def _moved(each: PatientType, giver: int, taker: int, share: float) -> PatientType:
    subs = list(each.sub_types)
    if len(each.planned_sub_types) == 1:  # it needed no mix, until now
        subs[giver] = replace(subs[giver], mix=100.0)
    for key in ("mix", "target"):
        if amount := (getattr(subs[giver], key) or 0) * share:
            subs[giver] = replace(subs[giver], **{key: max(0.0, getattr(subs[giver], key) - amount)})
            subs[taker] = replace(subs[taker], **{key: (getattr(subs[taker], key) or 0) + amount})  # type: ignore[arg-type]
    return replace(each, sub_types=tuple(subs))


def _reallocated(
    allocation: list[Placement], each: PatientType, giver: int, taker: int, share: float
) -> list[Placement]:
    """Those who move go to their new sub type's first ward."""
    patients = {row[:3]: row.patients for row in allocation}
    new = each.name, each.sub_types[taker].name, next(iter(each.sub_types[taker].wards), "")
    for row in allocation:
        if row[:2] == (each.name, each.sub_types[giver].name):
            patients[row[:3]] -= row.patients * share
            patients[new] = patients.get(new, 0.0) + row.patients * share
    return [Placement(*place, count) for place, count in patients.items()]
