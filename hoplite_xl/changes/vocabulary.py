"""The words for what can change.

They serve the What-ifs sheet, the flags, Sweep, batches and the calendar.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..scenario import InputError
from ..scenario.data import ScenarioData
from ..scenario.days import days_in
from ..scenario.fields import DAY_NAMES
from ..scenario.units import ICU, THEATRES, UnitId, ward_id
from ..scenario.words import did_you_mean, fold, fold_heading, position_of, quoted

SPACES, SETTING, MOVE, LEAVE_EARLIER = "spaces", "setting", "move", "leave-earlier"
# The first two are of one ward, and the last of one day.
ESCALATION, OUTLIERS, EXTRA_SESSIONS_ON = "escalation", "outliers", "extra-sessions-on"
# Percentages of today's, of all patients, of a type or of a sub type.
RELATIVE = EMERGENCIES, STAY, OPERATIONS, DELAYS, REFERRALS, TARGETS = (
    "emergencies",
    "stay",
    "operations",
    "delays",
    "referrals",
    "targets",
)
SETTINGS = {
    "extra-sessions": "extra_sessions",
    "turnaround": "turnaround_minutes",
    "session-hours": "session_hours",
    "sessions-per-day": "sessions_per_day",
    "days": "days",
    "weeks": "weeks",
    "occupancy": "occupancy",
    "emergency-theatre-hours": "emergency_theatre_hours",
}
WORDS = ("theatres", "icu-beds", *list(SETTINGS)[:3], *RELATIVE, LEAVE_EARLIER)

_SPELLINGS = {
    EMERGENCIES: "emergenc(?:y|ies)",
    STAY: "(?:ward ?stay|stay|los|length ?of ?stay)s?",
    OPERATIONS: "operations?|theatre times?",
    DELAYS: "delays?|delayed discharges?",
    REFERRALS: "referrals?",
    TARGETS: "targets?",
}
_WHOSE = "(?:(?: ?: ?| of | for | in | on )(.+))?"
_RELATIVE = {kind: re.compile(f"(?:{each}){_WHOSE}") for kind, each in _SPELLINGS.items()}
_OF_A_WARD = {
    ESCALATION: re.compile(f"escalation(?:[ -]beds?)?{_WHOSE}"),
    OUTLIERS: re.compile(f"(?:takes )?outliers{_WHOSE}"),
}
_OF_A_DAY = re.compile(f"extra[ -]sessions?{_WHOSE}")
_SETTINGS = {fold_heading(word): key for pair in SETTINGS.items() for word in pair for key in pair[1:]}
_SETTINGS["sessionlength"] = "session_hours"
_MORE_LISTS = re.compile(r"saturday|sunday|weekend|evening|\blists?\b")
_TO = re.compile(r" to | ?-?> ?")


class Subject(NamedTuple):
    """`name` is a unit's id, a setting's key, a day's name, or whose patients it is about.

    `places` has the positions of their type and sub type, and in a move also of the sub type that they go to.
    None at all means everyone.
    """

    kind: str
    name: str = ""
    places: tuple[tuple[int, ...], ...] = ()

    @property
    def unit(self) -> UnitId:
        return UnitId(self.name)


def _bare(word: str) -> str:
    return re.sub(r" ?\((?:%|percent)[^()]*\)$| ?%$", "", fold(word))


def _relative(word: str) -> tuple[str, str | None] | None:
    if fold(word).startswith("ward:"):  # a ward that is called Stay
        return None
    for kind, spelling in _RELATIVE.items():
        if found := spelling.fullmatch(_bare(word)) or spelling.fullmatch(fold_heading(_bare(word))):
            return kind, found[1]
    return None


def is_in_percent(word: str) -> bool:
    """For a reader, which does not know the hospital yet."""
    return bool(
        _relative(word) or re.match("move[: ]", _bare(word)) or _OF_A_WARD[OUTLIERS].fullmatch(fold(word))
    )


def is_a_name(scenario: ScenarioData, word: str) -> bool:
    return any(fold(str(each.name)) == fold(word) for each in (*scenario.wards, *scenario.resources))  # type: ignore[attr-defined]


def of_patients(scenario: ScenarioData, word: str) -> Subject | None:
    """What changes the patients rather than the hospital, if the word is for that."""
    if found := _relative(word):
        return Subject(found[0], *_whose(scenario, found[1])) if found[1] else Subject(found[0])
    if re.match("move[: ]", _bare(word)):
        return _move(scenario, _bare(word).removeprefix("move").lstrip(": "))
    return Subject(LEAVE_EARLIER) if fold_heading(word) in ("leaveearlier", "leavingearlier") else None


def of_a_ward_or_day(scenario: ScenarioData, word: str) -> Subject | None:
    for kind, spelling in _OF_A_WARD.items():
        if found := spelling.fullmatch(fold(word)):
            if not found[1]:
                raise InputError(f'{quoted(word)} names no ward. Write it as "{kind}: WARD".')
            names = [str(ward.name) for ward in scenario.wards]
            return Subject(kind, ward_id(names[position_of(found[1], names, "ward")]))
    if (found := _OF_A_DAY.fullmatch(fold(word))) and found[1]:
        if len(days := days_in(found[1])) != 1:
            raise InputError(f"{quoted(word)} must name one day. Give each day a row of its own.")
        return Subject(EXTRA_SESSIONS_ON, DAY_NAMES[min(days)])
    return None


def find_subject(scenario: ScenarioData, word: str) -> Subject:
    """A ward's or a further resource's own name comes before any of our words."""
    if is_a_name(scenario, word):
        return Subject(SPACES, scenario.unit_names.find(word))
    if (heading := fold_heading(word)) in ("icubeds", "theatres"):
        return Subject(SPACES, ICU if heading == "icubeds" else THEATRES)
    if heading in _SETTINGS:
        return Subject(SETTING, _SETTINGS[heading])
    if found := of_patients(scenario, word) or of_a_ward_or_day(scenario, word):
        return found
    try:
        return Subject(SPACES, scenario.unit_names.find(word))
    except InputError:
        names = [*map(str, scenario.unit_names.of_ward), *map(str, scenario.unit_names.of_resource)]
        advice = (
            f'Use {", ".join(WORDS)}, a ward\'s name, "stay: TYPE", "escalation: WARD", "outliers: WARD" '
            'or "move SUB TYPE to SUB TYPE".'
        )
        if _MORE_LISTS.search(fold(word)):
            advice = 'For more theatre lists, use extra-sessions, or "extra-sessions: Sunday".'
        else:
            advice = did_you_mean(word, [*WORDS, *SETTINGS, *names], advice)
        raise InputError(f"there is no ward {quoted(word)}. {advice}") from None


def _owners(words: str) -> Iterator[tuple[str | None, str]]:
    """The ways to read "TYPE: the rest", as a name may itself hold a colon."""
    yield None, words
    yield from ((words[: at.start()], words[at.end() :]) for at in re.finditer(" ?: ?", words))


def _whose(scenario: ScenarioData, words: str) -> tuple[str, tuple[tuple[int, ...], ...]]:
    """A type, or else every sub type of that name, or "TYPE: SUB TYPE"."""
    types = scenario.types
    try:
        at = scenario.find_type(words)
        return types[at].name, tuple((at, n) for n in range(len(types[at].sub_types)))
    except InputError:
        for owner, name in _owners(words):
            places = tuple(
                (at, n)
                for at, each in enumerate(types)
                for n, sub in enumerate(each.sub_types)
                if owner in (None, fold(str(each.name))) and fold(str(sub.name)) == name
            )
            if places:
                at, n = places[0]
                return types[at].sub_types[n].name + f" ({types[at].name})" * bool(owner), places
    known = [str(each.name) for owner in types for each in (owner, *owner.sub_types)]  # type: ignore[attr-defined]
    advice = did_you_mean(words, known, f"Use one of: {', '.join(str(each.name) for each in types[:8])}.")
    raise InputError(f"there is no patient type or sub type {quoted(words)}. {advice}")


def move_between(scenario: ScenarioData, source: str, destination: str, patient_type: str | None) -> Subject:
    """In each type that has both sub types."""
    types = scenario.types
    among = range(len(types)) if patient_type is None else [scenario.find_type(patient_type)]
    known = list(dict.fromkeys(str(sub.name) for index in among for sub in types[index].sub_types))
    giver, taker = (fold(known[position_of(name, known, "sub type")]) for name in (source, destination))
    places = []
    for index in among:
        each, names = types[index], [fold(str(sub.name)) for sub in types[index].sub_types]
        if (
            giver != taker
            and {giver, taker} <= set(names)
            and each.sub_types[names.index(giver)] in each.planned_sub_types
        ):
            places.append((index, names.index(giver), names.index(taker)))
    if not places:
        raise InputError(
            f"no type has planned patients of {quoted(source)} and also a sub type {quoted(destination)} to "
            "move them to. Name two sub types of one type, or add the second on Sub Types with a sub mix "
            "of 0. Emergencies are never moved."
        )
    return Subject(MOVE, "", tuple(places))


def _move(scenario: ScenarioData, words: str) -> Subject:
    """A name may itself hold the word "to"."""
    failure = InputError(f'{quoted(words)} does not name two sub types. Write it as "Hip to Day case".')
    for owner, rest in _owners(words):
        for at in _TO.finditer(rest):
            try:
                return move_between(scenario, rest[: at.start()], rest[at.end() :], owner)
            except InputError as error:
                failure = error
    raise failure
