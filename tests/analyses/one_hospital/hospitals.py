"""Seeded, synthetic hospitals with ward options, ceilings, outliers, timetables, lists and calendars."""

from dataclasses import replace
from random import Random

from hoplite_xl import Options, Pathway, PatientType, Scenario, SubType, Ward

WARDS = "ABCDE"
_TIMES = ("theatre_hours", "icu_hours", "ward_hours", "icu_percent")


def mixed_hospital(seed):
    """Its emergencies often overflow a ward, and its targets often do not fit.

    From seed 1,000 its patients move between wards, which are in groups, and its week has a rhythm.
    """
    hospital = _staying(seed)
    return hospital if seed < 1_000 else _moving(hospital, Random(-seed))


def _moving(hospital, random):
    def pathway(sub):
        steps = [(random.choice("ABCD"), random.uniform(4, 20))] * random.randint(0, 1)
        steps += [("Theatre", sub.theatre_hours), ("ICU", sub.icu_hours * random.randint(0, 2))]
        steps += [("Ward", sub.ward_hours / 2, random.choice([None, 5]))]
        steps += [(random.choice("BCD"), random.uniform(10, 60))] * random.randint(0, 1)
        return Pathway([("", *step) for step in steps], random.randint(1, 3))

    def moved(sub):
        return replace(
            sub, **dict.fromkeys(_TIMES), pathways=[pathway(sub), pathway(sub)], delayed_percent=10
        )

    def weights(count):
        return [random.uniform(0.3, 2) for _ in range(count)] if random.random() < 0.7 else None

    return replace(
        hospital,
        types=[replace(each, sub_types=list(map(moved, each.sub_types))) for each in hospital.types],
        wards=[replace(each, group=random.choice([None, None, "Site 2"])) for each in hospital.wards],
        turnaround_minutes=10,
        extra_sessions=random.choice([None, 2]),
        arrival_days=weights(7),
        arrival_hours=weights(24),
        discharge_days=weights(7),
        discharge_hours=weights(24),
    )


def _staying(seed):
    random = Random(seed)

    def maybe(value, chance=0.5):
        return value if random.random() < chance else None

    def sub_type(name, wards, **inputs):
        hours = random.choice([0, 1, 2.5]), random.choice([0, 0, 8]), round(random.uniform(15, 110), 1)
        options = random.sample(wards, random.randint(1, 3))
        return SubType(name, *hours, options, icu_percent=maybe(30) if hours[1] else None, **inputs)

    types = [
        PatientType(
            "Medicine",
            [sub_type(f"Acute {n}", "ABC", emergencies=round(random.uniform(4, 20), 1)) for n in range(3)],
        )
    ]
    for n, mix in enumerate((50, 30, 20)):
        weekly = round(random.uniform(4, 16), 1)
        has_list = n == 0 or random.random() < 0.6
        types.append(
            PatientType(
                f"Type {n}",
                [sub_type(f"Sub {n}{at}", "BCDE", mix=share) for at, share in enumerate((65, 35))],
                mix,
                target=maybe(round(weekly * random.uniform(0.9, 1.5), 1), 0.7),
                weight=maybe(3, 0.3),
                minimum=maybe(round(weekly * random.uniform(0.2, 1.2), 1), 0.2),
                maximum=maybe(round(weekly * 1.8, 1), 0.2),
                timetable=maybe([1, 0, 1, random.randint(0, 1), 0, 0, 0], 0.3) or (),
                waiting=round(weekly * random.uniform(5, 16)) if has_list else None,
                referrals=weekly if has_list else None,
            )
        )
    wards = [
        Ward(
            name,
            random.randint(5, 14),
            maybe(80, 0.2),
            maybe(5, 0.4 * (name == "E")),
            outliers=maybe(True, 0.35),
        )
        for name in WARDS
    ]
    rows = [(3, 8, random.choice(WARDS), 0), (1, 4, "emergencies", 130), (6, 7, "theatres", 1)]
    return Scenario(
        f"Synthetic hospital {seed}",
        2,
        4,
        wards,
        types,
        occupancy=maybe(92),
        theatre_occupancy=maybe(90),
        emergency_theatre_hours=random.choice([40, 160]),
        calendar=[row for row in rows if random.random() < 0.4],
        options=Options(solver="highs", years=1, list_weeks=30, by_week=26),
    )


def reordered(hospital):
    types = [replace(each, sub_types=each.sub_types[::-1]) for each in hospital.types[::-1]]
    return replace(hospital, wards=hospital.wards[::-1], types=types, calendar=hospital.calendar[::-1])


def renamed(hospital):
    """So that the names sort the other way round."""
    names = dict(zip(WARDS, "ZYXWV", strict=True))

    def through(way):
        return replace(way, steps=[step._replace(area=names.get(step.area, step.area)) for step in way.steps])

    types = [
        replace(
            each,
            name=f"{9 - at} type",
            sub_types=[
                replace(
                    sub,
                    name=f"{9 - n} sub",
                    wards=[names[ward] for ward in sub.wards],
                    pathways=list(map(through, sub.pathways)),
                )
                for n, sub in enumerate(each.sub_types)
            ],
        )
        for at, each in enumerate(hospital.types)
    ]
    calendar = [row._replace(what=names.get(row.what, row.what)) for row in hospital.calendar]
    wards = [replace(ward, name=names[ward.name]) for ward in hospital.wards]
    return replace(hospital, wards=wards, types=types, calendar=calendar)
