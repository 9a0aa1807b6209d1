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
    read_mapping,
)
from hoplite_xl.scenario import InputError
from hoplite_xl.scenario.words import tidy
from tests.records.extracts import EPISODES, ROOT, STAYS, write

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


def test_only_a_mapping_that_needs_format_2_has_it():
    assert "format = 1" in EPISODES.to_toml()
    assert "format = 2" in replace(EPISODES, keep=("Class=inpatient",)).to_toml()


def test_a_mapping_of_format_2_reads_as_it_always_did(tmp_path):
    lines = [
        "Id,Class,Age,Specialty,Method,In,In time,Out,Out time,Op date,From,To",
        "1,inpatient,50,Kości,11,2025-03-03,0700,2025-03-04,1700,2025-03-03,2300,0100",
        "2,day case,50,Kości,2A,2025-03-04,0800,2025-03-04,1600,,,",
        "3,outpatient,50,Kości,11,2025-03-04,0800,2025-03-04,0830,,,",
        "4,inpatient,9,Kości,11,2025-03-04,0800,2025-03-09,0830,,,",
    ]
    mapping = read_mapping(ROOT / "tests" / "fixtures" / "format_2" / "mapping.toml")
    assert through_a_sheet(mapping) == mapping
    scenario = import_records(write(tmp_path, lines, encoding="cp1250"), mapping).scenario
    subs = [(sub.name, sub.theatre_hours, sub.ward_hours, sub.wards) for sub in scenario.types[0].sub_types]
    assert subs == [("Kości", 2, 32, ("All beds",)), ("Kości (emergency)", 0, 8, ("All beds",))]


def test_every_setting_is_on_the_sheet_and_in_the_manual():
    keys = [
        each.name for each in fields(RecordMapping) if each.name not in ("origin", "guesses", "candidates")
    ]
    assert [key for key, _, _ in mapping_rows(RecordMapping())] == keys
    manual = (ROOT / "docs" / "records.md").read_text(encoding="utf-8")
    assert [key for key in keys if f"`{key}`" not in manual] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('\nsub_typ = "x"', 'line 2: there is no setting "sub_typ". Did you mean "sub_type"'),
        ("format = 4\nnew = 1", "from a newer HOPLITE"),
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
        ('keep = ["inpatient"]', "Write it as Class=inpatient"),
        ('keep = ["Age>=old"]', "Write it as Class=inpatient"),
        ('leave_out = ["Class!=inpatient"]', "Write it as Class=inpatient"),
        ('totals = ["ward"]', "totals cannot hold"),
        ('code_page = "base64"', "no code page"),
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
        (replace(EPISODES, one_row_per="summary"), "count is blank"),
        (replace(EPISODES, count="n", totals=("stay",)), "names no column"),
        (replace(EPISODES, admission_method="m"), "emergency_values is blank"),
        (replace(STAYS, count="n"), "count cannot stand"),
        (replace(STAYS, second_table="x.csv"), "second_gives is blank"),
    ],
)
def test_an_unfinished_mapping_can_be_kept_but_not_used(mapping, words):
    kept = through_a_sheet(mapping)
    with pytest.raises(InputError, match=words):
        import_records("never opened.csv", kept)
