"""Hospitals for the tests of the analyses: the paper's, ones small enough to work out, and synthetic ones."""

from dataclasses import replace
from pathlib import Path
from random import Random

from hoplite_xl import PatientType, Resource, Scenario, SubType, Use, Ward, load
from tests.hospitals import seeded_hospital, with_emergencies

SCENARIOS = Path(__file__).parents[2] / "scenarios"
PAPER = load(SCENARIOS / "scenario_1")
GENERAL = load(SCENARIOS / "general_hospital")


def column(result, table, key):
    return [row[key] for row in result.to_dict()[table]]


def said(result):
    return " ".join([result.headline, *result.notes])


def kind(name, theatre=0, icu=0, ward=0, wards="", *, revenue=None, uses=(), **settings):
    """A type with one sub type. Each letter of `wards` is a ward option."""
    sub_type = SubType(f"{name} case", theatre, icu, ward, tuple(wards), revenue=revenue, uses=uses)
    return PatientType(name, (sub_type,), **settings)


def hospital(*types, theatres=1, icu_beds=1, beds=None, **settings):
    """In a week, a theatre has 40 hours and a bed 168."""
    wards = tuple(Ward(name, count) for name, count in (beds or {}).items())
    return Scenario("Test", theatres, icu_beds, wards, types, **settings)


def with_type(scenario, index, **changes):
    types = [replace(each, **changes) if at == index else each for at, each in enumerate(scenario.types)]
    return replace(scenario, types=types)


def with_ward(scenario, index, **changes):
    wards = [replace(each, **changes) if at == index else each for at, each in enumerate(scenario.wards)]
    return replace(scenario, wards=wards)


def varied_hospital(seed):
    """A synthetic hospital with the optional inputs too, which differ from seed to seed."""
    random, plain = Random(seed), seeded_hospital(seed, 4, 14, 5)

    def pick(*choices):
        return choices[int(random.random() * len(choices))]

    def varied(sub):
        if sub.theatre_hours and random.random() < 0.15:
            sub = replace(sub, wards=(), ward_hours=0)
        return replace(sub, uses=pick((), (Use("Scanner", 1.5),)))

    types = [
        replace(each, sub_types=tuple(map(varied, each.sub_types)), weight=pick(None, 2, 7))
        for each in plain.types
    ]
    wards = [
        replace(ward, occupancy=pick(None, None, 70), open_days=pick(None, None, 5)) for ward in plain.wards
    ]
    return replace(
        plain,
        types=types,
        wards=wards,
        resources=(Resource("Scanner", 1, pick(25, 60), pick(None, 90)),),
        occupancy=pick(None, 85),
        icu_occupancy=pick(None, 75),
        theatre_occupancy=pick(None, 90),
    ).with_options(view="theatre" if seed % 2 else "patients", first_ward=seed % 5 == 4)


def emergency_hospital(seed, load=0.15):
    """A varied hospital with emergencies, among them a type and a sub type that have nothing else."""
    plain = with_emergencies(varied_hospital(seed), seed, load)
    wards = tuple(ward.name for ward in plain.wards)
    first, *others = plain.types
    urgent = SubType("Urgent", 1, 2, 20, wards[1:3], emergencies=5 * load)
    medicine = PatientType(
        "Medicine", [SubType(name, 0, 0, 50, wards[::-1], emergencies=5 * load) for name in "AB"]
    )
    types = [medicine, replace(first, sub_types=(urgent, *first.sub_types)), *others]
    return replace(plain, types=types, weeks=1 + seed % 3)


def tiny_hospital(seed):
    """A synthetic hospital with so few beds that every plan for it can be tried."""
    random, plain = Random(seed), seeded_hospital(seed, 3, 5, 3)

    def shortened(each):
        subs = tuple(
            replace(sub, ward_hours=sub.ward_hours / 5, wards=sub.wards[:2], target=sub.target / 3)
            for sub in each.sub_types
        )
        return replace(each, sub_types=subs, target=each.target / 3)

    wards = [replace(ward, beds=int(random.random() * 4)) for ward in plain.wards]
    return replace(plain, theatres=1, icu_beds=1, wards=wards, types=list(map(shortened, plain.types)))
