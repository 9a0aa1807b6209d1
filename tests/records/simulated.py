"""Synthetic records, written by the simulation of a known hospital."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

import hoplite_xl
from hoplite_xl import PatientType, Scenario, SubType, Ward
from hoplite_xl.records import RecordMapping, import_records
from tests.records.extracts import write

MONDAY, WEEKS = datetime(2024, 1, 1), 60
HIP = SubType(
    "Hip", 2, 6, 90, ("Joint",), 60, target=24, ward_sd=50, before_hours=14, icu_percent=20, icu_sd=15
)
KNEE = SubType("Knee", 1, 0, 40, ("Joint",), 40, target=16, ward_sd=20)
CHEST = SubType("Chest", 0, 0, 110, ("Medical",), emergencies=100, ward_sd=130)
KNOWN = Scenario(
    "Known",
    4,
    500,
    (Ward("Joint", 500), Ward("Medical", 500)),
    (
        PatientType("Bones", (HIP, KNEE), 100, target=40, timetable=(6.4, 4.8, 0, 3.2, 1.6, 0, 0)),
        PatientType("Medicine", (CHEST,)),
    ),
    weekend_emergencies=70,
    emergency_variation=12,
)
MAPPING = RecordMapping(
    one_row_per="episode",
    **{key: key for key in ("episode", "type", "sub_type", "ward", "start", "end", "admission_method")},
    **{key: key for key in ("theatre_start", "theatre_end", "icu_start", "icu_end")},
    emergency_values=["True"],
    theatres=4,
    icu_beds=500,
    beds={"Joint": 500, "Medical": 500},
    weeks=1,
)
HEADER = "episode,type,sub_type,ward,admission_method,start,end,theatre_start,theatre_end,icu_start,icu_end"
PERIOD = {"first_day": MONDAY.date(), "last_day": MONDAY.date() + timedelta(7 * WEEKS - 1)}
CUTS = {
    "admissions": lambda patient: 0 <= patient.admission < 168 * WEEKS,
    "discharges": lambda patient: 0 <= patient.discharge < 168 * WEEKS,
    "both": lambda patient: patient.admission >= 0 and patient.discharge < 168 * WEEKS,
}


def simulated(scenario=KNOWN, seed=1):
    run = hoplite_xl.simulate(scenario, plan="targets", runs=2, simulated_weeks=WEEKS, seed=seed, cores=1)
    return run.patient_times()


def imported(folder, patients, cut="admissions", **settings):
    def when(hours):
        return "" if math.isnan(hours) else f"{MONDAY + timedelta(hours=hours):%Y-%m-%d %H:%M:%S}"

    lines = [HEADER]
    for n, each in enumerate(filter(CUTS[cut], patients)):
        profile, route = KNOWN.profiles[each.route.sub_type], each.route
        cut_in = each.admission + route.before if route.theatre else math.nan
        times = (each.admission, each.discharge, cut_in, cut_in + route.theatre, each.icu_start, each.icu_end)
        names = (KNOWN.types[profile.type_index].name, profile.sub_type.name, profile.sub_type.wards[0])
        lines.append(",".join([f"SECRET{n}", *names, str(bool(route.is_emergency)), *map(when, times)]))
    return import_records(write(folder, lines), replace(MAPPING, **settings))
