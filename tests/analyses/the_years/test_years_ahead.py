"""Years Ahead against sums worked out here, and against the questions that it must agree with."""

import math
from dataclasses import replace
from random import Random

import pytest
from pytest import approx

import hoplite_xl
from hoplite_xl import InputError, MissingInputError, PatientType, Scenario, SubType, Ward, years_ahead
from tests.analyses.cases import PAPER
from tests.analyses.the_years.test_waiting_lists import GENERAL, rows
from tests.analyses.the_years.weekly_model import generated_hospital
from tests.hospitals import seeded_hospital

ACUTE = PatientType("Acute", [SubType("Acute", 0, 0, 168, "Ward", emergencies=8)])
WARD = Scenario("One ward", 0, 0, [Ward("Ward", 12)], [ACUTE], occupancy=80).with_options(solver="highs")


@pytest.mark.parametrize("hospital", [PAPER, GENERAL, replace(seeded_hospital(2, 3, 9, 4), weeks=4)])
def test_year_0_agrees_with_feasibility_sessions_needed_and_risk(hospital):
    hospital = hospital.with_options(solver="highs")
    found, check = years_ahead(hospital, years=1), hoplite_xl.check(hospital, against="sub-type")
    now, used = rows(found, "years")[0], check.table("resources").groupby("kind").used_hours.sum()
    hours = [now[f"{kind}_hours"] * hospital.weeks for kind in ("theatre", "icu", "ward")]
    assert hours == approx([used.theatre, used.icu, used.ward])
    assert now["sessions"] * hospital.weeks == approx(
        hoplite_xl.sessions(hospital, targets="sub-type").sessions
    )
    assert (found.first_short_year == 0) == (not check.feasible)
    if check.feasible:
        beds = hoplite_xl.risk(hospital, plan="targets").table("refusals").beds_needed
        trolleys = sum(beds[at] for at, ward in enumerate(hospital.wards, 1) if ward.name.startswith("Day"))
        assert (now["safe_icu_beds"], now["safe_ward_beds"]) == (beds[0], beds[1:].sum() - trolleys)


@pytest.mark.parametrize("seed", range(4))
def test_hours_follow_each_types_growth_and_stay(seed):
    random, hospital = Random(seed), generated_hospital(seed)
    rates = [{each.name: random.uniform(-5, 8) for each in hospital.types} for _ in range(2)]
    found = years_ahead(hospital, years=2, growth=rates[0], stay_change=rates[1])
    for year, (row, causes) in enumerate(zip(rows(found, "years"), rows(found, "causes"), strict=True)):
        theatre = icu = ward = operating = 0
        for each in hospital.types:
            more, longer = ((1 + rate[each.name] / 100) ** year for rate in rates)
            for sub in each.sub_types:
                planned, emergencies = more * each.referrals * sub.mix / 100, more * (sub.emergencies or 0)
                theatre += planned * sub.theatre_hours
                operating += emergencies * sub.theatre_hours
                icu += (planned + emergencies) * sub.icu_hours
                ward += (planned + emergencies) * (sub.theatre_hours + longer * sub.ward_hours)
        theatre += max(0, operating - (hospital.emergency_theatre_hours or 0))
        assert [row["theatre_hours"], row["icu_hours"], row["ward_hours"]] == approx([theatre, icu, ward])
        assert causes["from_growth"] + causes["from_stays"] == approx(causes["change"])


def test_beds_the_year_they_run_short_and_the_expansion():
    found = years_ahead(WARD, growth=10, growth_margin=5)
    needed = [math.ceil(8 * 1.1**year / 0.8 - 1e-9) for year in range(6)]
    assert [row["ward_beds"] for row in rows(found, "years")] == needed
    ward = rows(found, "resources")[2]
    assert [ward[f"first_short_year{case}"] for case in ("_low", "", "_high")] == [4, 2, 2]
    assert [(row["year"], row["added"]) for row in rows(found, "expansion")] == [
        (year, beds - 12) for year, beds in enumerate(needed) if beds > 12
    ]
    # Erlang's tables: 12 beds refuse 5.1% of a load of 8, and 13 refuse 3.1%.
    assert (rows(found, "years")[0]["safe_ward_beds"], ward["first_unsafe_year"]) == (13, 0)
    assert (
        "the hospital first runs short in year 2, and by year 5 needs 5 more beds in Ward." in found.headline
    )


def test_growth_and_shorter_stays_are_told_apart():
    last = rows(years_ahead(WARD, years=2, growth=10, stay_change=-10), "causes")[-1]
    assert (last["from_growth"], last["from_stays"]) == approx((8 * 0.21, 8 * 1.21 * -0.19))


def test_a_shortage_that_shorter_stays_end_is_not_called_lasting():
    found = years_ahead(WARD.with_changes(beds={"Ward": 9}), stay_change=-10)
    assert "the hospital is already short, of 1 bed in Ward, but not by year 5." in found.headline


def test_an_expansion_keeps_to_the_most_beds_and_ignores_the_budget():
    capped = replace(WARD, wards=[Ward("Ward", 12, max_beds=14)]).with_options(budget=0.5)
    costs = [row["expansion_cost"] for row in rows(years_ahead(capped, growth=10), "years")]
    assert costs == [0, 0, 1, 2, None, None]


def test_it_says_what_rests_on_a_blank_and_whose_patients_it_counts():
    notes = " ".join(years_ahead(GENERAL.with_options(solver="highs"), years=1).notes)
    assert "Growth is blank, and counts as 0, for every type." in notes
    assert "Planned demand is 192 a week now, from the targets" in notes
    referred = PatientType("A", [SubType("A", 1, 0, 0)], target=10, referrals=14)
    found = years_ahead(replace(WARD, theatres=1, types=[referred]))
    assert "some demand is left out" in found.headline
    assert "[!] Some types' targets are below their referrals, in all by 4 patients a week" in " ".join(
        found.notes
    )


def test_refusals():
    with pytest.raises(MissingInputError, match="Fill in Referrals or Target"):
        years_ahead(replace(WARD, types=[PatientType("A", [SubType("A", 1, 0, 0)])]))
    with pytest.raises(InputError, match='Did you mean "Acute"'):
        years_ahead(WARD, growth={"Acutes": 1})
    with pytest.raises(InputError, match="look fewer years ahead"):
        years_ahead(WARD, growth=100, years=10)
