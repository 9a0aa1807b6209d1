from pathlib import Path

import pytest

import hoplite_xl
from hoplite_xl.excel import time_limit
from tests.excel.steps import PAPER
from tests.stand_ins.excel import Excel


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch) -> Path:
    """Where the list of recent projects goes."""
    folder = tmp_path / "home"
    folder.mkdir()
    monkeypatch.setattr(Path, "home", lambda: folder)
    return folder


@pytest.fixture(autouse=True)
def patient_formulas(monkeypatch) -> None:
    """So that a busy machine fails no test."""
    monkeypatch.setattr(time_limit, "SECONDS", 3600)


@pytest.fixture
def excel() -> Excel:
    return Excel()


@pytest.fixture
def paper() -> hoplite_xl.Scenario:
    return hoplite_xl.load(PAPER)


@pytest.fixture
def paper_project() -> Path:
    return next(PAPER.glob("*.project"))
