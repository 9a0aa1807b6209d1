"""What --quick leaves out and refuses, in a small suite with our own conftest.py."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.cli.running import ROOT

pytestmark = pytest.mark.slow

SUITE = """
import multiprocessing, subprocess, sys
from contextlib import suppress
import pytest
from hoplite_xl.solving import cbc
from tests.stand_ins.excel import Excel

@pytest.fixture(scope="module")
def excel(): return Excel()

def test_stand_in(excel): pass

def test_cbc(): subprocess.run([cbc.executable(), "-quit"], check=True)

def test_program():
    with suppress(Exception):
        subprocess.run([sys.executable, "-c", ""])

def test_worker():
    worker = multiprocessing.get_context("spawn").Process()
    worker.start()
    worker.join()

@pytest.mark.slow
def test_marked(): pass
"""


@pytest.fixture
def run(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    (tmp_path / "test_some.py").write_text(SUITE)
    for folder in ("excel", "windows"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "test_more.py").write_text(f"def test_{folder}(): pass")

    def outcomes(*arguments):
        command = [sys.executable, "-m", "pytest", ".", "-rA", "--color=no", *arguments]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        said = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
        return {name: outcome for outcome, name in re.findall(r"(?m)^([A-Z]+) \S+::test_(\w+)", said)}

    return outcomes


def test_a_quick_run_leaves_out_the_slow_and_fails_those_that_do_not_say_so(run):
    assert run("--quick") == {"cbc": "PASSED", "stand_in": "ERROR", "program": "FAILED", "worker": "FAILED"}


def test_a_full_run_leaves_out_and_refuses_nothing(run):
    names = ("cbc", "stand_in", "program", "worker", "marked", "excel", "windows")
    assert run() == dict.fromkeys(names, "PASSED")
