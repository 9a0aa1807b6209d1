"""Collects what a reader finds, problems included, and builds the scenario from it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from ..changes.vocabulary import is_in_percent
from ..scenario import (
    Band,
    CalendarRow,
    InputError,
    Options,
    Origin,
    Pathway,
    PatientType,
    Placement,
    Problem,
    Resource,
    Scenario,
    Step,
    SubType,
    Use,
    Ward,
    WhatIfRow,
    fields,
)
from ..scenario.fields import FORMAT_VERSION, Field
from ..scenario.options import OPTION
from ..scenario.origin import Key, Locator
from ..scenario.words import fold
from .values import Cell, DecimalMark, Unreadable, value_from

Values = dict[str, Any]

MOST_PROBLEMS = 1_000

_VERSION = Field("format", "Format version")


@dataclass
class SubTypeDraft:
    key: Key
    values: Values
    wards: list[str] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    pathways: dict[str, tuple[Values, list[Step]]] = field(default_factory=dict)


@dataclass
class TypeDraft:
    key: Key
    values: Values
    sub_types: list[SubTypeDraft] = field(default_factory=list)


class Draft:
    """A scenario in the making. An entry that cannot be read is reported once and then stands as NaN."""

    def __init__(self, source: str) -> None:
        self.origin = Origin(source)
        self.problems: list[Problem] = []
        self.hospital: Values = {"theatres": None, "icu_beds": None}
        self.options: Values = {}
        self.wards: list[Values] = []
        self.resources: list[Values] = []
        self.types: list[TypeDraft] = []
        self.allocation: list[Placement] = []
        self.calendar: list[CalendarRow] = []
        self.what_ifs: list[WhatIfRow] = []

    @classmethod
    def of(cls, scenario: Scenario) -> "Draft":
        """A draft that builds this scenario again."""
        draft = cls(scenario.origin.source)
        draft.origin.paths += scenario.origin.paths
        draft.origin.notes += scenario.origin.notes
        draft.origin.places |= scenario.origin.places
        draft.hospital = _values_of(scenario, fields.HOSPITAL)
        draft.options = _values_of(scenario.options, OPTION)
        draft.wards = [_values_of(ward, fields.WARD) for ward in scenario.wards]
        draft.resources = [_values_of(each, fields.RESOURCE) for each in scenario.resources]
        draft.allocation, draft.calendar = list(scenario.allocation), list(scenario.calendar)
        draft.what_ifs = list(scenario.what_ifs)
        for each in scenario.types:
            owner = draft.add_type(_values_of(each, (*fields.TYPE, "timetable", "waits")))
            for sub in each.sub_types:
                added = draft.add_sub_type(owner, _values_of(sub, fields.SUB_TYPE))
                added.wards, added.uses = list(sub.wards), list(sub.uses)
                for pathway in sub.pathways:
                    added.pathways[fold(pathway.name)] = (
                        _values_of(pathway, fields.PATHWAY),
                        list(pathway.steps),
                    )
        return draft

    def report(self, place: str, message: str) -> None:
        self.problems.append(Problem(place, message))
        if len(self.problems) >= MOST_PROBLEMS:
            self.stop_if_faulty()

    def stop_if_faulty(self) -> None:
        if self.problems:
            raise InputError(self.problems, self.origin.source)

    def locate(self, key: Key, place: str | Locator) -> None:
        self.origin.places[key] = place

    def value(self, cell: Cell, described: Field, place: str, mark: DecimalMark) -> Any:
        try:
            return value_from(cell, described, mark)
        except Unreadable as error:
            self.report(place, str(error))
            return f"({place})" if described.kind == "text" else float("nan")

    def check_format(self, cell: Cell, place: str) -> None:
        """Stop at once at a newer format: nothing else in it can be trusted to mean the same."""
        try:
            version = value_from(cell, _VERSION, ".")
        except Unreadable:
            version = None
        if not isinstance(version, int | float) or not version >= 1:
            self.report(place, f"this is no format version. Set it back to {FORMAT_VERSION}.")
        elif version > FORMAT_VERSION:
            message = (
                f"this is format version {version:g}, from a newer HOPLITE; this one reads up to "
                f"version {FORMAT_VERSION}. Upgrade HOPLITE and open it again."
            )
            raise InputError([Problem(place, message)], self.origin.source)

    def add_type(self, values: Values) -> TypeDraft:
        self.types.append(TypeDraft(("type", len(self.types)), values))
        return self.types[-1]

    def add_sub_type(self, owner: TypeDraft, values: Values) -> SubTypeDraft:
        owner.sub_types.append(SubTypeDraft(("sub_type", owner.key[1], len(owner.sub_types)), values))
        return owner.sub_types[-1]

    def add_use(self, sub: SubTypeDraft, values: Values, place: str | Locator) -> None:
        self.locate((*sub.key, "uses", len(sub.uses)), place)
        sub.uses.append(Use(values["resource"] or "", values["hours"]))

    def add_step(self, sub: SubTypeDraft, values: Values, place: str | Locator) -> None:
        """Add a step to the pathway that it names. The weight may stand on any of the pathway's steps."""
        name, weight = values["name"] or "", values["weight"]
        if fold(name) not in sub.pathways:
            self.locate((*sub.key, "pathways", len(sub.pathways)), place)
            sub.pathways[fold(name)] = {"name": name, "weight": None}, []
        key = (*sub.key, "pathways", list(sub.pathways).index(fold(name)))
        pathway, steps = sub.pathways[fold(name)]
        if weight is not None and pathway["weight"] not in (None, weight):
            here = place if isinstance(place, str) else place.place(("weight",))
            self.report(here, f"this pathway already has the weight {pathway['weight']:g}. Give it only one.")
        elif weight is not None:
            pathway["weight"] = weight
        self.locate((*key, len(steps)), place)
        steps.append(Step(values["activity"] or "", values["area"], values["hours"], values["sd"]))

    def add_timetable_week(self, owner: TypeDraft, values: Values, place: str | Locator) -> None:
        """A week that a type's rows skip has no sessions. A row without any entry is no week."""
        week, days = 1 if values["week"] is None else values["week"], [values[day] for day in fields.DAYS]
        here = place if isinstance(place, str) else place.place(("week",))
        if week != week or days.count(None) == len(days):  # NaN has been reported already
            return
        if complaint := fields.CYCLE_WEEK.complaint(week):
            self.report(here, complaint)
        elif (key := (*owner.key, "timetable", int(week) - 1)) in self.origin.places:
            self.report(
                here, f"this type already has a row for week {week:g}. Merge them, or change the week."
            )
        else:
            self.locate(key, place)
            sessions, start = list(owner.values.get("timetable", ())), 7 * (int(week) - 1)
            sessions += [0.0] * (start - len(sessions))
            sessions[start : start + 7] = [count or 0.0 for count in days]
            owner.values["timetable"] = sessions

    def add_calendar_row(self, values: Values, place: str | Locator) -> None:
        self.locate(("calendar", len(self.calendar)), place)
        self.calendar.append(CalendarRow(**values))

    def add_band(self, owner: TypeDraft, values: Values, place: str | Locator) -> None:
        bands = owner.values.setdefault("waits", [])
        self.locate((*owner.key, "waits", len(bands)), place)
        bands.append(Band(*(values[key] for key in fields.BAND)))

    def add_what_if(self, values: Values, place: str | Locator) -> None:
        self.locate(("what_if", len(self.what_ifs)), place)
        self.what_ifs.append(WhatIfRow(**values))

    def build(self) -> Scenario:
        """The scenario, or one error that holds the reader's problems and the scenario's own."""
        wards, resources = _spellings(self.wards), _spellings(self.resources)
        types = [
            PatientType(
                sub_types=tuple(self._sub_type(sub, wards, resources) for sub in each.sub_types),
                **each.values,
            )
            for each in self.types
        ]
        reported = {problem.place for problem in self.problems}
        try:
            scenario = Scenario(
                **self.hospital | {"notes": self.hospital.get("notes") or ""},
                wards=tuple(Ward(**values) for values in self.wards),
                types=tuple(types),
                resources=tuple(Resource(**values) for values in self.resources),
                allocation=tuple(p._replace(ward=wards.get(fold(p.ward), p.ward)) for p in self.allocation),
                options=Options(**{key: value for key, value in self.options.items() if value is not None}),
                origin=self.origin,
                calendar=tuple(self.calendar),
                what_ifs=tuple(self.what_ifs),
            )
            if not self.problems:
                return scenario
            scenario.require_complete()
        except InputError as error:
            self.problems += [problem for problem in error.problems if problem.place not in reported]
        raise InputError(dict.fromkeys(self.problems), self.origin.source)

    def _sub_type(self, sub: SubTypeDraft, wards: dict[str, str], resources: dict[str, str]) -> SubType:
        pathways = []
        for index, (values, steps) in enumerate(sub.pathways.values()):
            if values["weight"] is None and any(other["weight"] for other, _ in sub.pathways.values()):
                place = self.origin.place((*sub.key, "pathways", index, "weight")) or ""
                self.report(
                    place, "this pathway has no weight, but another of its sub type has. Give it one."
                )
            pathways.append(
                Pathway(tuple(steps), 1 if values["weight"] is None else values["weight"], values["name"])
            )
        return SubType(
            wards=tuple(wards.get(fold(name), name) for name in sub.wards),
            uses=tuple(Use(resources.get(fold(name), name), hours) for name, hours in sub.uses),
            pathways=tuple(pathways),
            **sub.values,
        )


def columns_for(described: dict[str, Field], what: object) -> list[Field]:
    """Of a row of the calendar or the what-ifs. 50% is a value for emergencies, but not for a ward."""
    key = "value" if "value" in described else "by"
    kind = "percent" if is_in_percent(str(what)) else "whole"
    return [replace(each, kind=kind) if each.key == key else each for each in described.values()]  # type: ignore[arg-type]


def _spellings(parts: Iterable[Values]) -> dict[str, str]:
    """Each name as its own row spells it, for references in another letter case."""
    return {fold(values["name"]): values["name"] for values in parts if values["name"]}


def _values_of(part: object, described: Iterable[str]) -> Values:
    return {key: getattr(part, key) for key in described}
