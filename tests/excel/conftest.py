from pathlib import Path

import pytest

import hoplite_xl
from tests.excel.steps import PAPER
from tests.stand_ins.excel import Excel


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch) -> Path:
    """Where the list of recent projects goes."""
    folder = tmp_path / "home"
    folder.mkdir()
    monkeypatch.setattr(Path, "home", lambda: folder)
    return folder


@pytest.fixture
def excel() -> Excel:
    return Excel()


@pytest.fixture
def paper() -> hoplite_xl.Scenario:
    return hoplite_xl.load(PAPER)


@pytest.fixture
def paper_project() -> Path:
    return next(PAPER.glob("*.project"))
