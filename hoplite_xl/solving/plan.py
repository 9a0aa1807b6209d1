"""Patients in wards, and the hours that they take. Worked out from the scenario alone, not from a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..scenario import Placement, Scenario
from ..scenario.units import THEATRES
from ..scenario.words import counted, listed
from .program import TOLERANCE, exceeds

Placed = Sequence[Sequence[float]]


@dataclass(frozen=True, eq=False)
class Plan:
    """`placed` has each sub type's planned patients by ward option, or one number if it has no ward.

    `emergencies_placed` has its emergencies likewise. Counts are of planned patients unless they say
    otherwise, and the hours are those of all.
    """

    scenario: Scenario
    placed: Placed
    emergencies_placed: Placed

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
    def _use(self) -> tuple[list[float], list[float]]:
        """Equations (4) to (7). The theatres' hours are those of the sessions alone."""
        scenario = self.scenario
        hours, treated = [0.0] * len(scenario.units), [0.0] * len(scenario.units)

        def add(placed: Placed) -> None:
            for profile, counts in zip(scenario.profiles, placed, strict=True):
                total = sum(counts)
                for unit, each in profile.fixed_hours if total else ():
                    if each:
                        hours[unit] += total * each
                        treated[unit] += total
                if total and (bed_hours := profile.bed_hours):
                    for unit, count in zip(profile.wards, counts, strict=True):
                        hours[unit] += count * bed_hours
                        treated[unit] += count

        if scenario.emergency_patients:
            add(self.emergencies_placed)
            treated[THEATRES] *= scenario.emergency_session_hours / (hours[THEATRES] or 1)
            hours[THEATRES] = scenario.emergency_session_hours
        add(self.placed)
        return hours, treated

    @property
    def used_hours(self) -> list[float]:
        return self._use[0]

    @property
    def treated(self) -> list[float]:
        """For each unit, the patients who spend time in it."""
        return self._use[1]

    @cached_property
    def short_hours(self) -> dict[int, float]:
        """The units that are used beyond their hours, or beyond their ceiling, and by how much."""
        pairs = enumerate(zip(self.used_hours, self.scenario.units, strict=True))
        return {
            at: used - unit.usable_hours for at, (used, unit) in pairs if exceeds(used, unit.usable_hours)
        }

    def is_full(self, unit: int) -> bool:
        usable = self.scenario.units[unit].usable_hours
        return usable > 0 and not exceeds(usable, self.used_hours[unit])

    def short_spaces(self, unit: int) -> int | None:
        """The whole theatres, beds or spaces that it lacks. None if it is never open, so that none helps."""
        if unit not in self.short_hours:
            return 0
        hours = self.scenario.units[unit].usable_hours_per_space
        return max(1, math.ceil(self.short_hours[unit] / hours - TOLERANCE)) if hours else None

    @property
    def lacks(self) -> str:
        """For instance "8.4 theatre sessions and 1 bed in Ward 5"."""
        parts, units = [], self.scenario.units
        wards = [at for at in self.short_hours if units[at].kind == "ward" and self.short_spaces(at)]
        others = wards[2:] if len(wards) > 3 else []
        for at, hours in self.short_hours.items():
            if at in others:
                continue
            unit, spaces = units[at], self.short_spaces(at)
            if at == THEATRES:
                parts.append(counted(hours / self.scenario.usable_session_hours, "theatre session"))
            else:
                amount = counted(spaces, unit.space_noun) if spaces else counted(hours, "open hour")
                parts.append(f"{amount} in {unit.label}")
        if others:
            beds = sum(self.short_spaces(at) or 0 for at in others)
            parts.append(f"{counted(beds, 'bed')} in {len(others)} other wards")
        return listed(parts, len(parts))
