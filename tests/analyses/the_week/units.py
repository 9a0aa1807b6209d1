"""Hospitals from publications, and small synthetic ones, for the questions about the week."""

from pathlib import Path
from random import Random

import hoplite_xl
from hoplite_xl import Options, PatientType, Scenario, SubType, Ward

SCENARIOS = Path(__file__).parents[3] / "scenarios"


def general():
    return hoplite_xl.load(SCENARIOS / "general_hospital")


def paper():
    return hoplite_xl.load(SCENARIOS / "scenario_1")


def at_targets(wards, types, *, theatres=10, icu_beds=0, options=None, **settings):
    chosen = Options(risk_plan="targets", solver="highs", **(options or {}))
    return Scenario("Synthetic", theatres, icu_beds, wards, types, options=chosen, **settings)


def booked(name, patients, sub_type, **more):
    return PatientType(name, [sub_type], target=patients, **more)


def harpers_unit(beds):
    """Harper and others, BMJ Open 2023;13:e076221. Stays are in days: share, mean and deviation."""

    def joints(name, a_day, importance, *stays):
        stays = [(92.4 * share, *stay) for share, *stay in stays] + [(7.6, 16.522, 15.153)]
        subs = [
            SubType(f"{name} {n}", 0, 0, 24 * mean, ["Ward"], mix, ward_sd=24 * sd)
            for n, (mix, mean, sd) in enumerate(stays)
        ]
        return PatientType(name, subs, target=5 * a_day, weight=importance)

    types = [
        joints("Primary", 12, 2, (0.51, 4.433, 2.950), (0.38, 4.651, 2.828), (0.11, 2.915, 2.136)),
        joints("Revision", 4, 1, (0.55, 6.909, 6.966), (0.45, 7.194, 7.599)),
    ]
    return at_targets([Ward("Ward", beds)], types, options={"planned_wait_hours": 18})


def stroke_unit(beds):
    """Monks and others, BMC Health Serv Res 2016;16:530: days between arrivals, and days of stay."""
    groups = ((1.2, 7.036), (9.3, 1.8), (3.6, 4.0), (3.2, 3.8))
    subs = [
        SubType(f"Group {n}", 0, 0, 24 * stay, ["Acute"], emergencies=7 / gap)
        for n, (gap, stay) in enumerate(groups)
    ]
    options = Options(emergency_wait_hours=0, solver="highs")
    return Scenario("Stroke unit", 0, 0, [Ward("Acute", beds)], [PatientType("All", subs)], options=options)


def varied_hospital(seed, *, beds=None, options_each=1, **settings):
    """Every kind of stay, a timetable of two weeks, and quieter weekends. Blank `beds` are too few."""
    random, names = Random(seed), ["A", "B", "C"]

    def sub_type(number, **more):
        ward, icu = random.uniform(8, 90), random.choice([0, 0, random.uniform(3, 20)])
        return SubType(
            f"Sub {number}",
            random.choice([0, 1.5, 3]),
            icu,
            ward,
            random.sample(names, options_each),
            ward_sd=random.choice([None, 0, ward / 2]),
            before_hours=random.choice([None, 2, ward / 2]),
            icu_percent=random.choice([None, 40]) if icu else None,
            **more,
        )

    types = [
        PatientType(
            f"Planned {n}",
            [sub_type(0, mix=70), sub_type(1, mix=30)],
            target=random.uniform(8, 25),
            weight=n + 1,
            timetable=[random.randint(0, 3) * (day % 7 < 5) + (day == n) for day in range(7 * n)],
        )
        for n in range(3)
    ]
    types.append(PatientType("Unplanned", [sub_type(n, emergencies=random.uniform(5, 15)) for n in range(4)]))
    wards = [Ward(name, beds or random.randint(7, 11), outliers=name == "C") for name in names]
    return at_targets(wards, types, icu_beds=beds or 3, **{"weekend_emergencies": 60} | settings)


def one_ward(beds, weekly, hours, sd=None, **ward):
    """Its emergencies come evenly through the week."""
    kind = PatientType("All", [SubType("Acute", 0, 0, hours, ["A"], emergencies=weekly, ward_sd=sd)])
    return Scenario("One ward", 0, 0, [Ward("A", beds, **ward)], [kind])
