"""The scenario as the models see it: units that have hours, and profiles that take them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from .errors import InputError
from .parts import Resource, SubType, Ward, hours_by_area
from .words import did_you_mean, fold, quoted

UnitKind = Literal["theatre", "icu", "ward", "resource"]

# Positions in Scenario.units. Units are told apart by position, as a ward may be called ICU.
THEATRES, ICU, FIRST_WARD = 0, 1, 2
ANY_WARD = -1

_THEATRE_WORDS = ("ot", "theatre", "theatres", "theater", "theaters", "operating theatres")
_ICU_WORDS = ("icu", "intensive care", "intensive care unit")


class Unit(NamedTuple):
    """The theatres, the ICU, a ward or a further resource, over the whole period."""

    name: str
    kind: UnitKind
    spaces: int
    hours_per_space: float
    ceiling_percent: float

    @property
    def available_hours(self) -> float:
        return self.spaces * self.hours_per_space

    @property
    def usable_hours_per_space(self) -> float:
        return self.hours_per_space * self.ceiling_percent / 100

    @property
    def usable_hours(self) -> float:
        return self.spaces * self.usable_hours_per_space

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


class Profile(NamedTuple):
    """What one patient of a sub type takes. Wards and further resources are positions in `units`."""

    type_index: int
    sub_index: int
    sub_type: SubType
    theatre_hours: float
    icu_hours: float
    ward_hours: float
    wards: tuple[int, ...]
    further: tuple[tuple[int, float], ...]

    @property
    def bed_hours(self) -> float:
        """Equation (11): a patient holds the ward bed during surgery."""
        return self.theatre_hours + self.ward_hours if self.wards else 0.0

    @property
    def fixed_hours(self) -> tuple[tuple[int, float], ...]:
        """Hours on the units that leave no choice of place."""
        return ((THEATRES, self.theatre_hours), (ICU, self.icu_hours), *self.further)


class UnitNames:
    """Finds the unit that a user's word means."""

    def __init__(self, wards: Iterable[Ward], resources: Iterable[Resource]) -> None:
        self._names = ["Theatres", "ICU"]
        self._meanings: dict[str, list[int]] = defaultdict(list)
        for position, words in ((THEATRES, _THEATRE_WORDS), (ICU, _ICU_WORDS)):
            for word in words:
                self._meanings[word].append(position)
        named = [("ward", each.name) for each in wards] + [("resource", each.name) for each in resources]
        for position, (kind, name) in enumerate(named, FIRST_WARD):
            self._names.append(str(name))
            self._meanings[fold(str(name))].append(position)
            self._meanings[f"{kind}:{fold(str(name))}"].append(position)

    def find(self, word: str) -> int:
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

    def find_area(self, word: str) -> int:
        """As `find`, but a pathway may also say just "Ward"."""
        return ANY_WARD if fold(word) in ("ward", "wards") else self.find(word)


def pathway_hours(sub_type: SubType, names: UnitNames, ward_count: int) -> dict[int, float]:
    """A sub type's pathways as hours by unit, with all ward time under ANY_WARD."""
    hours: dict[int, float] = defaultdict(float)
    for area, time in hours_by_area(sub_type.pathways).items():
        unit = names.find_area(area)
        hours[ANY_WARD if FIRST_WARD <= unit < FIRST_WARD + ward_count else unit] += time
    return hours
