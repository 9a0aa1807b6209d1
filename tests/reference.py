"""The paper's models written out literally in SciPy, and searches by brute force.

It reads only a scenario's typed-in fields, and shares no code with the models that it checks.
Areas are "theatres", "icu", ("ward", name) and ("resource", name); `spaces` replaces their sizes.
"""

import math
from collections import defaultdict
from itertools import product

from scipy import sparse
from scipy.optimize import linprog


def spaces_of(hospital):
    wards = {("ward", ward.name): ward.beds for ward in hospital.wards}
    further = {("resource", each.name): each.spaces for each in hospital.resources}
    return {"theatres": hospital.theatres, "icu": hospital.icu_beds} | wards | further


def hours_of_a_space(hospital):
    """T in equation (9), less what an occupancy ceiling keeps free."""
    beds = hospital.occupancy or 100
    template = hospital.days * hospital.sessions_per_day * hospital.session_hours
    weekly = {
        "theatres": template * (hospital.theatre_occupancy or 100),
        "icu": 168 * (hospital.icu_occupancy or beds),
    }
    for ward in hospital.wards:
        days = 7 if ward.open_days is None else ward.open_days
        weekly["ward", ward.name] = 24 * days * (ward.occupancy or beds)
    for each in hospital.resources:
        weekly["resource", each.name] = each.hours_per_week * (each.occupancy or 100)
    return {area: hours * hospital.weeks / 100 for area, hours in weekly.items()}


def shares(parts):
    """A part without a mix has only emergencies, unless it is alone."""
    total = sum(part.mix or 0 for part in parts)
    return [(part.mix or 0) / total if total else float(len(parts) == 1) for part in parts]


def activities(sub, first_ward=False):
    """Each activity's hours, and the areas that it may take place in."""
    found = [(sub.theatre_hours, ["theatres"]), (sub.icu_hours, ["icu"])]
    if sub.wards:
        wards = sub.wards[:1] if first_ward else sub.wards
        found.append((sub.theatre_hours + sub.ward_hours, [("ward", name) for name in wards]))
    return found + [(use.hours, [("resource", use.resource)]) for use in sub.uses]


def hours_used(hospital, allocation):
    """Equations (4) to (7), for rows of (type, sub type, ward, patients)."""
    subs = {(each.name, sub.name): sub for each in hospital.types for sub in each.sub_types}
    used = dict.fromkeys(spaces_of(hospital), 0.0)
    for type_name, sub_name, ward, patients in allocation:
        for hours, areas in activities(subs[type_name, sub_name]):
            used[("ward", ward) if areas[0][0] == "ward" else areas[0]] += patients * hours
    return used


class Literal:
    """Equations (8) to (12), (15) and (17). The variables are "N", g, (g, p) and (g, p, k, area)."""

    def __init__(self, hospital, spaces=None):
        self.hospital = hospital
        self.spaces = spaces_of(hospital) | (spaces or {})
        self.hours = {area: self.spaces[area] * each for area, each in hours_of_a_space(hospital).items()}
        self.equalities, self.limits = [], []
        self.types = list(enumerate(hospital.types))
        self.subs = [((g, p), sub) for g, each in self.types for p, sub in enumerate(each.sub_types)]
        load = defaultdict(dict)
        for key, sub in self.subs:
            for k, (hours, areas) in enumerate(activities(sub, hospital.options.first_ward)):
                self.equalities.append(({key: -1} | {(*key, k, area): 1 for area in areas}, 0))
                for area in areas:
                    load[area][(*key, k, area)] = hours
            if sub.emergencies:
                self._serve(("emergency", *key), sub, load)
                self.limits += [] if sub.mix else [({key: 1}, 0)]
        self.hours["own theatres"] = (hospital.emergency_theatre_hours or 0) * hospital.weeks
        self.limits += [(terms, self.hours[area]) for area, terms in load.items()]
        for g, each in self.types:
            self.equalities.append(({g: -1} | {(g, p): 1 for p in range(len(each.sub_types))}, 0))
        self.equalities.append(({"N": -1} | {g: 1 for g, _ in self.types}, 0))

    def _serve(self, key, sub, load):
        """All of its emergencies take each activity somewhere; an operation also in their own theatres."""
        for k, (hours, areas) in enumerate(activities(sub, self.hospital.options.first_ward)):
            areas = [*areas, "own theatres"] if k == 0 else areas
            self.equalities.append(
                ({(*key, k, area): 1 for area in areas}, sub.emergencies * self.hospital.weeks)
            )
            for area in areas:
                load[area][(*key, k, area)] = hours

    @property
    def planned_theatre_hours(self):
        needed = sum((sub.emergencies or 0) * sub.theatre_hours for _, sub in self.subs) * self.hospital.weeks
        return self.hours["theatres"] - max(0, needed - self.hours["own theatres"])

    def keep_sub_mix(self):
        """Equation (13)."""
        for g, each in self.types:
            self.limits += [({g: share, (g, p): -1}, 0) for p, share in enumerate(shares(each.sub_types))]

    def keep_case_mix(self):
        """Equation (14)."""
        self.limits += [({"N": share, g: -1}, 0) for g, share in enumerate(shares(self.hospital.types))]

    def keep_theatre_hours(self, hours_by_type):
        """Equation (16)."""
        for (g, each), hours in zip(self.types, hours_by_type, strict=True):
            self.limits.append(({(g, p): sub.theatre_hours for p, sub in enumerate(each.sub_types)}, hours))

    def minimize(self, cost):
        """The variables' values, or None if the model is infeasible."""
        names = {name: None for terms, _ in [(cost, 0), *self.equalities, *self.limits] for name in terms}
        column = {name: at for at, name in enumerate(names)}

        def matrix(rows):
            cells = [(v, r, column[name]) for r, (terms, _) in enumerate(rows) for name, v in terms.items()]
            values, *places = zip(*cells, strict=True)
            return sparse.csr_array((values, places), (len(rows), len(names)), float), [b for _, b in rows]

        tight = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
        costs = [cost.get(name, 0) for name in names]
        found = linprog(costs, *matrix(self.limits), *matrix(self.equalities), options=tight)
        if found.status not in (0, 2):
            raise ArithmeticError(found.message)
        return dict(zip(names, found.x, strict=True)) if found.status == 0 else None

    def most(self, gain):
        values = self.minimize({name: -factor for name, factor in gain.items()})
        return values and sum(values[name] * factor for name, factor in gain.items())


def capacity(hospital, spaces=None, *, revenue=False):
    """Planned patients by method 1 or 2, as the view says. None if minimums or emergencies do not fit."""
    model = Literal(hospital, spaces)
    model.keep_sub_mix()
    if hospital.options.view == "patients":
        model.keep_case_mix()
    else:
        model.keep_theatre_hours([share * model.planned_theatre_hours for share in shares(hospital.types)])
    for g, each in model.types:
        model.limits += [({g: -1}, -each.minimum)] if each.minimum else []
        model.limits += [({g: 1}, each.maximum)] if each.maximum is not None else []
    return model.most({key: sub.revenue or 0 for key, sub in model.subs} if revenue else {"N": 1})


def meets_sub_targets(hospital, spaces=None):
    model = Literal(hospital, spaces)
    model.equalities += [({key: 1}, sub.target or 0) for key, sub in model.subs]
    return model.minimize({"N": 1}) is not None


def deviation(hospital, kind, metric="linear", *, keep_sub_mix=False, sessions=None):
    """The least deviation of equations (21) to (24). `sessions` gives each type its own."""
    model, goals = Literal(hospital), {}
    if keep_sub_mix:
        model.keep_sub_mix()
    if sessions:
        usable = hospital.session_hours * (hospital.theatre_occupancy or 100) / 100
        model.keep_theatre_hours([count * usable for count in sessions])
    for g, each in model.types:
        if kind != "sub-type":
            floor = sum(sub.target or 0 for sub in each.sub_types) if kind == "both" else 0
            goals[g] = max(each.target or 0, floor), each.weight or 1
        if kind != "type":
            goals |= {(g, p): (sub.target or 0, each.weight or 1) for p, sub in enumerate(each.sub_types)}
    model.equalities += [({name: 1, ("short", name): 1}, target) for name, (target, _) in goals.items()]
    weights = {
        ("short", name): weight if metric != "relative" else weight / target if target else 0
        for name, (target, weight) in goals.items()
    }
    if metric == "squared":
        return _least_squares(model, weights)
    values = model.minimize(weights)
    return sum(values[name] * weight for name, weight in weights.items())


def _least_squares(model, weights):
    """Tangents to each square are added until the bound that they give meets the sum itself."""
    for _ in range(80):
        values = model.minimize({("square", name): weight for name, weight in weights.items()})
        reached = sum(weight * values[name] ** 2 for name, weight in weights.items())
        bound = sum(weight * values["square", name] for name, weight in weights.items())
        if reached - bound <= 1e-7 * (1 + reached):
            return reached
        for name in weights:
            if (short := values[name]) ** 2 > values["square", name]:
                model.limits.append(({name: 2 * short, ("square", name): -1}, short**2))
    raise ArithmeticError("the tangents did not close in")


def gains(hospital):
    """The patients gained by one more space in each area."""
    base = capacity(hospital)
    return [capacity(hospital, {area: count + 1}) - base for area, count in spaces_of(hospital).items()]


def expansions(hospital, most_added):
    """Every (cost, spaces) with up to so many added to each area, the cheapest first."""
    options, today = hospital.options, spaces_of(hospital)
    prices = [options.theatre_cost, options.icu_cost]
    prices += [options.bed_cost if ward.bed_cost is None else ward.bed_cost for ward in hospital.wards]
    found = []
    for added in product(*(range(most + 1) for most in most_added)):
        spaces = {area: today[area] + count for area, count in zip(today, added, strict=True)}
        found.append((sum(price * count for price, count in zip(prices, added, strict=True)), spaces))
    return sorted(found, key=lambda pair: pair[0])


def splits(total, parts):
    """Every way to share out a whole number."""
    for first in product(range(total + 1), repeat=parts - 1):
        if sum(first) <= total:
            yield (*first, total - sum(first))


def best_rebalancing(hospital):
    """The most patients from moving beds and the fewest moves that reach it, or None."""
    wards, most_moves, tried = hospital.wards, hospital.options.max_moves, []
    for beds in splits(sum(ward.beds for ward in wards), len(wards)):
        pairs = list(zip(wards, beds, strict=True))
        moves = sum(max(0, count - ward.beds) for ward, count in pairs)
        allowed = all(
            (ward.min_beds or 0) <= count <= (math.inf if ward.max_beds is None else ward.max_beds)
            for ward, count in pairs
        )
        if allowed and (most_moves is None or moves <= most_moves):
            patients = capacity(hospital, {("ward", ward.name): count for ward, count in pairs})
            tried += [] if patients is None else [(patients, moves)]
    if not tried:
        return None
    best = max(tried)[0]
    return best, min(moves for patients, moves in tried if patients >= best - 1e-7 * (1 + best))
