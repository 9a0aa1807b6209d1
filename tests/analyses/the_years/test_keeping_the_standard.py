"""What Waiting Lists says it takes to meet the standard does meet it, and nobody waits impossibly long."""

from dataclasses import replace
from random import Random

import pytest
from pytest import approx

import hoplite_xl as hoplite
from tests.analyses.cases import column, hospital, kind, with_type

BANDS = [(0, 300, 7), (18, 200, 2), (52, 60, 1)]
BANDED = hospital(kind("X", 1, referrals=10, target=10, waits=BANDS))


def banded_hospital(seed):
    """From seed 100 its calendar has yearly rows and one that comes once."""
    random = Random(seed)

    def listed(name):
        referrals = random.randint(4, 14)
        starts = random.choice([(0, 18, 52), (0, 6, 12, 18, 26, 40, 52, 65), (0, 17.5)])
        shares = [random.uniform(0.1, 1) / (1 + n) for n in range(len(starts))]
        has_flows, removed = random.random() < 0.75, random.choice([None, 0.2])
        bands = [
            (
                start,
                random.randint(5, 500 // len(starts)),
                referrals * n / sum(shares) if has_flows else None,
                removed,
            )
            for start, n in zip(starts, shares, strict=True)
        ]
        standard = random.choice([{}, {"wait_weeks": 26, "wait_percent": 80}])
        target = round(referrals * random.uniform(0.8, 1.4), 1)
        return kind(name, 1, 0, 20, "A", referrals=referrals, target=target, waits=bands, **standard)

    calendar = [(20, 21, "theatres", 0, True), (3, 10, "A", 3, True), (5, 15, "referrals", 130)]
    return hospital(
        listed("X"), listed("Y"), theatres=2, beds={"A": 12}, calendar=calendar if seed >= 100 else ()
    ).with_options(by_week=random.choice([26, 52, 80]), longest_first=seed % 4 == 3, solver="highs")


def treating(scenario, rates):
    """With room for any number."""
    types = [replace(each, target=rate) for each, rate in zip(scenario.types, rates, strict=True)]
    rows = [row for row in scenario.calendar if row.what == "referrals"]
    return replace(scenario, types=types, calendar=rows).with_changes(theatres=20, beds={"A": 200})


def over_standard(found, week, key="within_percent"):
    """In points, by type."""
    rows = [row for row in found.to_dict()["type_weeks"] if row["week"] == week]
    return [row[key] - (t.wait_percent or 92) for row, t in zip(rows, found.scenario.types, strict=True)]


def test_treating_the_number_that_is_given_meets_the_standard():
    found = hoplite.waiting_lists(BANDED)
    # Of today's 560 and a year's 520, fewer than 18 weeks' referrals and 8% more can be left.
    assert (560 + 520 - 180 / 0.92) / 52 < found.patients_needed_longest_first + 0.1 < found.patients_needed
    assert found.patients_needed <= (560 + 520) / 52 + 0.1
    for rate, is_met in ((found.patients_needed, True), (found.patients_needed - 0.2, False)):
        treated = hoplite.waiting_lists(with_type(BANDED, 0, target=rate))
        assert (over_standard(treated, 52)[0] >= 0) == is_met
    treated = hoplite.waiting_lists(
        with_type(BANDED, 0, target=found.patients_needed_longest_first), longest_first=True
    )
    assert over_standard(treated, 52)[0] >= 0


def test_it_says_when_only_the_longest_waiters_first_will_do():
    """The theatre holds 18.2 a week: more than it takes in turn, and fewer than in today's order."""
    found = hoplite.waiting_lists(BANDED.with_changes(turnaround_minutes=72))
    [order] = [each for each in found.to_dict()["verdict"] if each["kind"] == "order"]
    assert not found.can_meet_by_week and order["severity"] == "warning"
    assert hoplite.waiting_lists(found.scenario, longest_first=True).can_meet_by_week


@pytest.mark.parametrize("seed", [*range(12), *range(100, 106)])
def test_the_patients_needed_and_the_soonest_plan_meet_the_standard(seed):
    scenario = banded_hospital(seed)
    found, week = hoplite.waiting_lists(scenario), scenario.options.by_week
    treated = hoplite.waiting_lists(treating(scenario, column(found, "needed", "patients")))
    assert min(over_standard(treated, week)) >= -1e-6
    assert found.soonest_week > 0
    assert min(over_standard(found, found.soonest_week, "plan_within_percent")) >= -1e-6
    assert hoplite.waiting_lists(scenario, by_week=found.soonest_week).can_meet_by_week
    if found.soonest_week > 1:
        assert not hoplite.waiting_lists(scenario, by_week=found.soonest_week - 1).can_meet_by_week
    # The theatres have 80 hours, and the beds 168 each, of which a patient takes 21.
    for at, patients in enumerate(column(found, "weeks", "plan_treated")[1 : found.soonest_week + 1]):
        has_rows, in_year = bool(scenario.calendar), at % 52 + 1
        assert patients <= 1e-5 + (
            0 if has_rows and in_year in (20, 21) else 24 if has_rows and 3 <= in_year <= 10 else 80
        )


@pytest.mark.parametrize("seed", [*range(6), *range(100, 104)])
def test_sustainable_from_a_week_means_that_the_standard_is_met_from_then(seed):
    today = banded_hospital(seed)
    types = [replace(each, target=1.5 * each.referrals) for each in today.types]
    found = hoplite.waiting_lists(replace(today, types=types), list_weeks=520)
    for each, week in zip(types, column(found, "types", "sustainable_week"), strict=True):
        own = (row for row in found.to_dict()["type_weeks"] if row["type"] == each.name)
        missed = [row["week"] for row in own if row["within_percent"] < (each.wait_percent or 92) - 1e-6]
        assert week == max(missed, default=-1) + 1


def test_cheapest_packages_goal_is_the_standard():
    """It takes over 20 a week. The theatre holds 16, and each extra session 1.6."""
    rows = [(f"{n} lists", "extra-sessions", n, 10 * n) for n in (1, 2, 4)]
    today = replace(BANDED, what_ifs=rows, turnaround_minutes=90)
    found = hoplite.cheapest_package(today, by_week=52)
    most = with_type(hoplite.with_package(today, found.options), 0, target=found.planned_patients)
    assert over_standard(hoplite.waiting_lists(most), 52)[0] >= 0
    fewer = replace(most, extra_sessions=most.extra_sessions - 1)
    assert over_standard(hoplite.waiting_lists(fewer), 52)[0] < 0


def test_no_more_have_waited_a_year_than_wait_today():
    bands = [(0, 100, 4, 8), (18, 100, 0.5), (52, 50, 0.1)]
    found = hoplite.waiting_lists(hospital(kind("X", 1, referrals=10, target=2, waits=bands)))
    assert column(found, "weeks", "waiting")[52] == approx(250 + 8 * 52)
    assert 0 < column(found, "weeks", "over_52_weeks")[52] <= 250 + 1e-6


@pytest.mark.parametrize("seed", [*range(8), *range(100, 104)])
@pytest.mark.parametrize("has_bands", [True, False])
def test_nobody_has_waited_longer_than_they_can_have(seed, has_bands):
    """Those over 52 weeks were all on the list 52 weeks before, or are among today's who have waited."""
    today = banded_hospital(seed)
    types = [
        replace(t, target=t.referrals * part, waiting=t.waiting_now, waits=t.waits * has_bands)
        for t, part in zip(today.types, (0.1, 0.7), strict=True)
    ]
    found = hoplite.waiting_lists(replace(today, types=types), list_weeks=130).to_dict()["type_weeks"]
    for each in types:
        rows, ends = (
            [row for row in found if row["type"] == each.name],
            [b[0] for b in each.waits[1:]] + [999],
        )
        removed = sum(band.removed or 0 for band in each.waits)
        for weeks in (52, 65):
            for week, row in enumerate(rows):
                joined = sum(r["referrals"] + removed for r in rows[1 : max(0, week - weeks) + 1])
                in_time = sum(
                    b.waiting for b, end in zip(each.waits, ends, strict=False) if end + week > weeks
                )
                most = rows[week - weeks]["waiting"] if week >= weeks and has_bands else row["waiting"]
                assert row[f"over_{weeks}_weeks"] <= 1e-6 + min(
                    most, joined + (in_time if has_bands else each.waiting)
                )


def test_a_closure_just_before_the_week_does_not_rule_out_treating_sooner():
    today = replace(BANDED, theatres=9, calendar=[(50, 52, "theatres", 0)])
    assert over_standard(hoplite.waiting_lists(with_type(today, 0, target=30)), 52)[0] > 7
    assert hoplite.waiting_lists(today).can_meet_by_week
