"""Capacity of hospitals that are small enough to work out on paper."""

from dataclasses import replace

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import ImpossibleError, InputError, Pathway, PatientType, Resource, SubType
from tests.analyses.cases import column, hospital, kind, said, with_type, with_ward


@pytest.fixture
def capacity(solver):
    return lambda scenario, **options: hoplite.capacity(scenario.with_options(solver=solver), **options)


SURGICAL_AND_MEDICAL = hospital(
    kind("Surgery", 2, 0, 10, "A", mix=50), kind("Medicine", 0, 0, 42, "B", mix=50), beds={"A": 5, "B": 10}
)


def test_medical_patients_take_no_theatre_time(capacity):
    result = capacity(SURGICAL_AND_MEDICAL)
    assert column(result, "types", "patients") == approx([20, 20])
    assert column(result, "resources", "patients") == approx([20, 0, 20, 20])


def test_theatre_shares_do_not_limit_medical_patients_but_a_maximum_does(capacity):
    result = capacity(SURGICAL_AND_MEDICAL, view="theatre")
    assert column(result, "types", "patients") == approx([10, 40])
    assert "do not limit a type that needs none: Medicine" in said(result)
    assert capacity(with_type(SURGICAL_AND_MEDICAL, 1, maximum=15), view="theatre").patients == approx(25)


def test_a_maximum_holds_back_every_type_when_shares_are_fixed(capacity):
    result = capacity(with_type(SURGICAL_AND_MEDICAL, 1, maximum=15))
    assert result.patients == approx(30)
    assert "The maximum for Medicine holds back every type" in said(result)


def test_a_hospital_without_an_icu(capacity):
    result = capacity(SURGICAL_AND_MEDICAL.with_changes(icu_beds=0))
    assert result.patients == approx(40)
    assert column(result, "resources", "percent_used")[1] == 0
    assert column(result, "resources", "status")[1] == ""


def test_patients_pass_over_a_ward_with_no_beds(capacity):
    result = capacity(hospital(kind("X", 1, 0, 20, "AB"), beds={"A": 0, "B": 2}))
    assert column(result, "allocation", "patients") == approx([0, 16])


def test_patients_fill_their_earliest_listed_wards_first(capacity):
    result = capacity(hospital(kind("X", 2, 0, 19, "CBA"), beds={"A": 9, "B": 1, "C": 1}))
    assert column(result, "allocation", "patients") == approx([8, 8, 4])


def test_a_type_with_no_share_limits_nothing(capacity):
    result = capacity(hospital(kind("X", 2, mix=100), kind("Y", 1, 9, 9, "A", mix=0), beds={"A": 0}))
    assert column(result, "types", "patients") == approx([20, 0])


def test_day_cases_need_no_ward_at_all(capacity):
    assert capacity(hospital(kind("Day", 0.5))).patients == approx(80)


def test_a_day_case_with_a_ward_holds_its_bed_during_surgery(capacity):
    assert capacity(hospital(kind("Day", 2, wards="A"), theatres=9, beds={"A": 1})).patients == approx(84)


def test_patients_who_take_no_time_follow_the_mix_and_are_refused_alone(capacity):
    scenario = hospital(kind("X", 2, mix=80), kind("Advice", mix=20))
    assert capacity(scenario).patients == approx(25)
    with pytest.raises(InputError, match='type 2, sub type 1: "Advice case" takes no time.*Type its hours'):
        capacity(scenario, view="theatre")
    assert capacity(with_type(scenario, 1, maximum=7), view="theatre").patients == approx(16 + 7)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"theatres": 0}, "X case needs theatres, and there are none"),
        ({"days": 0}, "X case needs theatres, with no open hours"),
        ({"icu_beds": 0}, "X case needs the ICU, with no beds"),
        ({"beds": {"A": 0}}, "X case needs A, with no beds"),
    ],
)
def test_a_capacity_of_zero_names_its_cause(capacity, changes, cause):
    scenario = hospital(
        kind("X", 1, 1, 1, "A", mix=1), kind("Y", 0, 0, 1, "B", mix=99), beds={"A": 1, "B": 1}
    )
    result = capacity(scenario.with_changes(**changes))
    assert result.patients == 0
    assert f"Capacity is zero because {cause}." in said(result)


RIVALS = hospital(kind("Short", 1, 0, 20, "A", mix=50), kind("Long", 1, 0, 83, "A", mix=50), beds={"A": 2})


def test_a_minimum_brings_back_a_type_that_the_best_total_leaves_out(capacity):
    assert "leaves no patients for Long" in said(capacity(RIVALS, view="theatre"))
    result = capacity(with_type(RIVALS, 1, minimum=3), view="theatre")
    assert column(result, "types", "patients") == approx([(336 - 3 * 84) / 21, 3])


def test_no_minimum_is_advised_for_a_type_that_cannot_be_treated(capacity):
    scenario = hospital(kind("X", 1, mix=50), kind("Y", 1, 5, mix=50), icu_beds=0)
    result = said(capacity(scenario, view="theatre"))
    assert "Y (Y case needs the ICU, with no beds)" in result
    assert "minimum" not in result


def test_a_minimum_out_of_reach_names_the_type_the_most_and_the_remedy(capacity):
    with pytest.raises(ImpossibleError, match=r'type 2: .* 5 patients for "Long".*treat 3\.2\. .*add to A'):
        capacity(with_type(RIVALS, 1, minimum=5))


def test_a_minimum_for_a_type_with_no_share_asks_for_a_share(capacity):
    scenario = with_type(with_type(RIVALS, 0, mix=100, minimum=99), 1, mix=0, minimum=1)
    with pytest.raises(ImpossibleError) as raised:
        capacity(scenario)
    remedies = [problem.message.rpartition(", or ")[2] for problem in raised.value.problems]
    assert remedies == ["add to A or to its share of the case mix.", "give it a share of the case mix."]


def test_a_minimum_copied_from_a_rounded_result_is_met(paper):
    assert hoplite.capacity(with_type(paper, 1, minimum=48.81691)).patients == approx(113.5277, abs=1e-4)


@pytest.mark.parametrize("money", [1, 1e7])
def test_revenue_as_the_objective(capacity, money):
    scenario = hospital(
        kind("Short", 1, 0, 20, "A", mix=40, revenue=1 * money),
        kind("Long", 1, 0, 83, "A", mix=40, revenue=5 * money),
        kind("Unpaid", 1, mix=20, revenue=0),
        beds={"A": 2},
    )
    result = capacity(scenario, view="theatre", maximize="revenue")
    assert result.revenue == approx(20 * money)
    assert column(result, "types", "patients") == approx([0, 4, 8], abs=1e-5)
    assert column(result, "resources", "limiting") == [False, False, True]


def test_revenue_cannot_be_the_objective_without_any(capacity):
    with pytest.raises(hoplite.MissingInputError, match="No revenue is given"):
        capacity(RIVALS, maximize="revenue")


def test_a_ward_that_is_open_on_some_days(capacity):
    scenario = with_ward(hospital(kind("X", 0, 0, 60, "A"), beds={"A": 3}), 0, open_days=5)
    assert capacity(scenario).patients == approx(6)
    assert "longer than the ward is open" not in said(capacity(scenario))
    assert "longer than the ward is open" in said(capacity(with_ward(scenario, 0, open_days=2)))


def test_a_wards_own_ceiling_comes_before_the_hospitals(capacity):
    scenario = hospital(kind("X", 0, 0, 16.8, "AB"), beds={"A": 1, "B": 1}, occupancy=80)
    result = capacity(with_ward(scenario, 1, occupancy=50))
    assert column(result, "resources", "percent_used")[2:] == approx([80, 50])
    assert column(result, "resources", "status")[3] == "[!] at its 50% ceiling, limiting"


def test_a_further_resource_can_be_the_limit(capacity):
    scenario = hospital(kind("X", 1, uses=[("MRI", 3)]), resources=[Resource("MRI", 2, 30, occupancy=75)])
    result = capacity(scenario)
    assert result.patients == approx(15)
    assert column(result, "resources", "limiting") == [False, False, True]


def test_weighted_pathways_add_up_to_a_profile(capacity):
    usual = Pathway([("surgery", "Theatre", 1), ("postop", "Ward", 10), ("rehab", "A", 6)], weight=3)
    hard = Pathway(
        [("surgery", "Theatre", 3), ("care", "ICU", 8), ("redo", "Theatre", 2), ("scan", "MRI", 4)]
    )
    types = PatientType("X", [SubType("Both ways", wards=["A"], pathways=[usual, hard])])
    result = capacity(hospital(types, beds={"A": 9}, resources=[Resource("MRI", 1, 40)]))
    assert column(result, "resources", "used_hours") == approx([20 * hours for hours in (2, 2, 2 + 12, 1)])


def test_shares_that_are_off_by_rounding_are_rescaled_and_others_refused(capacity):
    assert capacity(with_type(RIVALS, 0, mix=50.05)).patients == approx(336 * 100.05 / (50.05 * 21 + 50 * 84))
    with pytest.raises(InputError, match="adds up to 97%"):
        capacity(with_type(RIVALS, 0, mix=47))


def test_a_ward_called_icu_is_not_the_icu(capacity):
    types = PatientType("X", [SubType("Case", 0, 42, 21, ["ICU"])])
    result = capacity(replace(hospital(kind("X", 1)), wards=[hoplite.Ward("ICU", 1)], types=[types]))
    assert column(result, "resources", "percent_used") == approx([0, 100, 50])


def test_theatre_minutes_typed_as_hours_get_one_warning():
    for question in (hoplite.capacity, hoplite.bottlenecks):
        assert said(question(hospital(kind("Hips", theatre=120)))).count("not in minutes") == 1
        assert "minutes" not in said(question(hospital(kind("Hips", theatre=12))))
