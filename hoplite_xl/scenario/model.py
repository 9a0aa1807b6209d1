"""A hospital and its patients: immutable, and checked when it is made."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, ClassVar, TypeVar, cast

from . import checks, fields
from .data import ScenarioData
from .errors import HopliteError, InputError, MissingInputError, Problem
from .field_kinds import as_kept
from .options import OPTION, Options
from .origin import Key
from .parts import CalendarRow, PatientType, Placement, WhatIfRow, calendar_rows, rows_as
from .units import Unit, Units
from .words import did_you_mean, position_of, quoted

_Answer = TypeVar("_Answer")
_MOST_KEPT = 2_000
_OF_UNITS = ("theatre_cost", "icu_cost", "bed_cost", "max_theatres", "max_icu_beds")


class RowRules:
    """The rows of the calendar and the What-ifs are in the words of `changes`, which fills these in."""

    faults: ClassVar[Callable[[ScenarioData], Iterable[checks.Fault]]]
    carried_calendar: ClassVar[Callable[[ScenarioData, ScenarioData], tuple[CalendarRow, ...]]]


@dataclass(frozen=True)
class Scenario(ScenarioData):
    """Everything that an analysis needs. Occupancy ceilings are in percent."""

    def __post_init__(self) -> None:
        for name in ("wards", "types", "resources"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "allocation", tuple(Placement(*each) for each in self.allocation))
        object.__setattr__(self, "calendar", calendar_rows(self.calendar))
        form = "what_ifs is (option, what, by, yearly cost, one-off cost, first week, last week)"
        object.__setattr__(self, "what_ifs", rows_as(WhatIfRow, self.what_ifs, form))
        for name in (key for key, each in fields.HOSPITAL.items() if each.kind in ("weights", "date")):
            object.__setattr__(self, name, as_kept(getattr(self, name)))
        found = checks.faults(self, RowRules.faults)
        if found:
            raise InputError(self.problems([*found, *checks.gaps(self)]), self.origin.source)
        if self.allocation:  # one order, however the rows were sorted
            places = ((t.name, s.name, w) for t in self.types for s in t.sub_types for w in s.wards or ("",))
            order = {place: position for position, place in enumerate(places)}
            object.__setattr__(self, "allocation", tuple(sorted(self.allocation, key=lambda p: order[p[:3]])))

    def with_changes(self, *, beds: Mapping[str, int] | None = None, **settings: Any) -> "Scenario":
        """A what-if: `with_changes(theatres=11, beds={"Ward 2": 8})`. None leaves a setting as it is."""
        settings = _checked(settings, fields.HOSPITAL, "setting")
        if beds:
            wards = list(self.wards)
            for name, count in beds.items():
                index = self.find_ward(name)
                _checked({"beds": count}, fields.WARD, "setting")
                wards[index] = replace(wards[index], beds=count)
            settings["wards"] = tuple(wards)
        return replace(self, **settings).after(self) if settings else self

    def after(self, before: "Scenario") -> "Scenario":
        """With a calendar that does not undo what has changed since `before`."""
        rows = RowRules.carried_calendar(before, self)
        return self if rows == self.calendar else self._twin(calendar=rows)

    def with_spaces_in(self, **inputs: Any) -> "Scenario":
        """As `replace`, for inputs that differ only in their spaces, which spares checking the patients."""
        twin = self._twin(**inputs, _kept=None)
        for name in ("units", "_gaps"):
            twin.__dict__.pop(name, None)
        return twin

    def with_options(self, **options: Any) -> "Scenario":
        """The same hospital with other options, such as `solver="highs"`. None leaves one as it is."""
        return self.with_all_options(replace(self.options, **_checked(options, OPTION, "option")))

    def with_all_options(self, chosen: Options) -> "Scenario":
        if chosen == self.options:
            return self
        twin = self._twin(options=chosen)
        if any(getattr(chosen, key) != getattr(self.options, key) for key in _OF_UNITS):
            twin.__dict__.pop("units", None)
        return twin

    def with_units(self, units: Iterable[Unit]) -> "Scenario":
        """The same patients in units that no input could describe, such as with very low ceilings."""
        return self._twin(units=Units(units), _kept={})

    def keeping_answers(self) -> "Scenario":
        """A copy whose answers are kept, and shared with those of its `with_options`."""
        return self if self.__dict__.get("_kept") is not None else self._twin(_kept={})

    def once(self, solve: Callable[..., _Answer], *arguments: Hashable) -> _Answer:
        """`solve(self, *arguments)`, or its failure, from the kept answers if there are any."""
        kept, key = self.__dict__.get("_kept"), (solve, self.options, arguments)
        if kept is None:
            return solve(self, *arguments)
        if key not in kept:
            try:
                kept[key] = solve(self, *arguments)
            except HopliteError as error:
                kept[key] = error
            if len(kept) > _MOST_KEPT:
                del kept[next(iter(kept))]
        if isinstance(kept[key], HopliteError):
            raise kept[key].with_traceback(None)
        return cast(_Answer, kept[key])

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_kept": None}

    def _twin(self, **replaced: Any) -> "Scenario":
        """A copy that is not checked again, for what no check and no other cached value depends on."""
        twin = object.__new__(Scenario)
        twin.__dict__.update(self.__dict__, **replaced)
        return twin

    def require_complete(self) -> None:
        """Raise InputError if beds or theatres are blank, or a mix does not add up."""
        if self._gaps:
            raise InputError(self._gaps, self.origin.source)

    @cached_property
    def _gaps(self) -> list[Problem]:
        return self.problems(checks.gaps(self))

    def problems(self, faults: Iterable[checks.Fault]) -> list[Problem]:
        return [Problem(self.place_of(key), text) for key, text in faults]

    def place_of(self, key: Key) -> str:
        return self.origin.place(key) or self._describe(key)

    def _describe(self, key: Key) -> str:
        """A place for a scenario that came from no file."""
        kind, *rest = key
        if not rest or not isinstance(rest[0], int):
            return ""
        if kind == "sub_type":
            return f"type {rest[0] + 1}, sub type {int(rest[1]) + 1}"
        return f"{'type' if kind == 'sub_mix' else str(kind).replace('_', '-')} {rest[0] + 1}"

    @cached_property
    def units(self) -> Units:
        """Theatres, ICU, wards, then further resources."""
        self.require_complete()
        return self.list_units()

    @cached_property
    def profile_ranges(self) -> tuple[range, ...]:
        """For each type, the positions of its sub types in `profiles`."""
        ends = accumulate((len(each.sub_types) for each in self.types), initial=0)
        return tuple(range(start, end) for start, end in pairwise(ends))

    @property
    def total_sessions(self) -> float:
        extra = self.weeks * (self.extra_sessions or 0) if self.theatres else 0
        return self.weeks * self.days * self.sessions_per_day * (self.theatres or 0) + extra

    @cached_property
    def planned_types(self) -> tuple[PatientType, ...]:
        return tuple(each for each in self.types if not each.has_only_emergencies)

    @cached_property
    def emergencies(self) -> tuple[float, ...]:
        """Each sub type's, over the whole period."""
        return tuple((profile.sub_type.emergencies or 0.0) * self.weeks for profile in self.profiles)

    @cached_property
    def emergency_patients(self) -> float:
        return math.fsum(self.emergencies)

    @cached_property
    def emergency_operating_hours(self) -> float:
        return math.fsum(
            n * each.theatre_hours for each, n in zip(self.profiles, self.emergencies, strict=True)
        )

    @property
    def emergency_session_hours(self) -> float:
        """What emergencies take of the sessions, once their own theatre time is used up."""
        return max(0.0, self.emergency_operating_hours - (self.emergency_theatre_hours or 0) * self.weeks)

    @property
    def usable_session_hours(self) -> float:
        """Of one session."""
        return self.session_hours * (self.theatre_occupancy or 100) / 100

    @property
    def emergency_sessions(self) -> float:
        return self.emergency_session_hours / self.usable_session_hours

    @property
    def has_case_mix(self) -> bool:
        return len(self.planned_types) < 2 or self.planned_types[0].mix is not None

    @cached_property
    def case_shares(self) -> tuple[float, ...]:
        """Each type's share of the planned patients. They add up to exactly one, if there are any."""
        self.require_complete()
        if not self.has_case_mix:
            raise self.lacks(("case_mix",), "a case mix", "Case mix on the Patient Types sheet", ".mix")
        return _shares(self.types, self.planned_types)

    def sub_shares_of(self, index: int) -> tuple[float, ...]:
        """The shares of one type's sub types, likewise."""
        self.require_complete()
        each = self.types[index]
        planned = each.planned_sub_types
        if len(planned) > 1 and not any(sub.mix for sub in planned):
            what = f"a sub mix for {quoted(each.name)}"
            raise self.lacks(("sub_mix", index), what, "Sub mix on the Sub Types sheet", ".mix")
        return _shares(each.sub_types, planned)

    @cached_property
    def sub_shares(self) -> tuple[float, ...]:
        return tuple(share for index in range(len(self.types)) for share in self.sub_shares_of(index))

    def require_planned_patients(self) -> None:
        if not self.planned_types:
            raise self.lacks(("case_mix",), "planned patients", "Case mix on the Patient Types sheet", ".mix")

    def lacks(self, key: Key, what: str, where: str, suffix: str) -> MissingInputError:
        """The error for an optional input that an analysis needs."""
        message = f"this needs {what}. Fill in {where}, or load a {suffix} file (--load FILE)."
        return MissingInputError([Problem(self.origin.place(key) or "", message)], self.origin.source)

    def by_type(self, by_sub_type: Iterable[float]) -> list[float]:
        """Add up a value of each sub type for each type."""
        totals = [0.0] * len(self.types)
        for profile, value in zip(self.profiles, by_sub_type, strict=True):
            totals[profile.type_index] += value
        return totals

    def sub_type_label(self, index: int) -> str:
        """A sub type's name in a sentence, with its type's where another has the same."""
        profile = self.profiles[index]
        name, owner = profile.sub_type.name, self.types[profile.type_index].name
        return f"{name} ({owner})" if self._sub_type_names[name] > 1 else name

    @cached_property
    def _sub_type_names(self) -> Counter[str]:
        return Counter(profile.sub_type.name for profile in self.profiles)

    def find_ward(self, name: str) -> int:
        return position_of(name, [ward.name for ward in self.wards], "ward")


def _shares(parts: Sequence[Any], planned: Sequence[Any]) -> tuple[float, ...]:
    if len(planned) < 2:
        return tuple(float(part in planned) for part in parts)
    total = math.fsum(part.mix or 0 for part in planned)
    return tuple((part.mix or 0) / total for part in parts)


def _checked(values: Mapping[str, Any], known: dict[str, fields.Field], noun: str) -> dict[str, Any]:
    """The values that are given. They are checked here, as their fault lies in no file."""
    problems, values = [], {key: as_kept(value) for key, value in values.items()}
    for key, value in values.items():
        if key not in known:
            problems.append(Problem("", f"there is no {noun} {quoted(key)}. {did_you_mean(key, known)}"))
        elif value is not None and (complaint := known[key].complaint(value)):
            problems.append(Problem("", complaint))
    if problems:
        raise InputError(problems)
    return {key: value for key, value in values.items() if value is not None}
