"""The hours that a hospital lacks, as whole sessions and beds."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ..scenario import Scenario
from ..scenario.units import THEATRES, UnitId
from ..scenario.words import counted, listed
from ..solving.loads import Load, emergency_load
from ..solving.overflow import overflow_of
from ..solving.program import TOLERANCE
from ..solving.sharing import Sharing

SPACE_NOUNS = {"theatre": "theatre", "icu": "ICU bed", "ward": "ward bed", "resource": "further space"}


def spaces_by_noun(scenario: Scenario, spaces: Mapping[UnitId, int | None]) -> Counter[str]:
    totals = Counter[str]()
    for unit, count in spaces.items():
        totals[SPACE_NOUNS[scenario.units[unit].kind]] += count or 0
    return totals


@dataclass(frozen=True, eq=False)
class Shortage:
    """`hours` go by unit, in the hospital's order. `movable` has the hours that wards could trade."""

    scenario: Scenario
    hours: Mapping[UnitId, float]
    movable: Load

    def __bool__(self) -> bool:
        return bool(self.hours)

    @property
    def wards(self) -> list[UnitId]:
        return [unit for unit in self.hours if self.scenario.units[unit].kind == "ward"]

    @property
    def is_shared(self) -> bool:
        """Whether a ward is short that shares patients with another."""
        return any(pool[1:] and not self.hours.keys().isdisjoint(pool) for pool in self.movable)

    @property
    def sessions(self) -> float:
        return self.hours.get(THEATRES, 0.0) / self.scenario.usable_session_hours

    @cached_property
    def spaces(self) -> dict[UnitId, int | None]:
        """Whole ones that would end it. None for a unit that is never open, where none helps."""
        each = {unit: self.scenario.units[unit].usable_hours_per_space for unit in self.hours}
        exact = {unit: hours / each[unit] for unit, hours in self.hours.items() if each[unit]}
        found = {unit: max(1, math.ceil(count - TOLERANCE)) for unit, count in exact.items()}
        if len(shared := {unit: exact[unit] for unit in self.wards if unit in exact}) > 1:
            found |= self._beds_in(shared)
        return {unit: found.get(unit) for unit in self.hours}

    def _beds_in(self, exact: Mapping[UnitId, float]) -> dict[UnitId, int]:
        """Wards that share patients share their part beds too, so not every one is rounded up."""
        units = self.scenario.units
        load: Load = {}
        for pool, hours in self.movable.items():
            if all(unit in exact or not units[unit].usable_hours for unit in pool):
                among = tuple(unit for unit in pool if unit in exact)
                load |= {among: load.get(among, 0.0) + hours} if among else {}
        if not any(pool[1:] for pool in load):
            return {}
        beds = {ward: math.floor(count + TOLERANCE) for ward, count in exact.items()}

        def room(ward: UnitId) -> float:
            return (units[ward].spaces + beds[ward] + TOLERANCE) * units[ward].usable_hours_per_space

        sharing = Sharing(load, {ward: units[ward].usable_hours + self.hours[ward] for ward in sorted(exact)})
        sharing.settle()
        # The most overfull first, as they can pass nobody to the others, which can then use their spare room.
        over = {ward: round(self.hours[ward] / (units[ward].usable_hours or 1e-9), 6) for ward in exact}
        rounded: list[UnitId] = []
        for _, alike in groupby(sorted(sorted(exact), key=over.__getitem__, reverse=True), over.__getitem__):
            rounded += alike
            sharing.room |= {ward: room(ward) for ward in rounded}
            while overfull := sharing.settle(rounded):
                group = sharing.reached_from(
                    [max(sorted(overfull), key=lambda w: sharing.excess([w]))], overfull
                )
                count = math.ceil(sharing.excess(group) / max(units[w].usable_hours_per_space for w in group))
                for ward in sorted(group, key=lambda ward: (round(beds[ward] - exact[ward], 6), ward))[
                    :count
                ]:
                    beds[ward] += 1
                    sharing.room[ward] = room(ward)
        return beds if any(beds.values()) else {}

    def only(self, units: set[UnitId]) -> "Shortage":
        return Shortage(
            self.scenario, {u: hours for u, hours in self.hours.items() if u in units}, self.movable
        )

    def in_words(self, named_wards: int = 3, more: str = "") -> str:
        """For instance "8.4 theatre sessions and 1 bed in Ward 5". Of more wards, one fewer is named."""
        units, spaces = self.scenario.units, self.spaces
        wards = [ward for ward in self.wards if spaces[ward]]
        greatest = sorted(wards, key=lambda ward: (-(spaces[ward] or 0), ward))
        others = greatest[max(0, named_wards - 1) :] if len(wards) > named_wards else []
        parts = [counted(self.sessions, f"{more}theatre session")] if THEATRES in self.hours else []
        for unit, count in spaces.items():
            if unit != THEATRES and count != 0 and unit not in others:
                amount, noun = (count, units[unit].space_noun) if count else (self.hours[unit], "open hour")
                parts.append(f"{counted(amount, more + noun)} in {units[unit].label}")
        if others:
            beds, other = sum(spaces[ward] or 0 for ward in others), "other " * (others != greatest)
            parts.append(f"{counted(beds, f'{more}bed')} in {len(others)} {other}wards")
        return listed(parts, len(parts))

    def _in_all(self, more: str) -> str:
        totals = spaces_by_noun(self.scenario, self.spaces)
        parts = [counted(self.sessions, f"{more}theatre session")] if THEATRES in self.hours else []
        parts += [counted(n, more + noun) for noun, n in totals.items() if n and noun != "theatre"]
        return listed(parts if parts and None not in self.spaces.values() else [*parts, f"{more}open hours"])

    @property
    def in_brief(self) -> str:
        """Without names: for instance "8.4 theatre sessions and 12 ward beds"."""
        return self._in_all("")

    @property
    def more(self) -> str:
        """To follow "needs": for instance "8.4 more theatre sessions and 1 more bed in Ward 5"."""
        return self.in_words(more="more ")

    @property
    def more_in_brief(self) -> str:
        return self._in_all("more ")

    def __str__(self) -> str:
        return self.in_words()


def emergency_shortage(scenario: Scenario) -> Shortage:
    """What the hospital lacks for its emergencies alone, even with its outlier wards."""
    return scenario.once(_of_emergencies)


def _of_emergencies(scenario: Scenario) -> Shortage:
    overflow = overflow_of(scenario)
    load = emergency_load(scenario) if overflow.short_hours else {}
    at_home = {pool: hours * (1 - sum(overflow.away.get(pool, {}).values())) for pool, hours in load.items()}
    return Shortage(scenario, overflow.short_hours, at_home)
