"""Writes the text files of the district hospital, all of whose figures are synthetic."""

import math
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from hoplite_xl import Pathway, PatientType, Scenario, Step, SubType, Ward, export
from hoplite_xl.scenario.options import FOR_A_NEW_HOSPITAL

ASSESSMENT, REHAB, HDU, DAY = "Assessment Unit", "Rehabilitation", "High Dependency", "Day Unit"
GENERAL, SURGICAL, CHILDREN = "General Medicine", "Surgical", "Children's"
WARDS = (
    Ward(ASSESSMENT, 36, escalation_beds=2),
    Ward("Respiratory", 30, outliers=True),
    Ward("Cardiology", 26, outliers=True),
    Ward(GENERAL, 40, outliers=True, escalation_beds=6),
    Ward("Elderly Care", 60, outliers=True, escalation_beds=4),
    Ward("Stroke", 20),
    Ward(SURGICAL, 58, outliers=True),
    Ward("Trauma", 30, outliers=True),
    Ward("Elective Orthopaedics", 14),
    Ward(HDU, 8),
    Ward(REHAB, 36, waiting_counts=False),
    Ward(CHILDREN, 20, group=CHILDREN),
    Ward("Maternity", 28, group="Maternity"),
    Ward(DAY, 20, open_days=5),
)
RHYTHM = {
    "arrival_days": (110, 105, 103, 103, 106, 88, 85),
    "arrival_hours": (5, 4, 3, 3, 2, 2, 2, 2, 2, 3, 4, 5, 6, 6, 7, 7, 7, 7, 7, 7, 7, 6, 6, 5),
    # NHS England's daily discharge returns of January to May 2023 give the days, and 60% gone by 17:00.
    "discharge_days": (0.83, 1.07, 1.16, 1.18, 1.24, 0.89, 0.63),
    "discharge_hours": (0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 6, 7, 8, 10, 11, 11, 11, 10, 8, 5, 3, 2, 1),
}
WINTER = (
    ("2026-12-07", "2027-02-21", "emergencies", 108, True),
    ("2027-01-04", "2027-01-31", "stay", 105, True),
    ("2026-12-21", "2027-01-03", "theatres", 4, True),
)
# The costs are examples, in thousands.
OPTIONS = (
    ("Ninth theatre", "theatres", 1, 1_400),
    ("Saturday lists", "extra-sessions", 4, 520),
    ("Quicker turnaround", "turnaround", -5, 150),
    ("Four surgical beds", SURGICAL, 4, 480),
    ("Two more surgical beds", SURGICAL, 2, 260),
    ("Two orthopaedic beds", "Elective Orthopaedics", 2, 240),
    ("Fewer admissions", "emergencies", -4, 600),
)
# Patients per nurse by day and at night, where they are not 6 and 9.
RATIOS = {ASSESSMENT: (4, 6), HDU: (2, 2), CHILDREN: (4, 4), "Maternity": (4, 6), DAY: (5, 0)}


def bands(waiting: int, referrals: int, starts: tuple[int, ...]) -> list[tuple[int, int]]:
    """Of a steady list on which the chance of being treated rises with the wait."""
    under = [
        round(waiting * math.erf(start * referrals / waiting * math.sqrt(math.pi) / 2)) for start in starts
    ]
    return [
        (start, later - now) for start, (now, later) in zip(starts, pairwise([*under, waiting]), strict=True)
    ]


def nursed(ward: Ward) -> Ward:
    day, night = RATIOS.get(ward.name, (6, 9))
    return replace(ward, patients_per_nurse=day, night_patients_per_nurse=night)


def way(name: str, weight: float, *steps: Any) -> Pathway:
    """The steps are an area, its hours, the next area, and so on."""
    return Pathway(tuple(Step("", *step) for step in zip(steps[::2], steps[1::2], strict=True)), weight, name)


def moving(name: str, wards: tuple[str, ...], *ways: Pathway, **more: Any) -> SubType:
    return SubType(name, wards=wards, pathways=ways, **more)


def staying(name: str, theatre: float, ward: float, *wards: str, **more: Any) -> SubType:
    return SubType(name, theatre, 0, ward, wards, **more)


def medicine() -> tuple[SubType, ...]:
    return (
        staying("Short stay", 0, 22, ASSESSMENT, emergencies=110),
        moving(
            "Respiratory",
            ("Respiratory", GENERAL),
            way("Usual", 92, ASSESSMENT, 18, "Ward", 125),
            way("Critical", 8, ASSESSMENT, 6, "ICU", 90, "Ward", 150),
            emergencies=32,
        ),
        moving(
            "Cardiac", ("Cardiology", GENERAL), way("Usual", 100, ASSESSMENT, 18, "Ward", 120), emergencies=29
        ),
        moving(
            "General",
            (GENERAL, "Respiratory"),
            way("Usual", 95, ASSESSMENT, 18, "Ward", 130),
            way("Critical", 5, ASSESSMENT, 6, "ICU", 90, "Ward", 160),
            emergencies=40,
            delayed_percent=10,
        ),
        moving(
            "Frail",
            ("Elderly Care", GENERAL),
            way("Home", 88, ASSESSMENT, 18, "Ward", 250),
            way("Rehabilitated", 12, ASSESSMENT, 18, "Ward", 250, REHAB, 480),
            emergencies=34,
            delayed_percent=25,
        ),
        moving(
            "Stroke",
            ("Stroke",),
            way("Home", 70, "Ward", 220),
            way("Rehabilitated", 30, "Ward", 220, REHAB, 600),
            emergencies=12,
            delayed_percent=15,
        ),
    )


def emergency_types() -> list[PatientType]:
    operated = moving(
        "Operated",
        (SURGICAL,),
        way("Usual", 75, "Ward", 16, "Theatre", 2, "Ward", 100),
        way("High dependency", 17, "Ward", 16, "Theatre", 2.5, HDU, 48, "Ward", 140),
        way("Critical", 8, "Ward", 6, "Theatre", 3, "ICU", 96, "Ward", 200),
        emergencies=26,
    )
    hip = moving(
        "Hip fracture",
        ("Trauma",),
        way("Home", 65, "Ward", 28, "Theatre", 2, "Ward", 270),
        way("Rehabilitated", 35, "Ward", 28, "Theatre", 2, "Ward", 200, REHAB, 450),
        emergencies=8,
        delayed_percent=20,
    )
    births = staying("Birth", 0, 40, "Maternity", emergencies=58)
    return [
        PatientType("Medicine", medicine()),
        PatientType(
            "Emergency surgery", (operated, staying("Not operated", 0, 55, SURGICAL, emergencies=48))
        ),
        PatientType("Trauma", (hip, staying("Other", 1.75, 90, "Trauma", SURGICAL, emergencies=20))),
        PatientType("Paediatrics", (staying("Acute", 0, 34, CHILDREN, emergencies=60),)),
        PatientType("Obstetrics", (births, staying("Caesarean", 1.25, 70, "Maternity", emergencies=18))),
    ]


def planned_types() -> list[PatientType]:
    def listed(
        name: str, target: int, waiting: int, referrals: int, *subs: SubType, **more: Any
    ) -> PatientType:
        mix = round(100 * target / 197, 8)
        starts = (0, 2, 4, 6, 9) if "wait_weeks" in more else (0, 6, 12, 18, 26, 39, 52, 65)
        more["waits"] = bands(waiting, referrals, starts)
        return PatientType(name, subs, mix, target=target, waiting=waiting, referrals=referrals, **more)

    bowel = moving(
        "Bowel",
        (SURGICAL,),
        way("High dependency", 70, "Theatre", 4.5, HDU, 40, "Ward", 130),
        way("Critical", 30, "Theatre", 4.5, "ICU", 40, "Ward", 150),
        mix=40,
    )
    breast = staying("Breast", 2, 20, SURGICAL, mix=60)
    others = (
        ("Day case", 0.75, 6, DAY, 62),
        ("Inpatient", 1.75, 44, SURGICAL, 18),
        ("Child", 0.75, 14, CHILDREN, 12),
    )
    return [
        listed("Cancer surgery", 15, 45, 14, bowel, breast, weight=10, wait_weeks=4, wait_percent=70),
        listed(
            "General surgery",
            48,
            1_300,
            46,
            staying("Day case", 1, 7, DAY, mix=75),
            staying("Inpatient", 2, 60, SURGICAL, mix=25),
        ),
        listed(
            "Orthopaedics",
            42,
            1_900,
            43,
            staying("Hip or knee", 2, 66, "Elective Orthopaedics", mix=50),
            staying("Day case", 1, 7, DAY, mix=50),
        ),
        listed(
            "Other surgery", 92, 2_200, 86, *(staying(*row, mix=round(100 * n / 92, 8)) for *row, n in others)
        ),
    ]


def district_hospital() -> Scenario:
    return Scenario(
        "District hospital",
        theatres=8,
        icu_beds=8,
        wards=tuple(map(nursed, WARDS)),
        icu_patients_per_nurse=1,
        what_ifs=OPTIONS,
        types=(*emergency_types(), *planned_types()),
        occupancy=92,
        theatre_occupancy=90,
        emergency_theatre_hours=168,
        turnaround_minutes=15,
        start_date="2026-11-02",
        calendar=WINTER,
        notes="All figures are synthetic. The costs are examples.",
        options=replace(FOR_A_NEW_HOSPITAL, escalation_cost=0.45, currency="thousand GBP"),
        **RHYTHM,
    )


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("district_hospital")
    written = export(district_hospital(), folder / "district_hospital.project", force=True)
    print(f"Wrote {len(written)} files in {folder}")
