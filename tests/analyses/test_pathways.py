"""Patients who move between wards, in mean hours. The district's figures were worked out separately."""

import re
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from pytest import approx
from scipy.optimize import linprog

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, Pathway, PatientType, Resource, Scenario, SubType, Ward
from scenarios.make_district_hospital import district_hospital
from tests.analyses.cases import column, said
from tests.answers import first_screen

DISTRICT = hoplite.load(Path(__file__).parents[2] / "scenarios" / "district_hospital").with_options(
    judge_by_simulation=False
)


def way(*steps, weight=1):
    return Pathway([("", *step) for step in steps], weight)


def hours_of(result):
    return {row["name"]: row["used_hours"] for row in result.to_dict()["resources"]}


def test_the_shipped_files_are_those_of_the_script():
    assert district_hospital() == DISTRICT.with_options(judge_by_simulation=True)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (186.4782, 0, 0)),
        ({"theatres": 9}, (209.7880, 0, 0)),
        ({"theatres": 10}, (219.7148, 0, 0)),
        ({"extra_sessions": 4}, (195.8021, 0, 0)),
        ({"turnaround_minutes": 10}, (197.1141, 0, 0)),
        (110, (173.4903, 2.0957, 0)),
        ({"beds": {"Rehabilitation": 32}}, (186.4782, 2.5743, 0)),
        ({"beds": {"General Medicine": 0}}, (8.4404, 27.9, 0)),
        ({"beds": {"Maternity": 20}}, (186.4782, 0, 3.0435)),
    ],
)
def test_the_district_hospital(changes, expected):
    hospital = (
        hoplite.scale_emergencies(DISTRICT, 110) if changes == 110 else DISTRICT.with_changes(**changes)
    )
    found = hoplite.capacity(hospital).to_dict()
    keys = ("planned_patients", "outlier_beds", "emergency_beds_short")
    assert [found[key] for key in keys] == approx(expected, abs=1e-4)
    wards = [row for row in found["resources"] if row["kind"] == "ward"]
    stays = zip(hospital.profiles, column(hoplite.capacity(hospital), "sub_types", "patients"), strict=True)
    assert sum(row["used_hours"] for row in wards) == approx(sum(each.bed_hours * n for each, n in stays))


def test_rehabilitation_and_delays_at_the_targets():
    found = hoplite.check(DISTRICT)
    assert (hours_of(found)["Rehabilitation"] / 168, found.delayed_beds) == approx(
        (32.0143, 23.9262), abs=1e-4
    )
    assert "Delayed discharges take up 24 beds" in said(found)


def test_a_cliff_says_what_else_can_be_treated():
    closed = DISTRICT.with_changes(beds={"General Medicine": 0})
    found = hoplite.capacity(closed)
    assert found.to_dict()["planned_without_closed"] > 186 and re.search(
        "If Bowel.* went untreated", first_screen(found)
    )
    assert "227.4 without" in hoplite.overview(closed).headline
    assert hoplite.capacity(DISTRICT).to_dict()["planned_without_closed"] is None


@pytest.mark.parametrize(("beds", "percent"), [(12, 11), (14, 5), (15, 3)])
def test_monks_rehabilitation_unit(beds, percent):
    """BMC Health Serv Res 2016;16:530: days between arrivals, acute days, the share who go on, their days."""
    groups = ((1.2, 7.036, 24, 29.16), (9.3, 1.8, 1, 18.7), (3.6, 4.0, 11, 27.6), (3.2, 3.8, 5, 16.1))
    subs = [
        SubType(
            f"Group {gap}",
            pathways=[
                way(("Acute", 24 * days), weight=100 - on),
                way(("Acute", 24 * days), ("Rehab", 24 * more), weight=on),
            ],
            emergencies=7 / gap,
        )
        for gap, days, on, more in groups
    ]
    direct = ((21.8, 29.16), (31.7, 27.6), (28.6, 16.1))
    subs += [
        SubType(f"Direct {gap}", 0, 0, 24 * days, ["Rehab"], emergencies=7 / gap) for gap, days in direct
    ]
    unit = Scenario(
        "Stroke units", 0, 0, [Ward("Acute", 14), Ward("Rehab", beds)], [PatientType("All", subs)]
    )
    assert column(hoplite.risk(unit), "refusals", "refused_percent")[2] == approx(percent, abs=1)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([("A", 10), ("Theatre", 2), ("B", 20)], (12, 20, 0)),
        ([("Theatre", 2), ("ICU", 5), ("B", 20), ("A", 10)], (10, 22, 0)),
        ([("A", 10), ("ICU", 5), ("Theatre", 2), ("B", 20)], (10, 22, 0)),
        ([("A", 10), ("B", 20), ("ICU", 5), ("Theatre", 2)], (10, 22, 0)),
        ([("Theatre", 2), ("ICU", 5)], (0, 0, 2)),
        ([("A", 10), ("Theatre", 1), ("Scanner", 3), ("Theatre", 1), ("Ward", 7)], (12, 0, 7)),
    ],
)
def test_which_bed_theatre_time_holds_and_that_turnaround_holds_none(steps, expected):
    kind = PatientType("T", [SubType("S", wards=["C"], pathways=[way(*steps)])], target=1)
    wards, scanner = [Ward(name, 5) for name in "ABC"], [Resource("Scanner", 1, 40)]
    found = hours_of(
        hoplite.check(Scenario("H", 1, 1, wards, [kind], resources=scanner, turnaround_minutes=30))
    )
    assert tuple(found[name] for name in "ABC") == approx(expected)
    assert found["Theatres"] == approx(2 + 0.5 * sum(area == "Theatre" for area, _ in steps))


def grouped(seed):
    """Wards A to C are general, and D and E a group. Each sub type keeps to one of the two."""
    random = Random(seed)

    def sub(name, **more):
        own = random.choice(["ABC", "DE"])
        steps = [(random.choice(own), random.uniform(5, 40)), ("Ward", random.uniform(20, 90))]
        return SubType(name, wards=random.sample(own, random.randint(1, 2)), pathways=[way(*steps)], **more)

    types = [PatientType("Acute", [sub(f"E{n}", emergencies=random.uniform(2, 14)) for n in range(4)])]
    types.append(PatientType("Planned", [sub("P")], 100, target=3))
    wards = [
        Ward(
            name,
            random.randint(2, 9),
            outliers=random.random() < 0.6,
            group="Young" if name in "DE" else None,
        )
        for name in "ABCDE"
    ]
    return Scenario("Synthetic", 0, 0, wards, types).with_options(solver="highs")


def by_the_rule(hospital):
    """The fewest hours with no bed, then as outliers, then the most planned patients, by one linear
    program.
    """
    group = {ward.name: ward.group for ward in hospital.wards}
    legs = [
        (sub.wards if step.area == "Ward" else (step.area,), step.hours, sub.emergencies)
        for each in hospital.types
        for sub in each.sub_types
        for step in sub.pathways[0].steps
    ]
    places = []
    for at, (own, _, emergencies) in enumerate(legs):
        hosts = [
            w.name for w in hospital.wards if w.outliers and w.group == group[own[0]] and w.name not in own
        ]
        places += [(at, ward) for ward in (*own, *([*hosts, None] if emergencies else ()))]
    rows = [[ward == each.name for _, ward in places] + [0] for each in hospital.wards]
    limits, found = [168 * each.beds for each in hospital.wards], []
    equal = [[at == n for at, _ in places] + [0 if leg[2] else -leg[1]] for n, leg in enumerate(legs)]
    for cost in (
        [ward is None for _, ward in places] + [0],
        [ward not in (None, *legs[at][0]) for at, ward in places] + [0],
        [0] * len(places) + [-1],
    ):
        found.append(linprog(cost, rows, limits, equal, [hours * (n or 0) for _, hours, n in legs]).fun)
        rows, limits = [*rows, cost], [*limits, found[-1] + 1e-7]
    return found[0] / 168, found[1] / 168, -found[2]


@pytest.mark.parametrize("seed", range(30))
def test_named_wards_overflow_within_their_group(seed):
    hospital = grouped(seed)
    no_bed, outliers, planned = by_the_rule(hospital)
    found = hoplite.check(hospital).to_dict()
    assert (found["emergency_beds_short"], found["outlier_beds"]) == approx((no_bed, outliers), abs=1e-4)
    try:
        assert hoplite.capacity(hospital).planned_patients == approx(planned, abs=1e-3)
    except ImpossibleError:
        assert no_bed > 0 and planned < 1e-4
    assert hoplite.check(hoplite.expand(hospital).scenario).feasible


def test_the_calendar_closes_a_special_theatre_between_dates():
    kind = PatientType("T", [SubType("S", 1, 0, 5, ["A"], uses=[("Robot", 2)])], target=10)
    hospital = Scenario("H", 1, 0, [Ward("A", 9)], [kind], resources=[Resource("Robot", 1, 40)])
    rows = [("2026-10-01", "2026-12-20", "theatres", 0), ("2027-01-13", "2027-01-25", "Robot", 0)]
    dated = replace(hospital, start_date="2027-01-07", calendar=rows)
    [row] = hoplite.waiting_lists(dated).to_dict()["calendar"]
    assert (row["first_week"], row["last_week"], row["patients_lost"]) == (2, 4, approx(30))
    found = hoplite.simulate(dated, plan="targets", follow_calendar=True, runs=2, simulated_weeks=5)
    assert column(found, "weeks", "planned_booked") == [10, 0, 0, 0, 10]
    assert "nobody waits for Robot" in said(found)


def test_a_saturday_list_needs_extra_sessions():
    kind = PatientType("T", [SubType("S", 2, 0, 5, ["A"])], timetable=[2, 2, 2, 2, 2, 2, 0])
    hospital = Scenario("H", 1, 0, [Ward("A", 9)], [kind])
    with pytest.raises(hoplite.InputError, match="Extra sessions"):
        hoplite.beds_by_day(hospital)
    assert hoplite.beds_by_day(hospital.with_changes(extra_sessions=2)).planned_patients == approx(24)
