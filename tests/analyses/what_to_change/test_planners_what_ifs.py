"""More emergencies, shorter stays and day cases: as flags, in sweeps, in batches and compared."""

from dataclasses import replace

import pytest
from pytest import approx

import hoplite_xl as hoplite
from tests.analyses.cases import GENERAL, PAPER, SCENARIOS, column, said
from tests.answers import first_screen, verdict_of
from tests.cli.running import as_json
from tests.cli.running import hoplite as command

FOLDER = SCENARIOS / "general_hospital"
# A fifth of ten hips take 1 theatre hour in place of 2.25, so the 192 take 245.5 hours in place of 248.
WITH_DAY_CASES = 192 * 252 / 245.5


@pytest.mark.parametrize(
    ("flag", "value", "planned"),
    [
        ("--emergencies", "+12%", 155.2113),
        ("--emergencies", "112", 155.2113),
        ("--emergencies", "-10", 195.0968),
        ("--move", "hip to day case=20", WITH_DAY_CASES),
        ("--move", "Orthopaedics: Hip to Day case=20%", WITH_DAY_CASES),
    ],
)
def test_flags(flag, value, planned):
    found = as_json("capacity", FOLDER, flag, value)
    assert found["planned_patients"] == approx(planned, abs=1e-4)
    assert "What if" in found["notes"][0]


@pytest.mark.parametrize(
    ("flag", "value", "status", "words"),
    [
        ("--emergencies", "10", 2, "+10% or -10%"),
        ("--emergencies", "1.1", 2, "could be a change"),
        ("--emergencies", "lots", 2, "not a number"),
        ("--stay", "-100%", 2, "from 2"),
        ("--stay", "Medcine=-5%", 1, 'Did you mean "Medicine"'),
        ("--move", "Hip to Day case=0.2", 2, "20%"),
        ("--move", "Hip=20", 1, "two sub types"),
        ("--move", "Hip to Frail=20", 1, "of one type"),
        ("--move", "General to Short stay=20", 1, "Emergencies are never moved"),
    ],
)
def test_a_what_if_that_could_mean_something_else_is_refused(flag, value, status, words):
    assert words in command("capacity", FOLDER, flag, value, status=status).stderr


def test_there_must_be_emergencies_to_change():
    assert (
        "no emergencies"
        in command("capacity", SCENARIOS / "scenario_1", "--emergencies", "+5%", status=1).stderr
    )


def test_a_share_moves_in_every_type_that_has_both_with_its_target_and_allocation():
    allocation = [("General surgery", "Inpatient", "Surgical Ward", 12)]
    moved = hoplite.move_share(replace(GENERAL, allocation=allocation), "Inpatient", "Day case", 50)
    assert [[sub.target for sub in each.sub_types] for each in moved.types[5:7]] == [[8, 6, 46], [7, 63]]
    assert [sub.mix for sub in moved.types[6].sub_types] == approx([10, 90])
    assert [row[1:] for row in moved.allocation] == [
        ("Inpatient", "Surgical Ward", 6),
        ("Day case", "Day Surgery Unit", 6),
    ]


def test_sweeps():
    def planned(*arguments):
        return column(hoplite.sweep(GENERAL, *arguments), "points", "planned_patients")

    assert planned("emergencies", "+10 to +20 by 5") == [approx(195.0968), approx(65.8321), None]
    assert planned("move Hip to Day case", "0, 20") == approx([195.0968, WITH_DAY_CASES])
    # With 9 theatres the adults' wards limit, and longer stays of children take nothing from those.
    nine = hoplite.sweep(
        GENERAL.with_changes(theatres=9), "stay: Trauma", [100], "stay of Paediatrics", [100, 101]
    )
    assert column(nine, "points", "planned_patients") == approx([249.0422] * 2)
    assert "At 120%, the emergencies alone do not fit" in first_screen(hoplite.sweep(GENERAL, "emergencies"))


def test_compare_says_what_is_freed_even_when_capacity_stays():
    found = as_json("compare", FOLDER, "--stay", "Medicine=-10%")
    assert [row["planned_patients"] for row in found["scenarios"]] == approx([195.0968] * 2)
    beds = (140 * 30 + 85 * 130 + 45 * 240) / 10 / 168
    assert found["freed"] == [{"name": "What if", "sessions": 0, "icu_beds": 0, "ward_beds": approx(beds)}]
    assert f"frees {beds:.0f} ward beds" in found["headline"]
    [freed] = as_json("compare", FOLDER, "--move", "Hip to Day case=20")["freed"]
    assert (freed["sessions"], freed["ward_beds"]) == approx((2.5 / 3.6 * 252 / 248, 130.5 / 168 * 252 / 248))


@pytest.mark.parametrize("order", [1, -1])
def test_compare_goes_on_where_the_emergencies_do_not_fit(order):
    both = [("Today", GENERAL), ("Winter", hoplite.scale_emergencies(GENERAL, 120))][::order]
    result = hoplite.compare(dict(both))
    assert column(result, "scenarios", "planned_patients")[::order] == [approx(195.0968), None]
    assert 'The emergencies alone do not fit in "Winter"' in verdict_of(result)
    assert "beds in" in said(result)


def test_hospitals_with_other_types_free_nothing():
    assert hoplite.compare([PAPER, GENERAL]).to_dict()["freed"] == []


def test_a_batchs_table(tmp_path):
    rows = [
        "Name,Emergencies,Stay: Medicine,Move Hip to Day case (%)",
        "Winter,+12%,,",
        "Worse,120,,",
        "Hips,,-5,20",
        "Unclear,10,,",
    ]
    (tmp_path / "table.csv").write_text("\n".join(rows))
    flags = ("--variations", tmp_path / "table.csv", "-o", tmp_path / "out", "--results", "none", "--jobs", 1)
    winter, worse, hips, unclear = as_json("batch", FOLDER, *flags, status=1)["scenarios"]
    assert (winter["planned_patients"], winter["emergency_patients"]) == approx((155.2113, 472.64))
    assert (worse["planned_patients"], worse["status"]) == (None, "written")
    assert "emergencies alone need" in worse["limited_by"]
    assert hips["planned_patients"] == approx(WITH_DAY_CASES)
    assert "line 5, column 2: 10% could be a change" in unclear["problem"]
