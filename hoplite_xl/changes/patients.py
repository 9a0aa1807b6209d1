"""Changes to the patients: more emergencies, shorter stays, fewer delays, inpatients as day cases.

Percentages that overlap multiply. Then patients move, and hours come off last.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..scenario import InputError, Pathway, PatientType, Placement, Scenario, SubType
from ..scenario.courses import SHORT_STAY_HOURS
from ..scenario.units import ICU, THEATRES, UnitId, UnitNames, is_ward
from ..scenario.words import figure, quoted
from .vocabulary import (
    DELAYS,
    EMERGENCIES,
    LEAVE_EARLIER,
    MOVE,
    OPERATIONS,
    REFERRALS,
    RELATIVE,
    STAY,
    TARGETS,
    Subject,
)

OF_PATIENTS = (*RELATIVE, MOVE, LEAVE_EARLIER)

# Within a type: the share of a sub type's planned patients who become another's.
_Moves = dict[tuple[int, int], float]


def with_patients_changed(today: Scenario, values: Mapping[Subject, float]) -> Scenario:
    factors, moves = _factors(today, values), _moves(today, values)
    hours, types, allocation = values.get(Subject(LEAVE_EARLIER), 0.0), [], list(today.allocation)
    for at, each in enumerate(today.types):
        own = {kind: by_type[at] for kind, by_type in factors.items() if at in by_type}
        subs = list(each.sub_types)
        for kind, change in _OF_SUB_TYPES.items():
            for n, factor in enumerate(own.get(kind, ())):
                subs[n] = subs[n] if factor == 1 else change(subs[n], factor, today.unit_names)
        if hours:
            pairs = zip(subs, each.sub_types, strict=True)
            subs = [_leaving_earlier(sub, was, hours, today.unit_names) for sub, was in pairs]
        new = replace(each, sub_types=tuple(subs))
        if TARGETS in own:
            new = _with_targets(new, own[TARGETS], lambda at=at: today.sub_shares_of(at))  # type: ignore[misc]
        if REFERRALS in own:
            new = _with_referrals(new, own[REFERRALS], lambda at=at: today.sub_shares_of(at))  # type: ignore[misc]
        if at in moves:
            new, allocation = _with_moved(new, moves[at]), _reallocated(allocation, each, moves[at])
        types.append(new)
    discharges = today.discharge_hours and _earlier_in_the_day(today.discharge_hours, hours)
    return replace(today, types=tuple(types), allocation=tuple(allocation), discharge_hours=discharges)


def _factors(today: Scenario, values: Mapping[Subject, float]) -> dict[str, dict[int, list[float]]]:
    """By kind, type and sub type."""
    found: dict[str, dict[int, list[float]]] = defaultdict(dict)
    everyone = [(at, n) for at, each in enumerate(today.types) for n in range(len(each.sub_types))]
    for subject in sorted(each for each in values if each.kind in RELATIVE):
        for at, n in subject.places or everyone:
            own = found[subject.kind].setdefault(at, [1.0] * len(today.types[at].sub_types))
            own[n] *= values[subject] / 100
    return found


def _moves(today: Scenario, values: Mapping[Subject, float]) -> dict[int, _Moves]:
    found: dict[int, _Moves] = defaultdict(lambda: defaultdict(float))
    for subject in sorted(each for each in values if each.kind == MOVE):
        for at, giver, taker in subject.places:
            found[at][giver, taker] += values[subject] / 100
            if (total := sum(n for pair, n in found[at].items() if pair[0] == giver)) > 1 + 1e-9:
                raise InputError(
                    f"together these changes move {figure(100 * total)}% of "
                    f"{quoted(today.types[at].sub_types[giver].name)}. Make the shares smaller."
                )
    return found


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def with_emergencies(sub: SubType, factor: float, _: UnitNames) -> SubType:
    return replace(sub, emergencies=_times(sub.emergencies, factor))


def with_stay(sub: SubType, factor: float, names: UnitNames) -> SubType:
    return _scaled(sub, factor, names, is_ward, "ward_hours", "ward_sd", "before_hours")


def _with_operations(sub: SubType, factor: float, names: UnitNames) -> SubType:
    return _scaled(sub, factor, names, THEATRES.__eq__, "theatre_hours")


def _with_delays(sub: SubType, factor: float, names: UnitNames) -> SubType:
    if not sub.delayed_percent:
        return sub
    left = 1 + sub.delayed_percent / 100 * (factor - 1)
    delayed = min(100.0, sub.delayed_percent * factor / left) if left else 0.0
    every = [lambda hours: hours * left] * (len(sub.pathways) or 1)
    return replace(_with_last_ward(sub, every, names), delayed_percent=delayed)


_OF_SUB_TYPES = {
    EMERGENCIES: with_emergencies,
    STAY: with_stay,
    OPERATIONS: _with_operations,
    DELAYS: _with_delays,
}


def _leaving_earlier(sub: SubType, today: SubType, hours: float, names: UnitNames) -> SubType:
    """Those who are day cases today do not wait for a discharge, whatever else changes."""

    def in_a_bed(way: Pathway) -> float:
        areas = ((names.find_area(step.area), step.hours) for step in way.steps)
        return sum(n for area, n in areas if is_ward(area) or area in (ICU, THEATRES))

    stays = [in_a_bed(way) for way in today.pathways] or [
        (today.theatre_hours or 0) + (today.icu_hours or 0) + (today.ward_hours or 0)
    ]
    new = [(lambda n: max(0.0, n - hours)) if stay >= SHORT_STAY_HOURS else float for stay in stays]
    return _with_last_ward(sub, new, names)


def _earlier_in_the_day(weights: tuple[float, ...], hours: float) -> tuple[float, ...]:
    whole, part = math.floor(hours), hours % 1
    return tuple(
        (1 - part) * weights[(n + whole) % 24] + part * weights[(n + whole + 1) % 24] for n in range(24)
    )


def _scaled(
    sub: SubType,
    factor: float,
    names: UnitNames,
    is_scaled: Callable[[UnitId], bool],
    mean: str,
    *others: str,
) -> SubType:
    """The steps in some units, and the inputs named `mean` and `others`, which go with them."""

    def scaled(pathway: Pathway) -> Pathway:
        steps = (
            s._replace(hours=s.hours * factor, sd=_times(s.sd, factor))
            if is_scaled(names.find_area(s.area))
            else s
            for s in pathway.steps
        )
        return replace(pathway, steps=tuple(steps))

    times: dict[str, Any] = {key: _times(getattr(sub, key), factor) for key in (mean, *others)}
    if sub.pathways:
        times |= {mean: None, "pathways": tuple(map(scaled, sub.pathways))}
    return replace(sub, **times)


def _with_last_ward(sub: SubType, new: Sequence[Callable[[float], float]], names: UnitNames) -> SubType:
    """With new hours for the last ward step, by a function for each pathway. Its spread follows."""

    def changed(pathway: Pathway, hours_for: Callable[[float], float]) -> Pathway:
        steps = list(pathway.steps)
        if wards := [at for at, s in enumerate(steps) if is_ward(names.find_area(s.area)) and s.hours]:
            last = steps[wards[-1]]
            hours = hours_for(last.hours)
            steps[wards[-1]] = last._replace(hours=hours, sd=_times(last.sd, hours / last.hours))
        return replace(pathway, steps=tuple(steps))

    if sub.pathways:
        return replace(sub, ward_hours=None, pathways=tuple(map(changed, sub.pathways, new)))
    before, ward = sub.before_hours or 0.0, sub.ward_hours or 0.0
    if ward <= before or (last := new[0](ward - before)) == ward - before:
        return sub
    return replace(sub, ward_hours=before + last, ward_sd=_times(sub.ward_sd, last / (ward - before)))


def _with_targets(
    each: PatientType, factors: Sequence[float], shares: Callable[[], Sequence[float]]
) -> PatientType:
    """To change one sub type's, a target that only the type has is first divided by the sub mix."""
    targets = [sub.target for sub in each.sub_types]
    if len(set(factors)) == 1:
        total = _times(each.target, factors[0])
    else:
        if each.target is not None and targets.count(None) == len(targets):
            targets = [each.target * share if share else None for share in shares()]
        more = math.fsum((n or 0) * (factor - 1) for n, factor in zip(targets, factors, strict=True))
        total = None if each.target is None else max(0.0, each.target + more)
    rows = zip(each.sub_types, targets, factors, strict=True)
    return replace(each, target=total, sub_types=tuple(replace(s, target=_times(n, by)) for s, n, by in rows))


def _with_referrals(
    each: PatientType, factors: Sequence[float], shares: Callable[[], Sequence[float]]
) -> PatientType:
    """A type's referrals go by its sub mix, so those of one sub type change the mix too."""
    if not each.referrals or len(set(factors)) == 1:
        return replace(each, referrals=_times(each.referrals, factors[0]))
    parts = [share * more for share, more in zip(shares(), factors, strict=True)]
    subs = (
        replace(sub, mix=100 * part / sum(parts)) if sub.mix and any(parts) else sub
        for sub, part in zip(each.sub_types, parts, strict=True)
    )
    return replace(each, sub_types=tuple(subs), referrals=each.referrals * sum(parts))


def _with_moved(each: PatientType, moves: _Moves) -> PatientType:
    """Nobody who has moved is moved again."""
    subs = list(each.sub_types)
    if len(each.planned_sub_types) == 1:  # it needed no mix, until now
        subs = [replace(sub, mix=100.0) if sub in each.planned_sub_types else sub for sub in subs]
    for key in ("mix", "target"):
        before, more = [getattr(sub, key) or 0 for sub in subs], defaultdict[int, float](float)
        for (giver, taker), share in moves.items():
            if amount := before[giver] * share:
                more[giver] -= amount
                more[taker] += amount
        for at, amount in more.items():
            subs[at] = replace(subs[at], **{key: max(0.0, before[at] + amount)})  # type: ignore[arg-type]
    return replace(each, sub_types=tuple(subs))


def _reallocated(allocation: list[Placement], each: PatientType, moves: _Moves) -> list[Placement]:
    """Those who move go to their new sub type's first ward."""
    patients = {row[:3]: row.patients for row in allocation}
    for (giver, taker), share in moves.items():
        new = each.name, each.sub_types[taker].name, next(iter(each.sub_types[taker].wards), "")
        for row in allocation:
            if row[:2] == (each.name, each.sub_types[giver].name):
                patients[row[:3]] -= row.patients * share
                patients[new] = patients.get(new, 0.0) + row.patients * share
    return [Placement(*place, max(0.0, count)) for place, count in patients.items()]
