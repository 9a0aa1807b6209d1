"""The one set of checks, whether a scenario comes from files, sheets, records or Python.

A fault stops a scenario from existing. A gap (blank beds, a mix that does not add up) lets it be
opened, saved and mended, but not analysed.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

from . import fields
from .courses import pathway_hours
from .data import ScenarioData
from .days import days_in
from .errors import InputError
from .fields import Field
from .findings import Finding, as_findings, warning
from .options import OPTION, Options
from .origin import Key
from .parts import PatientType, SubType
from .units import ANY_WARD, ICU, THEATRES
from .words import did_you_mean, figure, fold, is_subtotal_label, is_total_label, listed, quoted

Fault = tuple[Key, str]

MIX_ROUNDING = 0.1
_PROFILE = {"theatre_hours": THEATRES, "icu_hours": ICU, "ward_hours": ANY_WARD}
_MOST_SUGGESTIONS = 50


def faults(scenario: ScenarioData, of_rows: Callable[[ScenarioData], Iterable[Fault]]) -> list[Fault]:
    too_many = list(_limits(scenario))
    return too_many or [*_hospital(scenario), *_types(scenario), *_allocation(scenario), *of_rows(scenario)]


def gaps(scenario: ScenarioData) -> Iterator[Fault]:
    for key in ("theatres", "icu_beds"):
        if getattr(scenario, key) is None:
            noun = fields.HOSPITAL[key].noun
            yield ("hospital", key), f"the number of {noun} is blank. It must be filled in (0 if none)."
    for index, ward in enumerate(scenario.wards):
        if ward.beds is None:
            yield (
                ("ward", index, "beds"),
                f"the beds of {quoted(ward.name)} are blank. They must be filled in.",
            )
    yield from _mix(scenario.types, ("type",), ("case_mix",), "the case mix")
    for index, each in enumerate(scenario.types):
        what = f"the sub mix of {quoted(each.name)}"
        yield from _mix(each.sub_types, ("sub_type", index), ("sub_mix", index), what)


def doubts(scenario: ScenarioData) -> Iterator[Finding]:
    """What is allowed, but far more often a slip than meant."""
    yield from as_findings("reading", scenario.origin.notes[:1])  # a project's files are saved alike
    if long := [quoted(each.sub_type.name) for each in scenario.profiles if each.theatre_hours > 24]:
        said = f"Mean theatre time is over a day for {listed(long, 4)}. Check that it is not in minutes."
        yield warning("doubt", said)
    groups = Counter(fold(ward.group) for ward in scenario.wards if ward.group)
    if alone := [w.name for w in scenario.wards if w.outliers and w.group and groups[fold(w.group)] == 1]:
        said = (
            f"No other ward is in the group of {listed(alone, 4)}, so no outlier can come. Check its "
            "spelling."
        )
        yield warning("doubt", said)
    stays = sorted(each.ward_hours for each in scenario.profiles if each.ward_hours)
    whole_week = {ward.name for ward in scenario.wards if ward.open_days in (None, 7)}
    overnight = [
        each for each in scenario.profiles if each.ward_hours and whole_week.intersection(each.sub_type.wards)
    ]
    remedy = "Ward time is in hours: if these are days, type them as 5 d."
    if overnight and stays[len(stays) // 2] < 10 and stays[-1] < 48:
        said = f"Most ward times are under 10 hours, and the longest is {figure(stays[-1])}."
        yield warning("doubt", f"{said} {remedy}")
    elif short := [quoted(each.sub_type.name) for each in overnight if each.ward_hours < 4]:
        yield warning("doubt", f"Ward time is under 4 hours for {listed(short, 4)}. {remedy}")


def _mix(parts: Sequence[Any], part_key: Key, whole_key: Key, what: str) -> Iterator[Fault]:
    """A part that has only emergencies needs no share."""
    shares = [part.mix for part in parts if not part.has_only_emergencies]
    if all(share is None for share in shares) or not all(_is_sound(share) for share in shares):
        return
    for index, part in enumerate(parts):
        if part.mix is None and not part.has_only_emergencies:
            yield (*part_key, index, "mix"), f"{quoted(part.name)} has no share in {what}. Type one, or 0."
    total = math.fsum(share or 0 for share in shares)
    if None not in shares and abs(total - 100) > MIX_ROUNDING + 1e-9:
        remedy = "Change it, or press Fix Mix (--fix-mix) to rescale it." if total else "Give it some shares."
        remedy = f"Type 60% as 60. {remedy}" if abs(total - 1) < 0.01 else remedy
        yield whole_key, f"{what} adds up to {figure(total, 3)}%, not 100%. {remedy}"


def _is_sound(value: object) -> bool:
    return fields.TYPE["mix"].complaint(value) is None


def _limits(scenario: ScenarioData) -> Iterator[Fault]:
    sub_types = sum(len(each.sub_types) for each in scenario.types)
    for key, count, most, noun in (
        ("ward", len(scenario.wards), fields.MOST_WARDS, "wards"),
        ("type", len(scenario.types), fields.MOST_TYPES, "patient types"),
        ("sub_type", sub_types, fields.MOST_SUB_TYPES, "sub types"),
        ("resource", len(scenario.resources), fields.MOST_RESOURCES, "further resources"),
        ("calendar", len(scenario.calendar), fields.MOST_CALENDAR_ROWS, "rows in the calendar"),
        ("what_if", len(scenario.what_ifs), fields.MOST_WHAT_IF_ROWS, "rows of what-ifs"),
    ):
        if count > most:
            yield (key,), over_limit(noun, most)


def over_limit(noun: str, most: int) -> str:
    return f"there are more {noun} than the limit of {most:,}. Merge some, or split the scenario."


def of_values(part: object, key: Key, described: dict[str, Field]) -> Iterator[Fault]:
    for field in described.values():
        value = getattr(part, field.key)
        if value is not None or field.required:
            complaint = field.complaint(value)
            if complaint:
                yield (*key, field.key), complaint


def _named(parts: Iterable[Any], key: Key, described: dict[str, Field]) -> Iterator[Fault]:
    seen: set[str] = set()
    noun = described["name"].noun
    for index, part in enumerate(parts):
        yield from of_values(part, (*key, index), described)
        name = fold(str(part.name or ""))
        if name and name in seen:
            message = f"the {noun} {quoted(part.name)} is listed twice. Rename or remove one."
            yield (*key, index, "name"), message
        elif (described is not fields.SUB_TYPE and is_total_label(name)) or (
            described is fields.WARD and is_subtotal_label(name)
        ):
            message = f"{quoted(part.name)} would be taken for a totals row. Give the {noun} another name."
            yield (*key, index, "name"), message
        seen.add(name)


def _in_order(part: object, key: Key, low: Field, high: Field) -> Iterator[Fault]:
    least, most = getattr(part, low.key), getattr(part, high.key)
    if None not in (least, most) and not (low.complaint(least) or high.complaint(most)) and least > most:
        yield (*key, low.key), f"{low.noun} ({least:g}) is above {high.noun} ({most:g}). Change one of them."


def _hospital(scenario: ScenarioData) -> Iterator[Fault]:
    found = list(of_values(scenario, ("hospital",), fields.HOSPITAL))
    yield from found
    if not found and scenario.sessions_per_day * scenario.session_hours > 24 + 1e-9:
        day = f"{scenario.sessions_per_day:g} sessions of {scenario.session_hours:g} hours"
        yield ("hospital", "sessions_per_day"), f"{day} do not fit in a day. Lower one of them."
    yield from of_values(scenario.options, ("option",), OPTION)
    for key, usual in vars(Options()).items():
        if usual is not None and getattr(scenario.options, key) in (None, ""):
            yield ("option", key), f"{OPTION[key].noun} is blank. Give it a value, such as {usual}."
    yield from _named(scenario.wards, ("ward",), fields.WARD)
    for index, ward in enumerate(scenario.wards):
        yield from _in_order(ward, ("ward", index), fields.WARD["min_beds"], fields.WARD["max_beds"])
    yield from _named(scenario.resources, ("resource",), fields.RESOURCE)


class _Known:
    """Names that may be referred to. Suggestions are slow, so only the problems shown get one."""

    def __init__(self, noun: str, names: Iterable[str], remedy: str) -> None:
        self.noun, self.names, self.remedy = noun, dict.fromkeys(names), remedy
        self._suggestions = 0

    def lacks(self, name: str) -> str:
        self._suggestions += 1
        known = map(str, self.names) if self._suggestions <= _MOST_SUGGESTIONS else ()
        return f"there is no {self.noun} {quoted(name)}. {did_you_mean(str(name), known, self.remedy)}"

    def references(self, names: Collection[str], key: Key) -> Iterator[Fault]:
        seen = set()
        for position, name in enumerate(names):
            if name not in self.names:
                yield (*key, position), self.lacks(name)
            elif name in seen:
                yield (*key, position), f"{quoted(name)} is listed twice for this sub type. Remove one."
            seen.add(name)


def _types(scenario: ScenarioData) -> Iterator[Fault]:
    if not scenario.types:
        yield ("type",), "there are no patient types. Add at least one, with a sub type."
    yield from _named(scenario.types, ("type",), fields.TYPE)
    wards = _Known("ward", (each.name for each in scenario.wards), "Add it to the wards, or correct it.")
    resources = _Known("further resource", (each.name for each in scenario.resources), "Add it first.")
    for index, each in enumerate(scenario.types):
        yield from _in_order(each, ("type", index), fields.TYPE["minimum"], fields.TYPE["maximum"])
        if not each.sub_types:
            yield (
                ("type", index, "name"),
                f"{quoted(each.name)} has no sub types. Add one, or remove the type.",
            )
        yield from _timetable(each.timetable, ("type", index, "timetable"))
        yield from _bands(each, ("type", index))
        yield from _days(each, ("type", index))
        yield from _named(each.sub_types, ("sub_type", index), fields.SUB_TYPE)
        for sub_index, sub in enumerate(each.sub_types):
            key = ("sub_type", index, sub_index)
            if len(sub.wards) > fields.MOST_WARD_OPTIONS:
                yield (*key, "wards", 0), over_limit("ward options", fields.MOST_WARD_OPTIONS)
            else:
                yield from wards.references(sub.wards, (*key, "wards"))
            if sub.uses:
                yield from resources.references([use.resource for use in sub.uses], (*key, "uses"))
                for position, use in enumerate(sub.uses):
                    yield from of_values(use, (*key, "uses", position), fields.USE)
            yield from _pathways(scenario, sub, key) if sub.pathways else _profile(sub, key)


def _timetable(sessions: Sequence[float], key: Key) -> Iterator[Fault]:
    if len(sessions) % 7 or len(sessions) > 7 * fields.MOST_CYCLE_WEEKS:
        yield key, f"the timetable has {len(sessions)} days. Give 7, 14, 21 or 28, from a Monday."
    for day, (count, field) in enumerate(zip(sessions, cycle(fields.DAYS.values()))):
        if complaint := replace(
            field, label=f"The number of sessions on {field.label}", required=True
        ).complaint(count):
            yield (*key, day // 7, field.key), complaint


def _bands(each: PatientType, key: Key) -> Iterator[Fault]:
    here = [(*key, "waits", at) for at in range(len(each.waits))]
    found = [
        fault for band, at in zip(each.waits, here, strict=True) for fault in of_values(band, at, fields.BAND)
    ]
    yield from found
    if found or not here:
        return
    starts = [band.from_week for band in each.waits]
    for at, week in enumerate(starts):
        if week in starts[:at]:
            message = (
                f"two bands of {quoted(each.name)} start at week {week:g}, so they overlap. Merge them, or "
                "change one."
            )
            yield (*here[at], "from_week"), message
    if first := min(starts):
        message = f"the first band of {quoted(each.name)} starts at week {first:g}. Add one from week 0."
        yield (*here[starts.index(first)], "from_week"), message
    total = math.fsum(band.waiting for band in each.waits)
    if (
        each.waiting is not None
        and _is_sound(each.waiting)
        and abs(total - each.waiting) > 0.5 + 1e-6 * total
    ):
        yield (
            (*here[0], "waiting"),
            f"the bands of {quoted(each.name)} add up to {figure(total)}, but its Waiting now is "
            f"{figure(each.waiting)}. Correct one, or leave Waiting now blank.",
        )


def _days(part: object, key: Key) -> Iterator[Fault]:
    for name in ("pinned_days", "barred_days"):
        if isinstance(text := getattr(part, name), str):
            try:
                days_in(text)
            except InputError as error:
                yield (*key, name), str(error)


def _stay(sub: SubType, key: Key, icu_hours: Any, ward_hours: Any) -> Iterator[Fault]:
    if (
        sub.before_hours
        and _is_sound(sub.before_hours)
        and _is_sound(ward_hours)
        and sub.before_hours > (ward_hours or 0)
    ):
        cause = f"the {sub.before_hours:g} hours before the operation are more than the whole ward time"
        yield (*key, "before_hours"), f"{cause}, of which they are a part. Change one of them."
    if sub.icu_percent == 0 and icu_hours:
        yield (
            (*key, "icu_percent"),
            f"{quoted(sub.name)} has ICU time, but nobody goes there. Change one of them.",
        )


def _profile(sub: SubType, key: Key) -> Iterator[Fault]:
    for name in _PROFILE:
        if getattr(sub, name) is None:
            noun = fields.SUB_TYPE[name].noun
            yield (*key, name), f"{quoted(sub.name)} has no {noun}. Type the hours, or 0 if there are none."
    if sub.ward_hours and not sub.wards:
        yield (*key, "wards", 0), f"{quoted(sub.name)} has ward time but no ward. Give it a ward option."
    yield from _stay(sub, key, sub.icu_hours, sub.ward_hours)


def _pathways(scenario: ScenarioData, sub: SubType, key: Key) -> Iterator[Fault]:
    found = list(_steps(scenario, sub, key))
    yield from found
    if found:
        return
    if not any(pathway.weight for pathway in sub.pathways):
        yield (*key, "pathways", 0, "weight"), "every pathway of this sub type has weight 0. Raise one."
        return
    hours, names = pathway_hours(sub, scenario.unit_names), scenario.unit_names
    for index, pathway in enumerate(() if sub.wards else sub.pathways):
        for position, step in enumerate(pathway.steps):
            if step.hours and names.find_area(step.area) == ANY_WARD:
                cause = f"Ward means the ward options of {quoted(sub.name)}, which has none"
                remedy = "Type a ward's name here, or give it a ward option on the Sub Types sheet."
                yield (*key, "pathways", index, position, "area"), f"{cause}. {remedy}"
                return
    yield from _stay(sub, key, hours[ICU], hours[ANY_WARD])
    for name, unit in _PROFILE.items():
        typed = getattr(sub, name)
        if typed is not None and _is_sound(typed) and abs(typed - hours[unit]) > 0.005:
            clash = f"{fields.SUB_TYPE[name].noun} is {typed:g}, but the pathways give {hours[unit]:g}"
            yield (*key, name), f"{clash}. Leave its three times blank, or remove the pathways."
            return


def _steps(scenario: ScenarioData, sub: SubType, key: Key) -> Iterator[Fault]:
    names: set[str] = set()
    for index, pathway in enumerate(sub.pathways):
        here = (*key, "pathways", index)
        yield from of_values(pathway, here, fields.PATHWAY)
        name = fold(str(pathway.name))
        if name and name in names:
            yield (*here, "name"), f"the pathway {quoted(pathway.name)} is listed twice. Rename one."
        names.add(name)
        if not pathway.steps:
            yield here, "this pathway has no steps. Add one, or remove the pathway."
        for position, step in enumerate(pathway.steps):
            found = list(of_values(step, (*here, position), fields.STEP))
            yield from found
            complaint = None if found else _area_complaint(scenario, step.area)
            if complaint:
                yield (*here, position, "area"), complaint


def _area_complaint(scenario: ScenarioData, area: str) -> str | None:
    try:
        scenario.unit_names.find_area(area)
    except InputError as error:
        return str(error)
    return None


def _allocation(scenario: ScenarioData) -> Iterator[Fault]:
    if not scenario.allocation:
        return
    sub_types = {(each.name, sub.name): sub for each in scenario.types for sub in each.sub_types}
    wards, seen = {ward.name for ward in scenario.wards}, set()
    for index, placement in enumerate(scenario.allocation):
        key = ("allocation", index)
        yield from of_values(placement, key, fields.PLACEMENT)
        sub = sub_types.get(placement[:2])
        if sub is None:
            which = f"{quoted(placement.sub_type)} of {quoted(placement.type)}"
            yield (*key, "sub_type"), f"there is no sub type {which}. Correct it, or remove the row."
        elif not wards.issuperset(sub.wards):
            continue  # its misspelt ward option is the one problem
        elif placement.ward not in (sub.wards or ("",)):
            options = ", ".join(map(str, sub.wards)) or "none, so leave it blank"
            message = f"{quoted(placement.ward)} is not a ward option of {quoted(sub.name)}"
            yield (*key, "ward"), f"{message}. Its options are: {options}."
        elif placement[:3] in seen:
            yield (*key, "ward"), "this sub type and ward are allocated twice. Merge the rows."
        seen.add(placement[:3])
