"""Synthetic records made from a known scenario give that scenario back."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from hoplite_xl import storage
from hoplite_xl.records import import_records
from hoplite_xl.scenario import PatientType, Scenario, SubType, Ward
from hoplite_xl.scenario.options import FOR_A_NEW_HOSPITAL
from tests.records.extracts import EPISODE_HEADER, EPISODES, STAYS, write

KNOWN = Scenario(
    "Known",
    3,
    4,
    (Ward("East", 10), Ward("North", 6), Ward("West", 8)),
    (
        PatientType(
            "Cardiac",
            (
                SubType("Bypass", 4.5, 30, 150, ("West", "East"), mix=75, revenue=40_000, target=30),
                SubType("Valve", 5, 48, 200, ("West",), mix=25, revenue=55_000, target=10),
            ),
            mix=40,
            target=40,
        ),
        PatientType(
            "Medical",
            (SubType("Chest", 0, 0, 96, ("North", "East"), mix=100, revenue=5_000, target=60),),
            mix=60,
            target=60,
        ),
    ),
    weeks=4,
    options=FOR_A_NEW_HOSPITAL,
)
HOSPITAL = {
    "name": "Known",
    "theatres": 3,
    "icu_beds": 4,
    "beds": {ward.name: ward.beds for ward in KNOWN.wards},
    "first_day": date(2025, 3, 3),
    "last_day": date(2025, 3, 30),
    "sub_type": "drg",
    "revenue": "revenue",
}


def means_only(scenario):
    blank = dict.fromkeys(("ward_sd", "before_hours", "icu_percent", "icu_sd"))
    types = [
        replace(
            each,
            timetable=(),
            admission_days=None,
            sub_types=[replace(sub, **blank) for sub in each.sub_types],
        )
        for each in scenario.types
    ]
    assert all(each.waiting_counts for each in scenario.wards)
    return replace(scenario, types=types, wards=[replace(e, waiting_counts=None) for e in scenario.wards])


def patients(chance):
    """Pairs that lie equally far either side of each mean, with a third of them in the second ward."""
    for each in KNOWN.types:
        for sub in each.sub_types:
            for pair in range(int(sub.target) // 2):
                spread = chance.randrange(8) / 8
                for factor in (1 - spread, 1 + spread):
                    start = datetime(2025, 3, 3) + timedelta(minutes=chance.randrange(28 * 1440))
                    lengths = [factor * mean for mean in (sub.theatre_hours, sub.icu_hours, sub.ward_hours)]
                    yield (
                        each.name,
                        sub.name,
                        sub.wards[-(pair % 3 == 2)],
                        start,
                        lengths,
                        factor * sub.revenue,
                    )


def episode_lines(chance):
    for id, (kind, sub, ward, start, lengths, revenue) in enumerate(patients(chance)):
        end = start + timedelta(hours=sum(lengths))
        yield f"{id},{kind},{sub},{ward},{start},{end},{lengths[0]},{lengths[1]},{revenue}"


def stay_lines(chance):
    for id, (kind, sub, ward, start, (theatre, icu, rest), revenue) in enumerate(patients(chance)):
        for unit, length in ((ward, rest / 4), ("OT", theatre), ("ICU", icu), (ward, rest * 3 / 4)):
            end = start + timedelta(hours=length)
            if length:
                yield f"{id},{kind},{sub},{unit},{start},{end},{revenue}"
            start = end


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("header", "lines", "mapping"),
    [
        (f"{EPISODE_HEADER},revenue", episode_lines, EPISODES),
        ("id,specialty,drg,unit,in,out,revenue", stay_lines, replace(STAYS, theatre_units=("OT",))),
    ],
    ids=["episodes", "stays"],
)
def test_the_scenario_is_recovered_in_any_row_order(tmp_path, seed, header, lines, mapping):
    chance = random.Random(seed)
    rows = list(lines(chance))
    chance.shuffle(rows)
    imported = import_records(write(tmp_path, [header, *rows]), replace(mapping, **HOSPITAL))
    assert means_only(imported.scenario) == KNOWN  # eighths are exact in floating point
    assert (imported.rows_used, imported.rows_rejected) == (len(rows), 0)
    storage.export(imported.scenario, tmp_path / "out")
    assert storage.load(tmp_path / "out") == imported.scenario


@pytest.mark.parametrize("seed", range(15))
def test_spoilt_rows_are_all_reported_and_change_nothing(tmp_path, seed):
    chance = random.Random(seed)
    rows = [(line, False) for line in episode_lines(chance)]
    spoilers = [
        (1, ""),
        (3, ""),
        (4, "soon"),
        (4, "2025-02-30"),
        (5, "2024-01-01"),
        (5, ""),
        (5, "9999-12-31"),
    ]
    spoilers += [
        (6, "-1"),
        (6, "1,5,7"),
        (7, "9999"),
        (7, "inf"),
        (7, "TRUE"),
        (8, "free"),
        (0, ""),
        (5, "now"),
    ]
    for number in range(20):
        cells = [f"X{number}", *chance.choice([line for line, bad in rows if not bad]).split(",")[1:]]
        position, text = chance.choice(spoilers[:-1]) if number else spoilers[-1]
        cells[position] = text
        rows.insert(chance.randrange(len(rows)), (",".join(cells), True))
    path = write(tmp_path, [f"{EPISODE_HEADER},revenue", *(line for line, _ in rows)])
    imported = import_records(path, replace(EPISODES, **HOSPITAL))
    assert "Rejected rows may hold" in imported.scenario.notes
    assert replace(means_only(imported.scenario), notes="") == KNOWN
    reported = sorted(row for each in imported.to_dict()["rejections"] for row in each["row_numbers"])
    assert reported == [number for number, (_, bad) in enumerate(rows, 2) if bad]
    assert (imported.rows_read, imported.rows_used, imported.rows_rejected) == (120, 100, 20)
