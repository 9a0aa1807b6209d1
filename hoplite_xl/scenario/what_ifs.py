"""What a word of the vocabulary does to a hospital, alone or with others."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from . import edits, fields
from .errors import InputError, MissingInputError
from .fields import Field
from .model import Scenario
from .patient_changes import FIELDS, with_patients_changed
from .units import ICU, THEATRES
from .vocabulary import (
    DELAYS,
    EMERGENCIES,
    LEAVE_EARLIER,
    MOVE,
    OPERATIONS,
    REFERRALS,
    RELATIVE,
    SETTING,
    SPACES,
    STAY,
    Subject,
    find_subject,
)
from .words import counted, figure, listed

_NOUNS = {STAY: "ward stays", OPERATIONS: "theatre times"}
_NEEDS = {
    EMERGENCIES: "Emergencies on the Sub Types sheet",
    DELAYS: "Delayed on the Sub Types sheet",
    REFERRALS: "Referrals on the Patient Types sheet",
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

    def apply(self, scenario: Scenario, value: float) -> Scenario:
        if self.subject.kind == SPACES:
            return edits.with_spaces(scenario, {self.subject.unit: int(value)})
        if self.subject.kind == SETTING:
            setting: dict[str, Any] = {self.subject.name: value}
            return scenario.with_changes(**setting)
        return with_patients_changed(scenario, self.subject, value)

    def in_words(self, value: float) -> str:
        if self.is_relative:
            return f"{self.noun} {'up' if value >= 100 else 'down'} {figure(abs(value - 100))}%"
        if self.subject.kind == LEAVE_EARLIER:
            return f"leaving {counted(abs(value), 'hour')} {'earlier' if value >= 0 else 'later'}"
        if self.subject.kind == MOVE:
            return f"{figure(value)}% of {self.noun}"
        return f"{self.noun} {figure(value)}, not {figure(self.today)}"

    def noted(self, scenario: Scenario, value: float) -> Scenario:
        """The changed scenario, with a note that every result will show."""
        return with_note(self.apply(scenario, value), f"What if: {self.in_words(value)}. {self.caution}")

    def after(self, changes: Iterable[float]) -> float:
        """Its value after these changes: counts add, and percentages multiply."""
        if self.is_relative:
            value = 100 * math.prod(max(1 + by / 100, 0) if by >= -100 else -1 for by in changes)
        elif self.subject.kind == MOVE:
            value = 100 - 100 * math.prod(1 - by / 100 for by in changes)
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


def find_what_if(scenario: Scenario, word: str) -> WhatIf:
    return checked(scenario, find_subject(scenario, word))


def checked(scenario: Scenario, subject: Subject) -> WhatIf:
    """A percentage of nothing would pass for a change that makes no difference."""
    places = set(subject.places)
    whose = (p for p in scenario.profiles if not places or (p.type_index, p.sub_index) in places)
    given = (
        {EMERGENCIES: p.sub_type.emergencies, DELAYS: p.delayed_hours}.get(
            subject.kind, scenario.types[p.type_index].referrals
        )
        for p in whose
    )
    what_if = what_if_of(scenario, subject)
    if subject.kind in _NEEDS and not any(given):
        raise MissingInputError(f"there are no {what_if.noun} to change. Fill in {_NEEDS[subject.kind]}.")
    return what_if


def what_if_of(scenario: Scenario, subject: Subject) -> WhatIf:
    kind, name, _ = subject
    if kind == SPACES and name not in (THEATRES, ICU):
        unit = scenario.list_units()[subject.unit]
        field = replace(
            fields.WARD["beds"], key=name, label=f"{unit.space_noun.capitalize()}s in {unit.name}"
        )
        return WhatIf(subject, field, unit.spaces, field.noun)
    if kind in (SPACES, SETTING):
        field = fields.HOSPITAL["icu_beds" if name == ICU else name]
        return WhatIf(subject, field, getattr(scenario, field.key) or 100 * (name == "occupancy"), field.noun)
    if kind == MOVE:
        return _of_move(scenario, subject)
    field, noun = FIELDS[kind], _NOUNS.get(kind, kind)
    if name:
        field = replace(field, key=f"{kind} {name}", label=field.label.replace(" (", f" of {name} ("))
    caution = "The sub mix changes with them." * (kind == REFERRALS and _is_of_a_part(scenario, subject))
    return WhatIf(subject, field, 100 * (kind in RELATIVE), noun + f" of {name}" * bool(name), caution)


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
