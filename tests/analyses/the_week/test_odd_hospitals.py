"""Whatever the hospital, each question gives an answer that can be shown, or a refusal."""

import json
import re
from dataclasses import replace
from random import Random

import pytest

import hoplite_xl
from hoplite_xl import InputError, Options, PatientType, Scenario, SubType, Ward
from hoplite_xl.sheets.results.choice import layout_of


def odd_hospital(seed):
    pick = Random(seed).choice
    wards = [
        Ward(
            name,
            pick([0, 1, 6, 6]),
            pick([None, 60]),
            pick([None, None, 0, 4.5]),
            outliers=pick([None, True]),
        )
        for name in ("ICU", "B", "C")[: pick([0, 1, 3, 3])]
    ]

    def sub_type(name, **more):
        options = [ward.name for ward in wards if pick([0, 1, 1])]
        ward, icu = pick([0, 3, 40]) if options else 0, pick([0, 0, 20])
        spread = {
            "before_hours": pick([None, ward / 2, ward]),
            "icu_percent": pick([None, 5]) if icu else None,
        }
        return SubType(
            name, pick([0, 2, 2]), icu, ward, options, emergencies=pick([None, None, 2]), **spread, **more
        )

    types = [
        PatientType(
            f"Type {n}",
            [sub_type("One", mix=100), sub_type("Other", mix=0)],
            mix=50,
            target=pick([0, 3, 9]),
            timetable=pick([(), (), [0] * 7, [1], [0.5, 0, 0, 0, 0, 0, 0, 1, *[0] * 6]]),
        )
        for n in range(2)
    ]
    options = Options(
        solver="highs",
        view=pick(["patients", "theatre"]),
        first_ward=pick([False, False, True]),
        risk_plan=pick(["capacity", "targets", "best-fit"]),
        census_hour=pick([0, 8, 24]),
        planned_wait_hours=pick([0, 8, 200]),
        runs=2,
        simulated_weeks=pick([1, 3]),
    )
    settings = {"weeks": pick([0.5, 1, 3]), "days": pick([0, 2.5, 5, 5, 7]), "options": options}
    settings |= {"weekend_emergencies": pick([None, 0]), "emergency_variation": pick([None, 100])}
    return Scenario("Synthetic", pick([0, 1, 1, 2]), pick([0, 2, 2]), wards, types, **settings)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(20))
def test_an_answer_or_a_refusal(seed):
    hospital = odd_hospital(seed)
    for question in (hoplite_xl.beds_by_day, hoplite_xl.simulate, hoplite_xl.bookable, hoplite_xl.timetable):
        try:
            result = question(hospital)
        except InputError as error:
            assert re.search("the timetable has|takes no time|Nothing limits", str(error))
        else:
            assert not re.search(r"\b(nan|inf|None)\b", json.dumps(result.to_dict(), allow_nan=False))
            assert layout_of(result, "").cells[0][0] == result.headline


def test_an_allocation_keeps_its_wards():
    night = SubType("Night", 1, 0, 23, ["A", "B"], ward_sd=0)
    hospital = Scenario("Synthetic", 2, 0, [Ward("A", 9), Ward("B", 9)], [PatientType("T", [night])])
    result = hoplite_xl.beds_by_day(
        replace(hospital, allocation=[("T", "Night", "B", 20)]), plan="allocation"
    )
    assert result.table("means").monday.tolist() == pytest.approx([0, 0, 4, 4])
