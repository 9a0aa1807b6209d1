"""The one plan: planned patients a week by sub type, and where each figure came from."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

from ..scenario import ImpossibleError, MissingInputError, PatientType, Scenario, Ward
from ..solving.fair_shares import Claim, fair_shares
from ..solving.loads import Load, added, emergency_load, load_of, loads_of
from ..solving.overflow import fits
from ..solving.program import TOLERANCE, exceeds
from .capacity import most_whatever_the_minimums
from .targets import by_sub_mix, has_target, has_targets, targets_of

# A type with a list but no target treats a stand-in. One with neither has only an assumed volume.
Source = Literal["targets", "list", "assumed", "emergencies"]

# What a week's sessions can lose when each day's are rounded to two decimals, as an import's are.
_ROUNDED_SESSIONS = 0.07
_AMPLE_BEDS = 100_000


class Limited(NamedTuple):
    """A type that treats another number a week than it aims at."""

    type_index: int
    by: Literal["minimum", "maximum", "timetable"]
    before: float
    after: float


def has_list(each: PatientType) -> bool:
    return bool(each.waiting_now or each.referrals)


def _source(each: PatientType) -> Source:
    if each.has_only_emergencies:
        return "emergencies"
    return "targets" if has_target(each) else "list" if has_list(each) else "assumed"


class AsThingsAre:
    """Its lists go by sub type, in patients a week. `sources` goes by type.

    A week of the calendar has the `usual` plan beside it. Where the capacity stands in for a target, a
    passing closure then stops only those who need what is closed, and not the whole case mix.
    """

    def __init__(self, scenario: Scenario, usual: "AsThingsAre | None" = None) -> None:
        self.scenario, self._usual, types = scenario, usual, scenario.types
        self.sources = [_source(each) for each in types]
        self._source_of = [self.sources[each.type_index] for each in scenario.profiles]
        given = targets_of(scenario).in_sub_types(scenario) if has_targets(scenario) else None
        self.targets = [count / scenario.weeks for count in given or [0.0] * len(scenario.profiles)]
        self.referrals = by_sub_mix(scenario, [each.referrals for each in types])

    @cached_property
    def capacity(self) -> list[float] | None:
        """None if no type needs it, or if there is none."""
        scenario, found = self.scenario, None
        if {"list", "assumed"} & set(self.sources):
            with suppress(MissingInputError, ImpossibleError):
                most = most_whatever_the_minimums(
                    scenario.with_options(solver="highs") if self._usual else scenario
                )
                found = (
                    [count / scenario.weeks for count in most.by_sub_type]
                    if most.planned > TOLERANCE
                    else None
                )
        if self._usual and (usual := self._usual.capacity):
            return by_sub_mix(
                scenario, list(map(max, scenario.by_type(found or usual), scenario.by_type(usual)))
            )
        return found

    @property
    def stand_in(self) -> Literal["capacity", "referrals"]:
        """What a type without a target treats: its part of the capacity, or failing that its referrals."""
        return "capacity" if self.capacity else "referrals"

    @cached_property
    def _aim(self) -> tuple[list[float], list[Limited]]:
        choices = zip(self._source_of, self.targets, self.capacity or self.referrals, strict=True)
        return self.within_limits([own if source == "targets" else other for source, own, other in choices])

    @property
    def limited(self) -> list[Limited]:
        return self._aim[1]

    def within_limits(
        self, weekly: Sequence[float], *, raised: bool = True
    ) -> tuple[list[float], list[Limited]]:
        """Within each type's maximum and the sessions of its timetable.

        It is `raised` to its minimum too, unless it has a lower target and no list.
        """
        scenario, found, limited = self.scenario, list(weekly), []
        for index, (each, span) in enumerate(zip(scenario.types, scenario.profile_ranges, strict=True)):
            own = found[span.start : span.stop]
            total = math.fsum(own)
            is_raised = raised and (has_list(each) or not has_target(each))
            if is_raised and exceeds(least := (each.minimum or 0) / scenario.weeks, total):
                own = (
                    [least * n / total for n in own]
                    if total
                    else [least * n for n in scenario.sub_shares_of(index)]
                )
                limited.append(Limited(index, "minimum", total, least))
            elif each.maximum is not None and exceeds(total, most := each.maximum / scenario.weeks):
                own = [most * count / total for count in own]
                limited.append(Limited(index, "maximum", total, most))
            if any(each.timetable):
                hours = [scenario.profiles[at].theatre_hours for at in span]
                needed = math.fsum(count * one for count, one in zip(own, hours, strict=True))
                given = weekly_sessions(each) * scenario.usable_session_hours
                is_rounded = raised and has_target(each) and any(count % 1 for count in each.timetable)
                if exceeds(needed, given + is_rounded * _ROUNDED_SESSIONS * scenario.usable_session_hours):
                    total, pairs = math.fsum(own), zip(own, hours, strict=True)
                    own = [count * given / needed if one else count for count, one in pairs]
                    limited.append(Limited(index, "timetable", total, math.fsum(own)))
            found[span.start : span.stop] = own
        return found, limited

    @cached_property
    def _ranks(self) -> list[list[float]]:
        """Each includes those before it: minimums; targets and referrals; the rest of the lists; everyone."""
        scenario, aim = self.scenario, self._aim[0]
        totals = zip(scenario.types, scenario.by_type(aim), strict=True)
        parts = [min(1.0, (each.minimum or 0) / scenario.weeks / (total or 1)) for each, total in totals]
        least = [count * parts[each.type_index] for each, count in zip(scenario.profiles, aim, strict=True)]
        rows = list(zip(self._source_of, aim, least, self.referrals, strict=True))
        firm = [n if source == "targets" else max(low, min(n, referred)) for source, n, low, referred in rows]
        return [least, firm, [low if source == "assumed" else n for source, n, low, _ in rows], aim]

    @property
    def firm(self) -> list[float]:
        """What rests on no assumption. It need not fit."""
        return self._ranks[1]

    @cached_property
    def usually(self) -> list[float]:
        """As much of the plan as fits a usual week."""
        is_capacity = "targets" not in self.sources and not self._usual and self._aim[0] == self.capacity
        return self._aim[0] if is_capacity else shared_out(self.scenario, self._ranks)

    @cached_property
    def weekly(self) -> list[float]:
        """The plan. What is not firm gets only the room that is left."""
        return self.firm if self.firm == self._ranks[-1] else list(map(max, self.firm, self.usually))

    @cached_property
    def demand(self) -> list[float]:
        """What the hospital is asked to treat, whatever its timetable: targets, or else referrals.

        An assumed volume would grow with every theatre added, so it counts only where nothing else is given.
        """
        if not (has_targets(self.scenario) or any(self.referrals)):
            is_blank = [self.scenario.types[p.type_index].referrals is None for p in self.scenario.profiles]
            return [count * blank for count, blank in zip(self.weekly, is_blank, strict=True)]
        rows = zip(self._source_of, self.targets, self.referrals, strict=True)
        return [target if source == "targets" else referred for source, target, referred in rows]

    @cached_property
    def operable(self) -> list[float]:
        """As much of the plan as the theatres and further resources hold, whatever the beds."""
        scenario = self.scenario
        load = added(load_of(scenario, (n * scenario.weeks for n in self.weekly)), emergency_load(scenario))
        bedless = (unit for unit in scenario.units if not unit.has_beds)
        if not any(exceeds(load.get((unit.id,), 0.0), unit.usable_hours) for unit in bedless):
            return self.weekly
        wards = tuple(Ward(each.name, _AMPLE_BEDS) for each in scenario.wards)
        ample = replace(
            scenario, wards=wards, icu_beds=_AMPLE_BEDS, calendar=(), what_ifs=()
        ).keeping_answers()
        return shared_out(ample, [list(map(min, rank, self.weekly)) for rank in self._ranks])


def weekly_sessions(each: PatientType) -> float:
    """Of its timetable."""
    return math.fsum(each.timetable) * 7 / len(each.timetable)


def as_things_are(scenario: Scenario) -> AsThingsAre:
    scenario.require_complete()
    return scenario.once(AsThingsAre)


def shared_out(hospital: Scenario, ranks: Sequence[Sequence[float]], held: Load | None = None) -> list[float]:
    """Patients a week: as many of each rank as fit beside the ranks before it, and beside the hours `held`.

    Within a rank, all who need a short resource lose the same share, divided by their type's importance.
    """
    weeks, taken = hospital.weeks, [Claim(held, 1.0)] if held else []
    if fits(hospital, added(load_of(hospital, (count * weeks for count in ranks[-1])), held or {})):
        return list(ranks[-1])
    weights = [hospital.types[each.type_index].weight or 1.0 for each in hospital.profiles]
    got = [0.0] * len(weights)
    for rank, before in zip(ranks, [list(got), *ranks], strict=False):
        wanted = {at: count for at, count in enumerate(rank) if count > 0}
        if wanted and list(rank) != list(before):
            loads = loads_of(hospital, ({at: count * weeks} for at, count in wanted.items()))
            claims = [
                Claim(load, got[at] / rank[at], weights[at]) for at, load in zip(wanted, loads, strict=True)
            ]
            for at, share in zip(wanted, fair_shares(hospital, [*claims, *taken]), strict=False):
                got[at] = share * rank[at]
    return got
