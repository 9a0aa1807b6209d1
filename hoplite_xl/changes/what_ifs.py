"""For each thing that can change: its range, today's value, how changes to it add up, and its words."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ..scenario import InputError, MissingInputError, Scenario, fields
from ..scenario.data import ScenarioData
from ..scenario.fields import DAY_NAMES, Field
from ..scenario.profiles import Profile
from ..scenario.units import ICU, THEATRES, resource_id, ward_id
from ..scenario.words import counted, figure, listed
from .vocabulary import (
    DELAYS,
    EMERGENCIES,
    ESCALATION,
    EXTRA_SESSIONS_ON,
    LEAVE_EARLIER,
    MOVE,
    OPERATIONS,
    OUTLIERS,
    REFERRALS,
    RELATIVE,
    SETTING,
    SPACES,
    STAY,
    TARGETS,
    Subject,
    find_subject,
)

FIELDS = {
    EMERGENCIES: Field("emergencies", "Emergencies (% of today's)", "percent", low=2, high=10_000),
    STAY: Field("stay", "Ward stay (% of today's)", "percent", low=2, high=10_000),
    OPERATIONS: Field("operations", "Theatre time (% of today's)", "percent", low=2, high=10_000),
    DELAYS: Field("delays", "Delays (% of today's)", "percent", high=10_000),
    REFERRALS: Field("referrals", "Referrals (% of today's)", "percent", high=10_000),
    TARGETS: Field("targets", "Targets (% of today's)", "percent", high=10_000),
    MOVE: Field("moved", "Share moved (%)", "percent", high=100),
    LEAVE_EARLIER: Field("leave-earlier", "Leaving earlier (hours)", "hours", low=-12, high=12),
    SPACES: fields.WARD["beds"],
    ESCALATION: fields.WARD["escalation_beds"],
    OUTLIERS: Field("outliers", "Takes outliers (0 for no)", "percent", high=100),
    EXTRA_SESSIONS_ON: fields.HOSPITAL["extra_sessions"],
}
_NOUNS = {STAY: "ward stays", OPERATIONS: "theatre times"}
_NEEDS = {
    EMERGENCIES: "Emergencies on the Sub Types sheet",
    DELAYS: "Delayed on the Sub Types sheet",
    REFERRALS: "Referrals on the Patient Types sheet",
    TARGETS: "Target on the Patient Types sheet",
}


class WhatIf(NamedTuple):
    """`field` has the label and the range of its value, which is `today` as things are.

    `noun` is what changes, in a sentence. `caution` is what a reader might not expect of it.
    """

    subject: Subject
    field: Field
    today: float
    noun: str
    caution: str = ""

    @property
    def is_relative(self) -> bool:
        """Whether its value is a percentage of today's."""
        return self.subject.kind in RELATIVE

    def in_words(self, value: float) -> str:
        if self.is_relative:
            return f"{self.noun} {'up' if value >= 100 else 'down'} {figure(abs(value - 100))}%"
        if self.subject.kind == LEAVE_EARLIER:
            return f"leaving {counted(abs(value), 'hour')} {'earlier' if value >= 0 else 'later'}"
        if self.subject.kind == MOVE:
            return f"{figure(value)}% of {self.noun}"
        if self.subject.kind == OUTLIERS:
            return self.noun if value else f"no {self.noun}"
        unit = re.search(r" (?=\((minutes|hours)\)$)", self.field.label)
        return f"{self.noun} from {figure(self.today)} to {figure(value)}{f' {unit[1]}' if unit else ''}"

    def after(self, changes: Iterable[float]) -> float:
        """Its value after these changes: counts and shares add, and percentages multiply."""
        changes = sorted(changes)
        if self.subject.kind == OUTLIERS:  # to keep them out wins
            return next((100 * (by > 0) for by in changes if by), self.today)
        if self.is_relative:
            value = 100 * math.prod(1 + by / 100 for by in changes) if changes[0] >= -100 else -1
        else:
            value = self.today + math.fsum(changes)
        if value < 0 <= self.field.low:
            raise InputError(
                f"this takes {self.noun} below zero, from {figure(self.today)}. Make the change smaller."
            )
        if complaint := self.field.complaint(value := round(value, 9)):
            raise InputError(f"after this change, {complaint}")
        return value


def with_note(scenario: Scenario, note: str) -> Scenario:
    return replace(
        scenario, notes=f"{scenario.notes} {note}".strip()[: fields.HOSPITAL["notes"].longest].strip()
    )


def note_of(values: Mapping[WhatIf, float]) -> str:
    """What every result of a changed hospital will show."""
    return " ".join(f"What if: {each.in_words(n)}. {each.caution}".strip() for each, n in values.items())


def field_of(subject: Subject) -> Field:
    kind, name, _ = subject
    if kind == SETTING or (kind == SPACES and name in (THEATRES, ICU)):
        return fields.HOSPITAL["icu_beds" if name == ICU else name]
    return FIELDS[kind]


def today_of(scenario: ScenarioData, subject: Subject) -> float | None:
    """None where the number of beds or theatres is still blank."""
    kind, name, _ = subject
    if kind == SETTING:
        return getattr(scenario, name) or 100.0 * (name == "occupancy")
    if kind == EXTRA_SESSIONS_ON:
        return scenario.extra_sessions_on(DAY_NAMES.index(name))
    if kind not in (SPACES, ESCALATION, OUTLIERS):
        return 100 * (kind in RELATIVE)
    for ward in (each for each in scenario.wards if ward_id(each.name) == name):
        return {SPACES: ward.beds, ESCALATION: ward.escalation_beds or 0}.get(kind, 100 * bool(ward.outliers))
    others = {THEATRES: scenario.theatres, ICU: scenario.icu_beds}
    return (others | {resource_id(each.name): each.spaces for each in scenario.resources})[subject.unit]


def find_what_if(scenario: Scenario, word: str) -> WhatIf:
    return checked(scenario, find_subject(scenario, word))


def checked(scenario: Scenario, subject: Subject) -> WhatIf:
    """A percentage of nothing would pass for a change that makes no difference."""

    def has_any(each: Profile) -> bool:
        owner, sub = scenario.types[each.type_index], each.sub_type
        amounts = {EMERGENCIES: sub.emergencies, DELAYS: each.delayed_hours, REFERRALS: owner.referrals}
        return bool(amounts.get(subject.kind, owner.target or sub.target))

    places, what_if = set(subject.places), what_if_of(scenario, subject)
    whose = (p for p in scenario.profiles if not places or (p.type_index, p.sub_index) in places)
    if subject.kind in _NEEDS and not any(map(has_any, whose)):
        raise MissingInputError(f"there are no {what_if.noun} to change. Fill in {_NEEDS[subject.kind]}.")
    return what_if


def what_if_of(scenario: Scenario, subject: Subject) -> WhatIf:
    (kind, name, _), field, today = subject, field_of(subject), today_of(scenario, subject) or 0
    if kind == MOVE:
        return _of_move(scenario, subject)
    if kind in (*RELATIVE, LEAVE_EARLIER):
        if name:
            field = replace(field, key=f"{kind} {name}", label=field.label.replace(" (", f" of {name} ("))
        caution = "The sub mix changes with them." * (kind == REFERRALS and _is_of_a_part(scenario, subject))
        return WhatIf(subject, field, today, _NOUNS.get(kind, kind) + f" of {name}" * bool(name), caution)
    if kind == EXTRA_SESSIONS_ON:
        field = replace(field, key=f"{kind} {name}", label=f"Extra sessions on {name}")
    elif field is FIELDS.get(kind):
        unit = scenario.list_units()[subject.unit]
        what = {ESCALATION: "Escalation beds", OUTLIERS: "Outliers"}.get(kind, f"{unit.space_noun.title()}s")
        field = replace(field, key=f"{kind} {name}", label=f"{what} in {unit.name}")
    return WhatIf(subject, field, today, field.noun)


def _is_of_a_part(scenario: Scenario, subject: Subject) -> bool:
    types = {at for at, _ in subject.places}
    return len(subject.places) < sum(len(scenario.types[at].sub_types) for at in types)


def _of_move(scenario: Scenario, subject: Subject) -> WhatIf:
    index, *both = subject.places[0]
    giver, taker = (scenario.profiles[scenario.profile_ranges[index][at]] for at in both)
    names = f"{giver.sub_type.name} to {taker.sub_type.name}"
    owners = listed([scenario.types[each[0]].name for each in subject.places], 3)
    caution = ""
    if giver.theatre_hours != taker.theatre_hours:
        times = f"{counted(taker.theatre_hours, 'hour', 2)}, not {figure(giver.theatre_hours)}"
        caution = f"They also take its theatre time{'' if subject.places[1:] else f' ({times})'}."
        caution += " If the operation is the same, give them a sub type of their own."
    field = replace(FIELDS[MOVE], key=f"move {subject.places}", label=f"Share moved from {names} (%)")
    return WhatIf(
        subject, field, 0, f"{giver.sub_type.name} treated as {taker.sub_type.name} in {owners}", caution
    )


def percent_of_today(amount: float, *, is_signed: bool, least: float = 50) -> float:
    """+10 and 110 both mean a tenth more. A bare number under `least` is too likely meant as a change."""
    if is_signed or amount < 0:
        return 100 + amount
    if amount < least:
        raise InputError(
            f"{figure(amount)}% could be a change, or the share of today's. For a change, write "
            f"+{figure(amount)}% or -{figure(amount)}%. Today's is 100."
        )
    return amount
