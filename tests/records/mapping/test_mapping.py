"""Mappings as files, as rows of a sheet, and as proposals."""

from dataclasses import fields, replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hoplite_xl.records import (
    RecordMapping,
    import_records,
    mapping_from_rows,
    mapping_rows,
    propose_mapping,
    read_mapping,
)
from hoplite_xl.scenario import InputError
from hoplite_xl.scenario.words import tidy
from tests.records.extracts import EPISODES, MAPPINGS, ROOT, STAYS, episode, write

NAMES = st.text("aZ ;,=\"'\\#[]é😀", min_size=1, max_size=8).map(tidy).filter(bool)


def through_a_sheet(mapping):
    rows = enumerate(mapping_rows(mapping), 2)
    return mapping_from_rows((f"Import Mapping!B{n}", key, value) for n, (key, value, _) in rows)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(NAMES, st.lists(NAMES, max_size=3), NAMES, st.floats(0.01, 99), st.dates(date(1990, 1, 1)))
def test_a_mapping_survives_a_file_and_a_sheet(tmp_path_factory, column, units, ward, weeks, day):
    mapping = replace(
        STAYS, type=column, icu_units=units, beds={ward: 3}, weeks=weeks, first_day=day, merge_drgs=False
    )
    path = write(tmp_path_factory.getbasetemp(), [mapping.to_toml()], "mapping.toml")
    assert read_mapping(path) == mapping
    assert through_a_sheet(mapping) == mapping


def test_every_setting_is_on_the_sheet_and_in_the_manual():
    keys = [each.name for each in fields(RecordMapping) if each.name != "origin"]
    assert [key for key, _, _ in mapping_rows(RecordMapping())] == keys
    manual = (ROOT / "docs" / "records.md").read_text(encoding="utf-8")
    assert [key for key in keys if f"`{key}`" not in manual] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('\nsub_typ = "x"', 'line 2: there is no setting "sub_typ". Did you mean "sub_type"'),
        ("format = 2\nnew = 1", "from a newer HOPLITE"),
        ('stay_in = "weeks"', "seconds, minutes, hours, days"),
        ("theatres = -1", "cannot be negative"),
        ("theatres = 2.5", "whole number"),
        ('type = ["a"]', "single plain value"),
        ("type = Specialty", "not a TOML mapping.*line 1"),
        ('first_day = "01/02/2025"', "read two ways"),
        ("first_day = 45000", "year-month-day"),
        ('second_gives = ["ward"]', "cannot hold"),
        ("[beds]\nEast = 3\ntheatres = 2", "stands under"),
        ('beds = "East=3, West=4"', "Write it as"),
        ("weeks = \"__import__('os')\"", "not a number"),
    ],
)
def test_a_wrong_mapping_names_the_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_mapping(write(tmp_path, [text], "mapping.toml"))


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        (replace(EPISODES, icu_time_in=None), r"Import Mapping!B\d+: icu_time_in is blank"),
        (replace(EPISODES, stay="los"), "both give the stay"),
        (replace(EPISODES, first_day=date(2025, 2, 1), last_day=date(2025, 1, 1)), "before first_day"),
        (replace(STAYS, theatre_units=("icu",)), "in both"),
        (replace(STAYS, theatre_time="t", theatre_time_in="hours"), "cannot stand on the rows of stays"),
        (replace(STAYS, second_table="x.csv"), "second_gives is blank"),
    ],
)
def test_an_unfinished_mapping_can_be_kept_but_not_used(mapping, words):
    kept = through_a_sheet(mapping)
    with pytest.raises(InputError, match=words):
        import_records("never opened.csv", kept)


def test_the_proposal_for_the_synthetic_extract_is_its_mapping():
    proposal = propose_mapping(MAPPINGS / "synthetic_episodes.csv")
    shipped = mapping_rows(read_mapping(MAPPINGS / "synthetic_episodes.toml"))
    assert {row for row in mapping_rows(proposal) if row[1]} <= set(shipped)
    assert import_records(MAPPINGS / "synthetic_episodes.csv", proposal).rows_used == 338


def test_a_proposal_leaves_an_unstated_unit_blank(tmp_path):
    proposal = propose_mapping(write(tmp_path, ["Specialty,LOS,TheatreMins", "Ortho,3,90"]))
    assert (proposal.stay, proposal.stay_in, proposal.theatre_time_in) == ("LOS", None, "minutes")


def test_a_patients_row_is_not_taken_for_a_header(tmp_path):
    with pytest.raises(InputError, match="no header row"):
        propose_mapping(write(tmp_path, [episode(), episode("P2")]))
