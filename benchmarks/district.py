"""The district hospital: its packages, and its simulation beside SimPy, release 3 and ten of itself."""

from dataclasses import replace
from pathlib import Path

import hoplite_xl
from benchmarks.measuring import Line, best_times, is_quick
from benchmarks.week import against_release_3, against_simpy, on_two_cores, tenfold
from hoplite_xl import Scenario

MORE_OPTIONS = (
    ("Fewer delays", "delays", -40, 300),
    ("Shorter surgical stays", "stay: Emergency surgery", -10, 200),
    ("Longer sessions", "session-hours", 0.25, 700),
    ("Close two day beds", "Day Unit", -2, -90),
    ("More day cases", "move General surgery: Inpatient to Day case", 20, 110),
)


def times_ten(hospital: Scenario) -> Scenario:
    """Ten of it side by side, with the theatres and the ICU in common."""

    def copy(n: int) -> tuple[list, list]:
        names = {ward.name: f"{ward.name} {n}" for ward in hospital.wards}

        def sub_type(sub):
            ways = [
                replace(w, steps=[s._replace(area=names.get(s.area, s.area)) for s in w.steps])
                for w in sub.pathways
            ]
            return replace(sub, wards=[names[ward] for ward in sub.wards], pathways=ways)

        wards = [replace(w, name=names[w.name], group=f"{w.group} {n}") for w in hospital.wards]
        return wards, [
            replace(
                t, name=f"{t.name} {n}", sub_types=list(map(sub_type, t.sub_types)), mix=t.mix and t.mix / 10
            )
            for t in hospital.types
        ]

    wards, types = (
        [each for part in parts for each in part] for parts in zip(*map(copy, range(10)), strict=True)
    )
    return replace(
        hospital,
        wards=wards,
        types=types,
        theatres=80,
        icu_beds=80,
        emergency_theatre_hours=1_680,
        what_ifs=(),
    )


def measure() -> list[Line]:
    district = replace(
        hoplite_xl.load(Path(__file__).parents[1] / "scenarios" / "district_hospital"), calendar=()
    ).with_options(judge_by_simulation=False)
    twelve = replace(district, what_ifs=(*district.what_ifs, *MORE_OPTIONS))
    solves, package = best_times(
        3,
        lambda: [hoplite_xl.capacity(replace(district)).plan.allocation for _ in range(40)],
        lambda: hoplite_xl.cheapest_package(replace(twelve), planned=220).to_dict(),
    )
    ratio = 40 * package / solves
    rows = [("Cheapest Package of twelve options, in capacity solves", ratio, "at most 400", ratio <= 400)]
    if is_quick():
        return rows
    name = "the district hospital"
    return [
        *rows,
        against_simpy(name, district),
        *against_release_3(name, "district_hospital"),
        on_two_cores(name, district),
        *tenfold(name, district, times_ten(district)),
    ]
