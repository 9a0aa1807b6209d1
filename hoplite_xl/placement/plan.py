"""Patients in wards, and the hours that they take. Worked out from the scenario alone, not from a model."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ..scenario import Placement, Scenario
from ..scenario.profiles import Profile
from ..scenario.units import ANY_WARD, THEATRES, UnitId
from ..solving.loads import Load
from ..solving.overflow import overflow_of
from ..solving.program import exceeds
from .shortage import Shortage

Placed = Sequence[Sequence[float]]


class Away(NamedTuple):
    """A sub type's outliers in `host`. They wanted a named ward, or else their options, as ANY_WARD."""

    sub_type: int
    wanted: UnitId
    host: UnitId


class InWard(NamedTuple):
    """A sub type's patients in one ward, which is "" if it needs none."""

    profile: Profile
    ward: str
    planned: float
    emergencies: float


@dataclass(frozen=True, eq=False)
class Plan:
    """`placed` has each sub type's planned patients by ward option, or one number if it has no ward.

    `emergencies_placed` has its emergencies likewise, but for the `outliers`.
    Counts are of planned patients unless they say otherwise, and the hours are those of all.
    """

    scenario: Scenario
    placed: Placed
    emergencies_placed: Placed
    outliers: Mapping[Away, float] = field(default_factory=dict)
    # The hours that were free to go to any of their wards.
    movable: Load = field(default_factory=dict)

    @classmethod
    def in_first_wards(cls, scenario: Scenario, planned: Sequence[float]) -> "Plan":
        def first(patients: Sequence[float]) -> Placed:
            pairs = zip(scenario.profiles, patients, strict=True)
            return [[count] + [0.0] * (len(profile.wards) - 1) for profile, count in pairs]

        return cls(scenario, first(planned), first(scenario.emergencies))

    @classmethod
    def of_allocation(cls, scenario: Scenario) -> "Plan":
        """The emergencies are still in their first wards."""
        given = {each[:3]: float(each.patients) for each in scenario.allocation}
        placed = [
            [given.get((each.name, sub.name, ward), 0.0) for ward in sub.wards or ("",)]
            for each in scenario.types
            for sub in each.sub_types
        ]
        return replace(cls.in_first_wards(scenario, [0.0] * len(placed)), placed=placed)

    @cached_property
    def by_sub_type(self) -> list[float]:
        return [sum(counts) for counts in self.placed]

    @cached_property
    def by_type(self) -> list[float]:
        return self.scenario.by_type(self.by_sub_type)

    @cached_property
    def planned(self) -> float:
        return math.fsum(self.by_sub_type)

    @cached_property
    def revenues(self) -> list[float]:
        """By sub type, its emergencies' included."""
        counts = zip(self.scenario.profiles, self.by_sub_type, self.scenario.emergencies, strict=True)
        return [(planned + more) * (profile.sub_type.revenue or 0.0) for profile, planned, more in counts]

    @cached_property
    def theatre_hours_by_type(self) -> list[float]:
        pairs = zip(self.scenario.profiles, self.by_sub_type, strict=True)
        return self.scenario.by_type(count * profile.theatre_hours for profile, count in pairs)

    @cached_property
    def allocation(self) -> tuple[Placement, ...]:
        types = self.scenario.types
        return tuple(
            Placement(types[profile.type_index].name, profile.sub_type.name, ward, count)
            for profile, counts in zip(self.scenario.profiles, self.placed, strict=True)
            for ward, count in zip(profile.sub_type.wards or ("",), counts, strict=True)
        )

    @cached_property
    def in_wards(self) -> list[InWard]:
        """For each ward option, and then for the outliers."""
        profiles, units = self.scenario.profiles, self.scenario.units
        own = [
            InWard(profile, *row)
            for profile, *counts in zip(profiles, self.placed, self.emergencies_placed, strict=True)
            for row in zip(profile.sub_type.wards or ("",), *counts, strict=True)
        ]
        return own + [
            InWard(profiles[at], units[ward].name, 0.0, n)
            for (at, wanted, ward), n in self.outliers.items()
            if wanted == ANY_WARD
        ]

    @cached_property
    def _use(self) -> tuple[dict[UnitId, float], dict[UnitId, float]]:
        """Equations (4) to (7). The theatres' hours are those of the sessions alone."""
        scenario = self.scenario
        hours, treated = ({unit.id: 0.0 for unit in scenario.units} for _ in range(2))

        def add(placed: Placed, totals: Sequence[float]) -> None:
            for profile, counts, total in zip(scenario.profiles, placed, totals, strict=True):
                for unit, each in profile.fixed_hours if total else ():
                    if each:
                        hours[unit] += total * each
                        treated[unit] += total * (1.0 if unit == THEATRES else profile.share_in(unit))
                if total and (bed_hours := profile.option_hours):
                    for unit, count in zip(profile.wards, counts, strict=True):
                        hours[unit] += count * bed_hours
                        treated[unit] += count * profile.option_share

        if scenario.emergency_patients:
            add(self.emergencies_placed, scenario.emergencies)
            treated[THEATRES] *= scenario.emergency_session_hours / (hours[THEATRES] or 1)
            hours[THEATRES] = scenario.emergency_session_hours
        add(self.placed, self.by_sub_type)
        for (at, wanted, host), count in self.outliers.items():
            profile = scenario.profiles[at]
            for ward, more in ((host, count), *[(wanted, -count)] * (wanted != ANY_WARD)):
                hours[ward] += more * profile.hours_in(wanted)
                treated[ward] += more * profile.share_in(wanted)
        return hours, treated

    @cached_property
    def hosted_hours(self) -> dict[UnitId, float]:
        """Those of other wards' outliers, by the ward that takes them."""
        hours: dict[UnitId, float] = defaultdict(float)
        for (at, wanted, host), count in self.outliers.items():
            hours[host] += count * self.scenario.profiles[at].hours_in(wanted)
        return dict(hours)

    @property
    def used_hours(self) -> dict[UnitId, float]:
        return self._use[0]

    @property
    def treated(self) -> dict[UnitId, float]:
        """For each unit, the patients who spend time in it."""
        return self._use[1]

    @property
    def ward_hours(self) -> float:
        return math.fsum(self.used_hours[ward.id] for ward in self.scenario.units.wards)

    @property
    def ward_patients(self) -> float:
        """Those who spend time in any ward, each counted once."""
        counts = zip(self.scenario.profiles, self.by_sub_type, self.scenario.emergencies, strict=True)
        return math.fsum(planned + more for profile, planned, more in counts if profile.bed_hours)

    @property
    def planned_load(self) -> Load:
        """The planned patients' bed hours, each in the ward that it is in."""
        load: Load = defaultdict(float)
        for profile, counts in zip(self.scenario.profiles, self.placed, strict=True):
            for ward, count in zip(profile.wards, counts, strict=False):
                load[(ward,)] += count * profile.option_hours
            for ward, hours, _ in profile.named:
                load[(ward,)] += sum(counts) * hours
        return dict(load)

    @cached_property
    def shortage(self) -> Shortage:
        """The units that are used beyond their hours, or beyond their ceiling."""
        used = self.used_hours
        over = (unit for unit in self.scenario.units if exceeds(used[unit.id], unit.usable_hours))
        return Shortage(self.scenario, {u.id: used[u.id] - u.usable_hours for u in over}, self.movable)

    @cached_property
    def planned_shortage(self) -> Shortage:
        """Without the units that would be just as short for the emergencies alone."""
        units, alone = self.scenario.units, overflow_of(self.scenario).short_hours
        return self.shortage.only(
            {
                u
                for u in self.shortage.hours
                if exceeds(self.used_hours[u], units[u].usable_hours + alone.get(u, 0))
            }
        )

    def is_full(self, unit: UnitId) -> bool:
        usable = self.scenario.units[unit].usable_hours
        return usable > 0 and not exceeds(usable, self.used_hours[unit])
