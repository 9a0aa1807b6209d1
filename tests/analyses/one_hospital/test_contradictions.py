"""Hospitals on which two answers once disagreed. Profiles are theatre, ICU and ward hours."""

import re
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, PatientType, Resource, Scenario, SubType, Use, Ward
from tests.analyses.cases import GENERAL, PAPER, SCENARIOS, column, said, with_type, with_ward
from tests.analyses.one_hospital.hospitals import reordered
from tests.answers import first_screen


def kind(name, theatre, icu, ward, wards, *, emergencies=None, sub=None, **inputs):
    return PatientType(
        name, [SubType(name, theatre, icu, ward, wards, emergencies=emergencies, **sub or {})], **inputs
    )


def hospital(theatres, wards, *types, icu_beds=0, **inputs):
    wards = [each if isinstance(each, Ward) else Ward(*each) for each in wards]
    return Scenario("Synthetic", theatres, icu_beds, wards, types, **inputs)


def topics(overview):
    return {row["topic"]: row["finding"] for row in overview.to_dict()["findings"]}


WITH_OUTLIERS = hospital(
    2,
    [("Medical", 30), Ward("Surgical", 30, outliers=True)],
    kind("Medicine", 0, 0, 140, "Medical", emergencies=30),
    kind("Surgery", 2, 0, 100, "Surgical", target=40),
)


def test_a_closed_medical_ward_costs_the_planned_patients_whose_beds_its_outliers_take():
    left = (30 * 168 - 30 * 140) / 102
    lists = hoplite.waiting_lists(WITH_OUTLIERS, changes=[(5, 10, "Medical", 0)])
    assert lists.patients_lost == approx(190.59, abs=0.005) == 6 * (40 - left)
    assert "fill 25 beds in other wards as outliers" in said(lists)
    closed = hoplite.capacity(WITH_OUTLIERS.with_changes(beds={"Medical": 0})).to_dict()
    assert (closed["planned_patients"], closed["outlier_beds"]) == approx((8.2353, 25), abs=1e-4)
    assert sum(
        row["emergency_patients"] for row in closed["allocation"] if row["ward"] == "Surgical"
    ) == approx(30)


def test_a_ward_over_its_ceiling_that_no_planned_patient_uses_leaves_the_capacity_as_it_is():
    medicine = kind("Medicine", 0, 0, 168, "Medical", emergencies=19)
    surgery = kind("Surgery", 2, 0, 48, "Surgical", waiting=100, referrals=15)
    crowded = hospital(1, [("Medical", 20), ("Surgical", 20)], medicine, surgery, occupancy=92)
    for result in (hoplite.capacity(crowded), hoplite.overview(crowded)):
        assert result.to_dict()["planned_patients"] == approx(20)
        assert "but the emergencies do not all fit" in result.headline
        assert "emergencies alone need 1 more bed in Medical" in first_screen(result)
    assert hoplite.capacity(crowded).to_dict()["emergency_beds_short"] == approx(19 - 0.92 * 20)
    lists = hoplite.waiting_lists(crowded).to_dict()
    assert (lists["types"][0]["treated"], lists["keeps_up"]) == (approx(20), True)


@pytest.mark.parametrize("protection", [{"minimum": 5, "weight": 100}, {"minimum": 5}])
def test_the_fair_plan_keeps_cancers_minimum(protection):
    cancer = kind("Cancer", 2, 0, 48, "A", referrals=5, waiting=10, **protection)
    routine = kind("Routine", 2, 0, 48, "A", referrals=15, waiting=1500)
    assert column(
        hoplite.waiting_lists(hospital(1, [("A", 50)], cancer, routine)), "plan", "patients"
    ) == approx([5, 15])


def test_importance_divides_the_share_that_a_list_loses():
    types = [
        kind(name, 2, 0, 48, "A", referrals=20, weight=weight)
        for name, weight in (("Urgent", 3), ("Other", 1))
    ]
    assert column(hoplite.waiting_lists(hospital(1, [("A", 50)], *types)), "plan", "patients") == approx(
        [15, 5]
    )


def test_a_type_treats_no_more_than_its_timetable_holds():
    surgery = kind("Surgery", 2, 0, 48, "A", referrals=30, waiting=1000, timetable=[1] * 5)
    lists = hoplite.waiting_lists(hospital(2, [("A", 50)], surgery))
    assert "grows from 1,000 to 3,080" in first_screen(lists) and "if sessions move" in first_screen(lists)
    aiming = hospital(2, [("A", 50)], replace(surgery, target=30))
    assert "the timetable cuts 20 from its target of 30" in hoplite.overview(aiming).headline
    assert hoplite.overview(aiming).week.planned_patients == approx(10)
    assert hoplite.beds_by_day(aiming, plan="targets").planned_patients == 30


def test_the_larger_of_two_targets_counts_everywhere_and_both_cells_are_named(tmp_path):
    hoplite.write_workbook(with_type(GENERAL, 4, target=80), tmp_path / "b.xlsx", results=["Expansion"])
    raised = hoplite.load(tmp_path / "b.xlsx")
    [warning] = [note for note in hoplite.expand(raised).notes if note.startswith("[!] Orthopaedics")]
    assert "Patient Types!D9" in warning and "Sub Types!H13" in warning
    assert warning in [row[0] for row in openpyxl.load_workbook(tmp_path / "b.xlsx")["Expansion"].values]
    for ask in (hoplite.check, hoplite.expand, hoplite.sessions):
        assert ask(raised).to_dict()["planned_patients"] == approx(222)
    assert "of 222 planned" in hoplite.fit(raised).headline and hoplite.expand(raised).cost > 0
    assert column(hoplite.years_ahead(raised, years=1), "years", "planned_patients")[0] == approx(222)
    for ask in (
        hoplite.check,
        hoplite.sessions,
        hoplite.fit,
        hoplite.overview,
        hoplite.waiting_lists,
        hoplite.years_ahead,
    ):
        assert warning in ask(raised).notes


def test_feasibility_and_sessions_keep_their_default_and_say_that_the_plan_does_not_fit():
    lowered = with_type(GENERAL, 4, target=20).with_changes(theatres=6)
    assert hoplite.check(lowered).feasible and not hoplite.overview(lowered).to_dict()["targets_fit"]
    assert "the other sheets' targets do not fit" in hoplite.check(lowered).headline
    assert "the other sheets' targets do not fit" in hoplite.sessions(lowered).headline


def test_year_0_costs_what_expansion_does():
    assert (
        column(hoplite.years_ahead(PAPER, years=1), "years", "expansion_cost")[0]
        == hoplite.expand(PAPER).cost
        == 1300
    )


@pytest.mark.parametrize("options", [("Main", "Five-day"), ("Five-day", "Main")])
def test_nobody_is_in_a_five_day_ward_that_cannot_see_the_stay_out(options):
    long_stays = hospital(
        1, [("Main", 100), Ward("Five-day", 20, open_days=5)], kind("Surgery", 2, 0, 120, options)
    )
    for result in (hoplite.beds_by_day(long_stays), hoplite.simulate(long_stays, runs=2, cores=1)):
        assert not any(row["mean"] for row in result.to_dict()["census"] if row["resource"] == "Five-day")
    overview = hoplite.overview(long_stays)
    assert overview.week.to_dict()["worst_short_percent"] < 0.05
    assert re.search(r"on fewer than one \w*day in 100", topics(overview)["The week"])


def test_the_large_hospitals_worst_ward_is_the_same_with_its_rows_reversed():
    large = hoplite.load(SCENARIOS / "large_hospital").with_options(solver="highs")
    first, second = (
        hoplite.beds_by_day(each, plan="capacity").to_dict() for each in (large, reordered(large))
    )
    assert first["headline"] == second["headline"]
    assert first["worst_short_percent"] == approx(second["worst_short_percent"], abs=1e-4)


def test_an_assumed_volume_never_delays_a_real_list():
    types = (
        kind("Assumed", 2, 0, 166, "A", mix=50),
        kind("Listed", 2, 0, 24, "B", mix=50, waiting=200, referrals=9),
    )
    weeks = [
        hoplite.waiting_lists(hospital(1, [("A", beds), ("B", 20)], *types)).soonest_week
        for beds in (4, 8, 10)
    ]
    # The list is sustainable at 64.1, and the whole theatre takes 11 a week off it.
    assert weeks == [13, 13, 13]


def test_a_bed_in_week_500_changes_no_verdict_for_week_52():
    types = (
        kind("Medicine", 0, 0, 168, "Medical", emergencies=11),
        kind("Surgery", 2, 0, 48, "A", waiting=200, referrals=15),
    )
    crowded = hospital(1, [("Medical", 10), ("A", 20)], *types)
    plain, later = (hoplite.waiting_lists(crowded, changes=rows) for rows in ([], [(500, 500, "A", 21)]))
    assert plain.can_meet_by_week and later.can_meet_by_week
    assert later.headline.startswith(plain.headline)


def test_overview_keeps_that_short_lists_cannot_last():
    growing = hospital(1, [("A", 50)], kind("Surgery", 2, 0, 48, "A", waiting=20, referrals=22))
    overview = hoplite.overview(growing)
    assert "that cannot last" in topics(overview)["Waiting lists"]
    assert "that cannot last" in " ".join([first_screen(overview), *column(overview, "summary", "finding")])


@pytest.mark.parametrize("beds", [5, 30])
def test_a_ward_that_is_never_open_is_as_one_without_beds(beds):
    def answers(first):
        closed = hospital(1, [first, ("B", beds)], kind("Surgery", 2, 0, 82, ("A", "B"), target=20))
        years = hoplite.years_ahead(closed, years=1).to_dict()
        return years["headline"], years["years"], column(hoplite.check(closed), "resources", "short_hours")

    assert answers(Ward("A", 10, open_days=0)) == answers(Ward("A", 0))
    assert answers(Ward("A", 10, open_days=0))[2] == approx([0, 0, 0, max(0, 20 * 84 - 168 * beds)])


def test_a_workbook_saved_with_another_period_gives_one_answer(tmp_path):
    hoplite.write_workbook(GENERAL.with_changes(weeks=4), tmp_path / "four.xlsx", results=["Waiting Lists"])
    again = hoplite.waiting_lists(hoplite.load(tmp_path / "four.xlsx"))
    assert openpyxl.load_workbook(tmp_path / "four.xlsx")["Waiting Lists"]["A1"].value == again.headline
    assert (
        f"grows from 2,070 to {2070 + 104 * (172.8 - 192 / 4):,.0f}" in again.headline
        and "[!] The targets are" in said(again)
    )


def test_the_icus_patients_are_those_who_go_there():
    surgery = kind("Surgery", 1, 2, 24, "A", sub={"icu_percent": 5})
    assert column(
        hoplite.capacity(hospital(1, [("A", 20)], surgery, icu_beds=2)), "resources", "patients"
    ) == approx([40, 2, 40])


def test_overview_offers_the_fewest_beds_that_give_the_gain():
    # The theatres can do 63 a week, and each bed one.
    limited = hospital(1, [("A", 60)], kind("Surgery", 40 / 63, 0, 168 - 40 / 63, "A"))
    assert ("3 more beds in A", approx(3)) in [each[:2] for each in hoplite.overview(limited).changes]


def test_years_ahead_does_not_reassure_where_its_table_does_not():
    result = hoplite.years_ahead(hospital(0, [("A", 10)], kind("Medicine", 0, 0, 168, "A", emergencies=8)))
    # Erlang's tables: a load of 8 needs 13 beds to refuse under 5%.
    assert result.first_short_year is None and "needs 3 more beds in A" in first_screen(result)


def test_a_further_resource_without_a_cost_is_named():
    scans = kind("Surgery", 1, 0, 0, (), target=30, sub={"uses": [Use("Scanner", 2)]})
    short = hospital(1, [("A", 1)], scans, resources=[Resource("Scanner", 1, 40)])
    assert set(column(hoplite.years_ahead(short, years=1), "expansion", "status")) == {
        "[!] no cost is given for Scanner"
    }
    with pytest.raises(ImpossibleError, match='cost of a new space is blank for "Scanner"'):
        hoplite.expand(short)


def test_overview_names_a_type_that_is_cancelled_often():
    types = kind("Eyes", 0.4, 0, 4, "Day", mix=90), kind("Hips", 2, 0, 80, "Joints", mix=10)
    mixed = hospital(1, [("Day", 40), ("Joints", 5)], *types).with_options(runs=4)
    booked = hoplite.bookable(mixed, cores=1)
    assert booked.planned_patients == booked.ceiling and column(booked, "types", "cancelled_percent")[1] > 6
    assert "cancels too many in Hips (" in hoplite.overview(mixed, bookable=booked).headline


def test_a_day_units_trolleys_are_no_spare_beds_at_midnight():
    assert set(column(hoplite.beds_by_day(GENERAL), "days", "beds")) == {306 - 16}
    assert column(hoplite.beds_by_day(GENERAL, census_hour=10), "days", "beds")[0] == 306
    assert "of 290 ward beds" in topics(hoplite.overview(with_ward(GENERAL, 7, open_days=None)))["The week"]


def test_a_new_workbook_assesses_the_plan_and_a_stored_choice_keeps_its_meaning(tmp_path):
    hoplite.write_workbook(None, tmp_path / "new.xlsx")
    options = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "new.xlsx")["Options"].values}
    new = GENERAL.with_options(risk_plan=options["Plan to assess"])
    assert (hoplite.risk(new).planned_patients, hoplite.risk(GENERAL).planned_patients) == approx(
        (192, 195.0968)
    )
    without = hospital(1, [("A", 50)], kind("Surgery", 2, 0, 48, "A"), options=new.options)
    assert hoplite.risk(without).headline.startswith("At full capacity (20 ")
