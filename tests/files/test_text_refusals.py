"""What cannot be told from a text file is reported at its line, never guessed."""

import shutil
import tracemalloc

import pytest

from hoplite_xl.scenario import InputError
from hoplite_xl.storage import load
from tests.scenario.examples import PAPER, PAPER_FOLDER, assert_refused, problems_in


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "words"),
    [
        (".config", "Wards,5", "Wards,6", 3, "declares 6 wards, but 5 are listed"),
        (".config", "[2],Ward 2", "[1],Ward 2", 6, "duplicate of scenario_1.config, line 5"),
        (".config", "Ward 2,5", "ward 1,5", 6, "listed twice"),
        (".config", "Theatres,10", "Theatres,10\nTheatres,12", 3, "given twice"),
        (".config", "Theatres,10", "Theatres,", 2, "blank"),
        (".config", "Intensive Care", "Intensve Care", 1, 'Did you mean "Intensive Care Beds"'),
        (".config", "Ward 2,5", "Ward 2,-5", 6, "cannot be negative"),
        (".config", "Ward 2,5", "Ward 2,5.5", 6, "whole number"),
        (".config", "Ward 2,5", "Ward 2,inf", 6, "not a number"),
        (".config", "Ward 2,5", "Ward 2,NaN", 6, "not a number"),
        (".config", "Ward 2,5", "Ward 2,1e999", 6, "not a finite number"),
        (".config", "Ward 2,5", "Ward 2,5²", 6, "not a number"),
        (".config", "Ward 2,5", "Ward 2, east,5", 6, "Put quotes around"),
        (".config", "[2],Ward 2", "2,Ward 2", 6, "such as [1]"),
        (".config", "Ward Info,\n", "", 4, "under no heading"),
        (".patient", "Patient Types,5", "Patient Types,4", 1, "declares 4 patient types"),
        (".patient", "Specialty 1,2", "Specialty 1,3", 3, "declares 3 sub types, but 2"),
        (".patient", "[1][2],6,1.25,8.35,Ward 1\n", "", 17, 'no row for [1][2] "Specialty 1-2"'),
        (".patient", "17.86,Ward 1", "17.86,Wrad 1", 18, 'Did you mean "Ward 1"'),
        (".patient", "1.2,17.86", "1,2,17,86", 18, 'no ward "17"'),
        (".patient", "17.86", '"1,250"', 18, "could mean 1.25 or 1250"),
        (".patient", "Profile,", "Profile,Theatre,ICU,Ward", 17, "ICU hours, theatre hours, ward hours"),
        (".patient", "1500.0", "1,500", 28, "if it is one number, quote it"),
        (".mix", "[2],43", "[2],40", 1, "adds up to 97%"),
        (".mix", "[3][2],40", "[3][2],45", 11, '"Specialty 3" adds up to 105%'),
        (".mix", "[2],43", "[6],43", 3, "no patient type [6]"),
        (".mix", "Sub Mix,\n", "", 7, "numbered like [1], not [1][1]"),
        (".session", "[1],Specialty 1", "[1],Specialty 2", 2, 'belongs to "Specialty 1"'),
        (".target", "[4],Specialty 4,35\n", "", 1, "no row for [4]"),
        (".alloc", "[1][1][1]", "[1][1][2]", 2, "no ward option 2"),
        (".alloc", "1-1@Ward 1", "1-1@Ward 2", 2, 'is "Specialty 1-1@Ward 1"'),
        (".alloc", "Specialty 1-1@Ward 1,5.26", "5,26", 2, "if it is one number, quote it"),
        (".project", "scenario_1.mix", "other.mix", 4, 'no file "other.mix"'),
        (".project", "scenario_1.config", "", 2, "no file is given"),
    ],
)
def test_a_fault_is_reported_at_its_line(project, suffix, old, new, line, words):
    project.replace(suffix, old, new)
    assert_refused(project.folder, f"scenario_1{suffix}, line {line}", words)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("Period,4\nTheatre days a week,5", 1, "not a heading or a row"),
        ("Format,1\nWeks,4", 2, 'Did you mean "Weeks"'),
        ("Format;1\nWeeks;1,125", 2, "could mean 1.125 or 1125"),
        ("Format,one", 1, "Set it back to 4"),
        ("Bed occupancy ceiling,0.85", 1, "Type 85% as 85"),
        ("Solver,fastest", 1, "cbc, highs"),
        ("Ward Extras,\n[1],Ward 2,85", 2, 'belongs to "Ward 1"'),
        ("Resource Use,\n[1][1][1],MRI,1", 2, 'no further resource "MRI"'),
        ("Pathways,\n[1][1][1],a,1,x,Ward,1\n[1][1][2],a,2,x,OT,1", 3, "already has the weight 1"),
        ("Pathways,\n[1][1][1],a,3,x,Ward,1\n[1][1][2],b,,x,OT,1", 3, "has no weight"),
    ],
)
def test_a_fault_among_the_additions(project, text, line, words):
    project.add_extras(text)
    assert_refused(project.folder, f"scenario_1.extra, line {line}", words)


def test_every_problem_of_every_file_is_in_one_message(project):
    project.replace(".config", "Ward 3,10", "Ward 3,ten")
    project.replace(".patient", "17.86,Ward 1", "17.86,Wrad 1")
    project.replace(".mix", "[2],43", "[2],40")
    project.file(".target").unlink()
    with pytest.raises(InputError) as refusal:
        load(project.folder)
    heading, *lines = str(refusal.value).splitlines()
    assert heading == "4 problems in scenario_1.project:"
    assert sorted(line.split(": ")[0].strip() for line in lines) == [
        "scenario_1.config, line 7",
        "scenario_1.mix, line 1",
        "scenario_1.patient, line 18",
        "scenario_1.project, line 6",
    ]


def test_a_stray_quote_swallows_no_other_line(project):
    project.add_extras('Notes,"A draft\nWeeks,4\nSweep this input,"weeks"\n')
    scenario = load(project.folder)
    assert (scenario.notes, scenario.weeks, scenario.options.sweep_input) == ("A draft", 4, "weeks")


def test_a_newer_format_is_the_only_thing_said(project):
    project.add_extras("Format,5\nHelipads,1\n")
    project.replace(".config", "Ward Info", "Buildings")
    (problem,) = problems_in(project.folder)
    assert problem.startswith("scenario_1.extra, line 1: this is format version 5, from a newer HOPLITE")
    assert "Upgrade" in problem


@pytest.mark.parametrize(
    ("data", "words"), [(b"", "holds nothing"), (b"PK\x03\x04\x14\x00\x06\x00" + b"\x81" * 9, "is not text")]
)
def test_a_file_of_another_kind(project, data, words):
    project.file(".config").write_bytes(data)
    assert_refused(project.folder, "scenario_1.config", words)


def test_a_loaded_file_without_rows_does_not_leave_the_old_values_standing(project):
    project.file(".mix").write_text("Case Mix,\n")
    assert "no rows" in problems_in(PAPER_FOLDER, also=[project.file(".mix")])[0]


def test_a_copied_project_with_full_paths_does_not_read_the_original_unawares(project, tmp_path):
    original = shutil.copy(project.file(".config"), tmp_path)
    project.replace(".project", "scenario_1.config", str(original))
    assert load(project.folder) == PAPER
    project.replace(".config", "Theatres,10", "Theatres,12")
    assert_refused(project.folder, "scenario_1.project, line 2", "a different")


def test_a_path_that_is_no_scenario(project, tmp_path):
    assert_refused(tmp_path / "none", tmp_path / "none", "no such file")
    assert_refused(tmp_path, tmp_path, "holds no .project file")
    assert_refused(project.file(".mix"), project.file(".mix"), "not a scenario")
    shutil.copy(project.file(".project"), project.folder / "copy.project")
    assert_refused(project.folder, project.folder, "several projects")


def test_a_file_over_50_mb_is_refused_unread(project):
    with project.file(".patient").open("ab") as file:
        file.truncate(50 * 2**20 + 1)
    tracemalloc.start()
    try:
        assert_refused(project.folder, "scenario_1.patient", "limit of 50 MB")
        assert tracemalloc.get_traced_memory()[1] < 5 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("more", "place", "words"),
    [
        (
            "".join(f"[{n}],W{n},1\n" for n in range(6, 50_000)),
            ", line 5005",
            "wards than the limit of 5,000",
        ),
        ("\n" * 2_000_001, "", "lines than the limit of 2,000,000"),
        ("x" * 50_001, ", line 10", "limit of 50,000 characters"),
    ],
    ids=["wards", "lines", "line length"],
)
def test_reading_stops_at_a_limit(project, more, place, words):
    project.replace(".config", "Ward 5,3\n", f"Ward 5,3\n{more}")
    assert_refused(project.folder, f"scenario_1.config{place}", words)


def test_reading_the_wrong_file_stops_after_a_thousand_problems(project):
    project.file(".config").write_text("Smith,Ward 1,admitted\n" * 50_000)
    with pytest.raises(InputError) as refusal:
        load(project.folder)
    assert len(refusal.value.problems) == 1_000
    assert len(str(refusal.value).splitlines()) == 52
