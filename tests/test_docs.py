"""The docs' commands and Python examples run, and print what the docs show."""

import doctest
import math
import re
import shlex
import shutil
from dataclasses import replace

import pytest

import hoplite_xl
from hoplite_xl import PatientType, Scenario, SubType
from tests.analyses.the_week.units import harpers_unit, stroke_unit
from tests.cli.running import ROOT, hoplite

PAGES = [ROOT / "README.md", ROOT / "scenarios" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


def winter_plan():
    """The district hospital, with what the worked plan has its reader type."""
    page = (ROOT / "docs" / "questions.md").read_text("utf-8")
    added = []
    for table in page.split("| First week | Last week |\n")[1:]:
        for row in table.split("\n\n")[0].splitlines()[1:]:
            name, what, by, cost, first, last = (cell.strip() or None for cell in row.split("|")[1:-1])
            added.append((name, what, float(by), cost and float(cost), None, first, last))
    district = hoplite_xl.load(ROOT / "scenarios" / "district_hospital")
    return replace(district, what_ifs=(*district.what_ifs, *added)).with_options(time_limit=900)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    hoplite_xl.write_workbook(winter_plan(), tmp_path / "winter.xlsm", results=[])
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pages_with("console")
def test_commands(page, checkout):
    runs = re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]
    assert runs
    for command, *shown in (run.splitlines() for run in runs):
        program, *arguments = shlex.split(command)
        assert program == "hoplite"
        printed = " ".join(hoplite(*arguments).output.split())
        for line in shown:
            assert " ".join(line.split()) in printed, command


@pages_with("pycon")
def test_python(page, checkout):
    example = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_our_figures_beside_the_published_ones():
    paper = hoplite_xl.load(ROOT / "scenarios" / "scenario_1")
    joints = (hoplite_xl.simulate(harpers_unit(n), runs=8, simulated_weeks=52, cores=1) for n in (30, 50, 70))
    strokes = (hoplite_xl.risk(stroke_unit(n)).to_dict()["refusals"][1] for n in (9, 11, 14))
    listed = PatientType("Listed", [SubType("Listed", 0.5, 0, 0)], waiting=1_200, referrals=30)
    standard = {"wait_weeks": 52, "wait_percent": 100 * (1 - math.exp(-4)), "by_week": 26}
    lists = hoplite_xl.waiting_lists(Scenario("List", 1, 0, [], [listed]), **standard).to_dict()
    ours = [
        [f"{hoplite_xl.capacity(paper, view=view).patients:.4f}" for view in ("patients", "theatre")],
        [f"{each.planned_treated / 7:.2f}" for each in joints],
        [f"{each['refused_percent']:.1f}" for each in strokes],
        [f"{lists['sustainable_list']:.0f}", f"{lists['patients_needed']:.4f}"],
    ]
    table = (ROOT / "README.md").read_text("utf-8").split("| Published | HOPLITE |\n")[1].split("\n\n")[0]
    assert [row.split("|")[-2].strip().split(", ") for row in table.splitlines()[1:]] == ours
