"""The simulation's rules, written plainly in SimPy from the scenario alone: an oracle and a baseline."""

import math
from collections import Counter
from dataclasses import dataclass
from random import Random

import simpy

ICU = object()
# Of things that happen together: beds are left, operations start, patients come, and others give up.
MOMENT = 1e-8


@dataclass
class Person:
    arrival: float
    sub: object
    is_emergency: bool
    rank: tuple
    icu: float
    rest: float
    outcome: str = ""
    wait: float = 0.0
    discharge: float = math.nan


class SimPyHospital:
    """It counts those who arrive in the first `weeks` from hour 0."""

    def __init__(self, scenario, warm_up_weeks, weeks):
        self.scenario, self.weeks, self.start = scenario, weeks, -168 * warm_up_weeks
        self.env = simpy.Environment(self.start)
        self.free = {ward.name: ward.beds for ward in scenario.wards} | {ICU: scenario.icu_beds}
        self.closed, self.waiting, self.counts = set(), [], Counter()
        self.outlier_wards = sorted(ward.name for ward in scenario.wards if ward.outliers)
        self.closes = {
            ward.name: 24 * ward.open_days for ward in scenario.wards if ward.open_days is not None
        }
        for ward in scenario.wards:
            if ward.open_days is not None:
                self.env.process(self.opening_hours(ward))

    def opening_hours(self, ward):
        while True:
            yield self.env.timeout(24 * ward.open_days)
            self.closed.add(ward.name)
            yield self.env.timeout(168 - 24 * ward.open_days)
            self.closed.remove(ward.name)
            self.hand_out(ward.name)

    def hand_out(self, place):
        for request in sorted(self.waiting, key=lambda request: request[0]):
            if self.free[place] and place not in self.closed and place in request[1]:
                self.waiting.remove(request)
                self.free[place] -= 1
                request[2].succeed(place)

    def release(self, place):
        if place is not None:
            self.free[place] += 1
            self.hand_out(place)

    def wards_of(self, person):
        """Their own, and those for outliers, without any that would close before a mean stay is over."""
        sub, own = person.sub, person.sub.wards
        others = [ward for ward in self.outlier_wards if ward not in own] if person.is_emergency else []
        if not self.closes:
            return own, others
        start = (person.arrival // 24 * 24 + 12 if person.is_emergency else round(person.arrival, 3)) % 168
        end = start + sub.theatre_hours + sub.icu_hours + sub.ward_hours

        def open_at(hour, wards):
            return [ward for ward in wards if hour <= self.closes.get(ward, math.inf)]

        return open_at(end, own) or open_at(start, own) or own, open_at(end, others)

    def bed(self, places, priority, patience, others=()):
        if others:
            places = [*places, *sorted(others, key=lambda ward: -self.free[ward])]
        for place in places:
            if self.free[place] and place not in self.closed:
                self.free[place] -= 1
                return place
        if not patience:
            return None
        request = (priority, places, self.env.event())
        self.waiting.append(request)
        yield request[2] | self.env.timeout(patience + 50 * MOMENT)
        if request[2].triggered:
            return request[2].value
        self.waiting.remove(request)
        return None

    def stay(self, person):
        env, sub, options = self.env, person.sub, self.scenario.options
        wards, others = self.wards_of(person)
        patience = options.emergency_wait_hours if person.is_emergency else options.planned_wait_hours
        before, ward, used = sub.before_hours or 0, None, set()
        if before or sub.theatre_hours or not person.icu:
            ward = yield from self.bed(
                wards, (1 if person.is_emergency else 2, person.rank), patience, others
            )
            person.wait = env.now - person.arrival
            if ward is None:
                return self.end(person, "no ward bed", used)
            used.add(ward)
        if not person.icu:
            self.end(person, "treated", used)
            yield env.timeout(before + sub.theatre_hours + person.rest)
            person.discharge = env.now
            return self.release(ward)
        if before:
            yield env.timeout(before + (0 if person.is_emergency else MOMENT * (person.rank[-1] % 1)))
        if not person.is_emergency and (yield from self.bed([ICU], None, 0)) is None:
            self.release(ward)
            return self.end(person, "no icu bed", used)
        yield env.timeout(sub.theatre_hours)
        self.release(ward)
        if person.is_emergency:
            yield env.timeout(0)  # whoever takes that bed may be leaving the ICU
            yield env.timeout(0)
            yield env.timeout(0)
            asked = env.now
            found = yield from self.bed([ICU], (1, (asked,)), patience)
            person.wait += env.now - asked
            if found is None:
                return self.end(person, "no icu bed", used)
        yield env.timeout(person.icu)
        ready, person.discharge = env.now, env.now + person.rest
        ward = yield from self.bed(wards, (0, (ready,)), person.rest, others)
        self.release(ICU)
        if 0 <= ready < 168 * self.weeks and env.now > ready:
            self.counts["icu_blocked"] += 1
        self.end(person, "treated", used | {ward} - {None})
        yield env.timeout(max(0.0, person.discharge - env.now))
        return self.release(ward)

    def end(self, person, outcome, wards_used):
        person.outcome = outcome
        if 0 <= person.arrival < 168 * self.weeks:
            who, lost = ("emergencies", "turned_away") if person.is_emergency else ("planned", "cancelled")
            self.counts[f"{who}_{'treated' if outcome == 'treated' else lost}"] += 1
            self.counts[f"{who}_waited"] += person.wait > 1e-6
            self.counts["outliers"] += not wards_used.issubset(person.sub.wards)

    def replay(self, people):
        def arrive():
            for person in people:
                time = person.arrival + MOMENT * (0 if person.sub.before_hours else 2)
                if time > self.env.now + MOMENT / 100:
                    yield self.env.timeout(time - self.env.now)
                self.env.process(self.stay(person))

        self.env.process(arrive())
        self.env.run(168 * (self.weeks + 20))

    def draw(self, planned, seed):
        """`planned` has a week's patients for each sub type, by type. Returns a week's counts."""
        self.random = Random(seed)
        self.env.process(self.days(planned))
        self.env.run(168 * (self.weeks + 1))
        return Counter({key: count / self.weeks for key, count in self.counts.items()})

    def days(self, planned):
        scenario, random = self.scenario, self.random
        unplanned = [sub for each in scenario.types for sub in each.sub_types if sub.emergencies]
        rates, weekend = [sub.emergencies for sub in unplanned], (scenario.weekend_emergencies or 100) / 100
        variance, pressure = ((scenario.emergency_variation or 0) / 100) ** 2, 1
        # A week ahead, as some come in before the day of their operation.
        for day in range(self.start // 24 + 7, 7 * self.weeks + 14):
            for each, counts in zip(scenario.types, planned, strict=True):
                sessions = each.timetable or [1] * int(scenario.days) + [0] * int(7 - scenario.days)
                wanted = sum(counts) * sessions[day % len(sessions)] / sum(sessions) * len(sessions) / 7
                number = int(wanted) + (random.random() < wanted % 1)
                for sub in random.choices(each.sub_types, counts, k=number) if number else ():
                    rank = (day, -(each.weight or 1), random.random())
                    self.env.process(self.come(24 * day + 8 - (sub.before_hours or 0), sub, False, rank))
            if variance and day % 7 == 0:
                pressure = random.gammavariate(1 / variance, variance)
            rate, hour = pressure * sum(rates) * (1 if day % 7 < 5 else weekend) / (5 + 2 * weekend) / 24, 0
            while rate and (hour := hour + random.expovariate(rate)) < 24:
                time = 24 * day + hour
                self.env.process(self.come(time, random.choices(unplanned, rates)[0], True, (time,)))
            yield self.env.timeout(24)

    def come(self, time, sub, is_emergency, rank):
        share, icu = (sub.icu_percent or 100) / 100, 0
        if sub.icu_hours and self.random.random() < share:
            icu = self.length(
                sub.icu_hours / share, sub.icu_hours / share if sub.icu_sd is None else sub.icu_sd
            )
        usual = sub.ward_hours / 4 if sub.ward_hours < 12 else sub.ward_hours
        rest = self.length(
            sub.ward_hours - (sub.before_hours or 0), usual if sub.ward_sd is None else sub.ward_sd
        )
        # The more important come a moment sooner.
        yield self.env.timeout(time - self.env.now + (0 if is_emergency else 1e-6 * (rank[1] + rank[2])))
        yield from self.stay(Person(self.env.now, sub, is_emergency, rank, icu, rest))

    def length(self, mean, sd):
        variance = math.log(1 + sd**2 / mean**2)
        return self.random.lognormvariate(math.log(mean) - variance / 2, math.sqrt(variance))


def weekly_planned(plan):
    scenario = plan.scenario
    return [[plan.by_sub_type[at] / scenario.weeks for at in each] for each in scenario.profile_ranges]
