"""`hoplite import`, from the extract to a capacity figure."""

import json

import openpyxl
import pytest
from typer.testing import CliRunner

from hoplite_xl import storage
from hoplite_xl.cli.app import make_app
from hoplite_xl.records import read_mapping
from tests.records.extracts import (
    EPISODE_HEADER,
    EPISODES,
    MAPPINGS,
    PUBLIC,
    episode,
    needs_public_records,
    write,
)

SYNTHETIC = MAPPINGS / "synthetic_episodes.csv"


def run(*words, status=0, typed=None):
    result = CliRunner().invoke(
        make_app(), [str(word) for word in words], input=typed, catch_exceptions=False
    )
    assert result.exit_code == status, result.output
    return result


def extract(folder, *rows):
    return write(folder, [EPISODE_HEADER, *rows]), "--map", write(folder, [EPISODES.to_toml()], "map.toml")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("records", "mapping", "used"),
    [
        (SYNTHETIC, "synthetic_episodes", 338),
        pytest.param(PUBLIC / "vitaldb_cases.csv", "vitaldb", 6370, marks=needs_public_records),
        pytest.param(
            PUBLIC / "mimic_iv_demo/transfers.csv", "mimic_iv_demo", 591, marks=needs_public_records
        ),
    ],
    ids=["synthetic", "vitaldb", "mimic"],
)
def test_records_go_on_to_a_capacity_workbook(tmp_path, records, mapping, used):
    out = tmp_path / "out.xlsx"
    report = json.loads(
        run("import", records, "--map", MAPPINGS / f"{mapping}.toml", "-o", out, "--json").stdout
    )
    assert report["rows_read"] - report["rows_rejected"] == used
    assert {"Import Report", "Capacity 1"} <= set((book := openpyxl.load_workbook(out)).sheetnames)
    assert book.active.title == "Import Report"
    assert json.loads(run("capacity", out, "--json").stdout)["patients"] > 0


def test_flags_give_the_hospital_and_capacity_follows(tmp_path):
    hospital = ("--theatres", 9, "--icu-beds", 0, "--beds", "East=2")
    run("import", *extract(tmp_path, episode()), "-o", tmp_path / "out", *hospital)
    assert json.loads(run("capacity", tmp_path / "out", "--json").stdout)["patients"] == pytest.approx(
        2 * 168 / 48
    )


@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_blank_beds_are_saved_said_and_stop_an_analysis(tmp_path, name):
    assert "filled" in run("import", *extract(tmp_path, episode()), "-o", tmp_path / name).stdout
    assert storage.load(tmp_path / name, unfinished=True).theatres is None
    assert "blank" in run("capacity", tmp_path / name, status=1).output


def test_without_a_mapping_it_proposes_and_imports_nothing(tmp_path):
    assert (
        "Nothing was imported"
        in run("import", SYNTHETIC, "-o", tmp_path / "out.xlsx", "--theatres", 4).output
    )
    (saved,) = tmp_path.iterdir()
    assert (read_mapping(saved).type, read_mapping(saved).theatres) == ("Specialty", 4)
    assert "already exists" in run("import", SYNTHETIC, "-o", saved, status=1).output


def test_ambiguous_dates_need_the_flag_or_an_answer(tmp_path, monkeypatch):
    words = ("import", *extract(tmp_path, episode(start="01/02/2025", end="01/03/2025")), "--json")
    assert "--dates" in run(*words, status=1).output
    assert json.loads(run(*words, "--dates", "month-first").stdout)["sub_types"][0]["ward_hours"] == 22
    monkeypatch.setattr("hoplite_xl.cli.import_command._can_ask", lambda: True)
    answered = run(*words, typed="what\nday-first\n").stdout
    assert json.loads(answered[answered.index("{") :])["sub_types"][0]["ward_hours"] == 670


def test_the_records_are_never_written_over(tmp_path):
    records, *mapping = extract(tmp_path, episode())
    records = records.rename(tmp_path / "records.xlsx")
    assert "is an input" in run("import", records, *mapping, "-o", records, "--force", status=1).output
