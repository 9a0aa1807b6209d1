"""Waiting lists written out week by week and ward by ward in SciPy, and small hospitals to try them on.

It shares nothing with the package but the inputs.
"""

import math
from collections import defaultdict
from random import Random

from scipy import sparse
from scipy.optimize import linprog

from hoplite_xl import Options, PatientType, Scenario, SubType, Ward


def generated_hospital(seed):
    """Every type has a list. Its calendar both takes away and adds, and may leave emergencies short."""
    random = Random(seed)
    wards = [Ward(name, random.randint(6, 12), open_days=random.choice([None, None, 5])) for name in "ABC"]
    types = []
    for number in range(3):
        subs = [
            SubType(
                f"Sub {number}{at}",
                random.choice([0, 1, 1.5, 3]),
                random.choice([0, 0, 10]),
                random.uniform(10, 90),
                random.sample("ABC", random.randint(1, 2)),
                mix,
                emergencies=random.choice([None, random.uniform(0, 4)]),
            )
            for at, mix in enumerate(random.choice([(100,), (30, 70), (20, 30, 50)]))
        ]
        referrals = random.uniform(3, 17)
        waiting = referrals * random.uniform(3, 17)
        types.append(PatientType(f"Type {number}", subs, waiting=waiting, referrals=referrals))
    values = {"theatres": (0, 1, 4), "icu-beds": (0, 4), "A": (0, 3, 20), "B": (0, 15)}
    values |= {"emergencies": (50, 150, 400), "stay": (70, 130)}
    calendar = []
    for what in random.sample(sorted(values), random.randint(0, 4)):
        first = random.randint(1, 12)
        calendar.append((first, first + random.randint(0, 7), what, random.choice(values[what])))
    return Scenario(
        f"Generated {seed}",
        2,
        2,
        wards,
        types,
        weeks=random.choice([1, 4]),
        occupancy=random.choice([None, 85]),
        theatre_occupancy=random.choice([None, 90]),
        emergency_theatre_hours=random.choice([None, 6]),
        calendar=calendar,
        options=Options(first_ward=random.random() < 0.2, solver="highs"),
    )


def lists_of(hospital):
    """Each sub type with its list, its referrals and its sustainable size."""
    options = hospital.options
    f = -math.log(1 - options.wait_percent / 100)
    for each in hospital.types:
        for sub in each.sub_types:
            share = sub.mix / 100
            yield (
                sub,
                each.waiting * share,
                each.referrals * share,
                each.referrals * share * options.wait_weeks / f,
            )


class _Model:
    def __init__(self):
        self.columns, self.rows, self.limits = {}, [], []

    def at_most(self, terms, limit):
        self.rows.append({self.columns.setdefault(key, len(self.columns)): n for key, n in terms.items()})
        self.limits.append(limit)

    def least(self, keys=()):
        matrix = sparse.lil_matrix((len(self.rows), len(self.columns)))
        for at, row in enumerate(self.rows):
            matrix[at, list(row)] = list(row.values())
        found = linprog([key in keys for key in self.columns], matrix, self.limits)
        assert found.status in (0, 2), found.message
        return found.fun


def _add_week(model, hospital, week):
    """Returns the keys of the hours that are lacking."""
    changed = {what: value for first, last, what, value in hospital.calendar if first <= week <= last}
    beds = (hospital.occupancy or 100) / 100
    usable = {w.name: changed.get(w.name, w.beds) * 24 * (w.open_days or 7) * beds for w in hospital.wards}
    usable["ICU"] = changed.get("icu-beds", hospital.icu_beds) * 168 * beds
    usable["OT"] = changed.get("theatres", hospital.theatres) * 40 * (hospital.theatre_occupancy or 100) / 100
    hours, operating = defaultdict(dict), 0
    for sub, *_ in lists_of(hospital):
        arriving = (sub.emergencies or 0) * changed.get("emergencies", 100) / 100
        operating += arriving * sub.theatre_hours
        for ward in _wards(hospital, sub):
            for kind in ("planned", "emergency"):
                key = kind, sub.name, week, ward
                hours[ward][key] = sub.theatre_hours + sub.ward_hours * changed.get("stay", 100) / 100
                hours["ICU"][key] = sub.icu_hours
            hours["OT"]["planned", sub.name, week, ward] = sub.theatre_hours
        model.at_most({("emergency", sub.name, week, ward): -1 for ward in _wards(hospital, sub)}, -arriving)
    usable["OT"] -= max(0, operating - (hospital.emergency_theatre_hours or 0))
    for unit, limit in usable.items():
        model.at_most(hours[unit] | {("lacking", week, unit): -1}, limit)
    return [("lacking", week, unit) for unit in usable]


def _wards(hospital, sub):
    return sub.wards[:1] if hospital.options.first_ward else sub.wards


def hours_lacking(hospital, week, planned=None):
    """The fewest, for the emergencies and these planned patients by their sub type's name."""
    model = _Model()
    lacking = _add_week(model, hospital, week)
    for sub, *_ in lists_of(hospital) if planned else ():
        terms = {("planned", sub.name, week, ward): -1 for ward in _wards(hospital, sub)}
        model.at_most(terms, -planned[sub.name])
    return model.least(lacking)


def possible_weeks(hospital, last_week):
    """For each week from 1, whether every list can be sustainable at its end."""
    model, treated = _Model(), defaultdict(dict)
    for week in range(1, last_week + 1):
        model.at_most(
            dict.fromkeys(_add_week(model, hospital, week), 1), hours_lacking(hospital, week) + 1e-9
        )
        for sub, waiting, referrals, _ in lists_of(hospital):
            treated[sub.name] |= {("planned", sub.name, week, ward): 1 for ward in _wards(hospital, sub)}
            model.at_most(treated[sub.name], waiting + referrals * week)
        so_far = len(model.rows)
        for sub, waiting, referrals, sustainable in lists_of(hospital):
            model.at_most(dict.fromkeys(treated[sub.name], -1), sustainable - waiting - referrals * week)
        yield model.least() is not None
        del model.rows[so_far:], model.limits[so_far:]
