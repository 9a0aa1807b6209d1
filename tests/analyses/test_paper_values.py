"""The paper's hospital. The values are printed in the paper, or come from a separate implementation."""

from dataclasses import replace

import pytest

import hoplite_xl as hoplite
from tests.analyses.cases import PAPER, column, said


def near(value, decimals=4):
    return pytest.approx(value, abs=0.51 * 10**-decimals)


def test_figure_7(paper):
    result = hoplite.capacity(paper)
    assert result.patients == near(113.5277)
    assert result.revenue == near(382_372.56, 2)
    assert column(result, "types", "patients") == near([5.676384, 48.8169, 20.43498, 10.21749, 28.38192])
    sub_types = [3.973469, 1.702915, 48.8169, 5.108745, 8.173993, 7.152243, 10.217491, 28.381918]
    assert column(result, "sub_types", "patients") == near(sub_types)
    used = column(result, "resources", "used_hours")
    assert [used[0], used[1], used[4], sum(used[2:])] == near([400, 350.800512, 331.843661, 2329.817192])
    assert column(result, "resources", "available_hours") == [400, 840, 336, 840, 1680, 2352, 504]
    assert column(result, "resources", "patients")[:2] == near([113.52767, 30.084834])
    assert result.headline.startswith("This hospital can treat 113.5 patients a week")


def test_figure_8(paper):
    result = hoplite.capacity(paper, view="theatre")
    assert result.patients == near(134.8919)
    assert column(result, "types", "patients") == near([16.46091, 71.66667, 11.78589, 10.58824, 24.39024])
    used = column(result, "resources", "used_hours")
    assert [used[0], used[1], used[4], sum(used[2:])] == near([400, 322.3125565, 191.3910624, 2692.715254])


def test_four_weeks(paper):
    assert hoplite.capacity(paper.with_changes(weeks=4)).patients == near(454.1107)


@pytest.mark.parametrize(("view", "patients"), [("patients", 74.9164), ("theatre", 102.4599)])
def test_first_ward_only(paper, view, patients):
    assert hoplite.capacity(paper, view=view, first_ward=True).patients == near(patients)


def test_bounds(paper):
    expected = near([20.7126, 89.7916, 65.4772, 105.0469, 70])
    assert column(hoplite.bounds(paper), "types", "patients") == expected
    assert [hoplite.capacity(paper, only=each.name).patients for each in paper.types] == expected


def test_basic_by_theatre():
    result = hoplite.basic(PAPER, by="theatre")
    assert result.patients == near(133.7364)
    assert column(result, "types", "patients") == near([39.5062, 41.6667, 22.2622, 11.7647, 18.5366])
    assert column(result, "resources", "percent_used")[2] == near(190.73, 2)
    assert column(result, "resources", "status")[:3] == ["full", "", "[!] over-used: 2 beds short"]
    assert (result.total_sessions, result.unassigned_sessions) == (100, 0)


def test_basic_by_beds():
    result = hoplite.basic(PAPER, by="beds")
    assert result.patients == near(292.8390)
    assert column(result, "types", "patients") == near([20.7126, 44.8958, 103.4546, 105.0469, 18.7291])
    assert column(result, "resources", "percent_used")[0] == near(299.72, 2)


def test_the_allocation_over_uses_theatres_and_ward_5():
    result = hoplite.check(PAPER, against="allocation")
    assert (result.feasible, result.patients) == (False, near(122.53, 2))
    over = {row["name"]: row["percent_used"] for row in result.to_dict()["resources"] if row["short_hours"]}
    assert over == near({"Theatres": 108.35, "Ward 5": 103.72}, 2)
    assert "8.3 more theatre sessions and 1 more bed in Ward 5" in result.headline


@pytest.mark.parametrize(
    ("targets", "needed"),
    [("type", [3.0375, 33, 99.27125, 29.75, 54.325]), ("sub-type", [3.0625, 33, 103.9, 29.75, 54.325])],
)
def test_sessions_needed(targets, needed):
    assert column(hoplite.sessions(PAPER, targets=targets), "types", "sessions") == pytest.approx(needed)


@pytest.mark.parametrize(
    ("targets", "metric", "keep_sub_mix", "deviation"),
    [
        ("type", "linear", False, 84.5854),
        ("type", "linear", True, 84.6220),
        ("sub-type", "linear", False, 84.6463),
        ("both", "linear", False, 169.2927),
        ("sub-type", "relative", False, 2.4428),
        ("type", "squared", False, 2517.6335),
        ("sub-type", "squared", False, 1585.3008),
        ("both", "squared", False, 4754.1442),
    ],
)
def test_best_fit(paper, targets, metric, keep_sub_mix, deviation):
    result = hoplite.fit(paper, targets=targets, metric=metric, keep_sub_mix=keep_sub_mix)
    assert (result.deviation, result.all_met) == (near(deviation), False)


def test_best_fit_week_by_week(paper):
    result = hoplite.weekly(paper.with_options(fit_targets="sub-type"), last_week=3)
    assert column(result, "weeks", "deviation") == near([84.6463, 12.6513, 0])
    assert column(result, "weeks", "patients") == near([218 - 84.6463, 218 - 12.6513, 218])
    assert column(result, "treated", "week_3") == near([10, 55, 65, 35, 53])
    assert result.headline.startswith("Taken as a one-off backlog, the targets can all be met in 3 weeks")


@pytest.mark.parametrize("metric", ["linear", "relative", "squared"])
def test_beyond_the_targets(paper, metric):
    result = hoplite.fit(paper.with_changes(weeks=3), targets="sub-type", metric=metric, surplus=True)
    assert (result.patients, result.deviation) == (near(387.7641), 0)
    assert not any(column(result, "sub_types", "unmet"))


def test_only_a_theatre_adds_patients_though_ward_2_is_full(paper):
    result = hoplite.bottlenecks(paper)
    assert column(result, "resources", "gain") == near([11.3528, 0, 0, 0, 0, 0, 0])
    assert (
        result.headline
        == "Theatres are the bottleneck: one more theatre would make room for 11.4 more patients a week."
    )
    statuses = column(result, "resources", "status")
    assert (statuses[0], statuses[3]) == ("[!] full, limiting", "full, not limiting")


def test_twenty_theatres(paper):
    larger = paper.with_changes(theatres=20)
    assert hoplite.capacity(larger).patients == near(189.6933)
    gains = column(hoplite.bottlenecks(larger), "resources", "gain")
    assert gains[2:] == near([18.9693, 18.9693, 0, 0, 18.9693])
    assert hoplite.capacity(replace(larger, occupancy=85)).patients == near(161.2393)
    assert hoplite.rebalance(larger).patients == near(227.0553)


def test_cheapest_expansion(paper):
    result = hoplite.expand(paper, theatre_cost=100, icu_cost=5, bed_cost=1)
    assert (result.cost, result.gap_percent) == (1300, 0)
    assert "target of 218" in said(result)


def test_erlang_loss():
    assert [hoplite.erlang_loss(8, 10), hoplite.erlang_loss(20, 18)] == near([0.121661, 0.221260], 6)


def test_refusals_at_the_icu(paper):
    icu = hoplite.risk(paper, refused_percent=1).to_dict()["refusals"][0]
    assert (icu["name"], icu["refused_percent"], icu["beds_needed"]) == ("ICU", near(4.18, 2), 7)
