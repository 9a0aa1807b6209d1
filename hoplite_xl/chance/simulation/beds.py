"""The rules: who gets a bed, who waits, and who is cancelled or turned away.

Nothing can deadlock. Whoever waits holds no bed, or else the wait counts toward their stay and ends with it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import count

from ..demand import DAY, ICU, INSTANT, NO_WARD, WEEK, Demand, Tried
from ..rhythm import LEAST_MOVED
from .patients import (
    BLOCKED,
    CAME,
    COUNTS,
    HELD,
    NO_ICU_BED,
    NO_WARD_BED,
    OUTLIERS,
    OVER_4_HOURS,
    OVER_12_HOURS,
    TREATED,
    WAIT_HOURS,
    WAITED,
    WARD_CLOSED,
    Patient,
    Route,
    Wards,
)

# Its time, a serial number that settles ties, what to do, and to whom.
_Event = tuple[float, int, Callable[..., None], object]

_HOLDING_A_BED, _EMERGENCY, _PLANNED = range(3)
_CLOSED = 10**9
# A bed that is left at the very moment when it is wanted is there in time.
_JUST_AFTER = INSTANT / 2


class Beds:
    """Patients who arrive in the `weeks` from hour 0 are counted.

    `spells` has unit, start, end, unit, ... `holds` has those of them that were spent waiting for another
    bed, as unit, start, end, the unit wanted, ... Through a calendar, `by_week` has the troubles.
    """

    def __init__(self, demand: Demand, start: float, weeks: int, *, is_traced: bool = False) -> None:
        self._demand, self._hours, self._is_traced = demand, weeks * WEEK, is_traced
        self.counts = [[[0.0] * len(COUNTS) for _ in demand.type_names] for _ in range(2)]
        self.by_week: dict[tuple[int, bool, int], int] = defaultdict(int)
        self.lost_by_unit = [[0] * len(demand.beds) for _ in range(2)]
        self.spells: list[float] = []
        self.holds: list[float] = []
        self._beds = self._while_ever_open(demand.beds)
        self._free = [_CLOSED, *self._beds[1:]]
        self._queues: list[list[tuple[int, float, int, Patient]]] = [[] for _ in demand.beds]
        self._blocked: dict[Patient, float] = {}
        self._serial = count(1)
        # Only today's events are in the heap. One with all of a large hospital's would outgrow the cache.
        self._events: list[_Event] = [(start, 0, self._begin_day, round(start / DAY))]
        self._later: dict[float, list[_Event]] = defaultdict(list)
        self._midnight = start
        self.routes = self._routes()
        for ward in range(ICU + 1, len(demand.beds)):
            if 0 < demand.open_hours[ward] < WEEK:
                self._at(start + demand.open_hours[ward], self._close, ward)
        for season in demand.seasons[1:]:
            self._at(season.first_week * WEEK, self._change_beds, self._while_ever_open(season.beds))

    def _while_ever_open(self, beds: list[int]) -> list[int]:
        return [each if hours else 0 for each, hours in zip(beds, self._demand.open_hours, strict=True)]

    def _routes(self) -> list[Route]:
        """For each course, on each weekday."""
        demand, found, tried = self._demand, [], iter(self._demand.tried)
        offsets = demand.offsets.tolist() if demand.discharges else [None] * len(demand.offsets)
        types = demand.type_of[demand.stays.sub_type].tolist()

        # Equal values are one object, which keeps thousands of routes within the cache.
        @cache
        def stages_of(day: tuple[Tried, ...]) -> tuple[Wards, ...]:
            return tuple(Wards(own, hosts, (*own, *hosts)) for own, hosts in day)

        for at, course in enumerate(demand.stays.courses):
            by_stage, is_emergency = [next(tried) for _ in course.stages], course.is_emergency
            days = max(map(len, by_stage))
            for day in range(days):
                stages = stages_of(tuple([each[day % len(each)] for each in by_stage]))
                route = Route(
                    at,
                    course.sub_type,
                    is_emergency,
                    stages[0].own,
                    stages,
                    len(stages) - 1,
                    course.before,
                    course.theatre,
                    course.asks_icu,
                    offsets[at],
                    demand.emergency_wait if is_emergency else demand.planned_wait,
                    self.counts[is_emergency][types[at]],
                )
                found += [route] * (7 // days)
        return found

    def serve(self, patients: Iterable[Patient], until: float) -> None:
        """They come in order of arrival, all before `until`."""
        events, free, spells, leave = self._events, self._free, self.spells, self._leave
        is_traced = self._is_traced
        for patient in patients:
            now, route = patient.arrival, patient.route
            while events[0][0] <= now + INSTANT:
                time, _, action, subject = heappop(events)
                action(subject, time)
            if counts := 0 <= now < self._hours:
                route.counts[CAME] += 1
            for ward in route.own_wards:
                if free[ward] <= 0:
                    continue
                if route.last or route.offset is not None or is_traced:
                    self._admit(patient, ward, now)
                    break
                # Most patients have one stay in a bed of their own, and need none of `_admit`'s other cases.
                self._at(end := now + patient.drawn[patient.first], leave, ward)
                route.counts[TREATED] += counts
                free[ward] -= 1
                spells += ward, now, end
                break
            else:
                if (hosts := route.stages[0].hosts) and (ward := self._emptiest(hosts)):
                    self._admit(patient, ward, now)
                elif self._begin_wait(patient, now, self._give_up_on_ward):
                    self._queue(patient, _EMERGENCY if route.is_emergency else _PLANNED, patient.rank)
        while events[0][0] < until:
            time, _, action, subject = heappop(events)
            action(subject, time)
        # Those who have stopped waiting may never reach the front of a long queue.
        for queue in self._queues:
            queue[:] = [each for each in queue if each[2] == each[3].ticket]
            heapify(queue)

    def _emptiest(self, wards: tuple[int, ...]) -> int:
        """The one with most free beds, or NO_WARD if none has any."""
        ward = max(wards, key=self._free.__getitem__) if wards else NO_WARD
        return ward if self._free[ward] > 0 else NO_WARD

    def finish(self, now: float) -> None:
        """One who is still in a bed on the way to the ICU counts as treated."""
        for patient in list(self._blocked):
            self._unblock(patient, now)
        for *_, subject in (event for day in (self._events, *self._later.values()) for event in day):
            if isinstance(subject, Patient) and subject.fate == CAME and subject.admission < now:
                self._settle(subject, TREATED)

    def _at(self, time: float, action: Callable[..., None], subject: object) -> None:
        if time < self._midnight:
            heappush(self._events, (time, next(self._serial), action, subject))
        else:
            self._later[time // DAY].append((time, next(self._serial), action, subject))

    def _begin_day(self, day: int, now: float) -> None:
        self._midnight = now + DAY
        self._events += [*self._later.pop(day, ()), (self._midnight, 0, self._begin_day, day + 1)]
        heapify(self._events)

    def _admit(self, patient: Patient, ward: int, now: float) -> None:
        route, end = patient.route, now + patient.drawn[patient.first]
        patient.admission = now
        if not route.last:
            patient.discharge = end = end if route.offset is None else self._leaves(patient, now, end)
            self._at(end, self._leave, ward)
            self._settle(patient, TREATED)
        elif not route.asks_icu:
            self._at(end, self._move_on, patient)
            self._settle(patient, TREATED)
        elif route.is_emergency:
            self._at(end, self._leave_theatre, patient)
        elif route.before:
            # Operations that start together ask for the ICU in the order of the day's ranks.
            end += _JUST_AFTER * (1 + patient.rank % 1) / 2 - route.theatre
            self._at(end, self._operate, patient)
        elif self._promise_icu_bed(patient):
            self._at(end, self._leave_theatre, patient)
        else:
            return
        self._take(patient, ward, now, end, route.own_wards)

    def _leaves(self, patient: Patient, now: float, end: float) -> float:
        """When the last stage, which begins now, ends in the rhythm of discharges."""
        rhythm, route, first = self._demand.discharges, patient.route, patient.first
        if not rhythm or route.offset is None:
            return end
        if end - now < LEAST_MOVED and sum(patient.drawn[first : first + route.last + 1]) < LEAST_MOVED:
            return end
        return max(now, rhythm.one_weighted(end + route.offset))

    def _take(self, patient: Patient, ward: int, now: float, end: float, own: tuple[int, ...]) -> None:
        self._free[ward] -= 1
        patient.bed = ward
        self.spells += ward, now, end
        if self._is_traced:
            patient.moves += ((ward, now),)
        if ward not in own and not patient.is_outlier:
            patient.is_outlier = True
            self._count(patient, OUTLIERS, now)

    def _count(self, patient: Patient, what: int, time: float) -> None:
        if 0 <= time < self._hours:
            patient.route.counts[what] += 1
            if self._demand.seasons:
                self.by_week[int(time // WEEK), patient.route.is_emergency, what] += 1

    def _promise_icu_bed(self, patient: Patient) -> bool:
        """A planned operation starts only with an ICU bed kept for it."""
        if self._free[ICU] <= 0:
            self._settle(patient, NO_ICU_BED)
            return False
        self._free[ICU] -= 1
        return True

    def _operate(self, patient: Patient, now: float) -> None:
        if not self._promise_icu_bed(patient):
            return self._leave(patient.bed, now)
        self._at(end := now + patient.route.theatre - _JUST_AFTER, self._leave_theatre, patient)
        self.spells += patient.bed, now, end
        return None

    def _leave_theatre(self, patient: Patient, now: float) -> None:
        self._leave(patient.bed, now)
        patient.stage = 1
        if not patient.route.is_emergency:
            self._free[ICU] += 1  # the one that was kept
            self._enter_icu(patient, now)
        elif self._free[ICU] > 0:
            self._enter_icu(patient, now)
        elif self._begin_wait(patient, now, self._give_up_on_icu):
            self._queue(patient, _EMERGENCY, now)

    def _enter_icu(self, patient: Patient, now: float) -> None:
        self._take(patient, ICU, now, self._begin_stage(patient, now), patient.route.stages[1].own)
        self._settle(patient, TREATED)

    def _begin_stage(self, patient: Patient, now: float) -> float:
        """Its time runs from now, in whichever bed. Returns its end."""
        end = now + patient.drawn[patient.first + patient.stage]
        if patient.stage == patient.route.last:
            patient.discharge = end = self._leaves(patient, now, end)
        self._at(end, self._move_on, patient)
        return end

    def _move_on(self, patient: Patient, now: float) -> None:
        """A stage's time is over, even if the patient never reached its ward."""
        if patient.ticket:
            self._unblock(patient, now)
        route, held, free = patient.route, patient.bed, self._free
        if patient.stage == route.last:
            return self._leave(held, now)
        patient.stage += 1
        end, (own, hosts, _) = self._begin_stage(patient, now), route.stages[patient.stage]
        if end <= now:  # the rhythm of discharges has left no time for it
            return None
        for ward in own:
            if ward == held or free[ward] > 0:
                break
        else:
            if not (ward := held if held in hosts else self._emptiest(hosts)):
                return self._block(patient, now, end)
        self._take(patient, ward, now, end, own)
        return self._leave(held, now)

    def _block(self, patient: Patient, now: float, end: float) -> None:
        self._count(patient, BLOCKED if patient.bed == ICU else HELD, now)
        patient.ticket, patient.waiting_since, self._blocked[patient] = next(self._serial), now, end
        self._queue(patient, _HOLDING_A_BED, now)

    def _unblock(self, patient: Patient, now: float) -> float:
        """Returns the end of the stage."""
        self.spells += (spell := (patient.bed, patient.waiting_since, now))
        self.holds += *spell, patient.route.stages[patient.stage].own[0]
        patient.ticket = 0
        return self._blocked.pop(patient)

    def _leave(self, ward: int, now: float) -> None:
        self._free[ward] += 1
        if self._queues[ward]:
            self._offer(ward, now)

    def _offer(self, ward: int, now: float) -> None:
        """A patient who moves frees a bed in turn, and that one is offered first."""
        wards, free = [ward], self._free
        while wards:
            if not ((queue := self._queues[ward := wards[-1]]) and free[ward] > 0):
                wards.pop()
                continue
            priority, _, ticket, patient = heappop(queue)
            if ticket != patient.ticket:
                continue
            if priority == _HOLDING_A_BED:
                wards.append(patient.bed)
                free[patient.bed] += 1
                end = self._unblock(patient, now)
                self._take(patient, ward, now, end, patient.route.stages[patient.stage].own)
                continue
            self._end_wait(patient, now)
            if patient.stage:
                self._enter_icu(patient, now)
            else:
                self._admit(patient, ward, now)

    def _queue(self, patient: Patient, priority: int, rank: float) -> None:
        entry = priority, rank, patient.ticket, patient
        for ward in patient.route.stages[patient.stage].all:
            heappush(self._queues[ward], entry)

    def _begin_wait(self, patient: Patient, now: float, give_up: Callable[[Patient, float], None]) -> bool:
        patient.ticket, patient.waiting_since = next(self._serial), now
        if patient.route.patience:
            self._at(now + patient.route.patience + _JUST_AFTER, give_up, patient)
        else:
            give_up(patient, now)
        return bool(patient.ticket)

    def _end_wait(self, patient: Patient, now: float) -> None:
        patient.ticket = 0
        patient.waited += now - patient.waiting_since

    def _give_up_on_ward(self, patient: Patient, now: float) -> None:
        if patient.ticket and math.isnan(patient.admission):
            self._end_wait(patient, now)
            for ward in patient.route.own_wards:
                if self._beds[ward] and patient.arrival % WEEK < self._demand.open_hours[ward]:
                    return self._settle(patient, NO_WARD_BED)
            self._settle(patient, WARD_CLOSED)
        return None

    def _give_up_on_icu(self, patient: Patient, now: float) -> None:
        if patient.ticket and patient.fate == CAME:
            self._end_wait(patient, now)
            self._settle(patient, NO_ICU_BED)

    def _settle(self, patient: Patient, fate: int) -> None:
        patient.fate = fate
        if not 0 <= patient.arrival < self._hours:
            return
        if fate == TREATED and not patient.waited:
            patient.route.counts[TREATED] += 1
        else:
            self._count_trouble(patient, patient.route)

    def _count_trouble(self, patient: Patient, route: Route) -> None:
        fate, arrival = patient.fate, patient.arrival
        self._count(patient, fate, arrival)
        if patient.waited > INSTANT:
            route.counts[WAITED] += 1
            route.counts[WAIT_HOURS] += patient.waited
        if fate != TREATED:
            self.lost_by_unit[route.is_emergency][ICU if fate == NO_ICU_BED else route.own_wards[0]] += 1
        if not route.is_emergency:
            return
        # For the first bed. One who never had any waited longer than any limit.
        wait = patient.waited if route.own_wards[0] == NO_WARD else patient.admission - arrival
        if fate != TREATED and patient.bed == NO_WARD:
            wait = math.inf
        if wait > 4 + INSTANT:
            self._count(patient, OVER_4_HOURS, arrival)
        if wait > 12 + INSTANT:
            self._count(patient, OVER_12_HOURS, arrival)

    def _close(self, ward: int, now: float) -> None:
        """It takes nobody new. Those who are in it stay."""
        self._free[ward] -= _CLOSED
        self._at(round((now - self._demand.open_hours[ward]) / WEEK + 1) * WEEK, self._open, ward)

    def _open(self, ward: int, now: float) -> None:
        self._free[ward] += _CLOSED
        self._at(now + self._demand.open_hours[ward], self._close, ward)
        self._offer(ward, now)

    def _change_beds(self, beds: list[int], now: float) -> None:
        """A bed that the calendar takes away goes when its patient does."""
        for ward, (was, has) in enumerate(zip(self._beds, beds, strict=True)):
            self._free[ward] += has - was
        self._beds = beds
        for ward in range(ICU, len(beds)):
            self._offer(ward, now)
