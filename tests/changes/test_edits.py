import pytest
from pytest import approx

import hoplite_xl as hoplite
from hoplite_xl import InputError, Pathway, PatientType, Resource, SubType
from hoplite_xl.changes import edits
from hoplite_xl.changes.hospital import with_ceiling, with_spaces
from tests.analyses.cases import PAPER, hospital, kind, with_type
from tests.scenario.examples import with_first_sub_type

WITH_MRI = hospital(kind("X", 1, 2, 10, "A"), beds={"A": 1}, resources=[Resource("MRI", 1, 40)])


def mixes(parts):
    return [part.mix for part in parts]


def test_fix_mix_rescales_and_reports_each_error():
    subs = [SubType(name, 1, 0, 0, mix=mix) for name, mix in (("P", 90), ("Q", 30), ("R", None))]
    scenario = hospital(PatientType("X", subs, mix=60), kind("Y", 1, mix=20))
    assert edits.mix_errors(scenario) == {"the case mix": -20, "the sub mix of X": 20}
    assert "the case mix added up to 80% (an error of -20%)" in edits.mix_errors_in_words(scenario)
    fixed = edits.fix_mix(scenario)
    assert (mixes(fixed.types), mixes(fixed.types[0].sub_types)) == (approx([75, 25]), approx([75, 25, 0]))
    assert edits.mix_errors_in_words(fixed) == ""


def test_fix_mix_leaves_a_sound_mix_and_one_of_all_zeros():
    zeros = hospital(kind("X", 1, mix=0), kind("Y", 1, mix=0))
    assert (edits.fix_mix(PAPER), edits.fix_mix(zeros)) == (PAPER, zeros)


def test_even_mix_and_even_sessions():
    assert mixes(edits.even_mix(PAPER).types) == [20] * 5
    assert [each.sessions for each in edits.even_sessions(PAPER.with_changes(weeks=2)).types] == [40] * 5


def test_one_type_at_100_percent_reaches_its_bound():
    assert hoplite.capacity(edits.only_type(PAPER, "specialty 3")).patients == approx(65.4772, abs=1e-4)
    with pytest.raises(InputError, match='Did you mean "Specialty 3"'):
        edits.only_type(PAPER, "Speciality 3")


def test_sub_targets_are_set_in_order():
    changed = edits.with_sub_targets(PAPER, range(8))
    assert [sub.target for sub in changed.types[2].sub_types] == [3, 4, 5]


def test_only_ward_stays_are_scaled():
    steps = [("a", "Theatre", 1), ("b", "ICU", 2), ("c", "Ward", 6), ("d", "A", 4), ("e", "MRI", 3)]
    by_pathway = with_type(WITH_MRI, 0, sub_types=[SubType("P", wards=["A"], pathways=[Pathway(steps)])])
    for scenario in (WITH_MRI, by_pathway):
        [profile] = hoplite.scale_stay(scenario, 50).profiles
        assert (profile.theatre_hours, profile.icu_hours, profile.ward_hours) == (1, 2, 5)
    assert profile.further == (("resource:MRI", 3),)


def test_spaces_go_to_theatres_icu_wards_and_resources_by_their_ids():
    changed = with_spaces(WITH_MRI, {unit.id: n for n, unit in enumerate(WITH_MRI.units, 5)})
    assert (changed.theatres, changed.icu_beds, changed.wards[0].beds, changed.resources[0].spaces) == (
        5,
        6,
        7,
        8,
    )


@pytest.mark.parametrize(("at", "name"), list(enumerate(["theatres", "ICU", "a", "MRI"])))
def test_a_ceiling_is_set_on_one_resource_alone(at, name):
    ceilings = [unit.ceiling_percent for unit in with_ceiling(WITH_MRI, name, 80).units]
    assert ceilings == [80 if position == at else 100 for position in range(4)]


def test_a_ceiling_typed_as_a_fraction_is_refused():
    with pytest.raises(InputError, match="Type 85% as 85"):
        with_ceiling(WITH_MRI, "A", 0.85)


def test_the_helpers_for_mixes_and_sessions():
    off = hospital(kind("X", 1, mix=10), kind("Y", 1, mix=30), kind("Z", 1))
    assert edits.mix_errors(off) == {"the case mix": -60}
    assert [each.mix for each in edits.fix_mix(off).types] == [25, 75, 0]
    assert [each.mix for each in edits.even_mix(PAPER).types] == [20] * 5
    assert [each.mix for each in edits.only_type(PAPER, "specialty 2").types] == [0, 100, 0, 0, 0]
    assert [each.sessions for each in edits.even_sessions(PAPER).types] == [20] * 5


def test_scaling_the_stay_leaves_theatre_and_icu_time():
    steps = [("surgery", "Theatre", 2), ("care", "ICU", 4), ("rest", "Ward", 10)]
    no_hours = dict.fromkeys(("theatre_hours", "icu_hours", "ward_hours"))
    halved = hoplite.scale_stay(with_first_sub_type(PAPER, pathways=[Pathway(steps)], **no_hours), 50)
    assert [each[3:6] for each in halved.profiles[:2]] == [(2, 4, 5), (1.25, 6, 4.175)]
