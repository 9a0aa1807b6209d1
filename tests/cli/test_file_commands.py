"""workbook, new, export and validate, and how the command starts."""

import shutil
import subprocess
import sys

import openpyxl
import pytest

from tests.cli.running import PAPER, as_json, hoplite


def sheets_of(path):
    return [sheet.title for sheet in openpyxl.load_workbook(path) if sheet.sheet_state == "visible"]


def edited(tmp_path, suffix, old, new):
    folder = shutil.copytree(PAPER, tmp_path / "edited", dirs_exist_ok=False)
    path = folder / f"scenario_1{suffix}"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return folder


@pytest.mark.slow
def test_a_workbook_gets_every_result_and_gives_the_files_back(tmp_path):
    assert as_json("workbook", PAPER, "-o", tmp_path / "all.xlsx")["left_out"] == []
    assert sheets_of(tmp_path / "all.xlsx")[:20] == [
        *("Overview", "Start", "Capacity 1", "Capacity 2", "Feasibility", "Best Fit", "Both Views", "Bounds"),
        *("Basic by Theatre", "Basic by Beds", "Sessions Needed", "Week by Week", "Risk", "Beds by Day"),
        *("Bottlenecks", "Expansion", "Move Beds", "Share Sessions", "Sweep", "Hospital"),
    ]
    hoplite("export", tmp_path / "all.xlsx", "-o", tmp_path / "back")
    assert {path.name: path.read_bytes() for path in (tmp_path / "back").iterdir()} == {
        path.name: path.read_bytes() for path in PAPER.iterdir()
    }


def test_results_that_lack_an_input_are_left_out_with_the_reason(tmp_path):
    folder = edited(tmp_path, ".project", "scenario_1.target", "")
    said = hoplite("workbook", folder, "-o", tmp_path / "some.xlsx").stdout
    assert "Left out: Best Fit, Sessions Needed" in said
    assert "needs targets" in said
    assert "Best Fit" not in sheets_of(tmp_path / "some.xlsx")


def test_named_results(tmp_path):
    hoplite("workbook", PAPER, "-o", tmp_path / "two.xlsm", "--results", "risk, Capacity 2")
    titles = sheets_of(tmp_path / "two.xlsm")
    assert titles[:4] == ["Start", "Capacity 2", "Risk", "Hospital"] and titles[11:] == ["Formulas"]
    said = hoplite("workbook", PAPER, "-o", tmp_path / "x.xlsx", "--results", "Botlenecks", status=1).stderr
    assert 'Did you mean "Bottlenecks"?' in said


def test_a_new_workbook_can_be_filled_in_and_asked(tmp_path):
    path = tmp_path / "mine.xlsm"
    hoplite("new", "-o", path)
    assert "there are no patient types" in hoplite("validate", path, status=1).stderr
    book = openpyxl.load_workbook(path, keep_vba=True)
    book["Hospital"]["B7"], book["Hospital"]["B8"] = 2, 0
    rows = {
        "Wards": ["East", 3],
        "Patient Types": ["Hips", 100],
        "Sub Types": ["Hips", "Total", 100, 2, 0, 46],
    }
    for title, values in rows.items():
        for column, value in enumerate(values, 1):
            book[title].cell(5, column, value)
    book["Sub Types"]["I5"] = "East"
    book.save(path)
    assert as_json("capacity", path)["patients"] == pytest.approx(3 * 168 / 48)


def test_a_mix_that_is_off_is_refused_until_it_is_fixed(tmp_path):
    folder, output = edited(tmp_path, ".mix", "[2],43", "[2],40"), tmp_path / "out.xlsx"
    for command in (
        ["validate"],
        ["capacity"],
        ["workbook", "-o", output],
        ["export", "-o", tmp_path / "out"],
    ):
        assert "adds up to 97%" in hoplite(command[0], folder, *command[1:], status=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["edited"]
    assert "an error of -3%" in hoplite("validate", folder, "--fix-mix").stderr
    assert as_json("capacity", folder, "--fix-mix")["types"][1]["percent"] == pytest.approx(4000 / 97)
    hoplite("workbook", folder, "-o", output, "--unfinished")
    assert any("97%" in str(cell.value) for cell in openpyxl.load_workbook(output)["Start"]["A"])


def test_an_output_is_replaced_only_by_force_and_an_input_never(tmp_path):
    path = tmp_path / "book.xlsx"
    path.write_text("mine")
    assert "--force" in hoplite("workbook", PAPER, "-o", path, "--results", "none", status=1).stderr
    assert path.read_text() == "mine"
    hoplite("workbook", PAPER, "-o", path, "--results", "none", "--force")
    assert "is an input" in hoplite("workbook", path, "-o", path, "--force", status=1).stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"pandas", "pulp", "openpyxl", "numpy", "xlwings", "scipy", "rich"}),
        (["capacity", str(PAPER), "--json"], {"pandas", "openpyxl", "xlwings", "scipy", "rich", "clarabel"}),
    ],
)
def test_a_command_loads_only_what_it_needs(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "hoplite_xl", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "typer" in loaded
    assert not loaded & unwanted
