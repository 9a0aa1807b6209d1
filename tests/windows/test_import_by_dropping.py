"""The route without macros, from records to results, in the portable folder and with its real windows."""

import os
import shutil
import sys
import zipfile

import openpyxl
import pytest

import hoplite_xl
from tests.desktop.test_importing import fill_in, holds
from tests.records.extracts import MAPPINGS, write
from tests.windows.running import PORTABLE_ZIP
from tests.windows.test_double_click import PROGRAM, opened  # noqa: F401

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="it needs a Wine prefix")


def test_records_and_waits_are_dropped_on_the_portable_program(tmp_path, opened):  # noqa: F811
    from tests.windows.person import double_click

    with zipfile.ZipFile(PORTABLE_ZIP) as archive:
        archive.extractall(tmp_path)
    program = tmp_path / "HOPLITE" / PROGRAM
    pc = os.environ | {"PATH": rf"{os.environ['SYSTEMROOT']}\system32", "WINEPATH": ""}
    with double_click(
        program, shutil.copy(MAPPINGS / "synthetic_episodes.csv", tmp_path / "Été.csv"), env=pc
    ):
        pass
    opened(mapping := tmp_path / "Été mapping.xlsx")
    fill_in(mapping, theatres=5, icu_beds=6, beds="Ward 1=24; Ward 2=16; Ward 3=24")
    with double_click(program, mapping, env=pc) as person:
        person.press("Close", "Rows used: 338")
    opened(hospital := tmp_path / "Été hospital.xlsx")
    assert "Import Report" in openpyxl.load_workbook(hospital).sheetnames
    assert not (holds(mapping, "SYN0") or holds(hospital, "SYN0"))

    name = hoplite_xl.load(hospital).types[0].name
    waits = write(tmp_path, ["Specialty,Site,0-18,18+", f"{name},North,30,12", f"{name},South,5,1"])
    with double_click(program, waits, hospital, env=pc) as person:
        person.press("Only North", '"Site"')
        person.press("Close", "42 patients")
    assert hoplite_xl.load(tmp_path / "Été hospital with waits.xlsx").types[0].waiting == 42
    assert person.pythons == {program.with_name("python") / "pythonw.exe"}
