import tempfile

import pytest

from hoplite_xl.solving import cbc
from tests.programs import write_program

_OPENING = """import os, re, subprocess, sys, time
from pathlib import Path
def cbc(): return subprocess.check_output([{real!r}, *sys.argv[1:]], text=True)
"""


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder, with spaces and accents in its name."""
    folder = tmp_path / "Données temporaires 内科"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def stand_in(tmp_path, monkeypatch, scratch):
    """Puts Python code in CBC's place, in which cbc() runs the real one. Nothing may be left behind."""
    opening = _OPENING.format(real=cbc.executable())

    def install(body):
        script = tmp_path / "cbc.exe"
        write_program(script, opening + body)
        monkeypatch.setattr(cbc, "executable", lambda: str(script))
        return script

    yield install
    assert not list(scratch.iterdir())
