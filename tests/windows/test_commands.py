"""The main commands through hoplite.exe, and what only Windows does to arguments, pipes and line ends."""

import os
import shutil
import subprocess
import zipfile

import pytest
from pytest import approx

from tests.windows.running import HOPLITE, MOST_SECONDS, ROOT, WORKBOOK, as_json, run

CAPACITY = approx(113.5277, abs=1e-4)
PAPER = ROOT / "scenarios" / "scenario_1"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_papers_capacities_by_both_solvers():
    by_cbc = as_json("capacity", WORKBOOK)
    assert (by_cbc["patients"], by_cbc["notes"]) == (CAPACITY, [])
    by_highs = as_json("capacity", PAPER, "--view", "theatre", "--solver", "highs")
    assert by_highs["patients"] == approx(134.8919, abs=1e-4)


def test_tables_reach_a_file_in_the_pcs_own_encoding():
    assert "would make room for 11.4 more patients a week" in run(HOPLITE, "bottlenecks", PAPER)


def test_records_become_a_hospital(tmp_path):
    records = ROOT / "scenarios" / "records" / "synthetic_episodes"
    run(HOPLITE, "import", f"{records}.csv", "--map", f"{records}.toml", "-o", "Hôpital.xlsx")
    assert as_json("capacity", "Hôpital.xlsx")["patients"] > 0


@pytest.mark.parametrize("name", ["Plan [1].xlsx", "%PLAN%.xlsx", "$PLAN.xlsx", r"~\Plan 1.xlsx"])
def test_force_replaces_only_the_file_that_was_named(tmp_path, name):
    other = tmp_path / "Plan 1.xlsx"
    other.write_text("a year's work")
    variables = os.environ | {"PLAN": other.stem, "USERPROFILE": str(tmp_path)}
    run(HOPLITE, "new", "-o", name, "--force", env=variables)
    assert other.read_text() == "a year's work"
    assert zipfile.is_zipfile(tmp_path / name)


def test_a_name_is_read_as_typed_and_batch_and_compare_keep_their_patterns(tmp_path):
    for name in ("Plan 1.xlsm", "Plan 2.xlsm"):
        shutil.copy(WORKBOOK, name)
    assert "Plan [1].xlsm" in run(HOPLITE, "validate", "Plan [1].xlsm", status=1)
    run(HOPLITE, "batch", "Plan *.xlsm", "-o", "results", "--results", "capacity-1", "--jobs", 2)
    assert [each.name for each in sorted(tmp_path.glob("results/Plan*"))] == ["Plan 1.xlsx", "Plan 2.xlsx"]
    assert "113.5" in run(HOPLITE, "compare", "Plan ?.xlsm")


@pytest.mark.parametrize("arguments", [["--help"], ["basic", PAPER], ["basic", PAPER, "--json"]])
def test_a_closed_pipe_ends_a_command_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run(
            [HOPLITE, *arguments], stdout=pipe, stderr=subprocess.PIPE, timeout=MOST_SECONDS
        )
    assert (done.returncode, done.stderr) == (1, b"")


def test_line_breaks_in_cells_are_the_same_as_on_other_systems():
    with zipfile.ZipFile(WORKBOOK) as archive:
        sheets = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
    assert b"\n" in sheets and b"\r" not in sheets
