"""Tables with extra columns, dates and nested subtotals give the right total, or name what is in doubt."""

import os

import pytest

import hoplite_xl
from hoplite_xl.records.mapping.model import OpenColumnError
from tests.answers import verdict_of
from tests.records import seeded_tables
from tests.records.extracts import ROOT, import_lines, noted, write
from tests.records.seeded import has_alarm

SEEDS = range(int(os.environ.get("HOPLITE_SEEDS", 30)))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_summary_with_subtotals(tmp_path, seed):
    frame, settings, patients = seeded_tables.summary(seed, has_subtotals=True)
    report = import_lines(tmp_path, frame.to_csv(index=False).splitlines(), **settings)
    is_right = report.episodes == pytest.approx(patients, rel=0.02 if seed % 5 == 0 else 0)
    is_too_coarse = seed % 5 == 0 and noted(report, "small and rounded to 5")
    assert is_right or "count twice" in report.said.verdict[1].text or is_too_coarse


@pytest.mark.parametrize("seed", SEEDS)
def test_a_summary_without_them_loses_no_row_and_raises_no_alarm(tmp_path, seed):
    frame, settings, _ = seeded_tables.summary(seed, has_subtotals=False)
    report = import_lines(tmp_path, frame.to_csv(index=False).splitlines(), **settings)
    assert report.episodes == frame["n"].sum() and not has_alarm(report), verdict_of(report)


@pytest.mark.parametrize("has_subtotals", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_waits(tmp_path, seed, has_subtotals):
    frame, patients = seeded_tables.waits(seed, has_subtotals)
    files = [write(tmp_path, frame.to_csv(index=False).splitlines())]
    district = ROOT / "scenarios" / "district_hospital"
    if "Site" in frame:
        with pytest.raises(OpenColumnError, match='differ in "Site"'):
            hoplite_xl.load(district, also=files)
        files.append(write(tmp_path, ['keep = ["Site=*"]'], "waits.toml"))
    found = hoplite_xl.load(district, also=files)
    waiting = sum(found.types[found.find_type(name)].waiting for name in seeded_tables.SPECIALTIES[:2])
    is_doubted = found.notes.startswith("[!]")
    assert (waiting == patients and not is_doubted) or (has_subtotals and "count twice" in found.notes)
