"""The folder with nothing to install brings every library that a clean Windows lacks."""

import json
import zipfile
from pathlib import Path

import pytest

from tests.windows.libraries import missing_from
from tests.windows.running import PORTABLE_ZIP, run

_WITH_NUMBA = """
import json, numba, numpy, win32api

@numba.njit(nogil=True)
def occupied(stays):
    beds = numpy.zeros(4)
    for stay in stays:
        beds[:stay] += 1
    return beds

beds = occupied(numpy.array([1, 3, 3])).tolist()
library = win32api.GetModuleFileName(win32api.GetModuleHandle("msvcp140.dll"))
print(json.dumps([beds, len(occupied.nopython_signatures), numba.__file__, library]))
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


def test_numba_compiles_and_runs_a_function_with_the_folders_own_libraries(folder, tmp_path):
    folder.extractall(tmp_path / "Mon hôpital")
    python = tmp_path / "Mon hôpital" / "HOPLITE" / "python"
    beds, compiled, package, library = json.loads(run(python / "python.exe", "-I", "-c", _WITH_NUMBA))
    assert (beds, compiled) == ([3, 2, 2, 0], 1)
    assert Path(package).is_relative_to(python) and Path(library) == python / "msvcp140.dll"
