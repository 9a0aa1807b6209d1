"""These tests change Excel's settings and the registry, so they run only in a Wine prefix of their own."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.programs import write_program

# Wine's own prints nothing. This one prints what Windows' does, and lists only the test's own dummy.
_TASKLIST = """import os
if pid := os.environ.get("DUMMY_EXCEL"):
    print("\\nImage Name  PID Session Name  Session#  Mem Usage\\n" + 50 * "=")
    print(f"EXCEL.EXE {pid} Console 1 99,000 K")
"""


@pytest.fixture(autouse=True, scope="session")
def only_under_wine():
    if not os.environ.get("HOPLITE_WINE"):
        pytest.skip("it needs a Wine prefix: run python3 -m tests.windows on Linux")


@pytest.fixture
def other_excel(tmp_path, monkeypatch):
    """A dummy that xlwings takes for an Excel without a workbook window, as one in Protected View is."""
    tasklist = Path(sys.base_prefix, "tasklist.exe")  # Windows looks beside the running program first
    if not tasklist.exists():
        write_program(tmp_path / tasklist.name, _TASKLIST)
        with suppress(FileExistsError):  # another worker was quicker
            (tmp_path / tasklist.name).rename(tasklist)
    program = shutil.copy(Path(sys.base_prefix, "python.exe"), tmp_path / "EXCEL.EXE")
    waiting = [program, "-S", "-c", "import time; time.sleep(900)"]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(waiting, env=os.environ | {"PYTHONHOME": sys.base_prefix}, **streams) as dummy:
        monkeypatch.setenv("DUMMY_EXCEL", str(dummy.pid))
        yield dummy
        dummy.kill()
