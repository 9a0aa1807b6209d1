"""A remedy is tried before it is advised, and later doubts are those that it would leave."""

from datetime import date

import numpy as np

from tests.answers import verdict_of
from tests.records.extracts import import_lines
from tests.records.seeded import admitted, has_alarm, imported

WEEK = {"first_day": date(2025, 3, 3), "last_day": date(2025, 3, 9), "stay": "los", "stay_in": "days"}


def doubts(report):
    return [each.text for each in report.said.verdict if each.kind == "doubt"]


def test_a_remedy_gives_its_three_figures_and_its_symptoms_are_not_told_apart(tmp_path):
    report = import_lines(tmp_path, ["type,n,los", "A,70,490"], **WEEK, count="n", beds={"A ward": 80})
    (doubt,) = doubts(report)
    effect = (
        "the mean stay in days from 490 to 7 and beds in use from 4,900 to 70, with no change in admissions"
    )
    assert 0 < doubt.find(effect) < doubt.find("list stay in totals")
    assert report.to_dict()["beds_in_use"] == 4900, "the hospital is still that of the user's mapping"


def test_a_later_doubt_has_the_figures_that_the_earlier_remedy_would_give(tmp_path):
    report = import_lines(tmp_path, ["type,n,los", "A,70,490"], **WEEK, count="n", beds={"A ward": 50})
    assert doubts(report)[1].startswith("After that: The records keep 70 beds in use")
    assert "70 beds" not in report.scenario.notes


def with_a_row_for_each(column):
    true = admitted(2, days=100, daily=3, is_timed=True).drop(columns="episode")
    frame = true.loc[true.index.repeat(3)]
    return len(true), frame.assign(**{column: np.tile(["A", "B", "C"], len(true))})


def test_rows_that_differ_only_in_a_test_are_merged(tmp_path):
    patients, frame = with_a_row_for_each("Lab test")
    (doubt,) = doubts(imported(tmp_path, frame, episode=None))
    assert f"admissions a week from {3 * patients * 7 / 100:g} to {patients * 7 / 100:g}" in doubt
    assert imported(tmp_path, frame, episode=None, merge_repeats=True).episodes == patients


def test_rows_that_differ_in_an_unknown_column_stay_apart_and_in_doubt(tmp_path):
    patients, frame = with_a_row_for_each("Code")
    for is_said in (None, True):
        report = imported(tmp_path, frame, episode=None, merge_repeats=is_said)
        assert report.episodes == 3 * patients and 'They differ in "Code"' in doubts(report)[0]


def test_merging_patients_who_are_alike_by_chance_is_doubted(tmp_path):
    frame = admitted(3, days=100, daily=40).drop(columns="episode")
    assert not has_alarm(imported(tmp_path, frame, episode=None))
    merged = imported(tmp_path, frame, episode=None, merge_repeats=True)
    assert f"to {len(frame) * 7 / 100:g}" in doubts(merged)[0] and "merge_repeats to false" in verdict_of(
        merged
    )


def test_sums_that_are_left_are_the_first_doubt(tmp_path):
    lines = ["type,n,los,Method", "A,10,90,E", "B,30,90,E", "C,15,90,E", "D,55,90,E"]
    report = import_lines(tmp_path, lines, stay="los", stay_in="days", count="n")
    assert "count twice" in doubts(report)[0] and "The mean stay is 90 days" in doubts(report)[1]
