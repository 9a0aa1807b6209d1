"""How far a simulated answer can be trusted, and whether it says so."""

import math
import re
from dataclasses import replace
from functools import cache

import numpy
import openpyxl
import pytest
from pytest import approx
from scipy import stats

import hoplite_xl
from hoplite_xl import SubType, Ward, simulate
from hoplite_xl.chance.simulation.run import Trial
from tests.analyses.cases import with_ward
from tests.analyses.the_week.test_flow import chain
from tests.analyses.the_week.test_simulate import run
from tests.analyses.the_week.units import at_targets, booked, one_ward
from tests.answers import kinds_of

SEEDS = 100


def with_fixed_stays(beds, load, hours):
    """The exact M/D/c queue: its mean wait of those who wait, and the percent who wait over 4 and 12 hours.

    Crommelin's equations give the queue, and Franx's formula the waits.
    """
    states, rate = numpy.arange(1_000), load * beds / hours
    moves = stats.poisson.pmf(states - numpy.maximum(states - beds, 0)[:, None], load * beds)
    balance = moves.T - numpy.eye(len(states))
    balance[-1] = 1
    present = numpy.linalg.solve(balance, states == states[-1])
    assert present @ numpy.minimum(states, beds) == approx(load * beds)

    def over(wait):
        stays = math.floor(wait / hours) + 1
        come = numpy.arange(stays * beds)
        at_most = present.cumsum()[beds + stays * beds - come - 1]
        return 100 - 100 * at_most @ stats.poisson.pmf(come, rate * (stays * hours - wait))

    assert over(0) == approx(100 * present[beds:].sum())
    return {
        "emergency_wait_hours": present @ numpy.maximum(states - beds, 0) / rate / present[beds:].sum(),
        "waited_4_hours_percent": over(4),
        "waited_12_hours_percent": over(12),
    }


def nearly_full():
    """Under one in 20,000 would wait for longer than is allowed."""
    hospital = one_ward(12, 0.97 * 12 * 168 / 72, 72, 0).with_options(emergency_wait_hours=1_000)
    return hospital, with_fixed_stays(12, 0.97, 72)


def without_waiting():
    lost = stats.poisson.pmf(12, 10) / stats.poisson.cdf(12, 10)
    return one_ward(12, 14, 120).with_options(emergency_wait_hours=0), {"turned_away_percent": 100 * lost}


def with_escalation_beds():
    hospital = one_ward(20, 30, 120, escalation_beds=100).with_options(escalate_after_hours=0)
    return hospital, {"escalation_beds_used": 2.621}


@cache
def over_seeds(case):
    hospital, exact = case()
    return exact, [simulate(hospital, seed=seed, cores=1).outcomes.figures for seed in range(SEEDS)]


@pytest.mark.parametrize(
    ("case", "key"),
    [
        (nearly_full, "waited_4_hours_percent"),
        (nearly_full, "waited_12_hours_percent"),
        (without_waiting, "turned_away_percent"),
        (with_escalation_beds, "escalation_beds_used"),
    ],
)
@pytest.mark.slow
def test_intervals_cover_exact_results_about_95_times_in_100(case, key):
    """With the usual runs and weeks. A true 95% falls under 88 once in 700 times."""
    exact, found = over_seeds(case)
    values, margins = numpy.array([(each[key].value, each[key].margin) for each in found]).T
    assert values.mean() == approx(exact[key], abs=3 * stats.sem(values))
    assert sum(each[key].low <= exact[key] <= each[key].high for each in found) >= 88
    assert margins.mean() < 3 * values.std(), "they cover it only by being far too wide"


@pytest.mark.slow
def test_the_nearly_full_wards_mean_wait_is_unbiased_and_its_interval_is_said_to_be_narrow():
    """A run's mean wait is so skewed there that its interval covers the exact one under 90 times in 100."""
    exact, found = over_seeds(nearly_full)
    values = [each["emergency_wait_hours"].value for each in found]
    assert numpy.mean(values) == approx(exact["emergency_wait_hours"], abs=3 * stats.sem(values))
    assert "interval" in kinds_of(simulate(nearly_full()[0]))
    assert "interval" not in kinds_of(simulate(without_waiting()[0]))


@pytest.mark.slow
def test_the_nearly_full_ward_would_be_flattered_without_its_long_warm_up(monkeypatch):
    hospital, exact = nearly_full()
    monkeypatch.setattr(Trial, "warm_up_weeks", 2)
    found = simulate(hospital, runs=200, cores=1).outcomes.figures["emergency_wait_hours"]
    assert found.high < 0.9 * exact["emergency_wait_hours"]


@pytest.mark.parametrize(("beds", "is_at_least"), [(16, True), (19, False)])
def test_waits_are_at_least_where_more_than_1_percent_are_turned_away(beds, is_at_least):
    """Erlang's formula turns away 2.2% and 0.4%."""
    found = run(one_ward(beds, 14, 120).with_options(emergency_wait_hours=0), 10, 200)
    assert found.emergencies_turned_away > 0
    assert found.to_dict()["waits_are_at_least"] == ("at-least" in kinds_of(found)) == is_at_least
    assert ("(or more;" in found.report.brief.first_part) == is_at_least


@pytest.mark.parametrize(("limit", "verdict"), [(8, "no"), (11.97, "too close to call"), (16, "yes")])
def test_a_hospital_holds_only_if_its_whole_interval_is_within_the_limit(limit, verdict):
    """Erlang's formula gives 11.97%."""
    found = run(without_waiting()[0].with_options(long_wait_percent=limit), 20, 52).to_dict()
    assert (found["holding"], found["holds"]) == (verdict, verdict == "yes")


@pytest.mark.parametrize(("limit", "holds"), [(24, False), (26, True)])
def test_cancellations_count_toward_holding(limit, holds):
    night = SubType("Night", 1, 0, 23, ["A"], ward_sd=0)
    options = {"planned_wait_hours": 0, "cancelled_percent": limit}
    found = run(at_targets([Ward("A", 3)], [booked("Hips", 20, night)], options=options), 2, 4).to_dict()
    assert (found["cancelled_percent"], found["holds"]) == (25, holds)


def test_with_a_calendar_it_must_hold_in_its_worst_month():
    """The ward is shut for one week, which is under 2% of two years and a quarter of its month."""
    hospital = replace(one_ward(99, 70, 12), calendar=[(6, 6, "A", 0)])
    found = run(hospital.with_options(emergency_wait_hours=0), 8, 104, follow_calendar=True).to_dict()
    assert found["waited_12_hours_percent"] == approx(100 / 104, abs=0.15)
    assert found["worst_12_hours_percent"] == approx(25, abs=3)
    assert found["holding"] == "no" and found["waits_are_at_least"]


def numbers_in(text):
    return [float(each) for each in re.findall(r"([\d.]+)%", text)]


def test_the_first_warning_gives_both_readings_of_a_blank_cell_and_names_it(tmp_path):
    hoplite_xl.write_workbook(chain(22, 78, 26), tmp_path / "chain.xlsx", results=[])
    found = run(hoplite_xl.load(tmp_path / "chain.xlsx"), 8, 300)
    [warning] = [each for each in found.said.remarks if each.kind == "other-reading"]
    assert found.report.brief.warnings[0] == warning.text
    assert sorted(numbers_in(warning.text)) == approx([3.7, 9.8], rel=0.3)
    sheet = openpyxl.load_workbook(tmp_path / "chain.xlsx")["Wards"]
    cell = sheet[re.search(r"Wards!([A-Z]+\d+)", warning.text)[1]]
    assert cell.value is None and "Rehab" in [each.value for each in sheet[cell.row]]
    assert any(str(each.value).startswith("Waiting counts") for each in sheet[cell.column_letter])


@pytest.mark.parametrize(("beds", "counts"), [(26, True), (26, False), (60, None)])
def test_there_is_no_other_reading_where_the_cell_is_filled_or_does_not_matter(beds, counts):
    hospital = with_ward(chain(30, 100, beds), 2, waiting_counts=counts)
    assert "other-reading" not in kinds_of(run(hospital, 4, 100))


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("observed_4_hours_percent", "waited_4_hours_percent"),
        ("observed_12_hours_percent", "waited_12_hours_percent"),
    ],
)
@pytest.mark.parametrize(("percent", "is_far"), [(40, True), (13, False), (2, True)])
def test_observed_waits_stand_beside_ours_and_come_first_where_they_are_far_apart(name, key, percent, is_far):
    plain = without_waiting()[0]
    found = run(replace(plain, **{name: percent}))
    rows = {row["name"]: row for row in found.to_dict()["week"]}
    assert {name: row["observed"] for name, row in rows.items() if row["observed"]} == {key: percent}
    assert rows[key]["value"] == run(plain).to_dict()[key] == approx(11.97, abs=2)
    assert "observed" in kinds_of(found) and (kinds_of(found)[0] == "observed") == is_far
    assert not is_far or numbers_in(found.headline) == approx([percent, rows[key]["value"]], abs=1)


def test_observed_cancellations_do_too():
    night = SubType("Night", 1, 0, 23, ["A"], ward_sd=0)
    hospital = at_targets([Ward("A", 3)], [booked("Hips", 20, night)], observed_cancelled_percent=1.5)
    found = run(hospital.with_options(planned_wait_hours=0), 2, 4)
    assert kinds_of(found)[0] == "observed" and numbers_in(found.headline) == [1.5, 25]


def test_without_observed_waits_the_answer_says_that_real_ones_are_longer():
    assert {"real-waits", "observed"} & {*kinds_of(run(without_waiting()[0]))} == {"real-waits"}
