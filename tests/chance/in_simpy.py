"""The simulation's rules, written plainly in SimPy from the scenario alone: an oracle and a baseline."""

import math
from bisect import bisect
from collections import Counter, deque
from dataclasses import dataclass, field
from itertools import accumulate
from random import Random

import simpy

ICU, OPTIONS = "ICU", "Ward"
# Of things that happen together: beds are left, operations start, patients come, and others give up.
MOMENT = 1e-8


@dataclass
class Stop:
    """In the ICU, the OPTIONS, a ward by name, or with None in no bed."""

    place: str | None
    hours: float
    mean: float


@dataclass
class Person:
    """With `needs_icu`, the second stop is there, or there is no treatment. The first ends in `theatre`."""

    arrival: float
    sub: object
    is_emergency: bool
    rank: tuple
    stops: list
    needs_icu: bool
    theatre: float
    offset: float | None = None
    outcome: str = ""
    wait: float = 0.0
    discharge: float = math.nan
    beds: list = field(default_factory=list)


@dataclass(eq=False)
class Request:
    """For a bed in their `own` wards or, as an outlier, in the `others`. They lie in `held` meanwhile."""

    priority: tuple
    own: list
    others: list
    held: str | None
    given: simpy.Event
    is_overdue: bool = False

    def takes(self, place):
        return place in self.own or place in self.others


def week_of(days, hours):
    """The share of a week's that has gone by at the end of each hour, times 168."""
    weights = [day * hour for day in days or [1] * 7 for hour in hours or [1] * 24]
    return [168 * each / sum(weights) for each in accumulate(weights, initial=0)]


def weighted(ends, time):
    rest = time % 168
    hour = min(bisect(ends, rest), 168) - 1
    return time - rest + hour + (rest - ends[hour]) / (ends[hour + 1] - ends[hour])


class SimPyHospital:
    """It counts those who arrive in the first `weeks` from hour 0.

    A ward's `free` beds are below 0 by as many as it has escalation beds open.
    """

    def __init__(self, scenario, warm_up_weeks, weeks):
        self.scenario, self.weeks, self.start = scenario, weeks, -168 * warm_up_weeks
        self.env = simpy.Environment(self.start)
        self.beds = {ward.name: ward.beds for ward in scenario.wards} | {ICU: scenario.icu_beds}
        self.free, self.changed = dict(self.beds), dict.fromkeys(self.beds, 0)
        self.escalation = {ward.name: ward.escalation_beds or 0 for ward in scenario.wards} | {ICU: 0}
        self.starts_on_arrival = {ward.name for ward in scenario.wards if ward.waiting_counts is False}
        self.hours, self.escalated_hours, self.escalated_days = Counter(), Counter(), set()
        self.circles = Counter()
        self.closed, self.waiting, self.counts = set(), [], Counter()
        self.outlier_wards = sorted(ward.name for ward in scenario.wards if ward.outliers)
        self.groups = {ward.name: ward.group for ward in scenario.wards}
        self.discharges = None
        if scenario.discharge_days or scenario.discharge_hours:
            self.discharges = week_of(scenario.discharge_days, scenario.discharge_hours)
            self.offset = -sum(weighted(self.discharges, n / 4) - n / 4 for n in range(4 * 168)) / (4 * 168)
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
            for request in [each for each in self.waiting if each.held]:
                self.swap(request)

    def occupy(self, place, more):
        since, until = self.changed[place], min(self.env.now, 168 * self.weeks)
        if until > since:
            self.hours[place] += (self.beds[place] - self.free[place]) * (until - since)
            self.changed[place] = until
            if self.free[place] < 0:
                self.escalated_hours[place] -= self.free[place] * (until - since)
                self.escalated_days.update(range(int(since // 24), math.ceil(until / 24)))
        self.free[place] -= more
        if self.free[place] < 0 <= self.env.now < 168 * self.weeks:  # if only for a stay that ends at once
            self.escalated_days.add(int(self.env.now // 24))

    def has_bed(self, place):
        return self.free[place] > 0 and place not in self.closed

    def can_escalate(self, place):
        return self.free[place] + self.escalation[place] > 0 and place not in self.closed

    def hand_out(self, place):
        while self.waiting and self.can_escalate(place):
            may = [e for e in self.waiting if e.takes(place) and (e.is_overdue or self.has_bed(place))]
            if not may:
                return
            self.give(min(may, key=lambda each: each.priority), place)

    def give(self, request, place):
        self.waiting.remove(request)
        self.occupy(place, 1)
        request.given.succeed(place)
        self.release(request.held)

    def release(self, place):
        if place is not None:
            self.occupy(place, -1)
            self.hand_out(place)

    def swap(self, request):
        """In the shortest circle. A ward's own patients get its bed before outliers, each as they asked."""
        if not self.starts_on_arrival or request not in self.waiting:
            return
        chains, seen = deque([[request]]), {request.held}
        while chains:
            chain = chains.popleft()  # each of them would take the bed of the one before
            if (place := chain[-1].held) in self.closed:
                continue
            if request.takes(place):
                for mover, before in zip(chain, [chain[-1], *chain[:-1]], strict=True):
                    self.waiting.remove(mover)
                    mover.given.succeed(before.held)
                self.circles[len(chain)] += 1
                return
            takers = (each for each in self.waiting if each.held and each.takes(place))
            for each in sorted(takers, key=lambda each: place not in each.own):
                if each.held not in seen:
                    seen.add(each.held)
                    chains.append([*chain, each])

    def wards_of(self, person, at):
        """Their own, and those for outliers, without any that would close before the mean time is over."""
        stop, others = person.stops[at], []
        own = person.sub.wards if stop.place == OPTIONS else [stop.place]
        if person.is_emergency and stop.place == OPTIONS:
            groups = dict.fromkeys(self.groups[ward] for ward in own)
            others = [
                w for group in groups for w in self.outlier_wards if w not in own and self.groups[w] == group
            ]
        if not self.closes:
            return own, others
        came = person.arrival // 24 * 24 + 12 if person.is_emergency else round(person.arrival, 3)
        start = (came + sum(each.mean for each in person.stops[:at])) % 168

        def open_at(hour, wards):
            return [ward for ward in wards if hour <= self.closes.get(ward, math.inf)]

        return open_at(start + stop.mean, own) or open_at(start, own) or own, open_at(
            start + stop.mean, others
        )

    def bed_now(self, own, others=(), held=None):
        for place in own:
            if place == held or self.has_bed(place):
                return place
        return held if held in others else max(filter(self.has_bed, others), key=self.free.get, default=None)

    def bed(self, person, own, others, priority, patience, held=None):
        """They give up the bed that they `held` if they get another."""
        env, after = self.env, self.scenario.options.escalate_after_hours
        if place := self.bed_now(own, others, held):
            if place != held:
                self.occupy(place, 1)
                self.release(held)
            return place
        may_escalate = person.is_emergency and after <= patience and any(self.escalation.values())
        if not (patience or may_escalate):
            return None
        request, deadline = Request(priority, own, others, held, env.event()), env.now + patience
        self.waiting.append(request)
        if held:
            self.swap(request)
        if may_escalate:
            yield request.given | env.timeout(after)
            request.is_overdue = True
            if not request.given.triggered and (
                place := next(filter(self.can_escalate, [*own, *others]), None)
            ):
                self.give(request, place)
        if not request.given.triggered:
            yield request.given | env.timeout(max(0, deadline - env.now) + 50 * MOMENT)
        if request.given.triggered:
            return request.given.value
        self.waiting.remove(request)
        return None

    def wait_counts(self, person, own):
        """A wait for wards that can never have a bed for them would never end, so that one does count."""
        ever = (
            (self.beds[ward] or (person.is_emergency and self.escalation[ward]))
            and self.closes.get(ward) != 0
            for ward in own
        )
        return own[0] not in self.starts_on_arrival or not any(ever)

    def end_of(self, person, at):
        now, hours = self.env.now, person.stops[at].hours
        if at < len(person.stops) - 1:
            return now + hours
        person.discharge = now + hours
        if self.discharges and sum(stop.hours for stop in person.stops) >= 12:
            offset = self.offset if person.offset is None else person.offset
            person.discharge = max(now, weighted(self.discharges, now + hours + offset))
        return person.discharge

    def stay(self, person):
        env, options, held, at = self.env, self.scenario.options, None, 0
        patience = options.emergency_wait_hours if person.is_emergency else options.planned_wait_hours
        if person.stops[0].place:
            own, others = self.wards_of(person, 0)
            held = yield from self.bed(
                person, own, others, (1 if person.is_emergency else 2, person.rank), patience
            )
            person.wait = env.now - person.arrival
            self.count(person, "over_4_hours", held is None or person.wait > 4)
            if held is None:
                return self.end(person, "no ward bed")
            person.beds.append(held)
            self.count(person, "outliers", is_outlier := held not in own)
        else:
            is_outlier = False
        if person.needs_icu:
            if not (yield from self.reach_icu(person, held, patience)):
                return self.end(person, "no icu bed")
            held, at = ICU, 1
            person.beds.append(ICU)
        self.end(person, "treated")
        yield env.timeout(self.end_of(person, at) - env.now)
        for later in range(at + 1, len(person.stops)):
            ready, (own, others) = env.now, self.wards_of(person, later)
            has_begun = self.wait_counts(person, own) or self.bed_now(own, others, held)
            end = self.end_of(person, later) if has_begun else math.inf
            if end <= ready:
                break
            found = yield from self.bed(person, own, others, (0, (ready,)), end - ready, held)
            end = end if has_begun else self.end_of(person, later)
            person.beds += [found] * bool(found)
            if 0 <= ready < 168 * self.weeks and env.now > ready:
                self.counts["icu_blocked" if held == ICU else "ward_blocked"] += 1
                self.counts[f"hours blocked in {held}"] += env.now - ready
            self.count(person, "outliers", found not in (None, *own) and not is_outlier)
            is_outlier, held = is_outlier or found not in (None, *own), found or held
            yield env.timeout(max(0.0, end - env.now))
        return self.release(held)

    def reach_icu(self, person, ward, patience):
        env, before = self.env, person.stops[0].hours - person.theatre
        if before > MOMENT:
            yield env.timeout(before + (0 if person.is_emergency else MOMENT * (person.rank[-1] % 1)))
        if not person.is_emergency and (yield from self.bed(person, [ICU], [], None, 0)) is None:
            return self.release(ward)
        yield env.timeout(person.theatre)
        self.release(ward)
        if not person.is_emergency:
            return True
        for _ in range(3):  # whoever takes that bed may be leaving the ICU
            yield env.timeout(0)
        asked = env.now
        found = yield from self.bed(person, [ICU], [], (1, (asked,)), patience)
        person.wait += env.now - asked
        return found

    def count(self, person, what, happens=True):
        if happens and 0 <= person.arrival < 168 * self.weeks:
            self.counts[what if person.is_emergency or what.startswith("planned") else "other"] += 1

    def end(self, person, outcome):
        person.outcome = outcome
        who, lost = ("emergencies", "turned_away") if person.is_emergency else ("planned", "cancelled")
        self.count(person, f"{who}_{'treated' if outcome == 'treated' else lost}")
        self.count(person, f"{who}_waited", person.wait > 1e-6)

    def replay(self, people):
        def arrive():
            for person in people:
                time = person.arrival + MOMENT * (0 if round(person.arrival % 24, 6) != 8 else 2)
                if time > self.env.now + MOMENT / 100:
                    yield self.env.timeout(time - self.env.now)
                self.env.process(self.stay(person))

        self.env.process(arrive())
        self.run_for(self.weeks + 20)

    def run_for(self, weeks):
        self.env.run(168 * weeks)
        for place in self.free:
            self.occupy(place, 0)

    def draw(self, planned, seed):
        """`planned` has a week's patients for each sub type, by type. Returns a week's counts."""
        self.random = Random(seed)
        self.env.process(self.days(planned))
        self.run_for(self.weeks + 1)
        return Counter({key: count / self.weeks for key, count in self.counts.items()})

    def days(self, planned):
        scenario, random = self.scenario, self.random
        unplanned = [sub for each in scenario.types for sub in each.sub_types if sub.emergencies]
        rates, weekend = [sub.emergencies for sub in unplanned], scenario.weekend_emergencies or 100
        arrivals = week_of(scenario.arrival_days or [100] * 5 + [weekend] * 2, scenario.arrival_hours)
        variance, pressure = ((scenario.emergency_variation or 0) / 100) ** 2, 1
        # A week ahead, as some come in before the day of their operation.
        for day in range(self.start // 24 + 7, 7 * self.weeks + 14):
            for each, counts in zip(scenario.types, planned, strict=True):
                sessions = each.timetable or [1] * int(scenario.days) + [0] * int(7 - scenario.days)
                wanted = sum(counts) * sessions[day % len(sessions)] / sum(sessions) * len(sessions) / 7
                number = int(wanted) + (random.random() < wanted % 1)
                for sub in random.choices(each.sub_types, counts, k=number) if number else ():
                    rank = (day, -(each.weight or 1), random.random())
                    self.env.process(self.come(24 * day + 8, sub, False, rank))
            if day % 7 == 0:
                pressure, even = random.gammavariate(1 / variance, variance) if variance else 1, 0
                while rates and (even := even + random.expovariate(pressure * sum(rates) / 168)) < 168:
                    time = 24 * day + weighted(arrivals, even)
                    self.env.process(self.come(time, random.choices(unplanned, rates)[0], True, (time,)))
            yield self.env.timeout(24)

    def steps_of(self, sub):
        """As area, mean and spread."""

        def usual(hours):
            return hours / 4 if hours < 12 else hours

        if sub.pathways:
            [way] = self.random.choices(sub.pathways, [each.weight for each in sub.pathways])
            return [
                (area, n, (n if area == ICU else usual(n)) if sd is None else sd)
                for _, area, n, sd in way.steps
            ]
        share, before = (sub.icu_percent or 100) / 100, sub.before_hours or 0
        icu = sub.icu_hours / share * (self.random.random() < share)
        steps = [
            (OPTIONS, before, 0),
            ("Theatre", sub.theatre_hours, 0),
            (ICU, icu, icu if sub.icu_sd is None else sub.icu_sd),
            (OPTIONS, sub.ward_hours - before, usual(sub.ward_hours) if sub.ward_sd is None else sub.ward_sd),
        ]
        return [step for step in steps if step[1] or step[0] == "Theatre"]

    def come(self, time, sub, is_emergency, rank):
        steps, stops = self.steps_of(sub), []
        areas = [area for area, *_ in steps]
        operation = areas.index("Theatre") if "Theatre" in areas else 0
        for at, (area, mean, sd) in enumerate(steps):
            is_fixed = area == "Theatre" or (at < operation and not is_emergency)
            if area == "Theatre":
                near = [*areas[:at][-1:], *areas[at:], *areas[:at][::-1], OPTIONS]
                area = next(each for each in near if each not in ("Theatre", ICU)) if mean else None
            hours = mean if is_fixed else self.length(mean, sd)
            if stops and area in (stops[-1].place, None):
                stops[-1].hours, stops[-1].mean = stops[-1].hours + hours, stops[-1].mean + mean
            elif area:
                stops.append(Stop(area, hours, mean))
        stops = [Stop(None, 0, 0), *stops] if stops[0].place == ICU else stops
        last = areas.index(ICU) - 1 if ICU in areas else None
        needs_icu = (
            last is not None
            and stops[1].place == ICU
            and (last in (-1, operation) or "Theatre" not in areas[:last])
        )
        theatre = steps[operation][1] if "Theatre" in areas[: (last or 0) + 1] else 0
        # The more important come a moment sooner.
        early = (
            0 if is_emergency else sum(mean for _, mean, _ in steps[:operation]) - 1e-6 * (rank[1] + rank[2])
        )
        yield self.env.timeout(time - early - self.env.now)
        yield from self.stay(Person(self.env.now, sub, is_emergency, rank, stops, needs_icu, theatre))

    def length(self, mean, sd):
        variance = math.log(1 + sd**2 / mean**2)
        return self.random.lognormvariate(math.log(mean) - variance / 2, math.sqrt(variance))


def weekly_planned(plan):
    scenario = plan.scenario
    return [[plan.by_sub_type[at] / scenario.weeks for at in each] for each in scenario.profile_ranges]


def people_of(hospital, trial, patients):
    """Our own patients, with their drawn times, to be replayed."""
    names, people = [None, ICU, *(ward.name for ward in hospital.wards)], []
    for each in patients:
        route, stages = each.route, trial.demand.stays.courses[each.route.course].stages
        places = [OPTIONS if stage.is_in_options else names[stage.wards[0]] for stage in stages]
        stops = list(map(Stop, places, each.hours, [stage.mean for stage in stages]))
        sub, more = hospital.profiles[route.sub_type].sub_type, (route.asks_icu, route.theatre, route.offset)
        people.append(Person(each.arrival, sub, route.is_emergency, (each.rank,), stops, *more))
    return people
