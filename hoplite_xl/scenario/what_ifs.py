"""What-ifs in a planner's words: more emergencies, shorter stays, inpatients as day cases.

Flags, sweeps and batch tables all name them in the same way.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from . import fields
from .errors import InputError, MissingInputError
from .fields import Field
from .model import Scenario, position_of
from .parts import Pathway, PatientType, Placement, SubType
from .units import THEATRES, UnitId, is_ward
from .words import counted, figure, fold, fold_heading, listed, quoted

EMERGENCIES = Field("emergencies", "Emergencies (% of today's)", "percent", low=2, high=10_000)
STAY = Field("stay", "Ward stay (% of today's)", "percent", low=2, high=10_000)
MOVED = Field("moved", "Share moved (%)", "percent", high=100)

_STAY = re.compile(r"(?:ward stay|stay|los|length of stay)s?(?:(?: ?: ?| of | for | in )(.+))?")
_STAY_WORDS = ("stay", "wardstay", "lengthofstay")
_TO = re.compile(r" to | ?-?> ?")


def _checked(field: Field, percent: float) -> float:
    if complaint := replace(field, required=True).complaint(percent):
        raise InputError(complaint)
    return percent / 100


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _with_sub_types(
    scenario: Scenario, change: Callable[[SubType], SubType], only: int | None = None
) -> Scenario:
    types = (
        replace(each, sub_types=tuple(map(change, each.sub_types))) if only in (None, index) else each
        for index, each in enumerate(scenario.types)
    )
    return replace(scenario, types=tuple(types))


def scale_emergencies(scenario: Scenario, percent: float) -> Scenario:
    """Make the emergencies this percentage of what they are: 110 is a tenth more."""
    factor = _checked(EMERGENCIES, percent)
    return _with_sub_types(scenario, lambda sub: replace(sub, emergencies=_times(sub.emergencies, factor)))


def scale_stay(scenario: Scenario, percent: float, patient_type: str | None = None) -> Scenario:
    """Make ward stays, of all or of one type, this percentage of what they are. Theatre and ICU time stay."""
    only = None if patient_type is None else scenario.find_type(patient_type)
    return _with_sub_types(scenario, stay_scaler(scenario, _checked(STAY, percent)), only)


def scale_operations(scenario: Scenario, percent: float) -> Scenario:
    """Make theatre times this percentage of what they are."""
    scaled = _scaler(scenario, percent / 100, THEATRES.__eq__, "theatre_hours")
    return _with_sub_types(scenario, scaled)


def stay_scaler(scenario: Scenario, factor: float) -> Callable[[SubType], SubType]:
    return _scaler(scenario, factor, is_ward, "ward_hours", "ward_sd", "before_hours")


def _scaler(
    scenario: Scenario, factor: float, is_scaled: Callable[[UnitId], bool], mean: str, *others: str
) -> Callable[[SubType], SubType]:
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


def move_share(
    scenario: Scenario, source: str, destination: str, percent: float, patient_type: str | None = None
) -> Scenario:
    """Treat this percentage of one sub type's planned patients as another, in each type that has both."""
    share, types, allocation = _checked(MOVED, percent), list(scenario.types), list(scenario.allocation)
    for index, giver, taker in _pairs(scenario, source, destination, patient_type):
        allocation = _reallocated(allocation, types[index], giver, taker, share)
        types[index] = _moved(types[index], giver, taker, share)
    return replace(scenario, types=tuple(types), allocation=tuple(allocation))


def _pairs(
    scenario: Scenario, source: str, destination: str, patient_type: str | None
) -> list[tuple[int, int, int]]:
    """Each type that has both sub types, with their positions in it."""
    among = range(len(scenario.types)) if patient_type is None else [scenario.find_type(patient_type)]
    known = list(dict.fromkeys(sub.name for index in among for sub in scenario.types[index].sub_types))
    giver, taker = (fold(known[position_of(name, known, "sub type")]) for name in (source, destination))
    found = []
    for index in among:
        each = scenario.types[index]
        names = [fold(sub.name) for sub in each.sub_types]
        if (
            giver != taker
            and {giver, taker} <= set(names)
            and each.sub_types[names.index(giver)] in each.planned_sub_types
        ):
            found.append((index, names.index(giver), names.index(taker)))
    if not found:
        raise InputError(
            f"no type has planned patients of {quoted(source)} and also a sub type {quoted(destination)} to "
            "move them to. Name two sub types of one type; emergencies are never moved."
        )
    return found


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


class WhatIf(NamedTuple):
    """`subject` is what changes, in a sentence. `caution` is what a reader might not expect of it."""

    field: Field
    subject: str
    apply: Callable[[Scenario, float], Scenario]
    caution: str = ""

    @property
    def is_relative(self) -> bool:
        """Whether its value is a percentage of today's."""
        return bool(self.field.low)

    def noted(self, scenario: Scenario, percent: float) -> Scenario:
        """The changed scenario, with a note that every result will show."""
        said = f"{figure(percent)}% of {self.subject}"
        if self.is_relative:
            said = f"{self.subject} {'up' if percent >= 100 else 'down'} {figure(abs(percent - 100))}%"
        notes = " ".join(filter(None, (scenario.notes, f"What if: {said}.", self.caution)))
        return replace(self.apply(scenario, percent), notes=notes[: fields.HOSPITAL["notes"].longest].strip())


def find_what_if(scenario: Scenario, name: str) -> WhatIf | None:
    """From "emergencies", "stay", "stay: TYPE", "move A to B" or "move TYPE: A to B". None if it is none."""
    words = re.sub(r" ?\((?:%|percent)[^()]*\)$| ?%$", "", fold(name))
    if fold_heading(words) == "emergencies":
        if not scenario.emergency_patients:
            raise MissingInputError(
                "there are no emergencies to change. Fill in Emergencies on the Sub Types sheet."
            )
        return WhatIf(EMERGENCIES, "emergencies", scale_emergencies)
    if found := _STAY.fullmatch("stay" if fold_heading(words) in _STAY_WORDS else words):
        if found[1] is None:
            return WhatIf(STAY, "ward stays", scale_stay)
        owner = scenario.types[scenario.find_type(found[1])].name
        field = replace(STAY, key=f"stay {owner}", label=f"Ward stay of {owner} (% of today's)")
        return WhatIf(field, f"ward stays of {owner}", lambda base, percent: scale_stay(base, percent, owner))
    return _move(scenario, words.removeprefix("move").lstrip(": ")) if re.match("move[: ]", words) else None


def _readings(words: str) -> Iterator[tuple[str, str, str | None]]:
    """A name may itself hold a colon or the word "to"."""
    for owner, rest in [
        (None, words),
        *((words[: at.start()], words[at.end() :]) for at in re.finditer(" ?: ?", words)),
    ]:
        yield from ((rest[: at.start()], rest[at.end() :], owner) for at in _TO.finditer(rest))


def _move(scenario: Scenario, words: str) -> WhatIf:
    failure = InputError(f'{quoted(words)} does not name two sub types. Write it as "Hip to Day case".')
    for source, destination, owner in _readings(words):
        try:
            pairs = _pairs(scenario, source, destination, owner)
            break
        except InputError as error:
            failure = error
    else:
        raise failure
    index, *both = pairs[0]
    giver, taker = (scenario.profiles[scenario.profile_ranges[index][at]] for at in both)
    names = f"{giver.sub_type.name} to {taker.sub_type.name}"
    owners = listed([scenario.types[each].name for each, _, _ in pairs], 3)
    caution = ""
    if giver.theatre_hours != taker.theatre_hours:
        times = f"{counted(taker.theatre_hours, 'hour', 2)}, not {figure(giver.theatre_hours)}"
        caution = f"They also take its theatre time{'' if pairs[1:] else f' ({times})'}."
        caution += " If the operation is the same, give them a sub type of their own."
    return WhatIf(
        replace(MOVED, key=f"move {pairs}", label=f"Share moved from {names} (%)"),
        f"{giver.sub_type.name} treated as {taker.sub_type.name} in {owners}",
        lambda base, percent: move_share(base, source, destination, percent, owner),
        caution,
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
