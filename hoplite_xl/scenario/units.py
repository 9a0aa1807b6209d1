"""The scenario as the models see it: units that have hours."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Literal, NamedTuple, NewType

from .errors import InputError
from .parts import Resource, Ward
from .words import did_you_mean, fold, quoted

UnitKind = Literal["theatre", "icu", "ward", "resource"]

# It holds the kind as well as the name, as a ward may be called ICU.
UnitId = NewType("UnitId", str)
THEATRES, ICU, ANY_WARD = UnitId("theatres"), UnitId("icu"), UnitId("any ward")

_THEATRE_WORDS = ("ot", "theatre", "theatres", "theater", "theaters", "operating theatres")
_ICU_WORDS = ("icu", "intensive care", "intensive care unit")


def ward_id(name: str) -> UnitId:
    return UnitId(f"ward:{name}")


def resource_id(name: str) -> UnitId:
    return UnitId(f"resource:{name}")


def is_ward(unit: str) -> bool:
    """Whether it is a named ward, or a pathway's "Ward"."""
    return unit == ANY_WARD or unit.startswith("ward:")


class Unit(NamedTuple):
    """The theatres, the ICU, a ward or a further resource, over the whole period.

    `cost` is that of a new space, and None where none may be added. `fewest` and `most` limit its spaces.
    """

    name: str
    kind: UnitKind
    spaces: int
    hours_per_space: float
    ceiling_percent: float
    id: UnitId
    cost: float | None = None
    most: int | None = None
    fewest: int = 0
    takes_outliers: bool = False
    group: str = ""
    # Of the extra sessions, which need a theatre but do not grow with their number.
    extra_hours: float = 0.0

    @property
    def is_out_of_bounds(self) -> bool:
        return self.spaces < self.fewest or (self.most is not None and self.spaces > self.most)

    @property
    def may_add(self) -> float:
        """Spaces, within the most that the user allows."""
        return float("inf") if self.most is None else max(0, self.most - self.spaces)

    @property
    def open_spaces(self) -> int:
        return self.spaces if self.hours_per_space else 0

    @property
    def available_hours(self) -> float:
        return self.spaces * self.hours_per_space + (self.extra_hours if self.spaces else 0.0)

    @property
    def usable_hours_per_space(self) -> float:
        return self.hours_per_space * self.ceiling_percent / 100

    @property
    def usable_hours(self) -> float:
        extra = self.extra_hours * self.ceiling_percent / 100 if self.spaces else 0.0
        return self.spaces * self.usable_hours_per_space + extra

    @property
    def has_beds(self) -> bool:
        return self.kind in ("icu", "ward")

    @property
    def label(self) -> str:
        """The name in a sentence."""
        if self.kind in ("theatre", "icu"):
            return "theatres" if self.kind == "theatre" else "the ICU"
        return self.title

    @property
    def title(self) -> str:
        """The name in a table. A ward that is called ICU or OT says that it is a ward."""
        if self.kind in ("theatre", "icu"):
            return "Theatres" if self.kind == "theatre" else "ICU"
        return f"{self.name} ({self.kind})" if fold(self.name) in _THEATRE_WORDS + _ICU_WORDS else self.name

    @property
    def space_noun(self) -> str:
        return {"theatre": "theatre", "resource": "space"}.get(self.kind, "bed")


class Units(tuple[Unit, ...]):
    """In the order in which tables show them, and found by their ids."""

    @cached_property
    def _by_id(self) -> dict[UnitId, Unit]:
        return {each.id: each for each in self}

    def __getitem__(self, key: UnitId | int) -> Unit:  # type: ignore[override]
        return self._by_id[key] if isinstance(key, str) else super().__getitem__(key)

    @cached_property
    def wards(self) -> tuple[Unit, ...]:
        return tuple(each for each in self if each.kind == "ward")

    @cached_property
    def with_beds(self) -> tuple[Unit, ...]:
        return tuple(each for each in self if each.has_beds)

    @cached_property
    def hosts(self) -> dict[str, tuple[UnitId, ...]]:
        """By group, the wards that take outliers. Both are sorted, so that no tie goes by the rows' order."""
        found: dict[str, list[UnitId]] = {group: [] for group in sorted({each.group for each in self.wards})}
        for each in self.wards:
            found[each.group] += [each.id] * each.takes_outliers
        return {group: tuple(sorted(wards)) for group, wards in found.items()}

    def in_order(self, ids: Iterable[UnitId]) -> list[UnitId]:
        wanted = set(ids)
        return [each for each in self._by_id if each in wanted]

    def labels(self, ids: Iterable[UnitId]) -> list[str]:
        return [self[each].label for each in ids]

    def with_spaces(self, spaces: Mapping[UnitId, int]) -> "Units":
        return Units(each._replace(spaces=spaces[each.id]) if each.id in spaces else each for each in self)


class UnitNames:
    """Finds the unit that a user's word means."""

    def __init__(self, wards: Iterable[Ward], resources: Iterable[Resource]) -> None:
        self._names = ["Theatres", "ICU"]
        self._meanings: dict[str, list[UnitId]] = defaultdict(list)
        for unit, words in ((THEATRES, _THEATRE_WORDS), (ICU, _ICU_WORDS)):
            for word in words:
                self._meanings[word].append(unit)
        self.of_ward = {each.name: ward_id(each.name) for each in wards}
        self.of_resource = {each.name: resource_id(each.name) for each in resources}
        self._areas: dict[str, UnitId] = {}
        named = [("ward", *each) for each in self.of_ward.items()]
        named += [("resource", *each) for each in self.of_resource.items()]
        for kind, name, unit in named:
            self._names.append(str(name))
            self._meanings[fold(str(name))].append(unit)
            self._meanings[f"{kind}:{fold(str(name))}"].append(unit)

    def find(self, word: str) -> UnitId:
        found = self._meanings.get(fold(word), [])
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f'{quoted(word)} names more than one thing. Write "ward:{word}" or "resource:{word}" for '
                'yours, or "operating theatres" or "intensive care unit".'
            )
        advice = did_you_mean(word, self._names, "Use Theatres, ICU, a ward or a further resource.")
        raise InputError(f"there is no resource {quoted(word)}. {advice}")

    def find_area(self, word: str) -> UnitId:
        """As `find`, but a pathway may also say just "Ward"."""
        if word not in self._areas:
            if fold(word) not in ("ward", "wards", *self._meanings):
                advice = "Use Theatre, ICU, Ward, or a name from the Wards or Resources sheet."
                known = ["Theatre", "Ward", *self._names[1:]]
                raise InputError(f"there is no area {quoted(word)}. {did_you_mean(word, known, advice)}")
            self._areas[word] = ANY_WARD if fold(word) in ("ward", "wards") else self.find(word)
        return self._areas[word]
