"""A batch as a real process with spawned workers, as on Windows."""

import json
import os
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from tests.cli.running import PAPER

pytestmark = pytest.mark.slow

COUNT = 24
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it signals a process group and reads /proc")


def started(tmp_path):
    (tmp_path / "temp é").mkdir(exist_ok=True)
    (tmp_path / "table.csv").write_text(
        "Name,Weeks\n" + "".join(f"plan {n},{n}\n" for n in range(1, COUNT + 1))
    )
    command = [sys.executable, "-m", "hoplite_xl", "batch", PAPER, "table.csv", "-o", "out"]
    return subprocess.Popen(
        [*command, "--jobs", "2", "--results", "Capacity 1", "--json"],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path / "temp é")},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test runner in the background ignores Ctrl-C, and would pass that on.
        preexec_fn=None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def wait_for_a_workbook(process, tmp_path):
    while not list(tmp_path.glob("out/*.xlsx")):
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


def finished(process):
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, errors) == (0, "")
    answer = json.loads(output)
    weekly = [line["patients"] / n for n, line in enumerate(answer["scenarios"], 1)]
    assert weekly == pytest.approx([113.5277] * COUNT, abs=1e-4)
    return answer


def test_on_two_cores(tmp_path):
    assert finished(started(tmp_path))["written"] == COUNT


@needs_linux
def test_after_ctrl_c_every_file_is_whole_and_the_next_run_does_the_rest(tmp_path):
    process = started(tmp_path)
    wait_for_a_workbook(process, tmp_path)
    os.killpg(process.pid, signal.SIGINT)
    _, errors = process.communicate(timeout=120)
    assert process.returncode == 130
    assert errors.startswith("Stopped.")
    assert "Traceback" not in errors
    assert not list((tmp_path / "temp é").iterdir())
    done = [path for path in (tmp_path / "out").iterdir() if path.suffix != ".jsonl"]
    assert 0 < len(done) < COUNT
    assert all(zipfile.ZipFile(path).testzip() is None for path in done)
    answer = finished(started(tmp_path))
    assert (answer["unchanged"], answer["written"]) == (len(done), COUNT - len(done))


@needs_linux
def test_a_worker_that_is_killed_loses_nothing(tmp_path):
    process = started(tmp_path)
    wait_for_a_workbook(process, tmp_path)
    children = (
        int(path.parent.name) for path in Path("/proc").glob("[0-9]*/stat") if parent_of(path) == process.pid
    )
    os.kill(
        next(pid for pid in children if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()),
        signal.SIGKILL,
    )
    assert finished(process)["written"] == COUNT


def parent_of(stat):
    try:
        return int(stat.read_text().rpartition(")")[2].split()[1])
    except OSError:  # it has just ended
        return None
