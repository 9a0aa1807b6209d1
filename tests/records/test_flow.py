"""Pathways, the rhythm of the week, turnaround and delays, from synthetic records."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hoplite_xl
from hoplite_xl import storage
from hoplite_xl.records import import_records, propose_mapping
from hoplite_xl.scenario.units import ward_id
from tests.records.extracts import ROOT, at, import_lines, import_stays, noted, stay, write
from tests.records.seeded import DAY, MONDAY, admitted, has_alarm, imported

WEEKS = 78


def ward_hours(scenario):
    """A week's, by ward, of the emergencies and the targets."""
    found = Counter()
    for each in scenario.profiles:
        patients = (each.sub_type.emergencies or 0) + (each.sub_type.target or 0) / scenario.weeks
        for ward, hours in (
            *(named[:2] for named in each.named),
            *((w, each.option_hours) for w in each.wards[:1]),
        ):
            found[ward] += patients * hours
    return found


@pytest.fixture(scope="module")
def district(tmp_path_factory):
    """The hospital with ample beds, the stays that its simulation writes, and their import."""
    known = hoplite_xl.load(ROOT / "scenarios" / "district_hospital")
    wards = [replace(ward, beds=500, open_days=None) for ward in known.wards]
    known = replace(known, wards=wards, icu_beds=500, theatres=12, calendar=())
    run = hoplite_xl.simulate(known, plan="targets", runs=2, simulated_weeks=WEEKS, seed=1, cores=1)
    units, rows = ["", "ICU", *(ward.name for ward in wards)], []
    for n, each in enumerate(p for p in run.patient_times() if 0 <= p.admission < 168 * WEEKS):
        profile = known.profiles[each.route.sub_type]
        names = known.types[profile.type_index].name, profile.sub_type.name, "PE"[each.route.is_emergency]
        ends = [*(when for _, when in each.moves[1:]), each.discharge]
        rows += [
            (n, *names, units[bed], when, end) for (bed, when), end in zip(each.moves, ends, strict=True)
        ]
    frame = pd.DataFrame(rows, columns=["episode", "type", "sub", "admission_method", "ward", "start", "end"])
    hours = (frame["end"] - frame["start"]).groupby(frame["ward"]).sum() / WEEKS
    frame[["start", "end"]] = frame[["start", "end"]].apply(lambda h: (MONDAY + h * DAY / 24).dt.round("s"))
    period = {"first_day": MONDAY.date(), "last_day": (MONDAY + (7 * WEEKS - 1) * DAY).date(), "weeks": 1}
    hospital = {"theatres": 12, "icu_beds": 500, "beds": {ward.name: 500 for ward in wards}}
    settings = {
        "one_row_per": "stay",
        "sub_type": "sub",
        "icu_units": ["ICU"],
        "same_day_hours": None,
        **period,
        **hospital,
    }
    return known, hours, imported(tmp_path_factory.mktemp("district"), frame, **settings)


def test_the_districts_ward_hours_come_back(district):
    """Exactly as the records have them. Those differ from the inputs by chance, a small ward's the most."""
    known, in_records, report = district
    found = ward_hours(report.scenario)
    assert found == pytest.approx({ward_id(w): h for w, h in in_records.drop("ICU").items()}, rel=1e-3)
    stated = hoplite_xl.beds_by_day(known, plan="targets").table("days")["mean"]
    assert hoplite_xl.beds_by_day(report.scenario).table("days")["mean"].values == pytest.approx(
        stated, rel=0.02
    )
    assert not has_alarm(report) and report.to_dict()["check_passed"]


@pytest.mark.parametrize("key", ["arrival_days", "arrival_hours", "discharge_days", "discharge_hours"])
def test_the_districts_rhythm_comes_back(district, key):
    known, found = (np.array(getattr(each, key)) for each in (district[0], district[2].scenario))
    assert found / found.mean() == pytest.approx(known / known.mean(), rel=0.11, abs=0.05)


def test_the_districts_pathways_come_back_and_can_be_saved(district, tmp_path):
    scenario = district[2].scenario
    frail = next(each.sub_type for each in scenario.profiles if each.sub_type.name.startswith("Frail"))
    home, rehabilitated = frail.pathways
    assert [step.area for step in rehabilitated.steps] == [
        "Assessment Unit",
        "Elderly Care",
        "Rehabilitation",
    ]
    assert (home.weight, [step.hours for step in home.steps]) == (
        pytest.approx(88, abs=2),
        pytest.approx([18, 250], rel=0.07),
    )
    storage.export(scenario, tmp_path / "out")
    assert storage.load(tmp_path / "out") == scenario


@pytest.mark.parametrize("seed", range(8))
def test_rare_routes_are_folded_in_and_every_unit_keeps_its_hours(tmp_path, seed):
    chance, rows, hours = np.random.default_rng(seed), [], Counter()
    units = ["East", "West", "Ward", "Theatres", "ICU", "OT"]
    for patient in range(60):
        route = ["East", "West"] if patient % 2 else chance.choice(units, chance.integers(1, 6))
        times = np.append(0, chance.integers(1, 50, len(route)).cumsum())
        for unit, start, end in zip(route, times, times[1:], strict=False):
            rows.append(stay(patient, unit, start, end))
            hours[unit] += (end - start) / 60
    scenario = import_stays(tmp_path, *chance.permutation(rows), theatre_units=["OT"]).scenario
    (profile,) = scenario.profiles
    pathways, found = profile.sub_type.pathways, Counter()
    for each in pathways:
        for step in each.steps:
            found[step.area.removeprefix("ward:")] += each.weight / 100 * step.hours
    found["OT"] = found.pop("Theatre")
    assert found == pytest.approx(hours) and sum(each.weight for each in pathways) == pytest.approx(100)
    assert [step.area for step in pathways[0].steps] == ["East", "West"] and len(pathways) <= 10


def test_an_operation_from_a_second_table_is_not_ward_time_on_a_pathway(tmp_path):
    write(tmp_path, ["id,hours", "1,6"], "theatre.csv")
    second = {"second_table": "theatre.csv", "second_gives": ["theatre"], "theatre_time_in": "hours"}
    report = import_stays(tmp_path, stay(1, "A", 0, 20), stay(1, "B", 20, 60), **second, theatre_time="hours")
    (pathway,) = report.scenario.types[0].sub_types[0].pathways
    assert {step.area: step.hours for step in pathway.steps} == pytest.approx(
        {"Theatre": 6, "A": 18, "B": 36}
    )


def test_even_days_get_no_rhythm_and_planned_patients_keep_their_days(tmp_path):
    scenario = imported(tmp_path, admitted(1, daily=40, is_timed=True, wards=1)).scenario
    assert (scenario.arrival_days, scenario.arrival_hours, scenario.discharge_days) == (None,) * 3
    assert scenario.types[0].admission_days == pytest.approx((135, 120, 110, 110, 105, 95, 25), abs=12)


def test_nobody_leaves_on_a_sunday_in_records_of_dates(tmp_path):
    frame = admitted(1, days=728, daily=40, wards=1)
    frame.loc[(frame["end"].dt.day_of_week == 6) & (frame["end"] > frame["start"]), "end"] += DAY
    days = imported(tmp_path, frame).table("model_check")
    swing, predicted = (days[key] - days[key].mean() for key in ("occupied_mean", "predicted_mean"))
    # The model counts at 20:00, so a sixth of Saturday's 40 discharges fall on its Sunday.
    assert np.ptp(swing) > 30 and predicted.values == pytest.approx(swing, abs=40 / 6)


def test_turnaround(tmp_path):
    """Each theatre has gaps of 20 and 40 minutes, and a lunch of two hours, among four operations."""
    times = ("08:00,09:00", "09:20,10:00", "12:00,13:00", "13:40,15:00")
    rows = [
        f"2025-03-{day:02},Hands,{room},{each}" for day in range(3, 31, 7) for room in "AB" for each in times
    ]
    path = write(tmp_path, ["Date,Specialty,Theatre,Start Time,End Time", *rows[::-1]])
    report = import_records(path, propose_mapping(path), theatres=1, icu_beds=0)
    assert report.scenario.turnaround_minutes == 15 and noted(report, "average 30 minutes")
    assert hoplite_xl.capacity(replace(report.scenario, weeks=1)).patients == pytest.approx(40 / 1.25)


def test_delays(tmp_path):
    """Ready on the 5th and gone at noon on the 8th is three days. Ready on the day of leaving is none."""
    lines = ["type,start,end,ready", *(f"A,{at(12)},{at(180)},{d}" for d in ("2025-03-05", "2025-03-08", ""))]
    report = import_lines(tmp_path, lines, start="start", end="end", ready_to_leave="ready")
    assert report.scenario.types[0].sub_types[0].delayed_percent == pytest.approx(100 * 3 / 21)
    lines = [
        "id,type,ward,start,end,ready",
        f"1,A,X,{at(0)},{at(48)},",
        f"1,A,Y,{at(48)},{at(144)},{at(121)}",
    ]
    columns = {key: key for key in ("ward", "start", "end")}
    report = import_lines(
        tmp_path, lines, one_row_per="stay", episode="id", **columns, ready_to_leave="ready"
    )
    assert report.scenario.profiles[0].delayed_hours == pytest.approx(23)
