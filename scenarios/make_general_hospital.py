"""Writes the text files of the general hospital, all of whose figures are synthetic."""

import sys
from pathlib import Path

from hoplite_xl import Options, PatientType, Scenario, SubType, Ward, export

WARDS = {
    "A": Ward("Acute Medical Unit", 30),
    "M": Ward("General Medicine", 80),
    "E": Ward("Care of the Elderly", 76),
    "S": Ward("Surgical Ward", 48),
    "T": Ward("Trauma Ward", 24),
    "J": Ward("Joint Ward", 14),
    "C": Ward("Children's Ward", 18),
    "D": Ward("Day Surgery Unit", 16, open_days=5),
}
# A sub type's name; its theatre, ICU and ward hours; its ward options; and its patients a week.
EMERGENCIES = {
    "Medicine": (
        ("Short stay", 0, 0, 30, "AM", 140),
        ("General", 0, 6, 130, "MES", 85),
        ("Frail", 0, 0, 240, "EM", 45),
    ),
    "Emergency surgery": (("Operated", 2, 8, 100, "S", 25), ("Not operated", 0, 0, 45, "S", 45)),
    "Trauma": (("Hip fracture", 2, 2, 330, "T", 7), ("Other", 1.5, 0, 70, "TS", 15)),
    "Paediatrics": (("Acute", 0, 0, 32, "C", 60),),
}
PLANNED = {
    "Orthopaedics": (
        ("Hip", 2.25, 0, 70, "J", 10),
        ("Knee", 2, 0, 70, "J", 10),
        ("Day case", 1, 0, 6, "D", 30),
    ),
    "General surgery": (
        ("Major bowel", 4, 16, 140, "S", 8),
        ("Inpatient", 2, 0, 36, "S", 12),
        ("Day case", 1.1, 0, 6, "D", 40),
    ),
    "Other surgery": (("Inpatient", 1.75, 0, 40, "S", 14), ("Day case", 0.75, 0, 5, "D", 56)),
    "Children's surgery": (("Day case", 0.75, 0, 10, "C", 12),),
}
WAITING = {"Orthopaedics": 700, "General surgery": 600, "Other surgery": 650, "Children's surgery": 120}
REFERRED_PERCENT = 90


def _sub_type(row: tuple[str, float, float, float, str, int], **more: float) -> SubType:
    return SubType(*row[:4], wards=tuple(WARDS[letter].name for letter in row[4]), **more)


def general_hospital() -> Scenario:
    types = [
        PatientType(name, tuple(_sub_type(row, emergencies=row[-1]) for row in rows))
        for name, rows in EMERGENCIES.items()
    ]
    all_planned = sum(row[-1] for rows in PLANNED.values() for row in rows)
    for name, rows in PLANNED.items():
        total = sum(row[-1] for row in rows)
        subs = tuple(_sub_type(row, mix=round(100 * row[-1] / total, 8), target=row[-1]) for row in rows)
        mix, referrals = round(100 * total / all_planned, 8), total * REFERRED_PERCENT / 100
        types.append(PatientType(name, subs, mix, target=total, waiting=WAITING[name], referrals=referrals))
    return Scenario(
        "General hospital",
        theatres=7,
        icu_beds=10,
        wards=tuple(WARDS.values()),
        types=tuple(types),
        occupancy=92,
        theatre_occupancy=90,
        emergency_theatre_hours=112,
        notes="All figures are synthetic.",
        options=Options(keep_sub_mix=True),
    )


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("general_hospital")
    written = export(general_hospital(), folder / "general_hospital.project", force=True)
    print(f"Wrote {len(written)} files in {folder}")
