"""The rules: who gets a bed, who waits, and who is cancelled or turned away.

Nothing can deadlock. Whoever waits holds no bed, except in the ICU, and there the wait ends with the stay.
"""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import count, product

from ..demand import DAY, ICU, INSTANT, NO_WARD, WEEK, Demand, Tried

# What is counted for each type's planned patients, and for its emergencies.
COUNTS = CAME, TREATED, NO_WARD_BED, WARD_CLOSED, NO_ICU_BED, WAITED, WAIT_HOURS, OUTLIERS, BLOCKED = range(9)
# In spells, the column of no ward stands for a blocked ICU bed.
BLOCKED_BEDS = NO_WARD

# Its time, a serial number that settles ties, what to do, and to whom.
_Event = tuple[float, int, Callable[..., None], object]

_FROM_ICU, _EMERGENCY, _PLANNED = range(3)
_CLOSED = 10**9
# A bed that is left at the very moment when it is wanted is there in time.
_JUST_AFTER = INSTANT / 2


@dataclass(slots=True, eq=False)
class Route:
    """What the planned patients, or the emergencies, of a sub type share.

    `wards` are `own_wards` and `hosts`.
    """

    sub_type: int
    is_emergency: bool
    own_wards: tuple[int, ...]
    hosts: tuple[int, ...]
    wards: tuple[int, ...]
    before: float
    theatre: float
    patience: float
    counts: list[float]
    lost_by_unit: list[int]


@dataclass(slots=True, eq=False)
class Patient:
    """`fate` is CAME until it is TREATED or one of the three causes of loss."""

    arrival: float
    route: Route
    rank: float
    icu_hours: float
    rest_hours: float
    fate: int = CAME
    ticket: int = 0
    waiting_since: float = math.nan
    waited: float = 0.0
    is_outlier: bool = False
    ward: int = NO_WARD
    admission: float = math.nan
    icu_start: float = math.nan
    icu_end: float = math.nan
    later_ward: int = NO_WARD
    discharge: float = math.nan


class Beds:
    """Patients who arrive from hour 0 up to `hours` are counted. `spells` has unit, start, end, unit, ..."""

    def __init__(self, demand: Demand, start: float, hours: float) -> None:
        self._demand, self._hours = demand, hours
        self.counts = [[[0.0] * len(COUNTS) for _ in demand.type_names] for _ in range(2)]
        self.lost_by_unit = [[0] * len(demand.beds) for _ in range(2)]
        self.spells: list[float] = []
        self._free = [
            beds if hours else 0 for beds, hours in zip(demand.beds, demand.open_hours, strict=True)
        ]
        self._free[NO_WARD] = _CLOSED
        self._has_beds = [bool(each) for each in self._free]
        self._queues: list[list[tuple[int, float, int, Patient]]] = [[] for _ in demand.beds]
        self._for_icu: deque[tuple[int, Patient]] = deque()
        self._blocked: dict[Patient, None] = {}
        self._serial = count(1)
        # Only today's events are in the heap. One with all of a large hospital's would outgrow the cache.
        self._events: list[_Event] = [(start, 0, self._begin_day, round(start / DAY))]
        self._later: dict[float, list[_Event]] = defaultdict(list)
        self._midnight = start
        # Equal values are one object, which keeps thousands of routes within the cache.
        self._shared = cache(lambda value: value)
        # For each sub type, its planned patients' on each weekday, then its emergencies'.
        self.routes: list[Route] = []
        for at, is_emergency in product(range(len(demand.mix)), (False, True)):
            by_day = demand.wards_by_day(at, is_emergency)
            routes = {tried: self._route(at, is_emergency, tried) for tried in set(by_day)}
            self.routes += map(routes.__getitem__, by_day)
        for ward in range(ICU + 1, len(demand.beds)):
            if 0 < demand.open_hours[ward] < WEEK:
                self._at(start + demand.open_hours[ward], self._close, ward)

    def _route(self, sub_type: int, is_emergency: bool, tried: Tried) -> Route:
        demand, (own, hosts) = self._demand, tried
        return Route(
            sub_type,
            is_emergency,
            self._shared(own),
            self._shared(hosts),
            self._shared((*own, *hosts)),
            self._shared(float(demand.stays.before[sub_type])),
            self._shared(float(demand.stays.theatre[sub_type])),
            demand.emergency_wait if is_emergency else demand.planned_wait,
            self.counts[is_emergency][demand.type_of[sub_type]],
            self.lost_by_unit[is_emergency],
        )

    def serve(self, patients: Iterable[Patient], until: float) -> None:
        """They come in order of arrival, all before `until`."""
        events, free = self._events, self._free
        for patient in patients:
            now, route = patient.arrival, patient.route
            while events[0][0] <= now + INSTANT:
                time, _, action, subject = heappop(events)
                action(subject, time)
            if 0 <= now < self._hours:
                route.counts[CAME] += 1
            starts_in_ward = route.theatre or route.before or (patient.rest_hours and not patient.icu_hours)
            for ward in route.own_wards if route.own_wards and starts_in_ward else (NO_WARD,):
                if free[ward] > 0:
                    self._admit(patient, ward, now)
                    break
            else:
                if ward := self._emptiest(route.hosts):
                    self._admit(patient, ward, now)
                else:
                    self._wait_for_ward(patient, now)
        while events[0][0] < until:
            time, _, action, subject = heappop(events)
            action(subject, time)
        # Those who have stopped waiting may never reach the front of a long queue.
        for queue in self._queues:
            queue[:] = [each for each in queue if each[2] == each[3].ticket]
            heapify(queue)
        self._for_icu = deque(each for each in self._for_icu if each[0] == each[1].ticket)

    def _emptiest(self, wards: tuple[int, ...]) -> int:
        """The one with most free beds, or NO_WARD if none has any."""
        ward = max(wards, key=self._free.__getitem__, default=NO_WARD)
        return ward if self._free[ward] > 0 else NO_WARD

    def finish(self, now: float) -> None:
        for patient in self._blocked:
            self.spells += BLOCKED_BEDS, patient.icu_end, now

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
        route = patient.route
        patient.ward, patient.admission = ward, now
        if not patient.icu_hours:
            patient.discharge = end = now + route.before + route.theatre + patient.rest_hours
            self._at(end, self._leave, ward)
            self._settle(patient, TREATED)
        elif route.is_emergency:
            self._at(end := now + route.before + route.theatre, self._leave_theatre, patient)
        elif route.before:
            # Operations that start together ask for the ICU in the order of the day's ranks.
            end = now + route.before + _JUST_AFTER * (1 + patient.rank % 1) / 2
            self._at(end, self._operate, patient)
        elif self._promise_icu_bed(patient):
            self._at(end := now + route.theatre, self._leave_theatre, patient)
        else:
            return
        self._take(patient, ward, now, end)

    def _take(self, patient: Patient, ward: int, now: float, end: float) -> None:
        self._free[ward] -= 1
        if ward != NO_WARD:
            self.spells += ward, now, end
            if ward not in patient.route.own_wards and not patient.is_outlier:
                patient.is_outlier = True
                patient.route.counts[OUTLIERS] += 0 <= now < self._hours

    def _promise_icu_bed(self, patient: Patient) -> bool:
        """A planned operation starts only with an ICU bed kept for it."""
        if self._free[ICU] <= 0:
            self._settle(patient, NO_ICU_BED)
            return False
        self._free[ICU] -= 1
        return True

    def _operate(self, patient: Patient, now: float) -> None:
        if not self._promise_icu_bed(patient):
            return self._leave(patient.ward, now)
        self._at(end := now + patient.route.theatre - _JUST_AFTER, self._leave_theatre, patient)
        if patient.ward != NO_WARD:
            self.spells += patient.ward, now, end
        return None

    def _leave_theatre(self, patient: Patient, now: float) -> None:
        self._leave(patient.ward, now)
        if not patient.route.is_emergency:
            self._enter_icu(patient, now)
        elif self._free[ICU] > 0:
            self._free[ICU] -= 1
            self._enter_icu(patient, now)
        elif self._begin_wait(patient, now, self._give_up_on_icu):
            self._for_icu.append((patient.ticket, patient))

    def _enter_icu(self, patient: Patient, now: float) -> None:
        patient.icu_start, patient.icu_end = now, now + patient.icu_hours
        patient.discharge = patient.icu_end + patient.rest_hours
        self.spells += ICU, now, patient.icu_end
        self._at(patient.icu_end, self._end_icu_time, patient)
        self._settle(patient, TREATED)

    def _end_icu_time(self, patient: Patient, now: float) -> None:
        if not patient.rest_hours:
            return self._leave_icu(now)
        for ward in patient.route.own_wards:
            if self._free[ward] > 0:
                return self._step_down(patient, ward, now)
        if ward := self._emptiest(patient.route.hosts):
            return self._step_down(patient, ward, now)
        patient.route.counts[BLOCKED] += 0 <= now < self._hours
        patient.ticket, self._blocked[patient] = next(self._serial), None
        self._queue(patient, _FROM_ICU, now)
        return self._at(patient.discharge, self._go_home_from_icu, patient)

    def _step_down(self, patient: Patient, ward: int, now: float) -> None:
        patient.later_ward = ward
        self._take(patient, ward, now, patient.discharge)
        self._at(patient.discharge, self._leave, ward)
        self._leave_icu(now)

    def _unblock(self, patient: Patient, now: float) -> None:
        self.spells += BLOCKED_BEDS, patient.icu_end, now
        patient.ticket, patient.icu_end = 0, now
        del self._blocked[patient]

    def _go_home_from_icu(self, patient: Patient, now: float) -> None:
        if patient.ticket:
            self._unblock(patient, now)
            self._leave_icu(now)

    def _leave_icu(self, now: float) -> None:
        while self._for_icu:
            ticket, patient = self._for_icu.popleft()
            if ticket == patient.ticket:
                self._end_wait(patient, now)
                return self._enter_icu(patient, now)
        self._free[ICU] += 1
        return None

    def _leave(self, ward: int, now: float) -> None:
        self._free[ward] += 1
        if self._queues[ward]:
            self._offer(ward, now)

    def _offer(self, ward: int, now: float) -> None:
        queue = self._queues[ward]
        while queue and self._free[ward] > 0:
            priority, _, ticket, patient = heappop(queue)
            if ticket != patient.ticket:
                continue
            if priority == _FROM_ICU:
                self._unblock(patient, now)
                self._step_down(patient, ward, now)
            else:
                self._end_wait(patient, now)
                self._admit(patient, ward, now)

    def _wait_for_ward(self, patient: Patient, now: float) -> None:
        if self._begin_wait(patient, now, self._give_up_on_ward):
            self._queue(patient, _EMERGENCY if patient.route.is_emergency else _PLANNED, patient.rank)

    def _queue(self, patient: Patient, priority: int, rank: float) -> None:
        for ward in patient.route.wards:
            heappush(self._queues[ward], (priority, rank, patient.ticket, patient))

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
            hour, open_hours = patient.arrival % WEEK, self._demand.open_hours
            is_open = any(
                self._has_beds[ward] and hour < open_hours[ward] for ward in patient.route.own_wards
            )
            self._settle(patient, NO_WARD_BED if is_open else WARD_CLOSED)

    def _give_up_on_icu(self, patient: Patient, now: float) -> None:
        if patient.ticket and patient.fate == CAME:
            self._end_wait(patient, now)
            self._settle(patient, NO_ICU_BED)

    def _settle(self, patient: Patient, fate: int) -> None:
        patient.fate, route = fate, patient.route
        if 0 <= patient.arrival < self._hours:
            route.counts[fate] += 1
            if patient.waited > INSTANT:
                route.counts[WAITED] += 1
                route.counts[WAIT_HOURS] += patient.waited
            if fate != TREATED:
                route.lost_by_unit[ICU if fate == NO_ICU_BED else route.wards[0]] += 1

    def _close(self, ward: int, now: float) -> None:
        """It takes nobody new. Those who are in it stay."""
        self._free[ward] -= _CLOSED
        self._at(round((now - self._demand.open_hours[ward]) / WEEK + 1) * WEEK, self._open, ward)

    def _open(self, ward: int, now: float) -> None:
        self._free[ward] += _CLOSED
        self._at(now + self._demand.open_hours[ward], self._close, ward)
        self._offer(ward, now)
