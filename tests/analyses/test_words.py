"""How counts and chances read, and what stands at the top of an answer."""

import pytest

import hoplite_xl
from hoplite_xl import PatientType, Scenario, SubType, Ward
from hoplite_xl.analyses.phrases import how_often
from hoplite_xl.scenario.words import rounded_up, whole


@pytest.mark.parametrize(
    ("count", "shown"),
    [(0, "0"), (0.04, "0.04"), (3, "3"), (9.44, "9.4"), (10.4, "10"), (-12.4, "-12"), (1_234.6, "1,235")],
)
def test_counts_are_whole_from_ten_up(count, shown):
    assert whole(count) == shown


def test_a_count_keeps_its_decimal_only_where_it_would_read_as_another():
    assert [whole(185.6, other) for other in (186, 197, 185.6)] == ["185.6", "186", "186"]


@pytest.mark.parametrize(
    ("needed", "shown"), [(0, 0), (3.2, 3.2), (3.21, 3.3), (9.95, 10), (10.01, 11), (25, 25), (25 + 1e-9, 25)]
)
def test_patients_needed_round_up_but_not_for_a_solvers_error(needed, shown):
    assert rounded_up(needed) == shown


@pytest.mark.parametrize(
    ("percent", "said"),
    [
        (0.9, "on fewer than one Monday in 100"),
        (1, "on one Monday in 100"),
        (5, "on one Monday in 20"),
        (10, "on one Monday in ten"),
        (26, "on one Monday in four"),
        (33, "on one Monday in three"),
        (40, "on two Mondays in five"),
        (50, "on one Monday in two"),
        (70, "on seven Mondays in ten"),
        (94.9, "on nine Mondays in ten"),
        (95, "on almost every Monday"),
    ],
)
def test_a_chance_reads_as_how_often_it_happens(percent, said):
    assert how_often(percent, "Monday") == said


def in_winter(icu_nurses):
    """Winter's emergencies fill 11.7 of the 10 ward beds. Each of the 4 ICU beds takes 5.47 posts."""
    types = [
        PatientType("Acute", [SubType("Acute", 0, 0, 168, ["Medical"], emergencies=9)]),
        PatientType("Eyes", [SubType("Eyes", 2, 0, 0)], target=18, waiting=200, referrals=15),
    ]
    nursing = {"icu_patients_per_nurse": 1, "icu_nurses": icu_nurses}
    winter = [(1, 8, "emergencies", 130)]
    return Scenario("Synthetic", 1, 4, [Ward("Medical", 10)], types, calendar=winter, **nursing)


@pytest.mark.parametrize("ask", [hoplite_xl.waiting_lists, hoplite_xl.overview])
def test_one_unstaffed_bed_is_context_and_leaves_winters_shortage_at_the_top(ask):
    brief = ask(in_winter(icu_nurses=17)).report.brief
    assert any("too few nurses for 1 open bed in the ICU" in each for each in brief.context)
    assert not any("nurses" in each for each in brief.warnings)
    assert "In weeks 1 to 8, the emergencies alone need 2 more beds in Medical." in brief.first_warnings


@pytest.mark.parametrize("ask", [hoplite_xl.waiting_lists, hoplite_xl.overview])
def test_many_unstaffed_beds_are_a_warning(ask):
    brief = ask(in_winter(icu_nurses=6)).report.brief
    assert any("too few nurses for 3 open beds in the ICU" in each for each in brief.warnings)
    assert not any("nurses" in each for each in brief.context)
