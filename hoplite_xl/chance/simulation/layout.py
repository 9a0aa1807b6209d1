"""The hospitals of a simulation's weeks, laid out as the tables that a run reads."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, groupby
from typing import Any

import numpy

from ..demand import DAY, ICU, INSTANT, NO_WARD, WEEK, Demand, Tried
from .state import (
    CENSUS,
    CLOSING,
    MIDNIGHT,
    PRIORITIES,
    Beds,
    Choice,
    Course,
    Link,
    Moment,
    Part,
    Row,
    Season,
    Stage,
    Stream,
    TheatreList,
    Unit,
)
from .tables import table_of

_AMPLE = 10**9
_POISSON_OF_ONE = [*accumulate(math.exp(-1) / math.factorial(count) for count in range(18)), 1.0]


class Layout:
    """`fixed` has the tables that no run changes. `units` and `rings` are as a run begins."""

    def __init__(self, seasons: Sequence[Demand]) -> None:
        first = seasons[0]
        self._rows: dict[type[Row], list[dict[str, Any]]] = defaultdict(list)
        self._wards, self._bookings = list[int](), list[float]()
        self._spans: dict[tuple[int, ...], tuple[int, int]] = {}
        self._host_queues: dict[tuple[int, ...], int] = {}
        self._choices: dict[tuple[tuple[Tried, ...], bool], int] = {}
        self._unit_count = len(first.beds)
        self._has_beds = {
            is_emergency: [
                bool(hours)
                and any(each.beds[at] + is_emergency * each.escalation_beds[at] for each in seasons)
                for at, hours in enumerate(first.open_hours)
            ]
            for is_emergency in (False, True)
        }
        for at, each in enumerate(seasons):
            self._add_season(at, each)
        queues = self._queues_of_units(first)
        rows = {kind: table_of(kind, self._rows[kind]) for kind in (*_FIXED.values(), Unit)}
        self.units = rows[Unit]
        self.fixed: dict[str, Any] = {name: rows[kind] for name, kind in _FIXED.items()}
        self.fixed |= {
            "moments": table_of(Moment, _moments(first)),
            "bookings": numpy.array(self._bookings, float),
            "arrival_hours": numpy.concatenate([each.arrivals.ends for each in seasons]),
            "discharge_hours": numpy.concatenate([(e.discharges or e.arrivals).ends for e in seasons]),
            "poisson_of_one": numpy.array(_POISSON_OF_ONE),
            "wards": numpy.array(self._wards, numpy.int64),
            "queues_of_units": numpy.array(queues, numpy.int64),
        }
        rings = range(PRIORITIES * (self._unit_count + len(self._host_queues)))
        self.rings = table_of(Link, [{"ahead": at, "behind": at} for at in rings])
        self.most_queues = 1 + int((rows[Choice]["end_own"] - rows[Choice]["first_own"]).max(initial=0))
        self.may_swap = not rows[Choice]["waiting_counts"].all()

    def _add(self, kind: type[Row], **fields: Any) -> None:
        self._rows[kind].append(fields)

    def _next(self, kind: type[Row]) -> int:
        return len(self._rows[kind])

    def _add_season(self, number: int, demand: Demand) -> None:
        streams, first_list, types = (
            self._add_courses(number, demand),
            self._next(TheatreList),
            demand.type_of,
        )
        importance = numpy.unique(-demand.importance, return_inverse=True)[1].tolist()
        for at, own in groupby((sub for sub, is_emergency in streams if not is_emergency), types.__getitem__):
            first_stream, share = self._next(Stream), 0.0
            for sub in own:
                share += demand.mix[sub]
                self._add(Stream, sub_type=sub, amount=share, **streams[sub, False])
            spans = {"first_stream": first_stream, "end_stream": self._next(Stream)}
            self._add(
                TheatreList, type=at, importance=importance[at], first_booking=len(self._bookings), **spans
            )
            self._bookings += demand.bookings[at].tolist()
        first_stream = self._next(Stream)
        for sub in (sub for sub, is_emergency in streams if is_emergency):
            self._add(Stream, sub_type=sub, amount=demand.emergencies[sub], **streams[sub, True])
        self._add(
            Season,
            first_list=first_list,
            end_list=self._next(TheatreList),
            first_stream=first_stream,
            end_stream=self._next(Stream),
            first_hour=number * (WEEK + 1),
            has_discharge_rhythm=bool(demand.discharges),
        )
        for beds, further, hours in zip(demand.beds, demand.escalation_beds, demand.open_hours, strict=True):
            self._add(Beds, beds=beds * bool(hours), escalation_beds=further * bool(hours))

    def _add_courses(self, season: int, demand: Demand) -> dict[tuple[int, bool], dict[str, int]]:
        """Returns the span of each sub type's, for its planned patients and for its emergencies."""
        found: dict[tuple[int, bool], dict[str, int]] = {}
        tried, share, types = iter(demand.tried), 0.0, demand.type_of.tolist()
        for course, offset in zip(demand.stays.courses, demand.offsets.tolist(), strict=True):
            key = course.sub_type, course.is_emergency
            share = course.share + share * (key in found)
            found.setdefault(key, {"first_course": self._next(Course)})["end_course"] = self._next(Course) + 1
            self._add(
                Course,
                share=share,
                season=season,
                type=types[course.sub_type],
                first_stage=self._next(Stage),
                last=len(course.stages) - 1,
                before=course.before,
                theatre=course.theatre,
                offset=offset,
                patience=demand.emergency_wait if course.is_emergency else demand.planned_wait,
                is_emergency=course.is_emergency,
                asks_icu=course.asks_icu,
            )
            for stage in course.stages:
                first_part, by_day = self._next(Part), tuple(next(tried))
                for mean, sd, source in (each for each in stage.varying if each[0] and each[1]):
                    self._add(Part, mean=mean, sigma=math.sqrt(math.log1p((sd / mean) ** 2)), source=source)
                self._add(
                    Stage,
                    fixed=stage.fixed + sum(mean for mean, sd, _ in stage.varying if not sd),
                    first_part=first_part,
                    end_part=self._next(Part),
                    first_choice=self._first_choice(demand, by_day, bool(course.is_emergency)),
                    days=len(by_day),
                )
        return found

    def _first_choice(self, demand: Demand, by_day: tuple[Tried, ...], is_emergency: bool) -> int:
        """A wait for wards that never have a bed would never end, so it counts toward the stay."""
        if (key := (by_day, is_emergency)) not in self._choices:
            self._choices[key] = self._next(Choice)
            for own, others in by_day:
                # With their own wards among them, most patients' hosts are the same, and share one queue.
                allowed = {*own, *others} if others else ()
                hosts = tuple(dict.fromkeys(h for ward in own for h in demand.hosts[ward] if h in allowed))
                if hosts:
                    self._host_queues.setdefault(hosts, self._unit_count + len(self._host_queues))
                names = ("first_own", "end_own", "first_host", "end_host")
                self._add(
                    Choice,
                    **dict(zip(names, (*self._span_of(own), *self._span_of(hosts)), strict=True)),
                    host_queue=self._host_queues.get(hosts, 0),
                    waiting_counts=demand.waiting_counts[own[0]]
                    or not any(self._has_beds[is_emergency][w] for w in own),
                )
        return self._choices[key]

    def _span_of(self, wards: tuple[int, ...]) -> tuple[int, int]:
        if wards not in self._spans:
            self._spans[wards] = len(self._wards), len(self._wards) + len(wards)
            self._wards += wards
        return self._spans[wards]

    def _queues_of_units(self, demand: Demand) -> list[int]:
        queues, found = [[at] for at in range(self._unit_count)], list[int]()
        for hosts, queue in self._host_queues.items():
            for ward in hosts:
                queues[ward].append(queue)
        for at, (own, hours) in enumerate(zip(queues, demand.open_hours, strict=True)):
            spans = {"first_queue": len(found), "end_queue": len(found) + len(own)}
            self._add(Unit, beds=_AMPLE * (at == NO_WARD), is_open=True, hours_a_week=hours, **spans)
            found += own
        return found


_FIXED: dict[str, type[Row]] = {
    "seasons": Season,
    "lists": TheatreList,
    "streams": Stream,
    "courses": Course,
    "stages": Stage,
    "parts": Part,
    "choices": Choice,
    "beds": Beds,
}


def _moments(demand: Demand) -> list[dict[str, Any]]:
    """A count at the hour of an arrival finds that patient in bed."""
    found = [(float(day * DAY), MIDNIGHT, 0) for day in range(7)]
    found += [((day * DAY + demand.census_hour) % WEEK + 1.5 * INSTANT, CENSUS, 0) for day in range(7)]
    found += [
        (hours, CLOSING, at) for at, hours in enumerate(demand.open_hours) if at > ICU and 0 < hours < WEEK
    ]
    return [{"hour": hour, "what": what, "unit": unit} for hour, what, unit in sorted(found)]
