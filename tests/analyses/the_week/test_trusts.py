"""The back-test on real trusts describes each as it says, and keeps its two halves apart."""

import pandas
import pytest
from pytest import approx

import hoplite_xl
from benchmarks import trusts


@pytest.mark.parametrize("how", trusts.DESCRIPTIONS.values(), ids=trusts.DESCRIPTIONS.keys())
def test_every_description_of_a_synthetic_trust_has_its_beds_patients_and_occupancy(how):
    hospital = trusts.described(500, 400, 700, how)
    assert sum(ward.beds + (ward.escalation_beds or 0) for ward in hospital.wards) == 500
    found = hoplite_xl.beds_by_day(hospital, plan="targets").to_dict()
    assert (found["emergency_patients"], found["planned_patients"]) == approx((700, 140))
    ample = hospital.with_changes(beds={ward.name: 999 for ward in hospital.wards})
    hours = [row["used_hours"] for row in hoplite_xl.check(ample).to_dict()["resources"]]
    assert sum(hours) == approx(400 * 168)


def test_errors_are_each_trusts_own_and_do_not_cancel_out():
    rows = pandas.MultiIndex.from_product([["summer", "winter"], ["A", "B"]])
    real, ours = [10, 20, 30, 40], [14, 16, 30, 40]
    found = pandas.DataFrame({"real 4": real, "ours 4": ours, "real 12": real, "ours 12": real}, rows)
    errors = trusts.errors(found, "ours")
    assert (errors["over 4 hours in summer"], errors["over 4 hours, points out"]) == (15, 2)
    assert errors["over 4 hours, points out in the rise to winter"] == 4
    assert errors["over 12 hours, points out"] == 0


@pytest.mark.skipif(not trusts.MONTHS.exists(), reason="the public records are not here")
def test_the_halves_share_no_trust_and_together_have_the_known_waits():
    first, second = trusts.real_seasons(0), trusts.real_seasons(1)
    assert not set(first.index) & set(second.index)
    means = pandas.concat([first, second]).groupby(level=0)[["real 4", "real 12"]].mean()
    assert [*means.loc["summer"], *means.loc["winter"]] == approx([31.2, 7.4, 39.2, 13.0], abs=0.5)
