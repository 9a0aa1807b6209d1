"""Waiting Lists on generated hospitals, against a model that is written separately."""

import json
from functools import cache

import pytest

from hoplite_xl import waiting_lists
from tests.analyses.the_years.weekly_model import generated_hospital, hours_lacking, lists_of, possible_weeks

LAST_WEEK, BY_WEEK, SEEDS = 20, 15, [*range(15), 22]
seeded = pytest.mark.parametrize("seed", SEEDS)


@cache
def answer(seed):
    hospital = generated_hospital(seed)
    return hospital, waiting_lists(hospital, by_week=BY_WEEK, list_weeks=30).to_dict()


@pytest.mark.slow
@seeded
def test_the_soonest_week_and_the_chosen_one_agree_with_the_separate_model(seed):
    hospital, found = answer(seed)
    now = all(waiting <= sustainable for _, waiting, _, sustainable in lists_of(hospital))
    possible = [now, *possible_weeks(hospital, LAST_WEEK)]
    if any(possible):
        assert found["soonest_week"] == possible.index(True)
    else:
        assert found["soonest_week"] is None or found["soonest_week"] > LAST_WEEK
    assert found["can_meet_by_week"] == possible[BY_WEEK]


@seeded
def test_no_list_is_negative_and_every_patient_is_accounted_for(seed):
    hospital, found = answer(seed)
    json.dumps(found, allow_nan=False)
    for each in hospital.types:
        rows = [row for row in found["type_weeks"] if row["type"] == each.name]
        for prefix in ("", "plan_"):
            left = each.waiting
            for row in (row for row in rows if row[f"{prefix}waiting"] is not None):
                left += (each.referrals if row["week"] else 0) - row[f"{prefix}treated"]
                assert row[f"{prefix}waiting"] == pytest.approx(left, abs=1e-6)
                assert min(row[f"{prefix}waiting"], row[f"{prefix}treated"]) >= 0
    assert min(row["waiting"] for row in found["sub_type_plan"]) >= 0


@seeded
def test_the_plan_fits_each_week_and_ends_sustainable(seed):
    hospital, found = answer(seed)
    plan = found["sub_type_plan"]
    for week in {row["last_week"] for row in plan}:
        planned = {row["sub_type"]: row["patients"] for row in plan if row["last_week"] == week}
        assert hours_lacking(hospital, week, planned) <= hours_lacking(hospital, week) + 1e-3
    ends = [row for row in plan if row["last_week"] == found["soonest_week"]]
    assert all(row["waiting"] <= row["sustainable_list"] + 1e-4 for row in ends)
    assert ends or not 0 < (found["soonest_week"] or 0) <= 520


@seeded
def test_as_things_are_is_never_sooner_than_the_soonest_and_shortages_are_reported(seed):
    hospital, found = answer(seed)
    if found["sustainable_week"] is not None:
        assert found["soonest_week"] <= found["sustainable_week"]
    for week in {row.first_week for row in hospital.calendar}:
        assert bool(found["weeks"][week]["emergencies_lack"]) == (hours_lacking(hospital, week) > 1e-6)


def test_the_generated_hospitals_cover_every_kind_of_answer():
    answers = [answer(seed)[1] for seed in SEEDS]
    weeks = [each["soonest_week"] for each in answers]
    assert None in weeks
    assert sum(0 < (week or 0) <= LAST_WEEK for week in weeks) >= 6
    assert any(row["emergencies_lack"] for each in answers for row in each["weeks"])
