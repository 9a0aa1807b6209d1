"""A hand edit, a what-if and a calendar row for every week give the same lists and the same simulation."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl.changes import vocabulary
from tests.changes.by_hand import WORDS, busy_hospital

pytestmark = pytest.mark.slow

OF_LISTS = ("sustainable_list", "sustainable_week", "soonest_week", "patients_needed", "can_meet_by_week")
OF_EACH_WEEK = ("referrals", "treated", "waiting", "within_percent", "over_52_weeks")
SIMULATED = ("planned_booked", "planned_treated", "emergencies_arrived", "waited_4_hours_percent", "outliers")
OF_EACH_WARD = ("used_hours", "blocked_beds", "escalation_beds_used")


def figures(found, keys, table, columns):
    rows = enumerate(found.to_dict()[table])
    values = {key: getattr(found, key) for key in keys} | {(n, k): row[k] for n, row in rows for k in columns}
    return {key: -1.0 if value is None else float(value) for key, value in values.items()}


def lists(hospital):
    """The three types in the first 30 weeks. The table goes on for as long as the calendar or a plan does."""
    found = figures(hoplite.waiting_lists(hospital), OF_LISTS, "type_weeks", OF_EACH_WEEK)
    return {key: value for key, value in found.items() if key in OF_LISTS or key[0] < 3 * 31}


def simulated(hospital):
    return figures(hoplite.simulate(hospital, cores=1), SIMULATED, "resources", OF_EACH_WARD)


def answers(hospital):
    return lists(hospital) | simulated(hospital)


def same(expected):
    return approx(expected, rel=1e-5, abs=1e-4)


@cache
def unchanged(seed):
    return answers(busy_hospital(seed))


def as_options(hospital, words):
    offered = replace(hospital, what_ifs=[(each.what, each.what, each.by) for each in words])
    return hoplite.with_package(offered, [each.what for each in words])


def as_calendar(hospital, words):
    return replace(hospital, calendar=[(1, 520, each.what, each.value) for each in words])


def test_no_word_is_left_out():
    tried = {vocabulary.find_subject(busy_hospital(0), each.what) for each in WORDS}
    known = {vocabulary.find_subject(busy_hospital(0), w) for w in (*vocabulary.WORDS, *vocabulary.SETTINGS)}
    assert known - tried == {vocabulary.Subject(vocabulary.SETTING, "weeks")}
    assert {each.kind for each in tried} == {vocabulary.SETTING, *hoplite.changes.what_ifs.FIELDS}


@pytest.mark.parametrize("seed", [1, 5])
@pytest.mark.parametrize("word", WORDS, ids=lambda each: each.what)
def test_the_three_ways_agree(word, seed):
    hospital = busy_hospital(seed)
    expected = answers(word.edit(hospital))
    assert expected != same(unchanged(seed))
    assert answers(as_options(hospital, [word])) == same(expected)
    assert answers(as_calendar(hospital, [word])) == same(expected)


@pytest.mark.parametrize("seed", range(6))
def test_several_at_once_agree_in_any_order(seed):
    """The edits are made in the order of WORDS, in which hours come off after the percentages."""
    random, hospital = Random(seed), busy_hospital(seed)
    # These edits type in numbers that hold only for today's hospital.
    apart = ("extra-sessions: Sunday", "referrals: Sub 11", "targets: Sub 10")
    words = random.sample([each for each in WORDS if each.what not in apart], 7)
    edited = hospital
    for each in sorted(words, key=WORDS.index):
        edited = each.edit(edited)
    expected = same(answers(edited))
    for rows in (words, words[::-1]):
        assert answers(as_options(hospital, rows)) == expected
        assert answers(as_calendar(hospital, rows)) == expected
    assert answers(as_calendar(as_options(hospital, words[:3]), words[3:])) == expected


@pytest.mark.parametrize("seed", range(4))
def test_rows_for_some_weeks_may_be_in_any_order(seed):
    random, hospital = Random(seed), busy_hospital(seed)
    rows = [
        (first := random.randint(1, 6), first + random.randint(0, 12), each.what, each.value, n % 2 == 0)
        for n, each in enumerate(random.sample(WORDS, 6))
    ]
    expected = answers(replace(hospital, calendar=rows))
    assert expected != same(unchanged(seed))
    assert answers(replace(hospital, calendar=rows[::-1])) == same(expected)


@pytest.mark.parametrize("word", WORDS, ids=lambda each: each.what)
def test_a_row_after_the_weeks_in_question_changes_nothing_in_them(word):
    later = replace(busy_hospital(0), calendar=[(40, 44, word.what, word.value)])
    found, expected = lists(later) | simulated(later), unchanged(0)
    keys = [key for key in expected if key not in ("sustainable_week", "soonest_week")]
    assert {key: found[key] for key in keys} == same({key: expected[key] for key in keys})


def with_targets(hospital):
    """A type without one keeps its usual part of the capacity through a passing change, unlike an edit."""
    types = [replace(t, target=t.target or t.referrals, waiting=t.waiting and 900) for t in hospital.types]
    return replace(hospital, types=types).with_options(runs=4, simulated_weeks=104)


@pytest.mark.parametrize("word", WORDS, ids=lambda each: each.what)
def test_a_row_that_begins_later_gives_the_edited_hospital_from_then(word):
    """A row for every week takes a shorter way through the code than this one."""
    hospital = with_targets(busy_hospital(1))
    later, edited = replace(hospital, calendar=[(2, 520, word.what, word.value)]), word.edit(hospital)
    found, before, after = map(lists, (later, hospital, edited))
    for rows, expected in ((range(3, 6), before), (range(6, 30), after)):
        keys = [(n, key) for n in rows for key in ("referrals", "treated")]
        assert [found[key] for key in keys] == same([expected[key] for key in keys])
    found, expected = simulated(later), simulated(edited)
    keys = [key for key in found if key in SIMULATED[:3] or key[1] == "used_hours"]
    assert [found[key] for key in keys] == approx([expected[key] for key in keys], rel=0.04)
