"""The folder with nothing to install brings every library that a clean Windows lacks."""

import json
import zipfile
from pathlib import Path

import pytest

from tests.windows.libraries import missing_from
from tests.windows.running import PORTABLE_ZIP, run

_SIMULATING = """
import json, pathlib, hoplite_xl, numba, win32api

examples = pathlib.Path(hoplite_xl.__file__).parents[1] / "hoplite_xl_examples"
hospital, compiled = hoplite_xl.load(examples / "district_hospital"), []
with numba.core.event.install_timer("numba:compile", compiled.append):
    one, two = (hoplite_xl.simulate(hospital, runs=4, simulated_weeks=8, cores=n) for n in (1, 2))
print(json.dumps({
    "kinds": [each.kind for each in one.said.remarks],
    "arrived": one.emergencies_arrived,
    "on two cores": one.to_dict() == two.to_dict(),
    "compiled now": bool(compiled),
    "numba": numba.__file__,
    "library": win32api.GetModuleFileName(win32api.GetModuleHandle("msvcp140.dll")),
}))
"""


@pytest.fixture(scope="module")
def folder():
    with zipfile.ZipFile(PORTABLE_ZIP) as archive:
        yield archive


def missing(folder, without=""):
    names = [each.removeprefix("HOPLITE/") for each in folder.namelist()]
    return set(missing_from(set(names) - {without}, lambda name: folder.read(f"HOPLITE/{name}")))


def test_every_program_finds_its_libraries_and_their_functions(folder):
    assert missing(folder) == set()


def test_numba_would_be_found_to_lack_the_cpp_library(folder):
    found = missing(folder, without="python/msvcp140.dll")
    assert {library for _, library in found} == {"msvcp140.dll"}
    assert any("numba/_dispatcher" in program for program, _ in found)


def test_the_simulation_compiles_once_and_runs_with_the_folders_own_libraries(folder, tmp_path):
    folder.extractall(tmp_path / "Mon hôpital")
    python = tmp_path / "Mon hôpital" / "HOPLITE" / "python"
    first, again = (json.loads(run(python / "python.exe", "-I", "-c", _SIMULATING)) for _ in range(2))
    assert "method" in first["kinds"] and "uncompiled" not in first["kinds"]
    assert first["arrived"] == pytest.approx(495, rel=0.1) and first["on two cores"]
    assert Path(first["numba"]).is_relative_to(python) and Path(first["library"]) == python / "msvcp140.dll"
    assert first["compiled now"] and again == first | {"compiled now": False}
