"""The patients of one run, drawn in batches.

A random number is a hash of what it is for: the seed, the run, a type's name, the day, the patient's place
in that day, and the source of chance. So a what-if meets the same patients, and a busier one those and more.
"""

import math
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from ..demand import DAY, OPERATION_HOUR, WEEK, Demand
from ..lengths import Floats, Wholes

_Keys = NDArray[numpy.uint64]

_HOW_MANY, _SUB_TYPE, _RANK, _WHEN, _GOES_TO_ICU, _RADIUS, _ANGLE, _FIRST_PATIENT = range(8)
_POISSON_OF_ONE = numpy.cumsum([math.exp(-1) / math.factorial(count) for count in range(18)])


class Arrivals(NamedTuple):
    """In order of time. `kinds` is twice the sub type, plus 1 for an emergency. Low ranks go first."""

    times: Floats
    kinds: Wholes
    ranks: Floats
    icu_hours: Floats
    rest_hours: Floats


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

    def between(self, first_week: int, end_week: int) -> Arrivals:
        parts: list[Any] = [self._planned(first_week, end_week), self._emergencies(first_week, end_week)]
        times, kinds, ranks, keys = map(numpy.concatenate, zip(*parts, strict=True))
        order = numpy.lexsort((ranks, times))
        times, kinds, ranks, keys = times[order], kinds[order], ranks[order], keys[order]
        stays, sub_types = self._demand.stays, kinds // 2
        # Box and Muller's two independent normal variables.
        radius = numpy.sqrt(-2 * numpy.log(_uniform(keys, _RADIUS)))
        angle = 2 * numpy.pi * _uniform(keys, _ANGLE)
        goes = _uniform(keys, _GOES_TO_ICU) < stays.icu_share[sub_types]
        icu = goes * stays.icu.rows(sub_types).at(radius * numpy.sin(angle))
        return Arrivals(times, kinds, ranks, icu, stays.rest.rows(sub_types).at(radius * numpy.cos(angle)))

    def _planned(self, first_week: int, end_week: int) -> tuple[Floats, Wholes, Floats, _Keys]:
        demand = self._demand
        ahead = math.ceil(demand.stays.before[self._mixed].max(initial=0) / DAY)
        days = numpy.arange(7 * first_week, 7 * end_week + ahead)
        lists = _branch(self._type_keys[:, None], days).ravel()
        wanted = demand.bookings[self._booked][:, days % demand.days].ravel()
        owners, places = _each_of((wanted + _uniform(lists, _HOW_MANY)).astype(numpy.intp))
        keys = _branch(lists[owners], _FIRST_PATIENT + places)
        rows, booked_on = owners // len(days), days[owners % len(days)]
        in_mix = numpy.searchsorted(self._mix_ends[:-1], rows + _uniform(keys, _SUB_TYPE))
        sub_types = self._mixed[in_mix]
        times = booked_on * DAY + OPERATION_HOUR - demand.stays.before[sub_types]
        importance = self._importance[self._booked[rows]] + _uniform(keys, _RANK)
        ranks = booked_on + importance / len(self._importance)
        within = (times >= first_week * WEEK) & (times < end_week * WEEK)
        return times[within], 2 * sub_types[within], ranks[within], keys[within]

    def _emergencies(self, first_week: int, end_week: int) -> tuple[Floats, Wholes, Floats, _Keys]:
        """A week's rate is cut into layers of one arrival on average, and the top layer is thinned."""
        demand, weeks = self._demand, numpy.arange(first_week, end_week)
        rates = (
            demand.emergencies[self._unplanned, None] * [self._pressure(w) for w in weeks.tolist()]
        ).ravel()
        cells, heights = _each_of(numpy.ceil(rates).astype(numpy.intp))
        layers = _branch(_branch(self._sub_type_keys[:, None], weeks).ravel()[cells], heights)
        owners, places = _each_of(numpy.searchsorted(_POISSON_OF_ONE, _uniform(layers, _HOW_MANY)))
        keys = _branch(layers[owners], _FIRST_PATIENT + places)
        comes = heights[owners] + _uniform(keys, _HOW_MANY) < rates[cells[owners]]
        keys, cells = keys[comes], cells[owners[comes]]
        day_ends = numpy.append(0, demand.weekdays.cumsum())
        hours = numpy.interp(_uniform(keys, _WHEN), day_ends, numpy.arange(8) * DAY)
        times = weeks[cells % len(weeks)] * WEEK + hours
        return times, 2 * self._unplanned[cells // len(weeks)] + 1, times, keys

    def _pressure(self, week: int) -> float:
        """The week's emergencies over their usual number, for the whole hospital."""
        variance = self._demand.variation**2
        if variance < 1e-8:
            return 1.0
        return numpy.random.default_rng(_key(self._seed, self._run, week)).gamma(1 / variance, variance)
