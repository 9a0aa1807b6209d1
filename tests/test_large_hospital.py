"""The full-size case holds the paper's published figures, and says that the rest is synthetic."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from hoplite_xl import storage
from hoplite_xl.scenario import Scenario

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "scenarios" / "large_hospital"
PAPER = ROOT.parent / "shared" / "paper" / "paper.md"


@pytest.fixture(scope="module")
def hospital() -> Scenario:
    return storage.load(FOLDER)


def table(number: int) -> str:
    """The rows of one of the paper's tables."""
    if not PAPER.exists():
        pytest.skip("the paper is not beside this checkout")
    after_caption = PAPER.read_text(encoding="utf-8").split(f"**Table {number}.**")[1]
    return after_caption.split("\n\n")[1]


def test_the_totals_are_the_papers(hospital: Scenario) -> None:
    assert (hospital.theatres, hospital.icu_beds, hospital.weeks) == (21, 25, 4)
    assert (len(hospital.types), len(hospital.profiles)) == (21, 338)
    assert sum(each.target for each in hospital.types) == 1381
    assert sum(each.sessions for each in hospital.types) == hospital.total_sessions == 840


def test_the_wards_are_the_recovery_wards_of_table_7(hospital: Scenario) -> None:
    cells = re.findall(r"\| (W[\w, ]+) \| (\d+) ", table(7))
    beds = {name: int(count) for names, count in cells for name in names.split(", ")}
    assert beds.pop("W3A") + beds.pop("W3B") == hospital.icu_beds
    del beds["W3F"], beds["W3H"]
    assert {ward.name: ward.beds for ward in hospital.wards} == beds


def test_the_types_and_their_kinds_of_sub_type_are_table_8(hospital: Scenario) -> None:
    cells = re.findall(r"(\d+) \| (\w+) \| \d+ \((\d+)\|(\d+)\|(\d+)\)", table(8))
    published = {int(number): (name, *map(int, counts)) for number, name, *counts in cells}
    ours = {}
    for number, each in enumerate(hospital.types, 1):
        kinds = Counter(sub.name.split()[1] for sub in each.sub_types)
        ours[number] = (each.name, kinds["surgical"], kinds["medical"], kinds["other"])
    assert ours == published


def test_the_case_mix_is_table_9(hospital: Scenario) -> None:
    published = {name: float(mix) for name, mix in re.findall(r"([A-Z][a-z]+) \| ([\d.]+)", table(9))}
    assert {each.name: each.mix for each in hospital.types} == published


def test_the_sub_mix_is_table_10_less_two_zeros(hospital: Scenario) -> None:
    rows = re.findall(r"\| (\w+) \(\d+\) \| (.+) \|", table(10))
    published = {name: [float(mix) for mix in mixes.replace(" ", "").split(",")] for name, mixes in rows}
    assert (published["Orthopaedic"].pop(51), published["Respiratory"].pop(18)) == (0, 0)
    assert {each.name: [sub.mix for sub in each.sub_types] for each in hospital.types} == published


def test_the_targets_are_table_11(hospital: Scenario) -> None:
    published = [int(target) for target in re.findall(r"^\| \d+ \| (\d+) \|", table(11), re.MULTILINE)]
    assert [each.target for each in hospital.types] == published


def test_sub_type_targets_share_out_the_type_target(hospital: Scenario) -> None:
    assert hospital.types[0].sub_types[0].target == pytest.approx(85 * 0.0225)
    for each in hospital.types:
        assert sum(sub.target for sub in each.sub_types) == pytest.approx(each.target)


def test_only_medical_sub_types_have_no_theatre_time(hospital: Scenario) -> None:
    for profile in hospital.profiles:
        assert (profile.theatre_hours == 0) == (" medical " in profile.sub_type.name)


def test_every_sub_type_has_a_stay_a_price_and_up_to_five_wards(hospital: Scenario) -> None:
    assert all(each.ward_hours > 0 and each.sub_type.revenue > 0 for each in hospital.profiles)
    assert {len(each.wards) for each in hospital.profiles} == {1, 2, 3, 4, 5}


def test_it_says_that_it_is_synthetic(hospital: Scenario) -> None:
    assert "synthetic" in hospital.name
    assert "synthetic" in hospital.notes


@pytest.mark.slow
def test_the_shipped_files_are_what_the_generator_writes(tmp_path: Path) -> None:
    subprocess.run([sys.executable, ROOT / "scenarios" / "make_large_hospital.py", tmp_path], check=True)
    written = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert written == {path.name: path.read_bytes() for path in FOLDER.glob("large_hospital.*")}
