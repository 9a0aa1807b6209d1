"""The patients of one run, drawn in batches.

A random number is a hash of what it is for: the seed, the run, a type's name, the day, the patient's place
in that day, and the source of chance. So a what-if meets the same patients, and a busier one those and more.
"""

import math
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from ..demand import DAY, ICU, OPERATION_HOUR, WEEK, Demand
from ..lengths import Floats, Wholes

_Keys = NDArray[numpy.uint64]

_HOW_MANY, _SUB_TYPE, _RANK, _WHEN, _COURSE, _RADIUS, _ANGLE, _FIRST_PATIENT = range(8)
_POISSON_OF_ONE = numpy.cumsum([math.exp(-1) / math.factorial(count) for count in range(18)])


class Arrivals(NamedTuple):
    """In order of time. Low ranks go first. Each one's stages have their `hours` from its `first`."""

    times: Floats
    courses: Wholes
    ranks: Floats
    first: Wholes
    hours: Floats


def _key(*names: object) -> int:
    return int.from_bytes(blake2b(ascii(names).encode(), digest_size=8).digest())


def _branch(keys: _Keys, numbers: Wholes | int) -> _Keys:
    """The numberth output of SplitMix64, with each key as its seed."""
    steps = (numpy.atleast_1d(numbers) + 1).astype(numpy.uint64)
    mixed = keys + steps * numpy.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> 30)) * numpy.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> 27)) * numpy.uint64(0x94D049BB133111EB)
    return numpy.asarray(mixed ^ (mixed >> 31))


def _uniform(keys: _Keys, source: int) -> Floats:
    return numpy.asarray(((_branch(keys, source) >> 12) + 0.5) / 2.0**52, float)


def _each_of(counts: Wholes) -> tuple[Wholes, Wholes]:
    """For the counts 2, 0, 1: the owners 0, 0, 2, and each one's place 0, 1, 0."""
    owners = numpy.repeat(numpy.arange(len(counts)), counts)
    return owners, numpy.arange(len(owners)) - (counts.cumsum() - counts)[owners]


class Draws:
    def __init__(self, demand: Demand, seed: int, run: int) -> None:
        self._demand, self._seed, self._run = demand, seed, run
        self._booked = numpy.flatnonzero(demand.bookings.any(axis=1))
        self._unplanned = numpy.flatnonzero(demand.emergencies)
        types, sub_types = demand.type_names, demand.sub_type_names
        self._type_keys = numpy.array([_key(seed, run, types[at]) for at in self._booked], numpy.uint64)
        names = ((types[demand.type_of[at]], sub_types[at]) for at in self._unplanned)
        self._sub_type_keys = numpy.array([_key(seed, run, *each) for each in names], numpy.uint64)
        # The nth booked type's mix fills the line from n to n + 1.
        self._mixed = numpy.flatnonzero(demand.planned)
        self._mix_ends = demand.mix[self._mixed].cumsum()
        self._importance = numpy.unique(-demand.importance, return_inverse=True)[1]
        # Likewise the courses of a sub type's planned patients, from twice its number, then its emergencies'.
        stays = demand.stays
        kinds = 2 * stays.sub_type + stays.is_emergency
        shares = stays.share.cumsum()
        within = shares - (shares - stays.share)[numpy.searchsorted(kinds, kinds)]
        self._course_ends = kinds + numpy.where(numpy.append(kinds[1:], -1) == kinds, within, 1)
        self._part_count = numpy.bincount(stays.course[stays.part_stage], minlength=len(kinds))
        self._first_part = self._part_count.cumsum() - self._part_count

    def between(self, first_week: int, end_week: int) -> Arrivals:
        parts: list[Any] = [self._planned(first_week, end_week), self._emergencies(first_week, end_week)]
        times, courses, ranks, keys = map(numpy.concatenate, zip(*parts, strict=True))
        order = numpy.lexsort((ranks, times))
        times, courses, ranks, keys = times[order], courses[order], ranks[order], keys[order]
        return Arrivals(times, courses, ranks, *self._hours(times, courses, keys))

    def _course_of(self, kinds: Wholes, keys: _Keys) -> Wholes:
        on_the_line: Floats = kinds + _uniform(keys, _COURSE).clip(1e-9, 1 - 1e-9)
        return numpy.searchsorted(self._course_ends, on_the_line)

    def _hours(self, times: Floats, courses: Wholes, keys: _Keys) -> tuple[Wholes, Floats]:
        demand, stays = self._demand, self._demand.stays
        counts = stays.stage_count[courses]
        first = counts.cumsum() - counts
        to_own = first - stays.first_stage[courses]
        hours = stays.fixed[numpy.arange(counts.sum()) - numpy.repeat(to_own, counts)]
        owners, places = _each_of(self._part_count[courses])
        parts = self._first_part[courses][owners] + places
        # Box and Muller's two independent normal variables serve a pair of sources.
        pairs, second = numpy.divmod(stays.source[parts], 2)
        keys = keys[owners]
        if pairs.any():
            keys = numpy.where(pairs, _branch(keys, _FIRST_PATIENT + pairs), keys)
        radius = numpy.sqrt(-2 * numpy.log(_uniform(keys, _RADIUS)))
        drawn = stays.parts.rows(parts).at(
            radius * numpy.cos(2 * numpy.pi * (_uniform(keys, _ANGLE) - second / 4))
        )
        stages = stays.part_stage[parts]
        if demand.seasons:
            longer = numpy.array([each.stay for each in demand.seasons])[
                demand.season_of(times // WEEK), stays.sub_type[courses]
            ]
            drawn *= numpy.where(stays.first_ward[stages] > ICU, longer[owners], 1)
        return first, hours + numpy.bincount(stages + to_own[owners], drawn, len(hours))

    def _planned(self, first_week: int, end_week: int) -> tuple[Floats, Wholes, Floats, _Keys]:
        demand = self._demand
        ahead = math.ceil(demand.stays.before[~demand.stays.is_emergency].max(initial=0) / DAY)
        days = numpy.arange(7 * first_week, 7 * end_week + ahead)
        lists = _branch(self._type_keys[:, None], days).ravel()
        wanted = demand.bookings[self._booked][:, days % demand.days].ravel()
        owners, places = _each_of((wanted + _uniform(lists, _HOW_MANY)).astype(numpy.intp))
        keys = _branch(lists[owners], _FIRST_PATIENT + places)
        rows, booked_on = owners // len(days), days[owners % len(days)]
        in_mix = numpy.searchsorted(self._mix_ends[:-1], rows + _uniform(keys, _SUB_TYPE))
        sub_types = self._mixed[in_mix]
        courses = self._course_of(2 * sub_types, keys)
        times = booked_on * DAY + OPERATION_HOUR - demand.stays.before[courses]
        importance = self._importance[self._booked[rows]] + _uniform(keys, _RANK)
        ranks = booked_on + importance / len(self._importance)
        within = (times >= first_week * WEEK) & (times < end_week * WEEK)
        if demand.seasons:
            booked = numpy.array([each.booked for each in demand.seasons])
            within &= _uniform(keys, _HOW_MANY) < booked[demand.season_of(booked_on // 7), sub_types]
        return times[within], courses[within], ranks[within], keys[within]

    def _emergencies(self, first_week: int, end_week: int) -> tuple[Floats, Wholes, Floats, _Keys]:
        """A week's rate is cut into layers of one arrival on average, and the top layer is thinned."""
        demand, weeks = self._demand, numpy.arange(first_week, end_week)
        rates = demand.emergencies[:, None] * [self._pressure(week) for week in weeks.tolist()]
        if demand.seasons:
            rates *= numpy.array([each.emergencies for each in demand.seasons])[demand.season_of(weeks)].T
        rates = rates[self._unplanned].ravel()
        cells, heights = _each_of(numpy.ceil(rates).astype(numpy.intp))
        layers = _branch(_branch(self._sub_type_keys[:, None], weeks).ravel()[cells], heights)
        owners, places = _each_of(numpy.searchsorted(_POISSON_OF_ONE, _uniform(layers, _HOW_MANY)))
        keys = _branch(layers[owners], _FIRST_PATIENT + places)
        comes = heights[owners] + _uniform(keys, _HOW_MANY) < rates[cells[owners]]
        keys, cells = keys[comes], cells[owners[comes]]
        hours = demand.arrivals.weighted(_uniform(keys, _WHEN) * WEEK)
        times = weeks[cells % len(weeks)] * WEEK + hours
        return times, self._course_of(2 * self._unplanned[cells // len(weeks)] + 1, keys), times, keys

    def _pressure(self, week: int) -> float:
        """The week's emergencies over their usual number, for the whole hospital."""
        variance = self._demand.variation**2
        if variance < 1e-8:
            return 1.0
        return numpy.random.default_rng(_key(self._seed, self._run, week)).gamma(1 / variance, variance)
