"""Synthetic hospitals of any size, for tests and benchmarks. The same arguments give the same hospital."""

import math
from collections import Counter
from dataclasses import replace
from random import Random

from hoplite_xl.scenario import PatientType, Scenario, SubType, Ward

THEATRE_HOURS_A_WEEK, SESSIONS_A_WEEK, BED_HOURS_A_WEEK = 40, 10, 168
WARDS_NEAR_A_TYPE = 7


def seeded_hospital(seed: int, types: int = 21, sub_types: int = 338, wards: int = 30) -> Scenario:
    """A complete one-week scenario. The counts are totals, and the defaults the size of a large hospital.

    Beds are sized for the patients who fill the theatres, so both are near to binding at every size.
    Targets ask for 1 to 4.5 times those patients, so that a good part cannot be met.
    """
    if not 1 <= types <= sub_types or wards < 1:
        raise ValueError("a hospital needs a type, a sub type for each type, and a ward")
    random = Random(seed)
    sizes = Counter([*range(types), *(_below(random, types) for _ in range(sub_types - types))])
    families = [_sub_types(random, index, sizes[index], types, wards) for index in range(types)]
    case_mix = _mix(random, types)
    theatre_hours = [
        mix / 100 * math.fsum(sub.mix / 100 * sub.theatre_hours for sub in family)
        for mix, family in zip(case_mix, families, strict=True)
    ]
    hours_per_patient = math.fsum(theatre_hours)
    theatres = max(2, round(sub_types * 21 / 338))
    patients = theatres * THEATRE_HOURS_A_WEEK / hours_per_patient

    patient_types = []
    icu_hours, ward_hours = 0.0, {_ward_name(index): 0.0 for index in range(wards)}
    for number, (family, mix, hours) in enumerate(zip(families, case_mix, theatre_hours, strict=True), 1):
        treated = patients * mix / 100
        for sub in family:
            icu_hours += treated * sub.mix / 100 * sub.icu_hours
            for ward in sub.wards:
                ward_hours[ward] += treated * sub.mix / 100 * _bed_hours(sub) / len(sub.wards)
        target = round(treated * random.uniform(1, 4.5), 2)
        # Rounded down, so that they never add up to more than the theatres have.
        sessions = math.floor(100 * theatres * SESSIONS_A_WEEK * hours / hours_per_patient) / 100
        with_targets = tuple(replace(sub, target=round(target * sub.mix / 100, 4)) for sub in family)
        patient_types.append(PatientType(f"Type {number}", with_targets, mix, sessions, target))

    return Scenario(
        f"Synthetic hospital {seed}",
        theatres,
        _beds(icu_hours * random.uniform(1.1, 1.4)),
        tuple(Ward(name, _beds(hours * random.uniform(0.85, 1.15))) for name, hours in ward_hours.items()),
        tuple(patient_types),
        notes="All figures are synthetic.",
    )


def with_emergencies(hospital: Scenario, seed: int = 1, load: float = 0.3) -> Scenario:
    """About this share of the theatres' patients again, as emergencies of two sub types in three.

    Their own theatre time covers half of their operations.
    """
    random = Random(seed)
    counts = [
        case * sub
        for case, at in zip(hospital.case_shares, hospital.profile_ranges, strict=True)
        for sub in hospital.sub_shares[at.start : at.stop]
    ]
    hours = math.fsum(
        count * each.theatre_hours for count, each in zip(counts, hospital.profiles, strict=True)
    )
    scale = load * hospital.theatres * THEATRE_HOURS_A_WEEK / hours
    arrivals = iter(
        [
            round(3 * scale * count * random.random(), 3) if random.random() < 2 / 3 else None
            for count in counts
        ]
    )
    types = [
        replace(each, sub_types=tuple(replace(sub, emergencies=next(arrivals)) for sub in each.sub_types))
        for each in hospital.types
    ]
    return replace(hospital, types=types, emergency_theatre_hours=round(scale * hours / 2))


def _sub_types(random: Random, type_index: int, count: int, types: int, wards: int) -> list[SubType]:
    first_ward = type_index * wards // types
    nearby = [_ward_name((first_ward + step) % wards) for step in range(min(WARDS_NEAR_A_TYPE, wards))]
    family = []
    for index, mix in enumerate(_mix(random, count)):
        # The first is surgical, so that every type can use its theatre sessions.
        medical = index > 0 and random.random() < 0.3
        theatre = 0 if medical else round(random.uniform(0.75, 5), 2)
        needs_icu = random.random() < 0.15 or type_index == index == 0
        icu = round(random.uniform(6, 60), 1) if needs_icu else 0
        ward = round(random.uniform(70, 220) if medical else random.uniform(50, 190), 1)
        options = sorted(nearby, key=lambda _: random.random())[: 1 + _below(random, 5)]
        revenue = round((1000 + 2000 * theatre + 180 * icu + 40 * ward) * random.uniform(0.7, 1.3))
        name = f"Sub type {type_index + 1}-{index + 1}"
        family.append(SubType(name, theatre, icu, ward, tuple(options), mix, revenue))
    return family


def _mix(random: Random, count: int) -> list[float]:
    weights = [random.uniform(1, 5) for _ in range(count)]
    total = math.fsum(weights)
    return [round(100 * weight / total, 8) for weight in weights]


def _below(random: Random, limit: int) -> int:
    # Python promises the same numbers in every version only for random(), not for randrange().
    return int(random.random() * limit)


def _bed_hours(sub: SubType) -> float:
    return sub.theatre_hours + sub.ward_hours


def _beds(hours: float) -> int:
    return max(1, round(hours / BED_HOURS_A_WEEK))


def _ward_name(index: int) -> str:
    return f"Ward {index + 1}"
