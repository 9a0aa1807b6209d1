"""Bookable, against a case with a known answer and against Simulate."""

from dataclasses import replace

import pytest
from scipy import optimize, stats

import hoplite_xl
from hoplite_xl import Options, PatientType, Scenario, SubType, Ward, bookable, progress, simulate
from tests.analyses.the_week.units import general, paper, stroke_unit
from tests.answers import first_screen

QUICK = {"runs": 5, "simulated_weeks": 20, "cores": 1}


def one_ward(beds, sub_type, theatres=10, icu_beds=0, **settings):
    types = [PatientType("Only", [sub_type])]
    return Scenario(
        "Synthetic", theatres, icu_beds, [Ward("A", beds)], types, options=Options(solver="highs"), **settings
    )


NIGHT = SubType("Night", 1, 0, 23, ["A"], ward_sd=0)


@pytest.mark.parametrize("weeks", [1, 4])
def test_ten_beds_take_ten_a_weekday_whatever_the_capacity_of_seven_days(weeks):
    shown = []
    with progress.shown_by(shown.append):
        result = bookable(one_ward(10, NIGHT, weeks=weeks), **QUICK)
    assert (result.ceiling, result.planned_patients) == pytest.approx(
        (70 * weeks, 50 / 0.95 * weeks), rel=0.012
    )
    assert "for lack of beds in A." in first_screen(result)
    assert shown == sorted(shown)
    assert shown[0] >= 0
    assert shown[-1] <= 1


def test_an_icu_that_a_share_need_has_a_binomial_answer():
    def cancelled(a_day):
        whole, part = divmod(a_day, 1)
        over = [stats.binom(whole + more, 0.3).expect(lambda n: (n > 4) * (n - 4)) for more in (0, 1)]
        return ((1 - part) * over[0] + part * over[1]) / a_day

    sub_type = SubType("Some", 1, 6, 1, ["A"], ward_sd=0, icu_percent=30, icu_sd=0)
    found = bookable(one_ward(99, sub_type, icu_beds=4), runs=10, cores=1).to_dict()
    margin = found["planned_patients_high"] - found["planned_patients"]
    assert 0.3 < margin < 3
    assert found["planned_patients"] == pytest.approx(
        5 * optimize.brentq(lambda n: cancelled(n) - 0.05, 5, 22), abs=2 * margin
    )


def test_simulating_the_answer_gives_its_figures_and_a_little_more_is_too_many():
    result = bookable(paper(), cancelled_percent=8, **QUICK)

    def cancelled(total):
        types = [replace(each, target=total * each.mix / 100) for each in paper().types]
        types = [replace(each, sub_types=[replace(s, target=None) for s in each.sub_types]) for each in types]
        return simulate(replace(paper(), types=types), plan="targets", **QUICK).to_dict()["cancelled_percent"]

    assert cancelled(result.planned_patients) == pytest.approx(result.to_dict()["cancelled_percent"])
    assert cancelled(result.planned_patients) <= 8 < cancelled(result.planned_patients + 1.5)
    assert result.ceiling == pytest.approx(113.5277, abs=1e-4)


def test_it_is_never_above_the_capacity():
    result = bookable(one_ward(10, NIGHT, theatres=1), **QUICK)
    assert (result.planned_patients, result.estimate.margin) == (pytest.approx(40), 0)
    assert result.headline.startswith("The hospital can book its full capacity of 40 patients a week")


def test_where_nothing_can_be_booked_it_says_why():
    sunday = replace(NIGHT, before_hours=20)
    closed = replace(one_ward(10, sunday), wards=[Ward("A", 10, open_days=5)])
    crowded = hoplite_xl.scale_emergencies(general(), 140)
    for hospital, said in (
        (closed, "No patients can be booked within the limit of 5% cancelled"),
        (crowded, "No planned patients can be booked in the case mix, as the emergencies alone need"),
        (stroke_unit(12), "This hospital has only emergencies"),
        (one_ward(10, NIGHT, theatres=0), "No planned patients can be booked, as the capacity is zero"),
    ):
        found = bookable(hospital, runs=2, simulated_weeks=10, cores=1).to_dict()
        assert (found["planned_patients"], found["headline"][: len(said)]) == (0, said)
