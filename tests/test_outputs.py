"""Outputs are whole or not there, never over an input, and over another file only when forced."""

import errno
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from hoplite_xl.scenario import MissingInputError, OutputError
from hoplite_xl.storage import export, load, write_workbook
from tests.scenario.examples import PAPER, PAPER_FOLDER

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX users, modes and limits")
CHANGED = replace(PAPER, theatres=11, weeks=2, allocation=())
NOBODY = 65534


def workbook(scenario, path, **arguments):
    write_workbook(scenario, path, results=[], **arguments)


both_writers = pytest.mark.parametrize(("write", "name"), [(export, "plan.project"), (workbook, "plan.xlsx")])


def contents_of(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@contextmanager
def refused(folder, words):
    before = contents_of(folder)
    with pytest.raises(OutputError, match=words):
        yield
    assert contents_of(folder) == before


@both_writers
def test_another_file_is_replaced_only_when_forced(tmp_path, write, name):
    path = tmp_path / "new folder" / "Märy 病院" / name
    write(PAPER, path)
    with refused(tmp_path, "already exists.*--force"):
        write(CHANGED, path)
    write(CHANGED, path, force=True)
    assert load(path) == CHANGED
    assert not list(path.parent.glob(".*"))


def test_one_file_in_the_way_stops_the_whole_export(tmp_path):
    (tmp_path / "scenario_1.target").write_text("mine")
    with refused(tmp_path, "scenario_1.target already exists"):
        export(PAPER, tmp_path)


@both_writers
def test_an_input_is_never_replaced(tmp_path, write, name):
    write(PAPER, tmp_path / name)
    (tmp_path / "below").mkdir()
    edited = load(tmp_path / name).with_changes(theatres=11).with_options(solver="highs")
    with refused(tmp_path, "is an input"):
        write(edited, tmp_path / "below" / ".." / name, force=True)


def test_a_file_loaded_on_top_is_an_input_too(tmp_path):
    (mix,) = export(PAPER, tmp_path / "other.mix")
    with refused(tmp_path, "is an input"):
        export(load(PAPER_FOLDER, also=[mix]), mix, force=True)


def test_an_export_over_a_fuller_one_takes_nothing_from_it_and_deletes_nothing(tmp_path):
    export(replace(PAPER, weeks=4), tmp_path)
    earlier = {name: (tmp_path / name).read_bytes() for name in ("scenario_1.extra", "scenario_1.alloc")}
    smaller = replace(PAPER, allocation=())
    export(smaller, tmp_path, force=True)
    assert load(tmp_path) == smaller
    assert {name: (tmp_path / name).read_bytes() for name in earlier} == earlier


@pytest.mark.parametrize("lock", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_a_workbook_that_is_open_in_excel_or_libreoffice(tmp_path, lock):
    workbook(PAPER, tmp_path / "plan.xlsx")
    (tmp_path / lock).touch()
    with refused(tmp_path, "is open in Excel"):
        workbook(CHANGED, tmp_path / "plan.xlsx", force=True)


@pytest.mark.parametrize("failing", range(13))
def test_a_file_that_windows_holds_open_undoes_the_whole_export(tmp_path, monkeypatch, failing):
    """Six files are each moved aside and replaced, and a seventh is new: any of those 13 moves may fail."""
    export(PAPER, tmp_path)
    moves, move = iter(range(100)), Path.replace

    def held_open(path, target):
        if next(moves) == failing:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return move(path, target)

    monkeypatch.setattr(Path, "replace", held_open)
    with refused(tmp_path, "open in Excel.*Nothing was changed"):
        export(CHANGED, tmp_path, force=True)


def test_ctrl_c_leaves_no_file_and_no_new_folder(tmp_path, monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupted)
    with pytest.raises(KeyboardInterrupt):
        export(PAPER, tmp_path / "a" / "b")
    assert contents_of(tmp_path) == {}


@both_writers
def test_a_full_disk(tmp_path, monkeypatch, write, name):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write(PAPER, tmp_path / name)
    monkeypatch.setattr(os, "fsync", full)
    with refused(tmp_path, "the disk is full"):
        write(CHANGED, tmp_path / name, force=True)


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize("arguments", [["export"], ["workbook", "--results", "none"]])
def test_a_write_that_the_system_cuts_short_gets_a_sentence(tmp_path, arguments):
    import resource

    out = tmp_path / ("out" if arguments == ["export"] else "out.xlsx")
    finished = subprocess.run(
        [sys.executable, "-B", "-m", "hoplite_xl", *arguments, PAPER_FOLDER, "-o", out],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300)),
        env=os.environ | {"TMPDIR": str(tmp_path)},
        cwd=PAPER_FOLDER.parents[1],
        capture_output=True,
        text=True,
    )
    assert finished.returncode == 1
    assert "disk is full" in finished.stderr
    assert "Traceback" not in finished.stderr
    assert contents_of(tmp_path) == {}


@contextmanager
def without_root():
    """Root may write anywhere."""
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


@posix_only
def test_a_read_only_folder(tmp_path, monkeypatch):
    tmp_path.chmod(0o555)
    monkeypatch.chdir(tmp_path)  # another user may not pass through the folders above
    with refused(tmp_path, "folder is read-only"), without_root():
        export(PAPER, "plan.project")


@both_writers
def test_a_read_only_file(tmp_path, write, name):
    write(PAPER, tmp_path / name)
    (tmp_path / name).chmod(0o444)
    with refused(tmp_path, "is read-only"):
        write(CHANGED, tmp_path / name, force=True)


@posix_only
def test_a_private_file_stays_private(tmp_path):
    (mix,) = export(PAPER, tmp_path / "plan.mix")
    mix.chmod(0o600)
    export(PAPER, mix, force=True)
    assert mix.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("write", "name", "words"),
    [
        (workbook, "plan.xls", "must end in .xlsx"),
        (workbook, "folder.xlsx", "is a folder"),
        (export, "plan.xlsx", "use `hoplite workbook`"),
        (export, "file/plan.project", "could not be written"),
        (export, "x" * 300 + ".project", "could not be written"),
    ],
    ids=["suffix", "folder", "export as workbook", "file as folder", "long name"],
)
def test_a_name_that_cannot_be_written(tmp_path, write, name, words):
    (tmp_path / "folder.xlsx").mkdir()
    (tmp_path / "file").touch()
    with refused(tmp_path, words):
        write(PAPER, tmp_path / name, force=True)


def test_an_empty_part_is_not_saved(tmp_path):
    with pytest.raises(MissingInputError, match="nothing to save"):
        export(CHANGED, tmp_path / "plan.alloc")
    assert contents_of(tmp_path) == {}


@pytest.mark.parametrize("name", ["../up", "C:\\x", "CON", "...", "~$.x", 'a "b", c?', "内" * 200])
def test_any_hospitals_name_makes_files_inside_the_folder(tmp_path, name):
    scenario = replace(PAPER, name=name)
    paths = export(scenario, tmp_path / "out")
    assert {path.parent for path in paths} == {tmp_path / "out"}
    assert not set('<>:"\\|?*') & set(paths[0].name)
    assert paths[0].stem != "CON"
    assert load(tmp_path / "out") == scenario


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_a_name_with_an_accent_is_imported_where_file_names_are_ascii(tmp_path):
    records, mapping = PAPER_FOLDER.parent / "records" / "synthetic_episodes", tmp_path / "map.toml"
    text = records.with_suffix(".toml").read_text("utf-8")
    mapping.write_text(re.sub(r"(?m)^name *=.*", 'name = "Hôpital"', text), "utf-8")
    command = [
        sys.executable,
        "-m",
        "hoplite_xl",
        "import",
        f"{records}.csv",
        "--map",
        mapping,
        "-o",
        tmp_path / "out",
    ]
    in_ascii = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    subprocess.run(command, env=in_ascii, check=True, capture_output=True)
    assert load(tmp_path / "out" / "H_pital.project", unfinished=True).name == "Hôpital"
